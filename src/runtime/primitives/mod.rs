//! The procedures written in Rust: all that call no other procedure.

mod control;
mod extensions;
mod inexact;
mod input;
mod lists;
mod numbers;
mod output;
mod ports;
mod primitive;
mod sequences;
mod system;
mod text;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub(crate) use self::primitive::{Arity, Body, Function, Primitive};

static ALL: LazyLock<Vec<&Primitive>> = LazyLock::new(|| {
    let tables = [
        control::TABLE,
        extensions::TABLE,
        inexact::TABLE,
        input::TABLE,
        lists::TABLE,
        numbers::TABLE,
        output::TABLE,
        ports::TABLE,
        sequences::TABLE,
        system::TABLE,
        text::TABLE,
    ];
    tables.into_iter().flatten().collect()
});

static BY_NAME: LazyLock<FxHashMap<&str, PrimitiveId>> =
    LazyLock::new(|| names().into_iter().zip((0..).map(PrimitiveId)).collect());

pub(super) fn names() -> Vec<&'static str> {
    ALL.iter().map(|primitive| primitive.name).collect()
}

pub(super) fn is_plain(name: &str) -> bool {
    let is_in = |table: &[Primitive]| table.iter().any(|primitive| primitive.name == name);
    let is_of_strings = name.contains("string") && !name.contains("vector") && !name.contains("utf8");
    [extensions::TABLE, inexact::TABLE, lists::TABLE, numbers::TABLE, output::TABLE, text::TABLE]
        .into_iter()
        .any(is_in)
        || is_of_strings && is_in(sequences::TABLE)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PrimitiveId(pub u32);

impl PrimitiveId {
    pub(crate) fn named(name: &str) -> Option<Self> {
        BY_NAME.get(name).copied()
    }

    #[inline(always)]
    pub(crate) fn get(self) -> &'static Primitive {
        ALL[self.0 as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::runtime::{Console, Runtime};
    use crate::syntax::{Symbols, read_datum};

    #[test]
    fn names_are_distinct() {
        assert_eq!(BY_NAME.len(), ALL.len());
    }

    #[test]
    fn no_arguments_make_a_primitive_panic() {
        let text = r#"(0 1 -1 2 37 4611686018427387903 -4611686018427387904 -9223372036854775808 1e300 -0.5 +nan.0 -inf.0
                       -1/3 #\a "" "aß" a () (1 2) (1 . 2) ((1)) #0=(1 . #0#) #() #(1 2) #u8(255 0) #f)"#;
        let limits = Limits { max_memory: 64 << 20, ..Limits::default() };
        let mut calls = 0;
        for primitive in ALL.iter().filter(|p| !p.name.contains("file") && !p.name.starts_with('%')) {
            let Body::Function(function) = primitive.body else { continue };
            let mut runtime = Runtime::new(Symbols::default(), limits, &Console::without_input(), Vec::new());
            let datum = read_datum(text, false, &mut runtime.symbols, &mut false).unwrap().0.unwrap();
            let list = runtime.quote(&datum);
            let values = [&runtime.list_items(list).unwrap()[..], &runtime.current_ports].concat();
            for count in (0..=3).filter(|count| primitive.arity.admits(*count)) {
                // A stride that is coprime to the number of values still reaches each in each position.
                for choice in (0..values.len().pow(count as u32)).step_by(if count == 3 { 11 } else { 1 }) {
                    let args: Vec<_> = (0..count)
                        .map(|i| values[choice / values.len().pow(i as u32) % values.len()])
                        .collect();
                    if let Err(Ok(error)) =
                        function(&mut runtime, &args).map_err(|fault| runtime.error_object(fault))
                    {
                        assert!(!runtime.describe_exception(error).is_empty());
                    }
                    calls += 1;
                }
            }
        }
        assert!(calls > 100_000);
    }
}
