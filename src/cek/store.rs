//! What atoms read and change, and their evaluation.

use super::code::{Atom, Global, Mention, Procedure, Site};
use super::operators::{BinaryOp, UnaryOp};
use crate::env::{Env, Var};
use crate::runtime::heap::Arena;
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
    /// The commonest atoms are evaluated in line.
    #[inline(always)]
    pub(super) fn value(&mut self, atom: &Atom<'c>, env: &E) -> Step<Value> {
        match *atom {
            Atom::Local(var) => Ok(lookup(env, var)),
            Atom::Constant(value) => Ok(value),
            Atom::Held => Ok(self.shared.take_held()),
            Atom::Global(global, mention) => self.shared.global(global, mention),
            Atom::Cell(var, mention) => self.shared.contents(lookup(env, var), mention),
            Atom::UnaryLocal(op, var, site) => self.shared.unary(op, lookup(env, var), site),
            Atom::BinaryLocalConstant(op, var, right, site) => {
                self.shared.binary(op, lookup(env, var), right, site)
            }
            Atom::BinaryLocalLocal(op, left, right, site) => {
                self.shared.binary(op, lookup(env, left), lookup(env, right), site)
            }
            Atom::Unary(op, operand, site) => self.unary(op, operand, site, env),
            Atom::Binary(op, operands, site) => self.binary(op, operands, site, env),
            Atom::Lambda(procedure) => Ok(self.close(procedure, env)),
            _ => self.other(atom, env),
        }
    }

    #[inline(never)]
    fn part(&mut self, atom: &Atom<'c>, env: &E) -> Step<Value> {
        self.value(atom, env)
    }

    #[inline(never)]
    fn unary(&mut self, op: UnaryOp, operand: &Atom<'c>, site: &Site, env: &E) -> Step<Value> {
        let operand = self.value(operand, env)?;
        self.shared.unary(op, operand, site)
    }

    #[inline(never)]
    fn binary(&mut self, op: BinaryOp, [left, right]: &[Atom<'c>; 2], site: &Site, env: &E) -> Step<Value> {
        let (left, right) = (self.value(left, env)?, self.value(right, env)?);
        self.shared.binary(op, left, right, site)
    }

    #[inline(never)]
    fn other(&mut self, atom: &Atom<'c>, env: &E) -> Step<Value> {
        match *atom {
            Atom::Prelude(global, mention) => {
                self.shared.entered_prelude = mention.span;
                self.shared.global(global, mention)
            }
            Atom::EmptyCell => Ok(self.shared.runtime.heap.new_cell(None)),
            Atom::SetCell(var, value) => {
                let value = self.part(value, env)?;
                *self.shared.runtime.heap.cell(lookup(env, var)) = Some(value);
                Ok(Value::UNSPECIFIED)
            }
            Atom::SetGlobal(global, value, mention) => {
                let value = self.part(value, env)?;
                self.shared.global(global, mention)?;
                global.set(Some(value));
                Ok(Value::UNSPECIFIED)
            }
            Atom::Define(global, value) => {
                global.set(Some(self.part(value, env)?));
                Ok(Value::UNSPECIFIED)
            }
            Atom::If([test, yes, no]) => {
                let arm = if self.part(test, env)?.is_true() { yes } else { no };
                self.part(arm, env)
            }
            Atom::Or([first, second]) => match self.part(first, env)? {
                Value::FALSE => self.part(second, env),
                value => Ok(value),
            },
            Atom::BinaryHeld(op, right, site) => {
                let right = self.part(right, env)?;
                let left = self.shared.take_held();
                self.shared.binary(op, left, right, site)
            }
            Atom::Primitive(operands, count, site) => {
                self.hold_all(operands, env)?;
                self.shared.call_on_held(count, site)
            }
            _ => self.part(atom, env),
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
        let env = match procedure.captures {
            Some(free_variables) => env.restrict(free_variables),
            None => env.copy(),
        };
        self.shared.runtime.heap.charge(size_of::<Closure<E>>());
        Value::tagged(Tag::Closure, self.closures.insert(Some(Closure { procedure, env })))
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

    #[inline(always)]
    fn global(&mut self, global: &Global, mention: &Mention) -> Step<Value> {
        global.get().ok_or_else(|| self.undefined("unbound variable", mention))
    }

    #[inline(always)]
    fn contents(&mut self, cell: Value, mention: &Mention) -> Step<Value> {
        let contents = *self.runtime.heap.cell(cell);
        contents.ok_or_else(|| self.undefined("variable used before its definition", mention))
    }

    #[cold]
    fn undefined(&mut self, problem: &str, mention: &Mention) -> Trap {
        self.trap(error(format!("{problem}:"), &[mention.name.into()]), mention.span)
    }

    #[inline(always)]
    fn unary(&mut self, op: UnaryOp, operand: Value, site: &Site) -> Step<Value> {
        op(&mut self.runtime.heap, operand).map_or_else(|| self.declined(&[operand], site), Ok)
    }

    #[inline(always)]
    fn binary(&mut self, op: BinaryOp, left: Value, right: Value, site: &Site) -> Step<Value> {
        op(&mut self.runtime.heap, left, right).map_or_else(|| self.declined(&[left, right], site), Ok)
    }

    #[cold]
    fn declined(&mut self, arguments: &[Value], site: &Site) -> Step<Value> {
        let result = (site.function)(&mut self.runtime, arguments);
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
