//! `-s` and `-t` account for all the work, and put it down to the right lines.

use crate::solve;

/// The work and the description in each row of the table under this heading.
fn rows(report: &str, heading: &str) -> Vec<(u64, String)> {
    let lines = report.lines().skip_while(|&line| line != heading).skip(1).take_while(|line| !line.is_empty());
    let row = |line: &str| {
        let words: Vec<_> = line.split_whitespace().collect();
        (words[1].parse().unwrap(), words[3..].join(" "))
    };
    lines.map(row).collect()
}

fn report(text: &str) -> String {
    solve(&["-q", "-s", "-w", "--threads=1"], text).answer()
}

const WINDOW: &str = "var2 A, B;\n0 in A;\nall1 p: p in A => p + 9 in B;\n3 notin B;\n";

#[test]
fn both_tables_add_up_to_all_the_work() {
    let report = report(WINDOW);
    let total: u64 =
        report.lines().find_map(|line| line.strip_prefix("Units of work:")).unwrap().trim().parse().unwrap();
    for heading in ["Work by plan:", "Costliest subformulas:"] {
        assert_eq!(rows(&report, heading).iter().map(|row| row.0).sum::<u64>(), total, "{heading}");
    }
}

#[test]
fn the_costliest_subformula_is_named_with_its_line() {
    let (_, first) = rows(&report(WINDOW), "Costliest subformulas:").remove(0);
    assert!(first.ends_with(":3:1 all1 p: p in A => p + 9 in B"), "{first}");
}

#[test]
fn no_line_is_blamed_for_the_product_of_all() {
    let lines: String = (0..10).map(|bit| format!("ex1 p: p in A{bit};\n")).collect();
    let rows =
        rows(&report(&format!("var2 A0, A1, A2, A3, A4, A5, A6, A7, A8, A9;\n{lines}")), "Costliest subformulas:");
    let (whole, others) = rows.split_last().unwrap();
    assert!(whole.1.starts_with("the whole") && whole.0 > 10 * others.iter().map(|row| row.0).sum::<u64>(), "{rows:?}");
}
