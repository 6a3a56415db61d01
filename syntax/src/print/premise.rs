//! What a premise says, in the author's terms.

use kernel::{Fact, Formula, Label, Method};

use super::Printer;

/// Bytes of a formula that names a premise.
const BRIEF: usize = 70;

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
                format!("{}: {} holds when the wait begins", name(argument), self.pending(argument, pending))
            }
            Label::StaysPending { argument, pending, transition } => {
                let pending = self.pending(argument, pending);
                format!("{}: {} keeps {pending} until the goal", name(argument), step(transition))
            }
            Label::Conserved { argument, transition } => {
                format!("{}: {} does not raise the rank", name(argument), step(transition))
            }
            Label::SomeHelpful { argument } => {
                format!("{}: some fairness assumption is helpful", name(argument))
            }
            Label::StaysHelpful { argument, assumption: number, transition } => {
                let fair = assumption(argument, number);
                format!(
                    "{}: {} keeps fairness {fair} helpful until it is met, or reduces the rank",
                    name(argument),
                    step(transition)
                )
            }
            Label::Reduced { argument, assumption: number, transition } => {
                let when = match assumption(argument, number).as_str() {
                    "true" => String::new(),
                    fair => format!(" when it meets helpful fairness {fair}"),
                };
                format!("{}: {} reduces the rank{when}", name(argument), step(transition))
            }
            Label::Settles { argument, transition } => {
                format!("{}: {} keeps to the phase, or makes progress", name(argument), step(transition))
            }
            Label::Helps { argument, assumption: number } => {
                let fair = assumption(argument, number);
                format!("{}: fairness {fair} stays helpful and unmet until the rank falls", name(argument))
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
