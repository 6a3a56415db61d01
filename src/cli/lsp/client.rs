//! Messages to the editor.

use std::collections::HashMap;

use lsp_types::{MessageType, ProgressToken};
use serde_json::{Value, json};

use super::capabilities::Capabilities;
use super::message::Answer;
use super::transport;

/// A request of the server that waits for its response.
pub enum Question {
    WatchFiles,
    CreateProgress(ProgressToken),
    ApplyEdit,
}

#[derive(Default)]
pub struct Client {
    pub capabilities: Capabilities,
    last_id: u64,
    questions: HashMap<u64, Question>,
}

impl Client {
    /// That the editor has gone is noticed on receiving.
    fn send(&self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        let _ = transport::write_frame(std::io::stdout().lock(), &message);
    }

    pub fn respond(&self, id: &Value, answer: Answer) {
        self.send(match answer {
            Ok(result) => json!({ "id": id, "result": result }),
            Err(refusal) => {
                json!({ "id": id, "error": { "code": refusal.code as i32, "message": refusal.message } })
            }
        });
    }

    pub fn notify(&self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    pub fn ask(&mut self, question: Question, params: Value) {
        let method = match question {
            Question::WatchFiles => "client/registerCapability",
            Question::CreateProgress(_) => "window/workDoneProgress/create",
            Question::ApplyEdit => "workspace/applyEdit",
        };
        self.last_id += 1;
        self.questions.insert(self.last_id, question);
        self.send(json!({ "id": self.last_id, "method": method, "params": params }));
    }

    /// The question that a response answers, unless none was asked or it has been answered.
    pub fn take_question(&mut self, id: &Value) -> Option<Question> {
        self.questions.remove(&id.as_u64()?)
    }

    pub fn show(&self, kind: MessageType, message: &str) {
        self.notify("window/showMessage", json!({ "type": kind, "message": message }));
    }

    pub fn log(&self, message: &str) {
        self.notify("window/logMessage", json!({ "type": MessageType::WARNING, "message": message }));
    }
}
