//! Holds the memory that the process really occupies to `--memory`, where Linux tells how much that is.
//!
//! The engine counts only its large tables. This measure has all the rest too: formulas, stacks, and the allocator's
//! own waste. Near the limit it makes the engine's checks fail, which ends one question. At the limit the backstop
//! ends the process. Nothing here allocates once the watch has begun.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

/// The percentage of the limit from which the engine is told to stop.
const TIGHT_PERCENT: usize = 85;
/// What the process may gain between two looks.
const MARGIN: usize = 3 << 20;
/// What the engine may fill between two of its checks without counting it.
const UNCOUNTED_A_CHECK: usize = 32 << 10;
/// The fastest that memory can be filled, in bytes a microsecond.
const FILL_RATE: usize = 4 << 10;

static CEILING: OnceLock<Option<Ceiling>> = OnceLock::new();
/// The last look found memory tight. Without this the engine's checks need not ask the kernel.
static WAS_TIGHT: AtomicBool = AtomicBool::new(false);
/// What the engine may have filled since its last look.
static UNSEEN: AtomicUsize = AtomicUsize::new(0);

struct Ceiling {
    gauge: system::Gauge,
    limit: usize,
}

impl Ceiling {
    /// The resident bytes. If they are above `bound`, the allocator first has to give back what is free.
    fn bytes(&self, bound: usize) -> usize {
        let mut bytes = self.gauge.read();
        if bytes > bound {
            system::release_free_memory();
            bytes = self.gauge.read();
        }
        WAS_TIGHT.store(bytes > self.tight(), Relaxed);
        bytes
    }

    fn tight(&self) -> usize {
        self.limit / 100 * TIGHT_PERCENT
    }
}

fn current() -> Option<&'static Ceiling> {
    CEILING.get()?.as_ref()
}

/// Starts to watch this many bytes, if the system allows it. A process has one limit for all its runs.
pub fn watch(limit: usize) -> bool {
    CEILING.get_or_init(|| Some(Ceiling { gauge: system::Gauge::new(limit)?, limit })).is_some()
}

pub fn is_watched() -> bool {
    current().is_some()
}

/// Whether the engine should give up a task that takes `more` bytes. It cannot rely on the watchdog, which on a busy
/// machine may get no turn.
pub fn is_tight(more: usize) -> bool {
    let Some(ceiling) = current() else { return false };
    let step = more.saturating_add(UNCOUNTED_A_CHECK);
    if !WAS_TIGHT.load(Relaxed) && UNSEEN.fetch_add(step, Relaxed).saturating_add(step) < MARGIN / 4 {
        return false;
    }
    UNSEEN.store(0, Relaxed);
    let most = ceiling.tight().min((ceiling.limit - MARGIN).saturating_sub(more));
    ceiling.bytes(most) > most
}

/// How long the process is sure to stay within the limit once it has filled `more` bytes. `None` if they do not fit.
pub fn leeway(more: usize) -> Option<Duration> {
    let Some(ceiling) = current() else { return Some(Duration::MAX) };
    let most = (ceiling.limit - MARGIN).checked_sub(more)?;
    let left = most.checked_sub(ceiling.bytes(most))?;
    Some(Duration::from_micros(((left + MARGIN) / FILL_RATE / 2) as u64))
}

#[cfg(target_os = "linux")]
mod system {
    use std::fs::File;
    use std::os::unix::fs::FileExt;

    pub struct Gauge {
        file: File,
        page: usize,
    }

    impl Gauge {
        pub fn new(limit: usize) -> Option<Gauge> {
            // Below this size glibc grows a block by copying it, and so holds it twice. Left alone, it goes up to 32 MB.
            #[cfg(target_env = "gnu")]
            if limit < 1 << 30 {
                // SAFETY: this only sets a number of the allocator's, under its lock.
                unsafe { libc::mallopt(libc::M_MMAP_THRESHOLD, (limit / 64) as libc::c_int) };
            }
            let _ = limit;
            let gauge = Gauge { file: File::open("/proc/self/statm").ok()?, page: rustix::param::page_size() };
            (gauge.read() > 0).then_some(gauge)
        }

        pub fn read(&self) -> usize {
            let mut buffer = [0; 128];
            let length = self.file.read_at(&mut buffer, 0).unwrap_or(0);
            let pages = str::from_utf8(&buffer[..length]).ok().and_then(|text| text.split(' ').nth(1)?.parse().ok());
            pages.unwrap_or(0) * self.page
        }
    }

    pub fn release_free_memory() {
        // SAFETY: this gives only free pages back to the system, under the allocator's locks.
        #[cfg(target_env = "gnu")]
        unsafe {
            libc::malloc_trim(0);
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    pub enum Gauge {}

    impl Gauge {
        pub fn new(_: usize) -> Option<Gauge> {
            None
        }

        pub fn read(&self) -> usize {
            match *self {}
        }
    }

    pub fn release_free_memory() {}
}
