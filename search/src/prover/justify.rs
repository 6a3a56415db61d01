//! Finds reasons for the learnt clauses that a result depends on, going backwards through a
//! solver's log and preferring clauses that are needed already.

use batsat::Lit;
use replay::Fault;

use super::derivation::{ClauseId, Derivation, Literal, Result};
use super::log::{Entry, Origin};

/// Derives the last clause of `log`, or a part of it. `literals` translates the solver's variables.
pub fn justify(log: &[Entry], literals: &[Literal], derivation: &mut Derivation) -> Result<ClauseId> {
    let mut checker = Checker::new(log, literals.len());
    let last = checker.forwards();
    let reasons = checker.backwards(last)?;
    let translate = |literal: Lit| Literal(literals[variable(literal)].0 ^ u32::from(!literal.sign()));
    let mut exporter = Exporter { ids: vec![None; log.len()], units: vec![None; literals.len()] };
    let mut units = checker.units.iter().peekable();
    for (index, entry) in log.iter().enumerate().take(last.min(log.len() - 1) + 1) {
        if checker.needed[index] {
            let clause = entry.clause.iter().copied().map(translate).collect();
            exporter.ids[index] = Some(match &entry.origin {
                Origin::Input(id) => *id,
                Origin::Learnt => derivation.resolve(clause, exporter.cite(&reasons[index])?),
                Origin::Theory(rules) => {
                    let steps = rules.iter().map(|rule| derivation.derive(rule.clone()));
                    match steps.collect::<Result<Vec<_>>>()?[..] {
                        [only] if derivation.clause(only).len() == clause.len() => only,
                        ref steps => derivation.resolve(clause, steps.to_vec()),
                    }
                }
            });
        }
        while let Some(unit) = units.next_if(|unit| unit.since == index) {
            if checker.needed_units[variable(unit.literal)] {
                let others = log[unit.reason].clause.iter().filter(|&&other| other != unit.literal);
                let cited: Vec<_> = others
                    .map(|&other| Cited::Unit(variable(other)))
                    .chain([Cited::Entry(unit.reason)])
                    .collect();
                let reasons = exporter.cite(&cited)?;
                let is_unit = derivation.clause(reasons[reasons.len() - 1]).len() == 1;
                let id = if is_unit {
                    reasons[reasons.len() - 1]
                } else {
                    derivation.resolve(vec![translate(unit.literal)], reasons)
                };
                exporter.units[variable(unit.literal)] = Some(id);
            }
        }
    }
    match checker.conflict {
        Some(_) => Ok(derivation.resolve(Vec::new(), exporter.cite(&reasons[log.len()])?)),
        None => exporter.ids[last].ok_or(Fault::Unfinished),
    }
}

fn variable(literal: Lit) -> usize {
    literal.var().idx() as usize
}

#[derive(Clone, Copy)]
enum Cited {
    Entry(usize),
    /// The unit clause that gives this variable its value for good.
    Unit(usize),
}

struct Exporter {
    ids: Vec<Option<ClauseId>>,
    units: Vec<Option<ClauseId>>,
}

impl Exporter {
    fn cite(&self, reasons: &[Cited]) -> Result<Vec<ClauseId>> {
        let id = |&cited| match cited {
            Cited::Entry(index) => self.ids[index],
            Cited::Unit(variable) => self.units[variable],
        };
        reasons.iter().map(|cited| id(cited).ok_or(Fault::Unfinished)).collect()
    }
}

/// A literal that follows from the entries up to `since` by propagation alone.
struct Unit {
    literal: Lit,
    reason: usize,
    since: usize,
}

const ASSUMED: usize = usize::MAX;

struct Checker {
    /// The entries, with the two watched literals first.
    clauses: Vec<Vec<Lit>>,
    learnt: Vec<bool>,
    /// Only the entries before this one may be used.
    active: usize,
    watches: Vec<Vec<(u32, Lit)>>,
    /// By literal.
    holds: Vec<bool>,
    /// By variable: its reason, and its place in the trail.
    assigned: Vec<(usize, usize)>,
    trail: Vec<Lit>,
    units: Vec<Unit>,
    /// An entry that the units falsify.
    conflict: Option<usize>,
    needed: Vec<bool>,
    needed_units: Vec<bool>,
    marked: Vec<bool>,
}

impl Checker {
    fn new(log: &[Entry], variables: usize) -> Checker {
        Checker {
            clauses: log.iter().map(|entry| entry.clause.clone()).collect(),
            learnt: log.iter().map(|entry| matches!(entry.origin, Origin::Learnt)).collect(),
            active: 0,
            watches: vec![Vec::new(); 2 * variables],
            holds: vec![false; 2 * variables],
            assigned: vec![(ASSUMED, 0); variables],
            trail: Vec::new(),
            units: Vec::new(),
            conflict: None,
            needed: vec![false; log.len()],
            needed_units: vec![false; variables],
            marked: vec![false; variables],
        }
    }

    fn holds(&self, literal: Lit) -> bool {
        self.holds[literal.idx() as usize]
    }

    fn assign(&mut self, literal: Lit, reason: usize) {
        self.holds[literal.idx() as usize] = true;
        self.assigned[variable(literal)] = (reason, self.trail.len());
        self.trail.push(literal);
    }

    fn retract(&mut self, keep: usize) {
        for literal in self.trail.drain(keep..) {
            self.holds[literal.idx() as usize] = false;
        }
    }

