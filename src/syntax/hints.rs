//! What to tell the author of a program about a name that nothing defines.

use rustc_hash::FxHashMap;

/// Names that people bring from elsewhere, by where they belong.
const FOREIGN_NAMES: [(&str, &str); 10] = [
    (
        "Racket",
        "require provide struct define-struct module+ null empty empty? rest cons? foldl foldr build-list build-vector \
         displayln println writeln sqr pi mcons mcar mcdr set-mcar! set-mcdr! make-hash make-hasheq hash-has-key? \
         hash-update! for for* for/list for*/list for/fold for/sum in-range in-list range match-define local let/cc \
         with-handlers check-expect check-equal? check-true check-false check-eq? check-within \
         current-inexact-milliseconds current-milliseconds stream-cons empty-stream stream-empty? remove-duplicates",
    ),
    ("Racket and Guile", "hash-ref hash-set! hash-remove! define-syntax-rule match match-lambda"),
    (
        "Racket and Chez Scheme",
        "printf fprintf pretty-print andmap ormap box unbox set-box! list* remq remv trace",
    ),
    (
        "Guile",
        "use-modules define-module define-public define* lambda* hashq-ref hashq-set! hash-for-each catch throw while \
         simple-format get-internal-real-time gettimeofday load-from-path add-to-load-path assq-ref assoc-ref acons",
    ),
    (
        "MIT Scheme",
        "define-structure the-environment user-initial-environment system-global-environment nearest-repl/environment \
         default-object? sc-macro-transformer rsc-macro-transformer er-macro-transformer with-timings bkpt \
         make-1d-table make-cell fresh-line without-interrupts within-continuation make-settable-parameter \
         string-search-forward graphics-draw-line make-graphics-device",
    ),
    (
        "R6RS",
        "library syntax-case with-syntax datum->syntax syntax->datum make-eq-hashtable make-eqv-hashtable make-hashtable \
         hashtable-ref hashtable-set! assertion-violation condition-message div mod exists for-all assp memp remp \
         fx+ fx- fx* fl+ fl- fl* put-string",
    ),
    ("Common Lisp and the Schemes that borrow from it", "define-macro defmacro defun setq format print"),
    ("the picture language of SICP", "paint painter einstein rogers segments->painter"),
    (
        "SRFI 13",
        "string-index string-join string-contains string-prefix? string-suffix? string-reverse string-trim",
    ),
    ("SRFI 64", "test-begin test-end test-assert test-equal test-eqv test-group test-error"),
];

/// Where `name` comes from, if that is a dialect or a library that envbench lacks.
pub(super) fn foreign(name: &str) -> Option<String> {
    if name.contains(['.', 'λ', '\\']) {
        return Some(
            "`step` and `run --machine cek` read a term such as (λx.x + 1) 2, in a text with no Scheme in it"
                .into(),
        );
    }
    let (home, _) = FOREIGN_NAMES.iter().find(|(_, names)| names.split(' ').any(|known| known == name))?;
    Some(format!("`{name}` belongs to {home}, which envbench does not run"))
}

/// What the expander knows of an unbound name.
#[derive(Debug)]
pub(super) enum Unbound {
    /// The local variables in scope at its first mention, innermost first.
    Among(Vec<String>),
    LaterMacro,
}

/// Holds only the names, since the search for a near one is wasted on a mention that never runs.
#[derive(Debug, Default)]
pub(super) struct Hints {
    pub unbound: FxHashMap<String, Unbound>,
    /// The program's definitions, and then the built-in names.
    pub known: Vec<String>,
}

impl Hints {
    pub(super) fn about(&self, name: &str) -> Vec<String> {
        match self.unbound.get(name) {
            None => Vec::new(),
            Some(Unbound::LaterMacro) => vec![format!(
                "`{name}` is a macro that is defined further down: move its definition above this use"
            )],
            Some(Unbound::Among(locals)) => {
                let foreign = foreign(name);
                let near =
                    nearest(name, locals.iter().chain(self.known.iter().filter(|_| foreign.is_none())));
                foreign.into_iter().chain(near.map(|near| format!("did you mean `{near}`?"))).collect()
            }
        }
    }
}

/// Case counts for nothing, and the longer the name, the more slips it may have.
fn nearest<'k>(name: &str, known: impl Iterator<Item = &'k String>) -> Option<&'k String> {
    let (lower, length) = (name.to_lowercase(), name.chars().count());
    let most = match length {
        0..=2 | 100.. => 0,
        3..=6 => 1,
        _ => 2,
    };
    known
        .filter(|other| *other != name && other.chars().count().abs_diff(length) <= most)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other))
        .filter(|(distance, _)| *distance <= most)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, other)| other)
}
