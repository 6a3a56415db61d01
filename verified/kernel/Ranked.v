(** The rule for a ranked argument, which may be a phase and rest on phases. *)

From Rankcert Require Import Ultimately Ranks Open Behaviour Premise Knowledge Frame Constructors Assumptions.

Section Ranked.
Variables (c : certificate) (k : knowledge) (number : nat) (p : property) (pending : list term) (rank : formulas).

(** Each assumption, with its helpful formula. *)
Variable helpers : list (fairness * term).

(** The lemmas of the earlier phases, this argument's own, and the numbers of its uniform assumptions. *)
Variables (settled : list term) (lemma : option term) (uniform : list nat).

(** Whether the ranking is empty. *)
Variable is_constant : bool.

Notation h := (params_from 0 (quantified p)).

Definition pending_formulas : list term := map (fun t => read_at t h 0) pending.

Definition waiting : term := neg (read_at (eventually p) h 0).

(** W and w of docs/format.md. *)
Definition waits_now : list term := if one_state waiting then [waiting] else [].
Definition waits_on : term := if one_state waiting then prime waiting else waiting.

Definition while_waiting (through : passage) (more : list term) : term :=
  step_given k through (waits_now ++ pending_formulas ++ step_formula through :: reading through waits_on :: more).

(** L and M of docs/format.md: what the earlier phases say of a state of the tail, and what more of a step. *)
Definition tail_lemmas : list term := map (fun t => read_at t h 0) settled.
Definition tail_now : list term := filter one_state tail_lemmas.
Definition tail_on : list term := map (fun t => if one_state t then prime t else t) tail_lemmas.

Definition on_tail (through : passage) (more : list term) : term :=
  while_waiting through (tail_now ++ map (reading through) tail_on ++ more).

(** Beside a uniform assumption no hint is for one transition, so reading at [h] changes nothing. It makes plain
    that the formula does not depend on a transition's arguments. *)
Definition shared (m : mode) : term := read_at (formula rank m 0 [] [] 0) h 0.

Definition compared (m : mode) (taken : nat) : term :=
  if is_empty uniform then formula rank m taken [] [] 0 else shared m.

Definition some_helpful : term :=
  let somewhere helper := exists_ (fair_parameters (fst helper)) (fun own => read_at (snd helper) (h ++ own)) in
  or_ (map somewhere helpers) 0.

Definition helper_premises (taken : nat) (t : transition) (through : passage) (reduced : term) (n : nat)
    (helper : fairness * term) : list premise :=
  let scope := h ++ params_from (length (quantified p ++ parameters t)) (fair_parameters (fst helper)) in
  let helps := read_at (snd helper) scope 0 in
  let met := reading through (read_at (recurrent (fst helper)) scope 0) in
  if from_format_2 c && term_eqb helps (any_of []) then []
  else
    preserving through helps (fun kept =>
      (StaysHelpful number n taken,
       on_tail through [helps; neg met] |- if from_format_2 c then any_of [kept; reduced] else kept)) ++
    [(IsReduced number n taken, on_tail through [helps; met] |- reduced)].

Definition uniform_premises (n : nat) (helper : fairness * term) : list premise :=
  let scope := h ++ params_from (length (quantified p)) (fair_parameters (fst helper)) in
  let helps := read_at (snd helper) scope 0 in
  let met := read_at (recurrent (fst helper)) scope 0 in
  let helps_after := if one_state helps then prime helps else any_of [] in
  if term_eqb helps (any_of []) then []
  else [(Helps number n,
         state_given k (waits_now ++ pending_formulas ++ waits_on :: tail_now ++ tail_on ++ [shared Conserved; helps])
         |- any_of [shared Reduced; all_of [neg met; helps_after]])].

(** Premise 6 is about a state, unless the lemma is two-state. *)
Definition step_lemma : option term :=
  let? t := lemma in provided (negb (one_state (read_at t h 0))) (read_at t h 0).

Definition broken : list term := match lemma with Some t => [neg (read_at t h 0)] | None => [] end.

Definition state_premises : list premise :=
  if step_lemma then []
  else [(SomeHelpful number, state_given k (waits_now ++ pending_formulas ++ tail_now ++ broken) |- some_helpful)].

Definition settling_premises (taken : nat) (through : passage) (reduced : term) : list premise :=
  match step_lemma with
  | Some t => [(Settles number taken, on_tail through [] |- any_of [reading through t; reduced; some_helpful])]
  | None => []
  end.

Definition transition_premises (taken : nat) (t : transition) : list premise :=
  let through := passage_of c k taken t (params_from (length (quantified p)) (parameters t)) in
  let reduced := reading through (compared Reduced taken) in
  each pending_formulas (fun n a =>
    preserving through a (fun kept => (StaysPending number n taken, while_waiting through [] |- kept))) ++
  (if is_constant then []
   else [(IsConserved number taken, on_tail through [] |- reading through (compared Conserved taken))]) ++
  settling_premises taken through reduced ++
  each helpers (fun n helper => if mem n uniform then [] else helper_premises taken t through reduced n helper).

Definition ranked_premises : list premise :=
  each pending_formulas (fun n a => [(Trigger number n, state_given k (waits_now ++ [trigger c p h 0]) |- a)]) ++
  state_premises ++
  each helpers (fun n helper => if mem n uniform then uniform_premises n helper else []) ++
  each (transitions (claim c)) transition_premises.

Context {U : Type} {D : Domain U} (b : behaviour c) (hs : list (value U)) (meant : Ranks.rank (value U)).
Hypothesis well_defined : definitions_ok c = true.
Hypothesis endless : forall i, reached b i.
Hypothesis known : knows b k.
Hypothesis hs_sorts : tuple (quantified p) hs.
Hypothesis described : describes (quantified p) b hs [] rank meant.
Hypothesis constant_conserved :
  is_constant = true -> forall v params t, true_in v params (formula rank Conserved t [] [] 0).
Hypothesis assumable : Forall (fun helper => is_assumable c b hs (fst helper)) helpers.
Hypothesis premises_valid : all_valid b ranked_premises.

Notation true_at i rest := (true_in (in_step b i) (item (hs ++ rest))).

Lemma true_at_h i rest t : true_at i rest (read_at t h 0) <-> holds (in_step b i) hs t.
Proof. now apply true_read_at, denote_first. Qed.

Definition is_pending (i : nat) : Prop := Forall (holds (in_step b i) hs) pending.

Lemma true_pending i rest : Forall (true_at i rest) pending_formulas <-> is_pending i.
Proof. unfold pending_formulas. rewrite Forall_map. split; apply Forall_impl; apply true_at_h. Qed.

(** The lemmas of the earlier phases hold of this step and the next. *)
Definition in_tail (i : nat) : Prop :=
  Forall (holds (in_step b i) hs) settled /\ Forall (holds (in_step b (S i)) hs) settled.

Lemma true_tail i rest : in_tail i -> Forall (true_at i rest) tail_now /\ Forall (true_at i rest) tail_on.
Proof.
  assert (Hlemmas : forall j, Forall (holds (in_step b j) hs) settled -> Forall (true_at j rest) tail_lemmas).
  { intros j. unfold tail_lemmas. rewrite Forall_map. apply Forall_impl. apply true_at_h. }
  intros [Hnow%Hlemmas Hnext%Hlemmas]. split; [exact (incl_Forall (incl_filter _ _) Hnow)|].
  apply Forall_map, Forall_forall. intros t Hin. destruct (one_state t) eqn:Hstate; [|exact (Forall_In Hnow Hin)].
  unfold true_under. rewrite eval_prime by exact Hstate. exact (Forall_In Hnext Hin).
Qed.

Lemma shared_means m i rest : true_at i rest (shared m) -> compares meant m i [] [].
Proof.
  unfold shared. rewrite true_at_h.
  apply (formula_compares _ _ _ _ _ _ described i _ []); [now apply denote_only | constructor..].
Qed.

Lemma compared_means m taken i rest : true_at i rest (compared m taken) -> compares meant m i [] [].
Proof.
  unfold compared. destruct (is_empty uniform); [|apply shared_means].
  apply (formula_compares _ _ _ _ _ _ described i _ []); [now apply denote_first | constructor..].
Qed.

Definition is_helpful (i : nat) : Prop :=
  exists a helps xs, In (a, helps) helpers /\ tuple (fair_parameters a) xs /\ holds (in_step b i) (hs ++ xs) helps.

Lemma some_helpful_means i rest : true_at i rest some_helpful -> is_helpful i.
Proof.
  intros Hsome. apply (sat_or _ _ []), Exists_map, Exists_exists in Hsome as ([a helps] & Hin & Hhelps).
  apply (sat_exists_read_at _ _ _ _ _ _ hs) in Hhelps as (xs & Hxs & Hhelps); [|now apply denote_first].
  now exists a, helps, xs.
Qed.

(** An argument that is no phase has the lemma [false]. *)
Definition lemma_holds (i : nat) : Prop := match lemma with Some t => holds (in_step b i) hs t | None => False end.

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
Hypothesis step_valid : all_valid b (transition_premises (fst (moves b i)) t).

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

Hypothesis tail_reached : in_tail i.

Lemma on_tail_true own more : Forall (true_now own) more -> true_now own (on_tail through more).
Proof.
  intros Hmore. destruct (true_tail i (snd (moves b i) ++ own) tail_reached) as [Hnow Hon].
  apply while_waiting_true. rewrite !Forall_app, Forall_map. repeat split; try assumption.
  revert Hon. apply Forall_impl. intros e. apply (true_reading frame_holds).
Qed.

Lemma reduced_means own :
  true_now own (reading through (compared Reduced (fst (moves b i)))) -> falls meant i [] [].
Proof. rewrite (true_reading frame_holds). apply compared_means. Qed.

Lemma conserved_true : true_now [] (compared Conserved (fst (moves b i))).
Proof.
  apply Forall_app in step_valid as [_ [Hvalid _]%Forall_app]. destruct is_constant.
  - unfold compared, shared. destruct (is_empty uniform); [|apply true_at_h]; now apply constant_conserved.
  - now apply (true_reading frame_holds), (first_valid Hvalid), on_tail_true.
Qed.

Lemma rank_is_kept : keeps meant i [] [].
Proof. exact (compared_means _ _ _ _ conserved_true). Qed.

(** Premise 6, in either form. *)
Lemma lemma_or_progress : lemma_holds i \/ falls meant i [] [] \/ is_helpful i.
Proof.
  pose proof premises_valid as [_ [Hof_state _]%Forall_app]%Forall_app.
  apply Forall_app in step_valid as [_ [_ [Hof_step _]%Forall_app]%Forall_app].
  unfold state_premises in Hof_state. unfold settling_premises in Hof_step.
  destruct step_lemma as [e|] eqn:Hlemma.
  - pose proof (first_valid Hof_step _ _ (on_tail_true [] [] (Forall_nil _))) as Hcases.
    rewrite true_any_of, !Exists_cons, Exists_nil in Hcases.
    destruct Hcases as [Hholds|[?%reduced_means|[?%some_helpful_means|[]]]]; auto.
    left. unfold step_lemma in Hlemma. unfold lemma_holds. destruct lemma; [|discriminate].
    apply provided_inv in Hlemma as [_ <-]. now apply (true_reading frame_holds), true_at_h in Hholds.
  - destruct (classic (lemma_holds i)) as [|Hbroken]; [auto|]. right. right.
    apply (some_helpful_means i []), (first_valid Hof_state), state_given_true; auto.
    rewrite !Forall_app, true_pending. repeat split; [now apply still_waits | assumption | now apply true_tail |].
    unfold broken. unfold lemma_holds in Hbroken. destruct lemma; repeat constructor.
    apply true_neg. now rewrite true_at_h.
Qed.

(** Premises 7 and 8 say this of an assumption at some values, if the rank does not fall. *)
Definition goes_unmet (a : fairness) (helps : term) (xs : list (value U)) : Prop :=
  holds (in_step b i) (hs ++ xs) helps ->
  ~ holds (in_step b i) (hs ++ xs) (recurrent a) /\ holds (in_step b (S i)) (hs ++ xs) helps.

Lemma helps_uniformly n a helps xs : is_empty uniform = false -> all_valid b (uniform_premises n (a, helps)) ->
  tuple (fair_parameters a) xs -> ~ falls meant i [] [] -> goes_unmet a helps xs.
Proof.
  intros Hshared Hpremises Hxs Hlevel Hhelps. unfold uniform_premises in Hpremises. cbn [fst snd] in Hpremises.
  set (scope := h ++ _) in Hpremises.
  assert (Hscope : forall j e, true_at j xs (read_at e scope 0) <-> holds (in_step b j) (hs ++ xs) e).
  { intros j e. apply true_read_at, denote_app; [now apply denote_first|].
    rewrite <- (app_nil_r xs) at 1. now apply denote_second. }
  apply Hscope in Hhelps. rewrite <- !Hscope. destruct (term_eqb _ _) eqn:Hnever.
  { apply term_eqb_eq in Hnever. now rewrite Hnever, true_any_of, Exists_nil in Hhelps. }
  assert (Hconserved : true_at i xs (shared Conserved)).
  { generalize conserved_true. unfold compared, shared. now rewrite Hshared, !true_at_h. }
  destruct (still_waits i xs after_start) as [Hnow Hon]. destruct (true_tail i xs tail_reached) as [Htail_now Htail_on].
  eassert (Hcases : true_at i xs _).
  { apply (first_valid Hpremises), state_given_true; auto.
    rewrite !Forall_app, Forall_cons_iff, !Forall_app, true_pending. repeat split; auto. }
  rewrite true_any_of, !Exists_cons, Exists_nil, true_all_of, !Forall_cons_iff, true_neg in Hcases.
  destruct Hcases as [?%shared_means|[(Hunmet & Hafter & _)|[]]]; [contradiction|]. split; [exact Hunmet|].
  destruct (one_state (read_at helps scope 0)) eqn:Hstate; [|now rewrite true_any_of, Exists_nil in Hafter].
  unfold true_under in Hafter. now rewrite eval_prime in Hafter.
Qed.

Lemma helps_in_step n a helps xs :
  all_valid b (helper_premises (fst (moves b i)) t through (reading through (compared Reduced (fst (moves b i))))
    n (a, helps)) ->
  tuple (fair_parameters a) xs -> ~ falls meant i [] [] -> goes_unmet a helps xs.
Proof.
  intros Hpremises Hxs Hlevel Hhelps. unfold helper_premises in Hpremises. cbn [fst snd] in Hpremises.
  set (scope := h ++ _) in Hpremises.
  assert (Hscope : forall j e, true_at j (snd (moves b i) ++ xs) (read_at e scope 0) <->
    holds (in_step b j) (hs ++ xs) e).
  { intros j e. apply true_read_at, denote_app; [now apply denote_first | apply denote_third; auto; apply is_taken]. }
  apply Hscope in Hhelps. rewrite <- !Hscope, <- (true_reading frame_holds).
  destruct (_ && _) eqn:Hnever.
  { apply andb_prop in Hnever as [_ Hfalse%term_eqb_eq]. now rewrite Hfalse, true_any_of, Exists_nil in Hhelps. }
  apply Forall_app in Hpremises as [Hstays Hreduces].
  assert (Hunmet : ~ true_now xs (reading through (read_at (recurrent a) scope 0))).
  { intros Hmet. apply Hlevel, (reduced_means xs), (first_valid Hreduces), on_tail_true. auto. }
  split; [exact Hunmet|].
  destruct (preserving_cases Hstays frame_holds Hhelps) as [|(kept & Hkept & Hmeans)]; [assumption|].
  apply true_neg in Hunmet.
  specialize (Hkept _ _ _ (on_tail_true xs _ (Forall_cons _ Hhelps (Forall_cons _ Hunmet (Forall_nil _))))).
  cbn [snd goal] in Hkept. pose proof (reduced_means xs). destruct (from_format_2 c); [|auto].
  rewrite true_any_of, !Exists_cons, Exists_nil in Hkept. tauto.
Qed.

Lemma stays_helpful a helps xs :
  In (a, helps) helpers -> tuple (fair_parameters a) xs -> ~ falls meant i [] [] -> goes_unmet a helps xs.
Proof.
  intros [n Hn]%In_nth_error.
  pose proof premises_valid as [_ [_ [Huniform _]%Forall_app]%Forall_app]%Forall_app.
  pose proof step_valid as [_ [_ [_ Hby_transition]%Forall_app]%Forall_app]%Forall_app.
  generalize (each_nth Huniform Hn) (each_nth Hby_transition Hn). cbv beta.
  destruct (mem n uniform) eqn:Hmem; intros Hfirst Hsecond; [|exact (helps_in_step n a helps xs Hsecond)].
  apply (helps_uniformly n); [|exact Hfirst]. apply mem_In in Hmem. revert Hmem. now case uniform.
Qed.
End OneStep.

(** On the tail the rank never grows, so from some time on it does not fall. An assumption that is helpful then
    stays so, and is never met, which fairness does not allow. So none is, and the lemma holds. *)
Theorem ranked_sound :
  triggered (claim c) (in_step b start) p hs -> ultimately (fun i => Forall (holds (in_step b i) hs) settled) ->
  ultimately lemma_holds.
Proof.
  intros Htriggered Hsettled. destruct (ultimately_both Hsettled (ultimately_next Hsettled)) as [onset Htail].
  change (forall i, onset <= i -> in_tail i) in Htail.
  pose proof premises_valid as [Htriggers [_ [_ Hrest]%Forall_app]%Forall_app]%Forall_app.
  assert (Hsteps : forall i, exists t, takes (claim c) t (snd (moves b i)) (in_step b i) /\
                                       all_valid b (transition_premises (fst (moves b i)) t)).
  { intros i. destruct (moves_are_taken b i (endless _)) as (t & Ht & Htakes). exists t.
    split; [exact Htakes | exact (each_nth Hrest Ht)]. }
  assert (Hpending : forall i, start <= i -> is_pending i).
  { apply from_then_on; [|intros i Hi Hnow; destruct (Hsteps i) as (t & ? & ?); now apply (stays_pending i t)].
    apply (true_pending _ []), Forall_forall. intros a Hin. destruct (each_In Htriggers Hin) as [n Hpremise].
    apply (first_valid Hpremise), state_given_true, Forall_app; auto. split; [now apply still_waits|].
    repeat constructor. now apply (sat_trigger c _ _ [] p h hs); [apply denote_first|]. }
  destruct (settles _ (described_rank _ _ _ _ _ _ described) (fun _ => [])) as [level Hlevel].
  { exists (start + onset). intros i Hi. destruct (Hsteps i) as (t & ? & ?).
    apply (rank_is_kept i t); auto; try apply Hpending; try apply Htail; lia. }
  exists (start + onset + level). intros late Hlate.
  assert (Hcases : lemma_holds late \/ falls meant late [] [] \/ is_helpful late).
  { destruct (Hsteps late) as (t & ? & ?).
    apply (lemma_or_progress late t); auto; try apply Hpending; try apply Htail; lia. }
  destruct Hcases as [|[Hfalls|(a & helps & xs & Hin & Hxs & Hhelps)]]; [assumption | exfalso..].
  { apply (Hlevel late); [lia | exact Hfalls]. }
  assert (Hstays : forall i, late <= i -> goes_unmet i a helps xs).
  { intros i Hi. destruct (Hsteps i) as (t & ? & ?).
    apply (stays_helpful i t); auto; try apply Hpending; try apply Htail; try apply Hlevel; lia. }
  destruct (Forall_In assumable Hin xs [] Hxs late) as (i & Hi & Hmet). rewrite app_nil_r in Hmet.
  revert Hmet. apply Hstays; [exact Hi|]. revert i Hi. apply from_then_on; [exact Hhelps | apply Hstays].
Qed.
End Starving.

End Ranked.
