(** The rule for a ranked argument. *)

From Rankcert Require Import Ultimately Ranks Open Behaviour Premise Knowledge Frame Constructors Assumptions.

Section Ranked.
Variables (c : certificate) (k : knowledge) (number : nat) (p : property) (pending : list term) (rank : formulas).

(** Each assumption, with its helpful formula. *)
Variable helpers : list (fairness * term).

Notation h := (params_from 0 (quantified p)).

Definition pending_formulas : list term := map (fun t => read_at t h 0) pending.

Definition waiting : term := neg (read_at (eventually p) h 0).

(** W and w of docs/format.md. *)
Definition waits_now : list term := if one_state waiting then [waiting] else [].
Definition waits_on : term := if one_state waiting then prime waiting else waiting.

Definition while_waiting (through : passage) (more : list term) : term :=
  step_given k through (waits_now ++ pending_formulas ++ step_formula through :: reading through waits_on :: more).

Definition helper_premises (taken : nat) (t : transition) (through : passage) (reduced : term) (n : nat)
    (helper : fairness * term) : list premise :=
  let scope := h ++ params_from (length (quantified p ++ parameters t)) (fair_parameters (fst helper)) in
  let helps := read_at (snd helper) scope 0 in
  let met := reading through (read_at (recurrent (fst helper)) scope 0) in
  if is_format_2 c && term_eqb helps (any_of []) then []
  else
    preserving through helps (fun kept =>
      (StaysHelpful number n taken,
       while_waiting through [helps; neg met] |- if is_format_2 c then any_of [kept; reduced] else kept)) ++
    [(IsReduced number n taken, while_waiting through [helps; met] |- reduced)].

Definition transition_premises (taken : nat) (t : transition) : list premise :=
  let through := passage_of c k taken t (params_from (length (quantified p)) (parameters t)) in
  let compared m := reading through (formula rank m taken [] [] 0) in
  each pending_formulas (fun n a =>
    preserving through a (fun kept => (StaysPending number n taken, while_waiting through [] |- kept))) ++
  (IsConserved number taken, while_waiting through [] |- compared Conserved) ::
  each helpers (helper_premises taken t through (compared Reduced)).

Definition some_helpful : term :=
  let somewhere helper := exists_ (fair_parameters (fst helper)) (fun own => read_at (snd helper) (h ++ own)) in
  or_ (map somewhere helpers) 0.

Definition ranked_premises : list premise :=
  each pending_formulas (fun n a => [(Trigger number n, state_given k (waits_now ++ [trigger c p h 0]) |- a)]) ++
  (SomeHelpful number, state_given k (waits_now ++ pending_formulas) |- some_helpful) ::
  each (transitions (claim c)) transition_premises.

Context {U : Type} {D : Domain U} (b : behaviour c) (hs : list (value U)) (meant : Ranks.rank (value U)).
Hypothesis well_defined : definitions_ok c = true.
Hypothesis endless : forall i, reached b i.
Hypothesis known : knows b k.
Hypothesis hs_sorts : tuple (quantified p) hs.
Hypothesis described : describes (quantified p) b hs [] rank meant.
Hypothesis assumable : Forall (fun helper => is_assumable c b hs (fst helper)) helpers.
Hypothesis premises_valid : all_valid ranked_premises.

Notation true_at i rest := (true_in (in_step b i) (item (hs ++ rest))).

Lemma true_at_h i rest t : true_at i rest (read_at t h 0) <-> holds (in_step b i) hs t.
Proof. now apply true_read_at, denote_first. Qed.

Definition is_pending (i : nat) : Prop := Forall (holds (in_step b i) hs) pending.

Lemma true_pending i rest : Forall (true_at i rest) pending_formulas <-> is_pending i.
Proof. unfold pending_formulas. rewrite Forall_map. split; apply Forall_impl; apply true_at_h. Qed.

(** Suppose that the goal never holds from some point on. *)
Section Starving.
Variable start : nat.
Hypothesis starves : forall i, start <= i -> ~ holds (in_step b i) hs (eventually p).

