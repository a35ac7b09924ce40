//! Replays a trace on one environment. envbench's src/hosts/program.rs describes the arguments.
//! envbench adds the types `Name`, `Hasher` and `Value` at the end, and says with `--cfg` what the recipe has.

mod env;

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, BufWriter, Write};
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{borrow::Borrow, collections::HashMap, ffi::c_long, fs, hint::black_box};

const GET: usize = 0;
const ENTER: usize = 1;
const DEFINE: usize = 2;
const CLOSE: usize = 3;
const ASSIGN: usize = 4;
const EXTEND: usize = 5;
const NOTHING: usize = 6;
const SCOPE: usize = 7;

#[cfg(not(slots))]
type Env = env::Env<Name, Value, Hasher>;
#[cfg(slots)]
type Env = env::Env<Value>;

/// Adds up the bytes that are allocated. There is only one thread, so that needs no atomic addition.
struct Counting(AtomicUsize);

#[global_allocator]
static ALLOCATED: Counting = Counting(AtomicUsize::new(0));

// SAFETY: each call goes on to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.0.store(self.0.load(Relaxed).wrapping_add(layout.size()), Relaxed);
        System.alloc(layout)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        System.dealloc(block, layout);
    }
}

/// A number, a counted object, or one that fills so many more words.
#[derive(Clone)]
enum Tagged<const WORDS: usize> {
    Number(usize),
    Object(Rc<usize>),
    Large(Rc<usize>, [usize; WORDS]),
}

impl<const WORDS: usize> From<usize> for Tagged<WORDS> {
    fn from(number: usize) -> Self {
        match number % 3 {
            0 => Self::Number(number),
            1 => Self::Object(number.into()),
            _ => Self::Large(number.into(), [number; WORDS]),
        }
    }
}

impl<const WORDS: usize> Borrow<usize> for Tagged<WORDS> {
    fn borrow(&self) -> &usize {
        match self {
            Self::Number(number) => number,
            Self::Object(number) | Self::Large(number, _) => number,
        }
    }
}

#[cfg(not(resolve))]
type Site = Node<Name, Vec<Name>>;
#[cfg(slots)]
type Site = Node<env::Address, Rc<env::Scope<Name>>>;
#[cfg(side_table)]
type Site = Node<env::Use<Name, Hasher>, Rc<env::Scope<Name, Hasher>>>;
#[cfg(all(resolve, not(slots), not(side_table)))]
type Site = Node<env::Use<Name>, Rc<env::Scope<Name, Hasher>>>;

/// What the syntax tree would hold for one operation.
struct Node<Key, Scope> {
    kind: usize,
    key: Option<Key>,
    scope: Scope,
    values: Vec<Value>,
}

extern "C" {
    /// The process's CPU time, in microseconds on Unix. Elsewhere envbench uses its own clock.
    fn clock() -> c_long;
}

#[inline(always)]
fn run(envs: &mut [Env], site: &Site, [_, to, from]: [u32; 3], found: impl FnOnce(Option<Value>)) {
    match (site.kind, &site.key, &mut envs[from as usize]) {
        (GET, Some(key), env) => found(env.get(key)),
        (ENTER, _, env) => envs[to as usize] = env.enter(&site.scope, site.values.iter().cloned()),
        (ASSIGN, Some(key), env) => _ = env.assign(key, site.values[0].clone()),
        #[cfg(resolve)]
        (DEFINE, Some(key), env) => env.define(key, site.values[0].clone()),
        #[cfg(resolve)]
        (CLOSE, _, env) => envs[to as usize] = env.close(&site.scope),
        #[cfg(not(resolve))]
        (DEFINE, Some(key), env) => env.define(key.clone(), site.values[0].clone()),
        #[cfg(not(resolve))]
        (CLOSE, _, env) => envs[to as usize] = env.close(),
        #[cfg(extend)]
        (EXTEND, Some(key), env) => env.extend(key.clone(), site.values[0].clone()),
        _ => {}
    }
}

fn main() -> io::Result<()> {
    let arguments: Vec<_> = std::env::args_os().collect();
    let number = |word: &str| word.parse::<usize>().unwrap();
    let registers = number(&arguments[1].to_string_lossy());
    let (mut interned, mut sites) = (HashMap::new(), Vec::<Site>::new());
    #[cfg(resolve)]
    let mut scopes = vec![env::Scope::top()];
    for line in fs::read_to_string(&arguments[2])?.split_terminator('\n') {
        let fields: Vec<Vec<_>> =
            line.split('\t').map(|field| field.split_terminator(' ').collect()).collect();
        let (kind, numbers) = (number(fields[0][0]), Vec::from_iter(fields[1].iter().copied().map(number)));
        let names = fields[2].iter().map(|name| {
            let next = interned.len() as u32;
            let id = *interned.entry(name.to_string()).or_insert(next);
            if cfg!(string_keys) { name.parse() } else { id.to_string().parse() }.unwrap()
        });
        let names: Vec<Name> = names.collect();
        let values = names.iter().map(|_| Value::from(sites.len())).collect();
        #[cfg(not(resolve))]
        let (key, scope) = (names.first().cloned(), names);
        #[cfg(resolve)]
        let (key, scope) = match (kind, scopes[if kind == NOTHING { 0 } else { numbers[0] }].clone()) {
            (GET | ASSIGN, scope) => (Some(scope.resolve(names[0].clone())), scope),
            (DEFINE, scope) => (Some(scope.declare(names[0].clone())), scope),
            (SCOPE, scope) => {
                let parameters = &names[..numbers[2]];
                let inner =
                    if numbers[1] == 1 { scope.function(parameters) } else { scope.block(parameters) };
                names.into_iter().for_each(|name| _ = inner.declare(name));
                scopes.push(inner);
                (None, scope)
            }
            (_, scope) => (None, scope),
        };
        sites.push(Node { kind, key, scope, values });
    }
    let bytes = fs::read(&arguments[3])?;
    let word = |step: &[u8], at: usize| u32::from_le_bytes(step[4 * at..][..4].try_into().unwrap());
    let steps: Vec<_> = bytes.chunks(12).map(|step| [0, 1, 2].map(|at| word(step, at))).collect();
    if let Some(path) = arguments.get(4) {
        let (mut answers, mut envs) =
            (BufWriter::new(fs::File::create(path)?), vec![Env::empty(); registers]);
        let mut numbers = (1..).map(|number: usize| Value::from(number));
        for step in steps {
            let (site, mut answer) = (&mut sites[step[0] as usize], 0);
            site.values =
                numbers.by_ref().take(if site.kind == GET { 0 } else { site.values.len() }).collect();
            run(&mut envs, site, step, |found| {
                answer = found.map_or(0, |value| *Borrow::<usize>::borrow(&value))
            });
            answers.write_all(&(answer as u32).to_le_bytes())?;
        }
        return answers.flush();
    }
    for request in io::stdin().lines() {
        // SAFETY: `clock` is C's, which takes nothing and only reads the time.
        let time = || unsafe { clock() };
        let start = time();
        ALLOCATED.0.store(0, Relaxed);
        for _ in 0..number(&request?) {
            let mut envs = vec![Env::empty(); registers];
            for &step in &steps {
                run(&mut envs, &sites[step[0] as usize], step, |found| _ = black_box(&found));
            }
        }
        println!("\nenvbench-time {}000 {}", time().wrapping_sub(start), ALLOCATED.0.load(Relaxed));
    }
    Ok(())
}
