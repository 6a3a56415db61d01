//! Random transitions in statements, and an interpreter that runs them one statement at a time.

use std::collections::BTreeSet;

use crate::{Dice, SIGNATURE, SYMBOLS, State, cases, step, world};

const NAMES: [&str; 4] = ["flag", "c", "f", "r"];

#[derive(Clone)]
enum Expr {
    Variable(String),
    Apply(usize, Vec<Expr>),
    Truth(bool),
    Not(Box<Expr>),
    /// `&`, `|` or `=`.
    Binary(&'static str, Box<(Expr, Expr)>),
    Exists(String, Box<Expr>),
}

enum Statement {
    Require(Expr),
    Let(String, Expr),
    Assign(usize, Vec<Expr>, Option<Expr>),
    If(Option<Expr>, Vec<Statement>, Vec<Statement>),
}

type Values = Vec<(String, u32)>;

fn term(dice: &mut Dice, scope: &[String], depth: usize) -> Expr {
    match dice.below(if depth == 0 { 3 } else { 4 }) {
        0 => Expr::Apply(1, Vec::new()),
        1 | 2 => Expr::Variable(dice.pick(scope)),
        _ => Expr::Apply(2, vec![term(dice, scope, depth - 1)]),
    }
}

fn formula(dice: &mut Dice, scope: &[String], depth: usize) -> Expr {
    let pair = |dice: &mut Dice| Box::new((formula(dice, scope, depth - 1), formula(dice, scope, depth - 1)));
    match dice.below(if depth == 0 { 5 } else { 9 }) {
        0 => Expr::Apply(0, Vec::new()),
        1 => Expr::Truth(dice.chance(60)),
        2 => Expr::Binary("=", Box::new((term(dice, scope, 1), term(dice, scope, 1)))),
        3 | 4 => Expr::Apply(3, vec![term(dice, scope, 1), term(dice, scope, 1)]),
        5 => Expr::Not(formula(dice, scope, depth - 1).into()),
        6 => Expr::Binary("&", pair(dice)),
        7 => Expr::Binary("|", pair(dice)),
        _ => {
            let name = format!("x{}", scope.len());
            Expr::Exists(name.clone(), formula(dice, &[scope, &[name]].concat(), depth - 1).into())
        }
    }
}

fn assignment(dice: &mut Dice, scope: &[String]) -> Statement {
    let symbol = dice.below(4);
    let mut inner = scope.to_vec();
    let mut args = Vec::new();
    for _ in 0..symbol.saturating_sub(1) {
        let capital = dice.pick(&["X", "Y"]).to_string();
        args.push(if dice.chance(50) { term(dice, &inner, 1) } else { Expr::Variable(capital.clone()) });
        inner
            .extend(matches!(args.last(), Some(Expr::Variable(name)) if *name == capital).then_some(capital));
    }
    let value = if symbol.is_multiple_of(3) { formula(dice, &inner, 1) } else { term(dice, &inner, 1) };
    Statement::Assign(symbol, args, dice.chance(85).then_some(value))
}

fn block(dice: &mut Dice, outer: &[String], depth: usize) -> Vec<Statement> {
    let mut scope = outer.to_vec();
    let statement =
        |dice: &mut Dice, scope: &mut Vec<String>| match dice.below(if depth == 0 { 7 } else { 9 }) {
            0 => Statement::Require(formula(dice, &[&scope[..], &["X".into()]].concat(), 2)),
            1 => {
                let value = term(dice, scope, 1);
                scope.push(format!("x{}", scope.len()));
                Statement::Let(scope[scope.len() - 1].clone(), value)
            }
            2..7 => assignment(dice, scope),
            _ => {
                let condition = formula(dice, scope, 1);
                Statement::If(
                    dice.chance(80).then_some(condition),
                    block(dice, scope, depth - 1),
                    block(dice, scope, depth - 1),
                )
            }
        };
    (0..dice.below(2 + 2 * depth)).map(|_| statement(dice, &mut scope)).collect()
}

impl Expr {
    fn text(&self) -> String {
        match self {
            Expr::Variable(name) => name.clone(),
            Expr::Apply(symbol, args) => {
                format!("{}({})", NAMES[*symbol], args.iter().map(Expr::text).collect::<Vec<_>>().join(", "))
            }
            Expr::Truth(value) => value.to_string(),
            Expr::Not(inner) => format!("!({})", inner.text()),
            Expr::Binary(sign, pair) => format!("({} {sign} {})", pair.0.text(), pair.1.text()),
            Expr::Exists(name, body) => format!("(exists {name}: s. {})", body.text()),
        }
    }

