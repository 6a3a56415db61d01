//! What the pool holds, and what lemmas and rankings make of it.

use kernel::{Term, Terms};
use syntax::Model;

use super::atom::{AtomClass, AtomKind, AtomOrigin};
use super::sources::suggestions;
use super::{Language, Visible, features, prices};
use crate::synthesis::samples::WrittenSystem;

fn read(text: &str) -> (Model, WrittenSystem) {
    let mut model = syntax::parse(text).unwrap();
    let system = WrittenSystem::new(&mut model.terms, &model.statement, &model.proof, None).unwrap();
    (model, system)
}

fn text(terms: &Terms, formula: Term) -> String {
    syntax::term_text(terms, &[], &["X", "Y", "Z", "W"].map(String::from), formula)
}

const MAIL: &str = "
    sort node  mutable sent(node, node), done(node), turn: node
    definition idle(n: node) = forall m: node. !sent(n, m)
    transition answer(n: node) { require sent(turn, n) & !done(n)  done(n) := true }
    safety true";

#[test]
fn a_formula_keeps_the_plainest_class_in_which_it_arises() {
    let (mut model, system) = read(MAIL);
    let pool = suggestions(&mut model.terms, &system, &model.definitions).unwrap().pool;
    let class = |wanted: &str| {
        let mut atoms =
            pool.atoms().iter().filter(|atom| text(&model.terms, atom.template.formula) == wanted);
        let class = atoms.next().expect(wanted).class;
        assert!(atoms.next().is_none(), "{wanted}");
        class
    };
    assert_eq!(class("done(X)"), AtomKind::Relation.found_in(AtomOrigin::Signature));
    assert_eq!(class("sent(X, Y) & !done(Y)"), AtomKind::Guard.found_in(AtomOrigin::Transition));
    let part = AtomKind::AtomicPart.found_in(AtomOrigin::Transition);
    assert_eq!(class("sent(turn, X)"), AtomClass { names_constant: true, ..part });
}

#[test]
fn every_atom_of_the_pool_has_a_price_in_both_tables() {
    let (mut model, system) = read(MAIL);
    let pool = suggestions(&mut model.terms, &system, &model.definitions).unwrap().pool;
    assert!(pool.atoms().iter().any(|atom| atom.class.kind == AtomKind::Joined));
    for atom in pool.atoms() {
        let in_lemmas = prices::in_lemmas(atom.class);
        assert!(in_lemmas.unquantified.is_some() || in_lemmas.quantified.is_some(), "{:?}", atom.class);
        assert!(prices::in_rankings(atom.class) >= Some(prices::CHEAPEST), "{:?}", atom.class);
    }
}

#[test]
fn only_a_declared_membership_has_a_known_direction() {
    let witnesses_in_sets = |membership: &str| {
        let (mut model, system) = read(&format!(
            "sort node, quorum  {membership}  mutable voted(node), asked(node), chosen(quorum), open(quorum)  transition t() = true  safety true"
        ));
        let visible = Visible::new(&model, None);
        let all = features(&mut model.terms, &system, &visible, Language::Alternating).unwrap();
        let in_sets =
            all.iter().filter(|feature| matches!(feature.class.kind, AtomKind::Witness { in_set: true, .. }));
        let texts: Vec<String> = in_sets.map(|feature| text(&model.terms, feature.formula)).collect();
        ["voted", "chosen"].map(|name| texts.iter().any(|text| text.contains(name)))
    };
    assert_eq!(witnesses_in_sets("quorums quorum of node"), [true, false]);
    assert_eq!(witnesses_in_sets("immutable member(node, quorum)"), [true, true]);
}
