//! The proof that search found, in the kernel's terms.

use std::fmt;
use std::sync::Arc;

use kernel::{Proof, Terms};
use syntax::editor::{Analysis, Edit, Found};

use super::stack::on_main_sized_stack;

/// A verdict keeps it because few callers want a page or edits, so those are made on demand.
#[derive(Clone)]
pub struct FoundProof {
    pub model: Arc<syntax::Model>,
    /// They extend the model's.
    pub terms: Arc<Terms>,
    pub proof: Proof,
    /// The arguments of the proof that the verdict prints.
    pub shown_arguments: Vec<u32>,
    /// Whether they are printed with their hints.
    pub hints: bool,
    /// A table of states is made again sooner than it is read, so it never goes into the model.
    pub is_tabulated: bool,
}

impl FoundProof {
    pub fn edits(&self, analysis: &Analysis) -> Result<Vec<Edit>, String> {
        let is_same_model = analysis.model().is_ok_and(|model| Arc::ptr_eq(model, &self.model));
        if !is_same_model {
            return Err("the model that was proved was not made from this analysis".into());
        }
        if self.is_tabulated {
            return Ok(Vec::new());
        }
        let found = Found {
            terms: &self.terms,
            proof: &self.proof,
            arguments: &self.shown_arguments,
            hints: self.hints,
        };
        on_main_sized_stack(|| analysis.edits(found))
    }
}

impl fmt::Debug for FoundProof {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("FoundProof").finish_non_exhaustive()
    }
}
