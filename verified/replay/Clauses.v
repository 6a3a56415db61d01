(** Propositional clauses, and unit propagation along given reasons. *)

From Coq Require Import NArith FMapPositive Classical.
From Rankcert Require Import Lists Sequence.

Definition literal : Type := N * bool.

Notation assignment := (PositiveMap.t bool).

(** Between steps, a variable has a value only if a clause of one literal gives it that value. *)
Record clauses := { derived_clauses : sequence (list literal); units : assignment; ends_empty : bool }.

Definition no_clauses : clauses := {| derived_clauses := empty; units := nothing; ends_empty := false |}.

Definition has_value (values : assignment) (l : literal) : bool := if find (fst l) values then true else false.

Definition is_false (values : assignment) (l : literal) : bool :=
  match find (fst l) values with Some b => xorb b (snd l) | None => false end.

Definition assign (values : assignment) (l : literal) : assignment :=
  if has_value values l then values else store (fst l) (snd l) values.

Definition add_clause (cs : clauses) (cl : list literal) : clauses := {|
  derived_clauses := push (derived_clauses cs) cl;
  units := match cl with [l] => assign (units cs) l | _ => units cs end;
  ends_empty := is_empty cl
|}.

(** Makes each literal false. None may be true already. *)
Fixpoint falsify (values : assignment) (cl : list literal) : option assignment :=
  match cl with
  | [] => Some values
  | (x, sign) :: rest =>
      if is_false values (x, negb sign) then None else falsify (assign values (x, negb sign)) rest
  end.

(** Each reason but the last forces one literal, and the last is false. *)
Fixpoint propagate (known : sequence (list literal)) (values : assignment) (reasons : list N) : bool :=
  match reasons with
  | [] => false
  | reason :: rest =>
      match option_map (filter (fun l => negb (is_false values l))) (get known reason) with
      | None => false
      | Some [] => is_empty rest
      | Some (forced :: others) =>
          negb (has_value values forced) &&
          forallb (fun l => (fst l =? fst forced)%N && Bool.eqb (snd l) (snd forced)) others &&
          propagate known (assign values forced) rest
      end
  end.

Definition follows (cs : clauses) (cl : list literal) (reasons : list N) : bool :=
  match falsify (units cs) cl with Some values => propagate (derived_clauses cs) values reasons | None => false end.

Section Soundness.
Variable model : N -> Prop.

Definition is_met (l : literal) : Prop := if snd l then model (fst l) else ~ model (fst l).

Definition agrees (values : assignment) : Prop := forall x sign, find x values = Some sign -> is_met (x, sign).

Definition all_met (known : sequence (list literal)) : Prop := forall i cl, get known i = Some cl -> Exists is_met cl.

Definition models (cs : clauses) : Prop :=
  all_met (derived_clauses cs) /\ agrees (units cs) /\ ends_empty cs = false.

Lemma models_no_clauses : models no_clauses.
Proof. repeat split; intros x y; cbn [no_clauses derived_clauses units]; now rewrite ?get_empty, ?find_nothing. Qed.

Lemma agrees_assign values l : agrees values -> is_met l -> agrees (assign values l).
Proof.
  intros Hvalues Hl x sign. unfold assign. destruct (has_value values l); [apply Hvalues|].
  rewrite find_store. destruct (N.eqb_spec x (fst l)) as [->|]; [now intros [= <-] | apply Hvalues].
Qed.

Lemma models_add cs cl : models cs -> Exists is_met cl -> models (add_clause cs cl).
Proof.
  intros (Hknown & Hunits & _) Hcl. repeat split; cbn [add_clause derived_clauses units ends_empty].
  - intros i cl'. rewrite get_push. destruct (i =? _)%N; [now intros [= <-] | apply Hknown].
  - destruct cl as [|l []]; auto. rewrite Exists_cons, Exists_nil in Hcl. apply agrees_assign; tauto.
  - now destruct Hcl.
Qed.

Lemma agrees_falsify cl : forall values values',
  agrees values -> ~ Exists is_met cl -> falsify values cl = Some values' -> agrees values'.
Proof.
  induction cl as [|[x sign] cl IH]; intros values values' Hvalues Hnone; cbn [falsify]; [now intros [= <-]|].
  destruct (is_false _ _); [discriminate|]. rewrite Exists_cons in Hnone. apply IH; [|tauto].
  apply agrees_assign; [exact Hvalues|]. destruct sign; cbn in *; tauto.
Qed.

Lemma met_is_not_false values l : agrees values -> is_met l -> is_false values l = false.
Proof.
  intros Hvalues. unfold is_false. destruct (find (fst l) values) as [b|] eqn:Hb; [|reflexivity].
  apply Hvalues in Hb. destruct l as [x []], b; cbn in *; tauto.
Qed.

Lemma propagate_sound known reasons :
  all_met known -> forall values, agrees values -> propagate known values reasons <> true.
Proof.
  intros Hknown. induction reasons as [|reason rest IH]; intros values Hvalues; [discriminate|]. cbn [propagate].
  destruct (get known reason) as [cl|] eqn:Hcl; [|discriminate]. cbn [option_map].
  apply Hknown, Exists_exists in Hcl as (l & Hin & Hl).
  assert (Hopen : In l (filter (fun l => negb (is_false values l)) cl)).
  { apply filter_In. now rewrite met_is_not_false. }
  destruct (filter _ cl) as [|forced others]; [contradiction|]. intros [[_ Hothers]%andb_prop Hrest]%andb_prop.
  revert Hrest. apply IH, agrees_assign; [exact Hvalues|]. destruct Hopen as [->|Hopen]; [exact Hl|].
  apply (forallb_In Hothers), andb_prop in Hopen as [Hx%N.eqb_eq Hsign%eqb_prop].
  unfold is_met. now rewrite <- Hx, <- Hsign.
Qed.

(** A model that falsified the clause would have every value that is assigned, and so falsify the
    last reason. *)
Lemma follows_sound cs cl reasons : models cs -> follows cs cl reasons = true -> Exists is_met cl.
Proof.
  intros (Hknown & Hunits & _). unfold follows. destruct (falsify _ cl) as [values|] eqn:Hvalues; [|discriminate].
  intros Hconflict. apply NNPP. intros Hnone. revert Hconflict.
  apply propagate_sound; eauto using agrees_falsify.
Qed.

End Soundness.
