//! A run of a textbook machine as a page to step through, or one of its states as a figure.

mod layout;

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use self::layout::{Layout, WIDTH};
use super::style::xml;
use crate::env::strategy::{Capture, Strategy};
use crate::textbook::picture::{Picture, Totals};
use crate::textbook::{Film, Moment, Reel};

const KEY: &str = "On the left is each thing that holds an environment, with the values that lie in the environment \
    itself. On the right is each block of memory that the representation has allocated, and an arrow is a pointer. An \
    orange block was allocated by this step, a dashed one was freed by it, and a blue one is shared. An underlined value \
    was copied by this step. A name in grey is not stored: the variable is found by its position.";

/// What a rule does, by its name without its number.
fn meaning(rule: &str) -> &'static str {
    match rule.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ') {
        "var" => "a variable is looked up.",
        "lambda" => "a λ becomes a closure, which keeps what it needs of ρ.",
        "push" => "the first part is evaluated, and the rest waits in a frame with ρ.",
        "next" => "the value goes into the frame, and the next part is evaluated.",
        "apply" => "the body runs in the closure's environment, with the arguments added.",
        "delta" => "a primitive is applied.",
        "let" => "the values are added to ρ, and the body runs.",
        "letrec" => "the variables are added to ρ, and get their values later.",
        "define" => "a variable gets its value.",
        "set" => "the store changes at the variable's address. ρ stays as it is.",
        "if" | "or" => "the value of the test chooses what comes next.",
        "then" => "the value is dropped, and the next expression runs.",
        "force" => "a thunk runs, in the environment that it kept.",
        "update" => "the value replaces its thunk in the store.",
        "call/cc" => "the procedure is given the address of the continuation.",
        "throw" => "the value goes to another continuation.",
        _ => "",
    }
}

fn about(strategy: Strategy) -> String {
    let restricts = strategy.capture == Capture::Restrict && !strategy.info.always_restricts;
    let structure = strategy.info.facts.map_or("", |facts| facts.structure);
    format!("{structure}{}", if restricts { "; a closure keeps only the variables that it uses" } else { "" })
}

/// The distinct shapes of a page, each stored once.
#[derive(Default)]
struct Shapes {
    all: Vec<String>,
    numbers: FxHashMap<String, usize>,
}

impl Shapes {
    /// Each shape of `reel` as its number, its top, and the first and last steps of a run that shows it there.
    fn showings(&mut self, reel: &Reel, layout: &Layout) -> Vec<[usize; 4]> {
        let (mut showings, mut latest) = (Vec::<[usize; 4]>::new(), FxHashMap::<_, usize>::default());
        for (step, picture) in reel.pictures.iter().enumerate() {
            for (shape, top) in layout.shapes(step, picture, !reel.strategy.info.slot_indexed) {
                let number = *self.numbers.entry(shape).or_insert_with_key(|shape| {
                    self.all.push(shape.clone());
                    self.all.len() - 1
                });
                match latest.get(&(number, top)).map(|place| &mut showings[*place]) {
                    Some([.., last]) if *last + 1 >= step => *last = step,
                    _ => {
                        latest.insert((number, top), showings.len());
                        showings.push([number, top, step, step]);
                    }
                }
            }
        }
        showings
    }
}

pub(crate) fn page(film: &Film) -> String {
    let (mut shapes, mut panels, mut reels) = (Shapes::default(), String::new(), Vec::new());
    for reel in &film.reels {
        let (layout, name) = (Layout::of(&reel.pictures), reel.strategy);
        let _ = write!(
            panels,
            "<section><h2>{name}</h2><p class=\"about\">{}</p><svg role=\"img\" aria-label=\"The memory of {name}\" \
             viewBox=\"-1 -1 {WIDTH} {}\"></svg><p class=\"totals\"></p></section>",
            xml(&about(name)),
            layout.height + 2,
        );
        let totals =
            reel.pictures.iter().map(|Picture { totals: t, hidden_holders, hidden_blocks, .. }| {
                json!([
                    t.allocations,
                    t.allocated_bytes,
                    t.values_copied,
                    t.live_bytes,
                    hidden_holders,
                    hidden_blocks
                ])
            });
        reels.push(json!({ "showings": shapes.showings(reel, &layout), "totals": totals.collect::<Json>() }));
    }
    let moments = film.moments.iter().map(|Moment { rule, operations, state, marked, aside }| {
        json!([rule, operations, state, marked.as_ref().map(|range| [range.start, range.end]), aside])
    });
    let meanings: BTreeMap<_, _> =
        film.moments.iter().map(|moment| (moment.rule, meaning(moment.rule))).collect();
    let data = json!({
        "source": film.source, "moments": moments.collect::<Json>(), "hasEnded": film.has_ended,
        "meanings": meanings, "shapes": shapes.all, "reels": reels,
    });
    // Only these two can end the element that holds the data. The user's text goes in last, so that nothing in it is replaced.
    let data = data.to_string().replace("<!", "\\u003c!").replace("</", "<\\/");
    include_str!("page.html")
        .replace("{title}", &format!("The {} machine, step by step", film.machine))
        .replace("{style}", concat!(include_str!("page.css"), include_str!("picture.css")))
        .replace("{script}", include_str!("page.mjs"))
        .replace("{key}", KEY)
        .replace("{panels}", &panels)
        .replace("{film}", &data)
}

