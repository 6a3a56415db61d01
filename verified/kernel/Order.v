(** Formulas about an order on tuples. Its scope is some leading parameters, then the two tuples. *)

From Rankcert Require Import Finite Ranks Open Sorts.

Inductive direction := Down | Up.

Definition less (order : term) (leading x y : list open) : open := read_at order (leading ++ x ++ y).

Definition conjuncts (t : term) : list term := match t with Node And parts => parts | _ => [t] end.

Section Order.
Variables (c : certificate) (leading_sorts ss : list sort) (order : term).

Definition tuple_ok : bool :=
  negb (is_empty ss) && sorts_ok c ss && (from_format_2 c || forallb (is_bounded c) ss).

Definition order_ok : bool := tuple_ok && admits_formula (leading_sorts ++ ss ++ ss) Now order.

Lemma order_one_state : order_ok = true -> one_state order = true.
Proof. now intros [_ Hformula%admits_formula_tense]%andb_prop. Qed.

(** A conjunct of the order is a well-founded relation on one place of the tuples. *)
Definition ends (towards : direction) : bool :=
  existsb (fun '(f, _) => existsb (fun '(place, s) =>
    let x := param (length leading_sorts + place, s) in
    let y := param (length leading_sorts + (length ss + place), s) in
    (s =? ordered_sort (claim c) f) &&
    existsb (term_eqb (Node (Apply Rigid f 0) (if towards then [x; y] else [y; x]))) (conjuncts order))
  (numbered 0 ss)) (founded (claim c)).

Definition can_end (towards : direction) : bool := forallb (is_bounded c) ss || ends towards.

Definition strict (leading : list open) : open :=
  let less := less order leading in
  if ends Down || ends Up then and_ []
  else and_ [forall_ (ss ++ ss) (halves ss (fun x y => implies_ (less x y) (not_ (less y x))));
             forall_ (ss ++ ss ++ ss) (halves ss (fun x => halves ss (fun y z =>
               implies_ (and_ [less x y; less y z]) (less x z))))].

Definition fixed (leading : list open) : open :=
  and_ [forall_ (ss ++ ss) (halves ss (fun x y => equal_ (less (prime order) leading x y) (less order leading x y)));
        strict leading].

Context {U : Type} {D : Domain U} (hs : list (value U)).
Hypothesis hs_sorts : tuple leading_sorts hs.

Definition precedes (v : view U) (x y : list (value U)) : Prop :=
  tuple ss x /\ tuple ss y /\ holds v (hs ++ x ++ y) order.

Definition directed {A} (towards : direction) (R : A -> A -> Prop) (x y : A) : Prop := if towards then R x y else R y x.

Lemma precedes_at_place v f place s x y (towards : direction) :
  nth_error ss place = Some s -> precedes v x y ->
  let a := param (length leading_sorts + place, s) in
  let b := param (length leading_sorts + (length ss + place), s) in
  In (Node (Apply Rigid f 0) (if towards then [a; b] else [b; a])) (conjuncts order) ->
  directed towards (fun a b => of_sort s b /\ is_true (v Rigid f [a; b])) (item x place) (item y place).
Proof.
  intros Hs (Hx & Hy & Horder) a b Hin. pose proof (tuple_item Hx Hs) as Ha. pose proof (tuple_item Hy Hs) as Hb.
  assert (Hconjuncts : Forall (true_in v (item (hs ++ x ++ y))) (conjuncts order)).
  { destruct order as [[] parts]; try now repeat constructor. now apply true_And. }
  apply (Forall_In Hconjuncts), true_Apply in Hin.
  assert (Hplace : place < length x) by (rewrite (tuple_length Hx); apply nth_error_Some; congruence).
  assert (Hvalues : map (eval v (item (hs ++ x ++ y)) []) [a; b] = [item x place; item y place]).
  { cbn. unfold item in *.
    rewrite <- (tuple_length hs_sorts), <- (tuple_length Hx), !app_nth2_plus, app_nth1 by exact Hplace.
    now rewrite !as_sort_id. }
  injection Hvalues as Hfirst Hsecond. destruct towards; cbn in *; rewrite Hfirst, Hsecond in Hin; auto.
Qed.

(** A chain of tuples would be a chain of that relation. *)
Lemma ends_founded v towards :
  are_founded (claim c) (v Rigid) -> ends towards = true -> well_founded (directed towards (precedes v)).
