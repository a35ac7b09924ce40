//! Ports.

#[derive(Debug)]
pub(crate) struct Port {}

impl Port {
    /// Its size, for the collector.
    pub(crate) fn bytes(&self) -> usize {
        todo!()
    }
}
