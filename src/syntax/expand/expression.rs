//! Expressions, and the primitive forms among them.

use std::rc::Rc;

use super::keyword::{Form, Keyword};
use super::scope::Binding;
use super::{Expander, Expr, FORM_WORK, at, branch, call, sequence};
use crate::error::Result;
use crate::syntax::core::{Clause, ExprKind, Lambda, LocalId};
use crate::syntax::datum::Datum;
use crate::syntax::literals::Unquotable;
use crate::syntax::tree::{Id, Node, Syntax};
use crate::syntax::{Span, Symbol};

/// How often in a row one form may turn into another use of a macro.
const MAX_REWRITES: usize = 100_000;

/// A form that is not a macro use.
#[derive(Clone, Copy)]
pub(super) enum Head<'a> {
    Keyword(Form<'a>),
    Other(Syntax<'a>),
}

impl<'a> Expander<'a> {
    /// Expands macro uses until the form is none.
    pub(super) fn head(&mut self, mut syntax: Syntax<'a>) -> Result<Head<'a>> {
        let span = syntax.span;
        for _ in 0..=MAX_REWRITES {
            self.spend(FORM_WORK, syntax.span)?;
            let Node::List([Syntax { node: Node::Id(id), .. }, operands @ ..], tail) = syntax.node else {
                return Ok(Head::Other(syntax));
            };
            match self.lookup(*id)? {
                Binding::Macro(id) => syntax = self.transcribe(id, syntax)?,
                Binding::Keyword(keyword) if tail.is_some() => {
                    return Err(self.malformed(keyword, syntax.span));
                }
                Binding::Keyword(keyword) => {
                    return Ok(Head::Keyword(Form { keyword, operands, span: syntax.span }));
                }
                _ => return Ok(Head::Other(syntax)),
            }
        }
        Err(self.runaway(span, &format!("{MAX_REWRITES} rewrites of one form")))
    }

    pub(super) fn expression(&mut self, syntax: &Syntax<'a>) -> Result<Expr> {
        let head = self.head(*syntax)?;
        self.headed(head)
    }

    pub(super) fn expressions(&mut self, forms: &[Syntax<'a>]) -> Result<Vec<Expr>> {
        forms.iter().map(|form| self.expression(form)).collect()
    }

    pub(super) fn sequence(&mut self, forms: &[Syntax<'a>], span: Span) -> Result<Expr> {
        Ok(sequence(span, self.expressions(forms)?))
    }

    pub(super) fn headed(&mut self, head: Head<'a>) -> Result<Expr> {
        let syntax = match head {
            Head::Keyword(form) => return self.deeper(form.span, |expander| expander.special(form)),
            Head::Other(syntax) => syntax,
        };
        match syntax.node {
            Node::Id(id) => self.variable(id, syntax.span),
            Node::Literal(_) | Node::Vector(_) => self.quote(&syntax),
            // As in MIT Scheme.
            Node::List([], _) => self.quote(&syntax),
            Node::List(_, Some(_)) => {
                Err(self.error(syntax.span, "a call cannot have a `.` among its operands"))
            }
            Node::List([operator, operands @ ..], None) => self.application(operator, operands, syntax.span),
        }
    }

    fn application(&mut self, operator: &Syntax<'a>, operands: &[Syntax<'a>], span: Span) -> Result<Expr> {
        if self.is_load(operator)?
            && let Some(load) = self.load_in_expression(operands, span)
        {
            return Ok(load);
        }
        self.deeper(span, |expander| {
            let operator = expander.expression(operator)?;
            let operands = expander.expressions(operands).inspect_err(|_| {
                if let ExprKind::Global(global) = operator.kind {
                    expander.failed_calls.push(global);
                }
            })?;
            Ok(call(span, operator, operands))
        })
    }

    fn variable(&mut self, id: Id, span: Span) -> Result<Expr> {
        let kind = match self.lookup(id)? {
            Binding::Local(local) => ExprKind::Local(local),
            Binding::Global(global) => ExprKind::Global(global),
            Binding::Primitive(name) => ExprKind::Primitive(name),
            Binding::Keyword(_) | Binding::Macro(_) => {
                return Err(self.error(span, format!("`{}` is syntax, not a variable", self.name(id))));
            }
        };
        Ok(at(span, kind))
    }

    pub(super) fn datum(&mut self, syntax: &Syntax) -> Result<Datum> {
        self.literals.datum(syntax, &mut self.work_left).map_err(|fault| match fault {
            Unquotable::OverBudget => self.out_of_work(syntax.span),
            Unquotable::PartOfCycle => {
                self.error(syntax.span, "a cycle must lie wholly inside one quoted datum")
            }
        })
    }

    pub(super) fn quote(&mut self, syntax: &Syntax) -> Result<Expr> {
        let datum = match syntax.node {
            Node::Literal(id) if self.literals.back_reference(syntax).is_none() => {
                self.literals.get(id).clone()
            }
            _ => Rc::new(self.datum(syntax)?),
        };
        Ok(at(syntax.span, ExprKind::Quote(datum)))
    }

    /// A call of the standard primitive `name`, whatever the program has redefined.
    pub(super) fn primitive_call(&mut self, name: &str, operands: Vec<Expr>, span: Span) -> Expr {
        call(span, at(span, ExprKind::Primitive(self.context.symbols.intern(name))), operands)
    }

    fn special(&mut self, form: Form<'a>) -> Result<Expr> {
        use Keyword::*;
        let Form { keyword, operands, span } = form;
        let nothing = || at(span, ExprKind::Unspecified);
        match (keyword, operands) {
            (Quote, [datum]) => self.quote(datum),
            (Quasiquote, [template]) => self.quasiquote(template),
            (Lambda, [parameters, body @ ..]) => self.lambda(parameters, body, span),
            (CaseLambda, _) => self.case_lambda(form),
            (Set, [name, value]) => self.assignment(name, value, span),
            (Prim, [operator, operands @ ..]) => self.prim(operator, operands, span),
            (If, [test, yes]) => Ok(branch(span, self.expression(test)?, self.expression(yes)?, nothing())),
            (If, [test, yes, no]) => {
                Ok(branch(span, self.expression(test)?, self.expression(yes)?, self.expression(no)?))
            }
            (When, [test, body @ ..]) => {
                Ok(branch(span, self.expression(test)?, self.arm(body, span)?, nothing()))
            }
            (Unless, [test, body @ ..]) => {
                Ok(branch(span, self.expression(test)?, nothing(), self.arm(body, span)?))
            }
            (And | Or, _) => self.connective(form),
            (Cond, _) => self.cond(operands, span),
            (Case, [key, clauses @ ..]) => self.case(key, clauses, span),
            (Begin | Include | IncludeCi | CondExpand, _) => {
                let forms = self.spliced(form)?;
                self.sequence(&forms, span)
            }
            (Let, [name @ Syntax { node: Node::Id(_), .. }, bindings, body @ ..]) => {
                self.named_let(name, bindings, body, span)
            }
            (Let, [bindings, body @ ..]) => self.plain_let(bindings, body, span),
            (LetStar, [bindings, body @ ..]) => self.let_star(bindings, body, span),
            (Letrec | LetrecStar, [bindings, body @ ..]) => self.letrec(form, bindings, body),
            (LetValues | LetStarValues, [bindings, body @ ..]) => self.let_values(form, bindings, body),
            (LetSyntax | LetrecSyntax, _) => {
                self.with_macros(form, |expander, body| expander.body(body, span))
            }
            (Do, [variables, exit, commands @ ..]) => self.do_loop(variables, exit, commands, span),
            (SyntaxError, [_, ..]) => {
                let words: Vec<String> = operands.iter().map(|operand| self.show(operand, 4)).collect();
                Err(self.error(span, words.join(" ")))
            }
            (
                Define | DefineValues | DefineRecordType | DefineSyntax | DefineLibrary | Import
                | SyntaxRules,
                _,
            ) => Err(self.error(
                span,
                format!("`{}` is not allowed where an expression is expected", keyword.usage().0),
            )),
            _ => Err(self.malformed(keyword, span)),
        }
    }

    /// A short rendering for messages, down to `depth` levels.
    pub(super) fn show(&self, syntax: &Syntax, depth: usize) -> String {
        match syntax.node {
            Node::Id(id) => self.name(id).to_owned(),
            Node::Literal(id) => match &**self.literals.get(id) {
                Datum::String(text) => text.to_string(),
                Datum::Boolean(truth) => if *truth { "#t" } else { "#f" }.to_owned(),
                Datum::Char(c) => format!("#\\{c}"),
                Datum::Number(number) => number.to_f64().to_string(),
                _ => "…".to_owned(),
            },
            Node::List(items, None) if depth > 0 && items.len() <= 10 => {
                format!(
                    "({})",
                    items.iter().map(|item| self.show(item, depth - 1)).collect::<Vec<_>>().join(" ")
                )
            }
            _ => "(…)".to_owned(),
        }
    }

    fn prim(&mut self, operator: &Syntax, operands: &[Syntax<'a>], span: Span) -> Result<Expr> {
        let name = self.name(self.identifier(operator)?).to_owned();
        if name.starts_with('%') || !self.is_primitive(&name) {
            return Err(self.error(operator.span, format!("`{name}` is not a primitive")));
        }
        let operands = self.expressions(operands)?;
        Ok(self.primitive_call(&name, operands, span))
    }

    fn assignment(&mut self, name: &Syntax, value: &Syntax<'a>, span: Span) -> Result<Expr> {
        let id = self.identifier(name)?;
        let value = Box::new(self.expression(value)?);
        match self.lookup(id)? {
            Binding::Local(local) => {
                self.letrecs.assigned.insert(local);
                Ok(at(span, ExprKind::SetLocal(local, value)))
            }
            Binding::Global(global) => {
                self.claim_variable(id.symbol);
                self.global_uses[global.0 as usize].changed = true;
                Ok(at(span, ExprKind::SetGlobal(global, value)))
            }
            _ => {
                Err(self.error(name.span, format!("`{}` is syntax, so it cannot be assigned", self.name(id))))
            }
        }
    }

    pub(super) fn lambda(
        &mut self,
        parameters: &Syntax<'a>,
        body: &[Syntax<'a>],
        span: Span,
    ) -> Result<Expr> {
        Ok(procedure(span, vec![self.clause(parameters, body, span)?]))
    }

    fn case_lambda(&mut self, form: Form<'a>) -> Result<Expr> {
        let clauses = form.operands.iter().map(|clause| match clause.list() {
            Some([parameters, body @ ..]) => self.clause(parameters, body, clause.span),
            _ => Err(self.malformed(form.keyword, clause.span)),
        });
        Ok(procedure(form.span, clauses.collect::<Result<_>>()?))
    }

    fn clause(
        &mut self,
        parameters: &Syntax<'a>,
        body: &[Syntax<'a>],
        span: Span,
    ) -> Result<Clause<LocalId>> {
        self.scoped(|expander| {
            let (params, variadic) = expander.parameters(parameters)?;
            Ok(Clause { params, variadic, body: expander.body(body, span)? })
        })
    }

    /// Declares them, and tells whether the last takes a list.
    pub(super) fn parameters(&mut self, parameters: &Syntax<'a>) -> Result<(Vec<LocalId>, bool)> {
        let (required, rest) = parameters.parts();
        let params = required.iter().chain(&rest).map(|name| self.declare(name)).collect::<Result<_>>()?;
        Ok((params, rest.is_some()))
    }
}

pub(super) fn procedure(span: Span, clauses: Vec<Clause<LocalId>>) -> Expr {
    at(span, ExprKind::Lambda(Box::new(Lambda { name: None, captures: Vec::new(), clauses })))
}

/// Gives a `lambda` the name of the variable that it is bound to.
pub(super) fn named(mut value: Expr, name: Symbol) -> Expr {
    if let ExprKind::Lambda(lambda) = &mut value.kind {
        lambda.name = Some(name);
    }
    value
}
