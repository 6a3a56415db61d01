//! The commands that start and cancel a proof, and the edit that a found proof offers. One proof runs at a time.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use kernel::Matched;
use lsp_server::{ErrorCode, RequestId};
use lsp_types::{
    CancelParams, CodeAction, CodeActionKind, CodeActionParams, Command, DidSaveTextDocumentParams,
    ExecuteCommandParams, MessageType, NumberOrString, ProgressToken, TextEdit, Uri, WorkDoneProgress,
    WorkDoneProgressBegin, WorkDoneProgressCancelParams, WorkDoneProgressEnd, WorkDoneProgressReport,
    WorkspaceEdit,
};
use serde::Deserialize;
use serde_json::{Value, json};
use syntax::editor::{Analysis, Edit};

use super::client::{Answer, Client};
use super::documents::Documents;
use super::places;
use crate::cli::output::{Exit, Failure, Result};
use crate::cli::prove::Attempt;
use crate::cli::verdict::Verdict;

pub const PROVE: &str = "rankcert.prove";
pub const CANCEL: &str = "rankcert.cancel";

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
struct Settings {
    prove_on_save: bool,
    /// Options of `prove`, for a command that gives none.
    flags: Vec<String>,
}

struct Job {
    attempt: Attempt,
    model: PathBuf,
    analysis: Arc<Analysis>,
    /// The command that waits for the verdict.
    request: Option<RequestId>,
    token: Option<ProgressToken>,
    status: String,
}

pub struct Proving {
    settings: Settings,
    job: Option<Job>,
    started: i32,
    /// The last of each open model.
    certificates: HashMap<PathBuf, Matched>,
}

impl Proving {
    pub fn new(options: Option<Value>, client: &Client) -> Proving {
        let settings = serde_json::from_value(options.unwrap_or(json!({}))).unwrap_or_else(|error| {
            client.show(MessageType::WARNING, format!("rankcert's settings are ignored: {error}"));
            Settings::default()
        });
        Proving { settings, job: None, started: 0, certificates: HashMap::new() }
    }

    pub fn is_running(&self) -> bool {
        self.job.is_some()
    }

    /// `None` if the answer comes with the verdict.
    pub fn command(
        &mut self,
        id: &RequestId,
        params: ExecuteCommandParams,
        documents: &Documents,
        client: &Client,
    ) -> Option<Answer> {
        let words: Option<Vec<String>> =
            params.arguments.iter().map(|word| word.as_str().map(String::from)).collect();
        let uri = words.as_ref().and_then(|words| words.first()?.parse::<Uri>().ok());
        match (params.command.as_str(), uri, words) {
            (CANCEL, ..) => Some(Ok(self.cancel(client).into())),
            (PROVE, Some(uri), Some(words)) => {
                let flags = if words.len() > 1 { words[1..].to_vec() } else { self.settings.flags.clone() };
                let token = params.work_done_progress_params.work_done_token;
                let failure = self.start(&uri, &flags, (Some(id.clone()), token), documents, client).err()?;
                Some(Ok(announce(failure.exit, first_line(&failure), client)))
            }
            _ => Some(Err((
                ErrorCode::InvalidParams,
                format!(
                    "the commands are `{PROVE}`, with a file's URI and any options of `prove`, and `{CANCEL}`"
                ),
            ))),
        }
    }

    /// A file that cannot be proved yet is saved in silence.
    pub fn saved(&mut self, params: DidSaveTextDocumentParams, documents: &mut Documents, client: &Client) {
        if self.settings.prove_on_save {
            documents.refresh(client);
            let flags = self.settings.flags.clone();
            if let Err(failure) =
                self.start(&params.text_document.uri, &flags, (None, None), documents, client)
            {
                client.log(failure.message);
            }
        }
    }

    fn start(
        &mut self,
        uri: &Uri,
        flags: &[String],
        (request, token): (Option<RequestId>, Option<ProgressToken>),
        documents: &Documents,
        client: &Client,
    ) -> Result<()> {
        let model = documents.model_of(&documents.path(uri));
        let (model, analysis) =
            model.ok_or_else(|| Failure::usage(format!("{} is not open", uri.as_str())))?;
        let attempt = Attempt::start(analysis, model, flags, self.certificates.get(model))?;
        self.cancel(client);
        self.started += 1;
        let token = token.or_else(|| client.progress_token(self.started));
        let title = format!("Proving {}", model.file_name().unwrap_or_default().to_string_lossy());
        client.progress(
            &token,
            WorkDoneProgress::Begin(WorkDoneProgressBegin {
                title,
                cancellable: Some(true),
                ..Default::default()
            }),
        );
        self.job = Some(Job {
            attempt,
            model: model.into(),
            analysis: analysis.clone(),
            request,
            token,
            status: String::new(),
        });
        Ok(())
    }

    /// Returns whether a proof was running.
    pub fn cancel(&mut self, client: &Client) -> bool {
        let cancelled = json!({ "exit_code": Exit::Undecided as u8, "message": "cancelled" });
        self.job.take().map(|job| job.end(cancelled, client)).is_some()
    }

