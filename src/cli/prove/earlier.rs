//! The certificate of an earlier run, whose hints and evidence search may reuse.

use std::path::Path;

use kernel::{Certificate, Fact, Matched};
use syntax::Model;

use crate::cli::output::tell;
use crate::cli::{certificate, files};

/// Search copies each refutation with the hypotheses of its premise, and compares each
/// least-element fact with all others. The file may be a stranger's, so these are limited.
const PREMISES: usize = 200_000;
const STEPS: usize = 2_000_000;
const HYPOTHESES: usize = 20_000_000;
const LEAST_FACTS: usize = 1000;

/// Whether the file is a certificate, but not of this model's statement.
pub fn is_about_another(path: &Path, model: &Model) -> bool {
    let hash = kernel::statement_hash(&model.terms, &model.statement);
    certificate::load(path).is_ok_and(|(_, matched)| matched.statement_hash() != hash)
}

/// Reuse only saves time, so a file that does not serve is passed over.
pub fn reusable(path: &Path) -> Option<Matched> {
    let (_, matched) = certificate::load(path).ok()?;
    let Certificate { premises, evidence, proof, .. } = matched.certificate();
    let (mut steps, mut hypotheses) = (0, 0);
    for (premise, refutation) in premises.iter().zip(evidence.iter().flatten()) {
        steps += refutation.steps.len();
        hypotheses += matched.terms().node(premise.given).args.len();
    }
    let least = proof.facts.iter().filter(|fact| matches!(fact, Fact::Least { .. })).count();
    if premises.len() > PREMISES || steps > STEPS || hypotheses > HYPOTHESES || least > LEAST_FACTS {
        tell(format!("note: {} is too large to reuse, so the proof starts afresh", files::name(path)));
        return None;
    }
    Some(matched)
}
