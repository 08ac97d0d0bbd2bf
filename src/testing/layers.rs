//! Imports go one way: a folder uses only lower layers, and the entries of a folder form no circle.
//!
//! The check reads the sources as text. Every path that starts with `crate`, `super`, `self` or the name of a child
//! module is an import of the file that it leads into. A grammar is a file of the folder that generates its parser.
//! Unit tests may use any layer.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Lowest first. `lib` stands for the crate's root, which re-exports from all but the tests.
const LAYERS: [&str; 17] = [
    "base",
    "bdd",
    "search",
    "word",
    "tree",
    "logic",
    "derivative",
    "schedule",
    "front",
    "regex",
    "solve",
    "report",
    "api",
    "difftest",
    "cli",
    "lib",
    "testing",
];

/// A module's path from the root, such as `["front", "ltlf", "lexer"]`.
type Module = Vec<String>;

/// The words and punctuation of the code, without comments, literals and a closing module of unit tests.
fn tokens(source: &str) -> Vec<&str> {
    let mut rest = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut tokens = Vec::new();
    while let Some(first) = rest.chars().next() {
        let past = |from: usize, end: &str| rest[from..].find(end).map_or(rest.len(), |at| from + at + end.len());
        let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let (length, is_code) = match rest.as_bytes() {
            [b'/', b'/', ..] => (past(2, "\n"), false),
            [b'r', b'"', ..] => (past(2, "\""), false),
            [b'r', b'#', b'"', ..] => (past(3, "\"#"), false),
            [b'\'', b'\\', ..] => (past(3, "'"), false),
            [b'\'', _, b'\'', ..] => (3, false),
            [b'"', inside @ ..] => {
                let mut at = 0;
                while inside[at] != b'"' {
                    at += 1 + usize::from(inside[at] == b'\\');
                }
                (at + 2, false)
            }
            [b':', b':', ..] => (2, true),
            _ if is_word(first) => (rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()), true),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        tokens.extend(is_code.then_some(&rest[..length]));
        rest = &rest[length..];
    }
    tokens
}

/// Reads one path or one tree of a `use`, and adds where each of its branches ends. Gives the tokens that follow.
fn follow<'a>(mut tokens: &'a [&'a str], mut at: Module, ends: &mut Vec<Module>) -> &'a [&'a str] {
    loop {
        match tokens[0] {
            "{" => {
                while !matches!(tokens, ["}", ..] | [",", "}", ..]) {
                    tokens = follow(&tokens[1..], at.clone(), ends);
                    tokens = &tokens[if tokens[0] == "as" { 2 } else { 0 }..];
                }
                return &tokens[if tokens[0] == "," { 2 } else { 1 }..];
            }
            "crate" => at.clear(),
            "super" => drop(at.pop()),
            "self" => {}
            name => at.push(name.to_owned()),
        }
        if tokens.get(1) != Some(&"::") {
            ends.push(at);
            return &tokens[1..];
        }
        tokens = &tokens[2..];
    }
}

/// The modules that this one imports from.
fn imports(module: &Module, sources: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let (tokens, mut ends) = (tokens(&sources[module]), Vec::new());
    let child = |name: &str| [&module[..], &[name.to_owned()]].concat();
    // For each open brace, the name of the inline module that it starts, if it starts one.
    let (mut rest, mut braces) = (&tokens[..], Vec::new());
    while !rest.is_empty() {
        rest = match rest {
            ["mod", _, "{", after @ ..] | ["{", after @ ..] => {
                braces.push((rest[0] == "mod").then(|| rest[1].to_owned()));
                after
            }
            ["}", after @ ..] => {
                braces.pop();
                after
            }
            ["::", name, after @ ..] if *name != "{" => after,
            [first, "::", ..] if ["crate", "super", "self"].contains(first) || sources.contains_key(&child(first)) => {
                follow(rest, module.iter().chain(braces.iter().flatten()).cloned().collect(), &mut ends)
            }
            _ => &rest[1..],
        };
    }
    let file_of = |end: &Module| (0..=end.len()).rev().map(|n| end[..n].to_vec()).find(|at| sources.contains_key(at));
    ends.iter().filter_map(file_of).filter(|file| file != module).collect()
}

/// A way from the last entry of `way` back to its first.
fn closes<'a>(way: &mut Vec<&'a str>, edges: &BTreeSet<(&'a str, &'a str)>, seen: &mut BTreeSet<&'a str>) -> bool {
    let last = way[way.len() - 1];
    for &(_, next) in edges.iter().filter(|edge| edge.0 == last) {
        way.push(next);
        // Each circle is reported from its least entry.
        if next == way[0] || next > way[0] && seen.insert(next) && closes(way, edges, seen) {
            return true;
        }
        way.pop();
    }
    false
}

