//! The tableau of a question, built on demand (Couvreur, FM 1999).
//!
//! Its states are *obligations*: temporal cells that must hold, or must fail. A step of the system settles all atoms, and
//! unfolding `left until right` once then leaves a few ways to go on. A way that only waits is said to *postpone* its
//! cell, and a fair trace does not postpone one for ever.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::{tuning, work};
use crate::explicit::formula::{Atom, Formula, FormulaId, Literal, Question, Recurrence, Temporal};
use crate::explicit::limits::{Limit, Limited};
use crate::explicit::rows::{flip_bit, has_bit};

/// One way to meet some formulas on a step. Both lists are sorted.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    obligations: Vec<Literal>,
    postponed: Vec<u32>,
}

/// A transition of the tableau.
pub(super) struct TableauMove {
    pub to: u32,
    /// A bit for each of the tableau's cells that it does not postpone, and then for each assumption that it meets.
    pub marks: Vec<u64>,
}

pub(super) struct Tableau<'a> {
    temporal: &'a Temporal,
    question: &'a Question,
    /// Those that the question's formulas rest on.
    pub atoms: Vec<Atom>,
    pub cells: Vec<u32>,
    pub states: IndexSet<Vec<Literal>, FxBuildHasher>,
    pub moves: Vec<TableauMove>,
    /// By a state and the bits of `atoms`: where its moves are in the list.
    known: FxHashMap<Vec<u64>, std::ops::Range<usize>>,
    key: Vec<u64>,
    bytes: usize,
}

/// Unfolds formulas for one value of each atom.
struct Unfolding<'a> {
    temporal: &'a Temporal,
    holds: &'a dyn Fn(Atom) -> bool,
    /// If not, a cell that is read now becomes an obligation as it is.
    is_step: bool,
    known: FxHashMap<FormulaId, Vec<Way>>,
}

impl<'a> Tableau<'a> {
    pub fn new(temporal: &'a Temporal, question: &'a Question) -> Tableau<'a> {
        let mut pending = Vec::from_iter(question.recurring_formulas().map(|(_, formula)| formula));
        pending.extend(question.temporal_wait(temporal));
        pending.extend(temporal.temporal_parts(question.begins));
        let mut seen = FxHashSet::default();
        let mut atoms = Vec::new();
        let mut cells = Vec::new();
        while let Some(id) = pending.pop() {
            match temporal.get(id) {
                _ if !seen.insert(id) => {}
                &Formula::Atom(atom) => atoms.push(atom),
                Formula::All(parts) | Formula::Any(parts) => pending.extend(parts),
                Formula::Now(literal) | Formula::Next(literal) => {
                    let cell = &temporal.cells[literal.cell as usize];
                    pending.extend(cell.left.into_iter().chain(cell.right));
                    cells.push(literal.cell);
                }
            }
        }
        atoms.sort_unstable();
        atoms.dedup();
        cells.sort_unstable();
        cells.dedup();
        let key = vec![0; 1 + atoms.len().div_ceil(64)];
        let (states, moves, known) = Default::default();
        Tableau { temporal, question, atoms, cells, states, moves, known, key, bytes: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn mark_count(&self) -> usize {
        self.cells.len() + self.question.assumptions.len()
    }

    /// The states in which a wait may begin, given the atoms of a state of the system.
    pub fn beginnings(&mut self, holds: &dyn Fn(Atom) -> bool) -> Limited<Vec<u32>> {
        let mut unfolding =
            Unfolding { temporal: self.temporal, holds, is_step: false, known: FxHashMap::default() };
        let ways = unfolding.ways(self.question.begins)?;
        Ok(ways.into_iter().map(|way| self.state(way.obligations)).collect())
    }

    pub fn state(&mut self, obligations: Vec<Literal>) -> u32 {
        self.states.insert_full(obligations).0 as u32
    }

    /// The positions in `moves` of those from a state, on a step with these atoms.
    pub fn moves_from(
        &mut self,
        state: u32,
        holds: impl Fn(Atom) -> bool,
    ) -> Limited<std::ops::Range<usize>> {
        self.key.fill(0);
        self.key[0] = state.into();
        for (place, &atom) in self.atoms.iter().enumerate() {
            if holds(atom) {
                flip_bit(&mut self.key[1..], place);
            }
        }
        if let Some(known) = self.known.get(&self.key) {
            return Ok(known.clone());
        }
        let first = self.moves.len();
        for (way, met) in self.unfold(state)? {
            let mut marks = vec![0; self.mark_count().div_ceil(64)];
            let kept = self.cells.iter().enumerate().filter(|(_, cell)| !way.postponed.contains(cell));
            kept.for_each(|(place, _)| flip_bit(&mut marks, place));
            met.into_iter().for_each(|assumption| flip_bit(&mut marks, self.cells.len() + assumption));
            self.bytes += 2 * size_of::<TableauMove>() + size_of_val(&way.obligations[..]);
            let to = self.state(way.obligations);
            self.moves.push(TableauMove { to, marks });
        }
        self.bytes += 100 + size_of_val(&self.key[..]);
        self.known.insert(self.key.clone(), first..self.moves.len());
        Ok(first..self.moves.len())
    }

    /// Each way may also meet one assumption. A loop that meets several on one step can take turns.
    fn unfold(&self, state: u32) -> Limited<Vec<(Way, Option<usize>)>> {
        let holds = |atom| self.atoms.binary_search(&atom).is_ok_and(|place| has_bit(&self.key[1..], place));
        let temporal = self.temporal;
        let mut unfolding = Unfolding { temporal, holds: &holds, is_step: true, known: FxHashMap::default() };
        let mut ways = match self.question.temporal_wait(temporal) {
            Some(waits) => unfolding.ways(waits)?,
            None => vec![Way::default()],
        };
        for &obligation in &self.states[state as usize] {
            ways = both(&ways, &unfolding.now(obligation)?)?;
        }
        let mut all: Vec<_> = ways.iter().map(|way| (way.clone(), None)).collect();
        for (assumption, formula) in self.question.recurring_formulas() {
            all.extend(
                both(&ways, &unfolding.ways(formula)?)?.into_iter().map(|way| (way, Some(assumption))),
            );
        }
        Ok(all)
    }
}

impl Question {
    fn recurring_formulas(&self) -> impl Iterator<Item = (usize, FormulaId)> {
        self.assumptions.iter().enumerate().filter_map(|(number, assumption)| match assumption.recurrence {
            Recurrence::Temporal(formula) => Some((number, formula)),
            Recurrence::Plain(_) | Recurrence::Strong { .. } => None,
        })
    }

