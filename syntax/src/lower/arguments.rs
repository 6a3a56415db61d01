//! The plan of each property's proof.

use kernel::{
    Argument, Binder, Constructor, Formula, Link, Method, Proof, Property, Statement, Symbol, Tense, Term,
    Transition,
};

use super::Lowering;
use super::context::Context;
use super::scope::Scope;
use crate::model::{Plan, Rank, Sketch};
use crate::source::DiagnosticKind::{Circular, Duplicate, InvalidProof};
use crate::source::{At, Fault, Result};
use crate::typed::{self, Await, Fix, Helpful, PropertyId};
use crate::walk::TableCopy;
use crate::walk::in_dependency_order;

/// What a proof may rely on to recur: a fairness assumption, or a property that it uses.
struct Recurrence<'p> {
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

impl Lowering<'_> {
    /// One for each property, and one more for each `fix`; each after those that it uses.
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
                self.origins.sketch_numbers.insert(property.name.clone(), sketches.len());
                sketches.push(self.sketch(id, property, &sketches)?);
                continue;
            };
            let (lemma, args) = self.with_fixed_values(id, &property, fix)?;
            let plan = Plan::Chain(vec![Link { argument: sketches.len() as u32, args }]);
            self.origins.fixed.insert(lemma.name.clone(), property.name.clone());
            self.origins.sketch_numbers.insert(lemma.name.clone(), sketches.len());
            self.origins.sketch_numbers.insert(property.name.clone(), sketches.len() + 1);
            sketches.push(self.sketch(id, lemma, &sketches)?);
            sketches.push(Sketch { property, uses: Vec::new(), plan });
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

    fn sketch(&mut self, id: PropertyId, property: Property, earlier: &[Sketch]) -> Result<Sketch> {
        let Some(argument) = &self.model[id].argument else {
            self.origins.pending.push(Vec::new());
            let plan = Plan::Ranked { pending: Vec::new(), helpful: None, rank: Rank::Hole };
            return Ok(Sketch { property, uses: Vec::new(), plan });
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
                let mut helpful = self.helpful(&scope, helpful, &recurrences)?;
                for line in awaits {
                    let never = self.terms.or([]).at(line.formula.span)?;
                    let awaited = self.awaited(&scope, line)?;
                    helpful.get_or_insert_with(|| vec![never; recurrences.len()]).push(awaited);
                }
                let rank = self.ranking(&scope, &property.params, rank, argument.span)?;
                Plan::Ranked { pending, helpful, rank }
            }
        };
        self.origins.pending.push(origins);
        Ok(Sketch { property, uses, plan })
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
        let argument = |Sketch { property, uses, plan }: &Sketch| {
            let method = match plan {
                Plan::Chain(links) => Method::Chain(links.clone()),
                Plan::Ranked { .. } => Method::Ranked {
                    pending: Vec::new(),
                    helpful: vec![truth; (property.fairness.len() + uses.len()).max(1)],
                    ranking: vec![Constructor::Bin { formula: truth }],
                },
            };
            Argument { property: property.clone(), uses: uses.clone(), method, phase: Default::default() }
        };
        let proof = Proof { arguments: sketches.iter().map(argument).collect(), ..Proof::default() };
        if let Err(kernel::Error::InProof(name, cause)) =
            kernel::derive(kernel::Format::NEWEST, &mut terms, &statement, &proof)
            && let Some(property) = self.model.properties.iter().find(|property| property.name.text == name)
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
