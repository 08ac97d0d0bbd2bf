//! Finds and parses all the files of a program: the main one, its header's prelude, what it includes and imports.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::error::{Error, ErrorKind};
use crate::base::limits::deeper;
use crate::base::source::Sources;
use crate::base::span::Span;
use crate::front::mona::syntax::ast::{Declaration, Range, Tree};
use crate::front::mona::syntax::{self, Header, unquote};
use crate::word::{Automaton, external};

/// The most `include`s that one program may carry out. Files that include each other twice would never end.
pub const MAX_INCLUDES: usize = 10_000;

const M2L_STR: &str = "var2 $ where ~ex1 p where true: p notin $ & p+1 in $;
allpos $;
defaultwhere1(p) = p in $;
defaultwhere2(P) = P sub $;
";

const M2L_STR_LAST_POSITION: &str = "var1 $ where true;
lastpos $;
defaultwhere1(p) = p <= $;
defaultwhere2(P) = P sub {0,...,$};
";

/// The name under which a prelude shows in messages.
pub const PRELUDE: &str = "<m2l-str>";

/// A program's declarations in reading order, with the includes spliced in.
#[derive(Default)]
pub struct Loaded {
    pub declarations: Vec<(u32, Declaration)>,
    pub trees: FxHashMap<u32, Tree>,
    /// By the path as written.
    pub imports: FxHashMap<String, Arc<Automaton>>,
}

pub struct Loader<'a> {
    sources: &'a mut Sources,
    loaded: Loaded,
    /// The included files that are being read, as real paths.
    open: Vec<PathBuf>,
    includes: usize,
}

impl Loader<'_> {
    pub fn load(sources: &mut Sources, main: u32, last_position: bool) -> Result<Loaded, Error> {
        let file = syntax::parse(&sources.get(main).text, main)?;
        if file.declarations.is_empty() {
            let end = sources.get(main).text.trim_end().len() as u32;
            let span = Span { file: main, start: end, end };
            return Err(Error::new(ErrorKind::Syntax, "expected a declaration or a formula, found none", span));
        }
        let mut loader = Loader { sources, loaded: Loaded::default(), open: Vec::new(), includes: 0 };
        if let Some((Header::M2lStr, _)) = file.header {
            let text = if last_position { M2L_STR_LAST_POSITION } else { M2L_STR };
            let prelude = loader.sources.add(PRELUDE, text.to_owned(), file.header.map(|(_, span)| span));
            loader.splice(prelude, syntax::parse(text, prelude)?)?;
        }
        loader.splice(main, file)?;
        Ok(loader.loaded)
    }

    fn splice(&mut self, file: u32, parsed: syntax::File) -> Result<(), Error> {
        let span = |Range { start, end }| Span { file, start, end };
        for declaration in parsed.declarations {
            match declaration {
                Declaration::Include(path) => deeper(|| self.include(span(path)))?,
                _ => self.loaded.declarations.push((file, declaration)),
            }
        }
        for &path in &parsed.tree.imports {
            self.import(span(path))?;
        }
        self.loaded.trees.insert(file, parsed.tree);
        Ok(())
    }

    /// An included file is found relative to the file that names it.
    fn include(&mut self, span: Span) -> Result<(), Error> {
        self.includes += 1;
        if self.includes > MAX_INCLUDES {
            return Err(Error::new(ErrorKind::Unsupported, format!("more than {MAX_INCLUDES} includes"), span));
        }
        let includer = &self.sources.get(span.file).path;
        let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.open.is_empty() {
            self.open.push(real(includer));
        }
        let path = includer.parent().unwrap_or(Path::new("")).join(unquote(self.sources.text(span)));
        let identity = real(&path);
        if self.open.contains(&identity) {
            let message = format!("cyclic include: `{}` is already being read", path.display());
            return Err(Error::new(ErrorKind::Syntax, message, span).summary("cyclic include"));
        }
        let file = self.sources.open(&path, Some(span))?;
        let parsed = syntax::parse(&self.sources.get(file).text, file)?;
        if let Some((_, header)) = parsed.header {
            return Err(Error::new(ErrorKind::Syntax, "an included file cannot have a header", header));
        }
        self.open.push(identity);
        self.splice(file, parsed)?;
        self.open.pop();
        Ok(())
    }

    /// An imported file is found relative to the working directory, like an exported one.
    fn import(&mut self, span: Span) -> Result<(), Error> {
        let path = unquote(self.sources.text(span)).to_owned();
        if !self.loaded.imports.contains_key(&path) {
            let file = self.sources.open(Path::new(&path), Some(span))?;
            let automaton = external::read(&self.sources.get(file).text, file)?;
            self.loaded.imports.insert(path, Arc::new(automaton));
        }
        Ok(())
    }
}
