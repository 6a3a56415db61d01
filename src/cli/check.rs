//! `rankcert check`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use kernel::Matched;
use serde_json::{Value, json};
use syntax::{Difference, Model, Printer};

use super::arguments::Check;
use super::output::{Exit, Failure, Result, counted, hex, indented, say, say_json, table};
use super::solver::Solver;
use super::{files, theorem};

/// Differences from `--model` that are spelt out.
const DIFFERENCES: usize = 5;

/// What an accepted certificate rests on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Basis {
    Evidence,
    Solver,
    MatchOnly,
}

struct Checker<'a> {
    arguments: &'a Check,
    model: Option<Model>,
    solver: Option<Solver>,
    /// Threads for the premises of one certificate.
    jobs: usize,
}

/// The verdict on one file. It keeps text rather than the certificate, which may be large.
struct Checked {
    exit: Exit,
    row: Vec<String>,
    /// What is printed for a single file, or else its JSON.
    details: Value,
}

pub fn run(arguments: &Check) -> Result<Exit> {
    let model = arguments.model.as_ref().map(syntax::load).transpose()?;
    let solver =
        arguments.solver.as_ref().map(|command| Solver::new(command, arguments.timeout)).transpose()?;
    let jobs = arguments.jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let found: Vec<(PathBuf, Result<()>)> =
        arguments.paths.iter().flat_map(|path| certificates_in(path)).collect();
    let single = matches!(&arguments.paths[..], [path] if !path.is_dir());
    let checker = Checker { arguments, model, solver, jobs: (jobs / found.len()).max(1) };
    let all = in_parallel(&found, jobs, |(path, listed)| checker.file(path, listed, single));
    let exit = Exit::worst(all.iter().map(|checked| checked.exit));
    if arguments.json {
        let certificates: Vec<&Value> = all.iter().map(|checked| &checked.details).collect();
        let result = if exit == Exit::Success { checker.basis().word() } else { exit.word() };
        say_json(&json!({ "result": result, "exit_code": exit as u8, "certificates": certificates }))?;
    } else if single {
        let text = all[0].details.as_str().unwrap_or_default();
        if exit == Exit::Error {
            return Err(Failure::usage(text));
        }
        say(text)?;
    } else {
        say(summary(&all, checker.basis()))?;
    }
    Ok(exit)
}

/// The file itself, or the `.cert` files under a folder. Links to folders are not followed.
fn certificates_in(root: &Path) -> Vec<(PathBuf, Result<()>)> {
    if !root.is_dir() {
        return vec![(root.into(), Ok(()))];
    }
    let (mut found, mut folders) = (Vec::new(), vec![root.to_path_buf()]);
    while let Some(folder) = folders.pop() {
        let entries = files::entries(&folder).unwrap_or_else(|failure| {
            found.push((folder, Err(failure)));
            Vec::new()
        });
        for path in entries {
            if path.is_dir() && !path.is_symlink() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cert")) {
                // Opening a pipe would wait for ever.
                let listed = path.is_file().then_some(()).ok_or(Failure::usage("it is not a regular file"));
                found.push((path, listed));
            }
        }
    }
    if found.is_empty() {
        found.push((root.into(), Err(Failure::usage("there is no certificate (*.cert) in this folder"))));
    }
    found.sort_by(|(left, _), (right, _)| left.cmp(right));
    found
}

