//! Call by need: an address holds a thunk θ(e, ρ) until it is first used, and then its value.
//!
//! The fields of a pair are addresses too. While a thunk runs, its address is empty: a black hole.

use std::marker::PhantomData;

use rustc_hash::FxHashSet;

use super::environment::Environment;
use super::term::{Form, Term};
use super::world::{
    Closure, Control, Frame, Rules, State, StateOf, Step, Stuck, Traced, Values, World, binding, primitive,
    primitive_name,
};
use crate::runtime::heap::Marker;
use crate::runtime::{Tag, Value, error};
use crate::syntax::Span;
use crate::syntax::subset::Strictness;

pub(super) struct LazyCesk<'t, E>(PhantomData<(&'t (), E)>);

pub(super) enum Kont<'t, E> {
    /// ar(e1, ρ, κ), and the frames of the strict forms.
    Parts(Frame<'t, E>),
    /// st(a, κ)
    Update(Value),
    /// Follows the rest of a path such as that of `cadr`.
    Select(&'static str, Span),
    /// `list-ref` or `list-tail`, with the number of pairs still to pass.
    Skip(Value, Value, Span),
    /// Forces a primitive's arguments, or the answer.
    Force(Box<Forcing>),
}

pub(super) struct Forcing {
    /// `None` for the answer.
    operator: Option<Value>,
    /// A list, so that an argument is forced in place as any field is.
    pub arguments: Value,
    /// The pairs whose fields may still be addresses.
    pending: Vec<Value>,
    /// Present if the arguments are forced all through. It makes that end on cyclic data.
    seen: Option<FxHashSet<Value>>,
    span: Span,
}

type Lazy<'r, 't, E> = StateOf<'r, LazyCesk<'t, E>>;
type Transition<'t, E> = Result<(Control<'t, E>, &'static str), Stuck>;

impl<'t, E: Environment> Rules for LazyCesk<'t, E> {
    type Control = Control<'t, E>;
    type Frame = Kont<'t, E>;
    type Object = Closure<'t, E>;

    fn step(state: &mut StateOf<'_, Self>) -> Result<Step, Stuck> {
        let rule;
        (state.control, rule) = match state.control.take() {
            Control::Term(term, env) => match term {
                Term::Value(value, _) => (Control::Value(*value), "value"),
                Term::Var(..) | Term::Defined(..) => demand(binding(term, &env), state).ok_or_else(|| {
                    let (name, span) = term.name_and_place();
                    (error("unbound variable, or one that needs its own value:", &[name.into()]), span)
                })?,
                Term::Lambda(lambda) => {
                    (Control::Value(state.world.allocate(Tag::Closure, Closure::new(lambda, &env))), "lambda")
                }
                Term::Letrec(scope) => {
                    (Control::within(scope, env, &state.world.empty_cells(scope)), "letrec")
                }
                // ⟨(e0 e1), ρ, σ, κ⟩ → ⟨e0, ρ, σ, ar(e1, ρ, κ)⟩
                Term::Compound(term) => advance(Frame::new(term, env), "push", state)?,
            },
            Control::Value(value) => match state.kont.pop() {
                // ⟨v, ρ, σ, st(a, κ)⟩ → ⟨v, ρ, σ[a↦ε(v, ρ)], κ⟩
                Some(Kont::Update(address)) => {
                    state.world.fill(address, value);
                    (Control::Value(value), "update")
                }
                Some(Kont::Parts(mut frame)) => {
                    frame.done.push(value);
                    advance(frame, "next", state)?
                }
                Some(Kont::Select(path, span)) => select(path, value, span, state)?,
                Some(Kont::Skip(operator, count, span)) => delta(operator, &[value, count], span, state)?,
                Some(Kont::Force(forcing)) if forcing.operator.is_none() && forcing.pending.is_empty() => {
                    return Ok(Step::Answer(value));
                }
                Some(Kont::Force(forcing)) => force(forcing, state)?,
                None if value.is(Tag::Pair) => {
                    force(Forcing::new(None, &[value], true, Span::default(), state), state)?
                }
                None => return Ok(Step::Answer(value)),
            },
        };
        Ok(Step::Rule(rule))
    }
}

/// The use of an address. `None` if it is empty.
fn demand<'t, E: Environment>(
    address: Value,
    State { kont, world, .. }: &mut Lazy<'_, 't, E>,
) -> Option<(Control<'t, E>, &'static str)> {
    let contents = (*world.runtime.heap.cell(address))?;
    if !is_thunk(contents, world) {
        // ⟨x, ρ, σ, κ⟩ → ⟨v, ρ', σ, κ⟩ where σ(ρ(x)) = ε(v, ρ')
        return Some((Control::Value(contents), "var"));
    }
    // ⟨x, ρ, σ, κ⟩ → ⟨e, ρ', σ, st(ρ(x), κ)⟩ where σ(ρ(x)) = θ(e, ρ'). A thunk runs once, so ρ' needs no copy.
    let Closure { lambda, env } = world.take(contents)?;
    *world.runtime.heap.cell(address) = None;
    kont.push(Kont::Update(address));
    Some((Control::Term(&lambda.scope.body, env), "force"))
}

