//! `rankcert lsp`, from a client of our own and from Neovim.

use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::conventions::ENDLESS;
use crate::rewriting::WORK;
use crate::{Folder, edited, in_project};

struct Editor {
    folder: Folder,
    server: Child,
    replies: BufReader<ChildStdout>,
    sent: i32,
    /// What the server has sent, and no test has looked at yet.
    inbox: Vec<Value>,
}

impl Editor {
    fn new(settings: Value) -> Editor {
        let folder = Folder::new();
        let mut server = folder.command("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Editor { folder, server, replies, sent: 0, inbox: Vec::new() };
        let capabilities = json!({ "window": { "workDoneProgress": true } });
        editor.ask("initialize", json!({ "capabilities": capabilities, "initializationOptions": settings }));
        editor.tell("initialized", json!({}));
        editor
    }

    fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.path(name).canonicalize().unwrap().display())
            .replace(' ', "%20")
            .replace('é', "%C3%A9")
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params));
    }

    fn request(&mut self, method: &str, params: Value) -> i32 {
        self.sent += 1;
        self.send(Request::new(self.sent.into(), method.into(), params));
        self.sent
    }

    fn next(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(found) = self.inbox.iter().position(&is_wanted) {
                return self.inbox.remove(found);
            }
            self.inbox.push(json!(Message::read(&mut self.replies).unwrap().expect("the server goes on")));
        }
    }

    fn answer(&mut self, id: i32) -> Value {
        let mut reply = self.next(|message| message["id"] == id && message["method"].is_null());
        if reply["error"].is_null() { reply["result"].take() } else { reply["error"].take() }
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.request(method, params);
        self.answer(id)
    }

    /// The file on the disk is empty.
    fn open(&mut self, name: &str, text: &str) -> String {
        self.folder.write(name, "");
        let uri = self.uri(name);
        self.tell(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": uri, "languageId": "rankcert", "version": 1, "text": text } }),
        );
        uri
    }

    fn change(&mut self, uri: &str, text: &str) {
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": uri, "version": 2 }, "contentChanges": [{ "text": text }] }),
        );
    }

    /// The next diagnostics of a file, each with its line from 1.
    fn marks(&mut self, uri: &str) -> Vec<(u64, String)> {
        let sent = self.next(|message| message["params"]["uri"] == uri);
        let mark = |one: &Value| {
            (one["range"]["start"]["line"].as_u64().unwrap() + 1, one["message"].as_str().unwrap().into())
        };
        sent["params"]["diagnostics"].as_array().unwrap().iter().map(mark).collect()
    }

    fn prove(&mut self, arguments: Value) -> i32 {
        self.request(
            "workspace/executeCommand",
            json!({ "command": "rankcert.prove", "arguments": arguments }),
        )
    }

    /// Of a text that has no diagnostics before it is proved.
    fn verdict(&mut self, name: &str, text: &str) -> (Value, Vec<(u64, String)>) {
        let uri = self.open(name, text);
        assert_eq!(self.marks(&uri), []);
        let id = self.prove(json!([uri]));
        (self.answer(id)["exit_code"].take(), self.marks(&uri))
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = (self.server.kill(), self.server.wait());
    }
}

