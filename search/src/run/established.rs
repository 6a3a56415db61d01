//! The claims that the evidence at hand proves. It takes no search, so it serves when the time is up.

use kernel::{Label, Proof, Statement};

use super::argue::Run;
use crate::base::argument_of;
use crate::base::examination::ClaimId;
use crate::base::report::Status;
use crate::premises::premises;

impl Run<'_, '_> {
    /// `statuses` are those of the premises of the run's proof, and empty if the kernel refuses that.
    pub fn established(&mut self, statuses: &[(Label, Status)]) -> Vec<ClaimId> {
        let statement = &self.model.statement;
        let mut established = Vec::new();
        if !statuses.is_empty() {
            let open = statuses.iter().filter(|&&(_, status)| !self.ledger.settles(status));
            established = following(statement, &self.proof, &Vec::from_iter(open.map(|&(label, _)| label)));
        }
        // A ranking search that stops may leave guessed invariants in the proof, and every premise assumes those.
        if let Some(earlier) = &self.before_ranking_search
            && let Ok(mut open) = premises(self.terms, statement, earlier)
        {
            open.retain(|premise| self.ledger.is_open(self.terms, premise));
            let open: Vec<Label> = open.iter().map(|premise| premise.label).collect();
            established.extend(following(statement, earlier, &open));
        }
        established
    }
}

fn following(statement: &Statement, proof: &Proof, open: &[Label]) -> Vec<ClaimId> {
    ClaimId::all(statement).filter(|&id| follows(statement, proof, open, id)).collect()
}

/// Whether the claim rests on none of the `open` premises of the proof. Every claim rests on the lemmas
/// and the invariants, and a liveness claim also on the `always` claims and on the arguments before its own.
fn follows(statement: &Statement, proof: &Proof, open: &[Label], id: ClaimId) -> bool {
    let is_apart = |&label: &Label| match (id, label) {
        (ClaimId::Safety(_), Label::Always { .. }) => true,
        (ClaimId::Always(own), Label::Always { claim, .. }) => claim != own,
        _ => argument_of(label).is_some(),
    };
    let ClaimId::Liveness(number) = id else { return open.iter().all(is_apart) };
    let property = &statement.properties[number as usize];
    let Some(own) = proof.arguments.iter().position(|argument| argument.property == *property) else {
        return false;
    };
    open.iter().all(|&label| argument_of(label).is_some_and(|argument| argument as usize > own))
}

#[cfg(test)]
mod tests {
    use kernel::{Argument, Method};

    use super::ClaimId::{Always, Liveness, Safety};
    use super::*;

    #[test]
    fn an_open_premise_withholds_just_the_claims_that_rest_on_it() {
        let text =
            "mutable relation p()  transition t() { p := true }  safety p | !p  always p'  always p' | p
            liveness a { eventually p }  liveness b { eventually p }  liveness unargued { eventually p }";
        let statement = syntax::parse(text).unwrap().statement;
        let mut proof = Proof::default();
        for property in &statement.properties[..2] {
            let method = Method::Ranked { pending: Vec::new(), helpful: Vec::new(), ranking: Vec::new() };
            proof.arguments.push(Argument { property: property.clone(), uses: Vec::new(), method });
        }
        let all = [Safety(0), Always(0), Always(1), Liveness(0), Liveness(1)];
        assert_eq!(following(&statement, &proof, &[]), all);
        let without = |label| following(&statement, &proof, &[label]);
        assert_eq!(without(Label::Lemma { fact: 0 }), []);
        assert_eq!(without(Label::Initiation { invariant: 1 }), []);
        assert_eq!(without(Label::Consecution { invariant: 1, transition: 0 }), []);
        assert_eq!(without(Label::Always { claim: 0, transition: 0 }), [Safety(0), Always(1)]);
        assert_eq!(without(Label::SomeHelpful { argument: 0 }), all[..3]);
        assert_eq!(without(Label::SomeHelpful { argument: 1 }), all[..4]);
    }
}
