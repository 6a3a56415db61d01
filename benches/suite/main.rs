//! Measures the release binary, and prints Markdown tables.
//!
//! `cargo bench -- SECTION…` runs some of `examples`, `scaling`, `rankings` and `stability`; with
//! none, it runs them all. `cargo bench -- mypyvy FOLDER` proves each `.pyv` file in a folder.

mod models;
mod run;

use std::path::{Path, PathBuf};

use run::{Run, Workplace};

/// How long plain Z3 gets for one premise.
const Z3_SECONDS: u32 = 2;
const SEEDS: u32 = 10;

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let place = Workplace::new();
    match words[..] {
        ["mypyvy", folder] => mypyvy(&place, Path::new(folder)),
        [] => ["examples", "scaling", "rankings", "stability"]
            .into_iter()
            .for_each(|name| section(&place, name)),
        _ => words.into_iter().for_each(|name| section(&place, name)),
    }
}

fn section(place: &Workplace, name: &str) {
    match name {
        "examples" => examples(place),
        "scaling" => scaling(place),
        "rankings" => rankings(place),
        "stability" => stability(place),
        _ => {
            eprintln!(
                "unknown section `{name}`: give examples, scaling, rankings, stability, or mypyvy FOLDER"
            );
            std::process::exit(2);
        }
    }
}

fn table(title: &str, columns: &[&str]) {
    println!("\n{title}\n\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn examples(place: &Workplace) {
    let columns = [
        "Example",
        "Prove, s",
        "Prove, MB",
        "Check, ms",
        "Check, MB",
        "Certificate, kB",
        "Premises",
        "Plain Z3, s",
        "Z3 gave up on",
    ];
    table(&format!("The examples. Plain Z3 gets {Z3_SECONDS} s for each exported premise."), &columns);
    for (name, model) in models::in_folder(&in_project("examples"), "live") {
        let (proof, certificate) = place.prove(&model, &name, &[]);
        if !proof.succeeded {
            println!("| {name} | {} |", proof.outcome());
            continue;
        }
        let (check, z3) = (place.check(&certificate), place.plain_z3(&certificate, Z3_SECONDS));
        let premises = place.exported();
        let gave_up = premises - z3.output.lines().filter(|line| *line == "unsat").count();
        println!(
            "| {name} | {} | {:.0} | {:.1} | {:.0} | {:.0} | {premises} | {:.2} | {gave_up} |",
            proof.outcome(),
            proof.megabytes,
            1e3 * check.seconds,
            check.megabytes,
            kilobytes(&certificate),
            z3.seconds,
        );
    }
    println!("\nChecking all of `certs/` takes {:.0} ms.", 1e3 * place.check(&in_project("certs")).seconds);
}

fn kilobytes(file: &Path) -> f64 {
    file.metadata().expect("the certificate was written").len() as f64 / 1e3
}

fn scaling(place: &Workplace) {
    table(
        "Checking a certificate that grows: the mutex ring, with copies of one more claim.",
        &["Copies", "Certificate, kB", "Check, ms", "Check, MB"],
    );
    let ring = models::flattened(&in_project("examples/mutex_ring.live"));
    for copies in [100, 1000] {
        let model = place
            .write("scaling", &(ring.clone() + &"always token'(M) & token'(N) -> M = N\n".repeat(copies)));
        let (proof, certificate) = place.prove(&model, "scaling", &[]);
        assert!(proof.succeeded, "{}", proof.output);
        let Run { seconds, megabytes, .. } = place.check(&certificate);
        println!("| {copies} | {:.0} | {:.1} | {megabytes:.0} |", kilobytes(&certificate), 1e3 * seconds);
    }
}

fn rankings(place: &Workplace) {
    table(
        "With the `rank` and `helpful` lines of one proof deleted. The time is for the whole file.",
        &["Example", "Proof", "Prove, s"],
    );
    let attempt = |model: &Path| place.prove(model, "search", &["--timeout", "600"]).0.outcome();
    for (name, model) in models::in_folder(&in_project("examples"), "live") {
        let text = models::flattened(&model);
        // A simple variant differs only in a ranking, which is deleted here.
        for proof in models::ranked_proofs(&text).into_iter().filter(|_| !name.ends_with("_simple")) {
            println!(
                "| {name} | {proof} | {} |",
                attempt(&place.write("search", &models::without_ranking(&text, &proof)))
            );
        }
    }
    for (name, model) in models::in_folder(&in_project("search/tests/sketches"), "live") {
        println!("| {name} | from a sketch with holes | {} |", attempt(&model));
    }
    let protocols = models::in_folder(&in_project("search/tests/protocols"), "live");
    let runs: Vec<Run> =
        protocols.iter().map(|(name, model)| place.prove(model, name, &["--timeout", "60"]).0).collect();
    println!("\nThe test protocols, which have no ranking: {}.", run::summary(&runs));
}

fn stability(place: &Workplace) {
    table(
        &format!("Under {SEEDS} seeds, and with all sorts and symbols renamed."),
        &["Example", "Seeds", "Largest certificate, kB", "Renamed, s"],
    );
    for (name, model) in models::in_folder(&in_project("examples"), "live") {
        let mut largest: f64 = 0.0;
        let seeded = |seed: u32| {
            let (run, certificate) = place.prove(&model, &name, &["--seed", &seed.to_string()]);
            largest = largest.max(if run.succeeded { kilobytes(&certificate) } else { 0.0 });
            run
        };
        let runs: Vec<Run> = (1..=SEEDS).map(seeded).collect();
        let renamed = place.write("renamed", &models::renamed(&models::flattened(&model)));
        println!(
            "| {name} | {} | {largest:.0} | {} |",
            run::summary(&runs),
            place.prove(&renamed, "renamed", &[]).0.outcome()
        );
    }
}

fn mypyvy(place: &Workplace, folder: &Path) {
    table("mypyvy's models, with 15 s for each.", &["Model", "Prove, s"]);
    let mut runs = Vec::new();
    for (name, model) in models::in_folder(folder, "pyv") {
        runs.push(place.prove(&model, &name, &["--timeout", "15"]).0);
        println!("| {name} | {} |", runs[runs.len() - 1].outcome());
    }
    println!("\n{}.", run::summary(&runs));
}
