//! JSON-RPC: what kind of message a frame holds, and the errors that answer a request.

use serde_json::Value;

use super::transport::Frame;

#[derive(Clone, Copy)]
pub enum ErrorCode {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    ServerNotInitialized = -32002,
    RequestFailed = -32803,
}

pub struct Refusal {
    pub code: ErrorCode,
    pub message: String,
}

impl Refusal {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Refusal {
        Refusal { code, message: message.into() }
    }
}

pub type Answer<T = Value> = Result<T, Refusal>;

pub enum Message {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    /// An error is given by its message.
    Response {
        id: Value,
        result: Result<Value, String>,
    },
    /// The `id` is null unless it could be read.
    Unreadable {
        id: Value,
        refusal: Refusal,
        text: String,
    },
}

impl Message {
    pub fn of(frame: Frame) -> Message {
        match frame {
            Frame::Content(text) => match parse(&text) {
                Ok(value) => classify(value, text),
                Err(error) => unreadable(Value::Null, ErrorCode::ParseError, &error.to_string(), text),
            },
            Frame::Foreign { charset, content } => {
                let id = parse(&content).map_or(Value::Null, |value| request_id(&value));
                unreadable(id, ErrorCode::ParseError, &format!("it is in {charset}, not in utf-8"), content)
            }
            Frame::Skipped { cause, text } => unreadable(Value::Null, ErrorCode::ParseError, &cause, text),
        }
    }
}

fn unreadable(id: Value, code: ErrorCode, cause: &str, text: String) -> Message {
    Message::Unreadable { id, refusal: Refusal::new(code, format!("cannot read a message: {cause}")), text }
}

fn request_id(message: &Value) -> Value {
    match &message["id"] {
        id @ (Value::Number(_) | Value::String(_)) => id.clone(),
        _ => Value::Null,
    }
}

fn classify(value: Value, text: String) -> Message {
    let id = request_id(&value);
    let Value::Object(mut fields) = value else {
        return unreadable(id, ErrorCode::InvalidRequest, "it is not an object", text);
    };
    let params = fields.remove("params").unwrap_or_default();
    match fields.remove("method") {
        Some(Value::String(method)) if !fields.contains_key("id") => Message::Notification { method, params },
        Some(Value::String(method)) if !id.is_null() => Message::Request { id, method, params },
        Some(Value::String(_)) => {
            unreadable(id, ErrorCode::InvalidRequest, "its `id` is neither a number nor a string", text)
        }
        Some(_) => unreadable(id, ErrorCode::InvalidRequest, "its `method` is not a string", text),
        None => match fields.remove("error") {
            Some(error) if !error.is_null() => {
                let cause = error["message"].as_str().unwrap_or("it gives no reason");
                Message::Response { id, result: Err(cause.into()) }
            }
            // Some clients leave out a result that is null.
            _ if fields.contains_key("id") => {
                Message::Response { id, result: Ok(fields.remove("result").unwrap_or_default()) }
            }
            _ => unreadable(id, ErrorCode::InvalidRequest, "it has neither a `method` nor an `id`", text),
        },
    }
}

fn parse(text: &str) -> serde_json::Result<Value> {
    serde_json::from_str(&without_lone_surrogates(text))
}

/// An editor's text may hold half of a surrogate pair, but a Rust string cannot. The replacement character is
/// also one UTF-16 code unit, so no position moves.
fn without_lone_surrogates(json: &str) -> String {
    let mut repaired = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        repaired.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let following = rest.get(6..).and_then(escaped_unit);
        let (length, is_lone) = match (escaped_unit(rest), following) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => (12, false),
            (Some(0xd800..=0xdfff), _) => (6, true),
            _ if rest.starts_with(r"\\") => (2, false),
            _ => (1, false),
        };
        repaired.push_str(if is_lone { r"\ufffd" } else { &rest[..length] });
        rest = &rest[length..];
    }
    repaired + rest
}

/// The code unit of the `\uXXXX` with which a text starts.
fn escaped_unit(text: &str) -> Option<u16> {
    u16::from_str_radix(text.strip_prefix(r"\u")?.get(..4)?, 16).ok()
}
