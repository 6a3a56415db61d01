//! Files that cost a reader much more than their size. Each repeats one small part.
//!
//! The tests use small ones. For measuring, this writes them at about 10 MB into a folder:
//! `RANKCERT_HOSTILE=FOLDER cargo test --test cli -- --ignored hostile`

use kernel::evidence::{Refutation, Step};
use kernel::{
    Argument, Binder, Certificate, Constructor, Definition, Fact, FairTrace, Formula, Hint, Link, Method, Op,
    Site, Sort, SortDecl, SortKind, SymbolDecl, Term, Terms,
};
use syntax::Model;

use crate::Folder;
use crate::strangers::without_evidence;

/// `part` at 0, 1, … until there are `bytes` bytes.
fn repeated(bytes: usize, part: impl Fn(usize) -> String) -> String {
    let mut text = String::new();
    let mut parts = (0..).map(part);
    while text.len() < bytes {
        text.extend(parts.next());
    }
    text
}

/// Models of about this size. Those that are mostly short words are smaller, to stay within the
/// limit on words and signs.
fn models(bytes: usize) -> Vec<(&'static str, String)> {
    let full = |part: fn(usize) -> String| repeated(bytes, part);
    let same = |part: &str, words: usize| part.repeat((bytes / part.len()).min(bytes * 28 / 100 / words));
    let some = |part: fn(usize) -> String| repeated(bytes / 2, part);
    let list = |part: fn(usize) -> String| (0..250).map(part).collect::<Vec<_>>().join(", ");
    let variables = list(|n| format!("x{n:03}: s"));
    let names = list(|n| format!("x{n:03}"));
    let padding = format!("#{}\n", " ".repeat(bytes / 2));
    let doubling: String =
        (0..60).map(|n| format!("definition d{}(x: s) = d{n}(f(x)) & d{n}(g(x))\n", n + 1)).collect();
    let bodies = [
        ("signs", format!("safety {}p", "p&".repeat(bytes / 2))),
        ("wide", format!("safety {}p", same("p&", 2))),
        ("negations", format!("safety {}p", same("!!!!!!!!!!!!!!!!!!!!p&", 22))),
        ("claims", same("safety p\n", 2)),
        ("labels", some(|n| format!("safety [l{n}] p\n"))),
        ("sorts", full(|n| format!("sort s{n}\n"))),
        ("values", format!("enum e {{ {}v }}", full(|n| format!("v{n},")))),
        ("transitions", full(|n| format!("mutable relation r{n} transition t{n} modifies r{n} r{n}'\n"))),
        ("frames", full(|n| format!("mutable relation r{n} transition t{n} = p always t{n}\n"))),
        ("derived", full(|n| format!("derived relation r{n}: p transition t{n} modifies p p'\n"))),
        ("modifies", format!("transition u modifies {}p p", same("p,", 2))),
        ("definitions", full(|n| format!("definition d{n} = p\n"))),
        ("capitals", format!("safety {}p", some(|n| format!("X{n}&")))),
        (
            "variables",
            format!(
                "safety forall {}x. {}p",
                repeated(bytes / 4, |n| format!("x{n},")),
                "y&".repeat(bytes / 8)
            ),
        ),
        ("scope", format!("safety forall {variables}. {}p", same("x000=x001&", 4))),
        ("lets", format!("safety forall {variables}. {}p", same("(let y=p in y)&", 9))),
        ("unified", format!("safety {}p", same("(forall y.X=y)&", 9))),
        (
            "pending",
            format!("liveness l({variables}) {{ eventually p }} proof l {{ {} }}", same("pending p ", 2)),
        ),
        ("fairness", format!("liveness l {{ {} eventually p }}", some(|n| format!("fair f{n}:p ")))),
        (
            "properties",
            full(|n| format!("liveness l{n} {{ eventually p }} proof l{n} {{ enum e {{ v }} }}\n")),
        ),
        (
            "uses",
            format!(
                "lemma l0 {{ whenever true eventually p }} {}",
                full(|n| {
                    format!("lemma l{0} {{ whenever true eventually p }} proof l{0} {{ use l{n} }}\n", n + 1)
                })
            ),
        ),
        ("constructors", format!("liveness l {{ eventually p }} proof l {{ rank pw({}?) }}", same("?,", 2))),
        (
            "doubling",
            format!(
                "{padding} immutable function f(s): s  immutable function g(s): s  definition d0(x: s) = x = x {doubling}"
            ),
        ),
        (
            "open_terms",
            format!(
                "{padding} immutable relation w({}) safety forall {variables}. let a = w({names}) in {}p",
                list(|_| "s".into()),
                repeated(bytes / 4, |n| format!(
                    "!(a|x{:03}=x{:03}|x{:03}=x000)&",
                    n % 250,
                    n / 250 % 250,
                    n / 62_500
                ))
            ),
        ),
        (
            "misspelt",
            format!("{} safety {}", full(|n| format!("mutable relation r{n:047}\n")), "q".repeat(48)),
        ),
        ("traces", same("sat trace { t any transition assert p }\n", 9)),
        ("unread_traces", some(|n| format!("mutable relation r{n} sat trace {{ q{n} }}\n"))),
        ("one_line", some(|n| format!("immutable constant C{n}: s transition t{n} = p "))),
        ("empty_lines", "\n".repeat(bytes)),
    ];
    let system = "sort s  mutable relation p  transition t = p  safety p";
    bodies.into_iter().map(|(name, body)| (name, format!("{system}\n{body}"))).collect()
}

