//! A tree-walking interpreter with mutable scopes, which prints a trace of them. All the tracing is in `Scope`.
//!
//! `cargo run --example tree_walker | envbench pick - --value-bytes 24 --current chained-hash --keys string --hasher sip`

use std::cell::RefCell;
use std::collections::HashMap;
use std::io;
use std::rc::Rc;

use envbench::recorder::{Recorder, Traced};

/// `odd?` is defined after the closure that calls it was made, and `total` is assigned.
const PROGRAM: &str = "
    (def parity (fn (n)
      (def even? (fn (k) (if (< k 1) 1 (odd? (+ k -1)))))
      (def odd? (fn (k) (if (< k 1) 0 (even? (+ k -1)))))
      (even? n)))
    (def count (fn (n)
      (def total (if (< n 1) 0 (count (+ n -1))))
      (def total (+ total (parity n)))))
    (count 80)";

struct Scope {
    names: RefCell<HashMap<String, Value>>,
    parent: Option<Rc<Scope>>,
    traced: Traced,
}

impl Scope {
    fn inner(self: &Rc<Self>) -> Rc<Self> {
        Rc::new(Self { names: RefCell::default(), parent: Some(self.clone()), traced: self.traced.scope() })
    }

    fn define(&self, name: &str, value: Value) {
        self.traced.add([name]);
        self.names.borrow_mut().insert(name.into(), value);
    }

    /// One line for the whole search, however many scopes it passes.
    fn get(&self, name: &str) -> Option<Value> {
        self.traced.lookup(name);
        let mut scopes = std::iter::successors(Some(self), |scope| scope.parent.as_deref());
        scopes.find_map(|scope| scope.names.borrow().get(name).cloned())
    }
}

enum Expr {
    Word(String),
    List(Rc<[Expr]>),
}

#[derive(Clone)]
enum Value {
    Number(i64),
    Primitive(fn(i64, i64) -> i64),
    Closure(Rc<[Expr]>, Rc<Scope>),
}

fn parse<'a>(tokens: &mut impl Iterator<Item = &'a str>) -> Rc<[Expr]> {
    let next = || match tokens.next()? {
        ")" => None,
        "(" => Some(Expr::List(parse(tokens))),
        word => Some(Expr::Word(word.into())),
    };
    std::iter::from_fn(next).collect()
}

fn sequence(body: &[Expr], scope: &Rc<Scope>) -> Option<Value> {
    body.iter().try_fold(Value::Number(0), |_, expr| evaluate(expr, scope))
}

/// `None` for any error.
fn evaluate(expr: &Expr, scope: &Rc<Scope>) -> Option<Value> {
    let list = match expr {
        Expr::Word(word) => return word.parse().ok().map(Value::Number).or_else(|| scope.get(word)),
        Expr::List(list) => list,
    };
    match &list[..] {
        [Expr::Word(word), ..] if word == "fn" => Some(Value::Closure(list.clone(), scope.clone())),
        [Expr::Word(word), Expr::Word(name), value] if word == "def" => {
            evaluate(value, scope).inspect(|value| scope.define(name, value.clone()))
        }
        [Expr::Word(word), test, yes, no] if word == "if" => {
            evaluate(if matches!(evaluate(test, scope)?, Value::Number(0)) { no } else { yes }, scope)
        }
        call => apply(&call.iter().map(|part| evaluate(part, scope)).collect::<Option<Vec<_>>>()?),
    }
}

fn apply(call: &[Value]) -> Option<Value> {
    match call {
        [Value::Primitive(primitive), Value::Number(a), Value::Number(b)] => {
            Some(Value::Number(primitive(*a, *b)))
        }
        [Value::Closure(code, closed), arguments @ ..] => {
            let [_, Expr::List(parameters), body @ ..] = &code[..] else { return None };
            let scope = closed.inner();
            for (parameter, argument) in parameters.iter().zip(arguments) {
                let Expr::Word(name) = parameter else { return None };
                scope.define(name, argument.clone());
            }
            sequence(body, &scope)
        }
        _ => None,
    }
}

/// Counts the even numbers from 0 to 80.
pub(crate) fn run(recorder: &Recorder) -> Option<i64> {
    let globals = Rc::new(Scope { names: RefCell::default(), parent: None, traced: recorder.root() });
    globals.define("+", Value::Primitive(i64::wrapping_add));
    globals.define("<", Value::Primitive(|a, b| (a < b).into()));
    let program = parse(&mut PROGRAM.replace('(', " ( ").replace(')', " ) ").split_whitespace());
    if let Value::Number(number) = sequence(&program, &globals)? { Some(number) } else { None }
}

fn main() -> io::Result<()> {
    let recorder = Recorder::new(io::stdout());
    eprintln!("{}", run(&recorder).ok_or_else(|| io::Error::other("the program failed"))?);
    recorder.finish()
}
