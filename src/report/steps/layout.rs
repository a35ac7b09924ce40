//! Where the boxes of a run's pictures go, and how boxes and arrows are drawn.
//!
//! There are up to four columns. A box has one place for the whole run, with room for the most that it will ever hold.
//! It shares that place only with boxes that are never in a picture with it.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::report::style::xml;
use crate::text;
use crate::textbook::picture::{Entry, HolderId, Node, NodeId, Picture, Status};

/// In pixels, for text of 12. The gap between columns has room for arrows.
const ROW: usize = 16;
const GAP: usize = 8;
const BETWEEN_COLUMNS: usize = 38;

/// The most characters in a name, and in a value.
const NAME: usize = 24;
const VALUE: usize = 24;

const HEADINGS: [&str; 4] = ["environments", "their memory", "store σ", "pairs"];

/// A piece of SVG, and how far down it goes.
pub(super) type Shape = (String, usize);

pub(super) struct Layout {
    tops: FxHashMap<NodeId, usize>,
    /// The left edge and the width of each column. An empty one has no width.
    columns: [(usize, usize); 4],
    has_store: bool,
    pub width: usize,
    pub height: usize,
}

/// The rows of a box: each has a class, perhaps a name, and a text.
fn rows(node: &Node) -> Vec<(&'static str, String, String)> {
    let word = match node.status {
        Status::Plain | Status::Changed => "",
        Status::New => ", new",
        Status::Shared => ", shared",
        Status::Freed => ", freed",
    };
    let heads = [
        (!node.title.is_empty()).then(|| ("title", format!("{}{word}", node.title))),
        (!node.code.is_empty()).then(|| ("faint", node.code.clone())),
        (node.more > 0).then(|| ("faint", format!("… {} more", node.more))),
    ];
    let entry = |Entry { name, value, is_new, .. }: &Entry| {
        (
            if *is_new { "copy" } else { "" },
            text::shorten(name, NAME) + ":",
            format!(" {}", text::shorten(value, VALUE)),
        )
    };
    heads
        .into_iter()
        .flatten()
        .map(|(class, text)| (class, String::new(), text))
        .chain(node.entries.iter().map(entry))
        .collect()
}

fn height(rows: usize) -> usize {
    rows * ROW + 6
}

impl Layout {
    pub(super) fn of(pictures: &[Picture], has_store: bool) -> Self {
        let mut layout =
            Self { tops: FxHashMap::default(), columns: [(0, 0); 4], has_store, width: 0, height: 2 * ROW };
        // Each box's height, and the others of its column that it is ever drawn with.
        let (mut order, mut boxes) = (Vec::new(), FxHashMap::<NodeId, (usize, FxHashSet<NodeId>)>::default());
        for picture in pictures {
            for node in &picture.nodes {
                let (rows, column) = (rows(node), layout.column(node.id));
                let (tallest, beside) = boxes.entry(node.id).or_insert_with(|| {
                    order.push(node.id);
                    Default::default()
                });
                *tallest = height(rows.len()).max(*tallest);
                beside.extend(
                    picture.nodes.iter().map(|other| other.id).filter(|id| layout.column(*id) == column),
                );
                let widths = rows.iter().map(|(_, name, value)| text::width(name) + text::width(value));
                let widest = widths.chain([text::width(HEADINGS[column])]).max().unwrap_or_default();
                // A character is a little over 7 pixels wide.
                layout.columns[column].1 = layout.columns[column].1.max(widest * 29 / 4 + 11);
            }
        }
        // Older things go above newer ones. The globals grow, and an empty closure matters least, so those go last.
        let nodes = pictures.iter().flat_map(|picture| &picture.nodes);
        let keeps = |node: &&Node| !node.entries.is_empty() || !node.targets.is_empty();
        let keepers: FxHashSet<_> = nodes.filter(keeps).map(|node| node.id).collect();
        order.sort_by_key(|id| match id {
            NodeId::Holder(HolderId::Control) | NodeId::InnerNodes => (0, None, 0),
            NodeId::Block(block) => (1, Some(*block), 0),
            NodeId::Cell(number) | NodeId::Pair(number) => (1, None, *number),
            NodeId::Holder(_) if keepers.contains(id) => (1, None, 0),
            NodeId::Globals => (2, None, 0),
            NodeId::Holder(_) => (3, None, 0),
        });
        for id in order {
            let (own, beside) = &boxes[&id];
            let mut taken: Vec<_> =
                beside.iter().filter_map(|other| Some((*layout.tops.get(other)?, boxes[other].0))).collect();
            taken.sort_unstable();
            let below = |top: usize, (start, height): (usize, usize)| {
                if top + own + GAP > start { top.max(start + height + GAP) } else { top }
            };
            let top = taken.into_iter().fold(ROW + 2, below);
            layout.tops.insert(id, top);
            layout.height = layout.height.max(top + own + 2);
        }
        for (left, width) in layout.columns.iter_mut().filter(|(_, width)| *width > 0) {
            *left = layout.width;
            layout.width += *width + BETWEEN_COLUMNS;
        }
        layout
    }

