//! Checked programs, and the choices made in reading them.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::formula::Formula;
use crate::base::error::Error;
use crate::base::source::Sources;
use crate::front::input::{Choices, Input, Language};
use crate::front::ltlf::{Dialect, Next, Note};

/// A parsed and checked program. It is cheap to clone, and any number of threads can solve it at once.
#[derive(Clone)]
pub struct Program {
    pub(super) input: Arc<Input>,
    pub(super) sources: Sources,
}

impl Program {
    /// Reads a text in MONA's language. A [`Reader`] reads the other languages.
    ///
    /// ```
    /// let error = monaco::Program::parse("var1 x;\nx < y;").unwrap_err();
    /// assert_eq!(error.message(), "`y` is not declared");
    /// assert_eq!(error.location().map(|place| (place.line, place.column)), Some((2, 5)));
    /// ```
    pub fn parse(text: &str) -> Result<Program, Error> {
        Reader::new().language(Language::Mona).parse(text)
    }

    /// Reads a file, in the language that its extension names.
    pub fn open(path: impl AsRef<Path>) -> Result<Program, Error> {
        Reader::new().open(path)
    }

    /// The program of one formula. Its free variables get their tracks in order of first use.
    /// [`Formula::to_program`] gives its text, and lets you choose the header.
    ///
    /// This fails on a name that MONA's language does not allow, or that stands for variables of two orders.
    pub fn build(formula: &Formula) -> Result<Program, Error> {
        Program::parse(&formula.to_program(None)?)
    }

    /// The language that the program was read in.
    pub fn language(&self) -> Language {
        self.input.language
    }

    /// The places where an LTLf formula would mean something else to some other tool. There are none once
    /// [`Reader::dialect`] has named the tool.
    ///
    /// ```
    /// use monaco::{Dialect, Language, Reader};
    ///
    /// let ltlf = Reader::new().language(Language::Ltlf);
    /// let program = ltlf.parse("a -> b -> c")?;
    /// assert!(program.notes()[0].message.contains("`a -> (b -> c)` in Spot and Lydia"));
    /// assert!(ltlf.dialect(Dialect::Spot).parse("a -> b -> c")?.notes().is_empty());
    /// # Ok::<(), monaco::Error>(())
    /// ```
    pub fn notes(&self) -> &[Note] {
        &self.input.notes
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = out.debug_struct("Program");
        fields.field("file", &self.sources.get(0).path).field("language", &self.input.language).finish_non_exhaustive()
    }
}

/// Reads programs, with the choices that a text leaves open.
///
/// Reading a program also reads the files that its `include` and `import` name.
///
/// ```
/// use monaco::{Language, Next, Reader, Solver, Verdict};
///
/// let ltlf = Reader::new().language(Language::Ltlf);
/// let weak = ltlf.next(Next::Weak).parse("G X a")?;
/// let strong = ltlf.next(Next::Strong).parse("G X a")?;
/// assert_eq!(Solver::new().solve(&weak)?.verdict(), Verdict::Satisfiable);
/// assert_eq!(Solver::new().solve(&strong)?.verdict(), Verdict::Unsatisfiable);
/// # Ok::<(), monaco::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Reader(Choices);

impl Reader {
    /// A reader that makes the command line's default choices.
    pub fn new() -> Reader {
        Reader::default()
    }

    /// Sets the language, in place of going by a file's extension.
    pub fn language(self, language: Language) -> Reader {
        Reader(Choices { language: Some(language), ..self.0 })
    }

    /// Reads LTLf as this tool does.
    pub fn dialect(self, dialect: Dialect) -> Reader {
        Reader(Choices { dialect: Some(dialect), ..self.0 })
    }

    /// Settles LTLf's bare `X`. Without this or a dialect it is weak in a text that uses `X[!]` and no `WX`, and else strong.
    pub fn next(self, next: Next) -> Reader {
        Reader(Choices { next: Some(next), ..self.0 })
    }

    /// MONA's `-m`: reads `m2l-str` with a last position, so that strings are not empty.
    pub fn last_position(self, last_position: bool) -> Reader {
        Reader(Choices { last_position, ..self.0 })
    }

    /// Reads a text. Errors name it `<text>`, and its includes are found from the working directory.
    pub fn parse(&self, text: &str) -> Result<Program, Error> {
        self.read(|sources| sources.read(Path::new("<text>"), text.as_bytes(), None))
    }

    /// Reads a file in UTF-8, UTF-16, UTF-32 or Latin-1.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Program, Error> {
        self.read(|sources| sources.open(path.as_ref(), None))
    }

    fn read(&self, add: impl FnOnce(&mut Sources) -> Result<u32, Error>) -> Result<Program, Error> {
        let mut sources = Sources::default();
        match add(&mut sources).and_then(|file| self.0.read(&mut sources, file)) {
            Ok(input) => Ok(Program { input: Arc::new(input), sources }),
            Err(error) => Err(error.within(&sources)),
        }
    }
}
