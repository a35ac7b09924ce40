//! Seeded random traces, whose names would break any replayer that treated them as code.

use std::fmt::Write;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

const NAMES: [&str; 10] = [
    "x",
    "y",
    "__proto__",
    "constructor",
    "\"),exit(1),(\"",
    "'$(x)`",
    "λ→𝒳",
    "a\\nb",
    "0",
    "\u{85}\u{2028}z",
];

/// Few are alive at once, so that ids and the replayer's registers are used again.
const MOST_ALIVE: usize = 12;

/// Format 1 has copies and bindings that hide others. Format 2 has scopes, globals and failed searches, and format 3
/// has assignments too.
pub fn random(format: u8, operations: usize, has_captures: bool, has_drops: bool) -> String {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(operations as u64);
    let mut text = format!("envtrace {format}\nnew 0\nadd 0 global\n");
    let mut alive = vec![(0, vec!["global"])];
    for new in 1..operations {
        let chosen = rng.random_range(0..alive.len());
        let (id, bound) = alive[chosen].clone();
        let mut some = |names: &[&'static str]| -> Vec<_> {
            let count = rng.random_range(0..4);
            names.sample(&mut rng, count).copied().collect()
        };
        let (fresh, free) = (some(&NAMES), some(&bound));
        let mut with_fresh = [&bound[..], &fresh].concat();
        with_fresh.sort_unstable();
        with_fresh.dedup();
        match rng.random_range(0..10) {
            0 | 1 if !fresh.is_empty() => {
                let verb = if format == 1 { "copy" } else { "scope" };
                writeln!(text, "{verb} {new} {id}\nadd {new} {}", fresh.join(" ")).unwrap();
                alive.push((new, with_fresh));
            }
            2 if format == 1 => {
                writeln!(text, "copy {new} {id}").unwrap();
                alive.push((new, bound));
            }
            3 if !fresh.is_empty() && id != 0 => {
                writeln!(text, "add {id} {}", fresh.join(" ")).unwrap();
                alive[chosen].1 = with_fresh;
            }
            4 if has_captures => {
                writeln!(text, "capture {new} {id} {}", free.join(" ")).unwrap();
                alive.push((new, free));
            }
            5 if format >= 2 => writeln!(text, "lookup {id} unbound").unwrap(),
            6 if format == 3 => free.iter().for_each(|name| writeln!(text, "assign {id} {name}").unwrap()),
            _ => free.iter().for_each(|name| writeln!(text, "lookup {id} {name}").unwrap()),
        }
        if alive.len() > MOST_ALIVE {
            let (dropped, _) = alive.remove(rng.random_range(1..alive.len()));
            text.extend(has_drops.then(|| format!("drop {dropped}\n")));
        }
    }
    text
}