    fn column(&self, id: NodeId) -> usize {
        match id {
            NodeId::Globals if self.has_store => 2,
            NodeId::Holder(_) | NodeId::Globals => 0,
            NodeId::Block(_) | NodeId::InnerNodes => 1,
            NodeId::Cell(_) => 2,
            NodeId::Pair(_) => 3,
        }
    }

    /// `has_names` tells whether the representation stores names, and `is_opaque` whether it hides its nodes.
    pub(super) fn shapes(&self, picture: &Picture, has_names: bool, is_opaque: bool) -> Vec<Shape> {
        let headings = self.columns.iter().zip(HEADINGS).filter(|((_, width), _)| *width > 0);
        let mut shapes: Vec<_> = headings
            .map(|((left, _), heading)| {
                (format!("<text x='{left}' y='11' class='faint'>{heading}</text>"), 0)
            })
            .collect();
        let drawn = |id: NodeId| picture.nodes.iter().any(|node| node.id == id).then_some(id);
        for node in &picture.nodes {
            let (rows, top) = (rows(node), self.tops[&node.id]);
            let class = if is_opaque { "arrow indirect" } else { "arrow" };
            let own = node
                .targets
                .iter()
                .map(|target| self.arrow(class, node.id, 0, drawn(NodeId::Block(*target))));
            let of_entries =
                node.entries.iter().zip(rows.len() - node.entries.len()..).flat_map(|(entry, row)| {
                    entry
                        .targets
                        .iter()
                        .map(move |target| self.arrow("arrow address", node.id, row, Some(*target)))
                });
            shapes.push((self.boxed(node, &rows, has_names), top));
            shapes.extend(own.chain(of_entries).map(|arrow| (arrow, top)));
        }
        shapes.dedup();
        shapes
    }

    fn boxed(&self, node: &Node, rows: &[(&str, String, String)], has_names: bool) -> String {
        let (left, width) = self.columns[self.column(node.id)];
        let class = match node.status {
            Status::Plain if self.column(node.id) == 1 => "block",
            Status::Plain => "holder",
            Status::New => "new",
            Status::Changed => "changed",
            Status::Shared => "shared",
            Status::Freed => "freed",
        };
        let is_faint = !has_names && matches!(node.id, NodeId::Holder(_) | NodeId::Block(_));
        let mut svg = format!(
            "<g class='{class}'><rect x='{left}' width='{width}' height='{}' rx='3'/>",
            height(rows.len())
        );
        for (row, (class, name, value)) in rows.iter().enumerate() {
            let _ = write!(svg, "<text x='{}' y='{}'", left + 5, (row + 1) * ROW - 1);
            svg += &if class.is_empty() { ">".into() } else { format!(" class='{class}'>") };
            if !name.is_empty() {
                let _ = write!(
                    svg,
                    "<tspan{}>{}</tspan>",
                    if is_faint { " class='faint'" } else { "" },
                    xml(name)
                );
            }
            let _ = write!(svg, "{}</text>", xml(value));
        }
        svg + "</g>"
    }

    /// From a row of one box to the top of another, or to one that is left out.
    fn arrow(&self, class: &str, from: NodeId, row: usize, to: Option<NodeId>) -> String {
        let edges = |id| {
            let (left, width) = self.columns[self.column(id)];
            (left as i64, (left + width) as i64)
        };
        let ((left, right), y) = (edges(from), (row * ROW + 13) as i64);
        let Some(to) = to else {
            return format!(
                "<path class='{class}' d='M{right} {y}h12'/><text x='{}' y='{}'>…</text>",
                right + 14,
                y + 3
            );
        };
        let ((to_left, to_right), end) = (edges(to), self.tops[&to] as i64 - self.tops[&from] as i64 + 7);
        // Within a column it swings out to the right, and the further the more it has to pass.
        let swing = right + 18 + ((end - y).abs() / 8).min(24);
        let (x, bend, tip, back) = match to_left.cmp(&left) {
            std::cmp::Ordering::Greater => (right, to_left - 22, to_left, -7),
            std::cmp::Ordering::Equal => (right, swing, right, 7),
            std::cmp::Ordering::Less => (left, to_right + 22, to_right, 7),
        };
        format!(
            "<path class='{class}' d='M{x} {y}C{bend} {y} {bend} {end} {} {end}'/><path class='head' d='M{tip} {end}l{back} -3.5v7z'/>",
            tip + back
        )
    }
}
