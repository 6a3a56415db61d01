//! Which symbols and transitions can influence which.

use kernel::{Fact, Meaning, Op, Symbol, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::Model;

use crate::base::sorts::{Arithmetic, SortClass, sorts};
use crate::base::symbols_in;

/// Some symbols that belong together: those of a transition, an axiom, an `init` line or a meaning.
struct Tie {
    symbols: Vec<Symbol>,
    transition: Option<usize>,
}

pub(crate) struct Influence {
    ties: Vec<Tie>,
    /// By symbol, the ties that decide its value.
    deciding: Vec<Vec<usize>>,
    /// The symbols that are defined by others, each with its tie.
    defined: Vec<(Symbol, usize)>,
    /// By transition, its tie, and whether it changes anything.
    transitions: Vec<(usize, bool)>,
}

/// What a cone keeps of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Selection {
    pub symbols: Vec<bool>,
    pub transitions: Vec<bool>,
}

impl Selection {
    pub fn is_whole(&self) -> bool {
        self.transitions.iter().all(|&is_kept| is_kept)
    }
}

/// Whether a formula says only that a symbol keeps its value.
pub(super) fn is_frame(terms: &Terms, formula: Term) -> bool {
    let node = terms.node(formula);
    match (&node.op, &node.args[..]) {
        (Op::Forall(_), &[body]) => is_frame(terms, body),
        (Op::Eq, &[left, right]) => match (terms.node(left), terms.node(right)) {
            (kernel::Node { op: Op::Next(after), args }, before) => {
                before.op == Op::Now(*after) && before.args == *args
            }
            _ => false,
        },
        _ => false,
    }
}

/// The symbols of a formula outside its frames. One that names a transition has a frame for nearly every symbol.
pub(super) fn mentioned(terms: &Terms, formula: Term) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    let mut pending = vec![formula];
    let mut seen = FxHashSet::default();
    while let Some(term) = pending.pop() {
        if seen.insert(term) && !is_frame(terms, term) {
            let node = terms.node(term);
            if let Op::Now(symbol) | Op::Next(symbol) = node.op {
                symbols.push(symbol);
            }
            pending.extend(&node.args);
        }
    }
    symbols
}

/// The conjuncts of a formula, under its universal quantifiers too.
pub(super) fn conjuncts(terms: &Terms, formula: Term) -> Vec<Term> {
    let mut found = Vec::new();
    let mut pending = vec![formula];
    let mut seen = FxHashSet::default();
    while let Some(term) = pending.pop() {
        match terms.node(term).op {
            _ if !seen.insert(term) => {}
            Op::And | Op::Forall(_) => pending.extend(&terms.node(term).args),
            _ => found.push(term),
        }
    }
    found
}