fn is_thunk<E: Environment>(contents: Value, world: &World<Closure<E>>) -> bool {
    world.object(contents).is_some_and(|closure| closure.lambda.is_thunk)
}

/// The use of a pair's field, which in quoted or forced data is a value already.
fn field<'t, E: Environment>(field: Value, span: Span, state: &mut Lazy<'_, 't, E>) -> Transition<'t, E> {
    if !field.is(Tag::Cell) {
        return Ok((Control::Value(field), "delta"));
    }
    demand(field, state).ok_or_else(|| (error("a pair's field needs its own value", &[]), span))
}

fn advance<'t, E: Environment>(
    mut frame: Frame<'t, E>,
    rule: &'static str,
    state: &mut Lazy<'_, 't, E>,
) -> Transition<'t, E> {
    if let Some(part) = frame.next_part() {
        state.kont.push(Kont::Parts(frame));
        return Ok((part, rule));
    }
    let (mut done, world, term) = (std::mem::take(&mut frame.done), &mut state.world, frame.term);
    let thunks =
        frame.env.iter().flat_map(|env| term.delayed.iter().map(move |operand| Closure::new(operand, env)));
    let thunks: Values = thunks.map(|thunk| world.allocate(Tag::Closure, thunk)).collect();
    match &term.form {
        Form::Call => match (world.store(&thunks), world.object(done[0])) {
            // ⟨λx.e, ρ, σ, ar(e1, ρ', κ)⟩ → ⟨e, ρ[x↦a], σ[a↦θ(e1, ρ')], κ⟩ where a is fresh
            (addresses, Some(closure)) => Ok((closure.enter(&addresses, term.span)?, "apply")),
            (addresses, None) => apply_primitive(done[0], &addresses, term.span, state),
        },
        Form::Prim(op) => {
            done.extend(world.store(&thunks));
            apply_primitive(primitive(*op), &done, term.span, state)
        }
        Form::Let(scope) => Ok((Control::within(scope, frame.take_env(), &world.store(&thunks)), "let")),
        _ => Ok(world.select(frame, *done.first().unwrap_or_else(|| &thunks[0]))),
    }
}

/// The arguments are values, or the addresses of thunks.
fn apply_primitive<'t, E: Environment>(
    operator: Value,
    arguments: &[Value],
    span: Span,
    state: &mut Lazy<'_, 't, E>,
) -> Transition<'t, E> {
    let strictness = Strictness::of(primitive_name(operator));
    if let (Strictness::Path(path), [pair]) = (strictness, arguments) {
        state.kont.push(Kont::Select(path, span));
        return field(*pair, span, state);
    }
    let deep = arguments.iter().any(|argument| argument.is_pointer()) && strictness == Strictness::Deep;
    if deep || arguments.iter().any(|argument| argument.is(Tag::Cell)) && strictness != Strictness::Lazy {
        return force(Forcing::new(Some(operator), arguments, deep, span, state), state);
    }
    delta(operator, arguments, span, state)
}

