//! From a model to a verdict.
//!
//! Search is not trusted, and a proof alone is not enough. So what search returns is judged with the
//! model's `trace` blocks and warnings, and its certificate is checked again before it is handed out.
//!
//! | Module | Job |
//! | --- | --- |
//! | `model`, `options`, `previous` | What goes in. |
//! | `running`, `progress` | Runs search, tells the observer, and cancels. |
//! | `judgement` | Decides the outcome, and says it in a sentence. |
//! | `findings`, `assembly` | What search found, with the model's names at hand; turns that into a verdict. |
//! | `warnings`, `lead`, `certificate` | Parts of that. |
//! | `verdict`, `trial` | What comes out; what was tried on an open premise. |
//! | `found`, `page` | The proof that a verdict keeps, as edits of the model; the verdict as a page. |
//! | `stack` | Gives recursive work the stack that it needs. |

mod assembly;
mod certificate;
mod findings;
mod found;
mod judgement;
mod lead;
mod model;
mod options;
mod page;
mod previous;
mod progress;
pub(crate) mod running;
mod stack;
mod trial;
mod verdict;
mod warnings;

use std::ops::ControlFlow;

pub use certificate::Certificate;
use findings::Findings;
pub use model::Model;
#[doc(hidden)]
pub use model::claim_name;
pub(crate) use model::claim_origin;
pub use options::Options;
pub(crate) use options::job_count;
#[doc(hidden)]
pub use options::sort_sizes;
pub use previous::{Previous, Unusable};
pub use progress::Progress;
pub use search::{EngineKind, Event, Log, Persistence};
pub use syntax::Diagnostic;
pub use syntax::editor::{Analysis, Edit};
pub use trial::Trial;
pub(crate) use verdict::seconds;
pub use verdict::{
    Claim, ClaimStatus, Conclusion, Counterexample, Deadlock, FailedPremise, Lead, Missing, Note, Outcome,
    Place, Premise, PremiseStatus, ProofLine, QueryStatus, SkippedBlock, TraceQuery, Verdict, Warning,
    WarningKind,
};

/// Why there is no verdict.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model cannot be read, or would be taken for something that it does not say.
    #[error(transparent)]
    Text(#[from] Diagnostic),
    #[error("{model} claims nothing; add a `liveness` block, or a `safety` or `invariant` line")]
    NoClaim { model: String },
    #[error("{model} is vacuous: it has no transition, so no first step")]
    NoTransition { model: String },
    /// A size or a setting in the options is wrong.
    #[error("{0}")]
    Options(String),
    /// Search could not start, stopped on a fault, or made a certificate that does not check.
    #[error("{0}")]
    Internal(String),
}

/// Proves the claims of a model, as `rankcert prove` does. It prints nothing and writes no file.
///
/// The observer is called on this thread, about ten times a second and once when search ends. It cancels
/// the run by returning `Break`: the verdict then has what is known so far, and never a certificate.
///
/// ```no_run
/// use std::ops::ControlFlow;
///
/// let model = rankcert::Model::load("ring.live")?;
/// let verdict = rankcert::prove(&model, &rankcert::Options::default(), |_| ControlFlow::Continue(()))?;
/// println!("{}: {}", verdict.result, verdict.message);
/// # Ok::<(), rankcert::Error>(())
/// ```
pub fn prove(
    model: &Model,
    options: &Options,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Verdict, Error> {
    // The table of options is too large for a small stack.
    let for_search = stack::on_main_sized_stack(|| options.for_search(model).map(Box::new))?;
    let run = running::search(model.syntax(), for_search, &mut observer)?;
    stack::on_main_sized_stack(|| Findings::new(model.syntax(), options, &run).verdict())
}
