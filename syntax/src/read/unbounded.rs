//! Finite sets in sorts that may be infinite, and the checks on what counts over such sorts.

use kernel::{Binder, Fact, Format, Set, Sort, SortKind, Tense};

use super::Reader;
use super::lower::Context;
use super::names::Scope;
use crate::diagnostic::{Fault, Result};
use crate::logic::finite_set;
use crate::model::Rank;
use crate::parse::ast;
use crate::span::Span;

/// The first place at which a ranking counts over a sort that may be infinite.
#[derive(Clone)]
pub(super) struct Unbounded {
    span: Span,
    sort: Sort,
    user: String,
    /// Whether the ranking has a `where`, whose set search may show to be finite.
    pub is_guarded: bool,
}

impl Reader<'_> {
    /// A set, and its `within` formula in the same scope.
    fn set(&mut self, outer: &Scope, written: &ast::Set) -> Result<(Set, Option<kernel::Term>)> {
        let span = written.member.span;
        let tuple = self.sorted(outer.block, &written.tuple)?;
        let own = self.schema_params(
            outer,
            &written.params,
            &written.tuple,
            &[(&written.member, Some(Sort::BOOL))],
        )?;
        let scope = self.extend(outer, &[&own[..], &tuple].concat(), span)?;
        let member = self.formula(&scope, &written.member, Context::new("a finite set", Tense::State))?;
        let within = written
            .within
            .as_ref()
            .map(|bound| self.formula(&scope, bound, Context::new("`within`", Tense::Step)));
        let within = within.transpose()?;
        let (used, [member, bound]) = self.close(&scope, [member, within.unwrap_or(member)], span)?;
        Ok((Set { params: [used, own].concat(), tuple, member }, within.map(|_| bound)))
    }

    pub fn assume_finite(&mut self, written: &ast::Set) -> Result<()> {
        let (set, _) = self.set(&Scope::default(), written)?;
        self.refuse_temporal(set.member, written.member.span, "an `init`")?;
        self.terms.theory_mut().initially_finite.push(set);
        Ok(())
    }

    pub fn claim_finite(&mut self, written: &ast::Set, block: Option<usize>) -> Result<()> {
        let scope = self.scope(block)?;
        let span = written.member.span;
        let (set, within) = self.set(&scope, written)?;
        let found = finite_set(&mut self.terms, &self.statement, set, within).map_err(|error| {
            match (error, &written.within) {
                (error @ kernel::Error::NotEvidentlyFinite(_), Some(bound)) => {
                    Fault::new(bound.span, error.to_string()).help(EVIDENT)
                }
                (error, _) => Fault::new(span, error.to_string()),
            }
        })?;
        self.terms.theory_mut().finite.push(found);
        let origin = self.origin(span, block)?;
        self.origins.finite_sets.push(origin);
        Ok(())
    }

    pub fn is_unbounded(&self, sort: Sort) -> bool {
        self.terms.sorts()[sort.0 as usize].kind == SortKind::Any
    }

    pub fn counts_over(&mut self, sort: Sort, span: Span, user: &str) {
        if self.is_unbounded(sort) && self.unbounded.is_none() {
            self.unbounded = Some(Unbounded { span, sort, user: user.into(), is_guarded: false });
        }
    }

    /// Asks the kernel about a ranking that has just been read.
    pub fn check_ranking(&mut self, params: &[Binder], rank: &Rank) -> Result<()> {
        let (Some(place), Some(tree)) = (self.unbounded.take(), rank.flatten()) else { return Ok(()) };
        let sorts: Vec<Sort> = params.iter().map(|param| param.sort).collect();
        match kernel::ranking(Format::NEWEST, &mut self.terms, &tree, &sorts, u32::MAX, &[]) {
            Err(kernel::Error::NotEvidentlyFinite(_)) if place.is_guarded => Ok(()),
            Err(error) => Err(self.refusal(&place, &error)),
            Ok(_) => Ok(()),
        }
    }

    /// Asks the kernel about a `least` fact, once all finite sets have been read.
    pub fn check_least(&mut self, fact: &Fact, span: Span) -> Result<()> {
        let Fact::Least { params, tuple, order, member } = fact else { return Ok(()) };
        let Some(sort) = tuple.iter().map(|binder| binder.sort).find(|&sort| self.is_unbounded(sort)) else {
            return Ok(());
        };
        let checked = kernel::least_element(&mut self.terms, params, tuple, *order, *member);
        checked.map(drop).map_err(|error| {
            self.refusal(&Unbounded { span, sort, user: "least".into(), is_guarded: false }, &error)
        })
    }

    fn refusal(&self, Unbounded { span, sort, user, .. }: &Unbounded, error: &kernel::Error) -> Fault {
        let name = self.sort_name(*sort);
        let (lack, repair) = match error {
            kernel::Error::NotWellFounded(what) => (
                format!("{what} is not evidently well-founded"),
                format!("declare `natural {name}`, or `wellfounded` of a relation, and order by that"),
            ),
            kernel::Error::NotEvidentlyFinite(_) if user == "least" => (
                "the set is not evidently finite".into(),
                format!("show in the proof that it is, with `finite[x: {name}](…)`"),
            ),
            kernel::Error::NotEvidentlyFinite(_) => (
                "what it counts is not evidently finite".into(),
                format!("keep to a finite set, as in `[x: {name} where …]`"),
            ),
            _ => return Fault::new(*span, error.to_string()),
        };
        Fault::new(
            *span,
            format!("`{user}` cannot be used here: `{name}` is not declared finite, and {lack}"),
        )
        .help(format!("{repair}; or add `finite {name}` if the theorem is only about finitely many"))
    }
}

const EVIDENT: &str = "each variable must equal a term, lie below one in a `natural` sort, or be in a set that is known to be finite";
