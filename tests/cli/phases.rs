//! Proofs in phases, as they are written and as search finds them.

use kernel::{Certificate, Label};

use crate::{Folder, edited};

const MODEL: &str = include_str!("../../kernel/tests/frozen/format3/phases.live");
const QUIET: &str = "last' = last { rank dompw[x: node](bin(busy(x))) }";
/// Makes the assumptions uniform even in this small model.
const UNIFORM: &str = "--tune helpful_transition_pairs=1";

fn folder(model: &str) -> Folder {
    let folder = Folder::new();
    folder.write("m.live", model);
    folder
}

fn certificate(folder: &Folder) -> Certificate {
    Certificate::from_bytes(&folder.read("m.cert")).unwrap()
}

fn text(folder: &Folder) -> String {
    String::from_utf8(folder.read("m.live")).unwrap()
}

#[track_caller]
fn assert_needs_no_search(folder: &Folder) {
    let report = folder.run("prove m.live --fresh --json").exits(0).json();
    assert!(report["proof"].is_null(), "{}", text(folder));
}

#[test]
fn written_phases_are_proved_and_shown_as_they_were_written() {
    let folder = folder(MODEL);
    assert_needs_no_search(&folder);
    assert_eq!(certificate(&folder).proof.arguments.len(), 5);
    let shown = folder.run("show m.cert --json").exits(0).json();
    let proof = shown["proof"].as_str().unwrap();
    assert!(
        proof.starts_with("proof ends {\n  pending !busy(h)\n  phase [quiet] last' = last {\n"),
        "{proof}"
    );
    assert!(proof.ends_with("  phase signed' {}\n  helpful serve: true\n}\n"), "{proof}");
    assert_eq!(shown["bounds"], serde_json::json!([]));
    folder.write("m.live", format!("{}{proof}", shown["statement"].as_str().unwrap()));
    assert_needs_no_search(&folder);

    folder.run("prove m.live --html m.html").exits(0);
    let page = String::from_utf8(folder.read("m.html")).unwrap();
    assert!(page.contains("ends, phase quiet") && !page.contains("ends_phase"));
}

#[test]
fn the_phases_may_contradict_each_other() {
    let last = "phase false { helpful serve: true }";
    assert_needs_no_search(&folder(&edited(MODEL, "helpful serve: true", last)));
}

#[test]
fn phases_work_with_fix_use_await_and_by() {
    let model = "
        finite sort node
        mutable busy(node), turn: node, served
        init busy(N) & !served
        transition finish(n: node) { busy(n) := false }
        transition pass(n: node) { require busy(turn)  turn := n }
        transition serve { require !busy(turn)  served := true }
        liveness ends { weak fair finish, serve  whenever true  eventually served }
        lemma rests(x: node) { weak fair finish  whenever true  eventually !busy(x) }
        proof rests { helpful finish(n: node): n = x  rank bin(busy(x)) }
        proof ends {
          lemma [plain] busy(turn) | !busy(turn)
          fix first: node = turn
          use rests
          phase busy'(N) = busy(N) { rank dompw[x: node](bin(busy(x))) by plain }
          phase !busy(first) by plain { helpful rests(x: node): x = first & busy(x) }
          phase !(eventually served) { await eventually served }
          phase !busy(N) { helpful rests(x: node): busy(x) }
          helpful serve: true
        }";
    assert_needs_no_search(&folder(model));
}

#[test]
fn a_model_may_still_use_the_word() {
    let model = "enum phase { early, late }  mutable now: phase  init now = early
        transition go { now := late }
        liveness ends { weak fair go  eventually now = late }
        proof ends { definition phase() = now = early  phase !phase { helpful go: phase  rank bin(phase) } }";
    assert_needs_no_search(&folder(model));
}

