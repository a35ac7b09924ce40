//! States in the textbook's notation, with as much of each as fits on a line.

use super::abstract_machine::{Analysis, Code};
use super::abstract_values::Addr;
use super::printer::{Closures, Printer};
use super::shown::Shown;
use super::term::{Compound, Form};
use super::view::{Focus, Object, View, Waiting};
use super::world::{primitive, primitive_name};
use crate::runtime::Value;
use crate::syntax::Resolved;
use crate::text;

/// How much of a state is written. `control` and `inner` count compound terms, closures and lists.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    frames: usize,
    /// Of one list or environment.
    items: usize,
    control: usize,
    /// In the environment, in the store, and in each frame.
    inner: usize,
}

const fn detail(frames: usize, items: usize, control: usize, inner: usize) -> Detail {
    Detail { frames, items, control, inner }
}

/// Closures share environments, so a state's text can grow exponentially. Even the whole one therefore has a limit.
const WHOLE: Detail = detail(1000, 1000, 10_000, 1000);

/// The next rule reads the control, its environment and the newest frame, so those are the last to be cut.
const SHORTER: [Detail; 13] = [
    detail(8, 16, 60, 30),
    detail(4, 12, 40, 12),
    detail(3, 8, 30, 6),
    detail(2, 8, 30, 4),
    detail(1, 8, 30, 4),
    detail(1, 6, 20, 2),
    detail(1, 6, 12, 1),
    detail(1, 6, 8, 0),
    detail(1, 4, 5, 0),
    detail(1, 4, 3, 0),
    detail(0, 4, 3, 0),
    detail(0, 3, 2, 0),
    detail(0, 2, 1, 0),
];

/// The fullest text that has at most `width` characters. With no width it is whole.
pub(super) fn fitted(width: Option<usize>, write: impl Fn(Detail) -> String) -> String {
    let Some(width) = width else { return write(WHOLE) };
    let mut text = String::new();
    for detail in SHORTER {
        text = write(detail);
        if text::width(&text) <= width {
            return text;
        }
    }
    text::shorten(&text, width)
}

/// The store is shown at the addresses in ρ, and at one that has just changed.
pub(super) fn state(program: &Resolved, view: &dyn View, detail: Detail) -> String {
    let (shape, (focus, env)) = (view.shape(), view.control());
    let printer = &mut Printer::new(program, view, Closures::WithEnv, detail.items);
    let mut parts = vec![printer.part(detail.control, |printer| write_focus(printer, focus))];
    if shape.has_env {
        parts.push(env.map_or("∅".into(), |env| printer.part(detail.inner, |printer| printer.env(env))));
    }
    if shape.has_store {
        let mut addresses: Vec<_> =
            env.iter().flat_map(|env| env.visible()).take(detail.items).map(|(_, a)| a).collect();
        addresses.reverse();
        addresses.extend(view.assigned().filter(|address| !addresses.contains(address)));
        let filled = |address: Value| Some((address, view.memory().heap.contents(address)?));
        let cells: Vec<_> = addresses.into_iter().filter_map(filled).collect();
        let cell = |printer: &mut Printer, (address, value): &(Value, Value)| {
            let address = if view.number(*address) == 0 {
                global(program, view, *address)
            } else {
                printer.value(*address)
            };
            format!("{address}↦{}", printer.value(*value))
        };
        let cells = printer.part(detail.inner, |printer| printer.join(&cells, ", ", cell));
        parts.push(if cells.is_empty() { "σ".into() } else { format!("σ[{cells}]") });
    }
    parts.push(continuation(printer, view, detail));
    format!("⟨{}⟩", parts.join(", "))
}

/// The name of the global whose cell is `address`.
fn global(program: &Resolved, view: &dyn View, address: Value) -> String {
    let found = program.context.globals.iter().zip(view.constants()).find(|(_, cell)| **cell == address);
    found.map_or("", |(global, _)| program.context.symbols.name(global.name)).into()
}

fn write_focus(printer: &mut Printer, focus: Focus) -> String {
    match focus {
        Focus::Term(term) => printer.term(term),
        Focus::Value(value) => printer.value(value),
    }
}

fn continuation(printer: &mut Printer, view: &dyn View, detail: Detail) -> String {
    let mut opening = |waiting: Waiting| printer.part(detail.inner, |printer| frame(printer, view, &waiting));
    if let Some(address) = view.address() {
        let stored = match view.object(address) {
            Some(Object::Frame(..)) if detail.frames == 0 => "…".into(),
            Some(Object::Frame(waiting, next)) => format!("{}k{})", opening(waiting), view.number(next)),
            _ => "mt".into(),
        };
        return format!("k{}↦{stored}", view.number(address));
    }
    let mut frames = view.frames();
    let shown: Vec<String> = frames.by_ref().take(detail.frames).map(opening).collect();
    format!(
        "{}{}{}",
        shown.concat(),
        if frames.next().is_some() { "…" } else { "mt" },
        ")".repeat(shown.len())
    )
}

