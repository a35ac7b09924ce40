//! `syntax-rules` macros: their definition and use.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Expander;
use super::expression::Head;
use super::keyword::{Form, Keyword};
use super::pattern::{Match, Pattern, RuleContext};
use super::scope::{Binding, MacroId, Place};
use super::template::Template;
use crate::error::Result;
use crate::syntax::tree::{Node, Syntax};

pub(super) struct Macro<'a> {
    rules: Vec<Rule<'a>>,
    place: Place,
}

struct Rule<'a> {
    pattern: Pattern,
    variables: usize,
    template: Template<'a>,
}

impl<'a> Expander<'a> {
    pub(super) fn is_ellipsis(&self, syntax: &Syntax, rule: &RuleContext) -> bool {
        syntax.id().is_some_and(|id| {
            rule.ellipsis.map_or_else(
                || self.name(id) == "..." && !self.scopes.is_local_variable(id),
                |ellipsis| id == ellipsis,
            ) && !rule.literals.contains(&id)
        })
    }

    /// The binding that the right-hand side of a syntax definition gives.
    pub(super) fn transformer(&mut self, spec: &Syntax<'a>) -> Result<Binding> {
        match self.head(*spec)? {
            Head::Keyword(form) if form.keyword == Keyword::SyntaxRules => self.syntax_rules(form),
            Head::Other(Syntax { node: Node::Id(id), .. })
                if matches!(self.lookup(id)?, Binding::Keyword(_) | Binding::Macro(_)) =>
            {
                self.lookup(id)
            }
            _ => Err(self.error(spec.span, "expected `syntax-rules`, the only kind of macro that R7RS has")),
        }
    }

    fn syntax_rules(&mut self, Form { keyword, operands, span }: Form<'a>) -> Result<Binding> {
        let ellipsis = operands.first().and_then(Syntax::id);
        let [Syntax { node: Node::List(literals, None), .. }, specs @ ..] =
            &operands[usize::from(ellipsis.is_some())..]
        else {
            return Err(self.malformed(keyword, span));
        };
        let literals = literals.iter().map(|literal| self.identifier(literal)).collect::<Result<Vec<_>>>()?;
        let mut rules = Vec::new();
        for spec in specs {
            let Some([Syntax { node: Node::List([_, items @ ..], tail), span }, template]) = spec.list()
            else {
                return Err(self.malformed(keyword, spec.span));
            };
            self.check_rule_size(spec, 0)?;
            let mut rule = RuleContext { ellipsis, literals: &literals, variables: FxHashMap::default() };
            let pattern =
                self.pattern(&Syntax { node: Node::List(items, *tail), span: *span }, 0, &mut rule)?;
            rules.push(Rule {
                pattern,
                variables: rule.variables.len(),
                template: self.template(template, &rule)?,
            });
        }
        self.macros.push(Rc::new(Macro { rules, place: self.scopes.here }));
        Ok(Binding::Macro(MacroId(self.macros.len() - 1)))
    }

    /// `let-syntax` and `letrec-syntax`
    pub(super) fn with_macros<T>(
        &mut self,
        form: Form<'a>,
        body: impl FnOnce(&mut Self, &'a [Syntax<'a>]) -> Result<T>,
    ) -> Result<T> {
        let [bindings, forms @ ..] = form.operands else {
            return Err(self.malformed(form.keyword, form.span));
        };
        let (pairs, outer) = (self.pairs(form.keyword, bindings)?, self.scopes.here);
        self.scoped(|expander| {
            let inner = expander.scopes.here;
            for (name, spec) in pairs {
                expander.scopes.here = if form.keyword == Keyword::LetSyntax { outer } else { inner };
                let binding = expander.transformer(spec)?;
                expander.scopes.here = inner;
                expander.scopes.bind(expander.identifier(name)?, binding);
            }
            body(expander, forms)
        })
    }

    /// One step of expansion of `form`, a use of the macro.
    pub(super) fn transcribe(&mut self, id: MacroId, form: Syntax<'a>) -> Result<Syntax<'a>> {
        let transformer = self.macros[id.0].clone();
        let Node::List([keyword, items @ ..], tail) = form.node else { return Ok(form) };
        let operands = Syntax { node: Node::List(items, tail), span: form.span };
        for rule in &transformer.rules {
            let mut matches = vec![Match::default(); rule.variables];
            if self.matches(&rule.pattern, operands, transformer.place, &mut matches)? {
                return self.instantiate(&rule.template, &matches, transformer.place, form.span);
            }
        }
        Err(self
            .error(form.span, format!("no rule of the macro `{}` matches this use", self.show(keyword, 0))))
    }
}
