//! `rankcert convert`: a certificate to JSON and back.

use std::path::Path;

use super::output::{Exit, Failure, Result};
use super::target::Target;
use super::{certificate, files, json};

/// Characters that are kept at each end of a long message.
const QUOTED: usize = 150;

/// Converts what decodes, whether or not it is a correct proof: `check` decides that.
pub fn run(input: &Path, output: &Path) -> Result<Exit> {
    let target = Target::new(output)?.sparing(input, "name another file with -o")?;
    let limit = |start: &[u8]| if json_in(start).is_some() { json::BYTES } else { kernel::limits::BYTES };
    let bytes = files::read_by_start(input, kernel::limits::BYTES, limit)?;
    let Some(text) = json_in(&bytes) else {
        let certificate = certificate::decode(input, &bytes)?;
        target.stage(true, |out| json::write(&certificate, out))?.commit()?;
        return Ok(Exit::Success);
    };
    let rejected = |why: String| {
        // A message may quote a string of any length. Its place comes last.
        let why: Vec<char> = why.chars().collect();
        let why = match why.len().checked_sub(QUOTED).filter(|&tail| tail > QUOTED) {
            Some(tail) => String::from_iter([&why[..QUOTED], &['…'], &why[tail..]].concat()),
            None => String::from_iter(why),
        };
        let message =
            format!("{} is not a certificate in JSON: {}", files::name(input), syntax::printable(&why));
        Failure::new(Exit::Rejected, message)
    };
    if bytes.len() > json::BYTES {
        return Err(rejected(format!("it is over {} MB", json::BYTES >> 20)));
    }
    let certificate = json::read(text).map_err(|why| rejected(why.to_string()))?;
    drop(bytes);
    target.write(&certificate::encode(certificate).map_err(|why| rejected(why.to_string()))?)?;
    Ok(Exit::Success)
}

fn json_in(bytes: &[u8]) -> Option<&[u8]> {
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    text.trim_ascii_start().starts_with(b"{").then_some(text)
}