/// A line for each import from a later layer, and for each entry of a folder at which a circle starts.
fn violations(sources: &BTreeMap<Module, String>) -> Vec<String> {
    let all: Vec<_> = sources.keys().map(|module| (module, imports(module, sources))).collect();
    let (mut folders, mut violations) = (BTreeMap::<_, BTreeSet<_>>::new(), Vec::new());
    for (from, to) in all.iter().flat_map(|(from, imports)| imports.iter().map(move |to| (*from, to))) {
        let depth = from.iter().zip(to).take_while(|(a, b)| a == b).count();
        let own = if depth == 0 { "lib" } else { "mod" };
        let [user, used] = [from, to].map(|module| module.get(depth).map_or(own, String::as_str));
        let height = |layer| LAYERS.iter().position(|&known| known == layer).unwrap_or_else(|| panic!("{layer}?"));
        if depth > 0 {
            folders.entry(from[..depth].join("/")).or_default().insert((user, used));
        } else if height(used) > height(user) {
            violations.push(format!("{}: imports from the later layer {used}", from.join("/")));
        }
    }
    for (folder, edges) in &folders {
        for start in edges.iter().map(|edge| edge.0).collect::<BTreeSet<_>>() {
            let mut way = vec![start];
            if closes(&mut way, edges, &mut BTreeSet::new()) {
                violations.push(format!("{folder}: a circle, {}", way.join(" -> ")));
            }
        }
    }
    violations
}

/// The modules of a crate with these files, which are named from `src/` or as `grammar/NAME.lalrpop`.
fn modules(files: &BTreeMap<String, String>) -> BTreeMap<Module, String> {
    let mut sources = BTreeMap::new();
    for (path, text) in files {
        let Some(stem) = path.strip_suffix(".rs").filter(|stem| !stem.ends_with("/tests")) else { continue };
        let module: Module = stem.split('/').filter(|name| !["lib", "mod"].contains(name)).map(str::to_owned).collect();
        let mut text = text.clone();
        for (name, grammar) in files.iter().filter_map(|(path, text)| Some((path.strip_prefix("grammar/")?, text))) {
            if text.contains(&format!("\"/{}\"", name.replace(".lalrpop", ".rs"))) {
                let name = name.replace('.', "_");
                let folder = &module[..module.len() - usize::from(!stem.ends_with("/mod"))];
                text.insert_str(0, &format!("use crate::{}::{name};\n", folder.join("::")));
                sources.insert([folder, &[name]].concat(), grammar.clone());
            }
        }
        sources.insert(module, text);
    }
    sources
}

fn read_folder(folder: &Path, prefix: &str, files: &mut BTreeMap<String, String>) {
    for entry in folder.read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            read_folder(&entry.path(), &format!("{name}/"), files);
        } else if name.ends_with(".rs") || name.ends_with(".lalrpop") {
            files.insert(name, std::fs::read_to_string(entry.path()).unwrap().replace('\r', ""));
        }
    }
}

#[test]
fn imports_go_one_way() {
    let (root, mut files) = (Path::new(env!("CARGO_MANIFEST_DIR")), BTreeMap::new());
    read_folder(&root.join("src"), "", &mut files);
    read_folder(&root.join("grammar"), "grammar/", &mut files);
    files.retain(|name, _| name != "main.rs" && !name.starts_with("bin/"));
    let sources = modules(&files);
    assert_eq!(sources.len(), files.keys().filter(|name| !name.ends_with("/tests.rs")).count(), "a file was missed");
    let violations = violations(&sources);
    assert!(violations.is_empty(), "{violations:#?}");
}

#[test]
fn each_kind_of_violation_is_found() {
    let sound = [
        ("lib.rs", "pub use word::table::Table;"),
        ("base/mod.rs", "pub mod span;"),
        ("base/span.rs", "// crate::word::X\nconst A: (char, &str) = ('\"', \"\\\" crate::word::X\");"),
        ("word/mod.rs", "pub use product::Product;"),
        ("word/table.rs", "use crate::base::span::Span;\n#[cfg(test)]\nmod tests { use crate::front::read; }"),
        ("word/product.rs", "use super::table::Table;"),
        ("front/mod.rs", ""),
        ("front/ast.rs", ""),
        ("front/read.rs", "lalrpop_mod!(grammar, \"/toy.rs\");"),
        ("grammar/toy.lalrpop", "use crate::front::ast::*;"),
    ];
    for (file, text, expected) in [
        ("base/mod.rs", "", ""),
        ("word/table.rs", "mod unix { use std::{A, B}; use super::C; }", ""),
        ("word/table.rs", "mod unix { fn f() {} } use super::A;", "word: a circle, mod -> product -> table -> mod"),
        ("base/span.rs", "fn f() { crate::word::table::f() }", "base/span: imports from the later layer word"),
        ("base/span.rs", "use crate::{base::A as B, front::{self},};", "base/span: imports from the later layer front"),
        ("base/span.rs", "use super::super::Table;", "base/span: imports from the later layer lib"),
        ("word/table.rs", "use super::product::Product;", "word: a circle, product -> table -> product"),
        ("word/table.rs", "use crate::word::Product;", "word: a circle, mod -> product -> table -> mod"),
        ("grammar/toy.lalrpop", "use crate::front::read::Token;", "front: a circle, read -> toy_lalrpop -> read"),
        ("grammar/toy.lalrpop", "use crate::Error;", "front/toy_lalrpop: imports from the later layer lib"),
    ] {
        let files = sound.into_iter().chain([(file, text)]).map(|(file, text)| (file.to_owned(), text.to_owned()));
        assert_eq!(violations(&modules(&files.collect())).join("\n"), expected, "{file}: {text}");
    }
}
