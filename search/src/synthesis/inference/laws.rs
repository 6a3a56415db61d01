//! The laws of an order, as lemmas that are known from the start.
//!
//! A small instance is content with "no cycle of two", "no cycle of three" and so on, each of which is cheaper than
//! transitivity. But only transitivity holds up at every size, and gives the prover a first element.

use kernel::Sort;

use super::Inference;
use super::cube::{Cube, FeatureLiteral};
use super::lemmas::LemmaBody;
use crate::synthesis::samples::Pool;
use crate::synthesis::vocabulary::{AtomKind, Feature};

impl Inference {
    /// For each mutable relation that the samples show to be a strict order, on its sort or on a set.
    pub(super) fn add_order_laws(&mut self) {
        let mut relations = Vec::new();
        let mut sets = Vec::new();
        for (number, feature) in self.observations.features.iter().enumerate() {
            match feature.sorts[..] {
                _ if !is_plain(feature) => {}
                [sort] => sets.push((number, sort)),
                [sort, other] if sort == other && feature.tested.is_none() => relations.push((number, sort)),
                _ => {}
            }
        }
        for (relation, sort) in relations {
            let mut domains = vec![None];
            for &(set, _) in sets.iter().filter(|&&(_, own)| own == sort) {
                domains.extend([Some((set, true)), Some((set, false))]);
            }
            for domain in domains {
                if self.add_laws(sort, relation, domain) {
                    break;
                }
            }
        }
    }

    /// Returns whether the samples bear them out, where the feature of the `domain` has its value.
    fn add_laws(&mut self, sort: Sort, relation: usize, domain: Option<(usize, bool)>) -> bool {
        let features = &self.observations.features;
        let cube = |elements: u8, pairs: &[([u8; 2], bool)]| {
            let members = domain.iter().flat_map(|&(set, value)| {
                (0..elements).map(move |element| FeatureLiteral::new(set, value, [element]))
            });
            let related = pairs.iter().map(|&(pair, value)| FeatureLiteral::new(relation, value, pair));
            Cube::new(features, &[sort; 3], related.chain(members).collect())
        };
        let chain = [([0, 1], true), ([1, 2], true), ([0, 2], false)];
        let laws = [cube(1, &[([0, 0], true)]), cube(3, &chain)];
        let mut is_sampled =
            |cube: &Cube| self.observations.corpus.find(cube, Pool::Reached, &mut self.work).is_some();
        let has_chain = is_sampled(&cube(3, &chain[..2]));
        if !has_chain || laws.iter().any(is_sampled) {
            return false;
        }
        for law in laws {
            let cost = law.cost(features);
            self.lemmas.add(LemmaBody::Never(law), Pool::Reached, cost);
        }
        true
    }
}

fn is_plain(feature: &Feature) -> bool {
    let is_atomic = matches!(feature.class.kind, AtomKind::Relation | AtomKind::EnumTest);
    is_atomic && !feature.is_rigid && !feature.has_params
}
