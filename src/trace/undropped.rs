//! Environments that a trace never drops.

use super::event::{EnvId, Event, Ids};
use super::parse::Parser;

impl Parser {
    /// A few environments that are never dropped stay to the end. If most are, the interpreter does not report
    /// drops, and keeping them all would measure a leak that it does not have. Returns a note that says which.
    pub(super) fn release_undropped(&mut self) -> Option<String> {
        let undropped: Vec<EnvId> = std::mem::take(&mut self.live).into_values().collect();
        let made = self.trace.events.iter().filter(|event| event.envs().0.is_some()).count();
        let early = undropped.len() * 2 > made;
        if early {
            self.drop_after_last_use(&undropped);
        }
        let treatment = if early { "each is dropped after its last use" } else { "they are kept to the end" };
        let count = undropped.len();
        (count > 0)
            .then(|| format!("{count} of the trace's {made} environments are never dropped: {treatment}."))
    }

    fn drop_after_last_use(&mut self, undropped: &[EnvId]) {
        let mut waiting = vec![false; self.trace.ids.count as usize];
        undropped.iter().for_each(|env| waiting[env.index()] = true);
        let (mut events, mut lines) = (Vec::with_capacity(self.trace.len() + undropped.len()), Vec::new());
        for (event, line) in std::mem::take(&mut self.trace.events).into_iter().zip(&self.lines).rev() {
            let (made, used) = event.envs();
            events.extend(
                made.into_iter()
                    .chain(used)
                    .filter(|env| std::mem::take(&mut waiting[env.index()]))
                    .map(Event::Drop),
            );
            events.push(event);
            lines.resize(events.len(), *line);
        }
        events.reverse();
        lines.reverse();
        // Ids can be reused now.
        let (mut ids, mut renamed) = (Ids::default(), vec![EnvId(0); waiting.len()]);
        for event in &mut events {
            let (made, used) = event.envs_mut();
            used.into_iter().for_each(|env| *env = renamed[env.index()]);
            if let Some(env) = made {
                renamed[env.index()] = ids.take();
                *env = renamed[env.index()];
            }
            if let Event::Drop(env) = event {
                ids.release(*env);
            }
        }
        (self.trace.events, self.trace.ids, self.lines) = (events, ids, lines);
    }
}
