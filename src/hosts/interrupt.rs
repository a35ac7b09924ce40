//! Putting off Ctrl-C until child processes and temporary files are gone.

use std::process::Command;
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
    let ignored = ignored_signals().unwrap_or(0);
    for &signal in
        TERM_SIGNALS.iter().chain(OTHER_SIGNALS).filter(|signal| ignored >> (**signal - 1) & 1 == 0)
    {
        // If the system refuses a handler, the signal simply keeps its usual effect.
        let _ = flag::register_conditional_default(signal, flags.is_unguarded.clone())
            .and_then(|_| flag::register_usize(signal, flags.signal.clone(), signal as usize));
    }
    flags
});

/// A bit for each signal that this process was told to ignore, as `nohup` does. A handler would undo that.
fn ignored_signals() -> Option<u64> {
    let mask = match std::fs::read_to_string("/proc/self/status") {
        Ok(status) => status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?.to_owned(),
        Err(_) => {
            let ps =
                Command::new("ps").args(["-o", "sigignore=", "-p", &std::process::id().to_string()]).output();
            String::from_utf8(ps.ok()?.stdout).ok()?
        }
    };
    u64::from_str_radix(mask.trim(), 16).ok()
}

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