    /// Adds entries until the units conflict or the log ends. Returns the last one added.
    fn forwards(&mut self) -> usize {
        for index in 0..self.clauses.len() {
            self.active = index + 1;
            let start = self.trail.len();
            let holds = &self.holds;
            self.clauses[index].sort_by_key(|&literal| holds[(!literal).idx() as usize]);
            let clause = &self.clauses[index];
            if let [first, second, ..] = clause[..] {
                self.watches[first.idx() as usize].push((index as u32, second));
                self.watches[second.idx() as usize].push((index as u32, first));
            }
            let open =
                |position: usize| clause.get(position).copied().filter(|&literal| !self.holds(!literal));
            match (open(0), open(1)) {
                (None, _) if self.learnt[index] && clause.is_empty() => {}
                (None, _) => self.conflict = Some(index),
                (Some(only), None) if !self.holds(only) => {
                    self.assign(only, index);
                    self.conflict = self.propagate(start);
                }
                _ => {}
            }
            for &literal in &self.trail[start..] {
                self.units.push(Unit { literal, reason: self.assigned[variable(literal)].0, since: index });
            }
            if self.conflict.is_some() {
                break;
            }
        }
        self.active - 1
    }

    /// The reasons of each needed learnt entry, and after these, those of the conflict.
    fn backwards(&mut self, last: usize) -> Result<Vec<Vec<Cited>>> {
        let mut reasons = vec![Vec::new(); self.clauses.len() + 1];
        match self.conflict {
            Some(conflict) => reasons[self.clauses.len()] = self.analyse(conflict, self.trail.len()),
            None => self.needed[last] = true,
        }
        for index in (0..=last).rev() {
            self.active = index;
            let mut keep = self.trail.len();
            while keep > 0 && self.units[keep - 1].since >= index {
                keep -= 1;
                if self.needed_units[variable(self.units[keep].literal)] {
                    let reason = self.units[keep].reason;
                    self.needed[reason] = true;
                    for &literal in &self.clauses[reason] {
                        self.needed_units[variable(literal)] = true;
                    }
                }
            }
            self.retract(keep);
            if self.needed[index] && self.learnt[index] {
                reasons[index] = self.reasons(index).ok_or(Fault::NoConflict)?;
                self.retract(keep);
            }
        }
        Ok(reasons)
    }

    fn reasons(&mut self, index: usize) -> Option<Vec<Cited>> {
        let units = self.trail.len();
        for literal in self.clauses[index].clone() {
            if self.holds(literal) {
                self.needed_units[variable(literal)] = true;
                return Some(vec![Cited::Unit(variable(literal))]);
            }
            if !self.holds(!literal) {
                self.assign(!literal, ASSUMED);
            }
        }
        let conflict = self.propagate(units)?;
        Some(self.analyse(conflict, units))
    }

    /// The reasons behind a conflict, in order. The first `units` literals of the trail are units.
    fn analyse(&mut self, conflict: usize, units: usize) -> Vec<Cited> {
        let mut found = Vec::new();
        let mut pending = vec![conflict];
        while let Some(index) = pending.pop() {
            self.needed[index] = true;
            for &literal in &self.clauses[index] {
                let (reason, place) = self.assigned[variable(literal)];
                if !std::mem::replace(&mut self.marked[variable(literal)], true) {
                    found.push(place);
                    pending.extend(Some(reason).filter(|&reason| place >= units && reason != ASSUMED));
                }
            }
        }
        found.sort_unstable();
        let mut cited = Vec::new();
        for place in found {
            let variable = variable(self.trail[place]);
            self.marked[variable] = false;
            if place < units {
                self.needed_units[variable] = true;
                cited.push(Cited::Unit(variable));
            } else if self.assigned[variable].0 != ASSUMED {
                cited.push(Cited::Entry(self.assigned[variable].0));
            }
        }
        cited.push(Cited::Entry(conflict));
        cited
    }

    /// Propagates the trail from `start`, through needed entries as long as they give anything.
    fn propagate(&mut self, start: usize) -> Option<usize> {
        let mut through_needed = start;
        let mut through_others = start;
        loop {
            let needed = through_needed < self.trail.len();
            let next = if needed { &mut through_needed } else { &mut through_others };
            let &literal = self.trail.get(*next)?;
            *next += 1;
            if let Some(conflict) = self.visit(!literal, needed) {
                return Some(conflict);
            }
        }
    }

    fn visit(&mut self, falsified: Lit, needed: bool) -> Option<usize> {
        let mut watches = std::mem::take(&mut self.watches[falsified.idx() as usize]);
        let mut conflict = None;
        watches.retain_mut(|(index, blocker)| {
            let index = *index as usize;
            if index >= self.active {
                return false;
            }
            if conflict.is_some() || self.holds(*blocker) || self.needed[index] != needed {
                return true;
            }
            let clause = &mut self.clauses[index];
            let holds = &self.holds;
            if clause[0] == falsified {
                clause.swap(0, 1);
            }
            *blocker = clause[0];
            if holds[blocker.idx() as usize] {
                return true;
            }
            if let Some(open) = (2..clause.len()).find(|&place| !holds[(!clause[place]).idx() as usize]) {
                clause.swap(1, open);
                self.watches[clause[1].idx() as usize].push((index as u32, clause[0]));
                return false;
            }
            if self.holds(!*blocker) {
                conflict = Some(index);
            } else {
                self.assign(*blocker, index);
            }
            true
        });
        self.watches[falsified.idx() as usize] = watches;
        conflict
    }
}
