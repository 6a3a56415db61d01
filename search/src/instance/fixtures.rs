//! A signature, rankings over it and random steps of it, for tests.

use std::time::Duration;

use kernel::{Sort, Term, Terms};
use syntax::{Plan, Rank};

use super::{Random, Structure, count};
use crate::base::control::Deadline;
use crate::base::trace::State;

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
pub const NODE: Sort = Sort(1);

/// Each constructor, alone and nested. They may use the parameter `h`.
pub const RANKINGS: [&str; 12] = [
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

pub fn ranking(text: &str) -> (Terms, Rank) {
    let model = syntax::parse(&format!(
        "{SIGNATURE} liveness p(h: node) {{ eventually false }} proof p {{ rank {text} }}"
    ))
    .unwrap();
    let Plan::Ranked { rank, .. } = model.sketches[0].plan.clone() else { panic!("not ranked") };
    (model.terms, rank)
}

/// A step that changes a few cells. `lt` is usually the natural order, and `link` often starts as it.
pub fn random_step(terms: &Terms, random: &mut Random) -> Structure {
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
        for (cell, value) in table.iter_mut().zip(other) {
            if random.below(rarity) == 0 {
                *cell = value;
            }
        }
    }
    Structure { params: [(0, random.below(nodes as usize) as u32)].into(), sizes, now, next }
}

pub fn forever() -> Deadline {
    Deadline::after(Duration::MAX)
}

pub fn axioms(text: &str) -> (Terms, Vec<Term>) {
    let model = syntax::parse(text).unwrap();
    (model.terms, model.statement.axioms.iter().map(|axiom| axiom.term).collect())
}
