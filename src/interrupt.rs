//! Putting off Ctrl-C until child processes and temporary files are gone.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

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
    /// How many guards are alive.
    guards: Mutex<usize>,
}

static FLAGS: LazyLock<Flags> = LazyLock::new(|| {
    let flags = Flags { is_unguarded: Arc::new(true.into()), signal: Arc::default(), guards: Mutex::new(0) };
    for &signal in TERM_SIGNALS.iter().chain(OTHER_SIGNALS).filter(|signal| !is_ignored(**signal)) {
        // If the system refuses a handler, the signal simply keeps its usual effect.
        let _ = flag::register_conditional_default(signal, flags.is_unguarded.clone())
            .and_then(|_| flag::register_usize(signal, flags.signal.clone(), signal as usize));
    }
    flags
});

/// Whether this process was told to ignore it, as `nohup` does. A handler would undo that.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros is a valid `sigaction`. With no new action, the call only writes the present one to it.
    unsafe {
        let mut present: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut present) == 0 && present.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: i32) -> bool {
    false
}

/// While any lives, a signal only makes [`has_come`] true. The signal takes its effect when the last is dropped.
pub(crate) struct Guard(());

impl Guard {
    pub(crate) fn new() -> Self {
        let mut guards = FLAGS.guards.lock().unwrap_or_else(PoisonError::into_inner);
        *guards += 1;
        FLAGS.is_unguarded.store(false, SeqCst);
        Self(())
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        let mut guards = FLAGS.guards.lock().unwrap_or_else(PoisonError::into_inner);
        *guards -= 1;
        FLAGS.is_unguarded.store(*guards == 0, SeqCst);
        if *guards == 0 && has_come() {
            // This does not return unless the signal is unknown, and then the error in flight ends the command.
            let _ = low_level::emulate_default_handler(FLAGS.signal.load(SeqCst) as i32);
        }
    }
}

pub(crate) fn has_come() -> bool {
    FLAGS.signal.load(SeqCst) != 0
}
