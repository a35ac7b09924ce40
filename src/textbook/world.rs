//! What the machines share: a heap for their values, the primitives, and a collector.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::environment::Environment;
use super::term::{Compound, Form, Lambda, Scope, Term};
use crate::cek::Survivors;
use crate::meter::Sizes;
use crate::runtime::heap::{Arena, Marker};
use crate::runtime::{Body, Fault, PrimitiveId, Runtime, Tag, Value, error};
use crate::syntax::Span;

/// Why no rule applies, and where.
pub(super) type Stuck = (Fault, Span);

pub(super) type Values = SmallVec<[Value; 3]>;

pub(super) enum Step {
    /// The name of the rule that fired.
    Rule(&'static str),
    Answer(Value),
}

/// A machine in the middle of a run.
pub(super) trait Running {
    fn step(&mut self) -> Result<Step, Stuck>;
    fn runtime(&mut self) -> &mut Runtime;
    /// The size of a continuation that is not in the heap.
    fn stack_bytes(&self) -> usize;
    fn collect(&mut self) -> Survivors;
}

pub(super) trait Traced {
    fn trace(&self, marker: &mut Marker);
}

/// `O` is what the machine's closure and continuation values stand for.
pub(super) struct World<'r, O> {
    pub runtime: &'r mut Runtime,
    pub constants: &'r [Value],
    objects: Arena<Option<O>>,
    /// What an object and a frame count as.
    pub sizes: Sizes,
    /// The cell or the pair that the last step changed. It stays alive, so that the stepper can show it.
    pub assigned: Option<Value>,
    /// Kept only for the stepper.
    pub numbers: Option<Numbers>,
}

/// Numbers addresses, closures and stored frames in the order in which they are made. The heap uses a freed place
/// again, so its own indices would make a fresh address look like an old one.
#[derive(Default)]
pub(super) struct Numbers {
    of: FxHashMap<Value, usize>,
    made: [usize; 3],
}

impl Numbers {
    fn give(&mut self, value: Value) {
        let made = &mut self.made
            [usize::from(value.is(Tag::Closure)) + 2 * usize::from(value.is(Tag::Continuation))];
        *made += 1;
        self.of.insert(value, *made);
    }

    pub(super) fn of(&self, value: Value) -> usize {
        self.of.get(&value).copied().unwrap_or_default()
    }
}

impl<'r, O: Traced> World<'r, O> {
    pub(super) fn allocate(&mut self, tag: Tag, object: O) -> Value {
        self.runtime.heap.charge(self.sizes.closure);
        let value = Value::tagged(tag, self.objects.insert(Some(object)));
        self.numbered(value)
    }

    fn numbered(&mut self, value: Value) -> Value {
        self.numbers.iter_mut().for_each(|numbers| numbers.give(value));
        value
    }

    fn address(&mut self, contents: Option<Value>) -> Value {
        let address = self.runtime.heap.new_cell(contents);
        self.numbered(address)
    }

    pub(super) fn object(&self, value: Value) -> Option<&O> {
        self.objects[value.index(Tag::Closure).or(value.index(Tag::Continuation))?].as_ref()
    }

    /// Moves out an object that nothing will use again.
    pub(super) fn take(&mut self, closure: Value) -> Option<O> {
        self.objects[closure.index(Tag::Closure)?].take()
    }

    pub(super) fn collect(&mut self, roots: impl FnOnce(&mut Marker)) -> Survivors {
        self.objects.clear_marks();
        let runtime_roots = self.runtime.roots();
        let mut marker = Marker::new(&mut self.runtime.heap);
        marker.keep(&runtime_roots);
        marker.keep(self.constants);
        marker.keep(self.assigned.as_slice());
        roots(&mut marker);
        while let Some(value) = marker.next_procedure() {
            if let Some(index) = value.index(Tag::Closure).or(value.index(Tag::Continuation))
                && self.objects.mark(index)
            {
                self.objects[index].iter().for_each(|object| object.trace(&mut marker));
            }
        }
        self.objects.sweep();
        Survivors {
            env_values: marker.env_values(),
            bytes: marker.sweep() + self.objects.live() * self.sizes.closure,
        }
    }

    /// Fresh addresses that hold `values`.
    pub(super) fn store(&mut self, values: &[Value]) -> Values {
        values.iter().map(|value| self.address(Some(*value))).collect()
    }

    /// Fresh addresses for the variables of a `letrec`.
    pub(super) fn empty_cells(&mut self, scope: &Scope) -> Values {
        scope.vars.iter().map(|_| self.address(None)).collect()
    }

