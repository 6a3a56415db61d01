//! Progress of a proof. A token that the server makes may be used only if the editor accepts it.

use std::collections::HashMap;

use lsp_types::{ProgressToken, WorkDoneProgress};
use serde_json::json;

use super::client::{Client, Question};

enum State {
    /// With what has been held back so far.
    Proposed(Vec<WorkDoneProgress>),
    Accepted,
}

/// The tokens that have neither ended nor been refused.
#[derive(Default)]
pub struct Progress {
    tokens: HashMap<ProgressToken, State>,
    created: u64,
}

impl Progress {
    /// The token that came with a request, or else a new one. `None` if the editor shows no progress.
    pub fn token(&mut self, given: Option<ProgressToken>, client: &mut Client) -> Option<ProgressToken> {
        if let Some(token) = given {
            self.tokens.insert(token.clone(), State::Accepted);
            return Some(token);
        }
        if !client.capabilities.creates_progress {
            return None;
        }
        self.created += 1;
        let token = ProgressToken::String(format!("rankcert/{}", self.created));
        self.tokens.insert(token.clone(), State::Proposed(Vec::new()));
        client.ask(Question::CreateProgress(token.clone()), json!({ "token": token }));
        Some(token)
    }

    pub fn accept(&mut self, token: &ProgressToken, client: &Client) {
        if let Some(State::Proposed(held)) = self.tokens.insert(token.clone(), State::Accepted) {
            for value in held {
                self.send(Some(token), value, client);
            }
        }
    }

    pub fn refuse(&mut self, token: &ProgressToken) {
        self.tokens.remove(token);
    }

    pub fn send(&mut self, token: Option<&ProgressToken>, value: WorkDoneProgress, client: &Client) {
        let Some(token) = token else { return };
        match self.tokens.get_mut(token) {
            Some(State::Proposed(held)) => {
                held.retain(|earlier| !matches!(earlier, WorkDoneProgress::Report(_)));
                held.push(value);
            }
            Some(State::Accepted) => {
                client.notify("$/progress", json!({ "token": token, "value": value }));
                if matches!(value, WorkDoneProgress::End(_)) {
                    self.tokens.remove(token);
                }
            }
            None => {}
        }
    }
}
