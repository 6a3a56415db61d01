//! What is printed reads back as the same statement and proof.

use std::collections::BTreeSet;

use kernel::{Argument, Digest, Formula, Method, Premise, Proof, Statement, statement_hash};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rankcert_syntax::{Height, Model, Plan, Printer};

const EVERYTHING: &str = include_str!("everything.live");

fn read(text: &str) -> Model {
    rankcert_syntax::parse(text).unwrap_or_else(|error| panic!("{error}\nin\n{text}"))
}

/// The proof of a model that has no hole.
fn complete(model: &mut Model) -> Proof {
    let mut proof = model.proof.clone();
    let everywhere = model.terms.and([]).unwrap();
    for sketch in &model.sketches {
        let method = match sketch.plan.clone() {
            Plan::Chain(links) => Method::Chain(links),
            Plan::Ranked { pending, helpful, rank } => {
                let assumptions = (sketch.property.fairness.len() + sketch.uses.len()).max(1);
                let helpful = helpful.unwrap_or(vec![everywhere; assumptions]);
                Method::Ranked { pending, helpful, ranking: rank.flatten().unwrap() }
            }
        };
        proof.arguments.push(Argument {
            phase: sketch.phase.clone(),
            property: sketch.property.clone(),
            uses: sketch.uses.clone(),
            method,
        });
    }
    proof
}

/// The hashes of the statement and of its premises, whatever their order and numbering.
fn fingerprint(text: &str) -> (Digest, BTreeSet<Digest>) {
    let mut model = read(text);
    let proof = complete(&mut model);
    let premises =
        kernel::derive(kernel::Format::NEWEST, &mut model.terms, &model.statement, &proof).unwrap();
    let hash = |&Premise { given, goal, .. }: &Premise| {
        let always = [given, goal].map(|term| Formula { name: None, term }).into();
        statement_hash(&model.terms, &Statement { always, ..Statement::default() })
    };
    (statement_hash(&model.terms, &model.statement), premises.iter().map(hash).collect())
}

fn printed(text: &str, fold: bool) -> String {
    let mut model = read(text);
    let proof = complete(&mut model);
    let definitions = if fold { &model.definitions[..] } else { &[] };
    Printer::new(&model.terms, &model.statement, &proof, definitions).model_file(true).unwrap()
}

#[test]
fn a_printed_model_has_the_same_statement_and_premises() {
    for fold in [true, false] {
        assert_eq!(fingerprint(&printed(EVERYTHING, fold)), fingerprint(EVERYTHING));
    }
}

#[test]
fn a_pasted_block_has_the_same_premises() {
    let mut model = read(EVERYTHING);
    let proof = complete(&mut model);
    let number = proof.arguments.iter().position(|argument| argument.property.name == "served").unwrap();
    let printer = Printer::new(&model.terms, &model.statement, &proof, &model.definitions);
    let block = printer.proof_blocks(&model, &[number as u32], true).unwrap();
    let (before, _) = EVERYTHING.split_once("proof served").unwrap();
    assert_eq!(fingerprint(&format!("{before}{block}")), fingerprint(EVERYTHING));
}

#[test]
fn a_lemma_that_search_made_up_is_declared_before_its_block() {
    let system = "sort s  enum e { h }  mutable relation p(s)  transition t(x: s) modifies p p'(x)
                  liveness goal(h: s) { fair f(x: s): t(x)  eventually p(h) }";
    let found = "lemma often(x: s) { fair f(y: s): t(y)  whenever true  eventually t(x) }  proof often { rank bin(true) }
                 proof goal { use often  rank bin(!p(h)) }";
    let mut completed = read(&format!("{system} {found}"));
    let proof = complete(&mut completed);
    let printer = Printer::new(&completed.terms, &completed.statement, &proof, &[]);
    let blocks = printer.proof_blocks(&read(system), &[0, 1], false).unwrap();
    assert_eq!(fingerprint(&format!("{system} {blocks}")), fingerprint(&format!("{system} {found}")));
}

#[test]
fn a_pasted_block_keeps_operators_apart_from_names() {
    let system = "mutable p, q  transition t modifies p p'
                  definition always(b: bool) = b & (p | q)  definition enabled(b: bool) = b | p & q
                  liveness goal { eventually p }";
    let found = "proof goal { pending always(q) | □ q  rank bin(enabled(q)) }";
    let mut model = read(&format!("{system} {found}"));
    let proof = complete(&mut model);
    let printer = Printer::new(&model.terms, &model.statement, &proof, &model.definitions);
    let block = printer.proof_blocks(&model, &[0], false).unwrap();
    assert!(block.contains("(□ q)") && block.contains("bin(`enabled`(q))"), "{block}");
    assert_eq!(fingerprint(&format!("{system} {block}")), fingerprint(&format!("{system} {found}")));
}

#[test]
fn definitions_and_transitions_get_their_names_back() {
    let text = printed(EVERYTHING, true);
    for line in [
        "definition waits(n: node) = pc(n) = idle & (exists n2: node. lt(n2, n) & active(n2))",
        "always [moves_on] forall n: node. pass(n) -> waits'(turn') | wakes(n) | waits'(turn)",
        "fair runs(m: node): pass(m) | rest",
        "& n = owner\n  & !waits(n)",
        "mutable relation `any`()",
        "by gt where active(a)",
    ] {
        assert!(text.contains(line), "no `{line}` in\n{text}");
    }
}

