//! A temporary folder in which generated programs find the automata that they import.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use super::generate::{self, IMPORTED, Layouts};
use super::setup::{Setup, load};
use super::sketch::Sketch;
use crate::bdd::mix;
use crate::solve::WantAutomaton;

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
    pub fn draw(&self, seed: u64, index: u64, over_trees: bool) -> Sketch {
        let layouts = Layouts::ALL[index as usize % Layouts::ALL.len()];
        let mut index = mix(seed, index);
        loop {
            let program = if over_trees {
                generate::tree_program(seed, index, layouts, true)
            } else {
                generate::program(seed, index)
            };
            index = mix(index, seed).wrapping_add(1);
            if (index >> 32).is_multiple_of(ONE_SIDED) || !self.is_one_sided(&program) {
                return program;
            }
        }
    }

    /// A program on which the solver fails is not: the comparison must see it.
    fn is_one_sided(&self, program: &Sketch) -> bool {
        let solved = catch_unwind(AssertUnwindSafe(|| {
            let setup = Setup { whole: WantAutomaton::Never, ..Setup::PLAIN };
            let solution = setup.solve(&load(&self.text(program)).ok()?, None, 256 << 20).ok()?;
            Some(match (solution.answers.first(), solution.trees.as_ref().and_then(|trees| trees.answers.first())) {
                (Some(main), _) => main.counter_example.is_none() || main.satisfying_example.is_none(),
                (_, main) => main?.counter_example.is_none() || main?.satisfying_example.is_none(),
            })
        }));
        solved.is_ok_and(|is_one_sided| is_one_sided == Some(true))
    }
}
