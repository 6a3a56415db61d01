//! Finds the labels at which a process's variable is dead: it will be written before it is read.
//!
//! What a dead variable holds tells of the past, and many needless lemmas can be made of it. So the samples get steps that
//! change such variables at random, which no lemma about them survives. A variable is taken to be dead where changing it
//! makes no difference to runs with the same random choices, and many of those runs overwrite it.

use std::ops::Range;

use kernel::{Op, Result, Sort, Symbol, Term, Terms};

use crate::base::enum_values;
use crate::base::tuning;
use crate::engines::phases::lanes::count_lanes;
use crate::instance::{Batch, BitSimulator, Encoding, Mask, Word, count};

/// A symbol that may be a variable of the processes whose labels another symbol has.
pub struct Local {
    symbol: Symbol,
    /// What names a process: no sort, or one.
    pub process: Vec<Sort>,
    /// That the process, which follows the property's parameters, is at a label. Once `keep_dead` has run, only those
    /// at which the symbol is dead.
    pub labels: Vec<Term>,
}

/// The mutable symbols of the statement, each with the labels of the largest enum that it may belong to.
pub fn locals(terms: &mut Terms, first: usize) -> Result<Vec<Local>> {
    let symbols = (0..).map(Symbol).zip(terms.symbols().to_vec());
    let symbols: Vec<_> =
        symbols.filter(|(symbol, decl)| decl.mutable && !terms.meanings().contains_key(symbol)).collect();
    let mut controls = symbols.clone();
    controls.retain(|(_, decl)| decl.args.len() <= 1 && terms.values(decl.result).len() > 2);
    // Beside the labels of processes, a shared enum is data.
    if controls.iter().any(|(_, decl)| !decl.args.is_empty()) {
        controls.retain(|(_, decl)| !decl.args.is_empty());
    }
    let mut locals = Vec::new();
    for (symbol, decl) in &symbols {
        let fitting = controls
            .iter()
            .filter(|(other, control)| other != symbol && decl.args.starts_with(&control.args));
        let Some((control, own)) = fitting.max_by_key(|(_, control)| terms.values(control.result).len())
        else {
            continue;
        };
        let process = terms.params(first, &own.args)?;
        let label = terms.add(Op::Now(*control), process)?;
        let labels = enum_values(terms, own.result)?.into_iter().map(|value| terms.equal(label, value));
        locals.push(Local {
            symbol: *symbol,
            process: own.args.clone(),
            labels: labels.collect::<Result<_>>()?,
        });
    }
    Ok(locals)
}

impl Local {
    /// Where the cells of one process are in a row.
    fn places(&self, terms: &Terms, encoding: &Encoding, process: usize) -> Range<usize> {
        let all = encoding.places(terms, self.symbol);
        let each = all.len() / count(encoding.sizes(), &self.process);
        all.start + process * each..all.start + (process + 1) * each
    }

    /// In these lanes, gives a process the values that it has in the next lane.
    pub fn scramble(
        &self,
        terms: &Terms,
        encoding: &Encoding,
        process: usize,
        row: &mut [Mask],
        lanes: Mask,
    ) {
        for bit in &mut row[self.places(terms, encoding, process)] {
            *bit = lanes.select(Mask(bit.0.map(|word| word.rotate_left(1))), *bit);
        }
    }

    /// Drops the labels at which the first process's variable matters. Each of `rows` is a state in each lane, and has
    /// the lanes in which that process is at each label.
    pub fn keep_dead(
        &mut self,
        terms: &Terms,
        simulator: &mut BitSimulator,
        rows: &[(Vec<Mask>, Vec<Mask>)],
    ) {
        let places = self.places(terms, simulator.encoding(), 0);
        let mut is_live = vec![false; self.labels.len()];
        // For each label, the lanes in which the variable was changed, and those in which it was then overwritten.
        let mut counts = vec![(0, 0); self.labels.len()];
        for (seed, (row, at_labels)) in (0..).zip(rows) {
            let mut twin = row.clone();
            self.scramble(terms, simulator.encoding(), 0, &mut twin, Mask::ALL);
            let differs = |one: &[Mask], other: &[Mask], is_own: bool| {
                let pairs =
                    one.iter().zip(other).enumerate().filter(|(place, _)| places.contains(place) == is_own);
                pairs.fold(Mask::NONE, |lanes, (_, (&one, &other))| lanes | one ^ other)
            };
            let changed = differs(row, &twin, true);
            let [run, twin_run] = [row.clone(), twin].map(|row| {
                let mut batch = simulator.start_seeded(Batch { row, waiting: Mask::ALL }, seed);
                let snapshot = |_| {
                    simulator.sweep(&mut batch, Mask::ALL);
                    batch.clone()
                };
                (0..tuning().twin_sweeps).map(snapshot).collect::<Vec<Batch>>()
            });
            let pairs = run.iter().zip(&twin_run);
            let diverged = pairs.fold(Mask::NONE, |lanes, (one, other)| {
                lanes | differs(&one.row, &other.row, false) | one.waiting ^ other.waiting
            });
            let ends = run.last().zip(twin_run.last());
            let still_differs = ends.map_or(Mask::ALL, |(one, other)| differs(&one.row, &other.row, true));
            for (label, &lanes) in at_labels.iter().enumerate() {
                is_live[label] |= lanes & diverged != Mask::NONE;
                counts[label].0 += count_lanes(lanes & changed);
                counts[label].1 += count_lanes(lanes & changed & !still_differs);
            }
        }
        let is_overwritten = |(changed, overwritten): (usize, usize)| {
            changed > 0 && 100 * overwritten >= tuning().overwritten_percent as usize * changed
        };
        let mut verdicts = is_live.into_iter().zip(counts.into_iter().map(is_overwritten));
        self.labels.retain(|_| verdicts.next() == Some((false, true)));
    }
}
