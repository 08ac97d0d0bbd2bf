//! The listing of models: in order, each once, none missing, and the same by search as from an automaton.

use crate::api::{Example, Program, Reader, Solver};
use crate::base::sorts::Mark;
use crate::front::input::Language;
use crate::solve::Strategy;

fn first(count: usize, program: &Program) -> Vec<Example> {
    Solver::new().memory(256 << 20).models(program).take(count).map(Result::unwrap).collect()
}

fn lines(models: &[Example]) -> String {
    let values = |model: &Example| model.values().map(|(_, value)| value.to_string()).collect::<Vec<_>>().join(" ");
    models.iter().map(|model| format!("{}:{}", model.length(), values(model))).collect::<Vec<_>>().join("; ")
}

#[test]
fn small_programs_have_these_first_models() {
    for (language, text, expected) in [
        (Language::Mona, "true;", "0:"),
        (Language::Mona, "var1 x; x < x;", ""),
        (Language::Mona, "var0 a, b; a | b;", "0:false true; 0:true false; 0:true true"),
        (Language::Mona, "var1 x, y; x < y & y < 3;", "2:0 1; 3:1 2; 3:0 2"),
        (Language::Mona, "var1 x where x > 1; x ~= 3;", "3:2; 5:4; 6:5; 7:6; 8:7"),
        (Language::Mona, "var2 A; true;", "0:{}; 1:{0}; 2:{1}; 2:{0,1}; 3:{2}"),
        (Language::Mona, "var2 A; prefix(A = {1});", "0:{}; 2:{1}"),
        (Language::Mona, "m2l-str; var2 A; A = {};", "0:{}; 1:{}; 2:{}; 3:{}; 4:{}"),
        (Language::Ltlf, "a & WX last", "1:{0}; 2:{0}; 2:{0,1}"),
        (Language::Smtlib, "(declare-const n Int) (assert (< (- 3) n 2))", "0:0; 0:-1; 1:1; 1:-2"),
    ] {
        assert_eq!(lines(&first(5, &Reader::new().language(language).parse(text).unwrap())), expected, "{text}");
    }
}

#[test]
fn models_need_no_automaton() {
    let models = first(12, &Program::parse("var2 A, B; A = B + 40;").unwrap());
    assert_eq!(lines(&models[..4]), "0:{} {}; 41:{40} {0}; 42:{41} {1}; 42:{40,41} {0,1}");
    assert_eq!(lines(&models[11..]), "44:{41,42,43} {1,2,3}");
}

/// Tries every assignment below 3 on the automaton, and every way of finding models on the program.
#[test]
fn every_model_comes_once_and_in_order() {
    for formula in ["b <=> x in A", "x + 1 notin A & (b | ~empty(A))", "all1 y: y in A => y < x | b", "max A = x"] {
        let program = Program::parse(&format!("var1 x; var0 b; var2 A; {formula};")).unwrap();
        let automaton = Solver::new().automaton(&program).unwrap();
        let mut expected = Vec::new();
        for (x, b, set) in (0..48_usize).map(|code| (code / 16, code & 8 != 0, code % 8)) {
            let length = (x + 1).max((usize::BITS - set.leading_zeros()) as usize);
            let letters = (0..length).map(|at| vec![at == x, false, set >> at & 1 == 1]);
            let word: Vec<_> = [vec![false, b, false]].into_iter().chain(letters).collect();
            expected.extend((automaton.run(&word) == Mark::Accept).then_some((length, word)));
        }
        expected.sort();
        for strategy in [Strategy::Auto, Strategy::Lazy, Strategy::Eager] {
            let models = Solver::new().strategy(strategy).models(&program).map(Result::unwrap);
            let found: Vec<_> = models.map(|model| (model.length(), model.word())).take_while(|it| it.0 <= 3).collect();
            assert_eq!(found, expected, "{formula} {strategy:?}");
        }
    }
}

#[test]
fn a_listing_can_resume_after_an_error() {
    let program = Program::parse("var1 x; x < 4;").unwrap();
    let (mut models, stopped) = (Solver::new().models(&program), Solver::new().timeout(std::time::Duration::ZERO));
    let mut found = Vec::new();
    for _ in 0..4 {
        models.resume_with(&stopped);
        assert!(models.next().unwrap().is_err() && models.next().is_none());
        models.resume_with(&Solver::new());
        found.push(models.next().unwrap().unwrap());
    }
    assert_eq!(lines(&found), "1:0; 2:1; 3:2; 4:3");
    assert!(models.next().is_none());
}
