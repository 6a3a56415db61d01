//! All states of one instance, and proofs from them.

use std::time::Duration;

use rankcert_search::{
    Exploration, Explored, InstanceVerdict, Limit, Options, Outcome, Standing, examine, explore,
};

use crate::random::{Answer, Shape, decide, generate};
use crate::{brief, parse};

fn exploration() -> Exploration {
    Exploration {
        sizes: Vec::new(),
        symmetry: false,
        timeout: Duration::from_secs(200),
        memory: 1 << 30,
        jobs: 2,
        activity: Default::default(),
    }
}

fn at(text: &str, size: u32, exploration: Exploration) -> Explored {
    let model = parse(text);
    let sorts = (1..).map(kernel::Sort).zip(&model.statement.sorts);
    let open = sorts.filter(|(_, decl)| !matches!(decl.kind, kernel::SortKind::Enum(_)));
    let sizes = open.map(|(sort, _)| (sort, size)).collect();
    explore(&model, &Exploration { sizes, ..exploration }).unwrap()
}

/// With their sizes of the last sort, and their answers. A few are refused, as when `enabled` cannot be worked out.
fn random_models(seeds: std::ops::Range<u64>, shape: Shape, most: usize) -> Vec<(String, u32, Answer)> {
    let usable = |seed| {
        let model = generate(seed, shape);
        let text = model.text();
        syntax::parse(&text).ok()?;
        Some((text, model.sizes[2], decide(&model, most)?))
    };
    let models: Vec<_> = seeds.clone().filter_map(usable).collect();
    assert!(2 * models.len() > seeds.count(), "{}", models.len());
    models
}