#[test]
fn unchecked_names_cannot_change_the_meaning() {
    for name in [
        "lt",
        "turn",
        "idle",
        "pass",
        "mutex",
        "forall",
        "x",
        "always",
        "enabled",
        "",
        "a) | true # \x1b[2J",
        "wаits",
    ] {
        let mut model = read(EVERYTHING);
        let mut proof = complete(&mut model);
        model.definitions.iter_mut().for_each(|definition| definition.name = name.into());
        proof.invariants.iter_mut().for_each(|invariant| invariant.name = Some(name.into()));
        let lists = model.definitions.iter_mut().map(|definition| &mut definition.params);
        let lists =
            lists.chain(model.statement.transitions.iter_mut().map(|transition| &mut transition.params));
        let lists = lists.chain(model.statement.properties.iter_mut().map(|property| &mut property.params));
        let lists = lists.chain(proof.arguments.iter_mut().map(|argument| &mut argument.property.params));
        lists.flatten().for_each(|binder| binder.name = name.into());
        let text = Printer::new(&model.terms, &model.statement, &proof, &model.definitions)
            .model_file(true)
            .unwrap();
        assert!(text.is_ascii() && !text.contains('\x1b'));
        assert_eq!(fingerprint(&text), fingerprint(EVERYTHING), "{name}");
    }
}

#[test]
fn the_deepest_terms_are_printed() {
    let nested = format!("{}p{}", "(p & (p | ".repeat(120), "))".repeat(120));
    let applied = format!("{}p{}", "f(".repeat(495), ")".repeat(495));
    let text = format!(
        "mutable relation p() immutable relation f(bool) transition t() = p safety {nested} safety {applied}"
    );
    assert_eq!(fingerprint(&printed(&text, true)), fingerprint(&text));
}

const VOCABULARY: &str = "
    sort s
    mutable relation p()
    mutable relation r(s, s)
    mutable constant c: s
    mutable function f(s): s
    definition some(a: s) = exists b. r(a, b)
    definition loops(a: s) = forall b. r(a, b) -> r(f(a), a)
    definition unless(a: bool, b: s) = !a | f(b) = c
    definition twice(a: s): s = f(f(a))
    twostate definition gains(a: s) = !r(a, a) & new(r(a, c))
    transition t(a: s) modifies c c' = f(a)
";

fn formula() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(
        &["x", "y", "c", "f(x)", "f(f(y))", "f'(c)", "twice(c)", "(if p then x else c)"][..],
    );
    let atom = (0..12usize, leaf.clone(), leaf).prop_map(|(form, a, b)| {
        let forms = [
            "p",
            "p'",
            "true",
            "false",
            "r(A, B)",
            "r'(A, B)",
            "A = B",
            "some(A)",
            "loops'(A)",
            "gains(x)",
            "t(A)",
            "gains(c)",
        ];
        forms[form].replace('A', a).replace('B', b)
    });
    atom.prop_recursive(5, 40, 3, |inner| {
        let forms = [
            "!(A)",
            "(A) & (B)",
            "(A) | (B)",
            "(A) & (B) & (C)",
            "(A) | (B) | (C)",
            "(A) -> (B)",
            "(A) <-> (B)",
            "if A then B else C",
            "forall x: s. A",
            "exists y: s. A",
            "exists y: s, x: s. A",
            "unless(A, y)",
            "forall y. r(y, y) -> r(f(y), y)",
            "forall y. r(x, y) -> r(f(y), x)",
            "exists x. r(x, x)",
        ];
        (prop::sample::select(forms.to_vec()), inner.clone(), inner.clone(), inner)
            .prop_map(|(form, a, b, c)| form.replace('A', &a).replace('B', &b).replace('C', &c))
    })
}

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_formula_reads_back(formula in formula()) {
        let text = format!("{VOCABULARY} always forall x: s, y: s. {formula}");
        prop_assert_eq!(fingerprint(&printed(&text, true)), fingerprint(&text));
    }
}

#[test]
fn each_constructor_has_its_height() {
    for (rank, text, at_three) in [
        ("bin(true)", "1", 1),
        ("pos(c, true by pair)", "2·|s| − 1", 5),
        ("pw(bin(true), pos(c by lt), pos(c by lt))", "2·|s| − 1", 5),
        ("lex(pos(c by lt), dompw[x: s](bin(true)))", "|s|·(|s| + 1) − 1", 11),
        ("lin(true => bin(true), true => pos(c by lt))", "|s| + 1", 4),
        ("domperm[x: s](dompw[y: s](bin(true)))", "|s|^2", 9),
        ("lex(domlex[x: s by lt](bin(true)), pos(c by lt))", "|s|·2^|s| − 1", 23),
        ("domlin[x: s by lt where true](dompw[k: e](bin(true)))", "4·|s| − 1", 11),
    ] {
        let model = read(&format!(
            "sort s finite s enum e {{ i, j, l }} mutable constant c: s immutable relation lt(s, s)
             immutable relation pair(s, bool, s, bool) liveness g {{ eventually true }} proof g {{ rank {rank} }}"
        ));
        let Plan::Ranked { rank, .. } = &model.sketches[0].plan else { panic!("not ranked") };
        let height = Height::of(&model.terms, &rank.flatten().unwrap()).unwrap();
        assert_eq!((height.text(&model.terms).as_str(), height.at(&[2, 3, 3])), (text, Some(at_three)));
    }
}

#[test]
fn a_model_with_thousands_of_symbols_and_transitions_is_read_and_printed() {
    let part = |n| format!("mutable relation p{n}(s)  transition t{n}(x: s) modifies p{n} p{n}'(x)\n");
    let system: String = (0..4000).map(part).collect();
    let text = printed(&format!("sort s {system} always t3999(X) -> p0(X) | t17(X)"), true);
    assert!(text.contains("always forall s: s. t3999(s) -> p0(s) | t17(s)\n"));
}
