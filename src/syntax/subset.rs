//! The subset of Scheme, which the textbook machines and call by need take.

use rustc_hash::{FxHashMap, FxHashSet};

use super::core::{Context, Expr, ExprKind, GlobalId, LocalId, Program};
use super::datum::{Datum, Number};
use super::thrown_away::refuse_thrown_away;
use super::{Dialect, Library, Source, Span, expand, nested};
use crate::error::{Error, Result};

// Every variant has the primitives of these four lists, and `car`, `cadr` and the like.

pub(crate) const INTEGER_PRIMITIVES: &str =
    "+ - * quotient remainder modulo abs min max gcd lcm square length add1 sub1";

pub(crate) const TESTS: &str = "= < > <= >= zero? positive? negative? even? odd? eq? eqv? equal? not null? pair? list? \
    number? integer? symbol? boolean? string? char? procedure?";

const LIST_PRIMITIVES: &str =
    "cons list append reverse list-ref list-tail memq memv %member assq assv %assoc";

pub(crate) const EFFECTS: &str = "display write newline %error";

pub(crate) fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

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
        match primitive.trim_start_matches('%') {
            "cons" | "list" => Self::Lazy,
            "list-ref" | "list-tail" => Self::Index,
            "equal?" | "list?" | "length" | "append" | "reverse" | "memq" | "memv" | "member" | "assq"
            | "assv" | "assoc" | "display" | "write" | "error" => Self::Deep,
            _ if primitive == ANSWER => Self::Deep,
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
    /// With `set!` and the primitives that change data.
    WithStore,
    /// With those and `call/cc`.
    WithCallCc,
    /// With a store and `call/cc`, but only integers and the primitives of the four lists.
    Abstract,
    /// With only integers and those primitives. A variable is defined only once.
    ByNeed,
}

/// Expands `sources`, and refuses in the name of `evaluator` what `variant` lacks.
pub(crate) fn load(
    sources: &[Source],
    library: Library,
    variant: Variant,
    evaluator: &str,
) -> Result<Program> {
    let Program { context, prelude, mut body } = expand(sources, library, Dialect::Textbook)?;
    let defined =
        |form: Core| if let ExprKind::Define(global, _) = form.kind { Some((global, form)) } else { None };
    let (unused, used) = (prelude.into_iter().filter_map(defined).collect(), Vec::new());
    let mut subset = Subset { variant, evaluator, library, context: &context, unused, used };
    // A standard name that the program redefines starts as the standard one only if that is a primitive of the subset.
    // Lazy definitions are one recursive scope, so there it never does.
    body.retain_mut(|form| {
        !context.sources.is_prelude(form.span)
            || variant != Variant::ByNeed
                && form.any_part(|value| matches!(value.kind, ExprKind::Primitive(_)))
                && subset.admit(form).is_ok()
    });
    refuse_thrown_away(&body, &context)?;
    body.iter_mut().try_for_each(|form| subset.admit(form))?;
    if variant == Variant::ByNeed {
        subset.check_defined_once(&body)?;
    }
    let body = subset.used.into_iter().chain(body).collect();
    Ok(Program { context, prelude: Vec::new(), body })
}

type Core = Expr<LocalId>;

struct Subset<'a> {
    variant: Variant,
    evaluator: &'a str,
    library: Library,
    context: &'a Context,
    /// The library's definitions that the program has not reached so far.
    unused: FxHashMap<GlobalId, Core>,
    /// The others, each after those that it uses.
    used: Vec<Core>,
}

