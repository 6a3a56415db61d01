(** What an argument shows, and so what a later one may take from it. *)

From Rankcert Require Import Ultimately Open Behaviour.

Definition is_phase (a : argument) : bool := if phase_lemma (its_phase a) then true else false.

(** The property of an earlier argument, unless that is a phase. *)
Definition proved_property (earlier : list argument) (n : nat) : option property :=
  let? a := nth_error earlier n in provided (negb (is_phase a)) (proves a).

Section Phases.
Context {U : Type} {D : Domain U} {c : certificate} (b : behaviour c).

(** If the run is fair and waits for ever, the lemma holds from some time on. *)
Definition stabilizes (p : property) (lemma : term) : Prop :=
  forall hs, tuple (quantified p) hs -> fair b p hs ->
    forall start, triggered (claim c) (in_step b start) p hs ->
      (forall i, start <= i -> ~ holds (in_step b i) hs (eventually p)) ->
      ultimately (fun i => holds (in_step b i) hs lemma).

Definition is_established (a : argument) : Prop :=
  match phase_lemma (its_phase a) with
  | Some lemma => stabilizes (proves a) lemma
  | None => responds (claim c) b (proves a)
  end.

Lemma whole_responds a : is_established a -> negb (is_phase a) = true -> responds (claim c) b (proves a).
Proof. unfold is_established, is_phase. now destruct (phase_lemma _). Qed.

Lemma proved_property_responds {earlier n p} :
  Forall is_established earlier -> proved_property earlier n = Some p -> responds (claim c) b p.
Proof.
  intros Hearlier. unfold proved_property. destruct (nth_error earlier n) as [a|] eqn:Ha; [|discriminate].
  intros [Hwhole <-]%provided_inv. exact (whole_responds a (Forall_In Hearlier (nth_error_In _ _ Ha)) Hwhole).
Qed.

End Phases.