/// Lines of at most `width` characters, broken at spaces where there are any.
fn lines(text: &str, width: usize) -> Vec<String> {
    let (mut rest, mut lines): (Vec<char>, _) = (text.chars().collect(), Vec::new());
    while rest.len() > width {
        let end = rest[..width].iter().rposition(|c| *c == ' ').map_or(width, |space| space + 1);
        lines.push(rest.drain(..end).collect());
    }
    lines.extend((!rest.is_empty()).then(|| rest.into_iter().collect()));
    lines
}

/// Text that grows downwards, in a column of a figure.
struct Column<'a> {
    svg: &'a mut String,
    left: usize,
    width: usize,
    bottom: usize,
}

impl Column<'_> {
    fn write(&mut self, class: &str, text: &str) {
        // A character is a little over 7 pixels wide.
        for line in lines(text, self.width * 3 / 22) {
            self.bottom += 16;
            let (x, y) = (self.left, self.bottom);
            let _ = writeln!(self.svg, "<text x='{x}' y='{y}' class='{class}'>{}</text>", xml(&line));
        }
    }
}

/// The state after `step` transitions, with up to three strategies in a row.
pub(crate) fn figure(film: &Film, step: usize) -> String {
    const MARGIN: usize = 14;
    let in_a_row = if film.reels.len() == 4 { 2 } else { film.reels.len().min(3) };
    let (width, mut svg) = (in_a_row * (WIDTH + MARGIN) + MARGIN, String::new());
    let Moment { rule, operations, state, aside, .. } = &film.moments[step];
    let mut head = Column { svg: &mut svg, left: MARGIN, width: width - 2 * MARGIN, bottom: 6 };
    let rule = if rule.is_empty() { String::new() } else { format!(", rule {rule}") };
    let operations = if operations.is_empty() { String::new() } else { format!(" [{operations}]") };
    head.write("title", &format!("Step {step}{rule}{operations}"));
    [state].into_iter().chain(aside).for_each(|text| head.write("", text));
    let mut bottom = head.bottom;
    for row in film.reels.chunks(in_a_row) {
        let top = bottom + MARGIN;
        let pictures = || row.iter().map(|reel| &reel.pictures[step..=step]);
        let height = pictures().map(|picture| Layout::of(picture).height).max().unwrap_or_default();
        for (place, (reel, picture)) in row.iter().zip(pictures()).enumerate() {
            let left = MARGIN + place * (WIDTH + MARGIN);
            Column { svg: &mut svg, left, width: WIDTH, bottom: top }
                .write("title", &reel.strategy.to_string());
            for (shape, down) in Layout::of(picture).shapes(0, &picture[0], !reel.strategy.info.slot_indexed)
            {
                let _ = writeln!(svg, "<g transform='translate({left} {})'>{shape}</g>", top + 26 + down);
            }
            let mut foot = Column { svg: &mut svg, left, width: WIDTH, bottom: top + 30 + height };
            let Picture { totals, hidden_holders: holders, hidden_blocks: blocks, .. } = &picture[0];
            let Totals { allocations, allocated_bytes, values_copied, live_bytes } = totals;
            foot.write(
                "",
                &format!("allocations {allocations}, bytes {allocated_bytes}, values copied {values_copied}"),
            );
            foot.write("", &format!("bytes still in use {live_bytes}"));
            if holders + blocks > 0 {
                foot.write(
                    "faint",
                    &format!("Abridged: {holders} closures and frames and {blocks} blocks are not shown."),
                );
            }
            bottom = bottom.max(foot.bottom);
        }
    }
    let mut key = Column { svg: &mut svg, left: MARGIN, width: width - 2 * MARGIN, bottom: bottom + 6 };
    key.write("faint", "Left: what holds an environment. Right: allocated blocks. Underlined: copied by this step. Grey names are not stored.");
    let height = key.bottom + MARGIN;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}'>\n\
         <style>\n{}</style>\n<rect width='{width}' height='{height}' fill='#fff'/>\n{svg}</svg>\n",
        include_str!("picture.css"),
    )
}
