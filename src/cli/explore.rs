//! `rankcert explore`.

use rankcert::{Exploration, ExploreOptions, ExploreOutcome, ExploredClaim, InstanceStatus, Model};

use super::arguments::Explore;
use super::output::{Exit, Result, counted, indented, say, say_json, table, tell};
use super::watch::watching;
use super::{cleanup, files, interrupt};

/// The traces that are shown in full, and the claims that hold and are named.
const TRACES: usize = 3;
const NAMED: usize = 10;

pub fn run(arguments: &Explore) -> Result<Exit> {
    let model = Model::load(&arguments.file)?;
    let syntax = model.syntax();
    if syntax.refusals.is_empty() {
        files::noted(&**syntax);
    }
    syntax.slips.iter().for_each(|slip| tell(format!("warning: {}", slip.diagnostic)));
    let mut options = ExploreOptions::default();
    options.sizes = arguments.instance.sizes.clone();
    options.symmetry = arguments.symmetry;
    options.timeout = arguments.timeout;
    options.memory = (arguments.memory.get() as usize).saturating_mul(1 << 20);
    options.jobs = arguments.jobs;

    cleanup::watch_signals();
    let explore = || watching(options.timeout, |observer| rankcert::explore(&model, &options, observer));
    let exploration = interrupt::deferring(explore)?;
    let exit = match exploration.outcome {
        ExploreOutcome::Holds => Exit::Success,
        ExploreOutcome::Timeout => Exit::Undecided,
        _ => Exit::Rejected,
    };
    exploration.warnings.iter().for_each(|warning| tell(format!("warning: {warning}")));
    if arguments.json {
        say_json(&exploration)?;
    } else {
        say(report(&exploration, exit))?;
    }
    Ok(exit)
}

fn report(exploration: &Exploration, exit: Exit) -> String {
    let mut lines = vec![format!("{}: {}", exit.paint(exploration.result), exploration.message)];
    if exploration.states > 0 {
        lines.push(indented(&coverage(exploration)));
    }
    if exploration.outcome == ExploreOutcome::Holds && !exploration.sizes.is_empty() {
        lines.push(indented("That is one instance. `rankcert prove` is for all sizes."));
    }
    let mut parts = vec![lines.join("\n")];
    let refuted = exploration.claims.iter().filter_map(|claim| Some((&claim.name, claim.trace.as_ref()?)));
    let is_alone = refuted.clone().count() == 1;
    for (name, trace) in refuted.take(TRACES) {
        let trace = trace.to_string();
        parts.push(if is_alone { trace } else { format!("{name} is false:\n{}", indented(&trace)) });
    }
    if exploration.claims.len() > 1
        && matches!(exploration.outcome, ExploreOutcome::False | ExploreOutcome::Timeout)
    {
        parts.push(format!("The claims:\n{}", indented(&claim_table(&exploration.claims))));
    }
    parts.iter().map(|part| part.trim_end()).collect::<Vec<_>>().join("\n\n")
}

fn coverage(exploration: &Exploration) -> String {
    let states = counted(exploration.states, "state");
    let steps = counted(exploration.steps, "step");
    let seconds = exploration.elapsed.as_secs_f64();
    match (exploration.unvisited, exploration.depth) {
        (0, Some(depth)) => format!("{states} and {steps}, to a depth of {depth}, in {seconds:.2} s"),
        (unvisited, Some(depth)) => {
            format!(
                "{states} found and {unvisited} of them not visited, in {seconds:.2} s; all were to a depth of {depth}"
            )
        }
        (_, None) => format!("{states} found, in {seconds:.2} s; not all initial states were visited"),
    }
}

/// Those that hold come last, and many are only counted.
fn claim_table(claims: &[ExploredClaim]) -> String {
    let (holding, others): (Vec<_>, Vec<_>) =
        claims.iter().partition(|claim| claim.status == InstanceStatus::Holds);
    let row = |claim: &&ExploredClaim| {
        let status = match (claim.status, &claim.trace) {
            (_, Some(trace)) if trace.loops_to.is_none() => {
                format!("is false after {}", counted(trace.steps.len(), "step"))
            }
            (InstanceStatus::False, _) => "is false".into(),
            (InstanceStatus::Holds, _) => "holds".into(),
            _ => "has no trace against it so far".into(),
        };
        vec![claim.name.clone(), status]
    };
    let mut rows: Vec<Vec<String>> = others.iter().chain(holding.iter().take(NAMED)).map(row).collect();
    if holding.len() > NAMED {
        rows.push(vec![format!("{} more", holding.len() - NAMED), "hold".into()]);
    }
    table(&rows)
}
