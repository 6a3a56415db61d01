(** Checks the finite runs that show a theorem is not empty: a first step, and fair traces. *)

From Rankcert Require Import Finite Lasso Logic Sorts Frame Evaluate.

Section Traces.
Variables (c : certificate) (sizes : list nat).
Notation st := (claim c).
Notation size_of := (size_of sizes).
Notation satisfies := (satisfies sizes).

(** * Tables *)

Definition row (xs : list number) : nat := fold_left (fun row x => row * size_of (fst x) + position x) xs 0.

Definition by_tables (ts : list (list nat)) : state Empty_set :=
  fun f => let table := nth f ts [] in fun xs => element (result (declared c f)) (nth (row xs) table 0).

(** The count of rows stops growing beyond the table's length, so it stays small. *)
Definition table_ok (is_first : bool) (d : declaration) (table : list nat) : bool :=
  let rows := fold_left (fun rows s => Nat.min (rows * size_of s) (S (length table))) (arguments d) 1 in
  (length table =? if mutable d || is_first then rows else 0) && forallb (fun n => n <? size_of (result d)) table.

Definition structure_ok (given_states : list (list (list nat))) : bool :=
  pairwise (fun k size => (0 <? size) && match k with Enum values => size =? values | Integers => false | _ => true end)
    (sorts st) sizes &&
  forallb (fun '(time, ts) => pairwise (table_ok (time =? 0)) (symbols st) ts) (numbered 0 given_states) &&
  forallb (fun f => has_no_cycle sizes (by_tables (hd [] given_states)) f (ordered_sort st f)) (map fst (founded st)).

Definition mutable_part (ts : list (list nat)) : list (list nat) :=
  map (fun '(d, table) => if mutable d then table else []) (combine (symbols st) ts).

(** * Lassos *)

Section OneLasso.
(** The tables of the immutable symbols, and those of the mutable ones at each place. *)
Variables (fixed : list (list nat)) (places : list (list (list nat))) (back : nat).
Notation count := (length places).
Notation next_place := (next_place count back).

Definition state_at (p : nat) : state Empty_set := by_tables (nth p places []).

Definition at_place (p : nat) : view Empty_set := between (by_tables fixed) (state_at p) (state_at p).

Definition leaving (p : nat) : view Empty_set := between (by_tables fixed) (state_at p) (state_at (next_place p)).

Definition states_ok : bool :=
  forallb (satisfies (at_place 0) []) (inits st) &&
  all_below count (fun p => forallb (satisfies (at_place p) []) (axioms st ++ map snd (derived st))).

Definition move_ok (p : nat) (move : nat * list nat) : bool :=
  match nth_error (transitions st) (fst move) with
  | Some t =>
      match elements sizes (parameters t) (snd move) with
      | Some xs => satisfies (leaving p) xs (body t)
      | None => false
      end &&
      all_below (length (symbols st)) (fun f =>
        negb (is_unchanged (frame_of c t) f) ||
          same_numbers (nth f (nth (next_place p) places []) []) (nth f (nth p places []) []))
  | None => false
  end.

Definition until_at (u : until) (xs : list number) : nat -> bool :=
  comes count back (fun p => satisfies (leaving p) xs (meanwhile u))
    (fun p => satisfies (leaving p) xs (finally u)) count.

Definition labels_ok : bool :=
  forallb (fun '(f, u) => all_below count (fun p => all_tuples sizes (until_parameters u) (fun xs =>
    Bool.eqb (to_bool (state_at p f xs)) (until_at u xs p)))) (numbered (length (symbols st)) (temporal st)).

Definition is_fair (hs : list number) (a : fairness) : bool :=
  all_tuples sizes (fair_parameters a) (fun xs =>
    existsb (fun p => satisfies (leaving p) (hs ++ xs) (recurrent a)) (seq back (count - back))).

Definition is_occasion (v : view Empty_set) (p : property) (hs : list number) : bool :=
  match whenever p with
  | Some t =>
      satisfies v hs t ||
      match t with
      | Node And [x; y; _] =>
          term_eqb (eventually p) (any_of []) && term_eqb x (all_of (inits st)) &&
          forallb (satisfies v []) (inits st) && satisfies v hs x && satisfies v hs y
      | _ => false
      end
  | None => forallb (satisfies v []) (inits st)
  end.

Definition around : run Empty_set := {| immutable := by_tables fixed; states i := state_at (place count back i) |}.
End OneLasso.

(** Adds a table for a temporal symbol at each place. No proof is needed: [labels_ok] tests them. *)
Definition label fixed (back : nat) (places : list (list (list nat))) (u : until) : list (list (list nat)) :=
  let table p := map (fun xs => position (of_bool (until_at fixed places back u xs p)))
    (tuples sizes (until_parameters u)) in
  map (fun '(p, ts) => ts ++ [table p]) (numbered 0 places).

Definition first_step_ok (s : first_step) : bool :=
  let places := map mutable_part [first_now s; first_next s] in
  structure_ok [first_now s; first_next s] && states_ok (first_now s) places &&
    move_ok (first_now s) places 1 0 (first_move s).

Definition fair_trace_ok (p : property) (t : fair_trace) : bool :=
  structure_ok (trace_states t) &&
  let fixed := hd [] (trace_states t) in
  let back := loops_to t in
  let places := fold_left (label fixed back) (temporal st) (map mutable_part (trace_states t)) in
  (back <? length places) && (triggered_at t <? length places) && (length (trace_moves t) =? length places) &&
  states_ok fixed places && labels_ok fixed places back &&
  all_below (length places) (fun i => move_ok fixed places back i (nth i (trace_moves t) (0, []))) &&
  match elements sizes (quantified p) (trace_params t) with
  | Some hs =>
      is_occasion (leaving fixed places back (triggered_at t)) p hs &&
      forallb (is_fair fixed places back hs) (assumed p)
  | None => false
  end.

Let domain := finite_domain sizes.
Local Existing Instance domain.

Lemma move_ok_sound fixed places back p move :
  move_ok fixed places back p move = true -> is_step st (leaving fixed places back p).
Proof.
  unfold move_ok. destruct (nth_error _ _) as [t|] eqn:Ht; [|discriminate].
  destruct (elements _ _ _) as [xs|] eqn:Hxs; [|discriminate]. intros [Hbody%satisfies_spec Hframe]%andb_prop.
  exists t, xs. split; [exact (nth_error_In _ _ Ht)|]. split; [exact (elements_tuple _ _ _ _ Hxs)|].
  split; [exact Hbody|].
  intros f Hf. rewrite all_below_spec in Hframe. specialize (Hframe f (proj1 Hf)).
  apply is_unchanged_spec in Hf. rewrite Hf in Hframe. apply same_numbers_eq in Hframe.
  unfold leaving, between, state_at, by_tables. now rewrite Hframe.
Qed.

Lemma around_is_path given_states places back n :
  structure_ok given_states = true -> back < length places -> states_ok (hd [] given_states) places = true ->
  (forall i, i < n -> is_step st (leaving (hd [] given_states) places back (place (length places) back i))) ->
  path st (around (hd [] given_states) places back) n.
Proof.
  intros [[Hsizes _]%andb_prop Hcycles]%andb_prop Hback [Hinits Hlegal]%andb_prop Hsteps. split.
  - intros s k Hk.
    destruct (pairwise_nth _ _ _ _ _ Hsizes Hk) as (size & Hsize & [Hpositive%Nat.ltb_lt Henum]%andb_prop).
    assert (Hexact : size_of (S s) = size) by (unfold Evaluate.size_of; rewrite (nth_error_nth _ _ _ Hsize); lia).
    destruct k; cbn [has_kind contains domain finite_domain]; rewrite ?Hexact;
      [exact I | | now apply Nat.eqb_eq in Henum as -> | discriminate].
    exists (map inl (seq 0 size)). intros e (i & Hi & ->). apply in_map, in_seq. lia.
  - intros f how Hin. apply has_no_cycle_spec, (forallb_In Hcycles (in_map fst _ _ Hin)).
  - apply Forall_forall. intros s _ ps _.
    apply (finite_subset _ (tuple (set_tuple s))); [apply finite_tuples; intros; apply sort_is_finite | tauto].
  - exact (all_satisfied _ _ _ Hinits).
  - intros i _. rewrite all_below_spec in Hlegal. exact (all_satisfied _ _ _ (Hlegal _ (place_within _ _ Hback i))).
  - exact Hsteps.
Qed.

Lemma labels_ok_sound fixed places back n u :
  back < length places -> labels_ok fixed places back = true -> nth_error (temporal st) n = Some u ->
  means_until (around fixed places back) (length (symbols st) + n) u.
Proof.
  intros Hback Hlabels Hu i xs Hxs.
  assert (Hin : In (length (symbols st) + n, u) (numbered (length (symbols st)) (temporal st)))
    by (apply in_numbered; now exists n).
  apply (forallb_In Hlabels) in Hin. rewrite all_below_spec in Hin. specialize (Hin _ (place_within _ _ Hback i)).
  rewrite all_tuples_spec in Hin. rewrite <- to_bool_spec. cbn [around states]. rewrite (eqb_prop _ _ (Hin xs Hxs)).
  unfold until_at. rewrite (comes_spec _ _ Hback). unfold comes_at. now setoid_rewrite satisfies_spec.
Qed.

Lemma is_fair_sound fixed places back hs a :
  is_fair fixed places back hs a = true -> recurs (around fixed places back) hs a.
Proof.
  unfold is_fair. rewrite all_tuples_spec. intros Hall xs (p & Hp%in_seq & Hmet%satisfies_spec)%Hall%existsb_exists i.
  destruct (place_recurs (length places) back ltac:(lia) p ltac:(lia) i) as (j & Hj & <-). exists j.
  split; [lia | exact Hmet].
Qed.

Lemma is_occasion_sound v p hs : is_occasion v p hs = true -> occasion st v p hs.
Proof.
  unfold is_occasion, occasion, triggered. destruct (whenever p) as [t|]; [|intros ?%all_satisfied; now left].
  intros [?%satisfies_spec|Hclaim]%orb_prop; [now left | right]. destruct t as [[] [|x [|y [|z []]]]]; try discriminate.
  rewrite !andb_true_iff, !satisfies_spec in Hclaim. destruct Hclaim as [[[[?%term_eqb_eq _] ?%all_satisfied] ?] ?].
  now exists x, y, z.
Qed.

Theorem first_step_sound s : first_step_ok s = true -> has_first_step st.
Proof.
  intros [[Hstructure Hstates]%andb_prop Hmove%move_ok_sound]%andb_prop. eexists _, domain, _.
  apply (around_is_path _ (map mutable_part [first_now s; first_next s]) 1 1 Hstructure); [auto | exact Hstates|].
  intros [|i] Hi; [exact Hmove | lia].
Qed.

Theorem fair_trace_sound p t : fair_trace_ok p t = true -> has_fair_trace st p.
Proof.
  intros [Hstructure Htests]%andb_prop. cbv zeta in Htests. set (places := fold_left _ _ _) in Htests.
  destruct (elements _ _ _) as [hs|] eqn:Hhs; [|now rewrite andb_false_r in Htests].
  rewrite !andb_true_iff, !Nat.ltb_lt, all_below_spec in Htests.
  destruct Htests as [[[[[[Hback Htrigger] _] Hstates] Hlabels] Hmoves] [Hoccasion%is_occasion_sound Hfair]].
  exists _, domain, (around (hd [] (trace_states t)) places (loops_to t)), hs, (triggered_at t).
  split; [split|split; [|split]].
  - intros n. apply around_is_path; auto. intros i _. now eapply move_ok_sound, Hmoves, place_within.
  - intros n u. now apply labels_ok_sound.
  - exact (elements_tuple _ _ _ _ Hhs).
  - apply Forall_forall. intros a Hin. apply is_fair_sound, (forallb_In Hfair Hin).
  - now rewrite <- (place_first _ _ Hback _ Htrigger) in Hoccasion.
Qed.

End Traces.
