//! A model file's bytes as text, and back.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// UTF-8, unless a byte-order mark says UTF-16. A byte that is not UTF-8 becomes U+FFFD, which the
/// lexer allows in a comment but in no name or formula.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    let (text, encoding, is_malformed) = UTF_8.decode(bytes);
    if text.chars().take(2).any(|character| character == '\0') {
        return Err(
            "it is in UTF-32, in UTF-16 without a byte-order mark, or not text; save it as UTF-8".into()
        );
    }
    if is_malformed && encoding != UTF_8 {
        return Err("it starts like UTF-16 text but is not; save it as UTF-8".into());
    }
    Ok(text.into_owned())
}

/// A text with the encoding and the byte-order mark of the `original` file.
pub(crate) fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    let (encoding, mark_length) = Encoding::for_bom(original).unwrap_or((UTF_8, 0));
    let mut bytes = original[..mark_length].to_vec();
    // `encoding_rs` has no encoder for UTF-16.
    if encoding == UTF_16LE {
        bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
    } else if encoding == UTF_16BE {
        bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
    } else {
        bytes.extend(text.as_bytes());
    }
    bytes
}

/// Whether the file's text, written back, gives the same bytes.
pub(crate) fn round_trips(bytes: &[u8]) -> bool {
    decode(bytes).is_ok_and(|text| encode_like(bytes, &text) == bytes)
}
