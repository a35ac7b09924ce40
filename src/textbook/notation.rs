//! States in the textbook's notation, for the stepper.

use std::cell::Cell;

use super::abstract_machine::{Analysis, Code};
use super::abstract_values::Addr;
use super::cek::Cek;
use super::cesk::Cesk;
use super::cesk_star::{CeskStar, Focus, Stored};
use super::ck::{Ck, Hole};
use super::lazy_cesk::{Kont, LazyCesk, primitive_name};
use super::shown::{MAX_ITEMS, Shown, join};
use super::term::{Compound, Form, Lambda, Scope, Term};
use super::world::{Closure, Control, Frame, Run, State};
use crate::env::Name;
use crate::runtime::{PrimitiveId, Runtime, Style, Tag, Value};

/// Nesting beyond this is elided.
const MAX_DEPTH: usize = 7;

/// The most compound terms, closures and lists in the control, its environment, the store or one frame.
const MAX_COMPOUNDS: usize = 10;

/// How the program wrote things.
pub(super) struct Spelling<'a> {
    /// By [`Name`].
    pub names: &'a [&'a str],
    /// As `λx.3+x`, and not as Scheme.
    pub is_term: bool,
}

/// How tightly a term holds together in that notation. It needs parentheses where a tighter one is expected.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Lambda,
    Sum,
    Product,
    Application,
    Atom,
}

/// A machine whose state can be written down.
pub(super) trait Notation {
    fn show(&self, spelling: &Spelling) -> String;
}

/// The λ and the environment that a closure value stands for.
type Opened<'a> = Option<(&'a Lambda, Option<&'a Shown<Value>>)>;

struct Page<'a> {
    runtime: &'a Runtime,
    spelling: &'a Spelling<'a>,
    closure: &'a dyn Fn(Value) -> Opened<'a>,
    /// What is left of [`MAX_COMPOUNDS`].
    room: Cell<usize>,
}

impl<'a> Page<'a> {
    fn new(
        runtime: &'a Runtime,
        spelling: &'a Spelling<'a>,
        closure: &'a dyn Fn(Value) -> Opened<'a>,
    ) -> Self {
        Self { runtime, spelling, closure, room: Cell::new(MAX_COMPOUNDS) }
    }

    /// Starts the next part of the state.
    fn next_part(&self) -> &Self {
        self.room.set(MAX_COMPOUNDS);
        self
    }

    /// Whether a compound thing at `depth` is left out. One that is shown uses up room.
    fn elides(&self, depth: usize) -> bool {
        depth >= MAX_DEPTH || self.room.replace(self.room.get().saturating_sub(1)) == 0
    }

    fn value(&self, value: Value, depth: usize) -> String {
        if let Some(index) = value.index(Tag::Cell) {
            return format!("a{index}");
        } else if let Some(index) = value.index(Tag::Continuation) {
            return format!("k{index}");
        } else if let Some(index) = value.index(Tag::Primitive) {
            return PrimitiveId(index).get().name.to_owned();
        }
        match ((self.closure)(value), self.runtime.heap.pair(value)) {
            (Some(_), _) | (_, Some(_)) if self.elides(depth) => "…".into(),
            (Some((lambda, None)), _) => self.lambda(lambda, depth + 1),
            (Some((lambda, Some(env))), _) => {
                format!(
                    "{}({}, {})",
                    if lambda.is_thunk { "θ" } else { "clo" },
                    self.lambda(lambda, depth + 2),
                    self.env(env, depth + 3)
                )
            }
            (_, Some(_)) => {
                let pairs: Vec<_> = std::iter::successors(self.runtime.heap.pair(value), |pair| {
                    self.runtime.heap.pair(pair[1])
                })
                .take(MAX_ITEMS + 1)
                .collect();
                let end = pairs
                    .last()
                    .map(|pair| pair[1])
                    .filter(|end| *end != Value::NIL && pairs.len() <= MAX_ITEMS);
                let end = end.map_or(String::new(), |end| format!(" . {}", self.value(end, depth + 2)));
                format!("({}{end})", join(pairs.iter().map(|pair| self.value(pair[0], depth + 2)), " "))
            }
            _ => self.runtime.excerpt(value, Style::Write),
        }
    }

