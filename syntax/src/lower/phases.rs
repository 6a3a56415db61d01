//! The phases of a proof, each as a sketch of its own that rests on those above it.

use kernel::{Phase, Property, Tense, Term};

use super::Lowering;
use super::arguments::Recurrence;
use super::context::Context;
use super::scope::Scope;
use crate::model::{PhaseOrigin, Plan, Rank, Sketch};
use crate::source::{At, Origin, Result, Span};
use crate::typed::{self, PropertyId};

/// What all parts of one proof have in common.
pub(super) struct Setting<'p> {
    pub id: PropertyId,
    pub scope: &'p Scope,
    pub property: &'p Property,
    pub uses: &'p [u32],
    pub recurrences: &'p [Recurrence<'p>],
}

impl Lowering<'_> {
    /// The phase that lets all others assume the `pending` lines, so that those are proved only once.
    pub fn pending_phase(
        &mut self,
        setting: &Setting,
        pending: Vec<Term>,
        origins: Vec<Origin>,
        span: Span,
    ) -> Result<Sketch> {
        let lemma = self.terms.and(pending.clone()).at(span)?;
        let helpful = Some(self.nothing_helpful(setting, span)?);
        self.origins.pending.push(origins);
        let plan = Plan::Ranked { pending, helpful, rank: Rank::empty() };
        Ok(self.phase_sketch(setting, None, lemma, plan))
    }

    /// The `phase` line at this position in its proof.
    pub fn written_phase(
        &mut self,
        setting: &Setting,
        position: usize,
        written: &typed::Phase,
    ) -> Result<Sketch> {
        let Setting { scope, property, recurrences, .. } = *setting;
        let span = written.lemma.span;
        let lemma = self.term(scope, &written.lemma, Context::new("`phase`", Tense::Step))?;
        let rank = match &written.rank {
            Some(rank) => self.ranking(scope, &property.params, rank, span)?,
            None => Rank::empty(),
        };
        let mut helpful = self.helpful_and_awaited(scope, &written.helpful, &written.awaits, recurrences)?;
        // Where the ranking has a hole, search also chooses what is helpful.
        if helpful.is_none() && rank.flatten().is_some() {
            helpful = Some(self.nothing_helpful(setting, span)?);
        }
        self.origins.pending.push(Vec::new());
        let plan = Plan::Ranked { pending: Vec::new(), helpful, rank };
        Ok(self.phase_sketch(setting, Some(position), lemma, plan))
    }

    fn nothing_helpful(&mut self, setting: &Setting, span: Span) -> Result<Vec<Term>> {
        Ok(vec![self.terms.or([]).at(span)?; setting.recurrences.len()])
    }

    fn phase_sketch(
        &mut self,
        setting: &Setting,
        position: Option<usize>,
        lemma: Term,
        plan: Plan,
    ) -> Sketch {
        let block = &self.blocks[setting.id.index()];
        let name = position.map_or(&block.pending_name, |position| &block.phase_names[position]).clone();
        self.origins.phases.insert(name.clone(), PhaseOrigin { block: block.name.clone(), position });
        Sketch {
            property: Property { name, ..setting.property.clone() },
            uses: setting.uses.to_vec(),
            plan,
            phase: Phase { lemma: Some(lemma), ..Phase::default() },
        }
    }
}
