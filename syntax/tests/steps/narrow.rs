//! Splitting the quantifier of many free choices keeps the steps of a transition.

use rankcert_syntax::{is_narrow, narrowed, parse};

use crate::{Dice, SIGNATURE, SYMBOLS, cases, step, world};

fn choice(dice: &mut Dice, depth: usize) -> String {
    let assignments = [
        "flag := *",
        "c := *",
        "f(c) := *",
        "r(n, c) := *",
        "flag := !flag",
        "require r(c, n) | flag",
        "c := f(n)",
    ];
    match dice.below(if depth == 0 { 1 } else { 3 }) {
        0 => dice.pick(&assignments).into(),
        1 => format!("if * {{ {} }}", choice(dice, depth - 1)),
        _ => format!("if * {{ {} }} else {{ {} }}", choice(dice, depth - 1), choice(dice, depth - 1)),
    }
}

#[test]
fn a_narrowed_step_has_the_same_next_states() {
    let tally = cases(120, &|dice, tally| {
        let depth = dice.below(2);
        let statements: Vec<String> = (0..7 - 2 * depth).map(|_| choice(dice, depth)).collect();
        let source = format!("{SIGNATURE} transition t(n: s) {{ {} }}", statements.join("\n"));
        let mut model = parse(&source).unwrap_or_else(|error| panic!("{error}\n{source}"));
        let wide = step(&mut model);
        let narrow = narrowed(&mut model.terms, wide);
        tally.count("split", narrow != wide);
        let world = world(dice, &model);
        for next in world.states(&model.terms, &SYMBOLS).iter().filter(|_| narrow != wide && dice.chance(25))
        {
            let step = world.step(&world.now, next);
            assert_eq!(
                step.holds(&model.terms, narrow, &[0]),
                step.holds(&model.terms, wide, &[0]),
                "{source}"
            );
        }
    });
    tally.at_least(25, &["split"]);
}

#[test]
fn forty_choices_need_no_wide_quantifier() {
    for (statement, separator) in [
        ("r#(n) := *", "\n"),
        ("if * { r#(n) := true }", "\n"),
        ("if * { r#(n) := true }", " else "),
        ("if * { flag := r#(n) }", "\n"),
        ("let old = c  c := *  require f(c) != old", "\n"),
    ] {
        let each = |text: &str| Vec::from_iter((0..40).map(|number| text.replace('#', &number.to_string())));
        let statements = each(&statement.replace("old", "old#")).join(separator);
        let source =
            format!("{SIGNATURE} {} transition t(n: s) {{ {statements} }}", each("mutable r#(s)").join(" "));
        let mut model = parse(&source).unwrap_or_else(|error| panic!("{error}"));
        let wide = step(&mut model);
        let narrow = narrowed(&mut model.terms, wide);
        assert!(!is_narrow(&model.terms, wide) && is_narrow(&model.terms, narrow), "{statement}");
    }
}
