//! From the core language to terms, for the programs that the textbook machines take.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Machine;
use super::term::{Compound, Form, Lambda, Scope, Term};
use crate::env::strategy::Capture;
use crate::error::{Error, Result};
use crate::runtime::{LIBRARY, PrimitiveId, Runtime, Tag, Value};
use crate::syntax::core::{self, Clause, Context, Expr, ExprKind, GlobalId, LocalId, Program};
use crate::syntax::datum::{Datum, Number};
use crate::syntax::{self, Dialect, Resolved, Source, Span, Variable, nested};

pub(super) const INTEGER_PRIMITIVES: [&str; 13] =
    ["+", "-", "*", "quotient", "remainder", "modulo", "abs", "min", "max", "gcd", "lcm", "square", "length"];

pub(super) const TESTS: [&str; 21] = [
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

/// The letters between the c and the r of `car`, `cadr` and the like.
pub(super) fn selector_path(name: &str) -> Option<&str> {
    name.strip_prefix('c')?.strip_suffix('r').filter(|path| path.chars().all(|c| c == 'a' || c == 'd'))
}

pub(super) fn is_constructor(name: &str) -> bool {
    matches!(name, "cons" | "list")
}

/// Expands `sources`, and refuses what `machine` lacks.
pub(crate) fn load(machine: Machine, sources: &[Source]) -> Result<Program> {
    let mut program = syntax::expand(sources, LIBRARY, Dialect::Textbook)?;
    let subset = Subset { machine, context: &program.context };
    program.prelude.clear();
    // A standard name that the program redefines starts without a value, if the standard one is not in the subset.
    program.body.retain(|form| !subset.context.sources.is_prelude(form.span) || subset.check(form).is_ok());
    program.body.iter().try_for_each(|form| subset.check(form))?;
    if machine == Machine::LazyCesk {
        // Lazy definitions are one recursive scope, so a redefined standard name never has its standard value.
        program.body.retain(|form| !subset.context.sources.is_prelude(form.span));
        subset.check_defined_once(&program.body)?;
        program.body.iter_mut().for_each(|form| subset.delay_operands(form));
    }
    Ok(program)
}

struct Subset<'a> {
    machine: Machine,
    context: &'a Context,
}

