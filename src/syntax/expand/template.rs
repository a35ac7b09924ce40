//! The templates of `syntax-rules`.

use rustc_hash::FxHashMap;

use super::Expander;
use super::pattern::{Match, PatternVar, RuleContext};
use super::scope::{MAX_GENERATIONS, Place};
use crate::error::Result;
use crate::syntax::tree::{Id, Node, Syntax};
use crate::syntax::{Span, nested};

pub(super) enum Template<'a> {
    Variable(PatternVar),
    /// A literal, a labelled datum, or an identifier to rename.
    Leaf(Syntax<'a>),
    List(Vec<Template<'a>>, Option<Box<Template<'a>>>, Span),
    Vector(Vec<Template<'a>>, Span),
    /// An element before an ellipsis.
    Repeated(Box<Template<'a>>, Vec<Stepping>),
}

/// Under an ellipsis, `each` steps through the matches of `all`.
#[derive(Clone, Copy)]
pub(super) struct Stepping {
    all: PatternVar,
    each: PatternVar,
}

/// The reading of one template.
struct Reading<'r> {
    rule: &'r RuleContext<'r>,
    /// One for each enclosing ellipsis, outermost first.
    repeats: Vec<Vec<Stepping>>,
    variables: usize,
    escaped: bool,
}

impl Reading<'_> {
    /// A variable that `depth` ellipses follow in the pattern steps with the innermost `depth` here.
    fn reference(&mut self, mut variable: PatternVar, depth: usize) -> Option<PatternVar> {
        let outermost = self.repeats.len().checked_sub(depth)?;
        for steppings in &mut self.repeats[outermost..] {
            variable =
                steppings.iter().find(|known| known.all == variable).map(|known| known.each).unwrap_or_else(
                    || {
                        let each = PatternVar(self.variables);
                        self.variables += 1;
                        steppings.push(Stepping { all: variable, each });
                        each
                    },
                );
        }
        Some(variable)
    }
}

/// One use of a macro.
struct Instance<'m, 'a> {
    matches: Vec<&'m Match<'a>>,
    renamed: FxHashMap<Id, Id>,
    place: Place,
    span: Span,
}

