//! A run of a textbook machine as a page to step through, or one of its states as a figure.

mod layout;

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use self::layout::{Layout, Shape};
use super::style::xml;
use crate::env::strategy::Capture;
use crate::text;
use crate::textbook::picture::{Picture, Totals};
use crate::textbook::{End, Film, LONGEST_FILM, Machine, Moment, Reel};

const KEY: &str = "On the left is each thing that holds an environment. Beside it are the blocks of memory that the \
    representation has allocated, and then any cells and pairs of the store. An arrow is a pointer, and a dashed one may lead \
    through a library's inner blocks. This step allocated or changed an orange box, freed a dashed one, and copied or assigned \
    an underlined value. A blue box is shared. A name in grey is not stored: the variable is found by its position.";

/// What a rule does, by its name without its number.
fn meaning(rule: &str) -> &'static str {
    match rule.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ') {
        "var" => "a variable is looked up.",
        "lambda" => "a λ becomes a closure.",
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

fn about(Reel { strategy, .. }: &Reel) -> String {
    let restricts = strategy.capture == Capture::Restrict && !strategy.info.always_restricts;
    let structure = strategy.info.facts.map_or("", |facts| facts.structure);
    format!("{structure}{}", if restricts { "; a closure keeps only the variables that it uses" } else { "" })
}

/// What a step did under one strategy. It is empty if the step asked nothing of environments.
fn caption(reel: &Reel, Picture { operations, closed, .. }: &Picture) -> String {
    let kept = match reel.strategy.capture {
        Capture::Restrict => "only the variables that it uses",
        Capture::Linked if reel.packs => "the variables of ρ that any closure uses",
        Capture::Linked => "all of ρ, whether or not it needs it",
    };
    let closed = closed.as_ref().map(|title| format!(" The new {title} keeps {kept}.")).unwrap_or_default();
    if operations.is_empty() { String::new() } else { format!("Operations: {operations}.{closed}") }
}

/// How the run ended: a class and the words.
fn ending(film: &Film) -> (&'static str, String) {
    let steps = film.moments.len() as u64 - 1;
    let advice = match steps < LONGEST_FILM {
        true => format!("To go further, raise --max-steps, up to {LONGEST_FILM}."),
        false => "No more are drawn. To go further, raise --max-steps and leave out --html and --svg.".into(),
    };
    let whose = if film.moments[0].aside.is_empty() { "" } else { "right " };
    match &film.end {
        Some(end @ End::Answer(_)) => ("answer", format!("{whose}{}", end.summary())),
        Some(end) => ("stuck", format!("{whose}{}", end.summary())),
        None => ("stopped", format!("stopped after {steps} steps, with no answer yet. {advice}")),
    }
}

/// Strategies differ in their states only if one restricts and another does not.
fn state_label(film: &Film) -> String {
    let first = film.reels[0].strategy;
    let differ = film.reels.iter().any(|reel| reel.strategy.capture != first.capture);
    if differ { format!("under {first}: ") } else { String::new() }
}

fn layout(film: &Film, pictures: &[Picture]) -> Layout {
    Layout::of(pictures, film.machine != Machine::Cek)
}

fn shapes(reel: &Reel, layout: &Layout, picture: &Picture) -> Vec<Shape> {
    layout.shapes(picture, !reel.strategy.info.slot_indexed, reel.is_opaque)
}

/// The distinct shapes and captions of a page, each stored once.
#[derive(Default)]
struct Texts {
    all: Vec<String>,
    numbers: FxHashMap<String, usize>,
}

impl Texts {
    fn number(&mut self, text: String) -> usize {
        *self.numbers.entry(text).or_insert_with_key(|text| {
            self.all.push(text.clone());
            self.all.len() - 1
        })
    }

