;; files: comlist record array subarray arraymap logical linterp colorspc
(show (CIEXYZ->sRGB '(0.3 0.4 0.2)))
(show (map millionths (CIEXYZ->L*a*b* '(0.3 0.4 0.2))))
(show (map millionths (L*a*b*->L*C*h '(50 20 -30))))
