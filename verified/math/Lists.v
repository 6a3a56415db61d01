(** What the standard library lacks about lists and Boolean tests. *)

From Coq Require Export BinInt List Arith Bool Lia.
Export ListNotations.

(** Turns each hypothesis [a && b = true] into two. *)
Ltac split_tests :=
  repeat match goal with H : _ && _ = true |- _ => apply andb_prop in H; destruct H end.

Definition is_empty {A} (l : list A) : bool := match l with [] => true | _ => false end.

Definition mem (n : nat) (l : list nat) : bool := existsb (Nat.eqb n) l.

Lemma mem_In n l : mem n l = true <-> In n l.
Proof.
  unfold mem. rewrite existsb_exists. split.
  - intros (m & Hin & ->%Nat.eqb_eq). exact Hin.
  - intros Hin. exists n. auto using Nat.eqb_refl.
Qed.

Lemma forallb_In {A} {p : A -> bool} {l x} : forallb p l = true -> In x l -> p x = true.
Proof. rewrite forallb_forall. auto. Qed.

Lemma Forall_In {A} {P : A -> Prop} {l x} : Forall P l -> In x l -> P x.
Proof. rewrite Forall_forall. auto. Qed.

(** * Comparing lists *)

Section Pairwise.
Context {A B : Type} (test : A -> B -> bool).

(** The lists are equally long, and the test holds at each position. *)
Fixpoint pairwise (xs : list A) (ys : list B) : bool :=
  match xs, ys with
  | [], [] => true
  | x :: xs, y :: ys => test x y && pairwise xs ys
  | _, _ => false
  end.

Lemma pairwise_nth xs : forall ys n x,
  pairwise xs ys = true -> nth_error xs n = Some x -> exists y, nth_error ys n = Some y /\ test x y = true.
Proof.
  induction xs as [|first xs IH]; intros [|y ys] [|n] x Hall Hx; try discriminate; cbn in *; split_tests.
  - injection Hx as <-. eauto.
  - eauto.
Qed.

Lemma pairwise_length xs : forall ys, pairwise xs ys = true -> length xs = length ys.
Proof. induction xs; intros [|y ys] Hall; try discriminate; cbn in *; split_tests; auto. Qed.
End Pairwise.

Lemma pairwise_eq {A} (eqb : A -> A -> bool) xs :
  (forall x y, In x xs -> eqb x y = true -> x = y) -> forall ys, pairwise eqb xs ys = true -> xs = ys.
Proof.
  induction xs as [|x xs IH]; intros Heq [|y ys] Hall; try discriminate; cbn in *; split_tests; f_equal; auto.
Qed.

Definition same_numbers : list nat -> list nat -> bool := pairwise Nat.eqb.

Lemma same_numbers_eq xs ys : same_numbers xs ys = true -> xs = ys.
Proof. apply pairwise_eq. intros x y _. apply Nat.eqb_eq. Qed.

Fixpoint increasing (l : list nat) : bool :=
  match l with
  | x :: (y :: _) as rest => (x <? y) && increasing rest
  | _ => true
  end.

Lemma increasing_NoDup l : increasing l = true -> NoDup l.
Proof.
  enough (Hstrong : increasing l = true -> NoDup l /\ forall y, In y l -> hd 0 l <= y) by tauto.
  induction l as [|x [|y l] IH]; intros Hup.
  - split; [constructor | contradiction].
  - split; [repeat constructor; auto | intros y [<-|[]]; auto].
  - apply andb_prop in Hup as [Hlt%Nat.ltb_lt [Hdistinct Habove]%IH]. cbn [hd] in *. split.
    + constructor; [intros Hin%Habove; lia | exact Hdistinct].
    + intros z [<-|Hin%Habove]; lia.
Qed.

(** * Association lists *)

Fixpoint lookup {A} (key : nat) (l : list (nat * A)) : option A :=
  match l with
  | [] => None
  | (k, x) :: rest => if k =? key then Some x else lookup key rest
  end.

Lemma lookup_In {A} key (x : A) l : lookup key l = Some x -> In (key, x) l.
Proof.
  induction l as [|[k y] l IH]; cbn; [discriminate|].
  destruct (Nat.eqb_spec k key) as [->|_]; [intros [= ->]|]; auto.
Qed.

Lemma In_lookup {A} key (x : A) l : NoDup (map fst l) -> In (key, x) l -> lookup key l = Some x.
Proof.
  induction l as [|[k y] l IH]; cbn; [contradiction|]. intros [Hnew Hrest]%NoDup_cons_iff [[= -> ->]|Hin].
  - now rewrite Nat.eqb_refl.
  - destruct (Nat.eqb_spec k key) as [->|_]; [destruct Hnew; exact (in_map fst _ _ Hin) | auto].
Qed.

(** * Positions *)

Fixpoint numbered {A} (first : nat) (l : list A) : list (nat * A) :=
  match l with [] => [] | x :: rest => (first, x) :: numbered (S first) rest end.

Lemma in_numbered {A} (l : list A) : forall first n x,
  In (n, x) (numbered first l) <-> exists k, n = first + k /\ nth_error l k = Some x.
