//! Unicode as a small alphabet.
//!
//! Characters that no class of the expressions tells apart are one letter (a minterm). Letters are numbered by their
//! most readable character, so the least word is also one that a person can type.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::base::limits::{Meter, Stop};

/// A set of characters as ascending, disjoint ranges with their ends included.
pub type Ranges = Vec<(char, char)>;
/// The classes of some expressions. A class is known by its index.
pub type Classes = IndexSet<Ranges, FxBuildHasher>;
pub type Letter = u64;

/// Where a letter's character is taken from, best first.
const READABLE: [(char, char); 8] =
    [('a', 'z'), ('A', 'Z'), ('0', '9'), ('!', '~'), (' ', ' '), ('\t', '\r'), ('\u{a1}', char::MAX), ('\0', '\u{a0}')];

#[derive(Clone, Default)]
pub struct Alphabet {
    /// The first character of each run that lies within one letter, ascending, and that letter.
    runs: Vec<(char, u32)>,
    /// The character that stands for each letter.
    pub characters: Vec<char>,
    /// For each class, a bit a letter.
    members: Vec<Vec<u64>>,
}

impl Alphabet {
    pub fn new(classes: &Classes, meter: &mut Meter) -> Result<Alphabet, Stop> {
        let ranges = classes.iter().flatten().chain(&READABLE);
        let mut starts: Vec<char> =
            ranges.flat_map(|&(low, high)| [Some(low), (high..=char::MAX).nth(1)]).flatten().collect();
        starts.sort_unstable();
        starts.dedup();
        let runs_of = |&(low, high): &(char, char)| {
            starts.partition_point(|&start| start < low)..starts.partition_point(|&start| start <= high)
        };

        let (mut blocks, mut count) = (vec![0u64; starts.len()], 0);
        for class in classes {
            let mut split = FxHashMap::default();
            for run in class.iter().flat_map(runs_of) {
                meter.tick(1)?;
                blocks[run] = *split.entry(blocks[run]).or_insert_with(|| {
                    count += 1;
                    count
                });
            }
        }
        let (mut letters, mut characters) = (FxHashMap::default(), Vec::new());
        for run in READABLE.iter().flat_map(runs_of) {
            letters.entry(blocks[run]).or_insert_with(|| {
                characters.push(starts[run]);
                characters.len() as u32 - 1
            });
        }

        let words = characters.len().div_ceil(64);
        meter.hold(meter.held() + classes.len() * words * 8)?;
        let members = classes.iter().map(|class| {
            let mut bits = vec![0; words];
            for letter in class.iter().flat_map(runs_of).map(|run| letters[&blocks[run]]) {
                bits[letter as usize / 64] |= 1 << (letter % 64);
            }
            bits
        });
        let members = members.collect();
        let runs = starts.iter().zip(&blocks).map(|(&start, block)| (start, letters[block])).collect();
        Ok(Alphabet { runs, characters, members })
    }

    pub fn letter_of(&self, character: char) -> Letter {
        self.runs[self.runs.partition_point(|run| run.0 <= character) - 1].1.into()
    }

    #[inline]
    pub fn contains(&self, class: u32, letter: Letter) -> bool {
        self.members[class as usize][letter as usize / 64] >> (letter % 64) & 1 == 1
    }

    /// The least letter of each kind that these classes tell apart, ascending.
    pub fn letters_for(&self, classes: &[u32], meter: &mut Meter) -> Result<Vec<Letter>, Stop> {
        let mut blocks = vec![0u32; self.characters.len()];
        let mut numbers = Vec::new();
        for &class in classes {
            meter.tick(blocks.len())?;
            numbers.clear();
            numbers.resize(2 * blocks.len(), u32::MAX);
            let mut count = 0;
            for (letter, block) in (0..).zip(&mut blocks) {
                let number = &mut numbers[2 * *block as usize + usize::from(self.contains(class, letter))];
                if *number == u32::MAX {
                    (*number, count) = (count, count + 1);
                }
                *block = *number;
            }
        }
        // Blocks are numbered in the order of their least letters.
        let mut least = Vec::new();
        for (letter, block) in (0..).zip(blocks) {
            if block as usize == least.len() {
                least.push(letter);
            }
        }
        Ok(least)
    }
}
