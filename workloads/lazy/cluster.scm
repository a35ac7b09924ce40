;; A cluster's manifests as in Jsonnet: objects built from mixins, under a chain of some 200 local bindings.
;; sizes: small 1
(define size 18)

;;; The language's built-ins. A record is a list of names, each followed by its
;;; lazy value, and the earlier of two entries wins.

(define (get record name)
  (if (eq? (car record) name) (cadr record) (get (cddr record) name)))

(define (get-or record name default)
  (cond ((null? record) default)
        ((eq? (car record) name) (cadr record))
        (else (get-or (cddr record) name default))))

(define (concat front back)
  (if (null? front) back (cons (car front) (concat (cdr front) back))))

(define (fold-right f end items)
  (if (null? items) end (f (car items) (fold-right f end (cdr items)))))

;; A mixin maps the finished object and the fields beneath it to fields of its own.
(define (object mixins)
  (letrec ((self (fold-right (lambda (mixin super) (concat (mixin self super) super)) '() mixins)))
    self))

;;; The configuration is one expression, in which each `local` opens a scope.

(let* (;; Units
       (kib 1024) (mib (* 1024 kib)) (gib (* 1024 mib)) (millicore 1) (core (* 1000 millicore))
       (second 1) (minute (* 60 second)) (hour (* 60 minute)) (day (* 24 hour)) (week (* 7 day))
       ;; Helpers
       (clamp (lambda (low high n) (max low (min high n))))
       (percent (lambda (share n) (quotient (* share n) 100)))
       (round-up (lambda (step n) (* step (quotient (+ n step -1) step))))
       (only-if (lambda (wanted? items) (if wanted? items '())))
       (each (lambda (f items) (fold-right (lambda (item rest) (cons (f item) rest)) '() items)))
       (total (lambda (f items) (fold-right (lambda (item rest) (+ (f item) rest)) 0 items)))
       ;; Ports
       (http-port 8080) (https-port 8443) (grpc-port 9000) (admin-port (+ http-port 1)) (metrics-port 9090)
       (health-port (+ metrics-port 1)) (debug-port 6060) (proxy-port 15001) (dns-port 53) (smtp-port 587)
       (sql-port 5432) (cache-port 6379) (queue-port 5672) (search-port 9200) (trace-port 4317) (log-port 5140)
       ;; Sizes of containers
       (resources (lambda (cpu memory) (list 'cpu cpu 'memory memory 'scratch (* 2 memory))))
       (tiny (resources (* 50 millicore) (* 64 mib))) (small (resources (* 250 millicore) (* 256 mib)))
       (medium (resources core gib)) (large (resources (* 2 core) (* 4 gib)))
       (huge (resources (* 8 core) (* 32 gib))) (cpu-headroom 150) (memory-headroom 125)
       ;; Timeouts and retention
       (connect-timeout (* 2 second)) (request-timeout (* 30 second)) (idle-timeout (* 5 minute))
       (drain-timeout (+ request-timeout (* 15 second))) (start-timeout (* 2 minute)) (job-timeout (* 6 hour))
       (probe-period (* 10 second)) (probe-failures 3) (scrape-period (* 15 second)) (retry-limit 3)
       (log-retention (* 2 week)) (metric-retention (* 8 week)) (backup-retention (* 30 day))
       (certificate-life (* 90 day)) (token-life hour) (session-life (* 12 hour)) (cache-life (* 10 minute))
       ;; Images
       (registry 'registry.example) (release 412) (previous-release (- release 1))
       (image (lambda (name tag) (list 'registry registry 'name name 'tag tag 'pull 'if-absent)))
       (proxy-image (image 'proxy 128)) (logger-image (image 'logger 22)) (exporter-image (image 'exporter 17))
       (migrate-image (image 'migrate release)) (backup-image (image 'backup 9)) (shell-image (image 'shell 5))
       ;; Teams
       (team (lambda (name budget) (list 'name name 'budget budget 'pager (list name 'on-call) 'chat (list name))))
       (storefront (team 'storefront 900)) (payments (team 'payments 700)) (logistics (team 'logistics 500))
       (identity (team 'identity 300)) (discovery (team 'discovery 800)) (platform (team 'platform 1200))
       ;; Policies
       (run-as-user 10001) (run-as-group run-as-user) (dropped-capabilities (list 'all))
       (security (list 'user run-as-user 'group run-as-group 'drop dropped-capabilities 'read-only? #t))
       (surge 25) (unavailable 10) (rollout (list 'surge surge 'unavailable unavailable 'deadline start-timeout))
       (target-load 70) (error-budget 5) (latency-budget 300) (page-after (* 5 minute)) (ticket-after hour)
       (fast-disk (list 'class 'ssd 'iops 16000)) (slow-disk (list 'class 'hdd 'iops 500))
       (office-network (list 10 8 0 0)) (cluster-network (list 10 64 0 0)) (trusted (list office-network))
       (probe (lambda (path port) (list 'path path 'port port 'period probe-period 'failures probe-failures)))
       (alert (lambda (name limit wait owner) (list 'name name 'limit limit 'wait wait 'to (get owner 'pager))))
       ;; Tuning of the runtime, the proxy and the clients
       (heap-share 75) (stack-size (* 512 kib)) (threads-per-core 4) (open-files 65536) (backlog 1024)
       (header-limit (* 16 kib)) (body-limit (* 8 mib)) (upload-limit (* 32 body-limit)) (buffer-size (* 64 kib))
       (pool-least 2) (pool-most 32) (pool-wait (* 5 second)) (statement-timeout (* 20 second))
       (first-backoff second) (longest-backoff minute) (jitter 20) (breaker-errors 5) (breaker-pause (* 30 second))
       (prefetch 50) (batch-size 500) (redeliveries retry-limit) (dead-letter-life (* 4 day))
       (pool (list 'least pool-least 'most pool-most 'wait pool-wait 'statement statement-timeout))
       (backoff (list 'first first-backoff 'longest longest-backoff 'jitter jitter))
       (breaker (list 'errors breaker-errors 'pause breaker-pause))
       (consumer (list 'prefetch prefetch 'batch batch-size 'redeliveries redeliveries 'keep dead-letter-life))
       ;; The edge
       (guest-rate 20) (member-rate (* 5 guest-rate)) (partner-rate (* 50 guest-rate)) (burst 200)
       (rates (list 'guest guest-rate 'member member-rate 'partner partner-rate 'burst burst))
       (oldest-tls 12) (ciphers (list 'aes-gcm 'chacha)) (strict-transport (* 52 week)) (renew-before (* 30 day))
       (origins (list 'shop.example 'help.example)) (methods (list 'get 'post 'put)) (preflight-life (* 2 hour))
       (cross-origin (list 'origins origins 'methods methods 'life preflight-life))
       (compress-above kib) (encodings (list 'brotli 'gzip)) (static-life (* 4 week))
       ;; Features, by the share of users who have them
       (feature (lambda (name share owner) (list 'name name 'share share 'ask (get owner 'chat))))
       (one-click (feature 'one-click 10 payments)) (gift-cards (feature 'gift-cards 100 payments))
       (passkeys (feature 'passkeys 25 identity)) (suggestions (feature 'suggestions 50 discovery))
       (lockers (feature 'lockers 5 logistics)) (dark-theme (feature 'dark-theme 100 storefront))
       (features (list one-click gift-cards passkeys suggestions lockers dark-theme))
       ;; Regions and stages
       (region (lambda (name zones traffic) (list 'name name 'zones zones 'traffic traffic 'domain (list name 'example))))
       (regions (list (region 'europe 3 100) (region 'america 4 140) (region 'asia 2 60)))
       (stages (list 'production 'staging 'preview))

       (cluster
        (lambda (place stage growth)
          (let* ((production? (eq? stage 'production)) (preview? (eq? stage 'preview))
                 (zones (if production? (get place 'zones) 1)) (domain (cons stage (get place 'domain)))
                 (traffic (percent (+ 100 growth) (percent (if production? 100 10) (get place 'traffic))))
                 (tag (if production? previous-release release)) (log-level (if production? 'warning 'debug))
                 (fewest (if production? (* 2 zones) 1)) (most (* 20 zones)) (sampling (if production? 1 100))
                 (disk (if production? fast-disk slow-disk)) (issuer (if preview? 'self-signed 'public))
                 (address (lambda (name port) (list 'host (cons name domain) 'port port 'timeout connect-timeout)))
                 (sql-address (address 'sql sql-port)) (cache-address (address 'cache cache-port))
                 (queue-address (address 'queue queue-port)) (search-address (address 'search search-port))
                 (trace-address (address 'traces trace-port)) (log-address (address 'logs log-port))
                 (mail-address (address 'mail smtp-port)) (resolver (address 'dns dns-port))

                 ;; Mixins
                 (deployment
                  (lambda (self super)
                    (let* ((name (get self 'name)) (owner (get self 'owner)) (requests (get self 'requests))
                           (labels (list 'app name 'team (get owner 'name) 'stage stage 'release tag)))
                      (list 'replicas (round-up zones (clamp fewest most (percent (get self 'load) traffic)))
                            'cpu (get requests 'cpu)
                            'memory (get requests 'memory)
                            'port http-port
                            'labels labels
                            'selector (list 'match labels)
                            'image (image name tag)
                            'limits (resources (percent cpu-headroom (get self 'cpu))
                                               (percent memory-headroom (get self 'memory)))
                            'settings (list 'log-level log-level 'timeout request-timeout 'dns resolver)
                            'liveness (probe 'alive health-port)
                            'readiness (probe 'ready (get self 'port))
                            'runtime (list 'heap (percent heap-share (get self 'memory)) 'stack stack-size
                                           'threads threads-per-core 'files open-files 'backlog backlog)
                            'features features
                            'security security
                            'rollout rollout
                            'grace (+ drain-timeout (if production? idle-timeout 0))
                            'spread (only-if (> zones 1) (list 'key 'zone 'skew 1))
                            'debugger (only-if preview? (list shell-image debug-port trusted))
                            'sidecars '()))))
                 (sidecar
                  (lambda (container needs)
                    (lambda (self super)
                      (list 'cpu (+ (get super 'cpu) (get needs 'cpu))
                            'memory (+ (get super 'memory) (get needs 'memory))
                            'sidecars (cons (list 'image container 'requests needs 'security security)
                                            (get super 'sidecars))))))
                 (meshed (sidecar proxy-image small)) (logged (sidecar logger-image tiny))
                 (uses
                  (lambda (key target)
                    (lambda (self super)
                      (list 'settings (cons key (cons target (get super 'settings)))
                            'egress (cons (get target 'port) (get-or super 'egress '()))
                            'client (list 'pool pool 'backoff backoff 'breaker breaker 'consumer consumer)
                            'secret (list (get self 'name) key token-life)))))
                 (with-sql (uses 'sql sql-address)) (with-cache (uses 'cache cache-address))
                 (with-queue (uses 'queue queue-address)) (with-search (uses 'search search-address))
                 (with-mail (uses 'mail mail-address))
                 (monitored
                  (lambda (self super)
                    (let ((owner (get self 'owner)))
                      (list 'scrape (list 'port metrics-port 'period scrape-period 'keep metric-retention)
                            'traces (list 'to trace-address 'sampling sampling)
                            'logs (list 'to log-address 'keep log-retention)
                            'alerts (list (alert 'errors error-budget page-after owner)
                                          (alert 'latency latency-budget ticket-after owner))
                            'dashboard (list (get self 'labels) (get self 'limits) exporter-image)))))
                 (public
                  (lambda (self super)
                    (list 'port https-port
                          'replicas (+ (get super 'replicas) zones)
                          'route (address (get self 'name) (get self 'port))
                          'certificate (list 'issuer issuer 'life certificate-life 'renew renew-before)
                          'tls (list 'oldest oldest-tls 'ciphers ciphers 'strict strict-transport)
                          'accepts (list 'headers header-limit 'body body-limit 'upload upload-limit 'rates rates)
                          'responses (list cross-origin compress-above encodings static-life buffer-size)
                          'sessions (list 'life session-life 'cache cache-life 'retries retry-limit))))
                 (internal
                  (lambda (self super)
                    (list 'port grpc-port 'allow (list cluster-network proxy-port admin-port))))
                 (scaled
                  (lambda (self super)
                    (list 'scaler (list 'from (get self 'replicas) 'to most 'target target-load)
                          'disruptions (max 1 (percent unavailable (get self 'replicas))))))
                 (stateful
                  (lambda (self super)
                    (list 'replicas (if production? 3 1)
                          'volume (list 'disk disk 'size (* 16 (get self 'memory)))
                          'migration (list 'image migrate-image 'deadline job-timeout)
                          'backup (only-if production? (list backup-image day backup-retention)))))
                 (service
                  (lambda (name owner requests load mixins)
                    (object (cons (lambda (self super) (list 'name name 'owner owner 'requests requests 'load load))
                                  (concat mixins (list monitored logged deployment))))))

                 ;; Services
                 (gateway (service 'gateway platform medium 12 (list public scaled meshed with-cache)))
                 (website (service 'website storefront medium 20 (list public scaled with-cache with-search)))
                 (basket (service 'basket storefront small 8 (list internal scaled meshed with-cache)))
                 (catalogue (service 'catalogue discovery large 10 (list internal scaled with-sql with-search)))
                 (ranking (service 'ranking discovery huge 4 (list internal meshed with-search)))
                 (checkout (service 'checkout payments medium 6 (list public meshed with-sql with-queue)))
                 (ledger (service 'ledger payments large 2 (list stateful internal meshed with-sql)))
                 (fraud (service 'fraud payments large 3 (list internal scaled with-queue)))
                 (accounts (service 'accounts identity small 5 (list public meshed with-sql with-mail)))
                 (stock (service 'stock logistics medium 4 (list stateful internal with-sql with-queue)))
                 (shipping (service 'shipping logistics small 3 (list internal with-queue with-mail)))
                 (reports (service 'reports platform huge 1 (list stateful with-sql))))
            (concat (list gateway website basket catalogue checkout accounts)
                    (only-if (not preview?) (list ranking ledger fraud stock shipping reports))))))

       ;; A capacity plan reads three fields of each service, and renders nothing.
       (demand (lambda (field services) (total (lambda (one) (* (get one 'replicas) (get one field))) services)))
       (plan (lambda (number)
               (let ((services (cluster (list-ref regions (modulo number 3))
                                        (list-ref stages (modulo (quotient number 3) 3))
                                        (* 5 number))))
                 (list (quotient (demand 'cpu services) core) (quotient (demand 'memory services) gib))))))
  (each plan (let count ((number 0)) (if (= number size) '() (cons number (count (+ number 1)))))))
