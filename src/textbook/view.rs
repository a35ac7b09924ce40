//! One way to look at the state of any concrete machine, for what writes it down or draws it.

use super::cek::Cek;
use super::cesk::Cesk;
use super::cesk_star::{self, CeskStar, Stored};
use super::ck::{Ck, Hole};
use super::lazy_cesk::{Kont, LazyCesk};
use super::term::{Compound, Lambda, Term};
use super::twin::Twin;
use super::world::{Closure, Control, Frame, Rules, Run, Running, primitive_name};
use crate::runtime::{Runtime, Value};

/// What the machine is working on.
#[derive(Clone, Copy)]
pub(super) enum Focus<'a> {
    Term(&'a Term),
    Value(Value),
}

/// A frame of the continuation.
pub(super) enum Waiting<'a> {
    /// A term, the values of its parts so far, and the environment for the rest.
    Parts(&'a Compound, &'a [Value], Option<&'a Twin>),
    /// One of the lazy machine's, by its name and the value that it holds.
    Other(String, Option<Value>),
}

/// What a closure or a continuation value stands for.
pub(super) enum Object<'a> {
    Closure(&'a Lambda, Option<&'a Twin>),
    /// With the address of the next frame.
    Frame(Waiting<'a>, Value),
}

/// How a machine's states are written.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub has_env: bool,
    pub has_store: bool,
    /// The names of a call's frame, before and after its operator is known.
    pub call_frames: [&'static str; 2],
}

/// Where the parts of a state are under one machine's rules.
pub(super) trait Parts: Rules {
    const SHAPE: Shape;

    fn control(control: &Self::Control) -> (Focus<'_>, Option<&Twin>);
    fn frame(frame: &Self::Frame) -> Waiting<'_>;
    fn object(object: &Self::Object) -> Option<Object<'_>>;

    /// Of the continuation, if that is in the store.
    fn address(_: &Self::Control) -> Option<Value> {
        None
    }
}

/// What is needed to write down a value.
pub(super) trait Values {
    fn memory(&self) -> &Runtime;

    fn object(&self, _: Value) -> Option<Object<'_>> {
        None
    }

    /// See [`Numbers`](super::world::Numbers).
    fn number(&self, _: Value) -> usize {
        0
    }
}

impl Values for Runtime {
    fn memory(&self) -> &Runtime {
        self
    }
}

pub(super) trait View: Values + Running {
    fn shape(&self) -> Shape;
    fn control(&self) -> (Focus<'_>, Option<&Twin>);
    fn address(&self) -> Option<Value>;
    /// Newest first.
    fn frames(&self) -> Box<dyn Iterator<Item = Waiting<'_>> + '_>;
    /// The cell of each global, and then the program's constants.
    fn constants(&self) -> &[Value];
    /// The cell or the pair that the last step changed.
    fn assigned(&self) -> Option<Value>;
}

impl<R: Parts> Values for Run<'_, R> {
    fn memory(&self) -> &Runtime {
        self.0.world.runtime
    }

    fn object(&self, value: Value) -> Option<Object<'_>> {
        R::object(self.0.world.object(value)?)
    }

    fn number(&self, value: Value) -> usize {
        self.0.world.numbers.as_ref().map_or(0, |numbers| numbers.of(value))
    }
}

impl<R: Parts> View for Run<'_, R> {
    fn shape(&self) -> Shape {
        R::SHAPE
    }

    fn control(&self) -> (Focus<'_>, Option<&Twin>) {
        R::control(&self.0.control)
    }

    fn address(&self) -> Option<Value> {
        R::address(&self.0.control)
    }

    fn frames(&self) -> Box<dyn Iterator<Item = Waiting<'_>> + '_> {
        let mut address = self.address();
        let stored = std::iter::from_fn(move || {
            let Object::Frame(frame, next) = self.object(address?)? else { return None };
            address = Some(next);
            Some(frame)
        });
        Box::new(self.0.kont.iter().rev().map(R::frame).chain(stored))
    }

    fn constants(&self) -> &[Value] {
        self.0.world.constants
    }

    fn assigned(&self) -> Option<Value> {
        self.0.world.assigned
    }
}

