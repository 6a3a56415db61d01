//! Where there is no certificate: which claims are false, and which are proved all the same.

use std::time::Duration;

use kernel::{Formula, Label, Proof, Result, Statement, Terms};
use syntax::{Model, Plan};

use super::argue::Run;
use super::finitely;
use super::revision::Revision;
use crate::base::argument_of;
use crate::base::control::{Deadline, Options, Persistence};
use crate::base::examination::{Cause, ClaimId, Doubt, Standing};
use crate::base::report::{Outcome, Report};
use crate::premises::Ledger;
use crate::traces::lasso::{self, Depth};
use crate::traces::starvation;
use crate::traces::violations::shortest_runs;

/// For proving the claims that the faults leave standing.
const BRIEF: Duration = Duration::from_secs(5);

/// What a run that ends without a certificate knows all the same.
pub(super) struct Learnt {
    /// Those that the run has made inductive, if it has tried to.
    pub invariants: Option<Vec<Formula>>,
    /// The claims whose premises it has all proved.
    pub established: Vec<ClaimId>,
    pub revision: Option<Revision>,
}

/// A trace against a claim says more than any other fault, so it becomes the report's outcome.
pub(super) fn standings(
    model: &Model,
    Learnt { invariants, established, revision }: Learnt,
    terms: &mut Terms,
    ledger: &mut Ledger,
    report: &mut Report,
    deadline: &Deadline,
) -> Vec<(ClaimId, Standing)> {
    let statement = &model.statement;
    let all = |standing: Standing| ClaimId::all(statement).map(|id| (id, standing.clone())).collect();
    let mut claims: Vec<(ClaimId, Standing)> = match report.outcome {
        Outcome::Proved { .. } => return all(Standing::Proved),
        Outcome::Vacuous { .. } | Outcome::Refused(_) => return all(Standing::Open),
        _ => all(Standing::Open),
    };
    for (id, standing) in &mut claims {
        if established.contains(id) {
            *standing = Standing::Proved;
        }
    }
    refute_liveness(model, &report.outcome, &mut claims, ledger.options, deadline);
    if let Outcome::NoRanking { property, .. } = &report.outcome
        && let Some((_, standing)) = claims.iter_mut().find(|(id, _)| name(statement, *id) == *property)
        && finitely::holds(model, property, ledger.options, &deadline.within(BRIEF.min(deadline.left() / 2)))
            .unwrap_or(false)
    {
        *standing = Standing::WhenFinite;
    }
    // Inference is lost on a false claim. Without it, proofs are quicker to find than runs.
    let infers = !model.has_invariants();
    if infers {
        refute_safety(model, revision.as_ref(), &mut claims, ledger.options, deadline).ok();
    }
    if claims.len() > 1 {
        let skipped = vec![false; model.sketches.len()];
        let is_hasty = revision.is_some() && model.sketches.is_empty();
        let mut remains = Remains { model: model.clone(), skipped, is_hasty, proved: Vec::new() };
        remains.model.proof.invariants = invariants.unwrap_or(remains.model.proof.invariants);
        // Whatever goes wrong here only leaves claims open.
        remains.prove(terms, ledger, report, &claims, &deadline.within(BRIEF.min(deadline.left() / 2))).ok();
        claims
            .iter_mut()
            .zip(remains.proved)
            .filter(|(_, proved)| *proved)
            .for_each(|(claim, _)| claim.1 = Standing::Proved);
    }
    if !infers {
        refute_safety(model, revision.as_ref(), &mut claims, ledger.options, deadline).ok();
    }
    let first = claims.iter().find_map(|(id, standing)| match standing {
        Standing::False(trace, at) => {
            Some(Outcome::False { property: name(statement, *id), triggered: *at, lasso: trace.clone() })
        }
        _ => None,
    });
    report.outcome = first.unwrap_or_else(|| report.outcome.clone());
    claims
}

