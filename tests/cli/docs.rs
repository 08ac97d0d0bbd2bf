//! Runs every command that the README and `docs/` show.
//!
//! A `console` block is a list of `$ commands`, each with its output, in which `...` stands for anything. They run in a
//! folder with `mona-examples/`, and with each block of the page whose first line is a comment that names a file.
//! Commands that need more than monaco go in `sh` blocks, and each of those must be a line of a script in `.ci/`.
#![cfg(unix)]

use std::path::PathBuf;
use std::process::Command;

use crate::{Folder, MONACO, Run, project};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = std::fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain([project("README.md")]).filter(|path| path.extension().unwrap() == "md");
    pages.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// Each block's language and text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

fn fits(pattern: &str, text: &str) -> bool {
    let Some((head, tail)) = pattern.split_once("...") else { return pattern == text };
    text.strip_prefix(head)
        .is_some_and(|rest| (0..=rest.len()).filter_map(|at| rest.get(at..)).any(|rest| fits(tail, rest)))
}

#[test]
fn commands_print_what_is_shown() {
    let tidy = |text: &str| text.lines().map(str::trim_end).collect::<Vec<_>>().join("\n").trim().to_owned();
    let mut commands = 0;
    for (path, page) in pages() {
        let folder = Folder::with(&[]);
        std::fs::create_dir(folder.path("path")).unwrap();
        std::os::unix::fs::symlink(MONACO, folder.path("path/monaco")).unwrap();
        std::os::unix::fs::symlink(project("mona-examples"), folder.path("mona-examples")).unwrap();
        let search_path = format!("{}:{}", folder.path("path").display(), std::env::var("PATH").unwrap());
        for (language, text) in blocks(&page) {
            if matches!(language, "mona" | "ltlf" | "smt2") {
                folder
                    .write(text.lines().next().unwrap().strip_prefix(['#', ';']).expect("a file's name").trim(), text);
            }
            for step in format!("\n{text}").split("\n$ ").skip(1).filter(|_| language == "console") {
                let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
                let mut shell = Command::new("sh");
                shell
                    .args(["-c", &format!("exec 2>&1; {command}")])
                    .current_dir(folder.path(""))
                    .env("PATH", &search_path);
                let out = Run::of(&mut shell, b"").out;
                assert!(fits(&tidy(expected), &tidy(&out)), "{}: {command}\n{out}", path.display());
                commands += 1;
            }
        }
    }
    assert!(commands >= 20, "{commands}");
}

#[test]
fn the_other_commands_are_run_by_ci() {
    // A published crate has no `.ci/`.
    let Ok(scripts) = std::fs::read_dir(project(".ci")) else { return };
    let scripts: String = scripts.filter_map(|entry| std::fs::read_to_string(entry.unwrap().path()).ok()).collect();
    for (path, page) in pages() {
        for line in blocks(&page).filter(|block| block.0 == "sh").flat_map(|block| block.1.lines()) {
            let command = line.split(" #").next().unwrap().trim();
            assert!(scripts.contains(command), "{}: {command}", path.display());
        }
    }
}

#[test]
fn links_lead_to_files() {
    for (path, page) in pages() {
        for target in page.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(
                target.contains("://") || path.with_file_name("").join(target).exists(),
                "{}: {target}",
                path.display()
            );
        }
    }
}
