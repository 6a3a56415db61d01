//! The guess-check-prove loop, which is counterexample-guided inductive synthesis (Solar-Lezama et al., 2006).
//!
//! An engine guesses, and checks its guess on samples and small instances. Only then is the prover asked. A guess that
//! the prover refutes goes back to the engine. One that it leaves undecided may be right, or may hold only on finite
//! instances. So the engine is asked for another, and the prover goes on with this one for as much work as that takes.

use kernel::{Label, Result};

use crate::base::work::MILLISECOND;
use crate::base::{cores, work};
use crate::instance::Structure;
use crate::knowledge::{Candidate, Workspace};
use crate::premises::{Patience, Settled, choose_uniform};

pub(crate) enum Guess {
    /// It holds on all the small instances.
    Candidate(Box<Candidate>),
    /// There is none yet, and the prover may have a turn.
    Pause,
    /// There will be no more.
    Exhausted,
    /// A goal is false, so no guess can be right.
    Futile,
}

pub(crate) trait Guesser {
    fn guess(&mut self, workspace: &mut Workspace) -> Result<Guess>;

    /// These premises of the last guess are not valid.
    fn refuted(&mut self, failures: &[(Label, Structure)]) -> Result<()>;

    /// These premises of the last guess have neither a proof nor a counterexample.
    fn undecided(&mut self, open: &[Label]) -> Result<()>;
}

pub(crate) enum Conclusion {
    Proved(Candidate),
    /// The earliest guess that stands, with its open premises.
    Undecided(Candidate, Vec<Label>),
    Nothing,
}

struct Undecided {
    candidate: Candidate,
    patience: Patience,
    /// The work that the prover is likely to take for it next time.
    price: u64,
}

/// Once the guesses are exhausted, the undecided ones get patience up to `most`.
pub(crate) fn search(
    guesser: &mut impl Guesser,
    workspace: &mut Workspace,
    most: Patience,
) -> Result<Conclusion> {
    let started = work::spent();
    let mut undecided: Vec<Undecided> = Vec::new();
    let mut retried = 0;
    let mut is_exhausted = false;
    while !workspace.deadline.passed() {
        let guessed = work::spent() - started - retried;
        let is_due = |other: &Undecided| {
            if is_exhausted { other.patience < most } else { retried + other.price <= guessed }
        };
        let due = (0..undecided.len()).filter(|&number| is_due(&undecided[number]));
        if let Some(number) = due.min_by_key(|&number| undecided[number].patience) {
            let own = &mut undecided[number];
            own.patience = own.patience.tripled();
            let before = work::spent();
            let settled = workspace.settle(&mut own.candidate, own.patience)?;
            let work = work::spent() - before;
            own.price = next_price(work);
            retried += work;
            match settled {
                Settled::Valid => return Ok(Conclusion::Proved(undecided.remove(number).candidate)),
                Settled::Invalid(_) => drop(undecided.remove(number)),
                Settled::Unknown => {}
            }
            continue;
        }
        if is_exhausted {
            break;
        }
        let mut candidate = match guesser.guess(workspace)? {
            Guess::Candidate(candidate) => *candidate,
            Guess::Pause => continue,
            Guess::Exhausted => {
                is_exhausted = true;
                continue;
            }
            Guess::Futile => return Ok(Conclusion::Nothing),
        };
        choose_uniform(&workspace.terms, &candidate.statement, &mut candidate.proof);
        let before = work::spent();
        let mut settle = || workspace.settle(&mut candidate, Patience::brief());
        // Most guesses that get this far are right, but not those that follow an undecided one.
        let (settled, work) =
            if undecided.is_empty() { cores::urgently(settle) } else { (settle(), work::spent() - before) };
        match settled? {
            Settled::Valid => return Ok(Conclusion::Proved(candidate)),
            Settled::Invalid(failures) => guesser.refuted(&failures)?,
            Settled::Unknown => {
                guesser.undecided(&workspace.open(&candidate)?)?;
                if undecided.iter().all(|other| other.candidate.proof != candidate.proof) {
                    undecided.push(Undecided {
                        candidate,
                        patience: Patience::brief(),
                        price: next_price(work),
                    });
                }
            }
        }
    }
    let Some(Undecided { candidate, .. }) = undecided.into_iter().next() else {
        return Ok(Conclusion::Nothing);
    };
    let open = workspace.open(&candidate)?;
    Ok(Conclusion::Undecided(candidate, open))
}

/// Each round of the prover has three times the budget of the last.
fn next_price(work: u64) -> u64 {
    3 * work.max(MILLISECOND)
}
