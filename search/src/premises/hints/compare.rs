//! Compares the two states of a finite step under a ranking, as the kernel's formulas do but with
//! explicit witnesses. This is far cheaper than evaluating those formulas.

use std::rc::Rc;

use kernel::{Constructor, Site, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::{Subject, applies, value_at};
use crate::finite::measure::anatomy;
use crate::finite::{Evaluator, Structure, sorts_of, tuples};

pub type Tuple = Vec<u32>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mode {
    Hinted,
    Unhinted,
}

/// One constructor, at values for the enclosing tuples before and after the step.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Place {
    pub node: usize,
    pub high: Tuple,
    pub low: Tuple,
}

impl Place {
    pub const ROOT: Place = Place { node: 0, high: Vec::new(), low: Vec::new() };

    fn at(&self, node: usize) -> Place {
        Place { node, ..self.clone() }
    }

    /// The part of a `Dom…` constructor, at one more pair of tuples.
    fn inner(&self, high: &[u32], low: &[u32]) -> Place {
        Place { node: self.node + 1, high: [&self.high, high].concat(), low: [&self.low, low].concat() }
    }
}

/// Something that must hold for a constructor's formula to hold.
#[derive(Clone)]
pub enum Need {
    /// That a part is conserved or, if `true`, reduced.
    Part(Place, bool),
    /// An existential, at the tuple that grew if any, with what each choice of values needs.
    Witness { site: Site, grew: Tuple, choices: Rc<Vec<(Tuple, Vec<Need>)>> },
    /// The permutation of a `DomPerm`; `true` if it must be reduced.
    Permutation(bool),
}

/// The positions of the parts of each constructor of a tree in prefix order.
pub fn parts(tree: &[Constructor]) -> Vec<Vec<usize>> {
    let (mut parts, mut later) = (vec![Vec::new(); tree.len()], Vec::new());
    for (node, constructor) in tree.iter().enumerate().rev() {
        let count = match constructor {
            Constructor::Bin { .. } | Constructor::Pos { .. } => 0,
            Constructor::Pw { parts } | Constructor::Lex { parts } => *parts as usize,
            Constructor::Lin { guards } => guards.len(),
            _ => 1,
        };
        parts[node] = (0..count).filter_map(|_| later.pop()).collect();
        later.push(node);
    }
    parts
}

pub fn tuple_sorts(constructor: &Constructor) -> Vec<Sort> {
    sorts_of(anatomy(constructor).tuple)
}

/// Each tuple's image under the swaps, which are pairs of tuples laid end to end.
pub fn permute(all: &[Tuple], swaps: &[u32]) -> Vec<Tuple> {
    let width = all[0].len();
    let swap = |tuple: Tuple, pair: &[u32]| match pair.split_at(width) {
        (left, right) if tuple == left => right.to_vec(),
        (left, right) if tuple == right => left.to_vec(),
        _ => tuple,
    };
    all.iter().map(|tuple| swaps.chunks(2 * width).fold(tuple.clone(), swap)).collect()
}

pub struct Comparer {
    pub step: Structure,
    /// The step with both states replaced by the second.
    afterwards: Structure,
    pub transition: u32,
    params: Tuple,
    transition_args: Tuple,
    parts: Vec<Vec<usize>>,
    evaluator: Evaluator,
    values: FxHashMap<(Term, bool, Tuple), u32>,
    fixed: FxHashMap<Term, bool>,
    known: FxHashMap<(Place, bool, Mode), bool>,
}

/// The tables that a comparison reads.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub terms: &'a Terms,
    pub tree: &'a [Constructor],
    pub mode: Mode,
}

impl Comparer {
    pub fn new(subject: &Subject, step: &Structure) -> Comparer {
        Comparer {
            step: step.clone(),
            afterwards: Structure { now: step.next.clone(), ..step.clone() },
            transition: subject.transition,
            params: step.values(0, subject.params.len()),
            transition_args: step.values(subject.params.len(), subject.transition_params.len()),
            parts: parts(subject.tree),
            evaluator: Evaluator::default(),
            values: FxHashMap::default(),
            fixed: FxHashMap::default(),
            known: FxHashMap::default(),
        }
    }

