//! The certificate of an earlier run, whose hints and evidence search may reuse.

use std::fmt;
use std::sync::Arc;

use kernel::{Certificate, Fact, Matched};

/// Search copies each refutation with the hypotheses of its premise, and compares each
/// least-element fact with all others. The file may be a stranger's, so these are limited.
const PREMISES: usize = 200_000;
const STEPS: usize = 2_000_000;
const HYPOTHESES: usize = 20_000_000;
const LEAST_FACTS: usize = 1000;

/// A certificate that is fit for reuse. It may be about any statement: nothing in it is trusted.
#[derive(Clone)]
pub struct Previous(Arc<Matched>);

/// Why a certificate is not reused. Reuse only saves time, so a run can go on without.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unusable {
    #[error("the kernel refuses the certificate")]
    Rejected,
    #[error("the certificate is too large to reuse")]
    TooLarge,
}

impl Previous {
    pub fn from_bytes(bytes: &[u8]) -> Result<Previous, Unusable> {
        let matched = kernel::match_premises(bytes).map_err(|_| Unusable::Rejected)?;
        let Certificate { premises, evidence, proof, .. } = matched.certificate();
        let mut steps = 0;
        let mut hypotheses = 0;
        for (premise, refutation) in premises.iter().zip(evidence.iter().flatten()) {
            steps += refutation.steps.len();
            hypotheses += matched.terms().node(premise.given).args.len();
        }
        let least = proof.facts.iter().filter(|fact| matches!(fact, Fact::Least { .. })).count();
        if premises.len() > PREMISES || steps > STEPS || hypotheses > HYPOTHESES || least > LEAST_FACTS {
            return Err(Unusable::TooLarge);
        }
        Ok(Previous(Arc::new(matched)))
    }

    pub(super) fn matched(&self) -> Matched {
        Matched::clone(&self.0)
    }
}

impl fmt::Debug for Previous {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Previous").finish_non_exhaustive()
    }
}
