//! `rankcert simulate`.

use std::sync::Arc;

use rankcert::describe::html::section;
use rankcert::describe::page::Page;
use rankcert::{Ending, Trace, claim_name, sort_sizes};
use search::{Simulated, Simulation};
use serde::Serialize;
use syntax::Model;

use super::arguments::Simulate;
use super::output::{Exit, Failure, Result, counted, say, say_json};
use super::{files, page};

/// The report in JSON.
#[derive(Serialize)]
struct Report<'a> {
    result: &'a str,
    exit_code: u8,
    outcome: &'a str,
    message: String,
    trace: Option<Trace>,
}

pub fn run(arguments: &Simulate) -> Result<Exit> {
    let mut simulation = Simulation::default();
    let model = match &arguments.to {
        Some(formula) => {
            let (model, goal) = syntax::load_with_formula(&arguments.file, "--to", formula)?;
            simulation.goal = Some(goal);
            files::noted(model)
        }
        None => files::model(&arguments.file)?,
    };
    let model = Arc::new(model);
    model.slips.iter().for_each(|slip| super::output::tell(format!("warning: {}", slip.diagnostic)));
    let html = arguments.html.as_ref().map(|html| page::target(html, &arguments.file)).transpose()?;
    if model.statement.transitions.is_empty() {
        return Err(Failure::usage(format!("{} has no transition", files::name(&arguments.file))));
    }
    simulation.sizes = sort_sizes(&model, &arguments.instance.sizes)?;
    (simulation.steps, simulation.seed, simulation.timeout) =
        (arguments.steps.into(), arguments.seed, arguments.timeout);
    let found = search::simulate(&model, &simulation)
        .map_err(|error| Failure::usage(format!("cannot simulate: {error}")))?;
    let (exit, outcome, message) = verdict(&model, arguments, &found);
    let run = match &found {
        Simulated::Ran(run) | Simulated::AtEdge(run) | Simulated::Breaks(_, run) => {
            Some((run, Ending::Breaks))
        }
        Simulated::Stuck(run) => Some((run, Ending::Stuck)),
        _ => None,
    };
    let trace = run.map(|(run, ending)| Trace::new(&model, &Arc::new(model.terms.clone()), run, ending));
    let result = match exit {
        Exit::Success => "simulated",
        Exit::Rejected if outcome == "false" => "refuted",
        Exit::Rejected => "failed",
        other => other.word(),
    };
    if let Some(html) = &html {
        let page = Page {
            terms: &model.terms,
            statement: &model.statement,
            proof: &model.proof,
            definitions: &model.definitions,
            title: files::name(&arguments.file),
            verdict: (
                exit as u8,
                result.into(),
                vec![message.clone(), "A run proves none of the claims below.".into()],
            ),
            pictures: trace.iter().map(|trace| section("The run", &trace.html())).collect(),
            premises: Vec::new(),
        };
        html.write(page.html(|_, _| String::new()).as_bytes())?;
    }
    if arguments.json {
        say_json(&Report { result, exit_code: exit as u8, outcome, message, trace })?;
    } else {
        let path = trace.map(|trace| format!("\n\n{trace}")).unwrap_or_default();
        say(format!("{}: {message}{path}", exit.paint(result)))?;
    }
    Ok(exit)
}

/// The exit code, the name of the outcome, and a sentence.
fn verdict(model: &Model, arguments: &Simulate, found: &Simulated) -> (Exit, &'static str, String) {
    let steps = |run: &search::Trace| counted(run.moves.len(), "step");
    let seed = arguments.seed;
    let instances = if arguments.instance.sizes.is_empty() { "small instances" } else { "these sizes" };
    match found {
        Simulated::Ran(run) if arguments.to.is_some() => (
            Exit::Success,
            "reached",
            format!("a shortest run to the formula on {instances} has {}", steps(run)),
        ),
        Simulated::Ran(run) => {
            (Exit::Success, "ran", format!("a random run of {}, with seed {seed}", steps(run)))
        }
        Simulated::AtEdge(run) => {
            let message = format!(
                "a random run, with seed {seed}, is cut short after {}: its next step needs a larger number than this instance has; give the `natural` sort a larger --size",
                steps(run)
            );
            (Exit::Success, "ran", message)
        }
        Simulated::NoSmallStart => {
            let message = "no small instance was found on which the system can start; the axioms may have only large or infinite models, so give a --size if you know one";
            (Exit::Undecided, "unknown", message.into())
        }
        Simulated::Stuck(run) => (
            Exit::Success,
            "deadlock",
            format!("a random run, with seed {seed}, ends in a deadlock after {}", steps(run)),
        ),
        Simulated::Breaks(claim, run) => {
            let claim = claim_name(model, *claim);
            (
                Exit::Rejected,
                "false",
                format!("{claim} is false after {} of a random run, with seed {seed}", steps(run)),
            )
        }
        Simulated::Unreached => {
            let most = counted(arguments.steps.into(), "step");
            let message = format!(
                "no run of up to {most} reaches the formula on {instances}; try more --steps, or another --size"
            );
            (Exit::Rejected, "unreached", message)
        }
        Simulated::NoStart if arguments.instance.sizes.is_empty() => {
            (Exit::Rejected, "no-start", "the axioms and inits allow no initial state".into())
        }
        Simulated::NoStart => (
            Exit::Rejected,
            "no-start",
            "the axioms and inits allow no initial state at these sizes; try another --size".into(),
        ),
        Simulated::TimedOut => (
            Exit::Undecided,
            "unknown",
            "the time ran out; allow more with --timeout, or try a smaller --size or fewer --steps".into(),
        ),
        Simulated::TooLarge { limit, widest } => {
            let mut message =
                format!("the instance is too large: its formulas are over the limit of {limit} ground terms");
            if let Some((symbol, cells)) = widest {
                let name = &model.statement.symbols[symbol.0 as usize].name;
                message += &format!(", and its largest symbol, `{name}`, has {}", counted(*cells, "cell"));
            }
            (Exit::Undecided, "unknown", message + "; try a smaller --size")
        }
        _ => (
            Exit::Undecided,
            "unknown",
            "the instance is too hard for the solver; try a smaller --size, or fewer --steps".into(),
        ),
    }
}
