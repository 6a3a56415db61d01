(** Puts the rules together. If a certificate is well formed and the premises of its proof are valid,
    its statement is a theorem. *)

From Rankcert Require Import Behaviour Premise Knowledge Facts FiniteSets Invariants Liveness Deadlock.
From Rankcert Require Import System Transfer Expand.

Section Derivation.
Variable c : certificate.
Notation st := (claim c).

(** [by_argument] has those of each argument. *)
Definition required_premises (by_argument : list (list premise)) : list premise :=
  fact_premises c ++ invariant_premises c ++ concat by_argument.

(** True in every structure for the certificate's sorts, whose orders are as the statement assumes. *)
Definition logically_valid (p : implication) : Prop :=
  forall U (D : Domain U) (r : run U), have_kinds (all_sorts c) -> are_founded st (immutable r) -> valid r p.

Variable by_argument : list (list premise).
Hypothesis signature : signature_ok c = true.
Hypothesis stated_well : well_stated c.
Hypothesis well_defined : definitions_ok c = true.
Hypothesis facts_ok : forallb (fact_ok c) (facts c) = true.
Hypothesis finite_sets_ok : sets_ok c = true.
Hypothesis arguments_ok : all_some (liveness_premises c (all_knowledge c)) = Some by_argument.
Hypothesis all_argued : forallb (is_argued c) (properties st) = true.
Hypothesis premises_valid : Forall logically_valid (map snd (required_premises by_argument)).

Lemma valid_on {U} {D : Domain U} (b : behaviour c) :
  all_valid b (fact_premises c) /\ all_valid b (invariant_premises c) /\ all_valid b (concat by_argument).
Proof.
  unfold all_valid. rewrite <- !Forall_app. generalize premises_valid. rewrite Forall_map. apply Forall_impl.
  intros p Hp. exact (Hp _ _ b (sorts_have_kinds b) (orders_are_founded b)).
Qed.

Theorem statement_is_theorem : is_theorem st.
Proof.
  intros U D r. pose proof (expanded_same D c) as Hsame. split.
  - intros n (b & Hagree & Hn)%(expand_path D c); auto. destruct (valid_on b) as (? & ? & _).
    apply (all_hold_same (same_sorts_sym Hsame) (safety_stated c stated_well)
      (alike_sym (state_alike c n (states b (S n)) Hagree (le_n _)))).
    eapply proj1, Forall_app, (invariants_hold c b); assumption.
  - intros n (b & Hagree & Hn)%(expand_path D c); auto. destruct (valid_on b) as (? & ? & _).
    apply (all_hold_same (same_sorts_sym Hsame) (always_stated c stated_well) (alike_sym (steps_alike Hagree n))).
    now apply always_claims_hold.
  - intros (b & Hagree & Hendless)%(expand_trace D c); auto. destruct (valid_on b) as (? & ? & ?).
    apply Forall_forall. intros p Hp. apply (responds_same stated_well Hsame (steps_alike Hagree) p (le_n _) Hp).
    apply (liveness_sound c (all_knowledge c) b) with (found := by_argument); auto using all_known, proved_sets_finite.
    exact (forallb_In all_argued Hp).
Qed.

Theorem statement_is_deadlock_free ss ps :
  against_deadlock c (all_knowledge c) ss = Some ps -> Forall logically_valid ps -> deadlock_free st.
Proof.
  intros Hps Hvalid U D r n Hpath. pose proof (same_sorts_sym (expanded_same D c)) as Hsame.
  destruct (expand_path D c signature stated_well well_defined r n Hpath) as (b & Hagree & Hn).
  destruct (valid_on b) as (? & ? & _).
  destruct (against_deadlock_sound c (all_knowledge c) b n) with (ss := ss) (ps := ps) as (next & Hstep & Hderived);
    auto using all_known.
  { revert Hvalid. apply Forall_impl. intros p Hp. exact (Hp _ _ b (sorts_have_kinds b) (orders_are_founded b)). }
  exists next. split; [|apply Forall_app; split].
  - revert Hstep. apply (is_step_same stated_well Hsame). intros [] f _ Hf; cbn; auto; now apply Hagree.
  - destruct (proj1 (Forall_app _ _ _) (path_legal _ _ _ Hpath n (le_n _))) as [Haxioms _]. revert Haxioms.
    apply (all_hold_same (fun _ _ => eq_refl) (axioms_stated c stated_well)). intros [] f; cbn; auto; lia.
  - revert Hderived. apply (all_hold_same Hsame (derived_stated c stated_well)).
    intros [] f _ Hf; cbn; auto; now apply Hagree.
Qed.

End Derivation.
