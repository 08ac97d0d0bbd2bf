//! A temporary folder in which generated programs find the automata that they import.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use super::generate::{self, IMPORTED};
use super::setup::{Setup, load};
use super::sketch::Sketch;
use crate::bdd::mix;

/// Of the programs that are valid or unsatisfiable, one in this many is kept.
const ONE_SIDED: u64 = 6;

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> io::Result<Scratch> {
        let folder = tempfile::tempdir()?;
        IMPORTED.iter().try_for_each(|(name, text)| std::fs::write(folder.path().join(name), text))?;
        Ok(Scratch(folder))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// The program's text, with its automaton files in this folder.
    pub fn text(&self, program: &Sketch) -> String {
        program.text(&format!("{}/", self.path().display()))
    }

    /// The program with this index among those of the seed. Blind generation makes many formulas that are trivially
    /// true or false, so most that have only one kind of example are drawn again.
    pub fn draw(&self, seed: u64, index: u64) -> Sketch {
        let mut index = mix(seed, index);
        loop {
            let program = generate::program(seed, index);
            index = mix(index, seed).wrapping_add(1);
            if (index >> 32).is_multiple_of(ONE_SIDED) || !self.is_one_sided(&program) {
                return program;
            }
        }
    }

    /// A program on which the solver fails is not: the comparison must see it.
    fn is_one_sided(&self, program: &Sketch) -> bool {
        let solved = catch_unwind(AssertUnwindSafe(|| {
            Setup::PLAIN.solve(&load(&self.text(program)).ok()?, None, 256 << 20).ok()?.answers.into_iter().next()
        }));
        solved.ok().flatten().is_some_and(|main| main.counter_example.is_none() || main.satisfying_example.is_none())
    }
}
