(** The rule for freedom from deadlock. *)

From Rankcert Require Import Open Behaviour Premise Knowledge Frame.

Section Deadlock.
Variables (c : certificate) (k : knowledge).

Definition update_ok (t : transition) (scope : list sort) (update : symbol * term) : bool :=
  let (f, value) := update in
  let d := declared c f in
  (f <? length (symbols (claim c))) && mutable d && negb (is_unchanged (frame_of c t) f) &&
  admits (scope ++ arguments d) Now value && (sort_of value =? result d).

(** A successor's premise, and that its guard holds somewhere. *)
Definition successor_premise (s : successor) : option (implication * term) :=
  let? t := nth_error (transitions (claim c)) (successor_transition s) in
  let ss := parameters t ++ choices s in
  let scope := params_from 0 ss in
  let assigned '(f, value) := equation Next f (declared c f) (fun y => read_at value (scope ++ y)) 0 in
  let legal_after := prime (all_of (map sentence (map snd (derived (claim c))))) in
  provided (sorts_ok c ss && admits_formula ss Now (successor_guard s) &&
            increasing (map fst (successor_updates s)) && forallb (update_ok t ss) (successor_updates s))
    (all_of (all_of (of_states k) :: read_at (successor_guard s) scope 0 :: map assigned (successor_updates s)) |-
       reading (frame_of c t) (all_of [read_at (body t) (params_from 0 (parameters t)) 0; legal_after]),
     exists_ ss (read_at (successor_guard s)) 0).

Definition against_deadlock (ss : list successor) : option (list implication) :=
  let? found := all_some (map successor_premise ss) in
  provided (one_state (all_of (of_states k))) (map fst found ++ [all_of (of_states k) |- any_of (map snd found)]).

Context {U : Type} {D : Domain U} (b : behaviour c) (i : nat).
Hypothesis known : knows b k.
Hypothesis is_reached : reached b i.

Definition leads_to (next : state U) : Prop :=
  is_step (claim c) (between (immutable b) (states b i) next) /\
  Forall (holds (between (immutable b) next next) []) (map snd (derived (claim c))).

(** The next state has the successor's updates, and is like this one elsewhere. *)
Lemma successor_sound s p somewhere :
  one_state (all_of (of_states k)) = true -> successor_premise s = Some (p, somewhere) -> valid b p ->
  true_in (in_step b i) (item []) somewhere -> exists next, leads_to next.
Proof.
  unfold successor_premise. intros Hknown. destruct (nth_error _ _) as [t|] eqn:Ht; [|discriminate].
  intros [[[[_ Hguard%admits_formula_tense]%andb_prop Honce%increasing_NoDup]%andb_prop Hupdates]%andb_prop
    Hpair]%provided_inv.
  apply pair_equal_spec in Hpair as [<- <-].
  intros Hvalid (xs & Hxs & Hholds)%(sat_exists_read_at _ _ [] _ _ [] [] (Forall2_nil _)).
  set (next f := match lookup f (successor_updates s) with
                 | Some value => fun ys => eval (in_step b i) (item (xs ++ ys)) [] value
                 | None => states b i f
                 end).
  set (v := between (immutable b) (states b i) next). exists next.
  assert (Hstate : forall params e, one_state e = true -> eval v params [] e = eval (in_step b i) params [] e).
  { intros. now apply eval_one_state. }
  assert (Hframe : respects v (frame_of c t)).
  { intros f Hunchanged. unfold v, between, next. destruct (lookup f _) eqn:Hf; [|reflexivity].
    apply lookup_In, (forallb_In Hupdates) in Hf. unfold update_ok in Hf. now rewrite Hunchanged, andb_false_r in Hf. }
  pose proof (denote_only v [] _ _ Hxs) as Hscope. specialize (Hvalid (states b i) next (item xs)).
  cbn [given goal] in Hvalid. fold v in Hvalid.
  rewrite (true_reading Hframe), !true_all_of, !Forall_cons_iff in Hvalid. destruct Hvalid as (Hbody & Hlegal & _).
  - repeat split.
    + unfold true_under. rewrite Hstate by exact Hknown. now apply true_all_of, known.
    + apply (true_read_at _ _ _ _ _ Hscope). unfold holds. now rewrite Hstate.
    + apply Forall_map, Forall_forall. intros [f value] Hin.
      pose proof (forallb_In Hupdates Hin) as [[_ Hvalue%admits_tense]%andb_prop Hsort%Nat.eqb_eq]%andb_prop.
      apply (sat_equation v _ [] _ _ _ _ (fun ys => eval v (item (xs ++ ys)) [] value)); [intros; solve_denote|].
      intros ys _. rewrite Hstate, <- Hsort by exact Hvalue. unfold v, between, next.
      rewrite (In_lookup _ _ _ Honce Hin).
      apply as_sort_id, eval_of_sort.
  - split.
    + apply tuple_split in Hxs as (args & chosen & Hargs & _ & ->). exists t, args.
      split; [exact (nth_error_In _ _ Ht)|].
      split; [exact Hargs|]. split; [|now intros f ?%is_unchanged_spec%Hframe].
      revert Hbody. now apply true_read_at, denote_first.
    + unfold true_under, v in Hlegal. rewrite eval_prime_between in Hlegal.
      now apply true_all_of, true_sentences in Hlegal.
Qed.

Theorem against_deadlock_sound ss ps : against_deadlock ss = Some ps -> Forall (valid b) ps -> exists next, leads_to next.
Proof.
  unfold against_deadlock. destruct (all_some _) as [found|] eqn:Hfound; [apply all_some_inv in Hfound | discriminate].
  intros [Hknown <-]%provided_inv [Hsuccessors Hsome%Forall_inv]%Forall_app.
  specialize (Hsome (states b i) (states b (S i)) (item [])). cbn [given goal] in Hsome.
  rewrite true_all_of, true_any_of, Exists_map, Exists_exists in Hsome.
  destruct Hsome as ([p somewhere] & Hin & Hsomewhere); [now apply known|].
  pose proof (in_map Some _ _ Hin) as Hs. rewrite <- Hfound in Hs. apply in_map_iff in Hs as (s & Hs & _).
  exact (successor_sound s p somewhere Hknown Hs (Forall_In Hsuccessors (in_map fst _ _ Hin)) Hsomewhere).
Qed.

End Deadlock.
