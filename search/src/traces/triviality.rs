//! Claims that seem to hold of every system: the goal is valid, or is itself assumed.
//!
//! The test is the system that may start anywhere and go anywhere. Nearly always, a lasso of one step breaks the claim
//! there. A line that names a transition says what that transition does, so it is left out.

use kernel::{Formula, Op, Proof, Property, Result, Statement, Symbol, Term, Terms, Transition};
use syntax::{ClaimParts, Claimed, Model, TableCopy, Wording};

use super::claim::Claim;
use super::path::Path;
use crate::base::cap::AtMost;
use crate::base::control::Deadline;
use crate::base::doubts::Assumptions;
use crate::base::{as_step, awaited, hypotheses, is_instance, tuning};
use crate::instance::{Answer, Dynamics};

/// A claim, or a conjunct of one, that seems to follow from some of its assumptions alone.
pub(crate) struct Triviality {
    pub assumptions: Assumptions,
    /// What is left to prove of the [`unconstrained`] system, unless the text itself shows it.
    pub to_prove: Option<Property>,
}

/// The model's sorts, symbols and axioms, with any first state and any step, and with no claim and no proof.
pub(crate) fn unconstrained(model: &Model) -> Result<Model> {
    let claimable = model.terms.claimable(&model.statement);
    let mut copy = TableCopy::of(&model.terms);
    copy.meanings.retain(|symbol, _| (symbol.0 as usize) < claimable);
    let mut terms = copy.build(u64::MAX)?;
    let truth = terms.and([])?;
    let symbols = (0..).map(Symbol).zip(&model.statement.symbols);
    let modifies = symbols.filter(|(_, decl)| decl.mutable).map(|(symbol, _)| symbol).collect();
    let statement = Statement {
        sorts: model.statement.sorts.clone(),
        symbols: model.statement.symbols.clone(),
        axioms: model.statement.axioms.clone(),
        derived: model.statement.derived.clone(),
        transitions: vec![Transition { name: "anything".into(), params: Vec::new(), modifies, body: truth }],
        // The kernel refuses a statement that claims nothing.
        always: vec![Formula { name: None, term: truth }],
        founded: model.statement.founded.clone(),
        ..Statement::default()
    };
    let proof =
        Proof { sorts: model.proof.sorts.clone(), symbols: model.proof.symbols.clone(), ..Proof::default() };
    Ok(Model {
        terms,
        statement,
        proof,
        sketches: Vec::new(),
        definitions: Vec::new(),
        trace_queries: Vec::new(),
        goal: None,
        notes: Vec::new(),
        refusals: Vec::new(),
        slips: Vec::new(),
        skipped: Vec::new(),
        origins: syntax::Origins::default(),
    })
}

pub(crate) struct Trivialities<'a> {
    model: &'a Model,
    pub unconstrained: Model,
    dynamics: Dynamics,
    deadline: &'a Deadline,
}