Lemma still_waits i rest : start <= i -> Forall (true_at i rest) waits_now /\ true_at i rest waits_on.
Proof.
  assert (Hwaiting : forall j, start <= j -> true_at j rest waiting).
  { intros j Hj. apply true_neg. rewrite true_at_h. auto. }
  intros Hi. unfold waits_now, waits_on. destruct (one_state waiting) eqn:Hstate; split; auto.
  unfold true_under. rewrite eval_prime by exact Hstate. apply Hwaiting. lia.
Qed.

Section OneStep.
Variables (i : nat) (t : transition).
Hypothesis after_start : start <= i.
Hypothesis pending_now : is_pending i.
Hypothesis is_taken : takes (claim c) t (snd (moves b i)) (in_step b i).
Hypothesis step_valid : all_valid (transition_premises (fst (moves b i)) t).

Let through := passage_of c k (fst (moves b i)) t (params_from (length (quantified p)) (parameters t)).
Let frame_holds : respects (in_step b i) through := takes_respects _ _ _ _ is_taken.
Notation true_now own := (true_at i (snd (moves b i) ++ own)).

Lemma while_waiting_true own more : Forall (true_now own) more -> true_now own (while_waiting through more).
Proof.
  intros Hmore. destruct (still_waits i (snd (moves b i) ++ own) after_start) as [Hnow Hon].
  destruct (passage_true c b k i t _ _ well_defined is_taken (denote_second _ [] _ _ _ _ own hs_sorts (proj1 is_taken)))
    as [Hstep Hgiven]; [now apply known.. |].
  apply Hgiven. rewrite !Forall_app, true_pending, !Forall_cons_iff, (true_reading frame_holds _ waits_on). tauto.
Qed.

Lemma compared_means m own :
  true_now own (reading through (formula rank m (fst (moves b i)) [] [] 0)) -> compares meant m i [] [].
Proof.
  rewrite (true_reading frame_holds).
  apply (formula_compares _ _ _ _ _ _ described i _ []); [now apply denote_first | constructor..].
Qed.

Lemma stays_pending : is_pending (S i).
Proof.
  apply Forall_app in step_valid as [Hvalid _]. apply (true_pending _ (snd (moves b i) ++ [])), Forall_forall.
  intros a Hin.
  destruct (each_In Hvalid Hin) as [n Hpremise].
  destruct (preserving_cases Hpremise frame_holds
    (Forall_In (proj2 (true_pending i (snd (moves b i) ++ [])) pending_now) Hin))
    as [|(kept & Hkept & Hmeans)]; [assumption|].
  now apply Hmeans, Hkept, while_waiting_true.
Qed.

Lemma rank_is_kept : keeps meant i [] [].
Proof.
  apply Forall_app in step_valid as [_ Hvalid].
  now apply (compared_means _ []), (first_valid Hvalid), while_waiting_true.
Qed.

Lemma stays_helpful a helps xs : In (a, helps) helpers -> tuple (fair_parameters a) xs ->
  ~ falls meant i [] [] -> holds (in_step b i) (hs ++ xs) helps ->
  ~ holds (in_step b i) (hs ++ xs) (recurrent a) /\ holds (in_step b (S i)) (hs ++ xs) helps.
