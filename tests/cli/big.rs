//! Generated programs: long, deep and wide.

use crate::solve;

fn joined(count: usize, link: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(link)
}

#[track_caller]
fn assert_says(program: &str, words: &str) {
    let out = solve(&["-q", "--memory=2000"], program).answer();
    assert!(out.contains(words), "{}", &out[out.len().saturating_sub(300)..]);
}

#[test]
fn a_hundred_thousand_conjuncts() {
    assert_says(&format!("var1 x; {};", joined(100_000, " & ", |n| format!("x ~= {n}"))), "x = 100000\n");
    assert_says(&format!("var1 x, y; {};", joined(100_000, ";\n", |n| format!("x + {n} < y"))), "x = 0\ny = 100000\n");
}

#[test]
fn nesting_ten_thousand_deep() {
    let deep = |open: &str, core: &str| format!("{}{core}{}", open.repeat(10_000), ")".repeat(10_000));
    assert_says(&format!("var1 x; {};", deep("~(", "x = 3")), "x = 3\n");
    assert_says(&format!("var1 x; var2 A; {} => x in A;", deep("(x in A & ex1 y: ", "y = x")), "Formula is valid");
    assert_says(&format!("var2 A, B; {} = B union A;", deep("(A union ", "B")), "Formula is valid");
    assert_says(&format!("const n = {}; var1 x; x = n;", deep("(1 + ", "0")), "x = 10000\n");
}

#[test]
fn ten_thousand_variables() {
    for (order, relation, last) in [(0, "<=>", "v9999 = false\n"), (1, "<=", "v9999 = 0\n"), (2, "sub", "v9999 = {}\n")]
    {
        let names = joined(10_000, ", ", |n| format!("v{n}"));
        let chain = joined(9_999, " & ", |n| format!("(v{n} {relation} v{})", n + 1));
        assert_says(&format!("var{order} {names}; {chain};"), last);
    }
}

#[test]
fn a_theorem_about_many_free_positions() {
    let (names, chain) = (joined(60, ", ", |n| format!("x{n}")), joined(59, " & ", |n| format!("x{n} <= x{}", n + 1)));
    assert_says(&format!("var1 {names}; {chain} => x0 <= x59;"), "Formula is valid");
    assert_says(&format!("var1 {names}; {chain} & x0 > x59;"), "Formula is unsatisfiable");
}

#[test]
fn a_ten_megabyte_file() {
    let line = format!("x in A; # {}\n", "padding ".repeat(8));
    assert_says(&format!("var1 x; var2 A;\n{}", line.repeat((10 << 20) / line.len() + 1)), "A = {0}\n");
}

#[test]
fn definitions_that_double_at_forty_levels() {
    for keyword in ["pred", "macro"] {
        let levels = joined(40, "\n", |n| format!("{keyword} p{}(var1 x, y) = p{n}(x, y) | ~p{n}(y, x);", n + 1));
        assert_says(
            &format!("{keyword} p0(var1 x, y) = x < y; {levels} var1 a, b; p40(a, b) <=> a <= b;"),
            "Formula is valid",
        );
    }
}

#[test]
fn far_constants() {
    let far = joined(12, " & ", |n| format!("x + {} in A", 3000 + n));
    assert_says(&format!("var2 A; ex1 x, y: y = x + 1 & {far};"), "A = {3000,3001,");
    assert_says("var1 x; x = 10 & x = 1000000;", "Formula is unsatisfiable");
    assert_says("var1 x; x = 1000000;", "x = 1000000\n");
}
