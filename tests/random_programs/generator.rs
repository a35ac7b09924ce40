//! Seeded random programs that are well scoped, well typed and finite.
//!
//! Scheme leaves the order of operands open, so an operand has effects only when the others cannot notice.
//! Loops count down, and whatever could recur through an assignment or a continuation spends fuel.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

const SUPPORT: &str = "\
(define fuel 0)
(define trail 0)
(define (spend!) (set! fuel (- fuel 1)) (> fuel 0))
(define (note! n) (set! trail (modulo (+ (* trail 31) n) 1000003)))
(define (report seed value) (write (list seed value trail)) (newline))
";

/// Few names, so that shadowing is common. The last three shadow standard procedures and syntax.
const NAMES: [&str; 10] = ["a", "b", "c", "f", "g", "x", "y", "length", "vector", "unless"];

const DEPTH: u32 = 5;

/// One program for each seed, joined into one text. Each prints a line that opens with its seed.
pub fn batch(seeds: std::ops::Range<u64>) -> String {
    let program = |seed| Generator { rng: Xoshiro256PlusPlus::seed_from_u64(seed) }.program(seed);
    std::iter::once(SUPPORT.to_owned()).chain(seeds.map(program)).collect()
}

#[derive(Clone, PartialEq)]
enum Type {
    Integer,
    /// Of integers.
    List,
    Procedure(Signature),
    Continuation,
    /// Bound, but not for random use: a recursive procedure, or a definition that has not run yet.
    Reserved,
}

#[derive(Clone, PartialEq)]
struct Signature {
    parameters: Vec<Type>,
    result: Box<Type>,
    effects: bool,
}

#[derive(Clone)]
struct Binding {
    name: String,
    of: Type,
    assignable: bool,
}

impl Binding {
    fn fixed(name: &str, of: Type) -> Self {
        Self { name: name.to_owned(), of, assignable: false }
    }
}

/// What an expression may refer to and do.
#[derive(Clone)]
struct Context {
    visible: Vec<Binding>,
    depth: u32,
    effects: bool,
}

impl Context {
    fn with(&self, bindings: &[Binding]) -> Self {
        let mut inner = self.clone();
        inner.visible.retain(|outer| bindings.iter().all(|binding| binding.name != outer.name));
        inner.visible.extend_from_slice(bindings);
        inner
    }

    fn pure(&self) -> Self {
        Self { effects: false, ..self.clone() }
    }

    fn deeper(&self) -> Self {
        Self { depth: self.depth.saturating_sub(1), ..self.clone() }
    }
}

struct Generator {
    rng: Xoshiro256PlusPlus,
}

impl Generator {
    fn program(&mut self, seed: u64) -> String {
        let globals: Vec<_> = (0..3).map(|index| self.binding(&format!("top-{seed}-{index}"))).collect();
        let empty = Context { visible: Vec::new(), depth: DEPTH, effects: true };
        let definitions = self.definitions(&globals, &empty.deeper().deeper());
        let body = self.sequence(&Type::Integer, &empty.with(&globals));
        format!("{definitions}\n(set! fuel 40)\n(set! trail 0)\n(report {seed} {body})\n")
    }

    fn random_type(&mut self, order: u32) -> Type {
        match self.rng.random_range(0..10) {
            0 => Type::List,
            1..=4 if order > 0 => Type::Procedure(Signature {
                parameters: (0..self.rng.random_range(0..3)).map(|_| self.random_type(order - 1)).collect(),
                result: Box::new(self.random_type(order - 1)),
                effects: self.rng.random_bool(0.6),
            }),
            _ => Type::Integer,
        }
    }

