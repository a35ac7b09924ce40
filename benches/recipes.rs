//! Each Rust recipe beside the built-in row that it stands for: `cargo bench --bench recipes`
//!
//! Where the row is over 15% faster, `pick` must say that its figure needs this crate's type. This fails if the rows
//! for which that holds are not those that `pick` says it of.
//!
//! The operations are those that the example tree-walker makes on one program. Both sides replay them with interned
//! names and a fast hasher, in interleaved rounds.

#[allow(dead_code, reason = "only its evaluator and its recipes are used")]
#[path = "../examples/tree_walker.rs"]
mod tree_walker;

use std::cell::RefCell;
use std::hint::black_box;
use std::process::ExitCode;
use std::rc::Rc;
use std::time::Instant;

use envbench::env::{
    ChainedHashEnv, ChainedVectorEnv, CowVectorEnv, FlatEnv, FramesEnv, ListEnv, SharedFrames,
};
use envbench::{Env, Name, Slot, Var};
use rustc_hash::FxBuildHasher;
use tree_walker::designs::{chained_hash, chained_vector, flat, frames, list};
use tree_walker::evaluator::{Design, Value, interpret};
use tree_walker::syntax::Rule;

const ROUNDS: usize = 101;
const CLEARLY_FASTER: f64 = 1.15;

/// Plain calls, continuations, and lists made of closures.
const PROGRAM: &str = "
    (def tak (fn (x y z) (if (< y x) (tak (tak (+ x -1) y z) (tak (+ y -1) z x) (tak (+ z -1) x y)) z)))
    (def fib (fn (n k) (if (< n 2) (k n) (fib (+ n -1) (fn (a) (fib (+ n -2) (fn (b) (k (+ a b)))))))))
    (def cons (fn (head tail) (fn (step start) (step head (tail step start)))))
    (def range (fn (n) (if n (cons n (range (+ n -1))) (fn (step start) start))))
    (def round (fn (n) (+ (tak 9 6 3) (+ (fib 9 (fn (x) x)) ((range 60) (fn (x sum) (+ n (+ x sum))) 0)))))
    (def rounds (fn (n) (if n (+ (round n) (rounds (+ n -1))) 0)))
    (rounds 40)";

/// A function of the program, or the top level.
#[derive(Default)]
struct Function {
    parent: usize,
    parameters: Vec<String>,
    captures: Vec<String>,
}

/// What the syntax tree holds for a call, for a closure and for a variable. An array of two is for closures that keep
/// the whole environment, and for those that keep their free variables.
enum Site {
    Enter { function: usize, names: Vec<u32>, vars: [Vec<Var>; 2] },
    Close { function: usize, keep: Vec<Var> },
    Get { function: usize, name: u32, var: [Var; 2] },
    Drop,
}

#[derive(Default)]
struct Recording {
    functions: Vec<Function>,
    sites: Vec<Site>,
    /// Of each site: its kind, its function and its name.
    keys: Vec<(u8, usize, String)>,
    /// A site, the register that it fills, and the one that it reads.
    steps: Vec<[usize; 3]>,
    names: Vec<String>,
    registers: usize,
    free: Vec<usize>,
}

thread_local! {
    static RECORDING: RefCell<Recording> = RefCell::default();
}

impl Recording {
    /// The function and those around it, without the top level.
    fn around(&self, function: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(function), |inner| Some(self.functions[*inner].parent))
            .take_while(|outer| *outer > 0)
    }

    /// A local variable as `function` sees it, under each of the two kinds of closure.
    fn var(&mut self, function: usize, name: &str) -> Option<[Var; 2]> {
        let visible: Vec<_> =
            self.around(function).flat_map(|outer| self.functions[outer].parameters.iter().rev()).collect();
        let Function { parameters, captures, .. } = &self.functions[function];
        let linked = visible.len() - 1 - visible.iter().position(|other| *other == name)?;
        let flat = captures.iter().chain(parameters).position(|other| other == name)?;
        let known = self.names.iter().position(|known| known == name).unwrap_or(self.names.len());
        self.names.extend((known == self.names.len()).then(|| name.into()));
        Some([linked, flat].map(|slot| Var::new(Name(known as u32), Slot(slot as u32))))
    }

    fn vars(&mut self, function: usize, names: Vec<String>, closures: usize) -> Vec<Var> {
        names.iter().filter_map(|name| Some(self.var(function, name)?[closures])).collect()
    }

    fn step(
        &mut self,
        key: (u8, usize, String),
        [to, from]: [usize; 2],
        site: impl FnOnce(&mut Self) -> Site,
    ) {
        let index = self.keys.iter().position(|known| *known == key).unwrap_or_else(|| {
            let site = site(self);
            self.sites.push(site);
            self.keys.push(key);
            self.sites.len() - 1
        });
        self.steps.push([index, to, from]);
    }
}

/// Runs on `list`, and notes each operation on a local variable. The program defines and assigns none.
struct Recorder {
    env: list::Env<String, Value<Self>>,
    register: usize,
}

