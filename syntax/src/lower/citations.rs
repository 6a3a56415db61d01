//! The facts that proof lines name for search to use.

use super::Lowering;
use crate::model::Citing;
use crate::source::Result;
use crate::typed::{Citation, CitingLine, FactKind, PropertyId};

impl Lowering<'_> {
    pub fn lower_citations(&mut self) -> Result<()> {
        let proof = &self.model.proof;
        // Ghosts and finite sets are no facts to the kernel.
        let mut numbers = Vec::new();
        let mut count = 0;
        for fact in &proof.facts {
            let is_kept = !matches!(fact.kind, FactKind::Ghost(_) | FactKind::Finite { .. });
            numbers.push(is_kept.then_some(count));
            count += u32::from(is_kept);
        }
        for Citation { line, facts } in &proof.citations {
            let name = |id: PropertyId| self.blocks[id.index()].name.clone();
            let phase =
                |id: PropertyId, position: usize| self.blocks[id.index()].phase_names[position].clone();
            let citing = match *line {
                CitingLine::Pending(id, number) => {
                    Citing::Pending(self.blocks[id.index()].pending_name.clone(), number)
                }
                CitingLine::PhaseHelpful(id, position) => Citing::Helpful(phase(id, position)),
                CitingLine::PhaseRank(id, position) => Citing::Rank(phase(id, position)),
                CitingLine::Helpful(id) => Citing::Helpful(name(id)),
                CitingLine::Rank(id) => Citing::Rank(name(id)),
                CitingLine::Formula(id) => Citing::Formula(self.closed_formula(id)?.term),
            };
            let cited = facts.iter().filter_map(|&position| *numbers.get(position)?);
            self.origins.citations.entry(citing).or_default().extend(cited);
        }
        Ok(())
    }
}
