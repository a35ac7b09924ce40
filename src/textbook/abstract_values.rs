//! The finite values and store of the abstract machine, and its primitives.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::world::delta;
use crate::cek::Ending;
use crate::runtime::{FaultKind, PrimitiveId, Runtime, Style, Tag, Value};
use crate::syntax::subset::{EFFECTS, INTEGER_PRIMITIVES, TESTS, is_among, selector_path};
use crate::syntax::{Span, Symbol};

/// A place in the program, numbered in the order in which the machine reaches them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Point(pub usize);

/// The address of a frame: its term and the part being evaluated. `None` is mt.
pub(super) type Kont = Option<(Point, usize)>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Addr {
    /// A binder, as its scope and its position there.
    Variable(*const (), usize),
    Global(Symbol),
    /// The values of one part of a compound term.
    Part(Point, usize),
    /// The cars (0) or cdrs (1) of the pairs made at one place, or those that were put in a quoted pair.
    Field(Abstract, usize),
    Answer,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Abstract {
    /// One of the program's constants, by its number.
    Constant(usize),
    /// Any computed integer.
    Integer,
    Pair(Point),
    Closure(Point),
    Continuation(Kont),
}

type Set = BTreeSet<Abstract>;

pub(super) struct Store<'r> {
    pub runtime: &'r mut Runtime,
    sets: FxHashMap<Addr, Set>,
    constants: Vec<Value>,
    numbers: FxHashMap<Value, usize>,
    pub grew: bool,
}

impl<'r> Store<'r> {
    pub(super) fn new(runtime: &'r mut Runtime) -> Self {
        Self {
            runtime,
            sets: FxHashMap::default(),
            constants: Vec::new(),
            numbers: FxHashMap::default(),
            grew: false,
        }
    }

    pub(super) fn get(&self, address: Addr) -> Set {
        self.sets.get(&address).cloned().unwrap_or_default()
    }

    pub(super) fn join(&mut self, address: Addr, values: &Set) {
        let set = self.sets.entry(address).or_default();
        values.iter().for_each(|value| self.grew |= set.insert(*value));
    }

    pub(super) fn bytes(&self) -> usize {
        self.sets.values().map(|set| size_of::<(Addr, Set)>() + set.len() * size_of::<Abstract>()).sum()
    }

    pub(super) fn constant(&mut self, value: Value) -> Abstract {
        Abstract::Constant(*self.numbers.entry(value).or_insert_with(|| {
            self.constants.push(value);
            self.constants.len() - 1
        }))
    }

    pub(super) fn concrete(&self, value: Abstract) -> Option<Value> {
        if let Abstract::Constant(number) = value { Some(self.constants[number]) } else { None }
    }

    fn constants(&mut self, values: &[Value]) -> Set {
        values.iter().map(|value| self.constant(*value)).collect()
    }

    fn fields(&mut self, pairs: &Set, field: usize) -> Set {
        let of = |pair: &Abstract| {
            let quoted = self.concrete(*pair).and_then(|value| self.runtime.heap.pair(value));
            let quoted = quoted.map(|fields| self.constant(fields[field]));
            self.get(Addr::Field(*pair, field)).into_iter().chain(quoted)
        };
        pairs.iter().flat_map(of).collect()
    }

    /// The lists themselves, and all that `cdr` leads to from them.
    fn tails(&mut self, lists: &Set) -> Set {
        let (mut all, mut newest) = (lists.clone(), lists.clone());
        while !newest.is_empty() {
            newest = self.fields(&newest, 1).into_iter().filter(|tail| all.insert(*tail)).collect();
        }
        all
    }

    fn elements(&mut self, lists: &[Set]) -> Set {
        let tails = self.tails(&lists.iter().flatten().copied().collect());
        self.fields(&tails, 0)
    }

    /// A list of any number of `elements`, and then `end`.
    fn list(&mut self, elements: &Set, end: &Set, site: Point) -> Set {
        let lists: Set = end.iter().copied().chain([Abstract::Pair(site)]).collect();
        self.join(Addr::Field(Abstract::Pair(site), 0), elements);
        self.join(Addr::Field(Abstract::Pair(site), 1), &lists);
        lists
    }

