//! `enabled` is exact or refused, and each successor is a step.

use kernel::statement_hash;
use rankcert_syntax::{Model, parse, successors};

use crate::{Dice, SIGNATURE, SYMBOLS, cases, programs, step, world};

fn term(dice: &mut Dice, scope: &[&str], depth: usize) -> String {
    let prime = if dice.chance(25) { "'" } else { "" };
    match dice.below(if depth == 0 { 4 } else { 5 }) {
        0 => format!("c{prime}"),
        1..4 => dice.pick(scope).into(),
        _ => format!("f{prime}({})", term(dice, scope, depth - 1)),
    }
}

fn atom(dice: &mut Dice, scope: &[&str]) -> String {
    let sign = dice.pick(&["", "!"]);
    let prime = if dice.chance(25) { "'" } else { "" };
    match dice.below(4) {
        0 => format!("{sign}flag{prime}"),
        1 => format!("{sign}({} = {})", term(dice, scope, 1), term(dice, scope, 1)),
        _ => format!("{sign}r{prime}({}, {})", term(dice, scope, 0), term(dice, scope, 1)),
    }
}

/// Mostly updates as people write them, and sometimes anything.
fn formula(dice: &mut Dice, scope: &[&str], depth: usize) -> String {
    let with_x = [scope, &["x"]].concat();
    let with_y = [scope, &["x", "y"]].concat();
    let part = |dice: &mut Dice| formula(dice, scope, depth - 1);
    match dice.below(if depth == 0 { 9 } else { 17 }) {
        0 | 1 => atom(dice, scope),
        2 => format!("c' = {}", term(dice, scope, 1)),
        3 => format!("(flag' <-> {})", atom(dice, scope)),
        4 => format!(
            "(forall x: s. f'(x) = if {} then {} else f(x))",
            atom(dice, &with_x),
            term(dice, &with_x, 1)
        ),
        5 => format!("(forall x: s, y: s. r'(x, y) <-> {} | {})", atom(dice, &with_y), atom(dice, &with_y)),
        6 => format!("(f'(n) = {} & forall x: s. x != n -> f'(x) = f(x))", term(dice, scope, 0)),
        7 => format!("(forall x: s, y: s. {} -> r'({}, x))", atom(dice, &with_y), term(dice, &with_y, 0)),
        8 => format!("(forall x: s. {} | {})", atom(dice, &with_x), atom(dice, &with_x)),
        9..13 => format!("({} & {})", part(dice), part(dice)),
        13 => format!("({} | {})", part(dice), part(dice)),
        14 => format!("(if {} then {} else {})", atom(dice, scope), part(dice), part(dice)),
        15 => format!("(exists z: s. {})", formula(dice, &[scope, &["z"]].concat(), depth - 1)),
        _ => format!("(forall z: s. {})", formula(dice, &[scope, &["z"]].concat(), depth - 1)),
    }
}

fn transition(dice: &mut Dice) -> String {
    if dice.chance(25) {
        return programs::transition(dice);
    }
    let body = formula(dice, &["n"], 3);
    let modified = ["flag", "c", "f", "r"].into_iter().filter(|name| body.contains(&format!("{name}'")));
    match modified.collect::<Vec<_>>().join(", ") {
        none if none.is_empty() => format!("transition t(n: s) = {body}"),
        modifies => format!("transition t(n: s) modifies {modifies} {body}"),
    }
}

/// Compares the trigger of the model's property, in a few states, with whether there is a next one.
fn check_enabled(dice: &mut Dice, model: &mut Model, source: &str) -> [bool; 2] {
    let step = step(model);
    let mut seen = [false; 2];
    let terms = &model.terms;
    let enabled = model.statement.properties[0].whenever.unwrap();
    for _ in 0..6 {
        let world = world(dice, model);
        let n = dice.below(2) as u32;
        let has_step = world
            .states(terms, &SYMBOLS)
            .iter()
            .any(|next| world.step(&world.now, next).holds(terms, step, &[n]));
        assert_eq!(world.holds(terms, enabled, &[n]), has_step, "{source}\nin {:?} with n = {n}", world.now);
        seen[usize::from(has_step)] = true;
    }
    seen
}

#[test]
fn enabled_says_whether_there_is_a_next_state() {
    let tally = cases(2500, &|dice, tally| {
        let source = format!(
            "{SIGNATURE} {} liveness p(h: s) {{ whenever enabled(t(h)) eventually true }}",
            transition(dice)
        );
        match parse(&source) {
            Ok(model) if !model.refusals.is_empty() => {}
            Ok(mut model) => {
                tally.count("sometimes enabled", check_enabled(dice, &mut model, &source) == [true; 2])
            }
            Err(error) if error.message.contains("cannot say exactly") => tally.count("refused", true),
            Err(error) => assert!(error.message.contains("has already chosen"), "{error}\n{source}"),
        }
    });
    tally.at_least(500, &["sometimes enabled"]);
    tally.at_least(20, &["refused"]);
}

