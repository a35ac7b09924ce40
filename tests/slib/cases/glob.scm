;; files: glob
(show (map (filename:match?? "*.[a-s]?m") '("sort.scm" "sort.tcm" "a.b.sum" "scm")))
(show ((filename:substitute?? "src/*.c" "obj/*.o") "src/main.c"))
