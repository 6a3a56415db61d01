//! Files as people save them, includes, and texts made to exhaust the reader.

use std::path::Path;

use kernel::{Digest, statement_hash};

const CLEAN: &str = "# Café
sort node
mutable relation on(node)
init forall x. exists y. on(x) & !on(y) | x != y -> (on(x) <-> on(y))
safety on(X)
";

fn load(files: &[(&str, &[u8])]) -> Result<Digest, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    let model = rankcert_syntax::load(folder.path().join(files[0].0)).map_err(|error| error.to_string())?;
    Ok(statement_hash(&model.terms, &model.statement))
}

#[track_caller]
fn assert_refused(files: &[(&str, &[u8])], cause: &str) {
    let error = load(files).expect_err(cause);
    assert!(error.contains(cause), "{error}");
}

#[test]
fn every_way_of_saving_gives_the_same_statement() {
    let marked = format!("\u{feff}{CLEAN}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let signs = [
        ("forall ", "∀"),
        ("exists ", "∃"),
        ("!=", "≠"),
        ("<->", "↔"),
        ("->", "→"),
        ("&", "∧"),
        ("|", "∨"),
        ("!", "¬"),
    ];
    let variants = [
        marked.clone().into_bytes(),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace(' ', "\t").into_bytes(),
        CLEAN.replace(' ', "\u{a0}").into_bytes(),
        CLEAN.trim_end().into(),
        CLEAN.chars().map(|character| character as u8).collect(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        signs.iter().fold(CLEAN.to_string(), |text, (ascii, sign)| text.replace(ascii, sign)).into_bytes(),
    ];
    let clean = load(&[("m.live", CLEAN.as_bytes())]).unwrap();
    for (number, bytes) in variants.iter().enumerate() {
        assert_eq!(load(&[("m.live", bytes)]), Ok(clean), "variant {number}");
    }
}

#[test]
fn other_unicode_encodings_are_named() {
    let marked = format!("\u{feff}{CLEAN}");
    let utf32 = |text: &str, bytes: fn(u32) -> [u8; 4]| text.chars().map(u32::from).flat_map(bytes).collect();
    let files: [Vec<u8>; 6] = [
        CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        CLEAN.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        utf32(CLEAN, u32::to_le_bytes),
        utf32(CLEAN, u32::to_be_bytes),
        utf32(&marked, u32::to_le_bytes),
        utf32(&marked, u32::to_be_bytes),
    ];
    for bytes in files {
        assert_refused(&[("m.live", &bytes)], "UTF-32, in UTF-16 without a byte-order mark, or not text");
    }
}

#[test]
fn a_stray_byte_at_the_end_of_a_comment_hides_no_line() {
    let clean = load(&[("m.live", b"#\naxiom false")]).unwrap();
    for byte in 0x80..=0xff {
        let bytes = [b"#", &[byte][..], b"\naxiom false"].concat();
        assert_eq!(load(&[("m.live", &bytes)]), Ok(clean), "byte {byte:#x}");
    }
}

#[test]
fn ambiguous_or_foreign_bytes_are_named() {
    assert_refused(&[("m.live", b"sort caf\xe9")], "save the file as UTF-8");
    assert_refused(&[("m.live", b"\xff\xfes\0o")], "starts like UTF-16");
    assert_refused(&[("m.live", "# a\u{2028}axiom false".as_bytes())], "ambiguous");
    assert_refused(&[("m.live", b"RANKCERT\x01\0\0\0")], "a certificate, not a model");
    assert!(!load(&[("m.live", b"sort \x1b[2J")]).unwrap_err().contains('\x1b'));
    assert!(
        rankcert_syntax::load(Path::new("no such file"))
            .unwrap_err()
            .message
            .starts_with("cannot read no such file")
    );
}

#[test]
fn includes_are_relative_and_read_once() {
    let files: [(&str, &[u8]); 3] = [
        ("m.live", b"include \"lib/a.pyv\" include \"lib/b.pyv\""),
        ("lib/a.pyv", b"include \"b.pyv\""),
        ("lib/b.pyv", CLEAN.as_bytes()),
    ];
    assert_eq!(load(&files).unwrap(), load(&[("m.live", CLEAN.as_bytes())]).unwrap());
    assert!(
        load(&[("m.live", b"include \"b.pyv\" mutable constant x: node"), ("b.pyv", CLEAN.as_bytes())])
            .is_ok()
    );
    assert_refused(&files[..2], "cannot include \"b.pyv\"");
    assert_refused(&[("m.live", b"include \"a\""), ("a", b"include \"./m.live\"")], "form a cycle");
    assert_refused(&[("m.live", b"include \".\"")], "not a file");
    assert_refused(&[("m.live", b"include \"a\""), ("a", b"\n\nsort")], "a:3:5");
}

fn refusal(text: &str) -> String {
    rankcert_syntax::parse(&format!("sort s mutable relation p(s) immutable function f(s): s {text}"))
        .unwrap_err()
        .message
}

#[test]
fn deep_nesting_is_refused() {
    for opening in
        ["!", "(", "& ", "p(X) -> ", "forall x: s. ", "new(", "f(", "if p(X) then ", "let x = X in "]
    {
        assert!(
            refusal(&format!("init {}p(X)", opening.repeat(100_000))).contains("nested more than"),
            "{opening}"
        );
    }
    assert!(refusal(&format!("proof l {{ rank {}", "lex(".repeat(100_000))).contains("nested more than"));
    assert!(
        refusal(&format!("init p({}X{})", "f(".repeat(550), ")".repeat(550))).contains("depth of a term")
    );
    assert!(refusal(&format!("init {}true", "forall x: s. ".repeat(550))).contains("variables"));
    // Each level of parentheses is five levels of the tree.
    let closing = " = true & true | true -> true <-> true)".repeat(590);
    assert!(refusal(&format!("init {}true{closing}", "(".repeat(590))).contains("depth of a term"));
}

#[test]
fn definitions_cannot_exhaust_the_reader() {
    let chain = |count, body: &dyn Fn(usize) -> String| -> String {
        (0..count).map(|level| format!("definition d{level}(x: s) = {}\n", body(level + 1))).collect()
    };
    let doubling = chain(60, &|next| format!("d{next}(f(x)) & d{next}(g(x))"));
    let rest = "immutable function g(s): s  definition d60(x: s) = p(x)";
    assert!(refusal(&format!("{doubling} {rest}")).contains("over the limit"));
    assert!(refusal(&chain(20_000, &|next| format!("d{}(x)", next % 20_000))).contains("in terms of itself"));
    let long = chain(20_000, &|next| format!("d{next}(x)"));
    let model =
        rankcert_syntax::parse(&format!("sort s {long} definition d20000(x: s) = true  init d0(X)")).unwrap();
    assert_eq!(model.definitions.len(), 20_001);
}

#[test]
fn the_size_of_a_model_is_limited_with_a_reason() {
    assert!(refusal(&"!".repeat(3_000_000)).contains("at most 3000000 words and signs"));
    assert_refused(
        &[("m.live", "include \"a\"".repeat(10_001).as_bytes()), ("a", b"")],
        "10000 `include` lines",
    );
    let notes = rankcert_syntax::parse(&format!(
        "mutable relation p()  transition t() modifies {} p true",
        "p, ".repeat(1000)
    ));
    let notes = notes.unwrap().notes;
    assert_eq!(
        (notes.len(), notes[50].help.as_deref()),
        (51, Some("further notes like this one are left out"))
    );
}