Proof.
  induction l as [|y l IH]; intros first n x; cbn.
  - split; [contradiction | intros ([|k] & _ & [=])].
  - rewrite IH. split.
    + intros [[= <- <-]|(k & -> & Hk)]; [exists 0 | exists (S k)]; split; auto; lia.
    + intros ([|k] & -> & Hk); [left; injection Hk as ->; f_equal; lia | right; exists k; split; auto; lia].
Qed.

(** The lists that [f] makes of each element and its position, one after another. *)
Definition each {A B} (l : list A) (f : nat -> A -> list B) : list B :=
  flat_map (fun '(n, x) => f n x) (numbered 0 l).

Lemma each_nth {A B} {P : B -> Prop} {l : list A} {f n x} :
  Forall P (each l f) -> nth_error l n = Some x -> Forall P (f n x).
Proof.
  intros Hall%Forall_flat_map Hx. apply (Forall_In (x := (n, x)) Hall), in_numbered. now exists n.
Qed.

Lemma each_In {A B} {P : B -> Prop} {l : list A} {f x} :
  Forall P (each l f) -> In x l -> exists n, Forall P (f n x).
Proof. intros Hall [n Hx]%In_nth_error. exists n. exact (each_nth Hall Hx). Qed.

(** The same, given the elements before each one in place of its position. *)
Fixpoint in_turn {A B} (earlier l : list A) (f : list A -> A -> list B) : list B :=
  match l with [] => [] | x :: rest => f earlier x ++ in_turn (earlier ++ [x]) rest f end.

Lemma in_turn_ind {A B} (P : B -> Prop) (Q : A -> Prop) f l :
  (forall earlier x, In x l -> Forall Q earlier -> Forall P (f earlier x) -> Q x) ->
  forall earlier, Forall Q earlier -> Forall P (in_turn earlier l f) -> Forall Q l.
Proof.
  induction l as [|x l IH]; intros Hstep earlier Hearlier Hall; [constructor|].
  cbn in *. apply Forall_app in Hall as [Hhere Hrest]. assert (Hx : Q x) by eauto.
  constructor; [exact Hx|]. apply (IH ltac:(eauto) (earlier ++ [x])); [apply Forall_app|]; auto.
Qed.

(** * Options *)

Notation "'let?' x := a 'in' b" := (match a with Some x => b | None => None end)
  (at level 200, x pattern, right associativity, only parsing).

Definition provided {A} (test : bool) (x : A) : option A := if test then Some x else None.

Lemma provided_inv {A} test (x y : A) : provided test x = Some y -> test = true /\ x = y.
Proof. destruct test; now intros [=]. Qed.

Fixpoint all_some {A} (l : list (option A)) : option (list A) :=
  match l with
  | [] => Some []
  | Some x :: rest => option_map (cons x) (all_some rest)
  | None :: _ => None
  end.

Lemma all_some_inv {A} (l : list (option A)) : forall xs, all_some l = Some xs -> l = map Some xs.
Proof.
  induction l as [|[x|] l IH]; cbn; intros xs; [now intros [= <-] | | discriminate].
  destruct (all_some l) as [rest|]; intros [= <-]. now rewrite (IH rest).
Qed.

(** * Two lists side by side *)

Section Related.
Context {A B : Type} {R : A -> B -> Prop}.

Lemma related_length {xs ys} : Forall2 R xs ys -> length xs = length ys.
Proof. induction 1; cbn; auto. Qed.

Lemma related_firstn n : forall xs ys, Forall2 R xs ys -> Forall2 R (firstn n xs) (firstn n ys).
Proof. induction n; destruct 1; cbn; auto. Qed.

Lemma related_skipn n : forall xs ys, Forall2 R xs ys -> Forall2 R (skipn n xs) (skipn n ys).
Proof. induction n; destruct 1; cbn; auto. Qed.

Lemma related_nth {xs ys} : Forall2 R xs ys -> forall n default,
  match nth_error xs n with Some x => R x (nth n ys default) | None => nth n ys default = default end.
Proof. induction 1 as [|x y xs ys Hxy _ IH]; intros [|n] default; cbn; auto. apply IH. Qed.

Lemma related_rev xs ys : Forall2 R xs ys -> Forall2 R (rev xs) (rev ys).
Proof. induction 1; cbn; auto using Forall2_app. Qed.

Lemma related_map {C} (f : C -> A) (g : C -> B) l :
  (forall x, In x l -> R (f x) (g x)) -> Forall2 R (map f l) (map g l).
Proof. induction l; cbn; auto. Qed.
End Related.

Lemma firstn_exact {A} (xs ys : list A) n : n = length xs -> firstn n (xs ++ ys) = xs.
Proof. intros ->. induction xs; cbn; congruence. Qed.

Lemma skipn_exact {A} (xs ys : list A) n : n = length xs -> skipn n (xs ++ ys) = ys.
Proof. intros ->. induction xs; auto. Qed.

Lemma fold_left_keeps {A B} (P : A -> Prop) (f : A -> B -> A) l :
  (forall a x, In x l -> P a -> P (f a x)) -> forall a, P a -> P (fold_left f l a).
Proof. induction l; cbn; auto 6. Qed.
