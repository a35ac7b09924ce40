//! What atoms read and change, and their evaluation.

use super::code::{Atom, Global, Mention, Procedure, Site};
use super::operators::{BinaryOp, UnaryOp};
use crate::env::{Env, Var};
use crate::runtime::heap::{Arena, fill};
use crate::runtime::{Fault, Runtime, Tag, Value, error};
use crate::syntax::Span;

pub(super) struct Closure<'c, E> {
    pub procedure: &'c Procedure<'c>,
    pub env: E,
}

/// Leaves the loop. The cause is in [`Shared::fault`], which keeps a result in one register.
pub(super) struct Trap;

pub(super) type Step<T> = Result<T, Trap>;

pub(super) struct Store<'c, E> {
    pub shared: Shared,
    pub closures: Arena<Option<Closure<'c, E>>>,
}

/// The part of the store whose code all representations share.
pub(super) struct Shared {
    pub runtime: Runtime,
    /// The values that the continuation holds, oldest first, then the arguments of the call being made.
    pub held: Vec<Value>,
    /// `None` after a trap means an interrupt.
    pub fault: Option<(Fault, Span)>,
    /// Where the user's code last entered the prelude.
    pub entered_prelude: Span,
}

#[inline(always)]
fn lookup<E: Env<Value>>(env: &E, var: Var) -> Value {
    env.lookup(var).expect("the environment lost a binding")
}

impl<'c, E: Env<Value>> Store<'c, E> {
    #[inline(always)]
    pub(super) fn value(&mut self, atom: &Atom<'c>, env: &E) -> Step<Value> {
        match *atom {
            Atom::Local(var) => Ok(lookup(env, var)),
            _ => self.any_value(atom, env),
        }
    }

    #[inline(always)]
    pub(super) fn operator(&mut self, atom: &Atom<'c>, env: &E) -> Step<Value> {
        match *atom {
            Atom::Global(global, mention) => self.shared.global(global, mention),
            _ => self.any_value(atom, env),
        }
    }

    /// Every arm is a leaf or a tail call, so this needs no stack frame of its own.
    #[inline(never)]
    fn any_value(&mut self, atom: &Atom<'c>, env: &E) -> Step<Value> {
        match *atom {
            Atom::Local(var) => Ok(lookup(env, var)),
            Atom::Constant(value) => Ok(value),
            Atom::Held => Ok(self.shared.take_held()),
            Atom::Global(global, mention) => self.shared.global(global, mention),
            Atom::Prelude(global, mention) => {
                self.shared.entered_prelude = mention.span;
                self.shared.global(global, mention)
            }
            Atom::Cell(var, mention) => self.shared.contents(lookup(env, var), mention),
            Atom::UnaryLocal(op, var, site) => op(&mut self.shared, lookup(env, var), site),
            Atom::BinaryLocalConstant(op, var, right, site) => {
                op(&mut self.shared, lookup(env, var), right, site)
            }
            Atom::BinaryLocalLocal(op, left, right, site) => {
                op(&mut self.shared, lookup(env, left), lookup(env, right), site)
            }
            Atom::Unary(op, operand, site) => self.unary(operand, env, op, site),
            Atom::Binary(op, operands, site) => self.binary(operands, env, op, site),
            Atom::BinaryHeld(op, right, site) => self.binary_held(right, env, op, site),
            Atom::Primitive(operands, count, site) => self.primitive(operands, env, count, site),
            Atom::If(parts) => self.conditional(parts, env),
            Atom::Lambda(procedure) => Ok(self.close(procedure, env)),
            _ => self.other(atom, env),
        }
    }

    #[inline(never)]
    fn unary(&mut self, operand: &Atom<'c>, env: &E, op: UnaryOp, site: &Site) -> Step<Value> {
        let operand = self.any_value(operand, env)?;
        op(&mut self.shared, operand, site)
    }