const LONG: usize = 200;

/// A model with one ranked proof, after `change`. It gets the terms `p`, `true` and a constant.
fn changed(change: impl FnOnce(&mut Model, [Term; 3])) -> Vec<u8> {
    let sort = "s".repeat(LONG);
    let property = "l".repeat(LONG);
    let mut model = syntax::parse(&format!(
        "sort {sort}  finite {sort}  mutable relation p  immutable constant c: {sort}  transition t = p
         safety p  liveness {property} {{ whenever true  eventually p }}"
    ))
    .unwrap();
    let p = model.statement.safety[0].term;
    let truth = model.terms.and([]).unwrap();
    let constant = model.terms.add(Op::Now(kernel::Symbol(1)), Vec::new()).unwrap();
    let method = Method::Ranked {
        pending: Vec::new(),
        helpful: vec![truth],
        ranking: vec![Constructor::Bin { formula: p }],
    };
    model.proof.arguments.push(Argument {
        property: model.statement.properties[0].clone(),
        uses: Vec::new(),
        method,
        phase: kernel::Phase::default(),
    });
    change(&mut model, [p, truth, constant]);
    without_evidence(model)
}

fn ranked(ranking: impl FnOnce([Term; 3]) -> Vec<Constructor>) -> Vec<u8> {
    changed(|model, terms| {
        if let Method::Ranked { ranking: old, .. } = &mut model.proof.arguments[0].method {
            *old = ranking(terms);
        }
    })
}

fn with_evidence(evidence: Vec<Refutation>) -> Vec<u8> {
    let plain = Certificate::from_bytes(&changed(|_, _| {})).unwrap();
    Certificate { evidence: Some(evidence), ..plain }.to_bytes()
}

fn with_fair_traces(fair_traces: Vec<Option<Box<FairTrace>>>) -> Vec<u8> {
    let plain = Folder::proved("mutable relation p  init p  transition t = p  safety p").read("m.cert");
    let mut certificate = Certificate::from_bytes(&plain).unwrap();
    certificate.annex.fair_traces = fair_traces;
    certificate.to_bytes()
}

fn add_sort(model: &mut Model, name: String, kind: SortKind) {
    let decl = SortDecl { name, kind };
    model.terms.declare_sort(decl.clone()).unwrap();
    model.statement.sorts.push(decl);
}

/// `p` under 200 levels that each use the level below twice.
fn doubled(terms: &mut Terms, p: Term) -> Term {
    (0..200).fold(p, |term, _| terms.add(Op::Eq, vec![term, term]).unwrap())
}