impl Influence {
    pub fn new(model: &Model) -> Influence {
        let Model { terms, statement, proof, .. } = model;
        let mut influence = Influence {
            ties: Vec::new(),
            deciding: vec![Vec::new(); terms.symbols().len()],
            defined: Vec::new(),
            transitions: Vec::new(),
        };
        for formula in statement.axioms.iter().chain(&statement.inits) {
            for conjunct in conjuncts(terms, formula.term) {
                let symbols = symbols_in(terms, conjunct);
                let mut decided = symbols.clone();
                decided.retain(|symbol| terms.symbols()[symbol.0 as usize].mutable);
                if decided.is_empty() {
                    decided.clone_from(&symbols);
                }
                influence.tie(&decided, symbols, None);
            }
        }
        for sort in sorts(terms) {
            match SortClass::of(terms, sort) {
                SortClass::Natural(Arithmetic { less, zero, successor }) => {
                    influence.tie(&[less, zero, successor], vec![less, zero, successor], None);
                }
                SortClass::Bool
                | SortClass::Enum { .. }
                | SortClass::Finite
                | SortClass::Uninterpreted
                | SortClass::Integer => {}
            }
        }
        for derived in &statement.derived {
            influence.define(derived.symbol, symbols_in(terms, derived.formula));
        }
        for fact in &proof.facts {
            if let Fact::Witness { symbol, such_that: body } | Fact::Define { symbol, body } = *fact {
                influence.define(symbol, symbols_in(terms, body));
            }
        }
        let mut ghosts = Vec::new();
        for (&symbol, meaning) in terms.meanings() {
            match meaning {
                &Meaning::Until { left, right } => {
                    influence.define(symbol, [mentioned(terms, left), mentioned(terms, right)].concat());
                }
                Meaning::Ghost { start, updates } => {
                    influence.define(symbol, symbols_in(terms, *start));
                    ghosts.push((symbol, updates));
                }
            }
        }
        for (number, transition) in statement.transitions.iter().enumerate() {
            let mut changed = transition.modifies.clone();
            let mut symbols = symbols_in(terms, transition.body);
            for &(ghost, updates) in &ghosts {
                let update = terms.node(updates[number]);
                let is_variable = |&arg: &Term| matches!(terms.node(arg).op, Op::Param(..));
                if update.op != Op::Now(ghost) || !update.args.iter().all(is_variable) {
                    changed.push(ghost);
                    symbols.extend(symbols_in(terms, updates[number]));
                }
            }
            symbols.extend(&changed);
            influence.transitions.push((influence.ties.len(), !changed.is_empty()));
            influence.tie(&changed, symbols, Some(number));
        }
        influence
    }

    fn tie(&mut self, decided: &[Symbol], symbols: Vec<Symbol>, transition: Option<usize>) {
        decided.iter().for_each(|symbol| self.deciding[symbol.0 as usize].push(self.ties.len()));
        self.ties.push(Tie { symbols, transition });
    }

    fn define(&mut self, symbol: Symbol, parts: Vec<Symbol>) {
        self.defined.push((symbol, self.ties.len()));
        self.tie(&[symbol], parts, None);
    }

    /// The symbols, and all that decide their values.
    pub fn closure(&self, mut pending: Vec<Symbol>) -> FxHashSet<Symbol> {
        let mut reached = FxHashSet::default();
        let mut taken = FxHashSet::default();
        while let Some(symbol) = pending.pop() {
            if reached.insert(symbol) {
                let new = self.deciding[symbol.0 as usize].iter().filter(|&&tie| taken.insert(tie));
                pending.extend(new.flat_map(|&tie| &self.ties[tie].symbols));
            }
        }
        reached
    }

    pub fn everything(&self) -> Selection {
        Selection {
            symbols: vec![true; self.deciding.len()],
            transitions: vec![true; self.transitions.len()],
        }
    }

    /// Leaves out the transitions that change nothing in the closure of the symbols, and what only they need.
    pub fn select(&self, seeds: Vec<Symbol>) -> Selection {
        let core = self.closure(seeds);
        let deciding = core.iter().flat_map(|symbol| &self.deciding[symbol.0 as usize]);
        let needed: FxHashSet<usize> = deciding.filter_map(|&tie| self.ties[tie].transition).collect();
        let mut selection = self.everything();
        if needed.is_empty() {
            return selection;
        }
        let mut foreign = Vec::new();
        for (number, &(tie, changes)) in self.transitions.iter().enumerate() {
            if changes && !needed.contains(&number) {
                selection.transitions[number] = false;
                foreign.extend(&self.ties[tie].symbols);
            }
        }
        for symbol in self.closure(foreign).difference(&core) {
            selection.symbols[symbol.0 as usize] = false;
        }
        let is_complete =
            |kept: &[bool], tie: usize| self.ties[tie].symbols.iter().all(|part| kept[part.0 as usize]);
        while let Some((symbol, _)) = self.defined.iter().find(|&&(symbol, tie)| {
            selection.symbols[symbol.0 as usize] && !is_complete(&selection.symbols, tie)
        }) {
            selection.symbols[symbol.0 as usize] = false;
        }
        for (is_kept, &(tie, _)) in selection.transitions.iter_mut().zip(&self.transitions) {
            *is_kept &= is_complete(&selection.symbols, tie);
        }
        selection
    }
}
