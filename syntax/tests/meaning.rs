//! What the reader makes of a text, shown by comparing it with a more explicit one.

use kernel::{Digest, Fact, statement_hash};
use rankcert_syntax::{Model, Plan, Rank};

const SYSTEM: &str = "
    sort node
    finite node
    mutable relation p()
    mutable relation q()
    mutable relation r()
    mutable relation on(node)
    mutable constant c: node
    immutable relation lt(node, node)
    definition lit(x: node) = on(x) & p
    definition all_equal(t: node) = forall y: node. t = y
    definition shadows(x: node) = on(x) & exists x: node. !on(x)
    definition pick(x: node): node = if p then x else c
    twostate definition turns_on(x: node) = !on(x) & new(on(x))
    twostate definition keeps(x: node) = let y = x in new(on(y))
    transition flip(n: node) modifies p new(p) <-> on(n)
    twostate definition flips() = exists n. flip(n)
";

fn read(more: &str) -> Model {
    rankcert_syntax::parse(&format!("{SYSTEM}\n{more}")).unwrap_or_else(|error| panic!("{error}"))
}

fn hash(more: &str) -> Digest {
    let model = read(more);
    statement_hash(&model.terms, &model.statement)
}

fn assert_same(pairs: &[(&str, &str)]) {
    for (short, explicit) in pairs {
        assert_eq!(hash(&format!("always {short}")), hash(&format!("always {explicit}")), "{short}");
    }
}

#[test]
fn precedence_is_mypyvys() {
    assert_same(&[
        ("p | q & r", "p | (q & r)"),
        ("p -> q -> r", "p -> (q -> r)"),
        ("p | q -> r <-> p", "((p | q) -> r) <-> p"),
        ("!p = q & r", "((!p) = q) & r"),
        ("~p ~= q", "!((!p) = q)"),
        ("& p & q | r", "(p & q) | r"),
        ("| p & q | r", "(p & q) | r"),
        ("p & | q & r | p", "(p & (q & r)) | p"),
        ("p & forall x. on(x) | q <-> r", "p & (forall x. ((on(x) | q) <-> r))"),
        ("!exists x. on(x) & p", "!(exists x. (on(x) & p))"),
        ("if p then q else r <-> p", "if p then q else (r <-> p)"),
        ("p & let x = c in on(x) | q", "p & (on(c) | q)"),
    ]);
    assert_ne!(hash("always p | q & r"), hash("always (p | q) & r"));
}

#[test]
fn inlining_captures_nothing() {
    assert_same(&[
        ("forall y. all_equal(y)", "forall a: node. forall b: node. a = b"),
        ("forall y. shadows(y)", "forall a. on(a) & exists b. !on(b)"),
        ("forall x. let y = x in exists x. lt(x, y)", "forall a. exists b. lt(b, a)"),
        ("lt(Y, X) -> on(X)", "forall a: node, b: node. lt(a, b) -> on(b)"),
        ("on(pick(pick(c)))", "on(if p then (if p then c else c) else c)"),
        ("distinct(c, X, Y)", "forall x, y. c != x & c != y & x != y"),
    ]);
}

#[test]
fn no_prime_is_lost() {
    assert_same(&[
        ("lit'(X)", "new(lit(X))"),
        ("lit'(X)", "on'(X) & p'"),
        ("new(lit(c))", "on'(c') & p'"),
        ("lit'(c)", "on'(c) & p'"),
        ("let x = c in new(on(x))", "on'(c)"),
        ("new(let x = c in lt(x, c))", "lt(c', c')"),
        ("turns_on(c)", "!on(c) & on'(c')"),
        ("let x = c in turns_on(x)", "!on(c) & on'(c)"),
        ("keeps(c)", "on'(c)"),
    ]);
    assert_ne!(hash("always lit'(X)"), hash("always lit(X)"));
}

