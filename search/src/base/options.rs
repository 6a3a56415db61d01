//! The table of search's options: its heuristics, the caps that cut it short, and its other numbers.
//!
//! `prove --tune NAME=VALUE` sets one, `prove --log` names each cap that was reached, and `cargo bench -- ablation`
//! switches off one heuristic at a time. No option can make a wrong certificate: all that search finds is checked.

use super::cap::Cap;
use super::work::MILLISECOND;

/// A row of the table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    pub name: &'static str,
    /// `on` or `off` for a heuristic, and otherwise a number.
    pub value: String,
    pub is_heuristic: bool,
    pub description: &'static str,
}

/// Why an option cannot be set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TuningError {
    UnknownName,
    NotOnOrOff,
    /// A number must be from 1 to this, which is a thousand times its default.
    OutOfRange(u64),
}

fn switch(value: &str) -> Result<bool, TuningError> {
    match value {
        "on" => Ok(true),
        "off" => Ok(false),
        _ => Err(TuningError::NotOnOrOff),
    }
}

fn number<T: TryFrom<u64>>(value: &str, default: u64) -> Result<T, TuningError> {
    let largest = 1000 * default;
    let number = value.parse().ok().filter(|number| (1..=largest).contains(number));
    number.and_then(|number| T::try_from(number).ok()).ok_or(TuningError::OutOfRange(largest))
}

