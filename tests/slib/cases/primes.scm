;; files: comlist record array logical byte modular random factor
(show (list (prime? 1000003) (prime? 1000001) (primes> 1000 4) (jacobi-symbol 1001 9907)))
(show (list (random 1000) (random (expt 10 30))))
