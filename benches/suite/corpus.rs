//! The corpus, against its right answers: as it is, and with one heuristic switched off at a time.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;

use crate::run::{Program, Workplace};
use crate::{in_project, models, table};

const FOLDERS: [&str; 8] =
    ["small", "finite", "numbers", "temporal", "ghosts", "steps", "published", "unseen"];
const SECONDS: f64 = 120.0;
/// A model that takes longer is slow, and is also run on one core.
const SLOW: f64 = 2.0;
/// Without a heuristic, a model gets so many times its usual time, and so many seconds more.
const PATIENCE: (f64, f64) = (4.0, 2.0);

struct Case {
    name: String,
    path: PathBuf,
    expected: String,
    is_within_reach: bool,
}

struct Answer {
    outcome: String,
    seconds: f64,
}

impl Answer {
    fn is_right(&self, case: &Case) -> bool {
        self.outcome == case.expected
    }

    fn text(&self, case: &Case) -> String {
        if self.is_right(case) {
            format!("{:.2}", self.seconds)
        } else {
            format!("{} after {:.2}", self.outcome, self.seconds)
        }
    }
}

fn cases(folders: &[&str]) -> Vec<Case> {
    let mut cases = Vec::new();
    for folder in folders {
        for (name, path) in models::in_folder(&in_project("corpus").join(folder), "live") {
            let text = fs::read_to_string(&path).expect("a model of the corpus");
            let expected =
                text.lines().find_map(|line| line.strip_prefix("# expect: ")).expect("its answer").into();
            let is_within_reach = !text.lines().any(|line| line == "# beyond search");
            cases.push(Case { name: format!("{folder}/{name}"), path, expected, is_within_reach });
        }
    }
    cases
}

fn within_reach() -> Vec<Case> {
    cases(&FOLDERS).into_iter().filter(|case| case.is_within_reach).collect()
}

fn answer(place: &Workplace, program: &Program, case: &Case, seconds: f64, options: &[&str]) -> Answer {
    let seconds = seconds.to_string();
    let run = place
        .prove_with(program, &case.path, "case", &[&["--json", "--timeout", &seconds], options].concat())
        .0;
    let report: Value = serde_json::from_str(&run.output).unwrap_or_default();
    Answer { outcome: report["outcome"].as_str().unwrap_or("no report").into(), seconds: run.seconds }
}

/// Fails if a model gets another answer than its own.
pub fn all(place: &Workplace) {
    table("The corpus.", &["Model", "Answer", "Seconds", "On one core", "Earlier"]);
    let mut total = 0.0;
    let mut earlier_total = 0.0;
    let mut missed = Vec::new();
    let mut slow_total = 0.0;
    let mut slow_on_one_core = 0.0;
    let cases = within_reach();
    for case in &cases {
        let found = answer(place, &Program::own(), case, SECONDS, &[]);
        total += found.seconds;
        let mut on_one_core = String::new();
        if found.seconds > SLOW {
            let alone = answer(place, &Program::own(), case, SECONDS, &["--jobs", "1"]);
            slow_total += found.seconds;
            slow_on_one_core += alone.seconds;
            on_one_core = alone.text(case);
        }
        let mut earlier = String::new();
        if let Some(program) = Program::earlier() {
            let before = answer(place, &program, case, SECONDS, &[]);
            earlier_total += before.seconds;
            earlier = before.text(case);
        }
        println!("| {} | {} | {} | {on_one_core} | {earlier} |", case.name, case.expected, found.text(case));
        if !found.is_right(case) {
            missed.push(&*case.name);
        }
    }
    println!("\n{} of {} right, in {total:.1} s together.", cases.len() - missed.len(), cases.len());
    println!("Those over {SLOW} s take {slow_total:.1} s, and {slow_on_one_core:.1} s on one core.");
    if Program::earlier().is_some() {
        println!("The earlier binary takes {earlier_total:.1} s.");
    }
    assert!(missed.is_empty(), "missed: {}", missed.join(", "));
}

pub fn unseen(place: &Workplace) {
    rate(place, "unseen");
}

/// All models of a folder, within reach or not. A relative path starts at the corpus.
pub fn rate(place: &Workplace, folder: &str) {
    table(&format!("The models of {folder}, with {SECONDS} s for each."), &["Model", "Seconds"]);
    let cases = cases(&[folder]);
    let mut right = 0;
    for case in &cases {
        let found = answer(place, &Program::own(), case, SECONDS, &[]);
        println!("| {} | {} |", case.name, found.text(case));
        right += usize::from(found.is_right(case));
    }
    println!("\n{right} of {} right.", cases.len());
}

/// With no names, for every heuristic.
pub fn ablation(place: &Workplace, names: &[&str]) {
    let settings = search::Tuning::default().settings();
    let heuristics = settings.iter().filter(|setting| setting.is_heuristic).map(|setting| setting.name);
    let heuristics: Vec<&str> = heuristics.filter(|name| names.is_empty() || names.contains(name)).collect();
    if let Some(unknown) = names.iter().find(|name| !heuristics.contains(name)) {
        panic!("`{unknown}` is no heuristic; `rankcert tuning` lists them");
    }
    let cases = within_reach();
    let usual: Vec<Answer> =
        cases.iter().map(|case| answer(place, &Program::own(), case, SECONDS, &[])).collect();
    table(
        "The corpus with one heuristic switched off. The times are of the models that are right both ways.",
        &["Without", "Lost", "With it, s", "Without it, s", "Twice as slow", "Twice as fast"],
    );
    for heuristic in heuristics {
        let mut lost = Vec::new();
        let mut slower = Vec::new();
        let mut faster = Vec::new();
        let mut with = 0.0;
        let mut without = 0.0;
        for (case, usual) in cases.iter().zip(&usual).filter(|(case, usual)| usual.is_right(case)) {
            let seconds = PATIENCE.0 * usual.seconds + PATIENCE.1;
            let found =
                answer(place, &Program::own(), case, seconds, &["--tune", &format!("{heuristic}=off")]);
            if !found.is_right(case) {
                lost.push(&*case.name);
                continue;
            }
            with += usual.seconds;
            without += found.seconds;
            // Shorter times are mostly noise.
            if found.seconds > 2.0 * usual.seconds + 0.2 {
                slower.push(&*case.name);
            } else if usual.seconds > 2.0 * found.seconds + 0.2 {
                faster.push(&*case.name);
            }
        }
        let [lost, slower, faster] = [lost, slower, faster].map(|names| names.join(", "));
        println!("| `{heuristic}` | {lost} | {with:.1} | {without:.1} | {slower} | {faster} |");
    }
}
