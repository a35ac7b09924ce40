//! What atoms read and change, and their evaluation.

use super::closures::Closures;
use super::code::{Atom, Comparison, Direct};
use super::hints::{align, cold, keep_branch};
use super::operators::{self, BinaryOp, UnaryOp};
use super::packing::Packing;
use super::shared::{Shared, Step};
use super::site::{Global, Mention, Site};
use crate::env::{Env, Var};
use crate::runtime::Value;

pub(super) struct Store<'c, P: Packing> {
    pub shared: Shared,
    pub closures: Closures<'c, P>,
}

#[inline(always)]
fn lookup<E: Env<Value>>(env: &E, var: Var) -> Value {
    env.lookup(var).unwrap_or_else(|| lost::<E>())
}

/// Names the type. That also makes the machine of each representation differ from that of its second copy, so
/// the compiler cannot merge the two.
#[cold]
#[inline(never)]
fn lost<E>() -> ! {
    panic!("{} lost a binding", std::any::type_name::<E>())
}

impl<'c, P: Packing> Store<'c, P> {
    #[inline(always)]
    pub(super) fn value(&mut self, atom: &Atom<'c>, env: &P::Env) -> Step<Value> {
        if let Atom::Local(var) = *atom {
            return Ok(lookup(env, var));
        }
        keep_branch();
        match *atom {
            Atom::Constant(value) => Ok(value),
            Atom::Held => Ok(self.shared.take_held()),
            _ => self.any_value(atom, env),
        }
    }

    #[inline(always)]
    pub(super) fn operator(&mut self, atom: &Atom<'c>, env: &P::Env) -> Step<Value> {
        if let Atom::Global(global, mention) = *atom {
            return self.shared.global(global, mention);
        }
        keep_branch();
        match *atom {
            Atom::Cell(var, mention) => self.shared.contents(lookup(env, var), mention),
            Atom::Local(var) => Ok(lookup(env, var)),
            Atom::Held => Ok(self.shared.take_held()),
            _ => self.any_value(atom, env),
        }
    }

    /// The operator and the arguments of `call`.
    #[inline(always)]
    pub(super) fn evaluate<const N: usize>(
        &mut self,
        call: &Direct<'c, N>,
        env: &P::Env,
    ) -> Step<(Value, [Value; N])> {
        Ok((self.operator(&call.operator, env)?, self.values(call.operands, env)?))
    }

