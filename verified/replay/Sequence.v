(** Lists that grow at the end, and are quick to index. *)

From Coq Require Import NArith FMapPositive Lia.

Definition find {A} (key : N) (m : PositiveMap.t A) : option A := PositiveMap.find (N.succ_pos key) m.

Definition store {A} (key : N) (x : A) (m : PositiveMap.t A) : PositiveMap.t A := PositiveMap.add (N.succ_pos key) x m.

Definition nothing {A} : PositiveMap.t A := PositiveMap.empty A.

Lemma find_nothing {A} key : find key (@nothing A) = None.
Proof. apply PositiveMap.gempty. Qed.

Lemma find_store {A} key key' (x : A) m : find key (store key' x m) = if (key =? key')%N then Some x else find key m.
Proof.
  destruct (N.eqb_spec key key') as [->|Hdiffer]; [apply PositiveMap.gss | apply PositiveMap.gso].
  intros Hsame%(f_equal Pos.pred_N). now rewrite !N.pos_pred_succ in Hsame.
Qed.

Record sequence (A : Type) := { size : N; cells : PositiveMap.t A }.
Arguments size {A}.
Arguments cells {A}.

Definition empty {A} : sequence A := {| size := 0; cells := nothing |}.

Definition get {A} (s : sequence A) (i : N) : option A := if (i <? size s)%N then find i (cells s) else None.

Definition push {A} (s : sequence A) (x : A) : sequence A :=
  {| size := N.succ (size s); cells := store (size s) x (cells s) |}.

Lemma get_empty {A} i : get (@empty A) i = None.
Proof. now destruct i. Qed.

Lemma get_push {A} (s : sequence A) x i : get (push s x) i = if (i =? size s)%N then Some x else get s i.
Proof.
  unfold get, push. cbn [size cells]. rewrite find_store.
  destruct (N.eqb_spec i (size s)), (N.ltb_spec i (N.succ (size s))), (N.ltb_spec i (size s)); auto; lia.
Qed.

Lemma get_size {A} (s : sequence A) : get s (size s) = None.
Proof. unfold get. now rewrite N.ltb_irrefl. Qed.
