//! Finite sets in sorts that may be infinite, and the checks on what counts over such sorts.

use kernel::{Binder, Fact, Format, Set, Sort, Tense, Term};

use super::Lowering;
use super::context::Context;
use super::scope::Scope;
use crate::logic::finite_set;
use crate::model::Rank;
use crate::source::DiagnosticKind::{NotFinite, NotWellFounded};
use crate::source::{Fault, Result, Span};
use crate::typed::{self, Expr};

const EVIDENT: &str = "each variable must equal a term, lie between two integers or below a term of a `natural` sort, or be in a set that is known to be finite";

/// The first place at which a ranking counts over a sort that may be infinite.
pub(super) struct Unbounded {
    pub span: Span,
    pub sort: Sort,
    /// The constructor that does.
    pub keyword: &'static str,
    /// Whether the ranking has a `where`, whose set search may show to be finite.
    pub is_guarded: bool,
}

impl Lowering<'_> {
    /// A set, and its `within` formula in the same scope.
    fn set(&mut self, outer: &Scope, set: &typed::Set, within: Option<&Expr>) -> Result<(Set, Option<Term>)> {
        let span = set.member.span;
        self.expand_for(&set.member)?;
        let scope = self.extend(outer, &[&set.params[..], &set.tuple].concat(), span)?;
        let member = self.term(&scope, &set.member, Context::new("a finite set", Tense::State))?;
        let bound = match within {
            Some(within) => self.term(&scope, within, Context::new("`within`", Tense::Step))?,
            None => member,
        };
        let (mut params, [member, bound]) = self.close(&scope, [member, bound], span)?;
        params.extend(self.binders(&set.params)?);
        Ok((Set { params, tuple: self.binders(&set.tuple)?, member }, within.map(|_| bound)))
    }

    pub fn assume_finite(&mut self, written: &typed::Set) -> Result<()> {
        let (set, _) = self.set(&Scope::default(), written, None)?;
        self.refuse_temporal(set.member, written.member.span, "an `init`")?;
        self.statement.initially_finite.push(set);
        Ok(())
    }

    pub fn claim_finite(&mut self, scope: &Scope, written: &typed::Set, within: Option<&Expr>) -> Result<()> {
        let span = written.member.span;
        let (set, bound) = self.set(scope, written, within)?;
        let found = finite_set(&mut self.terms, &self.statement, &self.proof.finite, set, bound).map_err(
            |error| match (&error, within) {
                (kernel::Error::NotEvidentlyFinite(_), Some(within)) => {
                    Fault::of_kernel(&error, within.span).help(EVIDENT)
                }
                _ => Fault::of_kernel(&error, span),
            },
        )?;
        self.proof.finite.push(found);
        let origin = self.origin(span, scope.block)?;
        self.origins.finite_sets.push(origin);
        Ok(())
    }

    pub fn is_unbounded(&self, sort: Sort) -> bool {
        !self.terms.sorts()[sort.0 as usize].kind.is_finite()
    }

    /// Asks the kernel about a ranking without holes.
    pub fn check_ranking(&mut self, params: &[Binder], rank: &Rank, place: &Unbounded) -> Result<()> {
        let Some(tree) = rank.flatten() else { return Ok(()) };
        let sorts: Vec<Sort> = params.iter().map(|param| param.sort).collect();
        let Err(error) = kernel::ranking(
            Format::NEWEST,
            &mut self.terms,
            &self.proof.finite,
            &tree,
            &sorts,
            u32::MAX,
            &[],
        ) else {
            return Ok(());
        };
        if !matches!(error, kernel::Error::NotEvidentlyFinite(_)) {
            return Err(self.refusal(place, &error));
        }
        if place.is_guarded {
            return Ok(());
        }
        let repair = format!("keep to a finite set, as in `[x: {} where …]`", self.sort_name(place.sort));
        Err(self.explained(
            Fault::new(NotFinite, place.span, "what it counts is not evidently finite"),
            place,
            &repair,
        ))
    }

    /// Asks the kernel about a `least` fact, once all finite sets are known.
    pub fn check_least(&mut self, fact: &Fact, span: Span) -> Result<()> {
        let Fact::Least { params, tuple, order, member } = fact else { return Ok(()) };
        let Some(sort) = tuple.iter().map(|binder| binder.sort).find(|&sort| self.is_unbounded(sort)) else {
            return Ok(());
        };
        let Err(error) =
            kernel::least_element(&mut self.terms, &self.proof.finite, params, tuple, *order, *member)
        else {
            return Ok(());
        };
        let place = Unbounded { span, sort, keyword: "least", is_guarded: false };
        if !matches!(error, kernel::Error::NotEvidentlyFinite(_)) {
            return Err(self.refusal(&place, &error));
        }
        let repair = format!("show in the proof that it is, with `finite[x: {}](…)`", self.sort_name(sort));
        Err(self.explained(Fault::new(NotFinite, span, "the set is not evidently finite"), &place, &repair))
    }

    fn refusal(&self, place: &Unbounded, error: &kernel::Error) -> Fault {
        let kernel::Error::NotWellFounded(what) = error else { return Fault::of_kernel(error, place.span) };
        let name = self.sort_name(place.sort);
        let lack = Fault::new(NotWellFounded, place.span, format!("{what} is not evidently well-founded"));
        let repair = format!("declare `natural {name}`, or `wellfounded` of a relation, and order by that");
        self.explained(lack, place, &repair)
    }

    /// Adds that the sort is at fault too, and both ways out.
    fn explained(&self, lack: Fault, place: &Unbounded, repair: &str) -> Fault {
        let name = self.sort_name(place.sort);
        if self.terms.int() == Some(place.sort) {
            let help = "bound the integer, as in `0 <= i & i < n`; for `least … by <`, a lower bound will do";
            return lack.prefixed(&format!("`{}` cannot be used here: ", place.keyword)).help(help);
        }
        lack.prefixed(&format!(
            "`{}` cannot be used here: `{name}` is not declared finite, and ",
            place.keyword
        ))
        .help(format!("{repair}; or add `finite {name}` if the theorem is only about finitely many"))
    }
}