    fn env(&self, env: &Shown<Value>, depth: usize) -> String {
        let binding = |(name, value): &(Name, Value)| {
            format!("{}↦{}", self.spelling.names[name.0 as usize], self.value(*value, depth))
        };
        let (bindings, more) = env.visible();
        let shown: Vec<String> =
            more.then(|| "…".into()).into_iter().chain(bindings.into_iter().map(binding)).collect();
        if shown.is_empty() { "∅".into() } else { format!("{{{}}}", shown.join(", ")) }
    }

    fn variables(&self, scope: &Scope) -> impl Iterator<Item = String> {
        scope.variables.iter().map(|variable| self.runtime.symbols.name(variable.symbol).to_owned())
    }

    fn lambda(&self, lambda: &Lambda, depth: usize) -> String {
        let body = self.term(&lambda.scope.body, depth + 1);
        if lambda.is_thunk {
            body
        } else if self.spelling.is_term && lambda.scope.variables.len() == 1 {
            format!("λ{}.{body}", join(self.variables(&lambda.scope), " "))
        } else {
            format!("(λ ({}) {body})", join(self.variables(&lambda.scope), " "))
        }
    }

    /// The operands of `term` from the one at `first` on.
    fn operands(&self, term: &Compound, first: usize, depth: usize) -> impl Iterator<Item = String> {
        let delayed = term.delayed.iter().map(move |thunk| self.lambda(thunk, depth));
        term.parts[first..].iter().map(move |part| self.term(part, depth + 1)).chain(delayed)
    }

    fn term(&self, term: &Term, depth: usize) -> String {
        match term {
            Term::Value(value) if value.is(Tag::Symbol) || value.is(Tag::Pair) || *value == Value::NIL => {
                format!("'{}", self.value(*value, depth))
            }
            Term::Value(value) => self.value(*value, depth),
            Term::Var(..) | Term::Defined(..) => {
                self.runtime.symbols.name(term.name_and_place().0).to_owned()
            }
            _ if self.elides(depth) => "…".into(),
            Term::Lambda(lambda) => self.lambda(lambda, depth),
            Term::Letrec(scope) => format!(
                "(letrec ({}) {})",
                join(self.variables(scope), " "),
                self.term(&scope.body, depth + 1)
            ),
            Term::Compound(term) => self.compound(term, depth),
        }
    }

    /// The sign between its two operands, and how tightly it binds, if the program's notation has it infix.
    fn sign(&self, term: &Compound) -> Option<(&'static str, Binding)> {
        let sign = match &term.form {
            Form::Call => (" ", Binding::Application),
            Form::Prim(op) if op.get().name == "*" => ("*", Binding::Product),
            Form::Prim(op) if ["+", "-"].contains(&op.get().name) => (op.get().name, Binding::Sum),
            _ => return None,
        };
        (self.spelling.is_term && term.parts.len() + term.delayed.len() == 2).then_some(sign)
    }

    fn infix(&self, term: &Compound, depth: usize) -> Option<String> {
        let (sign, own) = self.sign(term)?;
        let operands = term.parts.iter().chain(term.delayed.iter().map(|thunk| &thunk.scope.body));
        let show = |(operand, is_right): (&Term, bool)| {
            let text = self.term(operand, depth + 1);
            let binding = match operand {
                _ if text == "…" => Binding::Atom,
                Term::Compound(inner) => self.sign(inner).map_or(Binding::Atom, |(_, binding)| binding),
                _ if text.starts_with(['λ', '-']) => Binding::Lambda,
                _ => Binding::Atom,
            };
            if binding < own || is_right && binding == own { format!("({text})") } else { text }
        };
        Some(join(operands.zip([false, true]).map(show), sign))
    }

