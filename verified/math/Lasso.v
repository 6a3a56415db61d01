(** A lasso of [count] places, whose last step returns to [back]. *)

From Rankcert Require Import Lists.

Section Lasso.
Variables count back : nat.

Definition next_place (p : nat) : nat := if S p <? count then S p else back.

Fixpoint place (time : nat) : nat := match time with 0 => 0 | S time => next_place (place time) end.

(** Whether [finally] comes within so many steps, with [meanwhile] at each place before it. *)
Fixpoint comes (meanwhile finally : nat -> bool) (steps p : nat) : bool :=
  match steps with 0 => false | S steps => finally p || meanwhile p && comes meanwhile finally steps (next_place p) end.

Hypothesis returns : back < count.

Lemma place_within time : place time < count.
Proof. destruct time; cbn [place]; [lia|]. unfold next_place. now destruct (Nat.ltb_spec (S (place time)) count). Qed.

Lemma place_first time : time < count -> place time = time.
Proof.
  induction time as [|time IH]; intros Htime; [reflexivity|]. cbn [place]. unfold next_place.
  rewrite IH by lia. now rewrite (proj2 (Nat.ltb_lt _ _) Htime).
Qed.

Lemma place_repeats time : place (time + count) = place (time + back).
Proof.
  induction time as [|time IH]; cbn [Nat.add place]; [|now rewrite IH]. rewrite (place_first back returns).
  replace count with (S (pred count)) at 1 by lia. cbn [place]. rewrite place_first by lia. unfold next_place.
  destruct (Nat.ltb_spec (S (pred count)) count); [lia | reflexivity].
Qed.

Lemma place_recurs p : back <= p < count -> forall i, exists j, i + back <= j /\ place j = p.
Proof.
  intros Hp. induction i as [|i (j & Hj & Hplace)]; [exists p; now rewrite place_first|].
  exists (j - back + count). rewrite place_repeats, Nat.sub_add by lia. split; [lia | exact Hplace].
Qed.

Lemma place_soon i j : i <= j -> exists k, i <= k <= j /\ k < i + count /\ place k = place j.
Proof.
  induction j as [j IH] using lt_wf_ind. intros Hj. destruct (le_lt_dec (i + count) j); [|now exists j].
  destruct (IH (j - count + back)) as (k & Hk & Hsoon & Hplace); [lia..|]. exists k.
  rewrite <- place_repeats, Nat.sub_add in Hplace by lia. repeat split; auto; lia.
Qed.

Section Until.
Variables meanwhile finally : nat -> bool.

Definition comes_at (i j : nat) : Prop :=
  i <= j /\ finally (place j) = true /\ forall k, i <= k < j -> meanwhile (place k) = true.

Lemma comes_within steps :
  forall i, comes meanwhile finally steps (place i) = true <-> exists j, j < i + steps /\ comes_at i j.
Proof.
  unfold comes_at.
  induction steps as [|steps IH]; intros i; cbn [comes]; [split; [discriminate | intros (j & ? & ? & _); lia]|].
  rewrite orb_true_iff, andb_true_iff, (IH (S i)). split.
  - intros [Hnow|(Hnow & j & ? & ? & ? & Hbefore)]; [exists i | exists j]; repeat split; auto; try lia.
    intros k Hk. destruct (Nat.eq_dec i k) as [<-|]; [exact Hnow | apply Hbefore; lia].
  - intros (j & ? & ? & Hfinally & Hbefore). destruct (Nat.eq_dec i j) as [->|]; [now left | right].
    split; [apply Hbefore; lia|]. exists j. repeat split; auto; try lia. intros k Hk. apply Hbefore. lia.
Qed.

(** One round is far enough to look. *)
Lemma comes_spec i : comes meanwhile finally count (place i) = true <-> exists j, comes_at i j.
Proof.
  rewrite comes_within. split; [intros (j & _ & Hj); eauto|]. intros (j & Hj & Hfinally & Hbefore).
  destruct (place_soon i j Hj) as (k & Hk & Hsoon & Hplace). exists k. unfold comes_at. rewrite Hplace.
  repeat split; auto; try lia. intros l Hl. apply Hbefore. lia.
Qed.
End Until.

End Lasso.