fn certificates(bytes: usize) -> Vec<(&'static str, Vec<u8>)> {
    let nameless = |term| Formula { name: None, term };
    let binder = || Binder { name: String::new(), sort: Sort(1) };
    let steps = |step: Step| {
        let mut evidence = vec![Refutation::default(); 6];
        evidence[0].steps = vec![step; bytes / 2];
        evidence
    };
    let many = |count: usize, part: Vec<Constructor>| {
        let parts = std::iter::repeat_n(part, count).flatten();
        [Constructor::Pw { parts: count as u32 }].into_iter().chain(parts).collect()
    };
    let transitions = |model: &mut Model, count| {
        let first = model.statement.transitions[0].clone();
        let copy = |n| kernel::Transition { name: format!("t{n}"), ..first.clone() };
        model.statement.transitions.extend((0..count).map(copy));
    };
    vec![
        ("steps", with_evidence(steps(Step::Exhaust { term: 0 }))),
        ("absent_traces", with_fair_traces(vec![None; bytes])),
        (
            "empty_states",
            with_fair_traces(vec![Some(Box::new(FairTrace {
                sizes: vec![1],
                params: Vec::new(),
                states: vec![Vec::new(); bytes],
                moves: Vec::new(),
                loops_to: 0,
                triggered: 0,
            }))]),
        ),
        ("refutations", with_evidence(vec![Refutation::default(); bytes])),
        (
            "definitions",
            changed(|model, [p, ..]| {
                let body = model.terms.and([p, p]).unwrap();
                model.definitions =
                    vec![Definition { name: "d".into(), params: Vec::new(), body }; bytes / 4];
                model.statement.axioms.push(nameless(model.terms.and([]).unwrap()));
            }),
        ),
        ("axioms", changed(|model, [_, truth, _]| model.statement.axioms = vec![nameless(truth); bytes / 8])),
        ("inits", changed(|model, [p, ..]| model.statement.inits = vec![nameless(p); bytes / 3])),
        ("invariants", changed(|model, [p, ..]| model.proof.invariants = vec![nameless(p); bytes / 28])),
        (
            "lemmas",
            changed(|model, [_, truth, _]| {
                model.proof.facts = vec![Fact::Lemma(nameless(truth)); (bytes / 2).isqrt()]
            }),
        ),
        (
            "premises",
            changed(|model, [p, ..]| {
                transitions(model, (bytes / 10).isqrt());
                model.statement.safety = vec![nameless(p); (bytes / 10).isqrt()];
            }),
        ),
        (
            "files",
            changed(|model, [p, ..]| {
                transitions(model, 90);
                model.statement.safety = vec![nameless(p); bytes / 50_000];
            }),
        ),
        ("transitions", changed(|model, _| transitions(model, bytes / 50))),
        (
            "sorts",
            changed(|model, _| {
                (0..bytes / 9).for_each(|n| add_sort(model, format!("s{n}"), SortKind::Finite))
            }),
        ),
        (
            "values",
            changed(|model, _| {
                add_sort(model, "e".into(), SortKind::Enum((0..bytes / 8).map(|n| format!("v{n}")).collect()))
            }),
        ),
        (
            "symbols",
            changed(|model, _| {
                for n in 0..bytes / 11 {
                    let decl = SymbolDecl {
                        name: format!("c{n}"),
                        args: Vec::new(),
                        result: Sort(1),
                        mutable: false,
                    };
                    model.terms.declare_symbol(decl.clone()).unwrap();
                    model.statement.symbols.push(decl);
                }
            }),
        ),
        (
            "properties",
            changed(|model, _| {
                for n in 0..bytes / 60 {
                    let mut argument = model.proof.arguments[0].clone();
                    argument.property.name = format!("l{n}");
                    model.statement.properties.push(argument.property.clone());
                    model.proof.arguments.push(argument);
                }
            }),
        ),
        (
            "uses",
            changed(|model, [p, truth, _]| {
                let mut argument = model.proof.arguments[0].clone();
                let count = bytes / 30;
                (argument.property.name, argument.uses) = ("k".into(), vec![0; count]);
                let ranking = vec![Constructor::Bin { formula: p }];
                argument.method =
                    Method::Ranked { pending: Vec::new(), helpful: vec![truth; count], ranking };
                model.proof.arguments.push(argument);
            }),
        ),
        (
            "links",
            changed(|model, _| {
                let mut argument = model.proof.arguments[0].clone();
                argument.property.name = "k".into();
                argument.method = Method::Chain(vec![Link { argument: 0, args: Vec::new() }; bytes / 11]);
                model.proof.arguments.push(argument);
            }),
        ),
        ("constructors", ranked(|[p, ..]| many(bytes / 8, vec![Constructor::Bin { formula: p }]))),
        (
            "orders",
            ranked(|[p, _, c]| many(bytes / 100, vec![Constructor::Pos { terms: vec![c], order: p }])),
        ),
        (
            "hints",
            ranked(|[p, _, c]| {
                let hints = vec![Hint { site: Site::Shrinks, transition: None, terms: vec![c] }; bytes / 10];
                vec![Constructor::DomPw { tuple: vec![binder()], hints }, Constructor::Bin { formula: p }]
            }),
        ),
        (
            "wide",
            changed(|model, [p, ..]| {
                model.statement.inits.push(nameless(model.terms.and(vec![p; bytes]).unwrap()));
                model.statement.safety = vec![nameless(p); 50];
            }),
        ),
        (
            "shared",
            changed(|model, [p, ..]| {
                let terms = &mut model.terms;
                let mut parts = vec![p];
                for n in 0..bytes / 40 {
                    parts.push(
                        terms.or([parts[n / 2], parts[n / 3], parts[n / 5], parts[n % 7 % (n + 1)]]).unwrap(),
                    );
                }
                model.statement.inits.push(nameless(terms.and(parts).unwrap()));
                model.statement.safety = vec![nameless(p); 50];
            }),
        ),
        (
            "quantifiers",
            changed(|model, [p, ..]| {
                let bind = |body, _| model.terms.add(Op::Forall(vec![Sort::BOOL; 250]), vec![body]).unwrap();
                model.statement.inits = vec![nameless((0..400).fold(p, bind)); bytes / 100];
            }),
        ),
        (
            "doubled",
            changed(|model, [p, ..]| model.statement.inits.push(nameless(doubled(&mut model.terms, p)))),
        ),
    ]
}

