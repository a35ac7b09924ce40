//! The parser and the resolver. `resolve` and `declare_definitions` are what you write yourself for `frames` or `flat`.

use std::rc::Rc;

use super::evaluator::Design;

/// Which definition a use of a name finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// The nearest that has run by then, as in Monkey.
    AsItRuns,
    /// The one that the text puts in scope there, as in Lox.
    AsWritten,
}

pub(crate) enum Expr<D: Design> {
    Number(i64),
    Nil,
    Get(String, D::Address),
    Define(D::Address, Box<Self>),
    Assign(String, D::Address, Box<Self>),
    Own(String, D::Scope),
    Locals(D::Scope),
    If(Vec<Self>),
    Repeat(Vec<Self>),
    Sequence(Vec<Self>),
    Block(Body<D>),
    Function(Rc<Body<D>>),
    Call(Vec<Self>),
}

pub(crate) struct Body<D: Design> {
    pub scope: D::Scope,
    pub exprs: Vec<Expr<D>>,
}

#[derive(Clone)]
pub(crate) enum Form {
    Word(String),
    List(Vec<Form>),
}

pub(crate) fn parse(text: &str) -> Vec<Form> {
    read(&mut text.replace('(', " ( ").replace(')', " ) ").split_whitespace())
}

fn read<'a>(tokens: &mut impl Iterator<Item = &'a str>) -> Vec<Form> {
    let next = || match tokens.next()? {
        ")" => None,
        "(" => Some(Form::List(read(tokens))),
        word => Some(Form::Word(word.into())),
    };
    std::iter::from_fn(next).collect()
}

impl Form {
    pub(crate) fn word(&self) -> &str {
        if let Self::Word(word) = self { word } else { "" }
    }

    pub(crate) fn parts(&self) -> &[Self] {
        if let Self::List(parts) = self { parts } else { &[] }
    }

    /// The word that a list starts with, and the rest of it.
    pub(crate) fn split(&self) -> (&str, &[Self]) {
        self.parts().split_first().map_or(("", &[]), |(first, rest)| (first.word(), rest))
    }
}

/// Declares every name that the forms may define in this scope: inside ifs and loops too, but not inner scopes.
fn declare_definitions<D: Design>(forms: &[Form], scope: &D::Scope) {
    for form in forms {
        match form.split() {
            ("fn" | "block", _) => continue,
            ("def", [name, _]) => drop(D::declare(scope, name.word())),
            _ => {}
        }
        declare_definitions::<D>(form.parts(), scope);
    }
}

/// Makes the syntax tree, with a scope in each function and block, and an address wherever a variable is used.
pub(crate) fn resolve<D: Design>(form: &Form, scope: &D::Scope, rule: Rule) -> Expr<D> {
    let one = |form| Box::new(resolve(form, scope, rule));
    let declare = if rule == Rule::AsWritten { D::declare_hiding } else { D::declare };
    let each =
        |forms: &[Form], scope: &D::Scope| forms.iter().map(|form| resolve(form, scope, rule)).collect();
    let body = |forms: &[Form], inner: D::Scope| {
        if rule == Rule::AsItRuns {
            declare_definitions::<D>(forms, &inner);
        }
        Body { exprs: each(forms, &inner), scope: inner }
    };
    match (form, form.split()) {
        (Form::Word(word), _) if word == "nil" => Expr::Nil,
        (Form::Word(word), _) => {
            word.parse().map_or_else(|_| Expr::Get(word.clone(), D::resolve(scope, word)), Expr::Number)
        }
        (_, ("fn", [parameters, forms @ ..])) => {
            let names: Vec<_> = parameters.parts().iter().map(|name| name.word().to_owned()).collect();
            Expr::Function(body(forms, D::function(scope, &names)).into())
        }
        (_, ("block", forms)) => Expr::Block(body(forms, D::block(scope))),
        // A function may call itself, so its name comes into scope before it does.
        (_, ("def", [Form::Word(name), function]))
            if rule == Rule::AsWritten && function.split().0 == "fn" =>
        {
            let bind = Expr::Define(declare(scope, name), Box::new(Expr::Nil));
            Expr::Sequence(vec![bind, Expr::Assign(name.clone(), D::resolve(scope, name), one(function))])
        }
        (_, ("def", [Form::Word(name), value])) => {
            let value = one(value);
            Expr::Define(declare(scope, name), value)
        }
        (_, ("set", [Form::Word(name), value])) => {
            Expr::Assign(name.clone(), D::resolve(scope, name), one(value))
        }
        (_, ("own", [Form::Word(name)])) => Expr::Own(name.clone(), scope.clone()),
        (_, ("locals", [])) => Expr::Locals(scope.clone()),
        (_, ("if", forms @ [_, _, _])) => Expr::If(each(forms, scope)),
        (_, ("repeat", forms @ [_, ..])) => Expr::Repeat(each(forms, scope)),
        _ => Expr::Call(each(form.parts(), scope)),
    }
}
