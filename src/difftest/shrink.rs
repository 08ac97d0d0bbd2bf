//! Greedy shrinking: every step makes the text shorter and keeps the error, so it ends at a local minimum.

use super::sketch::{Sketch, Sort};

/// A smaller program on which `fails` still holds.
pub fn shrink(mut program: Sketch, mut fails: impl FnMut(&Sketch) -> bool) -> Sketch {
    while shrink_at(&mut program, &mut Vec::new(), &mut fails) {}
    program
}

/// One pass over the subtree that `path` leads to. Says whether anything shrank.
fn shrink_at(program: &mut Sketch, path: &mut Vec<usize>, fails: &mut impl FnMut(&Sketch) -> bool) -> bool {
    let mut shrank = false;
    for replacement in replacements(program.at(path)) {
        let original = std::mem::replace(program.at(path), replacement);
        shrank = fails(program);
        if shrank {
            break;
        }
        *program.at(path) = original;
    }
    for child in 0..program.at(path).children.len() {
        path.push(child);
        shrank |= shrink_at(program, path, fails);
        path.pop();
    }
    shrank
}

/// The constants of the sketch's sort and its nearest parts of that sort, shortest first.
fn replacements(sketch: &Sketch) -> Vec<Sketch> {
    let constants: &[&str] = match sketch.sort {
        Sort::Formula => &["true", "false"],
        Sort::Position => &["0", "1"],
        Sort::Set => &["{}", "{0}"],
        Sort::Optional => &[""],
        Sort::Fixed => return Vec::new(),
    };
    let mut found: Vec<_> = constants.iter().map(|&text| Sketch::leaf(sketch.sort, text)).collect();
    let mut pending: Vec<_> = sketch.children.iter().filter(|_| sketch.sort != Sort::Optional).collect();
    while let Some(part) = pending.pop() {
        if part.sort == sketch.sort { found.push(part.clone()) } else { pending.extend(&part.children) }
    }
    let length = |sketch: &Sketch| sketch.text("").len();
    let before = length(sketch);
    found.retain(|candidate| length(candidate) < before);
    found.sort_by_cached_key(length);
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::difftest::generate::program;

    #[test]
    fn keeps_the_fault_and_little_else() {
        let has_fault = |program: &Sketch| program.text("").contains(" union ");
        let faulty: Vec<_> = (0..300).map(|index| program(1, index)).filter(has_fault).collect();
        assert!(faulty.len() >= 10);
        for program in faulty {
            let text = shrink(program, has_fault).text("");
            assert!(text.contains("({} union {})") || text.matches(" union ").count() == 1, "{text}");
            assert_eq!(text.lines().count(), 1, "{text}");
        }
    }
}