    /// A wait that is only an atom of states is left to the product.
    fn temporal_wait(&self, temporal: &Temporal) -> Option<FormulaId> {
        temporal.state_atom(self.waits).is_none().then_some(self.waits)
    }
}

impl Unfolding<'_> {
    fn ways(&mut self, id: FormulaId) -> Limited<Vec<Way>> {
        if let Some(known) = self.known.get(&id) {
            return Ok(known.clone());
        }
        let ways = match self.temporal.get(id) {
            &Formula::Atom(atom) if (self.holds)(atom) => vec![Way::default()],
            Formula::Atom(_) => Vec::new(),
            &Formula::Now(literal) if self.is_step => self.now(literal)?,
            &Formula::Now(literal) | &Formula::Next(literal) => {
                vec![Way { obligations: vec![literal], postponed: Vec::new() }]
            }
            Formula::All(parts) => {
                let mut ways = vec![Way::default()];
                for &part in parts {
                    if !ways.is_empty() {
                        ways = both(&ways, &self.ways(part)?)?;
                    }
                }
                ways
            }
            Formula::Any(parts) => {
                let each = parts.iter().map(|&part| self.ways(part));
                least(each.collect::<Limited<Vec<_>>>()?.concat())?
            }
        };
        self.known.insert(id, ways.clone());
        Ok(ways)
    }

    /// A cell holds just if `right` does, or `left` does and the cell holds in the next state.
    fn now(&mut self, literal: Literal) -> Limited<Vec<Way>> {
        let cell = &self.temporal.cells[literal.cell as usize];
        let left = self.ways(cell.left[usize::from(literal.holds)])?;
        let right = self.ways(cell.right[usize::from(literal.holds)])?;
        let postponed = Vec::from_iter(literal.holds.then_some(literal.cell));
        let later = vec![Way { obligations: vec![literal], postponed }];
        if literal.holds {
            least([right, both(&left, &later)?].concat())
        } else {
            both(&right, &least([left, later].concat())?)
        }
    }
}

fn both(ones: &[Way], others: &[Way]) -> Limited<Vec<Way>> {
    let mut ways = Vec::new();
    for one in ones {
        for other in others {
            let obligations = union(&one.obligations, &other.obligations);
            if obligations.windows(2).all(|pair| pair[0].cell != pair[1].cell) {
                ways.push(Way { obligations, postponed: union(&one.postponed, &other.postponed) });
            }
        }
        if !tuning().tableau_moves.admits(ways.len()) {
            return Err(Limit::Size);
        }
    }
    least(ways)
}

fn union<T: Ord + Copy>(one: &[T], other: &[T]) -> Vec<T> {
    let mut all = [one, other].concat();
    all.sort_unstable();
    all.dedup();
    all
}

/// Without the ways that ask more than another one.
fn least(mut ways: Vec<Way>) -> Limited<Vec<Way>> {
    fn is_within<T: Ord>(one: &[T], other: &[T]) -> bool {
        one.iter().all(|item| other.binary_search(item).is_ok())
    }
    if !tuning().tableau_moves.admits(ways.len()) {
        return Err(Limit::Size);
    }
    work::spend((ways.len() * (1 + ways.len() / 32)) as u64);
    ways.sort_by_key(|way| way.obligations.len() + way.postponed.len());
    let mut kept: Vec<Way> = Vec::new();
    for way in ways {
        let asks_less = |other: &Way| {
            is_within(&other.obligations, &way.obligations) && is_within(&other.postponed, &way.postponed)
        };
        if !kept.iter().any(asks_less) {
            kept.push(way);
        }
    }
    Ok(kept)
}
