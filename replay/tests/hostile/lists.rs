//! Files that are one long list of the smallest things of a kind.

use kernel::evidence::FirstStep;

use super::*;

pub const CASES: &[Case] = &[
    ("sorts", |bytes| with(|it| it.statement.sorts.extend(sorts(bytes))), UNFINISHED),
    ("enum_values", |bytes| with(|it| it.proof.sorts = vec![huge_enum(bytes / 8)]), UNFINISHED),
    ("symbols", |bytes| with(|it| it.proof.symbols = symbols(bytes)), UNFINISHED),
    ("transitions", transitions, NO_PREMISES),
    ("inits", inits, UNFINISHED),
    ("axioms", |bytes| bare(|it| it.statement.axioms = vec![unnamed(YES); bytes / 2]), NO_PREMISES),
    ("invariants", invariants, NO_PREMISES),
    ("binders", many_binders, "over the limit on variables"),
    ("definitions", |bytes| with(|it| it.definitions = vec![definition(0); bytes / 4]), UNFINISHED),
    ("wide_definitions", |bytes| with(|it| it.definitions = vec![definition(256); bytes / 780]), UNFINISHED),
    ("uses", |bytes| uses(bytes, 0), "expected 20000 helpful formulas, found 1"),
    ("wide_uses", |bytes| uses(bytes - 1000, 256), WORK),
    ("links", links, NO_PREMISES),
    ("arguments", arguments, NO_PREMISES),
    ("hints", hints, NO_PREMISES),
    ("constructors", constructors, NO_PREMISES),
    ("empty_refutations", empty_refutations, "20000 refutations"),
    ("empty_tables", empty_tables, "the list of tables does not fit the signature"),
    ("huge_tables", huge_tables, UNFINISHED),
];

/// A change that leaves the premises right.
fn with(change: impl FnOnce(&mut Certificate)) -> Certificate {
    edited(matching(|_| {}), change)
}

fn sorts(bytes: usize) -> impl Iterator<Item = SortDecl> {
    names(bytes / 9).map(|name| SortDecl { name, kind: SortKind::Any })
}

pub fn huge_enum(values: usize) -> SortDecl {
    sort("huge", SortKind::Enum(names(values).collect()))
}

fn symbols(bytes: usize) -> Vec<SymbolDecl> {
    names(bytes / 11).map(|name| symbol(&name, &[BOOL], BOOL, false)).collect()
}

fn transitions(bytes: usize) -> Certificate {
    bare(|draft| draft.statement.transitions = idle_transitions(bytes / 10))
}

fn inits(bytes: usize) -> Certificate {
    matching(|draft| draft.statement.inits = vec![unnamed(YES); bytes / 3])
}

fn invariants(bytes: usize) -> Certificate {
    in_format_2(bare(|draft| draft.proof.invariants = vec![unnamed(draft.term("flag")); bytes / 2]))
}

fn definition(params: usize) -> Definition {
    Definition { name: "d".into(), params: binders(&vec![NODE; params]), body: YES }
}

fn many_binders(bytes: usize) -> Certificate {
    with(|it| it.definitions = vec![definition(bytes / 3)])
}

fn argue(draft: &mut Draft) -> &mut Argument {
    draft.argue(vec![Constructor::Bin { formula: YES }])
}

fn uses(bytes: usize, params: usize) -> Certificate {
    bare(|draft| {
        argue(draft).property.params = binders(&vec![NODE; params]);
        argue(draft).uses = vec![0; bytes];
    })
}

fn links(bytes: usize) -> Certificate {
    bare(|draft| {
        argue(draft);
        argue(draft).method = Method::Chain(vec![Link { argument: 0, args: vec![] }; bytes / 2]);
    })
}

fn arguments(bytes: usize) -> Certificate {
    bare(|draft| (0..bytes / 25).for_each(|_| _ = argue(draft)))
}

fn hints(bytes: usize) -> Certificate {
    bare(|draft| {
        let hints = vec![Hint { site: Site::Shrinks, transition: None, terms: vec![YES] }; bytes / 4];
        let family = Constructor::DomPw { tuple: binders(&[BOOL]), hints };
        draft.argue(vec![family, Constructor::Bin { formula: YES }]);
    })
}

fn constructors(bytes: usize) -> Certificate {
    let mut tree = vec![Constructor::Bin { formula: YES }; bytes / 2];
    tree[0] = Constructor::Pw { parts: tree.len() as u32 - 1 };
    bare(|draft| _ = draft.argue(tree))
}

fn empty_refutations(bytes: usize) -> Certificate {
    with(|it| it.evidence = Some(vec![Refutation::default(); bytes]))
}

/// A first step for the signature of a [`Draft`], with so many nodes and so many data.
pub fn first_step(nodes: u32, data: u32) -> FirstStep {
    let table = |arity| vec![0; nodes.pow(arity) as usize];
    let now = [1, 0, 0, 2, 0, 2, 1, 0, 0].map(table).to_vec();
    let next = [&now[..5], &vec![vec![]; 4]].concat();
    FirstStep { sizes: vec![nodes, data, 3], now, next, transition: 0, args: vec![] }
}

fn empty_tables(bytes: usize) -> Certificate {
    with(|it| it.first_step = Some(FirstStep { now: vec![vec![]; bytes], ..first_step(1, 1) }))
}

fn huge_tables(bytes: usize) -> Certificate {
    let framed = matching(|draft| draft.statement.transitions = idle_transitions(1));
    edited(framed, |it| it.first_step = Some(first_step((bytes as u32 / 3).isqrt(), 1)))
}
