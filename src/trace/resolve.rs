//! From a trace to its script: what a resolver would work out.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::event::{Event, Trace};
use super::scope::{Frame, Scope, Shapes};
use super::script::{Call, Profile, Script, Spread, UNBOUND};
use crate::env::parts::naming::Spellings;
use crate::env::strategy::Capture;
use crate::env::{Name, Slot, Var};

/// How often each small number was met.
#[derive(Default)]
struct Histogram(Vec<u64>);

impl Histogram {
    fn add(&mut self, value: u32) {
        if self.0.len() <= value as usize {
            self.0.resize(value as usize + 1, 0);
        }
        self.0[value as usize] += 1;
    }

    fn spread(&self) -> Spread {
        let total: u64 = self.0.iter().sum();
        let percentile = |percent: u64| {
            let mut seen = 0;
            let reached = self.0.iter().position(|count| {
                seen += *count;
                seen * 100 >= total * percent
            });
            reached.unwrap_or(0) as u32
        };
        Spread { median: percentile(50), p99: percentile(99), max: percentile(100) }
    }
}

/// The event at this position uses a name that its environment lacks.
#[derive(Debug)]
pub(crate) struct Unbound(pub(super) usize, pub(super) Name);

struct Resolver<'t> {
    trace: &'t Trace,
    capture: Capture,
    script: Script,
    empty: Scope,
    scopes: Vec<Scope>,
    shapes: Shapes,
    globals: FxHashMap<Name, Var>,
    /// Whether each environment is a closure's, and has only been called.
    closed: Vec<bool>,
    /// A name and a slot stand for a binder, which an analysis must treat alike on every path.
    captured: FxHashSet<Var>,
    bindings: u64,
    histograms: [Histogram; 3],
}

impl Trace {
    pub(crate) fn script(&self, capture: Capture) -> Script {
        self.try_script(capture).expect("a recording and a loaded trace use only bound names")
    }

    pub(super) fn try_script(&self, capture: Capture) -> Result<Script, Unbound> {
        let empty = Scope::empty();
        let envs = self.ids.count as usize;
        let globals = self.globals.iter().zip(0..).map(|(name, slot)| Var::new(*name, Slot(slot)));
        let script = Script {
            calls: Vec::with_capacity(self.len()),
            envs,
            globals: globals.clone().collect(),
            spellings: Spellings::new(self.spellings.iter().cloned()),
            ..Script::default()
        };
        let scopes = vec![empty.clone(); envs];
        let mut resolver = Resolver {
            trace: self,
            capture,
            script,
            empty,
            scopes,
            shapes: Shapes::default(),
            globals: globals.map(|var| (var.name, var)).collect(),
            closed: vec![false; envs],
            captured: FxHashSet::default(),
            bindings: 0,
            histograms: Default::default(),
        };
        for (position, event) in self.events.iter().enumerate() {
            resolver.open(*event);
            let call = resolver.resolve(*event).map_err(|name| Unbound(position, name))?;
            resolver.script.calls.push(call);
        }
        resolver.script.calls.shrink_to_fit();
        let captured = |vars: &Rc<[Var]>| {
            vars.iter().filter(|var| resolver.captured.contains(var)).map(|var| var.slot).collect()
        };
        resolver.script.captured = resolver.script.lists.all.iter().map(captured).collect();
        let [n, m, depth] = resolver.histograms.map(|histogram| histogram.spread());
        Ok(Script { profile: Profile { n, m, depth }, ..resolver.script })
    }
}

impl Resolver<'_> {
    fn open(&mut self, event: Event) {
        let (made, used) = event.envs();
        if let Some(used) = used.filter(|_| !matches!(event, Event::Copy { .. } | Event::Drop(_)))
            && std::mem::take(&mut self.closed[used.index()])
        {
            self.script.calls.push(Call::Open(used));
        }
        if let Some(made) = made {
            self.closed[made.index()] = matches!(event, Event::Capture { .. });
        }
    }

    fn resolve(&mut self, event: Event) -> Result<Call, Name> {
        let (script, scopes, [sizes, kept, depths]) =
            (&mut self.script, &mut self.scopes, &mut self.histograms);
        if let Some(used) = event.envs().1.filter(|_| !matches!(event, Event::Drop(_))) {
            sizes.add(scopes[used.index()].len());
        }
        let mut found = SmallVec::<[(Var, u64); 8]>::new();
        if let Event::Capture { from, free, .. } = event {
            for name in self.trace.lists[free].iter() {
                match scopes[from.index()].find(*name) {
                    Ok(binding) => found.push(binding),
                    Err(_) if self.trace.may_miss => {}
                    Err(name) => return Err(name),
                }
            }
            kept.add(found.len() as u32);
            script.makes_closures = true;
            if self.capture == Capture::Linked {
                self.captured.extend(found.iter().map(|(var, _)| *var));
            }
        }
        Ok(match event {
            Event::New(env) => Call::New(env),
            Event::Capture { to, from, .. } if self.capture == Capture::Restrict => {
                let keep: SmallVec<[Var; 8]> = found.iter().map(|(var, _)| *var).collect();
                let (keep, mut closure) = (script.lists.intern(&keep), self.empty.clone());
                let names = found.iter().map(|(var, binding)| (var.name, *binding));
                self.shapes.bind(&mut closure, Frame::Kept(keep), names);
                scopes[to.index()] = closure;
                script.counts.restrict += 1;
                Call::Restrict { to, from, keep }
            }
            Event::Scope { to, from } | Event::Copy { to, from } | Event::Capture { to, from, .. } => {
                scopes[to.index()] = scopes[from.index()].clone();
                script.counts.copy += 1;
                Call::Copy { to, from, for_closure: matches!(event, Event::Capture { .. }) }
            }
            Event::Add(env, names) => {
                let bindings = self.trace.lists[names].iter().copied().zip(self.bindings..);
                let vars = self.shapes.bind(&mut scopes[env.index()], Frame::Added(names), bindings);
                let frame = script.lists.intern(&vars);
                self.bindings += vars.len() as u64;
                script.counts.add += 1;
                match script
                    .calls
                    .pop_if(|last| matches!(last, Call::Copy { to, for_closure: false, .. } if *to == env))
                {
                    Some(Call::Copy { to, from, .. }) => Call::Extended { to, from, frame },
                    _ => Call::Add(env, frame),
                }
            }
            Event::Lookup(env, name) | Event::Assign(env, name) => {
                script.counts.lookup += 1;
                match scopes[env.index()].find(name) {
                    Ok((var, binding)) => {
                        depths.add(scopes[env.index()].len() - 1 - var.slot.0);
                        script.checksum.add(binding);
                        Call::Lookup(env, var)
                    }
                    Err(name) if !self.trace.may_miss => return Err(name),
                    Err(name) => {
                        Call::Outer(env, self.globals.get(&name).copied().unwrap_or(Var::new(name, UNBOUND)))
                    }
                }
            }
            Event::Drop(env) => {
                scopes[env.index()] = self.empty.clone();
                Call::Drop(env)
            }
        })
    }
}
