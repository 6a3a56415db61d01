//! `rankcert lsp`, from a client of our own and from Neovim.

mod actions;
mod editors;
mod freshness;
mod messages;
mod proving;
mod queries;

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::Folder;

struct Editor {
    folder: Folder,
    server: Child,
    replies: BufReader<ChildStdout>,
    last_id: i32,
    /// Of the text that was changed last.
    version: i32,
    /// What the server has sent, and no test has looked at yet.
    inbox: Vec<Value>,
}

/// A line from 1, and a message.
type Mark = (u64, String);

fn at(uri: &str, line: u32, character: u32) -> Value {
    json!({ "textDocument": { "uri": uri }, "position": { "line": line, "character": character } })
}

impl Editor {
    /// Before `initialize`.
    fn start() -> Editor {
        let folder = Folder::new();
        let mut server = folder.command("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        Editor { folder, server, replies, last_id: 0, version: 1, inbox: Vec::new() }
    }

    fn new() -> Editor {
        Editor::with(json!({}))
    }

    fn with(capabilities: Value) -> Editor {
        let mut editor = Editor::start();
        editor.initialize(json!({ "capabilities": capabilities }));
        editor
    }

    fn initialize(&mut self, params: Value) {
        assert_eq!(self.ask("initialize", params)["serverInfo"]["name"], "rankcert");
        self.tell("initialized", json!({}));
    }

    fn raw_uri(&self, name: &str) -> String {
        format!("file://{}/{name}", self.folder.path("").canonicalize().unwrap().display())
    }

    fn uri(&self, name: &str) -> String {
        self.raw_uri(name).replace(' ', "%20").replace('é', "%C3%A9")
    }

    fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    fn send_content(&mut self, content: &[u8]) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n", content.len()).as_bytes());
        self.send_bytes(content);
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.send_content(message.to_string().as_bytes());
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    fn request(&mut self, method: &str, params: Value) -> i32 {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": params }));
        self.last_id
    }

    fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert!(self.replies.read_line(&mut header).unwrap() > 0, "the server has ended");
        }
        let mut content = vec![0; header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap()];
        self.replies.read_exact(&mut content).unwrap();
        let message: Value = serde_json::from_slice(&content).unwrap();
        assert_eq!(message["jsonrpc"], "2.0");
        message
    }

    fn next(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(found) = self.inbox.iter().position(&is_wanted) {
                return self.inbox.remove(found);
            }
            let message = self.receive();
            self.inbox.push(message);
        }
    }

    fn next_of(&mut self, method: &str) -> Value {
        self.next(|message| message["method"] == method)
    }

    fn has_received(&self, method: &str) -> bool {
        self.inbox.iter().any(|message| message["method"] == method)
    }

    fn shown(&mut self) -> String {
        self.next_of("window/showMessage")["params"]["message"].as_str().unwrap().into()
    }

    /// The result, or else the error.
    fn answer(&mut self, id: i32) -> Value {
        let mut reply = self.next(|message| message["id"] == id && message["method"].is_null());
        assert_ne!(reply.get("result").is_some(), reply.get("error").is_some());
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
        self.open_uri(&uri, text);
        uri
    }

    fn open_uri(&mut self, uri: &str, text: &str) {
        let item = json!({ "uri": uri, "languageId": "rankcert", "version": 1, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": item }));
    }

    fn change(&mut self, uri: &str, text: &str) {
        self.version += 1;
        let document = json!({ "uri": uri, "version": self.version });
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        );
    }

    /// The next diagnostics of a file.
    fn marks(&mut self, uri: &str) -> Vec<Mark> {
        let sent = self.next(|message| message["params"]["uri"] == uri);
        let mark = |one: &Value| {
            (one["range"]["start"]["line"].as_u64().unwrap() + 1, one["message"].as_str().unwrap().into())
        };
        sent["params"]["diagnostics"].as_array().unwrap().iter().map(mark).collect()
    }

    /// The last diagnostics of a file that have come so far.
    fn last_marks(&mut self, uri: &str) -> Vec<Mark> {
        let mut marks = self.marks(uri);
        while self.inbox.iter().any(|message| message["params"]["uri"] == uri) {
            marks = self.marks(uri);
        }
        marks
    }

    fn prove(&mut self, arguments: Value) -> i32 {
        self.request(
            "workspace/executeCommand",
            json!({ "command": "rankcert.prove", "arguments": arguments }),
        )
    }

    /// Of proving an open text.
    fn exit_code(&mut self, uri: &str) -> Value {
        let id = self.prove(json!([uri]));
        self.answer(id)["exit_code"].take()
    }

    /// Of a text that has no diagnostics before it is proved.
    fn verdict(&mut self, name: &str, text: &str) -> (Value, Vec<Mark>) {
        let uri = self.open(name, text);
        assert_eq!(self.marks(&uri), []);
        (self.exit_code(&uri), self.last_marks(&uri))
    }

    /// Returns the token, once its progress has begun.
    fn accept_progress(&mut self) -> Value {
        let question = self.next_of("window/workDoneProgress/create");
        self.send(json!({ "id": question["id"], "result": null }));
        let begin = self.next(|message| message["params"]["value"]["kind"] == "begin");
        assert_eq!(begin["params"]["token"], question["params"]["token"]);
        begin["params"]["token"].clone()
    }

    fn status(&mut self) -> Option<i32> {
        // Waiting would close the input, and that also ends the server.
        let _input = self.server.stdin.take();
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = (self.server.kill(), self.server.wait());
    }
}
