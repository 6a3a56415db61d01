(** Ranks, with no syntax: what the constructors compare, and why it cannot fall for ever.

    The paper gives each constructor a function into a well-founded order. All that a proof of
    liveness uses of it is [settles], and that can be shown directly, with no ordinals or multisets. *)

From Coq Require Import Classical ClassicalEpsilon.
From Rankcert Require Import Lists Meaning Finite Ultimately.

Inductive mode := Conserved | Reduced.

Section Ranks.
Context {A : Type}.
Implicit Types (i j : nat) (low high y z : list A).

(** [compares m i low high]: the rank at [low] after step [i] is at most, or is below, that at [high]
    before it. These are the tuples of the enclosing constructors. Outside its [support], a rank is
    minimal. *)
Record rank := { compares : mode -> nat -> list A -> list A -> Prop; support : nat -> list A -> Prop }.

Notation keeps k := (compares k Conserved).
Notation falls k := (compares k Reduced).

Definition along (R : nat -> list A -> list A -> Prop) (thread : nat -> list A) i : Prop :=
  R i (thread (S i)) (thread i).

Record is_rank (k : rank) : Prop := {
  falls_keeps : forall i low high, falls k i low high -> keeps k i low high;
  falls_supported : forall i low high, falls k i low high -> support k i high;
  keeps_supported : forall i low high, keeps k i low high -> support k (S i) low -> support k i high;
  settles : forall thread,
    ultimately (along (keeps k) thread) -> ultimately (fun i => ~ along (falls k) thread i)
}.

(** The rank with one value, in which lists of parts end. *)
Definition flat : rank := {| compares m _ _ _ := m = Conserved; support _ _ := False |}.

Lemma flat_is_rank : is_rank flat.
Proof. split; cbn; try easy. intros thread _. now apply ultimately_always. Qed.

(** * Bin *)

Definition binary (P : nat -> list A -> Prop) : rank := {|
  compares m i low high :=
    match m with Conserved => P (S i) low -> P i high | Reduced => P i high /\ ~ P (S i) low end;
  support := P
|}.

Lemma binary_is_rank P : is_rank (binary P).
Proof.
  split; unfold along; cbn; try tauto. intros thread Hkeeps.
  destruct (ultimately_decided (fun i => ~ P i (thread i))) as [Hfalse|Htrue].
  - apply (ultimately_mono Hkeeps). tauto.
  - apply (ultimately_mono Hfalse). tauto.
  - apply (ultimately_mono (ultimately_next Htrue)). tauto.
Qed.

(** * Pos *)

(** An order that may depend on the state. *)
Definition order : Type := nat -> list A -> list A -> Prop.

(** It is well-founded, and step [i] does not change it. *)
Definition steady (less : order) i : Prop := well_founded (less i) /\ forall y z, less (S i) y z <-> less i y z.

Lemma steady_order less :
  ultimately (steady less) -> exists R, well_founded R /\ ultimately (fun i => forall y z, less i y z -> R y z).
Proof.
  intros [start Hsteady]. exists (less start). split; [now apply Hsteady|]. exists start.
  apply (from_then_on (fun i => forall y z, less i y z -> less start y z)); [auto|].
  intros i Hi Hbefore y z Hless. now apply Hbefore, (Hsteady i Hi).
Qed.

Lemma steady_descent less (x : nat -> list A) :
  ultimately (fun i => steady less i /\ (less i (x (S i)) (x i) \/ x (S i) = x i)) ->
  ultimately (fun i => x (S i) = x i /\ ~ less i (x (S i)) (x i)).
Proof.
  intros Hdown. destruct (steady_order less) as (R & Hfounded & Hwithin); [apply (ultimately_mono Hdown); tauto|].
  assert (Hconstant : ultimately (fun i => x (S i) = x i)).
  { apply (ultimately_constant R x Hfounded), (ultimately_mono (ultimately_both Hdown Hwithin)). intuition. }
  apply (ultimately_mono (ultimately_both Hconstant Hwithin)). intros i [-> Hless].
  split; [reflexivity|]. now intros Hself%Hless%(founded_irreflexive R Hfounded).
Qed.

Definition position (less : order) (place : nat -> list A -> list A) : rank := {|
  compares m i low high :=
    steady less i /\ (less i (place (S i) low) (place i high) \/ m = Conserved /\ place (S i) low = place i high);
  support _ _ := True
|}.

Lemma position_is_rank less place : is_rank (position less place).
Proof.
  split; unfold along; cbn; try tauto. intros thread Hkeeps. eapply ultimately_mono.
  - apply (steady_descent less (fun i => place i (thread i))), (ultimately_mono Hkeeps). tauto.
  - cbn. intuition discriminate.
Qed.

(** * Lex, and so Pw: what falls pointwise falls lexicographically *)

Definition lexicographic (a b : rank) : rank := {|
  compares m i low high := falls a i low high \/ keeps a i low high /\ compares b m i low high;
  support i high := support a i high \/ support b i high
|}.

Lemma lexicographic_is_rank a b : is_rank a -> is_rank b -> is_rank (lexicographic a b).
Proof.
  intros [? ? ? a_settles] [? ? ? b_settles]. split; unfold along in *; cbn; [intuition eauto..|].
  intros thread Hkeeps.
  assert (Ha : ultimately (fun i => ~ falls a i (thread (S i)) (thread i))).
  { apply a_settles, (ultimately_mono Hkeeps). intuition. }
  assert (Hb : ultimately (fun i => ~ falls b i (thread (S i)) (thread i))).
  { apply b_settles, (ultimately_mono (ultimately_both Hkeeps Ha)). tauto. }
  apply (ultimately_mono (ultimately_both Ha Hb)). tauto.
Qed.

(** * Lin *)

(** [a] where the guard holds, and above all that [b] where it does not. *)
Definition linear (guard : nat -> list A -> Prop) (a b : rank) : rank := {|
  compares m i low high :=
    guard (S i) low /\ (guard i high -> compares a m i low high) \/
    ~ guard (S i) low /\ ~ guard i high /\ compares b m i low high;
  support i high := guard i high -> support a i high
|}.

Lemma linear_is_rank guard a b : is_rank a -> is_rank b -> is_rank (linear guard a b).
Proof.
  intros [? ? ? a_settles] [? ? ? b_settles]. split; unfold along in *; cbn; [intuition eauto..|].
  intros thread Hkeeps.
  destruct (ultimately_decided (fun i => guard i (thread i))) as [Harm|Harm].
  - apply (ultimately_mono Hkeeps). tauto.
  - unshelve eapply (ultimately_mono (ultimately_both Harm (a_settles thread _))); [|cbn; tauto].
    apply (ultimately_mono (ultimately_both Hkeeps Harm)). tauto.
  - pose proof (ultimately_next Harm) as Hnext.
    unshelve eapply (ultimately_mono (ultimately_both Hnext (b_settles thread _))); [|cbn; tauto].
    apply (ultimately_mono (ultimately_both Hkeeps Hnext)). tauto.
Qed.

End Ranks.

Arguments rank : clear implicits.
Arguments order : clear implicits.
Notation keeps k := (compares k Conserved).
Notation falls k := (compares k Reduced).
