//! How a program is to be run, on any machine.

use crate::limits::Limits;
use crate::runtime::{Console, Runtime};
use crate::syntax::Resolved;

#[derive(Clone, Default)]
pub(crate) struct Options<'a> {
    pub limits: Limits,
    pub console: Console,
    /// What `(command-line)` returns.
    pub command_line: Vec<String>,
    /// Writes the program's value after its output.
    pub write_value: bool,
    /// Also collects after every so many steps, to test the collector.
    pub collect_every: Option<u64>,
    /// Given the steps so far, about every thousand, and asked whether to stop.
    pub interrupt: Option<&'a dyn Fn(u64) -> bool>,
    /// Called where the clock starts and where it stops, for a counter of instructions. The clock is then not read
    /// in between, since reading it does not always take the same number.
    pub marks: Option<[fn(); 2]>,
}

impl Options<'_> {
    pub(crate) fn runtime(&self, program: &Resolved) -> Runtime {
        Runtime::new(program.context.symbols.clone(), self.limits, &self.console, self.command_line.clone())
    }
}
