//! The calls for an author's file that has interface 1, and is not a chain of tables.
//!
//! Such a file keeps no globals, and has a place for each of a scope's names from the moment that it is entered.
//! Copies and drops leave no step. Under every design with a recipe a copy is a pointer, so both environments share a
//! register, and a drop frees the register for the next one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::design::Design;
use super::program::{Answer, Kind, Program, Register, Site, Step};
use crate::env::{Env, Name, SkewListEnv, Slot, Var};
use crate::trace::{Call, EnvId, Script};

#[derive(Clone, Copy)]
struct Binding {
    /// How many scopes are around its own, and its place in that one.
    level: u32,
    index: u32,
    answer: Answer,
}

/// What is known of one of the script's environments.
#[derive(Clone)]
struct State {
    register: Register,
    bindings: SkewListEnv<Binding>,
    len: u32,
    scopes: u32,
    /// Under `flat`, the array of its call, as an index into the arrays. A closure's captures cannot be added to.
    array: Option<usize>,
}

impl State {
    /// Register 0 always holds the empty environment.
    fn empty() -> Self {
        Self { register: Register(0), bindings: Env::empty(), len: 0, scopes: 0, array: None }
    }

    fn find(&self, var: Var) -> Binding {
        self.bindings.lookup(var).expect("a script's slots are in its environments")
    }

    fn bind(&mut self, name: Name, binding: Binding) {
        self.bindings.add(Var::new(name, Slot(self.len)), binding);
        self.len += 1;
    }
}

/// Under `flat`, the one array of a call and all its blocks.
struct Array {
    /// The step that makes it, which learns its size only at the end.
    step: usize,
    /// For each slot, the position of the last call that may read what it now holds.
    in_use_until: Vec<usize>,
}

struct Translator {
    design: Design,
    program: Program,
    site_numbers: FxHashMap<Site, u32>,
    envs: Vec<State>,
    /// How many environments are in each register.
    holders: Vec<u32>,
    free: Vec<Register>,
    arrays: Vec<Array>,
    bindings: i32,
}

pub(super) fn translate(script: &Script, design: Design) -> Program {
    let calls = &script.calls;
    let program =
        Program { sites: Vec::new(), steps: Vec::new(), registers: 1, spellings: script.spellings.clone() };
    let mut translator = Translator {
        design,
        program,
        site_numbers: FxHashMap::default(),
        envs: vec![State::empty(); script.envs],
        holders: vec![0],
        free: Vec::new(),
        arrays: Vec::new(),
        bindings: 0,
    };
    for global in &script.globals {
        translator.emit(Kind::DefineGlobal, [], [global.name], Register(0));
    }
    translator.bindings = script.globals.len() as i32;
    for ((position, call), last_use) in calls.iter().enumerate().zip(last_uses(calls, script.envs)) {
        translator.translate(script, *call, position, last_use);
    }
    translator.finish()
}

/// For each call, the position of the last one that uses the environment which it makes.
fn last_uses(calls: &[Call], envs: usize) -> Vec<usize> {
    let (mut last_uses, mut latest) = (vec![0; calls.len()], vec![None; envs]);
    for (position, call) in calls.iter().enumerate().rev() {
        let (made, used) = call.envs();
        last_uses[position] = made.and_then(|env| latest[env.index()].take()).unwrap_or(position);
        if let Some(env) = used {
            latest[env.index()].get_or_insert(position);
        }
    }
    last_uses
}

impl Translator {
    fn translate(&mut self, script: &Script, call: Call, position: usize, last_use: usize) {
        let (made, used) = call.envs();
        let mut state = used.map_or_else(State::empty, |env| self.envs[env.index()].clone());
        match call {
            Call::Lookup(_, var) => self.get(&state, var),
            Call::Outer(_, var) => {
                let kind = if self.design.needs_resolver() { Kind::GetGlobal } else { Kind::Get };
                let is_bound = (var.slot.0 as usize) < script.globals.len();
                let expected = if is_bound { Answer(var.slot.0 as i32 + 1) } else { Answer::NOTHING };
                self.emit(kind, [], [var.name], state.register).expected = expected;
            }
            // This is the outermost scope, whose names are the globals.
            Call::Add(_, frame) if script.lists[frame].is_empty() => {}
            Call::Add(_, frame) | Call::Extended { frame, .. } => match self.design {
                Design::Flat => self.add_to_array(&mut state, &script.lists[frame], position),
                _ => without_repeats(&script.lists[frame])
                    .into_iter()
                    .for_each(|vars| self.enter(&mut state, vars)),
            },
            Call::Copy { for_closure: true, .. } => {
                state.register = self.make(Kind::Close, [], &[], state.register)
            }
            Call::Restrict { keep, .. } => state = self.close(&state, script.lists[keep].iter().copied()),
            Call::Drop(env) => self.store(env, State::empty()),
            Call::New(_) | Call::Copy { .. } | Call::Open(_) => {}
        }
        if let Some(env) = made {
            let slots = state.array.map(|array| &mut self.arrays[array].in_use_until[..state.len as usize]);
            // Marking the last slot is enough, since a block looks at all the slots from its first on.
            slots.and_then(<[_]>::last_mut).into_iter().for_each(|until| *until = last_use.max(*until));
            self.store(env, state);
        }
    }