    fn compound(&self, term: &Compound, depth: usize) -> String {
        if let Some(text) = self.infix(term, depth) {
            return text;
        }
        let (parts, next) = (|| join(self.operands(term, 0, depth), " "), |term| self.term(term, depth + 1));
        match &term.form {
            Form::Call => format!("({})", parts()),
            Form::Prim(op) => format!("({})", format!("{} {}", op.get().name, parts()).trim_end()),
            Form::If(yes, no) => format!("(if {} {} {})", parts(), next(yes), next(no)),
            Form::Or(second) => format!("(or {} {})", parts(), next(second)),
            Form::Then(rest) => format!("(begin {} {})", parts(), next(rest)),
            Form::Assign(variable) => format!("(set! {} {})", next(variable), parts()),
            Form::Define(target, rest) => {
                format!("(begin (define {} {}) {})", next(target), parts(), next(rest))
            }
            Form::Let(scope) => {
                let bindings = self
                    .variables(scope)
                    .zip(self.operands(term, 0, depth))
                    .map(|(name, value)| format!("({name} {value})"));
                format!("(let ({}) {})", join(bindings, " "), next(&scope.body))
            }
        }
    }

    /// A frame up to the place of the rest of the continuation. `call` names the frames before and after an operator.
    fn frame(&self, term: &Compound, done: &[Value], env: Option<&Shown<Value>>, call: [&str; 2]) -> String {
        let depth = 2;
        self.next_part();
        let values = format!("[{}]", join(done.iter().map(|value| self.value(*value, depth)), " "));
        let to_come = format!("[{}]", join(self.operands(term, done.len() + 1, depth), " "));
        let bare = |list: &String| list[1..list.len() - 1].to_owned();
        let (name, mut fields) = match &term.form {
            Form::Call if call[0] == call[1] => (call[0], vec![values, to_come]),
            Form::Call => (
                call[usize::from(!done.is_empty())],
                [bare(&values), bare(&to_come)].into_iter().filter(|f| !f.is_empty()).collect(),
            ),
            Form::Prim(op) => ("prim", vec![op.get().name.to_owned(), values, to_come]),
            Form::Let(scope) if term.parts.len() > 1 => {
                ("let", vec![join(self.variables(scope), " "), values, to_come])
            }
            Form::Let(scope) => ("let", self.variables(scope).collect()),
            Form::If(..) => ("if", Vec::new()),
            Form::Or(_) => ("or", Vec::new()),
            Form::Define(..) => ("define", Vec::new()),
            Form::Assign(_) => ("set", Vec::new()),
            Form::Then(_) => ("then", Vec::new()),
        };
        fields.extend(
            term.continuations()
                .map(|next| self.term(next, depth + 1))
                .chain(env.map(|env| self.env(env, depth + 1))),
        );
        format!("{name}({}", fields.iter().map(|field| format!("{field}, ")).collect::<String>())
    }

    /// `frames` come newest first.
    fn continuation(&self, frames: impl Iterator<Item = String>) -> String {
        let mut frames: Vec<String> = frames.take(MAX_ITEMS / 2 + 1).collect();
        let end = if frames.len() > MAX_ITEMS / 2 { "…" } else { "mt" };
        frames.truncate(MAX_ITEMS / 2);
        format!("{}{end}{}", frames.concat(), ")".repeat(frames.len()))
    }

    /// "e, ρ", and then σ at the addresses in ρ if there is a store, or at the one that was just `assigned`.
    fn control(&self, control: &Control<Shown<Value>>, has_store: bool, assigned: Option<Value>) -> String {
        let (text, env) = match control {
            Control::Term(term, env) => (self.term(term, 0), env),
            Control::Value(value) => (self.value(*value, 0), &Shown(Vec::new())),
        };
        let stored = |address: &Value| {
            Some(format!(
                "{}↦{}",
                self.value(*address, 0),
                self.value(self.runtime.heap.contents(*address)?, 2)
            ))
        };
        self.next_part();
        let addresses = env.visible().0.into_iter().map(|(_, address)| address).chain(&assigned);
        let store = match has_store {
            true if env.0.is_empty() && assigned.is_none() => ", σ".into(),
            true => format!(", σ[{}]", join(addresses.filter_map(stored), ", ")),
            false => String::new(),
        };
        format!("{text}, {}{store}", self.next_part().env(env, 1))
    }
}

