//! What search has added to a proof, as text that fits among the author's own lines.

use std::collections::HashMap;

use kernel::{Argument, Method, Term};
use printer::Result;

use super::Printer;
use super::proof::Shared;
use crate::model::{Model, Plan, Rank};

/// For one proof block.
#[derive(Default)]
pub(crate) struct Addition {
    /// The property that the block is named after.
    pub owner: Option<String>,
    /// Its declaration, if search made it up.
    pub lemma: Option<String>,
    /// Definitions, facts, invariants and `use` lines; `pending` lines; `helpful` and `await` lines.
    pub lines: [Vec<String>; 3],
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
}

impl Printer<'_> {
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
        let block = if apart { None } else { arguments.last().map(|last| last.property.name.as_str()) };
        all.extend(block.is_none().then(Addition::default));
        let mut supplied = self.supplied_in(model, block);
        // These lines are closed, so the block's parameters are not among their variables.
        for params in supplied.values_mut() {
            params.take_if(|params| !params.is_empty());
        }
        self.base.set_supplied(supplied);
        let found: Vec<Shared> =
            self.shared().into_iter().filter(|&line| self.origin(model, line).is_none()).collect();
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

    fn addition(&mut self, model: &Model, argument: &Argument, hints: bool) -> Result<Addition> {
        let property = &argument.property;
        self.base.set_supplied(self.supplied_in(model, Some(&property.name)));
        let (lemma, names) = self.heading(model, property)?;
        let owner = model.origins.fixed.get(&property.name).unwrap_or(&property.name);
        let mut addition = Addition { owner: Some(owner.clone()), lemma, ..Addition::default() };
        let sketch = model.sketch_of(property).map(|number| &model.sketches[number]);
        let blank = Plan::Ranked { pending: Vec::new(), helpful: None, rank: Rank::Hole };
        let Plan::Ranked { pending: written, helpful: chosen, rank } =
            sketch.map_or(&blank, |sketch| &sketch.plan)
        else {
            return Ok(addition);
        };
        let uses = argument.uses.get(sketch.map_or(0, |sketch| sketch.uses.len())..);
        addition.lines[0] = self.uses(uses.unwrap_or_default())?;
        addition.conclusion = match &argument.method {
            Method::Chain(links) => Conclusion::Line(self.chain(&names, links)?),
            Method::Ranked { pending, helpful, ranking } => {
                let further: Vec<Term> =
                    pending.iter().copied().filter(|formula| !written.contains(formula)).collect();
                addition.lines[1] = self.pending_lines(&names, &further)?;
                addition.lines[2] = match chosen {
                    None => self.helpful(argument, &names, helpful)?,
                    Some(chosen) => helpful
                        .iter()
                        .skip(chosen.len())
                        .map(|&formula| self.awaited(&names, formula))
                        .collect::<Result<_>>()?,
                };
                let found = Rank::from_flat(ranking);
                let mut texts = Vec::new();
                let is_whole = *rank == Rank::Hole || hints && *rank != found;
                if !is_whole && self.fillings(&property.params, &names, [rank, &found], &mut texts)? {
                    Conclusion::Filled(texts)
                } else {
                    Conclusion::Line(format!(
                        "rank {}",
                        self.ranking(&property.params, &names, ranking, hints)?
                    ))
                }
            }
        };
        addition.lines[0].append(&mut self.orders);
        Ok(addition)
    }
}
