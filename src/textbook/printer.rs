//! Terms, values and environments as text, in the notation that the program was written in.

use rustc_hash::FxHashSet;

use super::term::{Compound, Form, Lambda, Scope, Term};
use super::twin::Twin;
use super::view::{Object, Values};
use super::world::{primitive, primitive_name};
use crate::env::{Name, Slot, Var};
use crate::runtime::{Style, Tag, Value};
use crate::syntax::{Resolved, Symbol, Variable, nested};

/// How tightly a term holds together. It needs parentheses where a tighter one is expected.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Tightness {
    /// A λ, a `let` or an `if`, which reaches as far right as it can.
    Open,
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
}

type Text = (String, Tightness);

fn atom(text: impl Into<String>) -> Text {
    (text.into(), Tightness::Atom)
}

/// In parentheses, unless it holds more tightly than `than`.
fn tighter((text, own): Text, than: Tightness) -> String {
    if own > than { text } else { format!("({text})") }
}

/// How a closure is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Closures {
    /// `clo(λy.x, {x↦7})`
    WithEnv,
    /// `λy.7`
    Substituted,
    /// `λy.x`
    Bare,
    /// `closure 3`
    Numbered,
}

/// A variable whose scope is being written.
struct Binder {
    name: Name,
    symbol: Symbol,
    /// How many binders were written before it.
    number: usize,
}

