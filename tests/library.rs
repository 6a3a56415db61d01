//! `rankcert::prove`, as a program that depends only on this crate uses it.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

use rankcert::{
    Analysis, ClaimStatus, Conclusion, EngineKind, Error, Model, Options, Outcome, PremiseStatus, Previous,
    QueryStatus, Unusable, Value, Verdict, WarningKind,
};

const LOCK: &str = include_str!("cases/true/lock_handover.live");
const UNRANKED: &str = include_str!("cli/unranked.live");
const SUSPECT: &str = include_str!("cases/verdicts/fair_action_runs_out.live");

const SWITCH: &str = "
    sort node
    mutable relation on(node)
    mutable relation broken(node)
    init !on(N) & !broken(N)
    transition turn(n: node) modifies on  new(on(N)) <-> on(N) | N = n
    safety [whole] !broken(N)
";

fn try_prove(text: &str, options: &Options) -> Result<Verdict, Error> {
    rankcert::prove(&Model::parse(text)?, options, |_| ControlFlow::Continue(()))
}

fn prove(text: &str, options: &Options) -> Verdict {
    let verdict = try_prove(text, options).unwrap();
    assert_eq!(verdict.certificate.is_some(), verdict.result == Conclusion::Proved);
    verdict
}

#[test]
fn a_model_from_a_path_gets_a_certificate_that_checks() {
    let model =
        Model::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/true/lock_handover.live")).unwrap();
    let mut options = Options::default();
    options.timeout = Duration::MAX;
    options.hints = true;
    let verdict = rankcert::prove(&model, &options, |_| ControlFlow::Continue(())).unwrap();
    assert_eq!((verdict.result, verdict.exit_code), (Conclusion::Proved, 0));
    assert_eq!(
        (verdict.claims[0].name.as_str(), verdict.claims[0].status),
        ("gets_served", ClaimStatus::Proved)
    );
    assert!(verdict.proof.unwrap().contains("proof gets_served"));

    let certificate = verdict.certificate.unwrap();
    assert_eq!(rankcert::check(&certificate.bytes).unwrap().statement_hash(), model.statement_hash());
    assert_eq!(certificate.theorem.premises, verdict.premises.len());
}

#[test]
fn each_claim_has_its_status_and_a_false_one_a_trace_with_names() {
    let verdict = prove(&format!("{SWITCH} safety [dark] !on(N)"), &Options::default());
    assert_eq!((verdict.result, verdict.outcome), (Conclusion::Refuted, Outcome::False));
    let [whole, dark] = &verdict.claims[..] else { panic!("{:?}", verdict.claims) };
    assert_eq!((whole.status, dark.status), (ClaimStatus::Proved, ClaimStatus::False));
    assert_eq!(dark.place.as_ref().unwrap().line, 8);

    let trace = dark.trace.as_ref().unwrap();
    let [step] = &trace.steps[..] else { panic!("{trace}") };
    let cell = format!("on({})", step.args[0]);
    assert_eq!(step.transition, "turn");
    assert_eq!((&trace.states[0][&cell], &trace.states[1][&cell]), (&Value::Bool(false), &Value::Bool(true)));
    assert!(trace.to_string().contains(&format!("{cell}: false -> true")), "{trace}");
}

#[test]
fn a_suspect_theorem_has_a_certificate_only_if_lenient_and_not_strict() {
    let mut options = Options::default();
    let verdict = prove(SUSPECT, &options);
    assert_eq!((verdict.result, verdict.search_outcome), (Conclusion::Suspect, Outcome::Proved));
    assert!(
        verdict.warnings.iter().any(|warning| warning.suspect && warning.kind == WarningKind::NoFairTrace)
    );

    options.lenient = true;
    assert!(!prove(SUSPECT, &options).certificate.unwrap().annex.non_vacuous);
    options.strict = true;
    assert_eq!(prove(SUSPECT, &options).outcome, Outcome::Vacuous);
}

#[test]
fn a_wrong_trace_block_withholds_the_certificate() {
    let verdict = prove(&format!("{SWITCH} unsat trace {{ turn }}"), &Options::default());
    assert_eq!((verdict.result, verdict.search_outcome), (Conclusion::Refuted, Outcome::Proved));
    assert_eq!(verdict.trace_queries[0].status, QueryStatus::Wrong);
    assert_eq!(verdict.trace_queries[0].fault(), Some(verdict.message));
}

#[test]
fn a_failed_premise_has_a_counterexample() {
    let verdict = prove(&LOCK.replace("bin(holds(n))", "bin(!holds(n))"), &Options::default());
    assert_eq!((verdict.result, verdict.outcome), (Conclusion::Failed, Outcome::Failed));
    let failure = &verdict.failures[0];
    assert_eq!(failure.trace.states.len(), 2);
    let premise = verdict.premises.iter().find(|premise| premise.name == failure.premise).unwrap();
    assert_eq!(premise.status, PremiseStatus::Failed);

    let line = failure.proof_line.as_ref().unwrap();
    assert_eq!((line.property.as_str(), line.keywords), ("gets_served", &["rank"][..]));
    assert_eq!(premise.proof_line, failure.proof_line);
    assert!(!failure.may_lack_invariant);
}