Proof.
  intros Horders ([f how] & Hf & ([place s] & Hplace & Htests)%existsb_exists)%existsb_exists.
  apply in_numbered in Hplace as (k & -> & Hs).
  apply andb_prop in Htests as [->%Nat.eqb_eq (part & Hin & <-%term_eqb_eq)%existsb_exists].
  pose proof (no_chain_founded (fun a b => of_sort _ b /\ is_true (v Rigid f [a; b])) (proj1 (Horders _ _ Hf)))
    as Hwell.
  apply (founded_by _ _ (fun x => item x k) Hwell).
  intros x y Hless. destruct towards.
  - exact (precedes_at_place v f k _ _ _ Down Hs Hless Hin).
  - exact (precedes_at_place v f k _ _ _ Up Hs Hless Hin).
Qed.

Lemma strict_acyclic v params bound leading :
  are_founded (claim c) (v Rigid) -> denote v params bound leading hs ->
  sat v params bound (strict leading) -> acyclic (precedes v).
Proof.
  intros Horders Hleading. unfold strict, less.
  destruct (ends Down) eqn:Hdown; [intros _; exact (founded_acyclic _ (ends_founded v Down Horders Hdown))|].
  destruct (ends Up) eqn:Hup;
    [intros _; exact (acyclic_reverse _ (founded_acyclic _ (ends_founded v Up Horders Hup)))|].
  intros [Hasymmetric Htransitive]%sat_and2. exists (precedes v). split; [auto | split].
  - intros x (Hx & _ & Hself). destruct (forall2_elim Hasymmetric Hx Hx) as (inner & a & b & ? & ? & ? & Hnot).
    rewrite sat_implies, sat_not in Hnot. do 2 read (hs ++ x ++ x) in Hnot. tauto.
  - intros x y z (Hx & Hy & Hxy) (_ & Hz & Hyz). repeat split; try assumption.
    destruct (forall2_elim Htransitive Hx (tuple_app _ _ _ _ Hy Hz)) as (inner & a & both & ? & ? & Hboth & Hthrough).
    destruct (denote_halves Hy Hboth). unfold halves in Hthrough. rewrite sat_implies, sat_and2 in Hthrough.
    read (hs ++ x ++ y) in Hthrough. read (hs ++ y ++ z) in Hthrough. read (hs ++ x ++ z) in Hthrough. auto.
Qed.

Lemma fixed_steady r i params bound leading towards :
  have_kinds (all_sorts c) -> are_founded (claim c) (immutable r) -> order_ok = true -> can_end towards = true ->
  denote (in_step r i) params bound leading hs -> sat (in_step r i) params bound (fixed leading) ->
  steady (fun i => directed towards (precedes (in_step r i))) i.
Proof.
  intros Hkinds Horders Hstate%order_one_state Hends Hleading [Hunchanged Hstrict]%sat_and2. split.
  - apply orb_prop in Hends as [Hbounded|Hends]; [|now apply ends_founded].
    apply strict_acyclic in Hstrict; [|assumption..].
    apply (finite_founded _ (tuple ss)); [|exact (bounded_tuples c Hkinds ss Hbounded)|].
    + destruct towards; [exact Hstrict | exact (acyclic_reverse _ Hstrict)].
    + destruct towards; now intros x y (? & ? & _).
  - enough (Hsame : forall x y, tuple ss x -> tuple ss y ->
                    holds (in_step r (S i)) (hs ++ x ++ y) order <-> holds (in_step r i) (hs ++ x ++ y) order).
    { intros x y. pose proof (Hsame x y). pose proof (Hsame y x). destruct towards; unfold directed, precedes; tauto. }
    intros x y Hx Hy. destruct (forall2_elim Hunchanged Hx Hy) as (inner & a & b & ? & ? & ? & Hequal).
    assert (Hargs : denote (in_step r i) params inner (leading ++ a ++ b) (hs ++ x ++ y)) by solve_denote.
    apply (sat_equal (denotes_read_at _ _ _ _ _ _ Hargs) (denotes_read_at _ _ _ _ _ _ Hargs)) in Hequal.
    rewrite <- holds_prime by exact Hstate. unfold holds. now rewrite Hequal.
Qed.

End Order.
