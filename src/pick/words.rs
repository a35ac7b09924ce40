//! The sentences of the advice.

use super::advice::Ranked;
use super::decide::{Decision, Verdict};
use super::field::{Candidate, Code, Effort, Rework};
use super::question::{Goal, Question};
use super::rounds::State;
use crate::env::parts::naming::Naming;
use crate::hosts::{Design, Rule, RustValues};
use crate::report::text::{bytes, duration};
use crate::statistics::FEWEST_ROUNDS;
use crate::trace::Form;

const FAST_HASHER: &str = "Give your tables a fast hasher.";
const INTERNING: &str = "Intern names: let the parser give each distinct name a number.";
const FREE_VARIABLES: &str = "List the outer variables that each function uses.";
const DEPTH_IN_NODE: &str = "Store the depth in the node: let your resolver write each variable's depth into its syntax \
    node, and delete the side table.";
const EXTENDING: &str = "Bind each local with extend, and run the rest of its scope in the extended environment. \
    Bind a function or a class to nil first, and assign it once it is made.";
const BEST_CASE: &str = "Our side table of depths is a best case, and yours may cost many times more.";

const RESOLVER_CONDITION: [&str; 3] = [
    "First try these in your language. If either gives 5, no resolver can work, so add --by-name.",
    "  let f = fn() { y }; fn() { let y = 5; f() }()",
    "  fn() { eval(\"let z = 5\"); z }()",
];

/// Twice the memory of the leanest is worth a warning if it is also this much more.
const FAR_MORE_BYTES: u64 = 64 << 10;

