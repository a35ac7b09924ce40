//! States in the textbook's notation, for the stepper.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashSet;

use super::abstract_machine::{Analysis, Code};
use super::abstract_values::Addr;
use super::cek::Cek;
use super::cesk::Cesk;
use super::cesk_star::{CeskStar, Focus, Stored};
use super::ck::{Ck, Hole};
use super::lazy_cesk::{Kont, LazyCesk, primitive_name};
use super::term::{Compound, Form, Lambda, Scope, Term};
use super::world::{Closure, Control, Frame, Run, State};
use crate::env::{Env, Name, Var};
use crate::runtime::{PrimitiveId, Runtime, Style, Tag, Value};

/// Bindings, frames and list elements beyond this many are elided, and so is nesting beyond [`MAX_DEPTH`].
const MAX_ITEMS: usize = 6;
const MAX_DEPTH: usize = 7;

/// The most compound terms, closures and lists in the control, its environment, the store or one frame.
const MAX_COMPOUNDS: usize = 10;

thread_local! {
    static OPERATIONS: RefCell<Vec<(&'static str, Vec<Name>)>> = RefCell::default();
}

/// An environment that can be shown, and that notes what is asked of it. Every representation is asked the same.
pub(super) struct Shown<V>(Vec<(Name, V)>);

impl<V> Shown<V> {
    /// The newest bindings that no later one hides, oldest first, and whether there are more.
    fn visible(&self) -> (Vec<&(Name, V)>, bool) {
        let mut names = FxHashSet::default();
        let mut bindings = self.0.iter().rev().filter(|(name, _)| names.insert(*name));
        let mut newest: Vec<_> = bindings.by_ref().take(MAX_ITEMS).collect();
        newest.reverse();
        (newest, bindings.next().is_some())
    }
}

fn note(operation: &'static str, vars: &[Var]) {
    OPERATIONS.with_borrow_mut(|noted| noted.push((operation, vars.iter().map(|var| var.name).collect())));
}

impl<V: Clone> Env<V> for Shown<V> {
    fn empty() -> Self {
        Self(Vec::new())
    }

    fn copy(&self) -> Self {
        note("copy", &[]);
        Self(self.0.clone())
    }

    fn add(&mut self, var: Var, value: V) {
        self.add_frame(&[var], &[value]);
    }

    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        note("add", vars);
        self.0.extend(vars.iter().map(|var| var.name).zip(values.iter().cloned()));
    }

    fn lookup(&self, var: Var) -> Option<V> {
        note("lookup", &[var]);
        Some(self.0.get(var.slot.index())?.1.clone())
    }

    fn restrict(&self, keep: &[Var]) -> Self {
        note("restrict", keep);
        Self(keep.iter().map(|var| self.0[var.slot.index()].clone()).collect())
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.iter().map(|(_, value)| value).for_each(f);
    }
}

/// The environment operations since the last call. `names` has the spelling of each [`Name`].
pub(super) fn take_operations(names: &[&str]) -> String {
    let show = |(operation, vars): (&str, Vec<Name>)| {
        let vars = join(vars.iter().map(|name| names[name.0 as usize].to_owned()), " ");
        if operation == "restrict" {
            format!("restrict {{{vars}}}")
        } else {
            format!("{operation} {vars}").trim_end().to_owned()
        }
    };
    OPERATIONS.take().into_iter().map(show).collect::<Vec<_>>().join(", ")
}

fn join(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    let mut shown: Vec<String> = items.into_iter().take(MAX_ITEMS + 1).collect();
    shown.iter_mut().skip(MAX_ITEMS).for_each(|extra| *extra = "…".into());
    shown.join(separator)
}

/// A machine whose state can be written down.
pub(super) trait Notation {
    fn show(&self, names: &[&str]) -> String;
}

/// The λ and the environment that a closure value stands for.
type Opened<'a> = Option<(&'a Lambda, Option<&'a Shown<Value>>)>;

struct Page<'a> {
    runtime: &'a Runtime,
    names: &'a [&'a str],
    closure: &'a dyn Fn(Value) -> Opened<'a>,
    /// What is left of [`MAX_COMPOUNDS`].
    room: Cell<usize>,
}