pub(super) struct Printer<'a> {
    pub program: &'a Resolved,
    values: &'a dyn Values,
    closures: Closures,
    /// The most elements of a list, and bindings of an environment.
    pub items: usize,
    /// How many more compound terms, closures and lists may be written.
    room: usize,
    binders: Vec<Binder>,
    binders_written: usize,
    /// The numbers of the binders that would capture a name which is free under them.
    capturing: FxHashSet<usize>,
    /// The closures that are being substituted into, each with how many binders lie outside it.
    opened: Vec<(Value, usize)>,
    /// The pairs that are being written, to which `set-cdr!` may have made a way back.
    open_pairs: FxHashSet<Value>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(
        program: &'a Resolved,
        values: &'a dyn Values,
        closures: Closures,
        items: usize,
    ) -> Self {
        let (binders, capturing, opened, open_pairs) = Default::default();
        Self {
            program,
            values,
            closures,
            items,
            room: 0,
            binders,
            binders_written: 0,
            capturing,
            opened,
            open_pairs,
        }
    }

    /// Writes one part of a state, with at most `room` compounds in it. If that shows a binder to capture a name, it is
    /// written again with the binder renamed.
    pub(super) fn part(&mut self, room: usize, write: impl Fn(&mut Self) -> String) -> String {
        self.capturing.clear();
        let attempt = |this: &mut Self| {
            (this.room, this.binders_written) = (room, 0);
            write(this)
        };
        let text = attempt(self);
        if self.capturing.is_empty() { text } else { attempt(self) }
    }

    /// Uses up room for one compound, if there is any.
    fn has_room(&mut self) -> bool {
        self.room.checked_sub(1).inspect(|left| self.room = *left).is_some()
    }

    fn is_term(&self) -> bool {
        self.program.context.is_term
    }

    fn spelling(&self, symbol: Symbol) -> &'a str {
        self.values.memory().symbols.name(symbol)
    }

    pub(super) fn name(&self, name: Name) -> &'a str {
        self.spelling(self.program.names[name.0 as usize])
    }

    /// The first few of `things`, and `…` if there are more.
    pub(super) fn join<T>(
        &mut self,
        things: impl IntoIterator<Item = T>,
        separator: &str,
        mut write: impl FnMut(&mut Self, T) -> String,
    ) -> String {
        let mut things = things.into_iter();
        let mut texts: Vec<_> = things.by_ref().take(self.items).map(|thing| write(self, thing)).collect();
        texts.extend(things.next().map(|_| "…".into()));
        texts.join(separator)
    }

    pub(super) fn value(&mut self, value: Value) -> String {
        self.value_text(value).0
    }

    fn value_text(&mut self, value: Value) -> Text {
        let (values, runtime) = (self.values, self.values.memory());
        if value.is(Tag::Cell) || value.is(Tag::Continuation) {
            return atom(format!("{}{}", if value.is(Tag::Cell) { 'a' } else { 'k' }, values.number(value)));
        } else if value.is(Tag::Primitive) {
            return atom(self.free(primitive_name(value)));
        } else if let Some(Object::Closure(lambda, env)) = values.object(value) {
            return self.closure(value, lambda, env);
        } else if runtime.heap.pair(value).is_none() {
            let text = runtime.excerpt(value, Style::Write);
            return if text.starts_with('-') { (text, Tightness::Open) } else { atom(text) };
        } else if self.open_pairs.contains(&value) {
            return atom("#<cycle>");
        } else if !self.has_room() {
            return atom("(…)");
        }
        let (mut pairs, mut texts, mut rest) = (Vec::new(), Vec::new(), value);
        while let Some([first, next]) = runtime.heap.pair(rest)
            && pairs.len() < self.items
            && self.open_pairs.insert(rest)
        {
            pairs.push(std::mem::replace(&mut rest, next));
            texts.push(nested(|| self.value(first)));
        }
        if rest.is(Tag::Pair) && pairs.len() == self.items {
            texts.push("…".into());
        } else if rest != Value::NIL {
            texts.push(format!(". {}", self.value(rest)));
        }
        pairs.iter().for_each(|pair| _ = self.open_pairs.remove(pair));
        atom(format!("({})", texts.join(" ")))
    }

    fn closure(&mut self, value: Value, lambda: &Lambda, env: Option<&Twin>) -> Text {
        let (sign, word) = if lambda.is_thunk { ("θ", "thunk") } else { ("clo", "closure") };
        match (self.closures, env) {
            (Closures::Numbered, _) => atom(format!("{word} {}", self.values.number(value))),
            (Closures::WithEnv, Some(_)) if self.room == 0 => atom(format!("{sign}(…)")),
            (Closures::WithEnv, Some(env)) => {
                atom(format!("{sign}({}, {})", self.abstraction(lambda).0, nested(|| self.env(env))))
            }
            _ => {
                self.opened.push((value, self.binders.len()));
                let text = self.abstraction(lambda);
                self.opened.pop();
                text
            }
        }
    }

    /// The newest bindings, oldest first.
    pub(super) fn env(&mut self, env: &Twin) -> String {
        let mut bindings = env.visible();
        let newest = bindings.by_ref().take(self.items);
        let mut texts: Vec<_> =
            newest.map(|(name, value)| format!("{}↦{}", self.name(name), self.value(value))).collect();
        texts.extend(bindings.next().map(|_| "…".into()));
        texts.reverse();
        if texts.is_empty() { "∅".into() } else { format!("{{{}}}", texts.join(", ")) }
    }

    /// A name that no binder in the text binds. Any binder round it with that spelling must be renamed.
    fn free(&mut self, spelling: &'a str) -> &'a str {
        self.note_captures(0, spelling);
        spelling
    }

    fn note_captures(&mut self, first_binder: usize, spelling: &str) {
        let symbols = &self.values.memory().symbols;
        let alike =
            self.binders[first_binder..].iter().filter(|binder| symbols.name(binder.symbol) == spelling);
        self.capturing.extend(alike.map(|binder| binder.number));
    }

    fn binder(&self, binder: &Binder) -> String {
        let mut spelling = self.spelling(binder.symbol).to_owned();
        // Scheme would read an apostrophe as a quotation.
        let prime = if self.is_term() { '\'' } else { '′' };
        while self.capturing.contains(&binder.number) && self.program.context.symbols.contains(&spelling) {
            spelling.push(prime);
        }
        spelling
    }

    fn variable(&mut self, variable: &Variable) -> Text {
        let (spelling, outside) =
            (self.spelling(variable.symbol), self.opened.last().map_or(0, |(_, count)| *count));
        if let Some(place) =
            self.binders[outside..].iter().rposition(|binder| binder.name == variable.var.name)
        {
            self.note_captures(outside + place + 1, spelling);
            return atom(self.binder(&self.binders[outside + place]));
        }
        match self.substitute(variable.var) {
            Some(value) => self.constant(value),
            None => atom(self.free(spelling)),
        }
    }

    /// The value of a free variable of the closure that is being substituted into. A recursive one keeps its name.
    fn substitute(&self, var: Var) -> Option<Value> {
        let (closure, _) = self.opened.last().filter(|_| self.closures == Closures::Substituted)?;
        let Object::Closure(lambda, Some(env)) = self.values.object(*closure)? else { return None };
        let slot = match &lambda.captures {
            Some(captures) => Slot(captures.iter().position(|kept| kept.name == var.name)? as u32),
            None => var.slot,
        };
        let bound = env.peek(Var::new(var.name, slot))?;
        let value = if bound.is(Tag::Cell) { self.values.memory().heap.contents(bound)? } else { bound };
        self.opened.iter().all(|(outer, _)| *outer != value).then_some(value)
    }

    fn constant(&mut self, value: Value) -> Text {
        let (text, own) = self.value_text(value);
        let is_quoted = value.is(Tag::Symbol) || value.is(Tag::Pair) || value == Value::NIL;
        (if is_quoted { format!("'{text}") } else { text }, own)
    }

    /// Gives `write` the variables of `scope` as they are to be spelled, with them in scope.
    pub(super) fn under<T>(&mut self, scope: &Scope, write: impl FnOnce(&mut Self, Vec<String>) -> T) -> T {
        let outer = self.binders.len();
        for Variable { var, symbol, .. } in &scope.variables {
            self.binders.push(Binder { name: var.name, symbol: *symbol, number: self.binders_written });
            self.binders_written += 1;
        }
        let names = self.binders[outer..].iter().map(|binder| self.binder(binder)).collect();
        let written = write(self, names);
        self.binders.truncate(outer);
        written
    }

    pub(super) fn words(&mut self, words: Vec<String>) -> String {
        self.join(words, " ", |_, word| word)
    }

    pub(super) fn lambda(&mut self, lambda: &Lambda) -> String {
        self.abstraction(lambda).0
    }

    fn abstraction(&mut self, lambda: &Lambda) -> Text {
        if lambda.is_thunk {
            return self.text(&lambda.scope.body);
        } else if !self.has_room() {
            return atom("λ…");
        }
        self.under(&lambda.scope, |this, names| match (&names[..], this.term(&lambda.scope.body)) {
            ([name], body) if this.is_term() => (format!("λ{name}.{body}"), Tightness::Open),
            (_, body) => atom(format!("(λ ({}) {body})", this.words(names))),
        })
    }

    pub(super) fn term(&mut self, term: &Term) -> String {
        self.text(term).0
    }

    fn text(&mut self, term: &Term) -> Text {
        nested(|| match term {
            Term::Value(value, _) => self.constant(*value),
            Term::Var(variable, _) => self.variable(variable),
            Term::Defined(_, symbol, _) => atom(self.free(self.spelling(*symbol))),
            Term::Lambda(lambda) => self.abstraction(lambda),
            Term::Letrec(_) if self.room == 0 => atom("…"),
            Term::Letrec(scope) => self.under(scope, |this, names| match &scope.body {
                Term::Compound(body) if this.is_term() && names.len() == 1 => this.compound_text(body),
                body => atom(format!("(letrec ({}) {})", this.words(names), this.term(body))),
            }),
            Term::Compound(term) => self.compound_text(term),
        })
    }

    pub(super) fn compound(&mut self, term: &Compound) -> String {
        self.compound_text(term).0
    }

    fn compound_text(&mut self, term: &Compound) -> Text {
        if !self.has_room() {
            return atom("…");
        }
        // One more than is shown tells that there are more.
        let operands: Vec<_> =
            term.operands().take(self.items.max(2) + 1).map(|part| self.text(part)).collect();
        if self.is_term()
            && let Some(text) = self.as_in_notes(&term.form, &operands)
        {
            return text;
        }
        let mut operands = operands.into_iter().map(|(text, _)| text).collect::<Vec<_>>();
        if let Form::Prim(op) = term.form {
            operands.insert(0, self.free(primitive_name(primitive(op))).into());
        }
        atom(match &term.form {
            Form::Call | Form::Prim(_) => format!("({})", self.words(operands)),
            Form::If(yes, no) => format!("(if {} {} {})", operands[0], self.term(yes), self.term(no)),
            Form::Or(second) => format!("(or {} {})", operands[0], self.term(second)),
            Form::Then(rest) => format!("(begin {} {})", operands[0], self.term(rest)),
            Form::Assign(variable) => format!("(set! {} {})", self.term(variable), operands[0]),
            Form::Define(target, rest) => {
                format!("(begin (define {} {}) {})", self.term(target), operands[0], self.term(rest))
            }
            Form::Let(scope) => self.under(scope, |this, names| {
                let bindings =
                    names.iter().zip(operands).map(|(name, value)| format!("({name} {value})")).collect();
                format!("(let ({}) {})", this.words(bindings), this.term(&scope.body))
            }),
        })
    }

    /// The form as lecture notes write it, if they have it.
    fn as_in_notes(&mut self, form: &Form, operands: &[Text]) -> Option<Text> {
        use Tightness::{Application, Comparison, Open, Product, Sum};
        let operand = |place: usize, than| tighter(operands[place].clone(), than);
        Some(match (form, operands) {
            (Form::Call, [_, _]) => {
                (format!("{} {}", operand(0, Product), operand(1, Application)), Application)
            }
            (Form::Prim(op), _) => match (self.free(primitive_name(primitive(*op))), operands.len()) {
                ("*", 2) => (format!("{}*{}", operand(0, Sum), operand(1, Product)), Product),
                (sign @ ("+" | "-"), 2) => {
                    (format!("{}{sign}{}", operand(0, Comparison), operand(1, Sum)), Sum)
                }
                (sign @ ("<" | "<=" | "=" | ">=" | ">"), 2) => {
                    (format!("{} {sign} {}", operand(0, Comparison), operand(1, Comparison)), Comparison)
                }
                (name, count) => {
                    let operands = self.words((0..count).map(|place| operand(place, Application)).collect());
                    atom(format!("({name} {operands})"))
                }
            },
            (Form::If(yes, no), [(test, _)]) => {
                (format!("if {test} then {} else {}", self.term(yes), self.term(no)), Open)
            }
            (Form::Let(scope), [(value, _)]) => self.under(scope, |this, names| {
                (format!("let {} = {value} in {}", names[0], this.term(&scope.body)), Open)
            }),
            (Form::Define(target @ Term::Var(..), rest), [(value, _)]) => {
                (format!("let rec {} = {value} in {}", self.term(target), self.term(rest)), Open)
            }
            _ => return None,
        })
    }
}
