use std::path::Path;

use rankcert_syntax::editor::{Analysis, Position, Severity, Unsaved, identity};

use crate::{PATH, Text};

const START: &str = "sort node\nmutable relation up(node)\n";

/// The errors of a text that follows `START`, in order, each by its line there and its word.
#[track_caller]
fn errors(rest: &str, expected: &[(u32, &str)]) {
    let text = Text::new(&format!("{START}{rest}"));
    let problems = text.analysis.problems();
    let errors = problems.iter().filter(|problem| problem.severity == Severity::Error);
    let mut found: Vec<(u32, String)> =
        errors.map(|error| text.at(&error.location)).map(|(line, word)| (line - 2, word)).collect();
    found.sort();
    assert_eq!(
        found.iter().map(|(line, word)| (*line, word.as_str())).collect::<Vec<_>>(),
        expected,
        "{problems:#?}"
    );
}

#[test]
fn each_faulty_line_gets_its_error() {
    errors(
        "init !upp(N)\nsafety up(N, N)\naxiom (\ninvariant up",
        &[(1, "upp"), (2, "up"), (4, "invariant"), (4, "up")],
    );
    errors(
        "transition t(n: node) {\n  require dwon(n)\n  up(n) = true\n  up(m) := false\n}",
        &[(2, "dwon"), (3, "="), (4, "m")],
    );
    errors("init $ up(N)\ninit up(é)\ninit down(N)", &[(1, "$"), (2, "é"), (3, "down")]);
    errors("init upp(N)\nsafety upp(N)", &[(1, "upp"), (2, "upp")]);
    let live = "transition t {}\nliveness l {\n  weak fair u\n  eventually true\n}\n";
    errors(
        &format!("{live}proof l {{\n  pending nope\n  rank lex(bin(true),)\n}}"),
        &[(3, "u"), (7, "nope"), (8, ")")],
    );
}

#[test]
fn an_error_brings_no_others_with_it() {
    errors("mutable relation r(nod)\ninit r(N)\nsafety r(N) | up(N)", &[(1, "nod")]);
    errors("definition d(n: node) = up(n) &\ninit d(N)", &[(2, "init")]);
    errors("transition t(n: node) {\n  require up(n)\ntransition u {}\ninit up(N)", &[(3, "transition")]);
    errors("transition t(n: node) {\n  let m = nope\n  up(m) := true\n}", &[(2, "nope")]);
    errors(
        "transition t(n: node {\n  up(n) := true\n}\nliveness l { weak fair t  eventually true }",
        &[(1, "{")],
    );
    errors("liveness l {\n  claim up(\n}\nproof l { rank ? }", &[(3, "}")]);
    errors("include \"missing.live\"\ninit theirs(N)", &[(1, "\"missing.live\"")]);
}

#[test]
fn places_count_as_an_editor_does() {
    errors("# 🙂\ninit ∀ n. ¬up(n) ∧ down(n) # 🙂", &[(2, "down")]);
    let text = Text::new("\u{feff}sort é\r\ninclude \"🙂\" $");
    let starts: Vec<Position> =
        text.analysis.problems().iter().map(|problem| problem.location.start).collect();
    assert_eq!(starts[..2], [Position { line: 0, column: 6 }, Position { line: 1, column: 13 }]);
}

#[test]
fn a_suspicious_name_is_shown_beside_errors() {
    let text = Text::new("enum phase { busy }\nmutable pc: phase\ninit pc = BUSY\ninit nope");
    let found: Vec<_> = text
        .analysis
        .problems()
        .iter()
        .map(|problem| (problem.severity, text.at(&problem.location).1))
        .collect();
    assert_eq!(found, [(Severity::Error, "nope".into()), (Severity::Warning, "BUSY".into())]);
}

#[test]
fn an_included_file_is_read_as_it_is_being_edited() {
    let folder = tempfile::tempdir().unwrap();
    let main = folder.path().join("main.live");
    let part = folder.path().join("part.live");
    std::fs::write(&main, "\ninclude \"./part.live\"\ninit up(N)").unwrap();
    std::fs::write(&part, START).unwrap();
    let saved = Analysis::of(&main, &Unsaved::new()).unwrap();
    let unsaved = Unsaved::from([(identity(&part), format!("{START}axiom nope"))]);
    assert!(saved.problems().is_empty() && saved.is_current(&Unsaved::new()) && !saved.is_current(&unsaved));
    let problems = Analysis::of(&main, &unsaved).unwrap().problems();
    let places: Vec<_> =
        problems.iter().map(|problem| (problem.location.path.clone(), problem.location.start.line)).collect();
    assert_eq!(places, [(identity(&part), 2), (identity(&main), 1)]);
    for (line, column, target) in [(2, 6, 1), (1, 12, 0)] {
        let found = saved.definition(&identity(&main), Position { line, column }).unwrap();
        assert_eq!((found.path, found.start.line), (identity(&part), target));
    }
}

/// Each prefix is a text that someone passes through while typing, and each gap one while editing.
#[test]
fn every_unfinished_text_gets_answers_and_the_commands_first_error() {
    let whole = include_str!("../everything.live");
    let path = Path::new(PATH);
    let cuts: Vec<usize> = whole.char_indices().map(|(at, _)| at).step_by(7).collect();
    for pair in cuts.windows(2) {
        for rest in ["", &whole[pair[1]..]] {
            let text = Text::new(&format!("{}‸{rest}", &whole[..pair[0]]));
            let analysis = &text.analysis;
            let alone = rankcert_syntax::parse(&text.text);
            assert_eq!(
                analysis.model().err().map(|error| &error.message),
                alone.as_ref().err().map(|error| &error.message)
            );
            let places = analysis.problems().into_iter().map(|problem| problem.location);
            let places = places
                .chain(analysis.definition(path, text.cursor))
                .chain(analysis.hover(path, text.cursor).map(|hover| hover.word));
            places
                .chain(analysis.outline(path).into_iter().map(|item| item.named_at))
                .for_each(|place| drop(text.at(&place)));
            assert!(
                analysis
                    .completions(path, text.cursor)
                    .iter()
                    .all(|completion| kernel::is_name(&completion.name))
            );
        }
    }
}
