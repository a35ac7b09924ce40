//! The subset of Scheme, which the textbook machines and call by need take.

use rustc_hash::FxHashSet;

use super::core::{Context, Expr, ExprKind, GlobalId, LocalId, Program};
use super::datum::{Datum, Number};
use super::{Dialect, Library, Source, Span, expand, nested};
use crate::error::{Error, Result};

pub(crate) const INTEGER_PRIMITIVES: [&str; 15] = [
    "+",
    "-",
    "*",
    "quotient",
    "remainder",
    "modulo",
    "abs",
    "min",
    "max",
    "gcd",
    "lcm",
    "square",
    "length",
    "add1",
    "sub1",
];

pub(crate) const TESTS: [&str; 21] = [
    "=",
    "<",
    ">",
    "<=",
    ">=",
    "zero?",
    "positive?",
    "negative?",
    "even?",
    "odd?",
    "eq?",
    "eqv?",
    "equal?",
    "not",
    "null?",
    "pair?",
    "list?",
    "number?",
    "integer?",
    "symbol?",
    "boolean?",
];

const OTHER_PRIMITIVES: [&str; 11] = [
    "procedure?",
    "cons",
    "list",
    "append",
    "reverse",
    "list-ref",
    "list-tail",
    "memq",
    "memv",
    "assq",
    "assv",
];

/// How much of its arguments a primitive needs under call by need.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strictness<'a> {
    /// Nothing: it is a constructor.
    Lazy,
    /// Their values, but no field of a pair.
    Shallow,
    /// The fields on a path: the letters between the c and the r of `cadr` and the like.
    Path(&'a str),
    /// The spine of a list, as far as an index.
    Index,
    /// Every field of every pair.
    Deep,
}

/// The hidden primitive that writes a lazy program's value.
pub(crate) const ANSWER: &str = "%answer";

impl<'a> Strictness<'a> {
    pub(crate) fn of(primitive: &'a str) -> Self {
        match primitive {
            "cons" | "list" => Self::Lazy,
            "list-ref" | "list-tail" => Self::Index,
            "equal?" | "list?" | "length" | "append" | "reverse" | "memq" | "memv" | "assq" | "assv"
            | ANSWER => Self::Deep,
            _ => selector_path(primitive).map_or(Self::Shallow, Self::Path),
        }
    }
}

/// The letters between the c and the r of `car`, `cadr` and the like.
pub(crate) fn selector_path(name: &str) -> Option<&str> {
    name.strip_prefix('c')?.strip_suffix('r').filter(|path| path.chars().all(|c| c == 'a' || c == 'd'))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Variant {
    ByValue,
    /// With `set!`.
    WithStore,
    /// With `set!` and `call/cc`.
    WithCallCc,
    /// A variable is defined only once.
    ByNeed,
}

/// Expands `sources`, and refuses in the name of `evaluator` what `variant` lacks.
pub(crate) fn load(
    sources: &[Source],
    library: Library,
    variant: Variant,
    evaluator: &str,
) -> Result<Program> {
    let mut program = expand(sources, library, Dialect::Textbook)?;
    let subset = Subset { variant, evaluator, context: &program.context };
    program.prelude.clear();
    // A standard name that the program redefines starts without a value, if the standard one is not in the subset.
    program.body.retain(|form| !subset.context.sources.is_prelude(form.span) || subset.check(form).is_ok());
    program.body.iter().try_for_each(|form| subset.check(form))?;
    if variant == Variant::ByNeed {
        // Lazy definitions are one recursive scope, so a redefined standard name never has its standard value.
        program.body.retain(|form| !subset.context.sources.is_prelude(form.span));
        subset.check_defined_once(&program.body)?;
    }
    Ok(program)
}

struct Subset<'a> {
    variant: Variant,
    evaluator: &'a str,
    context: &'a Context,
}

impl Subset<'_> {
    fn has_primitive(&self, name: &str) -> bool {
        [&INTEGER_PRIMITIVES[..], &TESTS, &OTHER_PRIMITIVES].iter().any(|names| names.contains(&name))
            || selector_path(name).is_some()
            || matches!(
                (name, self.variant),
                ("call/cc" | "call-with-current-continuation", Variant::WithCallCc)
            )
    }

    fn refuse(&self, span: Span, what: &str) -> Error {
        let message = format!("{} takes only a subset of Scheme, without {what}", self.evaluator);
        self.context.sources.error(span, &message)
    }

    fn check(&self, expr: &Expr<LocalId>) -> Result<()> {
        let as_written = || format!("`{}`", self.context.sources.first_word(expr.span));
        let lacking = match &expr.kind {
            ExprKind::SetLocal(..) | ExprKind::SetGlobal(..) => {
                matches!(self.variant, Variant::ByValue | Variant::ByNeed)
                    .then(|| "`set!`. The cesk machine has it (--machine cesk)".to_owned())
            }
            ExprKind::Global(global) => self.context.globals[global.0 as usize].in_prelude.then(as_written),
            ExprKind::Primitive(name) => {
                (!self.has_primitive(self.context.symbols.name(*name))).then(as_written)
            }
            ExprKind::Quote(datum) => lacking_data(datum).map(str::to_owned),
            ExprKind::Lambda(lambda) if lambda.clauses.len() != 1 => Some("`case-lambda`".to_owned()),
            ExprKind::Lambda(lambda) => (lambda.clauses[0].variadic)
                .then(|| "rest parameters. A function of x is written (λ (x) M) or λx.M".to_owned()),
            _ => None,
        };
        let mut result = lacking.map_or(Ok(()), |what| Err(self.refuse(expr.span, &what)));
        expr.for_each_part(|part| {
            if result.is_ok() {
                result = self.check(part);
            }
        });
        result
    }

    /// Which of two definitions a thunk saw would depend on when it was forced.
    fn check_defined_once(&self, forms: &[Expr<LocalId>]) -> Result<()> {
        fn repeats(
            expr: &Expr<LocalId>,
            defined: &mut (FxHashSet<GlobalId>, FxHashSet<LocalId>),
        ) -> Option<Span> {
            let first = match expr.kind {
                ExprKind::Define(global, _) => defined.0.insert(global),
                ExprKind::InitLocal(local, _) => defined.1.insert(local),
                _ => true,
            };
            let mut found = (!first).then_some(expr.span);
            expr.for_each_part(|part| found = found.or_else(|| repeats(part, defined)));
            found
        }
        let mut defined = Default::default();
        let repeated = forms.iter().find_map(|form| repeats(form, &mut defined));
        repeated.map_or(Ok(()), |span| Err(self.refuse(span, "a second `define` of one variable")))
    }
}

fn lacking_data(datum: &Datum) -> Option<&'static str> {
    match datum {
        Datum::Boolean(_) | Datum::Symbol(_) | Datum::Number(Number::Int(_) | Number::Big(_)) => None,
        Datum::List(items, tail) => nested(|| items.iter().chain(tail.as_deref()).find_map(lacking_data)),
        Datum::Number(_) => Some("numbers other than integers"),
        Datum::Char(_) => Some("characters"),
        Datum::String(_) => Some("strings"),
        Datum::Vector(_) | Datum::Bytevector(_) => Some("vectors"),
        Datum::Labelled(..) | Datum::Reference(_) => Some("datum labels"),
    }
}
