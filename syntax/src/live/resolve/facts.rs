//! Facts, ghosts and finite sets, and the sorts and symbols that a proof adds.

use std::slice::from_ref;

use super::Resolver;
use super::infer::{BOOL, Guess, Inference};
use super::names::Meaning;
use super::scope::Scope;
use crate::live::parse::ast::{self, Declaration};
use crate::source::Result;
use crate::typed::{
    Body, Callee, Definition, Expr, ExprKind, Fact, FactKind, Ghost, Heading, Introduced, Name, OrderKind,
    PropertyId, Reference, Set, Sort, VariableId,
};

impl<'a> Resolver<'a> {
    pub fn resolve_facts(&mut self, declarations: &'a [Declaration]) -> Result<()> {
        let all = self.names.with_blocks(declarations);
        for &(declaration, block) in &all {
            if let Declaration::ProofEnum(declared) = declaration {
                self.declare_enum(declared, block)?;
            }
        }
        for (declaration, block) in all {
            let scope = &mut Scope::of(block);
            let kind = match declaration {
                Declaration::Formula(lemma)
                    if matches!(lemma.role, ast::Role::Lemma | ast::Role::Theorem(_)) =>
                {
                    FactKind::Lemma(self.formula_line(lemma, block)?)
                }
                Declaration::Fact(fact) => self.fact(scope, fact)?,
                Declaration::Ghost(ghost) => FactKind::Ghost(self.ghost(scope, ghost)?),
                Declaration::FiniteSet(written) => {
                    let set = self.set(scope, written)?;
                    FactKind::Finite { set, within: self.optional_formula(scope, written.within.as_ref())? }
                }
                _ => continue,
            };
            self.model.proof.facts.push(Fact { block, kind });
        }
        Ok(())
    }

    fn fact(&mut self, scope: &mut Scope<'a>, fact: &'a ast::Fact) -> Result<FactKind> {
        match fact {
            ast::Fact::Least { params, tuple, order, member, .. } => {
                self.least(scope, params, tuple, order, member)
            }
            ast::Fact::Pigeonhole { params, element: written, image, .. } => {
                let element = self.sorted(scope.block, from_ref(written))?[0];
                let sort = Guess::Known(self.model[element].sort);
                let mut inference = Inference::new(self, scope);
                let params = inference.schema_params(params, from_ref(written), &[image])?;
                inference.scope.push(&written.name, element);
                let mut image = inference.check(image, sort)?;
                inference.finish([&mut image])?;
                Ok(FactKind::Pigeonhole { params, element, image })
            }
            ast::Fact::Witness { name, params, value, such_that } => {
                self.check_variables(params.iter().chain([value]).map(|variable| &variable.name))?;
                let mut inference = Inference::new(self, scope);
                let params = inference.bind(params)?;
                let value = inference.bind(from_ref(value))?[0];
                let mut such_that = inference.closed(such_that, Some(Sort::Bool))?;
                inference.finish([&mut such_that])?;
                let introduced =
                    self.introduce(scope.block, name, params, self.model[value].sort, &such_that)?;
                Ok(FactKind::Witness { introduced, value, such_that })
            }
            ast::Fact::Defined { name, params, result, body } => {
                let result = self.names.result_sort(scope.block, result.as_ref())?;
                let (params, body) = self.with_params(scope, params, body, Some(result))?;
                let introduced = self.introduce(scope.block, name, params, result, &body)?;
                Ok(FactKind::Defined { introduced, body })
            }
        }
    }

    fn least(
        &mut self,
        scope: &mut Scope<'a>,
        params: &'a [ast::Variable],
        written_tuple: &'a [ast::Variable],
        written_order: &'a ast::Order,
        member: &'a ast::Expr,
    ) -> Result<FactKind> {
        let tuple = self.sorted(scope.block, written_tuple)?;
        let (mut order, leading_sorts) =
            self.order_head(scope.block, written_order, &self.model.sorts_of(&tuple))?;
        let exprs: Vec<&ast::Expr> = [member].into_iter().chain(&written_order.leading).collect();
        let mut inference = Inference::new(self, scope);
        let params = inference.schema_params(params, written_tuple, &exprs)?;
        let mut args = inference.arguments(&written_order.leading, &leading_sorts)?;
        inference.scope.extend(written_tuple, &tuple);
        let mut member = inference.check(member, BOOL)?;
        inference.finish(args.iter_mut().chain([&mut member]))?;
        if let OrderKind::Relation { leading, .. } = &mut order.kind {
            *leading = args;
        }
        Ok(FactKind::Least { set: Set { params, tuple, member }, order })
    }

