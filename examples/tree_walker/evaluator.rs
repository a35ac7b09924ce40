//! The evaluator, which is the same for every design.

use std::collections::HashMap;
use std::rc::Rc;

use super::syntax::{Expr, Function, Variable, parse};

/// A recipe's operations, on this interpreter's syntax.
pub(crate) trait Design: Sized {
    /// If not, the evaluator keeps them in a table.
    const HOLDS_GLOBALS: bool = false;

    fn enter(&self, function: &Function, arguments: Vec<Value<Self>>) -> Self;

    fn define(&mut self, variable: &Variable, value: Value<Self>);

    /// `None` if it is not in the environment.
    fn get(&self, variable: &Variable) -> Option<Value<Self>>;

    /// `false` if it is not in the environment.
    fn assign(&mut self, variable: &Variable, value: Value<Self>) -> bool;

    fn close(&self, function: &Function) -> Self;
}

#[derive(Default)]
pub(crate) enum Value<D> {
    #[default]
    Nil,
    Number(i64),
    Primitive(fn(i64, i64) -> i64),
    Closure(Rc<Function>, Rc<D>),
}

/// A derived `Clone` would ask that `D` be one too.
impl<D> Clone for Value<D> {
    fn clone(&self) -> Self {
        match self {
            Self::Nil => Self::Nil,
            Self::Number(number) => Self::Number(*number),
            Self::Primitive(primitive) => Self::Primitive(*primitive),
            Self::Closure(function, env) => Self::Closure(function.clone(), env.clone()),
        }
    }
}

/// `None` for any error, here and below.
pub(crate) fn interpret<D: Design>(program: &str, mut env: D) -> Option<i64> {
    let mut evaluator = Evaluator { globals: HashMap::new() };
    let global = |name: &str| Variable { name: name.into(), place: None };
    evaluator.define(&global("+"), Value::Primitive(i64::wrapping_add), &mut env);
    evaluator.define(&global("<"), Value::Primitive(|a, b| (a < b).into()), &mut env);
    if let Value::Number(number) = evaluator.sequence(&parse(program)?, &mut env)? {
        Some(number)
    } else {
        None
    }
}

struct Evaluator<D> {
    globals: HashMap<String, Value<D>>,
}

impl<D: Design> Evaluator<D> {
    fn sequence(&mut self, body: &[Expr], env: &mut D) -> Option<Value<D>> {
        body.iter().try_fold(Value::Nil, |_, expr| self.evaluate(expr, env))
    }

    fn evaluate(&mut self, expr: &Expr, env: &mut D) -> Option<Value<D>> {
        match expr {
            Expr::Number(number) => Some(Value::Number(*number)),
            Expr::Get(variable) => env.get(variable).or_else(|| self.globals.get(&variable.name).cloned()),
            Expr::Define(variable, value) => {
                let value = self.evaluate(value, env)?;
                self.define(variable, value, env);
                Some(Value::Nil)
            }
            Expr::Assign(variable, value) => {
                let value = self.evaluate(value, env)?;
                if !env.assign(variable, value.clone()) {
                    *self.globals.get_mut(&variable.name)? = value;
                }
                Some(Value::Nil)
            }
            Expr::If(parts) => {
                let [test, yes, no] = &**parts;
                let is_false = matches!(self.evaluate(test, env)?, Value::Number(0));
                self.evaluate(if is_false { no } else { yes }, env)
            }
            Expr::Function(function) => Some(Value::Closure(function.clone(), env.close(function).into())),
            Expr::Call(parts) => {
                let mut values = parts.iter().map(|part| self.evaluate(part, env));
                let (operator, arguments) = (values.next()??, values.collect::<Option<_>>()?);
                self.apply(operator, arguments)
            }
        }
    }

    fn define(&mut self, variable: &Variable, value: Value<D>, env: &mut D) {
        if variable.place.is_some() || D::HOLDS_GLOBALS {
            env.define(variable, value);
        } else {
            self.globals.insert(variable.name.clone(), value);
        }
    }

    fn apply(&mut self, operator: Value<D>, arguments: Vec<Value<D>>) -> Option<Value<D>> {
        match (operator, &arguments[..]) {
            (Value::Primitive(primitive), [Value::Number(a), Value::Number(b)]) => {
                Some(Value::Number(primitive(*a, *b)))
            }
            (Value::Closure(function, closed), _) if arguments.len() == function.parameters.len() => {
                self.sequence(&function.body, &mut closed.enter(&function, arguments))
            }
            _ => None,
        }
    }
}
