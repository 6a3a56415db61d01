//! Lets an assumption cease to be helpful when another step has reduced the rank.
//!
//! The rule wants a helpful assumption r to stay helpful until it is met, but one process often
//! disables another by making progress itself. If r recurs then so does "r, or the formula ψ fails
//! after this step". That is a lemma with a trivial proof, and as an assumption it keeps ψ until
//! it is met, by its very form. What is left to prove is that losing ψ reduces the rank.

use kernel::{Argument, Binder, Constructor, Fairness, Method, Property, Result, Term};
use syntax::Model;

use crate::finite::sorts_of;
use crate::synthesis::invariants::Invariants;
use crate::synthesis::materials::Materials;
use crate::synthesis::samples::{Pool, Query, mentions_params};

/// A lemma for each assumption whose formula may lapse. That formula moves to the end of
/// `helpful`, where the lemma's place is.
pub fn lapse_lemmas(
    materials: &mut Materials,
    invariants: &Invariants,
    model: &Model,
    property: &Property,
    helpful: &mut Vec<Term>,
) -> Result<Vec<Argument>> {
    let (first, falsity) = (materials.first(), materials.terms.or([])?);
    let mut lemmas = Vec::new();
    for (index, fairness) in property.fairness.iter().enumerate() {
        let (helps, unmet) = (helpful[index], materials.terms.not(fairness.formula)?);
        let unhelpful = materials.terms.not(helps)?;
        let lost = materials.terms.prime(unhelpful)?;
        if invariants.ask(materials, Pool::Waiting, &Query::step(vec![helps, unmet, lost])).is_none() {
            continue;
        }
        let terms = &mut *materials.terms;
        // The lemma takes the property's parameters if the formula needs them, then the assumption's.
        let shared = if mentions_params(terms, helps, first) { first } else { 0 };
        let mut params = [&property.params[..shared], &fairness.params].concat();
        distinguish(&mut params);
        let (sorts, own_sorts) = (sorts_of(&params), &sorts_of(&fairness.params));
        let own = terms.params(first, own_sorts)?;
        let [as_params, in_lemma, in_use] =
            [shared, params.len(), first + shared].map(|from| terms.params(from, own_sorts));
        let (as_params, in_lemma, in_use) = (as_params?, in_lemma?, in_use?);

        let either = terms.or([fairness.formula, lost])?;
        let eventually = terms.replace(either, &own, &as_params)?;
        let assumed =
            Fairness { formula: terms.replace(fairness.formula, &own, &in_lemma)?, ..fairness.clone() };
        let method = Method::Ranked {
            pending: Vec::new(),
            helpful: vec![terms.equal_tuples(&in_lemma, &as_params)?],
            ranking: vec![Constructor::Bin { formula: falsity }],
        };
        let name = unused_name(model, &format!("{}_{}", property.name, fairness.name), &lemmas);
        let whenever = Some(terms.and([])?);
        let property = Property { name, params, fairness: vec![assumed], whenever, eventually };
        lemmas.push(Argument { property, uses: Vec::new(), method });

        let (ours, theirs) = (terms.params(0, &sorts[..shared])?, terms.params(first, &sorts[..shared])?);
        let mut conditions = theirs
            .iter()
            .zip(&ours)
            .map(|(&theirs, &ours)| terms.equal(theirs, ours))
            .collect::<Result<Vec<_>>>()?;
        conditions.push(terms.replace(helps, &own, &in_use)?);
        helpful[index] = falsity;
        helpful.push(terms.and(conditions)?);
    }
    Ok(lemmas)
}

fn distinguish(binders: &mut [Binder]) {
    for index in 0..binders.len() {
        while binders[..index].iter().any(|earlier| earlier.name == binders[index].name) {
            binders[index].name.push('_');
        }
    }
}

/// How the names of made-up lemmas end.
pub const LAPSE_SUFFIX: &str = "_or_lapse";

fn unused_name(model: &Model, stem: &str, lemmas: &[Argument]) -> String {
    let properties = model
        .sketches
        .iter()
        .map(|sketch| &sketch.property)
        .chain(lemmas.iter().map(|lemma| &lemma.property));
    let mut taken: Vec<&String> = model.terms.symbols().iter().map(|decl| &decl.name).collect();
    taken.extend(model.definitions.iter().map(|definition| &definition.name));
    taken.extend(model.statement.transitions.iter().map(|transition| &transition.name));
    taken.extend(properties.flat_map(|property| {
        property.fairness.iter().map(|fairness| &fairness.name).chain([&property.name])
    }));
    let mut stem: String = stem.chars().take(40).collect();
    while taken.contains(&&format!("{stem}{LAPSE_SUFFIX}")) {
        stem.push('_');
    }
    stem + LAPSE_SUFFIX
}
