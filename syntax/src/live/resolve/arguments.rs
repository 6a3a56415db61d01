//! The proof block of each property.

use std::collections::HashMap;

use super::Resolver;
use super::names::{Block, Namespace};
use super::scope::{Scope, check_parameter_count};
use crate::live::parse::ast::{self, Declaration};
use crate::source::DiagnosticKind::{Duplicate, InvalidProof, UnknownReference};
use crate::source::{Fault, Result};
use crate::typed::{
    Argument, Await, Fix, Helpful, Link, Method, Name, Phase, Property, PropertyId, Rank, Reference, Sort,
    VariableId,
};

/// What a `helpful` line may name: each with its position, as [`Helpful::assumption`] counts, and its parameters.
type Recurrences = HashMap<String, (usize, Vec<VariableId>)>;

impl<'a> Resolver<'a> {
    /// Gives each property and lemma its proof block, with the variables that are in scope there.
    pub fn declare_blocks(&mut self, declarations: &'a [Declaration], claims: &[Property]) -> Result<()> {
        let mut claims = claims.iter();
        for declaration in declarations {
            let Declaration::Liveness(liveness) = declaration else { continue };
            let id = PropertyId(self.names.blocks.len() as u32);
            if let Some(earlier) = self.names.block_ids.insert(&liveness.name.text, id) {
                let earlier = &self.names.blocks[earlier.index()].liveness.name;
                return Err(self.declared_twice(&liveness.name, earlier.span));
            }
            let params = if liveness.is_lemma {
                self.sorted(None, &liveness.params)?
            } else {
                claims.next().expect("each claim has been resolved").all_params()
            };
            let variables = self.by_name(&params).collect();
            let names = Namespace::default();
            self.names.blocks.push(Block {
                liveness,
                proof: None,
                params,
                fixed: Vec::new(),
                variables,
                names,
            });
        }
        for declaration in declarations {
            let Declaration::Proof(proof) = declaration else { continue };
            let number = self.names.property(&proof.name)?.id.index();
            if let Some(earlier) = self.names.blocks[number].proof.replace(proof) {
                return Err(self.declared_twice(&proof.name, earlier.name.span));
            }
            if let Some((written, _)) = &proof.fix {
                let fixed = self.sorted(None, written)?;
                let named: Vec<_> = self.by_name(&fixed).collect();
                self.names.blocks[number].variables.extend(named);
                self.names.blocks[number].fixed = fixed;
            }
        }
        Ok(())
    }

    fn by_name(&self, variables: &[VariableId]) -> impl Iterator<Item = (String, VariableId)> {
        variables.iter().map(|&id| (self.model[id].name.text.clone(), id))
    }

    /// Adds the claims and the lemmas to the model, each with its argument.
    pub fn resolve_properties(&mut self, claims: Vec<Property>) -> Result<()> {
        let mut claims = claims.into_iter();
        for number in 0..self.names.blocks.len() {
            let Block { liveness, params, .. } = &self.names.blocks[number];
            let property = if liveness.is_lemma {
                self.lemma(liveness, params.clone())?
            } else {
                claims.next().expect("each claim has a block")
            };
            self.model.add_property(property);
        }
        for id in (0..self.names.blocks.len() as u32).map(PropertyId) {
            if let Some(proof) = self.names.blocks[id.index()].proof {
                self.model[id].argument = Some(self.argument(id, proof)?);
            }
        }
        Ok(())
    }

    /// The facts of its block come before it, so they could not see any further parameters.
    fn lemma(&mut self, written: &'a ast::Liveness, params: Vec<VariableId>) -> Result<Property> {
        let lemma = self.property(written, params)?;
        if lemma.all_params().len() > lemma.params.len() {
            let message = "the claim of a lemma may not start with a universal quantifier";
            let fault = Fault::new(InvalidProof, written.goal.span, message);
            return Err(fault.help("make its variables parameters of the lemma"));
        }
        Ok(lemma)
    }

    fn argument(&mut self, id: PropertyId, proof: &'a ast::Proof) -> Result<Argument> {
        let scope = &mut Scope::of(Some(id));
        let uses = proof.uses.iter().map(|name| self.names.property(name)).collect::<Result<Vec<_>>>()?;
        let mut fix = None;
        if let Some((_, formula)) = &proof.fix {
            let variables = self.names.blocks[id.index()].fixed.clone();
            fix = Some(Fix { variables, formula: self.formula(scope, formula)? });
        }
        let recurrences = self.recurrences(id, &proof.uses, &uses)?;
        let phases = self.phases(scope, &proof.phases, &recurrences)?;
        let method = if proof.chain.is_empty() {
            self.ranked(scope, proof, &recurrences)?
        } else {
            let links = proof.chain.iter().map(|(name, args)| self.link(scope, name, args));
            Method::Chain(links.collect::<Result<_>>()?)
        };
        Ok(Argument { span: proof.name.span, fix, uses, phases, method })
    }