    #[inline(never)]
    fn binary(&mut self, [left, right]: &[Atom<'c>; 2], env: &E, op: BinaryOp, site: &Site) -> Step<Value> {
        let (left, right) = (self.value(left, env)?, self.value(right, env)?);
        op(&mut self.shared, left, right, site)
    }

    #[inline(never)]
    fn binary_held(&mut self, right: &Atom<'c>, env: &E, op: BinaryOp, site: &Site) -> Step<Value> {
        let right =
            if let Atom::Held = right { self.shared.take_held() } else { self.any_value(right, env)? };
        let left = self.shared.take_held();
        op(&mut self.shared, left, right, site)
    }

    #[inline(never)]
    fn primitive(&mut self, operands: &[Atom<'c>], env: &E, count: usize, site: &Site) -> Step<Value> {
        self.hold_all(operands, env)?;
        self.shared.call_on_held(count, site)
    }

    #[inline(never)]
    fn conditional(&mut self, [test, yes, no]: &[Atom<'c>; 3], env: &E) -> Step<Value> {
        let arm = if self.any_value(test, env)?.is_true() { yes } else { no };
        self.any_value(arm, env)
    }

    #[inline(never)]
    fn other(&mut self, atom: &Atom<'c>, env: &E) -> Step<Value> {
        match *atom {
            Atom::EmptyCell => Ok(self.shared.runtime.heap.new_cell(None)),
            Atom::SetCell(var, value) => {
                let value = self.any_value(value, env)?;
                *self.shared.runtime.heap.cell(lookup(env, var)) = Some(value);
                Ok(Value::UNSPECIFIED)
            }
            Atom::SetGlobal(global, value, mention) => {
                let value = self.any_value(value, env)?;
                self.shared.global(global, mention)?;
                global.set(Some(value));
                Ok(Value::UNSPECIFIED)
            }
            Atom::Define(global, value) => {
                global.set(Some(self.any_value(value, env)?));
                Ok(Value::UNSPECIFIED)
            }
            Atom::Or([first, second]) => match self.any_value(first, env)? {
                Value::FALSE => self.any_value(second, env),
                value => Ok(value),
            },
            _ => self.any_value(atom, env),
        }
    }

    #[inline(always)]
    pub(super) fn hold_all(&mut self, operands: &[Atom<'c>], env: &E) -> Step<()> {
        for operand in operands {
            let value = self.value(operand, env)?;
            self.shared.held.push(value);
        }
        Ok(())
    }

    #[inline(never)]
    fn close(&mut self, procedure: &'c Procedure<'c>, env: &E) -> Value {
        self.shared.runtime.heap.charge(size_of::<Closure<E>>());
        // Filling the slot in place saves moving the environment twice.
        let (index, slot) = self.closures.allocate();
        match procedure.captures {
            Some(free_variables) => fill(slot, Closure { procedure, env: env.restrict(free_variables) }),
            None => fill(slot, Closure { procedure, env: env.copy() }),
        }
        Value::tagged(Tag::Closure, index)
    }
}

impl Shared {
    #[cold]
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
    fn global(&mut self, global: &Global, mention: &Mention) -> Step<Value> {
        global.get().map_or_else(|| self.undefined("unbound variable", mention), Ok)
    }

    #[inline(always)]
    fn contents(&mut self, cell: Value, mention: &Mention) -> Step<Value> {
        let contents = *self.runtime.heap.cell(cell);
        contents.map_or_else(|| self.undefined("variable used before its definition", mention), Ok)
    }

    #[cold]
    #[inline(never)]
    fn undefined(&mut self, problem: &str, mention: &Mention) -> Step<Value> {
        Err(self.trap(error(format!("{problem}:"), &[mention.name.into()]), mention.span))
    }

    /// Calls a primitive whose fast path has declined.
    #[cold]
    #[inline(never)]
    pub(super) fn declined<const N: usize>(&mut self, arguments: [Value; N], site: &Site) -> Step<Value> {
        let result = (site.function)(&mut self.runtime, &arguments);
        self.or_trap(result.map_err(|fault| fault.blame(site.name)), site.span)
    }

    /// Calls a primitive on the newest `count` held values, and releases them.
    #[inline]
    pub(super) fn call_on_held(&mut self, count: usize, site: &Site) -> Step<Value> {
        let first = self.held.len() - count;
        let result = (site.function)(&mut self.runtime, &self.held[first..]);
        self.held.truncate(first);
        self.or_trap(result.map_err(|fault| fault.blame(site.name)), site.span)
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
