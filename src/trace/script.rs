//! A trace under one capture policy: the exact calls, with their slots worked out.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::scope::{Scope, Shapes};
use super::{EnvId, Event, ListId, Lists, Trace};
use crate::env::strategy::Capture;
use crate::env::{Name, Var};
use crate::meter::Counts;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Call {
    New(EnvId),
    Copy {
        to: EnvId,
        from: EnvId,
        for_closure: bool,
    },
    /// A copy that is added to at once.
    Extended {
        to: EnvId,
        from: EnvId,
        frame: ListId,
    },
    Add(EnvId, ListId),
    Lookup(EnvId, Var),
    Restrict {
        to: EnvId,
        from: EnvId,
        keep: ListId,
    },
    Drop(EnvId),
}

#[derive(Debug, Default)]
pub(crate) struct Script {
    pub calls: Vec<Call>,
    pub lists: Lists<Var>,
    /// One more than the highest id.
    pub envs: usize,
    /// Of the bindings that the lookups must find, numbered in the order in which they are made.
    pub(super) checksum: Checksum,
    pub counts: Counts,
    pub profile: Profile,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Checksum(u64);

impl Checksum {
    pub(super) fn add(&mut self, binding: u64) {
        self.0 = (self.0.rotate_left(5) ^ binding.wrapping_add(1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
}

/// What a program asks of its environments.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Profile {
    /// Over all operations.
    pub n: Spread,
    /// Over the closures made.
    pub m: Spread,
    /// Over the lookups: how many newer bindings lie before the one found.
    pub depth: Spread,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Spread {
    pub median: u32,
    pub p99: u32,
    pub max: u32,
}

#[derive(Default)]
struct Histogram(BTreeMap<u32, u64>);

impl Histogram {
    fn add(&mut self, value: u32) {
        *self.0.entry(value).or_default() += 1;
    }

    fn spread(&self) -> Spread {
        let total: u64 = self.0.values().sum();
        let percentile = |percent: u64| {
            let mut seen = 0;
            let reached = self.0.iter().find(|(_, count)| {
                seen += **count;
                seen * 100 >= total * percent
            });
            reached.map_or(0, |(value, _)| *value)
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
        let script = Script { calls: Vec::with_capacity(self.len()), envs, ..Script::default() };
        let scopes = vec![empty.clone(); envs];
        let mut resolver = Resolver {
            trace: self,
            capture,
            script,
            empty,
            scopes,
            shapes: Shapes::default(),
            bindings: 0,
            histograms: Default::default(),
        };
        for (position, event) in self.events.iter().enumerate() {
            let call = resolver.resolve(*event).map_err(|name| Unbound(position, name))?;
            resolver.script.calls.push(call);
        }
        let [n, m, depth] = resolver.histograms.map(|histogram| histogram.spread());
        Ok(Script { profile: Profile { n, m, depth }, ..resolver.script })
    }
}

impl Resolver<'_> {
    fn resolve(&mut self, event: Event) -> Result<Call, Name> {
        let (script, scopes, [sizes, kept, depths]) =
            (&mut self.script, &mut self.scopes, &mut self.histograms);
        if let Some(used) = event.envs().1.filter(|_| !matches!(event, Event::Drop(_))) {
            sizes.add(scopes[used.index()].len());
        }
        if let Event::Capture { free, .. } = event {
            kept.add(self.trace.lists[free].len() as u32);
        }
        Ok(match event {
            Event::New(env) => Call::New(env),
            Event::Capture { to, from, free } if self.capture == Capture::Restrict => {
                let found = self.trace.lists[free].iter().map(|name| scopes[from.index()].find(*name));
                let (keep, bindings): (Vec<Var>, Vec<u64>) = found.collect::<Result<_, Name>>()?;
                let (keep, mut closure) = (script.lists.intern(&keep), self.empty.clone());
                self.shapes.bind(&mut closure, &self.trace.lists, free, bindings);
                scopes[to.index()] = closure;
                script.counts.restrict += 1;
                Call::Restrict { to, from, keep }
            }
            Event::Copy { to, from } | Event::Capture { to, from, .. } => {
                scopes[to.index()] = scopes[from.index()].clone();
                script.counts.copy += 1;
                Call::Copy { to, from, for_closure: matches!(event, Event::Capture { .. }) }
            }
            Event::Add(env, names) => {
                let vars =
                    self.shapes.bind(&mut scopes[env.index()], &self.trace.lists, names, self.bindings..);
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
            Event::Lookup(env, name) => {
                let (var, binding) = scopes[env.index()].find(name)?;
                depths.add(scopes[env.index()].len() - 1 - var.slot.0);
                script.checksum.add(binding);
                script.counts.lookup += 1;
                Call::Lookup(env, var)
            }
            Event::Drop(env) => {
                scopes[env.index()] = self.empty.clone();
                Call::Drop(env)
            }
        })
    }
}

impl Script {
    /// The most values that one call adds.
    pub(crate) fn widest_frame(&self) -> usize {
        self.lists.all.iter().map(|list| list.len()).max().unwrap_or(0)
    }

    /// A place for each environment of a replay.
    pub(crate) fn vacant_envs<E>(&self) -> Vec<Option<E>> {
        (0..self.envs).map(|_| None).collect()
    }

    /// Builds an environment of `vars` with id 0, in frames of `frame_size`, or with `as_captures` by a restrict.
    pub(crate) fn building(vars: &[Var], frame_size: usize, as_captures: bool) -> Self {
        let (mut script, env) = (Self { envs: 2, ..Self::default() }, EnvId(as_captures.into()));
        script.calls.push(Call::New(env));
        script.calls.extend(vars.chunks(frame_size).map(|frame| Call::Add(env, script.lists.intern(frame))));
        if as_captures {
            script.calls.push(Call::Restrict { to: EnvId(0), from: env, keep: script.lists.intern(vars) });
        }
        script
    }
}
