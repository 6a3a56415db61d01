//! Code actions, and where "Insert the proof" lands.

use serde_json::{Value, json};

use super::Editor;
use crate::rewriting::WORK;

const LITERALS: &str = "codeActionLiteralSupport";
const VERSIONS: &str = "documentChanges";
const APPLY_EDIT: &str = "applyEdit";

fn editor_with(features: &[&str]) -> Editor {
    let mut capabilities = json!({ "workspace": {
        APPLY_EDIT: features.contains(&APPLY_EDIT),
        "workspaceEdit": { VERSIONS: features.contains(&VERSIONS) },
    } });
    if features.contains(&LITERALS) {
        capabilities["textDocument"]["codeAction"][LITERALS] =
            json!({ "codeActionKind": { "valueSet": [] } });
    }
    Editor::with(capabilities)
}

fn actions(editor: &mut Editor, uri: &str, only: Value) -> Value {
    let start = json!({ "line": 0, "character": 0 });
    let params = json!({
        "textDocument": { "uri": uri },
        "range": { "start": start, "end": start },
        "context": { "diagnostics": [], "only": only },
    });
    editor.ask("textDocument/codeAction", params)
}

fn execute(editor: &mut Editor, command: &Value) -> Value {
    editor.ask(
        "workspace/executeCommand",
        json!({ "command": command["command"], "arguments": command["arguments"] }),
    )
}

#[test]
fn an_edit_names_its_version_and_keeps_the_line_endings() {
    let mut editor = editor_with(&[LITERALS, VERSIONS]);
    let uri = editor.open("m.live", "");
    editor.change(&uri, &WORK.replace('\n', "\r\n"));
    assert_eq!(editor.exit_code(&uri), 0);
    let edit = actions(&mut editor, &uri, json!(["quickfix"]))[0]["edit"].take();
    assert_eq!(edit.get("changes"), None);
    assert_eq!(edit[VERSIONS][0]["textDocument"], json!({ "uri": uri, "version": 2 }));
    let inserted = &edit[VERSIONS][0]["edits"][0];
    assert_eq!(inserted["range"]["start"]["line"], 11);
    let text = inserted["newText"].as_str().unwrap();
    assert!(text.contains("\r\n  rank ") && !text.replace("\r\n", "").contains('\n'), "{text:?}");

    editor.change(&uri, &format!("\n{WORK}"));
    assert_eq!(actions(&mut editor, &uri, json!(["quickfix"])), json!([]));
    assert_eq!(actions(&mut editor, &uri, json!(["source"]))[0]["command"]["command"], "rankcert.prove");
    assert_eq!(actions(&mut editor, &uri, json!(["refactor"])), json!([]));
}

#[test]
fn without_versions_the_edit_is_made_when_it_is_chosen() {
    let mut editor = editor_with(&[LITERALS, APPLY_EDIT]);
    let uri = editor.open("m.live", WORK);
    assert_eq!(editor.exit_code(&uri), 0);
    let action = actions(&mut editor, &uri, Value::Null)[0].take();
    assert_eq!(action.get("edit"), None);
    editor.change(&uri, &format!("\n\n{WORK}"));
    assert_eq!(execute(&mut editor, &action["command"])["code"], -32803);
    assert!(!editor.has_received("workspace/applyEdit"));

    assert_eq!(editor.exit_code(&uri), 0);
    editor.inbox.clear();
    assert_eq!(execute(&mut editor, &action["command"]), Value::Null);
    let question = editor.next_of("workspace/applyEdit");
    assert_eq!(question["params"]["edit"]["changes"][&uri][0]["range"]["start"]["line"], 13);
    assert_eq!(execute(&mut editor, &action["command"])["code"], -32803, "it goes in only once");
    editor
        .send(json!({ "id": question["id"], "result": { "applied": false, "failureReason": "read-only" } }));
    assert!(editor.shown().contains("did not insert the proof: read-only"));
}

#[test]
fn a_closed_file_has_no_version_so_it_is_edited_by_command() {
    let mut editor = editor_with(&[LITERALS, VERSIONS, APPLY_EDIT]);
    let part = format!("{WORK}proof finish {{\n}}\n");
    editor.folder.write("part.live", &part);
    let uri = editor.open("m.live", "include \"part.live\"\n");
    assert_eq!(editor.exit_code(&uri), 0);
    let action = actions(&mut editor, &uri, Value::Null)[0].take();
    editor.folder.write("part.live", format!("\n{part}"));
    assert_eq!(execute(&mut editor, &action["command"])["code"], -32803);
    assert_eq!(editor.exit_code(&uri), 0);
    assert_eq!(execute(&mut editor, &action["command"]), Value::Null);
    let edit = editor.next_of("workspace/applyEdit")["params"]["edit"][VERSIONS][0].take();
    assert_eq!(edit["textDocument"], json!({ "uri": editor.uri("part.live"), "version": null }));
    assert_eq!(edit["edits"][0]["range"]["start"]["line"], 12);
}

#[test]
fn an_editor_without_literals_gets_commands() {
    let mut editor = editor_with(&[APPLY_EDIT, VERSIONS]);
    let uri = editor.open("m.live", WORK);
    let prove = actions(&mut editor, &uri, Value::Null)[0].take();
    assert_eq!(
        prove,
        json!({ "title": "Prove this model", "command": "rankcert.prove", "arguments": [uri] })
    );
    assert_eq!(execute(&mut editor, &prove)["exit_code"], 0);
    let insert = actions(&mut editor, &uri, Value::Null)[0].take();
    assert_eq!(execute(&mut editor, &insert), Value::Null);
    let edit = editor.next_of("workspace/applyEdit")["params"]["edit"].take();
    assert_eq!(edit[VERSIONS][0]["textDocument"]["version"], 1);
}

#[test]
fn an_editor_with_no_safe_way_to_edit_is_told_of_the_command_line() {
    let mut editor = editor_with(&[LITERALS]);
    let uri = editor.open("m.live", WORK);
    assert_eq!(editor.exit_code(&uri), 0);
    assert!(editor.shown().contains("`rankcert prove --write`"));
    assert_eq!(actions(&mut editor, &uri, json!(["quickfix"])), json!([]));
    let insert = json!({ "command": "rankcert.insertProof", "arguments": [uri] });
    assert_eq!(execute(&mut editor, &insert)["code"], -32803);
    assert!(!editor.has_received("workspace/applyEdit"));
}
