//! The ranking function of each constructor, as values and a preorder on them.

use kernel::{Binder, Constructor, Sort, Term, Terms};

use crate::support::World;

/// Which tuple, by its number, is below which.
#[derive(PartialEq)]
pub struct Order(Vec<Vec<bool>>);

impl Order {
    fn is_strict(&self) -> bool {
        let all = || 0..self.0.len();
        let less = &self.0;
        all().all(|x| !less[x][x] && all().all(|y| all().all(|z| !(less[x][y] && less[y][z]) || less[x][z])))
    }
}

#[derive(PartialEq)]
pub enum Rank {
    /// Comparable with no other value.
    Undefined,
    Bit(bool),
    Product(Vec<Rank>),
    Multiset(Vec<Rank>),
    /// Indexed by a strict order in which the smaller index dominates.
    Word(Order, Vec<Rank>),
    /// A place in a strict order, then a rank.
    Placed(Order, usize, Box<Rank>),
}

impl Rank {
    pub fn below(&self, other: &Rank) -> bool {
        self.at_most(other) && !other.at_most(self)
    }

    pub fn at_most(&self, other: &Rank) -> bool {
        match (self, other) {
            (Rank::Bit(low), Rank::Bit(high)) => low <= high,
            (Rank::Product(low), Rank::Product(high)) => {
                low.iter().zip(high).all(|(low, high)| low.at_most(high))
            }
            (Rank::Multiset(low), Rank::Multiset(high)) => pair_off(low, &high.iter().collect::<Vec<_>>()),
            (Rank::Word(order, low), Rank::Word(same, high)) if order == same => {
                let differs = |at: &usize| !(low[*at].at_most(&high[*at]) && high[*at].at_most(&low[*at]));
                let differing: Vec<usize> = (0..low.len()).filter(differs).collect();
                let mut minimal =
                    differing.iter().filter(|&&at| !differing.iter().any(|&other| order.0[other][at]));
                minimal.all(|&at| low[at].at_most(&high[at]))
            }
            (Rank::Placed(order, to, low), Rank::Placed(same, from, high)) if order == same => {
                order.0[*to][*from] || (to == from && low.at_most(high))
            }
            _ => self == other,
        }
    }
}

fn pair_off(low: &[Rank], high: &[&Rank]) -> bool {
    let Some((first, rest)) = low.split_first() else { return true };
    (0..high.len())
        .any(|at| first.at_most(high[at]) && pair_off(rest, &[&high[..at], &high[at + 1..]].concat()))
}

/// The rank of the world's first state, where the property's one parameter is `param`.
pub fn rank(terms: &Terms, mut tree: &[Constructor], world: &World, param: u32) -> Rank {
    State { terms, world }.next(&mut tree, &[param])
}

struct State<'a> {
    terms: &'a Terms,
    world: &'a World,
}

fn total(length: usize) -> Order {
    Order((0..length).map(|x| (0..length).map(|y| x < y).collect()).collect())
}

impl State<'_> {
    fn next(&self, tree: &mut &[Constructor], at: &[u32]) -> Rank {
        let holds = |formula: Term, more: &[u32]| self.world.holds(self.terms, formula, &[at, more].concat());
        let constructor = tree.split_off_first().unwrap();
        let mut parts = |count: usize| (0..count).map(|_| self.next(tree, at)).collect::<Vec<_>>();
        let rank = match constructor {
            Constructor::Bin { formula } => Rank::Bit(holds(*formula, &[])),
            Constructor::Pos { terms, order } => {
                let all =
                    self.world.tuples(&terms.iter().map(|&term| self.terms.sort(term)).collect::<Vec<_>>());
                let value: Vec<u32> =
                    terms.iter().map(|&term| self.world.value(self.terms, term, at)).collect();
                let place = all.iter().position(|tuple| *tuple == value).unwrap();
                Rank::Placed(self.order(*order, &all, at), place, Box::new(Rank::Bit(false)))
            }
            Constructor::Pw { parts: count } => Rank::Product(parts(*count as usize)),
            Constructor::Lex { parts: count } => Rank::Word(total(*count as usize), parts(*count as usize)),
            Constructor::Lin { guards } => {
                let mut arms = parts(guards.len());
                let arm = guards.iter().position(|&guard| holds(guard, &[]));
                arm.map_or(Rank::Undefined, |arm| {
                    Rank::Placed(total(guards.len()), arm, Box::new(arms.remove(arm)))
                })
            }
            Constructor::DomPw { tuple, .. } => Rank::Product(self.family(tree, tuple, at).1),
            Constructor::DomPerm { tuple, .. } => Rank::Multiset(self.family(tree, tuple, at).1),
            Constructor::DomLex { tuple, order, .. } => {
                let (all, ranks) = self.family(tree, tuple, at);
                Rank::Word(self.order(*order, &all, at), ranks)
            }
            Constructor::DomLin { tuple, order, guard, .. } => {
                let (all, mut ranks) = self.family(tree, tuple, at);
                let order = self.order(*order, &all, at);
                let guarded: Vec<usize> = (0..all.len()).filter(|&x| holds(*guard, &all[x])).collect();
                let least = guarded.iter().find(|&&x| guarded.iter().all(|&y| x == y || order.0[x][y]));
                least.map_or(Rank::Undefined, |&least| {
                    Rank::Placed(order, least, Box::new(ranks.remove(least)))
                })
            }
        };
        match &rank {
            Rank::Word(order, _) | Rank::Placed(order, ..) if !order.is_strict() => Rank::Undefined,
            _ => rank,
        }
    }

    /// All tuples, and the rank of the next part at each.
    fn family(&self, tree: &mut &[Constructor], tuple: &[Binder], at: &[u32]) -> (Vec<Vec<u32>>, Vec<Rank>) {
        let all = self.world.tuples(&tuple.iter().map(|binder| binder.sort).collect::<Vec<Sort>>());
        let part = *tree;
        let rank_at = |tuple: &Vec<u32>| {
            *tree = part;
            self.next(tree, &[at, tuple].concat())
        };
        let ranks = all.iter().map(rank_at).collect();
        (all, ranks)
    }

    fn order(&self, order: Term, all: &[Vec<u32>], at: &[u32]) -> Order {
        let less = |x: &[u32], y: &[u32]| self.world.holds(self.terms, order, &[&at[..1], x, y].concat());
        Order(all.iter().map(|x| all.iter().map(|y| less(x, y)).collect()).collect())
    }
}
