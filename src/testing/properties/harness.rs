//! Runs a property on generated programs, and shrinks one that breaks it.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::difftest::scratch::Scratch;
use crate::difftest::setup::load;
use crate::difftest::shrink::shrink;
use crate::difftest::sketch::Sketch;
use crate::front::mona::check::program::Program;
use crate::testing::reference::TooLarge;

/// The percentage of the programs that may be too large for the reference solver, over words and over trees.
const MOST_SKIPPED: [u64; 2] = [10, 30];

/// The outcome of one property on one program.
pub type Check = Result<(), String>;

pub fn ensure(holds: bool, complaint: impl FnOnce() -> String) -> Check {
    if holds { Ok(()) } else { Err(complaint()) }
}

/// Checks a property on generated programs, and fails with a small one that breaks it.
pub fn for_programs(count: u64, generate: impl Fn(u64) -> Sketch, property: impl Fn(&Program, u64) -> Check) {
    let factor = std::env::var("MONACO_CASES").map_or(1, |factor| factor.parse().expect("MONACO_CASES is a number"));
    let (folder, skipped) = (Scratch::new().unwrap(), Cell::new(0));
    let loaded = |sketch: &Sketch| load(&folder.text(sketch));
    let mut over_trees = false;
    for index in 0..count * factor {
        let check = |program: &Program| {
            catch_unwind(AssertUnwindSafe(|| property(program, index))).unwrap_or_else(|payload| {
                skipped.set(skipped.get() + 1);
                ensure(payload.is::<TooLarge>(), || "panic".to_owned())
            })
        };
        let sketch = generate(index);
        let program = loaded(&sketch).unwrap_or_else(|error| panic!("{}\n{}", error.message(), sketch.text("")));
        over_trees = program.trees.is_some();
        if let Err(mut complaint) = check(&program) {
            let small = shrink(sketch, |smaller| {
                let failure = loaded(smaller).ok().and_then(|program| check(&program).err());
                failure.map(|failure| complaint = failure).is_some()
            });
            panic!("program {index}: {complaint}\n{}", small.text(""));
        }
    }
    let (skipped, most) = (skipped.get(), count * factor * MOST_SKIPPED[usize::from(over_trees)] / 100);
    assert!(skipped <= most, "{skipped} programs were too large for the reference solver");
}
