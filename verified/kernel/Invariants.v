(** The invariant rule, and all that is then known of a reachable state. *)

From Rankcert Require Import Open Behaviour Premise Laws Knowledge Frame Facts FiniteSets.

Section Invariants.
Variable c : certificate.

(** ρ *)
Definition all_invariants : list term := map sentence (safety (claim c) ++ invariants c).

Definition initial_condition : term := all_of (inits (claim c)).

Definition with_invariants : knowledge :=
  let k := after_facts c in
  let known := of_states k ++ all_invariants in
  {| of_states := if from_format_2 c then [Node And known] else known; of_steps := of_steps k |}.

Definition initiation_premises : list premise :=
  let initially := state_given (after_facts c) (sentence initial_condition :: start_laws c) in
  each (all_invariants ++ map start_goal (finite_sets c)) (fun n t => [(Initiation n, initially |- t)]).

Definition step_premises (k : knowledge) (rho : list term) (number : nat) (t : transition) : list premise :=
  let p := passage_of c k number t (params_from 0 (parameters t)) in
  let taken := step_given k p [step_formula p] in
  each rho (fun n invariant => preserving p invariant (fun kept => (Consecution n number, taken |- kept))) ++
  each (finite_sets c) (fun n fs =>
    if untouched p (member (the_set fs)) then []
    else [(Consecution (length rho + n) number, taken |- reading p (step_goal fs number t))]) ++
  each (always (claim c)) (fun n formula => [(Always n number, taken |- reading p (sentence formula))]).

Definition invariant_premises : list premise :=
  initiation_premises ++ each (transitions (claim c)) (step_premises with_invariants all_invariants).

Definition all_knowledge : knowledge := fold_left know (late_formulas c) with_invariants.

Context {U : Type} {D : Domain U}.

Lemma holds_initial_condition v : holds v [] initial_condition <-> initial (claim c) v.
Proof. apply true_all_of. Qed.

Variable b : behaviour c.
Hypothesis well_defined : definitions_ok c = true.
Hypothesis facts_ok : forallb (fact_ok c) (facts c) = true.
Hypothesis finite_sets_ok : sets_ok c = true.
Hypothesis lemmas_valid : all_valid b (fact_premises c).
Hypothesis premises_valid : all_valid b invariant_premises.

Let facts_hold : knows b (after_facts c) := facts_known c b well_defined facts_ok lemmas_valid.
Let invariants_hold_at i := Forall (holds (in_step b i) []) (safety (claim c) ++ invariants c).

Lemma initiation t params :
  reached b 0 -> In t (all_invariants ++ map start_goal (finite_sets c)) -> true_in (in_step b 0) params t.
Proof.
  intros Hstart Hin. apply Forall_app in premises_valid as [Hvalid _]. destruct (each_In Hvalid Hin) as [n Hpremise].
  apply (first_valid Hpremise), state_given_true; [exact facts_hold | exact Hstart|].
  constructor; [apply true_sentence, holds_initial_condition, starts_initial | now apply start_laws_true].
Qed.

Lemma with_invariants_at i params :
  reached b i -> invariants_hold_at i -> Forall (true_in (in_step b i) params) (of_states with_invariants).
Proof.
  intros Hi Hinvariants.
  assert (Hall : Forall (true_in (in_step b i) params) (of_states (after_facts c) ++ all_invariants)).
  { apply Forall_app. split; [now apply facts_hold | now apply true_sentences]. }
  cbn [with_invariants of_states]. destruct (from_format_2 c); [|exact Hall]. repeat constructor. now apply true_And.
Qed.

(** At a step from a state that has the invariants, each premise of its transition has a true [given]. *)
Lemma at_step i : reached b (S i) -> invariants_hold_at i ->
  exists t, nth_error (transitions (claim c)) (fst (moves b i)) = Some t /\ respects (in_step b i) (frame_of c t) /\
    all_valid b (step_premises with_invariants all_invariants (fst (moves b i)) t) /\
    let p := passage_of c with_invariants (fst (moves b i)) t (params_from 0 (parameters t)) in
    true_in (in_step b i) (item (snd (moves b i))) (step_given with_invariants p [step_formula p]).
Proof.
  intros Hi Hinvariants. destruct (moves_are_taken b i Hi) as (t & Ht & Htakes). exists t.
  apply Forall_app in premises_valid as [_ Hvalid].
  split; [exact Ht|]. split; [exact (takes_respects _ _ _ _ Htakes)|]. split; [exact (each_nth Hvalid Ht)|].
  destruct (passage_true c b with_invariants i t _ _ well_defined Htakes (denote_only _ _ _ _ (proj1 Htakes)))
    as [Hstep Hgiven].
  - apply with_invariants_at; auto using reached_before.
  - now apply facts_hold.
  - apply Hgiven. auto.
Qed.

Theorem invariants_hold i : reached b i -> Forall (holds (in_step b i) []) (safety (claim c) ++ invariants c).
Proof.
  induction i as [|i IH]; intros Hi.
  - apply (true_sentences _ (item [])), Forall_forall. intros t Hin. apply initiation; auto using in_or_app.
  - specialize (IH (reached_before b i Hi)).
    destruct (at_step i Hi IH) as (t & _ & Hframe & [Hvalid _]%Forall_app & Hgiven).
    rewrite <- (true_sentences _ (item (snd (moves b i)))) in IH.
    apply (true_sentences _ (item (snd (moves b i)))), Forall_forall. intros invariant Hin.
    destruct (each_In Hvalid Hin) as [n Hpremise].
    destruct (preserving_cases Hpremise Hframe (Forall_In IH Hin)) as [|(kept & Hkept & Hmeans)]; [assumption|].
    apply Hmeans, Hkept, Hgiven.
Qed.

Theorem always_claims_hold i : reached b (S i) -> Forall (holds (in_step b i) []) (always (claim c)).
Proof.
  intros Hi. destruct (at_step i Hi (invariants_hold i (reached_before b i Hi)))
    as (t & _ & Hframe & [_ [_ Hvalid]%Forall_app]%Forall_app & Hgiven).
  apply Forall_forall. intros formula Hin. destruct (each_In Hvalid Hin) as [n Hpremise].
  now apply (first_valid Hpremise), (true_reading Hframe), true_sentence in Hgiven.
Qed.

Theorem proved_sets_finite : forall i, reached b i -> Forall (is_finite (in_step b i)) (proved_sets c).
Proof.
  apply sets_are_finite; [| |exact finite_sets_ok].
  - intros fs Hin Hstart. apply initiation; auto using in_or_app, in_map.
  - intros fs i t Hin Hi Ht Htouched. destruct (at_step i Hi (invariants_hold i (reached_before b i Hi)))
      as (t' & Ht' & Hframe & [_ [Hvalid _]%Forall_app]%Forall_app & Hgiven).
    assert (t' = t) as -> by congruence. destruct (each_In Hvalid Hin) as [n Hpremise].
    cbn [passage_of its_frame] in Hpremise. rewrite Htouched in Hpremise.
    rewrite <- (true_reading Hframe). exact (first_valid Hpremise _ _ Hgiven).
Qed.

Theorem all_known : knows b all_knowledge.
Proof.
  apply know_all; [exact (late_facts_known c b facts_ok proved_sets_finite)|]. split; [|apply facts_hold].
  intros i params Hi. now apply with_invariants_at, invariants_hold.
Qed.

End Invariants.
