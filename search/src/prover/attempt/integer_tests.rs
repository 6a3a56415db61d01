//! What is valid over the integers is proved, with evidence that `replay` accepts, and nothing else is.

use std::time::Duration;

use super::{Implication, ProverAnswer, Tactic};
use crate::base::control::Deadline;
use crate::base::hypotheses;
use crate::base::work::MILLISECOND;
use crate::instance::Random;

const SIGNATURE: &str = "finite sort node
    immutable x: int, y: int, z: int, a: node, b: node, p(node), q(node), r(node), f(int): int, w(node): int, v(node): int
    transition t() = true";

/// `None` if the loop does not end.
fn is_proved(claim: &str) -> Option<bool> {
    let mut model = syntax::parse(&format!("{SIGNATURE} safety {claim}")).unwrap();
    let terms = &mut model.terms;
    let (given, goal) = (terms.and([]).unwrap(), model.statement.safety[0].term);
    let implication = Implication { terms, hypotheses: &hypotheses(terms, given), goal };
    match implication.instantiate(
        Tactic::opening(0),
        2000 * MILLISECOND,
        &Deadline::after(Duration::from_secs(600)),
    ) {
        ProverAnswer::Proved(evidence) => {
            let refutation = evidence.fitted(terms, given, goal, &|_| None).unwrap();
            replay::refute(terms, given, goal, &refutation).unwrap();
            Some(true)
        }
        ProverAnswer::Doubted(_) => Some(false),
        _ => None,
    }
}

#[test]
fn valid_claims_are_proved() {
    let claims = [
        "x < y & y < x + 2 -> y = x + 1",
        "2 * x != 2 * y + 1",
        "6 * x + 9 * y + 15 * z != 1000000007",
        "x % 2 = 0 & x > 4 -> (x - 6) % 2 = 0 & x - 6 >= 0",
        "x <= y & y <= x -> f(x + 1) = f(1 + y)",
        "0 <= x & x <= 1 & f(0) = 5 & f(1) = 5 -> f(x) = 5",
        "(forall u. f(u + 1) = f(u) + 3) -> f(x) < f(x + 2) & f(y - 1) < f(y)",
        "(forall u. 0 <= u & u < x -> f(u) > 0) & x > 0 -> f(x - 1) + f(0) >= 2",
        "exists u: int. u > x",
        "x > 0 -> exists u: int. u >= 0 & x = if u + 1 >= 0 then u + 1 else 0",
        "min(x, y) + max(x, y) = x + y",
        "p(a) & p(b) & a != b -> count[n](p(n)) >= 2",
        "count[n](p(n)) > 0 -> exists n. p(n)",
        "(forall n. p(n) -> q(n)) & q(a) & !p(a) -> count[n](p(n)) < count[n](q(n))",
        "count[n](p(n)) + count[n](q(n)) > count[n: node](true) + count[n](r(n)) -> exists n. p(n) & q(n) & !r(n)",
        "(forall n. w(n) >= 0) -> w(a) <= sum[n](w(n))",
        "(forall n. v(n) = if n = a then w(n) + x else w(n)) -> sum[n](v(n)) = sum[n](w(n)) + x",
        "sum[n where p(n)](3) = 3 * count[n](p(n))",
        "x >= 0 -> count[i: int](0 <= i & i < x & f(i) = 0) <= x",
    ];
    let missed = Vec::from_iter(claims.into_iter().filter(|claim| is_proved(claim) != Some(true)));
    assert_eq!(missed, [""; 0]);
}

#[test]
fn the_loop_ends_on_claims_that_are_not_valid() {
    let claims = [
        "3 * x != 2 * y + 1",
        "x <= y -> f(x) <= f(y)",
        "p(a) & p(b) -> count[n](p(n)) >= 2",
        "count[n](p(n)) + count[n](q(n)) >= count[n: node](true) -> exists n. p(n) & q(n)",
        "w(a) <= sum[n](w(n))",
    ];
    assert_eq!(claims.map(is_proved), [Some(false); 5]);
}

#[test]
fn random_constraints_in_a_box_are_refuted_just_if_they_have_no_solution() {
    let mut counts = [0; 2];
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let mut number = |size: usize| random.below(2 * size + 1) as i64 - size as i64;
        let rows = Vec::from_iter((0..3).map(|_| ([number(7), number(7), number(7)], number(1), number(9))));
        let text = |([a, b, c], kind, bound): &([i64; 3], i64, i64)| {
            format!("({a}) * x + ({b}) * y + ({c}) * z {} {bound}", ["<", "=", "!="][(kind + 1) as usize])
        };
        let constraints = Vec::from_iter(rows.iter().map(text)).join(" & ");
        let inside = ["x", "y", "z"].map(|name| format!("-2 <= {name} & {name} <= 2")).join(" & ");
        let has_solution =
            (0..125).map(|code| [code % 5 - 2, code / 5 % 5 - 2, code / 25 - 2]).any(|point| {
                rows.iter().all(|(factors, kind, bound)| {
                    let total: i64 = factors.iter().zip(point).map(|(factor, value)| factor * value).sum();
                    [total < *bound, total == *bound, total != *bound][(kind + 1) as usize]
                })
            });
        assert_eq!(is_proved(&format!("!({inside} & {constraints})")), Some(!has_solution), "{constraints}");
        counts[usize::from(has_solution)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 40), "{counts:?}");
}
