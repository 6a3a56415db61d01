(** What a transition leaves unchanged, and how the premises about one of its steps say so. Format 1
    has a formula for each such symbol. Format 2 reads it in the current state. *)

From Rankcert Require Import Open Behaviour Premise Laws Knowledge.

Record frame := { reads_unchanged_now : bool; stated_symbols : nat; may_change : list symbol }.

Definition frame_of (c : certificate) (t : transition) : frame := {|
  reads_unchanged_now := from_format_2 c;
  stated_symbols := length (symbols (claim c));
  may_change := modifies t ++ map fst (derived (claim c))
|}.

Definition is_unchanged (fr : frame) (f : symbol) : bool := (f <? stated_symbols fr) && negb (mem f (may_change fr)).

Definition is_held (fr : frame) (f : symbol) : bool := reads_unchanged_now fr && is_unchanged fr f.

(** ⟦a⟧ *)
Definition reading (fr : frame) : term -> term :=
  retense (fun when f => match when with Next => if is_held fr f then Now else Next | _ => when end).

Definition affects (fr : frame) (t : term) : bool :=
  negb (reads_unchanged_now fr && every_symbol (fun when f => match when with Next => is_held fr f | _ => true end) t).

(** A one-state formula needs no premise for this step. *)
Definition untouched (fr : frame) (t : term) : bool :=
  reads_unchanged_now fr &&
  every_symbol (fun when f => match when with Rigid => true | Now => is_held fr f | Next => false end) t.

(** The premise that [make] builds from the goal "[t] holds after the step", if one is needed. *)
Definition preserving (fr : frame) (t : term) (make : term -> premise) : list premise :=
  if untouched fr t then [] else [make (reading fr (if one_state t then prime t else any_of []))].

Definition frames (c : certificate) (fr : frame) : list term :=
  each (symbols (claim c)) (fun f d =>
    if mutable d && is_unchanged fr f then [equation Next f d (node_ (Apply Now f (result d))) 0] else []).

(** A step of one transition, at some arguments. *)
Record passage := { its_frame :> frame; step_formula : term; known_of_step : list term }.

Definition passage_of (c : certificate) (k : knowledge) (number : nat) (t : transition) (args : list open) : passage :=
  let fr := frame_of c t in {|
    its_frame := fr;
    step_formula := reading fr (all_of (read_at (body t) args 0 :: if from_format_2 c then [] else frames c fr));
    known_of_step := map (reading fr) (filter (affects fr) (of_steps k) ++ update_laws c number args)
  |}.

Definition step_given (k : knowledge) (p : passage) (more : list term) : term :=
  state_given k (known_of_step p ++ more).

Lemma is_unchanged_spec c t f : is_unchanged (frame_of c t) f = true <-> unchanged (claim c) t f.
Proof.
  unfold is_unchanged, unchanged. now rewrite andb_true_iff, Nat.ltb_lt, negb_true_iff, <- not_true_iff_false, mem_In.
Qed.

Section Soundness.
Context {U : Type} {D : Domain U}.

Definition respects (v : view U) (fr : frame) : Prop := forall f, is_unchanged fr f = true -> v Next f = v Now f.

Lemma true_reading {v fr} : respects v fr -> forall params t, true_in v params (reading fr t) <-> true_in v params t.
Proof.
  intros Hv params t. unfold true_under, reading. rewrite eval_retense.
  replace (fun when f => _) with v; [reflexivity|].
  extensionality when. extensionality f. destruct when, (is_held fr f) eqn:Hheld; auto.
  now apply andb_prop in Hheld as [_ ?%Hv].
Qed.

Lemma untouched_stays {r i fr t} : respects (in_step r i) fr -> untouched fr t = true ->
  forall params, eval (in_step r (S i)) params [] t = eval (in_step r i) params [] t.
Proof.
  intros Hv [_ Ht]%andb_prop params. apply (eval_symbols _ _ _ _ _ Ht).
  intros [] f; [reflexivity | now intros [_ ?%Hv]%andb_prop | discriminate].
Qed.

(** Either the formula stays true, or a premise has a goal that says it does. *)
Lemma preserving_cases {r i fr params t make} :
  all_valid r (preserving fr t make) -> respects (in_step r i) fr -> true_in (in_step r i) params t ->
  true_in (in_step r (S i)) params t \/
  exists kept, valid r (snd (make kept)) /\ (true_in (in_step r i) params kept -> true_in (in_step r (S i)) params t).
Proof.
  unfold preserving. intros Hvalid Hv Ht. destruct (untouched fr t) eqn:Huntouched.
  - left. unfold true_under. now rewrite (untouched_stays Hv Huntouched).
  - right. eexists. split; [exact (Forall_inv Hvalid)|]. rewrite (true_reading Hv). destruct (one_state t) eqn:Hstate.
    + unfold true_under. now rewrite eval_prime.
    + now rewrite true_any_of, Exists_nil.
Qed.

Lemma frames_true c fr v params : respects v fr -> Forall (true_in v params) (frames c fr).
Proof.
  intros Hv. apply Forall_flat_map, Forall_forall. intros [f d] _. destruct (_ && _) eqn:Htests; repeat constructor.
  apply andb_prop in Htests as [_ Hsame%Hv].
  apply (sat_equation v params [] _ _ _ _ (fun xs => as_sort (result d) (v Now f xs))).
  - intros. now apply denotes_Apply.
  - intros xs _. now rewrite Hsame.
Qed.

Lemma takes_respects c t xs v : takes (claim c) t xs v -> respects v (frame_of c t).
Proof. intros (_ & _ & Hsame) f Hf%is_unchanged_spec. auto. Qed.

Lemma passage_true c (b : behaviour c) k i t params args :
  definitions_ok c = true -> takes (claim c) t (snd (moves b i)) (in_step b i) ->
  denote (in_step b i) params [] args (snd (moves b i)) ->
  Forall (true_in (in_step b i) params) (of_states k) -> Forall (true_in (in_step b i) params) (of_steps k) ->
  let p := passage_of c k (fst (moves b i)) t args in
  true_in (in_step b i) params (step_formula p) /\
  forall more, Forall (true_in (in_step b i) params) more -> true_in (in_step b i) params (step_given k p more).
Proof.
  intros Hdefined Htakes Hargs Hstates Hsteps. pose proof (takes_respects _ _ _ _ Htakes) as Hv. split.
  - apply (true_reading Hv), true_all_of. constructor; [apply (true_read_at _ _ _ _ _ Hargs), Htakes|].
    destruct (from_format_2 c); auto using frames_true.
  - intros more Hmore. apply true_all_of. rewrite !Forall_app. repeat split; try assumption.
    apply Forall_map, (Forall_impl _ (fun t => proj2 (true_reading Hv params t))), Forall_app.
    split; [exact (incl_Forall (incl_filter _ _) Hsteps) | now apply update_laws_true].
Qed.

End Soundness.
