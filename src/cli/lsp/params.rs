//! The parameters that the server reads.
//!
//! Those of `lsp_types` refuse a URI with a raw `[` or `é`, which editors do send. Here a URI is a string.

use lsp_types::{Position, ProgressToken, TextDocumentContentChangeEvent};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::message::{Answer, ErrorCode, Refusal};

pub fn read<P: DeserializeOwned>(params: &Value) -> Answer<P> {
    P::deserialize(params)
        .map_err(|error| Refusal::new(ErrorCode::InvalidParams, format!("wrong parameters: {error}")))
}

#[derive(Deserialize)]
pub struct Identifier {
    pub uri: String,
    pub version: Option<i64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct InDocument {
    pub text_document: Identifier,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct AtPosition {
    pub text_document: Identifier,
    pub position: Position,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Open {
    pub text_document: Item,
}

#[derive(Deserialize)]
pub struct Item {
    pub uri: String,
    pub version: Option<i64>,
    pub text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Change {
    pub text_document: Identifier,
    pub content_changes: Vec<TextDocumentContentChangeEvent>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CodeAction {
    pub text_document: Identifier,
    #[serde(default)]
    pub context: ActionContext,
}

#[derive(Default, Deserialize)]
pub struct ActionContext {
    pub only: Option<Vec<String>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Command {
    pub command: String,
    pub arguments: Option<Vec<Value>>,
    pub work_done_token: Option<ProgressToken>,
}

impl Command {
    /// The document's URI, and the words after it.
    pub fn uri_and_words(&self) -> Answer<(String, Vec<String>)> {
        let arguments = self.arguments.iter().flatten();
        let words: Option<Vec<String>> = arguments.map(|word| word.as_str().map(String::from)).collect();
        match words.as_deref() {
            Some([uri, rest @ ..]) => Ok((uri.clone(), rest.to_vec())),
            _ => Err(Refusal::new(
                ErrorCode::InvalidParams,
                format!("the arguments of `{}` are strings, and start with a file's URI", self.command),
            )),
        }
    }
}
