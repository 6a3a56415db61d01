//! The time from an edit of one invariant to the next verdict.

use std::path::Path;

use crate::run::{Run, Workplace};
use crate::{models, table};

/// What becomes of an invariant, given its heading and its formula.
type Edit = fn(&str, &str) -> String;

const EDITS: [(&str, Edit); 3] = [
    ("Reworded", |heading, formula| format!("{heading} if ({formula}) then true else false\n")),
    ("Negated", |heading, formula| format!("{heading} !({formula})\n")),
    ("Deleted", |_, _| String::new()),
];

/// Makes each edit to each invariant, with the certificate of the unedited model in place.
pub fn of(place: &Workplace, model: &Path) {
    let text = models::flattened(model);
    let (first, certificate) = place.prove(&place.write_bytes("edited.pyv", text.as_bytes()), "edited", &[]);
    assert!(first.succeeded, "{}", first.output);
    let bytes = std::fs::read(certificate).expect("the certificate was written");
    table(
        &format!("After an edit to one invariant. From scratch, proving takes {} s.", first.outcome()),
        &["Edit", "Runs", "Proved", "Median, s", "Under 1 s", "Slowest, s", "On"],
    );
    for (kind, edit) in EDITS {
        let run = |span: std::ops::Range<usize>| {
            let line = text[span.clone()].trim_start();
            let is_labelled = line["invariant".len()..].trim_start().starts_with('[');
            let end = line.find(']').filter(|_| is_labelled).map_or("invariant".len(), |end| end + 1);
            let (heading, formula) = line.split_at(end);
            let edited = [&text[..span.start], &edit(heading, formula), &text[span.end..]].concat();
            place.write_bytes("edited.cert", &bytes);
            (heading, place.command(&["prove"], &place.write_bytes("edited.pyv", edited.as_bytes())))
        };
        let mut runs: Vec<(&str, Run)> = models::invariants(&text).into_iter().map(run).collect();
        runs.sort_by(|one, other| one.1.seconds.total_cmp(&other.1.seconds));
        let count = |holds: fn(&Run) -> bool| runs.iter().filter(|(_, run)| holds(run)).count();
        let (heading, slowest) = runs.last().expect("an invariant");
        println!(
            "| {kind} | {} | {} | {:.2} | {} | {:.2} | {heading} |",
            runs.len(),
            count(|run| run.succeeded),
            runs[runs.len() / 2].1.seconds,
            count(|run| run.seconds < 1.0),
            slowest.seconds
        );
    }
}
