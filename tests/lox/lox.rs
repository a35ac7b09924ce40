//! lox.py in Rust, on the recipe beside it as env.rs: `lox PROGRAM [RUNS]`.
//!
//! `--cfg design="…"` says which recipe that is, and `typed` that it was printed with `--keys` or `--hasher`.
//! With `traced` it writes run.trace, and needs recorder.rs.

mod env;
#[cfg(traced)]
mod recorder;

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::time::Instant;

#[cfg(typed)]
use env::{Hasher, Name};
#[cfg(not(typed))]
type Name = String;
#[cfg(not(typed))]
type Hasher = std::hash::RandomState;

#[cfg(any(design = "frames", design = "flat"))]
mod types {
    pub type Recipe = super::env::Env<super::Value>;
    pub type Scope = super::env::Scope<super::Name>;
    pub type Address = super::env::Address;
}

#[cfg(any(design = "resolved-hash", design = "depth-in-node"))]
mod types {
    use super::{Hasher, Name, Value, env};
    pub type Recipe = env::Env<Name, Value, Hasher>;
    pub type Scope = env::Scope<Name, Hasher>;
    #[cfg(design = "resolved-hash")]
    pub type Address = env::Use<Name, Hasher>;
    #[cfg(design = "depth-in-node")]
    pub type Address = env::Use<Name>;
}

/// `list` needs no resolver. A scope is its parameters, and a name is its own address.
#[cfg(design = "list")]
mod types {
    use super::{Hasher, Name, Rc, Value, env};
    pub type Recipe = env::Env<Name, Value, Hasher>;
    pub type Address = Name;

    #[derive(PartialEq)]
    pub struct Scope(pub Vec<Name>);

    impl Scope {
        pub fn top() -> Rc<Self> {
            Self(Vec::new()).into()
        }
        pub fn function(&self, names: &[Name]) -> Rc<Self> {
            Self(names.into()).into()
        }
        pub fn block(&self, names: &[Name]) -> Rc<Self> {
            self.function(names)
        }
        pub fn declare(&self, name: Name) -> Name {
            name
        }
        pub fn resolve(&self, name: Name) -> Name {
            name
        }
    }
}

#[derive(PartialEq)]
struct Scope(Rc<types::Scope>, Vec<String>);
#[derive(PartialEq)]
struct Variable(types::Address, String);

#[derive(Clone, Debug, PartialEq)]
struct Env(types::Recipe, #[cfg(traced)] Rc<recorder::Traced>);

impl Env {
    fn empty() -> Self {
        #[cfg(traced)]
        return Self(types::Recipe::empty(), recorder::Traced::new(None).into());
        #[cfg(not(traced))]
        return Self(types::Recipe::empty());
    }

    fn enter(&self, scope: &Scope, values: impl IntoIterator<Item = Value>) -> Self {
        #[cfg(traced)]
        return {
            let traced = self.1.scope();
            scope.1.iter().for_each(|name| traced.add([name]));
            Self(self.0.enter(&scope.0, values), traced.into())
        };
        #[cfg(design = "list")]
        return Self(self.0.enter(&scope.0.0, values));
        #[cfg(not(any(traced, design = "list")))]
        return Self(self.0.enter(&scope.0, values));
    }

    fn close(&self, _function: &Scope) -> Self {
        #[cfg(design = "flat")]
        return Self(self.0.close(&_function.0));
        #[cfg(not(design = "flat"))]
        return self.clone();
    }

    fn bind(&mut self, variable: &Variable, value: Value) {
        #[cfg(traced)]
        self.1.add([&variable.1]);
        #[cfg(design = "list")]
        self.0.extend(variable.0.clone(), value);
        #[cfg(not(design = "list"))]
        self.0.define(&variable.0, value);
    }

    fn get(&self, variable: &Variable) -> Result<Value> {
        #[cfg(traced)]
        self.1.lookup(&variable.1);
        self.0.get(&variable.0).ok_or_else(|| format!("{} is unbound", variable.1))
    }

    fn assign(&self, variable: &Variable, value: Value) -> Result<()> {
        #[cfg(traced)]
        self.1.assign(&variable.1);
        self.0.assign(&variable.0, value).then_some(()).ok_or_else(|| format!("{} is unbound", variable.1))
    }
}

type Result<T> = std::result::Result<T, String>;

/// The recipes must fit a value that derives these, and holds an environment.
#[derive(Clone, Debug, PartialEq)]
enum Value {
    Nil,
    Bool(bool),
    Number(i64),
    CountInstances,
    Function(Rc<(Rc<Function>, Env)>),
    Class(Rc<Class>),
    Instance(Rc<Instance>),
}

#[derive(PartialEq)]
struct Function(Scope, Vec<Statement>);

impl std::fmt::Debug for Function {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("function")
    }
}

