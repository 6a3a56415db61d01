//! An instance or a Skolem step that the loop may add.

use batsat::Lit;

use super::equality::NodeId;

pub struct Violation {
    pub universal: Lit,
    /// `None` for a Skolem step.
    pub args: Option<Vec<NodeId>>,
    /// Of the terms that it makes.
    pub generation: u32,
    pub cost: u32,
}
