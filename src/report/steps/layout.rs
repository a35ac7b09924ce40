//! Where the boxes of a run's pictures go, and how boxes and arrows are drawn.
//!
//! What holds an environment is on the left, and what the representation has allocated is on the right. A box keeps
//! its place for as long as it is in the picture, so it is given room for the most that it will ever hold.

use std::fmt::Write;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::report::style::xml;
use crate::textbook::cut;
use crate::textbook::picture::{HolderId, Node, NodeId, Picture, Status};

/// In pixels.
pub(super) const WIDTH: usize = 410;
const BOX_WIDTH: usize = 162;
const RIGHT_COLUMN: usize = 204;
const ROW: usize = 16;
const GAP: usize = 10;

/// The characters that fit in a row.
const COLUMNS: usize = 21;

/// A piece of SVG, and how far down it goes.
pub(super) type Shape = (String, usize);

pub(super) struct Layout {
    /// The top of each box, in each picture.
    tops: Vec<FxHashMap<NodeId, usize>>,
    pub height: usize,
}

fn is_block(id: NodeId) -> bool {
    matches!(id, NodeId::Block(_))
}

fn height(node: &Node) -> usize {
    let rows = 1 + usize::from(!node.code.is_empty()) + usize::from(node.more > 0) + node.entries.len();
    rows * ROW + 6
}

/// A box, for a run of pictures that all have it.
struct Stay {
    id: NodeId,
    pictures: Range<usize>,
    height: usize,
}

fn stays(pictures: &[Picture]) -> Vec<Stay> {
    let (mut stays, mut latest) = (Vec::<Stay>::new(), FxHashMap::<NodeId, usize>::default());
    for (step, picture) in pictures.iter().enumerate() {
        // Older blocks go above newer ones.
        let mut nodes: Vec<_> = picture.nodes.iter().collect();
        nodes.sort_by_key(|node| if let NodeId::Block(id) = node.id { Some(id) } else { None });
        for node in nodes {
            // There is only one of each of these, so it comes back to the same place.
            let is_single =
                matches!(node.id, NodeId::Holder(HolderId::Control) | NodeId::Globals | NodeId::Store);
            match latest.get(&node.id).map(|place| &mut stays[*place]) {
                Some(stay) if is_single || stay.pictures.end == step => {
                    (stay.pictures.end, stay.height) = (step + 1, stay.height.max(height(node)));
                }
                _ => {
                    latest.insert(node.id, stays.len());
                    stays.push(Stay { id: node.id, pictures: step..step + 1, height: height(node) });
                }
            }
        }
    }
    stays
}

impl Layout {
    pub(super) fn of(pictures: &[Picture]) -> Self {
        let mut layout = Self { tops: vec![FxHashMap::default(); pictures.len()], height: ROW };
        let mut placed: Vec<(Stay, usize)> = Vec::new();
        for stay in stays(pictures) {
            placed.retain(|(other, _)| other.pictures.end > stay.pictures.start);
            placed.sort_by_key(|(_, top)| *top);
            let mut top = 0;
            for (other, other_top) in
                placed.iter().filter(|(other, _)| is_block(other.id) == is_block(stay.id))
            {
                if top + stay.height + GAP > *other_top {
                    top = other_top + other.height + GAP;
                }
            }
            layout.tops[stay.pictures.clone()].iter_mut().for_each(|tops| _ = tops.insert(stay.id, top));
            layout.height = layout.height.max(top + stay.height);
            placed.push((stay, top));
        }
        layout
    }

    /// The boxes and arrows of the picture at `step`. `has_names` tells whether the representation stores names.
    pub(super) fn shapes(&self, step: usize, picture: &Picture, has_names: bool) -> Vec<Shape> {
        let tops = &self.tops[step];
        let mut shapes = Vec::new();
        for node in &picture.nodes {
            let top = tops[&node.id];
            shapes.push((boxed(node, has_names), top));
            let targets = node.targets.iter().map(|target| tops.get(&NodeId::Block(*target)).copied());
            let mut arrows: Vec<_> =
                targets.map(|target| (arrow(node, target.map(|to| to as i64 - top as i64)), top)).collect();
            arrows.dedup();
            shapes.extend(arrows);
        }
        shapes
    }
}

fn boxed(node: &Node, has_names: bool) -> String {
    let left = if is_block(node.id) { RIGHT_COLUMN } else { 0 };
    let (class, word) = match node.status {
        Status::Plain if is_block(node.id) => ("block", ""),
        Status::Plain => ("holder", ""),
        Status::New => ("new", ", new"),
        Status::Shared => ("shared", ", shared"),
        Status::Freed => ("freed", ", freed"),
    };
    let mut rows = vec![("title", xml(&cut(&format!("{}{word}", node.title), COLUMNS)))];
    rows.extend((!node.code.is_empty()).then(|| ("faint", xml(&cut(&node.code, COLUMNS)))));
    rows.extend((node.more > 0).then(|| ("faint", format!("… {} older", node.more))));
    let name_class =
        if has_names || matches!(node.id, NodeId::Globals | NodeId::Store) { "" } else { " class='faint'" };
    rows.extend(node.entries.iter().map(|entry| {
        let name = cut(&entry.name, COLUMNS / 2);
        let value = xml(&cut(&entry.value, COLUMNS - 2 - name.chars().count()));
        (
            if entry.is_copy { "copy" } else { "" },
            format!("<tspan{name_class}>{}:</tspan> {value}", xml(&name)),
        )
    }));
    let mut svg =
        format!("<g class='{class}'><rect x='{left}' width='{BOX_WIDTH}' height='{}' rx='3'/>", height(node));
    for (row, (class, text)) in rows.iter().enumerate() {
        let class = if class.is_empty() { String::new() } else { format!(" class='{class}'") };
        let _ = write!(svg, "<text x='{}' y='{}'{class}>{text}</text>", left + 5, (row + 1) * ROW - 1);
    }
    svg + "</g>"
}

/// From `node` to the block that starts `down` pixels below it, or to one that is left out.
fn arrow(node: &Node, down: Option<i64>) -> String {
    let (is_block, start) = (is_block(node.id), height(node) as i64 - 8);
    let x = BOX_WIDTH + if is_block { RIGHT_COLUMN } else { 0 };
    let Some(down) = down.map(|down| down + 9 - start) else {
        return format!(
            "<path class='arrow' d='M{x} {start}h12'/><text x='{}' y='{}'>…</text>",
            x + 14,
            start + 3
        );
    };
    // Between blocks it swings out to the right, and the further the more it has to pass.
    let out = 20 + (down.abs() / 8).min(32);
    let (curve, tip, back) = match is_block {
        true => (format!("{out} 0 {out} {down} 6 {down}"), x, 7),
        false => (format!("22 0 14 {down} 36 {down}"), RIGHT_COLUMN, -7),
    };
    let end = start + down;
    format!(
        "<path class='arrow' d='M{x} {start}c{curve}'/><path class='head' d='M{tip} {end}l{back} -3.5v7z'/>"
    )
}