    fn get(&mut self, state: &State, var: Var) {
        let Binding { level, index, answer } = state.find(var);
        let address = match self.design {
            Design::Frames => &[state.scopes - 1 - level, index][..],
            Design::Flat => &[var.slot.0],
            _ => &[],
        };
        self.emit(Kind::Get, address.iter().copied(), [var.name], state.register).expected = answer;
    }

    fn enter(&mut self, state: &mut State, vars: &[Var]) {
        state.register = self.make(Kind::Enter, [vars.len() as u32], vars, state.register);
        self.bind(state, vars);
    }

    fn bind(&mut self, state: &mut State, vars: &[Var]) {
        for (var, index) in vars.iter().zip(0..) {
            self.bindings += 1;
            state.bind(var.name, Binding { level: state.scopes, index, answer: Answer(self.bindings) });
        }
        state.scopes += 1;
    }

    /// A call makes an array, and a block defines its variables in that of its call.
    fn add_to_array(&mut self, state: &mut State, vars: &[Var], position: usize) {
        let (start, end) = (state.len as usize, state.len as usize + vars.len());
        if let Some(Array { in_use_until, .. }) = state.array.map(|array| &mut self.arrays[array]) {
            if in_use_until[start..].iter().all(|until| *until <= position) {
                in_use_until.resize(end.max(in_use_until.len()), 0);
                for (var, index) in vars.iter().zip(state.len..) {
                    self.emit(Kind::Define, [index], [var.name], state.register);
                }
                return self.bind(state, vars);
            }
            // Another block's variables are still needed there, as when a continuation is resumed twice.
            state.register = self.make(Kind::Close, 0..state.len, &[], state.register);
        }
        state.array = Some(self.arrays.len());
        self.arrays.push(Array { step: self.program.steps.len(), in_use_until: vec![0; end] });
        self.enter(state, vars);
    }

    fn close(&mut self, state: &State, keep: impl Iterator<Item = Var> + Clone) -> State {
        let register = self.make(Kind::Close, keep.clone().map(|var| var.slot.0), &[], state.register);
        let mut closure = State { register, ..State::empty() };
        keep.for_each(|var| closure.bind(var.name, state.find(var)));
        closure
    }

    /// Adds a step that makes an environment, and returns its register.
    fn make(
        &mut self,
        kind: Kind,
        numbers: impl IntoIterator<Item = u32>,
        vars: &[Var],
        from: Register,
    ) -> Register {
        // A register that nothing holds has only passed an environment from one step of a call to the next.
        let is_spare = from != Register(0) && self.holders[from.0 as usize] == 0;
        let to = is_spare.then_some(from).or_else(|| self.free.pop()).unwrap_or_else(|| {
            self.holders.push(0);
            Register(self.holders.len() as u32 - 1)
        });
        self.emit(kind, numbers, vars.iter().map(|var| var.name), from).to = to;
        to
    }

    fn emit(
        &mut self,
        kind: Kind,
        numbers: impl IntoIterator<Item = u32>,
        names: impl IntoIterator<Item = Name>,
        from: Register,
    ) -> &mut Step {
        let site = self.number(Site {
            kind,
            numbers: numbers.into_iter().collect(),
            names: names.into_iter().collect(),
        });
        self.program.steps.push(Step { site, to: Register(0), from, expected: Answer::NOTHING });
        self.program.steps.last_mut().expect("it was just pushed")
    }

    fn number(&mut self, site: Site) -> u32 {
        *self.site_numbers.entry(site).or_insert_with_key(|site| {
            self.program.sites.push(site.clone());
            self.program.sites.len() as u32 - 1
        })
    }

    fn store(&mut self, env: EnvId, state: State) {
        let new = state.register;
        let old = std::mem::replace(&mut self.envs[env.index()], state).register;
        if new != Register(0) {
            self.holders[new.0 as usize] += 1;
        }
        if old != Register(0) {
            self.holders[old.0 as usize] -= 1;
            self.free.extend((self.holders[old.0 as usize] == 0).then_some(old));
        }
    }

    fn finish(mut self) -> Program {
        for Array { step, in_use_until } in std::mem::take(&mut self.arrays) {
            let site = self.program.sites[self.program.steps[step].site as usize].clone();
            let numbers = [in_use_until.len() as u32].into_iter().collect();
            self.program.steps[step].site = self.number(Site { numbers, ..site });
        }
        Program { registers: self.holders.len() as u32, ..self.program }
    }
}

/// A frame may bind a name twice, and a scope may not, so a repeat starts a new scope.
fn without_repeats(frame: &[Var]) -> Vec<&[Var]> {
    let (mut scopes, mut seen, mut start) = (Vec::new(), FxHashSet::default(), 0);
    for (position, var) in frame.iter().enumerate() {
        if !seen.insert(var.name) {
            scopes.push(&frame[std::mem::replace(&mut start, position)..position]);
            seen.retain(|name| *name == var.name);
        }
    }
    scopes.push(&frame[start..]);
    scopes
}
