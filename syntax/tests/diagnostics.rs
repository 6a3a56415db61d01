//! Each case of `diagnostics.txt` is a text, a line `---`, and what the reader says about it.
//! With `UPDATE_DIAGNOSTICS=1` the test rewrites the second halves.

use proptest::prelude::*;
use proptest::sample::select;
use rankcert_syntax::DiagnosticKind;
use rankcert_syntax::source::{Fault, Sources, Span};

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
        ("mutable size: int  init size * size = 4", DiagnosticKind::NotLinear),
        ("init missing", DiagnosticKind::UnknownName),
        ("mutable constant c: missing", DiagnosticKind::UnknownName),
        ("proof missing {}", DiagnosticKind::UnknownReference),
        ("init X = Y", DiagnosticKind::UninferredSort),
        ("init holds(current)", DiagnosticKind::SortMismatch),
        ("sort node", DiagnosticKind::Duplicate),
        ("liveness l {}", DiagnosticKind::Malformed),
        ("init true <-> true <-> true", DiagnosticKind::UnclearGrouping),
        ("transition t() = old(true)", DiagnosticKind::MixedDialects),
        (&format!("init {}true", "!".repeat(1000)), DiagnosticKind::TooLarge),
        ("init forall leader: node. true", DiagnosticKind::AmbiguousName),
        ("defined a = b  defined b = true", DiagnosticKind::UsedTooEarly),
        ("transition t() { leader := N }", DiagnosticKind::OutOfScope),
        ("definition d = d", DiagnosticKind::Circular),
        ("liveness l(n) { claim true }", DiagnosticKind::MissingSort),
        ("init holds", DiagnosticKind::WrongCount),
        ("natural node", DiagnosticKind::InvalidStructure),
        ("init leader < leader", DiagnosticKind::MissingStructure),
        ("axiom holds(N)", DiagnosticKind::WrongState),
        ("init always holds(leader)", DiagnosticKind::MisplacedTemporal),
        ("transition t(n) { d := true }  definition d = true", DiagnosticKind::NotAssignable),
        ("transition t() = holds'(leader)", DiagnosticKind::UndeclaredChange),
        ("proof served { rank dompw[j: job](bin(true)) }", DiagnosticKind::NotFinite),
        ("ordered job  proof served { rank pos(current by <) }", DiagnosticKind::NotWellFounded),
        ("proof served { use l }  lemma l { eventually true }", DiagnosticKind::InvalidProof),
    ];
    for (text, kind) in cases {
        let error = rankcert_syntax::parse(&format!("{text}{SYSTEM}")).expect_err(text);
        assert_eq!(error.kind, kind, "{error}");
    }
    let error = rankcert_syntax::load("no such file").unwrap_err();
    assert_eq!(error.kind, DiagnosticKind::UnreadableFile);
}

#[test]
fn notes_have_kinds_and_come_in_the_order_of_the_text() {
    let text = "transition t() modifies holds true  sat trace { missing }  invariant true  automaton {}";
    let model = rankcert_syntax::parse(&format!("{text}{SYSTEM}")).unwrap();
    let kinds: Vec<DiagnosticKind> = model.notes.iter().map(|note| note.kind).collect();
    use DiagnosticKind::{UncheckedBlock, UnclaimedInvariants, UnconstrainedChange, UnreadableTrace};
    assert_eq!(kinds, [UnconstrainedChange, UnreadableTrace, UnclaimedInvariants, UncheckedBlock]);
    assert_eq!(model.refusals, model.notes[1..2]);
}

#[test]
fn a_long_line_is_cut_and_keeps_its_column() {
    let side = "true & ".repeat(100_000);
    let shown = verdict(&format!("init {side}missing & {side}true"));
    let [_, place, _, excerpt, mark] = shown.lines().collect::<Vec<_>>()[..] else { panic!("{shown}") };
    assert_eq!(place, " --> <text>:1:700006");
    assert!(excerpt.starts_with("1 | ...") && excerpt.ends_with("...") && excerpt.len() < 160, "{excerpt}");
    assert_eq!(mark.find('^'), excerpt.find("missing"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_place_in_any_text_is_shown_safely(
        runs in prop::array::uniform3(prop::collection::vec(
            (select(&["a", " ", "\t", "\n", "é", "日", "\u{301}", "\u{200b}", "\u{3000}", "😀", "\x1b"][..]), 0..90usize),
            0..5,
        )),
    ) {
        let [before, marked, after] =
            runs.map(|runs| runs.into_iter().map(|(text, count)| text.repeat(count)).collect::<String>());
        let mut sources = Sources::default();
        let file = sources.add("m", &format!("{before}{marked}{after}"));
        let span = Span { file, ..Span::default() }.at(before.len(), before.len() + marked.len());
        let shown = sources.diagnose(Fault::new(DiagnosticKind::Malformed, span, "here")).to_string();
        prop_assert!(!shown.contains('\x1b') && shown.chars().count() < 1000, "{shown}");
    }
}
