//! The finite engine's four readings of a formula, and its reading of a ranking, agree with each
//! other and with the kernel on random structures.

use std::time::Duration;

use kernel::{Sort, Term, Terms};
use syntax::{Plan, Rank};

use crate::base::control::Deadline;
use crate::base::trace::State;
use crate::finite::measure::{KnownStep, Measure, OpenStep, Plain};
use crate::finite::{
    Answer, Effort, Evaluator, Finder, Lanes, Random, Structure, break_symmetry, count, ones, smallest_model,
};

const SIGNATURE: &str = "
    sort node
    finite node
    enum colour { red, green, blue }
    immutable relation lt(node, node)
    mutable relation link(node, node)
    mutable relation on(node)
    mutable function hue(node): colour
    mutable function ptr(node): node
    mutable constant at: node
    transition change() modifies link, on, hue, ptr, at
      true
    definition earlier(a: node, b: node, c: node, d: node) = lt(a, c) | a = c & lt(d, b)
";
const NODE: Sort = Sort(1);

const RANKINGS: [&str; 12] = [
    "bin(on(h))",
    "pos(ptr(at) by lt)",
    "pos(at, ptr(h) by earlier)",
    "pw(bin(on(at)), pos(at by link))",
    "lex(bin(hue(h) = red), dompw[x: node](bin(on(x))), pos(at by lt))",
    "lin(on(h) => pos(at by lt), hue(at) != red => bin(on(at)))",
    "domperm[x: node swaps 2](bin(on(x)))",
    "domperm[x: node, y: node](bin(link(x, y)))",
    "domperm[x: node swaps 2](lex(bin(on(x)), pos(ptr(x) by lt)))",
    "domperm[x: node](domperm[y: node](bin(link(x, y))))",
    "domlex[x: node by lt](dompw[y: node](bin(link(x, y))))",
    "domlin[x: node by lt where on(x)](pos(ptr(x) by lt))",
];

fn ranking(text: &str) -> (Terms, Rank) {
    let model = syntax::parse(&format!(
        "{SIGNATURE} liveness p(h: node) {{ eventually false }} proof p {{ rank {text} }}"
    ))
    .unwrap();
    let Plan::Ranked { rank, .. } = model.sketches[0].plan.clone() else { panic!("not ranked") };
    (model.terms, rank)
}

/// A step that changes a few cells. `lt` is usually the natural order, and `link` often starts as it.
fn random_step(terms: &Terms, random: &mut Random) -> Structure {
    let nodes = 2 + random.below(2) as u32;
    let sizes = vec![2, nodes, 3];
    let mut table = |decl: &kernel::SymbolDecl| -> Vec<u32> {
        (0..count(&sizes, &decl.args))
            .map(|_| random.below(sizes[decl.result.0 as usize] as usize) as u32)
            .collect()
    };
    let mut now = State { tables: terms.symbols().iter().map(&mut table).collect() };
    let other: Vec<_> = terms.symbols().iter().map(table).collect();
    if random.below(8) > 0 {
        now.tables[0] = (0..nodes * nodes).map(|pair| u32::from(pair / nodes < pair % nodes)).collect();
    }
    let link_is_order = random.below(2) == 0;
    if link_is_order {
        now.tables[1] = now.tables[0].clone();
    }
    let mut next = now.clone();
    for (table, other) in next.tables.iter_mut().zip(other).skip(1) {
        let rarity = 2 + random.below(6);
        table
            .iter_mut()
            .zip(other)
            .filter(|_| random.below(rarity) == 0)
            .for_each(|(cell, value)| *cell = value);
    }
    Structure { params: [(0, random.below(nodes as usize) as u32)].into(), sizes, now, next }
}

fn forever() -> Deadline {
    Deadline::after(Duration::MAX)
}

#[test]
fn a_ranking_means_what_the_kernel_derives() {
    let mut random = Random::new(1);
    for text in RANKINGS {
        let (mut terms, rank) = ranking(text);
        let derived = kernel::ranking(&mut terms, &rank.flatten().unwrap(), &[NODE], 0, &[]).unwrap();
        let (mut evaluator, mut verdicts) = (Evaluator::default(), [0; 3]);
        for number in 0..400 {
            let step = random_step(&terms, &mut random);
            let mut known = KnownStep { evaluator: &mut evaluator, world: step.world(), first: 1 };
            let change = Measure::read(&mut known, &terms, &rank, &[]).compare(&mut Plain, 0, 0);
            assert_eq!(
                change.conserved,
                evaluator.holds(&terms, derived.conserved, step.world()),
                "{text}: {step:?}"
            );
            assert_eq!(
                change.reduced,
                evaluator.holds(&terms, derived.reduced, step.world()),
                "{text}: {step:?}"
            );
            verdicts[usize::from(change.conserved) + usize::from(change.reduced)] += 1;
            if number % 16 != 0 {
                continue;
            }
            let mut finder = Finder::new(&terms, &step.sizes, &forever());
            let params = [finder.param(0, NODE)];
            let mut open = OpenStep { finder: &mut finder, params: &params };
            let bits = Measure::read(&mut open, &terms, &rank, &[]).compare(&mut open, 0, 0);
            let grounded =
                [derived.conserved, derived.reduced].map(|formula| finder.ground(&terms, formula, 0, &[]));
            let pins =
                [finder.pin(0, &step.now), finder.pin(1, &step.next), vec![params[0].is(step.params[&0])]]
                    .concat();
            let expected = [change.conserved, change.reduced];
            for (bit, holds) in
                [bits.conserved, bits.reduced].into_iter().chain(grounded).zip(expected.repeat(2))
            {
                let (right, wrong) = if holds { (bit, !bit) } else { (!bit, bit) };
                assert_eq!(finder.solve(&[&pins[..], &[right]].concat()), Answer::Found, "{text}: {step:?}");
                assert_eq!(
                    finder.solve(&[&pins[..], &[wrong]].concat()),
                    Answer::Impossible,
                    "{text}: {step:?}"
                );
            }
        }
        assert!(
            verdicts.iter().all(|&times| times > 0),
            "{text}: grew, stayed and shrank {verdicts:?} times"
        );
    }
}