    pub fn cancel_request(&mut self, params: CancelParams, client: &Client) {
        let id = Some(match params.id {
            NumberOrString::Number(number) => RequestId::from(number),
            NumberOrString::String(text) => RequestId::from(text),
        });
        if self.job.as_ref().is_some_and(|job| job.request == id) {
            self.cancel(client);
        }
    }

    pub fn cancel_progress(&mut self, params: WorkDoneProgressCancelParams, client: &Client) {
        if self.job.as_ref().is_some_and(|job| job.token.as_ref() == Some(&params.token)) {
            self.cancel(client);
        }
    }

    /// Reports progress, or the verdict. A proof of a text that has changed is cancelled.
    pub fn poll(&mut self, documents: &mut Documents, client: &Client) {
        self.certificates.retain(|model, _| documents.open.contains_key(model));
        let Some(job) = self.job.as_mut().filter(|_| !documents.is_stale()) else { return };
        let is_current = |analysis: &Arc<Analysis>| Arc::ptr_eq(analysis, &job.analysis);
        let document = documents.open.get_mut(&job.model);
        let Some(document) = document.filter(|document| document.analysis.as_ref().is_some_and(is_current))
        else {
            self.cancel(client);
            return;
        };
        let (exit, summary) = match job.attempt.verdict() {
            None => return job.report(client),
            Some(Err(failure)) => (failure.exit, first_line(&failure)),
            Some(Ok(Verdict { exit, summary, marks, edits, certificate })) => {
                let offer = match &edits {
                    Ok(edits) if edits.is_empty() => String::new(),
                    Ok(_) => ". A code action inserts the proof that was found".into(),
                    Err(why) => format!(". The proof that was found cannot be inserted: {why}"),
                };
                (document.marks, document.edits) = (marks, edits.unwrap_or_default());
                self.certificates.extend(certificate.map(|certificate| (job.model.clone(), certificate)));
                documents.publish(client);
                (exit, summary + &offer)
            }
        };
        if let Some(job) = self.job.take() {
            job.end(announce(exit, summary, client), client);
        }
    }

    pub fn actions(&self, documents: &Documents, params: CodeActionParams) -> Vec<CodeAction> {
        let uri = params.text_document.uri;
        let model = documents.model_of(&documents.path(&uri));
        let edits = model.map_or(&[][..], |(model, _)| &documents.open[model].edits);
        let insert = (!edits.is_empty()).then(|| CodeAction {
            title: "Insert the proof that was found".into(),
            kind: Some(CodeActionKind::QUICKFIX),
            edit: Some(workspace_edit(edits, documents)),
            ..CodeAction::default()
        });
        let (title, name) =
            if self.is_running() { ("Cancel the proof", CANCEL) } else { ("Prove this model", PROVE) };
        let command = Some(Command::new(title.into(), name.into(), Some(vec![json!(uri)])));
        let run = CodeAction {
            title: title.into(),
            kind: Some(CodeActionKind::SOURCE),
            command,
            ..CodeAction::default()
        };
        let is_wanted = |action: &CodeAction| {
            params
                .context
                .only
                .as_ref()
                .is_none_or(|kinds| kinds.iter().any(|kind| Some(kind) == action.kind.as_ref()))
        };
        insert.into_iter().chain([run]).filter(is_wanted).collect()
    }
}

impl Job {
    fn report(&mut self, client: &Client) {
        let status = self.attempt.status();
        if status != self.status {
            let report = WorkDoneProgressReport { message: Some(status.clone()), ..Default::default() };
            client.progress(&self.token, WorkDoneProgress::Report(report));
            self.status = status;
        }
    }

    fn end(self, answer: Value, client: &Client) {
        let message = answer["message"].as_str().map(String::from);
        client.progress(&self.token, WorkDoneProgress::End(WorkDoneProgressEnd { message }));
        if let Some(id) = self.request {
            client.respond(id, Ok(answer));
        }
    }
}

fn first_line(failure: &Failure) -> String {
    format!("{}: {}", failure.exit.word(), failure.message.lines().next().unwrap_or_default())
}

/// Shows the verdict, and returns it as the command's answer.
fn announce(exit: Exit, message: String, client: &Client) -> Value {
    let kind = match exit {
        Exit::Success => MessageType::INFO,
        Exit::Undecided => MessageType::WARNING,
        Exit::Rejected | Exit::Error => MessageType::ERROR,
    };
    client.show(kind, message.clone());
    json!({ "exit_code": exit as u8, "message": message })
}

fn workspace_edit(edits: &[Edit], documents: &Documents) -> WorkspaceEdit {
    let in_file = |edits: &[Edit]| {
        let path: &Path = &edits[0].location.path;
        let edits = edits.iter().map(|edit| TextEdit::new(places::range(&edit.location), edit.text.clone()));
        Some((documents.uri(path)?, edits.collect()))
    };
    WorkspaceEdit::new(
        edits.chunk_by(|one, next| one.location.path == next.location.path).filter_map(in_file).collect(),
    )
}
