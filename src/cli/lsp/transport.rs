//! The base protocol: each message is a header with its length, and then its content.
//!
//! A frame that cannot be read is reported, and reading goes on at the next `Content-Length`.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

/// Bytes of one message. A model has at most an eighth of this, so it fits even if all of it is escaped.
const LARGEST_MESSAGE: u64 = 128 << 20;
const LENGTH_FIELD: &str = "content-length:";

pub enum Frame {
    Content(String),
    /// Its header names a character set other than UTF-8.
    Foreign {
        charset: String,
        content: String,
    },
    /// Input that belongs to no message, with the cause.
    Skipped {
        cause: String,
        text: String,
    },
}

/// Hands over each frame until the input ends or fails.
pub fn read_frames(mut input: impl BufRead, mut deliver: impl FnMut(Frame)) -> io::Result<()> {
    let mut header = Header::default();
    loop {
        let mut line = Vec::new();
        if input.by_ref().take(LARGEST_MESSAGE).read_until(b'\n', &mut line)? == 0 {
            return Ok(());
        }
        let line = String::from_utf8_lossy(&line);
        if !line.trim().is_empty() {
            if let Some(text) = header.add(line.trim()) {
                deliver(Frame::Skipped { cause: "it stands outside any message".into(), text: text.into() });
            }
            continue;
        }
        let Header { has_fields, length, charset } = std::mem::take(&mut header);
        // Some clients end a message with a line break that they do not count.
        if !has_fields {
            continue;
        }
        let Some(length) = length else {
            let cause = format!("its header has no Content-Length from 0 to {LARGEST_MESSAGE}");
            deliver(Frame::Skipped { cause, text: String::new() });
            continue;
        };
        let mut content = Vec::new();
        if (input.by_ref().take(length).read_to_end(&mut content)? as u64) < length {
            return Ok(());
        }
        // A buffer with a stray byte in a comment is still worth reading.
        let content = String::from_utf8_lossy(&content).into_owned();
        deliver(match charset {
            Some(charset) if charset != "utf-8" && charset != "utf8" => Frame::Foreign { charset, content },
            _ => Frame::Content(content),
        });
    }
}

#[derive(Default)]
struct Header {
    has_fields: bool,
    length: Option<u64>,
    charset: Option<String>,
}

impl Header {
    /// Returns the part of the line that is no field. After a frame with a wrong length, the rest of its
    /// content stands before the next header, on the same line.
    fn add<'a>(&mut self, line: &'a str) -> Option<&'a str> {
        let lowercase = line.to_ascii_lowercase();
        if let Some(start) = lowercase.rfind(LENGTH_FIELD) {
            let length = line[start + LENGTH_FIELD.len()..].trim().parse().ok();
            self.length = length.filter(|&length| length <= LARGEST_MESSAGE);
            self.has_fields = true;
            return if start == 0 { None } else { Some(&line[..start]) };
        }
        let Some((name, value)) = lowercase.split_once(':') else { return Some(line) };
        if !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
            return Some(line);
        }
        self.has_fields = true;
        if name == "content-type" {
            let charset = value.split(';').find_map(|parameter| parameter.trim().strip_prefix("charset="));
            self.charset = charset.map(|charset| charset.trim_matches('"').into());
        }
        None
    }
}

pub fn write_frame(mut output: impl Write, message: &Value) -> io::Result<()> {
    let content = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{content}", content.len())?;
    output.flush()
}
