//! The evaluator, which is the same for every design.

use std::rc::Rc;

use super::syntax::{Body, Expr, Rule, parse, resolve};

/// A recipe's operations: first those for the resolver, and then those for the run.
pub(crate) trait Design: Sized {
    type Scope: Clone;
    type Address;

    fn top() -> Self::Scope;
    fn function(scope: &Self::Scope, parameters: &[String]) -> Self::Scope;
    fn block(scope: &Self::Scope) -> Self::Scope {
        Self::function(scope, &[])
    }
    fn declare(scope: &Self::Scope, name: &str) -> Self::Address;
    /// For [`Rule::AsWritten`], under which a name never needs the variable that it hides.
    fn declare_hiding(scope: &Self::Scope, name: &str) -> Self::Address {
        Self::declare(scope, name)
    }
    fn resolve(scope: &Self::Scope, name: &str) -> Self::Address {
        Self::declare(scope, name)
    }

    fn enter(&self, scope: &Self::Scope, values: Vec<Value<Self>>) -> Self;
    fn define(&mut self, address: &Self::Address, value: Value<Self>);
    fn has_own(&self, scope: &Self::Scope, name: &str) -> bool;
    fn values(&self, scope: &Self::Scope) -> Vec<Value<Self>>;
    fn get(&self, address: &Self::Address) -> Option<Value<Self>>;
    fn assign(&self, address: &Self::Address, value: Value<Self>) -> bool;
    fn close(&self, function: &Self::Scope) -> Self;
}

pub(crate) enum Value<D: Design> {
    Nil,
    Number(i64),
    Primitive(&'static str),
    Closure(Rc<(Rc<Body<D>>, D)>),
}

/// A derived `Clone` would ask that `D` be one too.
impl<D: Design> Clone for Value<D> {
    fn clone(&self) -> Self {
        match self {
            Self::Nil => Self::Nil,
            Self::Number(number) => Self::Number(*number),
            Self::Primitive(name) => Self::Primitive(name),
            Self::Closure(closure) => Self::Closure(closure.clone()),
        }
    }
}

impl<D: Design> Value<D> {
    fn number(&self) -> Result<i64, String> {
        if let Self::Number(number) = self { Ok(*number) } else { Err("not a number".into()) }
    }

    fn shown(&self) -> String {
        if let Self::Nil = self {
            "nil".into()
        } else {
            self.number().map_or("function".into(), |n| n.to_string())
        }
    }
}

/// What the program shows, and the value or the error of each of its forms.
pub(crate) fn interpret<D: Design>(program: &str, rule: Rule, mut env: D) -> Vec<String> {
    let (top, mut output) = (D::top(), Vec::new());
    for name in ["+", "<", "show"] {
        env.define(&D::declare(&top, name), Value::Primitive(name));
    }
    for form in parse(program) {
        let value = evaluate(&resolve(&form, &top, rule), &mut env, &mut output);
        output.push(value.map_or_else(|error| error, |value| value.shown()));
    }
    output
}

fn sequence<D: Design>(exprs: &[Expr<D>], env: &mut D, output: &mut Vec<String>) -> Result<Value<D>, String> {
    exprs.iter().try_fold(Value::Nil, |_, expr| evaluate(expr, env, output))
}

fn evaluate<D: Design>(expr: &Expr<D>, env: &mut D, output: &mut Vec<String>) -> Result<Value<D>, String> {
    let unbound = |name| format!("{name} is unbound");
    match expr {
        Expr::Number(number) => Ok(Value::Number(*number)),
        Expr::Nil => Ok(Value::Nil),
        Expr::Get(name, address) => env.get(address).ok_or_else(|| unbound(name)),
        Expr::Define(address, value) => {
            let value = evaluate(value, env, output)?;
            env.define(address, value);
            Ok(Value::Nil)
        }
        Expr::Assign(name, address, value) => {
            let value = evaluate(value, env, output)?;
            env.assign(address, value).then_some(Value::Nil).ok_or_else(|| unbound(name))
        }
        Expr::Own(name, scope) => Ok(Value::Number(env.has_own(scope, name).into())),
        Expr::Locals(scope) => Ok(Value::Number(env.values(scope).iter().flat_map(Value::number).sum())),
        Expr::If(parts) => {
            let is_false = matches!(evaluate(&parts[0], env, output)?, Value::Nil | Value::Number(0));
            evaluate(&parts[if is_false { 2 } else { 1 }], env, output)
        }
        Expr::Repeat(parts) => {
            for _ in 0..evaluate(&parts[0], env, output)?.number()? {
                sequence(&parts[1..], env, output)?;
            }
            Ok(Value::Nil)
        }
        Expr::Sequence(exprs) => sequence(exprs, env, output),
        Expr::Block(Body { scope, exprs }) => sequence(exprs, &mut env.enter(scope, Vec::new()), output),
        Expr::Function(body) => Ok(Value::Closure(Rc::new((body.clone(), env.close(&body.scope))))),
        Expr::Call(parts) => {
            let mut values = parts.iter().map(|part| evaluate(part, env, output));
            let operator = values.next().unwrap_or(Ok(Value::Nil))?;
            apply(operator, values.collect::<Result<_, _>>()?, output)
        }
    }
}

fn apply<D: Design>(
    operator: Value<D>,
    values: Vec<Value<D>>,
    output: &mut Vec<String>,
) -> Result<Value<D>, String> {
    let argument = |place: usize| values.get(place).cloned().unwrap_or(Value::Nil);
    match operator {
        Value::Primitive("+") => Ok(Value::Number(argument(0).number()?.wrapping_add(argument(1).number()?))),
        Value::Primitive("<") => Ok(Value::Number((argument(0).number()? < argument(1).number()?).into())),
        Value::Primitive(_) => {
            output.push(argument(0).shown());
            Ok(argument(0))
        }
        Value::Closure(closure) => {
            sequence(&closure.0.exprs, &mut closure.1.enter(&closure.0.scope, values), output)
        }
        Value::Nil | Value::Number(_) => Err("not a function".into()),
    }
}
