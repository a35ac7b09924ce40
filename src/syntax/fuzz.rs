//! A seeded mutation fuzzer of the reader, the expander and the resolver.
//!
//! `ENVBENCH_FUZZ_SECONDS` makes it run for that long, and `ENVBENCH_FUZZ_SEED` on other programs.

use std::time::{Duration, Instant};

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::core::{Expr, ExprKind};
use super::tests::LIBRARY;
use super::{Dialect, Globals, Source, Symbols, Variable, expand, read_datum, resolve};
use crate::env::Name;
use crate::env::strategy::Capture;

const QUICK_CASES: u64 = 3000;

const CORPUS: [&str; 11] = [
    include_str!("../../tests/r7rs_syntax/bindings.scm"),
    include_str!("../../tests/r7rs_syntax/conditionals.scm"),
    include_str!("../../tests/r7rs_syntax/control.scm"),
    include_str!("../../tests/r7rs_syntax/definitions.scm"),
    include_str!("../../tests/r7rs_syntax/extensions.scm"),
    include_str!("../../tests/r7rs_syntax/labels.scm"),
    include_str!("../../tests/r7rs_syntax/lexical.scm"),
    include_str!("../../tests/r7rs_syntax/libraries.scm"),
    include_str!("../../tests/r7rs_syntax/macros.scm"),
    include_str!("../../tests/r7rs_syntax/primitive-expressions.scm"),
    include_str!("../../tests/r7rs_syntax/quasiquotation.scm"),
];

const ODDITIES: &str =
    r##"... _ . () #() ' ` , ,@ #; #| |# #0= #0# #1= #1# #\ " | \ #u8( #e #x 1e400 1/0 else => λ prim"##;

/// Brackets, and the words between them with their white space.
fn tokens(text: &str) -> Vec<&str> {
    let pieces = text.split_inclusive(['(', ')', ' ', '\n']);
    let split =
        pieces.flat_map(|piece| <[_; 2]>::from(piece.split_at(piece.trim_end_matches(['(', ')']).len())));
    split.filter(|token| !token.trim_matches(' ').is_empty()).collect()
}

/// A random token, or the whole list that it opens.
fn some_form(tokens: &[&str], rng: &mut SmallRng) -> std::ops::Range<usize> {
    let start = rng.random_range(0..tokens.len());
    let mut depth = 0;
    let closes = |token: &&str| {
        depth += i32::from(*token == "(") - i32::from(*token == ")");
        depth <= 0
    };
    let len = tokens[start..].iter().position(closes).map_or(1, |last| last + 1);
    start..start + if tokens[start] == ")" { 0 } else { len }
}