    /// The rules that bind nothing, which are the same on every machine with an environment.
    pub(super) fn select<'t, E: Environment>(
        &mut self,
        mut frame: Frame<'t, E>,
        value: Value,
    ) -> (Control<'t, E>, &'static str) {
        let env = frame.take_env();
        match &frame.term.form {
            Form::If(yes, no) => (Control::Term(if value.is_true() { yes } else { no }, env), "if"),
            Form::Or(_) if value.is_true() => (Control::Value(value), "or"),
            Form::Or(second) => (Control::Term(second, env), "or"),
            Form::Then(next) => (Control::Term(next, env), "then"),
            Form::Define(target, next) => {
                self.fill(binding(target, &env), value);
                (Control::Term(next, env), "define")
            }
            Form::Call | Form::Prim(_) | Form::Let(_) | Form::Assign(_) => {
                unreachable!("each machine has its own rules for these")
            }
        }
    }

    /// ⟨v, σ, set(x, ρ, κ)⟩ → ⟨unspecified, σ[ρ(x)↦v], κ⟩. The environment stays as it is.
    pub(super) fn assign<'t, E: Environment>(
        &mut self,
        variable: &Term,
        env: &E,
        value: Value,
    ) -> Result<Control<'t, E>, Stuck> {
        let address = binding(variable, env);
        // A `letrec` variable may be assigned before it has a value, but a global must have been defined.
        if matches!(variable, Term::Defined(..)) {
            self.contents(address, variable)?;
        }
        self.fill(address, value);
        Ok(Control::Value(Value::UNSPECIFIED))
    }

    pub(super) fn fill(&mut self, address: Value, value: Value) {
        *self.runtime.heap.cell(address) = Some(value);
        self.assigned = Some(address);
    }

    /// What the address of `variable` holds.
    pub(super) fn contents(&mut self, address: Value, variable: &Term) -> Result<Value, Stuck> {
        self.runtime.heap.cell(address).ok_or_else(|| unbound(variable))
    }

    /// δ: applies a primitive.
    pub(super) fn delta(&mut self, operator: Value, arguments: &[Value], span: Span) -> Result<Value, Stuck> {
        if let [pair, _] = arguments
            && matches!(primitive_name(operator), "set-car!" | "set-cdr!")
        {
            self.assigned = Some(*pair);
        }
        delta(self.runtime, operator, arguments).map_err(|fault| (fault, span))
    }
}

pub(super) fn delta(runtime: &mut Runtime, operator: Value, arguments: &[Value]) -> Result<Value, Fault> {
    let primitive =
        PrimitiveId(operator.index(Tag::Primitive).ok_or_else(|| error("not a procedure:", &[operator]))?)
            .get();
    match primitive.body {
        Body::Function(function) if primitive.arity.admits(arguments.len()) => function(runtime, arguments),
        _ => Err(error(format!("wrong number of arguments: {}", arguments.len()), &[])),
    }
    .map_err(|fault| fault.blame(primitive.name))
}

pub(super) fn unbound(variable: &Term) -> Stuck {
    let (name, span) = variable.name_and_place();
    (error("unbound variable:", &[name.into()]), span)
}

pub(super) fn primitive(id: PrimitiveId) -> Value {
    Value::tagged(Tag::Primitive, id.0)
}

/// As the program has it: a hidden primitive such as `%error` stands for the name without its `%`.
pub(super) fn primitive_name(operator: Value) -> &'static str {
    operator.index(Tag::Primitive).map_or("", |id| PrimitiveId(id).get().name.trim_start_matches('%'))
}

pub(super) fn check_arity(lambda: &Lambda, arguments: &[Value], span: Span) -> Result<(), Stuck> {
    let (expected, given) = (lambda.scope.vars.len(), arguments.len());
    let message = || format!("wrong number of arguments: the procedure expects {expected}, but got {given}");
    if expected == given { Ok(()) } else { Err((error(message(), &[]), span)) }
}

/// What a variable is bound to: an address, except on `cek`.
pub(super) fn binding<E: Environment>(variable: &Term, env: &E) -> Value {
    match variable {
        Term::Var(variable, _) => env.lookup(variable.var).expect("the environment lost a binding"),
        Term::Defined(cell, ..) => *cell,
        _ => unreachable!("only variables are bound"),
    }
}

/// clo(λx.M, ρ)
pub(super) struct Closure<'t, E> {
    pub lambda: &'t Lambda,
    pub env: E,
}

impl<'t, E: Environment> Closure<'t, E> {
    pub(super) fn new(lambda: &'t Lambda, env: &E) -> Self {
        Self {
            lambda,
            env: lambda.captures.as_ref().map_or_else(|| env.for_closure(), |free| env.restrict(free)),
        }
    }