    /// Each shape of `reel` as its number, its top, and the first and last steps of a run that shows it there.
    fn showings(&mut self, reel: &Reel, layout: &Layout) -> Vec<[usize; 4]> {
        let (mut showings, mut latest) = (Vec::<[usize; 4]>::new(), FxHashMap::<_, usize>::default());
        for (step, picture) in reel.pictures.iter().enumerate() {
            for (shape, top) in shapes(reel, layout, picture) {
                let number = self.number(shape);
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
    let (mut texts, mut panels, mut reels) = (Texts::default(), String::new(), Vec::new());
    for reel in &film.reels {
        let (layout, name) = (layout(film, &reel.pictures), reel.strategy);
        let _ = write!(
            panels,
            "<section><header><h2>{name}</h2><span class=\"about\">{}</span></header><p class=\"totals\"></p>\
             <p class=\"caption\"></p><div class=\"picture\" tabindex=\"0\"><svg role=\"img\" aria-label=\"The memory of \
             {name}\" style=\"--width: {1}\" viewBox=\"-1 -1 {1} {2}\"></svg></div></section>",
            xml(&about(reel)),
            layout.width,
            layout.height,
        );
        let totals = reel.pictures.iter().map(|Picture { totals, hidden_holders, hidden_blocks, .. }| {
            let Totals { allocations, allocated_bytes, values_copied, live_bytes } = totals;
            json!([allocations, allocated_bytes, values_copied, live_bytes, hidden_holders, hidden_blocks])
        });
        let captions: Json =
            reel.pictures.iter().map(|picture| texts.number(caption(reel, picture))).collect();
        let showings = texts.showings(reel, &layout);
        reels.push(json!({ "showings": showings, "captions": captions, "totals": totals.collect::<Json>() }));
    }
    let moments = film.moments.iter().map(|Moment { rule, state, marked, aside, printed }| {
        json!([rule, state, marked.as_ref().map(|range| [range.start, range.end]), aside, printed])
    });
    let meanings: BTreeMap<_, _> =
        film.moments.iter().map(|moment| (moment.rule, meaning(moment.rule))).collect();
    let data = json!({
        "source": film.source, "output": String::from_utf8_lossy(&film.output), "moments": moments.collect::<Json>(),
        "stateLabel": state_label(film), "ending": ending(film), "firstDifference": film.first_difference,
        "meanings": meanings, "texts": texts.all, "reels": reels,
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
        for line in text::wrap("", text, self.width * 3 / 22).iter().filter(|line| !line.is_empty()) {
            self.bottom += 16;
            let (x, y) = (self.left, self.bottom);
            let _ = writeln!(self.svg, "<text x='{x}' y='{y}' class='{class}'>{}</text>", xml(line));
        }
    }
}

/// The state after `step` transitions, with up to three strategies in a row.
pub(crate) fn figure(film: &Film, step: usize) -> String {
    const MARGIN: usize = 14;
    let layouts: Vec<_> = film.reels.iter().map(|reel| layout(film, &reel.pictures[step..=step])).collect();
    let each = layouts.iter().map(|layout| layout.width).fold(410, usize::max);
    let in_a_row = if film.reels.len() == 4 { 2 } else { film.reels.len().min(3) };
    let (width, mut svg) = (in_a_row * (each + MARGIN) + MARGIN, String::new());
    let Moment { rule, state, aside, printed, .. } = &film.moments[step];
    let mut head = Column { svg: &mut svg, left: MARGIN, width: width - 2 * MARGIN, bottom: 6 };
    head.write("title", &format!("Step {step}{}{rule}", if rule.is_empty() { "" } else { ", rule " }));
    if !state.is_empty() {
        head.write("", &(state_label(film) + state));
    }
    if step + 1 == film.moments.len() {
        head.write("title", &ending(film).1);
    }
    aside.iter().for_each(|text| head.write("", text));
    if *printed > 0 {
        head.write(
            "",
            &text::shorten(&format!("printed: {:?}", String::from_utf8_lossy(&film.output[..*printed])), 400),
        );
    }
    let mut bottom = head.bottom;
    for (reels, layouts) in film.reels.chunks(in_a_row).zip(layouts.chunks(in_a_row)) {
        let (top, height) =
            (bottom + MARGIN, layouts.iter().map(|layout| layout.height).max().unwrap_or_default());
        for (place, (reel, layout)) in reels.iter().zip(layouts).enumerate() {
            let (left, picture) = (MARGIN + place * (each + MARGIN), &reel.pictures[step]);
            Column { svg: &mut svg, left, width: each, bottom: top }
                .write("title", &reel.strategy.to_string());
            for (shape, down) in shapes(reel, layout, picture) {
                let _ = writeln!(svg, "<g transform='translate({left} {})'>{shape}</g>", top + 24 + down);
            }
            let mut foot = Column { svg: &mut svg, left, width: each, bottom: top + 24 + height };
            let Picture { totals, hidden_holders: holders, hidden_blocks: blocks, .. } = picture;
            let Totals { allocations, allocated_bytes: bytes, values_copied, live_bytes } = totals;
            foot.write("", &caption(reel, picture));
            foot.write(
                "",
                &format!("allocations {allocations}, bytes {bytes}, values copied {values_copied}"),
            );
            foot.write("", &format!("bytes still in use {live_bytes}"));
            if holders + blocks > 0 {
                foot.write("faint", &format!("Not shown: {holders} closures and frames, {blocks} blocks."));
            }
            bottom = bottom.max(foot.bottom);
        }
    }
    let mut key = Column { svg: &mut svg, left: MARGIN, width: width - 2 * MARGIN, bottom: bottom + 6 };
    key.write(
        "faint",
        "Orange: new or changed. Blue: shared. Underlined: copied or assigned. Grey names are not stored.",
    );
    if film.reels.iter().any(|reel| reel.is_opaque) {
        key.write("faint", "A dashed arrow may lead through inner blocks, which the library does not show.");
    }
    let height = key.bottom + MARGIN;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}'>\n\
         <style>\n{}</style>\n<rect width='{width}' height='{height}' fill='#fff'/>\n{svg}</svg>\n",
        include_str!("picture.css"),
    )
}
