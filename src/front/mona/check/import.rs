//! `import`: reading an automaton file, and fitting its tracks to the program's variables.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::program::{Expr, Import, Mapping, Program, VariableId};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::sorts::Track;
use crate::{tree, word};

/// The contents of an automaton file.
#[derive(Clone)]
pub enum Imported {
    Words(Arc<word::Automaton>),
    Trees(Arc<tree::Automaton>),
}

impl Imported {
    /// Reads a file of either kind, going by its first line.
    pub fn read(text: &str, file: u32) -> Result<Imported, Error> {
        Ok(if tree::external::is_automaton(text) {
            Imported::Trees(Arc::new(tree::external::read(text, file)?))
        } else {
            Imported::Words(Arc::new(word::external::read(text, file)?))
        })
    }

    pub fn tracks(&self) -> &[Track] {
        match self {
            Imported::Words(automaton) => &automaton.tracks,
            Imported::Trees(automaton) => &automaton.tracks,
        }
    }

    /// The formula that imports it, with these variables on its tracks.
    pub fn applied(self, variables: Vec<VariableId>) -> Expr {
        match self {
            Imported::Words(automaton) => Expr::Import(automaton, variables),
            Imported::Trees(automaton) => Expr::TreeImport(automaton, variables),
        }
    }
}

impl Import {
    /// Gives an error about the file, or about what it holds, MONA's wording.
    pub fn unreadable(&self, error: Error) -> Error {
        error.of_import(self.whole, format!("Error reading file '{}'", self.file))
    }

    /// The formula that it stands for, if its file holds this automaton.
    pub fn formula(&self, automaton: Imported, program: &Program) -> Result<Expr, Error> {
        let (file, wrong) = (&self.file, |message: String, place| Error::new(ErrorKind::Meaning, message, place));
        let misfit = match (&automaton, &program.trees) {
            (Imported::Words(_), Some(_)) => Some("is an automaton over words, and this program is in tree mode"),
            (Imported::Trees(_), None) => Some("is an automaton over trees, and this program is in linear mode"),
            (Imported::Trees(automaton), Some(trees)) if !automaton.guide.has_shape_of(&trees.guide) => {
                Some("has another guide, other universes or other types than this program")
            }
            _ => None,
        };
        if let Some(misfit) = misfit {
            return Err(self.unreadable(wrong(format!("`{file}` {misfit}"), self.place)));
        }
        let tracks = automaton.tracks();
        let by_name: FxHashMap<_, _> = tracks.iter().enumerate().map(|(at, track)| (&*track.name, at)).collect();
        let mut variables = vec![None; tracks.len()];
        for Mapping { name, variable, places } in &self.mapping {
            let Some(&track) = by_name.get(&**name) else {
                let error = wrong(format!("`{file}` has no variable {}", quoted(name)), places[0]);
                let error = error.of_import(self.whole, format!("Formal '{name}' not found in file"));
                return Err(error.suggest(name, by_name.keys().copied()));
            };
            let (order, actual) = (tracks[track].order, program.variable(*variable));
            if actual.order != order {
                let message = format!("expected a `var{}` variable, found {}", order.number(), quoted(&actual.name));
                return Err(wrong(message, places[1]).of_import(self.whole, "Orders of variables do not match"));
            }
            if variables[track].replace(*variable).is_some() {
                return Err(wrong(format!("{} is mapped twice", quoted(name)), places[0]));
            }
        }
        let variables = variables.iter().zip(tracks).map(|(variable, track)| {
            variable.ok_or_else(|| {
                wrong(format!("the variable {} of `{file}` is not mapped", quoted(&track.name)), self.place)
                    .help(format!("add `{} -> …` to the import", track.name))
                    .of_import(self.whole, "Wrong number of parameters")
            })
        });
        let variables = variables.collect::<Result<_, _>>()?;
        Ok(automaton.applied(variables))
    }
}
