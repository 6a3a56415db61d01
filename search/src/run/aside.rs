//! Searches of their own, for side questions. They look only for proofs.

use kernel::Matched;
use syntax::Model;

use super::schedule;
use crate::base::control::{Deadline, Options};
use crate::base::cores::Cores;
use crate::base::log::EngineKind;
use crate::engines::{WrittenEngine, portfolio};
use crate::knowledge::{Goal, Knowledge};
use crate::premises::Patience;

/// Whether the liveness property of this name is proved or, with no name, all that the model claims. The evidence of the
/// certificate is used where it fits. `patience` is for the premises of what the model has written out.
pub(super) fn proves(
    model: &Model,
    property: Option<&str>,
    certificate: Option<&Matched>,
    patience: Patience,
    options: &Options,
    deadline: &Deadline,
) -> bool {
    let mut engines = portfolio(model);
    engines.retain(|engine| !engine.only_refutes() && engine.kind() != EngineKind::Premises);
    engines.insert(0, Box::new(WrittenEngine { patience }));
    let mut knowledge = Knowledge::new(model, options);
    if let Some(certificate) = certificate {
        knowledge.import(certificate);
    }
    let knowledge = schedule::search(knowledge, &engines, &Cores::new(options.jobs), deadline, deadline);
    let is_proved = |goal: Goal| knowledge.record(goal).is_proved;
    property.map_or(knowledge.is_all_proved(), |name| knowledge.goals.named(name).is_some_and(is_proved))
}
