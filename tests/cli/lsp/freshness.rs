//! The server reads and proves what is in the buffers and on the disk now.

use serde_json::json;

use super::{Editor, at};
use crate::conventions::ENDLESS;

const MAIN: &str = "include \"part.live\"\nsafety !on\n";
const SAFE: &str = "mutable relation on\ninit !on\ntransition step { on := false }\n";
const UNSAFE: &str = "mutable relation on\ninit !on\ntransition step { on := true  }\n";

#[test]
fn diagnostics_follow_the_text_across_includes() {
    let mut editor = Editor::new();
    editor.folder.write("é x/part.live", "sort node\naxiom nope\n");
    let main = editor.open("main.live", "include \"é x/part.live\"\nmutable up(node)\n");
    let part = editor.uri("é x/part.live");
    assert_eq!(editor.marks(&part), [(2, "unknown name `nope`".into())]);
    assert!(
        matches!(&editor.marks(&main)[..], [(1, message)] if message.ends_with("part.live:2: unknown name `nope`"))
    );
    let place = json!({ "textDocument": { "uri": main }, "position": { "line": 1, "character": 12 } });
    assert_eq!(editor.ask("textDocument/definition", place)["uri"], part);

    // A part that cannot be read alone is read as its includer does.
    editor.open("é x/part.live", "sort node\ninit up(N)\n");
    assert_eq!((editor.marks(&part), editor.marks(&main)), (vec![], vec![]));
    editor.tell("textDocument/didClose", json!({ "textDocument": { "uri": part } }));
    assert_eq!(editor.marks(&main), [(2, "unknown sort `node`\nhelp: declare it with `sort node`".into())]);
}

#[test]
fn an_included_file_is_read_again_without_word_from_the_editor() {
    let mut editor = Editor::new();
    editor.folder.write("part.live", SAFE);
    let main = editor.open("main.live", MAIN);
    assert_eq!(editor.exit_code(&main), 0);
    // Neither its length nor its time tells that it has changed.
    editor.folder.write("other.live", UNSAFE);
    editor.folder.shell("touch -r part.live other.live && cp -p other.live part.live").exits(0);
    assert_eq!(editor.exit_code(&main), 1);
    editor.folder.shell("rm part.live").exits(0);
    assert_eq!(editor.exit_code(&main), 2);
    editor.folder.shell("mkfifo part.live").exits(0);
    assert_eq!(editor.exit_code(&main), 2);
    editor.folder.shell("rm part.live").exits(0);
    editor.folder.write("part.live", SAFE);
    assert_eq!(editor.exit_code(&main), 0);
    assert!(!editor.has_received("client/registerCapability"));
}

#[test]
fn a_link_that_leads_elsewhere_is_followed_again() {
    let mut editor = Editor::new();
    editor.folder.write("safe/inner.live", SAFE);
    editor.folder.write("unsafe/inner.live", UNSAFE);
    editor.folder.write("part.live", "include \"current/inner.live\"\n");
    editor.folder.shell("ln -s safe current").exits(0);
    let main = editor.open("main.live", MAIN);
    assert_eq!(editor.exit_code(&main), 0);
    editor.folder.shell("rm current && ln -s unsafe current").exits(0);
    assert_eq!(editor.exit_code(&main), 1);
}

#[test]
fn a_buffer_counts_before_it_is_saved() {
    let mut editor = Editor::new();
    let part = editor.uri("part.live");
    editor.open_uri(&part, SAFE);
    let main = editor.open("main.live", MAIN);
    assert_eq!(editor.exit_code(&main), 0);
}

#[test]
fn what_prove_refuses_is_an_error_while_typing() {
    let mut editor = Editor::new();
    let uri = editor.open("main.live", "transition t {}  safety true\nsat trace { u }");
    let sent = editor.next(|message| message["params"]["uri"] == uri);
    assert_eq!(sent["params"]["diagnostics"][0]["severity"], 1);
}

#[test]
fn a_buffer_counts_until_it_is_closed() {
    let mut editor = Editor::new();
    let main = editor.open("main.live", MAIN);
    let part = editor.open("part.live", SAFE);
    editor.folder.write("part.live", UNSAFE);
    assert_eq!(editor.exit_code(&main), 0);
    editor.change(&part, UNSAFE);
    assert_eq!(editor.exit_code(&main), 1);
    editor.change(&part, SAFE);
    assert_eq!(editor.exit_code(&main), 0);
    editor.tell("textDocument/didClose", json!({ "textDocument": { "uri": part } }));
    assert_eq!(editor.exit_code(&main), 1);
}

#[test]
fn a_file_that_is_open_under_two_names_has_two_texts() {
    let mut editor = Editor::new();
    let file = editor.open("m.live", &format!("{UNSAFE}safety !on"));
    editor.folder.shell("ln -s m.live link.live").exits(0);
    let link = editor.uri("link.live");
    editor.open_uri(&link, &format!("{SAFE}safety !on"));
    assert_eq!(editor.exit_code(&file), 1);
    assert_eq!(editor.exit_code(&link), 0);
    assert!(editor.last_marks(&link).is_empty() && !editor.last_marks(&file).is_empty());
}

