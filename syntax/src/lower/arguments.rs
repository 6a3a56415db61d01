//! The plan of each property's proof.

use std::mem::take;

use kernel::{
    Argument, Binder, Constructor, Formula, Link, Method, Phase, Proof, Property, Statement, Symbol, Tense,
    Term, Transition,
};

use super::Lowering;
use super::context::Context;
use super::phases::Setting;
use super::scope::Scope;
use crate::model::{Plan, Rank, Sketch};
use crate::source::DiagnosticKind::{Circular, Duplicate, InvalidProof};
use crate::source::{At, Fault, Result};
use crate::typed::{self, Await, Fix, Helpful, PropertyId};
use crate::walk::TableCopy;
use crate::walk::in_dependency_order;

/// What a proof may rely on to recur: a fairness assumption, or a property that it uses.
pub(super) struct Recurrence<'p> {
    name: &'p str,
    params: &'p [Binder],
}

/// The properties that a property's proof relies on.
fn needs(property: &typed::Property) -> Vec<PropertyId> {
    let Some(argument) = &property.argument else { return Vec::new() };
    let mut needed: Vec<PropertyId> = argument.uses.iter().map(|used| used.id).collect();
    if let typed::Method::Chain(links) = &argument.method {
        needed.extend(links.iter().map(|link| link.property.id));
    }
    needed
}

/// The work of making one more sketch for a property.
fn copying_cost(property: &Property, recurrences: &[Recurrence]) -> usize {
    let binders = property.params.len() + recurrences.iter().map(|it| 1 + it.params.len()).sum::<usize>();
    32 * (1 + binders)
}

