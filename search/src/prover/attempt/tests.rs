//! Every way to a refutation gives evidence that `replay` accepts, and none is found for an
//! implication that has a small counterexample.

use std::time::Duration;

use kernel::{Op, Sort, Symbol, Term, Terms};

use super::{Implication, ProverAnswer, Tactic};
use crate::base::control::Deadline;
use crate::base::hypotheses;
use crate::base::work::MILLISECOND;
use crate::instance::{Effort, Random, smallest_model};

const SIGNATURE: &str = "
    sort node
    enum colour { red, green, blue }
    mutable relation on(node)
    immutable relation link(node, node)
    mutable function ptr(node): node
    immutable function hue(node): colour
    immutable constant root: node
    mutable relation flag()
    immutable relation lit(bool, node)
";
const SORTS: [Sort; 3] = [Sort::BOOL, Sort(1), Sort(2)];

struct Generator {
    terms: Terms,
    random: Random,
    scope: Vec<Term>,
}

impl Generator {
    fn term(&mut self, sort: Sort, depth: usize) -> Term {
        let mut leaves: Vec<Term> =
            self.scope.iter().copied().filter(|&leaf| self.terms.sort(leaf) == sort).collect();
        let constant = match sort.0 {
            0 => Op::Now(Symbol(5)),
            1 => Op::Now(Symbol(4)),
            _ => Op::Value(sort, self.random.below(3) as u32),
        };
        leaves.push(self.terms.add(constant, Vec::new()).unwrap());
        let node = SORTS[1];
        let other = SORTS[self.random.below(3)];
        let (op, args) = match (sort.0, self.random.below(10)) {
            _ if depth == 0 => return leaves[self.random.below(leaves.len())],
            (_, 0) => (Op::Ite, vec![Sort::BOOL, sort, sort]),
            (0, 1) => (Op::Not, vec![sort]),
            (0, 2) => (Op::And, vec![sort; 2]),
            (0, 3) => (Op::Or, vec![sort; 2]),
            (0, 4 | 5) => (Op::Eq, vec![other; 2]),
            (0, 6) => ([Op::Now, Op::Next][self.random.below(2)](Symbol(0)), vec![node]),
            (0, 7) if other == Sort::BOOL => (Op::Now(Symbol(6)), vec![sort, node]),
            (0, 7) => (Op::Now(Symbol(1)), vec![node; 2]),
            (0, _) => return self.quantified(other, depth),
            (1, 1..=3) => (Op::Now(Symbol(2)), vec![node]),
            (2, 1..=6) => (Op::Now(Symbol(3)), vec![node]),
            _ => return self.term(sort, 0),
        };
        let args = args.into_iter().map(|sort| self.term(sort, depth - 1)).collect();
        self.terms.add(op, args).unwrap()
    }

    fn quantified(&mut self, sort: Sort, depth: usize) -> Term {
        let variable = self.terms.params(self.scope.len(), &[sort]).unwrap();
        self.scope.extend(&variable);
        let body = self.term(Sort::BOOL, depth - 1);
        self.scope.pop();
        [Terms::forall, Terms::exists][self.random.below(2)](&mut self.terms, &variable, body).unwrap()
    }
}

fn far() -> Deadline {
    Deadline::after(Duration::from_secs(600))
}

const AMPLE: u64 = 100_000 * MILLISECOND;

/// Whether the attempt is a proof. Panics if `replay` rejects it for a premise that nests the
/// hypotheses in reverse, has a `Param` more, and has the goal as one alternative.
fn accepted(implication: &Implication, attempt: ProverAnswer) -> bool {
    let ProverAnswer::Proved(evidence) = attempt else { return false };
    let terms = &mut implication.terms.clone();
    let spare = terms.params(40, &[Sort::BOOL]).unwrap()[0];
    let inner: Vec<Term> = implication.hypotheses.iter().rev().copied().collect();
    let known = terms.add(Op::And, inner.clone()).unwrap();
    let given = terms.and([known, spare]).unwrap();
    let goal = terms.or([implication.goal; 2]).unwrap();
    let route = |part| match inner.iter().position(|&hypothesis| hypothesis == part) {
        Some(case) => Some((known, case as u32)),
        None => (part == known).then_some((given, 0)),
    };
    for goal in [implication.goal, goal] {
        let refutation = evidence.fitted(terms, given, goal, &route).unwrap();
        replay::refute(terms, given, goal, &refutation).unwrap();
    }
    true
}

