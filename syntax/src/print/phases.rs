//! Phases. To the kernel each is an argument of its own; in a model it is a line in the proof that rests on it.

use std::collections::{BTreeSet, HashSet};

use kernel::{Argument, Constructor, Method, Op, Proof, Term, Terms};
use printer::{LINE_COST, Result, labelled};

use super::Printer;
use super::premise::BRIEF;
use super::proof::block;
use crate::model::PHASE_INFIX;

/// For each argument, the one in whose block it is printed: itself, or for a phase one that rests on it.
pub(super) fn owners(proof: &Proof) -> Vec<u32> {
    let mut owners = Vec::from_iter(0..proof.arguments.len() as u32);
    for (number, argument) in proof.arguments.iter().enumerate().rev() {
        for &earlier in &argument.phase.after {
            let has_owner = proof.arguments[owners[earlier as usize] as usize].phase.lemma.is_none();
            if !has_owner {
                owners[earlier as usize] = owners[number];
            }
        }
    }
    owners
}

fn is_false(terms: &Terms, formula: Term) -> bool {
    let node = terms.node(formula);
    node.op == Op::Or && node.args.is_empty()
}

pub(super) fn nothing_helps(terms: &Terms, argument: &Argument) -> bool {
    let Method::Ranked { helpful, .. } = &argument.method else { return false };
    helpful.iter().all(|&formula| is_false(terms, formula))
}

pub(super) fn has_empty_ranking(argument: &Argument) -> bool {
    matches!(&argument.method, Method::Ranked { ranking, .. } if ranking.is_empty())
}

pub(super) fn pending_of(argument: &Argument) -> &[Term] {
    match &argument.method {
        Method::Ranked { pending, .. } => pending,
        Method::Chain(_) => &[],
    }
}

/// Whether it is a phase that only hands its `pending` formulas on. It is written as just those lines.
pub fn is_pending_phase(terms: &Terms, argument: &Argument) -> bool {
    let Some(lemma) = argument.phase.lemma else { return false };
    let pending = pending_of(argument);
    let node = terms.node(lemma);
    let is_their_conjunction = pending == [lemma] || node.op == Op::And && node.args == pending;
    !pending.is_empty()
        && is_their_conjunction
        && has_empty_ranking(argument)
        && nothing_helps(terms, argument)
}

/// Whether a partial proof only assumes it. Search gives such an argument the ranking `bin(false)`, and nothing else.
pub(super) fn is_assumed(terms: &Terms, argument: &Argument) -> bool {
    let Method::Ranked { pending, ranking, .. } = &argument.method else { return false };
    let is_constant = matches!(ranking[..], [Constructor::Bin { formula }] if is_false(terms, formula));
    is_constant && pending.is_empty() && nothing_helps(terms, argument)
}

/// The arguments that are printed in one block.
pub(super) struct Group<'a> {
    /// Each comes after those that it rests on. If the block's own argument is a phase, it is the last.
    pub phases: Vec<&'a Argument>,
    /// The block's own argument, unless that is a phase.
    pub last: Option<&'a Argument>,
}

impl Group<'_> {
    pub fn all(&self) -> impl Iterator<Item = &Argument> {
        self.phases.iter().copied().chain(self.last)
    }

    /// A `use` line serves all phases.
    pub fn uses(&self) -> Vec<u32> {
        let mut seen = HashSet::new();
        let uses = self.all().flat_map(|argument| &argument.uses);
        uses.copied().filter(|&used| seen.insert(used)).collect()
    }

    /// So does a `pending` line. No premise about one assumes a phase, so those of all phases hold together.
    pub fn pending(&self) -> Vec<Term> {
        if self.phases.is_empty() {
            return self.last.map_or(&[][..], pending_of).to_vec();
        }
        let mut seen = HashSet::new();
        self.all().flat_map(pending_of).copied().filter(|&formula| seen.insert(formula)).collect()
    }
}

