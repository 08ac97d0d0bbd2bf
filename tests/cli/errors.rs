//! Bad input: MONA's form on standard output, and the full diagnostic on standard error.

use crate::{Folder, solve};

#[test]
fn each_fault_has_its_place_and_cause() {
    for (program, place, cause) in [
        ("var1 x;\nx < ;", "near line 2: syntax error", "expected a term, found `;`"),
        ("var1 x;\nx = 1", "near line 2: syntax error", "found the end of the file"),
        ("var0 a, b; a -> b;", "near line 1: syntax error", "implication is written `=>`"),
        ("true; /* open", "near line 1", "never closed"),
        ("", "near line 1", "expected a declaration"),
        ("var1 x; x ≈ 1;", "near line 1", "≈"),
        ("var1 count;\n  cuont > 0;", "line 2 column 3", "did you mean `count`?"),
        ("var1 x; var2 x;", "line 1 column 14", "already declared"),
        ("var1 x; var2 A; A in x;", "line 1 column 19", "expected a position, found a set"),
        ("pred p(var1 x) = x = 0; p(1, 2);", "line 1 column 25", "takes 1 argument, not 2"),
        ("pred p = p;", "line 1 column 10", "`p` cannot call itself"),
        ("const n = 1 / (2 - 2); true;", "line 1 column 13", "division by zero"),
        ("var1 x; x = 0 - 1;", "line 1 column 13", "cannot be negative"),
        ("var1 x; x = 4294967297;", "line 1 column 13", "too large"),
        ("const n = 9999999999 * 9999999999; true;", "line 1 column 11", "too large"),
        ("include \"p.mona\";", "near line 1", "cyclic include"),
    ] {
        let run = solve(&["-q"], program);
        run.assert_refused(cause);
        assert!(run.out.starts_with(&format!("Error in file 'p.mona' {place}")), "{program}: {}", run.out);
        assert!(run.err.contains("p.mona:") && !run.err.contains('\x1b'), "{}", run.err);
    }
}

#[test]
fn a_missing_file() {
    let run = Folder::with(&[]).run(&["-q", "none.mona"]);
    assert_eq!((run.status, &*run.out), (255, "Unable to open file 'none.mona'\nExecution aborted\n"));
}

#[test]
fn the_chain_of_includes() {
    let folder = Folder::with(&[
        ("a.mona", "\ninclude \"lib/b.mona\";"),
        ("lib/b.mona", "include \"c.mona\";"),
        ("lib/c.mona", "x;"),
    ]);
    let run = folder.run(&["-q", "a.mona"]);
    run.assert_refused("included from lib/b.mona:1:9");
    assert!(
        run.err.contains("included from a.mona:2:9") && run.out.starts_with("Error in file 'lib/c.mona'"),
        "{run:?}"
    );
}

#[test]
fn binary_junk_never_reaches_the_terminal() {
    let junk: Vec<u8> = (0..5000_u32).map(|at| (at.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
    for language in ["mona", "ltlf", "dfa", "smt2"] {
        let run = Folder::with(&[]).pipe(&["-q", "--lang", language, "-"], [b"\x1b[2J", &junk[..]].concat());
        assert_eq!(run.status, 255, "{language}");
        assert!(!(run.out + &run.err).contains(|letter: char| letter.is_control() && !"\n\t".contains(letter)));
    }
}