#[test]
fn it_agrees_with_an_interpreter_of_random_models() {
    let mut verdicts = [0, 0];
    for has_open_sort in [false, true] {
        let shape = Shape { has_open_sort, most_labels: 4, most_symbols: 3 };
        for (text, size, answer) in random_models(0..120, shape, 300) {
            let explored = at(&text, size, exploration());
            if answer.claims.iter().any(|&(holds, _)| holds) {
                assert_eq!((explored.states, explored.steps), (answer.states, answer.steps), "{text}");
            }
            for ((id, verdict), &(holds, shortest)) in explored.claims.iter().zip(&answer.claims) {
                match verdict {
                    InstanceVerdict::Holds => assert!(holds, "{id:?} in\n{text}"),
                    InstanceVerdict::False(found) => {
                        assert!(!holds, "{id:?} in\n{text}");
                        assert!(
                            shortest.is_none_or(|steps| steps == found.trace.moves.len()),
                            "{id:?} in\n{text}"
                        );
                    }
                    InstanceVerdict::Open => panic!("{id:?} is open, for {:?}, in\n{text}", explored.cut),
                }
                verdicts[usize::from(holds)] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 60), "{verdicts:?}");
}

/// The engines that guess hardly get a turn.
fn tables_first() -> Options {
    let mut options = brief();
    for (name, value) in
        [("finite_state_delay", "1"), ("ranking_delay", "60000000"), ("copied_table_terms", "300")]
    {
        options.tuning.set(name, value).unwrap();
    }
    options
}

#[test]
fn a_random_model_over_enums_gets_a_certificate_or_a_trace() {
    let mut tabulated = 0;
    let shape = Shape { has_open_sort: false, most_labels: 4, most_symbols: 3 };
    for (text, _, answer) in random_models(1_000..1_060, shape, 300) {
        let report = examine(&parse(&text), &tables_first());
        if let Outcome::Vacuous { .. } = report.outcome {
            continue;
        }
        for ((id, standing), &(holds, _)) in report.claims.iter().zip(&answer.claims) {
            let is_right = if holds {
                matches!(standing, Standing::Proved)
            } else {
                matches!(standing, Standing::False(_))
            };
            assert!(is_right, "{id:?} is {standing:?} in\n{text}");
        }
        let all_hold = answer.claims.iter().all(|&(holds, _)| holds);
        assert_eq!(matches!(report.outcome, Outcome::Proved { .. }), all_hold, "{text}");
        tabulated += usize::from(report.tabulated_states == Some(answer.states));
    }
    assert!(tabulated > 10, "{tabulated}");
}

const FLAGS: &str = "
    finite sort node  mutable on(node)  init !on(N)
    transition flip(n: node) { on(n) := !on(n) }
    safety [fine] on(N) | !on(N)";

#[test]
fn states_have_the_same_numbers_on_any_number_of_cores() {
    let text = format!("{FLAGS} safety [not_all] exists n. !on(n)");
    let [one, many] = [1, 5].map(|jobs| at(&text, 15, Exploration { jobs, ..exploration() }));
    assert_eq!((one.states, one.steps, one.depth), (1 << 15, 15 << 15, Some(15)));
    assert_eq!(format!("{one:?}"), format!("{many:?}"));
}

#[test]
fn past_its_memory_it_says_what_it_has_covered() {
    let explored = at(FLAGS, 40, Exploration { memory: 4 << 20, ..exploration() });
    assert_eq!(explored.cut, Some(Limit::Memory));
    assert!(matches!(explored.claims[..], [(_, InstanceVerdict::Open)]));
    assert!(explored.unexpanded > 0 && explored.depth >= Some(2), "{explored:?}");
}

#[test]
fn a_loop_is_found_in_a_graph_that_is_too_large_to_finish() {
    let text = format!("{FLAGS} liveness all {{ eventually forall n. on(n) }}");
    let explored = at(&text, 40, Exploration { memory: 4 << 20, ..exploration() });
    let InstanceVerdict::False(found) = &explored.claims[1].1 else { panic!("{explored:?}") };
    assert_eq!((found.trace.moves.len(), found.trace.loops_to), (2, Some(0)));
}

#[test]
fn every_value_of_the_immutable_symbols_counts_unless_symmetry_is_asked_for() {
    let text = "
        finite sort node  ring node  immutable first: node  mutable token: node  init token = first
        transition pass { token := next(token) }
        liveness comes(h: node) { whenever true  eventually token = h }";
    let [all, some] = [false, true].map(|symmetry| at(text, 4, Exploration { symmetry, ..exploration() }));
    // Six rings, four first nodes and four places of the token.
    assert_eq!(all.states, 6 * 4 * 4);
    assert!(some.states <= 4 * 4);
    assert!([all, some].iter().all(|explored| matches!(explored.claims[0].1, InstanceVerdict::Holds)));
}

#[test]
fn a_transition_may_be_any_relation() {
    let text = "
        finite sort node  mutable on(node), mark: node  init !on(N)
        transition grow() modifies on, mark
          (forall n. on(n) -> on'(n)) & (exists n. on'(n) & !on(n)) & on'(mark')
        safety on(N) -> on(mark)";
    let explored = at(text, 4, exploration());
    // With k nodes on, the mark has k places; at the start it has four.
    assert_eq!((explored.states, explored.dead_ends), (4 + 4 * 8, 4));
    assert!(matches!(explored.claims[0].1, InstanceVerdict::Holds));
}

#[test]
fn arguments_that_are_too_many_to_compile_are_chosen_and_shown() {
    let text = "
        finite sort node  mutable seen: bool  init !seen
        transition pick(a: node, b: node, c: node, d: node, e: node, f: node) {
          require distinct(a, b, c, d, e, f)  seen := true
        }
        safety !seen";
    assert!(matches!(at(text, 5, exploration()).claims[0].1, InstanceVerdict::Holds));
    let InstanceVerdict::False(found) = &at(text, 6, exploration()).claims[0].1 else { panic!("it holds") };
    let mut args = found.trace.moves[0].args.clone();
    args.sort_unstable();
    assert_eq!(args, [0, 1, 2, 3, 4, 5]);
}

#[test]
fn a_claim_with_no_fair_trace_is_called_empty() {
    let text = format!(
        "{FLAGS} liveness empty {{ fair never: false  eventually false }}  liveness real {{ eventually exists n. on(n) }}"
    );
    assert_eq!(at(&text, 2, exploration()).empty_claims, [rankcert_search::ClaimId::Liveness(0)]);
}
