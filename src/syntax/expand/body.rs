//! Bodies and top levels: the places where definitions may stand.
//!
//! The first pass finds the definitions, and the second expands the expressions, which so see all of them.

use super::binding_forms::letrec_frame;
use super::expression::{Head, named};
use super::keyword::{Form, Keyword};
use super::scope::Binding;
use super::{Expander, Expr, FORM_WORK, at};
use crate::error::Result;
use crate::syntax::Span;
use crate::syntax::core::{ExprKind, GlobalId, LocalId};
use crate::syntax::tree::{Id, Node, Syntax};

/// Top-level forms of other dialects, and what R7RS has in their place.
const FOREIGN_FORMS: [(&str, &str); 9] = [
    ("define-macro", "define-syntax"),
    ("defmacro", "define-syntax"),
    ("define-syntax-rule", "define-syntax"),
    ("define-struct", "define-record-type"),
    ("define-structure", "define-record-type"),
    ("define-module", "define-library"),
    ("library", "define-library"),
    ("module", "define-library"),
    ("use-modules", "import"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Top,
    /// A top level that is scanned whole, as a body is.
    Library,
    Body,
}

#[derive(Clone, Copy)]
enum Target {
    Local(LocalId),
    Global(GlobalId),
}

/// A `define`, with `(define (f x) …)` turned into its `lambda`.
#[derive(Clone, Copy)]
pub(super) struct Definition<'a> {
    pub name: Id,
    value: Option<Syntax<'a>>,
    span: Span,
}

enum Item<'a> {
    Definition(Target, Definition<'a>),
    Expression(Head<'a>),
}

#[derive(Default)]
pub(super) struct Scan<'a> {
    items: Vec<Item<'a>>,
    variables: Vec<LocalId>,
}

