//! A printed statement means what was proved: it reads back to the same hash, with no note and no warning,
//! whatever its parts are called.

use kernel::{Digest, Proof, statement_hash};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rankcert_syntax::editor::KEYWORDS;
use rankcert_syntax::{Model, Printer, parse};

/// Each `$name` gets a name. A generated model writes all of them in backquotes, and so may have any.
const SYSTEM: &str = "
    sort $s, $number, $count, $quorum, $time
    enum $e { $on, $off }
    natural $number, $count
    ordered $time
    wellfounded $time
    ring $s with $next, $prev, $between
    quorums $quorum of $s with $member
    mutable relation $p, $q, $r($s), $g($s, bool), $wrap(bool)
    derived relation $both: $p() & $q()
    mutable constant $c: $s, $mode: $e, $n: $number, $m: $count
    definition $some($a: $s) = exists $b: $s. $g($b, $r($a))
    definition $either($a: bool) = $a | $p() & $q()
    definition $soon($a: $s) = (◇ $r($a)) & $q()
    definition $steady($a: bool) = □ ($a | $q())
    definition $stamp($a: $s): $number = if $r($next($a)) then $n() + 1 else 0
    twostate definition $gains($a: $s) = !$r($a) & new($r($a))
    zerostate definition $last($a: $time) = forall $b: $time. $b <= $a
    axiom exists $a: $time. $last($a)
    axiom [$assumed] forall $a: $s. $next($a) != $a
    init finite[$a: $s]($r($a))
    init [$first] !$p() & $n() = 0
    transition $t($a: $s) { require $r($a)  $c := $a  $n := $n() + 1 }
    transition $u { if $p() { $mode := $on() } else { $r($c()) := $q() } }
    safety [$safe] $p() | $q()
    always [$kept] $u() -> $q'()
";

#[rustfmt::skip]
const PLACEHOLDERS: &[&str] = &[
    "assumed", "between", "both", "count", "either", "fair", "first", "gains", "goal", "kept", "label", "last", "member",
    "mode", "next", "number", "off", "on", "prev", "quorum", "safe", "some", "soon", "stamp", "steady", "time", "wrap",
    "a", "b", "c", "e", "g", "h", "m", "n", "p", "q", "r", "s", "t", "u", "x", "y",
];

/// Names beside the keywords. The printer or the reader makes up some of them.
#[rustfmt::skip]
const NAMES: &[&str] = &[
    "old", "with", "of", "when", "sketch", "fbii", "int", "bool", "true", "false", "new", "Always", "ALWAYS",
    "Eventually", "UNTIL", "Enabled", "ENABLED", "TRUE", "N", "n", "N2", "n2", "S", "s", "s2", "busy", "BUSY", "Busy",
    "_", "_later1", "assumption_1", "assumption_2", "assumption_3", "unnamed", "order", "anything",
];

/// These are drawn as often as all others together.
const TROUBLESOME: &[&str] =
    &["always", "eventually", "until", "enabled", "old", "ghost", "witness", "mutable", "exists", "finite"];

#[rustfmt::skip]
const STATE_ATOMS: &[&str] = &[
    "$p()", "$q()", "$both()", "true", "false", "$r($h)", "$r($x)", "$r($c())", "$x = $c()", "$mode() = $on()",
    "$mode() != $off()", "$some($y)", "$some($c())", "$stamp($x) < $n()", "$m() + 2 >= 3", "$safe()",
    "$between($x, $y, $h)", "enabled($t($x))", "$soon($x)", "$soon($c())",
    "(let $a: $count = 0 in $a < 1)",
];
const STEP_ATOMS: &[&str] =
    &["$p'()", "$t($x)", "$t($c())", "$u()", "$gains($h)", "$some'($x)", "new(◇ $r($x))"];

#[rustfmt::skip]
const CONNECTIVES: &[&str] = &[
    "!(A)", "!!(A)", "(A) & (B)", "(A) | (B)", "(A) -> (B)", "(A) <-> (B)", "if A then B else $p()", "$either(A)",
    "$wrap(A)", "$g($x, A)", "forall $x: $s. A", "exists $y: $s. A", "let $x = $c() in A", "let $y = $x in A",
];
#[rustfmt::skip]
const TEMPORAL: &[&str] = &[
    "□ (A)", "◇ (A)", "□ ◇ (A)", "◇ □ (A)", "(A) ~> (B)", "(A) until (B)", "□ ((A) -> ◇ (B))",
    "□ (forall $x: $s. (A) -> ◇ (B))", "$steady(A)",
];

fn formula(atoms: Vec<&'static str>, depth: u32) -> impl Strategy<Value = String> {
    select(atoms).prop_map(String::from).prop_recursive(depth, 8, 2, |inner| {
        let form = prop_oneof![select(CONNECTIVES), select(TEMPORAL)];
        (form, inner.clone(), inner).prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
    })
}

fn any_formula() -> impl Strategy<Value = String> {
    formula([STATE_ATOMS, STEP_ATOMS].concat(), 3)
}

fn state_formula() -> impl Strategy<Value = String> {
    formula(STATE_ATOMS.to_vec(), 2)
}

