//! The checks that apply only to the formulas whose automata MONA builds, in the order in which it builds them.
//!
//! A predicate that is never called may hold a negative position or name a missing file, and so may the restriction of
//! a variable that never occurs. The order decides whether an `import` finds what an `export` of the same run wrote.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::import::Imported;
use super::program::{Expr, ExprId, Import, Program, Reimport, VariableId};
use crate::base::error::Error;
use crate::base::source::Sources;

/// What the checker leaves open about an expression. Until it is settled, the expression is a harmless stand-in.
pub enum Pending {
    Fault(Error),
    Import(Import),
}

enum Step {
    Build(ExprId),
    Restrict(VariableId),
    /// The operand of this `export` is built.
    Write(ExprId),
}

/// Reports the first pending fault of a formula that is built, and reads the files that such formulas import.
pub fn settle(
    program: &mut Program,
    mut pending: FxHashMap<ExprId, Pending>,
    sources: &mut Sources,
) -> Result<(), Error> {
    if pending.is_empty() {
        return Ok(());
    }
    let context = program.globals.iter().map(|&id| Step::Restrict(id));
    let main = program.assertions.iter().rev().chain(program.formulas.iter().rev());
    let others = program.executions.iter().chain(program.verifications.iter().map(|(_, formula)| formula));
    let mut steps: Vec<_> = context.chain(main.chain(others).map(|&id| Step::Build(id))).rev().collect();

    let mut is_built = vec![false; program.expressions.len()];
    let (mut written, mut read) = (FxHashMap::default(), FxHashMap::<PathBuf, Imported>::default());
    while let Some(step) = steps.pop() {
        let id = match step {
            Step::Build(id) if !std::mem::replace(&mut is_built[id.0 as usize], true) => id,
            Step::Build(_) => continue,
            Step::Restrict(variable) => {
                steps.extend(program.restriction_of(variable).map(Step::Build));
                continue;
            }
            Step::Write(id) => {
                let Expr::Export(path, _) = program.expression(id) else { unreachable!("only an export writes") };
                written.insert(identity(path), id);
                continue;
            }
        };
        push_parts(program, id, &mut steps);
        let import = match pending.remove(&id) {
            None => continue,
            Some(Pending::Fault(error)) => return Err(error),
            Some(Pending::Import(import)) => import,
        };
        let path = identity(Path::new(&import.file));
        if let Some(&export) = written.get(&path) {
            program.reimports.push(Reimport { at: id, import, export });
            continue;
        }
        if !read.contains_key(&path) {
            // An imported file is found from the working directory, like an exported one.
            let file = sources
                .open(Path::new(&import.file), Some(import.place))
                .map_err(|error| import.unreadable(too_early(error, program, &path)))?;
            let automaton = Imported::read(&sources.get(file).text, file).map_err(|error| import.unreadable(error))?;
            read.insert(path.clone(), automaton);
        }
        program.expressions[id.0 as usize].0 = import.formula(read[&path].clone(), program)?;
    }
    Ok(())
}

/// The last step that is pushed comes first. MONA builds the right side of a connective first, except for `=>`.
fn push_parts(program: &Program, id: ExprId, steps: &mut Vec<Step>) {
    let expression = program.expression(id);
    let mut operands = expression.operands();
    match *expression {
        Expr::Variable(variable) => steps.push(Step::Restrict(variable)),
        Expr::Export(..) => steps.push(Step::Write(id)),
        Expr::Call(definition, _) => operands.push(program.definition(definition).body),
        Expr::Implies(_) => operands.reverse(),
        _ => {}
    }
    steps.extend(operands.into_iter().map(Step::Build));
}

/// One name for all the ways to name a file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned())
}

/// Explains a missing file that the program would have written later.
fn too_early(error: Error, program: &Program, file: &Path) -> Error {
    let writes_it = |expression: &Expr| matches!(expression, Expr::Export(path, _) if identity(path) == file);
    match program.expressions.iter().find(|(expression, _)| writes_it(expression)) {
        Some(&(_, export)) => error.label(export, "this has not written it yet").help(
            "the main formula is built first, then each `execute`, then each `verify`: put the import in a later one",
        ),
        None => error,
    }
}
