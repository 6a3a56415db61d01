//! Finds cheap cubes that no edge leaves.
//!
//! A *cube* is a conjunction of literals. An edge that leaves one must lose its source, so the search branches on the
//! literals that are false there, as one for a hitting set does. It is bounded by the price of the literals, and by how
//! many of the wanted edges still end in the cube. Only the first edges are kept up to date on the way, and the others
//! are asked when those have no objection.

use super::edges::Edges;
use crate::base::control::Deadline;
use crate::base::{tuning, work};
use crate::synthesis::vocabulary::{CHEAPEST, ScopeLiteral};

/// A literal that a cube may have.
#[derive(Clone, Copy)]
pub struct Choice {
    pub literal: ScopeLiteral,
    pub cost: u32,
    /// Whether it makes a set evidently finite.
    pub confines: bool,
}

pub struct Found {
    pub literals: Vec<ScopeLiteral>,
    pub price: u32,
    /// The wanted edges that end in it.
    pub gain: usize,
}

/// What is asked of the literals that are added to a cube.
pub struct Demand<'a> {
    /// The cube so far, and its price.
    pub start: &'a [ScopeLiteral],
    pub price: u32,
    /// Whether one of them must confine it.
    pub needs_confining: bool,
    /// The edges that must not begin in it; and those that are wanted to end in it.
    pub barred: &'a [u64],
    pub wanted: &'a [u64],
}

pub struct CubeSearch<'a> {
    edges: &'a Edges,
    /// Cheapest first.
    choices: &'a [Choice],
    /// How many words of edges are kept up to date.
    width: usize,
    most_price: u32,
    least_gain: usize,
    /// The work at which it ends.
    limit: u64,
    deadline: &'a Deadline,
    cube: Vec<ScopeLiteral>,
    /// The choices that an earlier branch has covered.
    is_excluded: Vec<bool>,
    found: Vec<Found>,
}

/// Of the first edges: those that begin in the cube, and those that end in it.
#[derive(Clone)]
struct Inside {
    from: Vec<u64>,
    to: Vec<u64>,
}

impl Found {
    pub fn rating(&self) -> usize {
        rating(self.gain, self.price)
    }
}

/// How good a lemma is that takes away so much.
pub fn rating(gain: usize, price: u32) -> usize {
    100_000 * gain / (price as usize + 1).pow(3)
}