fn json_texts(bytes: usize) -> Vec<(&'static str, String)> {
    let document = |certificate: String| format!("{{\"format_version\":1,\"certificate\":{certificate}}}");
    vec![
        ("deep", document("[".repeat(bytes / 2) + &"]".repeat(bytes / 2))),
        ("numbers", document(format!("{{\"other\":[{}0]}}", "0,".repeat(bytes / 2)))),
        ("objects", document(format!("{{\"other\":[{}0]}}", "{\"\":0},".repeat(bytes / 7)))),
        ("string", document(format!("\"{}\"", "x".repeat(bytes)))),
    ]
}

#[test]
#[ignore = "writes files for measuring"]
fn write_hostile_files() {
    let folder = std::path::PathBuf::from(
        std::env::var_os("RANKCERT_HOSTILE").expect("RANKCERT_HOSTILE names a folder"),
    );
    let write = |name: &str, extension, bytes: &[u8]| {
        std::fs::write(folder.join(format!("{name}.{extension}")), bytes).unwrap()
    };
    models(10_000_000).iter().for_each(|(name, text)| write(name, "live", text.as_bytes()));
    json_texts(10_000_000).iter().for_each(|(name, text)| write(name, "json", text.as_bytes()));
    certificates(10_000_000).iter().for_each(|(name, bytes)| write(name, "cert", bytes));
}

#[test]
fn a_hostile_certificate_is_matched_and_converts_both_ways() {
    let folder = Folder::new();
    for (name, bytes) in certificates(2000) {
        folder.write(name, &bytes);
        let json = folder.run(&format!("check {name} --match-only --json")).exits(0).json();
        let is_printable = !["doubled", "quantifiers"].contains(&name);
        assert_eq!(json["certificates"][0]["theorem"]["unprintable"].is_null(), is_printable, "{name}");
        if is_printable {
            folder.run(&format!("show {name} --hints --html m.html")).exits(0);
        }
        folder.run(&format!("convert {name} -o m.json")).exits(0);
        folder.run("convert m.json -o back").exits(0);
        assert_eq!(folder.read("back"), bytes, "{name}");
    }
}

#[test]
fn a_hostile_model_is_read_or_refused_for_its_fault() {
    for (name, text) in models(20_000) {
        let cause = match name {
            "capitals" | "variables" => Some("more than 256 variables"),
            "unified" => Some("cannot infer the sort of `X`"),
            "doubling" => Some("over the limit on work"),
            "misspelt" => Some("unknown name"),
            _ => None,
        };
        match (syntax::parse(&text), cause) {
            (Err(error), Some(cause)) => assert!(error.message.contains(cause), "{name}: {error}"),
            (read, _) => assert_eq!(read.err().map(|error| error.message).as_deref(), cause, "{name}"),
        }
    }
}

#[test]
fn hostile_json_is_refused_in_a_short_message() {
    let folder = Folder::new();
    for (name, text) in json_texts(100_000) {
        folder.write(name, text);
        let run =
            folder.run(&format!("convert {name} -o out")).exits(1).tells("is not a certificate in JSON");
        assert!(run.tells("at line 1 column").errors.len() < 500, "{name}");
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn an_export_of_too_many_files_is_refused() {
    let folder = Folder::new();
    let claims = |model: &mut Model, [p, ..]: [Term; 3]| {
        model.statement.always = vec![Formula { name: None, term: p }; 20_000]
    };
    folder.write("m.cert", changed(claims));
    folder.run("export m.cert --smt2 out").exits(3).tells("at most 20000 files");
    assert_eq!(folder.names(""), ["m.cert"]);
}

#[test]
fn a_padded_earlier_certificate_is_not_reused() {
    let folder = Folder::proved("mutable relation p  init p  transition t = p  safety p");
    let steps = vec![Step::Exhaust { term: 0 }; 2_000_001];
    folder.write("m.cert", with_evidence(vec![Refutation { steps }]));
    folder.run("prove m.live").exits(0).tells("m.cert is too large to reuse");
    folder.run("check m.cert").exits(0);
}

#[test]
fn running_out_of_memory_is_reported() {
    let folder = Folder::new();
    // JSON may be long, so this is read to its end.
    folder.write("m.json", "{");
    std::fs::File::options().write(true).open(folder.path("m.json")).unwrap().set_len(1 << 30).unwrap();
    folder
        .shell("ulimit -v 400000; rankcert convert m.json -o m.cert")
        .exits(3)
        .tells("error: out of memory");
    assert_eq!(folder.names(""), ["m.json"]);
}
