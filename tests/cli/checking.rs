use std::os::unix::fs::symlink;

use kernel::{Certificate, Founded, Meaning, Symbol, Term};

use crate::{Folder, LOCK, edited, project_text};

#[test]
fn the_statement_can_be_pinned() {
    let folder = Folder::proved(LOCK);
    let json = folder.run("check m.cert --json").exits(0).json();
    let hash = json["certificates"][0]["theorem"]["statement_hash"].as_str().unwrap();
    folder.run(&format!("check m.cert --statement {}", hash.to_uppercase())).exits(0).says(hash);
    folder.run(&format!("check m.cert --statement {}", "0".repeat(64))).exits(1).says("another statement");
    folder.run("check m.cert --statement 12ab").exits(2).tells("64 hexadecimal digits");
    for (old, new, difference) in [
        ("holds(n) & forall", "true & forall", "transition release differs"),
        ("eventually pc(h) = served", "eventually pc(h) = idle", "liveness gets_served differs"),
        (
            "finite node",
            "finite node  axiom forall a: node, b: node. a = b",
            "one axiom is only in the model",
        ),
    ] {
        folder.write("other.live", edited(LOCK, old, new));
        folder.run("check m.cert --model other.live").exits(1).says(difference);
        folder.run("check m.cert --model other.live --match-only").exits(1);
    }
}

#[test]
fn damaged_and_forged_certificates_are_rejected() {
    let folder = Folder::proved(LOCK);
    let bytes = folder.read("m.cert");
    let forged = |change: fn(&mut Certificate)| {
        let mut certificate = kernel::Certificate::from_bytes(&bytes).unwrap();
        change(&mut certificate);
        certificate.to_bytes()
    };
    for (damaged, cause) in [
        (Vec::new(), "not a rankcert certificate"),
        (b"junk".to_vec(), "not a rankcert certificate"),
        (bytes[..bytes.len() - 1].to_vec(), "damaged or cut short"),
        ([&bytes[..], b"\0"].concat(), "damaged or cut short"),
        ([&bytes[..8], &[4], &bytes[9..]].concat(), "upgrade rankcert"),
        (Certificate::default().to_bytes(), "claims is empty"),
        (forged(|certificate| certificate.premises.truncate(5)), "premises, found 5"),
        (
            forged(|certificate| certificate.evidence.as_mut().unwrap()[1].steps.clear()),
            "evidence for premise 2 (gets_served: ",
        ),
    ] {
        folder.write("bad.cert", &damaged);
        folder.run("check bad.cert").exits(1).says(cause);
        assert!(rankcert::check(&damaged).is_err());
    }
    folder.run("check bad.cert --match-only").exits(0).says("validity was not checked");
    folder.run("check missing.cert").exits(2).tells("cannot read missing.cert");
}

#[test]
fn mixed_up_files_are_named() {
    let folder = Folder::proved(LOCK);
    for command in ["check m.live", "show m.live", "export m.live --smt2 out", "convert m.live -o x"] {
        folder.run(command).exits(2).tells("is a model, not a certificate");
    }
    for command in ["prove m.cert -o x", "check m.cert --model m.cert"] {
        folder.run(command).exits(2).tells("is a certificate, not a model");
    }
}

#[test]
fn a_solver_checked_certificate_is_labelled_everywhere() {
    let folder = Folder::proved(LOCK);
    for command in [
        "prove m.live --solver-checked",
        "show m.cert",
        "show m.cert --source",
        "check m.cert --match-only",
        "check . --match-only",
        "export m.cert --smt2 out",
    ] {
        folder.run(command).exits(0).says("solver-checked");
    }
    folder.run("check m.cert").exits(3).says("solver-checked");
    assert_eq!(folder.run("show m.cert --json").json()["theorem"]["solver_checked"], true);
}

#[test]
fn a_missing_first_step_is_said() {
    let folder = Folder::proved(LOCK);
    let certificate = Certificate::from_bytes(&folder.read("m.cert")).unwrap();
    folder.write("m.cert", Certificate { first_step: None, ..certificate }.to_bytes());
    for command in ["check m.cert", "check .", "show m.cert"] {
        folder.run(command).exits(0).says("non-vacuity not shown");
    }
}