impl<'a> CubeSearch<'a> {
    /// It looks at so many edges for the gain, of which a cube must have `least_gain`.
    pub fn new(
        edges: &'a Edges,
        choices: &'a [Choice],
        looked_at: usize,
        most_price: u32,
        least_gain: usize,
        effort: u64,
        deadline: &'a Deadline,
    ) -> CubeSearch<'a> {
        CubeSearch {
            edges,
            choices,
            width: edges.all.len().min(looked_at.div_ceil(64)),
            most_price,
            least_gain: least_gain.max(1),
            limit: work::spent() + effort,
            deadline,
            cube: Vec::new(),
            is_excluded: vec![false; choices.len()],
            found: Vec::new(),
        }
    }

    /// The best that were found, best first.
    pub fn best(mut self) -> Vec<Found> {
        self.trim();
        self.found
    }

    fn trim(&mut self) {
        self.found.sort_by_key(|found| std::cmp::Reverse(found.rating()));
        self.found.truncate(tuning().proposed_cubes);
    }

    pub fn extend(&mut self, demand: &Demand) {
        let all = self.edges.all[..self.width].to_vec();
        let mut inside = Inside { from: all.clone(), to: all };
        for &literal in demand.start {
            let outer = inside.clone();
            self.narrow(&outer, literal, &mut inside);
        }
        self.cube = demand.start.to_vec();
        self.visit(demand, &inside, demand.price, demand.needs_confining);
    }

    fn narrow(&self, outer: &Inside, literal: ScopeLiteral, inner: &mut Inside) {
        for (inner, outer, ends) in
            [(&mut inner.from, &outer.from, &self.edges.from), (&mut inner.to, &outer.to, &self.edges.to)]
        {
            for ((inner, outer), holds) in inner.iter_mut().zip(outer).zip(ends.words(literal)) {
                *inner = outer & holds;
            }
        }
    }

    /// A few words with edges that are against the cube, each with its number.
    fn objections(&self, demand: &Demand, inside: &Inside) -> Vec<(usize, u64)> {
        let against = |word: usize, from: u64, to: u64| (word, from & (!to | demand.barred[word]));
        let first = (0..self.width).map(|word| against(word, inside.from[word], inside.to[word]));
        let objections: Vec<(usize, u64)> = first.filter(|&(_, edges)| edges != 0).take(OBJECTIONS).collect();
        if !objections.is_empty() {
            return objections;
        }
        work::spend((self.edges.all.len() * self.cube.len()) as u64 / 40);
        let others = (self.width..self.edges.all.len()).map(|word| {
            let [from, to] = [&self.edges.from, &self.edges.to].map(|ends| {
                self.cube
                    .iter()
                    .fold(self.edges.all[word], |edges, &literal| edges & ends.word(literal, word))
            });
            against(word, from, to)
        });
        others.filter(|&(_, edges)| edges != 0).take(OBJECTIONS).collect()
    }

    fn visit(&mut self, demand: &Demand, inside: &Inside, price: u32, needs_confining: bool) {
        let wanted = inside.to.iter().zip(demand.wanted);
        let gain: usize = wanted.map(|(inside, wanted)| (inside & wanted).count_ones() as usize).sum();
        work::spend(1 + self.width as u64 / 24);
        let is_outdone = self
            .found
            .get(tuning().proposed_cubes - 1)
            .is_some_and(|last| rating(gain, price) <= last.rating());
        if gain < self.least_gain || is_outdone {
            return;
        }
        let objections = self.objections(demand, inside);
        if objections.is_empty() && !needs_confining {
            return self.report(price, gain);
        }
        if price + CHEAPEST > self.most_price || work::spent() > self.limit || self.deadline.passed() {
            return;
        }
        let affordable = self.choices.partition_point(|choice| price + choice.cost <= self.most_price);
        work::spend(affordable as u64 / 24);
        let objecting: u32 = objections.iter().map(|(_, edges)| edges.count_ones()).sum();
        let mut inner = inside.clone();
        let mut covered = Vec::new();
        for (number, choice) in self.choices[..affordable].iter().enumerate() {
            if self.is_excluded[number] {
                continue;
            }
            let kept = |&(word, edges): &(usize, u64)| edges & self.edges.from.word(choice.literal, word);
            // Some literal removes at least its share of the objections.
            let room = (self.most_price - price - choice.cost) / CHEAPEST;
            let is_branch = match room {
                _ if needs_confining => choice.confines,
                0 => objections.iter().all(|objection| kept(objection) == 0),
                _ => {
                    (objecting - objections.iter().map(|objection| kept(objection).count_ones()).sum::<u32>())
                        * (room + 1)
                        >= objecting
                }
            };
            if is_branch {
                self.narrow(inside, choice.literal, &mut inner);
                self.cube.push(choice.literal);
                self.is_excluded[number] = true;
                self.visit(demand, &inner, price + choice.cost, false);
                self.cube.pop();
                covered.push(number);
            }
        }
        covered.into_iter().for_each(|number| self.is_excluded[number] = false);
    }

    fn report(&mut self, price: u32, gain: usize) {
        let is_within = |found: &Found| found.literals.iter().all(|literal| self.cube.contains(literal));
        if !self.found.iter().any(is_within) {
            self.found.push(Found { literals: self.cube.clone(), price, gain });
            self.trim();
        }
    }
}

/// The words of edges against a cube that the choice of the next literal looks at.
const OBJECTIONS: usize = 6;
