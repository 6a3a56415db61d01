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

(** The conjuncts say that an integer moves from [last] to [next], towards a bound that has only leading parameters. *)
Definition approaches (next last : term) : bool :=
  let says test := existsb (fun part => match comparison part with Some found => test found | None => false end)
    (conjuncts order) in
  let is_less x y := says (fun '(low, high, is_strict) => is_strict && term_eqb low x && term_eqb high y) in
  let is_fixed bound := params_below bound <=? length leading_sorts in
  is_less next last && says (fun '(low, high, _) => term_eqb high next && is_fixed low) ||
  is_less last next && says (fun '(low, high, _) => term_eqb low next && is_fixed high).

(** Or one of them is a well-founded relation between the two. *)
Definition descends (s : sort) (next last : term) : bool :=
  approaches next last ||
  existsb (fun '(f, _) =>
    (s =? ordered_sort (claim c) f) && existsb (term_eqb (Node (Apply Rigid f 0) [next; last])) (conjuncts order))
  (founded (claim c)).

Definition ends (towards : direction) : bool :=
  existsb (fun '(place, s) =>
    let x := param (length leading_sorts + place, s) in
    let y := param (length leading_sorts + (length ss + place), s) in
    if towards then descends s x y else descends s y x)
  (numbered 0 ss).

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

(** The steps from one value of [last] to that of [next], under any valuation that satisfies the order. *)
Definition moves_by (v : view U) (next last : term) (a b : value U) : Prop :=
  exists rest, Forall (true_in v (item (hs ++ rest))) (conjuncts order) /\
    eval v (item (hs ++ rest)) [] next = a /\ eval v (item (hs ++ rest)) [] last = b.

Lemma fixed_bound v rest bound :
  (params_below bound <=? length leading_sorts) = true -> eval v (item (hs ++ rest)) [] bound = eval v (item hs) [] bound.
Proof.
  rewrite <- (tuple_length hs_sorts). intros Hbelow%Nat.leb_le. apply eval_params_below. intros i Hi.
  apply app_nth1. lia.
Qed.

(** The distance to the bound falls. *)
Lemma approaches_founded v next last : approaches next last = true -> well_founded (moves_by v next last).
Proof.
  intros [Hboth|Hboth]%orb_prop; apply andb_prop in Hboth as [Hless Hbound];
    apply existsb_exists in Hless as (part & Hpart & Hless), Hbound as (part' & Hpart' & Hbound);
    (destruct (comparison part) as [[[? ?] ?]|] eqn:Hstep; [|discriminate]);
    (destruct (comparison part') as [[[low high] is_strict]|] eqn:Hside; [|discriminate]);
    apply andb_prop in Hless as [[-> ->%term_eqb_eq]%andb_prop ->%term_eqb_eq], Hbound as [->%term_eqb_eq Hfixed].
  1: apply (founded_by _ _ (fun a => Z.to_nat (integer a - integer (eval v (item hs) [] low))) lt_wf).
  2: apply (founded_by _ _ (fun a => Z.to_nat (integer (eval v (item hs) [] high) - integer a)) lt_wf).
  all: intros a b (rest & Hall & <- & <-); rewrite <- (fixed_bound v rest _ Hfixed);
    pose proof (true_comparison _ _ _ _ _ _ _ Hstep (Forall_In Hall Hpart));
    pose proof (true_comparison _ _ _ _ _ _ _ Hside (Forall_In Hall Hpart')); destruct is_strict; cbn [Z.b2z] in *; lia.
Qed.

Lemma descends_founded v next last :
  are_founded (claim c) (v Rigid) -> descends (sort_of last) next last = true -> well_founded (moves_by v next last).
Proof.
  intros Horders [|([f how] & Hf & Htests)%existsb_exists]%orb_prop; [now apply approaches_founded|].
  apply andb_prop in Htests as [Hsort%Nat.eqb_eq (part & Hin & <-%term_eqb_eq)%existsb_exists].
  pose proof (no_chain_founded (fun a b => of_sort _ b /\ is_true (v Rigid f [a; b])) (proj1 (Horders _ _ Hf)))
    as Hwell.
  apply (founded_by _ _ (fun a => a) Hwell). intros a b (rest & Hall & <- & <-). rewrite <- Hsort.
  split; [apply eval_of_sort | exact (proj1 (true_Apply _ _ _ _ _ _) (Forall_In Hall Hin))].
Qed.

Lemma precedes_at_place v place s x y :
  nth_error ss place = Some s -> precedes v x y ->
  Forall (true_in v (item (hs ++ x ++ y))) (conjuncts order) /\
  eval v (item (hs ++ x ++ y)) [] (param (length leading_sorts + place, s)) = item x place /\
  eval v (item (hs ++ x ++ y)) [] (param (length leading_sorts + (length ss + place), s)) = item y place.
Proof.
  intros Hs (Hx & Hy & Horder). pose proof (tuple_item Hx Hs) as Ha. pose proof (tuple_item Hy Hs) as Hb. split.
  - destruct order as [[] parts]; try now repeat constructor. now apply true_And.
  - assert (Hplace : place < length x) by (rewrite (tuple_length Hx); apply nth_error_Some; congruence).
    cbn. unfold item in *.
    rewrite <- (tuple_length hs_sorts), <- (tuple_length Hx), !app_nth2_plus, app_nth1 by exact Hplace.
    now rewrite !as_sort_id.
Qed.

(** A chain of tuples would be a chain at one place. *)
Lemma ends_founded v towards :
  are_founded (claim c) (v Rigid) -> ends towards = true -> well_founded (directed towards (precedes v)).
Proof.
  intros Horders ([place s] & (k & -> & Hs)%in_numbered & Hdescends)%existsb_exists.
  destruct towards; apply (descends_founded v _ (param (_, s)) Horders) in Hdescends;
    apply (founded_by _ _ (fun x => item x k) Hdescends); intros x y Hless;
    destruct (precedes_at_place v k s _ _ Hs Hless) as (Hall & Hfirst & Hsecond); eexists; eauto.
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