#[test]
fn marks_are_withdrawn_when_the_disk_changes() {
    for watches in [false, true] {
        let mut editor = Editor::with(
            json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": watches } } }),
        );
        editor.folder.write("part.live", UNSAFE);
        let main = editor.open("main.live", MAIN);
        assert_eq!(editor.exit_code(&main), 1);
        assert_eq!(editor.last_marks(&main)[0].0, 2);
        editor.folder.write("new", SAFE);
        editor.folder.shell("mv new part.live").exits(0);
        if watches {
            let registration =
                editor.next_of("client/registerCapability")["params"]["registrations"][0].take();
            assert_eq!(registration["registerOptions"]["watchers"][0]["globPattern"], "**/*.{live,pyv}");
            let changes = json!([{ "uri": editor.uri("part.live"), "type": 2 }]);
            editor.tell(registration["method"].as_str().unwrap(), json!({ "changes": changes }));
        }
        assert_eq!(editor.marks(&main), []);
    }
}

#[test]
fn a_change_on_the_disk_cancels_a_running_proof() {
    let mut editor = Editor::new();
    editor.folder.write("part.live", ENDLESS);
    let main = editor.open("main.live", "include \"part.live\"\n");
    let id = editor.prove(json!([main]));
    editor.ask("textDocument/hover", at(&main, 0, 0));
    editor.folder.write("part.live", SAFE);
    assert_eq!(editor.answer(id), json!({ "exit_code": 3, "message": "cancelled" }));
}

#[test]
fn a_change_to_a_range_is_not_taken_for_the_whole_text() {
    let mut editor = Editor::new();
    let uri = editor.open("m.live", &format!("# 𝕏\r\n{SAFE}safety !on # 𝕏x"));
    let replace = |line: u32, start: u32, end: u32, text: &str| {
        let range = json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } });
        json!({ "range": range, "text": text })
    };
    let changes = [replace(3, 24, 29, "true"), replace(4, 15, 99, "\n"), replace(99, 0, 0, "safety true")];
    editor.tell(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": uri, "version": 2 }, "contentChanges": changes }),
    );
    assert_eq!(editor.exit_code(&uri), 1);
    assert_eq!(editor.last_marks(&uri)[0].0, 5);
}

#[test]
fn nothing_is_proved_after_a_change_that_could_not_be_read() {
    let mut editor = Editor::new();
    let main = editor.open("main.live", MAIN);
    let part = editor.open("part.live", SAFE);
    editor.tell("textDocument/didChange", json!({ "textDocument": { "uri": part }, "contentChanges": 3 }));
    let id = editor.prove(json!([main]));
    assert!(editor.answer(id)["message"].as_str().unwrap().contains("part.live could not be read"));
    editor.change(&part, SAFE);
    assert_eq!(editor.exit_code(&main), 0);
    editor.send_content(br#"{"method": "textDocument/didChange", "params": {"#);
    assert_eq!(editor.exit_code(&main), 2);
}

#[test]
fn each_version_gets_its_diagnostics() {
    let mut editor = Editor::new();
    let uri = editor.open("m.live", "axiom nope");
    let first = editor.next_of("textDocument/publishDiagnostics")["params"].take();
    editor.change(&uri, "axiom nope\n");
    let second = editor.next_of("textDocument/publishDiagnostics")["params"].take();
    assert_eq!((&first["version"], &second["version"]), (&json!(1), &json!(2)));
    assert_eq!(first["diagnostics"], second["diagnostics"]);
}

#[test]
fn a_text_in_no_file_includes_nothing_and_is_not_blamed_for_it() {
    let mut editor = Editor::new();
    editor.folder.write("part.live", SAFE);
    let file = editor.open("main.live", "axiom nope");
    for uri in [file.replace("file://", "git:") + "?{\"ref\":\"HEAD\"}", "untitled:Untitled-1".into()] {
        editor.open_uri(&uri, MAIN);
        assert_eq!(editor.marks(&uri), []);
        let id = editor.prove(json!([uri]));
        assert!(editor.answer(id)["message"].as_str().unwrap().contains("this text is not in a file"));
        editor.change(&uri, &format!("{UNSAFE}safety !on"));
        assert_eq!(editor.exit_code(&uri), 1);
        assert_eq!(editor.last_marks(&uri)[0].0, 4);
        assert_eq!(editor.ask("textDocument/definition", at(&uri, 3, 9))["uri"], uri);
        editor.change(&uri, crate::rewriting::WORK);
        let id = editor.prove(json!([uri]));
        assert!(editor.answer(id)["message"].as_str().unwrap().ends_with("inserts the proof that was found"));
    }
    assert_eq!(editor.last_marks(&file), [(1, "unknown name `nope`".into())]);
}
