//! Measures the release binary, and prints Markdown tables.
//!
//! `cargo bench -- SECTION…` runs some of [`SECTIONS`]; with none, it runs them all.
//! `cargo bench -- mypyvy FOLDER` proves each `.pyv` file in a folder, and `cargo bench -- infer FOLDER
//! SECONDS` does so with their invariants deleted. `cargo bench -- edits FILE` edits each invariant of
//! one in turn. `cargo bench -- verified` needs Coq. `cargo bench -- ablation [NAME…]` runs the corpus without each
//! heuristic, and takes some minutes for each. `cargo bench -- rate FOLDER` runs all models of one folder of the corpus.
//!
//! If `RANKCERT_EARLIER` names another rankcert binary, `MYPYVY` a command that runs mypyvy, or `TLC` one that runs TLC,
//! these are measured in the same run.

mod bare;
mod cliffs;
mod corpus;
mod edits;
mod explore;
mod field;
mod growing;
mod hostile;
mod independence;
mod models;
mod run;
mod verified;

use std::path::{Path, PathBuf};

use run::{Program, Run, Workplace};

/// How long plain Z3 gets for one premise.
const Z3_SECONDS: u32 = 2;
const MYPYVY_SECONDS: u32 = 15;
const SEEDS: u32 = 10;

type Section = fn(&Workplace);

const SECTIONS: [(&str, Section); 14] = [
    ("examples", examples),
    ("field", field::written),
    ("field-search", field::searched),
    ("bare", bare::protocols),
    ("corpus", corpus::all),
    ("unseen", corpus::unseen),
    ("independence", independence::all),
    ("explore", explore::beside_tlc),
    ("finite", explore::random_models),
    ("scaling", scaling),
    ("cliffs", cliffs::all),
    ("hostile", strangers),
    ("rankings", rankings),
    ("stability", stability),
];

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let place = Workplace::new();
    let names = SECTIONS.map(|(name, _)| name);
    if let ["mypyvy", folder] = words[..] {
        return mypyvy(&place, Path::new(folder));
    }
    if let ["infer", folder, seconds] = words[..] {
        return bare::folder(&place, Path::new(folder), seconds);
    }
    if let ["rate", folder] = words[..] {
        return corpus::rate(&place, folder);
    }
    if let ["edits", file] = words[..] {
        return edits::of(&place, Path::new(file));
    }
    if let ["ablation", names @ ..] = &words[..] {
        return corpus::ablation(&place, names);
    }
    if words == ["verified"] {
        return verified::beside_check(&place);
    }
    if let Some(word) = words.iter().find(|word| !names.contains(word)) {
        eprintln!(
            "unknown section `{word}`: give {}, verified, ablation, rate FOLDER, mypyvy FOLDER, edits FILE, or infer FOLDER SECONDS",
            names.join(", ")
        );
        std::process::exit(2);
    }
    let chosen = SECTIONS.iter().filter(|(name, _)| words.is_empty() || words.contains(name));
    chosen.for_each(|(_, section)| section(&place));
}

