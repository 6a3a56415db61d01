//! Verdicts as text and as a table.

use std::path::Path;

use kernel::Matched;
use rankcert::describe::{annex, theorem};

use super::verdict::{Basis, Verdict};
use crate::cli::arguments::Check;
use crate::cli::files;
use crate::cli::files::Skipped;
use crate::cli::output::{Exit, Failure, Result, counted, hex, indented, table};

/// For a single file.
pub fn text(path: &Path, verdict: &Verdict, arguments: &Check) -> Result<String> {
    let heading = format!("{}: {}", verdict.exit().paint(verdict.word()), files::name(path));
    match verdict.accepted() {
        Ok(matched) => {
            let theorem = theorem::text(matched, verdict.own, path);
            Ok(format!("{heading}\n{theorem}\n{}", established(matched, verdict.basis, arguments)))
        }
        Err(failure) if failure.exit == Exit::Error => Err(Failure::clone(failure)),
        Err(failure) => Ok(format!("{heading}: {}{}", failure.message, flag(verdict))),
    }
}

fn flag(verdict: &Verdict) -> String {
    verdict.matched().map(theorem::flag).unwrap_or_default()
}

fn established(matched: &Matched, basis: Basis, arguments: &Check) -> String {
    let certificate = matched.certificate();
    let premises = counted(certificate.premises.len(), "premise");
    let mut lines = vec![match (basis, &arguments.solver) {
        (Basis::Solver, Some(command)) => {
            format!("{premises}, re-derived from the proof, valid on the word of the solver `{command}`")
        }
        (Basis::MatchOnly, _) => format!(
            "{premises}, re-derived from the proof; their validity was not checked, so the theorem is not established"
        ),
        _ => {
            format!("{premises}, re-derived from the proof and checked against the evidence, with no solver")
        }
    }];
    lines.extend(
        certificate
            .evidence
            .is_none()
            .then(|| "the certificate is solver-checked: it carries no evidence".into()),
    );
    lines.extend(
        arguments.model.as_ref().map(|path| format!("the statement is that of {}", files::name(path))),
    );
    let annex = match basis {
        Basis::MatchOnly => {
            let rows = annex::carried(matched).into_iter().map(|(name, text)| vec![name.into(), text]);
            table(&rows.collect::<Vec<_>>())
        }
        Basis::Evidence | Basis::Solver => annex::shown(matched).join("\n"),
    };
    let lines = indented(&lines.join("\n"));
    let hash = hex(&matched.statement_hash());
    format!("Rests on:\n{lines}\nBeside the theorem:\n{}\nStatement hash: {hash}", indented(&annex))
}

pub fn row(path: &Path, verdict: &Verdict) -> Vec<String> {
    let mut row = vec![verdict.word().into(), files::name(path)];
    match verdict.accepted() {
        Ok(matched) => {
            let certificate = matched.certificate();
            let mut about = theorem::claims(matched.terms(), &certificate.statement);
            about.extend(certificate.evidence.is_none().then_some(" (solver-checked)"));
            about += &annex::remarks(matched);
            row.extend([hex(&matched.statement_hash()), about + &flag(verdict)]);
        }
        Err(failure) => {
            row.push(format!("{}{}", failure.message.lines().next().unwrap_or_default(), flag(verdict)))
        }
    }
    row
}

pub fn summary(exits: &[Exit], rows: Vec<Vec<String>>, skipped: &[Skipped], basis: Basis) -> String {
    let heading = ["result", "file", "statement hash", "claims"].map(String::from).to_vec();
    let rows: Vec<Vec<String>> = [heading].into_iter().chain(rows).collect();
    let mut lines: Vec<String> = table(&rows).lines().map(String::from).collect();
    for ((line, row), exit) in lines[1..].iter_mut().zip(&rows[1..]).zip(exits) {
        *line = line.replacen(&row[0], &exit.paint(&row[0]), 1);
    }
    lines.extend(files::skipped_lines(skipped));
    let good = exits.iter().filter(|&&exit| exit == Exit::Success).count();
    let rests_on = match basis {
        Basis::Evidence => "by their evidence, with no solver",
        Basis::Solver => "on the solver's word",
        Basis::MatchOnly => "by the kernel alone: validity was not checked",
    };
    format!("{}\n{good} of {} {} {rests_on}", lines.join("\n"), exits.len(), basis.word(Exit::Success))
}