/// δ on forced arguments. An index is followed one pair at a time, since the list may be infinite.
fn delta<'t, E: Environment>(
    operator: Value,
    arguments: &[Value],
    span: Span,
    state: &mut Lazy<'_, 't, E>,
) -> Transition<'t, E> {
    if let ("list-ref" | "list-tail", [list, count]) = (primitive_name(operator), arguments)
        && let (Some([_, rest]), Some(count @ 1..)) =
            (state.world.runtime.heap.pair(*list), count.as_fixnum())
    {
        state.kont.push(Kont::Skip(operator, Value::count(count as usize - 1), span));
        return field(rest, span, state);
    }
    field(state.world.delta(operator, arguments, span)?, span, state)
}

fn select<'t, E: Environment>(
    path: &'static str,
    pair: Value,
    span: Span,
    state: &mut Lazy<'_, 't, E>,
) -> Transition<'t, E> {
    let (rest, last) = path.split_at(path.len() - 1);
    let fields = state
        .world
        .runtime
        .heap
        .pair(pair)
        .ok_or_else(|| (error(format!("c{last}r: expected a pair, but got"), &[pair]), span))?;
    state.kont.extend((!rest.is_empty()).then_some(Kont::Select(rest, span)));
    field(fields[usize::from(last == "d")], span, state)
}

impl Forcing {
    fn new<E: Environment>(
        operator: Option<Value>,
        arguments: &[Value],
        deep: bool,
        span: Span,
        state: &mut Lazy<E>,
    ) -> Box<Self> {
        let heap = &mut state.world.runtime.heap;
        let mut pending = Vec::new();
        let arguments = arguments.iter().rfold(Value::NIL, |rest, argument| {
            pending.push(heap.cons(*argument, rest));
            pending[pending.len() - 1]
        });
        Box::new(Self { operator, arguments, pending, seen: deep.then(FxHashSet::default), span })
    }
}

/// Replaces addresses by their values, and stops at each thunk to run it.
fn force<'t, E: Environment>(mut forcing: Box<Forcing>, state: &mut Lazy<'_, 't, E>) -> Transition<'t, E> {
    let span = forcing.span;
    while let Some(&pair) = forcing.pending.last() {
        let mut fields = state.world.runtime.heap.pair(pair).unwrap_or_default();
        for value in fields.iter_mut().filter(|value| value.is(Tag::Cell)) {
            let contents = *state.world.runtime.heap.cell(*value);
            let Some(forced) = contents.filter(|found| !is_thunk(*found, &state.world)) else {
                state.kont.push(Kont::Force(forcing));
                return field(*value, span, state);
            };
            *value = forced;
        }
        state.world.runtime.heap.pair_mut(pair).into_iter().for_each(|pair| *pair = fields);
        forcing.pending.pop();
        if let Some(seen) = &mut forcing.seen {
            forcing
                .pending
                .extend(fields.into_iter().rev().filter(|value| value.is(Tag::Pair) && seen.insert(*value)));
        }
    }
    let arguments = state.world.runtime.list_items(forcing.arguments).map_err(|fault| (fault, span))?;
    if let Some(operator) = forcing.operator {
        return delta(operator, &arguments, span, state);
    }
    state.kont.push(Kont::Force(forcing));
    Ok((Control::Value(arguments[0]), "delta"))
}

impl<E: Environment> Traced for Kont<'_, E> {
    fn trace(&self, marker: &mut Marker) {
        match self {
            Self::Parts(frame) => frame.trace(marker),
            Self::Update(address) => marker.keep(&[*address]),
            Self::Select(..) | Self::Skip(..) => {}
            Self::Force(forcing) => marker.keep(&[forcing.arguments]),
        }
    }
}
