//! The plans of the proofs of liveness properties.

use std::collections::{HashMap, HashSet};

use kernel::{
    Argument, Binder, Constructor, Formula, Link, Method, Proof, Property, Statement, Symbol, Tense, Term,
    Transition,
};

use super::Reader;
use super::lower::Context;
use super::names::Scope;
use crate::diagnostic::{At, DiagnosticKind, Fault, Result, counted};
use crate::model::{Plan, Rank, Sketch};
use crate::parse::ast::{self, Expr, Name, Variable};
use crate::walk::in_dependency_order;

impl Reader<'_> {
    pub fn read_sketches(&mut self) -> Result<Vec<Sketch>> {
        let mut needs = Vec::new();
        for block in &self.blocks {
            let names = block
                .proof
                .iter()
                .flat_map(|proof| proof.uses.iter().chain(proof.chain.iter().map(|link| &link.0)));
            needs.push(names.map(|name| self.block_named(name)).collect::<Result<Vec<_>>>()?);
        }
        let order = in_dependency_order(0..needs.len(), |block| needs[block].clone()).map_err(|block| {
            let name =
                self.blocks[block].proof.map_or(&self.blocks[block].liveness.name, |proof| &proof.name);
            Fault::new(name.span, format!("the proof of `{}` depends on itself", name.text))
        })?;
        let claims = self.statement.properties.iter();
        let mut claims: HashMap<String, Property> =
            claims.map(|claim| (claim.name.clone(), claim.clone())).collect();
        let mut sketches = Vec::new();
        for &block in &order {
            let liveness = self.blocks[block].liveness;
            let property = claims.remove(&liveness.name.text).map_or_else(|| self.property(liveness), Ok)?;
            if liveness.is_lemma && property.params.len() > liveness.params.len() {
                return Err(Fault::new(
                    liveness.goal.span,
                    "the claim of a lemma may not start with a universal quantifier",
                )
                .help("make its variables parameters of the lemma"));
            }
            let Some((_, chosen)) = self.blocks[block].proof.and_then(|proof| proof.fix.as_ref()) else {
                self.origins.sketch_numbers.insert(property.name.clone(), sketches.len());
                sketches.push(self.sketch(block, property, &sketches)?);
                continue;
            };
            let (lemma, args) = self.with_fixed_values(block, &property, chosen)?;
            let plan = Plan::Chain(vec![Link { argument: sketches.len() as u32, args }]);
            self.origins.fixed.insert(lemma.name.clone(), property.name.clone());
            self.origins
                .sketch_numbers
                .extend([(lemma.name.clone(), sketches.len()), (property.name.clone(), sketches.len() + 1)]);
            sketches.push(self.sketch(block, lemma, &sketches)?);
            sketches.push(Sketch { property, uses: Vec::new(), plan });
            self.origins.pending.push(Vec::new());
        }
        if needs.iter().any(|needed| !needed.is_empty()) {
            self.check_composition(&sketches)?;
        }
        Ok(sketches)
    }

    /// The lemma that a proof with `fix` is about, and the property's parameters as its first arguments.
    fn with_fixed_values(
        &mut self,
        block: usize,
        property: &Property,
        chosen: &Expr,
    ) -> Result<(Property, Vec<Term>)> {
        let scope = self.scope(Some(block))?;
        let span = chosen.span;
        let args = scope.params[..property.params.len()].to_vec();
        let mut lemma = property.clone();
        (lemma.name, lemma.params) = (self.blocks[block].name.clone(), self.blocks[block].params.clone());
        let parts = [
            property.whenever.map_or_else(|| self.all_inits(span), Ok)?,
            self.formula(&scope, chosen, Context::of_proof("`fix`"))?,
        ];
        lemma.whenever = Some(self.terms.and(parts).at(span)?);
        for line in &mut lemma.fairness {
            let own = self.extend(&scope, &line.params, span)?.params.split_off(scope.params.len());
            line.formula = self.terms.substitute(line.formula, &[&args[..], &own].concat()).at(span)?;
        }
        Ok((lemma, args))
    }

    /// An `await` line, as a further `helpful` formula.
    fn awaited(&mut self, outer: &Scope, line: &ast::Assumption, when: Option<&Expr>) -> Result<Term> {
        let params = self.parameters(outer, &line.params, &line.body, kernel::Sort::BOOL)?;
        let span = line.body.span;
        let scope = self.extend(outer, &params, span)?;
        let context = Context::of_proof("`await`");
        let owed = self.formula(&scope, &line.body, context)?;
        kernel::fulfilled(&mut self.terms, owed).map_err(|_| {
            Fault::new(
                span,
                "only `eventually …` or `… until …` can be awaited, at variables that do not change",
            )
            .help("write `await (x: node): eventually p(x) when condition`")
        })?;
        let condition = when.map(|when| self.formula(&scope, when, context)).transpose()?;
        let helps = self.terms.and([owed].into_iter().chain(condition)).at(span)?;
        self.terms.forall(&scope.params[outer.params.len()..], helps).at(span)
    }

    fn sketch(&mut self, block: usize, property: Property, earlier: &[Sketch]) -> Result<Sketch> {
        let proof = self.blocks[block].proof;
        let lines = proof.map_or(&[][..], |proof| &proof.pending);
        let origins = lines.iter().map(|line| self.origin(line.span, Some(block))).collect::<Result<_>>()?;
        self.origins.pending.push(origins);
        let Some(proof) = proof else {
            let plan = Plan::Ranked { pending: Vec::new(), helpful: None, rank: Rank::Hole };
            return Ok(Sketch { property, uses: Vec::new(), plan });
        };
        let scope = self.scope(Some(block))?;
        let mut assumptions: Vec<(&str, &[Binder])> =
            property.fairness.iter().map(|fairness| (fairness.name.as_str(), &fairness.params[..])).collect();
        let mut taken: HashSet<&str> = assumptions.iter().map(|&(name, _)| name).collect();
        let mut uses = Vec::new();
        for name in &proof.uses {
            let (number, used) = self.find(earlier, name);
            if used.whenever != Some(self.terms.and([]).at(name.span)?) {
                return Err(kernel::Error::NotRecurrent(format!("`{}`", name.text))).at(name.span);
            }
            if !taken.insert(&name.text) {
                return Err(Fault::new(name.span, format!("there is already an assumption `{}`", name.text)));
            }
            assumptions.push((&used.name, &used.params));
            uses.push(number);
        }
        if assumptions.is_empty() {
            assumptions.push(("true", &[]));
        }
        let plan = if proof.chain.is_empty() {
            let read = |line| self.formula(&scope, line, Context::of_proof("`pending`"));
            let pending = proof.pending.iter().map(read).collect::<Result<_>>()?;
            let mut helpful = self.helpful(&scope, &proof.helpful, &assumptions)?;
            for (line, when) in &proof.awaits {
                let never = self.terms.or([]).at(line.name.span)?;
                let awaited = self.awaited(&scope, line, when.as_ref())?;
                helpful.get_or_insert_with(|| vec![never; assumptions.len()]).push(awaited);
            }
            let rank = proof.rank.as_ref().map_or(Ok(Rank::Hole), |rank| self.rank(&scope, rank, 0))?;
            self.check_ranking(&property.params, &rank)?;
            Plan::Ranked { pending, helpful, rank }
        } else {
            let link = |(name, args): &(Name, Vec<Option<Expr>>)| self.link(&scope, name, args, earlier);
            Plan::Chain(proof.chain.iter().map(link).collect::<Result<_>>()?)
        };
        Ok(Sketch { property, uses, plan })
    }

    fn helpful(
        &mut self,
        outer: &Scope,
        lines: &[ast::Assumption],
        assumptions: &[(&str, &[Binder])],
    ) -> Result<Option<Vec<Term>>> {
        let Some(first) = lines.first() else { return Ok(None) };
        let mut found = vec![None; assumptions.len()];
        let numbers: HashMap<&str, usize> = assumptions.iter().map(|&(name, _)| name).zip(0..).collect();
        for ast::Assumption { name, params, body } in lines {
            let index = *numbers.get(name.text.as_str()).ok_or_else(|| {
                Fault::of_kind(
                    DiagnosticKind::UnknownReference,
                    name.span,
                    format!("there is no fairness assumption `{}`", name.text),
                )
                .suggest(&name.text, assumptions.iter().map(|&(known, _)| known))
            })?;
            let params = self.renamed(outer, name, params, assumptions[index].1)?;
            let scope = self.extend(outer, &params, name.span)?;
            let formula = self.formula(&scope, body, Context::of_proof("`helpful`"))?;
            if found[index].replace(formula).is_some() {
                return Err(Fault::new(name.span, format!("`{}` already has a `helpful` line", name.text)));
            }
        }
        let never = self.terms.or([]).at(first.name.span)?;
        Ok(Some(found.into_iter().map(|formula| formula.unwrap_or(never)).collect()))
    }

    /// The `declared` parameters of `owner` under the names `written`; nameless if there are none.
    pub fn renamed(
        &self,
        scope: &Scope,
        owner: &Name,
        written: &[Variable],
        declared: &[Binder],
    ) -> Result<Vec<Binder>> {
        self.check_variables(written)?;
        if !written.is_empty() {
            check_count(owner, declared.len(), written.len())?;
        }
        let mut binders: Vec<Binder> =
            declared.iter().map(|binder| Binder { name: String::new(), sort: binder.sort }).collect();
        for (Variable { name, sort }, binder) in written.iter().zip(&mut binders) {
            if let Some(sort) = sort
                && self.sort(scope.block, sort)? != binder.sort
            {
                let message =
                    format!("this parameter of `{}` has sort `{}`", owner.text, self.sort_name(binder.sort));
                return Err(Fault::new(sort.span, message));
            }
            binder.name = name.text.clone();
            self.gloss_sort(name.span, binder.sort);
        }
        Ok(binders)
    }

    fn link(
        &mut self,
        scope: &Scope,
        name: &Name,
        args: &[Option<Expr>],
        earlier: &[Sketch],
    ) -> Result<Link> {
        let (argument, used) = self.find(earlier, name);
        check_count(name, used.params.len(), args.len())?;
        if self.terms.tense(used.eventually) == Tense::Step {
            return Err(Fault::new(
                name.span,
                format!("`{}` awaits a step, but a chain links states", name.text),
            ));
        }
        let context = Context::new("an argument in a chain", Tense::Rigid);
        let read = |(arg, param): (&Expr, &Binder)| self.term(scope, arg, Some(param.sort), context);
        if args.iter().skip_while(|arg| arg.is_some()).any(Option::is_some) {
            return Err(Fault::new(name.span, "only the last arguments of a link may be `*`"));
        }
        Ok(Link { argument, args: args.iter().flatten().zip(&used.params).map(read).collect::<Result<_>>()? })
    }

    /// Asks the kernel whether each proof has the fairness that those it uses assume. That does
    /// not depend on the system, so the kernel is given a trivial one.
    fn check_composition(&self, sketches: &[Sketch]) -> Result<()> {
        let mut terms = self.terms.clone();
        *terms.theory_mut() = kernel::Theory::default();
        let Ok(truth) = terms.and([]) else { return Ok(()) };
        let modifies = (0..self.statement.symbols.len() as u32).map(Symbol).collect();
        let statement = Statement {
            sorts: self.statement.sorts.clone(),
            symbols: self.statement.symbols.clone(),
            transitions: vec![Transition { name: "any".into(), params: Vec::new(), modifies, body: truth }],
            always: vec![Formula { name: None, term: truth }],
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
            Argument { property: property.clone(), uses: uses.clone(), method }
        };
        let proof = Proof { arguments: sketches.iter().map(argument).collect(), ..Proof::default() };
        if let Err(kernel::Error::InProof(name, cause)) =
            kernel::derive(kernel::Format::NEWEST, &mut terms, &statement, &proof)
            && let Some(&block) = self.block_numbers.get(name.as_str())
            && let Some(written) = self.blocks[block].proof
            && !matches!(*cause, kernel::Error::Limit(_) | kernel::Error::Work)
        {
            return Err(*cause).at(written.name.span);
        }
        Ok(())
    }

    /// A proof comes after those that it uses.
    fn find<'s>(&self, earlier: &'s [Sketch], name: &Name) -> (u32, &'s Property) {
        let number = self.origins.sketch_numbers[&name.text];
        (number as u32, &earlier[number].property)
    }
}

pub(super) fn check_count(owner: &Name, declared: usize, written: usize) -> Result<()> {
    if declared == written {
        return Ok(());
    }
    let message = format!("`{}` has {}, but {written} here", owner.text, counted(declared, "parameter"));
    Err(Fault::new(owner.span, message))
}
