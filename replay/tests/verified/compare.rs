//! Gives files to both checkers, and requires the same verdict at the same stage, with the same hash.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::Once;

use kernel::{Error, match_premises};
use replay::Fault;

use crate::support::*;

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// An empty folder. It is left behind, so that a failing file can be looked at.
pub fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("verified").join(name);
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

pub fn run_verified(arguments: &[&str]) -> Output {
    static BUILD: Once = Once::new();
    let run = |arguments: &[&str]| {
        Command::new(in_project("run")).arg("verified").args(arguments).output().unwrap()
    };
    BUILD.call_once(|| {
        let output = run(&["--help"]);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    });
    run(arguments)
}

#[derive(Debug, PartialEq)]
enum Verdict {
    /// With the statement hash.
    Accepted(String),
    NoEvidence(String),
    IllFormed,
    WrongPremises,
    /// The first step or the annex.
    WrongBeside,
    /// For this premise, unless there are too few refutations or too many.
    WrongEvidence(Option<usize>),
}

/// `None` if the file is over a limit that only `rankcert check` has.
fn by_rust(bytes: &[u8]) -> Option<(Verdict, String)> {
    let is_costly = |error: &Error| cause(error.clone()) == Error::Work;
    let matched = match match_premises(bytes) {
        Ok(matched) => matched,
        Err(error) => {
            let verdict = match &error {
                error if is_costly(error) => return None,
                Error::Premise(..) | Error::Count { what: "premises", .. } => Verdict::WrongPremises,
                Error::DeadlockPremises | Error::InSuccessor(..) => Verdict::WrongBeside,
                _ => Verdict::IllFormed,
            };
            return Some((verdict, error.to_string()));
        }
    };
    let hash = hex(&matched.statement_hash());
    let Err(error) = replay::replay(matched.clone()) else {
        return Some((Verdict::Accepted(hash), String::new()));
    };
    let is_beside = replay::check_beside(&mut matched.terms().clone(), &matched).is_err();
    let verdict = match &error {
        replay::Error::FirstStep(Fault::Term(error)) | replay::Error::FairTrace(_, Fault::Term(error))
            if is_costly(error) =>
        {
            return None;
        }
        _ if is_beside => Verdict::WrongBeside,
        replay::Error::NoEvidence => Verdict::NoEvidence(hash),
        replay::Error::Evidence { premise, .. } => Verdict::WrongEvidence(Some(*premise)),
        _ => Verdict::WrongEvidence(None),
    };
    Some((verdict, error.to_string()))
}

fn by_coq(word: &str, detail: &str) -> Verdict {
    let first_word = || detail.split(' ').next().unwrap().to_string();
    let starts = |openings: &[&str]| openings.iter().any(|opening| detail.starts_with(opening));
    match (word, detail.strip_prefix("the evidence for premise ")) {
        ("accepted", _) => Verdict::Accepted(first_word()),
        ("undecided", _) => Verdict::NoEvidence(first_word()),
        ("rejected", Some(rest)) => Verdict::WrongEvidence(rest.split(' ').next().unwrap().parse().ok()),
        ("rejected", _) if starts(&["the premises are not"]) => Verdict::WrongPremises,
        ("rejected", _)
            if starts(&["the first step", "the fair trace", "symbolic run", "the proof against"]) =>
        {
            Verdict::WrongBeside
        }
        ("rejected", _) => Verdict::IllFormed,
        _ => panic!("{word} {detail}"),
    }
}

fn agree(rust: &Verdict, coq: &Verdict, detail: &str) -> bool {
    match (rust, coq) {
        (Verdict::WrongEvidence(None), Verdict::WrongEvidence(_)) => true,
        (Verdict::Accepted(_) | Verdict::NoEvidence(_), _) => rust == coq,
        // The verified checker looks up every term and symbol as it decodes, and reads the definitions early.
        _ => rust == coq || detail.starts_with("there is no such") || detail.starts_with("definition"),
    }
}

/// Each file has a description. The tally counts the verdicts.
pub fn compare(name: &str, files: impl IntoIterator<Item = (String, Vec<u8>)>) -> Tally {
    let folder = folder(name);
    let mut tally = Tally::default();
    let mut expected = Vec::new();
    for (description, bytes) in files {
        let verdict = by_rust(&bytes);
        tally.count("over the limit on work", verdict.is_none());
        if let Some((verdict, why)) = verdict {
            let name = format!("{:06}.cert", expected.len());
            std::fs::write(folder.join(&name), bytes).unwrap();
            tally.count(&variant(&verdict), true);
            expected.push((name, description, verdict, why));
        }
    }
    let report = String::from_utf8(run_verified(&[folder.to_str().unwrap()]).stdout).unwrap();
    assert_eq!(report.lines().count(), expected.len(), "{report}");
    let mut differences = Vec::new();
    for (line, (name, description, verdict, why)) in report.lines().zip(&expected) {
        let (start, detail) = line.split_once(name).unwrap();
        let (word, _) = start.split_once(' ').unwrap();
        if !agree(verdict, &by_coq(word, detail.trim()), detail.trim()) {
            differences.push(format!("{description}\n  Rust: {verdict:?} {why}\n  Coq: {line}"));
        }
    }
    assert!(
        differences.is_empty(),
        "{} differ:\n{}",
        differences.len(),
        differences[..differences.len().min(20)].join("\n")
    );
    println!("{name}, {} files: {tally:?}", expected.len());
    tally
}