#[test]
fn diagnostics_follow_the_text_across_includes() {
    let mut editor = Editor::new(json!({}));
    editor.folder.write("é x/part.live", "sort node\naxiom nope\n");
    let (main, part) = (
        editor.open("main.live", "include \"é x/part.live\"\nmutable up(node)\n"),
        editor.uri("é x/part.live"),
    );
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
fn each_failed_line_is_marked_with_its_counterexample() {
    let mut editor = Editor::new(json!({}));
    let (exit, marks) = editor
        .verdict("a.live", &format!("{WORK}invariant !asked(W)\n\ninvariant\n  !done(W) | !asked(W)\n"));
    assert_eq!((exit, marks.iter().map(|mark| mark.0).collect()), (json!(1), vec![12, 14]));
    assert!(
        marks[0].1.contains("step: ask(worker0)") && marks[1].1.contains("done(w) -> !asked(w)"),
        "{marks:?}"
    );

    let proof = "proof finish {\n  helpful ask(w): w = h & !asked(h)\n  helpful work(w): w = h & asked(h)\n  rank bin(!done(h))\n}\n";
    let (_, marks) = editor.verdict("b.live", &format!("{WORK}{proof}"));
    assert!(matches!(&marks[..], [(15, message)] if message.contains("ask(worker0)")), "{marks:?}");

    let (_, marks) = editor.verdict("c.live", &edited(WORK, "ask, work", "ask"));
    assert!(
        matches!(&marks[..], [(8, message)] if message.contains("finish is false") && message.contains("loop")),
        "{marks:?}"
    );

    let (exit, marks) = editor.verdict(
        "d.live",
        &edited(WORK, "weak fair ask, work", "fair asks(w: worker): ask(w)  weak fair work"),
    );
    assert!(
        exit == 0 && matches!(&marks[..], [(9, message)] if message.contains("weak fair asks")),
        "{marks:?}"
    );
    assert_eq!(editor.folder.names("."), ["a.live", "b.live", "c.live", "d.live"]);
}

#[test]
fn a_proof_can_be_cancelled_in_each_way_and_blocks_nothing() {
    let mut editor = Editor::new(json!({}));
    let uri = editor.open("m.live", ENDLESS);
    for way in 0..5 {
        let id = editor.prove(json!([uri]));
        let token =
            editor.next(|message| message["params"]["value"]["kind"] == "begin")["params"]["token"].take();
        assert_eq!(
            editor.ask("textDocument/documentSymbol", json!({ "textDocument": { "uri": uri } }))[0]["name"],
            "s"
        );
        match way {
            0 => assert_eq!(
                editor.ask("workspace/executeCommand", json!({ "command": "rankcert.cancel" })),
                true
            ),
            1 => editor.tell("$/cancelRequest", json!({ "id": id })),
            2 => editor.tell("window/workDoneProgress/cancel", json!({ "token": token })),
            3 => editor.change(&uri, &format!("{ENDLESS} ")),
            _ => assert_eq!(editor.ask("shutdown", Value::Null), Value::Null),
        }
        assert_eq!(editor.answer(id), json!({ "exit_code": 3, "message": "cancelled" }));
        editor.next(|message| {
            message["params"]["token"] == token && message["params"]["value"]["kind"] == "end"
        });
    }
    editor.tell("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
fn a_saved_file_is_proved_if_that_is_asked_for_and_an_edit_withdraws_the_offer() {
    let mut editor = Editor::new(json!({ "proveOnSave": true, "flags": ["--timeout", "60"] }));
    let uri = editor.open("m.live", WORK);
    editor.tell("textDocument/didSave", json!({ "textDocument": { "uri": uri } }));
    let shown = editor.next(|message| message["method"] == "window/showMessage");
    assert_eq!(shown["params"]["message"], "proved: finish. A code action inserts the proof that was found");
    let start = json!({ "line": 0, "character": 0 });
    let params = json!({ "textDocument": { "uri": uri }, "range": { "start": start, "end": start }, "context": { "diagnostics": [], "only": ["quickfix"] } });
    assert_eq!(
        editor.ask("textDocument/codeAction", params.clone())[0]["edit"]["changes"][&uri][0]["range"]["start"]
            ["line"],
        11
    );
    editor.change(&uri, &format!("\n{WORK}"));
    assert_eq!(editor.ask("textDocument/codeAction", params), json!([]));
}

#[test]
fn wrong_messages_are_answered_and_end_nothing() {
    let mut editor = Editor::new(json!({ "flags": 3 }));
    let uri = editor.open("m.live", WORK);
    editor.tell("textDocument/didChange", json!([1]));
    assert_eq!(editor.ask("textDocument/hover", json!({}))["code"], -32602);
    assert_eq!(editor.ask("textDocument/rename", json!({}))["code"], -32601);
    let far = json!({ "textDocument": { "uri": uri }, "position": { "line": 4000000000u32, "character": 4000000000u32 } });
    assert_eq!(editor.ask("textDocument/hover", far), Value::Null);
    for (arguments, cause) in [
        (json!([]), "with a file's URI"),
        (json!(["untitled:1"]), "is not open"),
        (json!([uri, "-o", "x"]), "'-o'"),
    ] {
        let id = editor.prove(arguments);
        assert!(editor.answer(id)["message"].as_str().unwrap().contains(cause));
    }
    drop(editor.server.stdin.take());
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
    editor.folder.shell("echo hello | rankcert lsp").exits(2).tells("no editor has begun");
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_highlights_navigates_and_proves() {
    let (folder, plugin, script) =
        (Folder::new(), in_project("editors/neovim"), in_project("tests/neovim.lua"));
    let (system, claim) = WORK.split_at(WORK.find("liveness").unwrap());
    folder.write("system.live", system);
    folder.write("m.live", format!("include \"system.live\"\nsafety ∀ w. ¬done(w) ∨ asked(w)\n{claim}"));
    let quoted = |text: String| shlex::try_quote(&text).unwrap().into_owned();
    let (plugin, script) = (
        quoted(format!("set runtimepath^={}", plugin.display())),
        quoted(format!("luafile {}", script.display())),
    );
    folder
        .shell(&format!("HOME=$PWD nvim --headless --clean -n --cmd {plugin} m.live -c {script} < /dev/null"))
        .exits(0)
        .says("all seen");
    assert!(folder.run("prove m.live --json").exits(0).json()["proof"].is_null());
}
