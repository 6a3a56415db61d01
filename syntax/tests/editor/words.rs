use std::path::Path;

use rankcert_syntax::editor::{Item, KEYWORDS, Kind};

use crate::{PATH, Text};

const MODEL: &str = "\
sort node, stamp
ring node
ordered stamp
enum phase { idle, busy }
# Where each node is.
mutable pc(node): phase, clock: stamp
definition free(n) = pc(n) = idle  # Not busy.
init pc(N) = idle
transition start(n, s: stamp) {
  require free(n) ∧ clock < s
  let m = next(n)
  pc(m) := busy
}
safety [sane] forall n. enabled(start(n, clock)) -> (exists n: stamp. n = clock) & free(n)
liveness runs(h: node) {
  weak fair start
  eventually pc(h) = busy
}
proof runs {
  definition near(n: node) = next(n) = h
  helpful start(a, b): near(a)
  rank dompw[x: node](bin(free(x)))
}
";

/// The model with the cursor as in an excerpt of it.
fn at(excerpt: &str) -> Text {
    let plain = excerpt.replace('‸', "");
    assert_eq!(MODEL.matches(&plain).count(), 1, "{plain}");
    let text = Text::new(&MODEL.replace(&plain, excerpt));
    assert!(text.analysis.model().is_ok(), "{:?}", text.analysis.problems());
    text
}

#[test]
fn a_word_leads_to_its_declaration() {
    #[rustfmt::skip]
    let cases = [
        ("∧ cl‸ock", 6, 25), ("require free(n‸)", 9, 17), ("pc(‸m)", 11, 6), (":= ‸busy", 4, 19), ("s: ‸stamp", 1, 11),
        ("= ‸next(n)\n", 2, 5), ("‸n = clock", 14, 60), ("& free(‸n)", 14, 21), ("fair ‸start", 9, 11), ("proof ‸runs", 15, 9),
        ("= ‸h\n", 15, 14), ("helpful ‸start", 16, 12), ("‸near(a)", 20, 13), ("near(‸a)", 21, 16), ("free(‸x)", 22, 13),
    ];
    for (excerpt, line, column) in cases {
        let text = at(excerpt);
        let found = text
            .analysis
            .definition(Path::new(PATH), text.cursor)
            .map(|found| (found.start.line + 1, found.start.column));
        assert_eq!(found, Some((line, column)), "{excerpt}");
    }
    for excerpt in ["each ‸node", "‸require"] {
        let text = at(excerpt);
        assert_eq!(text.analysis.definition(Path::new(PATH), text.cursor), None);
    }
}

#[test]
fn a_hover_gives_sorts_and_what_a_word_stands_for() {
    let cases = [
        ("init ‸pc", "mutable function pc(node): phase|Where each node is."),
        ("pc(‸N)", "N: node"),
        ("pc(‸m)", "m: node"),
        ("a, ‸b)", "b: stamp"),
        ("require ‸free", "definition free(n: node) = pc(n) = idle|Not busy."),
        ("‸enabled", "`enabled(start(n, clock))` stands for:|free(n) & clock < clock"),
        ("‸weak", "`start` is enabled when:|free(n) & clock < s"),
        (
            "‸ordered",
            "`ordered stamp` stands for:|immutable relation stamp_lt(stamp, stamp)\naxiom !stamp_lt(X, X)",
        ),
        (
            "= ‸next(n)\n",
            "immutable function next(node): node|`ring node` stands for:|immutable function next(node): node\n",
        ),
    ];
    for (excerpt, start) in cases {
        let text = at(excerpt);
        let parts = text.analysis.hover(Path::new(PATH), text.cursor).expect(excerpt).parts;
        let parts: Vec<String> =
            parts.into_iter().flat_map(<[String; 2]>::from).filter(|part| !part.is_empty()).collect();
        assert!(parts.join("|").starts_with(start), "{excerpt}: {parts:?}");
    }
}

#[test]
fn completion_offers_what_is_in_scope_in_an_unfinished_line() {
    let offered = |old: &str, new: &str| {
        let text = Text::new(&MODEL.replace(old, new));
        let all = text.analysis.completions(Path::new(PATH), text.cursor);
        all.into_iter().filter(|one| one.kind != Kind::Keyword).map(|one| one.name).collect::<Vec<_>>()
    };
    assert_eq!(offered("pc(m) := busy", "require exists k: node. pc(‸")[..4], ["k", "m", "s", "n"]);
    assert_eq!(offered("near(a)\n", "near(a)\n  pending ne‸\n")[..2], ["h", "near"]);
    assert!(
        !offered("init pc(N) = idle", "init ‸")
            .iter()
            .any(|name| ["near", "h", "n"].contains(&name.as_str()))
    );
    assert_eq!(offered("fair start", "fair st‸"), ["start"]);
    assert_eq!(offered("s: stamp", "s: ‸"), ["node", "stamp", "phase"]);
    assert_eq!(offered("proof runs", "proof r‸"), ["runs"]);
    assert_eq!(offered("each node", "each no‸"), [""; 0]);
}

#[test]
fn the_outline_nests_like_the_text() {
    fn shape(items: &[Item]) -> String {
        let one = |item: &Item| {
            if item.parts.is_empty() {
                item.name.clone()
            } else {
                format!("{}({})", item.name, shape(&item.parts))
            }
        };
        items.iter().map(one).collect::<Vec<_>>().join(" ")
    }
    assert_eq!(
        shape(&Text::new(MODEL).analysis.outline(Path::new(PATH))),
        "node stamp next prev btw stamp_lt phase(idle busy) pc clock free start sane runs(start) runs(near)"
    );
}

#[test]
fn both_editors_highlight_every_keyword() {
    for file in ["vscode/rankcert.tmLanguage.json", "neovim/syntax/rankcert.vim"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../editors").join(file);
        let grammar = std::fs::read_to_string(path).unwrap().replace("\\\\b", " ");
        let words: Vec<&str> = grammar.split(|sign: char| !sign.is_ascii_alphabetic()).collect();
        assert_eq!(KEYWORDS.iter().find(|keyword| !words.contains(keyword)), None, "{file}");
    }
}