    fn names(&mut self, count: usize) -> Vec<&'static str> {
        NAMES.sample(&mut self.rng, count).copied().collect()
    }

    fn binding(&mut self, name: &str) -> Binding {
        let of = self.random_type(2);
        self.binding_of(name, of)
    }

    fn binding_of(&mut self, name: &str, of: Type) -> Binding {
        // A pure procedure spends no fuel, so assigning one could tie an endless loop.
        let pure_procedure = matches!(&of, Type::Procedure(signature) if !signature.effects);
        Binding { name: name.to_owned(), of, assignable: !pure_procedure && self.rng.random_bool(0.4) }
    }

    fn bindings(&mut self) -> Vec<Binding> {
        let count = self.rng.random_range(1..4);
        self.names(count).into_iter().map(|name| self.binding(name)).collect()
    }

    fn choose(&mut self, context: &Context, wanted: impl Fn(&Binding) -> bool) -> Option<Binding> {
        let candidates: Vec<_> = context.visible.iter().filter(|binding| wanted(binding)).collect();
        candidates.choose(&mut self.rng).map(|&binding| binding.clone())
    }

    fn expression(&mut self, of: &Type, context: &Context) -> String {
        if context.depth == 0 {
            return self.atom(of, context, |_| true);
        }
        let context = &context.deeper();
        match self.rng.random_range(0..20) {
            0 => self.conditional(of, context),
            1 | 2 => self.parallel_let(of, context),
            3 => self.wide_let(of, context),
            4 => self.local_definitions(of, context),
            5 => self.mutual_recursion(of, context),
            6 => self.counted_loop(of, context),
            7 => self.rest_parameter(of, context),
            8..=10 => self.call(of, context),
            11..=13 if context.effects => self.sequence(of, context),
            14 if context.effects => self.reentry(of, context),
            15 | 16 if context.effects && *of == Type::Integer => self.capture(context),
            _ => self.construct(of, context),
        }
    }

    /// A variable that is `allowed`, a constant or a lambda.
    fn atom(&mut self, of: &Type, context: &Context, allowed: fn(&Binding) -> bool) -> String {
        match (self.choose(context, |binding| binding.of == *of && allowed(binding)), of) {
            (Some(binding), _) if self.rng.random_bool(0.9) => binding.name,
            (_, Type::Procedure(signature)) => self.lambda(signature, &context.deeper()),
            (_, Type::List) => format!("'({})", self.rng.random_range(0..100)),
            _ => self.rng.random_range(-9..100).to_string(),
        }
    }

    /// Expressions that may be evaluated in any order.
    fn operands(&mut self, types: &[Type], context: &Context) -> Vec<String> {
        let active = (context.effects && self.rng.random_bool(0.6) && !types.is_empty())
            .then(|| self.rng.random_range(0..types.len()));
        let operand = |(index, of)| match active {
            None => self.expression(of, &context.pure()),
            Some(active) if active == index => self.expression(of, context),
            Some(_) => self.atom(of, context, |binding| !binding.assignable),
        };
        types.iter().enumerate().map(operand).collect()
    }

    fn two_integers(&mut self, context: &Context) -> String {
        self.operands(&[Type::Integer, Type::Integer], context).join(" ")
    }

    fn construct(&mut self, of: &Type, context: &Context) -> String {
        match (of, self.rng.random_range(0..4)) {
            (Type::Procedure(signature), _) => self.lambda(signature, context),
            (Type::List, _) => {
                format!("(cons {})", self.operands(&[Type::Integer, Type::List], context).join(" "))
            }
            (_, 0) => format!("(apply + {})", self.expression(&Type::List, context)),
            (_, 1) => format!("(modulo (* {}) 1009)", self.two_integers(context)),
            (_, 2) => format!("(- {})", self.two_integers(context)),
            // Reading everything in sight gives closures many free variables.
            _ => {
                let integers = context.visible.iter().filter(|binding| binding.of == Type::Integer);
                format!("(+ 1 {})", spaced(integers.map(|binding| binding.name.clone())))
            }
        }
    }

    fn lambda(&mut self, signature: &Signature, context: &Context) -> String {
        let names = self.names(signature.parameters.len());
        let parameters: Vec<_> = names
            .iter()
            .zip(&signature.parameters)
            .map(|(name, of)| self.binding_of(name, of.clone()))
            .collect();
        let inner = Context { effects: signature.effects, ..context.with(&parameters) };
        let mut body = self.expression(&signature.result, &inner);
        if signature.effects {
            let spent = self.atom(&signature.result, &Context { depth: 0, ..inner }, |_| true);
            body = format!("(if (spend!) {body} {spent})");
        }
        format!("(lambda ({}) {body})", names.join(" "))
    }

    fn call(&mut self, of: &Type, context: &Context) -> String {
        let callable = |binding: &Binding| {
            matches!(&binding.of, Type::Procedure(signature)
                if *signature.result == *of && (context.effects || !signature.effects))
        };
        let signature = match self.choose(context, callable) {
            Some(Binding { name, of: Type::Procedure(signature), assignable }) => {
                let context = if assignable { &context.pure() } else { context };
                return format!("({name} {})", self.operands(&signature.parameters, context).join(" "));
            }
            _ => Signature {
                parameters: (0..self.rng.random_range(0..4)).map(|_| self.random_type(1)).collect(),
                result: Box::new(of.clone()),
                effects: context.effects,
            },
        };
        let mut types = signature.parameters.clone();
        types.insert(0, Type::Procedure(signature));
        format!("({})", self.operands(&types, context).join(" "))
    }

    fn conditional(&mut self, of: &Type, context: &Context) -> String {
        let (first, second) = (self.two_integers(context), self.two_integers(&context.deeper()));
        let connective = if self.rng.random_bool(0.5) { "and" } else { "or" };
        let (yes, no) = (self.expression(of, context), self.expression(of, context));
        format!("(if ({connective} (< {first}) (>= {second})) {yes} {no})")
    }

    fn parallel_let(&mut self, of: &Type, context: &Context) -> String {
        let bindings = self.bindings();
        let types: Vec<_> = bindings.iter().map(|binding| binding.of.clone()).collect();
        let values = self.operands(&types, context);
        let pairs =
            spaced(bindings.iter().zip(values).map(|(binding, value)| format!("({} {value})", binding.name)));
        format!("(let ({pairs}) {})", self.expression(of, &context.with(&bindings)))
    }

    /// Enough bindings to outgrow any inline storage.
    fn wide_let(&mut self, of: &Type, context: &Context) -> String {
        let mut inner = context.clone();
        let mut pairs = Vec::new();
        for index in 0..self.rng.random_range(2..20) {
            let binding = self.binding_of(&format!("w{index}"), Type::Integer);
            pairs.push(format!("(w{index} (+ {index} {}))", self.atom(&Type::Integer, &inner, |_| true)));
            inner = inner.with(&[binding]);
        }
        format!("(let* ({}) {})", pairs.join(" "), self.expression(of, &inner))
    }

    fn definitions(&mut self, bindings: &[Binding], context: &Context) -> String {
        let pending: Vec<_> =
            bindings.iter().map(|binding| Binding::fixed(&binding.name, Type::Reserved)).collect();
        let context = context.pure().with(&pending);
        spaced(bindings.iter().enumerate().map(|(index, Binding { name, of, .. })| {
            format!("(define {name} {})", self.expression(of, &context.with(&bindings[..index])))
        }))
    }

    fn local_definitions(&mut self, of: &Type, context: &Context) -> String {
        let bindings = self.bindings();
        let definitions = self.definitions(&bindings, context);
        format!("(let () {definitions} {})", self.expression(of, &context.with(&bindings)))
    }

    fn mutual_recursion(&mut self, of: &Type, context: &Context) -> String {
        let names = self.names(4);
        let [even, odd, count, total] = names[..] else { unreachable!() };
        let outer =
            context.with(&[Binding::fixed(even, Type::Reserved), Binding::fixed(odd, Type::Reserved)]);
        let inner = outer.with(&[Binding::fixed(count, Type::Integer), self.binding_of(total, of.clone())]);
        let start = self.expression(of, &outer.deeper());
        let (before, after) = (self.expression(of, &inner.deeper()), self.expression(of, &inner.deeper()));
        format!(
            "(letrec (({even} (lambda ({count} {total}) (if (= {count} 0) {total} ({odd} (- {count} 1) {before})))) \
             ({odd} (lambda ({count} {total}) (let (({total} ({even} {count} {total}))) {after})))) ({even} 2 {start}))"
        )
    }

    fn counted_loop(&mut self, of: &Type, context: &Context) -> String {
        let names = self.names(3);
        let [again, count, total] = names[..] else { unreachable!() };
        let start = self.expression(of, &context.deeper());
        let inner = context.with(&[
            Binding::fixed(again, Type::Reserved),
            Binding::fixed(count, Type::Integer),
            self.binding_of(total, of.clone()),
        ]);
        let next = self.expression(of, &inner);
        if self.rng.random_bool(0.5) {
            format!("(do (({count} 3 (- {count} 1)) ({total} {start} {next})) ((= {count} 0) {total}))")
        } else {
            format!(
                "(let {again} (({count} 3) ({total} {start})) (if (= {count} 0) {total} ({again} (- {count} 1) {next})))"
            )
        }
    }

    fn rest_parameter(&mut self, of: &Type, context: &Context) -> String {
        let names = self.names(2);
        let inner =
            context.with(&[self.binding_of(names[0], Type::Integer), self.binding_of(names[1], Type::List)]);
        let types = vec![Type::Integer; self.rng.random_range(1..4)];
        let operands = self.operands(&types, &context.deeper()).join(" ");
        format!("((lambda ({}) {}) {operands})", names.join(" . "), self.expression(of, &inner))
    }

    fn sequence(&mut self, of: &Type, context: &Context) -> String {
        format!(
            "(begin {} {} {})",
            self.statement(context),
            self.statement(context),
            self.expression(of, context)
        )
    }

    fn statement(&mut self, context: &Context) -> String {
        let target = self.choose(context, |binding| binding.assignable);
        let continuation = self.choose(context, |binding| binding.of == Type::Continuation);
        match (self.rng.random_range(0..4), target, continuation) {
            (0 | 1, Some(target), _) => {
                format!("(set! {} {})", target.name, self.expression(&target.of, context))
            }
            (2, _, Some(continuation)) => {
                format!("(if (spend!) ({} {}))", continuation.name, self.expression(&Type::Integer, context))
            }
            _ => format!("(note! {})", self.expression(&Type::Integer, context)),
        }
    }

    /// The continuation serves as an early exit or, from a closure that escapes, as a way back in.
    fn capture(&mut self, context: &Context) -> String {
        let name = self.names(1)[0];
        let inner = context.with(&[Binding::fixed(name, Type::Continuation)]);
        format!("(call/cc (lambda ({name}) {}))", self.sequence(&Type::Integer, &inner))
    }

    /// Returns twice from one call, into a frame whose environment must not have changed in between.
    fn reentry(&mut self, of: &Type, context: &Context) -> String {
        let name = self.names(1)[0];
        let inner = context.with(&[self.binding_of(name, Type::Integer)]);
        let first = self.atom(&Type::Integer, context, |_| true);
        let second = self.expression(&Type::Integer, &inner.deeper());
        let body = self.expression(of, &inner);
        format!(
            "(let* ((back #f) ({name} (call/cc (lambda (k) (set! back k) {first}))) (result {body})) \
             (if back (let ((k back)) (set! back #f) (k {second})) result))"
        )
    }
}

fn spaced(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(" ")
}
