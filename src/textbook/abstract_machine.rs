//! The rules of CESK* with finitely many addresses: 0CFA.
//!
//! A binding's address is its variable, and a continuation's is its expression. One global store maps each address
//! to a set, so a step yields a set of states. All are stepped again until the store stops growing.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::abstract_values::{Abstract, Addr, Kont, Point, Store};
use super::cesk_star::is_call_cc;
use super::term::{Compound, Form, Lambda, Scope, Term};
use super::world::{Running, Step, Stuck, primitive};
use crate::cek::Survivors;
use crate::env::Env;
use crate::runtime::{Runtime, Value, error};
use crate::syntax::{Span, Symbol};

/// ⟨e, a⟩. At these addresses, ρ follows from e.
pub(super) type State = (Point, Kont);

/// What a program point stands for, with the environment that it is reached in.
pub(super) enum Code<'t> {
    Term(&'t Term),
    Compound(&'t Compound),
    Lambda(&'t Lambda),
}

pub(super) struct Analysis<'t, E> {
    pub store: Store<'t>,
    pub points: Vec<(Code<'t>, E)>,
    /// What each of those counts as.
    pub point_bytes: usize,
    numbers: FxHashMap<(*const (), u8), Point>,
    /// For each compound term, the continuations that it has been evaluated in.
    callers: BTreeMap<Point, BTreeSet<Kont>>,
    states: BTreeSet<State>,
    /// The states that this round has yet to step, last first.
    pub round: Vec<State>,
    /// The variables that had no value when they were last reached.
    unbound: BTreeMap<Point, (Symbol, Span)>,
}

impl<'t, E: Env<Addr>> Analysis<'t, E> {
    pub(super) fn new(program: &'t Term, runtime: &'t mut Runtime) -> Self {
        let mut analysis = Self {
            store: Store::new(runtime),
            points: Vec::new(),
            point_bytes: size_of::<(Code, E)>(),
            numbers: FxHashMap::default(),
            callers: BTreeMap::new(),
            states: BTreeSet::new(),
            round: Vec::new(),
            unbound: BTreeMap::new(),
        };
        let start = analysis.point(Code::Term(program), |_| E::empty());
        analysis.reach((start, None));
        analysis
    }

    fn point(&mut self, code: Code<'t>, env: impl FnOnce(&Self) -> E) -> Point {
        let key = match code {
            Code::Term(term) => (std::ptr::from_ref(term).cast(), 0),
            Code::Compound(term) => (std::ptr::from_ref(term).cast(), 1),
            Code::Lambda(lambda) => (std::ptr::from_ref(lambda).cast(), 2),
        };
        self.numbers.get(&key).copied().unwrap_or_else(|| {
            self.points.push((code, env(self)));
            *self.numbers.entry(key).or_insert(Point(self.points.len() - 1))
        })
    }

    fn env(&self, point: Point) -> &E {
        &self.points[point.0].1
    }

    fn reach(&mut self, state: State) {
        if self.states.insert(state) {
            self.round.push(state);
        }
    }

    /// ⟨term, ρ, a⟩, with the ρ of `at`.
    fn eval(&mut self, term: &'t Term, at: Point, a: Kont) {
        let point = self.point(Code::Term(term), |this| this.env(at).copy());
        self.reach((point, a));
    }

    /// ⟨body, ρ[xs↦bs], a⟩ where bs ⊒ vs, with the ρ of `at`.
    fn bind(&mut self, scope: &'t Scope, values: &[BTreeSet<Abstract>], at: Point, a: Kont) {
        let addresses: Vec<Addr> =
            (0..scope.vars.len()).map(|i| Addr::Variable(std::ptr::from_ref(scope).cast(), i)).collect();
        addresses.iter().zip(values).for_each(|(address, values)| self.store.join(*address, values));
        let point = self.point(Code::Term(&scope.body), |this| match addresses[..] {
            [] => this.env(at).copy(),
            _ => this.env(at).extended(&scope.vars, &addresses),
        });
        self.reach((point, a));
    }

    fn address(&self, variable: &Term, at: Point) -> Addr {
        match variable {
            Term::Var(variable, _) => {
                self.env(at).lookup(variable.var).expect("the environment lost a binding")
            }
            Term::Defined(_, name, _) => Addr::Global(*name),
            _ => unreachable!("only variables are bound"),
        }
    }

    fn transition(&mut self, (at, a): State) -> &'static str {
        let Code::Term(term) = self.points[at.0].0 else { unreachable!("a state has a term") };
        let values = match term {
            Term::Letrec(scope) => {
                self.bind(scope, &[], at, a);
                return "letrec";
            }
            // ⟨(f es…), ρ, a⟩ → ⟨f, ρ, b⟩ where b ⊒ appk([], es, ρ, a)
            Term::Compound(term) => {
                let frame = self.point(Code::Compound(term), |this| this.env(at).copy());
                self.store.grew |= self.callers.entry(frame).or_default().insert(a);
                self.advance(frame, 0);
                return "push";
            }
            Term::Value(value, _) => BTreeSet::from([self.store.constant(*value)]),
            Term::Var(..) | Term::Defined(..) => {
                let values = self.store.get(self.address(term, at));
                self.unbound.remove(&at);
                self.unbound.extend(values.is_empty().then_some((at, term.name_and_place())));
                values
            }
            Term::Lambda(lambda) => {
                let capture = |this: &Self| {
                    lambda
                        .captures
                        .as_ref()
                        .map_or_else(|| this.env(at).copy(), |free| this.env(at).restrict(free))
                };
                BTreeSet::from([Abstract::Closure(self.point(Code::Lambda(lambda), capture))])
            }
        };
        self.give(&values, a);
        if let Some((frame, part)) = a.filter(|_| !values.is_empty()) {
            self.advance(frame, part + 1);
        }
        "atom"
    }

    fn give(&mut self, values: &BTreeSet<Abstract>, a: Kont) {
        self.store.join(a.map_or(Addr::Answer, |(frame, part)| Addr::Part(frame, part)), values);
    }

    /// Goes on from the frame that has evaluated `done` parts.
    fn advance(&mut self, frame: Point, done: usize) {
        let Code::Compound(term) = self.points[frame.0].0 else {
            unreachable!("a frame has a compound term")
        };
        if let Some(part) = term.parts.get(done) {
            return self.eval(part, frame, Some((frame, done)));
        }
        let values: Vec<_> = (0..done).map(|part| self.store.get(Addr::Part(frame, part))).collect();
        let no = self.store.constant(Value::FALSE);
        for c in self.callers[&frame].clone() {
            match &term.form {
                Form::Call => {
                    values[0].iter().for_each(|operator| self.apply(*operator, &values[1..], frame, c))
                }
                Form::Prim(op) => {
                    let operator = self.store.constant(primitive(*op));
                    self.apply(operator, &values, frame, c);
                }
                Form::Let(scope) => self.bind(scope, &values, frame, c),
                Form::If(then, otherwise) => values[0]
                    .iter()
                    .for_each(|test| self.eval(if *test == no { otherwise } else { then }, frame, c)),
                Form::Or(second) => values[0].iter().for_each(|first| match *first == no {
                    true => self.eval(second, frame, c),
                    false => self.resume(&BTreeSet::from([*first]), c),
                }),
                Form::Define(target, next) => {
                    self.store.join(self.address(target, frame), &values[0]);
                    self.eval(next, frame, c);
                }
                // One address stands for many bindings, so the old values must stay: a weak update.
                Form::Assign(variable) => {
                    let address = self.address(variable, frame);
                    self.unbound.remove(&frame);
                    if matches!(address, Addr::Global(_)) && self.store.get(address).is_empty() {
                        self.unbound.insert(frame, variable.name_and_place());
                        continue;
                    }
                    self.store.join(address, &values[0]);
                    let unspecified = self.store.constant(Value::UNSPECIFIED);
                    self.resume(&BTreeSet::from([unspecified]), c);
                }
                Form::Then(next) => self.eval(next, frame, c),
            }
        }
    }

    /// Gives values to a continuation, whose frame goes on in a step of its own.
    fn resume(&mut self, values: &BTreeSet<Abstract>, c: Kont) {
        self.give(values, c);
        if let Some((frame, part)) = c.filter(|_| !values.is_empty()) {
            self.reach((frame, Some((frame, part))));
        }
    }

    /// A path that reaches an unbound variable may be one that no real run takes, unless no path has an answer.
    fn finish(&self) -> Result<Step, Stuck> {
        match self.unbound.values().next().filter(|_| self.store.get(Addr::Answer).is_empty()) {
            Some((name, span)) => Err((error("unbound variable:", &[(*name).into()]), *span)),
            None => Ok(Step::Answer(Value::UNSPECIFIED)),
        }
    }

    fn apply(&mut self, operator: Abstract, arguments: &[BTreeSet<Abstract>], site: Point, c: Kont) {
        match (operator, arguments) {
            (Abstract::Closure(closure), _) => {
                if let Code::Lambda(lambda) = self.points[closure.0].0
                    && lambda.scope.vars.len() == arguments.len()
                {
                    self.bind(&lambda.scope, arguments, closure, c);
                }
            }
            (Abstract::Continuation(target), [values]) => self.resume(values, target),
            (_, [receivers]) if self.store.concrete(operator).is_some_and(is_call_cc) => {
                let continuation = [BTreeSet::from([Abstract::Continuation(c)])];
                receivers.iter().for_each(|receiver| self.apply(*receiver, &continuation, site, c));
            }
            _ => {
                let results = self.store.delta(operator, arguments, site);
                self.resume(&results, c);
            }
        }
    }
}

impl<E: Env<Addr>> Running for Analysis<'_, E> {
    fn step(&mut self) -> Result<Step, Stuck> {
        let Some(state) = self.round.pop() else { return self.finish() };
        let rule = match (&self.points[state.0.0].0, state.1) {
            (Code::Compound(_), Some((frame, part))) => {
                self.advance(frame, part + 1);
                "next"
            }
            _ => self.transition(state),
        };
        if self.round.is_empty() && std::mem::take(&mut self.store.grew) {
            self.round = self.states.iter().rev().copied().collect();
        }
        Ok(Step::Rule(rule))
    }

    fn runtime(&mut self) -> &mut Runtime {
        self.store.runtime
    }

    fn stack_bytes(&self) -> usize {
        self.points.len() * self.point_bytes
    }

    /// Nothing is ever garbage here.
    fn collect(&mut self) -> Survivors {
        Survivors { bytes: self.store.bytes() + self.states.len() * size_of::<State>(), env_values: 0 }
    }
}