/// Each method has the scope that binds `this`, as a function with no body, and the closure for that.
#[derive(Clone, Debug, Default, PartialEq)]
struct Class {
    methods: HashMap<String, (Rc<Function>, Rc<Function>, Env)>,
    /// Each instance holds it, so that they can be counted.
    mark: Rc<()>,
}

#[derive(Debug, PartialEq)]
struct Instance(Rc<Class>, RefCell<HashMap<String, Value>>, Rc<()>);

#[derive(PartialEq)]
enum Expr {
    Literal(Value),
    Variable(Variable),
    Assign(Variable, Box<Expr>),
    Binary(char, Box<[Expr; 2]>),
    Call(Box<Expr>, Vec<Expr>),
    Get(Box<Expr>, String),
    Set(Box<[Expr; 2]>, String),
    Super(Box<[Variable; 2]>, String),
}

#[derive(PartialEq)]
enum Statement {
    Expr(Expr),
    Print(Expr),
    Return(Expr),
    Defer(Rc<Function>),
    If(Expr, Vec<Statement>, Vec<Statement>),
    While(Expr, Vec<Statement>),
    Block(Scope, Vec<Statement>),
    Var(Expr, Variable),
    Fun(Variable, Rc<Function>),
    Class(Variable, Option<(Expr, Scope)>, Rc<Function>, Vec<(String, Rc<Function>)>),
}

fn closure(function: &Rc<Function>, env: &Env) -> Value {
    Value::Function(Rc::new((function.clone(), env.close(&function.0))))
}

fn method(class: &Class, name: &str, instance: Value) -> Result<Value> {
    let (function, this, env) = class.methods.get(name).ok_or_else(|| format!("no property {name}"))?;
    Ok(closure(function, &env.enter(&this.0, [instance])))
}

#[derive(Default)]
struct Interpreter {
    deferred: Vec<Value>,
}

impl Interpreter {
    fn call(&mut self, callee: Value, values: Vec<Value>) -> Result<Value> {
        match (callee, values.first()) {
            (Value::Function(closure), _) if closure.0.0.1.len() == values.len() => {
                let (function, env) = &*closure;
                Ok(self.run(&function.1, &mut env.enter(&function.0, values))?.unwrap_or(Value::Nil))
            }
            (Value::Class(class), _) => {
                let instance = Instance(class.clone(), RefCell::default(), class.mark.clone());
                let instance = Value::Instance(instance.into());
                if class.methods.contains_key("init") {
                    self.call(method(&class, "init", instance.clone())?, values)?;
                }
                Ok(instance)
            }
            (Value::CountInstances, Some(Value::Class(class))) => {
                Ok(Value::Number(Rc::strong_count(&class.mark) as i64 - 1))
            }
            _ => Err("wrong number of arguments".into()),
        }
    }

    fn test(&mut self, expr: &Expr, env: &Env) -> Result<bool> {
        Ok(!matches!(self.evaluate(expr, env)?, Value::Nil | Value::Bool(false)))
    }

    fn instance(&mut self, expr: &Expr, env: &Env) -> Result<Rc<Instance>> {
        let Value::Instance(instance) = self.evaluate(expr, env)? else {
            return Err("not an instance".into());
        };
        Ok(instance)
    }

