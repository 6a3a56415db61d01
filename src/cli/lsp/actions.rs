//! Code actions, and the edit that inserts a found proof.
//!
//! An editor may keep an action while the text changes. So an action holds the edit itself only if the editor
//! can check the version of each text in it. Otherwise it holds a command, and the edit is made when that runs.

use serde_json::{Map, Value, json};
use syntax::editor::Edit;

use super::capabilities::Capabilities;
use super::client::{Client, Question};
use super::commands::{CANCEL, INSERT, PROVE};
use super::documents::{Address, Documents, Model};
use super::message::{Answer, ErrorCode, Refusal};
use super::{params, positions};

const INSERT_TITLE: &str = "Insert the proof that was found";

enum Insertion {
    Edit,
    Command,
}

/// `None` if the editor has no safe way to insert the model's proof.
fn insertion(model: Model, documents: &Documents, capabilities: &Capabilities) -> Option<Insertion> {
    let has_version = |edit: &Edit| {
        documents.read_by(model, &edit.location.path).is_some_and(|document| document.version.is_some())
    };
    let is_versioned = capabilities.checks_edit_versions && model.root.edits.iter().all(has_version);
    if capabilities.takes_action_literals && is_versioned {
        Some(Insertion::Edit)
    } else if capabilities.applies_edits {
        Some(Insertion::Command)
    } else {
        None
    }
}

/// The sentence after a verdict that tells how to get the proof into the text.
pub fn offer(model: Model, documents: &Documents, capabilities: &Capabilities) -> &'static str {
    match insertion(model, documents, capabilities) {
        Some(_) => "A code action inserts the proof that was found",
        None => "`rankcert prove --write` inserts the proof that was found",
    }
}

pub fn list(
    params: params::CodeAction,
    is_proving: bool,
    documents: &Documents,
    capabilities: &Capabilities,
) -> Vec<Value> {
    let uri = &params.text_document.uri;
    let Some((model, _)) = documents.model_of(&Address::of(uri)) else { return Vec::new() };
    let is_wanted = |kind: &str| match &params.context.only {
        // The empty kind is the root of all kinds.
        Some(only) => only.iter().any(|wanted| wanted == kind || wanted.is_empty()),
        None => true,
    };
    let command = |title: &str, kind: &str, name: &str| {
        let command = json!({ "title": title, "command": name, "arguments": [uri] });
        if capabilities.takes_action_literals {
            json!({ "title": title, "kind": kind, "command": command })
        } else {
            command
        }
    };
    let mut actions = Vec::new();
    if is_wanted("quickfix") && !model.root.edits.is_empty() {
        match insertion(model, documents, capabilities) {
            Some(Insertion::Edit) => {
                let edit = workspace_edit(model, documents, capabilities);
                actions.push(json!({ "title": INSERT_TITLE, "kind": "quickfix", "edit": edit }));
            }
            Some(Insertion::Command) => actions.push(command(INSERT_TITLE, "quickfix", INSERT)),
            None => {}
        }
    }
    if is_wanted("source") {
        let (title, name) =
            if is_proving { ("Cancel the proof", CANCEL) } else { ("Prove this model", PROVE) };
        actions.push(command(title, "source", name));
    }
    actions
}

/// Asks the editor to insert the proof of the texts as they are now.
pub fn insert(uri: &str, documents: &mut Documents, client: &mut Client) -> Answer {
    let refuse = |message: &str| Err(Refusal::new(ErrorCode::RequestFailed, message));
    if !client.capabilities.applies_edits {
        return refuse("this editor takes no edits from the server; run `rankcert prove --write`");
    }
    let model = match documents.model_of(&Address::of(uri)) {
        Some((model, _)) if !model.root.edits.is_empty() => model,
        _ => return refuse("no proof has been found for the text as it is now; prove it again"),
    };
    let edit = workspace_edit(model, documents, &client.capabilities);
    client.ask(Question::ApplyEdit, json!({ "label": INSERT_TITLE, "edit": edit }));
    // The editor may report the change only later, and the proof must not go in twice meanwhile.
    let address = model.root.address.clone();
    if let Some(document) = documents.get_mut(&address) {
        document.edits.clear();
    }
    Ok(Value::Null)
}

fn workspace_edit(model: Model, documents: &Documents, capabilities: &Capabilities) -> Value {
    let mut versioned = Vec::new();
    let mut plain = Map::new();
    for edits in model.root.edits.chunk_by(|one, next| one.location.path == next.location.path) {
        let file = &edits[0].location.path;
        let line_ending = model.analysis.line_ending(file);
        let text_edit = |edit: &Edit| json!({ "range": positions::range(&edit.location), "newText": edit.text.replace('\n', line_ending) });
        let edits: Value = edits.iter().map(text_edit).collect();
        let uri = documents.uri_in(model, file);
        if capabilities.checks_edit_versions {
            let version = documents.read_by(model, file).and_then(|document| document.version);
            versioned.push(json!({ "textDocument": { "uri": uri, "version": version }, "edits": edits }));
        } else {
            plain.insert(uri, edits);
        }
    }
    if capabilities.checks_edit_versions {
        json!({ "documentChanges": versioned })
    } else {
        json!({ "changes": plain })
    }
}
