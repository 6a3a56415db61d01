//! The tuples at which an assignment makes each relation true or false, looked up by some of their
//! elements. Relations are sparse, so this rules out most partial instances at once.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::equality::{Equality, NodeId, Signature};

pub struct Tuples {
    /// The applications of each relation, by their value.
    applications: FxHashMap<(Signature, bool), Vec<NodeId>>,
    /// For a relation, a value and a set of places: what its tuples have there. Made when first needed.
    projections: RefCell<FxHashMap<(Signature, bool, u32), FxHashSet<Signature>>>,
}

impl Tuples {
    pub fn of(equality: &Equality) -> Tuples {
        let mut applications: FxHashMap<_, Vec<NodeId>> = FxHashMap::default();
        for (node, head, holds) in equality.relations() {
            applications.entry((head, holds)).or_default().push(node);
        }
        Tuples { applications, projections: RefCell::default() }
    }

    /// `places` has a bit for each argument that `known` is the signature of.
    pub fn has(
        &self,
        equality: &Equality,
        head: Signature,
        holds: bool,
        places: u32,
        known: Signature,
    ) -> bool {
        let project = |&node: &NodeId| {
            let args =
                equality.args(node).iter().take(32).enumerate().filter(|(place, _)| places >> place & 1 == 1);
            args.fold(Signature(0), |signature, (_, &arg)| signature.with(equality.root(arg)))
        };
        let mut projections = self.projections.borrow_mut();
        let projection = projections.entry((head, holds, places)).or_insert_with(|| {
            self.applications.get(&(head, holds)).into_iter().flatten().map(project).collect()
        });
        projection.contains(&known)
    }
}