/// The state of `cek`, `cesk` or `lazy-cesk`.
fn stacked<'t, F>(
    State { control, kont, world }: &State<Control<'t, Shown<Value>>, F, Closure<'t, Shown<Value>>>,
    spelling: &Spelling,
    has_store: bool,
    frame: impl Fn(&Page, &F) -> String,
) -> String {
    let closure = |value| world.object(value).map(|closure| (closure.lambda, Some(&closure.env)));
    let page = Page::new(world.runtime, spelling, &closure);
    format!(
        "⟨{}, {}⟩",
        page.control(control, has_store, world.assigned.take()),
        page.continuation(kont.iter().rev().map(|f| frame(&page, f)))
    )
}

impl Notation for Run<'_, Cek<'_, Shown<Value>>> {
    fn show(&self, spelling: &Spelling) -> String {
        stacked(&self.0, spelling, false, |page, Frame { term, done, env }| {
            page.frame(term, done, env.as_ref(), ["fun", "arg"])
        })
    }
}

impl Notation for Run<'_, Cesk<'_, Shown<Value>>> {
    fn show(&self, spelling: &Spelling) -> String {
        stacked(&self.0, spelling, true, |page, Frame { term, done, env }| {
            page.frame(term, done, env.as_ref(), ["ar", "fn"])
        })
    }
}

impl Notation for Run<'_, LazyCesk<'_, Shown<Value>>> {
    fn show(&self, spelling: &Spelling) -> String {
        stacked(&self.0, spelling, true, |page, kont| match kont {
            Kont::Parts(Frame { term, done, env }) => page.frame(term, done, env.as_ref(), ["ar", "fn"]),
            Kont::Update(address) => format!("st({}, ", page.value(*address, 0)),
            Kont::Select(path, _) => format!("c{path}r("),
            Kont::Skip(operator, count, _) => {
                format!("{}({}, ", primitive_name(*operator), page.value(*count, 0))
            }
            Kont::Force(_) => "force(".into(),
        })
    }
}

impl Notation for Run<'_, CeskStar<'_, Shown<Value>>> {
    fn show(&self, spelling: &Spelling) -> String {
        let State { control: Focus(control, address), world, .. } = &self.0;
        let closure = |value| match world.object(value)? {
            Stored::Closure(closure) => Some((closure.lambda, Some(&closure.env))),
            _ => None,
        };
        let page = Page::new(world.runtime, spelling, &closure);
        let kont = match address.and_then(|address| world.object(address)) {
            Some(Stored::Frame(Frame { term, done, env }, next)) => {
                format!("{}{})", page.frame(term, done, env.as_ref(), ["appk"; 2]), page.value(*next, 0))
            }
            _ => "mt".into(),
        };
        format!(
            "⟨{}, {}↦{kont}⟩",
            page.next_part().control(control, true, world.assigned.take()),
            address.map_or("k0".into(), |address| page.value(address, 0))
        )
    }
}

impl Notation for Run<'_, Ck> {
    fn show(&self, spelling: &Spelling) -> String {
        let State { control, kont, world } = &self.0;
        let closure = |value| world.object(value).map(|lambda| (&**lambda, None));
        let page = Page::new(world.runtime, spelling, &closure);
        let frames = kont.iter().rev().map(|Hole(term, done)| page.frame(term, done, None, ["fun", "arg"]));
        format!("⟨{}, {}⟩", page.term(control, 0), page.continuation(frames))
    }
}

impl Notation for Analysis<'_, Shown<Addr>> {
    fn show(&self, spelling: &Spelling) -> String {
        let Some((point, kont)) = self.round.last() else { return "no new states".into() };
        let page = Page::new(self.store.runtime, spelling, &|_| None);
        let code = |point: usize, depth: usize| match self.points[point].0 {
            Code::Term(term) => page.term(term, depth),
            Code::Compound(term) => page.compound(term, depth),
            Code::Lambda(lambda) => page.lambda(lambda, depth),
        };
        let scope = join(
            self.points[point.0].1.0.iter().map(|(name, _)| spelling.names[name.0 as usize].to_owned()),
            ", ",
        );
        let kont = kont
            .map_or("mt".into(), |(frame, part)| format!("part {part} of {}", code(frame.0, MAX_DEPTH - 2)));
        page.next_part();
        format!("⟨{}, {{{scope}}}, {kont}⟩", code(point.0, 2))
    }
}
