//! Search's log and its options.

use crate::{Folder, files_in, in_project, project_text};

fn with_model(name: &str) -> Folder {
    let folder = Folder::new();
    folder.write("m.live", project_text(format!("corpus/small/{name}.live")));
    folder
}

#[test]
fn the_log_has_each_engine_with_its_work_and_changes_no_certificate() {
    let folder = with_model("peterson");
    folder.run("prove m.live -o plain.cert").exits(0);
    folder.run("prove m.live --log m.log").exits(0);
    assert_eq!(folder.read("m.cert"), folder.read("plain.cert"));
    let log = String::from_utf8(folder.read("m.log")).unwrap();
    for engine in ["survey", "traces", "rankings", "premises", "certificate"] {
        let lines = log.lines().filter(|line| line.split_whitespace().nth(1) == Some(engine));
        let mut work =
            lines.filter_map(|line| line.split("; work ").nth(1)?.split(';').next()?.parse::<f64>().ok());
        assert!(work.any(|work| work > 0.0), "no work of {engine} in\n{log}");
    }
    let decided = log.matches("the claim enters: proved").count();
    assert_eq!(decided, 1, "{log}");
    let claims = log.matches("  the claim ").count();
    assert_eq!(log.matches(" ...\n").count() + claims, log.matches("; work ").count(), "{log}");
}

#[test]
fn a_cap_that_cuts_search_short_is_named() {
    let folder = with_model("peterson");
    folder.run("prove m.live --search brief --tune harvested_formulas=1 --log m.log");
    folder.shell("cat m.log").says("cap harvested_formulas x");
    folder.run("prove m.live --fresh --log m.log").exits(0);
    assert!(!folder.shell("cat m.log").out.contains("harvested_formulas"));
}

#[test]
fn a_heuristic_can_be_switched_off() {
    let folder = Folder::new();
    folder.write("m.live", project_text("corpus/published/german.live"));
    folder.run("prove m.live --tune alternation=off --timeout 3 --log m.log");
    assert!(!folder.shell("cat m.log").says("universal lemmas").out.contains("alternating lemmas"));
}

#[test]
fn a_wrong_option_or_log_is_refused_before_the_search() {
    let folder = with_model("peterson");
    for (options, cause) in [
        ("--tune nope=1", "`rankcert tuning` lists them"),
        ("--tune lookahead=2", "`on` or `off`"),
        ("--tune focus_share=0", "numbers from 1 to"),
        ("--tune lookahead", "NAME=VALUE"),
        ("--log m.live", "--log"),
        ("--log m.cert", "for a certificate"),
        ("--log m.html --html m.html", "or a page"),
    ] {
        folder.run(&format!("prove m.live {options}")).exits(2).tells(cause);
    }
    assert_eq!(folder.names(""), ["m.live"]);
    folder.run("tuning").exits(0).says("lookahead").says("focus_share");
}

#[test]
fn each_model_of_the_corpus_is_read_and_has_its_answer() {
    let folders = files_in(&in_project("corpus")).into_iter().filter(|path| path.is_dir());
    let models: Vec<_> = folders.flat_map(|folder| files_in(&folder)).collect();
    assert!(models.len() > 90);
    for path in models {
        syntax::load(&path).unwrap();
        let text = project_text(&path);
        let answer = text.lines().next().and_then(|line| line.strip_prefix("# expect: "));
        assert!(matches!(answer, Some("proved" | "false" | "suspect")), "{}", path.display());
    }
}
