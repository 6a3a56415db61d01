//! The lines of a property as they were written, for warnings.

use std::collections::BTreeSet;

use kernel::Term;

use super::Lowering;
use super::mentions::Mentions;
use crate::model::{Form, Line, Wording};
use crate::source::Result;
use crate::typed::{Assumption, AssumptionKind, Claim, DefinitionId};

impl Lowering<'_> {
    /// Each line comes with the formula that it has become.
    pub fn wording(
        &mut self,
        claim: &Claim,
        formula: Term,
        fairness: &[(&Assumption, Term)],
        assumed: &[(&Assumption, Term)],
    ) -> Result<Wording> {
        let (span, mentions) = match claim {
            Claim::Response { whenever: Some(whenever), eventually } => {
                (whenever.span, self.mentions(eventually).and(self.mentions(whenever)))
            }
            Claim::Response { whenever: None, eventually: whole } | Claim::Temporal(whole) => {
                (whole.span, self.mentions(whole))
            }
        };
        let claim = Line {
            origin: self.origin(span, None)?,
            form: Form::Claim,
            formula,
            names_transition: mentions.names_transition,
            negated: self.transition_numbers_of(&mentions.negated_in_antecedent),
        };
        let mut lines = |all: &[(&Assumption, Term)]| -> Result<Vec<Line>> {
            all.iter().map(|&(line, formula)| self.assumption_line(line, formula)).collect()
        };
        let fairness = lines(fairness)?;
        let assumed = lines(assumed)?;
        Ok(Wording { fairness, assumed, claim, has_temporal_antecedent: mentions.has_temporal_antecedent })
    }

    fn assumption_line(&mut self, written: &Assumption, formula: Term) -> Result<Line> {
        let (form, mentions) = match &written.kind {
            AssumptionKind::Fair { formula, .. } => (Form::Fair, self.mentions(formula)),
            AssumptionKind::FairTransition { .. } => (Form::FairTransition, Mentions::of_enabled()),
            AssumptionKind::FairStep { .. } => (Form::FairStep, Mentions::of_enabled()),
            AssumptionKind::Temporal(formula) => (Form::Assume, self.mentions(formula)),
        };
        Ok(Line {
            origin: self.origin(written.name.span, None)?,
            form,
            formula,
            names_transition: mentions.names_transition,
            negated: self.transition_numbers_of(&mentions.negated),
        })
    }

    fn transition_numbers_of(&self, transitions: &BTreeSet<DefinitionId>) -> Vec<u32> {
        let numbers = transitions.iter().filter_map(|id| self.transition_numbers.get(id));
        let mut numbers: Vec<u32> = numbers.map(|&number| number as u32).collect();
        numbers.sort_unstable();
        numbers
    }
}
