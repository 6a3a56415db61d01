//! What one part of a model costs another: a claim that cannot be proved, and relations that no claim is about.

use std::fs;

use crate::run::{Program, Workplace};
use crate::{in_project, table};

/// Each has a claim that takes search longer than such a run has.
const HARD: [&str; 3] = ["clh_lock", "dijkstra_scholten", "firewire_election"];
/// The time after which such a run is stopped.
const SECONDS: &str = "3";
const RUNS: usize = 5;

/// A lock that is added to each of them. Both claims need search.
const EASY: &str = "
finite sort diner
enum course { idling, knocking, dining }
mutable course_of(diner): course, table_free: bool, invited(diner): bool
init course_of(C) = idling & table_free & !invited(C)
transition knock(c: diner) { require course_of(c) = idling; course_of(c) := knocking }
transition invite(c: diner) { require course_of(c) = knocking & table_free; table_free := false; invited(c) := true }
transition dine(c: diner) { require invited(c); invited(c) := false; course_of(c) := dining }
transition rise(c: diner) { require course_of(c) = dining; course_of(c) := idling; table_free := true }
safety [alone] course_of(C) = dining & course_of(D) = dining -> C = D
liveness fed(h: diner) {
  weak fair invite, dine, rise
  whenever course_of(h) = knocking
  eventually exists c. course_of(c) = dining
}
";

fn unseen(name: &str) -> String {
    fs::read_to_string(in_project(&format!("corpus/unseen/{name}.live"))).expect("a model of the corpus")
}

/// Where the claims of a model begin. They come last.
fn first_claim(text: &str) -> usize {
    ["\nsafety", "\nliveness"].iter().filter_map(|word| text.find(word)).min().expect("a claim")
}

/// The median time at which the log says that each of the claims is proved.
fn proved_after<const N: usize>(place: &Workplace, text: &str, claims: [&str; N], seconds: &str) -> [f64; N] {
    let model = place.write("part.live", text);
    let log = model.with_extension("log");
    let run = |_| {
        let options = ["--timeout", seconds, "--log", log.to_str().expect("a path in UTF-8")];
        fs::write(&log, "").expect("room for a log");
        place.prove_with(&Program::own(), &model, "part", &options);
        let lines = fs::read_to_string(&log).expect("a log");
        claims.map(|claim| {
            let line = lines.lines().find(|line| line.contains(&format!("the claim {claim}: proved")));
            line.and_then(|line| line.split_whitespace().next()?.parse().ok()).unwrap_or(f64::INFINITY)
        })
    };
    let runs: Vec<[f64; N]> = (0..RUNS).map(run).collect();
    std::array::from_fn(|claim| {
        let mut times: Vec<f64> = runs.iter().map(|run| run[claim]).collect();
        times.sort_by(f64::total_cmp);
        times[RUNS / 2]
    })
}

pub fn all(place: &Workplace) {
    table(
        "Seconds until an easy claim is proved, without and with hard claims before it. The target is a factor of 3.",
        &["Hard claims", "Easy claim", "Without", "With", "Factor"],
    );
    let claims = ["alone", "fed"];
    for name in HARD {
        let text = unseen(name);
        let without =
            proved_after(place, &format!("{}\n{EASY}", &text[..first_claim(&text)]), claims, SECONDS);
        let with = proved_after(place, &format!("{text}\n{EASY}"), claims, SECONDS);
        for (claim, (without, with)) in claims.iter().zip(without.iter().zip(with)) {
            println!("| {name} | {claim} | {without:.3} | {with:.3} | {:.1} |", with / without);
        }
    }

    table(
        "Seconds for Szymanski's mutex, without and with four unrelated relations. The target is a factor of 1.2.",
        &["Without", "With", "Factor"],
    );
    let text = unseen("szymanski");
    let relation = "
        mutable relation other#(proc)  init !other#(P)
        transition set#(p: proc) { other#(p) := true }
        transition clear#(p: proc) { require other#(p); other#(p) := false }";
    let relations: String = (0..4).map(|number| relation.replace('#', &number.to_string())).collect();
    let (system, claims) = text.split_at(first_claim(&text));
    let [without] = proved_after(place, &text, ["served"], "120");
    let [with] = proved_after(place, &format!("{system}{relations}{claims}"), ["served"], "120");
    println!("| {without:.2} | {with:.2} | {:.2} |", with / without);
}