/// The results, in the order of the items.
pub fn in_parallel<T: Sync, R: Send + Sync>(
    items: &[T],
    jobs: usize,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let (next, results) = (AtomicUsize::new(0), items.iter().map(|_| OnceLock::new()).collect::<Vec<_>>());
    let take_turns = || {
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && index < items.len()
        {
            results[index].get_or_init(|| work(&items[index]));
        }
    };
    std::thread::scope(|threads| {
        for _ in 1..jobs.min(items.len()) {
            // This thread works too, so one that cannot be started only costs time.
            let _ = std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(threads, take_turns);
        }
        take_turns();
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

impl Basis {
    fn word(self) -> &'static str {
        if self == Basis::MatchOnly { "matched" } else { "accepted" }
    }

    fn name(self) -> &'static str {
        match self {
            Basis::Evidence => "evidence",
            Basis::Solver => "solver",
            Basis::MatchOnly => "match-only",
        }
    }
}

impl Checker<'_> {
    fn basis(&self) -> Basis {
        match (self.arguments.match_only, &self.solver) {
            (true, _) => Basis::MatchOnly,
            (false, Some(_)) => Basis::Solver,
            (false, None) => Basis::Evidence,
        }
    }

    fn file(&self, path: &Path, listed: &Result<()>, single: bool) -> Checked {
        let matched = listed.clone().and_then(|()| files::certificate(path)).map(|(_, matched)| matched);
        let verdict = matched.as_ref().map_err(Failure::clone).and_then(|matched| {
            self.is_pinned_statement(matched)?;
            self.validity(matched)
        });
        let (name, matched) = (files::name(path), matched.ok());
        let (exit, word) = verdict.as_ref().map_or_else(
            |failure| (failure.exit, failure.exit.word()),
            |()| (Exit::Success, self.basis().word()),
        );
        let non_vacuous = exit == Exit::Success
            && self.basis() != Basis::MatchOnly
            && matched.as_ref().is_some_and(|matched| matched.certificate().first_step.is_some());
        let reason = verdict.err().map(|failure| failure.message);
        let mut row = vec![word.into(), name.clone()];
        let mut details = Value::Null;
        match (&reason, &matched) {
            (None, Some(matched)) => {
                let certificate = matched.certificate();
                let mut about = theorem::claims(&certificate.statement);
                about.extend(certificate.evidence.is_none().then_some(" (solver-checked)"));
                about.extend(certificate.first_step.is_none().then(|| format!(" ({})", theorem::NOT_SHOWN)));
                row.extend([hex(&matched.statement_hash()), about]);
                if single && !self.arguments.json {
                    details = format!("{}: {name}\n{}", exit.paint(word), self.established(matched)).into();
                }
            }
            (reason, _) => {
                let reason = reason.as_deref().unwrap_or_default();
                row.push(reason.lines().next().unwrap_or_default().into());
                let heading = if exit == Exit::Error {
                    String::new()
                } else {
                    format!("{}: {name}: ", exit.paint(word))
                };
                details = (heading + reason).into();
            }
        }
        if self.arguments.json {
            details = json!({
                "path": path.to_string_lossy(),
                "result": word,
                "exit_code": exit as u8,
                "reason": reason,
                "basis": self.basis().name(),
                "non_vacuous": non_vacuous,
                "theorem": matched.as_ref().map(theorem::json),
            });
        }
        Checked { exit, row, details }
    }

    fn is_pinned_statement(&self, matched: &Matched) -> Result<()> {
        let (hash, rejected) =
            (hex(&matched.statement_hash()), |message| Err(Failure::new(Exit::Rejected, message)));
        if let Some(wanted) = self.arguments.statement.as_ref().filter(|&wanted| *wanted != hash) {
            return rejected(format!("it is about another statement: its hash is {hash}, not {wanted}"));
        }
        match &self.model {
            Some(model)
                if kernel::statement_hash(&model.terms, &model.statement) != matched.statement_hash() =>
            {
                rejected(format!(
                    "it is about another statement than the model: {}",
                    difference(matched, model)
                ))
            }
            _ => Ok(()),
        }
    }

    fn validity(&self, matched: &Matched) -> Result<()> {
        let certificate = matched.certificate();
        if let Some(solver) = &self.solver {
            if let Some(model) = &certificate.first_step {
                let checked =
                    replay::check_first_step(&mut matched.terms().clone(), &certificate.statement, model);
                checked.map_err(|fault| refusal(matched, replay::Error::FirstStep(fault)))?;
            }
            return solver.check(matched, self.jobs);
        }
        if !self.arguments.match_only {
            replay::replay(matched.clone()).map_err(|error| refusal(matched, error))?;
        }
        Ok(())
    }

    fn established(&self, matched: &Matched) -> String {
        let certificate = matched.certificate();
        let premises = counted(certificate.premises.len(), "premise");
        let mut lines = vec![match (self.basis(), &self.arguments.solver) {
            (Basis::Solver, Some(command)) => {
                format!("{premises}, re-derived from the proof, valid on the word of the solver `{command}`")
            }
            (Basis::MatchOnly, _) => {
                format!(
                    "{premises}, re-derived from the proof; their validity was not checked, so the theorem is not established"
                )
            }
            _ => format!(
                "{premises}, re-derived from the proof and checked against the evidence, with no solver"
            ),
        }];
        lines.extend(
            certificate
                .evidence
                .is_none()
                .then(|| "the certificate is solver-checked: it carries no evidence".into()),
        );
        lines.push(match &certificate.first_step {
            Some(_) if self.basis() == Basis::MatchOnly => "non-vacuity not checked".into(),
            Some(_) => theorem::SHOWN.into(),
            None => theorem::NOT_SHOWN.into(),
        });
        lines.extend(
            self.arguments
                .model
                .as_ref()
                .map(|path| format!("the statement is that of {}", files::name(path))),
        );
        let hash = hex(&matched.statement_hash());
        format!(
            "{}\nRests on:\n{}\nStatement hash: {hash}",
            theorem::text(matched),
            indented(&lines.join("\n"))
        )
    }
}

