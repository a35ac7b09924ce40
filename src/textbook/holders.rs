//! What holds an environment in a state: the control, the frames of the continuation, and the closures.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::notation::frame_name;
use super::picture::HolderId;
use super::printer::{Closures, Printer};
use super::twin::Twin;
use super::view::{Focus, Object, View, Waiting};
use crate::env::{Env, Tracer};
use crate::runtime::{Tag, Value};
use crate::syntax::Resolved;
use crate::text;

pub(super) struct Holder<'a> {
    pub id: HolderId,
    pub env: Option<&'a Twin>,
    what: Option<Object<'a>>,
}

impl Holder<'_> {
    pub(super) fn closure_number(&self) -> Option<usize> {
        if let HolderId::Closure(number) = self.id { Some(number) } else { None }
    }

    /// What it is, and the code that it stands for.
    pub(super) fn caption(&self, program: &Resolved, view: &dyn View) -> (String, String) {
        const WIDTH: usize = 22;
        let mut printer = Printer::new(program, view, Closures::Numbered, 4);
        let mut code = |room| {
            printer.part(room, |printer| match &self.what {
                Some(Object::Closure(lambda, _)) => printer.lambda(lambda),
                Some(Object::Frame(Waiting::Parts(term, ..), _)) => printer.compound(term),
                _ => String::new(),
            })
        };
        let fitting = (2..=5).rev().map(&mut code).find(|code| text::width(code) <= WIDTH);
        let code = fitting.unwrap_or_else(|| text::shorten(&code(1), WIDTH));
        let title = match (self.id, &self.what) {
            (HolderId::Closure(number), Some(Object::Closure(lambda, _))) => {
                format!("{} {number}", if lambda.is_thunk { "thunk" } else { "closure" })
            }
            (HolderId::Frame(number), Some(Object::Frame(Waiting::Parts(term, done, _), _))) => {
                format!("frame {number}: {}", frame_name(view, term, done.len()))
            }
            (HolderId::Continuation(number), _) => format!("frame k{number}"),
            _ => "current ρ".into(),
        };
        (title, code)
    }
}

/// The values that have been met, and those of them that are still to be looked into.
#[derive(Default)]
struct Search {
    seen: FxHashSet<Value>,
    shared_parts: FxHashSet<*const ()>,
    pending: VecDeque<Value>,
}

impl Tracer<Value> for Search {
    fn visit(&mut self, value: &Value) {
        self.pending.extend(Some(*value).filter(|value| value.is_pointer() && self.seen.insert(*value)));
    }

    fn first_visit(&mut self, part: *const ()) -> bool {
        self.shared_parts.insert(part)
    }
}

impl Search {
    /// Takes note of the values in `holder`.
    fn look_into(&mut self, holder: &Holder) {
        match &holder.what {
            Some(Object::Frame(Waiting::Parts(_, done, _), _)) => {
                done.iter().for_each(|value| self.visit(value))
            }
            Some(Object::Frame(Waiting::Other(_, value), _)) => {
                value.iter().for_each(|value| self.visit(value))
            }
            _ => {}
        }
        holder.env.iter().for_each(|env| env.trace(self));
    }
}

fn holder(id: HolderId, what: Object) -> Holder {
    let env = match &what {
        Object::Closure(_, env) | Object::Frame(Waiting::Parts(.., env), _) => *env,
        Object::Frame(Waiting::Other(..), _) => None,
    };
    Holder { id, env, what: Some(what) }
}

/// The control, then the frames from the newest, then the closures from those nearest to the control.
/// Also gives every value in the heap that the state reaches.
pub(super) fn holders(view: &dyn View) -> (Vec<Holder<'_>>, FxHashSet<Value>) {
    let (focus, env) = view.control();
    let frames: Vec<_> = view.frames().collect();
    let numbered = (1..=frames.len()).rev().zip(frames);
    let mut found = vec![Holder { id: HolderId::Control, env, what: None }];
    found.extend(
        numbered.map(|(number, frame)| holder(HolderId::Frame(number), Object::Frame(frame, Value::NIL))),
    );

    let mut search = Search::default();
    // A continuation value may name a frame that has just been listed.
    let next =
        |address: &Value| if let Object::Frame(_, next) = view.object(*address)? { Some(next) } else { None };
    search.seen.extend(std::iter::successors(view.address(), next));
    if let Focus::Value(value) = focus {
        search.visit(&value);
    }
    view.assigned().iter().for_each(|value| search.visit(value));
    found.iter().for_each(|holder| search.look_into(holder));
    view.constants().iter().for_each(|value| search.visit(value));
    while let Some(value) = search.pending.pop_front() {
        let heap = &view.memory().heap;
        heap.pair(value)
            .into_iter()
            .flatten()
            .chain(heap.contents(value))
            .for_each(|part| search.visit(&part));
        let Some(object) = view.object(value) else { continue };
        next(&value).iter().for_each(|next| search.visit(next));
        let id = if value.is(Tag::Closure) { HolderId::Closure } else { HolderId::Continuation };
        found.push(holder(id(view.number(value)), object));
        search.look_into(&found[found.len() - 1]);
    }
    found.retain(|holder| holder.env.is_some());
    (found, search.seen)
}