    fn evaluate(&mut self, expr: &Expr, env: &Env) -> Result<Value> {
        match expr {
            Expr::Literal(value) => Ok(value.clone()),
            Expr::Variable(variable) => env.get(variable),
            Expr::Assign(variable, value) => {
                let value = self.evaluate(value, env)?;
                env.assign(variable, value.clone()).map(|()| value)
            }
            Expr::Binary(sign, parts) => {
                match (sign, self.evaluate(&parts[0], env)?, self.evaluate(&parts[1], env)?) {
                    ('=', left, right) => Ok(Value::Bool(left == right)),
                    ('<', Value::Number(left), Value::Number(right)) => Ok(Value::Bool(left < right)),
                    ('+', Value::Number(left), Value::Number(right)) => Ok(Value::Number(left + right)),
                    ('-', Value::Number(left), Value::Number(right)) => Ok(Value::Number(left - right)),
                    (_, Value::Number(left), Value::Number(right)) => Ok(Value::Number(left * right)),
                    _ => Err("not a number".into()),
                }
            }
            Expr::Call(callee, arguments) => {
                let callee = self.evaluate(callee, env)?;
                let values =
                    arguments.iter().map(|argument| self.evaluate(argument, env)).collect::<Result<_>>()?;
                self.call(callee, values)
            }
            Expr::Get(target, name) => {
                let instance = self.instance(target, env)?;
                let field = instance.1.borrow().get(name).cloned();
                field.map_or_else(|| method(&instance.0, name, Value::Instance(instance.clone())), Ok)
            }
            Expr::Set(parts, name) => {
                let (instance, value) = (self.instance(&parts[0], env)?, self.evaluate(&parts[1], env)?);
                instance.1.borrow_mut().insert(name.clone(), value.clone());
                Ok(value)
            }
            Expr::Super(variables, name) => match env.get(&variables[0])? {
                Value::Class(class) => method(&class, name, env.get(&variables[1])?),
                _ => Err("not a class".into()),
            },
        }
    }

