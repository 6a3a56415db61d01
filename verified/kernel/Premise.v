(** What the rules ask of their premises. *)

From Rankcert Require Export Logic Certificate.

Notation "a |- b" := {| given := a; goal := b |} (at level 70, only parsing).

Definition label_code (l : label) : list nat :=
  match l with
  | OfLemma n => [0; n]
  | Initiation n => [1; n]
  | Consecution n t => [2; n; t]
  | Always n t => [3; n; t]
  | Trigger a n => [4; a; n]
  | StaysPending a n t => [5; a; n; t]
  | IsConserved a t => [6; a; t]
  | SomeHelpful a => [7; a]
  | StaysHelpful a n t => [8; a; n; t]
  | IsReduced a n t => [9; a; n; t]
  | Link a n => [10; a; n]
  | Settles a t => [11; a; t]
  | Helps a n => [12; a; n]
  end.

Definition implication_eqb (p q : implication) : bool := term_eqb (goal p) (goal q) && term_eqb (given p) (given q).

Definition premise_eqb (p q : premise) : bool :=
  same_numbers (label_code (fst p)) (label_code (fst q)) && implication_eqb (snd p) (snd q).

Lemma implication_eqb_eq p q : implication_eqb p q = true -> p = q.
Proof. destruct p, q. intros [Hgoal%term_eqb_eq Hgiven%term_eqb_eq]%andb_prop. cbn in *. congruence. Qed.

Section Validity.
Context {U : Type} {D : Domain U}.

(** In any two states with the immutable symbols of this run. *)
Definition valid (r : run U) (p : implication) : Prop :=
  forall now next params, let v := between (immutable r) now next in
    true_in v params (given p) -> true_in v params (goal p).

Definition all_valid (r : run U) : list premise -> Prop := Forall (fun p => valid r (snd p)).

Lemma first_valid {r l a b rest} : all_valid r ((l, a |- b) :: rest) ->
  forall i params, true_in (in_step r i) params a -> true_in (in_step r i) params b.
Proof. intros Hall i. exact (Forall_inv Hall _ _). Qed.

End Validity.
