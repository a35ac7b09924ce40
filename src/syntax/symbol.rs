//! Interned symbols.

use std::rc::Rc;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(pub u32);

#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    names: Vec<Rc<str>>,
    by_name: FxHashMap<Rc<str>, Symbol>,
}

impl Symbols {
    pub(crate) fn intern(&mut self, name: &str) -> Symbol {
        if let Some(symbol) = self.by_name.get(name) {
            return *symbol;
        }
        let symbol = self.uninterned(name);
        self.by_name.insert(self.names[symbol.0 as usize].clone(), symbol);
        symbol
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// A symbol that differs from every other, whatever its name.
    pub(crate) fn uninterned(&mut self, name: &str) -> Symbol {
        self.names.push(name.into());
        Symbol(self.names.len() as u32 - 1)
    }

    pub(crate) fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }
}
