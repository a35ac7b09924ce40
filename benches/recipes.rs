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
use tree_walker::evaluator::{self, Design, interpret};
use tree_walker::syntax::{Function, Place, Variable};

const ROUNDS: usize = 101;
const CLEARLY_FASTER: f64 = 1.15;

/// Plain calls, continuations, and lists made of closures.
const PROGRAM: &str = "
    (def tak (fn (x y z) (if (< y x) (tak (tak (+ x -1) y z) (tak (+ y -1) z x) (tak (+ z -1) x y)) z)))
    (def fib (fn (n k) (if (< n 2) (k n) (fib (+ n -1) (fn (a) (fib (+ n -2) (fn (b) (k (+ a b)))))))))
    (def cons (fn (head tail) (fn (step start) (step head (tail step start)))))
    (def range (fn (n) (if n (cons n (range (+ n -1))) (fn (step start) start))))
    (def round (fn (n) (+ (tak 9 6 3) (+ (fib 9 (fn (x) x)) ((range 60) (fn (x sum) (+ n (+ x sum))) 0)))))
    (def repeat (fn (n) (if n (+ (round n) (repeat (+ n -1))) 0)))
    (repeat 40)";

/// What the syntax tree holds for a call, for a closure and for a variable. An array of two is for closures that keep
/// the whole environment, and for those that keep their free variables.
enum Site {
    Enter { names: Vec<u32>, vars: [Vec<Var>; 2], sizes: [usize; 2] },
    Close { captures: Vec<usize>, keep: Vec<Var> },
    Get { name: u32, place: Place, var: [Var; 2] },
    Drop,
}

#[derive(Default)]
struct Recording {
    sites: Vec<Site>,
    /// The address of each site's node in the syntax tree.
    nodes: Vec<usize>,
    /// A site, the register that it fills, and the one that it reads.
    steps: Vec<[usize; 3]>,
    names: Vec<String>,
    registers: usize,
    free: Vec<usize>,
}

impl Recording {
    fn intern(&mut self, name: &str) -> u32 {
        let known = self.names.iter().position(|known| known == name);
        known.unwrap_or_else(|| {
            self.names.push(name.into());
            self.names.len() - 1
        }) as u32
    }

    fn step(&mut self, node: usize, to: usize, from: usize, site: impl FnOnce(&mut Self) -> Site) {
        let index = self.nodes.iter().position(|known| *known == node).unwrap_or_else(|| {
            let site = site(self);
            self.sites.push(site);
            self.nodes.push(node);
            self.sites.len() - 1
        });
        self.steps.push([index, to, from]);
    }
}

fn var(name: u32, slot: usize) -> Var {
    Var::new(Name(name), Slot(slot as u32))
}

/// Runs on `frames`, and notes each operation on a local variable. The program defines and assigns none.
struct Recorder {
    env: frames::Env<evaluator::Value<Self>>,
    /// The first slot of each scope, and last the one after them all.
    starts: Vec<usize>,
    register: usize,
    recording: Rc<RefCell<Recording>>,
}

impl Recorder {
    fn derive(&self, node: usize, site: impl FnOnce(&mut Recording) -> Site) -> Self {
        let mut recording = self.recording.borrow_mut();
        let register = recording.free.pop().unwrap_or(recording.registers + 1);
        recording.registers = recording.registers.max(register);
        recording.step(node, register, self.register, site);
        Self {
            env: self.env.close(),
            starts: self.starts.clone(),
            register,
            recording: self.recording.clone(),
        }
    }
}

impl Design for Recorder {
    fn enter(&self, function: &Function, arguments: Vec<evaluator::Value<Self>>) -> Self {
        let (count, starts) =
            (arguments.len(), [self.starts[self.starts.len() - 1], function.captures.len()]);
        let mut call = self.derive(&raw const function.parameters as usize, |recording| {
            let names: Vec<_> = function.parameters.iter().map(|name| recording.intern(name)).collect();
            let vars =
                starts.map(|start| names.iter().zip(start..).map(|(name, slot)| var(*name, slot)).collect());
            Site::Enter { names, vars, sizes: [count, starts[1] + count] }
        });
        call.env = self.env.enter(count, arguments);
        call.starts.push(starts[0] + count);
        call
    }

    fn define(&mut self, _: &Variable, _: evaluator::Value<Self>) {
        unreachable!("the program defines only globals");
    }

    fn get(&self, variable: &Variable) -> Option<evaluator::Value<Self>> {
        let place @ Place { depth, index, flat_index, .. } = variable.place?;
        self.recording.borrow_mut().step(&raw const *variable as usize, 0, self.register, |recording| {
            let (name, start) =
                (recording.intern(&variable.name), self.starts[self.starts.len() - 2 - depth]);
            Site::Get { name, place, var: [var(name, start + index), var(name, flat_index)] }
        });
        Some(self.env.get(frames::Address { depth, index }))
    }

