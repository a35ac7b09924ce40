//! What identifiers mean.
//!
//! A macro is used only inside the scope that defines it, so the scopes that matter are always the open ones.
//! Each identifier therefore keeps a stack of its bindings, and a lookup does not depend on the nesting depth.

use rustc_hash::FxHashMap;

use super::Expander;
use super::keyword::Keyword;
use crate::error::Result;
use crate::syntax::core::{GlobalId, LocalId, LocalInfo};
use crate::syntax::tree::{AliasId, Id, Node, Syntax};
use crate::syntax::{Span, Symbol};

/// Renamings of renamings. Only a macro that defines macros without end gets near it.
pub(super) const MAX_GENERATIONS: u32 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binding {
    Local(LocalId),
    Global(GlobalId),
    Primitive(Symbol),
    Keyword(Keyword),
    Macro(MacroId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct MacroId(pub usize);

/// The top level of the prelude, the program or a library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Namespace(usize);

impl Namespace {
    pub(super) const PRELUDE: Self = Self(0);
    const PROGRAM: Self = Self(1);
}

/// A scope. Those opened later have higher numbers, and a top level has 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub namespace: Namespace,
    scope: u32,
}

impl Place {
    pub(super) const PRELUDE: Self = Self::top(Namespace::PRELUDE);

    pub(super) const fn top(namespace: Namespace) -> Self {
        Self { namespace, scope: 0 }
    }
}

/// Unless it gets a binding of its own, an alias means what `original` means at `place`.
struct Alias {
    original: Id,
    place: Place,
    generation: u32,
}

pub(super) struct Scopes {
    pub here: Place,
    opened: u32,
    locals: FxHashMap<Id, Vec<(u32, Binding)>>,
    /// The identifiers bound in the open scopes, in order.
    trail: Vec<Id>,
    /// What a top-level `let-syntax` bound, by scope, for the macros that outlive it.
    kept: FxHashMap<(u32, Id), Binding>,
    namespaces: Vec<FxHashMap<Id, Binding>>,
    aliases: Vec<Alias>,
}

impl Scopes {
    pub(super) fn new() -> Self {
        Self {
            here: Place::top(Namespace::PROGRAM),
            opened: 0,
            locals: FxHashMap::default(),
            trail: Vec::new(),
            kept: FxHashMap::default(),
            namespaces: vec![FxHashMap::default(); 2],
            aliases: Vec::new(),
        }
    }

    pub(super) fn new_namespace(&mut self) -> Namespace {
        self.namespaces.push(FxHashMap::default());
        Namespace(self.namespaces.len() - 1)
    }

    pub(super) fn top_level(&mut self, namespace: Namespace) -> &mut FxHashMap<Id, Binding> {
        &mut self.namespaces[namespace.0]
    }

    /// The macros of every top level.
    pub(super) fn macro_names(&self) -> impl Iterator<Item = Symbol> {
        let bindings = self.namespaces.iter().flatten();
        bindings.filter(|(_, binding)| matches!(binding, Binding::Macro(_))).map(|(id, _)| id.symbol)
    }

    /// `None` if it has been renamed too often.
    pub(super) fn alias(&mut self, original: Id, place: Place) -> Option<Id> {
        let generation = original.alias.map_or(0, |alias| self.aliases[alias.0 as usize].generation + 1);
        self.aliases.push(Alias { original, place, generation });
        let alias = Some(AliasId(self.aliases.len() as u32 - 1));
        (generation < MAX_GENERATIONS).then_some(Id { symbol: original.symbol, alias })
    }

    /// The binding, or else the top level at which the bare symbol is free.
    fn find(&self, mut id: Id, mut place: Place) -> std::result::Result<Binding, Namespace> {
        loop {
            let stack = self.locals.get(&id).map_or(&[][..], Vec::as_slice);
            let local = stack.iter().rfind(|(scope, _)| *scope <= place.scope).map(|(_, binding)| binding);
            let local = local.or_else(|| self.kept.get(&(place.scope, id)));
            if let Some(binding) = local.or_else(|| self.namespaces[place.namespace.0].get(&id)) {
                return Ok(*binding);
            }
            let alias = &self.aliases[id.alias.ok_or(place.namespace)?.0 as usize];
            (id, place) = (alias.original, alias.place);
        }
    }

    /// Lets the macros defined here see the open scopes after those close. Returns how many bindings they have.
    pub(super) fn keep_open_scopes(&mut self) -> usize {
        for id in &self.trail {
            let newest = self.locals[id].last();
            self.kept.extend(newest.map(|(_, binding)| ((self.here.scope, *id), *binding)));
        }
        self.trail.len()
    }

    pub(super) fn is_local_variable(&self, id: Id) -> bool {
        matches!(self.find(id, self.here), Ok(Binding::Local(_)))
    }

    /// What `id` is bound to in the innermost scope itself.
    pub(super) fn bound_here(&self, id: Id) -> Option<Binding> {
        self.locals
            .get(&id)?
            .last()
            .filter(|(scope, _)| *scope == self.here.scope)
            .map(|(_, binding)| *binding)
    }

    pub(super) fn bind(&mut self, id: Id, binding: Binding) {
        self.locals.entry(id).or_default().push((self.here.scope, binding));
        self.trail.push(id);
    }
}

impl<'a> Expander<'a> {
    /// Runs `work` in a new scope.
    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (outer, bound) = (self.scopes.here, self.scopes.trail.len());
        self.scopes.opened += 1;
        self.scopes.here.scope = self.scopes.opened;
        let result = work(self);
        for id in self.scopes.trail.drain(bound..) {
            self.scopes.locals.get_mut(&id).and_then(Vec::pop);
        }
        self.scopes.here = outer;
        result
    }

    pub(super) fn lookup(&mut self, id: Id) -> Result<Binding> {
        self.lookup_at(id, self.scopes.here)
    }

    pub(super) fn lookup_at(&mut self, id: Id, place: Place) -> Result<Binding> {
        self.scopes.find(id, place).or_else(|namespace| {
            let binding = self.free(id.symbol, namespace)?;
            self.scopes.top_level(namespace).insert(id.symbol.into(), binding);
            Ok(binding)
        })
    }

    /// `free-identifier=?`. Each top level has its own unbound `else`, so those go by their spelling.
    pub(super) fn same_meaning(&mut self, here: Id, there: Id, place: Place) -> Result<bool> {
        Ok(match (self.lookup(here)?, self.lookup_at(there, place)?) {
            (Binding::Global(a), Binding::Global(b)) => {
                self.context.globals[a.0 as usize].name == self.context.globals[b.0 as usize].name
            }
            (Binding::Global(global), Binding::Primitive(name)) => {
                self.context.globals[global.0 as usize].name == name
            }
            (a, b) => a == b,
        })
    }

    /// Whether `syntax` is the auxiliary keyword `name`, such as `else`, and not a local variable.
    pub(super) fn is_auxiliary(&mut self, syntax: &Syntax, name: &str) -> Result<bool> {
        let Some(id) = syntax.id() else { return Ok(false) };
        let Binding::Global(global) = self.lookup(id)? else { return Ok(false) };
        Ok(self.context.symbols.name(self.context.globals[global.0 as usize].name) == name)
    }

    /// An identifier that means the standard `name` anywhere, and that no other identifier can capture.
    pub(super) fn standard(&mut self, name: &str, span: Span) -> Syntax<'a> {
        let id = self.context.symbols.intern(name).into();
        Syntax { node: Node::Id(self.scopes.alias(id, Place::PRELUDE).unwrap_or(id)), span }
    }

    pub(super) fn new_local(&mut self, name: Symbol) -> LocalId {
        self.context.locals.push(LocalInfo { name });
        LocalId(self.context.locals.len() as u32 - 1)
    }

    /// A variable that the program cannot mention.
    pub(super) fn temporary(&mut self, name: &str) -> LocalId {
        let name = self.context.symbols.intern(name);
        self.new_local(name)
    }

    pub(super) fn identifier(&self, syntax: &Syntax) -> Result<Id> {
        syntax.id().ok_or_else(|| self.error(syntax.span, "expected an identifier"))
    }

    /// Binds a new variable in the innermost scope.
    pub(super) fn declare(&mut self, name: &Syntax) -> Result<LocalId> {
        let id = self.identifier(name)?;
        if self.scopes.bound_here(id).is_some() {
            return Err(self.error(name.span, format!("`{}` is bound twice", self.name(id))));
        }
        let local = self.new_local(id.symbol);
        self.scopes.bind(id, Binding::Local(local));
        Ok(local)
    }
}
