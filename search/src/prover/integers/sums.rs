//! Finds the facts about sums that an assignment violates.
//!
//! The sums over the same sorts make a vector, and so do their terms at each point. What is left of the first after the
//! points that the formulas name must be made up of the terms of other elements. If it cannot be made of those that have
//! been met, some coefficients separate it from them, and these give a [`Rule::Sums`]. To escape that clause, the solver
//! has to show an element of a new kind, which the next coefficients respect. So each fact is found without a pattern
//! for it: point updates, monotonicity, intersections of quorums, and witnesses of positive counts.

use batsat::Lit;
use indexmap::IndexMap;
use kernel::{Op, Sort, Term, Terms, check_finite_sum};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Numbers;
use crate::base::linear::Linear;
use crate::base::{hypotheses, tuning};
use crate::prover::arithmetic::{product, separate};
use crate::prover::derivation::{Result, Rule};
use crate::prover::equality::NodeId;
use crate::prover::ground::Ground;
use crate::prover::relevance::{Class, Relevance};

/// Elements of later generations are taken for examples of their kinds, or naming them would never end.
const LAST_NAMED: u32 = 1;

type Point = Vec<NodeId>;

#[derive(Default)]
pub struct SumFacts {
    /// The term of a sum at a point.
    shares: IndexMap<(NodeId, Point), NodeId, FxBuildHasher>,
    /// The Skolem constants of the facts.
    examples: Vec<Point>,
    is_finite: FxHashMap<NodeId, bool>,
    derived: FxHashSet<Rule>,
}

pub enum SumWork {
    /// The assignment must give this term of a sum a value.
    Share(NodeId, Point),
    Fact(Rule),
}

/// The relevant sums over the same sorts.
struct Family<'a> {
    ground: &'a Ground<'a>,
    numbers: &'a Numbers,
    sums: Vec<NodeId>,
}

impl SumFacts {
    /// The terms of relevant sums at relevant points are relevant. Returns whether there were new ones.
    pub fn mark(&self, ground: &Ground, relevance: &mut Relevance) -> bool {
        let mut is_news = false;
        for ((sum, point), &share) in &self.shares {
            let is_named = |&node: &NodeId| relevance.class(ground.equality.root(node)).is_some();
            if !relevance.has(share) && relevance.has(*sum) && point.iter().all(is_named) {
                relevance.term(ground, share);
                is_news = true;
            }
        }
        is_news
    }

    /// What to add next; nothing if the sums seem to have possible values.
    pub fn wanted(
        &mut self,
        ground: &mut Ground,
        relevance: &Relevance,
        numbers: &Numbers,
        domains: &[Vec<Class>],
    ) -> Result<Vec<SumWork>> {
        let mut families: IndexMap<Vec<Sort>, Vec<NodeId>, FxBuildHasher> = IndexMap::default();
        let mut wanted = Vec::new();
        for &(sum, _) in ground.sums.iter().filter(|&&(sum, _)| relevance.has(sum)) {
            let (terms, term) = (&mut ground.derivation.terms, ground.equality.term(sum));
            if *self.is_finite.entry(sum).or_insert_with(|| check_finite_sum(terms, term).is_ok()) {
                families.entry(terms.node(term).op.binders().to_vec()).or_default().push(sum);
                let intervals = intervals(terms, term)?.into_iter();
                wanted.extend(intervals.filter(|rule| !self.derived.contains(rule)).map(SumWork::Fact));
            }
        }
        for (sorts, sums) in families {
            let family = Family { ground, numbers, sums };
            wanted.extend(self.about(&family, self.points(&family, relevance, domains, &sorts)));
        }
        Ok(wanted)
    }

    /// The named points, and then the examples. Each is there once.
    fn points(
        &self,
        family: &Family,
        relevance: &Relevance,
        domains: &[Vec<Class>],
        sorts: &[Sort],
    ) -> [Vec<Point>; 2] {
        let Family { ground, .. } = *family;
        let of_examples: FxHashSet<NodeId> = self.examples.iter().flatten().copied().collect();
        let is_named =
            |class: &&Class| class.generation <= LAST_NAMED && !of_examples.contains(&class.member);
        let mut named: Vec<Point> = vec![Vec::new()];
        for sort in sorts {
            let classes = || domains[sort.0 as usize].iter().filter(is_named);
            let longer = named
                .iter()
                .flat_map(|point| classes().map(move |class| [&point[..], &[class.member]].concat()));
            named = longer.take(tuning().sum_points).collect();
        }
        let sort_of = |&node: &NodeId| ground.derivation.terms.sort(ground.equality.term(node));
        let is_there = |&node: &NodeId| relevance.class(ground.equality.root(node)).is_some();
        let own = |point: &&Point| {
            point.iter().map(sort_of).eq(sorts.iter().copied()) && point.iter().all(is_there)
        };
        let mut others: Vec<Point> = self.examples.iter().filter(own).cloned().collect();
        if let [sort] = sorts {
            others.extend(
                domains[sort.0 as usize].iter().take(tuning().sum_points).map(|class| vec![class.member]),
            );
        }
        let mut seen: FxHashSet<Point> = named.iter().map(|point| family.classes(point)).collect();
        others.retain(|point| seen.insert(family.classes(point)));
        [named, others]
    }