    /// Whether the whole ranking is conserved or, if `strict`, reduced.
    pub fn holds(&mut self, terms: &Terms, tree: &[Constructor], mode: Mode, strict: bool) -> bool {
        self.hints_changed();
        self.part(View { terms, tree, mode }, &Place::ROOT, strict)
    }

    pub fn hints_changed(&mut self) {
        self.known.retain(|(_, _, mode), _| *mode == Mode::Unhinted);
    }

    pub fn part(&mut self, view: View, place: &Place, strict: bool) -> bool {
        let key = (place.clone(), strict, view.mode);
        if let Some(&holds) = self.known.get(&key) {
            return holds;
        }
        let holds = self.ways(view, place, strict).iter().any(|way| self.all(view, place, way));
        self.known.insert(key, holds);
        holds
    }

    pub fn all(&mut self, view: View, place: &Place, needs: &[Need]) -> bool {
        needs.iter().all(|need| match need {
            Need::Part(part, strict) => self.part(view, part, *strict),
            Need::Witness { site, grew, choices } => {
                let hinted = self.hinted(view, place, *site, grew);
                let mut allowed = choices
                    .iter()
                    .filter(|(value, _)| hinted.as_ref().is_none_or(|hinted| hinted.contains(value)));
                allowed.any(|(_, needs)| self.all(view, place, needs))
            }
            Need::Permutation(strict) => match self.hinted(view, place, Site::Swaps, &[]) {
                Some(hinted) => hinted.iter().any(|swaps| {
                    let needs = self.permuted(view, place, swaps, *strict);
                    self.all(view, place, &needs)
                }),
                None => self.swaps(view, place, *strict, &|_| true).is_some(),
            },
        })
    }

    /// The values of the hints for an existential; `None` if any witness will do.
    pub fn hinted(&mut self, view: View, place: &Place, site: Site, grew: &[u32]) -> Option<Vec<Tuple>> {
        let transition = self.transition;
        let hints = view.tree[place.node]
            .hints()
            .iter()
            .filter(|hint| view.mode == Mode::Hinted && applies(hint, site, transition));
        let values: Vec<Tuple> = hints
            .map(|hint| {
                hint.terms.iter().map(|&term| self.hint_value(view.terms, term, place, grew)).collect()
            })
            .collect();
        (!values.is_empty()).then_some(values)
    }

    pub fn hint_value(&mut self, terms: &Terms, term: Term, place: &Place, grew: &[u32]) -> u32 {
        self.value(terms, term, false, [&place.high, &place.low, grew, &self.transition_args].concat())
    }

    /// `values` are for the `Param`s after the property's.
    fn value(&mut self, terms: &Terms, term: Term, after: bool, values: Tuple) -> u32 {
        let step = if after { &self.afterwards } else { &self.step };
        *self.values.entry((term, after, values)).or_insert_with_key(|(_, _, values)| {
            value_at(&mut self.evaluator, terms, term, step, &[&self.params[..], values].concat())
        })
    }

    fn less(&mut self, terms: &Terms, order: Term, smaller: &[u32], larger: &[u32]) -> bool {
        self.value(terms, order, false, [smaller, larger].concat()) == 1
    }

    fn is_fixed(&mut self, terms: &Terms, order: Term, sorts: &[Sort]) -> bool {
        if let Some(&fixed) = self.fixed.get(&order) {
            return fixed;
        }
        let all: Vec<Tuple> = tuples(&self.step.sizes, sorts).collect();
        let mut table = |after| -> Vec<Vec<bool>> {
            all.iter()
                .map(|x| {
                    all.iter().map(|y| self.value(terms, order, after, [&x[..], y].concat()) == 1).collect()
                })
                .collect()
        };
        let less = table(false);
        let range = || 0..all.len();
        let strict_at =
            |x: usize, y: usize| !less[x][y] || !less[y][x] && range().all(|z| !less[y][z] || less[x][z]);
        let fixed = less == table(true) && range().all(|x| range().all(|y| strict_at(x, y)));
        self.fixed.insert(order, fixed);
        fixed
    }

