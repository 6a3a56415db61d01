//! A `liveness` block as a property: "under this fairness, whenever p, eventually q".
//!
//! An assumption that does not depend on the start of a trace becomes fairness. With no other, a claim of
//! that simple form keeps it. Any other claim ψ, under assumptions a, is "whenever the inits, a and ¬ψ
//! hold, eventually false".

use std::collections::HashMap;

use kernel::{Binder, Fairness, Property, Sort, Tense, Term};

use super::Reader;
use super::lower::Context;
use super::mentions::Mentions;
use super::names::Scope;
use crate::diagnostic::{At, Result};
use crate::parse::ast::{self, Expr, ExprKind, Fair, Name, Operator};
use crate::span::Span;
use crate::wording::{Form, Line, Wording};

fn operands(expr: &Expr, wanted: Operator) -> Option<&[Expr]> {
    match &*expr.kind {
        ExprKind::Operator(operator, args) if *operator == wanted => Some(args),
        _ => None,
    }
}

fn operand(expr: &Expr, wanted: Operator) -> Option<&Expr> {
    operands(expr, wanted)?.first()
}

fn without_universals(mut expr: &Expr) -> &Expr {
    while let ExprKind::Quantifier { universal: true, body, .. } = &*expr.kind {
        expr = body;
    }
    expr
}

/// What a block claims, with its parts read.
#[derive(Clone, Copy)]
enum Claim {
    /// Without a trigger, from the start.
    Response(Option<Term>, Term),
    Other(Term),
}

