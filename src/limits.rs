//! What a running program may use.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Procedure calls on the measured machine; transitions on a textbook machine.
    pub max_steps: Option<u64>,
    /// Bytes of heap, environments and continuation.
    pub max_memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_steps: None, max_memory: 2 << 30 }
    }
}

impl Limits {
    pub(crate) fn steps_message(&self) -> String {
        let steps = self.max_steps.unwrap_or(u64::MAX);
        format!("the program exceeded the limit of {steps} steps (raise it with --max-steps)")
    }

    pub(crate) fn memory_message(&self) -> String {
        let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
        let whole = units.into_iter().find(|(shift, _)| self.max_memory.trailing_zeros() >= *shift);
        let (shift, unit) = whole.unwrap_or((0, "bytes"));
        let amount = self.max_memory >> shift;
        format!("the program exceeded the memory limit of {amount} {unit} (raise it with --max-memory)")
    }
}