#[test]
fn lanes_agree_with_the_evaluator() {
    let formulas = [
        "link(x, ptr(y)) <-> hue(ptr(x)) = hue(at)",
        "exists z: node. link(x, z) & forall w: node. lt(w, z) -> ptr(w) != y",
        "(if on(x) then ptr(y) else h) = (if on(at) then x else ptr(ptr(x)))",
        "forall c: colour. hue(x) = c | hue(y) = c | c = blue",
    ];
    let mut random = Random::new(2);
    for text in formulas {
        let (terms, rank) = ranking(&format!("dompw[x: node, y: node](bin({text}))"));
        let kernel::Constructor::Bin { formula } = rank.flatten().unwrap()[1] else { panic!("not a bin") };
        let mut lanes = Lanes::new(&terms, [formula], 1, &[NODE; 2]);
        let mut true_somewhere = false;
        for _ in 0..100 {
            let step = random_step(&terms, &mut random);
            let table = Evaluator::default().table(&terms, formula, step.world(), 1, &[NODE; 2]);
            let expected: Vec<usize> = (0..table.len()).filter(|&tuple| table[tuple] == 1).collect();
            assert_eq!(ones(lanes.masks(step.world())[0]).collect::<Vec<_>>(), expected, "{text}");
            true_somewhere |= !expected.is_empty();
        }
        assert!(true_somewhere, "{text}");
    }
}

fn axioms(text: &str) -> (Terms, Vec<Term>) {
    let model = syntax::parse(text).unwrap();
    (model.terms, model.statement.axioms.iter().map(|axiom| axiom.term).collect())
}

#[test]
fn the_smallest_model_has_few_elements_and_few_tuples() {
    let (terms, formulas) = axioms(
        "sort a sort b immutable function f(a): b immutable relation r(a, b) immutable constant spare: b
         axiom exists x: a, y: a. x != y & r(x, f(y))
         axiom f(X) = f(Y) -> X = Y
         axiom f(X) != spare",
    );
    let found =
        smallest_model(&terms, &formulas, Effort { largest: 5, conflicts: 1000, minimise: true }, &forever())
            .unwrap();
    assert_eq!(found.sizes, [2, 2, 3]);
    assert_eq!(found.now.tables[1].iter().sum::<u32>(), 1);
    assert!(formulas.iter().all(|&formula| Evaluator::default().holds(&terms, formula, found.world())));
}

/// How many models of this size there are, once symmetry is broken.
fn models(text: &str, size: u32) -> usize {
    let (terms, formulas) = axioms(text);
    let mut finder = Finder::new(&terms, &[2, size], &forever());
    formulas.iter().for_each(|&formula| finder.assert(&terms, formula));
    break_symmetry(&mut finder, &terms);
    let next = || {
        (finder.solve(&[]) == Answer::Found).then(|| {
            let pins = finder.pin(0, &finder.state(0));
            let again = finder.and(pins);
            finder.require(!again);
        })
    };
    std::iter::from_fn(next).count()
}

#[test]
fn only_orders_lose_their_renumberings() {
    let relation =
        "sort s immutable relation r(s, s) axiom r(X, Y) -> !r(Y, X) axiom r(X, Y) | X = Y | r(Y, X)";
    assert_eq!(models(relation, 3), 8);
    assert_eq!(models(&format!("{relation} axiom r(X, Y) & r(Y, Z) -> r(X, Z)"), 4), 1);
}

#[test]
fn a_grounding_that_is_too_large_is_no_answer() {
    let (terms, formulas) = axioms(
        "sort s immutable relation r(s, s, s, s, s, s, s, s, s) axiom r(A, B, C, D, E, F, G, H, I) & false",
    );
    let mut finder = Finder::new(&terms, &[2, 8], &forever());
    finder.assert(&terms, formulas[0]);
    assert_eq!(finder.solve(&[]), Answer::Unknown);
}