/// A paragraph or two of the corpus, with a few changes that mostly keep the brackets balanced.
fn mutant(paragraphs: &[Vec<&'static str>], rng: &mut SmallRng) -> Vec<u8> {
    let first = rng.random_range(0..paragraphs.len() - 1);
    let mut program = paragraphs[first..first + rng.random_range(1..=2)].concat();
    let oddities: Vec<&str> = ODDITIES.split_inclusive(' ').collect();
    for _ in 0..rng.random_range(1..=3) {
        let other = paragraphs.choose(rng).unwrap();
        let new = match rng.random_range(0..6) {
            0 => Vec::new(),
            1 => vec![*oddities.choose(rng).unwrap()],
            2 => other[some_form(other, rng)].to_vec(),
            _ => program[some_form(&program, rng)].to_vec(),
        };
        let old = some_form(&program, rng);
        program.splice(
            if rng.random_bool(0.7) { old } else { old.start..old.start },
            new.into_iter().chain([" "]),
        );
    }
    let mut bytes = program.concat().into_bytes();
    let at = rng.random_range(0..bytes.len());
    match rng.random_range(0..20) {
        0 => bytes.truncate(at),
        1 | 2 => bytes[at] = rng.random(),
        _ => {}
    }
    bytes
}

/// An environment as a list of names, in which a search by name and an index by slot must agree.
struct Model {
    names: Vec<Name>,
    capture: Capture,
}

impl Model {
    fn mention(&self, variable: &Variable) {
        let newest = self.names.iter().rposition(|name| *name == variable.var.name);
        assert_eq!(newest, Some(variable.var.slot.index()));
    }

    fn scope(&mut self, frame: &[Variable], body: &Expr<Variable>) {
        let outer = self.names.len();
        self.names.extend(frame.iter().map(|variable| variable.var.name));
        frame.iter().for_each(|variable| self.mention(variable));
        self.visit(body);
        self.names.truncate(outer);
    }

    fn visit(&mut self, expr: &Expr<Variable>) {
        match &expr.kind {
            ExprKind::Local(variable) => self.mention(variable),
            ExprKind::SetLocal(variable, value) | ExprKind::InitLocal(variable, value) => {
                assert_eq!(variable.storage, super::Storage::Cell);
                self.mention(variable);
                self.visit(value);
            }
            ExprKind::Let(bindings, body) => {
                bindings.iter().for_each(|(_, value)| self.visit(value));
                self.scope(&bindings.iter().map(|(variable, _)| *variable).collect::<Vec<_>>(), body);
            }
            ExprKind::Letrec(frame, body) => self.scope(frame, body),
            ExprKind::Lambda(lambda) => {
                lambda.captures.iter().for_each(|variable| self.mention(variable));
                let names = match self.capture {
                    Capture::Linked => self.names.clone(),
                    Capture::Restrict => lambda.captures.iter().map(|variable| variable.var.name).collect(),
                };
                let mut inner = Self { names, capture: self.capture };
                lambda.clauses.iter().for_each(|clause| inner.scope(&clause.params, &clause.body));
            }
            _ => expr.for_each_part(|part| self.visit(part)),
        }
    }
}

/// Whether the text is a program. If it is none, the error must say where.
fn examine(text: &str, dialect: Dialect) -> bool {
    let mut rest = text;
    while let Ok((Some(_), taken)) = read_datum(rest, false, &mut Symbols::default(), &mut false) {
        rest = &rest[taken..];
    }
    let program = match expand(&[Source::new("mutant.scm", text)], LIBRARY, dialect) {
        Ok(program) => program,
        Err(error) => {
            assert!(error.to_string().contains("mutant.scm:"), "no place in: {error}");
            return false;
        }
    };
    for capture in [Capture::Linked, Capture::Restrict] {
        for globals in [Globals::Table, Globals::Env] {
            let resolved = resolve(&program, capture, globals);
            for form in resolved.prelude.iter().chain(&resolved.body) {
                Model { names: Vec::new(), capture }.visit(form);
            }
        }
    }
    true
}

#[test]
fn mutants_are_refused_or_well_scoped() {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().expect(name));
    let deadline =
        setting("ENVBENCH_FUZZ_SECONDS").map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let mut rng = SmallRng::seed_from_u64(setting("ENVBENCH_FUZZ_SEED").unwrap_or(0));
    let paragraphs: Vec<_> = CORPUS.iter().flat_map(|file| file.split("\n\n")).map(tokens).collect();
    let (mut cases, mut programs) = (0, 0);
    while deadline.map_or(cases < QUICK_CASES, |deadline| Instant::now() < deadline) {
        let text = Source::from_bytes(String::new(), &mutant(&paragraphs, &mut rng)).text;
        let dialect = if cases % 8 == 0 { Dialect::Textbook } else { Dialect::Scheme };
        let verdict = std::panic::catch_unwind(|| examine(&text, dialect));
        programs += u64::from(verdict.unwrap_or_else(|_| panic!("case {cases}, {dialect:?}:\n{text}")));
        cases += 1;
    }
    println!("{cases} mutants, of which {programs} were programs");
    assert!((cases / 10..cases * 9 / 10).contains(&programs), "the mutants should be of both kinds");
}