#[test]
fn a_named_transition_includes_its_frame_outside_transitions() {
    let frame = "(q' <-> q) & (r' <-> r) & (forall x. on'(x) <-> on(x)) & c' = c";
    assert_same(&[
        ("flip(c)", &format!("(p' <-> on(c)) & {frame}")),
        ("flips", &format!("exists n. (p' <-> on(n)) & {frame}")),
    ]);
    assert_eq!(
        hash("transition t() modifies p flips"),
        hash("transition t() modifies p exists n. p' <-> on(n)")
    );
}

#[test]
fn labels_and_safety_are_macros_in_any_order() {
    assert_eq!(
        hash("always safety' | later  safety [later] on(X)  safety p"),
        hash("always ((forall x. on'(x)) & p') | (forall x. on(x))  safety [later] on(X)  safety p"),
    );
}

#[test]
fn added_words_are_not_reserved() {
    let model = read(
        "mutable relation fair() mutable constant proof: node  init fair  invariant on(proof)  finite node",
    );
    assert_eq!((model.statement.inits.len(), model.statement.safety.len()), (1, 1));
}

#[test]
fn invariants_are_claims_only_without_liveness() {
    let counts = |text| {
        let model = read(text);
        (model.statement.safety.len(), model.proof.invariants.len())
    };
    assert_eq!(counts("safety p invariant q"), (2, 0));
    assert_eq!(counts("safety p invariant q lemma l { eventually r }"), (2, 0));
    assert_eq!(counts("safety p invariant q liveness l { eventually r }"), (1, 1));
    assert_eq!(counts("safety p proof { invariant q }"), (1, 1));
}

#[test]
fn the_hash_ignores_the_proof_and_bound_names() {
    let proof = "proof l { enum e { a } witness w = choose x. on(x) invariant p rank bin(q) }";
    let plain = hash("liveness l(h: node) { eventually on(h) }");
    assert_eq!(plain, hash(&format!("liveness l(k: node) {{ eventually on(k) }} {proof}")));
    assert_ne!(plain, hash("liveness l(h: node) { whenever true eventually on(h) }"));
}

#[test]
fn facts_are_closed_over_the_parameters_that_they_use() {
    let mut model = read(
        "liveness l(g: node, h: node) { eventually on(h) }
         proof l {
           witness w(x: node) = choose y. lt(h, y) & lt(x, y)
           least[x: node by lt](lt(g, x) & lt(K, w(x)))
           defined d() = on(g)
           invariant on(h)
         }
         invariant forall n. on(n)",
    );
    let shapes: Vec<_> =
        model.proof.symbols.iter().map(|symbol| (symbol.args.len(), symbol.mutable)).collect();
    assert_eq!(shapes, [(2, false), (1, true)]);
    let Fact::Least { params, .. } = &model.proof.facts[1] else { panic!("not a least fact") };
    assert_eq!(params.iter().map(|param| param.name.as_str()).collect::<Vec<_>>(), ["g", "h", "K"]);
    assert_eq!(model.proof.invariants[0].term, model.proof.invariants[1].term);
    let unproved = kernel::derive(kernel::Format::NEWEST, &mut model.terms, &model.statement, &model.proof);
    assert_eq!(unproved, Err(kernel::Error::Unproved("l".into())));
}

#[test]
fn proofs_come_after_those_they_use_and_may_share_local_names() {
    let model = read(
        "liveness goal { eventually p }
         proof goal { use often  enum e { a }  helpful often: q }
         lemma often { whenever true eventually q }
         proof often { enum e { a }  rank lex(?, bin(p)) }",
    );
    let names: Vec<_> = model.sketches.iter().map(|sketch| sketch.property.name.as_str()).collect();
    assert_eq!((names, &model.sketches[1].uses[..]), (vec!["often", "goal"], &[0][..]));
    assert!(matches!(&model.sketches[1].plan, Plan::Ranked { helpful: Some(_), rank: Rank::Hole, .. }));
    assert_ne!(model.proof.sorts[0].name, model.proof.sorts[1].name);
}
