(** The proof's finite sets. Each lies within an evidently finite bound at the start and after each step. *)

From Rankcert Require Import Finite Open Behaviour Confine Frame.

Definition later (s : set) : set :=
  {| set_parameters := set_parameters s; set_tuple := set_tuple s; member := prime (member s) |}.

Definition lies_within (s : set) (bound : term) (args : list open) : term :=
  forall_ (set_sorts s) (fun own => implies_ (read_at (member s) own) (read_at bound (args ++ own))) 0.

Definition start_goal (fs : finite_set) : term := lies_within (the_set fs) (first_bound fs) [].

Definition step_goal (fs : finite_set) (number : nat) (t : transition) : term :=
  lies_within (later (the_set fs)) (nth number (step_bounds fs) (any_of [])) (params_from 0 (parameters t)).

Section FiniteSets.
Variable c : certificate.

Definition is_finite_bound (sets : list set) (s : set) (arg_sorts : list sort) (bound : term) : bool :=
  evidently_finite c sets bound (length (arg_sorts ++ set_parameters s)) (set_tuple s).

(** A bound uses the set itself only before the step, no later set, and an initially finite one only
    in the first state. *)
Definition set_ok (earlier : list set) (fs : finite_set) : bool :=
  let s := the_set fs in
  sorts_ok c (set_sorts s) && admits_formula (set_sorts s) Now (first_bound fs) &&
  admits_formula (set_sorts s) Now (member s) &&
  is_finite_bound (initially_finite (claim c) ++ earlier) s [] (first_bound fs) &&
  pairwise (fun t bound =>
    sorts_ok c (parameters t ++ set_sorts s) && admits_formula (parameters t ++ set_sorts s) Next bound &&
    (untouched (frame_of c t) (member s) ||
     is_finite_bound (flat_map (fun e => [e; later e]) earlier ++ [s]) s (parameters t) bound))
    (transitions (claim c)) (step_bounds fs).

Definition sets_ok : bool :=
  forallb id (in_turn [] (finite_sets c) (fun earlier fs => [set_ok (map the_set earlier) fs])).

Context {U : Type} {D : Domain U} (b : behaviour c).

Lemma within_finite_bound i params sets s arg_sorts bound args xs :
  is_finite_bound sets s arg_sorts bound = true -> Forall (is_finite (in_step b i)) sets ->
  tuple arg_sorts xs -> denote (in_step b i) params [] args xs ->
  true_in (in_step b i) params (lies_within s bound args) -> is_finite (in_step b i) s.
Proof.
  unfold is_finite_bound. intros Hbound Hsets Hxs Hargs Hwithin ps Hps.
  rewrite <- (tuple_length (tuple_app _ _ _ _ Hxs Hps)) in Hbound.
  apply (evidently_finite_sound c sets (in_step b i) (sorts_have_kinds b) (orders_are_founded b) Hsets) in Hbound.
  apply (finite_subset _ _ Hbound). intros ys [Hys Hmember]. split; [exact Hys|]. rewrite <- app_assoc.
  destruct (forall_elim (bound := []) Hwithin (tuple_app _ _ _ _ Hps Hys)) as (inner & own & ? & ? & Himplies).
  rewrite sat_implies in Himplies. read (ps ++ ys) in Himplies. read (xs ++ ps ++ ys) in Himplies. auto.
Qed.

Lemma later_is_finite i s :
  one_state (member s) = true -> is_finite (in_step b i) (later s) <-> is_finite (in_step b (S i)) s.
Proof.
  intros Hstate. split; intros Hfinite ps Hps; apply (finite_subset _ _ (Hfinite ps Hps)); intros xs; cbn;
    now rewrite holds_prime.
Qed.

Hypothesis start_goals :
  forall fs, In fs (finite_sets c) -> reached b 0 -> true_in (in_step b 0) (item []) (start_goal fs).
Hypothesis step_goals : forall fs i t,
  In fs (finite_sets c) -> reached b (S i) -> nth_error (transitions (claim c)) (fst (moves b i)) = Some t ->
  untouched (frame_of c t) (member (the_set fs)) = false ->
  true_in (in_step b i) (item (snd (moves b i))) (step_goal fs (fst (moves b i)) t).

Definition stays_finite (s : set) : Prop :=
  one_state (member s) = true /\ forall i, reached b i -> is_finite (in_step b i) s.

Lemma set_stays_finite earlier fs :
  In fs (finite_sets c) -> Forall stays_finite earlier -> set_ok earlier fs = true -> stays_finite (the_set fs).
Proof.
  intros Hin Hearlier [[[_ Hstate%admits_formula_tense]%andb_prop Hfirst]%andb_prop Hsteps]%andb_prop.
  split; [exact Hstate|]. induction i as [|i IH]; intros Hi.
  - apply (within_finite_bound 0 (item []) _ _ _ _ [] [] Hfirst); [|constructor..|now apply start_goals].
    apply Forall_app. split; [apply starts_finite|]. revert Hearlier. apply Forall_impl. intros s []. auto.
  - pose proof (reached_before b i Hi) as Hbefore. destruct (moves_are_taken b i Hi) as (t & Ht & Htakes).
    destruct (pairwise_nth _ _ _ _ _ Hsteps Ht) as (bound & Hbound & [_ Hfinite]%andb_prop).
    destruct (untouched _ _) eqn:Huntouched.
    + intros ps Hps. apply (finite_subset _ _ (IH Hbefore ps Hps)). intros xs. unfold holds.
      now rewrite (untouched_stays (takes_respects _ _ _ _ Htakes) Huntouched).
    + pose proof (step_goals fs i t Hin Hi Ht Huntouched) as Hgoal. unfold step_goal in Hgoal.
      rewrite (nth_error_nth _ _ _ Hbound) in Hgoal. destruct Htakes as [Hxs _]. apply later_is_finite; [exact Hstate|].
      refine (within_finite_bound i _ _ (later _) _ _ _ _ Hfinite _ Hxs (denote_only _ _ _ _ Hxs) Hgoal).
      apply Forall_app. split; [|auto]. apply Forall_flat_map. revert Hearlier. apply Forall_impl.
      intros s []. repeat constructor; [|apply later_is_finite]; auto.
Qed.

Theorem sets_are_finite : sets_ok = true -> forall i, reached b i -> Forall (is_finite (in_step b i)) (proved_sets c).
Proof.
  unfold sets_ok. rewrite forallb_forall, <- Forall_forall. intros Hok i Hi.
  apply (in_turn_ind _ (fun fs => stays_finite (the_set fs))) in Hok; [| |constructor].
  - apply Forall_map. revert Hok. apply Forall_impl. intros fs []. auto.
  - intros earlier fs Hin Hearlier Hfs%Forall_inv. apply (set_stays_finite (map the_set earlier)); auto.
    now apply Forall_map.
Qed.

End FiniteSets.