impl Subset<'_> {
    fn has_all_data(&self) -> bool {
        !matches!(self.variant, Variant::Abstract | Variant::ByNeed)
    }

    fn has_store(&self) -> bool {
        !matches!(self.variant, Variant::ByValue | Variant::ByNeed)
    }

    fn has_primitive(&self, name: &str) -> bool {
        match name {
            "call/cc" | "call-with-current-continuation" => {
                matches!(self.variant, Variant::WithCallCc | Variant::Abstract)
            }
            "set-car!" | "set-cdr!" => self.has_store(),
            _ if name.ends_with('!') && !self.has_store() => false,
            _ => {
                [INTEGER_PRIMITIVES, TESTS, LIST_PRIMITIVES, EFFECTS]
                    .iter()
                    .any(|names| is_among(names, name))
                    || selector_path(name).is_some()
                    || self.has_all_data() && (self.library.is_plain)(name)
            }
        }
    }

    fn refuse(&self, span: Span, what: &str) -> Error {
        let message = format!("{} takes only a subset of Scheme, without {what}", self.evaluator);
        self.context.sources.error(span, &message)
    }

    /// Refuses what the variant lacks, and takes from the library what `expr` uses.
    fn admit(&mut self, expr: &mut Core) -> Result<()> {
        const USE_CESK: &str = ". The cesk machine has it (--machine cesk)";
        if let ExprKind::Global(global) = expr.kind {
            let admitted = self.take_from_library(global, expr);
            admitted.map_err(|_| self.refuse(expr.span, &self.as_written(expr)))?;
        }
        let lacking = match &expr.kind {
            ExprKind::SetLocal(..) | ExprKind::SetGlobal(..) => {
                (!self.has_store()).then(|| format!("`set!`{USE_CESK}"))
            }
            ExprKind::Primitive(name) => {
                let name = self.context.symbols.name(*name);
                let advice = if matches!(name, "set-car!" | "set-cdr!") { USE_CESK } else { "" };
                (!self.has_primitive(name)).then(|| self.as_written(expr) + advice)
            }
            ExprKind::Quote(datum) => self.lacking_data(datum).map(str::to_owned),
            ExprKind::Lambda(lambda) if lambda.clauses.len() != 1 => Some("`case-lambda`".to_owned()),
            ExprKind::Lambda(lambda) => (lambda.clauses[0].variadic)
                .then(|| "rest parameters. A function of x is written (λ (x) M) or λx.M".to_owned()),
            _ => None,
        };
        let mut result = lacking.map_or(Ok(()), |what| Err(self.refuse(expr.span, &what)));
        expr.for_each_part_mut(|part| {
            if result.is_ok() {
                result = self.admit(part);
            }
        });
        result
    }

    fn as_written(&self, expr: &Core) -> String {
        format!("`{}`", self.context.sources.first_word(expr.span))
    }

    /// A name for a constant or a primitive, such as `nil`, becomes that, and so takes no step. Any other is defined first.
    fn take_from_library(&mut self, global: GlobalId, mention: &mut Core) -> Result<()> {
        let Some(ExprKind::Define(_, value)) = self.unused.get(&global).map(|form| &form.kind) else {
            return Ok(());
        };
        match &value.kind {
            ExprKind::Quote(datum) => mention.kind = ExprKind::Quote(datum.clone()),
            ExprKind::Primitive(name) => mention.kind = ExprKind::Primitive(*name),
            _ => {
                let mut definition = self.unused.remove(&global).expect("it was just found");
                self.admit(&mut definition)?;
                self.used.push(definition);
            }
        }
        Ok(())
    }

    fn lacking_data(&self, datum: &Datum) -> Option<&'static str> {
        match datum {
            Datum::Boolean(_) | Datum::Symbol(_) | Datum::Char(_) | Datum::String(_) => None,
            Datum::Number(Number::Int(_) | Number::Big(_)) => None,
            Datum::Number(_) => (!self.has_all_data()).then_some("numbers other than integers"),
            Datum::List(items, tail) => {
                nested(|| items.iter().chain(tail.as_deref()).find_map(|item| self.lacking_data(item)))
            }
            Datum::Vector(_) | Datum::Bytevector(_) => Some("vectors"),
            Datum::Labelled(..) | Datum::Reference(_) => Some("datum labels"),
        }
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
