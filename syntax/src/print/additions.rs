//! What search has added to a proof, as text that fits among the author's own lines.

use std::collections::HashMap;

use kernel::{Argument, Method};
use printer::Result;

use super::Printer;
use super::phases::{Group, has_empty_ranking, is_pending_phase};
use super::proof::block_name;
use crate::model::{Model, Plan, Rank};

/// For one proof block.
#[derive(Default)]
pub(crate) struct Addition {
    /// The property that the block is named after.
    pub owner: Option<String>,
    /// Its declaration, if search made it up.
    pub lemma: Option<String>,
    /// Definitions, facts, invariants and `use` lines; `pending` lines; phases below the written ones; `helpful` and
    /// `await` lines.
    pub lines: [Vec<String>; 4],
    pub conclusion: Conclusion,
    /// One for each `phase` line of the block.
    pub phases: Vec<PhaseAddition>,
}

/// For a phase that the author has written.
#[derive(Default)]
pub(crate) struct PhaseAddition {
    /// The phases that search has found, and that this one rests on.
    pub above: Vec<String>,
    pub helpful: Vec<String>,
    pub conclusion: Conclusion,
}

#[derive(Default)]
pub(crate) enum Conclusion {
    #[default]
    AsWritten,
    /// A ranking for each `?`, in order.
    Filled(Vec<String>),
    /// A whole `rank` or `chain` line.
    Line(String),
    /// The empty ranking, which needs no line.
    Empty,
}

impl<'a> Printer<'a> {
    /// For these arguments. The facts and invariants go with the last, or if `apart` into a block without a name.
    pub(crate) fn additions(
        mut self,
        model: &Model,
        arguments: &[u32],
        hints: bool,
        apart: bool,
    ) -> Result<Vec<Addition>> {
        let arguments = self.in_blocks(model, arguments);
        if arguments.is_empty() && self.proof.invariants.len() == model.proof.invariants.len() {
            return Ok(Vec::new());
        }
        let mut all = arguments
            .iter()
            .map(|argument| self.addition(model, argument, hints))
            .collect::<Result<Vec<_>>>()?;
        let block = if apart { None } else { arguments.last().map(|last| block_name(model, last)) };
        all.extend(block.is_none().then(Addition::default));
        let mut supplied = self.supplied_in(model, block);
        // These lines are closed, so the block's parameters are not among their variables.
        for params in supplied.values_mut() {
            params.take_if(|params| !params.is_empty());
        }
        self.base.set_supplied(supplied);
        let mut found = self.shared_for(model);
        found.retain(|&line| self.origin(model, line).is_none());
        let lines = self.shared_lines(found)?;
        let last = all.len() - 1;
        all[last].lines[0].extend(self.orders.drain(..).chain(lines));
        Ok(all)
    }

    /// How this block knows the names, in the form that `set_supplied` takes.
    fn supplied_in(&self, model: &Model, block: Option<&str>) -> HashMap<String, Option<Vec<u32>>> {
        let own = model.origins.supplied.iter().filter(|((owner, _), _)| Some(owner.as_str()) == block);
        let mut supplied: HashMap<_, _> =
            own.map(|((_, name), params)| (name.clone(), Some(params.clone()))).collect();
        let definitions = self.base.definitions().iter().zip(&model.origins.definitions);
        for (number, (definition, origin)) in definitions.enumerate() {
            let name = self.base.definition_name(number);
            if name != definition.name || origin.block.is_some() && origin.block.as_deref() != block {
                supplied.insert(name.into(), None);
            }
        }
        supplied
    }

