//! Free variables, names and store cells: what the resolver needs to know before it gives out slots.

use rustc_hash::{FxHashMap, FxHashSet};

use super::core::{Expr, ExprKind, GlobalId, Lambda, LocalId, Program};
use super::{Globals, Storage, Symbol};
use crate::env::Name;

#[derive(Clone, Copy)]
pub(super) struct Binder {
    pub name: Name,
    pub symbol: Symbol,
    pub storage: Storage,
    /// Whether it is free in some lambda.
    pub captured: bool,
    /// How many lambdas enclose it.
    depth: usize,
}

pub(super) struct Analysis {
    /// By [`LocalId`]: the program's own, then those of `top_level`.
    pub binders: Vec<Binder>,
    /// The variables that stand for the program's definitions, when those are in the environment.
    pub top_level: Vec<LocalId>,
    /// By [`GlobalId`].
    pub local_for: Vec<Option<LocalId>>,
    free: FxHashMap<*const Lambda<LocalId>, Vec<LocalId>>,
    /// For each name, the variables in scope that have it, outermost first.
    namesakes: Vec<Vec<LocalId>>,
    /// The free variables found so far in each enclosing lambda.
    open_lambdas: Vec<FxHashSet<LocalId>>,
}

impl Analysis {
    pub(super) fn of(program: &Program, globals: Globals) -> Self {
        let context = &program.context;
        let mut symbols: Vec<Symbol> = context.locals.iter().map(|local| local.name).collect();
        let (mut top_level, mut local_for) = (Vec::new(), vec![None; context.globals.len()]);
        for form in program.body.iter().filter(|_| globals == Globals::Env) {
            form.for_each_definition(&mut |GlobalId(global)| {
                local_for[global as usize].get_or_insert_with(|| {
                    top_level.push(LocalId(symbols.len() as u32));
                    symbols.push(context.globals[global as usize].name);
                    top_level[top_level.len() - 1]
                });
            });
        }
        let mut names = FxHashMap::default();
        let binder = |symbol: Symbol| {
            let next = Name(names.len() as u32);
            Binder {
                name: *names.entry(symbol).or_insert(next),
                symbol,
                storage: Storage::Direct,
                captured: false,
                depth: 0,
            }
        };
        let binders = symbols.into_iter().map(binder).collect();
        let namesakes = vec![Vec::new(); names.len()];
        let mut analysis = Self {
            binders,
            top_level: top_level.clone(),
            local_for,
            free: FxHashMap::default(),
            namesakes,
            open_lambdas: Vec::new(),
        };
        program.prelude.iter().for_each(|form| analysis.visit(form));
        analysis.scope(&top_level, Storage::Cell, &program.body);
        analysis
    }

    /// By [`Name`].
    pub(super) fn spellings(&self) -> Vec<Symbol> {
        let mut symbols = vec![Symbol(0); self.namesakes.len()];
        self.binders.iter().for_each(|binder| symbols[binder.name.0 as usize] = binder.symbol);
        symbols
    }

    pub(super) fn free_variables(&self, lambda: &Lambda<LocalId>) -> &[LocalId] {
        &self.free[&std::ptr::from_ref(lambda)]
    }

    fn visit(&mut self, expr: &Expr<LocalId>) {
        super::nested(|| match &expr.kind {
            ExprKind::Lambda(lambda) => {
                self.open_lambdas.push(FxHashSet::default());
                for clause in &lambda.clauses {
                    self.scope(&clause.params, Storage::Direct, std::slice::from_ref(&clause.body));
                }
                let free = self.open_lambdas.pop().into_iter().flatten().collect();
                self.free.insert(&raw const **lambda, free);
            }
            ExprKind::Let(bindings, body) => {
                bindings.iter().for_each(|(_, value)| self.visit(value));
                let locals: Vec<LocalId> = bindings.iter().map(|(local, _)| *local).collect();
                self.scope(&locals, Storage::Direct, std::slice::from_ref(body));
            }
            ExprKind::Letrec(locals, body) => self.scope(locals, Storage::Cell, std::slice::from_ref(body)),
            kind => {
                match *kind {
                    ExprKind::Local(local) | ExprKind::InitLocal(local, _) => self.mention(local),
                    ExprKind::SetLocal(local, _) => {
                        self.binders[local.0 as usize].storage = Storage::Cell;
                        self.mention(local);
                    }
                    ExprKind::Global(global)
                    | ExprKind::SetGlobal(global, _)
                    | ExprKind::Define(global, _) => {
                        self.local_for[global.0 as usize].into_iter().for_each(|local| self.mention(local));
                    }
                    _ => {}
                }
                expr.for_each_part(|part| self.visit(part));
            }
        });
    }

    fn scope(&mut self, locals: &[LocalId], storage: Storage, body: &[Expr<LocalId>]) {
        let mut taken = FxHashSet::default();
        for local in locals {
            let binder = &mut self.binders[local.0 as usize];
            (binder.storage, binder.depth) = (storage, self.open_lambdas.len());
            if taken.insert(binder.name) {
                self.namesakes[binder.name.0 as usize].push(*local);
            } else {
                self.rename(*local);
            }
        }
        body.iter().for_each(|form| self.visit(form));
        for local in locals {
            self.namesakes[self.binders[local.0 as usize].name.0 as usize].pop();
        }
    }

    /// Gives a variable that is in scope a name of its own.
    fn rename(&mut self, local: LocalId) {
        self.binders[local.0 as usize].name = Name(self.namesakes.len() as u32);
        self.namesakes.push(vec![local]);
    }

    fn mention(&mut self, local: LocalId) {
        let Binder { name, depth, .. } = self.binders[local.0 as usize];
        // Only a macro can reach past a namesake, and then a search by name must not find that one.
        while let Some(hider) = self.namesakes[name.0 as usize].pop_if(|newest| *newest != local) {
            self.rename(hider);
        }
        self.binders[local.0 as usize].captured |= depth < self.open_lambdas.len();
        for free in self.open_lambdas[depth..].iter_mut().rev() {
            if !free.insert(local) {
                break;
            }
        }
    }
}