impl Recorder {
    fn derive(
        &self,
        env: list::Env<String, Value<Self>>,
        key: (u8, usize),
        site: impl FnOnce(&mut Recording) -> Site,
    ) -> Self {
        RECORDING.with_borrow_mut(|recording| {
            let register = recording.free.pop().unwrap_or(recording.registers + 1);
            recording.registers = recording.registers.max(register);
            recording.step((key.0, key.1, String::new()), [register, self.register], site);
            Self { env, register }
        })
    }
}

impl Design for Recorder {
    type Scope = usize;
    type Address = (usize, String);

    fn top() -> usize {
        RECORDING.with_borrow_mut(|recording| recording.functions.push(Function::default()));
        0
    }

    fn function(parent: &usize, parameters: &[String]) -> usize {
        RECORDING.with_borrow_mut(|Recording { functions, .. }| {
            functions.push(Function { parent: *parent, parameters: parameters.into(), captures: Vec::new() });
            functions.len() - 1
        })
    }

    fn declare(function: &usize, name: &str) -> Self::Address {
        RECORDING.with_borrow_mut(|recording| {
            let around: Vec<_> = recording.around(*function).collect();
            let owner = around
                .iter()
                .position(|outer| recording.functions[*outer].parameters.iter().any(|own| own == name));
            for inner in &around[..owner.unwrap_or(0)] {
                let captures = &mut recording.functions[*inner].captures;
                captures.extend(captures.iter().all(|known| known != name).then(|| name.into()));
            }
        });
        (*function, name.into())
    }

    fn enter(&self, &function: &usize, values: Vec<Value<Self>>) -> Self {
        let parameters = RECORDING.with_borrow(|recording| recording.functions[function].parameters.clone());
        self.derive(self.env.enter(&parameters, values), (0, function), |recording| {
            let vars = [0, 1].map(|closures| recording.vars(function, parameters.clone(), closures));
            Site::Enter { function, names: vars[0].iter().map(|var| var.name.0).collect(), vars }
        })
    }

    fn define(&mut self, (_, global): &Self::Address, value: Value<Self>) {
        self.env.define(global, value);
    }

    fn has_own(&self, _: &usize, _: &str) -> bool {
        unreachable!("the program does not ask");
    }

    fn get(&self, (function, name): &Self::Address) -> Option<Value<Self>> {
        RECORDING.with_borrow_mut(|recording| {
            if let Some(var) = recording.var(*function, name) {
                let site = Site::Get { function: *function, name: var[0].name.0, var };
                recording.step((1, *function, name.clone()), [0, self.register], |_| site);
            }
        });
        self.env.get(name)
    }

    fn assign(&self, _: &Self::Address, _: Value<Self>) -> bool {
        unreachable!("the program assigns nothing");
    }

    fn close(&self, &function: &usize) -> Self {
        self.derive(self.env.close(), (2, function), |recording| {
            let Function { parent, captures, .. } = &recording.functions[function];
            Site::Close { function, keep: recording.vars(*parent, captures.clone(), 1) }
        })
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        RECORDING.with_borrow_mut(|recording| {
            recording.step((3, 0, String::new()), [self.register; 2], |_| Site::Drop);
            recording.free.push(self.register);
        });
    }
}

/// The seconds of one replay.
#[inline(never)]
fn replay<E, V>(
    recording: &Recording,
    empty: fn() -> E,
    enter: impl Fn(&E, usize, &[u32], &[Var]) -> E,
    get: impl Fn(&E, usize, Var) -> Option<V>,
    close: impl Fn(&E, usize) -> E,
) -> f64 {
    let mut envs: Vec<_> = (0..=recording.registers).map(|register| (register == 0).then(empty)).collect();
    let start = Instant::now();
    for &[site, to, from] in &recording.steps {
        let env = envs[from].as_ref().expect("a step uses a live environment");
        match &recording.sites[site] {
            Site::Enter { function, names, vars } => envs[to] = Some(enter(env, *function, names, &vars[0])),
            Site::Close { function, .. } => envs[to] = Some(close(env, *function)),
            Site::Get { var, .. } => drop(black_box(get(env, site, var[0]).expect("it is bound"))),
            Site::Drop => envs[to] = None,
        }
    }
    start.elapsed().as_secs_f64()
}

fn row<E: Env<V>, V: Clone>(recording: &Recording, values: &[V]) -> f64 {
    replay(
        recording,
        E::empty,
        |env, _, names, vars| env.extended(vars, &values[..names.len()]),
        |env, _, var| env.lookup(var),
        |env, _| env.copy(),
    )
}

/// Through its packed form, as the row is measured. A closure holds `ROOM` captures in itself, and none if it is inside
/// a value.
#[inline(never)]
fn flat_row<V: Clone, const ROOM: usize>(recording: &Recording, values: &[V]) -> f64 {
    let mut calls: Vec<_> =
        (0..=recording.registers).map(|register| (register == 0).then(FlatEnv::empty)).collect();
    let mut closures = vec![(SharedFrames::EMPTY, [const { None }; ROOM]); calls.len()];
    let start = Instant::now();
    for &[site, to, from] in &recording.steps {
        let running = || calls[from].as_ref().expect("a step uses a live environment");
        match &recording.sites[site] {
            Site::Enter { names, vars, .. } => {
                let (shared, room) = &closures[from];
                calls[to].insert(FlatEnv::open(room, shared)).add_scope(
                    &vars[1],
                    &values[..names.len()],
                    &[],
                );
            }
            Site::Close { keep, .. } => closures[to].0 = running().close(Some(keep), &mut closures[to].1),
            Site::Get { var, .. } => drop(black_box(running().lookup(var[1]).expect("it is bound"))),
            Site::Drop if calls[to].is_some() => calls[to] = None,
            Site::Drop => closures[to] = (SharedFrames::EMPTY, [const { None }; ROOM]),
        }
    }
    start.elapsed().as_secs_f64()
}

