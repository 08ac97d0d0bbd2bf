//! The tuned numbers of the Python module.

use std::time::Duration;

/// A question is first tried on the caller's thread, for this long and with this many bytes. Starting a thread takes
/// about as long as a small question does, and a few percent of this time.
pub const QUICK_TIME: Duration = Duration::from_millis(2);
pub const QUICK_MEMORY: usize = 64 << 20;

/// A text of up to this many bytes, or a formula of as many nodes, is read on the caller's thread in a few milliseconds.
pub const QUICK_SIZE: usize = 10_000;

/// How long a caller waits between two looks at Python's signals.
pub const SIGNAL_PERIOD: Duration = Duration::from_millis(20);