    /// The ways in which a constructor's formula can hold, each with all that it needs.
    pub fn ways(&mut self, view: View, place: &Place, strict: bool) -> Vec<Vec<Need>> {
        let (terms, constructor) = (view.terms, &view.tree[place.node]);
        let only_if = |holds: bool| if holds { vec![Vec::new()] } else { Vec::new() };
        let parts = self.parts[place.node].clone();
        let conserved = |parts: &[usize]| -> Vec<Need> {
            parts.iter().map(|&part| Need::Part(place.at(part), false)).collect()
        };
        let reduced = |others: &[usize], part: usize| {
            [conserved(others), vec![Need::Part(place.at(part), true)]].concat()
        };
        match constructor {
            Constructor::Bin { formula } => {
                let low = self.value(terms, *formula, true, place.low.clone());
                only_if(low + u32::from(strict) <= self.value(terms, *formula, false, place.high.clone()))
            }
            Constructor::Pos { terms: tuple, order } => {
                let low: Tuple =
                    tuple.iter().map(|&term| self.value(terms, term, true, place.low.clone())).collect();
                let high: Tuple =
                    tuple.iter().map(|&term| self.value(terms, term, false, place.high.clone())).collect();
                let sorts: Vec<Sort> = tuple.iter().map(|&term| terms.sort(term)).collect();
                only_if(
                    self.is_fixed(terms, *order, &sorts)
                        && (self.less(terms, *order, &low, &high) || !strict && low == high),
                )
            }
            Constructor::Pw { .. } if strict => parts.iter().map(|&part| reduced(&parts, part)).collect(),
            Constructor::Pw { .. } => vec![conserved(&parts)],
            Constructor::Lex { .. } => {
                let falls = parts.iter().enumerate().map(|(index, &part)| reduced(&parts[..index], part));
                falls.chain((!strict).then(|| conserved(&parts))).collect()
            }
            Constructor::Lin { guards } => {
                let mut arm = |after, values: &Tuple| {
                    guards.iter().position(|&guard| self.value(terms, guard, after, values.clone()) == 1)
                };
                match (arm(true, &place.low), arm(false, &place.high)) {
                    (Some(low), Some(high)) if low == high => {
                        vec![vec![Need::Part(place.at(parts[low]), strict)]]
                    }
                    (low, high) => only_if(low.is_some() && low < high),
                }
            }
            Constructor::DomPw { .. } => vec![self.permuted(view, place, &[], strict)],
            Constructor::DomPerm { .. } => vec![vec![Need::Permutation(strict)]],
            Constructor::DomLex { order, .. } | Constructor::DomLin { order, .. }
                if !self.is_fixed(terms, *order, &tuple_sorts(constructor)) =>
            {
                Vec::new()
            }
            Constructor::DomLex { order, .. } => vec![self.lexicographic(view, place, *order, strict)],
            Constructor::DomLin { order, guard, .. } => {
                self.linear(view, place, (*order, *guard), strict).into_iter().collect()
            }
        }
    }

    fn tuples(&self, view: View, place: &Place) -> Vec<Tuple> {
        tuples(&self.step.sizes, &tuple_sorts(&view.tree[place.node])).collect()
    }

    pub fn permuted(&mut self, view: View, place: &Place, swaps: &[u32], strict: bool) -> Vec<Need> {
        let all = self.tuples(view, place);
        let inner: Vec<Place> =
            permute(&all, swaps).iter().zip(&all).map(|(high, low)| place.inner(high, low)).collect();
        let mut needs: Vec<Need> = inner.iter().map(|part| Need::Part(part.clone(), false)).collect();
        if strict {
            let choices =
                all.into_iter().zip(inner).map(|(tuple, part)| (tuple, vec![Need::Part(part, true)]));
            needs.push(Need::Witness {
                site: Site::Shrinks,
                grew: Vec::new(),
                choices: Rc::new(choices.collect()),
            });
        }
        needs
    }

    /// A tuple that is conserved with hints ignored is taken to need no smaller one.
    fn lexicographic(&mut self, view: View, place: &Place, order: Term, strict: bool) -> Vec<Need> {
        let all = self.tuples(view, place);
        let mut needs = self.permuted(view, place, &[], strict);
        for (need, grew) in needs.iter_mut().zip(&all) {
            if !self.part(View { mode: Mode::Unhinted, ..view }, &place.inner(grew, grew), false) {
                let smaller = all.iter().filter(|tuple| self.less(view.terms, order, tuple, grew));
                let choices =
                    smaller.map(|tuple| (tuple.clone(), vec![Need::Part(place.inner(tuple, tuple), true)]));
                *need = Need::Witness {
                    site: Site::Outweighs,
                    grew: grew.clone(),
                    choices: Rc::new(choices.collect()),
                };
            }
        }
        needs
    }

