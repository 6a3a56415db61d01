//! The proof of a model over enums: tables of its states, and a few lemmas that say what each step does to them.
//!
//! The kernel has several premises for each transition and assumption, and no two share evidence. So the tables are
//! `defined` symbols, and only the lemmas look into them: one for the reachable states, and one for each property. Every
//! premise about a step is then an instance of a lemma.

use std::ops::Range;

use indexmap::IndexSet;
use kernel::{
    Argument, Constructor, Fact, Format, Formula, Method, Op, Proof, Property, Result, Statement, Symbol,
    Term, Terms,
};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Model;

use super::ranks::Ranks;
use super::tables::Tabulator;
use crate::base::symbols_in;
use crate::explicit::{Demand, Instance, Literal, Question};
use crate::instance::sorts_of;
use crate::prover::cases::elements;

/// In a property's lemma, the conclusions about the `pending` formula and the rank come before one for each assumption.
pub(super) const COMMON_CONCLUSIONS: usize = 2;

/// A proof, with what it takes to settle its premises.
pub(super) struct TabulatedProof {
    pub proof: Proof,
    pub states: usize,
    pub defined: Range<u32>,
    pub order: FxHashMap<Term, u32>,
    /// They say which stages apply, in a property that has several.
    pub stages: FxHashSet<Symbol>,
    pub reachable: Term,
    /// That some transition is taken: a disjunction with a part for each.
    pub step: Term,
    /// By argument: the conjunction that its lemma concludes. Scope: the property's parameters.
    pub conclusions: Vec<Term>,
}

/// An assumption of the kernel's rule: for all values of its `own` variables, `met` holds again and again.
struct Helpful {
    own: Vec<Term>,
    helps: Term,
    met: Term,
}

struct Builder<'a> {
    tabulator: Tabulator<'a>,
    reachable: Term,
    step: Term,
    lemmas: Vec<Term>,
    stages: FxHashSet<Symbol>,
}

/// The statement has the claims that hold, and `ranks` are those of its properties.
pub(super) fn build(
    terms: &mut Terms,
    model: &Model,
    statement: &Statement,
    instance: &Instance,
    ranks: &[Ranks],
) -> Result<TabulatedProof> {
    let step = some_step(terms, statement)?;
    let mut tabulator = Tabulator::new(terms, model, instance)?;
    let reachable = tabulator.reachable()?;
    let mut builder =
        Builder { tabulator, reachable, step, lemmas: Vec::new(), stages: FxHashSet::default() };
    builder.add_invariant(statement)?;
    let arguments = statement.properties.iter().zip(ranks);
    let conclusions =
        arguments.map(|(property, ranks)| builder.add_argument(property, ranks)).collect::<Result<_>>()?;

    let Builder { mut tabulator, lemmas, stages, .. } = builder;
    let order = tabulator.order()?;
    let defined = tabulator.defined();
    let mut proof = tabulator.proof;
    proof.facts.extend(lemmas.into_iter().map(|term| Fact::Lemma(Formula { name: None, term })));
    Ok(TabulatedProof {
        proof,
        states: instance.graph.len(),
        defined,
        order,
        stages,
        reachable,
        step,
        conclusions,
    })
}

fn some_step(terms: &mut Terms, statement: &Statement) -> Result<Term> {
    let mut steps = Vec::new();
    for transition in &statement.transitions {
        let args = terms.params(0, &sorts_of(&transition.params))?;
        let step = kernel::step(terms, statement, transition, &args)?;
        steps.push(terms.exists(&args, step)?);
    }
    terms.add(Op::Or, steps)
}

