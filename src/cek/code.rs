//! The machine's control language: the core language in A-normal form.
//!
//! An [`Atom`] needs no continuation frame, and an [`Expr`] is one step of the machine. The intermediate values
//! of nested calls are not program variables, so they are *held* in the continuation, not bound in the
//! environment. They are the "values so far" of the textbook's frames.

use super::hints::keep_branch;
use super::operators::{BinaryOp, UnaryOp};
use super::site::{Global, Mention, Site};
use crate::env::{Slot, Var};
use crate::runtime::{Pattern, Value};
use crate::syntax::{Span, Symbol};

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
    /// Gives it a new closure.
    Close(&'c Procedure<'c>),
    /// Gives it a primitive's result on the two newest held values.
    Combine(BinaryOp, &'c Site),
    If(Atom<'c>, Pattern, Arms<'c>),
    IfSame(Atom<'c>, Atom<'c>, Arms<'c>),
    IfLess(Comparison<'c>, Arms<'c>),
    IfEqual(Comparison<'c>, Arms<'c>),
    IfGreater(Comparison<'c>, Arms<'c>),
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
    Call0(Direct<'c, 0>),
    Call1(Direct<'c, 1>),
    Call2(Direct<'c, 2>),
    Call3(Direct<'c, 3>),
    Call4(Direct<'c, 4>),
    // Calls of the control primitives by their names, with the first operand in the place of the operator.
    Map1(Mapping, Direct<'c, 1>),
    Map2(Mapping, Direct<'c, 2>),
    Apply(Direct<'c, 1>),
    CallCc(Direct<'c, 0>),
    /// The procedure of a `map` or `for-each` has returned.
    Mapped(Mapping),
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
pub(super) struct Arms<'c> {
    pub yes: &'c Expr<'c>,
    pub no: &'c Expr<'c>,
}

impl<'c> Arms<'c> {
    #[inline(always)]
    pub(super) fn choose(&self, test: bool) -> &'c Expr<'c> {
        if test {
            keep_branch();
            self.yes
        } else {
            self.no
        }
    }
}

/// A test that the machine makes itself if both operands are fixnums.
#[derive(Clone, Copy)]
pub(super) struct Comparison<'c> {
    pub left: Atom<'c>,
    pub right: Atom<'c>,
    pub op: BinaryOp,
    pub site: &'c Site,
    /// Whether `op` is the opposite of the test.
    pub negated: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Mapping {
    pub results: Results,
    /// 1, 2, or 3 for any more.
    pub lists: u8,
}

/// What a loop does with its list of results, which is backwards.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Results {
    Discarded,
    /// Nothing else has the list, so it is turned round in place.
    Private,
    /// A captured continuation has it too, and may be entered again, so it is copied.
    Shared,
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
    /// The slots that closures reach by sharing the environment.
    pub captured: &'c [Slot],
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
    Local(Var),
    Constant(Value),
    /// Takes the newest held value.
    Held,
    /// The contents of a local variable's store cell.
    Cell(Var, &'c Mention),
    Global(&'c Global, &'c Mention),
    /// The user's mention of a prelude procedure, where an error inside that procedure is reported.
    Prelude(&'c Global, &'c Mention),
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
    // The same with nothing held, by the number of operands.
    Unary(UnaryOp, &'c Atom<'c>, &'c Site),
    Binary(BinaryOp, &'c [Atom<'c>; 2], &'c Site),
    Ternary(&'c [Atom<'c>; 3], &'c Site),
    Quaternary(&'c [Atom<'c>; 4], &'c Site),
    /// The left operand is held.
    BinaryHeld(BinaryOp, &'c Atom<'c>, &'c Site),
    // The commonest shapes of `Unary` and `Binary`, fused to save dispatch.
    UnaryLocal(UnaryOp, Var, &'c Site),
    BinaryLocalConstant(BinaryOp, Var, Value, &'c Site),
    BinaryLocalLocal(BinaryOp, Var, Var, &'c Site),
    // The commonest primitives, which so need no second dispatch.
    Car(Var, &'c Site),
    Cdr(Var, &'c Site),
    /// The car, or the cdr if true.
    Field(bool, &'c Atom<'c>, &'c Site),
    PlusConstant(Var, Value, &'c Site),
    MinusConstant(Var, Value, &'c Site),
    Plus(&'c [Atom<'c>; 2], &'c Site),
    Minus(&'c [Atom<'c>; 2], &'c Site),
    Times(&'c [Atom<'c>; 2], &'c Site),
    Cons(&'c [Atom<'c>; 2], &'c Site),
    VectorRef(&'c [Atom<'c>; 2], &'c Site),
}

/// The static half of a closure.
pub(super) struct Procedure<'c> {
    pub name: Option<Symbol>,
    /// What to restrict the environment to. `None` to copy it.
    pub captures: Option<&'c [Var]>,
    pub clauses: &'c [Clause<'c>],
    /// Of the first clause.
    pub first: Scope<'c>,
    /// How many arguments that clause binds just as they are. `usize::MAX` if it has a list or a cell to make.
    pub plain_count: usize,
}

impl<'c> Procedure<'c> {
    #[inline(always)]
    pub(super) fn plain(&self, count: usize) -> Option<&Scope<'c>> {
        (count == self.plain_count).then_some(&self.first)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Clause<'c> {
    pub scope: Scope<'c>,
    /// Whether the last variable takes the remaining arguments as a list.
    pub variadic: bool,
}

impl Clause<'_> {
    #[inline(always)]
    pub(super) fn required(&self) -> usize {
        self.scope.vars.len() - usize::from(self.variadic)
    }

    pub(super) fn accepts(&self, count: usize) -> bool {
        count == self.required() || self.variadic && count > self.required()
    }
}
