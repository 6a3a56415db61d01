//! The order in which the members of a set entered it. It is a queue's order, and a reason why pointers have no cycle.

use kernel::{Result, Sort, Symbol, Term, Terms};

use super::extension::{Extension, different, related};

#[derive(Clone)]
pub(super) struct Arrival {
    pub sort: Sort,
    /// The set, as a formula about `Param` 0, and the mutable symbol that it reads.
    pub member: Term,
    pub symbol: Symbol,
    /// How those that are members from the start are ordered, as a formula about `Param`s 0 and 1.
    pub initial_order: Option<Term>,
    /// Whether any two members are ordered. They are not if they entered together.
    pub is_total: bool,
}

impl Arrival {
    /// Returns what the ghost is, for the log.
    pub fn add_to(&self, extension: &mut Extension) -> Result<String> {
        let before = extension.declare("before", &[self.sort; 2], Sort::BOOL)?;
        let changes: Vec<bool> = extension
            .model
            .statement
            .transitions
            .iter()
            .map(|own| own.modifies.contains(&self.symbol))
            .collect();
        let terms = &mut extension.model.terms;
        let variables = terms.params(0, &[self.sort; 3])?;
        let [x, y, z] = [variables[0], variables[1], variables[2]];
        let members = [self.contains(terms, x)?, self.contains(terms, y)?];
        let both = terms.and(members)?;
        let start = match self.initial_order {
            Some(order) => terms.and([members[0], members[1], order])?,
            None => terms.or([])?,
        };
        let x_y = related(terms, before, x, y)?;
        let y_x = related(terms, before, y, x)?;
        let y_z = related(terms, before, y, z)?;
        let x_z = related(terms, before, x, z)?;
        let x_x = related(terms, before, x, x)?;
        let irreflexive = terms.not(x_x)?;
        let distinct = different(terms, x, y)?;
        let comparable = terms.or([x_y, y_x])?;
        extension.define(before, start, |terms, transition, pair| {
            if changes[transition] { self.update(terms, before, pair).map(Some) } else { Ok(None) }
        })?;
        extension.claim(&[x, y], &[x_y], both)?;
        extension.claim(&[x], &[], irreflexive)?;
        extension.claim(&[x, y, z], &[x_y, y_z], x_z)?;
        if self.is_total {
            extension.claim(&[x, y], &[members[0], members[1], distinct], comparable)?;
        }
        Ok(format!(
            "an order of arrival, by `{}`",
            extension.model.terms.symbols()[self.symbol.0 as usize].name
        ))
    }

    fn contains(&self, terms: &mut Terms, element: Term) -> Result<Term> {
        terms.substitute(self.member, &[element])
    }

    /// One that stays is before one that enters, and before one that it was before.
    fn update(&self, terms: &mut Terms, before: Symbol, [earlier, later]: [Term; 2]) -> Result<Term> {
        let earlier_was_in = self.contains(terms, earlier)?;
        let later_was_in = self.contains(terms, later)?;
        let cases = [terms.not(later_was_in)?, related(terms, before, earlier, later)?];
        let parts =
            [earlier_was_in, terms.prime(earlier_was_in)?, terms.prime(later_was_in)?, terms.or(cases)?];
        terms.and(parts)
    }
}