/// The textbook's name for the frame of `term` once `done` of its parts are values.
pub(super) fn frame_name(view: &dyn View, term: &Compound, done: usize) -> &'static str {
    match term.form {
        Form::Call => view.shape().call_frames[usize::from(done > 0)],
        Form::Prim(_) => "prim",
        Form::Let(_) => "let",
        Form::If(..) => "if",
        Form::Or(_) => "or",
        Form::Define(..) => "define",
        Form::Assign(_) => "set",
        Form::Then(_) => "then",
    }
}

/// A frame, up to the place of the rest of the continuation.
fn frame(printer: &mut Printer, view: &dyn View, waiting: &Waiting) -> String {
    let (term, done, env) = match waiting {
        Waiting::Parts(term, done, env) => (term, done, env),
        Waiting::Other(name, None) => return format!("{name}("),
        Waiting::Other(name, Some(value)) => return format!("{name}({}, ", printer.value(*value)),
    };
    let values = printer.join(*done, " ", |printer, value| printer.value(*value));
    let to_come = printer.join(term.operands().skip(done.len() + 1), " ", |printer, part| printer.term(part));
    let lists = [format!("[{values}]"), format!("[{to_come}]")];
    let mut fields: Vec<String> = match &term.form {
        Form::Call if view.address().is_some() => lists.into(),
        Form::Call => [values, to_come].into_iter().filter(|field| !field.is_empty()).collect(),
        Form::Prim(op) => [primitive_name(primitive(*op)).to_owned()].into_iter().chain(lists).collect(),
        Form::Let(scope) => printer.under(scope, |printer, names| {
            let lists = lists.into_iter().filter(|_| term.parts.len() > 1);
            [printer.words(names)].into_iter().chain(lists).chain([printer.term(&scope.body)]).collect()
        }),
        _ => term.continuations().map(|next| printer.term(next)).collect(),
    };
    fields.extend(env.map(|env| printer.env(env)));
    let fields: String = fields.iter().map(|field| format!("{field}, ")).collect();
    format!("{}({fields}", frame_name(view, term, done.len()))
}

/// What a wrong machine must agree on with the right one: the control, and the bindings that a term can see. A closure
/// counts as its λ alone, since what it has kept matters only once it is called.
pub(super) fn essence(program: &Resolved, view: &dyn View) -> (String, Vec<String>) {
    let (printer, (focus, env)) =
        (&mut Printer::new(program, view, Closures::Bare, WHOLE.items), view.control());
    let binding = |(name, bound): (_, Value)| {
        let value = view.memory().heap.contents(bound).unwrap_or(bound);
        printer.part(WHOLE.frames, |printer| format!("{}↦{}", printer.name(name), printer.value(value)))
    };
    let visible = env.iter().filter(|_| matches!(focus, Focus::Term(_))).flat_map(|env| env.visible());
    let mut bindings: Vec<_> = visible.map(binding).collect();
    bindings.sort();
    (printer.part(WHOLE.inner, |printer| write_focus(printer, focus)), bindings)
}

/// A function that a term gave, as a term. `None` for any other value, and in Scheme.
pub(super) fn function(program: &Resolved, view: &dyn View, value: Value) -> Option<String> {
    let is_function = program.context.is_term && matches!(view.object(value), Some(Object::Closure(..)));
    let mut printer = Printer::new(program, view, Closures::Substituted, WHOLE.items);
    is_function.then(|| printer.part(WHOLE.control, |printer| printer.value(value)))
}

/// The state that the abstract machine will take up next.
pub(super) fn abstract_state(program: &Resolved, analysis: &Analysis<Shown<Addr>>, detail: Detail) -> String {
    let Some((point, kont)) = analysis.round.last() else { return "no new states".into() };
    let printer = &mut Printer::new(program, &*analysis.store.runtime, Closures::Bare, detail.items);
    let scope =
        printer.join(&analysis.points[point.0].1.0, ", ", |printer, (name, _)| printer.name(*name).into());
    let mut code = |point: usize, room: usize| {
        printer.part(room, |printer| match analysis.points[point].0 {
            Code::Term(term) => printer.term(term),
            Code::Compound(term) => printer.compound(term),
            Code::Lambda(lambda) => printer.lambda(lambda),
        })
    };
    let kont =
        kont.map_or("mt".into(), |(frame, part)| format!("part {part} of {}", code(frame.0, detail.inner)));
    format!("⟨{}, {{{scope}}}, {kont}⟩", code(point.0, detail.control))
}
