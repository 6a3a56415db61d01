//! The server survives any message, and keeps to the protocol's life cycle.

use serde_json::{Value, json};

use super::{Editor, at};
use crate::Folder;
use crate::rewriting::WORK;

#[track_caller]
fn assert_serves(editor: &mut Editor, uri: &str) {
    let symbols = editor.ask("textDocument/documentSymbol", json!({ "textDocument": { "uri": uri } }));
    assert_eq!(symbols[0]["name"], "worker");
}

/// The id and the code of the next error.
fn next_error(editor: &mut Editor) -> (Value, Value) {
    let mut reply = editor.next(|message| message["error"].is_object());
    (reply.get("id").unwrap().clone(), reply["error"]["code"].take())
}

#[test]
fn unreadable_content_gets_an_error() {
    let mut editor = Editor::new();
    let uri = editor.open("m.live", WORK);
    let deep = "[".repeat(100_000);
    let cases: [(&[u8], Value, i32); 11] = [
        (b"", Value::Null, -32700),
        (b"{\"id\": 1, \"method\"", Value::Null, -32700),
        (b"\xff\xfe\0", Value::Null, -32700),
        (b"\"\\ud8", Value::Null, -32700),
        (deep.as_bytes(), Value::Null, -32700),
        (b"[]", Value::Null, -32600),
        (b"3", Value::Null, -32600),
        (b"{}", Value::Null, -32600),
        (b"{\"id\": [], \"method\": \"shutdown\"}", Value::Null, -32600),
        (b"{\"id\": \"a\", \"method\": 3}", json!("a"), -32600),
        (b"{\"id\": 99999999999, \"method\": \"$/nope\"}", json!(99999999999u64), -32601),
    ];
    for (content, id, code) in cases {
        editor.send_content(content);
        assert_eq!(next_error(&mut editor), (id, json!(code)));
        assert_serves(&mut editor, &uri);
    }
    assert_eq!(editor.exit_code(&uri), 0);
}

#[test]
fn reading_goes_on_after_a_bad_header() {
    let mut editor = Editor::new();
    let uri = editor.open("m.live", WORK);
    let frames: [&[u8]; 8] = [
        b"hello\n",
        b"\xff\xfe\r\n\r\n",
        b"Content-Type: text\r\n\r\n{}",
        b"Content-Length: many\r\n\r\n{}",
        b"Content-Length: -1\r\n\r\n",
        b"Content-Length: 99999999999999\r\n\r\n{}",
        b"Content-Length: 3\r\n\r\n{\"id\": 1}",
        b"Content-Length: 2\r\nContent-Type: a; charset=latin1\r\n\r\n{}",
    ];
    for frame in frames {
        editor.inbox.clear();
        editor.send_bytes(frame);
        assert_serves(&mut editor, &uri);
        assert_eq!(next_error(&mut editor), (Value::Null, json!(-32700)));
    }
    editor.inbox.clear();
    editor
        .send_bytes(b"\r\ncontent-type: a; charset=UTF8\ncontent-length:21\n\n{\"id\":0,\"method\":\"x\"}\n");
    assert_eq!(next_error(&mut editor), (json!(0), json!(-32601)));
}

#[test]
fn a_lone_surrogate_or_a_stray_byte_is_one_character() {
    let mut editor = Editor::new();
    let uri = editor.open("m.live", "");
    assert_eq!(editor.marks(&uri), []);
    let odd: [(&[u8], u32); 5] =
        [(br"\ud800", 1), (br"\udc00\ud800", 2), (br"\ud83d\ude00", 2), (br"\\ud800", 6), (b"\xe9", 1)];
    for (characters, units) in odd {
        let document = json!({ "uri": uri, "version": 2 });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": "include \"@\"" }] });
        let message = json!({ "method": "textDocument/didChange", "params": params }).to_string();
        let (before, after) = message.split_once('@').unwrap();
        editor.send_content(&[before.as_bytes(), characters, after.as_bytes()].concat());
        let sent = editor.next_of("textDocument/publishDiagnostics");
        assert_eq!(sent["params"]["diagnostics"][0]["range"]["end"]["character"], 10 + units, "{sent}");
    }
}