macro_rules! options {
    (
        heuristics { $(#[doc = $heuristic_doc:literal] $heuristic:ident,)* }
        caps { $(#[doc = $cap_doc:literal] $cap:ident = $limit:expr,)* }
        numbers { $(#[doc = $number_doc:literal] $number:ident: $kind:ty = $default:expr,)* }
    ) => {
        /// A value for each option.
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct Tuning {
            $(pub(crate) $heuristic: bool,)*
            $(pub(crate) $cap: Cap,)*
            $(pub(crate) $number: $kind,)*
        }

        impl Default for Tuning {
            fn default() -> Tuning {
                Tuning {
                    $($heuristic: true,)*
                    $($cap: Cap { name: stringify!($cap), limit: $limit },)*
                    $($number: $default,)*
                }
            }
        }

        impl Tuning {
            pub fn set(&mut self, name: &str, value: &str) -> Result<(), TuningError> {
                match name {
                    $(stringify!($heuristic) => self.$heuristic = switch(value)?,)*
                    $(stringify!($cap) => self.$cap.limit = number(value, $limit)?,)*
                    $(stringify!($number) => self.$number = number(value, $default)?,)*
                    _ => return Err(TuningError::UnknownName),
                }
                Ok(())
            }

            pub fn settings(&self) -> Vec<Setting> {
                let row = |name, value, is_heuristic, doc: &'static str| {
                    Setting { name, value, is_heuristic, description: doc.trim() }
                };
                let word = |is_on| String::from(if is_on { "on" } else { "off" });
                vec![
                    $(row(stringify!($heuristic), word(self.$heuristic), true, $heuristic_doc),)*
                    $(row(stringify!($cap), self.$cap.limit.to_string(), false, $cap_doc),)*
                    $(row(stringify!($number), self.$number.to_string(), false, $number_doc),)*
                ]
            }
        }
    };
}

options! {
    heuristics {
        /// Infer invariants with quantified atoms too, in turn with universal ones.
        alternation,
        /// Offer inference "some element has a larger key than this one", and "a smaller".
        extreme_atoms,
        /// Offer inference "some element is related to these, and has that property".
        conjoined_atoms,
        /// With a lemma about one value of an enum, guess those about the others.
        lemma_variants,
        /// Avoid a zero that only the inits mention.
        idle_zeros,
        /// Make a rigid definition with a quantifier a dearer atom than other definitions.
        dear_adjacency,
        /// Offer rankings the facts that are one binary relation away.
        joined_atoms,
        /// Offer rankings "this set comes before that one".
        precedence_atoms,
        /// Try a `lin` over the values of a long enum before any other component.
        stage_components,
        /// Try where the first element of a set is.
        frontier_components,
        /// Try one aggregation inside another.
        nested_components,
        /// Prefer a slightly dearer component that reduces clearly more steps.
        lookahead,
        /// In the second round, prefer components that fall on the steps that fairness brings about.
        focus,
        /// Drop the components of the first round if they are many and lead nowhere.
        early_restart,
        /// Late in a long search, try the dearest invariants against a state in which a run could stand still.
        dearest_against_stall,
        /// Join a search for a ranking that is not soon over by a second one, which looks at fair steps first.
        second_search,
        /// Add the `least` facts that samples suggest, where the prover does not see that something is helpful.
        helpful_facts,
        /// Prove a recurring claim with parameters by way of one without.
        milestones,
        /// Also sample instances in which one sort is larger than the others.
        lopsided_instances,
        /// Give more elements to a sort that need not be finite and is the value of a mutable symbol.
        supply_instances,
        /// Ask Z3 about the premises that stay open.
        z3,
        /// Solve a long refutation again from just the clauses that it uses.
        shrink_evidence,
    }
    caps {
        /// The comparisons that evaluating a ranking on one step may take.
        rank_comparisons = 500_000,
        /// A transition with more tuples of arguments has them chosen blindly in random runs.
        tabulated_arguments = 20_000,
        /// The terms that are visited to turn one transition into a circuit.
        compiled_terms = 4_000_000,
        /// An existential that needs more hints is left to the prover.
        hints = 24,
        /// The steps that are looked at to find the hints for one transition.
        hint_samples = 80,
        /// The applications of one function that may name a hint.
        hint_applications = 64,
        /// The `least` facts that are guessed for one sort of one premise.
        least_guesses = 400,
        /// The places at which a ring is cut open for a `least` fact.
        ring_cuts = 3,
        /// The transitions without a guard that are tried alone against deadlock.
        unguarded_successors = 4,
        /// The arguments that the prover may leave undecided before it gets more time for them.
        undecided_arguments = 4,
        /// The found invariants that one job gives up because the prover decides nothing about them.
        doubted_invariants = 6,
        /// The sets that are tried for being finite.
        finite_sets = 120,
        /// The `least` facts that samples may suggest for one argument.
        offered_facts = 4,
        /// The sets of one sort whose least elements are offered together.
        plain_facts = 10,
        /// The conjunctions in all `helpful` formulas together.
        helpful_conjunctions = 24,
        /// The guesses at `helpful` formulas for one ranking.
        helpful_guesses = 60,
        /// The atoms that inference makes of one symbol.
        atoms_of_symbol = 200,
        /// Inference leaves out an instance whose ground atoms are more.
        sample_columns = 120_000,
        /// Inference makes no more runs once its samples take this much memory.
        sample_bytes = 400 << 20,
        /// The orders that are tried for the variable that fills a hole.
        hole_orders = 6,
        /// How often the formulas of one family are gone through afresh.
        component_rescans = 8,
        /// The counterexamples after which the stages of a term are given up.
        stage_refutations = 24,
        /// The atoms that are evaluated to choose those of one list of variables.
        considered_atoms = 2_000,
        /// The orders that are kept for one sort.
        orders_of_sort = 48,
        /// The sets of one sort that precedence atoms compare.
        precedence_sets = 5,
        /// The orders by which they are compared.
        precedence_orders = 2,
        /// The subformulas of the model that become atoms.
        harvested_formulas = 1_500,
        /// The binary relations along which facts are joined.
        linking_relations = 8,
        /// The facts that are joined along each.
        joined_facts = 32,
    }
    numbers {
        /// The permutations that are tried in one comparison of a `domperm`.
        permutations: usize = 200_000,
        /// The window on a `natural` sort is not widened for a larger numeral.
        window_numeral: u32 = 12,
        /// The conflicts for deciding whether the axioms fix one cell of a table.
        cell_conflicts: u64 = 30,
        /// A larger table is not searched for fixed cells.
        fixed_table_cells: usize = 256,
        /// The largest sort of the smallest instance for random runs has at most so many elements.
        smallest_instance: u32 = 6,
        /// The initial states that parallel random runs share.
        initial_states: usize = 48,
        /// The conflicts for finding one of them.
        initial_conflicts: u64 = 2_000,
        /// The work for one premise against deadlock.
        deadlock_work: u64 = 25 * MILLISECOND,
        /// Proofs seldom need terms of a later generation, unless they need a `least` fact instead.
        generations: u32 = 3,
        /// The further generations for a `least` fact that the proof has, and for the last attempt.
        further_generations: u32 = 2,
        /// The `least` facts that are tried on one premise. It doubles in each round.
        least_tries: usize = 5,
        /// Those of them that may use up their work in one round.
        exhausted_tries: usize = 3,
        /// The work for a counterexample to a premise, just after an edit.
        glance_work: u64 = 40 * MILLISECOND,
        /// Up to this size, the solver is told in advance that a term has just one value of its enum.
        small_enum: usize = 8,
        /// A universal formula with this many instances pays for them when it makes a new element.
        free_instances: usize = 3,
        /// A refutation of fewer steps and reasons is left as it is.
        small_refutation: usize = 1000,
        /// How often a larger one is solved again.
        shrinking_passes: usize = 6,
        /// The arguments that fail on a larger instance before that is asked everything.
        setbacks: usize = 4,
        /// The counterexamples to pruned rankings after which nothing is pruned.
        pruning_attempts: usize = 16,
        /// The work for one premise of a set that may be finite.
        finite_set_work: u64 = 10 * MILLISECOND,
        /// The cost of a set whose least element is offered.
        least_set_cost: u32 = 3,
        /// The states that one guess at `helpful` formulas may put off until it has more conjunctions.
        postponed_states: usize = 6,
        /// After so many conjunctions for one assumption, the next is to do for the earlier ones too.
        similar_conjunctions: usize = 3,
        /// The sets that are compared in order to branch on a small one, in the search for a lemma.
        compared_sets: usize = 4,
        /// The conflicts for showing that a lemma can do without a hypothesis.
        sparing_conflicts: u64 = 1_000,
        /// The ground atoms on which inference compares its atoms.
        compared_columns: usize = 40_000,
        /// The blocks of samples that inference keeps of one run.
        run_blocks: usize = 10,
        /// The sweeps over all transitions that its first run takes.
        run_sweeps: usize = 20,
        /// The literals that decide which sample is nearest to a state cost no more.
        telling_cost: u32 = 4,
        /// A variable with more occurrences in a lemma is not split.
        split_occurrences: usize = 6,
        /// A lemma with so many variables has none split.
        lemma_variables: usize = 10,
        /// To rule one state out may take as long as finding so many lemmas may.
        excluding_lemmas: u64 = 40,
        /// After failures, that work is halved at most so many times.
        excluding_halvings: u32 = 5,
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
        /// The clauses of old queries slow every answer down, so a solver is replaced after this many.
        solver_queries: usize = 150,
        /// The instances from whose long runs samples are drawn unasked.
        drawn_instances: usize = 2,
        /// The samples of one transition in each.
        drawn_steps: usize = 4,
        /// Those runs go on for so many sweeps after the last transition that was new to them.
        quiet_sweeps: usize = 24,
        /// The sweeps of one instance that are remembered.
        remembered_sweeps: usize = 96,
        /// The steps of the first random runs of each instance.
        first_steps: usize = 100,
        /// The samples of one kind on which atoms are told apart.
        probes: usize = 40,
        /// The work that one language of invariants gets at a time.
        inference_turn: u64 = 250 * MILLISECOND,
        /// The cost of the dearest atom of a ranking.
        atom_cost: u32 = 7,
        /// The branches that are explored to find a conjunction for one target.
        conjunction_branches: usize = 4_000,
        /// Those for all the targets of a state together.
        all_conjunction_branches: usize = 24_000,
        /// The cost of a precedence atom.
        precedence_cost: u32 = 5,
        /// The work for completing invariants that the author has written.
        brief_inference_work: u64 = 300 * MILLISECOND,
        /// If so many passes of ranking search end before the time does, further ones would only do the same.
        ranking_passes: usize = 8,
        /// The work for which the first search for a ranking is alone.
        second_search_delay: u64 = 500 * MILLISECOND,
        /// The second one's share of the cores, in percent of the first one's.
        second_search_share: u32 = 75,
        /// The work for which a quick search for a lasso is alone, before that for a ranking.
        ranking_delay: u64 = 6 * MILLISECOND,
        /// The share of a search for a ranking that goes on beside that for the invariants.
        early_ranking_share: u32 = 75,
        /// The share of the survey, which is short and is needed only at the end.
        survey_share: u32 = 30,
        /// The share of a search for a trace of medium depth.
        trace_share: u32 = 25,
        /// The work after which that search starts.
        trace_delay: u64 = 100 * MILLISECOND,
        /// The share of the deepest search for a trace.
        deep_trace_share: u32 = 15,
        /// The work after which the deepest one starts.
        deep_trace_delay: u64 = 2_000 * MILLISECOND,
        /// The work after which invariants are also sought in the whole model, if the cone is less.
        whole_model_delay: u64 = 3_000 * MILLISECOND,
        /// Into at most so many jobs are the assertions split that are also sought together.
        separate_goals: usize = 8,
        /// How often assertions are dropped in order to find those that are proved without the others.
        houdini_rounds: usize = 64,
        /// The jobs that seek proofs at one time, and also those that seek counterexamples.
        running_jobs: usize = 16,
        /// The work for finding a shorter lasso than a random one.
        shortening_work: u64 = 10_000_000,
    }
}