#[test]
fn random_implications_are_proved_exactly_when_they_have_no_small_counterexample() {
    let mut proved = 0;
    let mut refuted = 0;
    let mut neither = 0;
    for seed in 0..400 {
        let mut terms = syntax::parse(SIGNATURE).unwrap().terms;
        let scope = terms.params(0, &SORTS[1..]).unwrap();
        let mut generator = Generator { terms, random: Random::new(seed), scope };
        let formulas: Vec<Term> = (0..9).map(|_| generator.term(Sort::BOOL, 4)).collect();
        let terms = &mut generator.terms;
        let given = terms.and(formulas[1..].iter().copied()).unwrap();
        let goal = formulas[0];
        let fails = terms.not(goal).unwrap();
        let implication = Implication { terms, hypotheses: &hypotheses(terms, given), goal };
        let attempt = implication.instantiate(Tactic::numbered(seed as u32, seed), 50 * MILLISECOND, &far());
        let effort = Effort { largest: 4, conflicts: 10_000, work: AMPLE, minimise: false };
        match (
            accepted(&implication, attempt),
            smallest_model(terms, &[given, fails], effort, &far()).is_some(),
        ) {
            (true, true) => panic!("seed {seed}: proved, but there is a counterexample"),
            (true, false) => proved += 1,
            (false, true) => refuted += 1,
            (false, false) => neither += 1,
        }
    }
    assert!(
        proved > 100 && refuted > 50 && neither <= 4,
        "{proved} proved, {refuted} refuted, {neither} neither"
    );
}

/// Runs a strategy on each premise of an example's certificate.
fn each_premise(example: &str, strategy: impl Fn(&Implication) -> ProverAnswer) {
    let bytes = std::fs::read(format!("{}/../certs/{example}.cert", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let matched = kernel::match_premises(&bytes).unwrap();
    let terms = matched.terms();
    let premises = &matched.certificate().premises;
    assert!(premises.len() > 5);
    for premise in premises {
        let implication =
            Implication { terms, hypotheses: &hypotheses(terms, premise.given), goal: premise.goal };
        assert!(accepted(&implication, strategy(&implication)), "{example}: {:?}", premise.label);
    }
}

fn need_z3() {
    crate::prover::z3_program().expect("this test needs Z3");
}

#[test]
fn real_z3s_instances_become_evidence() {
    need_z3();
    for example in ["binary_counter", "mutex_ring"] {
        each_premise(example, |implication| implication.with_z3(Tactic::numbered(0, 0), AMPLE, &far()));
    }
}

#[test]
fn real_z3s_instances_are_translated() {
    need_z3();
    let text = "sort s  immutable relation p(s)  immutable function f(s): s  immutable constant c: s
        axiom p(X) -> exists y. p(y) & y = f(X)  axiom p(c)  lemma p(f(f(f(c))))
        mutable relation r()  transition t() modifies r new(r)  safety r | !r";
    let mut model = syntax::parse(text).unwrap();
    let premise =
        kernel::derive(kernel::Format::NEWEST, &mut model.terms, &model.statement, &model.proof).unwrap()[0];
    let implication = Implication {
        terms: &model.terms,
        hypotheses: &hypotheses(&model.terms, premise.given),
        goal: premise.goal,
    };
    // With no generations, the loop can make no Skolem constant of its own.
    let tactic = Tactic { generations: 0, ..Tactic::numbered(0, 0) };
    assert!(matches!(implication.instantiate(tactic, AMPLE, &far()), ProverAnswer::TooDeep(_)));
    assert!(accepted(&implication, implication.with_z3(tactic, AMPLE, &far())));
}

#[test]
fn real_z3_reports_the_sizes_of_a_counterexample_and_nothing_after_the_deadline() {
    need_z3();
    let mut terms = syntax::parse(SIGNATURE).unwrap().terms;
    let pair = terms.params(0, &[SORTS[1]; 2]).unwrap();
    let goal = terms.equal(pair[0], pair[1]).unwrap();
    let implication = Implication { terms: &terms, hypotheses: &[], goal };
    let ask = |deadline| implication.with_z3(Tactic::numbered(0, 0), AMPLE, &deadline);
    assert!(matches!(ask(far()), ProverAnswer::Doubted(sizes) if sizes == [2, 2, 3]));
    assert!(matches!(ask(Deadline::after(Duration::ZERO)), ProverAnswer::Unknown));
}