    /// It leaves the set's parameters and its tuple in the scope.
    pub fn set(&mut self, scope: &mut Scope<'a>, written: &'a ast::Set) -> Result<Set> {
        let tuple = self.sorted(scope.block, &written.tuple)?;
        let mut inference = Inference::new(self, scope);
        let params = inference.schema_params(&written.params, &written.tuple, &[&written.member])?;
        inference.scope.extend(&written.tuple, &tuple);
        let mut member = inference.check(&written.member, BOOL)?;
        inference.finish([&mut member])?;
        Ok(Set { params, tuple, member })
    }

    /// Declares a symbol for `meaning`. In a block its first arguments are the block's variables that
    /// `meaning` uses, and its name stands for the symbol with those filled in.
    fn introduce(
        &mut self,
        block: Option<PropertyId>,
        name: &Name,
        params: Vec<VariableId>,
        result: Sort,
        meaning: &Expr,
    ) -> Result<Introduced> {
        let span = name.span;
        let (dependencies, work) = self.dependencies(block, &[meaning]);
        self.spend(work + 10 * dependencies.variables.len(), span)?;
        let supplied = Vec::from_iter(dependencies.variables);
        let variables = [&supplied[..], &params].concat();
        let symbol =
            self.add_proof_symbol(name, block, self.model.sorts_of(&variables), result, dependencies.state);
        if block.is_none() {
            self.names.rebind(name, Meaning::Symbol(symbol), None);
            return Ok(Introduced { symbol, supplied, params, shorthand: None });
        }
        let argument = |id| {
            self.model.expr(ExprKind::Variable { variable: Reference { id, span }, primed: false }, span)
        };
        let args = variables.into_iter().map(argument).collect();
        let callee = Reference { id: Callee::Symbol(symbol), span };
        let body = Body::Shorthand(self.model.expr(ExprKind::Apply { callee, primed: false, args }, span));
        let shorthand =
            self.define(Definition { name: name.clone(), block, params: params.clone(), result, body })?;
        Ok(Introduced { symbol, supplied, params, shorthand: Some(shorthand) })
    }

    fn ghost(&mut self, scope: &mut Scope<'a>, written: &'a ast::Ghost) -> Result<Ghost> {
        let block = scope.block;
        let params = self.sorted(block, &written.params)?;
        let result = self.names.result_sort(block, written.result.as_ref())?;
        scope.extend(&written.params, &params);
        let start = self.term(scope, &written.start, Some(result))?;
        let symbol = self.add_proof_symbol(&written.name, block, self.model.sorts_of(&params), result, true);
        self.names.rebind(&written.name, Meaning::Symbol(symbol), block);

        let mut updates = Vec::new();
        for (headings, value) in &written.updates {
            for heading in headings {
                self.spend(params.len(), value.span)?;
                scope.truncate(0);
                let heading = self.heading(scope, heading)?;
                scope.extend(&written.params, &params);
                updates.push((heading, self.term(scope, value, Some(result))?));
            }
        }
        Ok(Ghost { symbol, params, start, updates })
    }

    /// It leaves the names of the transition's parameters in the scope.
    pub fn heading(&mut self, scope: &mut Scope<'a>, (name, written): &'a ast::Heading) -> Result<Heading> {
        let transition = self.transition(name, None)?;
        let declared = self.model[transition.id].params.clone();
        let params = self.renamed(scope.block, name, written, &declared)?;
        scope.extend(written, &params);
        Ok(Heading { transition, params })
    }
}

impl<'a> Inference<'_, 'a> {
    /// Adds the parameters of a schema over a `tuple` to the scope: those `written`, then the capitals of `exprs`.
    fn schema_params(
        &mut self,
        written: &'a [ast::Variable],
        tuple: &'a [ast::Variable],
        exprs: &[&'a ast::Expr],
    ) -> Result<Vec<VariableId>> {
        self.resolver.check_variables(written.iter().chain(tuple).map(|variable| &variable.name))?;
        let mut params = self.bind(written)?;
        let mut free = Vec::new();
        for expr in exprs {
            free.extend(expr.free_names(tuple.iter().map(|variable| variable.name.text.as_str())));
        }
        self.keep_free(&mut free)?;
        params.extend(self.bind_capitals(&free)?);
        Ok(params)
    }
}