fn table(title: &str, columns: &[&str]) {
    println!("\n{title}\n\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The examples but for the field's benchmarks.
fn small_and_stabilizing() -> Vec<(String, PathBuf)> {
    ["examples", "examples/stabilization"]
        .map(|folder| models::in_folder(&in_project(folder), "live"))
        .concat()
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
        "Earlier: prove, s",
        "Earlier: check, ms",
    ];
    table(&format!("The examples. Plain Z3 gets {Z3_SECONDS} s for each exported premise."), &columns);
    for (name, model) in small_and_stabilizing() {
        let (proof, certificate) = place.prove(&model, &name, &[]);
        if !proof.succeeded {
            println!("| {name} | {} |", proof.outcome());
            continue;
        }
        let check = place.check(&certificate);
        let z3 = place.plain_z3(&certificate, Z3_SECONDS);
        let premises = place.exported();
        let gave_up = premises - z3.output.lines().filter(|line| *line == "unsat").count();
        // The earlier binary gets the model as it was released.
        let released = in_project(&format!("tests/released/format1/{name}.live"));
        let earlier = Program::earlier().filter(|_| released.exists()).map_or(" | ".into(), |earlier| {
            let (proof, certificate) = place.prove_with(&earlier, &released, "earlier", &[]);
            format!("{} | {:.1}", proof.outcome(), 1e3 * place.check_with(&earlier, &certificate).seconds)
        });
        println!(
            "| {name} | {} | {:.0} | {:.1} | {:.0} | {:.0} | {premises} | {:.2} | {gave_up} | {earlier} |",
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
    let columns = ["Services", "Prove, s", "Prove, MB", "Certificate, kB", "Check, ms", "Check, MB"];
    table("Independent lock services.", &columns);
    for services in [10, 100, 1000] {
        let (proof, certificate) =
            place.prove(&place.write("scaling", &models::lock_services(services)), "scaling", &[]);
        assert!(proof.succeeded, "{}", proof.output);
        let Run { seconds, megabytes, .. } = place.check(&certificate);
        let proving = proof.outcome();
        let size = kilobytes(&certificate);
        println!(
            "| {services} | {proving} | {:.0} | {size:.0} | {:.0} | {megabytes:.0} |",
            proof.megabytes,
            1e3 * seconds
        );
    }
}

/// The worst case of each command that reads a stranger's certificate.
fn strangers(place: &Workplace) {
    let commands: [&[&str]; 4] = [
        &["check"],
        &["show", "--html", "page.html"],
        &["export", "--smt2", "scripts"],
        &["convert", "-o", "converted.json"],
    ];
    let mut runs = commands.map(|_| Vec::new());
    for (name, bytes) in hostile::files(10_000_000) {
        let file = place.write_bytes("hostile.cert", &bytes);
        drop(bytes);
        for (command, runs) in commands.iter().zip(&mut runs) {
            let run = place.command(command, &file);
            assert!(run.exited, "{command:?} was killed on {name}");
            runs.push((name, run));
        }
    }
    table(
        &format!("{} hostile certificates of up to 10 MB.", runs[0].len()),
        &["Command", "Longest, s", "On", "Largest, MB", "On"],
    );
    for (command, runs) in commands.iter().zip(&runs) {
        let worst = |cost: fn(&Run) -> f64| {
            let (name, run) =
                runs.iter().max_by(|one, other| cost(&one.1).total_cmp(&cost(&other.1))).expect("a file");
            format!("{:.1} | {name}", cost(run))
        };
        println!(
            "| `{}` | {} | {} |",
            command.join(" "),
            worst(|run| run.seconds),
            worst(|run| run.megabytes)
        );
    }
}

fn rankings(place: &Workplace) {
    table(
        "With the `rank` and `helpful` lines of one proof deleted. The time is for the whole file.",
        &["Example", "Proof", "Prove, s"],
    );
    let attempt = |model: &Path| place.prove(model, "search", &["--timeout", "600"]).0.outcome();
    for (name, model) in small_and_stabilizing() {
        let text = models::flattened(&model);
        // A simple variant differs only in a ranking, which is deleted here.
        for proof in models::ranked_proofs(&text).into_iter().filter(|_| !name.ends_with("_simple")) {
            println!(
                "| {name} | {proof} | {} |",
                attempt(&place.write("search", &models::without_ranking(&text, &proof)))
            );
        }
    }
}

fn stability(place: &Workplace) {
    table(
        &format!("Under {SEEDS} seeds, and with all sorts and symbols renamed."),
        &["Example", "Seeds", "Largest certificate, kB", "Renamed, s"],
    );
    for (name, model) in small_and_stabilizing() {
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
    let columns = ["Prove, s", "On one core, s", "Earlier, s", "mypyvy, s"];
    table(
        &format!("mypyvy's models, with {MYPYVY_SECONDS} s for each."),
        &[&["Model"], &columns[..]].concat(),
    );
    let limit = MYPYVY_SECONDS.to_string();
    let mut all = columns.map(|_| Vec::new());
    for (name, model) in models::in_folder(folder, "pyv") {
        let runs = [
            Some(place.prove(&model, &name, &["--timeout", &limit]).0),
            Some(place.prove(&model, &name, &["--timeout", &limit, "--jobs", "1"]).0),
            Program::earlier()
                .map(|earlier| place.prove_with(&earlier, &model, &name, &["--timeout", &limit]).0),
            place.mypyvy(&model, MYPYVY_SECONDS),
        ];
        let cells = runs.each_ref().map(|run| run.as_ref().map_or(String::new(), Run::outcome));
        println!("| {name} | {} |", cells.join(" | "));
        all.iter_mut().zip(runs).for_each(|(column, run)| column.extend(run));
    }
    for (column, runs) in columns.iter().zip(&all).filter(|(_, runs)| !runs.is_empty()) {
        println!("\n{column}: {}.", run::summary(runs));
    }
}
