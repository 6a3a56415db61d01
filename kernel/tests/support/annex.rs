//! Drafts with an annex.

use kernel::*;

use super::Draft;

impl Draft {
    /// Claims the property, with a proof whose premises need not be valid.
    pub fn claim(&mut self, property: Property) {
        let yes = self.term("true");
        let helpful = vec![yes; property.fairness.len().max(1)];
        let ranking = vec![Constructor::Bin { formula: yes }];
        let method = Method::Ranked { pending: vec![], helpful, ranking };
        self.statement.properties.push(property.clone());
        self.proof.arguments.push(Argument { property, uses: vec![], method, phase: Phase::default() });
    }

    /// For the first transition, with no further choices.
    pub fn successor(&mut self, guard: &str, updates: &[(&str, &str)]) -> Successor {
        let updates = updates.iter().map(|&(symbol, value)| (self.named(symbol), self.term(value))).collect();
        Successor { transition: 0, choices: Vec::new(), guard: self.term(guard), updates }
    }

    pub fn against_deadlock(&mut self, successors: &[Successor]) -> Result<Vec<(Term, Term)>> {
        derive_no_deadlock(&mut self.terms, &self.statement, &self.proof, successors)
    }

    /// With the right premises against deadlock, if they can be derived, and no evidence.
    pub fn with_successors(&self, successors: Vec<Successor>) -> Certificate {
        let mut draft = self.clone();
        let premises = draft.against_deadlock(&successors).unwrap_or_default();
        let mut certificate = draft.certificate();
        certificate.annex.no_deadlock = Some(NoDeadlock { successors, premises, evidence: Vec::new() });
        certificate
    }
}
