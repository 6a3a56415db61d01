//! `prove --write`.

use crate::{Folder, edited, project_text};

pub const WORK: &str = "\
# Wörk ∀
finite sort worker
mutable relation asked(worker), done(worker)
init !asked(W) & !done(W)
transition ask(w: worker) { require !asked(w)  asked(w) := true }
transition work(w: worker) { require asked(w) & !done(w)  done(w) := true }
transition rest {}
liveness finish(h: worker) {
  weak fair ask, work
  eventually done(h)
}
";

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

/// Writes the proof into a model that is in place. From then on it needs no search, and has the same statement.
#[track_caller]
fn complete(folder: &Folder, name: &str) {
    let first = folder.run(&format!("prove {name} --write --json --timeout 100")).exits(0).json();
    let written = folder.read(name);
    let second = folder.run(&format!("prove {name} --write --json --fresh --timeout 100")).exits(0).json();
    assert_eq!(first["statement_hash"], second["statement_hash"]);
    assert!(
        !first["rewritten"][0].is_null() && second["proof"].is_null(),
        "{}",
        String::from_utf8_lossy(&written)
    );
    assert_eq!(folder.read(name), written);
}

#[track_caller]
fn completed(model: &str) -> String {
    let folder = Folder::new();
    folder.write("m.live", model);
    complete(&folder, "m.live");
    text(&folder, "m.live")
}

/// Whether all characters of `before` are in `after`, in order, but for its holes.
fn keeps(before: &str, after: &str) -> bool {
    let mut rest = after.chars();
    before.chars().filter(|&sign| sign != '?').all(|sign| rest.any(|other| other == sign))
}

#[test]
fn a_missing_block_is_appended() {
    for model in [WORK, WORK.trim_end(), &format!("{WORK}# The end")] {
        let after = completed(model);
        assert!(
            after.starts_with(&format!("{}\n\nproof finish {{\n  ", model.trim_end()))
                && after.ends_with("\n}\n"),
            "{after}"
        );
    }
}

#[test]
fn found_lines_go_among_the_written_ones() {
    let block = "proof finish { # Mine.\n\t# First this.\n\trank lex(  bin(!done(h)), # Then\n\t\t? ) # that.\n}\n# After.\n";
    let after = completed(&format!("{WORK}{block}"));
    assert!(keeps(&format!("{WORK}{block}"), &after), "{after}");
    assert!(
        after.contains("{ # Mine.\n\thelpful ask")
            && after.contains("\trank lex(  bin(!done(h)), # Then\n\t\tdompw["),
        "{after}"
    );
    assert!(after.ends_with(" ) # that.\n}\n# After.\n"));
    for block in [
        "proof finish {}",
        "proof finish { rank ? }",
        "proof finish { pending !done(h) }",
        "proof finish {\n  rank # Which?\n    ?\n}",
    ] {
        let after = completed(&format!("{WORK}{block}"));
        assert_eq!(
            (after.matches("proof").count(), after.contains("# Which?")),
            (1, block.contains('#')),
            "{after}"
        );
    }
}

#[test]
fn found_lines_use_the_names_of_their_block() {
    let block = "proof finish {\n  defined ready = asked(h) & !done(h)\n  definition fresh = !asked(h) & !done(h)\n  helpful ask(w): w = h & fresh\n  helpful work(w): w = h & ready\n}\n";
    let other = "liveness asks { weak fair ask  eventually forall w. asked(w) }\n";
    let model = format!("{WORK}{block}{other}");
    assert!(keeps(&model, &completed(&model)));
}

#[test]
fn the_invariants_of_a_safety_claim_stay_out_of_the_statement() {
    let model = "mutable a, b\ninit !a & !b\ntransition t { b := a }\nsafety !b\n";
    assert_eq!(completed(model), format!("{model}\nproof {{\n  invariant !a\n}}\n"));
    assert_eq!(completed(&format!("proof {{}}\n{model}")), format!("proof {{\n  invariant !a\n}}\n{model}"));
}

#[test]
fn a_block_is_completed_in_the_file_that_has_it() {
    let folder = Folder::new();
    let main = format!("{WORK}include \"proofs/p.live\"\n");
    folder.write("m.live", &main);
    folder.write("proofs/p.live", "proof finish {\n}\n");
    complete(&folder, "m.live");
    assert!(text(&folder, "m.live") == main && text(&folder, "proofs/p.live").contains("\n  rank "));
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_endings() {
    let model = format!("{WORK}proof finish {{ # é\n}}\n");
    let folder = Folder::new();
    let after = completed(&model);
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| {
            format!("\u{feff}{}", text.replace('\n', "\r\n"))
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
    ];
    for encode in encodings {
        folder.write("m.live", encode(&model));
        folder.run("prove m.live --write --fresh").exits(0).says("wrote the proof into m.live");
        assert_eq!(folder.read("m.live"), encode(&after));
    }
    folder.run("prove m.live --write").exits(0).says("m.live already has its proof");
}

#[test]
fn nothing_is_written_without_a_proof_or_a_file_to_take_it() {
    let folder = Folder::new();
    let unfair = edited(WORK, "ask, work", "ask");
    folder.write("m.live", &unfair);
    folder.run("prove m.live --write").exits(1);
    assert_eq!(text(&folder, "m.live"), unfair);
    folder.write("m.live", WORK);
    folder.shell("cat m.live | rankcert prove /dev/stdin -o m.cert --write").exits(2).tells("/dev/stdin");
    folder.shell("chmod a-w m.live && rankcert prove m.live --write").exits(2).tells("read-only");
    assert_eq!(folder.names("."), ["m.live"]);
}

#[test]
fn a_model_that_is_edited_during_the_search_is_left_alone() {
    let folder = Folder::new();
    folder.write("m.live", WORK);
    // The certificate goes to a pipe, so the run waits there until the model has been changed.
    let line = "mkfifo out; rankcert prove m.live --write -o out 2>&1 | { read line; echo '# Mine' >> m.live; cat out > /dev/null; cat; }";
    folder.shell(line).says("m.live changed during the search");
    assert_eq!(text(&folder, "m.live"), format!("{WORK}# Mine\n"));
}

#[test]
fn proofs_of_all_kinds_are_written_so_that_they_need_no_search() {
    for name in crate::temporal::TRUE_CASES {
        let model = project_text(format!("corpus/temporal/{name}.live"));
        assert!(keeps(&model, &completed(&model)));
    }
}
