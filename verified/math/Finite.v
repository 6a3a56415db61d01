(** Finite sets, and orders without endless chains. *)

From Coq Require Import Classical ClassicalEpsilon Relations Wellfounded.
From Rankcert Require Import Lists Meaning.

(** [f] takes finitely many values on [X]. *)
Definition few {A B} (X : A -> Prop) (f : A -> B) : Prop := exists l, forall a, X a -> In (f a) l.

Lemma finite_subset {A} (P Q : A -> Prop) : finite Q -> (forall x, P x -> Q x) -> finite P.
Proof. intros [l Hl] Hsubset. exists l. auto. Qed.

Lemma few_subset {A B} (X Y : A -> Prop) (f : A -> B) : few Y f -> (forall a, X a -> Y a) -> few X f.
Proof. intros [l Hl] Hsubset. exists l. auto. Qed.

Lemma few_within {A B} (X : A -> Prop) (f : A -> B) P : finite P -> (forall a, X a -> P (f a)) -> few X f.
Proof. intros [l Hl] Hwithin. exists l. auto. Qed.

Lemma few_cases {A B C} (X : A -> Prop) (f : A -> B) (cases : list C) (case : C -> A -> Prop) :
  (forall a, X a -> exists k, In k cases /\ case k a) ->
  (forall k, In k cases -> few (fun a => X a /\ case k a) f) -> few X f.