    /// ⟨M, ρ[x↦v]⟩
    pub(super) fn enter(&self, bound: &[Value], span: Span) -> Result<Control<'t, E>, Stuck> {
        check_arity(self.lambda, bound, span)?;
        let scope = &self.lambda.scope;
        let env = if bound.is_empty() { self.env.copy() } else { self.env.for_call(scope, bound) };
        Ok(Control::Term(&scope.body, env))
    }
}

impl<E: Environment> Traced for Closure<'_, E> {
    fn trace(&self, marker: &mut Marker) {
        self.env.trace(marker);
    }
}

pub(super) enum Control<'t, E> {
    Term(&'t Term, E),
    Value(Value),
}

impl<'t, E: Environment> Control<'t, E> {
    /// ⟨body, ρ[x↦v]⟩
    pub(super) fn within(scope: &'t Scope, mut env: E, bound: &[Value]) -> Self {
        env.add_scope(&scope.vars, bound, &scope.captured);
        Self::Term(&scope.body, env)
    }

    /// A constant is a value already, so it needs no rule of its own: ⟨8, ρ, κ⟩ goes on as ⟨V, ρ, κ⟩.
    pub(super) fn take(&mut self) -> Self {
        match std::mem::replace(self, Self::Value(Value::UNSPECIFIED)) {
            Self::Term(Term::Value(value, _), _) => Self::Value(*value),
            control => control,
        }
    }
}

impl<E: Environment> Traced for Control<'_, E> {
    fn trace(&self, marker: &mut Marker) {
        match self {
            Self::Term(_, env) => env.trace(marker),
            Self::Value(value) => marker.keep(&[*value]),
        }
    }
}

/// A compound term with the values of its parts so far: the textbook's `fun`, `arg`, `prim` and the rest.
pub(super) struct Frame<'t, E> {
    pub term: &'t Compound,
    pub done: Values,
    /// `None` once nothing needs it.
    pub env: Option<E>,
}

impl<'t, E: Environment> Frame<'t, E> {
    pub(super) fn new(term: &'t Compound, env: E) -> Self {
        Self { term, done: Values::new(), env: Some(env) }
    }

    /// The next part, if there is one. The last use of the environment takes it, and the others copy it.
    pub(super) fn next_part(&mut self) -> Option<Control<'t, E>> {
        let part = self.term.parts.get(self.done.len())?;
        let env = if self.term.needs_env(self.done.len() + 1) {
            self.env.as_ref()?.copy()
        } else {
            self.env.take()?
        };
        Some(Control::Term(part, env))
    }

    pub(super) fn take_env(&mut self) -> E {
        self.env.take().expect("the frame keeps its environment for this")
    }
}

impl<E: Environment> Traced for Frame<'_, E> {
    fn trace(&self, marker: &mut Marker) {
        marker.keep(&self.done);
        self.env.iter().for_each(|env| env.trace(marker));
    }
}

/// A control and a stack of frames `F`, over a world of objects `O`.
pub(super) struct State<'r, C, F, O> {
    pub control: C,
    pub kont: Vec<F>,
    pub world: World<'r, O>,
}

/// One machine's rules.
pub(super) trait Rules {
    type Control: Traced;
    type Frame: Traced;
    type Object: Traced;

    fn step(state: &mut StateOf<'_, Self>) -> Result<Step, Stuck>;
}

pub(super) type StateOf<'r, R> = State<'r, <R as Rules>::Control, <R as Rules>::Frame, <R as Rules>::Object>;

/// The run of the rules `R`.
pub(super) struct Run<'r, R: Rules>(pub StateOf<'r, R>);

impl<'r, R: Rules> Run<'r, R> {
    pub(super) fn new(control: R::Control, runtime: &'r mut Runtime, constants: &'r [Value]) -> Self {
        let sizes = Sizes { closure: size_of::<R::Object>(), frame: size_of::<R::Frame>() };
        let world =
            World { runtime, constants, objects: Arena::default(), sizes, assigned: None, numbers: None };
        Self(State { control, kont: Vec::new(), world })
    }
}

impl<R: Rules> Running for Run<'_, R> {
    fn step(&mut self) -> Result<Step, Stuck> {
        self.0.world.assigned = None;
        R::step(&mut self.0)
    }

    fn runtime(&mut self) -> &mut Runtime {
        self.0.world.runtime
    }

    fn stack_bytes(&self) -> usize {
        self.0.kont.len() * self.0.world.sizes.frame
    }

    fn collect(&mut self) -> Survivors {
        let State { control, kont, world } = &mut self.0;
        world.collect(|marker| {
            control.trace(marker);
            kont.iter().for_each(|frame| frame.trace(marker));
        })
    }
}
