//! Putting off Ctrl-C until child processes and temporary files are gone.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::TERM_SIGNALS;
use signal_hook::{flag, low_level};

#[cfg(unix)]
const OTHER_SIGNALS: &[i32] = &[signal_hook::consts::SIGHUP];
#[cfg(not(unix))]
const OTHER_SIGNALS: &[i32] = &[];

struct Flags {
    /// While it is set, a signal ends the process at once, as it would with no handler.
    is_unguarded: Arc<AtomicBool>,
    /// The signal that has come, or 0.
    signal: Arc<AtomicUsize>,
}

static FLAGS: LazyLock<Flags> = LazyLock::new(|| {
    let flags = Flags { is_unguarded: Arc::new(true.into()), signal: Arc::default() };
    for &signal in TERM_SIGNALS.iter().chain(OTHER_SIGNALS) {
        // If the system refuses a handler, the signal simply keeps its usual effect.
        let _ = flag::register_conditional_default(signal, flags.is_unguarded.clone())
            .and_then(|_| flag::register_usize(signal, flags.signal.clone(), signal as usize));
    }
    flags
});

/// While it lives, a signal only makes [`has_come`] true. The signal takes its effect when this is dropped.
pub(super) struct Guard(());

impl Guard {
    pub(super) fn new() -> Self {
        FLAGS.is_unguarded.store(false, SeqCst);
        Self(())
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        FLAGS.is_unguarded.store(true, SeqCst);
        if has_come() {
            // This does not return unless the signal is unknown, and then the error in flight ends the command.
            let _ = low_level::emulate_default_handler(FLAGS.signal.load(SeqCst) as i32);
        }
    }
}

pub(super) fn has_come() -> bool {
    FLAGS.signal.load(SeqCst) != 0
}