fn property() -> impl Strategy<Value = String> {
    let lines = [
        "assume F",
        "assume F",
        "assume [$label] F",
        "assume forall $x: $s. F",
        "fair $fair($x: $s): F",
        "weak fair $t",
        "strong fair $u",
    ];
    let assumption =
        (select(lines.to_vec()), any_formula()).prop_map(|(line, body)| line.replace('F', &body));
    let claim = prop_oneof![
        3 => any_formula().prop_map(|claim| format!("claim {claim}")),
        1 => state_formula().prop_map(|goal| format!("eventually ({goal})")),
        1 => (state_formula(), state_formula()).prop_map(|(p, q)| format!("whenever ({p}) eventually ({q})")),
    ];
    (prop::collection::vec(assumption, 0..3), claim).prop_map(|(assumptions, claim)| {
        format!("liveness $goal($h: $s, $x: $s, $y: $s) {{\n{}\n{claim}\n}}", assumptions.join("\n"))
    })
}

fn name() -> impl Strategy<Value = &'static str> {
    prop_oneof![select(TROUBLESOME), select([KEYWORDS, NAMES].concat())]
}

/// The text with each placeholder in backquotes: as the name that is drawn for it, or else as itself.
fn named(text: &str, drawn: &[(Index, &str)]) -> String {
    let mut names: Vec<&str> = PLACEHOLDERS.to_vec();
    for (index, name) in drawn {
        if !names.contains(name) {
            names[index.index(PLACEHOLDERS.len())] = name;
        }
    }
    let placeholders = PLACEHOLDERS.iter().zip(names);
    placeholders.fold(text.into(), |text, (placeholder, name)| {
        text.replace(&format!("${placeholder}"), &format!("`{name}`"))
    })
}

fn hash(model: &Model) -> Digest {
    statement_hash(&model.terms, &model.statement)
}

fn printed(model: &Model) -> String {
    let proof = Proof::default();
    let printer = Printer::new(&model.terms, &model.statement, &proof, &model.definitions);
    printer.declarations(|_| true).unwrap().into_iter().map(|declaration| declaration.text + "\n").collect()
}

/// The printed text, or what is wrong with it.
fn read_back(model: &Model) -> Result<String, String> {
    let text = printed(model);
    let again = parse(&text).map_err(|error| format!("{error}\nin\n{text}"))?;
    let slips = again.slips.iter().map(|slip| &slip.diagnostic);
    if let Some(remark) = again.notes.iter().chain(&again.refusals).chain(slips).next() {
        return Err(format!("{remark}\nin\n{text}"));
    }
    if hash(&again) != hash(model) {
        return Err(format!("another hash for\n{text}"));
    }
    Ok(text)
}

#[test]
fn any_statement_reads_back_under_any_names() {
    const CASES: u32 = 1500;
    let config =
        Config { cases: CASES, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    // A certificate's author may call the definitions and variables anything, or leave the definitions out.
    let authors_names = prop::option::of(prop::collection::vec(name(), 0..8));
    let cases = (property(), prop::collection::vec((any::<Index>(), name()), 0..14), authors_names);
    let readable = std::cell::Cell::new(0);
    let outcome = TestRunner::new(config).run(&cases, |(property, drawn, authors_names)| {
        let source = named(&format!("{SYSTEM}{property}"), &drawn);
        // Some are no models: they have a line twice, say, or have given `enabled` another meaning.
        let Ok(mut model) = parse(&source) else { return Ok(()) };
        readable.set(readable.get() + 1);
        if let Some(names) = authors_names {
            model.definitions.truncate(names.len());
            for (definition, name) in model.definitions.iter_mut().zip(&names) {
                definition.name = name.to_string();
            }
            for (param, name) in model.statement.properties[0].params.iter_mut().zip(names.iter().rev()) {
                param.name = name.to_string();
            }
        }
        read_back(&model).map(drop).map_err(|fault| TestCaseError::fail(format!("{fault}\nfrom\n{source}")))
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(readable.get() > CASES / 2, "only {} models could be read", readable.get());
}

#[test]
fn each_form_is_printed_so_that_it_cannot_be_misread() {
    for (lines, expected) in [
        ("liveness l { claim eventually (a -> eventually b) }", "eventually (a -> (eventually b))"),
        ("liveness l { eventually a -> b }", "eventually (a -> b)"),
        ("liveness l { claim eventually (a until b) }", "eventually (a until b)"),
        ("liveness l { claim !(always !a) }", "claim !!(eventually a)"),
        ("liveness l { assume always a  claim a ~> b }", "claim always (a -> (eventually b))"),
        (
            "definition always(x: bool) = x & (x | b)  liveness l { eventually always(a) }",
            "eventually (a & (a | b))",
        ),
        (
            "definition enabled(x: bool) = x & (x | b)  liveness l { eventually enabled(a) }",
            "eventually `enabled`(a)",
        ),
        ("mutable always(bool)  liveness l { claim always(a) & □ a }", "claim `always`(a) & (□ a)"),
        ("mutable ghost  liveness l { claim (ghost) until a }", "claim ghost() until a"),
        (
            "liveness l { assume always a  assume always eventually b  eventually a }",
            "assume [line_2_] always a",
        ),
    ] {
        let model = parse(&format!("mutable a, b  transition t {{ a := !a }}  {lines}")).unwrap();
        let text = read_back(&model).unwrap_or_else(|fault| panic!("{fault}"));
        assert!(text.contains(&format!("  {expected}\n")), "no `{expected}` in\n{text}");
    }
}