    fn assign(&mut self, _: &Variable, _: evaluator::Value<Self>) -> bool {
        unreachable!("the program assigns nothing");
    }

    fn close(&self, function: &Function) -> Self {
        let (captures, keep) =
            (function.captures.clone(), function.captures.iter().map(|slot| var(0, *slot)).collect());
        self.derive(&raw const function.captures as usize, |_| Site::Close { captures, keep })
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        let mut recording = self.recording.borrow_mut();
        recording.step(0, self.register, self.register, |_| Site::Drop);
        recording.free.push(self.register);
    }
}

/// The seconds of one replay.
#[inline(never)]
fn replay<E, V>(
    recording: &Recording,
    empty: fn() -> E,
    enter: impl Fn(&E, &[u32], &[Vec<Var>; 2], [usize; 2]) -> E,
    get: impl Fn(&E, u32, Place, [Var; 2]) -> Option<V>,
    close: impl Fn(&E, &[usize], &[Var]) -> E,
) -> f64 {
    let mut envs: Vec<_> = (0..=recording.registers).map(|register| (register == 0).then(empty)).collect();
    let start = Instant::now();
    for &[site, to, from] in &recording.steps {
        let env = envs[from].as_ref().expect("a step uses a live environment");
        match &recording.sites[site] {
            Site::Enter { names, vars, sizes } => envs[to] = Some(enter(env, names, vars, *sizes)),
            Site::Close { captures, keep } => envs[to] = Some(close(env, captures, keep)),
            Site::Get { name, place, var } => {
                drop(black_box(get(env, *name, *place, *var).expect("it is bound")))
            }
            Site::Drop => envs[to] = None,
        }
    }
    start.elapsed().as_secs_f64()
}

fn row<E: Env<V>, V: Clone>(recording: &Recording, values: &[V]) -> f64 {
    replay(
        recording,
        E::empty,
        |env, names, vars, _| env.extended(&vars[0], &values[..names.len()]),
        |env, _, _, var| env.lookup(var[0]),
        |env, _, _| env.copy(),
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
                |env, names, _, _| env.enter(names, values[..names.len()].iter().cloned()),
                |env, name, _, _| env.get(&name),
                |env, _, _| env.close(),
            )
        }
    };
}

fn frames_recipe<V: Clone + Default>(recording: &Recording, values: &[V]) -> f64 {
    replay(
        recording,
        frames::Env::empty,
        |env, names, _, sizes| env.enter(sizes[0], values[..names.len()].iter().cloned()),
        |env, _, Place { depth, index, .. }, _| Some(env.get(frames::Address { depth, index })),
        |env, _, _| env.close(),
    )
}

fn flat_recipe<V: Clone + Default>(recording: &Recording, values: &[V]) -> f64 {
    replay(
        recording,
        flat::Env::empty,
        |env, names, _, sizes| env.enter(sizes[1], values[..names.len()].iter().cloned()),
        |env, _, place, _| Some(env.get(flat::Address { index: place.flat_index, in_cell: false })),
        |env, captures, _| env.close(captures),
    )
}

/// `cow-vector` has no recipe, but it too is built on `unsafe` storage, so it is held to the same rule.
fn plain_cow_vector<V: Clone>(recording: &Recording, values: &[V]) -> f64 {
    replay(
        recording,
        Rc::<[V]>::default,
        |env, names, _, _| env.iter().chain(&values[..names.len()]).cloned().collect(),
        |env, _, _, var| env.get(var[0].slot.0 as usize).cloned(),
        |env, _, _| env.clone(),
    )
}

type Side<V> = fn(&Recording, &[V]) -> f64;

/// For each design, the median over the rounds of the recipe's time over the row's.
fn ratios<V: Clone + Default>(recording: &Recording, values: &[V]) -> [f64; 6] {
    let pairs: [[Side<V>; 2]; 6] = [
        [by_name!(chained_hash::Env<u32, V, FxBuildHasher>), row::<ChainedHashEnv<V>, V>],
        [by_name!(list::Env<u32, V>), row::<ListEnv<V>, V>],
        [by_name!(chained_vector::Env<u32, V>), row::<ChainedVectorEnv<V>, V>],
        [frames_recipe, row::<FramesEnv<V>, V>],
        [flat_recipe, if size_of::<V>() > 8 { flat_row::<V, 0> } else { flat_row::<V, 6> }],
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
#[derive(Clone, Default)]
#[allow(dead_code, reason = "they are only cloned and dropped")]
enum Large {
    #[default]
    Nil,
    Number(f64),
    Object(Rc<u64>, [u64; 3]),
}

fn main() -> ExitCode {
    let recording = Rc::<RefCell<Recording>>::default();
    let outermost =
        Recorder { env: frames::Env::empty(), starts: vec![0], register: 0, recording: recording.clone() };
    interpret(PROGRAM, outermost).expect("the program runs");
    let recording = recording.take();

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
