//! Hovers, completions and outlines, in the forms that the editor can show.

use serde_json::{Value, json};

use super::{Editor, at};

const MODEL: &str = "enum phase { idle, busy }\nmutable constant now: phase\ninit now = idle\n";

#[test]
fn a_hover_has_the_format_that_the_editor_prefers() {
    for (formats, kind) in [
        (Value::Null, "plaintext"),
        (json!(["plaintext", "markdown"]), "plaintext"),
        (json!(["html", "markdown", "plaintext"]), "markdown"),
    ] {
        let mut editor = Editor::with(json!({ "textDocument": { "hover": { "contentFormat": formats } } }));
        let uri = editor.open("m.live", MODEL);
        let contents = editor.ask("textDocument/hover", at(&uri, 2, 6))["contents"].take();
        assert_eq!(contents["kind"], kind);
        assert_eq!(contents["value"].as_str().unwrap().contains("```"), kind == "markdown");
    }
}

#[test]
fn later_kinds_and_nesting_are_only_for_editors_that_know_them() {
    let kind_of_idle = |editor: &mut Editor, uri: &str| {
        let items = editor.ask("textDocument/completion", at(uri, 2, 11));
        items.as_array().unwrap().iter().find(|item| item["label"] == "idle").unwrap()["kind"].clone()
    };
    let mut old = Editor::new();
    let uri = old.open("m.live", MODEL);
    let symbols = old.ask("textDocument/documentSymbol", json!({ "textDocument": { "uri": uri } }));
    assert_eq!(symbols[0].get("containerName"), None);
    assert_eq!((&symbols[1]["containerName"], &symbols[1]["kind"]), (&json!("phase"), &json!(14)));
    assert_eq!(kind_of_idle(&mut old, &uri), 12);

    let all = json!({ "valueSet": (1..=25).collect::<Vec<_>>() });
    let mut new = Editor::with(json!({ "textDocument": {
        "documentSymbol": { "hierarchicalDocumentSymbolSupport": true, "symbolKind": all },
        "completion": { "completionItemKind": all },
    } }));
    let uri = new.open("m.live", MODEL);
    let symbols = new.ask("textDocument/documentSymbol", json!({ "textDocument": { "uri": uri } }));
    assert_eq!(symbols[0]["children"][0]["kind"], 22);
    assert_eq!(kind_of_idle(&mut new, &uri), 20);
}

#[test]
fn positions_are_in_utf_16_whatever_the_editor_prefers() {
    let mut editor = Editor::start();
    let capabilities = json!({ "general": { "positionEncodings": ["utf-8", "utf-32"] } });
    let answer = editor.ask("initialize", json!({ "capabilities": capabilities }));
    assert_eq!(answer["capabilities"]["positionEncoding"], "utf-16");
    editor.open("m.live", "axiom ¬nope");
    let sent = editor.next_of("textDocument/publishDiagnostics");
    assert_eq!(sent["params"]["diagnostics"][0]["range"]["start"]["character"], 7);
}