    fn about(&self, family: &Family, [named, others]: [Vec<Point>; 2]) -> Vec<SumWork> {
        let all = || named.iter().chain(&others);
        let pairs = all().flat_map(|point| family.sums.iter().map(move |&sum| (sum, point.clone())));
        let missing: Vec<_> = pairs.filter(|pair| !self.shares.contains_key(pair)).collect();
        if !missing.is_empty() {
            return missing.into_iter().map(|(sum, point)| SumWork::Share(sum, point)).collect();
        }
        let kind = |point: &Point| family.values(|sum| self.shares[&(sum, point.clone())]);
        let Some(kinds) = all().map(kind).collect::<Option<Vec<_>>>() else { return Vec::new() };
        let Some(totals) = family.values(|sum| sum) else { return Vec::new() };
        let rest = |count: usize| {
            let minus = |rest: Vec<i64>, kind: &Vec<i64>| {
                rest.iter().zip(kind).map(|(rest, share)| rest.saturating_sub(*share)).collect()
            };
            kinds[..count].iter().fold(totals.clone(), minus)
        };
        // The examples are elements too, so in the end they must fit into the sums as well.
        let found = separate(&kinds, &totals)
            .or_else(|| separate(&kinds[named.len()..], &rest(named.len())))
            .or_else(|| separate(&kinds, &rest(kinds.len())));
        let Some(coefficients) = found else { return Vec::new() };
        let shares: Vec<i128> = kinds.iter().map(|kind| product(&coefficients, kind)).collect();
        let points = needed_points(&shares, product(&coefficients, &totals));
        let term = |&node: &NodeId| family.ground.equality.term(node);
        let points = all().zip(points).filter(|&(_, is_needed)| is_needed);
        let sums =
            family.sums.iter().map(term).zip(coefficients).filter(|&(_, coefficient)| coefficient != 0);
        let rule =
            Rule::Sums(sums.collect(), points.map(|(point, _)| point.iter().map(term).collect()).collect());
        if self.derived.contains(&rule) { Vec::new() } else { vec![SumWork::Fact(rule)] }
    }

    /// Returns the clause of a fact. In that of a [`Rule::Sums`], the universal is the last literal but one.
    pub fn add(&mut self, ground: &mut Ground, work: SumWork) -> Result<Option<Vec<Lit>>> {
        match work {
            SumWork::Share(sum, point) => {
                let generations =
                    point.iter().chain([&sum]).map(|&node| ground.elements[node as usize].generation);
                ground.generation = generations.max().unwrap_or(0) + 1;
                let args: Vec<Term> = point.iter().map(|&node| ground.equality.term(node)).collect();
                let share = ground.derivation.terms.instantiate(ground.equality.term(sum), &args)?;
                self.shares.insert((sum, point), ground.node(share)?);
                Ok(None)
            }
            SumWork::Fact(rule) => {
                ground.generation = LAST_NAMED;
                self.derived.insert(rule.clone());
                ground.apply(rule).map(Some)
            }
        }
    }

    pub fn add_example(&mut self, point: Point) {
        self.examples.push(point);
    }
}

impl Family<'_> {
    fn classes(&self, point: &Point) -> Point {
        point.iter().map(|&node| self.numbers.canonical(self.ground.equality.root(node))).collect()
    }

    fn values(&self, node: impl Fn(NodeId) -> NodeId) -> Option<Vec<i64>> {
        self.sums.iter().map(|&sum| self.numbers.value(self.ground.equality.root(node(sum)))).collect()
    }
}

/// The points with negative shares, and as many of the first others as it takes to exceed the total.
fn needed_points(shares: &[i128], total: i128) -> Vec<bool> {
    let mut sum: i128 = shares.iter().filter(|&&share| share < 0).sum();
    let is_needed = |&share: &i128| {
        let helps = share > 0 && sum <= total;
        sum += if helps { share } else { 0 };
        share < 0 || helps
    };
    shares.iter().map(is_needed).collect()
}

/// The lengths of the intervals to which the condition of a sum over one integer confines it.
fn intervals(terms: &mut Terms, sum: Term) -> Result<Vec<Rule>> {
    let node = terms.node(sum);
    let body = terms.node(node.args[0]);
    let (&[sort], Op::Ite) = (node.op.binders(), &body.op) else { return Ok(Vec::new()) };
    let (mut lows, mut highs) = (Vec::new(), Vec::new());
    for conjunct in hypotheses(terms, body.args[0]) {
        let is_strict = terms.node(conjunct).op == Op::Not;
        let atom = terms.node(if is_strict { terms.node(conjunct).args[0] } else { conjunct });
        let (Op::AtMost, &[left, right]) = (&atom.op, &atom.args[..]) else { continue };
        let (less, more) = if is_strict { (right, left) } else { (left, right) };
        let is_variable = |term: Term| terms.node(term).op == Op::Bound(0, sort);
        if is_variable(more) && terms.is_closed(less) {
            lows.push((less, i64::from(is_strict)));
        } else if is_variable(less) && terms.is_closed(more) {
            highs.push((more, i64::from(!is_strict)));
        }
    }
    let mut moved = |ends: Vec<(Term, i64)>| -> Result<Vec<Term>> {
        let linear: Vec<_> =
            ends.into_iter().filter_map(|(end, by)| Linear::of(terms, end)?.plus(by)).collect();
        linear.iter().map(|end| Ok(end.term(terms)?)).collect()
    };
    let (lows, highs) = (moved(lows)?, moved(highs)?);
    Ok(lows.iter().flat_map(|&low| highs.iter().map(move |&high| Rule::Interval(low, high))).collect())
}
