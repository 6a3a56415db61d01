//! A model whose steps are cheap to evaluate on finite instances, however many free choices they make.

use std::borrow::Cow;

use kernel::{Property, Terms};
use syntax::{Model, is_narrow};

/// A model with the same traces, whose table extends that of this one.
pub(crate) fn narrowed(model: &Model) -> Cow<'_, Model> {
    if model.statement.transitions.iter().all(|transition| is_narrow(&model.terms, transition.body)) {
        return Cow::Borrowed(model);
    }
    let mut model = model.clone();
    let Model { terms, statement, sketches, .. } = &mut model;
    for transition in &mut statement.transitions {
        transition.body = syntax::narrowed(terms, transition.body);
    }
    let sketched = sketches.iter_mut().map(|sketch| &mut sketch.property);
    for property in statement.properties.iter_mut().chain(sketched) {
        narrow_fairness(terms, property);
    }
    Cow::Owned(model)
}

fn narrow_fairness(terms: &mut Terms, property: &mut Property) {
    for fairness in &mut property.fairness {
        fairness.formula = syntax::narrowed(terms, fairness.formula);
    }
}