macro_rules! by_name {
    ($env:ty) => {
        |recording, values| {
            replay(
                recording,
                <$env>::empty,
                |env, _, names, _| env.enter(names, values[..names.len()].iter().cloned()),
                |env, _, var| env.get(&var.name.0),
                |env, _| env.close(),
            )
        }
    };
}

macro_rules! resolved {
    ($recipe:ident) => {
        |recording, values| {
            let mut scopes = vec![$recipe::Scope::top()];
            for Function { parent, parameters, .. } in &recording.functions[1..] {
                scopes.push(scopes[*parent].function(parameters));
            }
            let address = |site: &Site| match site {
                Site::Get { function, name, .. } => {
                    scopes[*function].resolve(&recording.names[*name as usize])
                }
                _ => scopes[0].resolve(""),
            };
            let addresses: Vec<_> = recording.sites.iter().map(address).collect();
            replay(
                recording,
                $recipe::Env::empty,
                |env, function, names, _| env.enter(&scopes[function], values[..names.len()].iter().cloned()),
                |env, site, _| env.get(&addresses[site]),
                |env, function| env.close(&scopes[function]),
            )
        }
    };
}

/// `cow-vector` has no recipe, but it too is built on `unsafe` storage, so it is held to the same rule.
fn plain_cow_vector<V: Clone>(recording: &Recording, values: &[V]) -> f64 {
    replay(
        recording,
        Rc::<[V]>::default,
        |env, _, names, _| env.iter().chain(&values[..names.len()]).cloned().collect(),
        |env, _, var| env.get(var.slot.0 as usize).cloned(),
        |env, _| env.clone(),
    )
}

type Side<V> = fn(&Recording, &[V]) -> f64;

/// For each design, the median over the rounds of the recipe's time over the row's.
fn ratios<V: Clone>(recording: &Recording, values: &[V]) -> [f64; 6] {
    let pairs: [[Side<V>; 2]; 6] = [
        [by_name!(chained_hash::Env<u32, V, FxBuildHasher>), row::<ChainedHashEnv<V>, V>],
        [by_name!(list::Env<u32, V>), row::<ListEnv<V>, V>],
        [by_name!(chained_vector::Env<u32, V>), row::<ChainedVectorEnv<V>, V>],
        [resolved!(frames), row::<FramesEnv<V>, V>],
        [resolved!(flat), if size_of::<V>() > 8 { flat_row::<V, 0> } else { flat_row::<V, 6> }],
        [plain_cow_vector, row::<CowVectorEnv<V>, V>],
    ];
    pairs.map(|[recipe, row]| {
        let mut ratios: Vec<_> =
            (0..ROUNDS).map(|_| recipe(recording, values) / row(recording, values)).collect();
        ratios.sort_by(f64::total_cmp);
        ratios[ROUNDS / 2]
    })
}

/// Of 40 bytes, as in an interpreter with no collector.
#[derive(Clone)]
#[allow(dead_code, reason = "they are only cloned and dropped")]
enum Large {
    Nil,
    Number(f64),
    Object(Rc<u64>, [u64; 3]),
}

fn main() -> ExitCode {
    let output = interpret(PROGRAM, Rule::AsItRuns, Recorder { env: list::Env::empty(), register: 0 });
    assert!(
        output.last().is_some_and(|value| value.parse::<i64>().is_ok()),
        "the program failed: {output:?}"
    );
    let recording = RECORDING.take();

    let words = ratios(&recording, &[1_u64, 2, 3]);
    let large = ratios(&recording, &[Large::Number(1.0), Large::Object(Rc::default(), [0; 3]), Large::Nil]);
    // Whether `pick` says that the row needs this crate's type.
    let designs = [
        ("chained-hash", false),
        ("list", false),
        ("chained-vector", true),
        ("frames", true),
        ("flat", true),
        ("cow-vector", false),
    ];
    println!("The time in safe Rust over the built-in row's, on {} operations", recording.steps.len());
    println!("{:16}{:>8}{:>10}  needs this crate's type", "design", "words", "40 bytes");
    let mut agrees = true;
    for (((design, said), words), large) in designs.into_iter().zip(words).zip(large) {
        let needs = words.max(large) > CLEARLY_FASTER;
        let disagreement = if needs == said { "" } else { ", but `pick` says otherwise" };
        println!("{design:16}{words:8.2}{large:10.2}  {}{disagreement}", if needs { "yes" } else { "no" });
        agrees &= needs == said;
    }
    if agrees { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
