//! What the example tree-walkers' programs mean under each scoping rule, written as plainly as possible.

use std::cell::RefCell;
use std::rc::Rc;

use crate::tree_walker::syntax::{Form, Rule, parse};

#[derive(Clone)]
enum Value {
    Nil,
    Number(i64),
    Primitive(&'static str),
    Closure(Vec<Form>, Env),
}

type Scope = Rc<RefCell<Vec<(String, Rc<RefCell<Value>>)>>>;

/// The globals come first.
type Env = Vec<Scope>;

enum Stop {
    Error(String),
    /// It runs too long, or does what the recipes do not promise.
    Unfit,
}

struct Reference {
    rule: Rule,
    fuel: usize,
    depth: usize,
    output: Vec<String>,
}

/// `None` if the program is unfit to be a test.
pub fn output(program: &str, rule: Rule) -> Option<Vec<String>> {
    let (mut reference, env) =
        (Reference { rule, fuel: 3000, depth: 0, output: Vec::new() }, vec![Scope::default()]);
    ["+", "<", "show"].into_iter().for_each(|name| define(&env, name, Value::Primitive(name)));
    for form in parse(program) {
        reference.depth = 0;
        match reference.evaluate(&form, &env) {
            Ok(value) => reference.show(&value),
            Err(Stop::Error(message)) => reference.output.push(message),
            Err(Stop::Unfit) => return None,
        }
    }
    Some(reference.output)
}

fn find(scopes: &[Scope], name: &str) -> Result<Rc<RefCell<Value>>, Stop> {
    let own =
        |scope: &Scope| scope.borrow().iter().find(|(bound, _)| bound == name).map(|(_, cell)| cell.clone());
    scopes.iter().rev().find_map(own).ok_or(Stop::Error(format!("{name} is unbound")))
}

fn define(env: &Env, name: &str, value: Value) {
    match find(&env[env.len() - 1..], name) {
        Ok(cell) => *cell.borrow_mut() = value,
        Err(_) => env[env.len() - 1].borrow_mut().push((name.into(), Rc::new(value.into()))),
    }
}

fn inside(env: &Env) -> Env {
    env.iter().cloned().chain([Scope::default()]).collect()
}

fn number(value: Option<&Value>) -> Result<i64, Stop> {
    if let Some(Value::Number(number)) = value {
        Ok(*number)
    } else {
        Err(Stop::Error("not a number".into()))
    }
}

impl Reference {
    fn show(&mut self, value: &Value) {
        self.output.push(match value {
            Value::Nil => "nil".into(),
            Value::Number(number) => number.to_string(),
            _ => "function".into(),
        });
    }

    fn sequence(&mut self, forms: &[Form], env: &Env) -> Result<Value, Stop> {
        forms.iter().try_fold(Value::Nil, |_, form| self.evaluate(form, env))
    }

    fn evaluate(&mut self, form: &Form, env: &Env) -> Result<Value, Stop> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Stop::Unfit)?;
        match (form, form.split()) {
            (Form::Word(word), _) if word == "nil" => {}
            (Form::Word(word), _) => {
                return word.parse().map(Value::Number).or_else(|_| Ok(find(env, word)?.borrow().clone()));
            }
            // This is the whole difference between the rules: whether a closure sees the locals that come after it.
            (_, ("fn", rest)) if self.rule == Rule::AsWritten => {
                let locals = env[1..].iter().map(|scope| Rc::new((**scope).clone()));
                return Ok(Value::Closure(rest.into(), [env[0].clone()].into_iter().chain(locals).collect()));
            }
            (_, ("fn", rest)) => return Ok(Value::Closure(rest.into(), env.clone())),
            (_, ("block", body)) => return self.sequence(body, &inside(env)),
            (_, ("def", [name, value])) => {
                if self.rule == Rule::AsWritten && value.split().0 == "fn" {
                    define(env, name.word(), Value::Nil);
                }
                define(env, name.word(), self.evaluate(value, env)?);
            }
            (_, ("set", [name, value])) => {
                let value = self.evaluate(value, env)?;
                *find(env, name.word())?.borrow_mut() = value;
            }
            (_, ("own", [name])) => {
                return Ok(Value::Number(find(&env[env.len() - 1..], name.word()).is_ok().into()));
            }
            (_, ("locals", [])) => {
                let own = env[env.len() - 1].borrow();
                return Ok(Value::Number(
                    own.iter().flat_map(|(_, cell)| number(Some(&cell.borrow()))).sum(),
                ));
            }
            (_, ("if", [test, yes, no])) => {
                let is_false = matches!(self.evaluate(test, env)?, Value::Nil | Value::Number(0));
                return self.evaluate(if is_false { no } else { yes }, env);
            }
            (_, ("repeat", [count, body @ ..])) => {
                for _ in 0..number(Some(&self.evaluate(count, env)?))? {
                    self.sequence(body, env)?;
                }
            }
            _ => {
                let values = form
                    .parts()
                    .iter()
                    .map(|part| self.evaluate(part, env))
                    .collect::<Result<Vec<_>, _>>()?;
                return self.apply(&values[0], &values[1..]);
            }
        }
        Ok(Value::Nil)
    }

    fn apply(&mut self, operator: &Value, values: &[Value]) -> Result<Value, Stop> {
        let both = || Ok((number(values.first())?, number(values.get(1))?));
        match operator {
            // A larger sum would not be exact in JavaScript.
            Value::Primitive("+") => both()
                .and_then(|(a, b)| if a + b < 1 << 30 { Ok(Value::Number(a + b)) } else { Err(Stop::Unfit) }),
            Value::Primitive("<") => both().map(|(a, b)| Value::Number((a < b).into())),
            Value::Primitive(_) => {
                let value = values.first().cloned().unwrap_or(Value::Nil);
                self.show(&value);
                Ok(value)
            }
            Value::Closure(function, closed) => {
                let (names, env) =
                    (Vec::from_iter(function[0].parts().iter().map(Form::word)), inside(closed));
                let is_repeated = names.iter().enumerate().any(|(place, name)| names[..place].contains(name));
                // `flat` differs on whether a missing argument lets an outer local variable show through.
                if self.depth > 20
                    || values.len() < names.len()
                        && (is_repeated || closed.len() > 1 || self.rule == Rule::AsWritten)
                {
                    return Err(Stop::Unfit);
                }
                names.iter().zip(values).for_each(|(name, value)| define(&env, name, value.clone()));
                self.depth += 1;
                let value = self.sequence(&function[1..], &env);
                self.depth -= 1;
                value
            }
            Value::Nil | Value::Number(_) => Err(Stop::Error("not a function".into())),
        }
    }
}
