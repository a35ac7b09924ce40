//! Standard input for a user's programs: read once, when the first of them asks, and given to every run.

use std::cell::{Cell, LazyCell};
use std::io::{self, Read, Write};
use std::rc::Rc;
use std::sync::{Once, OnceLock};
use std::time::{Duration, Instant};

use crate::runtime::Console;

/// A file or a finished pipe takes less than this to read, so nothing is said about them.
const QUIET_WAIT: Duration = Duration::from_secs(1);

static BYTES: OnceLock<Vec<u8>> = OnceLock::new();

/// Empty if no program has asked for it.
pub(super) fn already_read() -> Vec<u8> {
    BYTES.get().cloned().unwrap_or_default()
}

/// `None` if the input has not ended within `limit`.
fn wait(limit: Duration) -> Option<Vec<u8>> {
    static READER: Once = Once::new();
    READER.call_once(|| {
        std::thread::spawn(|| {
            let mut bytes = Vec::new();
            // An unreadable input ends there, as it would for the program itself.
            let _ = io::stdin().take(1 << 30).read_to_end(&mut bytes);
            BYTES.set(bytes)
        });
    });
    let start = Instant::now();
    while BYTES.get().is_none() && start.elapsed() < limit {
        std::thread::sleep(Duration::from_millis(5));
    }
    BYTES.get().cloned()
}

/// For the program `name`. If it waits for longer than `limit`, it gets no input, and `gave_up` is set.
pub(super) fn console(name: String, limit: Duration, gave_up: Rc<Cell<bool>>) -> Console {
    Console::Captured(Rc::new(LazyCell::new(Box::new(move || {
        let bytes = wait(QUIET_WAIT).or_else(|| {
            let name = crate::text::clean(&name);
            let _ = writeln!(
                io::stderr(),
                "\n{name} is waiting for standard input. Type it and end it with Ctrl-D, or put it beside the program \
                 in a file that ends in .input."
            );
            wait(limit)
        });
        gave_up.set(bytes.is_none());
        bytes.unwrap_or_default()
    }))))
}