    fn addition(&mut self, model: &Model, argument: &'a Argument, hints: bool) -> Result<Addition> {
        let name = block_name(model, argument);
        self.base.set_supplied(self.supplied_in(model, Some(name)));
        let (lemma, names) = self.heading(model, &argument.property)?;
        let owner = model.origins.fixed.get(name).map_or(name, String::as_str);
        let mut addition = Addition { owner: Some(owner.into()), lemma, ..Addition::default() };
        if let Some(Plan::Chain(_)) = plan_of(model, argument) {
            return Ok(addition);
        }
        let group = self.group(argument)?;
        let sketch = model.sketch_of(&argument.property).map(|number| &model.sketches[number]);
        let uses = group.uses();
        addition.lines[0] =
            self.uses(uses.get(sketch.map_or(0, |sketch| sketch.uses.len())..).unwrap_or_default())?;
        addition.lines[1] = self.further_pending(model, &group, &names)?;

        for &phase in group.phases.iter().filter(|phase| !is_pending_phase(self.terms, phase)) {
            let Some(origin) = model.origins.phases.get(&phase.property.name) else {
                addition.lines[2].push(self.phase(name, phase, &names, hints)?);
                continue;
            };
            let Some(position) = origin.position else { continue };
            let (helpful, conclusion) = self.completion(model, phase, &names, hints, true)?;
            let above = std::mem::take(&mut addition.lines[2]);
            addition.phases.resize_with(position, PhaseAddition::default);
            addition.phases.push(PhaseAddition { above, helpful, conclusion });
        }
        if let Some(last) = group.last {
            let has_phases = !addition.phases.is_empty() || !addition.lines[2].is_empty();
            (addition.lines[3], addition.conclusion) =
                self.completion(model, last, &names, hints, has_phases)?;
        }
        addition.lines[0].append(&mut self.orders);
        Ok(addition)
    }

    fn further_pending(&mut self, model: &Model, group: &Group, names: &[String]) -> Result<Vec<String>> {
        let mut further = group.pending();
        for argument in group.all() {
            if let Some(Plan::Ranked { pending: written, .. }) = plan_of(model, argument) {
                further.retain(|formula| !written.contains(formula));
            }
        }
        self.pending_lines(names, &further)
    }

    /// The `helpful` and `await` lines that a phase or a last part lacks, and what becomes of its `rank` line.
    fn completion(
        &mut self,
        model: &Model,
        argument: &Argument,
        names: &[String],
        hints: bool,
        has_phases: bool,
    ) -> Result<(Vec<String>, Conclusion)> {
        let (helpful, ranking) = match &argument.method {
            Method::Chain(links) => return Ok((Vec::new(), Conclusion::Line(self.chain(names, links)?))),
            Method::Ranked { helpful, ranking, .. } => (helpful, ranking),
        };
        let (chosen, rank) = match plan_of(model, argument) {
            Some(Plan::Ranked { helpful, rank, .. }) => (helpful.as_ref(), rank),
            _ => (None, &Rank::Hole),
        };
        let lines = match chosen {
            None if has_phases => self.helpful_among_phases(argument, names)?,
            None => self.helpful(argument, names, helpful)?,
            Some(chosen) => {
                let further = helpful.iter().skip(chosen.len());
                further.map(|&formula| self.awaited(names, formula)).collect::<Result<_>>()?
            }
        };
        if has_phases && has_empty_ranking(argument) {
            let is_written = rank.is_empty() || argument.phase.lemma.is_none() && *rank == Rank::Hole;
            return Ok((lines, if is_written { Conclusion::AsWritten } else { Conclusion::Empty }));
        }
        let params = &argument.property.params;
        let found = Rank::from_flat(ranking);
        let mut texts = Vec::new();
        let is_whole = *rank == Rank::Hole || hints && *rank != found;
        if !is_whole && self.fillings(params, names, [rank, &found], &mut texts)? {
            return Ok((lines, Conclusion::Filled(texts)));
        }
        Ok((lines, Conclusion::Line(format!("rank {}", self.ranking(params, names, ranking, hints)?))))
    }
}

fn plan_of<'m>(model: &'m Model, argument: &Argument) -> Option<&'m Plan> {
    Some(&model.sketches[model.sketch_of(&argument.property)?].plan)
}