Proof.
  intros Hin Hxs Hlevel Hhelps. apply Forall_app in step_valid as [_ Hvalid%Forall_inv_tail].
  destruct (each_In Hvalid Hin) as [n Hpremises]. unfold helper_premises in Hpremises. cbn [fst snd] in Hpremises.
  set (scope := h ++ _) in Hpremises.
  assert (Hscope : forall j e, true_at j (snd (moves b i) ++ xs) (read_at e scope 0) <->
    holds (in_step b j) (hs ++ xs) e).
  { intros j e. apply true_read_at, denote_app; [now apply denote_first | apply denote_third; auto; apply is_taken]. }
  apply Hscope in Hhelps. rewrite <- !Hscope, <- (true_reading frame_holds).
  destruct (_ && _) eqn:Hnever.
  { apply andb_prop in Hnever as [_ Hfalse%term_eqb_eq]. now rewrite Hfalse, true_any_of, Exists_nil in Hhelps. }
  apply Forall_app in Hpremises as [Hstays Hreduces].
  assert (Hunmet : ~ true_now xs (reading through (read_at (recurrent a) scope 0))).
  { intros Hmet. apply Hlevel, (compared_means _ xs), (first_valid Hreduces), while_waiting_true. auto. }
  split; [exact Hunmet|].
  destruct (preserving_cases Hstays frame_holds Hhelps) as [|(kept & Hkept & Hmeans)]; [assumption|].
  apply true_neg in Hunmet.
  specialize (Hkept _ _ (while_waiting_true xs _ (Forall_cons _ Hhelps (Forall_cons _ Hunmet (Forall_nil _))))).
  cbn [snd goal] in Hkept. pose proof (compared_means Reduced xs). destruct (is_format_2 c); [|auto].
  rewrite true_any_of, !Exists_cons, Exists_nil in Hkept. tauto.
Qed.
End OneStep.

(** The rank never grows, so from some time on it does not fall. Some assumption is helpful then. It
    stays so, and is never met, which fairness does not allow. *)
Lemma not_triggered : ~ triggered (claim c) (in_step b start) p hs.
Proof.
  intros Htriggered. apply Forall_app in premises_valid as [Htriggers Hrest].
  assert (Hsteps : forall i, exists t, takes (claim c) t (snd (moves b i)) (in_step b i) /\
                                       all_valid (transition_premises (fst (moves b i)) t)).
  { intros i. destruct (moves_are_taken b i (endless _)) as (t & Ht & Htakes). exists t.
    split; [exact Htakes | exact (each_nth (Forall_inv_tail Hrest) Ht)]. }
  assert (Hpending : forall i, start <= i -> is_pending i).
  { apply from_then_on; [|intros i Hi Hnow; destruct (Hsteps i) as (t & ? & ?); now apply (stays_pending i t)].
    apply (true_pending _ []), Forall_forall. intros a Hin. destruct (each_In Htriggers Hin) as [n Hpremise].
    apply (first_valid Hpremise), state_given_true, Forall_app; auto. split; [now apply still_waits|].
    repeat constructor. now apply (sat_trigger c _ _ [] p h hs); [apply denote_first|]. }
  destruct (settles _ (described_rank _ _ _ _ _ _ described) (fun _ => [])) as [settled Hlevel].
  { exists start. intros i Hi. destruct (Hsteps i) as (t & ? & ?). apply (rank_is_kept i t); auto. }
  set (late := start + settled). assert (Hsome : true_at late [] some_helpful).
  { apply (first_valid Hrest), state_given_true, Forall_app; auto.
    split; [apply still_waits | apply true_pending, Hpending]; lia. }
  apply (sat_or _ _ []), Exists_map, Exists_exists in Hsome as ([a helps] & Hin & Hhelps).
  apply (sat_exists_read_at _ _ _ _ _ _ hs) in Hhelps as (xs & Hxs & Hhelps); [|now apply denote_first].
  assert (Hstays : forall i, late <= i -> holds (in_step b i) (hs ++ xs) helps ->
                   ~ holds (in_step b i) (hs ++ xs) (recurrent a) /\ holds (in_step b (S i)) (hs ++ xs) helps).
  { intros i Hi. destruct (Hsteps i) as (t & ? & ?).
    apply (stays_helpful i t); auto; try apply Hpending; try apply Hlevel; lia. }
  destruct (Forall_In assumable Hin xs [] Hxs late) as (i & Hi & Hmet). rewrite app_nil_r in Hmet.
  revert Hmet. apply Hstays; [exact Hi|]. revert i Hi. apply from_then_on; [exact Hhelps | apply Hstays].
Qed.
End Starving.

Theorem ranked_sound i :
  triggered (claim c) (in_step b i) p hs -> exists j, i <= j /\ holds (in_step b j) hs (eventually p).
Proof. intros Htriggered. apply NNPP. intros Hnever. apply (not_triggered i); eauto. Qed.

End Ranked.