impl<'a> Page<'a> {
    fn new(runtime: &'a Runtime, names: &'a [&'a str], closure: &'a dyn Fn(Value) -> Opened<'a>) -> Self {
        Self { runtime, names, closure, room: Cell::new(MAX_COMPOUNDS) }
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
            format!("{}↦{}", self.names[name.0 as usize], self.value(*value, depth))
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
            Term::Var(crate::syntax::Variable { symbol, .. }, _) | Term::Defined(_, symbol, _) => {
                self.runtime.symbols.name(*symbol).to_owned()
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

    fn compound(&self, term: &Compound, depth: usize) -> String {
        let (parts, next) = (|| join(self.operands(term, 0, depth), " "), |term| self.term(term, depth + 1));
        match &term.form {
            Form::Call => format!("({})", parts()),
            Form::Prim(op) => format!("({})", format!("{} {}", op.get().name, parts()).trim_end()),
            Form::If(yes, no) => format!("(if {} {} {})", parts(), next(yes), next(no)),
            Form::Or(second) => format!("(or {} {})", parts(), next(second)),
            Form::Then(rest) => format!("(begin {} {})", parts(), next(rest)),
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

    /// "e, ρ", and then σ at the addresses in ρ if there is a store.
    fn control(&self, control: &Control<Shown<Value>>, has_store: bool) -> String {
        let (text, env) = match control {
            Control::Term(term, env) => (self.term(term, 0), env),
            Control::Value(value) => (self.value(*value, 0), &Shown(Vec::new())),
        };
        let stored = |(_, address): &(Name, Value)| {
            Some(format!(
                "{}↦{}",
                self.value(*address, 0),
                self.value(self.runtime.heap.contents(*address)?, 2)
            ))
        };
        self.next_part();
        let store = match has_store {
            true if env.0.is_empty() => ", σ".into(),
            true => format!(", σ[{}]", join(env.visible().0.into_iter().filter_map(stored), ", ")),
            false => String::new(),
        };
        format!("{text}, {}{store}", self.next_part().env(env, 1))
    }
}

/// The state of `cek`, `cesk` or `lazy-cesk`.
fn stacked<'t, F>(
    State { control, kont, world }: &State<Control<'t, Shown<Value>>, F, Closure<'t, Shown<Value>>>,
    names: &[&str],
    has_store: bool,
    frame: impl Fn(&Page, &F) -> String,
) -> String {
    let closure = |value| world.object(value).map(|closure| (closure.lambda, Some(&closure.env)));
    let page = Page::new(world.runtime, names, &closure);
    format!(
        "⟨{}, {}⟩",
        page.control(control, has_store),
        page.continuation(kont.iter().rev().map(|f| frame(&page, f)))
    )
}

impl Notation for Run<'_, Cek<'_, Shown<Value>>> {
    fn show(&self, names: &[&str]) -> String {
        stacked(&self.0, names, false, |page, Frame { term, done, env }| {
            page.frame(term, done, env.as_ref(), ["fun", "arg"])
        })
    }
}

impl Notation for Run<'_, Cesk<'_, Shown<Value>>> {
    fn show(&self, names: &[&str]) -> String {
        stacked(&self.0, names, true, |page, Frame { term, done, env }| {
            page.frame(term, done, env.as_ref(), ["ar", "fn"])
        })
    }
}

impl Notation for Run<'_, LazyCesk<'_, Shown<Value>>> {
    fn show(&self, names: &[&str]) -> String {
        stacked(&self.0, names, true, |page, kont| match kont {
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
    fn show(&self, names: &[&str]) -> String {
        let State { control: Focus(control, address), world, .. } = &self.0;
        let closure = |value| match world.object(value)? {
            Stored::Closure(closure) => Some((closure.lambda, Some(&closure.env))),
            _ => None,
        };
        let page = Page::new(world.runtime, names, &closure);
        let kont = match address.and_then(|address| world.object(address)) {
            Some(Stored::Frame(Frame { term, done, env }, next)) => {
                format!("{}{})", page.frame(term, done, env.as_ref(), ["appk"; 2]), page.value(*next, 0))
            }
            _ => "mt".into(),
        };
        format!(
            "⟨{}, {}↦{kont}⟩",
            page.next_part().control(control, true),
            address.map_or("k0".into(), |address| page.value(address, 0))
        )
    }
}

impl Notation for Run<'_, Ck> {
    fn show(&self, names: &[&str]) -> String {
        let State { control, kont, world } = &self.0;
        let closure = |value| world.object(value).map(|lambda| (&**lambda, None));
        let page = Page::new(world.runtime, names, &closure);
        let frames = kont.iter().rev().map(|Hole(term, done)| page.frame(term, done, None, ["fun", "arg"]));
        format!("⟨{}, {}⟩", page.term(control, 0), page.continuation(frames))
    }
}

impl Notation for Analysis<'_, Shown<Addr>> {
    fn show(&self, names: &[&str]) -> String {
        let Some((point, kont)) = self.round.last() else { return "no new states".into() };
        let page = Page::new(self.store.runtime, names, &|_| None);
        let code = |point: usize, depth: usize| match self.points[point].0 {
            Code::Term(term) => page.term(term, depth),
            Code::Compound(term) => page.compound(term, depth),
            Code::Lambda(lambda) => page.lambda(lambda, depth),
        };
        let scope =
            join(self.points[point.0].1.0.iter().map(|(name, _)| names[name.0 as usize].to_owned()), ", ");
        let kont = kont
            .map_or("mt".into(), |(frame, part)| format!("part {part} of {}", code(frame.0, MAX_DEPTH - 2)));
        page.next_part();
        format!("⟨{}, {{{scope}}}, {kont}⟩", code(point.0, 2))
    }
}