/// Such as "a, b and c".
pub(super) fn list(items: &[&str]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// Such as "at least 23.0 ms, 19% of the run".
pub(super) fn amount(row: &Ranked) -> Option<String> {
    let share = row.share_of_run.map(|share| match share {
        ..0.01 => "under 1% of the run".into(),
        _ => format!("{:.0}% of the run", (100.0 * share).min(99.0)),
    });
    let parts = Vec::from_iter(row.saving_ns.map(duration).into_iter().chain(share));
    let bound = if row.saving_is_lower_bound { "at least " } else { "" };
    (!parts.is_empty()).then(|| format!("{bound}{}", parts.join(", ")))
}

pub(super) fn those<T>(all: impl IntoIterator<Item = (bool, T)>) -> Vec<T> {
    all.into_iter().filter_map(|(is_wanted, item)| is_wanted.then_some(item)).collect()
}

impl Decision<'_> {
    fn name(&self, case: usize) -> &str {
        &self.field.candidates[case].name
    }

    fn has_depths(&self) -> bool {
        self.field.current().is_some_and(Candidate::has_depths)
    }

    pub(super) fn needs(&self, case: usize) -> Vec<&'static str> {
        let effort = self.field.effort(case);
        those([
            (effort.fast_hasher, "a fast hasher"),
            (effort.interning, "interning"),
            (effort.resolver, if self.has_depths() { "a change to your resolver" } else { "a resolver" }),
            (effort.free_variables, "free variables"),
        ])
    }

    /// What to do to get to `case` from the step `before`.
    pub(super) fn build(&self, case: usize, before: Option<usize>) -> String {
        let (new, built) =
            (self.field.effort(case), before.map_or(Effort::default(), |old| self.field.effort(old)));
        let Candidate { name, design, structure, code, .. } = &self.field.candidates[case];
        let rule = self.field.current().and_then(Candidate::rule);
        let resolver = match rule {
            _ if self.has_depths() => "Have your resolver store an index too in each variable's syntax node.",
            Some(Rule::AsItRuns) => {
                "Write a resolver: a pass that lists the names that each scope may define, and then stores an address \
                 in each variable's syntax node."
            }
            _ => "Write a resolver: a pass that stores an address in each variable's syntax node.",
        };
        let closures =
            if name.is_variant() { ", and closures that keep only the variables they use" } else { "" };
        let change = match new.rework {
            Rework::Trim => format!("Make your class as lean as our {name}, which is of the same design."),
            Rework::DepthInNode => DEPTH_IN_NODE.into(),
            _ => format!("Build {name}: {structure}{closures}."),
        };
        let is_new = before.is_none_or(|before| self.name(before) != self.name(case));
        let extends = (*design, code, rule) == (Some(Design::List), &Code::Recipe, Some(Rule::AsWritten));
        let parts = [
            (new.fast_hasher && !built.fast_hasher, FAST_HASHER),
            (new.interning && !built.interning, INTERNING),
            (new.resolver && !built.resolver, resolver),
            (new.free_variables && !built.free_variables, FREE_VARIABLES),
            (is_new, &change),
            (is_new && extends && self.subject.globals.is_some(), EXTENDING),
        ];
        those(parts).join(" ")
    }

    /// No trace shows `eval`, and one without deep recursion does not show dynamic scope.
    pub(super) fn condition(&self, case: usize, before: Option<usize>) -> Vec<&'static str> {
        let has_one = before.is_some_and(|before| self.field.effort(before).resolver);
        if self.field.effort(case).resolver && !has_one { RESOLVER_CONDITION.into() } else { Vec::new() }
    }

    pub(super) fn code(&self, case: usize) -> Option<String> {
        let candidate @ Candidate { code, design, naming, kind, .. } = &self.field.candidates[case];
        let form = match self.records[case].weight.form {
            Some(Form::Packed) => ", packed in closures",
            Some(Form::ClosuresCounted) => ", behind an Rc in closures",
            Some(Form::Counted) => ", behind an Rc",
            Some(Form::Direct) | None => "",
        };
        let has_other_names = !kind.by_slot && naming.is_some_and(|naming| naming != Naming::default());
        let names = if has_other_names { ", with its keys or hasher changed" } else { "" };
        match code {
            Code::Recipe => {
                Some(self.subject.host?.recipe_command((*design)?, candidate.types(RustValues::Word)))
            }
            Code::Type(name) => Some(format!("this crate's type {name}{form}{names} (docs/own-env.md)")),
            Code::Authors => None,
        }
    }

    /// The recommendation, and then what to know about its saving.
    pub(super) fn reasons(&self, row: &dyn Fn(&usize) -> Ranked) -> Vec<String> {
        let (to, last) = (self.name(self.choice), row(&self.choice));
        let Some(current) = self.field.current else {
            let is_tied =
                |case: &usize| *case != self.choice && self.groups[*case] == self.groups[self.choice];
            let ties = Vec::from_iter(self.field.all().filter(is_tied).map(|case| self.name(case)));
            let tie = if ties.is_empty() { "" } else { ", which ties with " };
            return vec![format!("Recommendation: {to}{tie}{}.", list(&ties))];
        };
        let from = self.name(current);
        let with =
            if last.needs.is_empty() { String::new() } else { format!(", with {}", list(&last.needs)) };
        let action = match self.verdict {
            _ if from == to => format!("keep {from}{with}"),
            Some(Verdict::Open) => format!("try {to}{with}"),
            _ => format!("change from {from} to {to}{with}"),
        };
        let sentences = match self.steps.is_empty() {
            true => [self.best_change(current, row), self.elsewhere(), None],
            false => [self.gain(current, &last), self.split(current), self.collector()],
        };
        let rest = sentences.into_iter().flatten().chain(self.side_table());
        [format!("Recommendation: {action}.")].into_iter().chain(rest).collect()
    }

    fn gain(&self, current: usize, last: &Ranked) -> Option<String> {
        match (self.question.goal, self.records[current].state) {
            (_, State::OverMemory) => Some("Yours ran out of memory.".into()),
            (Goal::Memory, _) => {
                let saved = self.peak(current)?.checked_sub(self.peak(self.choice)?)?;
                Some(format!("That saves {} at the peak.", bytes(saved as f64)))
            }
            (_, State::Dropped { ratio, .. }) => {
                Some(format!("In a shorter run, yours took {ratio:.1} times as long."))
            }
            _ => Some(format!("That saves {}.", amount(last)?)),
        }
    }

    /// An author's class may be slow for a reason that has nothing to do with its design.
    fn split(&self, current: usize) -> Option<String> {
        let ours = self.field.with_only(Rework::Trim)?;
        let (name, lost, all) = (self.name(ours), self.saving(ours)?, self.saving(self.choice)?);
        let [lost, bought] = [lost.min(all), (all - lost).max(0.0)].map(duration);
        Some(match self.is_faster(ours, current) {
            true => format!(
                "Of that, {lost} is what your class loses against our {name}, and {bought} is what a new design buys."
            ),
            false => {
                format!("Your class is not clearly slower than our {name}, so a new design buys all of that.")
            }
        })
    }

    fn collector(&self) -> Option<String> {
        let [before, after] = self.spared(self.choice)?.map(|count| bytes(count as f64));
        Some(format!(
            "It also allocates {after} instead of {before}, which spares a collector that a replay lacks."
        ))
    }

    /// Our side table is small and has cheap keys. If dropping it is no step, the reader must still hear of it.
    fn side_table(&self) -> Option<String> {
        let is_step = self.steps.iter().any(|step| self.field.effort(*step).rework == Rework::DepthInNode);
        let depth = self.field.with_only(Rework::DepthInNode).filter(|_| !is_step);
        let code = depth.and_then(|depth| self.code(depth));
        let remedy = code.map(|code| format!(" So first store the depth in the node, as in `{code}`."));
        let is_ours = self.field.has_our_side_table() && self.question.goal == Goal::Time;
        is_ours.then(|| BEST_CASE.to_owned() + &remedy.unwrap_or_default())
    }

    fn best_change(&self, current: usize, row: &dyn Fn(&usize) -> Ranked) -> Option<String> {
        let best = self.order[0];
        if self.question.goal == Goal::Memory || !self.is_faster(best, current) {
            return Some("No other strategy is clearly better.".into());
        }
        let (name, saved) = (self.name(best), amount(&row(&best))?);
        Some(format!("The best change, to {name}, is not worth it: it saves {saved}."))
    }

    /// A replay bounds only the code that it ran, which is seldom the author's.
    fn elsewhere(&self) -> Option<String> {
        let (host, current) = (self.subject.host?, self.field.current()?);
        let is_authors = current.code == Code::Authors && !self.field.has_our_side_table();
        let caveat =
            if is_authors { "" } else { "That is for our version of your design, and yours may be slower. " };
        (self.question.goal == Goal::Time)
            .then(|| format!("{caveat}To see where the time goes, try {}.", host.profiler))
    }

    pub(super) fn overrun(&self) -> Option<String> {
        let run = self.question.run_time.filter(|_| self.run_ns().is_none())?;
        Some(format!(
            "These figures cannot be right: the replay of {} alone takes {}, and --run-time gives the whole run {}. \
             Check that this is the time of the traced run on this machine, and that the options describe your interpreter.",
            self.name(self.field.current?),
            duration(self.replay_ns()?),
            duration(run.as_nanos() as f64)
        ))
    }

    pub(super) fn doubts(&self) -> Vec<String> {
        let named = self.field.current.into_iter().chain([self.choice]).chain(self.steps.iter().copied());
        let is_hasty = |case: &usize| self.is_finished(*case) && self.records[*case].rounds() < FEWEST_ROUNDS;
        let hasty = named.into_iter().find(is_hasty).filter(|_| self.question.goal == Goal::Time).map(|case| {
            let name = self.name(case);
            format!("{name} had fewer than {FEWEST_ROUNDS} rounds, so only a large gap shows. Give a larger --budget.")
        });
        let debug = (cfg!(debug_assertions) && self.subject.runtime.is_none())
            .then(|| "This is a debug build, so the times say little. Build with --release.".into());
        [hasty, self.retention(), debug].into_iter().flatten().collect()
    }

    /// Against the leanest of those that were counted as far as the choice was.
    fn retention(&self) -> Option<String> {
        let steps = |case: usize| self.records[case].weight.steps;
        let rivals = self.field.all().filter(|case| steps(*case) == steps(self.choice));
        let (least, leanest) = rivals.filter_map(|case| Some((self.peak(case)?, self.name(case)))).min()?;
        let own = self.peak(self.choice).filter(|own| *own >= 2 * least && own - least >= FAR_MORE_BYTES)?;
        let name = self.name(self.choice);
        let [own, least] = [own, least].map(|peak| bytes(peak as f64));
        Some(format!("{name} keeps far more memory alive than {leanest}: {own} against {least}."))
    }

    /// What the question could still say.
    pub(super) fn hints(&self) -> Vec<&'static str> {
        let Question { run_time, goal, .. } = *self.question;
        let lacks_run_time = self.subject.host.is_some() && (run_time, goal) == (None, Goal::Time);
        those([
            (self.field.current.is_none(), "To see what a change would save, give --current."),
            (lacks_run_time && !self.steps.is_empty(), "To see it as a share, give --run-time."),
            (self.subject.workloads.len() > 1, "Your own program or trace is better evidence."),
        ])
    }
}