    fn recurrences(
        &mut self,
        id: PropertyId,
        names: &[Name],
        uses: &[Reference<PropertyId>],
    ) -> Result<Recurrences> {
        let mut all = Recurrences::new();
        for line in &self.model[id].assumptions {
            if let Some(params) = self.model.fairness_params(line) {
                all.insert(line.name.text.clone(), (all.len(), params));
            }
        }
        for (name, used) in names.iter().zip(uses) {
            let params = self.names.blocks[used.id.index()].params.clone();
            self.spend(params.len(), name.span)?;
            if all.insert(name.text.clone(), (all.len(), params)).is_some() {
                let message = format!("there is already an assumption `{}`", name.text);
                return Err(Fault::new(Duplicate, name.span, message));
            }
        }
        if all.is_empty() {
            all.insert("true".into(), (0, Vec::new()));
        }
        Ok(all)
    }

    fn ranked(
        &mut self,
        scope: &mut Scope<'a>,
        proof: &'a ast::Proof,
        recurrences: &Recurrences,
    ) -> Result<Method> {
        let pending = proof.pending.iter().map(|line| self.formula(scope, line)).collect::<Result<_>>()?;
        let (helpful, awaits) = self.helpful_and_awaits(scope, &proof.progress, recurrences)?;
        let rank = match &proof.progress.rank {
            Some(rank) => self.rank(scope, rank)?,
            None => Rank::Hole,
        };
        Ok(Method::Ranked { pending, helpful, awaits, rank })
    }

    fn phases(
        &mut self,
        scope: &mut Scope<'a>,
        written: &'a [ast::Phase],
        recurrences: &Recurrences,
    ) -> Result<Vec<Phase>> {
        let mut labels = HashMap::new();
        let mut phases = Vec::new();
        for ast::Phase { label, lemma, progress, .. } in written {
            if let Some(label) = label
                && let Some(earlier) = labels.insert(&label.text, label.span)
            {
                return Err(self.declared_twice(label, earlier));
            }
            let lemma = self.formula(scope, lemma)?;
            let (helpful, awaits) = self.helpful_and_awaits(scope, progress, recurrences)?;
            let rank = progress.rank.as_ref().map(|rank| self.rank(scope, rank)).transpose()?;
            scope.truncate(0);
            phases.push(Phase { label: label.clone(), lemma, helpful, awaits, rank });
        }
        Ok(phases)
    }

    fn helpful_and_awaits(
        &mut self,
        scope: &mut Scope<'a>,
        written: &'a ast::Progress,
        recurrences: &Recurrences,
    ) -> Result<(Vec<Helpful>, Vec<Await>)> {
        let mut helpful = Vec::new();
        for line in &written.helpful {
            helpful.push(self.helpful(scope, line, recurrences)?);
            scope.truncate(0);
        }
        let mut awaits = Vec::new();
        for (line, when) in &written.awaits {
            let (params, formula) = self.with_params(scope, &line.params, &line.body, Some(Sort::Bool))?;
            awaits.push(Await { params, formula, when: self.optional_formula(scope, when.as_ref())? });
            scope.truncate(0);
        }
        Ok((helpful, awaits))
    }

    fn helpful(
        &mut self,
        scope: &mut Scope<'a>,
        line: &'a ast::Assumption,
        recurrences: &Recurrences,
    ) -> Result<Helpful> {
        let name = &line.name;
        let Some((position, declared)) = recurrences.get(&name.text) else {
            let message = format!("there is no fairness assumption `{}`", name.text);
            let known = recurrences.keys().map(String::as_str);
            return Err(Fault::new(UnknownReference, name.span, message).suggest(&name.text, known));
        };
        let params = self.renamed(scope.block, name, &line.params, declared)?;
        scope.extend(&line.params, &params);
        let formula = self.formula(scope, &line.body)?;
        Ok(Helpful { assumption: Reference { id: *position, span: name.span }, params, formula })
    }

    /// An argument that is `None` is `*`.
    fn link(&mut self, scope: &mut Scope<'a>, name: &Name, written: &'a [Option<ast::Expr>]) -> Result<Link> {
        let property = self.names.property(name)?;
        let sorts = self.model.sorts_of(&self.names.blocks[property.id.index()].params);
        check_parameter_count(name, sorts.len(), written.len())?;
        if written.iter().skip_while(|arg| arg.is_some()).any(Option::is_some) {
            return Err(Fault::new(InvalidProof, name.span, "only the last arguments of a link may be `*`"));
        }
        let args = written.iter().flatten().zip(sorts).map(|(arg, sort)| self.term(scope, arg, Some(sort)));
        Ok(Link { property, args: args.collect::<Result<_>>()? })
    }
}
