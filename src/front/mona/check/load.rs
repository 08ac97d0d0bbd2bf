//! Finds and parses all the files of a program: the main one, its header's prelude, and what it includes.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::base::error::{Error, ErrorKind};
use crate::base::limits::deeper;
use crate::base::source::Sources;
use crate::base::span::Span;
use crate::front::mona::syntax::ast::{Declaration, Range, Tree};
use crate::front::mona::syntax::{self, Header, Mode, unquote};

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

const M2L_TREE: &str = "var2 $ where all1 p where true: p in $ => p^ in $;
allpos $;
defaultwhere1(p) = p in $;
defaultwhere2(P) = P sub $;
";

/// A program's declarations in reading order, with the includes spliced in.
#[derive(Default)]
pub struct Loaded {
    pub declarations: Vec<(u32, Declaration)>,
    pub trees: FxHashMap<u32, Tree>,
    pub mode: Mode,
    /// The file that the header stands for, if it stands for declarations.
    pub prelude: Option<u32>,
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
        let file = syntax::parse(sources, main, Mode::Linear)?;
        if file.declarations.is_empty() {
            let end = sources.get(main).text.trim_end().len() as u32;
            let span = Span { file: main, start: end, end };
            return Err(Error::new(ErrorKind::Syntax, "expected a declaration or a formula, found none", span));
        }
        let loaded = Loaded { mode: file.mode, ..Loaded::default() };
        let mut loader = Loader { sources, loaded, open: Vec::new(), includes: 0 };
        let prelude = match file.header {
            Some((Header::M2lStr, _)) => {
                Some(("<m2l-str>", if last_position { M2L_STR_LAST_POSITION } else { M2L_STR }))
            }
            Some((Header::M2lTree, _)) => Some(("<m2l-tree>", M2L_TREE)),
            _ => None,
        };
        if let Some((name, text)) = prelude {
            let prelude = loader.sources.add(name, text.to_owned(), file.header.map(|(_, span)| span));
            loader.loaded.prelude = Some(prelude);
            let parsed = syntax::parse(loader.sources, prelude, file.mode)?;
            loader.splice(prelude, parsed)?;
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
        let parsed = syntax::parse(self.sources, file, self.loaded.mode)?;
        if let Some((_, header)) = parsed.header {
            return Err(Error::new(ErrorKind::Syntax, "an included file cannot have a header", header));
        }
        self.open.push(identity);
        self.splice(file, parsed)?;
        self.open.pop();
        Ok(())
    }
}
