//! Programs that tell the scoping rules apart, with their output.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::reference;
use crate::tree_walker::syntax::Rule;

/// Each with the last line of its output as it runs, and as it is written. The second rule refuses a program that has
/// none, which an interpreter can do by asking `own`.
const CASES: [(&str, &str, Option<&str>); 20] = [
    ("((fn (x) ((fn () (def x (+ x 1)) x))) 1)", "2", Some("2")),
    ("(def x 100) ((fn (x) ((fn () (def x (+ x 1)) x))) 1)", "2", Some("2")),
    ("((fn () (def f (fn () y)) (def y 5) (f)))", "5", Some("y is unbound")),
    ("(def y 1) ((fn () (def f (fn () y)) (def a (f)) (def y 5) (+ (+ a a) (f))))", "7", Some("3")),
    (
        "((fn () (def even (fn (n) (if n (odd (+ n -1)) 1))) (def odd (fn (n) (if n (even (+ n -1)) 0))) (even 4)))",
        "1",
        Some("odd is unbound"),
    ),
    ("((fn (x) ((fn (c) (if c (def x 2) nil) x) 0)) 1)", "1", None),
    ("((fn (x) ((fn () (set x 7) (def x 0) x)) x) 1)", "7", Some("7")),
    // If a definition made a new binding each time, each read of `n` would pass them all.
    ("((fn (n) (repeat 100000 (def t n)) t) 3)", "3", None),
    ("((fn () (def a 1) (def f (fn () a)) (def a 2) (f)))", "2", None),
    ("(def x 1) (block (def x 2)) x", "1", Some("1")),
    ("(def x 1) ((fn () (def x nil) x))", "nil", Some("nil")),
    ("(def x nil) (set x x) x", "nil", Some("nil")),
    ("((fn (a) (def b 2) b) 1 99)", "2", Some("2")),
    ("(def b 5) ((fn (a) (def c b) (def b 2) c) 1 99 98)", "5", Some("5")),
    ("((fn (a a) a) 1 2)", "2", Some("2")),
    ("((fn (a) (block (def b (own a)) (+ (+ b b) (own b)))) 1)", "1", Some("1")),
    ("((fn () (def g (block (def k 0) (fn () y))) (def y 5) (g)))", "5", Some("y is unbound")),
    // A method: `this` is bound in a scope of its own, long after the class was made.
    ("((((fn (tag) (fn (this) (fn () (+ tag this)))) 1) 20))", "21", Some("21")),
    ("((fn (a a) (def b 4) (block (def c 8)) (locals)) 1 2)", "6", Some("6")),
    // Each turn of a loop has a variable of its own.
    (
        "((fn (i f) (repeat 3 (block (def j i) (if i nil (set f (fn () j))) (set i (+ i 1)))) (f)) 0 0)",
        "0",
        Some("0"),
    ),
];

/// A program, and its output or for one of [`CASES`] the last line of that.
pub fn all(rule: Rule) -> Vec<(String, Vec<String>)> {
    let case = |(program, runs, written): &(&str, &str, Option<&str>)| {
        let last = if rule == Rule::AsItRuns { runs } else { written.as_ref()? };
        let forms = crate::tree_walker::syntax::parse(program).len();
        let output: Vec<_> = vec!["nil"; forms - 1].into_iter().chain([*last]).map(String::from).collect();
        assert!(reference::output(program, rule).is_none_or(|found| found == output), "{program}");
        Some((program.to_string(), output))
    };
    let random = |seed| {
        let program = Generator { rng: Xoshiro256PlusPlus::seed_from_u64(seed), rule }.program();
        reference::output(&program, rule).map(|output| (program, output))
    };
    CASES.iter().filter_map(case).chain((0..).filter_map(random).take(400)).collect()
}

/// If a closure does not keep the variable that its parameter hides, that cannot show through a missing argument.
pub fn missing_argument(design: &str) -> (String, Vec<String>) {
    let output = if design == "flat" { "x is unbound" } else { "1" };
    ("((fn (x) ((fn (x) x))) 1)".into(), vec![output.into()])
}

/// `twice` resolves its body once, and runs it on two empty top levels.
pub fn two_runs() -> (String, Vec<String>) {
    ("(twice (def seen (own u)) (def u 1) seen)".into(), vec!["0".into()])
}

