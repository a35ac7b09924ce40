//! The patterns of `syntax-rules`.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Expander;
use super::scope::Place;
use crate::error::Result;
use crate::syntax::nested;
use crate::syntax::tree::LiteralId;
use crate::syntax::tree::{Id, Node, Syntax};

/// The position of a pattern variable among those of its rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PatternVar(pub usize);

/// What reading one rule needs to know.
pub(super) struct RuleContext<'r> {
    /// `None` for the usual `...`.
    pub ellipsis: Option<Id>,
    pub literals: &'r [Id],
    /// Each with the number of ellipses that follow it.
    pub variables: FxHashMap<Id, (PatternVar, usize)>,
}

/// Patterns and templates are dropped by plain recursion.
const MAX_RULE_NESTING: usize = 500;

pub(super) enum Pattern {
    Any,
    Variable(PatternVar),
    Identifier(Id),
    Literal(LiteralId),
    List(Elements, Option<Box<Pattern>>),
    Vector(Elements),
}

#[derive(Default)]
pub(super) struct Elements {
    before: Vec<Pattern>,
    /// The pattern before the ellipsis, and its variables.
    repeated: Option<(Box<Pattern>, Range<usize>)>,
    after: Vec<Pattern>,
}

/// What a pattern variable stands for.
#[derive(Clone)]
pub(super) enum Match<'a> {
    One(Syntax<'a>),
    Many(Vec<Match<'a>>),
}

impl Default for Match<'_> {
    fn default() -> Self {
        Self::Many(Vec::new())
    }
}

impl<'a> Expander<'a> {
    /// Refuses a rule that is too deep or too large. `depth` is that of `syntax` in the rule.
    pub(super) fn check_rule_size(&mut self, syntax: &Syntax, depth: usize) -> Result<()> {
        let (items, tail) = match syntax.node {
            Node::List(items, tail) => (items, tail),
            Node::Vector(items) => (items, None),
            Node::Id(_) | Node::Literal(_) => return Ok(()),
        };
        if depth > MAX_RULE_NESTING {
            return Err(self.error(
                syntax.span,
                format!("a macro's rule nests over the limit of {MAX_RULE_NESTING} levels"),
            ));
        }
        self.spend(items.len(), syntax.span)?;
        nested(|| items.iter().chain(tail).try_for_each(|part| self.check_rule_size(part, depth + 1)))
    }

    /// `depth` ellipses follow `syntax`.
    pub(super) fn pattern(
        &mut self,
        syntax: &Syntax<'a>,
        depth: usize,
        rule: &mut RuleContext,
    ) -> Result<Pattern> {
        self.deeper(syntax.span, |expander| match syntax.node {
            Node::Literal(literal) => Ok(Pattern::Literal(literal)),
            Node::Id(id) if rule.literals.contains(&id) => Ok(Pattern::Identifier(id)),
            Node::Id(id) if expander.name(id) == "_" => Ok(Pattern::Any),
            Node::Id(_) if expander.is_ellipsis(syntax, rule) => {
                Err(expander.error(syntax.span, "misplaced ellipsis"))
            }
            Node::Id(id) => {
                let variable = PatternVar(rule.variables.len());
                match rule.variables.insert(id, (variable, depth)) {
                    None => Ok(Pattern::Variable(variable)),
                    Some(_) => Err(expander.error(syntax.span, "this pattern variable appears twice")),
                }
            }
            Node::Vector(items) => Ok(Pattern::Vector(expander.element_patterns(items, depth, rule)?)),
            Node::List(items, tail) => {
                let elements = expander.element_patterns(items, depth, rule)?;
                Ok(Pattern::List(
                    elements,
                    tail.map(|tail| expander.pattern(tail, depth, rule)).transpose()?.map(Box::new),
                ))
            }
        })
    }

    fn element_patterns(
        &mut self,
        items: &[Syntax<'a>],
        depth: usize,
        rule: &mut RuleContext,
    ) -> Result<Elements> {
        let mut elements = Elements::default();
        let mut items = items.iter().peekable();
        while let Some(item) = items.next() {
            if elements.repeated.is_some() {
                elements.after.push(self.pattern(item, depth, rule)?);
            } else if items.next_if(|next| self.is_ellipsis(next, rule)).is_some() {
                let first = rule.variables.len();
                elements.repeated =
                    Some((Box::new(self.pattern(item, depth + 1, rule)?), first..rule.variables.len()));
            } else {
                elements.before.push(self.pattern(item, depth, rule)?);
            }
        }
        Ok(elements)
    }

    /// `place` is where the macro was defined.
    pub(super) fn matches(
        &mut self,
        pattern: &Pattern,
        form: Syntax<'a>,
        place: Place,
        found: &mut [Match<'a>],
    ) -> Result<bool> {
        self.spend(1, form.span)?;
        Ok(match (pattern, form.node) {
            (Pattern::Any, _) => true,
            (Pattern::Variable(variable), _) => {
                found[variable.0] = Match::One(form);
                true
            }
            (Pattern::Identifier(literal), Node::Id(id)) => self.same_meaning(id, *literal, place)?,
            (Pattern::Literal(a), Node::Literal(b)) => self.literals.get(*a).same_atom(self.literals.get(b)),
            (Pattern::Vector(elements), Node::Vector(items))
            | (Pattern::List(elements, None), Node::List(items, None)) => {
                self.elements_match(elements, items, place, found)?
            }
            (Pattern::List(elements, Some(tail)), _) => {
                let (items, end) = form.parts();
                let count = if elements.repeated.is_some() {
                    items.len()
                } else {
                    elements.before.len().min(items.len())
                };
                let rest = match (&items[count..], end) {
                    ([], Some(end)) => end,
                    (more, end) => Syntax {
                        node: Node::List(more, end.map(|end| &*self.arena.alloc(end))),
                        span: form.span,
                    },
                };
                self.elements_match(elements, &items[..count], place, found)?
                    && self.matches(tail, rest, place, found)?
            }
            _ => false,
        })
    }

    fn elements_match(
        &mut self,
        elements: &Elements,
        items: &[Syntax<'a>],
        place: Place,
        found: &mut [Match<'a>],
    ) -> Result<bool> {
        let Elements { before, repeated, after } = elements;
        let Some(extra) = items.len().checked_sub(before.len() + after.len()) else { return Ok(false) };
        if extra > 0 && repeated.is_none() {
            return Ok(false);
        }
        let (start, rest) = items.split_at(before.len());
        let (middle, end) = rest.split_at(extra);
        nested(|| {
            for (pattern, item) in before.iter().zip(start).chain(after.iter().zip(end)) {
                if !self.matches(pattern, *item, place, found)? {
                    return Ok(false);
                }
            }
            let Some((pattern, variables)) = repeated else { return Ok(true) };
            let mut columns = vec![Vec::new(); variables.len()];
            for item in middle {
                if !self.matches(pattern, *item, place, found)? {
                    return Ok(false);
                }
                columns
                    .iter_mut()
                    .zip(&mut found[variables.clone()])
                    .for_each(|(all, one)| all.push(std::mem::take(one)));
            }
            found[variables.clone()].iter_mut().zip(columns).for_each(|(slot, all)| *slot = Match::Many(all));
            Ok(true)
        })
    }
}