#[test]
fn a_fault_is_told_with_its_phase() {
    let faults = [
        (
            QUIET,
            "last' = last { rank bin(signed) }",
            "ends, phase quiet: transition finish satisfies the phase or",
        ),
        (
            "    helpful sign: !signed\n",
            "",
            "ends, phase all_done: it holds, or some fairness assumption is helpful",
        ),
        ("phase signed' {}", "phase !signed {}", "ends, phase `!signed`: it follows from the invariants and"),
        ("pending !busy(h)", "pending busy(h)", "ends: pending `busy(h)` holds when the wait begins"),
    ];
    for (old, new, premise) in faults {
        folder(&edited(MODEL, old, new))
            .run("prove m.live")
            .exits(1)
            .says(&format!("Failed premise: {premise}"));
    }
}

#[test]
fn a_misplaced_line_is_refused() {
    let mistakes = [
        ("phase signed' {}", "phase signed' { pending signed }", "a phase has no `pending` line of its own"),
        ("phase signed' {}", "phase [quiet] signed' {}", "`quiet`"),
        ("phase signed' {}", "phase last {}", "expected a formula"),
        ("helpful serve: true", "chain ends(h)", "a proof with `chain` has no `phase`"),
    ];
    for (old, new, message) in mistakes {
        folder(&edited(MODEL, old, new)).run("prove m.live").exits(2).tells(message);
    }
}

#[test]
fn a_hole_in_a_phase_is_filled_in_its_place() {
    for hole in ["last' = last", "last' = last { rank ? }"] {
        let folder = folder(&edited(MODEL, QUIET, hole));
        folder.run("prove m.live --write").exits(0);
        assert!(text(&folder).contains("  phase [quiet] last' = last {") && !text(&folder).contains('?'));
        assert_needs_no_search(&folder);
    }
}

/// The earlier certificate has phases as search names them, so they are taken over as found ones.
#[test]
fn found_phases_are_reused_and_written_into_the_proof() {
    let bare = &MODEL[..MODEL.find("proof ends").unwrap()];
    for model in [bare.to_string(), format!("{bare}proof ends {{\n  # Mine.\n}}\n")] {
        let folder = Folder::proved(MODEL);
        let mut earlier = certificate(&folder);
        for (number, argument) in earlier.proof.arguments[..4].iter_mut().enumerate() {
            argument.property.name = format!("ends_phase_{number}");
        }
        folder.write("m.cert", earlier.to_bytes());
        folder.write("m.live", &model);
        folder.run("prove m.live").exits(0).says("  pending !busy(h)\n  phase last' = last {\n");
        folder.run("prove m.live --write").exits(0);
        assert!(text(&folder).contains("  phase signed' {}\n  helpful serve: true\n"), "{}", text(&folder));
        assert_needs_no_search(&folder);
    }
}

#[test]
fn an_edit_to_a_phase_makes_the_archive_stale() {
    let folder = Folder::new();
    folder.write("models/m.live", MODEL);
    folder.run("archive models certs").exits(0);
    folder.run("archive models certs --check").exits(0);
    folder.write("models/m.live", edited(MODEL, "phase signed' {}", "phase signed {}"));
    folder.run("archive models certs --check").exits(1);
}

#[test]
fn an_assumption_that_is_not_uniform_gets_its_premises_by_transition() {
    let uniform = |folder: &Folder| {
        folder.run(&format!("prove m.live {UNIFORM}")).exits(0);
        let helps = |label| if let Label::Helps { assumption, .. } = label { Some(assumption) } else { None };
        Vec::from_iter(certificate(folder).premises.iter().filter_map(|premise| helps(premise.label)))
    };
    assert_eq!(uniform(&folder(MODEL)), [0, 2]);
    // Only the transitions show that `last` stays the same unless the rank falls.
    let phase = "phase last = h -> !busy(N) & signed {
        helpful finish(n: node): busy(n)
        helpful sign: !signed & last = h
        rank pw(dompw[x: node](bin(busy(x))), bin(!signed))
      }";
    assert_eq!(uniform(&folder(&edited(MODEL, &format!("phase [quiet] {QUIET}"), phase))), [0, 0, 2]);

    let wrong = folder(&edited(MODEL, "helpful sign: !signed", "helpful sign: true"));
    let run =
        wrong.run(&format!("prove m.live {UNIFORM}")).exits(1).says("transition sign reduces the rank when");
    assert!(!run.out.contains("stays helpful and unmet"), "{}", run.out);
}
