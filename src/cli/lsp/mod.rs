//! `rankcert lsp`: a language server, after version 3.17 of the Language Server Protocol.
//!
//! One thread reads messages, one handles them in order, and a proof runs on others. The disk is read again
//! before each answer and each verdict, so nothing depends on the editor's reports of changed files.
//!
//! | Module | Job |
//! | --- | --- |
//! | `server` | The life cycle, and what is done with each message. |
//! | `documents`, `diagnostics` | The open texts with their analyses; the diagnostics that follow from them. |
//! | `queries` | Definitions, hovers, completions and outlines. |
//! | `proving`, `progress` | The running proof; its progress. |
//! | `actions`, `commands` | Code actions, and the edit that inserts a found proof; the names of the commands. |
//! | `client`, `capabilities` | Messages to the editor; what it can do. |
//! | `transport`, `message`, `params` | From bytes to frames, to messages, to their parameters. |
//! | `uri`, `positions` | Paths and positions in the protocol's terms. |

mod actions;
mod capabilities;
mod client;
mod commands;
mod diagnostics;
mod documents;
mod message;
mod params;
mod positions;
mod progress;
mod proving;
mod queries;
mod server;
mod transport;
mod uri;

use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};

use super::output::{Exit, Failure, Result, tell};
use message::Message;
use server::{Phase, Server};

pub fn run() -> Result<Exit> {
    let messages = read_in_background()?;
    let mut server = Server::default();
    loop {
        match messages.recv_timeout(server.timeout()) {
            Ok(first) => {
                for message in [first].into_iter().chain(messages.try_iter()) {
                    if let ControlFlow::Break(exit) = server.handle(message) {
                        return Ok(exit);
                    }
                }
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) if server.phase == Phase::Uninitialized => {
                return Err(Failure::usage(
                    "no editor has begun the language server protocol: the input ended before `initialize`",
                ));
            }
            Err(RecvTimeoutError::Disconnected) => return Ok(server.exit_code()),
        }
        server.work();
    }
}

/// The channel closes when the input ends.
fn read_in_background() -> Result<Receiver<Message>> {
    let (sender, receiver) = channel();
    let read = move || {
        // The receiver goes away only as the process ends.
        let deliver = |frame| drop(sender.send(Message::of(frame)));
        if let Err(error) = transport::read_frames(std::io::stdin().lock(), deliver) {
            tell(format!("error: cannot read the editor's messages: {error}"));
        }
    };
    let thread = std::thread::Builder::new().spawn(read);
    thread.map_err(|error| Failure::usage(format!("cannot start a thread: {error}")))?;
    Ok(receiver)
}