impl Builder<'_> {
    fn add_lemma(&mut self, params: &[Term], conditions: &[Term], conclusion: Term) -> Result<()> {
        let terms = &mut *self.tabulator.terms;
        let mut cases =
            conditions.iter().map(|&condition| terms.not(condition)).collect::<Result<Vec<_>>>()?;
        cases.push(conclusion);
        let body = terms.or(cases)?;
        self.lemmas.push(terms.forall(params, body)?);
        Ok(())
    }

    fn add_invariant(&mut self, statement: &Statement) -> Result<()> {
        let terms = &mut *self.tabulator.terms;
        let stays = terms.prime(self.reachable)?;
        let of_steps =
            terms.and([stays].into_iter().chain(statement.always.iter().map(|claim| claim.term)))?;
        let of_states = terms.and(statement.safety.iter().map(|claim| claim.term))?;
        self.tabulator.proof.invariants.push(Formula { name: None, term: self.reachable });
        self.add_lemma(&[], &[self.reachable, self.step], of_steps)?;
        if statement.safety.is_empty() { Ok(()) } else { self.add_lemma(&[], &[self.reachable], of_states) }
    }

    /// Returns the conclusion of its lemma.
    fn add_argument(&mut self, property: &Property, ranks: &Ranks) -> Result<Term> {
        let Ranks { question, tables, demands } = ranks;
        let name = &property.name;
        let sorts = sorts_of(&property.params);
        let params = &self.tabulator.terms.params(0, &sorts)?;
        let stages = self.tabulator.stages(&format!("{name}_pending"), params, tables)?;
        if stages.len() > 1 {
            self.stages.extend(stages.iter().flat_map(|&stage| symbols_in(self.tabulator.terms, stage)));
        }
        let pending = self.tabulator.terms.or(stages.iter().copied())?;
        let tables = (&tables[..], &stages[..]);
        let stage = self.tabulator.digits(&format!("{name}_stage"), params, tables, |rank| rank.stage)?;
        let level = self.tabulator.digits(&format!("{name}_level"), params, tables, |rank| rank.level)?;
        let which = self.tabulator.digits(&format!("{name}_helpful"), params, tables, |rank| rank.helpful)?;
        let assumptions = self.assumptions(property, question, demands, &which)?;

        let terms = &mut *self.tabulator.terms;
        let mut digits = Vec::from_iter([which, level, stage].concat().into_iter().rev());
        if digits.is_empty() {
            digits.push(terms.or([])?);
        }
        let mut ranking = vec![Constructor::Lex { parts: digits.len() as u32 }];
        ranking.extend(digits.into_iter().map(|formula| Constructor::Bin { formula }));
        let change = kernel::ranking(Format::NEWEST, terms, &[], &ranking, &sorts, 0, &[])?;

        let common: [Term; COMMON_CONCLUSIONS] = [terms.prime(pending)?, change.conserved];
        let mut conclusions = common.to_vec();
        for Helpful { own, helps, met } in &assumptions {
            let waits_on = [terms.prime(*helps)?, terms.not(*met)?];
            let cases = [terms.not(*helps)?, change.reduced, terms.and(waits_on)?];
            let progress = terms.or(cases)?;
            conclusions.push(if *helps == terms.or([])? {
                terms.and([])?
            } else {
                terms.forall(own, progress)?
            });
        }
        let conclusion = terms.and(conclusions)?;
        let waits = terms.not(property.eventually)?;
        let waits_on = terms.prime(waits)?;
        self.add_lemma(params, &[self.reachable, self.step, pending, waits, waits_on], conclusion)?;

        let helpful = assumptions.iter().map(|assumption| assumption.helps).collect();
        let method = Method::Ranked { pending: vec![pending], helpful, ranking };
        self.tabulator.proof.arguments.push(Argument {
            phase: kernel::Phase::default(),
            property: property.clone(),
            uses: Vec::new(),
            method,
        });
        Ok(conclusion)
    }

    /// As the kernel lists them: the fairness lines, and then the temporal symbols that are awaited. `which` are the
    /// digits of the helpful demand's position, the lowest first.
    fn assumptions(
        &mut self,
        property: &Property,
        question: &Question,
        demands: &IndexSet<Demand>,
        which: &[Term],
    ) -> Result<Vec<Helpful>> {
        let falsity = self.tabulator.terms.or([])?;
        let mut lines = Vec::new();
        for line in &property.fairness {
            let own = self.tabulator.terms.params(property.params.len(), &sorts_of(&line.params))?;
            lines.push(Helpful { own, helps: falsity, met: line.formula });
        }
        if lines.is_empty() {
            lines.push(Helpful { own: Vec::new(), helps: falsity, met: self.tabulator.terms.and([])? });
        }
        let mut cases = vec![Vec::new(); lines.len()];
        for (position, &demand) in demands.iter().enumerate() {
            let mut conditions = Vec::new();
            for (digit, &formula) in which.iter().enumerate() {
                conditions.push(if position >> digit & 1 == 1 {
                    formula
                } else {
                    self.tabulator.terms.not(formula)?
                });
            }
            match demand {
                Demand::Assumption(number) => {
                    let assumption = &question.assumptions[number];
                    for (&variable, &value) in lines[assumption.line].own.iter().zip(&assumption.args) {
                        let element = elements(self.tabulator.terms, self.tabulator.terms.sort(variable))?
                            [value as usize];
                        conditions.push(self.tabulator.terms.equal(variable, element)?);
                    }
                    cases[assumption.line].push(self.tabulator.terms.and(conditions)?);
                }
                Demand::Fulfilment(cell) => {
                    let owed = self.tabulator.holds(Literal { cell, holds: true })?;
                    conditions.insert(0, owed);
                    let met = kernel::fulfilled(self.tabulator.terms, owed)?;
                    lines.push(Helpful {
                        own: Vec::new(),
                        helps: self.tabulator.terms.and(conditions)?,
                        met,
                    });
                }
            }
        }
        for (line, cases) in lines.iter_mut().zip(cases) {
            line.helps = self.tabulator.terms.or(cases)?;
        }
        Ok(lines)
    }
}
