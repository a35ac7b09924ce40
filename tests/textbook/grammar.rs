//! The reader of terms against a plain reading of the manual's grammar, on terms with something stray in them.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::run;

const OUTSIDE: &str = "~ $ ^ ! @ % & | / , [ ] { } ` # · ² ′ 𝑥 \u{200b} => == -- 2x .5 \" \\cdot";
/// `_` joins the tokens that go in together.
const INSIDE: &str = "x y 3 #t ( ) . + - * < = λ if then else let in +_3 -_x *_y 3_- 2_* <_3 λ_y_. (_3_)";

/// A term over x and y, as its tokens.
fn term(rng: &mut Xoshiro256PlusPlus, depth: u32) -> String {
    let shapes =
        ["x", "y", "2", "7", "M + M", "M - M", "M * M", "( M )", "( + ( M ) 1 )", "( λ x . M ) ( M )"];
    let open = ["( if M < M then M else M )", "( let y = M in M )", "( λ x y . M ) 1 ( M )"];
    let shape = *[&shapes[..], &open].concat()[..if depth == 0 { 4 } else { 13 }].choose(rng).unwrap();
    let parts = shape.split(' ').map(|part| if part == "M" { term(rng, depth - 1) } else { part.into() });
    parts.collect::<Vec<_>>().join(" ")
}

/// Turns tokens into Scheme, or gives `None`.
struct Reference<'a>(&'a [&'a str]);

impl<'a> Reference<'a> {
    fn take(&mut self, among: &str) -> Option<&'a str> {
        let (first, rest) =
            self.0.split_first().filter(|(first, _)| among.split(' ').any(|each| each == **first))?;
        self.0 = rest;
        Some(first)
    }

    fn term(&mut self) -> Option<String> {
        let left = self.chain("+ -")?;
        let Some(sign) = self.take("< =") else { return Some(left) };
        let comparison = format!("({sign} {left} {})", self.chain("+ -")?);
        self.take("< =").is_none().then_some(comparison)
    }

    fn chain(&mut self, signs: &str) -> Option<String> {
        let operand = |this: &mut Self| match signs {
            "*" => this.atoms()?.into_iter().reduce(|function, operand| format!("({function} {operand})")),
            _ => this.chain("*"),
        };
        let mut left = operand(self)?;
        while let Some(sign) = self.take(signs) {
            left = format!("({sign} {left} {})", operand(self)?);
        }
        Some(left)
    }

    fn atoms(&mut self) -> Option<Vec<String>> {
        let mut atoms = Vec::new();
        while let Some(first) = self.take("x y 1 2 3 4 5 7 #t ( λ if let") {
            atoms.push(self.atom(first)?);
        }
        Some(atoms)
    }

    fn after(&mut self, token: &str) -> Option<String> {
        self.take(token)?;
        self.term()
    }

    /// Any variables, then `end`, then the body.
    fn function(&mut self, end: &str) -> Option<String> {
        match self.take("x y") {
            Some(name) => Some(format!("(lambda ({name}) {})", self.function(end)?)),
            None => self.after(end),
        }
    }

    fn atom(&mut self, first: &str) -> Option<String> {
        Some(match first {
            "(" => {
                let inside = match self.take("+ - * < =") {
                    Some(sign) => {
                        let operands = self.atoms().filter(|atoms| atoms.len() > usize::from(sign != "-"))?;
                        format!("({sign} {})", operands.join(" "))
                    }
                    None => self.term()?,
                };
                self.take(")").map(|_| inside)?
            }
            "λ" => format!("(lambda ({}) {})", self.take("x y")?, self.function(".")?),
            "if" => format!("(if {} {} {})", self.term()?, self.after("then")?, self.after("else")?),
            "let" => format!("(let (({} {})) {})", self.take("x y")?, self.function("=")?, self.after("in")?),
            _ => first.into(),
        })
    }
}

#[test]
fn a_stray_character_or_atom_does_only_what_the_grammar_says() {
    let mut answers = 0;
    for seed in 0..500 {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let clean = format!("( λ x . ( λ y . {} ) 4 ) 5", term(rng, 1 + seed as u32 % 2));
        let mut tokens: Vec<_> = clean.split(' ').collect();
        let strays: Vec<_> = if seed % 5 == 0 { OUTSIDE } else { INSIDE }.split(' ').collect();
        let place = rng.random_range(0..=tokens.len());
        tokens.splice(place..place, strays.choose(rng).unwrap().split('_'));
        let (text, mut reference) = (tokens.join(" "), Reference(&tokens));
        let scheme = reference.term().filter(|_| reference.0.is_empty());
        let expected = scheme.map(|scheme| run("cek", &scheme, &[])).filter(|ran| ran.status == Some(0));
        let found = run("cek", &text, &[]);
        match expected {
            Some(expected) if expected.stdout == "#<procedure>\n" => {
                assert!(found.ok().starts_with('λ'), "{text}")
            }
            Some(expected) => {
                assert_eq!(found.stdout, expected.stdout, "{text}");
                answers += 1;
            }
            None => assert_eq!(found.status, Some(1), "{text} gave {}", found.stdout),
        }
    }
    assert!(answers > 5, "some of the strays should make another term");
}

#[test]
fn a_stray_atom_in_a_scheme_body_is_refused() {
    let program = "(define (f x) _ (let ((y 1)) _ (begin _ ((lambda (z) _ (+ x y z)) 2)))) _ (f 3)";
    for (place, _) in program.match_indices('_') {
        for stray in ["f", "*", "4", "'a", "(λ (v) v)"] {
            let text = format!("{}{stray}{}", &program[..place], &program[place + 1..]).replace('_', "");
            run("cek", &text, &[]).fails(1, &["would be thrown away"]);
        }
    }
}
