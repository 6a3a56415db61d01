//! The standard structures, lists of declarations, and mypyvy's older dialect.

use kernel::{Digest, statement_hash};
use rankcert_syntax::{Model, Printer, load, parse};

fn read(text: &str) -> Model {
    parse(text).unwrap_or_else(|error| panic!("{error}"))
}

fn hash(model: &Model) -> Digest {
    statement_hash(&model.terms, &model.statement)
}

/// The model as it is printed, which must be the same statement.
fn printed(text: &str) -> String {
    let model = read(&format!("{text}  transition idle {{}}  safety true"));
    let source = Printer::new(&model.terms, &model.statement, &model.proof, &model.definitions)
        .model_file(false)
        .unwrap();
    assert_eq!(hash(&read(&source)), hash(&model), "{source}");
    source
}

#[test]
fn structures_are_printed_by_name_wherever_their_lines_stand() {
    let source = printed(
        "sort a, b, q  enum e { x, y }  immutable least: b  axiom least <= X
         ring a  tree a with top, up, over  ordered a, b  connected e  quorums q of a  axiom next(X) > X | X >= top",
    );
    for line in [
        "finite a",
        "ring a with next, prev, btw",
        "tree a with top, up, over",
        "ordered b",
        "connected e with edge, toward, nearer",
        "quorums q of a with member",
        "axiom forall b: b. least <= b",
        "axiom forall a: a. a < next(a) | top <= a",
    ] {
        assert!(source.lines().any(|found| found == line), "no `{line}` in\n{source}");
    }
    assert_eq!(source.matches("axiom").count(), 2);
}

#[test]
fn only_the_exact_axioms_are_printed_as_a_structure() {
    let order = "sort s  immutable relation s_lt(s, s)  axiom !s_lt(X, X)
        axiom s_lt(X, Y) & s_lt(Y, Z) -> s_lt(X, Z)  axiom s_lt(X, Y) | X = Y | s_lt(Y, X)";
    assert!(printed(order).contains("ordered s"));
    for (old, new) in [
        ("| X = Y ", ""),
        ("axiom !s_lt(X, X)", ""),
        ("axiom !", "axiom [irreflexive] !"),
        ("s_lt", "lt"),
        ("sort s", "enum s { v }"),
        ("sort s", "sort s  immutable constant first: s"),
    ] {
        let source = printed(&order.replace(old, new));
        assert!(!source.contains("ordered") && !source.contains(" < "), "{source}");
    }
    let mut ring = read("sort s  ring s  transition idle {}  safety true");
    ring.statement.sorts[0].kind = kernel::SortKind::Any;
    let mut terms = kernel::Terms::new(u64::MAX);
    terms.declare_sort(ring.statement.sorts[0].clone()).unwrap();
    ring.statement.symbols.iter().for_each(|decl| drop(terms.declare_symbol(decl.clone())));
    for node in (0..ring.terms.count() as u32).map(|term| ring.terms.node(kernel::Term(term))) {
        terms.add(node.op.clone(), node.args.clone()).unwrap();
    }
    assert!(
        !Printer::new(&terms, &ring.statement, &ring.proof, &[]).model_file(false).unwrap().contains("ring")
    );
}

#[test]
fn comparisons_and_lists_are_abbreviations() {
    let long = "sort s  finite s  sort t  ordered s  mutable relation a(s)  mutable constant c: s  mutable function f(s): t";
    let short = "finite sort s  sort t  ordered s  mutable a(s), c: s, f(s): t";
    assert_eq!(
        hash(&read(&format!("{short} init c < X & c > X & c ≤ X & c >= X"))),
        hash(&read(&format!("{long} init s_lt(c, X) & s_lt(X, c) & !s_lt(X, c) & !s_lt(c, X)")))
    );
}

#[test]
fn the_new_words_are_not_reserved() {
    let model = read(
        "sort ring  mutable relation enabled(ring), require(ring), old(ring), weak, tree
         transition t(n: ring) { require enabled(n) & old(n)  require(n) := weak  tree := require(n) }
         transition u(n: ring) modifies weak  old(n) & weak'  init tree  safety weak",
    );
    assert_eq!(model.statement.transitions[0].modifies.len(), 2);
}

const SIGNATURE: &str = "sort s  mutable relation on(s)  mutable constant c: s  mutable relation kept(s)
    definition lit(x: s) = on(x) & x != c\n";

#[test]
fn the_older_dialect_means_the_same_as_its_translation() {
    for (old, new) in [
        (
            "transition t(n: s) modifies on  old(on(n)) & (on(X) <-> old(on(X)) & X != n)",
            "transition t(n: s) modifies on  on(n) & (on'(X) <-> on(X) & X != n)",
        ),
        (
            "transition t() modifies on, c  on(old(c)) & old(on(c)) & on(c)",
            "transition t() modifies on, c  on'(c) & on(c) & on'(c')",
        ),
        (
            "transition t() modifies on, c  old(lit(c)) & lit(old(c))",
            "transition t() modifies on, c  lit(c) & lit'(c)",
        ),
        ("transition t() modifies c  kept(c) & old(c) != c", "transition t() modifies c  kept(c') & c != c'"),
        (
            "twostate definition flips(x: s) = on(x) <-> !old(on(x))  transition t() modifies on, c  flips(c) & flips(old(c))",
            "transition t() modifies on, c  (on'(c') <-> !on(c')) & (on'(c) <-> !on(c))",
        ),
        (
            "transition t() modifies c  old(on(c))  transition u() modifies c  on(c)  liveness p { fair f: t | on(c) eventually on(c) }",
            "transition t() modifies c  on(c)  transition u() modifies c  on(c')  liveness p { fair f: t | on(c) eventually on(c) }",
        ),
        (
            "transition t() = old(on(c))  safety [on] on(c)  sketch invariant kept(c)",
            "transition t() = on(c)  safety [on_holds] on(c)  invariant kept(c)",
        ),
    ] {
        assert_eq!(
            hash(&read(&format!("{SIGNATURE}{old}"))),
            hash(&read(&format!("{SIGNATURE}{new}"))),
            "{old}"
        );
    }
}

#[test]
fn each_file_has_its_own_dialect() {
    let folder = tempfile::tempdir().unwrap();
    let newer = "transition u() modifies c  on(c')  always on(X) -> on'(X)";
    std::fs::write(
        folder.path().join("old.pyv"),
        format!("{SIGNATURE} transition t() modifies on  on(X) <-> !old(on(X))"),
    )
    .unwrap();
    std::fs::write(folder.path().join("m.live"), format!("include \"old.pyv\" {newer}")).unwrap();
    let translated = read(&format!("{SIGNATURE} transition t() modifies on  on'(X) <-> !on(X) {newer}"));
    assert_eq!(hash(&load(folder.path().join("m.live")).unwrap()), hash(&translated));
}

#[test]
fn a_file_that_mixes_the_dialects_is_refused() {
    for newer in [
        "transition u() modifies c new(c) = c",
        "transition u { on(c) := true }",
        "always c' = c",
        "proof { lemma on'(c) }",
    ] {
        let error = parse(&format!("{SIGNATURE} transition t() = old(on(c)) {newer}")).unwrap_err();
        assert!(error.message.contains("mixes two dialects"), "{error}");
    }
}