pub fn refusal(matched: &Matched, error: replay::Error) -> Failure {
    let message = match error {
        replay::Error::NoEvidence => {
            return Failure::new(
                Exit::Undecided,
                format!("{error}; re-solve its premises with --solver CMD"),
            );
        }
        replay::Error::Evidence { premise, label, step, fault } => {
            format!(
                "the evidence for premise {premise} ({}) fails at step {step}: {fault}",
                Printer::of(matched).premise(label)
            )
        }
        _ => error.to_string(),
    };
    Failure::new(Exit::Rejected, message)
}

fn difference(matched: &Matched, model: &Model) -> String {
    let found = syntax::differences(
        (matched.terms(), &matched.certificate().statement),
        (&model.terms, &model.statement),
    );
    let found = match found {
        Ok(found) if found.is_empty() => {
            return "the declarations read the same, but differ in their order or form".into();
        }
        Ok(found) => found,
        Err(why) => return format!("the difference cannot be shown: {why}"),
    };
    let title = |Difference { kind, name, left, right, .. }: &Difference| {
        let how = match (left, right) {
            (None, _) => "is only in the model",
            (_, None) => "is only in the certificate",
            _ => "differs",
        };
        name.as_ref()
            .map_or(format!("one {} {how}", kind.word()), |name| format!("{} {name} {how}", kind.word()))
    };
    let shown = &found[..found.len().min(DIFFERENCES)];
    let mut text = shown.iter().map(title).collect::<Vec<_>>().join("; ");
    text.extend((found.len() > shown.len()).then(|| format!("; and {} more", found.len() - shown.len())));
    for difference in shown {
        for (side, declaration) in [("certificate", &difference.left), ("model", &difference.right)] {
            text.extend(
                declaration
                    .as_ref()
                    .map(|declaration| format!("\nIn the {side}:\n{}", indented(declaration))),
            );
        }
    }
    text
}

fn summary(all: &[Checked], basis: Basis) -> String {
    let heading = ["result", "file", "statement hash", "claims"].map(String::from).to_vec();
    let rows: Vec<Vec<String>> =
        [heading].into_iter().chain(all.iter().map(|checked| checked.row.clone())).collect();
    let table = table(&rows);
    let mut lines: Vec<String> = table.lines().map(String::from).collect();
    for (line, checked) in lines[1..].iter_mut().zip(all) {
        *line = line.replacen(&checked.row[0], &checked.exit.paint(&checked.row[0]), 1);
    }
    let good = all.iter().filter(|checked| checked.exit == Exit::Success).count();
    let rests_on = match basis {
        Basis::Evidence => "by their evidence, with no solver",
        Basis::Solver => "on the solver's word",
        Basis::MatchOnly => "by the kernel alone: validity was not checked",
    };
    format!("{}\n{good} of {} {} {rests_on}", lines.join("\n"), all.len(), basis.word())
}
