//! R7RS 6.5 to 6.7: symbols, characters, and what strings do not share with vectors.

use unicode_general_category::{GeneralCategory, get_general_category};

use super::primitive::{MANY, Primitive, chained, function};
use crate::runtime::arguments::{character, natural};
use crate::runtime::fault::expected;
use crate::runtime::heap::Object;
use crate::runtime::state::chars_of;
use crate::runtime::{Outcome, Runtime, Tag, Value};
use crate::syntax::fold_case;

pub(super) static TABLE: &[Primitive] =
    &[
        function("symbol?", 1, 1, |_, a| Ok(a[0].is(Tag::Symbol).into())),
        function("symbol=?", 1, MANY, |rt, a| chained(a, |symbol| rt.symbol_name(symbol), PartialEq::eq)),
        function("symbol->string", 1, 1, |rt, a| {
            let name = chars_of(rt.symbol_name(a[0])?);
            Ok(rt.heap.new_object(Object::String(name)))
        }),
        function("string->symbol", 1, 1, |rt, a| rt.text(a[0]).map(|name| rt.symbols.intern(&name).into())),
        function("char?", 1, 1, |_, a| Ok(a[0].is(Tag::Char).into())),
        function("char->integer", 1, 1, |_, a| Ok(Value::count(character(a[0])? as usize))),
        function("integer->char", 1, 1, |_, a| {
            let found = u32::try_from(natural(a[0])?).ok().and_then(char::from_u32);
            found.map(Value::from).ok_or_else(|| expected("a Unicode scalar value", a[0]))
        }),
        function("char-alphabetic?", 1, 1, |_, a| Ok(character(a[0])?.is_alphabetic().into())),
        function("char-numeric?", 1, 1, |_, a| Ok(is_digit(character(a[0])?).into())),
        function("char-whitespace?", 1, 1, |_, a| Ok(character(a[0])?.is_whitespace().into())),
        function("char-upper-case?", 1, 1, |_, a| Ok(character(a[0])?.is_uppercase().into())),
        function("char-lower-case?", 1, 1, |_, a| Ok(character(a[0])?.is_lowercase().into())),
        function("digit-value", 1, 1, |_, a| {
            Ok(digit_value(character(a[0])?).map_or(Value::FALSE, Value::count))
        }),
        function("char-upcase", 1, 1, |_, a| Ok(recase(character(a[0])?, char::to_uppercase).into())),
        function("char-downcase", 1, 1, |_, a| Ok(recase(character(a[0])?, char::to_lowercase).into())),
        function("char-foldcase", 1, 1, |_, a| folded_char(a[0]).map(Value::from)),
        function("string-upcase", 1, 1, |rt, a| rt.text(a[0]).map(|text| rt.string(&text.to_uppercase()))),
        function("string-downcase", 1, 1, |rt, a| rt.text(a[0]).map(|text| rt.string(&text.to_lowercase()))),
        function("string-foldcase", 1, 1, |rt, a| folded(rt, a[0]).map(|text| rt.string(&text))),
        function("char=?", 1, MANY, |_, a| chained(a, character, PartialEq::eq)),
        function("char<?", 1, MANY, |_, a| chained(a, character, PartialOrd::lt)),
        function("char>?", 1, MANY, |_, a| chained(a, character, PartialOrd::gt)),
        function("char<=?", 1, MANY, |_, a| chained(a, character, PartialOrd::le)),
        function("char>=?", 1, MANY, |_, a| chained(a, character, PartialOrd::ge)),
        function("char-ci=?", 1, MANY, |_, a| chained(a, folded_char, PartialEq::eq)),
        function("char-ci<?", 1, MANY, |_, a| chained(a, folded_char, PartialOrd::lt)),
        function("char-ci>?", 1, MANY, |_, a| chained(a, folded_char, PartialOrd::gt)),
        function("char-ci<=?", 1, MANY, |_, a| chained(a, folded_char, PartialOrd::le)),
        function("char-ci>=?", 1, MANY, |_, a| chained(a, folded_char, PartialOrd::ge)),
        function("string=?", 1, MANY, |rt, a| chained(a, |s| rt.chars(s), PartialEq::eq)),
        function("string<?", 1, MANY, |rt, a| chained(a, |s| rt.chars(s), PartialOrd::lt)),
        function("string>?", 1, MANY, |rt, a| chained(a, |s| rt.chars(s), PartialOrd::gt)),
        function("string<=?", 1, MANY, |rt, a| chained(a, |s| rt.chars(s), PartialOrd::le)),
        function("string>=?", 1, MANY, |rt, a| chained(a, |s| rt.chars(s), PartialOrd::ge)),
        function("string-ci=?", 1, MANY, |rt, a| chained(a, |s| folded(rt, s), PartialEq::eq)),
        function("string-ci<?", 1, MANY, |rt, a| chained(a, |s| folded(rt, s), PartialOrd::lt)),
        function("string-ci>?", 1, MANY, |rt, a| chained(a, |s| folded(rt, s), PartialOrd::gt)),
        function("string-ci<=?", 1, MANY, |rt, a| chained(a, |s| folded(rt, s), PartialOrd::le)),
        function("string-ci>=?", 1, MANY, |rt, a| chained(a, |s| folded(rt, s), PartialOrd::ge)),
    ];

fn is_digit(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_digit() } else { get_general_category(c) == GeneralCategory::DecimalNumber }
}

/// Unicode keeps each script's digits in a run from 0 to 9, though runs may adjoin.
fn digit_value(c: char) -> Option<usize> {
    Some(('\0'..=c).rev().take_while(|c| is_digit(*c)).count().checked_sub(1)? % 10)
}

/// A character whose other case takes several stays as it is.
fn recase<I: ExactSizeIterator<Item = char>>(c: char, convert: fn(char) -> I) -> char {
    Some(convert(c)).filter(|chars| chars.len() == 1).and_then(|mut chars| chars.next()).unwrap_or(c)
}

fn folded_char(value: Value) -> Outcome<char> {
    Ok(match character(value)? {
        // The dotless i shares its capital with i, but is another letter.
        'ı' => 'ı',
        c => recase(recase(c, char::to_uppercase), char::to_lowercase),
    })
}

fn folded(rt: &Runtime, string: Value) -> Outcome<String> {
    Ok(fold_case(&rt.text(string)?))
}
