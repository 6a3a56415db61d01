//! `--html`.

use kernel::Certificate;

use crate::{Folder, LOCK, edited, project_text};

fn page(folder: &Folder) -> String {
    let html = String::from_utf8(folder.read("m.html")).unwrap();
    assert!(["<script", "src=", "href=", "url("].iter().all(|outside| !html.contains(outside)));
    html
}

#[track_caller]
fn has(html: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(html.contains(part), "no `{part}` in\n{html}"));
}

#[test]
fn a_proof_shows_its_theorem_ranking_and_premises() {
    let folder = Folder::proved(LOCK);
    for command in ["prove m.live --fresh --html m.html", "show m.cert --html m.html"] {
        folder.run(command).exits(0);
        let parts =
            ["liveness gets_served", "finite node", ">lex</span>", "pc(n) != served", "status proved"];
        has(&page(&folder), &parts);
    }
}

#[test]
fn a_lasso_is_drawn_with_its_changes() {
    let folder = Folder::new();
    folder.write("m.live", project_text("tests/cases/false/overlapping_swaps.live"));
    folder.run("prove m.live --html m.html").exits(1);
    has(
        &page(&folder),
        &["the property is false", "card loop again", "\"added\">+ on(a)", "\"removed\">on(b)"],
    );
    assert_eq!(folder.names(""), ["m.html", "m.live"]);
}

#[test]
fn a_failed_premise_is_drawn_as_a_step() {
    let folder = Folder::new();
    folder.write("m.live", edited(LOCK, "bin(holds(n))", "bin(!holds(n))"));
    folder.run("prove m.live --html m.html").exits(1);
    has(&page(&folder), &["status failed", "class=\"box\"", "class=\"removed\"", ">holds</div>", "release"]);
}

#[test]
fn arrows_are_drawn_until_they_would_crowd() {
    let folder = Folder::new();
    for (nodes, drawn, absent) in [("A, B", ">+ link</text>", "→"), ("A, B, C, D", "+ link → node3", "<svg")]
    {
        let model = "sort node  mutable relation link(node, node)  init !link(A, B)
                     transition join() modifies link  link'(A, B) <-> A != B";
        folder.write("m.live", format!("{model}  safety !(distinct({nodes}) & link(A, B))"));
        folder.run("prove m.live --html m.html").exits(1);
        has(&page(&folder), &[drawn]);
        assert!(!page(&folder).contains(absent));
    }
}

#[test]
fn a_refutation_shows_the_whole_stuck_state_and_no_ranking() {
    let folder = Folder::new();
    let model = "mutable relation a  mutable relation b  init !a & !b  transition set() modifies a  !a & a'
                 liveness l { eventually b }";
    folder.write("m.live", model);
    folder.run("prove m.live --html m.html").says("state 1, in full:\n    a\n    !b");
    has(&page(&folder), &["state 1: no transition can be taken"]);
    folder.write("m.live", format!("{model}  transition idle() = a"));
    folder.run("prove m.live --html m.html").exits(1).says("keeps returning:\n  a\n  !b");
    assert!(!page(&folder).contains("Rankings"));
}

#[test]
fn wrong_or_missing_evidence_is_never_shown_as_proved() {
    let folder = Folder::proved(LOCK);
    let mut certificate = Certificate::from_bytes(&folder.read("m.cert")).unwrap();
    certificate.evidence.as_mut().unwrap()[1].steps.clear();
    folder.write("m.cert", certificate.to_bytes());
    folder.run("show m.cert --html m.html").exits(0);
    has(&page(&folder), &["exit1\">rejected", "1 failed"]);
    certificate.evidence = None;
    folder.write("m.cert", certificate.to_bytes());
    folder.run("show m.cert --html m.html").exits(0);
    has(&page(&folder), &["exit3\">undecided", "status solver-checked"]);
    assert!(!page(&folder).contains("status proved"));
}

#[test]
fn names_from_a_certificate_stay_text() {
    let folder = Folder::proved(LOCK);
    let mut certificate = Certificate::from_bytes(&folder.read("m.cert")).unwrap();
    let hostile = "\"><script>x</script>";
    certificate.statement.transitions[0].params[0].name = hostile.into();
    for property in [&mut certificate.statement.properties[0], &mut certificate.proof.arguments[0].property] {
        property.params[0].name = hostile.into();
    }
    folder.write("<script>.cert", certificate.to_bytes());
    folder.run("show '<script>.cert' --html m.html").exits(0);
    has(&page(&folder), &["&lt;script&gt;.cert"]);
}

#[test]
fn a_page_never_replaces_a_model_or_a_certificate() {
    let folder = Folder::proved(LOCK);
    let before = folder.read("m.cert");
    for command in [
        "prove m.live --html m.live",
        "prove m.live --html m.cert",
        "show m.cert --html m.cert",
        "prove m.live -o x --html x",
    ] {
        folder.run(command).exits(2).tells("cannot write");
    }
    assert_eq!((folder.read("m.cert"), folder.read("m.live")), (before, LOCK.into()));
}