impl<'a> Expander<'a> {
    pub(super) fn body(&mut self, forms: &[Syntax<'a>], span: Span) -> Result<Expr> {
        if forms.is_empty() {
            return Err(self.error(span, "the body is empty"));
        }
        self.scoped(|expander| {
            let mut scan = Scan::default();
            expander.scan(forms, Level::Body, &mut scan)?;
            Ok(letrec_frame(span, scan.variables, expander.expand_items(scan.items)?))
        })
    }

    pub(super) fn top_level(&mut self, form: Syntax<'a>) -> Result<()> {
        let mut scan = Scan::default();
        self.scan(&[form], Level::Top, &mut scan)?;
        self.emit(&mut scan)
    }

    /// Finds the definitions in one part of a library. The expressions wait for [`Self::emit`].
    pub(super) fn scan_library(&mut self, forms: &[Syntax<'a>], scan: &mut Scan<'a>) -> Result<()> {
        self.scan(forms, Level::Library, scan)
    }

    pub(super) fn emit(&mut self, scan: &mut Scan<'a>) -> Result<()> {
        let forms = self.expand_items(std::mem::take(&mut scan.items))?;
        self.define_loaders()?;
        self.body.extend(forms);
        Ok(())
    }

    fn scan(&mut self, forms: &[Syntax<'a>], level: Level, scan: &mut Scan<'a>) -> Result<()> {
        for syntax in forms {
            match self.head(*syntax)? {
                Head::Keyword(form) => {
                    self.deeper(form.span, |expander| expander.scan_form(form, level, scan))?
                }
                Head::Other(other) if level == Level::Body => {
                    scan.items.push(Item::Expression(Head::Other(other)))
                }
                Head::Other(other) => match other.list() {
                    Some([]) => {
                        return Err(self
                            .error(other.span, "`()` is not an expression: the empty list is written '()"));
                    }
                    Some([operator, operands @ ..]) if self.is_load(operator)? => {
                        self.emit(scan)?;
                        self.load_at_top_level(operands, other.span)?;
                    }
                    _ => {
                        self.refuse_foreign(&other)?;
                        scan.items.push(Item::Expression(Head::Other(other)));
                    }
                },
            }
        }
        Ok(())
    }

    /// Taken for a call, such a form would fail on one of its operands, with a message that misleads.
    fn refuse_foreign(&mut self, call: &Syntax) -> Result<()> {
        let Some(head) = call.parts().0.first().and_then(Syntax::id) else { return Ok(()) };
        let Some((name, instead)) = FOREIGN_FORMS.iter().find(|(name, _)| *name == self.name(head)) else {
            return Ok(());
        };
        match self.lookup(head)? {
            Binding::Global(global) if !self.global_uses[global.0 as usize].changed => {
                Err(self.error(call.span, format!("`{name}` is not part of R7RS, which has `{instead}`")))
            }
            _ => Ok(()),
        }
    }

    fn scan_form(&mut self, form: Form<'a>, level: Level, scan: &mut Scan<'a>) -> Result<()> {
        use Keyword::*;
        let forms = match (form.keyword, level) {
            (Begin | Include | IncludeCi | CondExpand, _) => self.spliced(form)?,
            (DefineValues, _) => self.define_values(form)?,
            (DefineRecordType, _) => self.define_record_type(form)?,
            (Define, _) => {
                let definition = self.definition(form)?;
                self.before_binding(definition.name, false, level, scan)?;
                let target = self.target(definition.name, level, &mut scan.variables);
                scan.items.push(Item::Definition(target, definition));
                return Ok(());
            }
            (DefineSyntax, _) => return self.define_syntax(form, level, scan),
            (Import, Level::Top | Level::Library) => return self.import(form.operands),
            (DefineLibrary, Level::Top | Level::Library) => {
                return self.emit(scan).and_then(|()| self.define_library(form));
            }
            // Most systems splice these at the top level, and programs rely on it.
            (LetSyntax | LetrecSyntax, Level::Top | Level::Library) => {
                self.emit(scan)?;
                return self.with_macros(form, |expander, body| {
                    let kept = expander.scopes.keep_open_scopes();
                    expander.spend(kept * FORM_WORK, form.span)?;
                    body.iter().try_for_each(|form| expander.top_level(*form))
                });
            }
            _ => {
                scan.items.push(Item::Expression(Head::Keyword(form)));
                return Ok(());
            }
        };
        self.scan(&forms, level, scan)
    }

    pub(super) fn definition(
        &mut self,
        Form { keyword, operands, span }: Form<'a>,
    ) -> Result<Definition<'a>> {
        let Some((mut target, mut body)) = operands.split_first() else {
            return Err(self.malformed(keyword, span));
        };
        // A loop, for the curried `(define ((f x) y) …)`.
        while let Node::List([inner, parameters @ ..], rest) = target.node {
            let parameters = Syntax::dotted(self.arena, parameters.to_vec(), rest.copied(), target.span);
            let lambda = [&[self.standard("lambda", span), parameters], body].concat();
            (target, body) = (inner, self.arena.alloc([self.list(&lambda, span)]));
        }
        match (target.id(), body) {
            (Some(name), [] | [_]) => Ok(Definition { name, value: body.first().copied(), span }),
            _ => Err(self.malformed(keyword, span)),
        }
    }

    fn target(&mut self, name: Id, level: Level, variables: &mut Vec<LocalId>) -> Target {
        match (level, self.scopes.bound_here(name)) {
            (Level::Top | Level::Library, _) => Target::Global(self.define_global(name)),
            (Level::Body, Some(Binding::Local(local))) => Target::Local(local),
            (Level::Body, _) => {
                let local = self.new_local(name.symbol);
                self.scopes.bind(name, Binding::Local(local));
                variables.push(local);
                Target::Local(local)
            }
        }
    }

    /// If a library gives a name a second meaning, the forms so far keep the first.
    fn before_binding(&mut self, name: Id, as_macro: bool, level: Level, scan: &mut Scan<'a>) -> Result<()> {
        if level != Level::Library {
            return Ok(());
        }
        match self.scopes.top_level(self.scopes.here.namespace).get(&name).copied() {
            Some(Binding::Macro(_)) => self.emit(scan),
            Some(Binding::Global(GlobalId(global))) => {
                let global = &self.global_uses[global as usize];
                let is_imported = global.owner != self.scopes.here.namespace;
                if is_imported || as_macro && global.changed { self.emit(scan) } else { Ok(()) }
            }
            _ => Ok(()),
        }
    }

    fn define_syntax(&mut self, form: Form<'a>, level: Level, scan: &mut Scan<'a>) -> Result<()> {
        let [name, rules] = form.operands else { return Err(self.malformed(form.keyword, form.span)) };
        let (name, binding) = (self.identifier(name)?, self.transformer(rules)?);
        self.before_binding(name, true, level, scan)?;
        match level {
            Level::Top | Level::Library => {
                self.scopes.top_level(self.scopes.here.namespace).insert(name, binding);
            }
            Level::Body => self.scopes.bind(name, binding),
        }
        Ok(())
    }

    pub(super) fn defined_value(&mut self, definition: Definition<'a>) -> Result<Box<Expr>> {
        let value = self.sequence(definition.value.as_slice(), definition.span)?;
        Ok(Box::new(named(value, definition.name.symbol)))
    }

    fn expand_items(&mut self, items: Vec<Item<'a>>) -> Result<Vec<Expr>> {
        let expand = |item| match item {
            // Its operator may have become a macro since.
            Item::Expression(Head::Other(syntax)) => self.expression(&syntax),
            Item::Expression(head) => self.headed(head),
            Item::Definition(target, definition) => {
                let value = self.defined_value(definition)?;
                let kind = match target {
                    Target::Local(local) => ExprKind::InitLocal(local, value),
                    Target::Global(global) => ExprKind::Define(global, value),
                };
                Ok(at(definition.span, kind))
            }
        };
        items.into_iter().map(expand).collect()
    }
}