impl<'a> Trivialities<'a> {
    pub fn new(model: &'a Model, deadline: &'a Deadline) -> Result<Trivialities<'a>> {
        let mut unconstrained = unconstrained(model)?;
        let dynamics = Dynamics::foreseeing(&mut unconstrained.terms, &unconstrained.statement)?;
        Ok(Trivialities { model, unconstrained, dynamics, deadline })
    }

    /// `None` shows nothing.
    pub fn find(&mut self, number: usize) -> Result<Option<Triviality>> {
        let property = &self.model.statement.properties[number];
        let wording = &self.model.origins.wordings[number];
        let terms = &mut self.unconstrained.terms;
        let parts = match ClaimParts::of(terms, &self.model.statement, property)? {
            // The first conjunct of a written `whenever` may happen to be the inits.
            ClaimParts { assumed: Some(_), claimed: Claimed::Response { goal, .. } }
                if wording.assumed.is_empty() =>
            {
                vec![Claimed::Response { trigger: property.whenever, goal }]
            }
            ClaimParts { claimed: Claimed::Temporal(formula), .. }
                if hypotheses(terms, formula).len() > 1 =>
            {
                hypotheses(terms, formula)
                    .into_iter()
                    .at_most(tuning().triviality_parts)
                    .map(Claimed::Temporal)
                    .collect()
            }
            ClaimParts { claimed, .. } => vec![claimed],
        };
        for claimed in parts {
            let terms = &mut self.unconstrained.terms;
            if let Some(assumptions) = assumed_outright(terms, property, wording, claimed)? {
                return Ok(Some(Triviality { assumptions, to_prove: None }));
            }
            if !wording.claim.names_transition
                && let Some(found) = self.without_lasso(property, wording, claimed)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The fewest assumptions under which no small lasso breaks the claim.
    fn without_lasso(
        &mut self,
        property: &Property,
        wording: &Wording,
        claimed: Claimed,
    ) -> Result<Option<Triviality>> {
        let usable = |lines: &[syntax::Line]| -> Vec<u32> {
            (0..).zip(lines).filter(|(_, line)| !line.names_transition).map(|(number, _)| number).collect()
        };
        let mut needed =
            Assumptions { fairness: usable(&wording.fairness), assumed: usable(&wording.assumed) };
        let mut variant = self.variant(property, wording, claimed, &needed)?;
        if !self.seems_valid(&variant) {
            return Ok(None);
        }
        let Assumptions { fairness, assumed } = needed.clone();
        let each = fairness
            .into_iter()
            .map(|line| (Some(line), None))
            .chain(assumed.into_iter().map(|line| (None, Some(line))));
        for (fair_line, assumed_line) in each {
            let mut fewer = needed.clone();
            fewer.fairness.retain(|&line| Some(line) != fair_line);
            fewer.assumed.retain(|&line| Some(line) != assumed_line);
            let weaker = self.variant(property, wording, claimed, &fewer)?;
            if self.seems_valid(&weaker) {
                (needed, variant) = (fewer, weaker);
            }
        }
        Ok(Some(Triviality { assumptions: needed, to_prove: Some(variant) }))
    }

    /// The claim under just these assumptions, from any state.
    fn variant(
        &mut self,
        property: &Property,
        wording: &Wording,
        claimed: Claimed,
        lines: &Assumptions,
    ) -> Result<Property> {
        let terms = &mut self.unconstrained.terms;
        let mut start: Vec<Term> =
            lines.assumed.iter().map(|&line| wording.assumed[line as usize].formula).collect();
        let eventually = match claimed {
            Claimed::Response { trigger, goal } => {
                start.extend(trigger);
                goal
            }
            Claimed::Temporal(formula) => {
                start.push(terms.not(formula)?);
                terms.or([])?
            }
        };
        let fairness = lines.fairness.iter().map(|&line| property.fairness[line as usize].clone()).collect();
        Ok(Property { fairness, whenever: Some(terms.and(start)?), eventually, ..property.clone() })
    }

    /// Whether small instances have states, but no lasso against the property.
    fn seems_valid(&self, property: &Property) -> bool {
        let claim = Claim { terms: &self.unconstrained.terms, dynamics: &self.dynamics, property };
        let mut has_state = false;
        for domains in claim.sizing(&[]).up_to(tuning().triviality_size).take(tuning().triviality_instances) {
            let mut path = Path::new(&claim, domains.sizes(), self.deadline);
            path.tidy = false;
            if path.finder.solve(&[]) != Answer::Found {
                continue;
            }
            has_state = true;
            let work = path.finder.work() + tuning().triviality_work;
            if path.lasso(tuning().triviality_steps, work).is_some() {
                return false;
            }
        }
        has_state
    }
}

/// The line that says just what is claimed; or none, if the goal is the trigger.
fn assumed_outright(
    terms: &mut Terms,
    property: &Property,
    wording: &Wording,
    claimed: Claimed,
) -> Result<Option<Assumptions>> {
    let own = property.params.len();
    let mut assumed = Vec::new();
    for line in &wording.assumed {
        let mut formula = line.formula;
        if let Op::Forall(sorts) = terms.node(formula).op.clone() {
            let variables = terms.params(own, &sorts)?;
            formula = terms.instantiate(formula, &variables)?;
        }
        assumed.push([line.formula, formula]);
    }
    let (wanted, fair_line) = match claimed {
        Claimed::Response { trigger, goal } if trigger == Some(goal) => {
            return Ok(Some(Assumptions::default()));
        }
        Claimed::Response { goal, .. } => {
            let step = as_step(terms, goal)?;
            let truth = terms.and([])?;
            for forms in &mut assumed {
                let awaited = awaited(terms, forms[1], truth)?;
                *forms = [awaited.unwrap_or(truth); 2];
            }
            (step, property.fairness.iter().position(|line| is_instance(terms, line.formula, own, step)))
        }
        Claimed::Temporal(formula) => (formula, None),
    };
    if wanted == terms.and([])? {
        return Ok((!wording.claim.names_transition).then(Assumptions::default));
    }
    let says_it = |forms: &[Term; 2]| forms.iter().any(|&form| is_instance(terms, form, own, wanted));
    Ok(match (fair_line, assumed.iter().position(says_it)) {
        (Some(line), _) => Some(Assumptions { fairness: vec![line as u32], assumed: Vec::new() }),
        (None, Some(line)) => Some(Assumptions { fairness: Vec::new(), assumed: vec![line as u32] }),
        (None, None) => None,
    })
}