#[test]
fn a_certificate_converts_to_json_and_back() {
    let folder = Folder::proved(LOCK);
    folder.run("convert m.cert -o m.json").exits(0);
    folder.run("convert m.json -o back.cert").exits(0);
    assert_eq!(folder.read("back.cert"), folder.read("m.cert"));
    let json = String::from_utf8(folder.read("m.json")).unwrap();
    for (old, new, cause) in [
        (r#""format_version":3"#, r#""format_version":4"#, "upgrade"),
        (r#""format_version":3"#, r#""format_version":2"#, "format 2 has no field `phases`"),
        (
            r#""phases":["#,
            r#""phases":[{"lemma":null,"after":[],"uniform":[]},"#,
            "one entry for each argument",
        ),
        (r#""lemma":null,"#, "", "missing field `lemma`"),
        (r#""lemma":null,"#, r#""lemma":null,"extra":0,"#, "unknown field `extra`"),
        (r#""uses":["#, r#""phase":null,"uses":["#, "unknown field `phase`"),
        (r#""format_version":3"#, r#""format_version":1"#, "format 1 has no field `annex`"),
        (r#""format_version":3"#, r#""format_version":3,"extra":0"#, "unknown field `extra`"),
        (r#""name":null"#, r#""nome":null"#, "unknown field `nome`"),
        (r#""name":null,"#, "", "missing field `name`"),
        (r#""statement":{"#, r#""statement":{"founded":{},"#, "unknown field `founded`"),
        (r#""Conserved":{"#, r#""Conserved":{"extra":0,"#, "unknown field `extra`"),
    ] {
        folder.write("m.json", json.replacen(old, new, 1));
        folder.run("convert m.json -o back.cert").exits(1).tells(cause);
    }
    for (object, field) in
        [("", "theory"), ("", "phases"), ("/certificate", "evidence"), ("/annex", "no_deadlock")]
    {
        let mut fields: serde_json::Value = serde_json::from_str(&json).unwrap();
        fields.pointer_mut(object).unwrap().as_object_mut().unwrap().remove(field);
        folder.write("m.json", fields.to_string());
        folder.run("convert m.json -o back.cert").exits(1).tells(&format!("missing field `{field}`"));
    }
    let sorted_fields: serde_json::Value = serde_json::from_str(&json).unwrap();
    folder.write("m.json", format!("{sorted_fields:#}"));
    folder.run("convert m.json -o sorted.cert").exits(0);
    assert_eq!(folder.read("sorted.cert"), folder.read("m.cert"));
}

#[test]
fn the_json_of_a_certificate_has_one_reading() {
    let mut certificate =
        Certificate::from_bytes(include_bytes!("../../certs/toy_stabilization.cert")).unwrap();
    certificate.statement.founded = [(Symbol(7), Founded::Well)].into();
    certificate.meanings = [(Symbol(8), Meaning::Until { left: Term(0), right: Term(1) })].into();
    let folder = Folder::new();
    folder.write("m.cert", certificate.to_bytes());
    folder.run("convert m.cert -o m.json").exits(0);
    folder.run("convert m.json -o back.cert").exits(0);
    let fields: serde_json::Value = serde_json::from_slice(&folder.read("m.json")).unwrap();
    let refuses = |json: String, cause: &str| {
        folder.write("bad.json", json);
        folder.run("convert bad.json -o bad.cert").exits(1).tells(cause);
    };

    for (map, key) in [("founded", "7"), ("meanings", "8")] {
        let start = format!(r#""{map}":{{"#);
        let again = format!(r#"{start}"{key}":{},"#, fields["theory"][map][key]);
        refuses(fields.to_string().replacen(&start, &again, 1), "duplicate key at line 1 column");
    }
    for (path, names) in [
        ("/certificate/terms/1", &["op", "args"][..]),
        ("/theory", &["founded", "initially_finite", "meanings", "finite"]),
        ("/theory/meanings/8/Until", &["left", "right"]),
    ] {
        let mut changed = fields.clone();
        let object = changed.pointer_mut(path).unwrap();
        *object = names.iter().map(|name| object[name].clone()).collect();
        refuses(changed.to_string(), &format!("expected an object with named fields at {path}\n"));
    }
    refuses(
        fields.to_string().replacen(r#""Well""#, r#"{"Well":null}"#, 1),
        r#"expected "Well" in place of the object at /theory/founded/7"#,
    );
    assert!(!folder.path("bad.cert").exists());
}

#[test]
fn a_released_certificate_keeps_its_format() {
    let folder = Folder::new();
    let released = include_bytes!("../released/format1/mutex_ring.cert");
    folder.write("old.cert", released);
    assert_eq!(folder.run("show old.cert --json").exits(0).json()["format_version"], 1);
    folder.shell("rankcert convert old.cert -o old.json && rankcert convert old.json -o back.cert").exits(0);
    assert_eq!(folder.read("back.cert"), released);
}

#[test]
fn a_shown_model_proves_the_same_statement() {
    let folder = Folder::proved(&project_text("tests/cases/true/toy_stabilization.live"));
    for options in ["", "--hints"] {
        let shown = folder.run(&format!("show m.cert --source {options}")).exits(0).out;
        assert_eq!(shown.contains("swaps ("), !options.is_empty());
        folder.write("shown.live", shown);
        folder.run("prove shown.live --fresh").exits(0);
        folder.run("check shown.cert --model m.live").exits(0);
    }
}

/// The bound that `show` prints for an example, and its value for each size of the one sort.
fn bound(example: &str) -> (String, impl Fn(u32) -> u128) {
    let folder = Folder::proved(&project_text(example));
    let matched = kernel::match_premises(&folder.read("m.cert")).unwrap();
    let kernel::Method::Ranked { ranking, .. } = &matched.certificate().proof.arguments[0].method else {
        panic!("not ranked")
    };
    let height = syntax::Height::of(matched.terms(), ranking).unwrap();
    let shown = folder.run("show m.cert --json").json()["bounds"][0]["bound"].as_str().unwrap().into();
    (shown, move |size| height.at(&[2, size]).unwrap())
}

#[test]
fn the_bounds_hold_on_small_instances() {
    let (shown, at) = bound("examples/binary_counter.live");
    assert_eq!(shown, "|index|·2^|index| − 1");
    for size in 1..8 {
        let mut bits = (1u32 << size) - 1;
        let mut pointer = 0;
        let mut steps = 0;
        while bits != 0 {
            bits ^= 1 << pointer;
            pointer = if bits >> pointer & 1 == 0 { 0 } else { pointer + 1 };
            steps += 1;
        }
        assert!(((1 << size) - 1..=at(size)).contains(&steps));
    }

    /// The longest run of toy stabilization in which machine 0 is not scheduled.
    fn longest(privileged: u32, size: u32) -> u128 {
        let pass =
            |machine: u32| 1 + longest(privileged & !(1 << machine) | 1 << ((machine + 1) % size), size);
        (1..size).filter(|machine| privileged >> machine & 1 == 1).map(pass).max().unwrap_or(0)
    }
    let (shown, at) = bound("examples/toy_stabilization.live");
    assert_eq!(shown, "|machine|^2");
    for size in 2..7 {
        assert!((1..=at(size)).contains(&longest((1 << size) - 1, size)));
    }
}

#[test]
fn a_tree_is_checked_past_a_bad_file() {
    let folder = Folder::proved(LOCK);
    folder.write("tree/deep/good.cert", folder.read("m.cert"));
    folder.write("tree/notes.txt", "not a certificate");
    folder.run("check tree").exits(0).says("1 of 1 accepted");
    folder.run("prove m.live --solver-checked -o tree/weak.cert").exits(0);
    folder.run("check tree").exits(3);
    folder.write("tree/bad.cert", "junk");
    folder.run("check tree").exits(1).says("1 of 3 accepted").says("gets_served");
    let json = folder.run("check tree --json").exits(1).json();
    let results: Vec<_> = json["certificates"].as_array().unwrap().iter().map(|row| &row["result"]).collect();
    assert_eq!(results, ["rejected", "accepted", "undecided"]);
    folder.write("empty/notes.txt", "");
    folder.run("check empty m.cert").exits(2).says("no certificate");
}

#[test]
fn what_is_passed_over_in_a_tree_is_said() {
    let folder = Folder::proved(LOCK);
    folder.write("tree/good.cert", folder.read("m.cert"));
    folder.write("tree/._good.cert", b"\0\x05\x16\x07");
    folder.write("elsewhere/bad.cert", "junk");
    for (target, link) in [("../elsewhere", "linked"), (".", "circle"), ("nowhere", "dangling")] {
        symlink(target, folder.path("tree").join(link)).unwrap();
    }
    let run = folder.run("check tree").exits(0).says("1 of 1 accepted").says("1 metadata file of macOS");
    run.says("skipped tree/linked: it is a link to a folder").says("tree/dangling: it is a link to nothing");
    let json = folder.run("check tree --json").exits(0).json();
    let skipped: Vec<_> = json["skipped"].as_array().unwrap().iter().map(|one| &one["path"]).collect();
    assert_eq!(skipped, ["tree/._good.cert", "tree/circle", "tree/dangling", "tree/linked"]);

    folder.run("check tree/linked").exits(1).says("0 of 1 accepted");
    folder.run("check tree/._good.cert").exits(1).says("macOS");
    symlink("nowhere", folder.path("tree/lost.cert")).unwrap();
    folder.run("check tree").exits(2).says("1 of 2 accepted");
}

#[test]
fn what_git_has_done_to_a_certificate_is_named() {
    let folder = Folder::proved(LOCK);
    let bytes = folder.read("m.cert");
    let with_line_ends = |end: &[u8]| bytes.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(end);
    for (changed, cause) in [
        (with_line_ends(b"\r\n"), "converted to CRLF"),
        (with_line_ends(b"\r"), "line endings may have been converted"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n".to_vec(), "git lfs pull"),
    ] {
        folder.write("changed.cert", changed);
        folder.run("check changed.cert").exits(1).says(cause);
        folder.run("show changed.cert").exits(1).tells(cause);
    }
}
