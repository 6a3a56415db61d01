//! `rankcert lsp`: a language server.
//!
//! | Module | Job |
//! | --- | --- |
//! | `client` | Messages to the editor, and what it can show. |
//! | `documents` | The open files, their analyses, and the diagnostics that follow from them. |
//! | `queries` | Definitions, hovers, completions and outlines. |
//! | `proving` | The commands, and the edit that a proof offers. |
//! | `places` | Paths and positions in the protocol's terms. |

mod client;
mod documents;
mod places;
mod proving;
mod queries;

use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CodeActionProviderCapability, CompletionOptions, ExecuteCommandOptions, InitializeParams,
    InitializeResult, OneOf, ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::output::{Exit, Failure, Result};
use client::{Answer, Client};
use documents::Documents;
use proving::Proving;

/// The pause in typing after which a text is read again, and the time between looks at a running proof.
const PAUSE: Duration = Duration::from_millis(40);

struct Server {
    client: Client,
    documents: Documents,
    proving: Proving,
    is_shut_down: bool,
}

pub fn run() -> Result<Exit> {
    let (connection, threads) = Connection::stdio();
    let served = serve(connection);
    // After a failed start the reading thread may still wait for input.
    if served.is_ok() {
        threads
            .join()
            .map_err(|error| Failure::usage(format!("cannot read the editor's messages: {error}")))?;
    }
    served
}

fn capabilities() -> ServerCapabilities {
    let can_prove = cfg!(feature = "search");
    let commands = [proving::PROVE, proving::CANCEL].map(String::from).into();
    let (open_close, change, save) = (Some(true), Some(TextDocumentSyncKind::FULL), Some(true.into()));
    ServerCapabilities {
        text_document_sync: Some(
            TextDocumentSyncOptions { open_close, change, save, ..Default::default() }.into(),
        ),
        definition_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions::default()),
        document_symbol_provider: Some(OneOf::Left(true)),
        code_action_provider: can_prove.then_some(CodeActionProviderCapability::Simple(true)),
        execute_command_provider: can_prove.then(|| ExecuteCommandOptions { commands, ..Default::default() }),
        ..Default::default()
    }
}

/// As the protocol asks, an end without `shutdown` is exit 1.
fn serve(connection: Connection) -> Result<Exit> {
    let refusal =
        |cause: String| Failure::usage(format!("no editor has begun the language server protocol: {cause}"));
    let (id, params) = connection.initialize_start().map_err(|error| refusal(error.to_string()))?;
    let params: InitializeParams =
        serde_json::from_value(params).map_err(|error| refusal(error.to_string()))?;
    let server_info =
        Some(ServerInfo { name: "rankcert".into(), version: Some(env!("CARGO_PKG_VERSION").into()) });
    let client = Client::new(connection, &params.capabilities);
    client.respond(id, Ok(json!(InitializeResult { capabilities: capabilities(), server_info })));
    let proving = Proving::new(params.initialization_options, &client);
    let mut server = Server { client, documents: Documents::default(), proving, is_shut_down: false };
    loop {
        let is_busy = server.documents.is_stale() || server.proving.is_running();
        match server.client.receive(is_busy.then_some(PAUSE)) {
            Some(Some(Message::Request(request))) => server.request(request),
            Some(Some(Message::Notification(notification)))
                if notification.method != notice::Exit::METHOD =>
            {
                server.notification(notification);
            }
            Some(Some(Message::Response(_))) => {}
            Some(None) => server.documents.refresh(&server.client),
            _ => return Ok(if server.is_shut_down { Exit::Success } else { Exit::Rejected }),
        }
        server.proving.poll(&mut server.documents, &server.client);
    }
}

fn with<P: DeserializeOwned, T>(params: Value, handle: impl FnOnce(P) -> T) -> Answer<T> {
    serde_json::from_value(params).map(handle).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

impl Server {
    fn request(&mut self, Request { id, method, params }: Request) {
        let Server { client, documents, proving, is_shut_down } = self;
        documents.refresh(client);
        let answer = match method.as_str() {
            _ if *is_shut_down => Err((ErrorCode::InvalidRequest, "the server has been shut down".into())),
            request::Shutdown::METHOD => {
                proving.cancel(client);
                *is_shut_down = true;
                Ok(Value::Null)
            }
            request::GotoDefinition::METHOD => {
                with(params, |params| json!(queries::definition(documents, params)))
            }
            request::HoverRequest::METHOD => {
                with(params, |params| json!(queries::hover(documents, client, params)))
            }
            request::Completion::METHOD => {
                with(params, |params| json!(queries::completions(documents, params)))
            }
            request::DocumentSymbolRequest::METHOD => {
                with(params, |params| json!(queries::outline(documents, client, params)))
            }
            request::CodeActionRequest::METHOD => {
                with(params, |params| json!(proving.actions(documents, params)))
            }
            request::ExecuteCommand::METHOD => {
                match with(params, |params| proving.command(&id, params, documents, client)) {
                    Ok(None) => return,
                    Ok(Some(answer)) => answer,
                    Err(refusal) => Err(refusal),
                }
            }
            _ => Err((ErrorCode::MethodNotFound, format!("rankcert does not answer `{method}`"))),
        };
        client.respond(id, answer);
    }

    fn notification(&mut self, Notification { method, params }: Notification) {
        let Server { client, documents, proving, .. } = self;
        let handled = match method.as_str() {
            notice::DidOpenTextDocument::METHOD => with(params, |params| documents.open(params)),
            notice::DidChangeTextDocument::METHOD => with(params, |params| documents.change(params)),
            notice::DidCloseTextDocument::METHOD => with(params, |params| documents.close(params)),
            notice::DidChangeWatchedFiles::METHOD => with(params, |_: Value| documents.look_again()),
            notice::DidSaveTextDocument::METHOD => with(params, |params| {
                documents.look_again();
                proving.saved(params, documents, client);
            }),
            notice::Cancel::METHOD => with(params, |params| proving.cancel_request(params, client)),
            notice::WorkDoneProgressCancel::METHOD => {
                with(params, |params| proving.cancel_progress(params, client))
            }
            _ => Ok(()),
        };
        if let Err((_, cause)) = handled {
            client.log(format!("`{method}` is ignored: {cause}"));
        }
    }
}
