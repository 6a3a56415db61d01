//! The field's liveness benchmarks, beside the tools that they come from.
//!
//! `SUCCESSOR` names a checkout of `neta-elad/implicit-rankings-timers`, and `SUCCESSOR_PYTHON` the
//! Python for it. `IVY` names a checkout of `kenmcmil/ivy`, and `IVY_CHECK` its `ivy_check`.

use std::path::PathBuf;
use std::process::Command;

use crate::run::{Run, Workplace, summary};
use crate::{in_project, kilobytes, models, table};

const PEER_SECONDS: u32 = 60;
const SEARCH_SECONDS: &str = "120";

/// Each model, the successor's file for it, and Ivy's. One file of Ivy has both claims of broadcast.
const SYSTEMS: [(&str, &str, Option<&str>); 13] = [
    ("ticket", "ticket", Some("doc/examples/liveness/ticket_ranking")),
    ("timestamped_queue", "timestamped_queue", Some("doc/examples/cav2024/examp1")),
    ("cascading_queue", "cascading_queue", Some("doc/examples/cav2024/examp3")),
    ("reordering_queue", "reordering_queue", Some("doc/examples/cav2024/examp5")),
    ("alternating_bit", "abp", Some("examples/liveness/alternating_bit_protocol")),
    ("broadcast_correctness", "hrb_correct", Some("examples/liveness/hybrid_reliable_broadcast_cisa")),
    ("broadcast_relay", "hrb_relay", None),
    ("paxos", "paxos", None),
    ("multi_paxos", "multi_paxos", None),
    ("ackermann", "ackermann", None),
    ("lexicographic_array", "lex_array", None),
    ("sat_backtracking", "sat_backtrack", None),
    ("sat_cdcl", "sat_cdcl", None),
];

fn limited(program: PathBuf, folder: PathBuf) -> Command {
    let mut command = Command::new("timeout");
    command.arg(PEER_SECONDS.to_string()).arg(program).current_dir(folder);
    command
}

fn setting(name: &str) -> Option<PathBuf> {
    std::env::var_os(name).map(PathBuf::from)
}

fn successor(place: &Workplace, file: &str) -> Option<Run> {
    let mut command = limited(setting("SUCCESSOR_PYTHON")?, setting("SUCCESSOR")?);
    let run =
        place.measure(command.arg(format!("examples/{file}.py")).env("PYTHONPATH", ".").env("QUIET", "true"));
    // A file that checks its proof ends with a row of a table.
    Some(Run { succeeded: run.succeeded && run.output.contains('|') && !run.output.contains("fail"), ..run })
}

fn ivy(place: &Workplace, file: &str) -> Option<Run> {
    let path = setting("IVY")?.join(format!("{file}.ivy"));
    Some(place.measure(limited(setting("IVY_CHECK")?, path.parent()?.into()).arg(path.file_name()?)))
}

pub fn written(place: &Workplace) {
    let columns =
        ["System", "Prove, s", "Invariants", "Certificate, kB", "Check, ms", "Successor, s", "Ivy, s"];
    table(&format!("The field's benchmarks with written proofs. A peer gets {PEER_SECONDS} s."), &columns);
    let mut own = Vec::new();
    let mut peers = 0.0;
    for (name, in_successor, in_ivy) in SYSTEMS {
        let model = in_project(&format!("examples/benchmarks/{name}.live"));
        let (proof, certificate) = place.prove(&model, name, &[]);
        assert!(proof.succeeded, "{}", proof.output);
        let text = models::flattened(&model);
        let is_invariant = |line: &&str| {
            ["invariant ", "pending ", "safety "].iter().any(|word| line.trim_start().starts_with(word))
        };
        let others = [successor(place, in_successor), in_ivy.and_then(|file| ivy(place, file))];
        println!(
            "| {name} | {} | {} | {:.0} | {:.1} | {} |",
            proof.outcome(),
            text.lines().filter(is_invariant).count(),
            kilobytes(&certificate),
            1e3 * place.check(&certificate).seconds,
            others.each_ref().map(|run| run.as_ref().map_or(String::new(), Run::outcome)).join(" | "),
        );
        peers += others
            .iter()
            .flatten()
            .filter(|run| run.succeeded)
            .map(|run| run.seconds)
            .reduce(f64::min)
            .unwrap_or(0.0);
        own.push(proof);
    }
    println!(
        "\nrankcert: {}. The faster peer on each system that one proves: {peers:.1} s together.",
        summary(&own)
    );
    let checking = place.check(&in_project("certs/benchmarks")).seconds;
    println!("Checking all of their certificates takes {:.0} ms.", 1e3 * checking);
}

pub fn searched(place: &Workplace) {
    table(
        &format!("The same with `rank`, `helpful` and `await` deleted, and {SEARCH_SECONDS} s for each."),
        &["System", "Prove, s"],
    );
    let runs = SYSTEMS.map(|(name, ..)| {
        let text = models::flattened(&in_project(&format!("examples/benchmarks/{name}.live")));
        let open = models::ranked_proofs(&text)
            .iter()
            .fold(text.clone(), |text, proof| models::without_ranking(&text, proof));
        let run = place.prove(&place.write("search", &open), "search", &["--timeout", SEARCH_SECONDS]).0;
        println!("| {name} | {} |", run.outcome());
        run
    });
    println!("\n{}.", summary(&runs));
}
