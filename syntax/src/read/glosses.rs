//! What the reader works out that the text does not say, for an editor to show.

use std::cell::RefCell;
use std::collections::HashMap;

use kernel::{Binder, Sort, Term};

use super::Reader;
use super::names::Scope;
use crate::span::Span;

#[derive(Default)]
pub(crate) struct Glosses {
    /// The sort of each variable, by its declaration, or by the first use of a capital.
    pub sorts: RefCell<HashMap<Span, String>>,
    /// When a step is enabled, by the `enabled(…)` or the name in a fairness line; with the names of the `Param`s.
    pub conditions: RefCell<HashMap<Span, (Vec<String>, Term)>>,
}

impl Reader<'_> {
    pub(super) fn gloss_sort(&self, variable: Span, sort: Sort) {
        if let Some(glosses) = self.glosses {
            glosses.sorts.borrow_mut().insert(variable, self.sort_name(sort).into());
        }
    }

    /// The condition's `Param`s are those of the scope, and then `own`.
    pub(super) fn gloss_condition(&self, place: Span, scope: &Scope, own: &[Binder], condition: Term) {
        let Some(glosses) = self.glosses else { return };
        let name = |&param: &Term| {
            scope.locals.iter().find(|local| local.now == param).map_or("_", |local| &local.name)
        };
        let names = scope.params.iter().map(name).chain(own.iter().map(|param| param.name.as_str()));
        glosses.conditions.borrow_mut().insert(place, (names.map(String::from).collect(), condition));
    }
}