    #[inline(always)]
    fn values<const N: usize>(&mut self, atoms: &[Atom<'c>; N], env: &P::Env) -> Step<[Value; N]> {
        let mut values = [Value::NIL; N];
        // A loop with so large a body would not be unrolled.
        macro_rules! each {
            ($($i:literal)*) => {$(
                if let (Some(value), Some(atom)) = (values.get_mut($i), atoms.get($i)) {
                    *value = self.value(atom, env)?;
                }
            )*};
        }
        const { assert!(N <= 4) };
        each!(0 1 2 3);
        Ok(values)
    }

    #[inline(always)]
    pub(super) fn compare(
        &mut self,
        test: &Comparison<'c>,
        env: &P::Env,
        holds: impl Fn(&i64, &i64) -> bool,
    ) -> Step<bool> {
        let (left, right) = (self.value(&test.left, env)?, self.value(&test.right, env)?);
        Ok(match left.fixnum_words(right) {
            Some((left, right)) => holds(&left, &right),
            None => {
                cold();
                (test.op)(&mut self.shared, left, right, test.site)?.is_true() != test.negated
            }
        })
    }

    /// Every arm is a leaf or a tail call, so this needs no stack frame of its own.
    #[inline(never)]
    pub(super) fn any_value(&mut self, atom: &Atom<'c>, env: &P::Env) -> Step<Value> {
        align();
        let shared = &mut self.shared;
        match *atom {
            Atom::Local(var) => Ok(lookup(env, var)),
            Atom::Constant(value) => Ok(value),
            Atom::Held => Ok(shared.take_held()),
            Atom::Global(global, mention) => shared.global(global, mention),
            Atom::Prelude(global, mention) => {
                shared.entered_prelude = mention.span;
                shared.global(global, mention)
            }
            Atom::Cell(var, mention) => shared.contents(lookup(env, var), mention),
            Atom::Car(var, site) => shared.field(lookup(env, var), false, site),
            Atom::Cdr(var, site) => shared.field(lookup(env, var), true, site),
            Atom::PlusConstant(var, right, site) => operators::plus(shared, lookup(env, var), right, site),
            Atom::MinusConstant(var, right, site) => operators::minus(shared, lookup(env, var), right, site),
            Atom::UnaryLocal(op, var, site) => op(shared, lookup(env, var), site),
            Atom::BinaryLocalConstant(op, var, right, site) => op(shared, lookup(env, var), right, site),
            Atom::BinaryLocalLocal(op, left, right, site) => {
                op(shared, lookup(env, left), lookup(env, right), site)
            }
            Atom::Field(cdr, operand, site) => self.field(operand, env, cdr, site),
            Atom::Plus(operands, site) => self.binary(operands, env, site, operators::plus),
            Atom::Minus(operands, site) => self.binary(operands, env, site, operators::minus),
            Atom::Times(operands, site) => self.binary(operands, env, site, operators::times),
            Atom::Cons(operands, site) => self.binary(operands, env, site, operators::cons),
            Atom::VectorRef(operands, site) => self.binary(operands, env, site, operators::vector_ref),
            Atom::Unary(op, operand, site) => self.unary(operand, env, op, site),
            Atom::Binary(op, operands, site) => self.binary(operands, env, site, op),
            Atom::BinaryHeld(op, right, site) => self.binary_held(right, env, op, site),
            Atom::Ternary(operands, site) => self.fixed(operands, env, site),
            Atom::Quaternary(operands, site) => self.fixed(operands, env, site),
            Atom::Primitive(operands, count, site) => self.primitive(operands, env, count, site),
            Atom::If(parts) => self.conditional(parts, env),
            Atom::Or(parts) => self.disjunction(parts, env),
            Atom::Lambda(procedure) => self.closures.close(procedure, env, &mut shared.runtime.heap),
            Atom::EmptyCell => shared.empty_cell(),
            Atom::SetCell(var, value) => self.set_cell(value, env, var),
            Atom::SetGlobal(global, value, mention) => self.set_global(value, env, global, Some(mention)),
            Atom::Define(global, value) => self.set_global(value, env, global, None),
        }
    }

    #[inline(never)]
    fn field(&mut self, operand: &Atom<'c>, env: &P::Env, cdr: bool, site: &Site) -> Step<Value> {
        align();
        let pair = self.any_value(operand, env)?;
        self.shared.field(pair, cdr, site)
    }

    #[inline(never)]
    fn unary(&mut self, operand: &Atom<'c>, env: &P::Env, op: UnaryOp, site: &Site) -> Step<Value> {
        align();
        let operand = self.any_value(operand, env)?;
        op(&mut self.shared, operand, site)
    }

    #[inline(never)]
    fn binary(
        &mut self,
        operands: &[Atom<'c>; 2],
        env: &P::Env,
        site: &Site,
        op: impl FnOnce(&mut Shared, Value, Value, &Site) -> Step<Value>,
    ) -> Step<Value> {
        align();
        let [left, right] = self.values(operands, env)?;
        op(&mut self.shared, left, right, site)
    }

    #[inline(never)]
    fn binary_held(&mut self, right: &Atom<'c>, env: &P::Env, op: BinaryOp, site: &Site) -> Step<Value> {
        align();
        let right = self.value(right, env)?;
        let left = self.shared.take_held();
        op(&mut self.shared, left, right, site)
    }

    #[inline(never)]
    fn fixed<const N: usize>(&mut self, operands: &[Atom<'c>; N], env: &P::Env, site: &Site) -> Step<Value> {
        align();
        let arguments = self.values(operands, env)?;
        self.shared.call(&arguments, site)
    }

    #[inline(never)]
    fn primitive(&mut self, operands: &[Atom<'c>], env: &P::Env, count: usize, site: &Site) -> Step<Value> {
        align();
        self.hold_all(operands, env)?;
        self.shared.call_on_held(count, site)
    }

    #[inline(never)]
    fn conditional(&mut self, [test, yes, no]: &[Atom<'c>; 3], env: &P::Env) -> Step<Value> {
        align();
        if self.any_value(test, env)?.is_true() {
            keep_branch();
            return self.any_value(yes, env);
        }
        self.any_value(no, env)
    }

    #[inline(never)]
    fn disjunction(&mut self, [first, second]: &[Atom<'c>; 2], env: &P::Env) -> Step<Value> {
        align();
        match self.any_value(first, env)? {
            Value::FALSE => self.any_value(second, env),
            value => Ok(value),
        }
    }

    #[inline(never)]
    fn set_cell(&mut self, value: &Atom<'c>, env: &P::Env, var: Var) -> Step<Value> {
        align();
        let value = self.any_value(value, env)?;
        *self.shared.runtime.heap.cell(lookup(env, var)) = Some(value);
        Ok(Value::UNSPECIFIED)
    }

    /// With a `mention`, the variable must be defined already.
    #[inline(never)]
    fn set_global(
        &mut self,
        value: &Atom<'c>,
        env: &P::Env,
        global: &Global,
        mention: Option<&Mention>,
    ) -> Step<Value> {
        align();
        let value = self.any_value(value, env)?;
        if let Some(mention) = mention {
            self.shared.global(global, mention)?;
        }
        global.set(Some(value));
        Ok(Value::UNSPECIFIED)
    }

    #[inline(always)]
    pub(super) fn hold_all(&mut self, operands: &[Atom<'c>], env: &P::Env) -> Step<()> {
        for operand in operands {
            let value = self.value(operand, env)?;
            self.shared.held.push(value);
        }
        Ok(())
    }
}
