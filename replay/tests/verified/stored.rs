//! The certificates in the project, as they are and with their bytes changed.

use std::path::PathBuf;

use crate::compare::{compare, in_project};
use crate::support::*;

/// The archive, and the frozen and released certificates of all formats.
pub fn stored() -> Vec<(String, Vec<u8>)> {
    let mut paths = Vec::from(["certs", "kernel/tests/frozen", "tests/released"].map(PathBuf::from));
    let mut found = Vec::new();
    while let Some(path) = paths.pop() {
        let whole = in_project("").join(&path);
        if whole.is_dir() {
            paths.extend(whole.read_dir().unwrap().map(|entry| path.join(entry.unwrap().file_name())));
        } else if path.extension().is_some_and(|extension| extension == "cert") {
            found.push((path.display().to_string(), std::fs::read(whole).unwrap()));
        }
    }
    found.sort();
    found
}

#[test]
#[ignore = "needs Coq"]
fn both_accept_every_stored_certificate() {
    let files = stored();
    let count = files.len();
    assert!(count > 60);
    compare("stored", files).at_least(count, &["Accepted"]);
}

#[test]
#[ignore = "needs Coq"]
fn they_agree_on_changed_bytes() {
    let mut dice = Dice::new(1);
    let seeds = [&FROZEN[..], &FROZEN_2, &FROZEN_3].concat();
    let changed = |_| {
        let name = dice.pick(&seeds);
        let mut bytes = frozen(name);
        bytes.truncate(bytes.len() - 32);
        // Most of a file is evidence, and its last bytes are the theory.
        let at =
            [dice.below(bytes.len()), dice.below(bytes.len().min(2000)), bytes.len() - 1 - dice.below(60)];
        let at = dice.pick(&at);
        let any = dice.below(256) as u8;
        let byte = bytes[at];
        let choices: [&[u8]; 8] = [
            &[],
            &[byte, byte],
            &[any],
            &[byte.wrapping_add(1)],
            &[byte.wrapping_sub(1)],
            &[251, byte, 0],
            &[252, byte, 0, 1, 0],
            &[253, byte, 0, 0, 0, 1, 0, 0, 0],
        ];
        let new = dice.pick(&choices).to_vec();
        let description = format!("{name}: byte {at} becomes {new:?}");
        bytes.splice(at..=at, new);
        (description, with_checksum(&bytes))
    };
    let tally = compare("bytes", (0..3000).map(changed));
    tally.at_least(10, &["Accepted", "IllFormed", "WrongPremises", "WrongBeside", "WrongEvidence"]);
}

#[test]
#[ignore = "needs Coq"]
fn they_agree_on_what_is_utf_8() {
    let mut certificate = kernel::Certificate::from_bytes(&frozen("format2/theory")).unwrap();
    certificate.proof.finite[0].set.tuple[0].name = "~~~~".into();
    let bytes = certificate.to_bytes();
    let at = bytes.windows(4).position(|window| window == b"~~~~").unwrap();
    let mut files = Vec::new();
    for first in [0x7F, 0x80, 0xC1, 0xC2, 0xDF, 0xE0, 0xE1, 0xED, 0xEF, 0xF0, 0xF3, 0xF4, 0xF5] {
        for second in [0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0] {
            for rest in [[0x7F, 0x7F], [0x80, 0x7F], [0xBF, 0x80]] {
                let name = [first, second, rest[0], rest[1]];
                let content = [&bytes[..at], &name, &bytes[at + 4..bytes.len() - 32]].concat();
                files.push((format!("{name:x?}"), with_checksum(&content)));
            }
        }
    }
    compare("texts", files).at_least(40, &["Accepted", "IllFormed"]);
}
