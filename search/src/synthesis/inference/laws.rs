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
        let features = self.observations.features.clone();
        let is_plain = |feature: &Feature| {
            matches!(feature.class.kind, AtomKind::Relation | AtomKind::EnumTest)
                && !feature.is_rigid
                && !feature.has_params
        };
        let plain = || features.iter().enumerate().filter(|(_, feature)| is_plain(feature));
        for (relation, feature) in plain().filter(|(_, feature)| feature.tested.is_none()) {
            let [sort, other] = feature.sorts[..] else { continue };
            let sets = plain().filter(|(_, set)| set.sorts == [sort]).map(|(set, _)| set);
            let mut domains =
                [None].into_iter().chain(sets.flat_map(|set| [Some((set, true)), Some((set, false))]));
            if sort == other {
                domains.any(|domain| self.add_laws(&features, sort, relation, domain));
            }
        }
    }

    /// Returns whether the samples bear them out, where the feature of the `domain` has its value.
    fn add_laws(
        &mut self,
        features: &[Feature],
        sort: Sort,
        relation: usize,
        domain: Option<(usize, bool)>,
    ) -> bool {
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
        let holds = is_sampled(&cube(3, &chain[..2])) && !laws.iter().any(is_sampled);
        for law in laws.into_iter().filter(|_| holds) {
            let cost = law.cost(features);
            self.lemmas.add(LemmaBody::Never(law), Pool::Reached, cost);
        }
        holds
    }
}
