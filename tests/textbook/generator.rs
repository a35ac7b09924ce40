//! Seeded random terms of the pure subset.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

/// Few, so that bindings often hide one another.
const NAMES: [&str; 4] = ["a", "b", "c", "d"];

/// Terms are simply typed, so they all return a value.
#[derive(Clone, PartialEq)]
enum Type {
    Integer,
    Boolean,
    Symbol,
    Pair(Box<[Type; 2]>),
    Function(Vec<Type>, Box<Type>),
}

pub struct Generator {
    rng: Xoshiro256PlusPlus,
    /// Newest last. A variable without a type is bound, but not for random use.
    scope: Vec<(&'static str, Option<Type>)>,
    continuations: bool,
}

impl Generator {
    pub fn new(seed: u64, continuations: bool) -> Self {
        Self { rng: Xoshiro256PlusPlus::seed_from_u64(seed), scope: Vec::new(), continuations }
    }

    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words.choose(&mut self.rng).unwrap()
    }

    fn any_type(&mut self, order: u32) -> Type {
        match self.rng.random_range(0..if order == 0 { 4 } else { 8 }) {
            0 => Type::Boolean,
            1 => Type::Symbol,
            2 | 3 => Type::Integer,
            4 => Type::Pair(Box::new([self.any_type(order - 1), self.any_type(order - 1)])),
            _ => Type::Function(self.types(order - 1), Box::new(self.any_type(order - 1))),
        }
    }

    fn types(&mut self, order: u32) -> Vec<Type> {
        (0..self.rng.random_range(0..=3)).map(|_| self.any_type(order)).collect()
    }

    fn names(&mut self, count: usize) -> Vec<&'static str> {
        let first = self.rng.random_range(0..NAMES.len());
        NAMES.into_iter().cycle().skip(first).take(count).collect()
    }

    fn within(&mut self, names: &[&'static str], types: &[Type], result: &Type, depth: u32) -> String {
        let outer = self.scope.len();
        self.scope.extend(names.iter().enumerate().map(|(i, name)| (*name, types.get(i).cloned())));
        let body = self.term(result, depth);
        self.scope.truncate(outer);
        body
    }

    fn variable(&mut self, wanted: &Type) -> Option<String> {
        let fits = |name: &&str| {
            self.scope
                .iter()
                .rfind(|(bound, _)| bound == name)
                .is_some_and(|(_, t)| t.as_ref() == Some(wanted))
        };
        let names: Vec<_> = NAMES.into_iter().filter(fits).collect();
        names.choose(&mut self.rng).map(|name| (*name).to_owned())
    }

    fn term(&mut self, wanted: &Type, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self.variable(wanted).unwrap_or_else(|| self.constructor(wanted, 0));
        };
        match self.rng.random_range(0..11) {
            0..=2 => {
                let types = self.types(1);
                let operands: Vec<_> = types.iter().map(|t| self.term(t, depth / 2)).collect();
                let operator = self.term(&Type::Function(types, Box::new(wanted.clone())), depth);
                format!("({operator} {})", operands.join(" "))
            }
            3 | 4 => {
                let types = self.types(2);
                let names = self.names(types.len());
                let binding = |(name, t)| format!("({name} {})", self.term(t, depth / 2));
                let bindings: String = names.iter().zip(&types).map(binding).collect();
                format!("(let ({bindings}) {})", self.within(&names, &types, wanted, depth))
            }
            5 => {
                let [test, yes, no] = [&Type::Boolean, wanted, wanted].map(|t| self.term(t, depth));
                format!("(if {test} {yes} {no})")
            }
            6 => {
                let pair = Type::Pair(Box::new([wanted.clone(), wanted.clone()]));
                format!("({} {})", self.pick(&["car", "cdr"]), self.term(&pair, depth))
            }
            7 => self.counted_loop(wanted, depth),
            8 if self.continuations => {
                let [test, thrown] = [&Type::Boolean, wanted].map(|t| self.term(t, depth / 2));
                format!("(call/cc (lambda (k) (if {test} (+ 1 (k {thrown})) {})))", self.term(wanted, depth))
            }
            _ => self.constructor(wanted, depth),
        }
    }

    fn counted_loop(&mut self, wanted: &Type, depth: u32) -> String {
        let (names, types) = (self.names(3), [Type::Integer, wanted.clone()]);
        let (first, next) = (self.term(wanted, depth / 2), self.within(&names, &types, wanted, depth / 2));
        let (n, so_far, again) = (names[0], names[1], names[2]);
        format!(
            "(let {again} (({n} 2) ({so_far} {first})) (if (zero? {n}) {so_far} ({again} (- {n} 1) {next})))"
        )
    }

    fn constructor(&mut self, wanted: &Type, depth: u32) -> String {
        let mut call = |operators: &[&'static str], operand: &Type| {
            format!(
                "({} {} {})",
                self.pick(operators),
                self.term(operand, depth),
                self.term(operand, depth / 2)
            )
        };
        match wanted {
            Type::Integer if depth > 0 => call(&["+", "-", "*"], &Type::Integer),
            Type::Boolean if depth % 3 == 1 => call(&["<", "=", "eqv?"], &Type::Integer),
            Type::Boolean if depth % 3 == 2 => call(&["and", "or", "eq?"], &Type::Boolean),
            Type::Integer => self.rng.random_range(-9..100).to_string(),
            Type::Boolean => self.pick(&["#t", "#f"]).to_owned(),
            Type::Symbol => self.pick(&["'p", "'q", "'r"]).to_owned(),
            Type::Pair(fields) => {
                format!("(cons {} {})", self.term(&fields[0], depth), self.term(&fields[1], depth))
            }
            Type::Function(parameters, result) => {
                let names = self.names(parameters.len());
                format!("(lambda ({}) {})", names.join(" "), self.within(&names, parameters, result, depth))
            }
        }
    }

    /// A definition of each name, and then a list of `count` terms.
    pub fn program(&mut self, count: usize) -> (String, Vec<String>) {
        let mut definitions = String::new();
        for name in NAMES {
            let defined = self.any_type(1);
            definitions += &format!("(define {name} {})\n", self.term(&defined, 2));
            self.scope.push((name, Some(defined)));
        }
        let term = |_| {
            let wanted = self.any_type(0);
            self.term(&wanted, 6)
        };
        (definitions, (0..count).map(term).collect())
    }
}
