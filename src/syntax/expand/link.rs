//! Joins the program to the standard library.
//!
//! A program's mention of a standard name starts as a global of its own, since a later form may redefine it.
//! If none does, it is replaced at the end. The prelude is expanded only as far as the program reaches.

use std::rc::Rc;

use super::keyword::Keyword;
use super::scope::{Binding, Namespace, Place};
use super::{Expander, Expr, at};
use crate::error::Result;
use crate::syntax::core::{ExprKind, GlobalId, GlobalInfo, LocalId, Program};
use crate::syntax::tree::{Id, Syntax};
use crate::syntax::{Dialect, Span, Symbol};

pub(super) struct GlobalUse {
    pub owner: Namespace,
    /// What the name means in the standard library, or in one that is imported after its first mention.
    pub standard: Option<Binding>,
    /// Whether anything defines or assigns it.
    pub changed: bool,
}

impl GlobalUse {
    fn standard_value(&self) -> Option<ExprKind<LocalId>> {
        match self.standard? {
            Binding::Primitive(name) => Some(ExprKind::Primitive(name)),
            Binding::Global(global) => Some(ExprKind::Global(global)),
            _ => None,
        }
    }
}

impl<'a> Expander<'a> {
    pub(super) fn is_primitive(&self, name: &str) -> bool {
        (self.library.is_primitive)(name)
    }

    pub(super) fn new_global(
        &mut self,
        name: Symbol,
        owner: Namespace,
        standard: Option<Binding>,
    ) -> GlobalId {
        self.context.globals.push(GlobalInfo { name, in_prelude: owner == Namespace::PRELUDE });
        self.global_uses.push(GlobalUse { owner, standard, changed: false });
        GlobalId(self.global_uses.len() as u32 - 1)
    }

    /// What `symbol` means at a top level that has not bound it.
    pub(super) fn free(&mut self, symbol: Symbol, namespace: Namespace) -> Result<Binding> {
        let name = self.context.symbols.name(symbol);
        if let Some(keyword) =
            Keyword::named(name).filter(|k| *k != Keyword::Prim || self.dialect == Dialect::Textbook)
        {
            return Ok(Binding::Keyword(keyword));
        }
        let (primitive, entry) = (self.is_primitive(name), self.prelude.entry(name));
        if namespace != Namespace::PRELUDE {
            let visible = !name.starts_with('%')
                && entry.map_or(primitive, |entry| {
                    entry.extension.is_none()
                        || entry.keyword == Keyword::DefineSyntax && self.claim_syntax(symbol, namespace)
                });
            return Ok(match visible.then(|| self.lookup_at(symbol.into(), Place::PRELUDE)).transpose()? {
                Some(transformer @ Binding::Macro(_)) => transformer,
                standard => Binding::Global(self.new_global(symbol, namespace, standard)),
            });
        }
        match entry.map(|entry| self.prelude_form(entry)) {
            None if primitive => Ok(Binding::Primitive(symbol)),
            None => Ok(Binding::Global(self.new_global(symbol, namespace, None))),
            Some(form) if form.keyword == Keyword::Define => {
                let (global, definition) = (self.new_global(symbol, namespace, None), self.definition(form)?);
                self.prelude.pending.push((global, definition));
                Ok(Binding::Global(global))
            }
            Some(form) => self.prelude_macro(&form.operands[1]),
        }
    }

    fn prelude_macro(&mut self, rules: &Syntax<'a>) -> Result<Binding> {
        let outer = std::mem::replace(&mut self.scopes.here, Place::PRELUDE);
        self.transformer(rules).inspect(|_| self.scopes.here = outer)
    }

    /// The global that a top-level definition of `name` sets.
    pub(super) fn define_global(&mut self, name: Id) -> GlobalId {
        let namespace = self.scopes.here.namespace;
        self.claim_variable(name.symbol);
        let known = match name.alias {
            None => self.lookup_at(name, Place::top(namespace)).ok(),
            Some(_) => self.scopes.top_level(namespace).get(&name).copied(),
        };
        let global = match known {
            Some(Binding::Global(global)) if self.global_uses[global.0 as usize].owner == namespace => global,
            Some(Binding::Global(imported)) if self.global_uses[imported.0 as usize].changed => {
                // The new definition may wrap the old value.
                let global = self.new_global(name.symbol, namespace, None);
                let value = Box::new(at(Span::default(), ExprKind::Global(imported)));
                self.body.push(at(Span::default(), ExprKind::Define(global, value)));
                global
            }
            _ => self.new_global(name.symbol, namespace, None),
        };
        self.scopes.top_level(namespace).insert(name, Binding::Global(global));
        self.global_uses[global.0 as usize].changed = true;
        global
    }

    /// Binds an imported name, also for the procedures that mentioned it while it was unbound.
    pub(super) fn bind_import(&mut self, name: Symbol, binding: Binding) {
        let namespace = self.scopes.here.namespace;
        if !matches!(binding, Binding::Macro(_)) {
            self.claim_variable(name);
        }
        if let Some(Binding::Global(earlier)) = self.scopes.top_level(namespace).insert(name.into(), binding)
            && let GlobalUse { owner, standard: standard @ None, changed: false } =
                &mut self.global_uses[earlier.0 as usize]
            && *owner == namespace
        {
            *standard = Some(binding);
        }
    }

    pub(super) fn link(mut self) -> Result<Program> {
        self.scopes.here = Place::PRELUDE;
        self.link_extensions()?;
        for root in self.library.roots {
            let root = self.context.symbols.intern(root);
            self.lookup(root.into())?;
        }
        let mut prelude = Vec::new();
        while let Some((global, definition)) = self.prelude.pending.pop() {
            let value = self.defined_value(definition)?;
            prelude.push(at(value.span, ExprKind::Define(global, value)));
        }
        prelude.sort_by_key(|definition| definition.span.start);

        self.body.iter_mut().for_each(|form| use_standard(form, &self.global_uses));
        if self.dialect == Dialect::Scheme && self.captures_continuations() {
            prelude.push(self.allow_reentry());
        }
        let redefined = self.global_uses.iter().enumerate().filter(|(_, global)| global.changed);
        let initial = redefined.filter_map(|(i, global)| {
            let value = Box::new(at(Span::default(), global.standard_value()?));
            Some(at(Span::default(), ExprKind::Define(GlobalId(i as u32), value)))
        });
        let mut body: Vec<Expr> = initial.chain(std::mem::take(&mut self.body)).collect();
        self.prepare_for_unbound(&mut body);
        Ok(Program { body, prelude, context: Rc::new(self.context) })
    }
}

fn use_standard(expr: &mut Expr, globals: &[GlobalUse]) {
    while let ExprKind::Global(global) = expr.kind
        && !globals[global.0 as usize].changed
        && let Some(standard) = globals[global.0 as usize].standard_value()
    {
        expr.kind = standard;
    }
    expr.for_each_part_mut(|part| use_standard(part, globals));
}
