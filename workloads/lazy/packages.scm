;; A package collection as in Nix: 200 names in two recursive scopes, and records whose fields are mostly unused.
;; sizes: small 2
(define size 24)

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

;;; The collection is one expression, as a file of such a language is.

(let ()
  (define (optional wanted? item) (if wanted? (list item) '()))
  (define (optionals wanted? items) (if wanted? items '()))
  (define (mix a b) (modulo (+ (* a 8191) b) 1000003))
  (define (hash-of package) (get package 'hash))
  (define (hash-all packages) (fold-right (lambda (package rest) (mix rest (hash-of package))) 7 packages))
  (define (all? good? items) (fold-right (lambda (item rest) (and (good? item) rest)) #t items))
  (define (with-defaults defaults arguments) (concat arguments defaults))

  (define (licence name copyleft?) (list 'name name 'copyleft? copyleft? 'free? #t 'url (list 'spdx name)))
  (define gpl2 (licence 'gpl2 #t))
  (define gpl3 (licence 'gpl3 #t))
  (define lgpl2 (licence 'lgpl2 #t))
  (define lgpl3 (licence 'lgpl3 #t))
  (define mpl2 (licence 'mpl2 #t))
  (define epl (licence 'epl #t))
  (define mit (licence 'mit #f))
  (define isc (licence 'isc #f))
  (define bsd2 (licence 'bsd2 #f))
  (define bsd3 (licence 'bsd3 #f))
  (define apache2 (licence 'apache2 #f))
  (define artistic (licence 'artistic #f))
  (define psf (licence 'psf #f))
  (define zlib-licence (licence 'zlib-licence #f))
  (define boost-licence (licence 'boost-licence #f))
  (define charityware (licence 'charityware #f))
  (define public-domain (licence 'public-domain #f))

  (define (platform cpu kernel bits)
    (list 'cpu cpu 'kernel kernel 'bits bits 'linux? (eq? kernel 'linux) 'darwin? (eq? kernel 'darwin)
          'triple (list cpu 'unknown kernel) 'library-suffix (if (eq? kernel 'darwin) 'dylib 'so)))
  (define platforms
    (list (platform 'x86-64 'linux 64) (platform 'aarch64 'darwin 64) (platform 'armv7 'linux 32)))

  (define (package-set host config)
    (define linux? (get host 'linux?))
    (define static? (get-or config 'static? #f))
    (define debug? (get-or config 'debug? #f))
    (define bootstrap (mix (get host 'bits) (get config 'revision)))
    (define tls (if linux? openssl libressl))

    (define (plain arguments)
      (let* ((name (get arguments 'name))
             (version (get arguments 'version))
             (inputs (get-or arguments 'inputs '()))
             (tools (get-or arguments 'tools '()))
             (terms (get arguments 'licence))
             (source (list 'url (list 'mirror name version) 'checksum (mix version 65537)))
             (flags (concat (optional static? 'enable-static) (get-or arguments 'flags '())))
             (hardening (optionals (not debug?) (list 'fortify 'relro (if linux? 'pie 'pic))))
             (hash (mix (mix (get source 'checksum) bootstrap) (mix (hash-all inputs) (hash-all tools)))))
        (list 'hash hash
              'name name
              'version version
              'source source
              'inputs inputs
              'outputs (cons 'out (concat (optional (not static?) 'lib) (optional debug? 'debug)))
              'path (list 'store hash name version)
              'configure-flags (cons (list 'host (get host 'triple)) flags)
              'compiler-flags (cons (if debug? 'O0 'O2) hardening)
              'phases (concat (list 'unpack 'patch 'configure 'build) (list 'install (if debug? 'index 'strip)))
              'check? (and linux? (get-or arguments 'check? #t))
              'shell (get bash 'path)
              'tests (list 'version (mix hash 1) 'links (mix hash (hash-of pkgconf)))
              'manual (mix hash (hash-of sphinx))
              'override (lambda (changes) (plain (concat changes arguments)))
              'meta (list 'licence terms
                          'homepage (list 'www name)
                          'broken? (and static? (get host 'darwin?))
                          'available? (all? (lambda (input) (get (get input 'meta) 'available?)) inputs)))))

    (define (builder tools flags)
      (lambda (arguments) (plain (with-defaults (list 'tools tools 'flags flags) arguments))))
    (define autotools (builder (list make pkgconf) (list 'disable-dependency-tracking)))
    (define cmake-project (builder (list cmake ninja) (list (if debug? 'debug 'release))))
    (define meson-project (builder (list meson pkgconf) (optional static? 'default-library-static)))
    (define go-module (builder (list go) (list 'trimpath)))
    (define rust-crate (builder (list cargo rustc) (list 'locked)))
    (define (python-module arguments)
      (plain (with-defaults (list 'tools (list python) 'check? #f) arguments)))

    ;; The toolchain
    (define binutils (autotools (list 'name 'binutils 'version 241 'licence gpl3 'inputs (list zlib))))
    (define gmp (autotools (list 'name 'gmp 'version 63 'licence lgpl3 'inputs (list m4))))
    (define mpfr (autotools (list 'name 'mpfr 'version 42 'licence lgpl3 'inputs (list gmp))))
    (define mpc (autotools (list 'name 'mpc 'version 13 'licence lgpl3 'inputs (list gmp mpfr))))
    (define isl (autotools (list 'name 'isl 'version 26 'licence mit 'inputs (list gmp))))
    (define gcc (autotools (list 'name 'gcc 'version 132 'licence gpl3 'inputs (list binutils mpc isl zlib))))
    (define llvm (cmake-project (list 'name 'llvm 'version 170 'licence apache2 'inputs (list libffi libxml2 ncurses zlib))))
    (define clang (cmake-project (list 'name 'clang 'version 170 'licence apache2 'inputs (list llvm))))
    (define rustc (plain (list 'name 'rustc 'version 175 'licence mit 'inputs (list llvm openssl python))))
    (define cargo (plain (list 'name 'cargo 'version 175 'licence mit 'inputs (list rustc curl libgit2))))
    (define go (plain (list 'name 'go 'version 121 'licence bsd3 'inputs (list tzdata cacert))))
    (define m4 (plain (list 'name 'm4 'version 14 'licence gpl3)))
    (define make (plain (list 'name 'make 'version 44 'licence gpl3)))
    (define bison (autotools (list 'name 'bison 'version 38 'licence gpl3 'inputs (list m4 perl))))
    (define flex (autotools (list 'name 'flex 'version 26 'licence bsd3 'inputs (list m4 bison))))
    (define pkgconf (plain (list 'name 'pkgconf 'version 21 'licence isc)))
    (define cmake (plain (list 'name 'cmake 'version 327 'licence bsd3 'inputs (list libarchive libuv expat))))
    (define ninja (plain (list 'name 'ninja 'version 111 'licence apache2 'inputs (list python))))
    (define meson (plain (list 'name 'meson 'version 13 'licence apache2 'inputs (list python ninja))))
    (define gettext (autotools (list 'name 'gettext 'version 21 'licence gpl3 'inputs (list libiconv))))

    ;; Compression and archives
    (define zlib (plain (list 'name 'zlib 'version 13 'licence zlib-licence)))
    (define bzip2 (plain (list 'name 'bzip2 'version 10 'licence bsd3)))
    (define xz (autotools (list 'name 'xz 'version 54 'licence public-domain)))
    (define lz4 (plain (list 'name 'lz4 'version 19 'licence bsd2)))
    (define zstd (plain (list 'name 'zstd 'version 15 'licence bsd3 'inputs (list lz4))))
    (define brotli (cmake-project (list 'name 'brotli 'version 11 'licence mit)))
    (define libarchive (autotools (list 'name 'libarchive 'version 37 'licence bsd2 'inputs (list bzip2 xz zstd))))
    (define tar (autotools (list 'name 'tar 'version 135 'licence gpl3 'inputs (list acl))))
    (define gzip (autotools (list 'name 'gzip 'version 113 'licence gpl3)))

    ;; Basic libraries
    (define libiconv (autotools (list 'name 'libiconv 'version 117 'licence lgpl3)))
    (define libffi (autotools (list 'name 'libffi 'version 34 'licence mit)))
    (define ncurses (autotools (list 'name 'ncurses 'version 64 'licence mit)))
    (define readline (autotools (list 'name 'readline 'version 82 'licence gpl3 'inputs (list ncurses))))
    (define pcre2 (autotools (list 'name 'pcre2 'version 1042 'licence bsd3)))
    (define expat (autotools (list 'name 'expat 'version 25 'licence mit)))
    (define libxml2 (autotools (list 'name 'libxml2 'version 211 'licence mit 'inputs (list zlib libiconv))))
    (define libxslt (autotools (list 'name 'libxslt 'version 11 'licence mit 'inputs (list libxml2))))
    (define libyaml (autotools (list 'name 'libyaml 'version 2 'licence mit)))
    (define jansson (cmake-project (list 'name 'jansson 'version 214 'licence mit)))
    (define icu (autotools (list 'name 'icu 'version 73 'licence mit)))
    (define libuv (autotools (list 'name 'libuv 'version 147 'licence mit)))
    (define libevent (autotools (list 'name 'libevent 'version 21 'licence bsd3 'inputs (list openssl))))
    (define attr (autotools (list 'name 'attr 'version 25 'licence lgpl2)))
    (define acl (autotools (list 'name 'acl 'version 23 'licence lgpl2 'inputs (list attr))))
    (define libcap (plain (list 'name 'libcap 'version 269 'licence bsd3 'inputs (list attr))))
    (define tzdata (plain (list 'name 'tzdata 'version 2023 'licence public-domain)))
    (define boost (plain (list 'name 'boost 'version 181 'licence boost-licence 'inputs (list icu zlib bzip2))))
    (define protobuf (cmake-project (list 'name 'protobuf 'version 244 'licence bsd3 'inputs (list zlib))))

    ;; Cryptography and networks
    (define cacert (plain (list 'name 'cacert 'version 395 'licence mpl2)))
    (define openssl (plain (list 'name 'openssl 'version 30 'licence apache2 'inputs (list perl))))
    (define libressl (autotools (list 'name 'libressl 'version 38 'licence isc)))
    (define nettle (autotools (list 'name 'nettle 'version 39 'licence lgpl3 'inputs (list gmp))))
    (define gnutls (autotools (list 'name 'gnutls 'version 38 'licence lgpl2 'inputs (list nettle libidn zlib))))
    (define libsodium (autotools (list 'name 'libsodium 'version 10 'licence isc)))
    (define libgcrypt (autotools (list 'name 'libgcrypt 'version 110 'licence lgpl2)))
    (define gnupg (autotools (list 'name 'gnupg 'version 24 'licence gpl3 'inputs (list libgcrypt gnutls sqlite))))
    (define krb5 (autotools (list 'name 'krb5 'version 120 'licence mit 'inputs (list tls))))
    (define libidn (autotools (list 'name 'libidn 'version 23 'licence lgpl3 'inputs (list libiconv))))
    (define c-ares (autotools (list 'name 'c-ares 'version 119 'licence mit)))
    (define nghttp2 (autotools (list 'name 'nghttp2 'version 157 'licence mit 'inputs (list c-ares))))
    (define libssh2 (autotools (list 'name 'libssh2 'version 111 'licence bsd3 'inputs (list tls zlib))))
    (define curl (autotools (list 'name 'curl 'version 84 'licence mit 'inputs (list tls zlib nghttp2 libssh2 cacert))))
    (define wget (autotools (list 'name 'wget 'version 121 'licence gpl3 'inputs (list tls pcre2 libidn))))
    (define openssh (autotools (list 'name 'openssh 'version 95 'licence bsd2 'inputs (list tls zlib krb5))))
    (define rsync (autotools (list 'name 'rsync 'version 32 'licence gpl3 'inputs (list acl zstd tls))))

    ;; Languages and their libraries
    (define perl (plain (list 'name 'perl 'version 538 'licence artistic)))
    (define python (autotools (list 'name 'python 'version 311 'licence psf 'inputs (list libffi readline sqlite openssl))))
    (define ruby (autotools (list 'name 'ruby 'version 31 'licence bsd2 'inputs (list libyaml readline openssl))))
    (define lua (plain (list 'name 'lua 'version 54 'licence mit 'inputs (list readline))))
    (define guile (autotools (list 'name 'guile 'version 30 'licence lgpl3 'inputs (list gmp libffi readline))))
    (define node (plain (list 'name 'node 'version 20 'licence mit 'inputs (list libuv icu nghttp2 python))))
    (define setuptools (python-module (list 'name 'setuptools 'version 68 'licence mit)))
    (define six (python-module (list 'name 'six 'version 116 'licence mit)))
    (define urllib3 (python-module (list 'name 'urllib3 'version 20 'licence mit 'inputs (list cacert))))
    (define requests (python-module (list 'name 'requests 'version 231 'licence apache2 'inputs (list urllib3))))
    (define markupsafe (python-module (list 'name 'markupsafe 'version 21 'licence bsd3)))
    (define jinja (python-module (list 'name 'jinja 'version 31 'licence bsd3 'inputs (list markupsafe))))
    (define pyyaml (python-module (list 'name 'pyyaml 'version 60 'licence mit 'inputs (list libyaml))))
    (define flask (python-module (list 'name 'flask 'version 23 'licence bsd3 'inputs (list jinja))))
    (define numpy (python-module (list 'name 'numpy 'version 126 'licence bsd3 'inputs (list openblas))))
    (define scipy (python-module (list 'name 'scipy 'version 111 'licence bsd3 'inputs (list numpy openblas))))
    (define sphinx (python-module (list 'name 'sphinx 'version 72 'licence bsd2 'inputs (list jinja requests))))
    (define openblas (plain (list 'name 'openblas 'version 3 'licence bsd3 'inputs (list perl))))

    ;; Servers
    (define sqlite (autotools (list 'name 'sqlite 'version 343 'licence public-domain 'inputs (list zlib))))
    (define postgresql (autotools (list 'name 'postgresql 'version 155 'licence bsd2 'inputs (list readline tls icu libxml2))))
    (define mariadb (cmake-project (list 'name 'mariadb 'version 1011 'licence gpl2 'inputs (list tls pcre2 ncurses))))
    (define redis (plain (list 'name 'redis 'version 72 'licence bsd3 'inputs (list lua tls))))
    (define memcached (autotools (list 'name 'memcached 'version 16 'licence bsd3 'inputs (list libevent))))
    (define nginx (plain (list 'name 'nginx 'version 124 'licence bsd2 'inputs (list tls pcre2 zlib))))
    (define haproxy (plain (list 'name 'haproxy 'version 28 'licence gpl2 'inputs (list tls pcre2 lua))))
    (define postfix (plain (list 'name 'postfix 'version 38 'licence epl 'inputs (list tls icu pcre2))))
    (define prometheus (go-module (list 'name 'prometheus 'version 248 'licence apache2)))
    (define etcd (go-module (list 'name 'etcd 'version 35 'licence apache2 'inputs (list protobuf))))
    (define containerd (go-module (list 'name 'containerd 'version 17 'licence apache2 'inputs (list libcap))))

    ;; Graphics and sound
    (define libpng (autotools (list 'name 'libpng 'version 16 'licence zlib-licence 'inputs (list zlib))))
    (define libjpeg (cmake-project (list 'name 'libjpeg 'version 21 'licence bsd3)))
    (define libtiff (autotools (list 'name 'libtiff 'version 46 'licence mit 'inputs (list libjpeg xz zlib))))
    (define libwebp (autotools (list 'name 'libwebp 'version 13 'licence bsd3 'inputs (list libpng libtiff))))
    (define freetype (autotools (list 'name 'freetype 'version 213 'licence gpl2 'inputs (list libpng brotli))))
    (define fontconfig (autotools (list 'name 'fontconfig 'version 214 'licence mit 'inputs (list freetype expat))))
    (define glib (meson-project (list 'name 'glib 'version 278 'licence lgpl2 'inputs (list libffi pcre2 gettext))))
    (define harfbuzz (meson-project (list 'name 'harfbuzz 'version 73 'licence mit 'inputs (list freetype glib))))
    (define pixman (meson-project (list 'name 'pixman 'version 42 'licence mit 'inputs (list libpng))))
    (define cairo (meson-project (list 'name 'cairo 'version 118 'licence lgpl2 'inputs (list pixman fontconfig glib))))
    (define pango (meson-project (list 'name 'pango 'version 151 'licence lgpl2 'inputs (list cairo harfbuzz))))
    (define wayland (meson-project (list 'name 'wayland 'version 122 'licence mit 'inputs (list libffi expat))))
    (define mesa (meson-project (list 'name 'mesa 'version 231 'licence mit 'inputs (list llvm wayland))))
    (define gtk (meson-project (list 'name 'gtk 'version 412 'licence lgpl2 'inputs (list pango wayland libtiff))))
    (define opus (autotools (list 'name 'opus 'version 14 'licence bsd3)))
    (define x264 (plain (list 'name 'x264 'version 164 'licence gpl2)))
    (define ffmpeg (plain (list 'name 'ffmpeg 'version 60 'licence gpl3 'inputs (list opus x264 libwebp gnutls))))
    (define imagemagick (autotools (list 'name 'imagemagick 'version 71 'licence apache2 'inputs (list libwebp pango))))

    ;; Tools
    (define bash (autotools (list 'name 'bash 'version 52 'licence gpl3 'inputs (list readline))))
    (define coreutils (autotools (list 'name 'coreutils 'version 93 'licence gpl3 'inputs (list acl gmp))))
    (define grep (autotools (list 'name 'grep 'version 311 'licence gpl3 'inputs (list pcre2))))
    (define sed (autotools (list 'name 'sed 'version 49 'licence gpl3)))
    (define gawk (autotools (list 'name 'gawk 'version 52 'licence gpl3 'inputs (list readline mpfr))))
    (define less (autotools (list 'name 'less 'version 643 'licence gpl3 'inputs (list ncurses pcre2))))
    (define jq (autotools (list 'name 'jq 'version 17 'licence mit)))
    (define tmux (autotools (list 'name 'tmux 'version 33 'licence isc 'inputs (list libevent ncurses))))
    (define libgit2 (cmake-project (list 'name 'libgit2 'version 17 'licence gpl2 'inputs (list libssh2 pcre2))))
    (define git (autotools (list 'name 'git 'version 242 'licence gpl2 'inputs (list curl expat pcre2 perl))))
    (define ripgrep (rust-crate (list 'name 'ripgrep 'version 14 'licence mit 'inputs (list pcre2))))
    (define fd (rust-crate (list 'name 'fd 'version 87 'licence mit)))
    (define vim (autotools (list 'name 'vim 'version 90 'licence charityware 'inputs (list ncurses gettext))))
    (define emacs (autotools (list 'name 'emacs 'version 291 'licence gpl3 'inputs (list gtk gnutls jansson))))
    (define gdb (autotools (list 'name 'gdb 'version 132 'licence gpl3 'inputs (list python mpfr expat))))
    (define firefox (plain (list 'name 'firefox 'version 120 'licence mpl2 'inputs (list gtk rustc node ffmpeg))))

    ;; Documents
    (define libunistring (autotools (list 'name 'libunistring 'version 11 'licence lgpl3 'inputs (list libiconv))))
    (define texinfo (autotools (list 'name 'texinfo 'version 70 'licence gpl3 'inputs (list perl ncurses))))
    (define groff (autotools (list 'name 'groff 'version 123 'licence gpl3 'inputs (list perl texinfo))))
    (define man-db (autotools (list 'name 'man-db 'version 211 'licence gpl2 'inputs (list groff zlib))))
    (define lcms (autotools (list 'name 'lcms 'version 215 'licence mit 'inputs (list libtiff))))
    (define openjpeg (cmake-project (list 'name 'openjpeg 'version 25 'licence bsd2 'inputs (list lcms libpng))))
    (define poppler (cmake-project (list 'name 'poppler 'version 2311 'licence gpl2 'inputs (list cairo openjpeg))))
    (define ghostscript (autotools (list 'name 'ghostscript 'version 1002 'licence gpl3 'inputs (list fontconfig openjpeg))))
    (define graphviz (autotools (list 'name 'graphviz 'version 90 'licence epl 'inputs (list pango expat))))
    (define doxygen (cmake-project (list 'name 'doxygen 'version 19 'licence gpl2 'inputs (list graphviz flex bison))))
    (define aspell (autotools (list 'name 'aspell 'version 60 'licence lgpl2 'inputs (list ncurses))))

    ;; The operating system
    (define linux (plain (list 'name 'linux 'version 66 'licence gpl2 'inputs (list bison flex openssl))))
    (define kmod (autotools (list 'name 'kmod 'version 31 'licence lgpl2 'inputs (list xz zstd))))
    (define util-linux (autotools (list 'name 'util-linux 'version 239 'licence gpl2 'inputs (list ncurses libcap))))
    (define e2fsprogs (autotools (list 'name 'e2fsprogs 'version 147 'licence gpl2 'inputs (list util-linux))))
    (define lvm (autotools (list 'name 'lvm 'version 203 'licence gpl2 'inputs (list util-linux readline))))
    (define cryptsetup (autotools (list 'name 'cryptsetup 'version 26 'licence gpl2 'inputs (list lvm libgcrypt))))
    (define pam (autotools (list 'name 'pam 'version 15 'licence bsd3 'inputs (list gettext))))
    (define shadow (autotools (list 'name 'shadow 'version 414 'licence bsd3 'inputs (list pam acl))))
    (define sudo (autotools (list 'name 'sudo 'version 19 'licence isc 'inputs (list pam))))
    (define dbus (autotools (list 'name 'dbus 'version 114 'licence gpl2 'inputs (list expat))))
    (define systemd (meson-project (list 'name 'systemd 'version 254 'licence lgpl2 'inputs (list dbus kmod pam cryptsetup))))
    (define libmnl (autotools (list 'name 'libmnl 'version 10 'licence lgpl2)))
    (define nftables (autotools (list 'name 'nftables 'version 10 'licence gpl2 'inputs (list libmnl gmp jansson))))
    (define iproute (plain (list 'name 'iproute 'version 65 'licence gpl2 'inputs (list libmnl libcap))))
    (define libpcap (autotools (list 'name 'libpcap 'version 110 'licence bsd3 'inputs (list flex bison))))
    (define tcpdump (autotools (list 'name 'tcpdump 'version 499 'licence bsd3 'inputs (list libpcap))))
    (define chrony (autotools (list 'name 'chrony 'version 44 'licence gpl2 'inputs (list nettle libcap))))
    (define unbound (autotools (list 'name 'unbound 'version 118 'licence bsd3 'inputs (list tls libevent expat))))
    (define procps (autotools (list 'name 'procps 'version 40 'licence gpl2 'inputs (list ncurses))))
    (define strace (autotools (list 'name 'strace 'version 66 'licence lgpl2)))
    (define grub (autotools (list 'name 'grub 'version 212 'licence gpl3 'inputs (list freetype lvm))))

    (list 'binutils binutils 'gmp gmp 'mpfr mpfr 'mpc mpc 'isl isl 'gcc gcc 'llvm llvm 'clang clang
          'rustc rustc 'cargo cargo 'go go 'm4 m4 'make make 'bison bison 'flex flex 'pkgconf pkgconf
          'cmake cmake 'ninja ninja 'meson meson 'gettext gettext 'zlib zlib 'bzip2 bzip2 'xz xz 'lz4 lz4
          'zstd zstd 'brotli brotli 'libarchive libarchive 'tar tar 'gzip gzip 'libiconv libiconv
          'libffi libffi 'ncurses ncurses 'readline readline 'pcre2 pcre2 'expat expat 'libxml2 libxml2
          'libxslt libxslt 'libyaml libyaml 'jansson jansson 'icu icu 'libuv libuv 'libevent libevent
          'attr attr 'acl acl 'libcap libcap 'tzdata tzdata 'boost boost 'protobuf protobuf 'cacert cacert
          'openssl openssl 'libressl libressl 'nettle nettle 'gnutls gnutls 'libsodium libsodium
          'libgcrypt libgcrypt 'gnupg gnupg 'krb5 krb5 'libidn libidn 'c-ares c-ares 'nghttp2 nghttp2
          'libssh2 libssh2 'curl curl 'wget wget 'openssh openssh 'rsync rsync 'perl perl 'python python
          'ruby ruby 'lua lua 'guile guile 'node node 'setuptools setuptools 'six six 'urllib3 urllib3
          'requests requests 'markupsafe markupsafe 'jinja jinja 'pyyaml pyyaml 'flask flask 'numpy numpy
          'scipy scipy 'sphinx sphinx 'openblas openblas 'sqlite sqlite 'postgresql postgresql
          'mariadb mariadb 'redis redis 'memcached memcached 'nginx nginx 'haproxy haproxy 'postfix postfix
          'prometheus prometheus 'etcd etcd 'containerd containerd 'libpng libpng 'libjpeg libjpeg
          'libtiff libtiff 'libwebp libwebp 'freetype freetype 'fontconfig fontconfig 'glib glib
          'harfbuzz harfbuzz 'pixman pixman 'cairo cairo 'pango pango 'wayland wayland 'mesa mesa 'gtk gtk
          'opus opus 'x264 x264 'ffmpeg ffmpeg 'imagemagick imagemagick 'bash bash 'coreutils coreutils
          'grep grep 'sed sed 'gawk gawk 'less less 'jq jq 'tmux tmux 'libgit2 libgit2 'git git
          'ripgrep ripgrep 'fd fd 'vim vim 'emacs emacs 'gdb gdb 'firefox firefox 'libunistring libunistring
          'texinfo texinfo 'groff groff 'man-db man-db 'lcms lcms 'openjpeg openjpeg 'poppler poppler
          'ghostscript ghostscript 'graphviz graphviz 'doxygen doxygen 'aspell aspell 'linux linux 'kmod kmod
          'util-linux util-linux 'e2fsprogs e2fsprogs 'lvm lvm 'cryptsetup cryptsetup 'pam pam 'shadow shadow
          'sudo sudo 'dbus dbus 'systemd systemd 'libmnl libmnl 'nftables nftables 'iproute iproute
          'libpcap libpcap 'tcpdump tcpdump 'chrony chrony 'unbound unbound 'procps procps 'strace strace
          'grub grub))

  ;; Each machine evaluates the whole collection anew, and installs a few packages.
  (define roles '((nginx postgresql openssh) (git vim tmux ripgrep) (flask redis curl) (ffmpeg rsync)))

  (define (machine number)
    (let ((packages (package-set (list-ref platforms (modulo number 3))
                                 (list 'revision number 'debug? (= (modulo number 5) 4)))))
      (hash-all (fold-right (lambda (name rest) (cons (get packages name) rest))
                            (list ((get (get packages 'bash) 'override) (list 'version 53)))
                            (list-ref roles (modulo number 4))))))

  (let fleet ((number 0))
    (if (= number size) '() (cons (machine number) (fleet (+ number 1))))))