impl Reader<'_> {
    pub fn property(&mut self, written: &ast::Liveness) -> Result<Property> {
        let mut params = self.sorted(None, &written.params)?;
        let span = written.name.span;
        let declared = self.extend(&Scope::default(), &params, span)?;
        let claim = match written.is_claim {
            true => self.claim(&declared, &written.goal, &mut params)?,
            false => self.response(&declared, written)?,
        };
        // The claim's own variables are parameters too, but no other line can name them.
        let nameless: Vec<Binder> = params[written.params.len()..]
            .iter()
            .map(|param| Binder { name: String::new(), sort: param.sort })
            .collect();
        let scope = self.extend(&declared, &nameless, span)?;
        let mut fairness = Vec::new();
        let mut assumed = Vec::new();
        let mut seen = HashMap::new();
        // Each line with its place and its formula, by what it becomes.
        let mut fairness_lines = Vec::new();
        let mut assumed_lines = Vec::new();
        for (number, line) in (1..).zip(&written.fairness) {
            let name = match line {
                Fair::Assume { keyword, label: None, .. } => {
                    Name { text: format!("assumption_{number}"), span: keyword.span }
                }
                _ => line.name().clone(),
            };
            if let Some(earlier) = seen.insert(name.text.clone(), name.span) {
                return Err(self.declared_twice(&name, earlier));
            }
            let recurrence = match line {
                Fair::Assume { body, .. } => self.as_fairness(&scope, &name, body)?,
                _ => Some(self.fairness(&scope, line)?),
            };
            if let Some(recurrence) = recurrence {
                fairness_lines.push((line, recurrence.formula));
                fairness.push(recurrence);
            } else if let Fair::Assume { body, .. } = line {
                let formula = self.temporal_formula(&scope, body)?;
                assumed_lines.push((line, formula));
                assumed.push(formula);
            }
        }
        if self.in_statement {
            let wording = self.wording(written, claim, &fairness_lines, &assumed_lines)?;
            self.origins.wordings.push(wording);
        }
        let (whenever, eventually) = self.trigger_and_goal(claim, assumed, span)?;
        Ok(Property { name: written.name.text.clone(), params, fairness, whenever, eventually })
    }

    fn wording(
        &mut self,
        written: &ast::Liveness,
        claim: Claim,
        fairness: &[(&Fair, Term)],
        assumed: &[(&Fair, Term)],
    ) -> Result<Wording> {
        let mut mentions = self.mentions(&written.goal);
        if let Some(whenever) = &written.whenever {
            mentions = mentions.and(self.mentions(whenever));
        }
        let (Claim::Response(_, formula) | Claim::Other(formula)) = claim;
        let claim = Line {
            origin: self.place(written.whenever.as_ref().unwrap_or(&written.goal).span)?,
            form: Form::Claim,
            formula,
            names_transition: mentions.names_transition,
            negated: self.transitions_among(&mentions.negated_in_antecedent),
        };
        let mut lines = |all: &[(&Fair, Term)]| -> Result<Vec<Line>> {
            all.iter().map(|&(line, formula)| self.assumption_line(line, formula)).collect()
        };
        let fairness = lines(fairness)?;
        let assumed = lines(assumed)?;
        Ok(Wording { fairness, assumed, claim, has_temporal_antecedent: mentions.has_temporal_antecedent })
    }

    fn assumption_line(&mut self, written: &Fair, formula: Term) -> Result<Line> {
        let (form, mentions) = match written {
            Fair::Plain(line) => (Form::Fair, self.mentions(&line.body)),
            Fair::Each(..) => (Form::FairTransition, Mentions::default()),
            Fair::Step(..) => (Form::FairStep, Mentions::default()),
            Fair::Assume { body, .. } => (Form::Assume, self.mentions(body)),
        };
        Ok(Line {
            origin: self.place(written.name().span)?,
            form,
            formula,
            names_transition: mentions.names_transition
                || matches!(form, Form::FairTransition | Form::FairStep),
            negated: self.transitions_among(&mentions.negated),
        })
    }

    fn response(&mut self, scope: &Scope, written: &ast::Liveness) -> Result<Claim> {
        let trigger = |expr| self.formula(scope, expr, Context::new("`whenever`", Tense::State));
        let whenever = written.whenever.as_ref().map(trigger).transpose()?;
        let most = if written.is_lemma { Tense::Step } else { Tense::State };
        let goal = self.formula(scope, &written.goal, Context::new("a property's `eventually`", most))?;
        self.suspect_response(scope, written);
        Ok(Claim::Response(whenever, goal))
    }

    fn temporal_formula(&mut self, scope: &Scope, expr: &Expr) -> Result<Term> {
        let formula = self.formula(scope, expr, Context::new("a temporal formula", Tense::Step))?;
        self.one_state(formula, expr.span)
    }

    /// Turns the outer universal quantifiers and the capitals into further parameters.
    fn hoist<'e>(
        &mut self,
        outer: &Scope,
        mut expr: &'e Expr,
        params: &mut Vec<Binder>,
    ) -> Result<(Scope, &'e Expr)> {
        let free = self.expand_for(outer, &[], expr)?;
        let mut variables = self.capitals(outer, free);
        let mut scope = outer.clone();
        let sorts = self.infer(outer, &variables, &[(expr, Some(Sort::BOOL))])?;
        self.saw_capitals(&variables, &sorts);
        self.suspect_lone_variables(expr, &variables, &sorts);
        loop {
            let binders = super::infer::binders(&variables, &sorts);
            scope = self.extend(&scope, &binders, expr.span)?;
            params.extend(binders);
            let ExprKind::Quantifier { universal: true, variables: own, body } = &*expr.kind else {
                return Ok((scope, expr));
            };
            (variables, expr) = (own.clone(), body);
        }
    }

    fn claim(&mut self, outer: &Scope, written: &Expr, params: &mut Vec<Binder>) -> Result<Claim> {
        let (mut scope, expr) = self.hoist(outer, written, params)?;
        let always = operand(expr, Operator::Always);
        let implied = always.and_then(|body| operands(without_universals(body), Operator::Implies));
        let implied = implied.and_then(|pair| Some((&pair[0], operand(&pair[1], Operator::Eventually)?)));
        let recurring = always.and_then(|body| operand(without_universals(body), Operator::Eventually));
        let (trigger, goal) = match (
            operands(expr, Operator::LeadsTo),
            implied,
            recurring.or(operand(expr, Operator::Eventually)),
        ) {
            (Some([trigger, goal]), ..) => (Some(trigger), goal),
            (_, Some(pair), _) => (Some(pair.0), pair.1),
            (.., Some(goal)) => (None, goal),
            _ => return self.temporal_formula(&scope, expr).map(Claim::Other),
        };
        if let Some(body) = always {
            scope = self.hoist(&scope, body, params)?.0;
        }
        let trigger = match trigger {
            Some(trigger) => Some(self.temporal_formula(&scope, trigger)?),
            None => always.map(|_| self.terms.and([]).at(expr.span)).transpose()?,
        };
        Ok(Claim::Response(trigger, self.temporal_formula(&scope, goal)?))
    }

    /// `always eventually a` says that a recurs, and `eventually always a` that `always a` does.
    fn as_fairness(&mut self, outer: &Scope, name: &Name, written: &Expr) -> Result<Option<Fairness>> {
        let inner = without_universals(written);
        let recurs = operand(inner, Operator::Always).and_then(|body| operand(body, Operator::Eventually));
        let settles =
            operand(inner, Operator::Eventually).filter(|body| operand(body, Operator::Always).is_some());
        let Some(body) = recurs.or(settles) else { return Ok(None) };
        let mut params = Vec::new();
        let (scope, _) = self.hoist(outer, written, &mut params)?;
        let formula = self.formula(&scope, body, Context::new("`assume`", Tense::Step))?;
        Ok(Some(Fairness { name: name.text.clone(), params, formula }))
    }

    pub fn all_inits(&mut self, span: Span) -> Result<Term> {
        self.terms.and(self.statement.inits.iter().map(|init| init.term)).at(span)
    }

    fn trigger_and_goal(
        &mut self,
        claim: Claim,
        assumed: Vec<Term>,
        span: Span,
    ) -> Result<(Option<Term>, Term)> {
        if let (Claim::Response(trigger, goal), true) = (claim, assumed.is_empty()) {
            return Ok((trigger, goal));
        }
        let init = self.all_inits(span)?;
        let assumed = self.terms.and(assumed).at(span)?;
        let claimed = match claim {
            Claim::Response(None, goal) => {
                return Ok((Some(self.terms.and([init, assumed]).at(span)?), goal));
            }
            Claim::Response(Some(trigger), goal) => self.leads_to(trigger, goal, span)?,
            Claim::Other(formula) => formula,
        };
        let fails = self.terms.not(claimed).at(span)?;
        Ok((Some(self.terms.and([init, assumed, fails]).at(span)?), self.terms.or([]).at(span)?))
    }

    pub fn leads_to(&mut self, trigger: Term, goal: Term, span: Span) -> Result<Term> {
        let later = self.eventually(goal, span)?;
        let answered = self.terms.implies(trigger, later).at(span)?;
        self.always(answered, span)
    }
}
