//! The comparison of Nipkow and Traytel: each method of `monaco regex` on two families and on random expressions.

use std::process::{Command, Stdio};
use std::time::Instant;

use fastrand::Rng;

const METHODS: [&str; 5] = ["default", "brzozowski", "partial", "mark-after", "mark-before"];

/// The time for all the jobs, each in a process of its own. Every answer must be yes.
fn measure(method: &str, jobs: &[Vec<String>]) -> String {
    let start = Instant::now();
    for job in jobs {
        let mut command = Command::new(env!("CARGO_BIN_EXE_monaco"));
        command.args(["regex", "--timeout=10", "--memory=4096"]).stdout(Stdio::null()).stderr(Stdio::null());
        command.args((method != "default").then(|| format!("--method={method}"))).args(job);
        match command.status().expect("monaco runs").code() {
            Some(0) => {}
            Some(255) => return "limit".to_owned(),
            other => panic!("{method} exits with {other:?} on {job:?}"),
        }
    }
    format!("{:.3}", start.elapsed().as_secs_f64())
}

/// Two spellings of one random expression with this many letters.
fn random(rng: &mut Rng, size: usize) -> [String; 2] {
    if size == 1 {
        let letter = rng.char('a'..='b');
        return [letter.into(), letter.into()];
    }
    let left = rng.usize(1..size);
    let [[a, b], [c, d]] = [left, size - left].map(|size| random(rng, size));
    match rng.u8(..5) {
        0 => [format!("({a}|{c})*"), format!("(({b})*({d})*)*")],
        1 | 2 => [format!("({a}|{c})"), format!("({d}|{b})")],
        _ => [a + &c, b + &d],
    }
}

fn main() {
    let mut rows = Vec::new();
    for n in [1000, 5000] {
        let job = vec!["--match".to_owned(), "a".repeat(n), "(a|)".repeat(n) + &"a".repeat(n)];
        rows.push((format!("aⁿ against (a∣ε)ⁿaⁿ, n = {n}"), vec![job]));
    }
    for n in [1000, 5000] {
        let powers: Vec<_> = (0..n).map(|k| format!("a{{{k}}}")).collect();
        let job = vec!["a*".to_owned(), format!("({})(a{{{n}}})*", powers.join("|"))];
        rows.push((format!("a* against (ε∣a∣…∣aⁿ⁻¹)(aⁿ)*, n = {n}"), vec![job]));
    }
    for size in [30, 100] {
        let jobs = (0..50).map(|seed| random(&mut Rng::with_seed(seed), size).into()).collect();
        rows.push((format!("50 random equivalent pairs of {size} letters"), jobs));
    }
    println!("| Seconds | {} |\n{}|", METHODS.join(" | "), "| --- ".repeat(6));
    for (name, jobs) in rows {
        println!("| {} | {} |", name.replace('*', "\\*"), METHODS.map(|method| measure(method, &jobs)).join(" | "));
    }
}