    /// Everything that a primitive may return for these arguments.
    pub(super) fn delta(&mut self, operator: Abstract, arguments: &[Set], site: Point) -> Set {
        let found = self
            .concrete(operator)
            .and_then(|value| Some((value, PrimitiveId(value.index(Tag::Primitive)?).get())));
        let Some((operator, primitive)) =
            found.filter(|(_, primitive)| primitive.arity.admits(arguments.len()))
        else {
            return Set::new();
        };
        let (nil, no) = (self.constants(&[Value::NIL]), self.constants(&[Value::FALSE]));
        match (primitive.name, arguments) {
            (name, _) if is_among(INTEGER_PRIMITIVES, name) => Set::from([Abstract::Integer]),
            (name, [values]) if is_among(TESTS, name) => {
                values.iter().flat_map(|value| self.unary_test(operator, name, *value)).collect()
            }
            (name, _) if is_among(TESTS, name) => {
                let known = arguments
                    .iter()
                    .map(|set| self.concrete(*set.first().filter(|_| set.len() == 1)?))
                    // `set-car!` may have changed a quoted pair.
                    .map(|value| value.filter(|value| !value.is(Tag::Pair)))
                    .collect::<Option<Vec<_>>>();
                let outcome = known.map(|known| delta(self.runtime, operator, &known).into_iter().collect());
                self.constants(&outcome.unwrap_or(vec![Value::TRUE, Value::FALSE]))
            }
            ("cons", [car, cdr]) => {
                self.join(Addr::Field(Abstract::Pair(site), 0), car);
                self.join(Addr::Field(Abstract::Pair(site), 1), cdr);
                Set::from([Abstract::Pair(site)])
            }
            (name @ ("set-car!" | "set-cdr!"), [pairs, values]) => {
                pairs
                    .iter()
                    .for_each(|pair| self.join(Addr::Field(*pair, usize::from(name == "set-cdr!")), values));
                self.constants(&[Value::UNSPECIFIED])
            }
            ("%error", _) => Set::new(),
            (name, _) if is_among(EFFECTS, name) => self.constants(&[Value::UNSPECIFIED]),
            ("list" | "append", []) => nil,
            ("list", _) => &self.list(&arguments.iter().flatten().copied().collect(), &nil, site) - &nil,
            ("append", [.., end]) | ("reverse", [end]) => {
                let elements = self.elements(arguments);
                self.list(&elements, if primitive.name == "append" { end } else { &nil }, site)
            }
            ("list-tail", [lists, _]) => self.tails(lists),
            ("list-ref", _) => self.elements(&arguments[..1]),
            ("memq" | "memv" | "%member", [_, lists]) => &self.tails(lists) | &no,
            ("assq" | "assv" | "%assoc", _) => &self.elements(&arguments[1..]) | &no,
            (name, _) => (selector_path(name).unwrap_or_default().chars().rev())
                .fold(arguments[0].clone(), |pairs, letter| self.fields(&pairs, usize::from(letter == 'd'))),
        }
    }

    fn unary_test(&mut self, operator: Value, name: &str, value: Abstract) -> Set {
        let outcomes = match (value, name) {
            (Abstract::Constant(number), "list?") if self.constants[number].is(Tag::Pair) => {
                vec![Value::TRUE, Value::FALSE]
            }
            (Abstract::Constant(number), _) => {
                delta(self.runtime, operator, &[self.constants[number]]).into_iter().collect()
            }
            (Abstract::Integer, "number?" | "integer?")
            | (Abstract::Pair(_), "pair?")
            | (Abstract::Closure(_) | Abstract::Continuation(_), "procedure?") => vec![Value::TRUE],
            (Abstract::Pair(_), "list?") => vec![Value::TRUE, Value::FALSE],
            (
                _,
                "number?" | "integer?" | "pair?" | "list?" | "procedure?" | "not" | "null?" | "symbol?"
                | "boolean?" | "string?" | "char?",
            ) => vec![Value::FALSE],
            _ => vec![Value::TRUE, Value::FALSE],
        };
        self.constants(&outcomes)
    }

    pub(super) fn write_answer(&mut self) -> Ending<Value> {
        let line = self.answer() + "\n";
        self.runtime
            .stdout
            .write(line.as_bytes())
            .map_err(|cause| (Box::new(FaultKind::Output(cause)), Span::default()))?;
        Ok(Value::UNSPECIFIED)
    }

    /// The possible answers, in braces.
    pub(super) fn answer(&self) -> String {
        let show = |value: Abstract| match value {
            Abstract::Constant(number) => self.runtime.excerpt(self.constants[number], Style::Write),
            Abstract::Integer => "#<integer>".to_owned(),
            Abstract::Pair(_) => "#<pair>".to_owned(),
            Abstract::Closure(_) | Abstract::Continuation(_) => "#<procedure>".to_owned(),
        };
        let shown: BTreeSet<String> = self.get(Addr::Answer).into_iter().map(show).collect();
        format!("{{{}}}", Vec::from_iter(shown).join(", "))
    }
}