#[test]
fn a_uri_is_read_in_any_spelling_and_answered_in_the_editors() {
    let mut editor = Editor::start();
    let root = editor.raw_uri("[a] é");
    editor.initialize(
        json!({ "rootUri": root, "workspaceFolders": [{ "uri": root }], "capabilities": { "window": 3 } }),
    );
    for folder in ["[a] é", "100%", "c#", "a|b^{c}"] {
        editor.folder.write(&format!("{folder}/part.live"), "sort node\n");
        let uri = editor.raw_uri(&format!("{folder}/m.live"));
        editor.open_uri(&uri, "include \"part.live\"\nmutable up(node)\ninit up(N)\naxiom nope");
        assert_eq!(editor.marks(&uri), [(4, "unknown name `nope`".into())]);
        let respelled = uri.replace("m.live", "%6d.live");
        assert_eq!(editor.ask("textDocument/definition", at(&respelled, 2, 6))["uri"], uri);
    }
}

#[test]
fn wrong_parameters_are_answered_and_end_nothing() {
    let mut editor = Editor::start();
    editor.initialize(json!({ "initializationOptions": { "flags": 3 } }));
    assert!(editor.shown().starts_with("rankcert's settings are ignored"));
    let uri = editor.open("m.live", WORK);
    for params in [Value::Null, json!([1]), json!("a"), json!({}), json!({ "textDocument": { "uri": 3 } })] {
        for method in ["didOpen", "didChange", "didSave", "didClose"] {
            editor.tell(&format!("textDocument/{method}"), params.clone());
        }
        for method in
            ["$/cancelRequest", "window/workDoneProgress/cancel", "workspace/didChangeWatchedFiles", "x"]
        {
            editor.tell(method, params.clone());
        }
        for method in ["hover", "definition", "completion", "documentSymbol", "codeAction"] {
            assert_eq!(editor.ask(&format!("textDocument/{method}"), params.clone())["code"], -32602);
        }
        assert_eq!(editor.ask("workspace/executeCommand", params)["code"], -32602);
    }
    editor.send(json!({ "id": 77, "result": null }));
    editor.send(json!({ "id": null, "error": { "code": -32700, "message": "what?" } }));
    assert_eq!(editor.ask("textDocument/rename", json!({}))["code"], -32601);
    assert_eq!(editor.ask("textDocument/hover", at(&uri, u32::MAX, u32::MAX)), Value::Null);
    assert_eq!(editor.ask("textDocument/hover", at("file:///\0", 0, 0)), Value::Null);
    for (arguments, cause) in [(json!([]), "with a file's URI"), (json!(["untitled:1"]), "is not open")] {
        let id = editor.prove(arguments);
        assert!(editor.answer(id)["message"].as_str().unwrap().contains(cause));
    }
    assert_eq!(editor.exit_code(&uri), 0);
    assert!(editor.inbox.iter().all(|message| message["method"].is_string()), "only requests are answered");
}

#[test]
fn only_the_time_between_initialize_and_shutdown_is_served() {
    let mut editor = Editor::start();
    let uri = editor.open("m.live", WORK);
    assert_eq!(editor.ask("shutdown", Value::Null)["code"], -32002);
    editor.send_content(b"{");
    assert_eq!(next_error(&mut editor).1, -32700);
    editor.initialize(Value::Null);
    assert_eq!(editor.ask("initialize", json!({ "capabilities": {} }))["code"], -32600);
    assert_eq!(
        editor.ask("textDocument/documentSymbol", json!({ "textDocument": { "uri": uri } })),
        Value::Null
    );
    assert_eq!(editor.ask("shutdown", Value::Null), Value::Null);
    editor.open("late.live", "axiom nope");
    editor.tell("textDocument/didSave", json!({ "textDocument": { "uri": uri } }));
    assert_eq!(editor.ask("shutdown", Value::Null)["code"], -32600);
    assert_eq!(editor.inbox, [] as [Value; 0]);
    editor.tell("exit", Value::Null);
    assert_eq!(editor.status(), Some(0));
}

#[test]
fn an_end_without_shutdown_is_a_failure() {
    for mut editor in [Editor::start(), Editor::new()] {
        editor.tell("exit", Value::Null);
        assert_eq!(editor.status(), Some(1));
    }
    let mut editor = Editor::new();
    editor.send_bytes(b"Content-Length: 100\r\n\r\n{");
    drop(editor.server.stdin.take());
    assert_eq!(editor.status(), Some(1));
    Folder::new().shell("echo hello | rankcert lsp").exits(2).tells("no editor has begun");
}
