//! What the language's shorter forms mean on small instances, which only a SAT solver can exhaust.

use kernel::{Statement, Term, Terms};

use super::fixtures::{axioms, forever};
use super::{Answer, Finder, sorts_of, uniform_sizes};
use crate::base::transfer::{Places, Transfer};

/// How many ways there are to give values to the first symbols so that the axioms can hold.
fn models(text: &str, sizes: &[u32], symbols: u32) -> usize {
    let (terms, formulas) = axioms(text);
    let mut finder = Finder::new(&terms, &[&[2], sizes].concat(), &forever());
    formulas.iter().for_each(|&formula| finder.assert(&terms, formula));
    let cells: Vec<_> = (0..symbols).flat_map(|symbol| finder.table(symbol, 0).to_vec()).collect();
    let next = || {
        (finder.solve(&[]) == Answer::Found).then(|| {
            let same = finder.and(cells.iter().map(|cell| cell.is(finder.read(cell))).collect());
            finder.require(!same);
        })
    };
    std::iter::from_fn(next).count()
}

#[test]
fn each_structure_has_as_many_models_as_there_are_such_things() {
    // n!, (n − 1)!, Cayley's nⁿ⁻¹, and the connected labelled graphs.
    for (line, symbols, counts) in [
        ("ordered s", 1, [1, 2, 6, 24, 120]),
        ("ring s", 3, [1, 1, 2, 6, 24]),
        ("tree s", 3, [1, 2, 9, 64, 625]),
        ("connected s", 1, [1, 1, 4, 38, 728]),
    ] {
        assert_eq!(
            [1, 2, 3, 4, 5].map(|size| models(&format!("sort s {line}"), &[size], symbols)),
            counts,
            "{line}"
        );
    }
}

#[test]
fn quorums_are_the_lists_of_sets_that_meet_pairwise() {
    for (nodes, quorums) in [(1, 2), (2, 2), (3, 1), (3, 2), (3, 3), (4, 2)] {
        let lists = super::tuples(&[1 << nodes], &vec![kernel::Sort(0); quorums as usize]);
        let meeting = lists.filter(|sets| sets.iter().all(|one| sets.iter().all(|other| one & other != 0)));
        assert_eq!(models("sort n, q  quorums q of n", &[nodes, quorums], 1), meeting.count());
    }
}

#[test]
fn a_ring_is_one_cycle_and_a_tree_leads_to_its_root() {
    for (text, size) in [
        ("ring s  axiom exists x. next(next(x)) = x", 4),
        ("ring s  axiom exists x, y. btw(x, y, next(x))", 4),
        ("tree s  axiom exists x. parent(parent(parent(x))) != root", 4),
        ("tree s  axiom exists x, y. above(x, y) & x != parent(y) & x != parent(parent(y))", 3),
    ] {
        assert_eq!(models(&format!("sort s {text}"), &[size], 3), 0, "{text}");
    }
}

/// The axioms, the inits, each step with its frame, each claim, and each fairness assumption.
fn parts(terms: &mut Terms, statement: &Statement) -> Vec<Term> {
    let mut all = Vec::new();
    for formulas in [&statement.axioms, &statement.inits, &statement.safety] {
        all.push(terms.and(formulas.iter().map(|formula| formula.term)).unwrap());
    }
    for transition in &statement.transitions {
        let args = terms.params(0, &sorts_of(&transition.params)).unwrap();
        all.push(kernel::step(terms, statement, transition, &args).unwrap());
    }
    all.extend(statement.properties.clone().places().into_iter().map(|term| *term));
    all
}

#[test]
fn the_shorter_protocols_have_the_same_steps_and_fairness_in_three_fifths_of_the_text() {
    let read = |path: String| {
        std::fs::read_to_string(format!("{}/../{path}.live", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    let length = |text: &str| {
        text.lines()
            .map(|line| line.split('#').next().unwrap().trim_end())
            .filter(|line| !line.is_empty())
            .map(|line| line.len() + 1)
            .sum::<usize>()
    };
    for (name, orders) in [
        ("bakery", &[("plt(", "proc_lt("), (" lt(", " num_lt("), ("!lt(", "!num_lt(")][..]),
        ("german", &[]),
        ("ricart_agrawala", &[("nlt(", "node_lt("), (" lt(", " time_lt("), ("!lt(", "!time_lt(")]),
    ] {
        let long = read(format!("corpus/published/{name}"));
        let short = read(format!("tests/cases/shorter/{name}"));
        assert!(5 * length(&short) <= 3 * length(&long), "{name}: {} of {}", length(&short), length(&long));
        let long = orders.iter().fold(long, |text, (old, new)| text.replace(old, new));
        let mut long = syntax::parse(&long).unwrap();
        let mut short = syntax::parse(&short).unwrap();
        let scopes = |statement: &Statement| {
            let lines = statement.properties[0].fairness.iter().map(|line| sorts_of(&line.params));
            (
                statement.sorts.clone(),
                lines
                    .chain(statement.transitions.iter().map(|one| sorts_of(&one.params)))
                    .collect::<Vec<_>>(),
            )
        };
        assert_eq!(scopes(&long.statement), scopes(&short.statement));
        let before = parts(&mut long.terms, &long.statement);
        let after = parts(&mut short.terms, &short.statement);
        assert_eq!(before.len(), after.len());
        let mut transfer = Transfer::new(&long.terms, &short.terms);
        let terms = &mut short.terms;
        for (number, (before, after)) in before.into_iter().zip(after).enumerate() {
            let before = transfer.term(terms, before).unwrap();
            let differ = terms.equal(before, after).and_then(|same| terms.not(same)).unwrap();
            for size in 1..=3 {
                let mut finder = Finder::new(terms, &uniform_sizes(terms, size), &forever());
                finder.assert(terms, differ);
                assert_eq!(finder.solve(&[]), Answer::Impossible, "{name}, part {number}, size {size}");
            }
        }
    }
}
