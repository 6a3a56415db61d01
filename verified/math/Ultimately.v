(** What holds from some time on. *)

From Coq Require Import Classical.
From Rankcert Require Import Lists Meaning.

Definition ultimately (P : nat -> Prop) : Prop := exists start, forall i, start <= i -> P i.

Lemma ultimately_always (P : nat -> Prop) : (forall i, P i) -> ultimately P.
Proof. now exists 0. Qed.

Lemma ultimately_mono {P Q : nat -> Prop} : ultimately P -> (forall i, P i -> Q i) -> ultimately Q.
Proof. intros [start HP] Himplies. exists start. auto. Qed.

Lemma ultimately_both {P Q : nat -> Prop} : ultimately P -> ultimately Q -> ultimately (fun i => P i /\ Q i).
Proof. intros [m HP] [n HQ]. exists (m + n). intros i Hi. split; [apply HP | apply HQ]; lia. Qed.

Lemma ultimately_next {P : nat -> Prop} : ultimately P -> ultimately (fun i => P (S i)).
Proof. intros [start HP]. exists start. auto. Qed.

Lemma ultimately_all {A} (X : A -> Prop) (P : A -> nat -> Prop) :
  finite X -> (forall x, X x -> ultimately (P x)) -> ultimately (fun i => forall x, X x -> P x i).
Proof.
  intros [l Hl] Heach.
  enough (Hlisted : ultimately (fun i => forall x, In x l -> X x -> P x i)) by (apply (ultimately_mono Hlisted); auto).
  clear Hl. induction l as [|x l IH]; [now apply ultimately_always|]. destruct (classic (X x)) as [Hx|Hx].
  - apply (ultimately_mono (ultimately_both (Heach x Hx) IH)). intros i [] y [<-|]; auto.
  - apply (ultimately_mono IH). intros i Hrest y [<-|]; [contradiction | auto].
Qed.

Lemma from_then_on (P : nat -> Prop) start :
  P start -> (forall i, start <= i -> P i -> P (S i)) -> forall i, start <= i -> P i.
Proof. intros Hfirst Hnext. induction 1; auto. Qed.

(** A condition that cannot be lost ends up true or ends up false. *)
Lemma ultimately_decided (P : nat -> Prop) :
  ultimately (fun i => P i -> P (S i)) -> ultimately P \/ ultimately (fun i => ~ P i).
Proof.
  intros [start Hstays]. destruct (classic (exists i, start <= i /\ P i)) as [(i & Hi & Hholds)|Hnever].
  - left. exists i. apply from_then_on; [exact Hholds|]. intros j Hj. apply Hstays. lia.
  - right. exists start. eauto.
Qed.

(** What never grows in a well-founded order ends up constant. *)
Lemma ultimately_constant {A} (R : A -> A -> Prop) (x : nat -> A) :
  well_founded R -> ultimately (fun i => R (x (S i)) (x i) \/ x (S i) = x i) -> ultimately (fun i => x (S i) = x i).
Proof.
  intros Hfounded [start Hdown]. remember (x start) as top eqn:Htop. revert start Hdown Htop.
  induction (Hfounded top) as [top _ IH]. intros start Hdown ->.
  apply NNPP. intros Hmoves.
  assert (Hsame : forall i, start <= i -> x i = x start).
  { apply from_then_on; [reflexivity|]. intros i Hi Hbefore. destruct (Hdown i Hi) as [Hfalls|]; [|congruence].
    rewrite Hbefore in Hfalls. destruct Hmoves. apply (IH _ Hfalls (S i)); [|reflexivity].
    intros j Hj. apply Hdown. lia. }
  apply Hmoves. exists start. intros i Hi. now rewrite (Hsame i), (Hsame (S i)) by lia.
Qed.

(** What obeys the law of "[waits] until [is_final]", and is again and again false or fulfilled, has that meaning. *)
Lemma until_by_law (owed waits is_final : nat -> Prop) :
  (forall i, owed i <-> is_final i \/ waits i /\ owed (S i)) -> (forall i, exists j, i <= j /\ (owed j -> is_final j)) ->
  forall i, owed i <-> exists j, i <= j /\ is_final j /\ forall k, i <= k < j -> waits k.
Proof.
  intros Hlaw Hsettles i. split.
  - destruct (Hsettles i) as (j & Hj & Hsettled). remember (j - i) as d eqn:Hd. revert i Hj Hd.
    induction d as [|d IH]; intros i Hj Hd Howed; [exists i; replace j with i in * by lia; repeat split; auto; lia|].
    apply Hlaw in Howed as [|[Hwaits (last & ? & ? & Hbefore)%IH]]; try lia; [exists i; repeat split; auto; lia|].
    exists last. repeat split; auto; [lia|]. intros k Hk. destruct (Nat.eq_dec i k) as [<-|]; [auto | apply Hbefore; lia].
  - intros (j & Hj & Hfinal & Hbefore). remember (j - i) as d eqn:Hd. revert i Hj Hbefore Hd.
    induction d as [|d IH]; intros i Hj Hbefore Hd; apply Hlaw; [left; now replace i with j by lia | right].
    split; [apply Hbefore | apply IH]; try lia. intros k Hk. apply Hbefore. lia.
Qed.
