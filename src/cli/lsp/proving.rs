//! Starts, watches and cancels proofs. One proof runs at a time.

use std::collections::HashMap;
use std::sync::Arc;

use lsp_types::{
    MessageType, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin, WorkDoneProgressEnd,
    WorkDoneProgressReport,
};
use serde::Deserialize;
use serde_json::{Value, json};
use syntax::editor::Analysis;

use super::actions;
use super::client::Client;
use super::documents::{Address, Documents, Model};
use super::progress::Progress;
use crate::cli::output::{Exit, Failure, Result};
use crate::cli::prove::Attempt;
use crate::cli::verdict::Verdict;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct Settings {
    pub prove_on_save: bool,
    /// Options of `prove`, for a command that gives none.
    flags: Vec<String>,
}

/// What a proof is started with.
#[derive(Default)]
pub struct Order {
    pub uri: String,
    pub flags: Vec<String>,
    /// The command that waits for the verdict.
    pub request: Option<Value>,
    pub token: Option<ProgressToken>,
}

/// How a proof has ended.
pub struct Ending {
    exit: Exit,
    message: String,
}

struct Job {
    attempt: Attempt,
    root: Address,
    analysis: Arc<Analysis>,
    request: Option<Value>,
    token: Option<ProgressToken>,
    status: String,
}

#[derive(Default)]
pub struct Proving {
    pub settings: Settings,
    pub progress: Progress,
    job: Option<Job>,
    /// The last of each open model.
    certificates: HashMap<Address, Vec<u8>>,
}

impl Proving {
    pub fn is_running(&self) -> bool {
        self.job.is_some()
    }

    pub fn answers_request(&self, id: &Value) -> bool {
        self.job.as_ref().is_some_and(|job| job.request.as_ref() == Some(id))
    }

    pub fn reports_to(&self, token: &Value) -> bool {
        self.job.as_ref().and_then(|job| job.token.as_ref()).is_some_and(|own| json!(own) == *token)
    }

    /// The documents must have been refreshed.
    pub fn start(&mut self, order: Order, documents: &Documents, client: &mut Client) -> Result<()> {
        let Some((model, _)) = documents.model_of(&Address::of(&order.uri)) else {
            return Err(Failure::usage(format!("{} is not open", order.uri)));
        };
        if let Some(document) = documents.out_of_sync(model) {
            return Err(Failure::usage(format!(
                "the editor's last change to {} could not be read; edit it or open it again",
                document.uri
            )));
        }
        let root = &model.root.address;
        let flags = if order.flags.is_empty() { &self.settings.flags } else { &order.flags };
        let attempt =
            Attempt::start(model.analysis, root.path(), flags, self.certificates.get(root).cloned())?;
        self.cancel(client);

        let token = self.progress.token(order.token, client);
        let title = format!("Proving {}", root.path().file_name().unwrap_or_default().to_string_lossy());
        let begin = WorkDoneProgressBegin { title, cancellable: Some(true), ..Default::default() };
        self.progress.send(token.as_ref(), WorkDoneProgress::Begin(begin), client);
        self.job = Some(Job {
            attempt,
            root: root.clone(),
            analysis: model.analysis.clone(),
            request: order.request,
            token,
            status: String::new(),
        });
        Ok(())
    }

    /// Returns whether a proof was running.
    pub fn cancel(&mut self, client: &Client) -> bool {
        let was_running = self.is_running();
        self.end(&Ending { exit: Exit::Undecided, message: "cancelled".into() }, client);
        was_running
    }

    /// After the documents have been refreshed: cancels a proof of texts that have changed.
    pub fn drop_outdated(&mut self, documents: &Documents, client: &Client) {
        self.certificates.retain(|root, _| documents.get(root).is_some());
        if self.job.as_ref().is_some_and(|job| job.model(documents).is_none()) {
            self.cancel(client);
        }
    }

    /// Reports progress, and returns the verdict once there is one.
    pub fn poll(&mut self, client: &Client) -> Option<Result<Verdict>> {
        let job = self.job.as_mut()?;
        if let Some(verdict) = job.attempt.verdict() {
            return Some(verdict);
        }
        let status = job.attempt.status();
        if status != job.status {
            let report = WorkDoneProgressReport { message: Some(status.clone()), ..Default::default() };
            self.progress.send(job.token.as_ref(), WorkDoneProgress::Report(report), client);
            job.status = status;
        }
        None
    }

    /// Keeps the verdict's marks and edits with the model. `None` if the proof has been cancelled meanwhile.
    pub fn record(
        &mut self,
        verdict: Result<Verdict>,
        documents: &mut Documents,
        client: &Client,
    ) -> Option<Ending> {
        let job = self.job.as_ref()?;
        let Verdict { exit, summary, marks, edits, certificate } = match verdict {
            Ok(verdict) => verdict,
            Err(failure) => return Some(Ending::from(failure)),
        };
        if let Some(certificate) = certificate {
            self.certificates.insert(job.root.clone(), certificate);
        }
        let document = documents.get_mut(&job.root)?;
        document.marks = marks;
        document.edits = edits.clone().unwrap_or_default();
        let message = match edits {
            Ok(edits) if edits.is_empty() => summary,
            Ok(_) => {
                format!(
                    "{summary}. {}",
                    actions::offer(job.model(documents)?, documents, &client.capabilities)
                )
            }
            Err(why) => format!("{summary}. The proof that was found cannot be inserted: {why}"),
        };
        Some(Ending { exit, message })
    }

    /// Ends the progress, and answers the command that started the proof.
    pub fn end(&mut self, ending: &Ending, client: &Client) {
        let Some(job) = self.job.take() else { return };
        let end = WorkDoneProgressEnd { message: Some(ending.message.clone()) };
        self.progress.send(job.token.as_ref(), WorkDoneProgress::End(end), client);
        if let Some(id) = &job.request {
            client.respond(id, Ok(ending.json()));
        }
    }
}

impl Job {
    /// `None` if the editor no longer has the texts that are being proved.
    fn model<'a>(&self, documents: &'a Documents) -> Option<Model<'a>> {
        let root = documents.get(&self.root)?;
        let model = Model { root, analysis: root.analysis.as_ref()? };
        let is_current =
            Arc::ptr_eq(model.analysis, &self.analysis) && documents.out_of_sync(model).is_none();
        if is_current { Some(model) } else { None }
    }
}

impl Ending {
    pub fn show(&self, client: &Client) {
        let kind = match self.exit {
            Exit::Success => MessageType::INFO,
            Exit::Undecided => MessageType::WARNING,
            Exit::Rejected | Exit::Error => MessageType::ERROR,
        };
        client.show(kind, &self.message);
    }

    pub fn json(&self) -> Value {
        json!({ "exit_code": self.exit as u8, "message": self.message })
    }
}

impl From<Failure> for Ending {
    fn from(failure: Failure) -> Ending {
        let first_line = failure.message.lines().next().unwrap_or_default();
        Ending { exit: failure.exit, message: format!("{}: {first_line}", failure.exit.word()) }
    }
}