#[test]
fn a_verdict_draws_its_page() {
    let page = prove(&format!("{SWITCH} safety [dark] !on(N)"), &Options::default()).html("a < b");
    assert!(page.contains("A trace on which dark is false") && page.contains("a &lt; b"), "{page}");
}

#[test]
fn edits_complete_the_text_that_was_proved_and_no_other() {
    let path = Path::new("m.live");
    let prove_text = |text: &str| {
        let analysis = Analysis::of_text(path, text);
        let model = Model::from_analysis(&analysis, path).unwrap();
        let verdict = rankcert::prove(&model, &Options::default(), |_| ControlFlow::Continue(())).unwrap();
        (analysis, verdict)
    };
    let bare = &LOCK[..LOCK.find("\nproof ").unwrap()];
    let (analysis, verdict) = prove_text(bare);
    let edits = verdict.edits(&analysis).unwrap();
    let completed = String::from_utf8(analysis.rewritten(path, bare.as_bytes(), &edits).unwrap()).unwrap();
    assert!(completed.contains("proof gets_served"), "{completed}");

    let (other, again) = prove_text(&completed);
    assert_eq!(again.result, Conclusion::Proved);
    assert!(again.edits(&other).unwrap().is_empty());
    assert!(verdict.edits(&other).unwrap_err().contains("not made from this analysis"));
}

#[test]
fn a_previous_certificate_is_reused() {
    let mut options = Options::default();
    let bytes = prove(LOCK, &options).certificate.unwrap().bytes;
    assert_eq!(Previous::from_bytes(&bytes[1..]).unwrap_err(), Unusable::Rejected);
    options.previous = Some(Previous::from_bytes(&bytes).unwrap());
    let again = prove(LOCK, &options);
    assert!(again.premises.iter().any(|premise| premise.status == PremiseStatus::Reused));
    assert_eq!(again.certificate.unwrap().bytes, bytes);
}

#[test]
fn the_observer_sees_the_engine_and_the_claim_and_cancels() {
    let model = Model::parse(UNRANKED).unwrap();
    let verdict = rankcert::prove(&model, &Options::default(), |progress| {
        if progress.engine == EngineKind::Rankings && progress.claim.as_deref() == Some("top") {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    let verdict = verdict.unwrap();
    assert_eq!((verdict.result, verdict.outcome), (Conclusion::Undecided, Outcome::Cancelled));
    assert_eq!(verdict.claims[1].status, ClaimStatus::Open);
}

#[test]
fn a_cancelled_run_has_no_certificate_even_if_search_had_finished() {
    let model = Model::parse(SWITCH).unwrap();
    let verdict = rankcert::prove(&model, &Options::default(), |progress| {
        if progress.engine == EngineKind::Certificate {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    let verdict = verdict.unwrap();
    assert_eq!((verdict.outcome, verdict.certificate.is_none()), (Outcome::Cancelled, true));
}

#[test]
fn bad_input_is_an_error_with_a_kind() {
    let error = |text: &str| try_prove(text, &Options::default()).unwrap_err();
    let Error::Text(diagnostic) = error("sort node\nsafety nothing") else { panic!() };
    assert_eq!(diagnostic.place.unwrap().line, 2);
    assert!(matches!(Model::load("no such file.live"), Err(Error::Text(_))));
    assert!(matches!(error("sort node"), Error::NoClaim { .. }));
    assert!(matches!(error("mutable relation p  safety p"), Error::NoTransition { .. }));
    assert!(matches!(error(&format!("{SWITCH} sat trace {{ nothing }}")), Error::Text(_)));

    for size in [(Some("edge".into()), 2), (None, 0), (None, u32::MAX)] {
        let mut options = Options::default();
        options.sizes = vec![size];
        assert!(matches!(try_prove(SWITCH, &options), Err(Error::Options(_))));
    }
    let mut options = Options::default();
    options.tune = vec![("nothing".into(), "off".into())];
    assert!(matches!(try_prove(SWITCH, &options), Err(Error::Options(_))));
}

#[test]
fn the_stack_of_the_caller_may_be_small() {
    let deep = format!("{SWITCH} safety {}!broken(N){}", "(".repeat(80), ")".repeat(80));
    let thread = std::thread::Builder::new().stack_size(64 << 10);
    let result = thread.spawn(move || prove(&deep, &Options::default()).result).unwrap().join().unwrap();
    assert_eq!(result, Conclusion::Proved);
}

#[test]
fn a_verdict_serializes_as_the_command_documents() {
    let mut verdict = prove(SWITCH, &Options::default());
    let json = serde_json::to_value(&verdict).unwrap();
    assert_eq!((&json["result"], &json["claims"][0]["status"]), (&"proved".into(), &"proved".into()));
    assert!(json["seconds"].is_f64() && json["certificate"]["bytes"].is_u64(), "{json:#}");
    assert_eq!(json["certificate"]["non_vacuous"], true);

    assert_eq!(json["certificate"].get("path"), None);
    verdict.certificate.as_mut().unwrap().path = Some("m.cert".into());
    assert_eq!(serde_json::to_value(&verdict).unwrap()["certificate"]["path"], "m.cert");
}
