//! The statement is read without the proof.

use kernel::{Digest, Fact, statement_hash};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rankcert_syntax::{Model, parse};

const SYSTEM: &str = "
    sort s  finite s
    immutable constant c: s  immutable relation lt(s, s)
    mutable relation on(s)  mutable relation p()
    transition t(n: s) modifies on on'(n)
";

/// Lines of a statement. Those that use a name in lower case, or the sort `e`, need it declared.
const STATEMENT: &[&str] = &[
    "axiom !lt(N, N)",
    "init !on(N) | P",
    "derived relation d(s): d(N) <-> on(N)",
    "definition lit() = on(N) | W = N",
    "transition u() modifies p p' <-> on(W)",
    "safety [one] on(N) & on(W) -> N = W",
    "safety P | !p",
    "invariant on(N) -> P",
    "always on(N) -> on'(N)",
    "liveness l(h: s) { fair f: on(W)  whenever P  eventually on(N) }",
];
const DEPENDENT: &[&str] = &["safety fact", "safety on(w)", "init forall x: e. x = x", "safety lit"];

const PROOF_LINES: &[&str] = &[
    "lemma [P] true",
    "lemma [fact] p | !p",
    "theorem [P] true",
    "witness W = choose x: s. lt(x, c)",
    "witness w = choose x: s. true",
    "defined N: s = c",
    "defined P = true",
];
const BLOCK_LINES: &[&str] = &[
    "definition N: s = c",
    "definition P = true",
    "definition fact = true",
    "enum e { N, W }",
    "invariant [P] p",
    "invariant !p",
];

fn hash(model: &Model) -> Digest {
    statement_hash(&model.terms, &model.statement)
}

fn proof_text() -> impl Strategy<Value = String> {
    let in_block = select([PROOF_LINES, BLOCK_LINES].concat());
    prop_oneof![
        select(PROOF_LINES).prop_map(String::from),
        in_block.clone().prop_map(|line| format!("proof {{ {line} }}")),
        in_block.clone().prop_map(|line| format!("proof l {{ {line} }}")),
        in_block.prop_map(|line| format!("lemma k {{ eventually p }} proof k {{ {line} }}")),
    ]
}

