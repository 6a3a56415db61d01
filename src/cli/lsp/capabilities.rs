//! What the editor can do, and what the server offers.

use lsp_types::{CompletionItemKind, SymbolKind};
use serde::Serialize;
use serde_json::{Value, json};

use super::commands::{CANCEL, INSERT, PROVE};

/// An editor that lists no kinds of symbol or completion knows those up to this number.
const LAST_ORIGINAL_KIND: u64 = 18;

/// Each is read by itself, so that one which is malformed only counts as absent.
#[derive(Default)]
pub struct Capabilities {
    pub prefers_markdown: bool,
    pub nests_symbols: bool,
    pub creates_progress: bool,
    pub watches_files: bool,
    pub takes_action_literals: bool,
    pub applies_edits: bool,
    pub checks_edit_versions: bool,
    symbol_kinds: Value,
    completion_kinds: Value,
}

impl Capabilities {
    pub fn read(declared: &Value) -> Capabilities {
        let text = &declared["textDocument"];
        let workspace = &declared["workspace"];
        let formats = text["hover"]["contentFormat"].as_array().map_or(&[][..], Vec::as_slice);
        let preferred = formats.iter().find(|&format| format == "markdown" || format == "plaintext");
        Capabilities {
            prefers_markdown: preferred.is_some_and(|format| format == "markdown"),
            nests_symbols: text["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            creates_progress: declared["window"]["workDoneProgress"] == true,
            watches_files: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            takes_action_literals: text["codeAction"]["codeActionLiteralSupport"].is_object(),
            applies_edits: workspace["applyEdit"] == true,
            checks_edit_versions: workspace["workspaceEdit"]["documentChanges"] == true,
            symbol_kinds: text["documentSymbol"]["symbolKind"]["valueSet"].clone(),
            completion_kinds: text["completion"]["completionItemKind"]["valueSet"].clone(),
        }
    }

    pub fn knows_symbol_kind(&self, kind: SymbolKind) -> bool {
        is_known(kind, &self.symbol_kinds)
    }

    pub fn knows_completion_kind(&self, kind: CompletionItemKind) -> bool {
        is_known(kind, &self.completion_kinds)
    }
}

fn is_known(kind: impl Serialize, listed: &Value) -> bool {
    let kind = json!(kind);
    match listed.as_array() {
        Some(listed) => listed.contains(&kind),
        None => kind.as_u64().is_some_and(|number| number <= LAST_ORIGINAL_KIND),
    }
}

/// The answer to `initialize`. Every editor must accept positions in UTF-16.
pub fn of_server() -> Value {
    let mut capabilities = json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::FULL, "save": true },
        "definitionProvider": true,
        "hoverProvider": true,
        "completionProvider": {},
        "documentSymbolProvider": true,
    });
    if cfg!(feature = "search") {
        capabilities["codeActionProvider"] = json!(true);
        capabilities["executeCommandProvider"] =
            json!({ "commands": [PROVE, CANCEL, INSERT], "workDoneProgress": true });
    }
    json!({
        "capabilities": capabilities,
        "serverInfo": { "name": "rankcert", "version": env!("CARGO_PKG_VERSION") },
    })
}