/// For each false claim without fairness: a transition that its lasso puts off, if fairness might be the repair.
pub(super) fn starved(
    model: &Model,
    claims: &[(ClaimId, Standing)],
    doubts: &[Doubt],
    deadline: &Deadline,
) -> Vec<(ClaimId, u32)> {
    let mut starved = Vec::new();
    for (id, standing) in claims {
        let (ClaimId::Liveness(number), Standing::False(lasso, _)) = (*id, standing) else { continue };
        let property = &model.statement.properties[number as usize];
        // No fairness keeps a run from stopping.
        let stops = |doubt: &Doubt| doubt.property == number && matches!(doubt.cause, Cause::Stops { .. });
        if property.fairness.is_empty()
            && !doubts.iter().any(stops)
            && let Ok(Some(transition)) = starvation::starved(model, property, lasso, deadline)
        {
            starved.push((*id, transition));
        }
    }
    starved
}

pub(super) fn name(statement: &Statement, id: ClaimId) -> String {
    let (formulas, kind, number) = match id {
        ClaimId::Safety(number) => (&statement.safety, "invariant", number),
        ClaimId::Always(number) => (&statement.always, "always", number),
        ClaimId::Liveness(number) => return statement.properties[number as usize].name.clone(),
    };
    formulas[number as usize].name.clone().unwrap_or(format!("{kind} {}", number + 1))
}

/// The run stops at its first lasso, so the other properties have not been looked at.
fn refute_liveness(
    model: &Model,
    outcome: &Outcome,
    claims: &mut [(ClaimId, Standing)],
    options: &Options,
    deadline: &Deadline,
) {
    let Outcome::False { property: refuted, triggered, lasso } = outcome else { return };
    for (id, standing) in claims {
        let ClaimId::Liveness(number) = *id else {
            if lasso.loops_to.is_none() && name(&model.statement, *id) == *refuted {
                *standing = Standing::False(lasso.clone(), *triggered);
            }
            continue;
        };
        let property = &model.statement.properties[number as usize];
        let own =
            (lasso.loops_to.is_some() && property.name == *refuted).then(|| (*triggered, lasso.clone()));
        if let Some((triggered, lasso)) =
            own.or_else(|| lasso::find(model, property, Depth::Quick, options, deadline))
        {
            *standing = Standing::False(lasso, triggered);
        }
    }
}

fn refute_safety(
    model: &Model,
    revision: Option<&Revision>,
    claims: &mut [(ClaimId, Standing)],
    options: &Options,
    deadline: &Deadline,
) -> Result<()> {
    let is_open = |(id, standing): &&mut (ClaimId, Standing)| {
        matches!(standing, Standing::Open)
            && !matches!(id, ClaimId::Liveness(_))
            && revision.is_none_or(|revision| revision.doubts(*id))
    };
    let open: Vec<_> = claims.iter_mut().filter(is_open).collect();
    let ids: Vec<ClaimId> = open.iter().map(|(id, _)| *id).collect();
    let times = if options.sizes.is_empty() { 1 } else { 50 };
    let runs = if ids.is_empty() {
        Vec::new()
    } else {
        shortest_runs(model, &ids, &options.sizes, times, deadline)?
    };
    for ((_, standing), run) in open.into_iter().zip(runs) {
        if let Some(run) = run {
            let last = run.moves.len();
            *standing = Standing::False(run, last);
        }
    }
    Ok(())
}

/// The model without what has failed. A formula that is given up becomes `true`, so labels keep their meaning.
struct Remains {
    model: Model,
    skipped: Vec<bool>,
    /// Whether only the evidence that there is already counts, as after an edit, when most premises have some.
    is_hasty: bool,
    /// By claim, once the remains are proved.
    proved: Vec<bool>,
}

