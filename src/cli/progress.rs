//! The progress line on a terminal. It keeps to one row, and is gone before any output and after Ctrl-C.
//!
//! Nothing here allocates, since the line is also erased when an allocation has failed.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

/// How long a run stays silent before it shows progress.
pub const PATIENCE: Duration = Duration::from_secs(1);
const ERASE: &[u8] = b"\r\x1b[K";

static IS_SHOWN: AtomicBool = AtomicBool::new(false);

/// Whether standard error is a terminal that can erase a line.
pub fn is_possible() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Replaces the line with this text, which must be ASCII.
pub fn show(text: fmt::Arguments) {
    let Some(columns) = terminal::columns() else { return };
    terminal::erase_on_signals();
    let mut line = io::Cursor::new([0; 128]);
    let _ = write!(line, "\r{text}");
    // The carriage return counts, which leaves the last column free: some terminals wrap as soon as it is filled.
    line.set_position(line.position().min(columns as u64).min(120));
    let _ = line.write_all(&ERASE[1..]);
    IS_SHOWN.store(true, SeqCst);
    let _ = io::stderr().write_all(&line.get_ref()[..line.position() as usize]);
}

pub fn erase() {
    if IS_SHOWN.swap(false, SeqCst) {
        let _ = io::stderr().write_all(ERASE);
    }
}

#[cfg(unix)]
mod terminal {
    use std::sync::Once;

    use rustix::termios::{tcgetpgrp, tcgetwinsize};

    use super::{ERASE, IS_SHOWN, SeqCst, io};

    /// The terminal's width, unless the run is in the background, where the line would cover the user's prompt.
    pub fn columns() -> Option<usize> {
        let is_behind = tcgetpgrp(io::stderr()).is_ok_and(|group| group != rustix::process::getpgrp());
        let columns = tcgetwinsize(io::stderr()).ok().map(|size| size.ws_col).filter(|&columns| columns > 0);
        (!is_behind).then_some(columns.map_or(80, usize::from))
    }

    pub fn erase_on_signals() {
        extern "C" fn erase_and_die(signal: libc::c_int) {
            // SAFETY: these three calls are safe in a signal handler, and `ERASE` is static.
            unsafe {
                if IS_SHOWN.load(SeqCst) {
                    libc::write(libc::STDERR_FILENO, ERASE.as_ptr().cast(), ERASE.len());
                }
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
        }
        static ONCE: Once = Once::new();
        ONCE.call_once(|| {
            for signal in [libc::SIGINT, libc::SIGTERM] {
                // SAFETY: the handler has the type that `signal` expects. An earlier one is put back as it was.
                unsafe {
                    let earlier = libc::signal(signal, erase_and_die as *const () as libc::sighandler_t);
                    if earlier != libc::SIG_DFL {
                        libc::signal(signal, earlier);
                    }
                }
            }
        });
    }
}

#[cfg(not(unix))]
mod terminal {
    pub fn columns() -> Option<usize> {
        Some(40)
    }

    pub fn erase_on_signals() {}
}