    fn value(&self, state: &State, values: &Values) -> u32 {
        match self {
            Expr::Variable(name) => values.iter().rfind(|(known, _)| known == name).unwrap().1,
            Expr::Apply(symbol, args) => state[*symbol][cell(args, state, values)],
            Expr::Truth(value) => (*value).into(),
            Expr::Not(inner) => 1 - inner.value(state, values),
            Expr::Binary(sign, pair) => {
                match (*sign, pair.0.value(state, values), pair.1.value(state, values)) {
                    ("&", left, right) => left & right,
                    ("|", left, right) => left | right,
                    (_, left, right) => (left == right).into(),
                }
            }
            Expr::Exists(name, body) => {
                (0..2).map(|x| body.value(state, &with(values, name, x))).max().unwrap()
            }
        }
    }
}

fn with(values: &Values, name: &str, value: u32) -> Values {
    [&values[..], &[(name.into(), value)]].concat()
}

fn cell(args: &[Expr], state: &State, values: &Values) -> usize {
    args.iter().fold(0, |cell, arg| 2 * cell + arg.value(state, values) as usize)
}

fn text(block: &[Statement]) -> String {
    let or_star = |value: &Option<Expr>| value.as_ref().map_or("*".into(), Expr::text);
    let line = |statement: &Statement| match statement {
        Statement::Require(formula) => {
            format!("require (forall y: s. X = y | X != y) & {}\n", formula.text())
        }
        Statement::Let(name, value) => format!("let {name} = {}\n", value.text()),
        Statement::Assign(symbol, args, value) => {
            format!("{} := {}\n", Expr::Apply(*symbol, args.clone()).text(), or_star(value))
        }
        Statement::If(condition, then, otherwise) => {
            format!("if {} {} else {}\n", or_star(condition), text(then), text(otherwise))
        }
    };
    format!("{{\n{}}}", block.iter().map(line).collect::<String>())
}

/// The states in which the statements can end.
fn run(block: &[Statement], state: &State, values: &Values) -> BTreeSet<State> {
    let Some((first, rest)) = block.split_first() else { return [state.clone()].into() };
    let capitals = || (0..4).map(|both| with(&with(values, "X", both / 2), "Y", both % 2));
    let after: Vec<State> = match first {
        Statement::Require(formula) => {
            capitals().all(|all| formula.value(state, &all) == 1).then(|| state.clone()).into_iter().collect()
        }
        Statement::Let(name, value) => {
            return run(rest, state, &with(values, name, value.value(state, values)));
        }
        Statement::Assign(symbol, args, value) => capitals().fold(vec![state.clone()], |states, all| {
            let choices = value.as_ref().map_or(vec![0, 1], |value| vec![value.value(state, &all)]);
            let set = |(earlier, &choice): (&State, &u32)| {
                let mut next = earlier.clone();
                next[*symbol][cell(args, state, &all)] = choice;
                next
            };
            states.iter().flat_map(|earlier| std::iter::repeat(earlier).zip(&choices)).map(set).collect()
        }),
        Statement::If(condition, then, otherwise) => {
            let taken = |&(truth, _): &(u32, _)| {
                condition.as_ref().is_none_or(|one| one.value(state, values) == truth)
            };
            [(1, then), (0, otherwise)]
                .into_iter()
                .filter(taken)
                .flat_map(|(_, block)| run(block, state, values))
                .collect()
        }
    };
    after.into_iter().collect::<BTreeSet<_>>().iter().flat_map(|state| run(rest, state, values)).collect()
}

pub fn transition(dice: &mut Dice) -> String {
    format!("transition t(n: s) {}", text(&block(dice, &["n".into()], 2)))
}

#[test]
fn statements_mean_what_an_interpreter_does() {
    let tally = cases(1500, &|dice, tally| {
        let program = block(dice, &["n".into()], 2);
        let source = format!("{SIGNATURE} transition t(n: s) {}", text(&program));
        let mut model = match rankcert_syntax::parse(&source) {
            Err(error) if error.message.contains("has already chosen") => {
                return tally.count("refused", true);
            }
            read => read.unwrap_or_else(|error| panic!("{error}\n{source}")),
        };
        let step = step(&mut model);
        for _ in 0..3 {
            let world = world(dice, &model);
            let n = dice.below(2) as u32;
            let mut states = world.states(&model.terms, &SYMBOLS);
            states.retain(|next| world.step(&world.now, next).holds(&model.terms, step, &[n]));
            let expected = run(&program, &world.now, &vec![("n".into(), n)]);
            assert_eq!(BTreeSet::from_iter(states), expected, "{source}\nfrom {:?} with n = {n}", world.now);
            tally.count(["disabled", "one result", "a choice"][expected.len().min(2)], true);
        }
    });
    tally.at_least(300, &["disabled", "one result", "a choice"]);
}

#[test]
fn dropping_a_variable_leaves_the_quantifiers_inside_alone() {
    let pairs = [
        ("forall a. a = c -> f(a) = a | (forall b. r(n, b))", "f(n) = n | (forall b. r(n, b))"),
        ("exists a. a = c & (exists b. r(b, a) & b != a)", "exists b. r(b, n) & b != n"),
    ];
    cases(100, &|dice, _| {
        for (written, meant) in pairs {
            let mut models = [written, meant].map(|value| {
                let source = format!("{SIGNATURE} transition t(n: s) {{ c := n  flag := {value} }}");
                rankcert_syntax::parse(&source).unwrap()
            });
            let world = world(dice, &models[0]);
            let [first, second] = models.each_mut().map(|model| {
                let step = step(model);
                let mut states = world.states(&model.terms, &SYMBOLS);
                states.retain(|next| world.step(&world.now, next).holds(&model.terms, step, &[0]));
                states
            });
            assert_eq!(first.len(), 1);
            assert_eq!(first, second, "{written}");
        }
    });
}