#[test]
fn each_successor_is_a_step_wherever_its_guard_holds() {
    let tally = cases(1500, &|dice, tally| {
        let source = format!("{SIGNATURE} {}", transition(dice));
        let Ok(mut model) = parse(&source) else { return };
        let step = step(&mut model);
        let world = world(dice, &model);
        for successor in successors(&mut model.terms, &model.statement, 0).unwrap() {
            let scope: Vec<u32> = (0..=successor.choices.len()).map(|_| dice.below(2) as u32).collect();
            let mut next = world.now.clone();
            for &(symbol, value) in &successor.updates {
                let points = world.tuples(&model.statement.symbols[symbol.0 as usize].args);
                let at = |point: &Vec<u32>| world.value(&model.terms, value, &[&scope[..], point].concat());
                assert!(model.terms.tense(value) < kernel::Tense::Step, "{source}");
                next[symbol.0 as usize] = points.iter().map(at).collect();
            }
            let is_guarded = world.holds(&model.terms, successor.guard, &scope);
            assert!(
                !is_guarded || world.step(&world.now, &next).holds(&model.terms, step, &scope[..1]),
                "{source}"
            );
            tally.count("taken", is_guarded);
        }
    });
    tally.at_least(600, &["taken"]);
}

#[test]
fn weak_fairness_is_the_step_or_its_guard_negated() {
    let system = "sort s  mutable on(s), at: s, f(s): s  immutable up(s, s)
        derived relation some: some <-> exists x. on(x)
        twostate definition sets(n: s) = !on(n) & forall x. on'(x) <-> on(x) | x = n
        transition set(n: s) modifies on  sets(n)
        transition hop(n: s) modifies at, on  !on(X) & up(at, new(at)) & (on'(X) <-> X = n)
        transition point(n: s) modifies f  on(n) & f'(n) = at & (X != n -> f'(X) = f(X))
        transition lose modifies on  on(at) & (on'(X) -> on(X))
        transition clear { require some  on(X) := false }";
    let hash = |line: &str| {
        let model = parse(&format!("{system} liveness p {{ {line} eventually true }}"))
            .unwrap_or_else(|error| panic!("{error}"));
        statement_hash(&model.terms, &model.statement)
    };
    for (short, explicit) in [
        ("weak fair set", "fair set(n): set(n) | on(n)"),
        ("weak fair g(n): set(n)", "fair g(n): set(n) | !enabled(set(n))"),
        ("weak fair g: exists n. set(n)", "fair g: (exists n. set(n)) | forall n. on(n)"),
        ("weak fair g(n): set(n) when up(n, n)", "fair g(n): set(n) | !up(n, n)"),
        ("weak fair g(n): set(n) | point(n)", "fair g(n): set(n) | point(n)"),
        ("weak fair hop", "fair hop(n): hop(n) | !((forall x. !on(x)) & exists y. up(at, y))"),
        (
            "weak fair point, lose, clear",
            "fair point(n): point(n) | !on(n)  fair lose: lose | !on(at)  fair clear: clear | !some",
        ),
        ("fair g: new(enabled(set(at)))", "fair g: !on'(at')"),
        ("fair g: let x = at' in enabled(set(x))", "fair g: !on(at')"),
    ] {
        assert_eq!(hash(short), hash(explicit), "{short}");
    }
}

#[test]
fn a_derived_relation_can_disable_a_step() {
    let text = "mutable a, b  derived relation d: d & !(a & b)  transition t { a := true }";
    let [found, expected] = ["enabled(t)", "!b"].map(|trigger| {
        let model = parse(&format!("{text} liveness p {{ whenever {trigger} eventually true }}")).unwrap();
        statement_hash(&model.terms, &model.statement)
    });
    assert_eq!(found, expected);
}

#[test]
fn a_limited_choice_is_enabled_if_each_place_has_a_value() {
    let system = "sort s, v  immutable fits(s, v), likes(v, v)  mutable f(s): v, g(s): v, c: s";
    for (statements, condition) in [
        ("f(N) := *  require fits(c, f(N))", "exists w. fits(c, w)"),
        ("f(N) := *  require fits(N, f(N))", "forall n. exists w. fits(n, w)"),
        ("f(N) := *  g(N) := *  require likes(f(N), g(N))", "exists u. exists w. likes(w, u)"),
    ] {
        let [found, expected] = ["enabled(t)", condition].map(|trigger| {
            let claim = format!("liveness p {{ whenever {trigger} eventually true }}");
            let model = parse(&format!("{system} transition t {{ {statements} }} {claim}")).unwrap();
            statement_hash(&model.terms, &model.statement)
        });
        assert_eq!(found, expected, "{statements}");
    }
}

#[test]
fn enabled_is_exact_for_limited_choices() {
    let tally = cases(600, &|dice, tally| {
        let mut limit = || {
            let place = dice.pick(&["f'(x)", "f'(x)", "f'(f(x))", "f'(c)", "f'(y)", "x"]);
            let atoms = [format!("r({place}, y)"), format!("r'(x, {place})"), format!("{place} = n")];
            let own = dice.pick(&[&atoms[0], &atoms[1], &atoms[2]]).to_string();
            let other = dice.pick(&["r(x, y)", "x = y", "flag", "r'(x, x)", "r(x, f'(x))", "false"]);
            format!(
                "(forall x: s, y: s. {}({own}) | {}({other}))",
                dice.pick(&["", "!"]),
                dice.pick(&["", "!"])
            )
        };
        let source = format!(
            "{SIGNATURE} transition t(n: s) modifies f, r  {} & {}
            liveness p(h: s) {{ whenever enabled(t(h)) eventually true }}",
            limit(),
            limit()
        );
        match parse(&source) {
            Ok(model) if !model.refusals.is_empty() => {}
            Ok(mut model) => {
                tally.count("sometimes enabled", check_enabled(dice, &mut model, &source) == [true; 2])
            }
            Err(error) => assert!(error.message.contains("cannot say exactly"), "{error}\n{source}"),
        }
    });
    tally.at_least(50, &["sometimes enabled"]);
}
