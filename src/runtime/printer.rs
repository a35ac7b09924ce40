//! `write` and `display`. Both passes keep their own stacks, so that depth costs no Rust stack.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::heap::Object;
use super::number::number_text;
use super::style::Style;
use super::{Outcome, PrimitiveId, Runtime, Tag, Value};
use crate::syntax::datum::Number;
use crate::syntax::{CHAR_NAMES, NotANumber, is_delimiter};

/// How much of a value a message shows, in bytes.
const EXCERPT_BYTES: usize = 400;

/// A message gives only the size of a longer number, whose digits may take long to find.
const EXCERPT_BITS: u64 = 1 << 16;

enum Task {
    Value(Value),
    /// The rest of a list, after one element.
    Tail(Value),
    /// The elements of a vector from this one on.
    Elements(Value, usize),
}

/// The containers that need a label, each with its number once it has been printed.
type Labels = FxHashMap<Value, Option<usize>>;

impl Runtime {
    pub(super) fn print(&self, value: Value, style: Style) -> Outcome<String> {
        let most = self.limits.max_memory as usize / 2;
        let text = self.render(value, style, most);
        if text.len() > most { Err(self.out_of_memory()) } else { Ok(text) }
    }

    pub(crate) fn excerpt(&self, value: Value, style: Style) -> String {
        let text = self.render(value, style, EXCERPT_BYTES);
        if text.len() <= EXCERPT_BYTES {
            return text;
        }
        text.char_indices().take_while(|(at, _)| *at < EXCERPT_BYTES).map(|(_, c)| c).chain(['…']).collect()
    }

    /// The elements of what is printed as a vector.
    fn elements(&self, value: Value) -> Option<&[Value]> {
        self.heap.fields(Tag::Vector, value).or_else(|| self.heap.fields(Tag::Values, value))
    }

    fn labels(&self, root: Value, style: Style) -> Labels {
        let mut labels = Labels::default();
        // Whether each container seen is still being walked.
        let mut open = FxHashMap::default();
        let mut pending = vec![(root, false)];
        while let Some((value, leaving)) = pending.pop() {
            let pair = self.heap.pair(value);
            let Some(parts) = pair.as_ref().map(|pair| &pair[..]).or_else(|| self.elements(value)) else {
                continue;
            };
            match open.get(&value) {
                _ if leaving => drop(open.insert(value, false)),
                Some(cyclic) if *cyclic || style == Style::WriteShared => drop(labels.insert(value, None)),
                Some(_) => {}
                None => {
                    open.insert(value, true);
                    pending.push((value, true));
                    pending.extend(
                        parts.iter().rev().filter(|part| part.is_pointer()).map(|part| (*part, false)),
                    );
                }
            }
        }
        labels
    }

    /// Stops soon after `most` bytes.
    fn render(&self, root: Value, style: Style, most: usize) -> String {
        let (mut out, mut labels, mut numbered) = (String::new(), self.labels(root, style), 0);
        let mut tasks = vec![Task::Value(root)];
        while let Some(task) = tasks.pop().filter(|_| out.len() <= most) {
            match task {
                Task::Value(value) => {
                    match labels.get_mut(&value) {
                        Some(Some(label)) => {
                            let _ = write!(out, "#{label}#");
                            continue;
                        }
                        Some(label) => {
                            let _ = write!(out, "#{}=", label.insert(numbered));
                            numbered += 1;
                        }
                        None => {}
                    }
                    self.open(value, style, most, &mut out, &mut tasks);
                }
                Task::Tail(Value::NIL) => out.push(')'),
                Task::Tail(rest) => {
                    let next = self.heap.pair(rest).filter(|_| !labels.contains_key(&rest));
                    out.push_str(if next.is_some() { " " } else { " . " });
                    let [car, cdr] = next.unwrap_or([rest, Value::NIL]);
                    tasks.extend([Task::Tail(cdr), Task::Value(car)]);
                }
                Task::Elements(vector, i) => match self.elements(vector).and_then(|items| items.get(i)) {
                    Some(item) => {
                        out.extend((i > 0).then_some(' '));
                        tasks.extend([Task::Elements(vector, i + 1), Task::Value(*item)]);
                    }
                    None => out.extend(vector.is(Tag::Vector).then_some(')')),
                },
            }
        }
        out
    }

