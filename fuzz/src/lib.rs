//! What the fuzz targets share.

use std::time::Duration;

use monaco::{Error, Language, Program, Reader, Solver};

pub fn solver() -> Solver {
    Solver::new().timeout(Duration::from_millis(20)).memory(32 << 20).threads(1)
}

/// The program, unless the bytes are none. Its diagnostic must then be printable.
pub fn read(language: Language, bytes: &[u8]) -> Option<Program> {
    read_with(Reader::new().language(language), bytes)
}

pub fn read_with(reader: Reader, bytes: &[u8]) -> Option<Program> {
    let text = String::from_utf8_lossy(bytes);
    // Keep the fuzzer out of other folders.
    if text.contains('/') && (text.contains("include") || text.contains("import")) {
        return None;
    }
    reported(reader.parse(&text))
}

pub fn reported<T>(result: Result<T, Error>) -> Option<T> {
    result.inspect_err(|error| assert!(error.render(false).starts_with("error"))).ok()
}

/// The main formula's automaton, over words or trees, after it is written and read again. `None` past a limit.
pub fn written_automaton(program: &Program) -> Option<Program> {
    let mut text = Vec::new();
    // Each call refuses a program of the other mode.
    match reported(solver().automaton(program)) {
        Some(automaton) => automaton.write(&mut text).unwrap(),
        None => reported(solver().tree_automaton(program))?.write(&mut text).unwrap(),
    }
    let again = Reader::new().language(Language::Automaton).parse(&String::from_utf8(text).unwrap());
    Some(again.expect("our own files are well-formed"))
}
