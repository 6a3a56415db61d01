//! The table of search's options, by the room that reads them.
//!
//! A row is a description, a name, a kind and a default. A number is accepted from 1 to a thousand times its default.

use super::{Kind, Setting, TuningError};
use crate::base::cap::Cap;
use crate::base::work::MILLISECOND;

options! {
    // `run`: the scheduler, the survey and the doubts.

    /// The share of the survey, which is short and is needed only at the end.
    survey_share: u32 = 30,
    /// The jobs that seek proofs at one time, and also those that seek counterexamples.
    running_jobs: usize = 16,

    // `engines`: the jobs that seek counterexamples.

    /// The share of a search for a trace of medium depth.
    trace_share: u32 = 25,
    /// The work after which the search for a trace of medium depth starts.
    trace_delay: u64 = 100 * MILLISECOND,
    /// The share of the deepest search for a trace.
    deep_trace_share: u32 = 15,
    /// The work after which the deepest search for a trace starts.
    deep_trace_delay: u64 = 2_000 * MILLISECOND,

    // `engines`: the jobs that seek invariants.

    /// Infer invariants with quantified atoms too, in turn with universal ones.
    alternation: bool = true,
    /// The found invariants that one job gives up because the prover decides nothing about them.
    doubted_invariants: Cap = 6,
    /// The work that one language of invariants gets at a time.
    inference_turn: u64 = 250 * MILLISECOND,
    /// The work for completing invariants that the author has written.
    brief_inference_work: u64 = 300 * MILLISECOND,
    /// The work after which invariants are also sought in the whole model, if the cone is less.
    whole_model_delay: u64 = 3_000 * MILLISECOND,
    /// Into at most so many jobs are the assertions split that are also sought together.
    separate_goals: usize = 8,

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

    // `engines`: the rest of the search for a ranking.

    /// In the second round, prefer components that fall on the steps that fairness brings about.
    focus: bool = true,
    /// Drop the components of the first round if they are many and lead nowhere.
    early_restart: bool = true,
    /// Late in a long search, try the dearest invariants against a state in which a run could stand still.
    dearest_against_stall: bool = true,
    /// Join a search for a ranking that is not soon over by a second one, which looks at fair steps first.
    second_search: bool = true,
    /// Add the `least` facts that samples suggest, where the prover does not see that something is helpful.
    helpful_facts: bool = true,
    /// Prove a recurring claim with parameters by way of one without.
    milestones: bool = true,
    /// The arguments that the prover may leave undecided before it gets more time for them.
    undecided_arguments: Cap = 4,
    /// The `least` facts that samples may suggest for one argument.
    offered_facts: Cap = 4,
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
    excluding_halvings: u32 = 5,
    /// If so many passes of ranking search end before the time does, further ones would only do the same.
    ranking_passes: usize = 8,
    /// The work for which the first search for a ranking is alone.
    second_search_delay: u64 = 500 * MILLISECOND,
    /// The second search for a ranking has this share of the cores, in percent of the first one's.
    second_search_share: u32 = 75,
    /// The work for which a quick search for a lasso is alone, before that for a ranking.
    ranking_delay: u64 = 6 * MILLISECOND,
    /// The share of a search for a ranking that goes on beside that for the invariants.
    early_ranking_share: u32 = 75,

    // `engines`: written proofs.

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

    // `synthesis`: the inference of invariants.

    /// With a lemma about one value of an enum, guess those about the others.
    lemma_variants: bool = true,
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
    /// The literals that decide which sample is nearest to a state cost no more.
    telling_cost: u32 = 4,
    /// A variable with more occurrences in a lemma is not split.
    split_occurrences: usize = 6,
    /// A lemma with so many variables has none split.
    lemma_variables: usize = 10,

    // `synthesis`: samples and finite sets.

    /// Avoid a zero that only the inits mention.
    idle_zeros: bool = true,
    /// The sets that are tried for being finite.
    finite_sets: Cap = 120,
    /// The work for one premise of a set that may be finite.
    finite_set_work: u64 = 10 * MILLISECOND,
    /// The clauses of old queries slow every answer down, so a solver is replaced after this many.
    solver_queries: usize = 150,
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

    // `premises`: hints.

    /// An existential that needs more hints is left to the prover.
    hints: Cap = 24,
    /// The steps that are looked at to find the hints for one transition.
    hint_samples: Cap = 80,
    /// The applications of one function that may name a hint.
    hint_applications: Cap = 64,

    // `premises`: rounds, strategies and `least` facts.

    /// Ask Z3 about the premises that stay open.
    z3: bool = true,
    /// The `least` facts that are guessed for one sort of one premise.
    least_guesses: Cap = 400,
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
    /// The tries of `least` facts on one premise that may use up their work in one round.
    exhausted_tries: usize = 3,
    /// The work for a counterexample to a premise, just after an edit.
    glance_work: u64 = 40 * MILLISECOND,

    // `traces`: runs and lassos against the claims.

    /// The work for finding a shorter lasso than a random one.
    shortening_work: u64 = 10_000_000,

    // `prover`: instantiation and evidence.

    /// Solve a long refutation again from just the clauses that it uses.
    shrink_evidence: bool = true,
    /// Up to this size, the solver is told in advance that a term has just one value of its enum.
    small_enum: usize = 8,
    /// A universal formula with this many instances pays for them when it makes a new element.
    free_instances: usize = 3,
    /// A refutation of fewer steps and reasons is left as it is.
    small_refutation: usize = 1000,
    /// How often a long refutation is solved again.
    shrinking_passes: usize = 6,

    // `instance`: the sizes of small instances.

    /// Also sample instances in which one sort is larger than the others.
    lopsided_instances: bool = true,
    /// Give more elements to a sort that need not be finite and is the value of a mutable symbol.
    supply_instances: bool = true,
    /// The largest sort of the smallest instance for random runs has at most so many elements.
    smallest_instance: u32 = 6,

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
    window_numeral: u32 = 12,
    /// The conflicts for deciding whether the axioms fix one cell of a table.
    cell_conflicts: u64 = 30,
    /// A larger table is not searched for fixed cells.
    fixed_table_cells: usize = 256,
    /// The initial states that parallel random runs share.
    initial_states: usize = 48,
    /// The conflicts for finding one initial state of the parallel random runs.
    initial_conflicts: u64 = 2_000,
}