    fn linear(
        &mut self,
        view: View,
        place: &Place,
        (order, guard): (Term, Term),
        strict: bool,
    ) -> Option<Vec<Need>> {
        let all = self.tuples(view, place);
        let mut least = |after, outer: &Tuple| {
            let guarded: Vec<&Tuple> = all
                .iter()
                .filter(|tuple| self.value(view.terms, guard, after, [&outer[..], tuple].concat()) == 1)
                .collect();
            guarded
                .iter()
                .copied()
                .find(|&x| guarded.iter().all(|&y| x == y || self.less(view.terms, order, x, y)))
                .cloned()
        };
        let (low, high) = (least(true, &place.low)?, least(false, &place.high)?);
        let (site, choice) = if low == high {
            (Site::Stays, (low.clone(), vec![Need::Part(place.inner(&high, &low), strict)]))
        } else {
            self.less(view.terms, order, &low, &high).then_some(())?;
            (Site::Moves, ([high, low].concat(), Vec::new()))
        };
        Some(vec![Need::Witness { site, grew: Vec::new(), choices: Rc::new(vec![choice]) }])
    }

    /// As few swaps of `allowed` tuples as make a `DomPerm` conserved or reduced.
    pub fn swaps(
        &mut self,
        view: View,
        place: &Place,
        strict: bool,
        allowed: &dyn Fn(&Tuple) -> bool,
    ) -> Option<Tuple> {
        let Constructor::DomPerm { swaps: most, .. } = view.tree[place.node] else { return None };
        let all = self.tuples(view, place);
        let mut matrix = |strict| -> Vec<Vec<bool>> {
            all.iter()
                .map(|low| all.iter().map(|high| self.part(view, &place.inner(high, low), strict)).collect())
                .collect()
        };
        let conserved = matrix(false);
        let matching = Matching {
            reduced: strict.then(|| matrix(true)),
            conserved,
            movable: all.iter().map(allowed).collect(),
        };
        let mut image: Vec<usize> = (0..all.len()).collect();
        let pairs = (0..=most as usize).find_map(|count| matching.extend(&mut image, count))?;
        Some(pairs.into_iter().rev().flat_map(|index| all[index].clone()).collect())
    }
}

/// Which tuple after the step may be paired with which before it.
struct Matching {
    conserved: Vec<Vec<bool>>,
    /// Present if some pair must be reduced.
    reduced: Option<Vec<Vec<bool>>>,
    movable: Vec<bool>,
}

impl Matching {
    /// Completes the bijection `image` with at most `left` more swaps, and returns their tuples,
    /// last first. Giving one ill-paired tuple its final partner always saves a swap, so trying
    /// each partner for it misses nothing.
    fn extend(&self, image: &mut [usize], left: usize) -> Option<Vec<usize>> {
        let range = || 0..image.len();
        let grown: Vec<usize> = range().filter(|&low| !self.conserved[low][image[low]]).collect();
        let pairs = |table: &Vec<Vec<bool>>, low: usize| -> Vec<(usize, usize)> {
            range()
                .filter(|&other| other != low && table[low][image[other]])
                .map(|other| (low, other))
                .collect()
        };
        let exchanges = match (grown.first(), &self.reduced) {
            (None, None) => return Some(Vec::new()),
            (None, Some(reduced)) if range().any(|low| reduced[low][image[low]]) => return Some(Vec::new()),
            _ if left == 0 || grown.len() > 2 * left => return None,
            (Some(&low), _) => pairs(&self.conserved, low),
            (None, Some(reduced)) => range().flat_map(|low| pairs(reduced, low)).collect(),
        };
        for (low, other) in exchanges {
            if self.movable[image[low]] && self.movable[image[other]] {
                image.swap(low, other);
                let rest = self.extend(image, left - 1);
                image.swap(low, other);
                if let Some(rest) = rest {
                    return Some([rest, vec![image[other], image[low]]].concat());
                }
            }
        }
        None
    }
}
