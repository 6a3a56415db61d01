//! What a premise says, in the author's terms.

use kernel::{Fact, Formula, Label, Method};

use super::Printer;
use super::phases::{has_empty_ranking, is_pending_phase, nothing_helps};

/// Bytes of a formula that names a premise.
pub(super) const BRIEF: usize = 70;

impl Printer<'_> {
    /// A sentence such as "transition acquire preserves invariant mutex".
    pub fn premise(&mut self, label: Label) -> String {
        let statement = self.statement;
        let proof = self.proof;
        let step = |number: u32| format!("transition {}", statement.transitions[number as usize].name);
        let name =
            |number: u32| proof.arguments.get(number as usize).map_or("?", |found| &found.property.name);
        let assumption = |argument: u32, number: u32| {
            let found = proof.arguments.get(argument as usize);
            let own =
                found.map_or(1, |argument| (argument.property.fairness.len() + argument.uses.len()).max(1));
            match found.and_then(|argument| Self::assumption(proof, argument, number as usize)) {
                Some((name, _)) => name.into(),
                None if (number as usize) < own => "true".to_string(),
                None => format!("`await` number {}", number as usize - own + 1),
            }
        };
        let is_constant = |number: u32| proof.arguments.get(number as usize).is_some_and(has_empty_ranking);
        match label {
            Label::Lemma { fact } => match proof.facts.get(fact as usize) {
                Some(Fact::Lemma(lemma)) => {
                    // A theorem that is claimed has its label in the statement.
                    let is_claim = |name: &&str| self.claims.contains(&(lemma.term, *name));
                    let label = self.base.proof_label(lemma).or(lemma.name.as_deref().filter(is_claim));
                    format!("lemma {} holds", self.title(label, lemma))
                }
                _ => format!("fact {} holds", fact + 1),
            },
            Label::Initiation { invariant } => format!("{} holds initially", self.invariant(invariant)),
            Label::Consecution { invariant, transition } => {
                format!("{} preserves {}", step(transition), self.invariant(invariant))
            }
            Label::Always { claim, transition } => {
                let claim = &statement.always[claim as usize];
                format!("{} satisfies always {}", step(transition), self.title(claim.name.as_deref(), claim))
            }
            Label::Trigger { argument, pending } => {
                let pending = self.pending(argument, pending);
                format!("{}: {pending} holds when the wait begins", self.argument_title(argument))
            }
            Label::StaysPending { argument, pending, transition } => {
                let pending = self.pending(argument, pending);
                format!(
                    "{}: {} keeps {pending} until the goal",
                    self.argument_title(argument),
                    step(transition)
                )
            }
            Label::Conserved { argument, transition } => {
                format!("{}: {} does not raise the rank", self.argument_title(argument), step(transition))
            }
            Label::SomeHelpful { argument } => {
                format!("{}: {}", self.argument_title(argument), self.some_helpful(argument))
            }
            Label::StaysHelpful { argument, assumption: number, transition } => {
                let fair = assumption(argument, number);
                let or_else = if is_constant(argument) { "" } else { ", or reduces the rank" };
                let title = self.argument_title(argument);
                format!(
                    "{title}: {} keeps fairness {fair} helpful until it is met{or_else}",
                    step(transition)
                )
            }
            Label::Reduced { argument, assumption: number, transition } => {
                let effect = match (assumption(argument, number).as_str(), is_constant(argument)) {
                    ("true", false) => "reduces the rank".into(),
                    ("true", true) => "is not taken where `true` is helpful".into(),
                    (fair, false) => format!("reduces the rank when it meets helpful fairness {fair}"),
                    (fair, true) => format!("does not meet fairness {fair} where that is helpful"),
                };
                format!("{}: {} {effect}", self.argument_title(argument), step(transition))
            }
            Label::Settles { argument, transition } => {
                let reduces = if is_constant(argument) { "" } else { " or reduces the rank" };
                let is_unaided = nothing_helps(self.terms, &proof.arguments[argument as usize]);
                let unless = if is_unaided { "" } else { ", unless some fairness assumption is helpful" };
                format!(
                    "{}: {} satisfies the phase{reduces}{unless}",
                    self.argument_title(argument),
                    step(transition)
                )
            }
            Label::Helps { argument, assumption: number } => {
                let fair = assumption(argument, number);
                format!(
                    "{}: fairness {fair} stays helpful and unmet until the rank falls",
                    self.argument_title(argument)
                )
            }
            Label::Link { argument, link } => {
                let links = match proof.arguments.get(argument as usize).map(|argument| &argument.method) {
                    Some(Method::Chain(links)) => &links[..],
                    _ => &[],
                };
                let before = link.checked_sub(1).and_then(|before| links.get(before as usize));
                let from = before
                    .map_or("the trigger".into(), |link| format!("the goal of {}", name(link.argument)));
                let next = links.get(link as usize);
                let to =
                    next.map_or("the goal".into(), |link| format!("the trigger of {}", name(link.argument)));
                format!("{}: {from} implies {to}", name(argument))
            }
        }
    }

    /// Premise 6.
    fn some_helpful(&self, number: u32) -> &'static str {
        let argument = self.proof.arguments.get(number as usize);
        match argument.map(|argument| (argument, nothing_helps(self.terms, argument))) {
            Some((phase, _)) if is_pending_phase(self.terms, phase) => {
                "the phases may assume the `pending` lines"
            }
            Some((phase, true)) if phase.phase.lemma.is_some() => {
                "it follows from the invariants and the lines above"
            }
            Some((phase, false)) if phase.phase.lemma.is_some() => {
                "it holds, or some fairness assumption is helpful"
            }
            Some((last, true)) if !last.phase.after.is_empty() => "the phases contradict each other",
            _ => "some fairness assumption is helpful",
        }
    }

    fn invariant(&mut self, number: u32) -> String {
        let safety = &self.statement.safety;
        let number = number as usize;
        let title = match (safety.get(number), self.proof.invariants.get(number.wrapping_sub(safety.len()))) {
            (Some(claim), _) => self.title(claim.name.as_deref(), claim),
            (_, Some(invariant)) => self.title(self.base.proof_label(invariant), invariant),
            _ => {
                let mut names = Vec::new();
                let set = self
                    .proof
                    .finite
                    .get(number - safety.len() - self.proof.invariants.len())
                    .map(|finite| &finite.set);
                match set
                    .filter(|set| self.base.bind(&mut names, &[&set.params[..], &set.tuple].concat()).is_ok())
                {
                    Some(set) => {
                        return format!(
                            "the finiteness of `{}`",
                            self.base.excerpt(&names, set.member, BRIEF)
                        );
                    }
                    None => (number + 1).to_string(),
                }
            }
        };
        format!("invariant {title}")
    }

    fn pending(&mut self, argument: u32, number: u32) -> String {
        let mut names = Vec::new();
        if let Some(argument) = self.proof.arguments.get(argument as usize)
            && let Method::Ranked { pending, .. } = &argument.method
            && let Some(&formula) = pending.get(number as usize)
            && self.base.bind(&mut names, &argument.property.params).is_ok()
        {
            return format!("pending `{}`", self.base.excerpt(&names, formula, BRIEF));
        }
        format!("pending formula {}", number + 1)
    }

    fn title(&mut self, label: Option<&str>, formula: &Formula) -> String {
        label.map_or_else(|| format!("`{}`", self.base.excerpt(&[], formula.term, BRIEF)), String::from)
    }
}
