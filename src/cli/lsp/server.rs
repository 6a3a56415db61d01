//! The server's life cycle, and what it does with each message.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use lsp_types::MessageType;
use serde_json::{Value, json};

use super::actions;
use super::capabilities::{self, Capabilities};
use super::client::{Client, Question};
use super::commands::{CANCEL, INSERT, PROVE};
use super::diagnostics::Diagnostics;
use super::documents::Documents;
use super::message::{Answer, ErrorCode, Message, Refusal};
use super::proving::{Ending, Order, Proving, Settings};
use super::{params, queries};
use crate::cli::output::Exit;

/// The pause in typing after which a text is read again, and the time between looks at a running proof.
const PAUSE: Duration = Duration::from_millis(40);
/// The time between looks at the disk. Not every editor watches files, and none watches all.
const DISK_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Phase {
    #[default]
    Uninitialized,
    Serving,
    ShutDown,
}

#[derive(Default)]
pub struct Server {
    pub phase: Phase,
    client: Client,
    documents: Documents,
    diagnostics: Diagnostics,
    proving: Proving,
    /// `None` while no text is open.
    next_refresh: Option<Instant>,
    has_asked_to_watch: bool,
}

impl Server {
    /// Breaks with the exit code if the editor asks the server to exit.
    pub fn handle(&mut self, message: Message) -> ControlFlow<Exit> {
        match message {
            Message::Request { id, method, params } => {
                if let Some(answer) = self.request(&id, &method, &params).transpose() {
                    self.client.respond(&id, answer);
                }
            }
            Message::Notification { method, .. } if method == "exit" => {
                return ControlFlow::Break(self.exit_code());
            }
            Message::Unreadable { id, refusal, text } => {
                self.client.respond(&id, Err(refusal));
                if text.contains("/didChange\"") {
                    self.documents.lose_track(None);
                    self.refresh_soon();
                }
            }
            _ if self.phase != Phase::Serving => {}
            Message::Notification { method, params } => {
                if let Err(refusal) = self.notification(&method, &params) {
                    self.client.log(&format!("`{method}` is ignored: {}", refusal.message));
                }
            }
            Message::Response { id, result } => self.response(&id, result),
        }
        ControlFlow::Continue(())
    }

    /// As the protocol asks, an end without `shutdown` is exit 1.
    pub fn exit_code(&self) -> Exit {
        if self.phase == Phase::ShutDown { Exit::Success } else { Exit::Rejected }
    }

    /// How long to wait for a message before [`Server::work`] is due.
    pub fn timeout(&self) -> Duration {
        if self.proving.is_running() {
            return PAUSE;
        }
        self.next_refresh.map_or(Duration::MAX, |time| time.saturating_duration_since(Instant::now()))
    }

    /// Does what is due. It is called only when no message waits, since that might change a text.
    pub fn work(&mut self) {
        let verdict = self.proving.poll(&self.client);
        let is_refresh_due = self.next_refresh.is_some_and(|time| time <= Instant::now());
        // A verdict is shown only if its files are still as they were when the proof began.
        if verdict.is_some() || is_refresh_due {
            self.refresh();
        }
        let Some(verdict) = verdict else { return };
        if let Some(ending) = self.proving.record(verdict, &mut self.documents, &self.client) {
            self.diagnostics.publish(&self.documents, &self.client);
            ending.show(&self.client);
            self.proving.end(&ending, &self.client);
        }
    }

    fn refresh(&mut self) {
        self.documents.refresh();
        self.proving.drop_outdated(&self.documents, &self.client);
        self.diagnostics.publish(&self.documents, &self.client);
        let is_idle = self.documents.all().is_empty();
        self.next_refresh = if is_idle { None } else { Some(Instant::now() + DISK_INTERVAL) };
    }

    fn refresh_soon(&mut self) {
        if self.phase == Phase::Serving {
            self.next_refresh = Some(Instant::now() + PAUSE);
        }
    }

    /// `None` if the answer has been sent, or comes with a verdict.
    fn request(&mut self, id: &Value, method: &str, params: &Value) -> Answer<Option<Value>> {
        match (self.phase, method) {
            (Phase::Uninitialized, "initialize") => {
                self.initialize(id, params);
                Ok(None)
            }
            (Phase::Uninitialized, _) => {
                Err(Refusal::new(ErrorCode::ServerNotInitialized, "the first request must be `initialize`"))
            }
            (Phase::ShutDown, _) => {
                Err(Refusal::new(ErrorCode::InvalidRequest, "the server has been shut down"))
            }
            (Phase::Serving, "initialize") => {
                Err(Refusal::new(ErrorCode::InvalidRequest, "the server has been initialized already"))
            }
            (Phase::Serving, "shutdown") => {
                self.proving.cancel(&self.client);
                self.phase = Phase::ShutDown;
                self.next_refresh = None;
                Ok(Some(Value::Null))
            }
            (Phase::Serving, "workspace/executeCommand") => {
                self.refresh();
                self.command(id, params::read(params)?)
            }
            (Phase::Serving, _) => {
                self.refresh();
                self.query(method, params).map(Some)
            }
        }
    }

