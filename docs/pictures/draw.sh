#!/usr/bin/env bash
# Draws the pictures of the README and the docs, and the sample page. Run it in the root of the repository.
set -euo pipefail

adder='(define add
  (let ((a 1) (b 2))
    (let ((c 3))
      (lambda (d) (+ a c d)))))
(add 4)'
for strategy in list im-hash mut-hash vector frames flat; do
    envbench step -e "$adder" --env "$strategy" --svg "docs/pictures/$strategy.svg" --at 12
done
envbench step -e "$adder" --env list,mut-hash,flat --html reports/steps.html
envbench step -e "(let ((small 1) (big '(2 3 4))) (λ (y) small))" --env list,flat --svg docs/pictures/keeps.svg
envbench plot crossover --env list,im-hash,mut-hash --out docs/pictures/crossover.svg
envbench plot allocator --env flat,vector,frames,list,mut-hash,im-hash,rpds-hash --size 1400x640 --out docs/pictures/allocator.svg