/// Few names, so that they hide each other all the time. `w` has no global, and so is often unbound.
const NUMBERS: [&str; 7] = ["x", "y", "z", "x", "y", "z", "w"];
const FUNCTIONS: [&str; 2] = ["f", "g"];

struct Generator {
    rng: Xoshiro256PlusPlus,
    rule: Rule,
}

impl Generator {
    fn program(&mut self) -> String {
        let forms: Vec<_> = (0..6).map(|_| self.statement(4, &mut None, true)).collect();
        format!(
            "(def x 100) (def y 200) (def z 300) (def f (fn () 1)) (def g (fn () 2)) {} x y z (f 1 2)",
            forms.join(" ")
        )
    }

    fn name(&mut self, names: &[&'static str]) -> &'static str {
        names.choose(&mut self.rng).unwrap()
    }

    fn several(
        &mut self,
        counts: std::ops::Range<usize>,
        mut one: impl FnMut(&mut Self) -> String,
    ) -> String {
        (0..self.rng.random_range(counts)).map(|_| one(self)).collect::<Vec<_>>().join(" ")
    }

    fn body(&mut self, depth: u32, parameters: &str) -> String {
        let mut own = Some(parameters.split(' ').map(String::from).collect());
        let mut statements = self.several(1..6, |this| this.statement(depth, &mut own, true));
        // The rules differ on a closure that is made before a definition and called after it, which is rare by chance.
        if self.rng.random_bool(0.3) {
            statements = format!("(def early (fn () {})) {statements} (show (early))", self.name(&NUMBERS));
        }
        format!("{statements} {}", self.value(0))
    }

    fn function(&mut self, depth: u32) -> String {
        let parameters = self.several(0..3, |this| this.name(&NUMBERS).into());
        format!("(fn ({parameters}) {})", self.body(depth.saturating_sub(1), &parameters))
    }

    /// `own` has the names of this scope so far, unless it is the top level. As it is written, a local is defined once,
    /// and by a statement that `always` runs.
    fn statement(&mut self, depth: u32, own: &mut Option<Vec<String>>, always: bool) -> String {
        let is_function = depth > 0 && self.rng.random_bool(0.4);
        let name = self.name(if is_function { &FUNCTIONS } else { &NUMBERS });
        match self.rng.random_range(0..if depth == 0 { 6 } else { 10 }) {
            kind @ 0..=3 => {
                let is_first = own.as_ref().is_none_or(|own| !own.iter().any(|other| other == name));
                let defines = kind < 3 && (self.rule == Rule::AsItRuns || always && is_first);
                own.iter_mut().for_each(|own| own.extend(defines.then(|| name.to_owned())));
                let value = if is_function { self.function(depth) } else { self.value(depth) };
                format!("({} {name} {value})", if defines { "def" } else { "set" })
            }
            4 => format!("(show (+ (own {name}) (locals)))"),
            5 | 6 => format!("(show {})", self.value(depth)),
            7 => format!("(block {})", self.body(depth - 1, "")),
            8 => format!("(repeat 2 {})", self.several(1..3, |this| this.statement(depth - 1, own, false))),
            _ => {
                let [yes, no] = [(); 2].map(|()| self.statement(depth - 1, own, false));
                format!("(if (< {} 50) {yes} {no})", self.value(0))
            }
        }
    }

    fn value(&mut self, depth: u32) -> String {
        match self.rng.random_range(0..if depth == 0 { 21 } else { 36 }) {
            0 => "nil".into(),
            1..5 => self.rng.random_range(0..99).to_string(),
            5..15 => self.name(&NUMBERS).into(),
            15..21 => format!("(+ {} 1)", self.name(&NUMBERS)),
            kind => {
                let callee = if kind < 29 { self.name(&FUNCTIONS).into() } else { self.function(depth) };
                let fewest = if self.rule == Rule::AsItRuns { 1 } else { 2 };
                format!("({callee} {})", self.several(fewest..4, |this| this.value(0)))
            }
        }
    }
}

#[test]
fn the_random_programs_tell_the_rules_apart() {
    let differs = |(program, output): &&(String, Vec<String>)| {
        reference::output(program, Rule::AsItRuns).is_some_and(|other| other != *output)
    };
    assert!(all(Rule::AsWritten).iter().filter(differs).count() > 20);
}
