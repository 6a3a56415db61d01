//! Each case of `diagnostics.txt` is a text, a line `---`, and what the reader says about it.
//! With `UPDATE_DIAGNOSTICS=1` the test rewrites the second halves.

use rankcert_syntax::DiagnosticKind;

const SYSTEM: &str = "
sort node  finite node  sort job
mutable relation holds(node)  mutable constant leader: node  mutable constant current: job
immutable relation lt(node, node)
transition elect(n: node) modifies leader new(leader) = n
liveness served(h: node) { fair sched(n: node): elect(n)  eventually holds(h) }";

fn verdict(text: &str) -> String {
    match rankcert_syntax::parse(&format!("{text}{SYSTEM}")) {
        Err(error) => format!("error: {error}\n"),
        Ok(model) => model.notes.iter().map(|note| format!("note: {note}\n")).collect(),
    }
}

#[test]
fn each_text_gets_its_message() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/diagnostics.txt");
    let recorded = std::fs::read_to_string(path).unwrap();
    let cases = recorded.split("===\n").map(|case| case.split_once("---\n").unwrap_or((case, "")));
    if std::env::var_os("UPDATE_DIAGNOSTICS").is_some() {
        let updated: Vec<String> = cases.map(|(text, _)| format!("{text}---\n{}", verdict(text))).collect();
        return std::fs::write(path, updated.join("===\n")).unwrap();
    }
    for (text, expected) in cases {
        assert!(!expected.is_empty(), "no message is recorded for {text}");
        assert_eq!(verdict(text), expected);
    }
}

#[test]
fn an_error_has_its_kind() {
    let cases = [
        ("include \"other.live\"", DiagnosticKind::FailedInclude),
        ("init $", DiagnosticKind::UnexpectedCharacter),
        ("init )", DiagnosticKind::UnexpectedToken),
        ("transition t() = { leader := leader }", DiagnosticKind::MisplacedStatements),
        ("mutable constant count: int", DiagnosticKind::UnsupportedInteger),
        ("init missing", DiagnosticKind::UnknownName),
        ("mutable constant c: missing", DiagnosticKind::UnknownName),
        ("proof missing {}", DiagnosticKind::UnknownReference),
        ("init X = Y", DiagnosticKind::UninferredSort),
        ("init holds(current)", DiagnosticKind::SortMismatch),
        ("sort node", DiagnosticKind::Duplicate),
    ];
    for (text, kind) in cases {
        let error = rankcert_syntax::parse(&format!("{text}{SYSTEM}")).expect_err(text);
        assert_eq!(error.kind, kind, "{error}");
    }
    let error = rankcert_syntax::load("no such file").unwrap_err();
    assert_eq!(error.kind, DiagnosticKind::UnreadableFile);
}
