//! What users can ask of a finished automaton. Its transitions are in [`crate::word::guard`].

use std::io::{self, Write};
use std::ops::Range;

use crate::base::sorts::{Mark, Track};
use crate::report::{dot, hoa};
use crate::word::{Automaton, external};

impl Automaton {
    /// The free variables. Bit `i` of a letter belongs to track `i`.
    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// The number of states. They are numbered from 0, which is the start.
    pub fn states(&self) -> usize {
        self.table.states()
    }

    /// The first state that reads anything, and all the states that a run from there can be in. The first letter holds
    /// the Booleans, so if there are none, such a run starts after it.
    pub fn reading_states(&self) -> (usize, Range<usize>) {
        let first = self.first_reading_state();
        (first, usize::from(first != 0 && !self.table.returns_to_start())..self.states())
    }

    /// What a state says of the words that end in it. The start's mark means nothing, as a word has a first letter.
    ///
    /// # Panics
    ///
    /// If there is no such state.
    pub fn mark(&self, state: usize) -> Mark {
        self.table.marks[state]
    }

    /// The state that a letter leads to. Missing bits are 0.
    ///
    /// # Panics
    ///
    /// If there is no such state.
    pub fn step(&self, state: usize, letter: &[bool]) -> usize {
        self.table.step(state, |track| letter.get(track as usize) == Some(&true))
    }

    /// The mark of a word. Its first letter holds the Booleans, and letter `i + 1` is position `i`.
    ///
    /// ```
    /// use monaco::{Mark, Program, Solver};
    ///
    /// let automaton = Solver::new().automaton(&Program::parse("var1 x; var2 A; x in A;")?)?;
    /// let booleans = [false, false];
    /// assert_eq!(automaton.run([booleans, [false, true], [true, true]]), Mark::Accept); // x = 1, A = {0,1}
    /// assert_eq!(automaton.run([booleans, [false, true], [true, false]]), Mark::Reject); // x = 1, A = {0}
    /// assert_eq!(automaton.run([booleans, [false, true]]), Mark::DontCare); // x has no value
    /// # Ok::<(), monaco::Error>(())
    /// ```
    pub fn run(&self, word: impl IntoIterator<Item = impl AsRef<[bool]>>) -> Mark {
        self.mark(word.into_iter().fold(0, |state, letter| self.step(state, letter.as_ref())))
    }

    /// Writes the automaton in MONA's external format, which `import` and [`Language::Automaton`](crate::Language) read.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        external::write(&mut out, self)
    }

    /// The drawing of `--dot`, for Graphviz. With `hide_sink` it leaves out the rejecting sink and the edges to it.
    pub fn to_dot(&self, hide_sink: bool) -> String {
        text_of(|out| dot::write_dot(out, self, None, hide_sink))
    }

    /// The automaton in the HOA format, as Spot's `ltlf2dfa` writes it: a word is accepted if its last transition is.
    /// Don't-care rejects, and the letter for the Booleans is there only if there are any.
    ///
    /// ```
    /// use monaco::{Language, Reader, Solver};
    ///
    /// let program = Reader::new().language(Language::Ltlf).parse("G (a | b)")?;
    /// assert!(Solver::new().automaton(&program)?.to_hoa().ends_with("State: 0\n[0 | 1] 0 {0}\n--END--\n"));
    /// # Ok::<(), monaco::Error>(())
    /// ```
    pub fn to_hoa(&self) -> String {
        text_of(|out| hoa::write_hoa(out, self, None))
    }
}

fn text_of(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("a vector takes any bytes");
    String::from_utf8(bytes).expect("only text is written")
}
