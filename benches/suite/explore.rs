//! `explore` beside TLC, on protocols that are written for both; and `prove` on random models over enums.

#[path = "../../search/tests/search/random/mod.rs"]
mod random;

use std::fs;
use std::process::Command;
use std::time::SystemTime;

use serde_json::Value;

use crate::run::{Run, Workplace};
use crate::{in_project, table};

/// Each is in `benches/twins`, with the size at which it is explored.
const TWINS: [(&str, u32); 4] = [("two_phase", 7), ("semaphore", 9), ("directory", 6), ("termination", 7)];
/// It has over ten million states.
const LARGE: (&str, u32) = ("two_phase", 9);
/// TLC is stopped after so many seconds.
const TLC_SECONDS: f64 = 32.0;
const RANDOM_MODELS: usize = 1000;
const MOST_STATES: usize = 5000;

fn twin(name: &str, extension: &str) -> String {
    fs::read_to_string(in_project(&format!("benches/twins/{name}.{extension}"))).expect("a twin")
}

/// The run, and the states that it has found.
fn explored(place: &Workplace, name: &str, size: u32, has_liveness: bool, jobs: &str) -> (Run, u64) {
    let text = twin(name, "live");
    let end = text.find("\nliveness").filter(|_| !has_liveness).unwrap_or(text.len());
    let options = ["explore", "--json", "--size", &size.to_string(), "--jobs", jobs];
    let run = place.command(&options, &place.write(name, &text[..end]));
    assert!(run.succeeded, "{}", run.output);
    let report: Value = serde_json::from_str(&run.output).expect("a report");
    (run, report["states"].as_u64().expect("a count"))
}

/// If `TLC` names a command that runs it. There is no count of states if it was stopped.
fn by_tlc(place: &Workplace, name: &str, size: u32, has_liveness: bool) -> Option<(Run, Option<u64>)> {
    let words = shlex::split(&std::env::var("TLC").ok()?)?;
    let property = if has_liveness { "PROPERTY Live" } else { "" };
    let config = format!("SPECIFICATION Spec CONSTANT Size = {size} INVARIANT Safe {property}");
    place.write_bytes(&format!("{name}.cfg"), config.as_bytes());
    let module = place.write_bytes(&format!("{name}.tla"), twin(name, "tla").as_bytes());
    let options = ["-workers", "1", "-deadlock", "-lncheck", "final", "-cleanup"];
    let mut command = Command::new("timeout");
    command.arg(TLC_SECONDS.to_string()).args(&words).args(options).arg(&module);
    let run = place.measure(command.current_dir(module.parent()?));
    if run.seconds >= TLC_SECONDS {
        return Some((run, None));
    }
    assert!(run.succeeded, "{}", run.output);
    let (before, _) = run.output.rsplit_once(" distinct states found")?;
    let states = before.rsplit(' ').next()?.parse().ok()?;
    Some((run, Some(states)))
}

pub fn beside_tlc(place: &Workplace) {
    let columns = ["Protocol", "Checked", "States", "One core, s", "Two cores, s", "TLC, s", "Factor"];
    table("Whole processes. TLC has one worker. The target is a factor of 5 on one core.", &columns);
    for (name, size) in TWINS {
        for (checked, has_liveness) in [("safety", false), ("liveness too", true)] {
            let (one, states) = explored(place, name, size, has_liveness, "1");
            let (two, _) = explored(place, name, size, has_liveness, "2");
            let tlc = by_tlc(place, name, size, has_liveness).map_or(" | ".into(), |(tlc, its_states)| {
                assert!(its_states.is_none_or(|its_states| its_states == states), "{name}");
                let bound = if its_states.is_some() { "" } else { "over " };
                format!("{bound}{:.2} | {bound}{:.0}", tlc.seconds, tlc.seconds / one.seconds)
            });
            println!("| {name} | {checked} | {states} | {:.2} | {:.2} | {tlc} |", one.seconds, two.seconds);
        }
    }
    table("Ten million states. The target is 2 GB.", &["Checked", "States", "Cores", "Seconds", "MB"]);
    for (checked, has_liveness, jobs) in
        [("safety", false, "1"), ("safety", false, "2"), ("liveness too", true, "2")]
    {
        let (run, states) = explored(place, LARGE.0, LARGE.1, has_liveness, jobs);
        println!("| {checked} | {states} | {jobs} | {:.1} | {:.0} |", run.seconds, run.megabytes);
    }
}

/// The models are new in each run. Fails if one is undecided after 10 s, or if an interpreter disagrees with its verdict.
pub fn random_models(place: &Workplace) {
    let first = SystemTime::UNIX_EPOCH.elapsed().expect("a time after 1970").as_secs() * 10_000;
    let shape = random::Shape { has_open_sort: false, most_labels: 5, most_symbols: 5 };
    let usable = |seed| {
        let model = random::generate(seed, shape);
        Some((seed, model.text(), random::decide(&model, MOST_STATES)?))
    };
    let mut times = Vec::new();
    let mut missed = Vec::new();
    let [mut proved, mut tabulated, mut vacuous] = [0; 3];
    for (seed, text, random::Answer { states, steps, claims }) in
        (first..).filter_map(usable).take(RANDOM_MODELS)
    {
        let (run, _) =
            place.prove(&place.write("random", &text), "random", &["--json", "--lenient", "--timeout", "10"]);
        let report: Value = serde_json::from_str(&run.output).unwrap_or_default();
        let holds = claims.iter().all(|&(holds, _)| holds);
        let outcome = report["outcome"].as_str().unwrap_or("no report");
        if steps == 0 && outcome == "vacuous" {
            vacuous += 1;
        } else if outcome != if holds { "proved" } else { "false" } {
            println!("Seed {seed}, with {states} states, is {outcome}:\n{text}");
            missed.push(seed);
        }
        proved += usize::from(outcome == "proved");
        tabulated += usize::from(!report["tabulated_states"].is_null());
        times.push(run.seconds);
    }
    times.sort_by(f64::total_cmp);
    println!(
        "\n{RANDOM_MODELS} random models from seed {first} on: {} missed, {vacuous} with no step, and {proved} proved, \
         {tabulated} of them by tables. The median takes {:.2} s, and the slowest {:.2} s.",
        missed.len(),
        times[RANDOM_MODELS / 2],
        times[RANDOM_MODELS - 1],
    );
    assert!(missed.is_empty(), "missed: {missed:?}");
}