pub(super) fn focus<'a>(control: &'a Control<Twin>) -> (Focus<'a>, Option<&'a Twin>) {
    match control {
        Control::Term(term, env) => (Focus::Term(term), Some(env)),
        Control::Value(value) => (Focus::Value(*value), None),
    }
}

pub(super) fn waiting<'a>(frame: &'a Frame<Twin>) -> Waiting<'a> {
    Waiting::Parts(frame.term, &frame.done, frame.env.as_ref())
}

fn closure<'a>(closure: &'a Closure<Twin>) -> Option<Object<'a>> {
    Some(Object::Closure(closure.lambda, Some(&closure.env)))
}

impl Parts for Ck {
    const SHAPE: Shape = Shape { has_env: false, ..Cek::SHAPE };

    fn control(control: &Term) -> (Focus<'_>, Option<&Twin>) {
        (Focus::Term(control), None)
    }

    fn frame(Hole(term, done): &Hole) -> Waiting<'_> {
        Waiting::Parts(term, done, None)
    }

    fn object(lambda: &Self::Object) -> Option<Object<'_>> {
        Some(Object::Closure(lambda, None))
    }
}

impl Parts for Cek<'_, Twin> {
    const SHAPE: Shape = Shape { has_env: true, has_store: false, call_frames: ["fun", "arg"] };

    fn control(control: &Self::Control) -> (Focus<'_>, Option<&Twin>) {
        focus(control)
    }

    fn frame(frame: &Self::Frame) -> Waiting<'_> {
        waiting(frame)
    }

    fn object(object: &Self::Object) -> Option<Object<'_>> {
        closure(object)
    }
}

impl Parts for Cesk<'_, Twin> {
    const SHAPE: Shape = Shape { has_env: true, has_store: true, call_frames: ["ar", "fn"] };

    fn control(control: &Self::Control) -> (Focus<'_>, Option<&Twin>) {
        focus(control)
    }

    fn frame(frame: &Self::Frame) -> Waiting<'_> {
        waiting(frame)
    }

    fn object(object: &Self::Object) -> Option<Object<'_>> {
        closure(object)
    }
}

impl Parts for LazyCesk<'_, Twin> {
    const SHAPE: Shape = Cesk::SHAPE;

    fn control(control: &Self::Control) -> (Focus<'_>, Option<&Twin>) {
        focus(control)
    }

    fn frame(frame: &Self::Frame) -> Waiting<'_> {
        match frame {
            Kont::Parts(frame) => waiting(frame),
            Kont::Update(address) => Waiting::Other("st".into(), Some(*address)),
            Kont::Select(path, _) => Waiting::Other(format!("c{path}r"), None),
            Kont::Skip(operator, count, _) => Waiting::Other(primitive_name(*operator).into(), Some(*count)),
            Kont::Force(forcing) => Waiting::Other("force".into(), Some(forcing.arguments)),
        }
    }

    fn object(object: &Self::Object) -> Option<Object<'_>> {
        closure(object)
    }
}

impl Parts for CeskStar<'_, Twin> {
    const SHAPE: Shape = Shape { call_frames: ["appk"; 2], ..Cesk::SHAPE };

    fn control(cesk_star::Focus(control, _): &Self::Control) -> (Focus<'_>, Option<&Twin>) {
        focus(control)
    }

    fn frame(none: &Self::Frame) -> Waiting<'_> {
        match *none {}
    }

    fn object(object: &Self::Object) -> Option<Object<'_>> {
        match object {
            Stored::Closure(object) => closure(object),
            Stored::Frame(frame, next) => Some(Object::Frame(waiting(frame), *next)),
            Stored::Empty => None,
        }
    }

    fn address(control: &Self::Control) -> Option<Value> {
        control.1
    }
}