    fn initialize(&mut self, id: &Value, params: &Value) {
        self.client.capabilities = Capabilities::read(&params["capabilities"]);
        self.client.respond(id, Ok(capabilities::of_server()));
        self.phase = Phase::Serving;
        match serde_json::from_value::<Option<Settings>>(params["initializationOptions"].clone()) {
            Ok(settings) => self.proving.settings = settings.unwrap_or_default(),
            Err(error) => {
                self.client.show(MessageType::WARNING, &format!("rankcert's settings are ignored: {error}"));
            }
        }
    }

    fn query(&self, method: &str, params: &Value) -> Answer {
        let documents = &self.documents;
        let capabilities = &self.client.capabilities;
        Ok(match method {
            "textDocument/definition" => json!(queries::definition(params::read(params)?, documents)),
            "textDocument/hover" => json!(queries::hover(params::read(params)?, documents, capabilities)),
            "textDocument/completion" => {
                json!(queries::completions(params::read(params)?, documents, capabilities))
            }
            "textDocument/documentSymbol" => {
                json!(queries::outline(params::read(params)?, documents, capabilities))
            }
            "textDocument/codeAction" if cfg!(feature = "search") => {
                json!(actions::list(
                    params::read(params)?,
                    self.proving.is_running(),
                    documents,
                    capabilities
                ))
            }
            _ => {
                return Err(Refusal::new(
                    ErrorCode::MethodNotFound,
                    format!("rankcert does not answer `{method}`"),
                ));
            }
        })
    }

    fn command(&mut self, id: &Value, command: params::Command) -> Answer<Option<Value>> {
        match command.command.as_str() {
            PROVE => {
                let (uri, flags) = command.uri_and_words()?;
                let order = Order { uri, flags, request: Some(id.clone()), token: command.work_done_token };
                let Err(failure) = self.proving.start(order, &self.documents, &mut self.client) else {
                    return Ok(None);
                };
                let ending = Ending::from(failure);
                ending.show(&self.client);
                Ok(Some(ending.json()))
            }
            CANCEL => Ok(Some(json!(self.proving.cancel(&self.client)))),
            INSERT => {
                let (uri, _) = command.uri_and_words()?;
                actions::insert(&uri, &mut self.documents, &mut self.client).map(Some)
            }
            other => Err(Refusal::new(
                ErrorCode::InvalidParams,
                format!("there is no command `{other}`; there are `{PROVE}`, `{CANCEL}` and `{INSERT}`"),
            )),
        }
    }

    fn notification(&mut self, method: &str, params: &Value) -> Answer<()> {
        match method {
            "initialized" => self.ask_to_watch_files(),
            "textDocument/didOpen" => {
                let params::Open { text_document } = params::read(params)?;
                self.diagnostics.forget(&text_document.uri);
                self.documents.open(text_document);
                self.refresh_soon();
            }
            "textDocument/didChange" => self.changed(params)?,
            "textDocument/didClose" => {
                let params::InDocument { text_document } = params::read(params)?;
                self.documents.close(&text_document.uri);
                self.refresh_soon();
            }
            "textDocument/didSave" => {
                let params::InDocument { text_document } = params::read(params)?;
                self.saved(text_document.uri);
            }
            "workspace/didChangeWatchedFiles" => self.refresh_soon(),
            "$/cancelRequest" if self.proving.answers_request(&params["id"]) => {
                self.proving.cancel(&self.client);
            }
            "window/workDoneProgress/cancel" if self.proving.reports_to(&params["token"]) => {
                self.proving.cancel(&self.client);
            }
            _ => {}
        }
        Ok(())
    }

    fn ask_to_watch_files(&mut self) {
        if self.has_asked_to_watch || !self.client.capabilities.watches_files {
            return;
        }
        self.has_asked_to_watch = true;
        let registration = json!({
            "id": "rankcert/models",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": { "watchers": [{ "globPattern": "**/*.{live,pyv}" }] },
        });
        self.client.ask(Question::WatchFiles, json!({ "registrations": [registration] }));
    }

    fn changed(&mut self, params: &Value) -> Answer<()> {
        self.refresh_soon();
        match params::read(params) {
            Ok(change) => self.documents.change(change),
            Err(refusal) => {
                if let Some(uri) = params["textDocument"]["uri"].as_str() {
                    self.documents.lose_track(Some(uri));
                }
                return Err(refusal);
            }
        }
        Ok(())
    }

    /// A file that cannot be proved yet is saved in silence.
    fn saved(&mut self, uri: String) {
        self.refresh();
        if !self.proving.settings.prove_on_save {
            return;
        }
        let order = Order { uri, ..Order::default() };
        if let Err(failure) = self.proving.start(order, &self.documents, &mut self.client) {
            self.client.log(&failure.message);
        }
    }

    fn response(&mut self, id: &Value, result: Result<Value, String>) {
        match (self.client.take_question(id), result) {
            (Some(Question::CreateProgress(token)), Ok(_)) => {
                self.proving.progress.accept(&token, &self.client)
            }
            (Some(Question::CreateProgress(token)), Err(_)) => self.proving.progress.refuse(&token),
            (Some(Question::ApplyEdit), Ok(result)) if result["applied"] != true => {
                self.show_refused_edit(result["failureReason"].as_str().unwrap_or("it gives no reason"));
            }
            (Some(Question::ApplyEdit), Err(cause)) => self.show_refused_edit(&cause),
            _ => {}
        }
    }

    fn show_refused_edit(&self, cause: &str) {
        let message = format!("the editor did not insert the proof: {cause}; prove the model again");
        self.client.show(MessageType::WARNING, &message);
    }
}