impl Lowering<'_> {
    /// One for each property, and one more for each `fix` and each phase; each after those that it uses.
    pub fn sketches(&mut self) -> Result<Vec<Sketch>> {
        let model = self.model;
        let all = (0..model.properties.len() as u32).map(PropertyId);
        let order = in_dependency_order(all, |id| needs(&model[id])).map_err(|id| {
            let typed::Property { name, argument, .. } = &model[id];
            let span = argument.as_ref().map_or(name.span, |argument| argument.span);
            Fault::new(Circular, span, format!("the proof of `{}` depends on itself", name.text))
        })?;
        // The claims have been lowered with the statement.
        let mut claims = self.statement.properties.iter().cloned();
        let mut lowered: Vec<Option<Property>> = model
            .properties
            .iter()
            .map(|property| if property.is_lemma { None } else { claims.next() })
            .collect();

        let mut sketches = Vec::new();
        for id in order {
            let property = match lowered[id.index()].take() {
                Some(claim) => claim,
                None => self.property(&model[id])?,
            };
            let Some(typed::Argument { fix: Some(fix), .. }) = &model[id].argument else {
                self.add_proof(id, property, &mut sketches)?;
                continue;
            };
            let (lemma, args) = self.with_fixed_values(id, &property, fix)?;
            self.origins.fixed.insert(lemma.name.clone(), property.name.clone());
            let argument = self.add_proof(id, lemma, &mut sketches)?;
            let plan = Plan::Chain(vec![Link { argument, args }]);
            self.add_sketch(Sketch::new(property, plan), &mut sketches);
            self.origins.pending.push(Vec::new());
        }
        if model.properties.iter().any(|property| !needs(property).is_empty()) {
            self.check_composition(&sketches)?;
        }
        Ok(sketches)
    }

    /// The lemma that a proof with `fix` is about, and the property's parameters as its first arguments.
    fn with_fixed_values(
        &mut self,
        id: PropertyId,
        property: &Property,
        fix: &Fix,
    ) -> Result<(Property, Vec<Term>)> {
        let scope = self.scope(Some(id))?;
        let span = fix.formula.span;
        let args = scope.params[..property.params.len()].to_vec();
        let mut lemma = property.clone();
        lemma.name = self.blocks[id.index()].name.clone();
        lemma.params = self.binders(self.block_variables(Some(id)))?;
        let trigger = match property.whenever {
            Some(trigger) => trigger,
            None => self.all_inits(span)?,
        };
        let chosen = self.term(&scope, &fix.formula, Context::of_proof("`fix`"))?;
        lemma.whenever = Some(self.terms.and([trigger, chosen]).at(span)?);
        for line in &mut lemma.fairness {
            let inner = self.extend_as(&scope, &line.params, &[], span)?;
            let renumbered = [&args, inner.params_beyond(&scope)].concat();
            line.formula = self.terms.substitute(line.formula, &renumbered).at(span)?;
        }
        Ok((lemma, args))
    }

    /// Returns its number.
    fn add_sketch(&mut self, sketch: Sketch, sketches: &mut Vec<Sketch>) -> u32 {
        self.origins.sketch_numbers.insert(sketch.property.name.clone(), sketches.len());
        sketches.push(sketch);
        sketches.len() as u32 - 1
    }

    /// Adds the sketches of a proof block. Returns the number of the last, which proves the property.
    fn add_proof(&mut self, id: PropertyId, property: Property, sketches: &mut Vec<Sketch>) -> Result<u32> {
        let mut after = Vec::new();
        for mut sketch in self.parts(id, &property, sketches)? {
            sketch.phase.after.clone_from(&after);
            after.push(self.add_sketch(sketch, sketches));
        }
        Ok(sketches.len() as u32 - 1)
    }

    /// The phases of a proof block, and then its last part.
    fn parts(&mut self, id: PropertyId, property: &Property, earlier: &[Sketch]) -> Result<Vec<Sketch>> {
        let Some(argument) = &self.model[id].argument else {
            self.origins.pending.push(Vec::new());
            let plan = Plan::Ranked { pending: Vec::new(), helpful: None, rank: Rank::Hole };
            return Ok(vec![Sketch::new(property.clone(), plan)]);
        };
        let scope = self.scope(Some(id))?;
        let mut recurrences: Vec<Recurrence> = property
            .fairness
            .iter()
            .map(|line| Recurrence { name: &line.name, params: &line.params })
            .collect();
        let mut uses = Vec::new();
        for reference in &argument.uses {
            let (number, used) = self.find(earlier, reference.id);
            if used.whenever != Some(self.terms.and([]).at(reference.span)?) {
                return Err(kernel::Error::NotRecurrent(format!("`{}`", used.name))).at(reference.span);
            }
            recurrences.push(Recurrence { name: &used.name, params: &used.params });
            uses.push(number);
        }
        if recurrences.is_empty() {
            recurrences.push(Recurrence { name: "true", params: &[] });
        }

        let mut parts = Vec::new();
        let mut origins = Vec::new();
        let plan = match &argument.method {
            typed::Method::Chain(links) => {
                Plan::Chain(links.iter().map(|link| self.link(&scope, link, earlier)).collect::<Result<_>>()?)
            }
            typed::Method::Ranked { pending: lines, helpful, awaits, rank } => {
                let mut pending = Vec::new();
                for line in lines {
                    origins.push(self.origin(line.span, Some(id))?);
                    pending.push(self.term(&scope, line, Context::of_proof("`pending`"))?);
                }
                let setting =
                    &Setting { id, scope: &scope, property, uses: &uses, recurrences: &recurrences };
                if !argument.phases.is_empty() && !pending.is_empty() {
                    parts.push(self.pending_phase(
                        setting,
                        take(&mut pending),
                        take(&mut origins),
                        argument.span,
                    )?);
                }
                for (position, phase) in argument.phases.iter().enumerate() {
                    // Each copies the property, and lists the phases above it.
                    self.terms.spend(position + copying_cost(property, &recurrences)).at(phase.lemma.span)?;
                    parts.push(self.written_phase(setting, position, phase)?);
                }
                let helpful = self.helpful_and_awaited(&scope, helpful, awaits, &recurrences)?;
                let rank = self.ranking(&scope, &property.params, rank, argument.span)?;
                Plan::Ranked { pending, helpful, rank }
            }
        };
        self.origins.pending.push(origins);
        parts.push(Sketch { uses, ..Sketch::new(property.clone(), plan) });
        Ok(parts)
    }

    /// As the kernel takes them. `None` if there is no line.
    pub(super) fn helpful_and_awaited(
        &mut self,
        scope: &Scope,
        lines: &[Helpful],
        awaits: &[Await],
        recurrences: &[Recurrence],
    ) -> Result<Option<Vec<Term>>> {
        let mut helpful = self.helpful(scope, lines, recurrences)?;
        for line in awaits {
            let never = self.terms.or([]).at(line.formula.span)?;
            let awaited = self.awaited(scope, line)?;
            helpful.get_or_insert_with(|| vec![never; recurrences.len()]).push(awaited);
        }
        Ok(helpful)
    }

    fn helpful(
        &mut self,
        outer: &Scope,
        lines: &[Helpful],
        recurrences: &[Recurrence],
    ) -> Result<Option<Vec<Term>>> {
        let Some(first) = lines.first() else { return Ok(None) };
        let mut found = vec![None; recurrences.len()];
        for Helpful { assumption, params, formula } in lines {
            let recurrence = &recurrences[assumption.id];
            let scope = self.extend_as(outer, recurrence.params, params, assumption.span)?;
            let formula = self.term(&scope, formula, Context::of_proof("`helpful`"))?;
            if found[assumption.id].replace(formula).is_some() {
                let message = format!("`{}` already has a `helpful` line", recurrence.name);
                return Err(Fault::new(Duplicate, assumption.span, message));
            }
        }
        let never = self.terms.or([]).at(first.assumption.span)?;
        Ok(Some(found.into_iter().map(|formula| formula.unwrap_or(never)).collect()))
    }

    /// An `await` line, as a further `helpful` formula.
    fn awaited(&mut self, outer: &Scope, line: &Await) -> Result<Term> {
        let span = line.formula.span;
        let scope = self.extend(outer, &line.params, span)?;
        let context = Context::of_proof("`await`");
        let owed = self.term(&scope, &line.formula, context)?;
        if kernel::fulfilled(&mut self.terms, owed).is_err() {
            let message =
                "only `eventually …` or `… until …` can be awaited, at variables that do not change";
            let help = "write `await (x: node): eventually p(x) when condition`";
            return Err(Fault::new(InvalidProof, span, message).help(help));
        }
        let condition = line.when.as_ref().map(|when| self.term(&scope, when, context)).transpose()?;
        let helps = self.terms.and([owed].into_iter().chain(condition)).at(span)?;
        self.terms.forall(scope.params_beyond(outer), helps).at(span)
    }

    fn link(&mut self, scope: &Scope, link: &typed::Link, earlier: &[Sketch]) -> Result<Link> {
        let (argument, used) = self.find(earlier, link.property.id);
        if self.terms.tense(used.eventually) == Tense::Step {
            let message = format!("`{}` awaits a step, but a chain links states", used.name);
            return Err(Fault::new(InvalidProof, link.property.span, message));
        }
        let context = Context::new("an argument in a chain", Tense::Rigid);
        let args = link.args.iter().map(|arg| self.term(scope, arg, context)).collect::<Result<_>>()?;
        Ok(Link { argument, args })
    }

    /// Asks the kernel whether each proof has the fairness that those it uses assume. That does
    /// not depend on the system, so the kernel is given a trivial one.
    fn check_composition(&self, sketches: &[Sketch]) -> Result<()> {
        let mut copy = TableCopy::of(&self.terms);
        copy.meanings.clear();
        let Ok(mut terms) = copy.build(self.sources.work()) else { return Ok(()) };
        let Ok(truth) = terms.and([]) else { return Ok(()) };
        let modifies = (0..self.statement.symbols.len() as u32).map(Symbol).collect();
        let statement = Statement {
            sorts: self.statement.sorts.clone(),
            symbols: self.statement.symbols.clone(),
            transitions: vec![Transition { name: "any".into(), params: Vec::new(), modifies, body: truth }],
            always: vec![Formula { name: None, term: truth }],
            founded: self.statement.founded.clone(),
            ..Statement::default()
        };
        let argument = |Sketch { property, uses, plan, .. }: &Sketch| {
            let method = match plan {
                Plan::Chain(links) => Method::Chain(links.clone()),
                Plan::Ranked { .. } => Method::Ranked {
                    pending: Vec::new(),
                    helpful: vec![truth; (property.fairness.len() + uses.len()).max(1)],
                    ranking: vec![Constructor::Bin { formula: truth }],
                },
            };
            Argument { property: property.clone(), uses: uses.clone(), method, phase: Phase::default() }
        };
        let proof = Proof { arguments: sketches.iter().map(argument).collect(), ..Proof::default() };
        if let Err(kernel::Error::InProof(name, cause)) =
            kernel::derive(kernel::Format::NEWEST, &mut terms, &statement, &proof)
            && let block = self.origins.phases.get(&name).map_or(&name, |phase| &phase.block)
            && let Some(property) = self.model.properties.iter().find(|property| property.name.text == *block)
            && let Some(written) = &property.argument
            && !matches!(*cause, kernel::Error::Limit(_) | kernel::Error::Work)
        {
            return Err(*cause).at(written.span);
        }
        Ok(())
    }

    /// A proof comes after those that it uses.
    fn find<'s>(&self, earlier: &'s [Sketch], id: PropertyId) -> (u32, &'s Property) {
        let number = self.origins.sketch_numbers[&self.model[id].name.text];
        (number as u32, &earlier[number].property)
    }
}
