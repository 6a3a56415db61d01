(** The numbering of the integers, and sums of finitely many of them. *)

From Coq Require Import Classical ClassicalEpsilon FunctionalExtensionality PropExtensionality Permutation ZArith.
From Rankcert Require Import Lists Meaning Finite.

Local Open Scope Z_scope.

Lemma integer_of_integer {U} s z : integer (U := U) (of_integer s z) = z.
Proof.
  unfold integer, of_integer. cbn [snd]. destruct (Z.ltb_spec z 0); rewrite Z2Nat.id by lia;
    destruct (Z.eqb_spec ((- 2 * z - 1) mod 2) 0), (Z.eqb_spec ((2 * z) mod 2) 0); Z.div_mod_to_equations; lia.
Qed.

Lemma of_integer_integer {U} s n : of_integer s (integer (U := U) (s, inl n)) = ((s, inl n) : value U).
Proof.
  unfold integer, of_integer. cbn [snd]. do 2 f_equal.
  destruct (Z.eqb_spec (Z.of_nat n mod 2) 0); destruct (Z.ltb_spec (Z.of_nat n / 2) 0),
    (Z.ltb_spec (- ((Z.of_nat n + 1) / 2)) 0); Z.div_mod_to_equations; lia.
Qed.

Lemma of_integer_injective {U} s z z' : of_integer (U := U) s z = of_integer s z' -> z = z'.
Proof. intros Hsame%(f_equal integer). now rewrite !integer_of_integer in Hsame. Qed.

(** From [low] up to [high], without that. *)
Definition interval (low high : Z) : list Z := map (fun n => low + Z.of_nat n) (seq 0 (Z.to_nat (high - low))).

Lemma in_interval low high z : In z (interval low high) <-> low <= z < high.
Proof.
  unfold interval. rewrite in_map_iff. setoid_rewrite in_seq. split; [intros (n & ? & ?); lia|].
  exists (Z.to_nat (z - low)). lia.
Qed.

Lemma interval_distinct low high : NoDup (interval low high).
Proof. apply distinct_images; [apply seq_NoDup | lia]. Qed.

Lemma add_all_cons z l : add_all (z :: l) = z + add_all l.
Proof. reflexivity. Qed.

Lemma add_all_app l l' : add_all (l ++ l') = add_all l + add_all l'.
Proof. induction l; cbn [app]; rewrite ?add_all_cons; [reflexivity | lia]. Qed.

Section Sums.
Context {A : Type}.
Implicit Types (P Q : A -> Prop) (f g : A -> Z) (l : list A).

(** What [l] has beyond the distinct members of [part] is not negative. *)
Lemma add_all_part f part : NoDup part -> forall l, NoDup l ->
  (forall x, In x part -> In x l \/ f x <= 0) -> (forall x, In x l -> In x part \/ 0 <= f x) ->
  add_all (map f part) <= add_all (map f l).
Proof.
  induction 1 as [|x part Hnew _ IH]; intros l Hl Hwithin Hrest.
  - clear Hl Hwithin. induction l as [|y l IH]; [reflexivity|]. cbn [map] in *. rewrite add_all_cons.
    destruct (Hrest y (in_eq _ _)) as [[]|]. enough (add_all [] <= add_all (map f l)) by lia. auto using in_cons.
  - cbn [map]. rewrite add_all_cons. destruct (classic (In x l)) as [(left & right & ->)%in_split|Habsent].
    + apply NoDup_remove in Hl as [Hl Hgone]. rewrite map_app, add_all_app. cbn [map]. rewrite add_all_cons.
      enough (Hless : add_all (map f part) <= add_all (map f (left ++ right)))
        by (rewrite map_app, add_all_app in Hless; lia).
      apply (IH _ Hl); intros y Hy.
      * destruct (Hwithin y (in_cons _ _ _ Hy)) as [[->|]%in_elt_inv|]; tauto.
      * destruct (Hrest y) as [[<-|]|]; try tauto. rewrite in_app_iff in *. cbn. tauto.
    + destruct (Hwithin x (in_eq _ _)); [contradiction|]. enough (add_all (map f part) <= add_all (map f l)) by lia.
      apply (IH _ Hl); [auto using in_cons|]. intros y Hy. destruct (Hrest y Hy) as [[<-|]|]; tauto.
Qed.

(** It lists, once each, some members of [P] and among them all at which [f] is not 0. *)
Definition covers P f l : Prop := NoDup l /\ (forall x, In x l -> P x) /\ forall x, P x -> f x <> 0 -> In x l.

Lemma total_cover P f l : covers P f l -> total P f = add_all (map f l).
Proof.
  intros (Hl & Hwithin & Hall). unfold total. destruct (decide _) as [Hsome|Hnone].
  - destruct (constructive_indefinite_description _ Hsome) as (exact & Hexact & Hmembers). cbn [proj1_sig].
    assert (Hone : forall x, In x exact -> In x l) by (intros x []%Hmembers; auto).
    assert (Hother : forall x, In x l -> In x exact \/ f x = 0).
    { intros x Hx%Hwithin. rewrite Hmembers. destruct (Z.eq_dec (f x) 0); auto. }
    apply Z.le_antisymm; apply add_all_part; auto; intros x []%Hother; auto; right; lia.
  - destruct Hnone. apply finite_exactly. exists l. intros x []. auto.
Qed.

Lemma some_cover P Q : finite Q -> exists l, forall f, (forall x, P x -> f x <> 0 -> Q x) -> covers P f l.
Proof.
  intros HQ. destruct (finite_exactly (fun x => P x /\ Q x)) as (l & Hl & Hmembers).
  - apply (finite_subset _ _ HQ). tauto.
  - exists l. intros f Hf. split; [exact Hl|]. split; intros x; rewrite Hmembers; [tauto | auto].