impl<'a> Printer<'a> {
    /// The argument, and all phases that it rests on.
    pub(super) fn group(&mut self, argument: &'a Argument) -> Result<Group<'a>> {
        let arguments = &self.proof.arguments;
        let mut numbers = BTreeSet::new();
        let mut unvisited = argument.phase.after.clone();
        while let Some(number) = unvisited.pop() {
            if numbers.insert(number) {
                let phase = &arguments[number as usize];
                self.base.spend(1 + phase.phase.after.len() + phase.uses.len() + pending_of(phase).len())?;
                unvisited.extend(&phase.phase.after);
            }
        }
        let mut phases = Vec::from_iter(numbers.into_iter().map(|number| &arguments[number as usize]));
        if argument.phase.lemma.is_none() {
            return Ok(Group { phases, last: Some(argument) });
        }
        phases.push(argument);
        Ok(Group { phases, last: None })
    }

    /// What a reader calls an argument: the name of its property, or for a phase such as "progress, phase quiet".
    pub fn argument_title(&mut self, number: u32) -> String {
        let Some(argument) = self.proof.arguments.get(number as usize) else { return "?".into() };
        let name = &argument.property.name;
        let Some(lemma) = argument.phase.lemma else { return name.clone() };
        let owner = &self.proof.arguments[self.owners[number as usize] as usize];
        let owner = match owner.phase.lemma {
            None => &owner.property.name,
            Some(_) => name.rsplit_once(PHASE_INFIX).map_or(name.as_str(), |(owner, _)| owner),
        };
        if is_pending_phase(self.terms, argument) {
            return owner.into();
        }
        if let Some(label) = label(owner, argument) {
            return format!("{owner}, phase {label}");
        }
        let mut names = Vec::new();
        match self.base.bind(&mut names, &argument.property.params) {
            Ok(_) => format!("{owner}, phase `{}`", self.base.excerpt(&names, lemma, BRIEF)),
            Err(_) => name.clone(),
        }
    }

    /// The `phase` line, without its block, in the proof of `owner`.
    pub(super) fn phase_heading(
        &mut self,
        owner: &str,
        phase: &Argument,
        names: &[String],
    ) -> Result<String> {
        self.base.spend(LINE_COST)?;
        let keyword = self.base.counted(labelled("phase", label(owner, phase)))?;
        let lemma = phase.phase.lemma.expect("a group lists only phases");
        Ok(format!("{keyword} {}", self.base.step_term(names, lemma)?))
    }

    /// The `phase` line with its block.
    pub(super) fn phase(
        &mut self,
        owner: &str,
        phase: &Argument,
        names: &[String],
        hints: bool,
    ) -> Result<String> {
        let heading = self.phase_heading(owner, phase, names)?;
        let lines = self.progress_lines(phase, names, hints)?;
        Ok(format!("{heading}{}", phase_block(&lines)))
    }

    /// The `helpful`, `await` and `rank` lines of a phase, or of the last part below some phases.
    pub(super) fn progress_lines(
        &mut self,
        argument: &Argument,
        names: &[String],
        hints: bool,
    ) -> Result<Vec<String>> {
        let Method::Ranked { ranking, .. } = &argument.method else { return Ok(Vec::new()) };
        let mut lines = self.helpful_among_phases(argument, names)?;
        if !ranking.is_empty() {
            lines.push(format!("rank {}", self.ranking(&argument.property.params, names, ranking, hints)?));
        }
        Ok(lines)
    }

    /// In a phase, and beside an empty ranking, to have no line means that nothing is helpful.
    pub(super) fn helpful_among_phases(
        &mut self,
        argument: &Argument,
        names: &[String],
    ) -> Result<Vec<String>> {
        let Method::Ranked { helpful, ranking, .. } = &argument.method else { return Ok(Vec::new()) };
        if argument.phase.lemma.is_none() && !ranking.is_empty() {
            return self.helpful(argument, names, helpful);
        }
        if helpful.iter().all(|&formula| is_false(self.terms, formula)) {
            return Ok(Vec::new());
        }
        let mut lines = self.helpful(argument, names, helpful)?;
        if lines.is_empty() {
            lines.push(self.base.counted("helpful true: true".into())?);
        }
        Ok(lines)
    }
}

/// What follows the formula of a phase that has these lines.
pub(crate) fn phase_block(lines: &[String]) -> String {
    if lines.is_empty() { " {}".into() } else { block("", lines).trim_end().into() }
}

fn label<'p>(owner: &str, phase: &'p Argument) -> Option<&'p str> {
    let rest = phase.property.name.strip_prefix(owner)?.strip_prefix(PHASE_INFIX)?;
    if !rest.is_empty() && kernel::is_name(rest) { Some(rest) } else { None }
}