impl<'a> Expander<'a> {
    pub(super) fn template(&self, syntax: &Syntax<'a>, rule: &RuleContext) -> Result<Template<'a>> {
        self.subtemplate(
            syntax,
            &mut Reading { rule, repeats: Vec::new(), variables: rule.variables.len(), escaped: false },
        )
    }

    fn subtemplate(&self, syntax: &Syntax<'a>, reading: &mut Reading) -> Result<Template<'a>> {
        nested(|| match syntax.node {
            Node::Id(id) if reading.rule.variables.contains_key(&id) => {
                let (variable, depth) = reading.rule.variables[&id];
                let found = reading.reference(variable, depth).map(Template::Variable);
                found.ok_or_else(|| self.error(syntax.span, "too few ellipses follow this pattern variable"))
            }
            Node::Id(_) if self.repeats(syntax, reading) => {
                Err(self.error(syntax.span, "misplaced ellipsis"))
            }
            Node::Id(_) | Node::Literal(_) => Ok(Template::Leaf(*syntax)),
            // A copy would lose the label, and with it any cycle.
            _ if !self.literals.labels(syntax).is_empty() => Ok(Template::Leaf(*syntax)),
            Node::List([escape, inner], None) if self.repeats(escape, reading) => {
                reading.escaped = true;
                self.subtemplate(inner, reading).inspect(|_| reading.escaped = false)
            }
            Node::Vector(items) => Ok(Template::Vector(self.element_templates(items, reading)?, syntax.span)),
            Node::List(items, tail) => {
                let tail = tail.map(|tail| self.subtemplate(tail, reading)).transpose()?;
                Ok(Template::List(self.element_templates(items, reading)?, tail.map(Box::new), syntax.span))
            }
        })
    }

    fn repeats(&self, syntax: &Syntax, reading: &Reading) -> bool {
        !reading.escaped && self.is_ellipsis(syntax, reading.rule)
    }

    fn element_templates(
        &self,
        mut items: &[Syntax<'a>],
        reading: &mut Reading,
    ) -> Result<Vec<Template<'a>>> {
        let mut templates = Vec::new();
        while let [item, rest @ ..] = items {
            let ellipses = rest.iter().take_while(|next| self.repeats(next, reading)).count();
            let outer = reading.repeats.len();
            reading.repeats.resize(outer + ellipses, Vec::new());
            let mut template = self.subtemplate(item, reading)?;
            for steppings in reading.repeats.drain(outer..).rev() {
                if steppings.is_empty() {
                    return Err(self.error(
                        item.span,
                        "too many ellipses follow this: no pattern variable in it repeats",
                    ));
                }
                template = Template::Repeated(Box::new(template), steppings);
            }
            templates.push(template);
            items = &rest[ellipses..];
        }
        Ok(templates)
    }

    /// `place` is where the macro was defined, and `span` where it is used.
    pub(super) fn instantiate(
        &mut self,
        template: &Template<'a>,
        matches: &[Match<'a>],
        place: Place,
        span: Span,
    ) -> Result<Syntax<'a>> {
        let mut instance =
            Instance { matches: matches.iter().collect(), renamed: FxHashMap::default(), place, span };
        let mut built = Vec::with_capacity(1);
        self.build(template, &mut instance, &mut built)?;
        Ok(built[0])
    }

    fn build(
        &mut self,
        template: &Template<'a>,
        instance: &mut Instance<'_, 'a>,
        out: &mut Vec<Syntax<'a>>,
    ) -> Result<()> {
        self.spend(1, instance.span)?;
        let built = match template {
            Template::Variable(variable) => match instance.matches[variable.0] {
                Match::One(syntax) => *syntax,
                Match::Many(_) => unreachable!("a variable steps as often as it repeats"),
            },
            Template::Leaf(Syntax { node, span }) => {
                let node =
                    if let Node::Id(id) = node { Node::Id(self.rename(*id, instance)?) } else { *node };
                Syntax { node, span: self.visible(*span, instance) }
            }
            Template::Vector(templates, span) => {
                let items = self.build_all(templates, instance)?;
                Syntax {
                    node: Node::Vector(self.arena.alloc_slice_copy(&items)),
                    span: self.visible(*span, instance),
                }
            }
            Template::List(templates, tail, span) => {
                let items = self.build_all(templates, instance)?;
                let tail = self.build_all(tail.as_deref().map_or(&[], std::slice::from_ref), instance)?.pop();
                self.spend(tail.map_or(0, |tail| tail.parts().0.len()), instance.span)?;
                Syntax::dotted(self.arena, items, tail, self.visible(*span, instance))
            }
            Template::Repeated(template, steppings) => {
                return self.build_each(template, steppings, instance, out);
            }
        };
        out.push(built);
        Ok(())
    }

    fn build_all(
        &mut self,
        templates: &[Template<'a>],
        instance: &mut Instance<'_, 'a>,
    ) -> Result<Vec<Syntax<'a>>> {
        let mut items = Vec::with_capacity(templates.len());
        nested(|| templates.iter().try_for_each(|template| self.build(template, instance, &mut items)))?;
        Ok(items)
    }

    fn build_each(
        &mut self,
        template: &Template<'a>,
        steppings: &[Stepping],
        instance: &mut Instance<'_, 'a>,
        out: &mut Vec<Syntax<'a>>,
    ) -> Result<()> {
        let columns: Vec<&[Match]> = (steppings.iter())
            .map(|stepping| match instance.matches[stepping.all.0] {
                Match::Many(all) => all.as_slice(),
                Match::One(_) => unreachable!("a variable steps as often as it repeats"),
            })
            .collect();
        if columns.iter().any(|column| column.len() != columns[0].len()) {
            return Err(self.error(
                instance.span,
                "pattern variables under one ellipsis matched different numbers of forms",
            ));
        }
        for row in 0..columns[0].len() {
            for (Stepping { each, .. }, column) in steppings.iter().zip(&columns) {
                instance.matches.resize(instance.matches.len().max(each.0 + 1), &column[row]);
                instance.matches[each.0] = &column[row];
            }
            nested(|| self.build(template, instance, out))?;
        }
        Ok(())
    }

    fn rename(&mut self, id: Id, instance: &mut Instance) -> Result<Id> {
        if let Some(alias) = instance.renamed.get(&id) {
            return Ok(*alias);
        }
        let alias = self.scopes.alias(id, instance.place).ok_or_else(|| {
            self.runaway(instance.span, &format!("{MAX_GENERATIONS} macros defined by one another"))
        })?;
        instance.renamed.insert(id, alias);
        Ok(alias)
    }

    /// A fault in what a built-in macro wrote is shown at its use.
    fn visible(&self, span: Span, instance: &Instance) -> Span {
        if self.context.sources.is_prelude(span) { instance.span } else { span }
    }
}
