//! Messages to and from the editor, and what it can show.

use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{LogMessage, Progress, ShowMessage};
use lsp_types::request::{Request as _, WorkDoneProgressCreate};
use lsp_types::{
    ClientCapabilities, LogMessageParams, MarkupKind, MessageType, ProgressParams, ProgressParamsValue,
    ProgressToken, ShowMessageParams, WorkDoneProgress, WorkDoneProgressCreateParams,
};
use serde_json::Value;

pub type Answer<T = Value> = Result<T, (ErrorCode, String)>;

pub struct Client {
    connection: Connection,
    pub shows_markdown: bool,
    pub nests_symbols: bool,
    shows_progress: bool,
}

impl Client {
    pub fn new(connection: Connection, capabilities: &ClientCapabilities) -> Client {
        let text = capabilities.text_document.as_ref();
        let formats = text.and_then(|text| text.hover.as_ref()?.content_format.as_ref());
        let nests = text.and_then(|text| text.document_symbol.as_ref()?.hierarchical_document_symbol_support);
        Client {
            connection,
            shows_markdown: formats.is_some_and(|formats| formats.contains(&MarkupKind::Markdown)),
            nests_symbols: nests == Some(true),
            shows_progress: capabilities.window.as_ref().and_then(|window| window.work_done_progress)
                == Some(true),
        }
    }

    /// `None` once the editor has gone, and `Some(None)` if it is silent for the time given.
    pub fn receive(&self, patience: Option<Duration>) -> Option<Option<Message>> {
        match patience.map(|time| self.connection.receiver.recv_timeout(time)) {
            None => self.connection.receiver.recv().ok().map(Some),
            Some(Err(error)) if error.is_disconnected() => None,
            Some(received) => Some(received.ok()),
        }
    }

    /// That the editor has gone is noticed on receiving.
    fn send(&self, message: impl Into<Message>) {
        let _ = self.connection.sender.send(message.into());
    }

    pub fn respond(&self, id: RequestId, answer: Answer) {
        self.send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        });
    }

    pub fn notify<N: lsp_types::notification::Notification>(&self, params: N::Params) {
        self.send(Notification::new(N::METHOD.into(), params));
    }

    pub fn show(&self, typ: MessageType, message: String) {
        self.notify::<ShowMessage>(ShowMessageParams { typ, message });
    }

    pub fn log(&self, message: String) {
        self.notify::<LogMessage>(LogMessageParams { typ: MessageType::WARNING, message });
    }

    /// `None` if the editor shows no progress.
    pub fn progress_token(&self, number: i32) -> Option<ProgressToken> {
        let token = self.shows_progress.then(|| ProgressToken::String(format!("rankcert/{number}")))?;
        let params = WorkDoneProgressCreateParams { token: token.clone() };
        self.send(Request::new(number.into(), WorkDoneProgressCreate::METHOD.into(), params));
        Some(token)
    }

    pub fn progress(&self, token: &Option<ProgressToken>, value: WorkDoneProgress) {
        if let Some(token) = token.clone() {
            self.notify::<Progress>(ProgressParams { token, value: ProgressParamsValue::WorkDone(value) });
        }
    }
}
