//! The part of the store whose code all representations share.

use super::site::{Global, Mention, Site};
use super::stack::Stack;
use crate::runtime::{Fault, Runtime, Value, error};
use crate::syntax::Span;

/// Leaves the loop. The cause is in [`Shared::fault`], which keeps a result in one register.
pub(super) struct Trap;

pub(super) type Step<T> = Result<T, Trap>;

pub(super) struct Shared {
    pub runtime: Runtime,
    /// The values that the continuation holds, oldest first, then the arguments of the call being made.
    pub held: Stack<Value>,
    /// `None` after a trap means an interrupt.
    pub fault: Option<(Fault, Span)>,
    /// Where the user's code last entered the prelude.
    pub entered_prelude: Span,
}

impl Shared {
    #[cold]
    #[inline(never)]
    pub(super) fn trap(&mut self, fault: Fault, span: Span) -> Trap {
        self.fault = Some((fault, span));
        Trap
    }

    #[inline(always)]
    pub(super) fn or_trap<T>(&mut self, result: Result<T, Fault>, span: Span) -> Step<T> {
        result.map_err(|fault| self.trap(fault, span))
    }

    #[inline(always)]
    pub(super) fn take_held(&mut self) -> Value {
        self.held.pop().expect("an earlier step held it")
    }

    /// Takes out the held value beneath the newest `count`. A loop, since they are too few to call `memmove` for.
    #[inline(always)]
    pub(super) fn remove_held(&mut self, count: usize) -> Value {
        let newest = self.take_held();
        self.held.iter_mut().rev().take(count).fold(newest, |newer, slot| std::mem::replace(slot, newer))
    }

    #[inline(always)]
    pub(super) fn global(&mut self, global: &Global, mention: &Mention) -> Step<Value> {
        global.get().map_or_else(|| self.undefined("unbound variable", mention), Ok)
    }

    #[inline(always)]
    pub(super) fn contents(&mut self, cell: Value, mention: &Mention) -> Step<Value> {
        let contents = *self.runtime.heap.cell(cell);
        contents.map_or_else(|| self.undefined("variable used before its definition", mention), Ok)
    }

    #[cold]
    #[inline(never)]
    fn undefined(&mut self, problem: &str, mention: &Mention) -> Step<Value> {
        Err(self.trap(error(format!("{problem}:"), &[mention.name.into()]), mention.span))
    }

    #[inline(never)]
    pub(super) fn empty_cell(&mut self) -> Step<Value> {
        Ok(self.runtime.heap.new_cell(None))
    }

    #[inline(always)]
    pub(super) fn field(&mut self, pair: Value, cdr: bool, site: &Site) -> Step<Value> {
        match self.runtime.heap.pair_mut(pair) {
            Some(fields) => Ok(fields[usize::from(cdr)]),
            None => self.call_unary(pair, site),
        }
    }

    #[inline(always)]
    pub(super) fn call(&mut self, arguments: &[Value], site: &Site) -> Step<Value> {
        (site.function)(&mut self.runtime, arguments).map_err(|fault| self.blame(fault, site))
    }

    #[inline(never)]
    pub(super) fn call_unary(&mut self, argument: Value, site: &Site) -> Step<Value> {
        self.call(&[argument], site)
    }

    #[inline(never)]
    pub(super) fn call_binary(&mut self, left: Value, right: Value, site: &Site) -> Step<Value> {
        self.call(&[left, right], site)
    }

    /// Calls a primitive on the newest `count` held values, and releases them.
    #[inline(always)]
    pub(super) fn call_on_held(&mut self, count: usize, site: &Site) -> Step<Value> {
        let result = (site.function)(&mut self.runtime, self.held.pop_slice(count));
        result.map_err(|fault| self.blame(fault, site))
    }

    #[cold]
    #[inline(never)]
    fn blame(&mut self, fault: Fault, site: &Site) -> Trap {
        self.trap(fault.blame(site.name), site.span)
    }

    /// Moves into fresh store cells those of the newest `count` held values that `cells` names.
    #[inline(always)]
    pub(super) fn make_cells(&mut self, count: usize, cells: &[usize]) {
        for position in cells {
            let index = self.held.len() - count + position;
            self.held[index] = self.runtime.heap.new_cell(Some(self.held[index]));
        }
    }
}
