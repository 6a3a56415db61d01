//! A found proof goes into a file without a change to any other byte.

use rankcert_syntax::editor::{Analysis, Found, Unsaved, identity};

const BEFORE: &str = "# Café\nmutable a\ninit !a\nproof { # é\n}\n# End";
const AFTER: &str = "# Café\nmutable a\ninit !a\nproof { # é\n  invariant !a\n}\n# End";

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

/// The files after the `init` line has been found to be an invariant. The first is the model's.
fn completed(files: &[(&str, &[u8])]) -> Result<Vec<Vec<u8>>, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let analysis = Analysis::of(&folder.path().join(files[0].0), &Unsaved::new()).unwrap();
    let model = analysis.model().unwrap();
    let proof = kernel::Proof { invariants: model.statement.inits.clone(), ..model.proof.clone() };
    let edits = analysis.edits(Found { terms: &model.terms, proof: &proof, arguments: &[], hints: false })?;
    let mut rewritten = Vec::new();
    for (name, bytes) in files {
        rewritten.push(analysis.rewritten(&identity(&folder.path().join(name)), bytes, &edits).unwrap());
    }
    Ok(rewritten)
}

#[test]
fn a_file_keeps_its_encoding_its_marks_and_its_line_endings() {
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}\u{feff}{text}\u{fffd}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        for ending in ["\n", "\r\n", "\r"] {
            let before = encode(&BEFORE.replace('\n', ending));
            let after = encode(&AFTER.replace('\n', ending));
            assert_eq!(completed(&[("m.live", &before)]), Ok(vec![after]));
        }
    }
}

#[test]
fn a_file_that_would_lose_bytes_is_not_edited() {
    let refusal = completed(&[("m.live", &latin1(BEFORE))]).unwrap_err();
    assert!(refusal.contains("m.live has bytes that are not UTF-8"), "{refusal}");
}

#[test]
fn such_a_file_may_be_included_by_one_that_is_edited() {
    let included = latin1("# Café\nsort node\n");
    let before = format!("include \"old.live\"\n{BEFORE}");
    let after = format!("include \"old.live\"\n{AFTER}");
    let files = completed(&[("m.live", before.as_bytes()), ("old.live", &included)]);
    assert_eq!(files, Ok(vec![after.into(), included]));
}
