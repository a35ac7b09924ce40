//! The machine's control language: the core language in A-normal form.
//!
//! An [`Atom`] needs no continuation frame, and an [`Expr`] is one step of the machine. The intermediate values
//! of nested calls are not program variables, so they are *held* in the continuation, not bound in the
//! environment. They are the "values so far" of the textbook's frames.

use std::cell::Cell;

use super::operators::{BinaryOp, UnaryOp};
use crate::env::Var;
use crate::runtime::{Function, Value};
use crate::syntax::{Span, Symbol};

/// `None` until its definition has run.
pub(super) type Global = Cell<Option<Value>>;

/// A compiled program.
#[derive(Clone, Copy)]
pub(super) struct Code<'c> {
    pub entry: &'c Expr<'c>,
    pub globals: &'c [Global],
    /// The quoted data, which the collector must keep.
    pub constants: &'c [Value],
    /// The prelude procedures that the machine calls by itself.
    pub raise: &'c Global,
    pub rewind: &'c Global,
    /// Whether a primitive that is called as a value may be given thunks.
    pub by_need: bool,
}

// A plain tag is quicker to dispatch on than one packed into a field.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Expr<'c> {
    /// Gives the value to the continuation.
    Return(Atom<'c>),
    If(Atom<'c>, &'c Expr<'c>, &'c Expr<'c>),
    /// Holds the value and takes the first arm, unless the value is false.
    Or(Atom<'c>, &'c Expr<'c>, &'c Expr<'c>),
    /// Holds the value for a later step.
    Hold(Atom<'c>, &'c Expr<'c>),
    /// Discards the value.
    Effect(Atom<'c>, &'c Expr<'c>),
    Let(Let<'c>),
    /// A `let` of one variable with no cell.
    Let1(Atom<'c>, &'c Scope<'c>, Option<&'c Resume<'c>>),
    Call(Call<'c>),
    // Calls that hold nothing, by their number of operands, which so can stay in registers.
    Call1(Direct<'c, 1>),
    Call2(Direct<'c, 2>),
    Call3(Direct<'c, 3>),
    Call4(Direct<'c, 4>),
    /// Gives the value of what may be a thunk.
    Force(Atom<'c>, Option<&'c Resume<'c>>, Span),
    /// A thunk and its value are held.
    Update,
    /// A primitive waits for its arguments to be forced.
    Demand,
    /// The program's value is held.
    Halt,
}

#[derive(Clone, Copy)]
pub(super) struct Let<'c> {
    /// Those that are not already held.
    pub operands: &'c [Atom<'c>],
    pub scope: Scope<'c>,
    /// `None` in tail position.
    pub resume: Option<&'c Resume<'c>>,
}

#[derive(Clone, Copy)]
pub(super) struct Call<'c> {
    /// `None` if it is held, beneath the arguments.
    pub operator: Option<Atom<'c>>,
    /// Those that are not already held.
    pub operands: &'c [Atom<'c>],
    pub argument_count: usize,
    /// `None` in tail position.
    pub resume: Option<&'c Resume<'c>>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) struct Direct<'c, const N: usize> {
    pub operator: Atom<'c>,
    pub operands: &'c [Atom<'c>; N],
    pub resume: Option<&'c Resume<'c>>,
    pub span: Span,
}

/// A frame of bindings, and the code that sees them.
#[derive(Clone, Copy)]
pub(super) struct Scope<'c> {
    pub vars: &'c [Var],
    /// The positions in `vars` whose values go into fresh store cells.
    pub cells: &'c [usize],
    pub body: &'c Expr<'c>,
}

/// The static half of a continuation frame.
#[derive(Clone, Copy)]
pub(super) struct Resume<'c> {
    pub next: &'c Expr<'c>,
    /// If `next` has no use for the environment, the frame does not save it.
    pub saves_env: bool,
    /// Whether `next` takes the value, as the newest held one.
    pub holds_value: bool,
    /// How many held values the frame has.
    pub held: usize,
}

#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Atom<'c> {
    Constant(Value),
    Local(Var),
    /// The contents of a local variable's store cell.
    Cell(Var, &'c Mention),
    Global(&'c Global, &'c Mention),
    /// The user's mention of a prelude procedure, where an error inside that procedure is reported.
    Prelude(&'c Global, &'c Mention),
    /// Takes the newest held value.
    Held,
    Lambda(&'c Procedure<'c>),
    /// The store cell of a `letrec` variable.
    EmptyCell,
    SetCell(Var, &'c Atom<'c>),
    SetGlobal(&'c Global, &'c Atom<'c>, &'c Mention),
    Define(&'c Global, &'c Atom<'c>),
    If(&'c [Atom<'c>; 3]),
    Or(&'c [Atom<'c>; 2]),
    /// The operands that are not already held, and the number of arguments.
    Primitive(&'c [Atom<'c>], usize, &'c Site),
    Unary(UnaryOp, &'c Atom<'c>, &'c Site),
    Binary(BinaryOp, &'c [Atom<'c>; 2], &'c Site),
    /// The left operand is held.
    BinaryHeld(BinaryOp, &'c Atom<'c>, &'c Site),
    // The commonest shapes of `Unary` and `Binary`, fused to save dispatch.
    UnaryLocal(UnaryOp, Var, &'c Site),
    BinaryLocalConstant(BinaryOp, Var, Value, &'c Site),
    BinaryLocalLocal(BinaryOp, Var, Var, &'c Site),
}

/// An occurrence of a variable that may have no value.
pub(super) struct Mention {
    pub name: Symbol,
    pub span: Span,
}

/// A call of a primitive. `function` does all that an operator's fast path declines.
pub(super) struct Site {
    pub name: &'static str,
    pub function: Function,
    pub span: Span,
}

/// The static half of a closure.
pub(super) struct Procedure<'c> {
    pub name: Option<Symbol>,
    /// What to restrict the environment to. `None` to copy it.
    pub captures: Option<&'c [Var]>,
    pub clauses: &'c [Clause<'c>],
    /// The first clause, if it binds its arguments just as they are, with no list or cell to make.
    pub plain: Option<Scope<'c>>,
}

#[derive(Clone, Copy)]
pub(super) struct Clause<'c> {
    pub scope: Scope<'c>,
    /// Whether the last variable takes the remaining arguments as a list.
    pub variadic: bool,
}

impl Clause<'_> {
    pub(super) fn required(&self) -> usize {
        self.scope.vars.len() - usize::from(self.variadic)
    }

    pub(super) fn accepts(&self, count: usize) -> bool {
        count == self.required() || self.variadic && count > self.required()
    }
}
