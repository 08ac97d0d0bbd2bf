//! The hunt for slowdowns.

use std::time::Duration;

/// The processor time that monaco may take beyond its multiple of MONA's. Less finds smaller cliffs, and more noise.
pub const NOISE: Duration = Duration::from_millis(50);

/// The sizes through which a generated program grows. Smaller steps overshoot MONA's limit less often, and take longer.
pub const SIZES: [usize; 10] = [1, 2, 3, 4, 5, 6, 8, 10, 12, 15];

/// The most changes in one mutant. With more, it is less like the user's file.
pub const MOST_CHANGES: usize = 4;

/// Shrinking one finding may take this many times the time limit of a run. More gives smaller programs, and fewer.
pub const SHRINKING_RUNS: u32 = 15;

/// The multiple of the time limit that a run gets if it may explain a difference. With less, more of MONA's bugs pass for ours.
pub const PATIENCE: u32 = 10;
