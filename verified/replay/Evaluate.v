(** Finite structures, in which the value of a term can be computed. *)

From Rankcert Require Import Finite Terms.

(** Every element is a number. *)
Notation number := (value Empty_set).

Definition element (s : sort) (n : nat) : number := (s, inl n).

Definition position (x : number) : nat := match snd x with inl n => n | inr none => match none with end end.

Definition same (x y : number) : bool := (fst x =? fst y) && (position x =? position y).

Definition of_bool (test : bool) : number := element 0 (if test then 1 else 0).

Definition to_bool (x : number) : bool := same x (of_bool true).

Fixpoint all_below (n : nat) (test : nat -> bool) : bool :=
  match n with 0 => true | S n => test n && all_below n test end.

Lemma all_below_spec n test : all_below n test = true <-> forall i, i < n -> test i = true.
Proof.
  induction n as [|n IH]; cbn; [split; [lia | reflexivity]|]. rewrite andb_true_iff, IH. split; [|auto].
  intros [Hlast Hrest] i Hi. destruct (Nat.eq_dec i n) as [->|]; [exact Hlast | apply Hrest; lia].
Qed.

Lemma same_spec x y : same x y = true <-> x = y.
Proof.
  destruct x as [s [m|[]]], y as [s' [n|[]]]. unfold same. cbn. rewrite andb_true_iff, !Nat.eqb_eq.
  intuition congruence.
Qed.

Lemma to_bool_spec x : to_bool x = true <-> is_true x.
Proof. apply same_spec. Qed.

Lemma of_bool_truth test (P : Prop) : (test = true <-> P) -> of_bool test = truth P.
Proof. unfold truth. now destruct test, (decide P); intuition auto. Qed.

Section Structure.
(** For the declared sorts. *)
Variable sizes : list nat.

Definition size_of (s : sort) : nat := match s with 0 => 2 | S n => Nat.max 1 (nth n sizes 1) end.

Program Definition finite_domain : Domain Empty_set := {| contains s e := exists n, n < size_of s /\ e = inl n |}.
Next Obligation. exists 0. split; [destruct s; unfold size_of; lia | reflexivity]. Qed.
Next Obligation. split; [intros ([|[|]] & ? & ->); auto; lia | intros [-> | ->]; eauto]. Qed.

Local Existing Instance finite_domain.

Definition is_element (s : sort) (x : number) : bool := (fst x =? s) && (position x <? size_of s).

Fixpoint all_tuples (ss : list sort) (test : list number -> bool) : bool :=
  match ss with
  | [] => test []
  | s :: ss => all_below (size_of s) (fun n => all_tuples ss (fun xs => test (element s n :: xs)))
  end.

Definition tuples (ss : list sort) : list (list number) :=
  product (map (fun s => map (element s) (seq 0 (size_of s))) ss).

(** Like [eval], but it looks at no more arguments than it needs. *)
Fixpoint compute (v : view Empty_set) (params : list number) (bound : list number) (t : term) : number :=
  let 'Node o args := t in
  let is_met a := to_bool (compute v params bound a) in
  let arg k := nth k (map (fun a bound => compute v params bound a) args) (fun _ => element 0 0) in
  let found :=
    match o with
    | Bound i _ => nth i bound (element 0 0)
    | Param i _ => nth i params (element 0 0)
    | Value s i => element s i
    | Apply when f _ => v when f (map (compute v params bound) args)
    | Not => of_bool (negb (to_bool (arg 0 bound)))
    | And => of_bool (forallb is_met args)
    | Or => of_bool (existsb is_met args)
    | Equal => of_bool (same (arg 0 bound) (arg 1 bound))
    | Ite _ => if to_bool (arg 0 bound) then arg 1 bound else arg 2 bound
    | ForAll ss => of_bool (all_tuples ss (fun xs => to_bool (arg 0 (rev xs ++ bound))))
    | Number s z => of_integer s z
    | Plus s => of_integer s (add_all (map integer (map (compute v params bound) args)))
    | Times s factor => of_integer s (factor * integer (arg 0 bound))
    | Quotient s divisor => of_integer s (integer (arg 0 bound) / divisor)
    | AtMost => of_bool (Z.leb (integer (arg 0 bound)) (integer (arg 1 bound)))
    | Total s ss => of_integer s (add_all (map (fun xs => integer (arg 0 (rev xs ++ bound))) (tuples ss)))
    end in
  if is_element (result_sort o) found then found else element (result_sort o) 0.

Definition satisfies (v : view Empty_set) (xs : list number) (t : term) : bool := to_bool (compute v xs [] t).

Lemma of_sort_element s x : of_sort s x <-> exists n, n < size_of s /\ x = element s n.
Proof.
  destruct x as [s' e]. unfold of_sort, element. cbn [fst snd contains finite_domain].
  split; [intros (-> & n & Hn & ->) | intros (n & Hn & [= -> ->])]; eauto.
Qed.

Lemma is_element_spec s x : is_element s x = true <-> of_sort s x.
Proof.
  unfold is_element. rewrite of_sort_element, andb_true_iff, Nat.eqb_eq, Nat.ltb_lt. split.
  - destruct x as [s' [n|[]]]. intros [<- Hn]. now exists n.
  - now intros (n & Hn & ->).
Qed.

Lemma sort_is_finite s : finite (of_sort s).
Proof.
  exists (map (element s) (seq 0 (size_of s))). intros x (n & Hn & ->)%of_sort_element. apply in_map, in_seq. lia.
Qed.

Lemma all_tuples_spec ss : forall test, all_tuples ss test = true <-> forall xs, tuple ss xs -> test xs = true.
Proof.
  induction ss as [|s ss IH]; intros test; cbn [all_tuples].
  - split; [now inversion 2 | intros Hall; apply Hall; constructor].
  - rewrite all_below_spec. setoid_rewrite IH. split.
    + intros Hall xs Hxs. inversion Hxs as [|? x ? ? Hx]. apply of_sort_element in Hx as (n & Hn & ->). auto.
    + intros Hall n Hn xs Hxs. apply Hall. constructor; [apply of_sort_element; eauto | exact Hxs].
Qed.

Lemma tuples_cover ss f : covers (tuple ss) f (tuples ss).
Proof.
  assert (Hmembers : forall xs, In xs (tuples ss) <-> tuple ss xs).
  { intros xs. unfold tuples. rewrite in_product. split; induction 1 as [|s x ? ? Hx]; constructor; auto.
    - apply in_map_iff in Hx as (n & <- & Hn%in_seq). apply of_sort_element. exists n. split; [lia | reflexivity].
    - apply of_sort_element in Hx as (n & Hn & ->). apply in_map, in_seq. lia. }
  split; [|split; intros xs; now rewrite Hmembers]. apply product_distinct, Forall_map, Forall_forall. intros s _.
  apply distinct_images; [apply seq_NoDup | now intros ? ? _ _ [= ->]].
Qed.

Lemma compute_eval v params t : forall bound, compute v params bound t = eval v (item params) bound t.
Proof.
  induction t as [o args IH] using term_induction. intros bound. cbn [compute eval].
  assert (Hcast : forall s x y, x = y -> (if is_element s x then x else element s 0) = as_sort s y).
  { intros s x ? <-. unfold as_sort. pose proof (is_element_spec s x).
    now destruct (is_element s x), (decide _); intuition auto. }
  assert (Harg : forall k inner,
    nth k (map (fun a bound => compute v params bound a) args) (fun _ => element 0 0) inner =
                                 item (map (eval v (item params) inner) args) k).
  { induction args as [|a args IHargs]; intros [|k] inner; try reflexivity;
      [apply IH, in_eq | apply IHargs; auto using in_cons]. }
  assert (Hmet : forall a, In a args -> to_bool (compute v params bound a) = true <->
    is_true (eval v (item params) bound a)).
  { intros a Hin. rewrite (IH a Hin). apply to_bool_spec. }
  apply Hcast. destruct o; rewrite ?Harg; try reflexivity; try apply of_bool_truth.
  - f_equal. apply map_ext_in. auto.
  - now rewrite negb_true_iff, <- not_true_iff_false, to_bool_spec.
  - rewrite forallb_forall, Forall_map, Forall_forall. split; intros Hall a Hin; apply Hmet; auto.
  - rewrite existsb_exists, Exists_map, Exists_exists.
    split; intros (a & Hin & Ha); exists a; split; auto; now apply Hmet.
  - apply same_spec.
  - set (test := item _ 0). pose proof (to_bool_spec test). now destruct (to_bool test), (decide _); intuition auto.
  - rewrite all_tuples_spec. setoid_rewrite Harg. now setoid_rewrite to_bool_spec.
  - do 3 f_equal. apply map_ext_in. auto.
  - apply Z.leb_le.
  - rewrite (total_cover _ _ _ (tuples_cover _ _)). do 2 f_equal. apply map_ext. intros xs. now rewrite Harg.
Qed.

Lemma satisfies_spec v xs t : satisfies v xs t = true <-> holds v xs t.
Proof. unfold satisfies. rewrite compute_eval. apply to_bool_spec. Qed.

Lemma all_satisfied v ts : forallb (satisfies v []) ts = true -> Forall (holds v []) ts.
Proof. rewrite forallb_forall, Forall_forall. intros Hall t Hin. now apply satisfies_spec, Hall. Qed.

(** The elements with these numbers, if they are a tuple of the sorts. *)
Definition elements (ss : list sort) (ns : list nat) : option (list number) :=
  let xs := map (fun '(s, n) => element s n) (combine ss ns) in
  provided (pairwise is_element ss xs && (length ns =? length ss)) xs.

Lemma elements_tuple ss ns xs : elements ss ns = Some xs -> tuple ss xs.
Proof.
  intros [[Hall _]%andb_prop Hxs]%provided_inv. rewrite Hxs in Hall. clear Hxs. revert xs Hall.
  induction ss as [|s ss IH]; intros [|x xs]; try discriminate; [constructor|].
  intros [Hx%is_element_spec Hrest%IH]%andb_prop. now constructor.
Qed.

(** Drops the elements with none below them, until none is left. *)
Fixpoint peels (below : number -> number -> bool) (rounds : nat) (left : list number) : bool :=
  is_empty left ||
  match rounds with
  | 0 => false
  | S rounds =>
      let rest := filter (fun y => existsb (fun x => below x y) left) left in
      (length rest <? length left) && peels below rounds rest
  end.

Definition has_no_cycle (fixed : state Empty_set) (f : symbol) (s : sort) : bool :=
  peels (fun x y => to_bool (fixed f [x; y])) (size_of s) (map (element s) (seq 0 (size_of s))).

Lemma has_no_cycle_spec st fixed f how : has_no_cycle fixed f (ordered_sort st f) = true -> is_founded st fixed f how.
Proof.
  intros Hpeels. split; [|intros _ y _; apply (finite_subset _ _ (sort_is_finite (ordered_sort st f))); tauto].
  intros [x Hchain]. revert Hpeels. unfold has_no_cycle. set (left := map _ _).
  assert (Hleft : forall n, In (x n) left).
  { intros n. destruct (Hchain n) as [(i & Hi & ->)%of_sort_element _]. apply in_map, in_seq. lia. }
  clearbody left. revert left Hleft. induction (size_of _) as [|rounds IH]; intros left Hleft; cbn [peels];
    (replace (is_empty left) with false by now destruct left; [destruct (Hleft 0)|]); [discriminate|].
  intros [_ Hrest]%andb_prop. revert Hrest. apply IH. intros n. apply filter_In. split; [apply Hleft|].
  apply existsb_exists. exists (x (S n)). split; [apply Hleft | apply to_bool_spec, Hchain].
Qed.

End Structure.
