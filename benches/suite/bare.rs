//! Protocols with no invariant and no proof.

use std::path::{Path, PathBuf};

use crate::run::{Run, Workplace, summary};
use crate::{in_project, models, table};

const SECONDS: &str = "120";
const CASES: [&str; 6] =
    ["bakery", "bracha", "chandy_lamport", "german", "ricart_agrawala", "pipeline_40_stages"];
const EXAMPLES: [&str; 5] = [
    "protocols/ghosh",
    "benchmarks/ticket",
    "benchmarks/timestamped_queue",
    "benchmarks/cascading_queue",
    "benchmarks/reordering_queue",
];

fn rows(place: &Workplace, title: &str, seconds: &str, models: impl Iterator<Item = (String, PathBuf)>) {
    table(&format!("{title}, with {seconds} s for each."), &["Model", "Prove, s", "MB", "Lines found"]);
    let row = |(name, model): (String, PathBuf)| {
        let run = place.prove(&model, "bare", &["--timeout", seconds]).0;
        let is_found = |line: &&str| {
            run.succeeded && (line.starts_with("  invariant ") || line.starts_with("  pending "))
        };
        let lines = run.output.lines().filter(is_found).count();
        let refuted = if run.output.starts_with("refuted") { " (refuted)" } else { "" };
        println!("| {name} | {}{refuted} | {:.0} | {lines} |", run.outcome(), run.megabytes);
        run
    };
    println!("\n{}.", summary(&models.map(row).collect::<Vec<Run>>()));
}

pub fn protocols(place: &Workplace) {
    let cases = CASES.map(|name| (name.into(), in_project(&format!("corpus/published/{name}.live"))));
    let examples = EXAMPLES.into_iter().map(|name| {
        let text = models::flattened(&in_project(&format!("examples/{name}.live")));
        (
            name.into(),
            place.write("bare", &models::without_invariants(text.split("\nproof ").next().unwrap_or(&text))),
        )
    });
    rows(place, "Bare protocols", SECONDS, cases.into_iter().chain(examples));
}

pub fn folder(place: &Workplace, folder: &Path, seconds: &str) {
    let stripped = models::in_folder(folder, "pyv").into_iter().map(|(name, model)| {
        (
            name,
            place.write_bytes("bare.pyv", models::without_invariants(&models::flattened(&model)).as_bytes()),
        )
    });
    rows(place, "With every `invariant` deleted", seconds, stripped);
}
