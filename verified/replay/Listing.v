(** The terms that a refutation may name. The position of a formula is its propositional variable. *)

From Coq Require Import NArith FMapPositive.
From Rankcert Require Import Logic Sequence Clauses Rules.

(** Each term is listed with whether it is closed. The [index] only suggests where a term may be. *)
Record listing := { listed : sequence (term * bool); index : PositiveMap.t (list N) }.

Definition no_terms : listing := {| listed := empty; index := nothing |}.

Definition term_at (l : listing) (position : N) : option term := option_map fst (get (listed l) position).

Definition closed_at (l : listing) (position : N) : option term :=
  match get (listed l) position with Some (t, true) => Some t | _ => None end.

Section Listing.
(** Any function will do. A good one makes the checker fast. *)
Variable hash : term -> N.

Definition candidates (l : listing) (key : N) : list N := match find key (index l) with Some ps => ps | None => [] end.

Definition position_among (l : listing) (key : N) (t : term) : option N :=
  List.find (fun p => match term_at l p with Some t' => term_eqb t t' | None => false end) (candidates l key).

Definition enlist (l : listing) (t : term) (is_closed : bool) : listing * N :=
  let key := hash t in
  match position_among l key t with
  | Some position => (l, position)
  | None =>
      let position := size (listed l) in
      ({| listed := push (listed l) (t, is_closed); index := store key (position :: candidates l key) (index l) |},
       position)
  end.

(** Both ways of writing an equation have the variable of the earlier one. *)
Definition variable_of (l : listing) (t : term) (position : N) : N :=
  match t with
  | Node Equal [a; b] =>
      let mirror := equal b a in
      match position_among l (hash mirror) mirror with Some other => N.min position other | None => position end
  | _ => position
  end.

Definition unsigned (formula : term * bool) : term * bool :=
  match formula with (Node Not [inner], sign) => (inner, negb sign) | _ => formula end.

Fixpoint literals (l : listing) (cl : clause) : listing * list literal :=
  match cl with
  | [] => (l, [])
  | formula :: rest =>
      let (t, sign) := unsigned formula in
      let (l1, position) := enlist l t true in
      let (l2, others) := literals l1 rest in
      (l2, (variable_of l1 t position, sign) :: others)
  end.

Lemma position_among_spec l key t position : position_among l key t = Some position -> term_at l position = Some t.
Proof.
  intros [_ Hfound]%find_some. destruct (term_at l position); [|discriminate]. now rewrite (term_eqb_eq _ _ Hfound).
Qed.

Section Soundness.
Context {U : Type} {D : Domain U} (v : view U) (params : nat -> value U) (model : N -> Prop).

(** Each variable has the truth value of its formula. *)
Definition reflects (l : listing) : Prop :=
  forall position t, term_at l position = Some t -> model position <-> true_in v params t.

Lemma enlist_spec l t is_closed :
  reflects (fst (enlist l t is_closed)) -> reflects l /\ (model (snd (enlist l t is_closed)) <-> true_in v params t).
Proof.
  unfold enlist. destruct (position_among l (hash t) t) as [position|] eqn:Hfound; cbn [fst snd].
  - apply position_among_spec in Hfound. auto.
  - unfold reflects, term_at. cbn [listed]. intros Hnew. split.
    + intros position t' Hold. apply Hnew. rewrite get_push.
      destruct (N.eqb_spec position (size (listed l))) as [->|]; [now rewrite get_size in Hold | exact Hold].
    + apply Hnew. now rewrite get_push, N.eqb_refl.
Qed.

Lemma variable_of_spec l t position :
  reflects l -> (model position <-> true_in v params t) -> model (variable_of l t position) <-> true_in v params t.
Proof.
  intros Hl Hposition. destruct t as [[] [|a [|b []]]]; try exact Hposition. cbn [variable_of].
  destruct (position_among _ _ _) as [other|] eqn:Hfound; [|exact Hposition]. apply N.min_case; [exact Hposition|].
  rewrite (Hl _ _ (position_among_spec _ _ _ _ Hfound)), true_equal, (true_equal v params [] a b). now split.
Qed.

Lemma unsigned_spec formula : has_sign v params (unsigned formula) <-> has_sign v params formula.
Proof.
  destruct formula as [[[] [|inner []]] sign]; try reflexivity.
  destruct sign; cbn [unsigned has_sign fst snd negb]; rewrite true_Not; tauto.
Qed.

Lemma literals_spec cl : forall l, reflects (fst (literals l cl)) ->
  reflects l /\ (Exists (is_met model) (snd (literals l cl)) <-> satisfied v params cl).
Proof.
  unfold satisfied. induction cl as [|formula rest IH]; intros l; cbn [literals].
  - cbn. now rewrite !Exists_nil.
  - rewrite Exists_cons, <- unsigned_spec. destruct (unsigned formula) as [t sign].
    pose proof (enlist_spec l t true) as Hfirst. destruct (enlist l t true) as [l1 position].
    specialize (IH l1). destruct (literals l1 rest) as [l2 others]. cbn [fst snd] in *.
    intros [Hl1 Hothers]%IH. destruct (Hfirst Hl1) as [Hl Hposition%(variable_of_spec l1 t _ Hl1)].
    split; [exact Hl|]. rewrite Exists_cons, Hothers. destruct sign; cbn; tauto.
Qed.

End Soundness.
End Listing.