Qed.

Definition summable P f : Prop := finite (fun x => P x /\ f x <> 0).

Lemma own_cover P f : summable P f -> exists l, covers P f l.
Proof. intros [l Hl]%(some_cover P). exists l. auto. Qed.

Lemma total_infinite P f : ~ summable P f -> total P f = 0.
Proof.
  intros Hinfinite. unfold total. destruct (decide _) as [Hsome|]; [|reflexivity].
  destruct Hinfinite, Hsome as (l & _ & Hl). exists l. apply Hl.
Qed.

Lemma total_linear P f g k : summable P f -> summable P g ->
  summable P (fun x => k * f x + g x) /\ total P (fun x => k * f x + g x) = k * total P f + total P g.
Proof.
  intros [one Hone] [other Hother].
  assert (Hboth : forall x, P x -> f x <> 0 \/ g x <> 0 -> In x (one ++ other)).
  { intros x Hx []; apply in_or_app; auto. }
  split; [exists (one ++ other); intros x []; apply Hboth; [assumption | nia]|].
  destruct (some_cover P (fun x => In x (one ++ other))) as [l Hl]; [now exists (one ++ other)|].
  rewrite !(total_cover P _ l) by (apply Hl; intros; apply Hboth; [assumption | nia]).
  clear. induction l; cbn [map]; rewrite ?add_all_cons; [cbn|]; lia.
Qed.

Lemma total_points P f points : summable P f -> NoDup points -> (forall x, In x points -> P x) ->
  (forall x, P x -> In x points \/ 0 <= f x) -> add_all (map f points) <= total P f.
Proof.
  intros [l Hl]%own_cover Hpoints Hwithin Hrest. rewrite (total_cover _ _ _ Hl). destruct Hl as (Hl & HP & Hall).
  apply add_all_part; auto. intros x Hx%Hwithin. destruct (Z.eq_dec (f x) 0); [right; lia | auto].
Qed.
End Sums.

(** A sum may be taken over the images of a one-to-one map. *)
Lemma total_image {A B} (P : A -> Prop) (Q : B -> Prop) (image : A -> B) f g :
  (forall x, P x -> Q (image x) /\ g (image x) = f x) -> (forall x y, P x -> P y -> image x = image y -> x = y) ->
  (forall y, Q y -> g y <> 0 -> exists x, P x /\ image x = y) -> total Q g = total P f.
Proof.
  intros Hsame Hinjective Honto. destruct (classic (summable P f)) as [[l Hl]%own_cover|Hinfinite].
  - rewrite (total_cover _ _ _ Hl), (total_cover Q g (map image l)); destruct Hl as (Hl & HP & Hall).
    + rewrite map_map. f_equal. apply map_ext_in. now intros x []%HP%Hsame.
    + split; [auto using distinct_images|]. split; [now intros y (x & <- & []%HP%Hsame)%in_map_iff|].
      intros y Hy Hnonzero. destruct (Honto y Hy Hnonzero) as (x & Hx & <-). apply in_map, (Hall x Hx).
      now destruct (Hsame x Hx) as [_ <-].
  - rewrite !total_infinite; [reflexivity | exact Hinfinite|]. intros [l Hl]. apply Hinfinite.
    apply (few_determined _ (fun x => x) image); [|intros x y [] []; auto].
    exists l. intros x [[HQ <-]%Hsame Hnonzero]. auto.
Qed.

Lemma total_ext {A} (P Q : A -> Prop) f g : (forall x, P x <-> Q x) -> (forall x, P x -> f x = g x) -> total P f = total Q g.
Proof.
  intros Hsame Hequal. apply (total_image Q P (fun x => x)); [intros x ?%Hsame; auto | auto|].
  intros x ?%Hsame. eauto.
Qed.

(** Each positive term of [f] has a term of [g] to itself, which is at least as large. *)
Lemma total_injection {A B} (P : A -> Prop) (Q : B -> Prop) (R : A -> B -> Prop) f g :
  summable P f -> summable Q g -> (forall x, P x -> f x <= 0 \/ exists y, Q y /\ R x y /\ f x <= g y) ->
  (forall x x' y, P x -> P x' -> Q y -> R x y -> R x' y -> x = x') -> (forall y, Q y -> 0 <= g y) ->
  total P f <= total Q g.
Proof.
  intros [l Hl]%own_cover Hg Hserved Hapart Hgain. rewrite (total_cover _ _ _ Hl). destruct Hl as (Hl & HP & _).
  enough (exists images, NoDup images /\ (forall y, In y images -> Q y /\ exists x, In x l /\ R x y) /\
                         add_all (map f l) <= add_all (map g images)) as (images & Himages & Hsources & Hless).
  { etransitivity; [exact Hless|]. apply total_points; auto. now intros y []%Hsources. }
  induction Hl as [|x l Hnew _ IH]; [exists []; repeat split; (constructor || easy)|].
  destruct IH as (images & Himages & Hsources & Hless); [auto using in_cons|]. cbn [map]. rewrite add_all_cons.
  assert (Hkept : forall y, In y images -> Q y /\ exists x', In x' (x :: l) /\ R x' y).
  { intros y (? & x' & ? & ?)%Hsources. eauto using in_cons. }
  destruct (Hserved x (HP x (in_eq _ _))) as [|(y & Hy & Hxy & ?)]; [exists images; repeat apply conj; auto; lia|].
  exists (y :: images). repeat apply conj; [|intros ? [<-|]; eauto using in_eq | cbn [map]; rewrite add_all_cons; lia].
  constructor; [|exact Himages]. intros (_ & x' & Hin & Hx'y)%Hsources.
  rewrite (Hapart x x' y) in Hnew; auto with datatypes.
Qed.