impl Remains {
    fn prove(
        &mut self,
        terms: &mut Terms,
        ledger: &mut Ledger,
        report: &Report,
        claims: &[(ClaimId, Standing)],
        deadline: &Deadline,
    ) -> Result<()> {
        let whole = self.model.statement.clone();
        let truth = terms.and([])?;
        let mut persistence = (!self.model.has_invariants()).then_some(Persistence::Brief);
        let mut goes_on = self.give_up(&report.outcome, &report.proof, truth);
        for (id, _) in claims.iter().filter(|(_, standing)| matches!(standing, Standing::False(..))) {
            goes_on |= self.give_up_claim(*id, &name(&whole, *id), truth);
        }
        loop {
            if !goes_on || deadline.passed() {
                return Ok(());
            }
            self.model.terms = terms.clone();
            let mut run = Run::new(&self.model, terms, ledger, deadline).aside(persistence);
            if self.is_hasty {
                let mut open = run.premises()?;
                open.retain(|premise| premise.goal != truth && run.ledger.is_open(run.terms, premise));
                if open.is_empty() {
                    break;
                }
                let proof = run.proof;
                goes_on = open.iter().all(|premise| self.give_up_premise(premise.label, &proof, truth));
                continue;
            }
            let (Some(fault), proof) = (run.establish(&self.skipped)?, run.proof) else { break };
            // Without inference, the fault is with particular claims.
            goes_on = self.give_up(&fault, &proof, truth) || persistence.take().is_some();
        }
        let left = &self.model.statement;
        let stands = |id: ClaimId| match id {
            ClaimId::Safety(number) => left.safety[number as usize] == whole.safety[number as usize],
            ClaimId::Always(number) => left.always[number as usize] == whole.always[number as usize],
            ClaimId::Liveness(number) => left.properties.contains(&whole.properties[number as usize]),
        };
        self.proved = ClaimId::all(&whole).map(stands).collect();
        Ok(())
    }

    /// Returns whether the fault is one that giving something up can remove.
    fn give_up(&mut self, fault: &Outcome, proof: &Proof, truth: kernel::Term) -> bool {
        match fault {
            Outcome::False { property, lasso, .. } if lasso.loops_to.is_none() => {
                let id = ClaimId::all(&self.model.statement)
                    .find(|&id| name(&self.model.statement, id) == *property);
                id.is_some_and(|id| self.give_up_claim(id, property, truth))
            }
            Outcome::False { property, .. } | Outcome::NoRanking { property, .. } => self.skip(property),
            Outcome::Failed(failures) => {
                failures.iter().all(|failure| self.give_up_premise(failure.label, proof, truth))
            }
            _ => false,
        }
    }

    /// Gives up what a premise is about. Returns whether that is possible.
    fn give_up_premise(&mut self, label: Label, proof: &Proof, truth: kernel::Term) -> bool {
        let statement = &mut self.model.statement;
        let formula = match (label, argument_of(label)) {
            (_, Some(argument)) => return self.skip(&proof.arguments[argument as usize].property.name),
            (Label::Always { claim, .. }, _) => statement.always.get_mut(claim as usize),
            (Label::Initiation { invariant } | Label::Consecution { invariant, .. }, _) => {
                statement.safety.iter_mut().chain(&mut self.model.proof.invariants).nth(invariant as usize)
            }
            _ => None,
        };
        formula.map(|formula| formula.term = truth).is_some()
    }

    /// Returns whether that is news.
    fn give_up_claim(&mut self, id: ClaimId, name: &str, truth: kernel::Term) -> bool {
        let formula = match id {
            ClaimId::Safety(number) => &mut self.model.statement.safety[number as usize],
            ClaimId::Always(number) => &mut self.model.statement.always[number as usize],
            ClaimId::Liveness(_) => return self.skip(name),
        };
        std::mem::replace(&mut formula.term, truth) != truth
    }

    /// Gives up a property, and those whose proofs rest on it. Returns whether it has a sketch.
    fn skip(&mut self, name: &str) -> bool {
        for (number, sketch) in self.model.sketches.iter().enumerate() {
            let links = if let Plan::Chain(links) = &sketch.plan { &links[..] } else { &[] };
            let mut used = sketch.uses.iter().copied().chain(links.iter().map(|link| link.argument));
            if sketch.property.name == name || used.any(|used| self.skipped[used as usize]) {
                self.skipped[number] = true;
                self.model.statement.properties.retain(|property| *property != sketch.property);
            }
        }
        self.model.sketches.iter().any(|sketch| sketch.property.name == name)
    }
}