    /// Returns the value of a `return`.
    fn run(&mut self, statements: &[Statement], env: &mut Env) -> Result<Option<Value>> {
        for statement in statements {
            if let Some(value) = self.execute(statement, env)? {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    fn execute(&mut self, statement: &Statement, env: &mut Env) -> Result<Option<Value>> {
        match statement {
            Statement::Expr(expr) => drop(self.evaluate(expr, env)?),
            Statement::Print(expr) => match self.evaluate(expr, env)? {
                Value::Number(number) => println!("{number}"),
                Value::Bool(truth) => println!("{truth}"),
                other => println!("{}", format!("{other:?}").to_lowercase()),
            },
            Statement::Return(expr) => return self.evaluate(expr, env).map(Some),
            Statement::Defer(function) => self.deferred.push(closure(function, env)),
            Statement::If(test, yes, no) => {
                let chosen = if self.test(test, env)? { yes } else { no };
                return self.run(chosen, env);
            }
            Statement::While(test, body) => {
                while self.test(test, env)? {
                    if let Some(value) = self.run(body, env)? {
                        return Ok(Some(value));
                    }
                }
            }
            Statement::Block(scope, body) => return self.run(body, &mut env.enter(scope, [])),
            Statement::Var(value, variable) => env.bind(variable, self.evaluate(value, env)?),
            Statement::Fun(variable, function) if cfg!(design = "list") => {
                env.bind(variable, Value::Nil);
                env.assign(variable, closure(function, env))?;
            }
            Statement::Fun(variable, function) => env.bind(variable, closure(function, env)),
            Statement::Class(variable, inherits, this, methods) => {
                let mut class = Class::default();
                let superclass = inherits.as_ref().map(|(expr, _)| self.evaluate(expr, env)).transpose()?;
                match &superclass {
                    Some(Value::Class(superclass)) => class.methods = superclass.methods.clone(),
                    Some(_) => return Err("a superclass must be a class".into()),
                    None => {}
                }
                env.bind(variable, Value::Nil);
                let inner = inherits.as_ref().map_or(env.clone(), |(_, scope)| env.enter(scope, superclass));
                for (name, function) in methods {
                    class
                        .methods
                        .insert(name.clone(), (function.clone(), this.clone(), inner.close(&this.0)));
                }
                env.assign(variable, Value::Class(class.into()))?;
            }
        }
        Ok(None)
    }
}

/// It resolves as it reads.
struct Parser {
    /// The last comes first.
    tokens: Vec<String>,
    scope: Rc<types::Scope>,
    /// The names of this scope, unless it is the top level.
    own: Option<HashSet<String>>,
    numbers: HashMap<String, usize>,
}

impl Parser {
    fn new(text: &str) -> Self {
        let code = text.lines().flat_map(|line| line.split("//").take(1).flat_map(str::chars).chain([' ']));
        let spaced: String =
            code.map(|c| if c.is_alphanumeric() { c.into() } else { format!(" {c} ") }).collect();
        let tokens =
            spaced.replace("=  =", "==").split_whitespace().chain([""]).rev().map(String::from).collect();
        Self { tokens, scope: types::Scope::top(), own: None, numbers: HashMap::new() }
    }

    fn next(&mut self) -> Result<String> {
        self.tokens.pop().ok_or("the program ends too soon".into())
    }

    fn take(&mut self, token: &str) -> bool {
        self.tokens.last().is_some_and(|next| next == token) && self.tokens.pop().is_some()
    }

    fn before<T>(&mut self, token: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let result = read(self)?;
        self.take(token).then_some(result).ok_or(format!("expected {token}"))
    }

    fn until<T>(&mut self, end: &str, read: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(end) {
            items.push(read(self)?);
            self.take(",");
        }
        Ok(items)
    }

    fn name(&mut self, spelling: &str) -> Name {
        let next = self.numbers.len();
        let number = self.numbers.entry(spelling.into()).or_insert(next).to_string();
        spelling.parse().or(number.parse()).unwrap()
    }

    fn inside<T>(
        &mut self,
        is_function: bool,
        spellings: Vec<String>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Scope, T)> {
        let names = Vec::from_iter(spellings.iter().map(|spelling| self.name(spelling)));
        let inner = if is_function { self.scope.function(&names) } else { self.scope.block(&names) };
        let around = (std::mem::replace(&mut self.scope, inner.clone()), self.own.take());
        self.own = Some(spellings.iter().cloned().collect());
        let result = read(self)?;
        (self.scope, self.own) = around;
        Ok((Scope(inner, spellings), result))
    }

    fn declare(&mut self, spelling: String) -> Result<Variable> {
        if self.own.as_mut().is_some_and(|own| !own.insert(spelling.clone())) {
            return Err(format!("{spelling} is already in this scope"));
        }
        let name = self.name(&spelling);
        #[cfg(design = "flat")]
        self.scope.declare_hiding(name.clone());
        Ok(Variable(self.scope.declare(name), spelling))
    }

    fn variable(&mut self, spelling: &str) -> Variable {
        let name = self.name(spelling);
        Variable(self.scope.resolve(name), spelling.into())
    }

    fn body(&mut self) -> Result<Vec<Statement>> {
        self.until("}", Self::declaration)
    }

    fn function(&mut self) -> Result<Rc<Function>> {
        self.take("(");
        let names = self.before("{", |this| this.until(")", Self::next))?;
        self.inside(true, names, Self::body).map(|(scope, body)| Function(scope, body).into())
    }

    fn declaration(&mut self) -> Result<Statement> {
        if self.take("var") {
            let name = self.before("=", Self::next)?;
            return Ok(Statement::Var(self.before(";", Self::expression)?, self.declare(name)?));
        } else if self.take("fun") {
            let name = self.next()?;
            return Ok(Statement::Fun(self.declare(name)?, self.function()?));
        } else if !self.take("class") {
            return self.statement();
        }
        let name = self.next()?;
        let superclass = self.before("{", |this| this.take("<").then(|| this.expression()).transpose())?;
        let variable = self.declare(name)?;
        let methods = |this: &mut Self| {
            this.inside(true, vec!["this".into()], |this| {
                this.until("}", |this| Ok((this.next()?, this.function()?)))
            })
        };
        let (inherits, (this, methods)) = match superclass {
            Some(expr) => self
                .inside(false, vec!["super".into()], methods)
                .map(|(scope, all)| (Some((expr, scope)), all))?,
            None => (None, methods(self)?),
        };
        Ok(Statement::Class(variable, inherits, Function(this, Vec::new()).into(), methods))
    }

    fn repeat(&mut self) -> Result<Vec<Statement>> {
        let (start, test) = (self.declaration()?, self.before(";", Self::expression)?);
        let step = Statement::Expr(self.before(")", Self::expression)?);
        Ok(vec![start, Statement::While(test, vec![self.statement()?, step])])
    }

    fn statement(&mut self) -> Result<Statement> {
        let one = |this: &mut Self| Ok(vec![this.statement()?]);
        if self.take("{") {
            self.inside(false, Vec::new(), Self::body).map(|(scope, body)| Statement::Block(scope, body))
        } else if self.take("for") && self.take("(") {
            self.inside(false, Vec::new(), Self::repeat).map(|(scope, body)| Statement::Block(scope, body))
        } else if self.take("if") {
            Ok(Statement::If(
                self.primary()?,
                one(self)?,
                if self.take("else") { one(self)? } else { Vec::new() },
            ))
        } else if self.take("defer") {
            self.inside(true, Vec::new(), one)
                .map(|(scope, body)| Statement::Defer(Function(scope, body).into()))
        } else if self.take("print") {
            self.before(";", Self::expression).map(Statement::Print)
        } else if self.take("return") {
            self.before(";", Self::expression).map(Statement::Return)
        } else {
            self.before(";", Self::expression).map(Statement::Expr)
        }
    }

    fn expression(&mut self) -> Result<Expr> {
        match (self.binary(&[&["=="], &["<"], &["+", "-"], &["*"]])?, self.take("=")) {
            (left, false) => Ok(left),
            (Expr::Variable(variable), _) => Ok(Expr::Assign(variable, self.expression()?.into())),
            (Expr::Get(target, name), _) => Ok(Expr::Set([*target, self.expression()?].into(), name)),
            _ => Err("cannot assign to that".into()),
        }
    }

    fn binary(&mut self, levels: &[&[&str]]) -> Result<Expr> {
        let Some((signs, tighter)) = levels.split_first() else { return self.postfix() };
        let mut left = self.binary(tighter)?;
        while let Some(sign) = signs.iter().find(|sign| self.take(sign)) {
            left = Expr::Binary(sign.as_bytes()[0].into(), [left, self.binary(tighter)?].into());
        }
        Ok(left)
    }

    fn postfix(&mut self) -> Result<Expr> {
        let mut left = self.primary()?;
        loop {
            if self.take("(") {
                left = Expr::Call(left.into(), self.until(")", Self::expression)?);
            } else if self.take(".") {
                left = Expr::Get(left.into(), self.next()?);
            } else {
                return Ok(left);
            }
        }
    }

    fn primary(&mut self) -> Result<Expr> {
        Ok(match &*self.next()? {
            "(" => self.before(")", Self::expression)?,
            "nil" => Expr::Literal(Value::Nil),
            truth @ ("true" | "false") => Expr::Literal(Value::Bool(truth == "true")),
            "super" if self.take(".") => {
                Expr::Super([self.variable("super"), self.variable("this")].into(), self.next()?)
            }
            word => word
                .parse()
                .map_or_else(|_| Expr::Variable(self.variable(word)), |n| Expr::Literal(Value::Number(n))),
        })
    }
}

fn main() {
    let arguments: Vec<_> = std::env::args().collect();
    let mut parser = Parser::new(&std::fs::read_to_string(&arguments[1]).unwrap());
    let built_in = parser.declare("instances".into()).unwrap();
    let program = match parser.until("", Parser::declaration) {
        Ok(program) => program,
        Err(error) => return println!("{error}"),
    };
    let run = |_| {
        let (start, mut interpreter, mut env) = (Instant::now(), Interpreter::default(), Env::empty());
        env.bind(&built_in, Value::CountInstances);
        for statement in &program {
            interpreter.execute(statement, &mut env).err().inspect(|error| println!("{error}"));
        }
        for deferred in std::mem::take(&mut interpreter.deferred) {
            interpreter.call(deferred, Vec::new()).unwrap();
        }
        start.elapsed().as_nanos()
    };
    eprintln!("{}", (0..arguments.get(2).map_or(1, |runs| runs.parse().unwrap())).map(run).min().unwrap());
}