    /// Prints an atom, or starts on a container.
    fn open(&self, value: Value, style: Style, most: usize, out: &mut String, tasks: &mut Vec<Task>) {
        if let Some([car, cdr]) = self.heap.pair(value) {
            out.push('(');
            tasks.extend([Task::Tail(cdr), Task::Value(car)]);
        } else if self.elements(value).is_some() {
            out.push_str(if value.is(Tag::Vector) { "#(" } else { "" });
            tasks.push(Task::Elements(value, 0));
        } else if let Some(number) = self.as_number(value) {
            if most == EXCERPT_BYTES && number.bits() > EXCERPT_BITS {
                let _ = write!(out, "#<number of {} bits>", number.bits());
            } else {
                out.push_str(&number_text(&number, 10));
            }
        } else if let Some(c) = value.as_char() {
            if style == Style::Display { out.push(c) } else { write_char(c, out) }
        } else if let Some(name) = value.as_symbol().map(|symbol| self.symbols.name(symbol)) {
            if style == Style::Display || is_plain(name) {
                out.push_str(name)
            } else {
                write_quoted(name.chars(), '|', out)
            }
        } else {
            match self.heap.object(value) {
                Some(Object::String(chars)) if style == Style::Display => {
                    out.extend(chars.iter().take(most + 1))
                }
                Some(Object::String(chars)) => write_quoted(chars.iter().copied().take(most), '"', out),
                Some(Object::Bytevector(bytes)) => {
                    out.push_str("#u8(");
                    for (i, byte) in bytes.iter().take(most / 2).enumerate() {
                        let _ = write!(out, "{}{byte}", if i > 0 { " " } else { "" });
                    }
                    out.push(')');
                }
                Some(_) => out.push_str("#<port>"),
                None => out.push_str(&self.opaque(value)),
            }
        }
    }

    fn opaque(&self, value: Value) -> String {
        if let Some(index) = value.index(Tag::Primitive) {
            return format!("#<procedure {}>", PrimitiveId(index).get().name);
        }
        if let Some([_, message, _]) = self.error_parts(value) {
            return format!("#<error {}>", self.text(message).unwrap_or_default());
        }
        if let Some(fields) = self.heap.fields(Tag::Record, value) {
            let name =
                self.heap.fields(Tag::Record, fields[0]).and_then(|kind| self.symbol_name(kind[1]).ok());
            return format!("#<{}>", name.unwrap_or("record-type").trim_matches(['<', '>']));
        }
        match value {
            Value::TRUE => "#t",
            Value::FALSE => "#f",
            Value::NIL => "()",
            Value::EOF => "#<eof>",
            Value::UNSPECIFIED => "#<unspecified>",
            _ => "#<procedure>",
        }
        .to_owned()
    }
}

/// Whether the reader takes `name` for the symbol without bars.
fn is_plain(name: &str) -> bool {
    !matches!(name, "" | ".")
        && !name.starts_with('#')
        && !name.contains(|c: char| is_delimiter(c) || c.is_control() || "'`,\\".contains(c))
        && Number::parse(name, 10) == Err(NotANumber::Malformed)
        && !starts_like_a_number(name)
}

/// Other readers may take such a name for a malformed number. The Lisp names `1+`, `1-` and `-1+` are known to all.
fn starts_like_a_number(name: &str) -> bool {
    let unsigned = name.strip_prefix(['+', '-']).unwrap_or(name);
    let is_special = |word: &str| ["inf.0", "nan.0"].iter().any(|special| word.eq_ignore_ascii_case(special));
    unsigned.len() < name.len() && unsigned.get(..5).is_some_and(is_special)
        || unsigned.strip_prefix('.').unwrap_or(unsigned).starts_with(|c: char| c.is_ascii_digit())
            && !matches!(name, "1+" | "1-" | "-1+")
}

fn write_char(c: char, out: &mut String) {
    let _ = match CHAR_NAMES.iter().find(|(_, named)| *named == c) {
        Some((name, _)) if c != '\x0c' => write!(out, "#\\{name}"),
        _ if c.is_control() || c.is_whitespace() => write!(out, "#\\x{:x}", u32::from(c)),
        _ => write!(out, "#\\{c}"),
    };
}

fn write_quoted(chars: impl Iterator<Item = char>, quote: char, out: &mut String) {
    out.push(quote);
    for c in chars {
        match c {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '\x07' => out.push_str("\\a"),
            '\x08' => out.push_str("\\b"),
            _ if c == quote || c == '\\' => out.extend(['\\', c]),
            _ if c.is_control() => out.push_str(&format!("\\x{:x};", u32::from(c))),
            _ => out.push(c),
        }
    }
    out.push(quote);
}
