//! Certificates from files and to bytes, and why one is refused.

use std::path::Path;

use kernel::{Certificate, FORMAT_VERSION, Matched};
use rankcert::describe;

use super::files;
use super::output::{Exit, Failure, Result};

/// The largest file that is tried as a model, for the sake of a better message.
const GUESSED: usize = 1 << 20;

/// What the bytes of the file at `path` say. Nothing in it has been checked.
pub fn decode(path: &Path, bytes: &[u8]) -> Result<Certificate> {
    Certificate::from_bytes(bytes).map_err(|error| refusal(path, bytes, &error))
}

/// The bytes of a certificate, unless they would not decode again.
pub fn encode(certificate: Certificate) -> kernel::Result<Vec<u8>> {
    let bytes = certificate.to_bytes();
    drop(certificate);
    Certificate::from_bytes(&bytes)?;
    Ok(bytes)
}

/// A certificate's bytes, and the kernel's verdict on them.
pub fn load(path: &Path) -> Result<(Vec<u8>, Matched)> {
    let bytes = files::read(path, kernel::limits::BYTES)?;
    match kernel::match_premises(&bytes) {
        Ok(matched) => Ok((bytes, matched)),
        Err(error) => Err(refusal(path, &bytes, &error)),
    }
}

pub fn refusal(path: &Path, bytes: &[u8], error: &kernel::Error) -> Failure {
    let reads_as_model = || {
        let text = std::str::from_utf8(bytes).ok().filter(|text| text.len() <= GUESSED);
        let model = text.and_then(|text| syntax::parse(text).ok());
        model.is_some_and(|model| !model.statement.transitions.is_empty())
    };
    let advice = match error {
        kernel::Error::NotACertificate if files::is_lfs_pointer(bytes) => {
            &format!(": {}", files::LFS_POINTER)
        }
        kernel::Error::NotACertificate if files::is_macos_metadata(path) => {
            &format!(": {}", files::MACOS_METADATA)
        }
        kernel::Error::NotACertificate if files::is_model(path) || reads_as_model() => {
            let name = files::name(path);
            return Failure::usage(format!(
                "{name} is a model, not a certificate; `rankcert prove {name}` makes one"
            ));
        }
        kernel::Error::NotACertificate if bytes.starts_with(b"{") => {
            "; if it is one in JSON, `rankcert convert` turns it back"
        }
        kernel::Error::Checksum => line_ending_advice(bytes),
        kernel::Error::Version(version) if *version > FORMAT_VERSION => "; upgrade rankcert to read it",
        _ => "",
    };
    Failure::new(Exit::Rejected, format!("{}{advice}", syntax::printable(&error.to_string())))
}

/// The bytes of CR and LF are small numbers, so a certificate has many of each, mostly apart.
/// A conversion to CRLF is therefore evident, but one to LF only leaves no pair.
fn line_ending_advice(bytes: &[u8]) -> &'static str {
    let line_feeds = bytes.iter().filter(|&&byte| byte == b'\n').count();
    let pairs = bytes.windows(2).filter(|pair| pair == b"\r\n").count();
    if pairs == 0 {
        "; if it was copied as text, its line endings may have been converted"
    } else if pairs == line_feeds {
        "; its line endings were converted to CRLF, as if it were text: get it again, in git with `*.cert binary` in .gitattributes"
    } else {
        ""
    }
}

/// As `load`, for a command that is about one file: the message names it.
pub fn load_only(path: &Path) -> Result<(Vec<u8>, Matched)> {
    load(path).map_err(|failure| match failure.exit {
        Exit::Rejected => {
            Failure::new(failure.exit, format!("{} is rejected: {}", files::name(path), failure.message))
        }
        _ => failure,
    })
}

pub fn replay_refusal(matched: &Matched, error: replay::Error) -> Failure {
    match error {
        replay::Error::NoEvidence => {
            Failure::new(Exit::Undecided, format!("{error}; re-solve its premises with --solver CMD"))
        }
        _ => Failure::new(Exit::Rejected, describe::replay_error(matched, error)),
    }
}
