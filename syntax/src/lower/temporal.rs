//! Temporal operators. Each temporal subformula becomes a relation over its free variables, whose
//! meaning is declared with it; equal ones share it.

use std::collections::{HashMap, HashSet};

use kernel::{Meaning, Op, Sort, Symbol, SymbolDecl, Tense, Term};
use printer::fresh;

use super::Lowering;
use crate::logic::Builder;
use crate::source::DiagnosticKind::MisplacedTemporal;
use crate::source::{At, Fault, Result, Span};
use crate::typed::{self, SortId};
use crate::walk::params;

/// How the name of a temporal symbol starts. No hash covers it.
const PREFIX: &str = "_later";

pub(super) struct TemporalSymbols<'m> {
    /// The symbol for each `until` of two formulas.
    symbols: HashMap<(Term, Term), Symbol>,
    /// The model's own names that start like theirs.
    taken: HashSet<&'m str>,
}

impl TemporalSymbols<'_> {
    pub fn new(model: &typed::Model) -> TemporalSymbols<'_> {
        let sorts = (0..model.sorts.len() as u32).map(|number| typed::Sort::Declared(SortId(number)));
        let values = sorts.flat_map(|sort| model.values(sort));
        let symbols = model.symbols.iter().map(|symbol| &symbol.name.text);
        let definitions = model.definitions.iter().map(|definition| &definition.name.text);
        let names = values.chain(symbols).chain(definitions).map(String::as_str);
        TemporalSymbols {
            symbols: HashMap::new(),
            taken: names.filter(|name| name.starts_with(PREFIX)).collect(),
        }
    }
}

impl Lowering<'_> {
    pub fn until(&mut self, left: Term, right: Term, span: Span) -> Result<Term> {
        let args: Vec<Term> =
            params(&self.terms, &[left, right]).into_iter().map(|(param, _)| param).collect();
        let sorts: Vec<Sort> = args.iter().map(|&arg| self.terms.sort(arg)).collect();
        let own = self.terms.params(0, &sorts).at(span)?;
        let left = self.terms.replace(left, &args, &own).at(span)?;
        let right = self.terms.replace(right, &args, &own).at(span)?;
        let symbol = match self.temporal.symbols.get(&(left, right)) {
            Some(&symbol) => symbol,
            None => {
                let wanted = format!("{PREFIX}{}", self.temporal.symbols.len() + 1);
                let name = fresh(&wanted, |name| self.temporal.taken.contains(name));
                let decl = SymbolDecl { name, args: sorts, result: Sort::BOOL, mutable: true };
                let symbol = self.terms.declare_symbol(decl.clone()).at(span)?;
                self.terms.spend(100).at(span)?;
                self.proof.symbols.push(decl);
                self.terms.declare_meaning(symbol, Meaning::Until { left, right }).at(span)?;
                self.temporal.symbols.insert((left, right), symbol);
                symbol
            }
        };
        self.terms.add(Op::Now(symbol), args).at(span)
    }

    pub fn eventually(&mut self, formula: Term, span: Span) -> Result<Term> {
        let truth = self.terms.and([]).at(span)?;
        self.until(truth, formula, span)
    }

    pub fn always(&mut self, formula: Term, span: Span) -> Result<Term> {
        let fails = self.terms.not(formula).at(span)?;
        let fails_later = self.eventually(fails, span)?;
        self.terms.not(fails_later).at(span)
    }

    pub fn leads_to(&mut self, trigger: Term, goal: Term, span: Span) -> Result<Term> {
        let later = self.eventually(goal, span)?;
        let answered = self.terms.implies(trigger, later).at(span)?;
        self.always(answered, span)
    }

    /// A formula about the step from a state, as a formula about that state.
    pub fn one_state(&mut self, formula: Term, span: Span) -> Result<Term> {
        let falsity = self.terms.or([]).at(span)?;
        if self.terms.tense(formula) == Tense::Step {
            self.until(falsity, formula, span)
        } else {
            Ok(formula)
        }
    }

    /// The system and its `safety` and `always` claims are also about runs that stop, which have no future.
    pub fn refuse_temporal(&mut self, term: Term, span: Span, what: &str) -> Result<()> {
        if self.temporal.symbols.is_empty() {
            return Ok(());
        }
        let parts = Builder::new(&mut self.terms)
            .spend_on(term, |terms, part| terms.tense(part) > Tense::Rigid)
            .at(span)?;
        let is_temporal = |&part: &Term| match self.terms.node(part).op {
            Op::Now(symbol) | Op::Next(symbol) => self.terms.until(symbol).is_some(),
            _ => false,
        };
        if parts.iter().any(is_temporal) {
            return Err(Fault::new(
                MisplacedTemporal,
                span,
                format!("{what} may not use a temporal operator"),
            )
            .help("put it in a `liveness` block, after `assume` or `claim`"));
        }
        Ok(())
    }
}