Proof.
  intros Hcover Hfew.
  enough (Hunion : exists l, forall k a, In k cases -> X a -> case k a -> In (f a) l).
  { destruct Hunion as [l Hl]. exists l. intros a Ha. destruct (Hcover a Ha) as (k & ? & ?). eauto. }
  clear Hcover. induction cases as [|k cases IH]; [now exists []|].
  destruct (Hfew k (or_introl eq_refl)) as [l Hl], IH as [l' Hl']; [auto using in_cons|].
  exists (l ++ l'). intros k' a [<-|Hin] Ha Hcase; apply in_or_app; eauto.
Qed.

(** A union of finite sets over a finite set is finite. *)
Lemma few_through {A B C} (X : A -> Prop) (f : A -> B) (g : A -> C) :
  few X g -> (forall a, X a -> few (fun a' => X a' /\ g a' = g a) f) -> few X f.
Proof.
  intros [l Hl] Hfibres. apply (few_cases X f l (fun k a => g a = k)); [eauto|].
  intros k _. destruct (classic (exists a, X a /\ g a = k)) as [(a & Ha & <-)|Hnone]; [auto|].
  exists []. intros a Ha. destruct Hnone. now exists a.
Qed.

Lemma few_determined {A B C} (X : A -> Prop) (f : A -> B) (g : A -> C) :
  few X g -> (forall a a', X a -> X a' -> g a = g a' -> f a = f a') -> few X f.
Proof.
  intros Hg Hsame. apply (few_through X f g Hg). intros a Ha. exists [f a]. intros a' [Ha' Hequal]. left. auto.
Qed.

Lemma few_map {A B C} (X : A -> Prop) (f : A -> C -> B) ks :
  (forall k, In k ks -> few X (fun a => f a k)) -> few X (fun a => map (f a) ks).
Proof.
  induction ks as [|k ks IH]; intros Hfew; [exists [[]]; now left|].
  destruct (Hfew k (or_introl eq_refl)) as [heads Hheads], IH as [tails Htails]; [auto using in_cons|].
  exists (flat_map (fun x => map (cons x) tails) heads). intros a Ha. apply in_flat_map.
  exists (f a k). split; [auto | exact (in_map (cons (f a k)) _ _ (Htails a Ha))].
Qed.

(** All lists with one member of each of these. The last varies fastest. *)
Fixpoint product {A} (choices : list (list A)) : list (list A) :=
  match choices with
  | [] => [[]]
  | heads :: rest => let tails := product rest in flat_map (fun x => map (cons x) tails) heads
  end.

Lemma in_product {A K} (choices : K -> list A) ks :
  forall xs, In xs (product (map choices ks)) <-> Forall2 (fun k x => In x (choices k)) ks xs.
Proof.
  induction ks as [|k ks IH]; intros xs; cbn [map product].
  - split; [intros [<-|[]]; constructor | inversion 1; now left].
  - rewrite in_flat_map. setoid_rewrite in_map_iff. setoid_rewrite IH.
    split; [intros (x & ? & rest & <- & ?); now constructor | inversion 1; eauto].
Qed.

Lemma distinct_images {A B} (f : A -> B) l :
  NoDup l -> (forall x y, In x l -> In y l -> f x = f y -> x = y) -> NoDup (map f l).
Proof.
  induction 1 as [|x l Hnew _ IH]; intros Hinjective; constructor; [|auto using in_cons].
  intros (y & Hsame & Hin)%in_map_iff. apply Hinjective in Hsame as ->; auto with datatypes.
Qed.

Lemma product_distinct {A} (choices : list (list A)) : Forall (@NoDup A) choices -> NoDup (product choices).
Proof.
  induction 1 as [|heads rest Hheads _ Htails]; cbn [product]; [repeat constructor; auto|].
  induction Hheads as [|x heads Hnew _ IH]; cbn [flat_map]; [constructor|].
  assert (Happ : forall tails, NoDup tails -> NoDup (map (cons x) tails ++ flat_map (fun y =>
    map (cons y) (product rest)) heads)).
  { induction 1 as [|tail tails Hfresh _ Hdone]; [exact IH|]. constructor; [|exact Hdone].
    intros [(? & [= ->] & ?)%in_map_iff|(y & ? & (? & [= ->] & _)%in_map_iff)%in_flat_map]%in_app_or; auto. }
  auto.
Qed.

Lemma finite_tuples {A B} (R : A -> B -> Prop) ks : (forall k, In k ks -> finite (R k)) -> finite (Forall2 R ks).
Proof.
  induction ks as [|k ks IH]; intros Hfinite; [exists [[]]; inversion 1; now left|].
  destruct (Hfinite k (or_introl eq_refl)) as [heads Hheads], IH as [tails Htails]; [auto using in_cons|].
  exists (flat_map (fun x => map (cons x) tails) heads). intros xs Hxs. inversion Hxs as [|? x].
  apply in_flat_map. exists x. auto using in_map.
Qed.

Lemma finite_exactly {A} (P : A -> Prop) : finite P -> exists l, NoDup l /\ forall x, In x l <-> P x.
Proof.
  intros [l Hl]. exists (nodup (fun x y => decide (x = y)) (filter (fun x => if decide (P x) then true else false) l)).
  split; [apply NoDup_nodup|]. intros x. rewrite nodup_In, filter_In.
  destruct (decide (P x)); now intuition auto.
Qed.

Lemma pigeonhole {A} (P : A -> Prop) (g : A -> A) :
  finite P -> (forall x, P x -> P (g x)) -> (forall x y, P x -> P y -> g x = g y -> x = y) ->
  forall y, P y -> exists x, P x /\ g x = y.
Proof.
  intros (l & Hdistinct & Hl)%finite_exactly Hclosed Hinjective y Hy.
  assert (Himages : NoDup (map g l)) by (apply (distinct_images _ _ Hdistinct); intros ? ? ?%Hl ?%Hl; auto).
  assert (Honto : incl l (map g l)).
  { apply (NoDup_length_incl Himages); [now rewrite map_length|]. intros ? (x & <- & Hx%Hl)%in_map_iff.
    apply Hl; auto. }
  apply Hl, Honto, in_map_iff in Hy as (x & Hx & Hin%Hl). eauto.
Qed.

(** * Orders *)

Section Orders.
Context {A : Type}.
Implicit Types (R : A -> A -> Prop) (P : A -> Prop).

(** It lies within a strict order. *)
Definition acyclic R : Prop :=
  exists R', (forall x y, R x y -> R' x y) /\ (forall x, ~ R' x x) /\ forall x y z, R' x y -> R' y z -> R' x z.

Lemma acyclic_reverse R : acyclic R -> acyclic (fun x y => R y x).
Proof. intros (R' & ? & ? & ?). exists (fun x y => R' y x). eauto. Qed.

Lemma founded_asymmetric R : well_founded R -> forall x y, R x y -> ~ R y x.
Proof. intros Hfounded x. induction (Hfounded x) as [x _ IH]. intros y Hxy Hyx. exact (IH y Hyx x Hyx Hxy). Qed.

Lemma founded_irreflexive R : well_founded R -> forall x, ~ R x x.
Proof. intros Hfounded x Hx. exact (founded_asymmetric R Hfounded x x Hx Hx). Qed.

Lemma founded_acyclic R : well_founded R -> acyclic R.
Proof.
  intros Hfounded. exists (clos_trans A R).
  split; [apply t_step | split; [apply founded_irreflexive, wf_clos_trans, Hfounded | apply t_trans]].
Qed.

Lemma founded_by {B} R (R' : B -> B -> Prop) (f : A -> B) :
  well_founded R' -> (forall x y, R x y -> R' (f x) (f y)) -> well_founded R.
Proof. intros Hfounded Hmaps. exact (wf_incl _ _ _ Hmaps (wf_inverse_image _ _ R' f Hfounded)). Qed.

Lemma no_chain_founded R : (~ exists x : nat -> A, forall n, R (x (S n)) (x n)) -> well_founded R.
Proof.
  intros Hnone start. apply NNPP. intros Hstart. apply Hnone.
  destruct (choice (fun x y => ~ Acc R x -> R y x /\ ~ Acc R y)) as [down Hdown].
  { intros x. apply NNPP. intros Hnot. apply Hnot. exists x. intros []. constructor.
    intros y Hy. apply NNPP. intros Hlost. apply Hnot. eauto. }
  exists (fun n => Nat.iter n down start). intros n. apply Hdown. induction n; [exact Hstart | now apply Hdown].
Qed.

(** On a finite set, an order with no cycle has no endless chain: each step down leaves fewer below. *)
Lemma finite_founded R P : acyclic R -> finite P -> (forall x y, R x y -> P x) -> well_founded R.
Proof.
  intros (R' & Hwithin & Hirreflexive & Htransitive) [l Hl] HP.
  enough (Hacc : forall n l x, length l < n -> (forall y, R' y x -> P y -> In y l) -> Acc R x).
  { intros x. apply (Hacc (S (length l)) l); auto. }
  clear l Hl. induction n as [|n IH]; intros l x Hlength Hbelow; [lia|]. constructor. intros y Hyx.
  destruct (in_split y l) as (left & right & ->); [eauto|]. apply (IH (left ++ right)).
  - rewrite app_length in *. cbn in Hlength. lia.
  - intros z Hzy Hz. destruct (in_elt_inv z y left right) as [->|]; eauto. now destruct (Hirreflexive y).
Qed.

Lemma founded_minimal R P x :
  well_founded (fun x y => P x /\ R x y) -> P x -> exists m, P m /\ forall y, R y m -> ~ P y.
Proof.
  intros Hfounded. induction (Hfounded x) as [x _ IH]. intros Hx.
  destruct (classic (exists y, R y x /\ P y)) as [(y & Hyx & Hy)|Hnone]; [apply (IH y); auto|].
  exists x. split; eauto.
Qed.

End Orders.
