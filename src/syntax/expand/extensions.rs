//! The names beyond R7RS, which give way to a program's own, wherever it defines them.
//!
//! Such a program must run, and be counted, as if the name were not built in. A variable is therefore linked last,
//! and only if it may be used before it is defined. Syntax cannot wait, so the expansion starts again without it.

use rustc_hash::FxHashSet;

use super::keyword::Keyword;
use super::scope::{Binding, Namespace, Place};
use super::{Expander, Expr};
use crate::error::Result;
use crate::syntax::Symbol;
use crate::syntax::core::{ExprKind, GlobalId, Program};

/// Names, each at its top level.
pub(super) type Names = FxHashSet<(Namespace, String)>;

/// What one expansion did with the names that may be either our syntax or the program's variables.
#[derive(Default)]
pub(super) struct Claims {
    withheld: Names,
    taken_for_syntax: Names,
    defined: Names,
}

/// Expands until no name is both taken for syntax and defined as a variable.
pub(super) fn settle(attempt: impl Fn(Claims) -> (Result<Program>, Claims)) -> Result<Program> {
    let mut withheld = Names::default();
    loop {
        let (result, Claims { taken_for_syntax, mut defined, .. }) =
            attempt(Claims { withheld: withheld.clone(), ..Claims::default() });
        if result.is_err() && !taken_for_syntax.is_empty() {
            // A call that was taken for a macro's use may have failed before the definition was reached.
            let withheld = withheld.union(&taken_for_syntax).cloned().collect();
            defined.extend(attempt(Claims { withheld, ..Claims::default() }).1.defined);
        }
        if taken_for_syntax.is_disjoint(&defined) {
            return result;
        }
        withheld.extend(taken_for_syntax.intersection(&defined).cloned());
    }
}

impl Expander<'_> {
    /// Whether `name` may be taken for syntax at this top level.
    pub(super) fn claim_syntax(&mut self, name: Symbol, namespace: Namespace) -> bool {
        let key = (namespace, self.context.symbols.name(name).to_owned());
        let granted = !self.claims.withheld.contains(&key);
        self.claims.taken_for_syntax.extend(granted.then_some(key));
        granted
    }

    /// Notes that the current top level defines or imports the variable `name`.
    pub(super) fn claim_variable(&mut self, name: Symbol) {
        let name = self.context.symbols.name(name);
        if name == "load" || self.prelude.is_extension(name, Keyword::DefineSyntax) {
            self.claims.defined.insert((self.scopes.here.namespace, name.to_owned()));
        }
    }

    pub(super) fn link_extensions(&mut self) -> Result<()> {
        let mut reach = Reach {
            globals: (self.global_uses.iter())
                .map(|global| Global {
                    imported: if let Some(Binding::Global(other)) = global.standard {
                        Some(other)
                    } else {
                        None
                    },
                    ..Global::default()
                })
                .collect(),
            early: Vec::new(),
        };
        self.body.iter().for_each(|form| reach.run(form));
        for GlobalId(global) in reach.early {
            let info = self.context.globals[global as usize].clone();
            if !info.in_prelude
                && self.global_uses[global as usize].standard.is_none()
                && self.prelude.is_extension(self.context.symbols.name(info.name), Keyword::Define)
            {
                self.global_uses[global as usize].standard =
                    Some(self.lookup_at(info.name.into(), Place::PRELUDE)?);
            }
        }
        Ok(())
    }
}

/// Follows the top-level forms in order, and assumes that any code they can get hold of runs at once.
struct Reach<'e> {
    globals: Vec<Global<'e>>,
    /// Those that were reached before a definition of them.
    early: Vec<GlobalId>,
}

#[derive(Default)]
struct Global<'e> {
    defined: bool,
    reached: bool,
    /// Its values so far, whose code cannot run until it is reached.
    dormant: Vec<&'e Expr>,
    /// What a later `import` made of it.
    imported: Option<GlobalId>,
}

impl<'e> Reach<'e> {
    fn run(&mut self, form: &'e Expr) {
        let ExprKind::Define(GlobalId(id), value) = &form.kind else { return self.reach(form) };
        if !is_inert(value) {
            self.reach(value);
            self.globals[*id as usize].defined = true;
            return;
        }
        let global = &mut self.globals[*id as usize];
        global.defined = true;
        if global.reached { self.reach(value) } else { global.dormant.push(value) }
    }

    fn reach(&mut self, expr: &Expr) {
        let mut mentioned = Vec::new();
        mentions(expr, &mut mentioned);
        while let Some(id) = mentioned.pop() {
            let global = &mut self.globals[id.0 as usize];
            if !std::mem::replace(&mut global.reached, true) {
                self.early.extend((!global.defined).then_some(id));
                mentioned.extend(global.imported);
                global.dormant.drain(..).for_each(|value| mentions(value, &mut mentioned));
            }
        }
    }
}

fn mentions(expr: &Expr, found: &mut Vec<GlobalId>) {
    if let ExprKind::Global(global) | ExprKind::SetGlobal(global, _) = expr.kind {
        found.push(global);
    }
    expr.for_each_part(|part| mentions(part, found));
}

/// Whether evaluating it calls nothing and touches no global.
fn is_inert(expr: &Expr) -> bool {
    match expr.kind {
        ExprKind::Lambda(_) => true,
        ExprKind::App(..) | ExprKind::Global(_) | ExprKind::SetGlobal(..) => false,
        _ => !expr.any_part(|part| !is_inert(part)),
    }
}
