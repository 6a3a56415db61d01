//! The bytes of a text, however it was saved.

use std::ops::Range;

#[derive(Clone, Copy)]
struct Encoding {
    /// Bytes in a code unit.
    width: usize,
    big_endian: bool,
}

impl Encoding {
    /// A file without a byte-order mark starts with an ASCII character, whose zero bytes tell the
    /// encoding just as well.
    fn of(bytes: &[u8]) -> Encoding {
        let (width, big_endian) = match bytes {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => (4, true),
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => (2, false),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => (2, true),
            _ => (1, false),
        };
        Encoding { width, big_endian }
    }

    /// Calls `each` with every character and its number of bytes. `None` if they are no text.
    fn characters(self, bytes: &[u8], mut each: impl FnMut(char, usize)) -> Option<()> {
        let units = bytes.chunks_exact(self.width).map(|unit| {
            let append = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
            if self.big_endian { unit.iter().fold(0, append) } else { unit.iter().rev().fold(0, append) }
        });
        match self.width {
            // UTF-8, and Latin-1 where it is not. A wrong guess can only change a comment or be refused,
            // since names are ASCII.
            1 => bytes.utf8_chunks().for_each(|chunk| {
                chunk.valid().chars().for_each(|character| each(character, character.len_utf8()));
                chunk.invalid().iter().for_each(|&byte| each(byte.into(), 1));
            }),
            2 => char::decode_utf16(units.map(|unit| unit as u16)).try_for_each(|found| {
                found.ok().map(|character| each(character, 2 * character.len_utf16()))
            })?,
            _ => units.map(char::from_u32).try_for_each(|found| found.map(|character| each(character, 4)))?,
        }
        bytes.len().is_multiple_of(self.width).then_some(())
    }

    fn push(self, ascii: &str, out: &mut Vec<u8>) {
        for byte in ascii.bytes() {
            let place = if self.big_endian { self.width - 1 } else { 0 };
            out.extend((0..self.width).map(|at| if at == place { byte } else { 0 }));
        }
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mut text) = (Encoding::of(bytes), String::with_capacity(bytes.len()));
    encoding.characters(bytes, |character, _| text.push(character)).ok_or_else(|| {
        format!("it starts like UTF-{} text but is not; save it as UTF-8", 8 * encoding.width)
    })?;
    Ok(text)
}

/// The file with ASCII texts in place of some stretches of its normalised text, which are in order.
/// All other bytes stay, and new lines end like the file's first.
pub(crate) fn spliced(bytes: &[u8], edits: &[(Range<usize>, &str)]) -> Vec<u8> {
    // For each byte of the normalised text, where its character starts in the file.
    let (encoding, mut starts, mut at, mut previous) = (Encoding::of(bytes), Vec::new(), 0, '\0');
    let (mut first_break, mut ending) = (None, "\n");
    encoding.characters(bytes, |character, length| {
        if character == '\n' && previous == '\r' {
            ending = if first_break == Some(starts.len()) { "\r\n" } else { ending };
        } else if character != '\u{feff}' || !starts.is_empty() {
            starts.extend(std::iter::repeat_n(at, character.len_utf8()));
            if first_break.is_none() && matches!(character, '\r' | '\n') {
                (first_break, ending) = (Some(starts.len()), if character == '\r' { "\r" } else { "\n" });
            }
        }
        (at, previous) = (at + length, character);
    });
    starts.push(bytes.len());
    let (mut out, mut copied) = (Vec::new(), 0);
    for (range, text) in edits {
        out.extend(&bytes[copied..starts[range.start]]);
        encoding.push(&text.replace('\n', ending), &mut out);
        copied = starts[range.end];
    }
    out.extend(&bytes[copied..]);
    out
}