impl Subset<'_> {
    fn has_primitive(&self, name: &str) -> bool {
        [&INTEGER_PRIMITIVES[..], &TESTS, &OTHER_PRIMITIVES].iter().any(|names| names.contains(&name))
            || selector_path(name).is_some()
            || matches!(
                (name, self.machine),
                ("call/cc" | "call-with-current-continuation", Machine::CeskStar | Machine::Abstract)
            )
    }

    fn refuse(&self, span: Span, what: &str) -> Error {
        self.context.sources.error(
            span,
            &format!("the {} machine takes only a pure subset of Scheme, without {what}", self.machine),
        )
    }

    fn check(&self, expr: &Expr<LocalId>) -> Result<()> {
        let as_written = || format!("`{}`", self.context.sources.first_word(expr.span));
        let lacking = match &expr.kind {
            ExprKind::SetLocal(..) | ExprKind::SetGlobal(..) => Some("`set!`".to_owned()),
            ExprKind::Global(global) => self.context.globals[global.0 as usize].in_prelude.then(as_written),
            ExprKind::Primitive(name) => {
                (!self.has_primitive(self.context.symbols.name(*name))).then(as_written)
            }
            ExprKind::Quote(datum) => lacking_data(datum).map(str::to_owned),
            ExprKind::Lambda(lambda) if lambda.clauses.len() != 1 => Some("`case-lambda`".to_owned()),
            ExprKind::Lambda(lambda) => lambda.clauses[0].variadic.then(|| "rest parameters".to_owned()),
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

    /// Wraps each lazy operand in a `lambda`, so that the resolver treats a thunk as it does a closure.
    fn delay_operands(&self, expr: &mut Expr<LocalId>) {
        expr.for_each_part_mut(|part| self.delay_operands(part));
        match &mut expr.kind {
            ExprKind::App(operator, _) if is_strict(operator, self.context) => {}
            ExprKind::App(_, operands) => operands.iter_mut().for_each(delay),
            ExprKind::Let(bindings, _) => bindings.iter_mut().for_each(|(_, value)| delay(value)),
            ExprKind::InitLocal(_, value) | ExprKind::Define(_, value) => delay(value),
            _ => {}
        }
    }
}

fn is_strict<V>(operator: &Expr<V>, context: &Context) -> bool {
    matches!(operator.kind, ExprKind::Primitive(name) if !is_constructor(context.symbols.name(name)))
}

fn delay(expr: &mut Expr<LocalId>) {
    let body = Expr { kind: std::mem::replace(&mut expr.kind, ExprKind::Unspecified), span: expr.span };
    let clauses = vec![Clause { params: Vec::new(), variadic: false, body }];
    expr.kind = ExprKind::Lambda(Box::new(core::Lambda { name: None, captures: Vec::new(), clauses }));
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

/// The term of a program that [`load`] gave, and the values in it, which the collector must keep.
pub(super) fn lower(program: &Resolved, lazy: bool, runtime: &mut Runtime) -> (Term, Vec<Value>) {
    let constants = program.context.globals.iter().map(|_| runtime.heap.new_cell(None)).collect();
    let mut lowering = Lowering { program, lazy, runtime, constants };
    (lowering.sequence(&program.body), lowering.constants)
}

type Core = Expr<Variable>;

struct Lowering<'a> {
    program: &'a Resolved,
    lazy: bool,
    runtime: &'a mut Runtime,
    /// First the cell of each global.
    constants: Vec<Value>,
}

fn compound(form: Form, parts: Vec<Term>, span: Span) -> Term {
    Term::Compound(Rc::new(Compound { form, parts, delayed: Vec::new(), span }))
}

impl Lowering<'_> {
    fn global(&self, id: GlobalId, span: Span) -> Term {
        Term::Defined(self.constants[id.0 as usize], self.program.context.globals[id.0 as usize].name, span)
    }

    fn primitive(&self, name: syntax::Symbol) -> PrimitiveId {
        PrimitiveId::named(self.program.context.symbols.name(name))
            .expect("the expander asked the same table")
    }

    fn sequence(&mut self, exprs: &[Core]) -> Term {
        exprs
            .iter()
            .rfold(None, |rest, expr| Some(self.followed_by(expr, rest)))
            .unwrap_or(Term::Value(Value::UNSPECIFIED))
    }

    fn followed_by(&mut self, expr: &Core, rest: Option<Term>) -> Term {
        let (target, value) = match &expr.kind {
            ExprKind::InitLocal(variable, value) => (Term::Var(*variable, expr.span), value),
            ExprKind::Define(global, value) => (self.global(*global, expr.span), value),
            _ => {
                let term = self.term(expr);
                return rest
                    .into_iter()
                    .fold(term, |term, rest| compound(Form::Then(rest), vec![term], expr.span));
            }
        };
        let form = Form::Define(target, rest.unwrap_or(Term::Value(Value::UNSPECIFIED)));
        self.with_operands(form, Vec::new(), [&**value], expr.span)
    }

    /// The operands are thunks if the program is lazy.
    fn with_operands<'e>(
        &mut self,
        form: Form,
        mut parts: Vec<Term>,
        operands: impl IntoIterator<Item = &'e Core>,
        span: Span,
    ) -> Term {
        let mut delayed = Vec::new();
        for operand in operands {
            match &operand.kind {
                ExprKind::Lambda(thunk) if self.lazy => delayed.push(self.lambda(thunk, true)),
                _ => parts.push(self.term(operand)),
            }
        }
        Term::Compound(Rc::new(Compound { form, parts, delayed, span }))
    }

    fn lambda(&mut self, lambda: &core::Lambda<Variable>, is_thunk: bool) -> Rc<Lambda> {
        let captures = (self.program.capture == Capture::Restrict)
            .then(|| lambda.captures.iter().map(|v| v.var).collect());
        let Clause { params, body, .. } = &lambda.clauses[0];
        Rc::new(Lambda { scope: Scope::new(params.clone(), self.term(body)), captures, is_thunk })
    }

    fn term(&mut self, expr: &Core) -> Term {
        let span = expr.span;
        nested(|| match &expr.kind {
            ExprKind::Quote(datum) => {
                let value = self.runtime.quote(datum);
                self.constants.push(value);
                Term::Value(value)
            }
            ExprKind::Unspecified => Term::Value(Value::UNSPECIFIED),
            ExprKind::Primitive(name) => Term::Value(Value::tagged(Tag::Primitive, self.primitive(*name).0)),
            ExprKind::Local(variable) => Term::Var(*variable, span),
            ExprKind::Global(global) => self.global(*global, span),
            ExprKind::Lambda(lambda) => Term::Lambda(self.lambda(lambda, false)),
            ExprKind::If(test, yes, no) => {
                compound(Form::If(self.term(yes), self.term(no)), vec![self.term(test)], span)
            }
            ExprKind::Or(first, second) => {
                compound(Form::Or(self.term(second)), vec![self.term(first)], span)
            }
            ExprKind::Let(bindings, body) => {
                let scope =
                    Scope::new(bindings.iter().map(|(variable, _)| *variable).collect(), self.term(body));
                self.with_operands(
                    Form::Let(scope),
                    Vec::new(),
                    bindings.iter().map(|(_, value)| value),
                    span,
                )
            }
            ExprKind::Letrec(variables, body) => {
                Term::Letrec(Rc::new(Scope::new(variables.clone(), self.term(body))))
            }
            ExprKind::Begin(exprs) => self.sequence(exprs),
            ExprKind::InitLocal(..) | ExprKind::Define(..) => self.followed_by(expr, None),
            ExprKind::App(operator, operands) => match operator.kind {
                ExprKind::Primitive(name) if is_strict(operator, &self.program.context) => compound(
                    Form::Prim(self.primitive(name)),
                    operands.iter().map(|operand| self.term(operand)).collect(),
                    span,
                ),
                ExprKind::Primitive(name) => {
                    self.with_operands(Form::Prim(self.primitive(name)), Vec::new(), operands, span)
                }
                _ => {
                    let operator = self.term(operator);
                    self.with_operands(Form::Call, vec![operator], operands, span)
                }
            },
            ExprKind::SetLocal(..) | ExprKind::SetGlobal(..) => unreachable!("`load` refuses assignments"),
        })
    }
}
