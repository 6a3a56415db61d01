//! Verdicts, their marks, progress and cancellation.

use serde_json::{Value, json};

use super::Editor;
use crate::conventions::ENDLESS;
use crate::edited;
use crate::rewriting::WORK;

#[test]
fn each_failed_line_is_marked_with_its_counterexample() {
    let mut editor = Editor::new();
    let (exit, marks) = editor.verdict(
        "a.live",
        &format!("{WORK}proof {{ invariant !asked(W)\n\ninvariant\n  !done(W) | !asked(W) }}\n"),
    );
    assert_eq!((exit, marks.iter().map(|mark| mark.0).collect()), (json!(1), vec![12, 14]));
    assert!(
        marks[0].1.contains("step: ask(worker0)") && marks[1].1.contains("done(w) -> !asked(w)"),
        "{marks:?}"
    );

    let proof = "proof finish {\n  helpful ask(w): w = h & !asked(h)\n  helpful work(w): w = h & asked(h)\n  rank bin(!done(h))\n}\n";
    let (_, marks) = editor.verdict("b.live", &format!("{WORK}{proof}"));
    assert!(matches!(&marks[..], [(15, message)] if message.contains("ask(worker0)")), "{marks:?}");

    let (_, marks) = editor.verdict("c.live", &edited(WORK, "ask, work", "ask"));
    assert!(
        matches!(&marks[..], [(8, message)] if message.contains("finish is false") && message.contains("loop")),
        "{marks:?}"
    );

    let (exit, marks) = editor.verdict(
        "d.live",
        &edited(WORK, "weak fair ask, work", "fair asks(w: worker): ask(w)  weak fair work"),
    );
    assert!(
        exit == 1 && matches!(&marks[..], [(9, message)] if message.contains("weak fair asks")),
        "{marks:?}"
    );
    assert_eq!(editor.folder.names("."), ["a.live", "b.live", "c.live", "d.live"]);
}

#[test]
fn a_proof_can_be_cancelled_in_each_way_and_blocks_nothing() {
    let mut editor = Editor::with(json!({ "window": { "workDoneProgress": true } }));
    let uri = editor.open("m.live", ENDLESS);
    for way in 0..5 {
        let id = editor.prove(json!([uri]));
        let token = editor.accept_progress();
        assert_eq!(
            editor.ask("textDocument/documentSymbol", json!({ "textDocument": { "uri": uri } }))[0]["name"],
            "s"
        );
        match way {
            0 => assert_eq!(
                editor.ask("workspace/executeCommand", json!({ "command": "rankcert.cancel" })),
                true
            ),
            1 => editor.tell("$/cancelRequest", json!({ "id": id })),
            2 => editor.tell("window/workDoneProgress/cancel", json!({ "token": token })),
            3 => editor.change(&uri, &format!("{ENDLESS} ")),
            _ => assert_eq!(editor.ask("shutdown", Value::Null), Value::Null),
        }
        assert_eq!(editor.answer(id), json!({ "exit_code": 3, "message": "cancelled" }));
        editor.next(|message| {
            message["params"]["token"] == token && message["params"]["value"]["kind"] == "end"
        });
    }
    editor.tell("exit", Value::Null);
    assert_eq!(editor.status(), Some(0));
}

#[test]
fn a_saved_file_is_proved_if_that_is_asked_for() {
    let settings = json!({ "proveOnSave": true, "flags": ["--timeout", "60"] });
    let mut editor = Editor::start();
    editor.initialize(
        json!({ "capabilities": { "workspace": { "applyEdit": true } }, "initializationOptions": settings }),
    );
    let uri = editor.open("m.live", WORK);
    editor.tell("textDocument/didSave", json!({ "textDocument": { "uri": uri } }));
    assert_eq!(editor.shown(), "proved: finish. A code action inserts the proof that was found");
}

#[test]
fn only_the_options_in_the_manual_are_taken() {
    let mut editor = Editor::new();
    let uri = editor.open("m.live", WORK);
    let all = "--timeout=60 --jobs=1 --seed=1 --search=long --fresh --lenient --size=worker=2 --strict";
    for flag in all.split(' ') {
        let name = flag.split('=').next().unwrap();
        assert!(crate::project_text("docs/editors.md").contains(&format!("`{name}`")), "{name}");
    }
    let id = editor.prove([uri.as_str()].into_iter().chain(all.split(' ')).collect());
    assert_eq!(editor.answer(id)["exit_code"], 0);
    for flag in ["-o", "--write", "--json", "--solver-checked"] {
        let id = editor.prove(json!([uri, flag]));
        assert_eq!(editor.answer(id)["message"], format!("error: unexpected argument '{flag}' found"));
    }
}

#[test]
fn progress_is_sent_only_with_a_token_that_the_editor_has_accepted() {
    let mut plain = Editor::new();
    let uri = plain.open("m.live", WORK);
    assert_eq!(plain.exit_code(&uri), 0);
    assert!(!plain.has_received("window/workDoneProgress/create") && !plain.has_received("$/progress"));
    let command = json!({ "command": "rankcert.prove", "arguments": [uri], "workDoneToken": 7 });
    plain.ask("workspace/executeCommand", command);
    for kind in ["begin", "end"] {
        assert!(
            plain
                .inbox
                .iter()
                .any(|sent| sent["params"]["token"] == 7 && sent["params"]["value"]["kind"] == kind)
        );
    }

    let mut editor = Editor::with(json!({ "window": { "workDoneProgress": true } }));
    let uri = editor.open("m.live", WORK);
    let id = editor.prove(json!([uri]));
    let question = editor.next_of("window/workDoneProgress/create");
    editor.send(json!({ "id": question["id"], "error": { "code": -32603, "message": "no" } }));
    assert_eq!(editor.answer(id)["exit_code"], 0);
    assert_eq!(editor.exit_code(&uri), 0);
    assert!(!editor.has_received("$/progress"));

    // A token that is accepted after its proof has ended is still closed.
    let token = editor.accept_progress();
    let end = editor.next(|message| message["params"]["value"]["kind"] == "end");
    assert_eq!(end["params"]["token"], token);
}
