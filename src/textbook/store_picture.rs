//! The part of a picture that is the same for every representation: the globals, and the cells and pairs of the store.

use rustc_hash::{FxHashMap, FxHashSet};

use super::picture::{Entry, Node, NodeId, Status};
use super::printer::{Closures, Printer};
use super::view::{Focus, Object, View};
use crate::runtime::{Tag, Value};
use crate::syntax::Resolved;

/// A picture has at most this many of each.
const CELLS: usize = 16;
const PAIRS: usize = 12;
const GLOBALS: usize = 10;

/// Numbers pairs in the order in which they are first drawn.
#[derive(Default)]
pub(super) struct PairNumbers {
    of: FxHashMap<Value, usize>,
    given: usize,
}

impl PairNumbers {
    /// The heap uses a freed place again, so a dead pair must give up its number.
    pub(super) fn keep_only(&mut self, reachable: &FxHashSet<Value>) {
        self.of.retain(|pair, _| reachable.contains(pair));
    }
}

pub(super) struct StorePicture<'a> {
    program: &'a Resolved,
    view: &'a dyn View,
    numbers: &'a mut PairNumbers,
    /// The cells and pairs to draw, each with the number of arrows to it.
    found: Vec<(Value, NodeId, usize)>,
}

impl<'a> StorePicture<'a> {
    pub(super) fn new(program: &'a Resolved, view: &'a dyn View, numbers: &'a mut PairNumbers) -> Self {
        let mut store = Self { program, view, numbers, found: Vec::new() };
        // What has just changed, and the value in hand, are drawn even if nothing points to them.
        let in_hand = if let (Focus::Value(value), _) = view.control() { Some(value) } else { None };
        view.assigned().into_iter().chain(in_hand).for_each(|value| _ = store.find(value, 0));
        store
    }

    /// The box of a cell or a pair, if there is room for it. Without a store neither can change, so neither has one.
    fn find(&mut self, value: Value, arrows: usize) -> Option<NodeId> {
        if let Some((_, id, count)) = self.found.iter_mut().find(|(known, ..)| *known == value) {
            *count += arrows;
            return Some(*id);
        }
        let has_room = |tag, most| {
            self.view.shape().has_store
                && value.is(tag)
                && self.found.iter().filter(|(known, ..)| known.is(tag)).count() < most
        };
        let id = if has_room(Tag::Pair, PAIRS) {
            let PairNumbers { of, given } = self.numbers;
            NodeId::Pair(*of.entry(value).or_insert_with(|| {
                *given += 1;
                *given
            }))
        } else if has_room(Tag::Cell, CELLS) && self.view.number(value) > 0 {
            NodeId::Cell(self.view.number(value))
        } else {
            return None;
        };
        self.found.push((value, id, arrows));
        Some(id)
    }

    pub(super) fn entry(&mut self, name: &str, value: Value) -> Entry {
        const ITEMS: usize = 4;
        let (view, target) = (self.view, self.find(value, 1));
        // Where there is no store, a cell only ties the knot of a `letrec`, so its contents stand for it.
        let is_knot = value.is(Tag::Cell) && !view.shape().has_store;
        let value = match (target, if is_knot { view.memory().heap.contents(value) } else { Some(value) }) {
            (Some(NodeId::Pair(number)), _) => format!("p{number}"),
            (_, None) => "not yet set".into(),
            (_, Some(value)) => Printer::new(self.program, view, Closures::Numbered, ITEMS)
                .part(ITEMS, |printer| printer.value(value)),
        };
        Entry { name: name.into(), value, is_new: false, targets: target.into_iter().collect() }
    }

    fn globals(&mut self) -> Option<Node> {
        let (context, view) = (&self.program.context, self.view);
        let cells = context.globals.iter().zip(view.constants()).enumerate();
        let mut defined: Vec<_> = cells
            .filter_map(|(place, (global, cell))| {
                Some((
                    place,
                    global.name,
                    view.memory().heap.contents(*cell)?,
                    view.assigned() == Some(*cell),
                ))
            })
            .collect();
        let keeps_nothing = |value| matches!(view.object(value), Some(Object::Closure(_, Some(env))) if env.visible().next().is_none());
        defined.sort_by_key(|&(place, _, value, is_new)| (!is_new, keeps_nothing(value), usize::MAX - place));
        let more = defined.len().saturating_sub(GLOBALS);
        defined.truncate(GLOBALS);
        defined.sort_by_key(|(place, ..)| *place);
        let entry =
            |(_, name, value, is_new)| Entry { is_new, ..self.entry(context.symbols.name(name), value) };
        let entries: Vec<_> = defined.into_iter().map(entry).collect();
        (!entries.is_empty()).then(|| Node { entries, more, ..Node::new(NodeId::Globals, "globals".into()) })
    }

    /// The globals, and all that they and the entries so far lead to.
    pub(super) fn finish(mut self) -> Vec<Node> {
        let (globals, heap, mut entries) = (self.globals(), &self.view.memory().heap, Vec::new());
        while let Some(&(value, id, _)) = self.found.get(entries.len()) {
            let entry = match (id, heap.pair(value), heap.contents(value)) {
                (NodeId::Pair(number), Some(fields), _) => {
                    let [car, cdr] = fields.map(|field| self.entry("", field));
                    let (value, targets) =
                        (format!("({} . {})", car.value, cdr.value), [car.targets, cdr.targets].concat());
                    Entry { name: format!("p{number}"), value, is_new: false, targets }
                }
                (.., Some(contents)) => self.entry(&format!("a{}", self.view.number(value)), contents),
                _ => Entry {
                    name: format!("a{}", self.view.number(value)),
                    value: "empty".into(),
                    ..Entry::default()
                },
            };
            entries.push(entry);
        }
        let node = |(&(value, id, arrows), entry): (&(Value, NodeId, usize), Entry)| {
            let status = match arrows {
                _ if self.view.assigned() == Some(value) => Status::Changed,
                2.. => Status::Shared,
                _ => Status::Plain,
            };
            Node { entries: vec![entry], status, ..Node::new(id, String::new()) }
        };
        globals.into_iter().chain(self.found.iter().zip(entries).map(node)).collect()
    }
}
