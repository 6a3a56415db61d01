//! The table of search's options, by the room that reads them.
//!
//! A row is a description, a name, a kind and a default. A number is accepted from 1 to a thousand times its default,
//! or to what follows `at_most`. Work is counted in the units of `base/work.rs`.

use std::time::Duration;

use super::schedules::TIERS;
use super::{Kind, List, Setting, TuningError};
use crate::base::cap::Cap;
use crate::base::work::MILLISECOND;

options! {
    // `run`: the scheduler, the survey and the doubts.

    /// The share of the survey, which is short and is needed only at the end.
    survey_share: u32 = 30,
    /// The jobs that seek proofs at one time, and also those that seek counterexamples.
    running_jobs: usize = 16,
    /// How many times its delay a job may have to wait further, while the others have all cores and are behind it.
    further_delays: u32 = 4; at_most 100,
    /// How many times its share a job has while the prover first tries its guess.
    urgency: u32 = 5; at_most 100,
    /// The milliseconds for trying a claim that is not proved with all sorts finite.
    finite_sorts_time: Duration = 5_000,
    /// The milliseconds for confirming a doubt about a theorem, if small instances support it.
    likely_doubt_time: Duration = 20_000,
    /// The milliseconds for confirming any other doubt.
    doubt_time: Duration = 2_000,
    /// The milliseconds for which other claims are still tried, once there can be no certificate.
    grace_time: Duration = 5_000,
    /// The most milliseconds before the time-out that are kept for saying what came of the search.
    report_time: Duration = 5_000,
    /// The sizes of the largest sort in the search for a run that takes each transition.
    survey_sizes: List<u32> = &[2, 3]; at_most 16,
    /// The steps that are unrolled in the search for a run that takes each transition.
    survey_steps: usize = 8,
    /// The work on one instance in the search for a run that takes each transition.
    survey_work: u64 = 4 * MILLISECOND,
    /// The survey does not unroll a system whose transitions times its symbols are more.
    survey_frames: Cap = 20_000,
    /// A longer chain of transitions, each enabled by the last, is taken to be alive.
    dead_transition_rounds: Cap = 12,
    /// The work for showing that one transition is never taken.
    dead_transition_work: u64 = 3 * MILLISECOND,

    // `engines`: the jobs that seek counterexamples.

    /// The share of a search for a trace of medium depth.
    trace_share: u32 = 25,
    /// The work after which the search for a trace of medium depth starts.
    trace_delay: u64 = 100 * MILLISECOND,
    /// The share of the deepest search for a trace.
    deep_trace_share: u32 = 15,
    /// The work after which the deepest search for a trace starts.
    deep_trace_delay: u64 = 2_000 * MILLISECOND,
    /// At sizes that the user has set, a run against a claim gets this many times `violation_work`.
    given_sizes_effort: u64 = 50,
    /// At sizes at which a run has broken a claim, the search for it gets this many times `violation_work`.
    likely_sizes_effort: u64 = 8,

    // `engines`: all states of small instances.

    /// Prove a model that has only enums from the graph of its states.
    finite_state_proofs: bool = true,
    /// The work for which the engines that find short proofs are alone, before that.
    finite_state_delay: u64 = 1_000 * MILLISECOND,
    /// The sets of obligations of a claim whose ranks get separate tables.
    table_stages: Cap = 64,
    /// The megabytes of such a graph.
    finite_state_megabytes: usize = 64,
    /// The work for each stage of such a proof.
    finite_state_work: u64 = 60_000 * MILLISECOND,
    /// The work for showing that such a model cannot deadlock.
    finite_deadlock_work: u64 = 500 * MILLISECOND,
    /// The numbers in the evidence of such a proof. Each takes up to three bytes.
    table_evidence: Cap = 20_000_000,
    /// A table that would be copied to more terms, for all transitions together, becomes an immutable function.
    copied_table_terms: usize = 5_000,
    /// The work after which small instances are explored.
    explore_delay: u64 = 50 * MILLISECOND,
    /// After so much work, no further small instance is begun.
    small_explore_work: u64 = 200 * MILLISECOND,
    /// The megabytes of a small instance, and then of the larger ones in each round.
    explore_megabytes: List<usize> = &[2, 16, 128, 1_024],
    /// The work for each stage of exploring an instance, for each of those megabytes.
    explore_work_of_megabyte: u64 = 100 * MILLISECOND,

    // `engines`: the jobs that seek invariants.

    /// Infer invariants with quantified atoms too, in turn with universal ones.
    alternation: bool = true,
    /// The found invariants that one job gives up because the prover decides nothing about them.
    doubted_invariants: Cap = 6,
    /// Once all languages have come to this level of `lemma_costs`, counted from 0, a ghost seems to be needed.
    impasse_level: usize = 2,
    /// So it does once the prover has refuted this many guesses.
    impasse_refutations: usize = 2,
    /// Seek lemmas against the infinite counterexamples of a guess that holds on all small instances.
    infinite_counterexamples: bool = true,
    /// How often one job does that.
    strengthenings: Cap = 24,
    /// The open premises of one guess for which it does.
    strengthened_premises: usize = 3,
    /// The work for the beginning of one infinite counterexample.
    infinite_counterexample_work: u64 = 200 * MILLISECOND,
    /// The level of `lemma_costs`, counted from 0, that a lemma against it may have at least.
    infinite_lemma_level: usize = 2,
    /// The work that one language of invariants gets at a time.
    inference_turn: u64 = 250 * MILLISECOND,
    /// After this much work, a job for several assertions goes on when one of them is discharged, and does not start again.
    invested_work: u64 = 600 * MILLISECOND,
    /// For a guess with this many invariants, the prover first tries those that each premise needed on small instances.
    advised_invariants: usize = 8,
    /// In a long search, let a step choose the row of an immutable table that it gets as a parameter.
    chosen_rows: bool = true,
    /// The work of one language after which it samples further runs and longer instances.
    sampling_delay: u64 = 200 * MILLISECOND,
    /// The work for completing invariants that the author has written.
    brief_inference_work: u64 = 300 * MILLISECOND,
    /// The work after which invariants are also sought in the whole model, if the cone is less.
    whole_model_delay: u64 = 3_000 * MILLISECOND,
    /// Into at most so many jobs are the assertions split that are also sought together.
    separate_goals: usize = 8,
    /// The work after which assertions that are sought together are also sought separately.
    separate_goal_delay: u64 = 5 * MILLISECOND,
    /// The share of all those jobs together, once the job for all the assertions has had `invested_work`.
    late_separate_share: u32 = 30; at_most 100,
    /// The share of the search for invariants in the whole model.
    whole_model_share: u32 = 50,
    /// From this level of `lemma_costs` on, counted from 0, a universal lemma tends to stand in for a quantifier.
    dear_lemma_level: usize = 5,
    /// From `dear_lemma_level` on, the work on universal lemmas counts this many times.
    dear_lemma_penalty: u64 = 4; at_most 64,

    // `engines`: the jobs that invent ghosts.

    /// In a long search, also try the model with a ghost of search's own.
    ghosts: bool = true,
    /// The ghosts that are tried, each on a copy of its own. The later ones start later, and have smaller shares.
    tried_ghosts: usize = 2; at_most 8,
    /// The work after which a ghost is tried for liveness. For safety it is twice that, unless there is an impasse.
    ghost_delay: u64 = 2_000 * MILLISECOND,
    /// Each further ghost starts later by that delay, and this much more.
    later_ghost_delay: u64 = 400 * MILLISECOND,
    /// The percentage of their usual shares that the jobs on the model with the ghost have.
    ghost_share: u32 = 40; at_most 100,
    /// As `ghost_delay`, from when the search for invariants is at an impasse.
    impasse_ghost_delay: u64 = 50 * MILLISECOND,
    /// As `ghost_share`, at such an impasse.
    impasse_ghost_share: u32 = 80; at_most 100,
    /// As `ghost_share`, for a count.
    counting_ghost_share: u32 = 100; at_most 100,
    /// With each so many transitions, ghosts start later and have smaller shares.
    ghost_transitions: usize = 20,
    /// The sweeps of the random runs by which orders of arrival are judged.
    ghost_sweeps: usize = 48,
    /// The sets of one sort whose orders of arrival are judged.
    ghost_sets: Cap = 60,
    /// The formulas about two elements that may tell such an order, and the conditions on them.
    ghost_links: Cap = 120,
    /// An order of arrival is promising if the state tells it for this percentage of the pairs of members.
    linked_percent: u64 = 10; at_most 100,

    // `engines`: the components of a ranking.

    /// Try a `lin` over the values of a long enum before any other component.
    stage_components: bool = true,
    /// Try where the first element of a set is.
    frontier_components: bool = true,
    /// Try one aggregation inside another.
    nested_components: bool = true,
    /// Prefer a slightly dearer component that reduces clearly more steps.
    lookahead: bool = true,
    /// The orders that are tried for the variable that fills a hole.
    hole_orders: Cap = 6,
    /// How often the formulas of one family are gone through afresh.
    component_rescans: Cap = 8,
    /// The counterexamples after which the stages of a term are given up.
    stage_refutations: Cap = 24,
    /// The cost of aggregating more variables than any symbol relates.
    aggregation_surcharge: u32 = 3,
    /// A focused component reduces one in so many of the steps that matter most.
    focus_share: usize = 8,
    /// The components that come before a focused search is tried again after it has failed.
    focus_respite: usize = 4,
    /// The counterexamples after which the formulas of a family are gone through afresh.
    component_refutations: usize = 25,
    /// With fewer stages, ordinary components do as well.
    fewest_stages: usize = 6,
    /// For a hole inside a component, one in so many of the usual formulas are tried.
    hole_tries_divisor: usize = 20,
    /// The formulas of one size that may be tried for a hole inside a component in any case.
    fewest_hole_tries: usize = 1_000,
    /// The tiers of components that are cheap enough to go through for a better one.
    lookahead_tiers: usize = 6; at_most TIERS.len() as u64,
    /// The promising formulas that are kept from one enumeration of components.
    promising_formulas: usize = 300,
    /// A formula of 1, 2, … literals must make progress within so many sampled steps.
    trial_steps: List<usize> = &[400, 96, 48],
    /// The cost of the dearest atom whose term is tried as a program counter.
    stage_atom_cost: u32 = 3,
    /// The multisets that are tried for one gap in a ranking.
    multisets: Cap = 1_000,
    /// Seek the next component of a directed search for the state in which nothing is helpful.
    blockades: bool = true,
    /// The steps nearest to such a state by which a component is judged.
    blockade_steps: usize = 48,
    /// The component reduces one in so many of them.
    blockade_share: usize = 4,
    /// The tiers of components that are cheap enough to go through for each such state.
    blockade_tiers: usize = 6,
    /// The further tiers that are tried if the first such component leaves the state without a helpful set.
    blockade_lookahead: usize = 3,
    /// The literals of the case to which that component may be kept.
    case_literals: Cap = 2,
    /// The cost of the dearest atom of such a case.
    case_atom_cost: u32 = 2,

    // `engines`: the rest of the search for a ranking.

    /// With this many assumptions, each is first tried as helpful wherever it calls for a change.
    many_assumptions: usize = 12,
    /// With fewer mutable symbols, or fewer literals that move only one way, ordinary components do as well.
    fewest_flags: usize = 12,
    /// In the second round, prefer components that fall on the steps that fairness brings about.
    focus: bool = true,
    /// Drop the components of the first round if they are many and lead nowhere.
    early_restart: bool = true,
    /// Late in a long search, try the dearest invariants against a state in which a run could stand still.
    dearest_against_stall: bool = true,
    /// Add the `least` facts that samples suggest, where the prover does not see that something is helpful.
    helpful_facts: bool = true,
    /// Prove a recurring claim with parameters by way of one without.
    milestones: bool = true,
    /// The arguments that the prover may leave undecided before it gets more time for them.
    undecided_arguments: Cap = 4,
    /// The `least` facts that samples may suggest for one argument.
    offered_facts: Cap = 6,
    /// Those that are offered besides, if the claim is that all agree.
    agreement_facts: Cap = 4,
    /// Those of the first kind that are in one order.
    least_sets_of_order: usize = 3,
    /// The literals of which two together may be the set of such a fact.
    paired_least_literals: Cap = 24,
    /// The sets of one sort whose least elements are offered together.
    plain_facts: Cap = 10,
    /// The conjunctions in all `helpful` formulas together.
    helpful_conjunctions: Cap = 24,
    /// The guesses at `helpful` formulas for one ranking.
    helpful_guesses: Cap = 60,
    /// The arguments that fail on a larger instance before that is asked everything.
    setbacks: usize = 4,
    /// The counterexamples to pruned rankings after which nothing is pruned.
    pruning_attempts: usize = 16,
    /// The cost of a set whose least element is offered.
    least_set_cost: u32 = 3,
    /// The states that one guess at `helpful` formulas may put off until it has more conjunctions.
    postponed_states: usize = 6,
    /// After so many conjunctions for one assumption, the next is to do for the earlier ones too.
    similar_conjunctions: usize = 3,
    /// To rule one state out may take as long as finding so many lemmas may.
    excluding_lemmas: u64 = 40,
    /// After failures, the work for ruling a state out is halved at most so many times.
    excluding_halvings: u32 = 5; at_most 32,
    /// The bound on lemmas from which those for a ranking or a phase are sought as thoroughly as those for safety.
    thorough_lemma_level: usize = 2,
    /// If so many passes of ranking search end before the time does, further ones would only do the same.
    ranking_passes: usize = 8,
    /// The work for which a quick search for a lasso is alone, before that for a ranking.
    ranking_delay: u64 = 6 * MILLISECOND,
    /// Seek one ranking for a claim that has no proof written.
    rankings: bool = true,
    /// The share of a search for a ranking that goes on beside that for the invariants.
    early_ranking_share: u32 = 35,
    /// In a long search, also seek a ranking that is directed by the states in which nothing is helpful.
    directed_rankings: bool = true,
    /// The work for which the other searches go before that one.
    directed_ranking_delay: u64 = 1_000 * MILLISECOND,
    /// The share of a directed search.
    directed_ranking_share: u32 = 50,
    /// If no such ranking is found, seek one on the tail of the first phases that are.
    tail_rankings: bool = true,
    /// The share of that search.
    tail_ranking_share: u32 = 50,

    // `engines`: proofs in phases.

    /// Seek proofs in phases.
    phases: bool = true,
    /// The share of the search for a proof in phases.
    phase_share: u32 = 100,
    /// The same while invariants are sought for assertions that it could use. It starts again when they are found.
    early_phase_share: u32 = 35,
    /// The same for a model over enums, which its states may soon decide.
    finite_state_phase_share: u32 = 30,
    /// The work after which the search for a proof in phases starts.
    phase_delay: u64 = 150 * MILLISECOND,
    /// The rounds of a brief search for a proof in phases.
    brief_phase_rounds: usize = 2,
    /// How often a complete plan is pruned anew, because the small instances need a lemma that the samples did not.
    phase_prunings: Cap = 100,
    /// The best proposals that are tried at one time without new invariants.
    tried_lemmas: usize = 12,
    /// The lemmas of a plan, before it is pruned.
    phase_lemmas: Cap = 600,
    /// The sweeps of the first runs of an instance.
    phase_sweeps: usize = 40,
    /// The steps and states that are kept of the first runs of an instance.
    phase_steps: usize = 4_000,
    /// A tail with fewer sampled steps gets more.
    thin_tail: usize = 4_000,
    /// The batches of short runs from a thin tail.
    replenishing_batches: usize = 4,
    /// The sweeps of a short run from a thin tail.
    replenishing_sweeps: usize = 2,
    /// The steps and states that are kept of the short runs of one instance from a thin tail.
    replenishing_steps: usize = 1_500,
    /// The sweeps of the runs from a counterexample to a phase.
    spreading_sweeps: usize = 3,
    /// The steps and states that are kept of the runs from a counterexample to a phase.
    spreading_steps: usize = 450,
    /// An instance with more tuples of a list of variables is abstracted only where it refutes a lemma.
    phase_tuples: usize = 100,
    /// An instance with more tuples of a list of variables is never abstracted.
    most_phase_tuples: usize = 1_000,
    /// The steps times the tuples that are abstracted for one list of variables, unless more refute a lemma.
    abstracted_steps: usize = 300_000,
    /// The orders along which a symbol is tried for moving only one way.
    monotone_orders: usize = 4,
    /// The terms that are tried as bounds on a number that only grows.
    monotone_bounds: Cap = 16,
    /// A dear tier that gave no lemma is tried again once the tail has changed by one part in so many.
    renewed_tail: usize = 40,
    /// What an atom costs more in a phase if it counts steps along a structure.
    counting_atom_cost: u32 = 3,
    /// The same if it brings two symbols together that the model never does.
    foreign_atom_cost: u32 = 2,
    /// The atoms that a plan gets for the first of a settled set.
    phase_firsts: Cap = 2,
    /// The sets that have settled and become atoms.
    settled_atoms: Cap = 16,
    /// The work for dropping the invariants that a finished argument does not need, on one range of instances.
    dropping_work: u64 = 1_000 * MILLISECOND,
    /// The cases of a tail among which one is chosen.
    phase_cases: Cap = 6,
    /// The conjuncts of a case on which the search for phases dwells.
    case_depth: Cap = 3,
    /// The ways to give a lemma one more variable, in some of the places of one that it has.
    diagonal_choices: Cap = 12,
    /// The first lemmas of a plan that the search for a ranking is told of.
    shared_phases: Cap = 12,
    /// What each of those may cost.
    shared_phase_price: u32 = 6,
    /// The lemmas that are shown when no proof is found.
    reported_lemmas: usize = 6,
    /// The steps of a tail on which a component of a ranking is sought.
    component_steps: usize = 200,
    /// Let the samples change a process's variables where those are dead.
    dead_variables: bool = true,
    /// The rounds in which no lemma is about a variable that seems to be dead.
    rounds_without_dead_variables: usize = 2,
    /// The batches of states from which pairs of runs show whether a variable is dead.
    twin_batches: usize = 4,
    /// The sweeps of a pair of runs that shows whether a variable is dead.
    twin_sweeps: usize = 12,
    /// The percentage of such pairs in which a dead variable must have been overwritten by the end.
    overwritten_percent: u32 = 15; at_most 100,
    /// The edges on which the gain of a cube is weighed.
    weighed_edges: usize = 4_096,
    /// The best cubes of one search that are proposed as lemmas.
    proposed_cubes: usize = 6,

    // `engines`: written proofs.

    /// A written `lin` with more arms is proved as a tree of short ones.
    longest_lin: usize = 24,
    /// With more pairs of a transition and a step that a helpful assumption names, each assumption first gets one premise for all transitions.
    helpful_transition_pairs: usize = 400,
    /// If its constructors times the transitions are more, a lemma says that steps which leave a ranking alone conserve it.
    unframed_size: usize = 1_000,
    /// How often such premises may fail before all that are still open are given up.
    uniform_fallbacks: usize = 4,
    /// How often assertions are dropped in order to find those that are proved without the others.
    houdini_rounds: usize = 64,

    // `synthesis`: atoms, orders and their costs.

    /// Offer inference "some element has a larger key than this one", and "a smaller".
    extreme_atoms: bool = true,
    /// Offer inference "some element is related to these, and has that property".
    conjoined_atoms: bool = true,
    /// Make a rigid definition with a quantifier a dearer atom than other definitions.
    dear_adjacency: bool = true,
    /// Offer rankings the facts that are one binary relation away.
    joined_atoms: bool = true,
    /// Offer rankings "this set comes before that one".
    precedence_atoms: bool = true,
    /// The atoms that inference makes of one symbol.
    atoms_of_symbol: Cap = 200,
    /// The atoms that are evaluated to choose those of one list of variables.
    considered_atoms: Cap = 2_000,
    /// The orders that are kept for one sort.
    orders_of_sort: Cap = 48,
    /// The sets of one sort that precedence atoms compare.
    precedence_sets: Cap = 5,
    /// The orders by which precedence atoms compare sets.
    precedence_orders: Cap = 2,
    /// The subformulas of the model that become atoms.
    harvested_formulas: Cap = 1_500,
    /// The binary relations along which facts are joined.
    linking_relations: Cap = 8,
    /// The facts that are joined along each binary relation.
    joined_facts: Cap = 32,
    /// The cost of the dearest atom of a ranking.
    atom_cost: u32 = 7,
    /// The branches that are explored to find a conjunction for one target.
    conjunction_branches: usize = 4_000,
    /// The branches that are explored to find conjunctions for all the targets of a state together.
    all_conjunction_branches: usize = 24_000,
    /// The cost of a precedence atom.
    precedence_cost: u32 = 5,
    /// The variables in an atom that is not a symbol of the model.
    atom_variables: usize = 4; at_most 8,
    /// The applications of functions in one atom of a lemma.
    nested_functions: u32 = 2; at_most 4,
    /// The quantified atoms of one kind that inference makes; from four times as many on, it splits none by enum.
    atoms_of_kind: usize = 1_200,
    /// What a lemma pays besides for an atom whose quantifier is not outermost.
    inner_quantifier_surcharge: u32 = 1,
    /// What a lemma pays besides for a further quantifier around an atom.
    further_quantifier_surcharge: u32 = 1,
    /// What a lemma pays besides for a zero that only the inits mention.
    idle_zero_surcharge: u32 = 8,
    /// In an invariant, the further cost of an atom about successors alone, or about a graph's routes if no step is.
    distance_surcharge: u32 = 4; at_most 100,
    /// Atoms that are conjoined under a quantifier share their other variables by sort if those are more.
    unshared_variables: usize = 3; at_most 4,
    /// A dearer order is not also an atom.
    order_atom_cost: u32 = 3,
    /// What an order that is cut open at an element costs besides that element.
    anchored_order_cost: u32 = 2,
    /// The cost of an order that steps can change.
    mutable_order_cost: u32 = 3,
    /// The cost of the order of a mutable function's values.
    mutable_key_cost: u32 = 5,
    /// The cost of the order of an immutable function's values.
    rigid_key_cost: u32 = 3,
    /// The cost of an order on the tuples that agree in one place.
    tuple_order_cost: u32 = 3,
    /// What a ranking pays besides for an atom that says who moves next.
    scheduler_surcharge: u32 = 3,
    /// The same if a temporal formula is applied to a term that changes, or a compound one to a successor.
    contrived_surcharge: u32 = 3,
    /// What the arguments of a basic atom of a ranking, such as a relation, may cost together.
    basic_argument_cost: u32 = 3; at_most 6,
    /// What the arguments of any other atom of a ranking may cost together.
    argument_cost: u32 = 2; at_most 6,
    /// In a lemma, the cost of a relation of variables, to which other atoms add.
    literal_cost: u32 = 4,
    /// In a ranking, the cost of an atomic subformula of the model, an immutable value or an immutable order.
    simple_atom_cost: u32 = 3,
    /// In a ranking, the cost of a guard, a quantified subformula or a comparison of values.
    quantified_atom_cost: u32 = 4,
    /// In a ranking, the cost of a compound subformula, a universal atom or "this transition is enabled".
    compound_atom_cost: u32 = 5,
    /// In a ranking, the cost of a fact that is one binary relation away.
    joined_atom_cost: u32 = 6,

    // `synthesis`: the inference of invariants.

    /// With a lemma about one value of an enum, guess those about the others.
    lemma_variants: bool = true,
    /// Know the laws of each mutable relation that is an order in the samples.
    order_laws: bool = true,
    /// Inference leaves out an instance whose ground atoms are more.
    sample_columns: Cap = 120_000,
    /// Inference makes no more runs once its samples take this much memory.
    sample_bytes: Cap = 400 << 20,
    /// The sets that are compared in order to branch on a small one, in the search for a lemma.
    compared_sets: usize = 4,
    /// The conflicts for showing that a lemma can do without a hypothesis.
    sparing_conflicts: u64 = 1_000,
    /// The ground atoms on which inference compares its atoms.
    compared_columns: usize = 40_000,
    /// The blocks of samples that inference keeps of one run.
    run_blocks: usize = 10,
    /// The sweeps over all transitions that the first run of inference takes.
    run_sweeps: usize = 20,
    /// The work on further samples, in percent of that on lemmas.
    sampling_percent: u64 = 30,
    /// Once inference has had this much work in preparing instances, it puts the larger ones off.
    eager_instance_work: u64 = 25 * MILLISECOND,
    /// One that was put off is sampled once runs have had this many times the work of the dearest instance.
    put_off_ratio: u64 = 1,
    /// An instance is put off again once it has taken this much work to show that a lemma holds on it.
    dear_question_work: u64 = 60 * MILLISECOND,
    /// Prefer lemmas about the cells on which a counterexample to induction rests.
    lifting: bool = true,
    /// A lemma of at most this cost is preferred even to those.
    general_lemma_cost: u32 = 9,
    /// The work for finding such a lemma.
    general_lemma_work: u64 = 5 * MILLISECOND,
    /// A lemma about those cells may exceed the limit on its cost by less than this.
    lifted_lemma_allowance: u32 = 5,
    /// The literals that decide which sample is nearest to a state are at least so many.
    telling_literals: usize = 100,
    /// An atom with more tuples is not evaluated in a state that the prover has explored in part.
    partial_feature_cells: usize = 1_000,
    /// The sweeps of the further runs of an instance, in turn.
    further_run_sweeps: List<usize> = &[40, 20, 100],
    /// The blocks of samples that inference keeps of a further run.
    further_run_blocks: usize = 20,
    /// The literals that decide which sample is nearest to a state cost no more.
    telling_cost: u32 = 4,
    /// A variable with more occurrences in a lemma is not split.
    split_occurrences: usize = 6,
    /// A lemma with so many variables has none split.
    lemma_variables: usize = 10,
    /// What a lemma may cost, at each level that inference goes through.
    lemma_costs: List<u32> = &[13, 17, 21, 25, 29, 35, 45]; at_most 1000,
    /// The work for finding one lemma, at each level of `lemma_costs`.
    lemma_work: List<u64> = &[300_000, 600_000, 2_000_000, 4_000_000, 8_000_000, 20_000_000, 60_000_000],
    /// The elements of one sort that a lemma may be about.
    lemma_elements: u32 = 3; at_most 8,
    /// As `lemma_elements`, once a lemma may cost more than `usual_lemma_cost`.
    dear_lemma_elements: u32 = 4; at_most 8,
    /// The cost beyond which `dear_lemma_elements` applies.
    usual_lemma_cost: u32 = 29,
    /// The conflicts after which inference leaves a question about one of the two smallest instances to the prover.
    small_induction_conflicts: u64 = 20_000,
    /// The conflicts after which inference leaves a question about a larger instance to the prover.
    induction_conflicts: u64 = 3_000,
    /// A solver of inference is replaced once it holds this many refuted lemmas.
    refuted_lemmas: usize = 40,
    /// How much the limit on the cost grows at a time in the search for the cheapest lemma.
    lemma_cost_stride: u32 = 2,
    /// For each 64 of the 512 runs from a state that no lemma rules out, the sweeps that they take.
    spread_sweeps: List<usize> = &[1, 1, 2, 3, 4, 6, 9, 14],
    /// The initial states of the runs that share their immutable symbols with a counterexample to induction.
    nearby_starts: usize = 8; at_most 64,
    /// The blocks of samples that inference keeps of the runs from `nearby_starts`.
    nearby_blocks: usize = 6,
    /// The sweeps of the runs from `nearby_starts`.
    nearby_sweeps: usize = 20,
    /// The conflicts for one of the arbitrary states on which inference compares its atoms.
    arbitrary_state_conflicts: u64 = 2_000,

    // `synthesis`: samples and finite sets.

    /// Avoid a zero that only the inits mention.
    idle_zeros: bool = true,
    /// The sets that are tried for being finite.
    finite_sets: Cap = 120,
    /// The work for one premise of a set that may be finite.
    finite_set_work: u64 = 10 * MILLISECOND,
    /// The clauses of old queries slow every answer down, so a solver is replaced after this many.
    solver_queries: usize = 150,
    /// After so many conflicts, a query about an instance is left to the prover.
    query_conflicts: u64 = 3_000,
    /// Instances that take this much work to show that a query has no answer are asked at the same time.
    parallel_query_work: u64 = MILLISECOND / 2,
    /// The steps of a short random run.
    short_run_steps: usize = 24,
    /// The instances from whose long runs samples are drawn unasked.
    drawn_instances: usize = 2,
    /// The samples of one transition that are drawn from the long runs of one instance.
    drawn_steps: usize = 4,
    /// Long runs go on for so many sweeps after the last transition that was new to them.
    quiet_sweeps: usize = 24,
    /// The sweeps of one instance that are remembered.
    remembered_sweeps: usize = 96,
    /// The steps of the first random runs of each instance.
    first_steps: usize = 100,
    /// The samples of one kind on which atoms are told apart.
    probes: usize = 40,
    /// The values of a claim's parameters that are tried for triggering it in a sampled state.
    trigger_parameters: usize = 64,

    // `knowledge`: cones.

    /// The conflicts for an initial state of what a cone leaves out.
    filling_conflicts: u64 = 1_000,
    /// The work for an initial state of what a cone leaves out.
    filling_work: u64 = 20 * MILLISECOND,

    // `premises`: hints.

    /// An existential that needs more hints is left to the prover.
    hints: Cap = 24,
    /// The steps that are looked at to find the hints for one transition.
    hint_samples: Cap = 80,
    /// The applications of one function that may name a hint.
    hint_applications: Cap = 64,
    /// A written ranking is first tried without hints if a premise is larger than this on the instances that test hints.
    early_hint_size: u64 = 100_000,
    /// The rounds for which it is tried so.
    late_hints_round: u32 = 2; at_most 8,
    /// The sizes at which hints are tested; at the first, an element should seldom have two names by accident.
    hint_sizes: List<u32> = &[5, 3, 2, 1]; at_most 16,
    /// The conflicts for one test of hints, at each of `hint_sizes`.
    hint_conflicts: List<u64> = &[600, 2_000],

    // `premises`: rounds, strategies and `least` facts.

    /// Ask Z3 about the premises that stay open.
    z3: bool = true,
    /// The `least` facts that are guessed for one sort of one premise.
    least_guesses: Cap = 400,
    /// The `least` facts that a premise spells out and is tried with.
    selection_facts: Cap = 4,
    /// The subformulas of a premise in which those are sought.
    selection_formulas: Cap = 20_000,
    /// The further generations of the elements that a `least` fact makes away from the place where it is wanted.
    pinned_distance: u32 = 8; at_most 16,
    /// The work for the first attempt with such facts, or with offered ones. The next get a third, a fifth, and so on.
    likely_work: u64 = 100 * MILLISECOND,
    /// The first choices of them, which are tried with several tactics.
    retried_facts: u64 = 2,
    /// The further generations in those attempts.
    likely_generations: u32 = 3; at_most 16,
    /// The places at which a ring is cut open for a `least` fact.
    ring_cuts: Cap = 3,
    /// The transitions without a guard that are tried alone against deadlock.
    unguarded_successors: Cap = 4,
    /// The work for one premise against deadlock.
    deadlock_work: u64 = 25 * MILLISECOND,
    /// Proofs seldom need terms of a later generation, unless they need a `least` fact instead.
    generations: u32 = 3,
    /// The further generations for a `least` fact that the proof has, and for the last attempt.
    further_generations: u32 = 2,
    /// The `least` facts that are tried on one premise. It doubles in each round.
    least_tries: usize = 5,
    /// With this many hypotheses, an invariant is first tried with just those about its own symbols.
    many_hypotheses: usize = 40,
    /// The attempts at a premise about states with several `least` facts together. They double in every other round.
    joint_least_tries: usize = 4,
    /// The facts that each of those attempts adds.
    joint_least_facts: usize = 4,
    /// The `least` facts of ghosts and graphs that are tried as steps of one premise's proof. They double in every other round.
    least_steps: usize = 40,
    /// The tries of `least` facts on one premise that may use up their work in one round.
    exhausted_tries: usize = 3,
    /// The varied attempts at a premise in its second round, if it has written facts. They double in each further round.
    varied_attempts: u32 = 6; at_most 64,
    /// The likeliest facts that the first careful attempt at a lemma selects.
    lemma_facts: usize = 3,
    /// The work for one varied attempt, to which each round adds a half.
    varied_work: u64 = 150 * MILLISECOND,
    /// The further generations of the elements that an axiom makes in an attempt that follows the goal.
    axiom_distance: u32 = 6; at_most 16,
    /// The same for an invariant.
    invariant_distance: u32 = 2; at_most 16,
    /// The further generations of the elements that a fact makes in an attempt that has not selected it.
    fact_distance: u32 = 2; at_most 16,
    /// The work for a counterexample to a premise, just after an edit.
    glance_work: u64 = 40 * MILLISECOND,
    /// From this round on, counted from 0, every strategy is tried on every premise.
    all_strategies_round: u32 = 3,
    /// The work for the first, short attempt at a premise.
    opening_work: u64 = 150 * MILLISECOND,
    /// The work for a counterexample to a premise, which each round triples.
    counterexample_work: u64 = 10 * MILLISECOND,
    /// The work for trying `least` facts on a premise, which each round triples.
    least_work: u64 = 100 * MILLISECOND,
    /// The work for proving a premise by instantiation, which each round triples.
    instantiation_work: u64 = 300 * MILLISECOND,
    /// The work that Z3 gets for a premise, which each round triples.
    z3_work: u64 = 100 * MILLISECOND,
    /// The largest sort of a counterexample to a premise, to which each round adds 2.
    counterexample_size: u32 = 4; at_most 16,
    /// The conflicts for a counterexample to a premise at one choice of sizes, which each round quadruples.
    counterexample_conflicts: u64 = 1000,
    /// The largest size of a premise, with its quantifiers written out, that is evaluated in the loop's own model.
    evaluated_size: Cap = 200_000_000,
    /// The rounds of a brief try at a proof; two take about a second for each premise that stays open.
    brief_rounds: u32 = 2; at_most 8,

    // `explicit`: all states of an instance.

    /// The elements of the largest sort of an instance that is explored.
    explored_size: u32 = 12; at_most 64,
    /// Those of a sort for which the user of `explore` gives no size.
    usual_explored_size: u32 = 3; at_most 64,
    /// The values that a `natural` sort has in further instances.
    explored_numbers: List<u32> = &[24, 64, 210]; at_most 300,
    /// The work for finding out whether the system can start at some sizes.
    start_work: u64 = 100 * MILLISECOND,
    /// With more transitions, a fair trace is first sought among all states of small instances.
    short_lasso_transitions: usize = 48,
    /// In a search, the initial states of an instance may take its memory divided by this.
    start_memory_divisor: usize = 16,
    /// The cells of a state, over all symbols and tuples.
    explored_cells: Cap = 100_000,
    /// The gates of the circuits for one instance.
    explored_gates: Cap = 10_000_000,
    /// The tuples of arguments for which a transition is compiled. Further arguments are chosen while it runs.
    actions_of_transition: usize = 2_048,
    /// The cases into which the disjunctions of a transition are split, for one tuple of arguments.
    cases_of_action: usize = 64,
    /// A disjunction over so few cells of the next state is not split.
    narrow_disjunction: usize = 6,
    /// About so many steps are found in one task.
    task_steps: usize = 16_384,
    /// The tasks after which the new states are added to the graph.
    round_tasks: usize = 32,
    /// The ways in which temporal formulas may go on from one step.
    tableau_moves: Cap = 20_000,
    /// The states after which a fair loop is first sought in a graph that is not complete.
    first_loop_search: usize = 20_000,
    /// It is sought again whenever the graph has grown so many times.
    loop_search_growth: usize = 8,
    /// Once a claim is false, so many more states are visited for the others.
    states_after_violation: usize = 1_000_000,

    // `traces`: runs and lassos against the claims.

    /// The conflicts for testing whether some axioms have an instance of one size.
    axiom_test_conflicts: u64 = 2_000,
    /// The work for testing whether some axioms have an instance of one size.
    axiom_test_work: u64 = 300_000,
    /// The terms that may be evaluated to confirm one trace in an infinite structure.
    block_evaluations: u64 = 5_000_000,
    /// The work for finding a shorter lasso than a random one.
    shortening_work: u64 = 10_000_000,
    /// The sweeps of the random runs that look for a trace, in turn.
    random_run_sweeps: List<usize> = &[12, 24, 48, 160],
    /// The sizes of the largest sort in the search for a short run that breaks a claim.
    violation_sizes: List<u32> = &[1, 2, 3, 4]; at_most 16,
    /// The steps that are unrolled in the search for a short run that breaks a claim.
    violation_steps: usize = 24,
    /// The work on one instance in the search for a short run that breaks a claim.
    violation_work: u64 = 400 * MILLISECOND,
    /// The steps that are unrolled in a longer search for a run that breaks a claim.
    deep_violation_steps: usize = 64,
    /// The steps of a lasso in the instance of a given state.
    nearby_lasso_steps: usize = 24,
    /// The work for a lasso in the instance of a state in which a run could stand still.
    nearby_lasso_work: u64 = 300 * MILLISECOND,
    /// The steps of a lasso in a quick search, for a largest sort of 1, 2, … elements.
    quick_lasso_steps: List<usize> = &[8, 8, 4],
    /// The work on one instance in a quick search for a lasso.
    quick_lasso_instance_work: u64 = 2 * MILLISECOND,
    /// The work on all instances in a quick search for a lasso.
    quick_lasso_work: u64 = 6 * MILLISECOND,
    /// The steps of a lasso in a search of medium depth, for a largest sort of 1, 2, … elements.
    medium_lasso_steps: List<usize> = &[24, 16, 16, 8],
    /// The work on one instance in a search for a lasso at medium depth.
    medium_lasso_instance_work: u64 = 40 * MILLISECOND,
    /// The work on all instances in a search for a lasso at medium depth.
    medium_lasso_work: u64 = 300 * MILLISECOND,
    /// The steps of a lasso in the deepest search, for a largest sort of 1, 2, … elements.
    deep_lasso_steps: List<usize> = &[64, 48, 48, 32, 24, 16],
    /// The work on one instance in the deepest search for a lasso.
    deep_lasso_instance_work: u64 = 600 * MILLISECOND,
    /// The work on all instances in the deepest search for a lasso.
    deep_lasso_work: u64 = 6_000 * MILLISECOND,
    /// At sizes that the user has set, one instance gets this many times the work of a whole search for a lasso.
    sized_lasso_effort: u64 = 10,
    /// As `quick_lasso_steps`, where the user has set sizes.
    quick_sized_lasso_steps: List<usize> = &[16, 16],
    /// As `medium_lasso_steps` and `deep_lasso_steps`, where the user has set sizes.
    sized_lasso_steps: List<usize> = &[64, 64, 64],
    /// The work for a lasso that is fair to every transition.
    starvation_work: u64 = 100 * MILLISECOND,
    /// The conflicts for one question about an unrolled run, or for one step of a walk.
    path_conflicts: u64 = 1_000,

    // `traces`: runs that stop or idle.

    /// The largest sort in the search for a step that changes nothing, reachable or not.
    idling_state_size: u32 = 4; at_most 16,
    /// The conflicts, at one choice of sizes, for a state in which a run could stop or idle.
    possible_state_conflicts: u64 = 2_000,
    /// The work for a state in which a run could stop or idle.
    possible_state_work: u64 = 10 * MILLISECOND,
    /// The sizes of the largest sort in the search for a run to a step that changes nothing.
    idling_sizes: List<u32> = &[1, 2, 3]; at_most 16,
    /// The steps that are unrolled in the search for a run to a step that changes nothing.
    idling_steps: usize = 8,
    /// The work on one instance in the search for a run to a step that changes nothing.
    idling_work: u64 = 10 * MILLISECOND,
    /// The small instances in the search for a deadlock.
    deadlock_instances: usize = 12,
    /// The largest sort of the small instances in the search for a deadlock.
    deadlock_size: u32 = 3; at_most 16,
    /// The steps that are unrolled on a small instance in the search for a deadlock.
    deadlock_steps: usize = 10,
    /// The work for unrolling one small instance in the search for a deadlock.
    deadlock_instance_work: u64 = 2 * MILLISECOND,
    /// The random walks on each small instance in the search for a deadlock.
    deadlock_walks: usize = 2,
    /// The steps of a random walk in the search for a deadlock.
    deadlock_walk_steps: usize = 24,
    /// The sizes that are unrolled in a thorough search for a deadlock.
    thorough_deadlock_sizes: List<u32> = &[1, 2, 3, 4, 5, 6]; at_most 16,
    /// The steps that are unrolled in a thorough search for a deadlock.
    thorough_deadlock_steps: usize = 20,
    /// The work for unrolling one instance in a thorough search for a deadlock.
    thorough_deadlock_work: u64 = 8 * MILLISECOND,
    /// The work for the random runs of one seed in a thorough search for a deadlock.
    random_deadlock_work: u64 = 10 * MILLISECOND,
    /// The seeds for random runs in a thorough search for a deadlock.
    deadlock_seeds: u64 = 3,
    /// The largest sort in the search for a state in which a run could stop, reachable or not.
    stopping_state_size: u32 = 8; at_most 32,
    /// The values of a claim's parameters that are tried on a run that stops.
    deadlock_parameters: Cap = 256,
    /// The elements that an ordered sort gains, to see whether a run stops only because it has run out.
    spare_values: u32 = 2; at_most 16,

    // `traces`: `trace` blocks.

    /// The work, in the first round, for the answer that a `trace` block expects.
    expected_answer_work: u64 = 250 * MILLISECOND,
    /// The work, in the first round, for the answer that a `trace` block does not expect.
    unexpected_answer_work: u64 = 40 * MILLISECOND,
    /// The largest sort of the small instances on which a `trace` block is tried.
    query_size: u32 = 4; at_most 16,
    /// Each further round for a `trace` block has this many times the work.
    query_growth: u64 = 3; at_most 4,
    /// The largest sort of the large instances on which a `trace` block is tried.
    large_query_size: u32 = 256; at_most 4096,

    // `traces`: whether the theorem is empty or trivial.

    /// The random runs that are read in the search for a fair trace.
    fair_runs: usize = 12; at_most 64,
    /// The sweeps of the random runs in the search for a fair trace.
    fair_run_sweeps: usize = 160,
    /// The steps of a lasso in a quick search for a fair trace.
    quick_fair_steps: usize = 12,
    /// The work on one instance in a quick search for a fair trace.
    quick_fair_instance_work: u64 = 20 * MILLISECOND,
    /// The work on all instances in a quick search for a fair trace.
    quick_fair_work: u64 = 60 * MILLISECOND,
    /// The steps of a lasso in a thorough search for a fair trace.
    thorough_fair_steps: usize = 40,
    /// The work on one instance in a thorough search for a fair trace.
    thorough_fair_instance_work: u64 = 300 * MILLISECOND,
    /// The work on all instances in a thorough search for a fair trace.
    thorough_fair_work: u64 = 700 * MILLISECOND,
    /// The largest sort in the search for a fair trace.
    fair_size: u32 = 4; at_most 16,
    /// The further values that a counter gets, to grow through on its way round a fair loop.
    counter_growth: u32 = 8; at_most 256,
    /// The further values that the window on a `natural` sort gets for a fair loop.
    window_growth: u32 = 16; at_most 256,
    /// The work for random runs in the search for a fair trace.
    random_fair_work: u64 = 200 * MILLISECOND,
    /// The sizes of the largest sort in the search for a run that triggers a claim.
    trigger_sizes: List<u32> = &[1, 2, 3]; at_most 16,
    /// The steps that are unrolled in the search for a run that triggers a claim.
    trigger_steps: usize = 16,
    /// The work on one instance in the search for a run that triggers a claim.
    trigger_work: u64 = 200 * MILLISECOND,
    /// The work for finding a first step of the system.
    first_step_work: u64 = 3_000 * MILLISECOND,
    /// The work of each attempt to prove that there is no first step. On endless axioms, Z3's time grows much faster than this.
    vacuity_work: u64 = 180 * MILLISECOND,
    /// The largest sort in the search for a first step.
    first_step_size: u32 = 8; at_most 32,
    /// The conflicts for a first step, at one choice of sizes.
    first_step_conflicts: u64 = 20_000,
    /// The largest sort in the search for a sign that a claim is trivial.
    triviality_size: u32 = 3; at_most 16,
    /// The instances in the search for a sign that a claim is trivial.
    triviality_instances: usize = 8,
    /// The steps of a lasso in the search for a sign that a claim is trivial.
    triviality_steps: usize = 6,
    /// The work for one lasso in the search for a sign that a claim is trivial.
    triviality_work: u64 = 5 * MILLISECOND,
    /// The conjuncts of one claim that are examined for being trivial.
    triviality_parts: Cap = 16,

    // `prover`: instantiation and evidence.

    /// The answers of the ground solver after which postponed clauses are added in any case.
    postponed_solves: usize = 6,
    /// The elements of one sort that count as explored in a counterexample that has no end.
    partial_elements: usize = 7; at_most 20,
    /// The clauses about an enum with more values than this are postponed.
    long_enum: usize = 20,
    /// Solve a long refutation again from just the clauses that it uses.
    shrink_evidence: bool = true,
    /// Up to this size, the solver is told in advance that a term has just one value of its enum.
    small_enum: usize = 8,
    /// A universal formula with this many instances pays for them when it makes a new element.
    free_instances: usize = 3,
    /// The most points at which the prover compares the terms of sums.
    sum_points: usize = 36,
    /// Facts about sums are looked for once no instance is left that costs at most this.
    sum_fact_cost: u32 = 3,
    /// A refutation of fewer steps and reasons is left as it is.
    small_refutation: usize = 1000,
    /// How often a long refutation is solved again.
    shrinking_passes: usize = 6,
    /// The disjuncts of a universal formula that decide in which order its variables are matched.
    ordered_disjuncts: Cap = 200,
    /// In the first attempt at a premise, instances up to this cost are added even when there are cheaper ones.
    opening_eager_cost: u32 = 3,
    /// Instantiate the axioms of a strict total order only along cycles.
    lazy_orders: bool = true,
    /// What an instance costs for each instantiation that it took to make its arguments.
    generation_cost: u32 = 2,
    /// What an instance costs besides if it makes a new element.
    new_element_cost: u32 = 1,
    /// What an instance costs besides if one of its variables is in no existing application.
    untriggered_cost: u32 = 3,
    /// The same, in an attempt that follows the goal.
    directed_untriggered_cost: u32 = 8,
    /// Instances up to this cost are added even when there are cheaper ones.
    eager_cost: u32 = 1,
    /// Once instances of some cost have been needed, those that cost this much less are added eagerly.
    eager_lag: u32 = 2,
    /// The instances of one conjunct that are added at a time.
    instance_batch: usize = 30,
    /// As `instance_batch`, for the tactic that needs no triggers.
    large_instance_batch: usize = 100,
    /// The learnt clauses that the prover's SAT solver keeps at least.
    learnt_clauses: i32 = 2000,
    /// The learnt clauses that are kept at least while a refutation is solved again.
    shrinking_learnt_clauses: i32 = 5000,
    /// A refutation is solved once more only if the last pass saved one part in so many.
    shrinking_gain: usize = 16,

    /// The instances of one universal formula, in a premise over enums.
    split_instances: Cap = 100_000,
    /// The constants of a premise with many labels that is proved by cases.
    case_constants: Cap = 4,

    // `instance`: the sizes of small instances.

    /// The cells that a wide symbol may have in an instance for samples or hints.
    wide_table_cells: usize = 300,
    /// A symbol with so many arguments of free size is wide.
    wide_arity: usize = 6,
    /// Also sample instances in which one sort is larger than the others.
    lopsided_instances: bool = true,
    /// Give more elements to a sort that need not be finite and is the value of a mutable symbol.
    supply_instances: bool = true,
    /// The largest sort of the smallest instance for random runs has at most so many elements.
    smallest_instance: u32 = 6; at_most 16,
    /// The instances that are tried for unrolling, for one size of the largest sort.
    unrolled_instances: usize = 6,
    /// Sizes up to this are reached by counting up; a sort that needs more elements starts at what it needs.
    counted_size: u32 = 3; at_most 16,
    /// Up to this many choices of sizes for one largest sort, all are tried.
    size_choices: u64 = 36; at_most 4096,
    /// The sizes of the instances for long random runs.
    long_run_sizes: List<u32> = &[2, 3, 4]; at_most 16,
    /// The size of an ordered sort in the longest instance for random runs, if it is the only one.
    lone_ordered_size: u32 = 6; at_most 16,
    /// The size of each ordered sort in the longest instance for random runs, if there are several.
    ordered_size: u32 = 5; at_most 16,
    /// The length of an ordered sort that may be infinite in further random runs, where other sorts have 2, 3, … elements.
    supply_lengths: List<u32> = &[12, 10]; at_most 64,
    /// The same, in the instances on which lemmas are checked first once a search has grown long.
    revealing_lengths: List<u32> = &[7, 6]; at_most 64,
    /// The same for the runs on which phases are sought.
    waiting_lengths: List<u32> = &[10, 8]; at_most 64,
    /// The further instances for random runs in which three or more sorts have sizes at random.
    uneven_instances: usize = 8,
    /// The size in those of a sort whose elements are only the rows of immutable tables.
    table_sort_size: u32 = 8; at_most 64,
    /// The size up to which instances are sampled if a symbol or a component relates many elements.
    wide_sample_size: u32 = 3; at_most 8,
    /// The size up to which instances with one sort are sampled.
    one_sort_sample_size: u32 = 5; at_most 8,
    /// The size up to which other instances are sampled.
    sample_size: u32 = 4; at_most 8,

    // `instance`: grounding, evaluation and random runs.

    /// The comparisons that evaluating a ranking on one step may take.
    rank_comparisons: Cap = 500_000,
    /// A transition with more tuples of arguments has them chosen blindly in random runs.
    tabulated_arguments: Cap = 20_000,
    /// The terms that are visited to turn one transition into a circuit.
    compiled_terms: Cap = 4_000_000,
    /// The permutations that are tried in one comparison of a `domperm`.
    permutations: usize = 200_000,
    /// The window on a `natural` sort is not widened for a larger numeral.
    window_numeral: u32 = 12; at_most 256,
    /// The prover's work for each part of what is left to show of a run with numbers.
    run_premise_work: u64 = 300_000,
    /// For a largest sort of 1, 2, … elements, the most steps of a lasso that shifts its numbers.
    shifting_steps: List<usize> = &[8, 6, 6],
    /// The solver's work for such a lasso in one instance.
    shifting_work: u64 = 3_000_000,
    /// How many loops of one length are tried that cannot be repeated for ever.
    shifting_tries: usize = 24,
    /// The numbers that a window has besides, for such a loop to move in.
    shifting_room: u32 = 8,
    /// The runs from which conserved quantities are guessed, in each instance.
    conserving_runs: usize = 10,
    /// The steps of each.
    conserving_steps: usize = 12,
    /// The solver's work for those runs.
    conserving_work: u64 = 3_000_000,
    /// The most integer symbols that are compared in pairs.
    compared_integers: Cap = 8,
    /// The most integers that are tried as rankings.
    integer_measures: Cap = 96,
    /// The most quantities among which equations are sought.
    conserving_quantities: usize = 96,
    /// The most integers in an instance that is explored for the sake of a numeral.
    explored_window: u32 = 4000,
    /// The most elements that a sort gets so that a threshold on their number matters.
    threshold_size: u32 = 6,
    /// The largest integer numeral for which a small instance has room.
    window_integer: u64 = 12,
    /// The most tuples of integers at which a quantified formula is confirmed.
    confirmed_tuples: u64 = 2_000_000,
    /// The conflicts for deciding whether the axioms fix one cell of a table.
    cell_conflicts: u64 = 30,
    /// A larger table is not searched for fixed cells.
    fixed_table_cells: usize = 256,
    /// The initial states that parallel random runs share.
    initial_states: usize = 48; at_most 512,
    /// The conflicts for finding one initial state of the parallel random runs.
    initial_conflicts: u64 = 2_000,
    /// The random values that parallel runs keep for each kind of choice, and reuse in other lanes.
    kept_rolls: usize = 8; at_most 256,
    /// The ground terms that one SAT problem may visit; the default bounds its memory to some tens of megabytes.
    ground_terms: Cap = 3_000_000; at_most 100_000_000,
    /// The cells that are given random values when a state is sampled with the SAT solver.
    random_cells: usize = 4,
    /// The conflicts for making one more tuple false in a state that is shown.
    minimising_conflicts: u64 = 200,
    /// The conflicts for one question about the symmetries of an instance.
    symmetry_conflicts: u64 = 30,
    /// A term's value is remembered if computing it again would visit more nodes.
    cached_term_size: u32 = 12,
}
