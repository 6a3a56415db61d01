//! `check` leaves out nothing that could change a theorem's meaning without saying so.

use crate::{Folder, LOCK, project_text};

#[test]
fn what_empties_a_theorem_is_printed() {
    for (name, line, field) in [
        ("one_node_by_enum", "enum node { n0 }", "declarations"),
        ("one_node_by_init", "init forall n: node, n2: node. !holds(n) & n = n2", "inits"),
        ("capitals_are_constants", "safety [mutex] holds(A()) & holds(B()) -> A() = B()", "claims"),
    ] {
        let folder = Folder::new();
        folder.write("m.live", project_text(format!("tests/cases/theorems/{name}.live")));
        folder.run("prove m.live --lenient").exits(0);
        folder.run("check m.cert").exits(0).says(line).says("relation holds(node)").says("transition grab(");
        assert_eq!(folder.run("check m.cert --json").json()["certificates"][0]["theorem"][field][0], line);
        let page = folder.shell("rankcert show m.cert --html m.html >/dev/null && cat m.html").out;
        let open = page.split("<details").next().unwrap();
        assert!(open.contains(&html_escape::encode_text(line)[..]) && open.contains("transition grab("));
        folder.write("shown.live", folder.run("show m.cert --source").out);
        folder.run("check m.cert --model shown.live").exits(0);
    }
}

/// The indented lines of the theorem that `check` prints.
fn printed_theorem(folder: &Folder) -> String {
    let report = folder.run("check m.cert").exits(0).out;
    let lines = report.lines().take_while(|line| *line != "Rests on:");
    lines.filter_map(|line| line.strip_prefix("  ")).map(|line| format!("{line}\n")).collect()
}

#[test]
fn the_printed_theorem_is_a_model_with_the_same_statement() {
    let flips = "mutable a, b  init !a & !b  transition t { a := !a }";
    for (model, line) in [
        (
            format!("{flips}  liveness l {{ claim eventually (a -> eventually b) }}"),
            "eventually (a -> (eventually b))",
        ),
        (
            format!(
                "{flips}  definition always(x: bool) = x & (x | x)  liveness l {{ eventually always(a) }}"
            ),
            "eventually (a & (a | a))",
        ),
        (
            format!("enum e {{ on }}  sort s  derived relation d: d <-> a  {flips}  safety !b"),
            "# Also what the declarations say of: e, d",
        ),
    ] {
        let folder = Folder::proved(&model);
        let theorem = printed_theorem(&folder);
        assert!(theorem.contains(line) && !theorem.contains("always("), "{theorem}");
        folder.write("printed.live", theorem);
        assert_eq!(folder.run("check m.cert --model printed.live").exits(0).errors, "");
    }
}

#[test]
fn long_transitions_are_pointed_to() {
    let transitions: String = (0..50).map(|number| format!("transition t{number} = p\n")).collect();
    let folder = Folder::proved(&format!("mutable relation p  init p  safety p  {transitions}"));
    let run = folder.run("check m.cert").exits(0).says("init p").says("`rankcert show m.cert` prints them");
    assert!(!run.out.contains("transition t0"));
}

#[test]
fn with_a_model_the_abbreviations_are_the_readers() {
    let folder = Folder::proved(&format!("{LOCK} definition authors() = forall n. !holds(n)"));
    folder.write("own.live", format!("{LOCK} definition readers() = forall n. !holds(n)"));
    folder.run("check m.cert").exits(0).says("definition authors()");
    for options in ["", "--json"] {
        let run = folder.run(&format!("check m.cert --model own.live {options}")).exits(0);
        assert!(!run.says("definition readers()").out.contains("authors"));
    }
}
