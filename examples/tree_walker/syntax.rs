//! The parser and the resolver. An interpreter needs only the part of the resolver that its own design uses.

use std::rc::Rc;

pub(crate) enum Expr {
    Number(i64),
    Get(Variable),
    Define(Variable, Box<Expr>),
    Assign(Variable, Box<Expr>),
    If(Box<[Expr; 3]>),
    Function(Rc<Function>),
    Call(Vec<Expr>),
}

pub(crate) struct Variable {
    pub name: String,
    /// `None` for a global.
    pub place: Option<Place>,
}

#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// For `frames`: how many functions lie between the use and the definition, and the variable's number there.
    pub depth: usize,
    pub index: usize,
    /// For `flat`: where it is in the array of the call that uses it.
    pub flat_index: usize,
    pub in_cell: bool,
}

pub(crate) struct Function {
    pub parameters: Vec<String>,
    /// The parameters, and then what the body defines.
    pub variables: Vec<Variable>,
    /// For `flat`: where the outer variables that it uses are, in the array of the call that makes the closure.
    pub captures: Vec<usize>,
    pub body: Vec<Expr>,
}

enum Form {
    Word(String),
    List(Vec<Form>),
}

/// `None` if the text is no program.
pub(crate) fn parse(text: &str) -> Option<Vec<Expr>> {
    let forms = read(&mut text.replace('(', " ( ").replace(')', " ) ").split_whitespace());
    Resolver::default().all(&forms)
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
    fn word(&self) -> Option<&str> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }

    fn parts(&self) -> &[Self] {
        if let Self::List(parts) = self { parts } else { &[] }
    }

    /// The `x` of `(keyword x …)`.
    fn target(&self, keyword: &str) -> Option<&str> {
        let [first, second, ..] = self.parts() else { return None };
        second.word().filter(|_| first.word() == Some(keyword))
    }

    fn is_function(&self) -> bool {
        self.parts().first().and_then(Self::word) == Some("fn")
    }

    fn has(&self, wanted: &impl Fn(&Self) -> bool) -> bool {
        wanted(self) || self.parts().iter().any(|part| part.has(wanted))
    }

    fn mentions(&self, name: &str) -> bool {
        self.has(&|form| form.word() == Some(name))
    }

    /// Adds the names that it defines, other than inside a function.
    fn definitions<'f>(&'f self, names: &mut Vec<&'f str>) {
        names.extend(self.target("def").filter(|name| !names.contains(name)));
        self.parts().iter().filter(|_| !self.is_function()).for_each(|part| part.definitions(names));
    }
}

/// For each function around the form that is being resolved, the variables that it can use: its captures, and then
/// its own. That is the order of its array under `flat`.
#[derive(Default)]
struct Resolver<'f>(Vec<Vec<(&'f str, Place)>>);

impl<'f> Resolver<'f> {
    fn all(&mut self, forms: &'f [Form]) -> Option<Vec<Expr>> {
        forms.iter().map(|form| self.expr(form)).collect()
    }

    fn expr(&mut self, form: &'f Form) -> Option<Expr> {
        if let Some(word) = form.word() {
            return Some(word.parse().map_or_else(|_| Expr::Get(self.variable(word)), Expr::Number));
        }
        let (first, rest) = form.parts().split_first()?;
        Some(match (first.word(), rest) {
            (Some("fn"), [parameters, body @ ..]) => Expr::Function(self.function(parameters, body)?.into()),
            (Some("def"), [name, value]) => {
                Expr::Define(self.variable(name.word()?), self.expr(value)?.into())
            }
            (Some("set"), [name, value]) => {
                Expr::Assign(self.variable(name.word()?), self.expr(value)?.into())
            }
            (Some("if"), _) => Expr::If(self.all(rest)?.try_into().ok()?),
            _ => Expr::Call(self.all(form.parts())?),
        })
    }

    fn variable(&self, name: &str) -> Variable {
        let found = self.0.last().and_then(|visible| visible.iter().find(|(known, _)| *known == name));
        Variable { name: name.into(), place: found.map(|(_, place)| *place) }
    }

    fn function(&mut self, parameters: &'f Form, body: &'f [Form]) -> Option<Function> {
        let parameters: Vec<&str> = parameters.parts().iter().map(Form::word).collect::<Option<_>>()?;
        // All are numbered before the body is resolved, so that a closure can use one that is defined after it.
        let mut own = parameters.clone();
        body.iter().for_each(|form| form.definitions(&mut own));

        // Going by the spelling alone may capture a variable that an inner one hides, which does no harm.
        let has = |wanted: &dyn Fn(&Form) -> bool| body.iter().any(|form| form.has(&wanted));
        let is_used = |name: &str| !own.contains(&name) && has(&|form| form.word() == Some(name));
        let mut visible: Vec<_> =
            self.0.last().into_iter().flatten().filter(|(name, _)| is_used(name)).copied().collect();
        let captures = visible.iter().map(|(_, place)| place.flat_index).collect();
        for (flat_index, (_, place)) in visible.iter_mut().enumerate() {
            *place = Place { depth: place.depth + 1, flat_index, ..*place };
        }
        for (index, &name) in own.iter().enumerate() {
            let is_captured = has(&|form| form.is_function() && form.mentions(name));
            let is_changed = has(&|form| form.target("set").or(form.target("def")) == Some(name));
            let place =
                Place { depth: 0, index, flat_index: visible.len(), in_cell: is_captured && is_changed };
            visible.push((name, place));
        }

        self.0.push(visible);
        let (variables, body) = (own.iter().map(|name| self.variable(name)).collect(), self.all(body)?);
        self.0.pop();
        Some(Function {
            parameters: parameters.into_iter().map(Into::into).collect(),
            variables,
            captures,
            body,
        })
    }
}