#[test]
fn no_proof_changes_the_statement() {
    let statement = (subsequence(STATEMENT, 0..6).prop_shuffle(), subsequence(DEPENDENT, 0..2));
    let proof = prop::collection::vec((proof_text(), any::<prop::sample::Index>()), 1..4);
    let loaded = std::cell::Cell::new(0);
    let refused = std::cell::Cell::new(0);
    let config =
        Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&(statement, proof), |((lines, dependent), proof)| {
        let mut lines = [&[SYSTEM, "always true"], &lines[..], &dependent].concat();
        let without = parse(&lines.join("\n"));
        proof.iter().for_each(|(text, place)| lines.insert(place.index(lines.len() + 1), text));
        match (without, parse(&lines.join("\n"))) {
            (Ok(without), Ok(with)) => {
                prop_assert_eq!(hash(&without), hash(&with));
                loaded.set(loaded.get() + 1);
            }
            (Err(without), with) => {
                prop_assert_eq!(with.err().map(|error| error.message), Some(without.message));
                refused.set(refused.get() + 1);
            }
            // The proof has a fault of its own, such as a name that it declares twice.
            (Ok(_), Err(_)) => {}
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(loaded.get() > 400 && refused.get() > 400, "{loaded:?} loaded, {refused:?} refused");
}

#[test]
fn a_label_means_in_the_proof_what_it_means_in_the_statement() {
    let model = parse(&format!(
        "{SYSTEM} safety [off] !on(N)
         proof {{ definition N: s = if off then c else c  invariant off  invariant safety }}"
    ));
    let Model { statement, proof, .. } = model.unwrap();
    let terms: Vec<_> = proof.invariants.iter().map(|invariant| invariant.term).collect();
    assert_eq!(terms, [statement.safety[0].term; 2]);
}

#[test]
fn a_top_level_definition_may_serve_either_side() {
    let read =
        |rest: &str| parse(&format!("{SYSTEM} witness w = choose x. on(x)  definition at_w = on(w) {rest}"));
    assert_eq!(read("safety p  proof { invariant at_w }").unwrap().proof.invariants.len(), 1);
    assert_eq!(read("safety at_w").unwrap_err().message, "unknown name `w`");
    let labelled = read("invariant [quiet] !p  liveness l { eventually quiet }").unwrap();
    assert_eq!(hash(&labelled), hash(&read("liveness l { eventually !p }").unwrap()));
}

#[test]
fn theorems_are_claims_where_there_is_no_other() {
    let signature = "sort s  mutable relation on(s)  immutable relation k()  derived relation d(): d <-> k";
    let read = |rest: &str| parse(&format!("{signature} {rest}")).unwrap();
    let theorems = "init k  zerostate theorem [a] k | !k  twostate theorem on(N) | !on'(N)  theorem on(N)";
    let claims = "safety [a] k | !k  always on(N) | !on'(N)  safety on(N)";
    let alone = read(&format!("{theorems} proof {{ definition N: bool = true  theorem false }}"));
    assert_eq!(hash(&alone), hash(&read(&format!("{claims} transition anything() modifies on true"))));
    assert_eq!(alone.proof.facts.len(), 4);
    assert_eq!(alone.proof.facts[2], Fact::Lemma(alone.statement.safety[1].clone()));

    let step = "transition t() = true";
    assert_eq!(hash(&read(&format!("{theorems} {step}"))), hash(&read(&format!("init k {claims} {step}"))));
    for claim in ["safety k", "invariant k", "always k", "liveness l { eventually k }"] {
        assert_eq!(hash(&read(&format!("{theorems} {claim}"))), hash(&read(&format!("init k {claim}"))));
    }
    assert_eq!(read("theorem [anything] k").statement.transitions[0].name, "anything2");
}

/// The line and column of each note on a prime, for a model in `extension`.
fn prime_notes(extension: &str, text: &str) -> Vec<(usize, usize)> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("m.{extension}"));
    let signature = "sort s  mutable relation r(s)  mutable constant c: s  definition d(x: s) = r(x)";
    std::fs::write(&path, format!("{text}\n{signature}")).unwrap();
    let model = rankcert_syntax::load(path).unwrap();
    let notes = model.notes.iter().chain(model.slips.iter().map(|slip| &slip.diagnostic));
    let places = notes.filter(|note| note.message.starts_with("mypyvy")).flat_map(|note| &note.place);
    places.map(|place| (place.line, place.column)).collect()
}

#[test]
fn primes_that_mypyvy_reads_otherwise_are_noted() {
    for (text, places) in [
        ("transition t(n: s) modifies r\nd'(n) & d'(c)", &[(2, 1), (2, 9)][..]),
        ("safety [a] r(c)  twostate theorem\na' | safety'", &[(2, 1), (2, 6)]),
        ("twostate definition e(x: s) =\nr'(x)  transition t() modifies r e(c) & e(c)", &[(2, 1)]),
        ("transition t(n: s) modifies r\nr'(n)  transition u() modifies r t(c)", &[(2, 1)]),
        ("twostate definition e(n: s) =\nn' = n", &[(2, 1)]),
        ("transition t(n: s) modifies r, c r'(c) & c' = n & new(d(c))", &[]),
        ("twostate definition e = r'(c)  transition t() modifies r e", &[]),
        ("twostate definition e(x: s) = c' = x & new(r(x))  transition t() modifies r, c e(c)", &[]),
        ("twostate definition e(x: s) = r'(x)", &[]),
        ("zerostate definition z(x: s) = x = x  transition t(n: s) = z'(n)", &[]),
    ] {
        assert_eq!(prime_notes("pyv", text), places, "{text}");
        assert_eq!(prime_notes("live", text), [], "{text}");
    }
}
