(** Operators on truth values and integers that work out what is known. Each keeps the value of its term. *)

From Coq Require Import ZArith.
From Rankcert Require Import Logic Sorts Arithmetic.

Definition boolean (holds : bool) : term := Node (if holds then And else Or) [].

Definition known_truth (t : term) : option bool :=
  match t with Node And [] => Some true | Node Or [] => Some false | _ => None end.

Definition fold_not (t : term) : term := match known_truth t with Some holds => boolean (negb holds) | None => neg t end.

(** A branch is made only if it is needed. *)
Definition fold_ite (s : sort) (test : term) (branch : bool -> term) : term :=
  match known_truth test with Some holds => branch holds | None => Node (Ite s) [test; branch true; branch false] end.

Section Junction.
Context {A : Type} (is_and : bool) (part : A -> term).

(** There are none if one decides the result. *)
Fixpoint open_parts (l : list A) : option (list term) :=
  match l with
  | [] => Some []
  | x :: rest =>
      let t := part x in
      match known_truth t with
      | Some holds => if Bool.eqb holds is_and then open_parts rest else None
      | None => option_map (cons t) (open_parts rest)
      end
  end.

Definition fold_junction (l : list A) : term :=
  match open_parts l with Some parts => junction (if is_and then And else Or) parts | None => boolean (negb is_and) end.
End Junction.

Section Fold.
Variables (c : certificate) (int : sort).

Definition known_number (t : term) : option Z := match t with Node (Number s z) [] => provided (s =? int) z | _ => None end.

Definition fold_equal (a b : term) : term :=
  if term_eqb a b then boolean true
  else match known_truth a, known_truth b, known_number a, known_number b with
       | Some x, Some y, _, _ => boolean (Bool.eqb x y)
       | _, _, Some x, Some y => boolean (x =? y)%Z
       | _, _, _, _ => equal a b
       end.

Definition fold_at_most (a b : term) : term :=
  match known_number a, known_number b with Some x, Some y => boolean (x <=? y)%Z | _, _ => at_most_term a b end.

Definition fold_unary (o : op) (f : Z -> Z) (a : term) : term :=
  match known_number a with Some z => number int (f z) | None => Node o [a] end.

Definition fold_plus (parts : list term) : term :=
  let known := number int (add_all (map (fun t => match known_number t with Some z => z | None => 0%Z end) parts)) in
  match filter (fun t => if known_number t then false else true) parts with
  | [] => known
  | others => Node (Plus int) (others ++ [known])
  end.

Context {U : Type} {D : Domain U} (v : view U) (params : nat -> value U) (bound : list (value U)).
Hypothesis kinds : have_kinds (all_sorts c).
Hypothesis of_integers : is_integer c int = true.
Notation value_of := (eval v params bound).
Notation is_met := (true_under v params bound).
Notation amount := (amount v params bound).

Definition says (t : term) (P : Prop) : Prop := value_of t = truth P.

Lemma says_iff t P : says t P <-> sort_of t = 0 /\ (is_met t <-> P).
Proof.
  unfold says, true_under. split.
  - intros Hsame. destruct (eval_of_sort v params bound t) as [<- _]. rewrite Hsame, is_true_truth.
    split; [apply truth_of_sort | reflexivity].
  - intros [Hsort Hsame]. apply booleans_equal; [rewrite <- Hsort; apply eval_of_sort | apply truth_of_sort|].
    now rewrite is_true_truth.
Qed.

Lemma says_same {t P} Q : says t P -> (P <-> Q) -> says t Q.
Proof. unfold says. intros ->. apply truth_iff. Qed.

Lemma says_boolean holds (P : Prop) : (holds = true <-> P) -> says (boolean holds) P.
Proof.
  intros Hsame. apply says_iff. rewrite <- Hsame. unfold boolean. destruct holds; (split; [reflexivity|]).
  - now rewrite true_And.
  - now rewrite true_Or, Exists_nil.
Qed.

Lemma known_truth_boolean {t holds} : known_truth t = Some holds -> t = boolean holds.
Proof. destruct t as [[] []]; now intros [= <-]. Qed.

Lemma known_truth_says {t holds P} : known_truth t = Some holds -> says t P -> holds = true <-> P.
Proof.
  intros ->%known_truth_boolean [_ <-]%says_iff. symmetry. apply (says_iff (boolean holds)). now apply says_boolean.
Qed.

Lemma says_not t P : says t P -> says (fold_not t) (~ P).
Proof.
  intros Ht. unfold fold_not. destruct (known_truth t) as [holds|] eqn:Hknown.
  - apply says_boolean. rewrite <- (known_truth_says Hknown Ht). now destruct holds.
  - unfold says. rewrite eval_neg. apply says_iff in Ht as [_ Ht]. apply says_iff. now rewrite true_Not, Ht.
Qed.

Lemma value_of_ite s test branch P x : says test P -> of_sort s x ->
  (P -> value_of (branch true) = x) -> (~ P -> value_of (branch false) = x) -> value_of (fold_ite s test branch) = x.
Proof.
  intros Htest Hx Hthen Helse. unfold fold_ite. destruct (known_truth test) as [holds|] eqn:Hknown.
  - pose proof (known_truth_says Hknown Htest). destruct holds; intuition discriminate.
  - apply says_iff in Htest as [_ Htest]. rewrite eval_Ite, <- (as_sort_id s x Hx). f_equal. destruct (decide _); tauto.
Qed.

Lemma says_junction {A} is_and (part : A -> term) (P : A -> Prop) l : (forall x, In x l -> says (part x) (P x)) ->
  says (fold_junction is_and part l) (if is_and then Forall P l else Exists P l).
Proof.
  intros Hparts. unfold fold_junction.
  enough (Hopen : match open_parts is_and part l with
                  | Some ts => Forall (fun t => sort_of t = 0) ts /\
                               if is_and then Forall is_met ts <-> Forall P l else Exists is_met ts <-> Exists P l
                  | None => if is_and then ~ Forall P l else Exists P l
                  end).
  { destruct (open_parts _ _ l) as [ts|]; [|apply says_boolean; now destruct is_and]. destruct Hopen as [Hsorts Hsame].
    apply says_iff. split; [destruct Hsorts as [|? [] ?], is_and; auto|].
    destruct is_and; now rewrite ?true_all_of, ?true_any_of. }
  induction l as [|x l IH]; cbn [open_parts]; [destruct is_and; now rewrite ?Exists_nil|].
  pose proof (Hparts x (in_eq _ _)) as Hx. specialize (IH ltac:(auto using in_cons)).
  destruct (known_truth (part x)) as [holds|] eqn:Hknown.
  - pose proof (known_truth_says Hknown Hx).
    destruct holds, is_and, (open_parts _ _ l); cbn [Bool.eqb]; rewrite ?Forall_cons_iff, ?Exists_cons; intuition discriminate.
  - apply says_iff in Hx. destruct is_and, (open_parts _ _ l); cbn [option_map]; rewrite ?Forall_cons_iff, ?Exists_cons; tauto.
Qed.

Lemma fold_conjunction ts : is_met (fold_junction true (fun t => t) ts) -> Forall is_met ts.
Proof.
  assert (Hboolean : forall holds, is_met (boolean holds) <-> holds = true)
    by (intros; apply says_iff; now apply says_boolean).
  unfold fold_junction. destruct (open_parts _ _ ts) as [parts|] eqn:Hparts; [rewrite true_all_of | now rewrite Hboolean].
  revert parts Hparts. induction ts as [|t ts IH]; cbn [open_parts]; intros parts; [constructor|].
  destruct (known_truth t) as [[]|] eqn:Hknown; [|discriminate|].
  - rewrite (known_truth_boolean Hknown). constructor; [now apply Hboolean | eauto].
  - destruct (open_parts _ _ ts); intros [= <-] []%Forall_cons_iff. eauto.
Qed.

Lemma value_of_number z : value_of (number int z) = of_integer int z.
Proof. now apply (as_integer c kinds). Qed.

Lemma known_number_value {t z} : known_number t = Some z -> value_of t = of_integer int z.
Proof.
  destruct t as [[] []]; try discriminate. intros [->%Nat.eqb_eq ->]%provided_inv. apply value_of_number.
Qed.

Lemma known_number_amount {t z} : known_number t = Some z -> amount t = z.
Proof. intros Hvalue%known_number_value. unfold Arithmetic.amount. now rewrite Hvalue, integer_of_integer. Qed.

Lemma says_equal a b : says (fold_equal a b) (value_of a = value_of b).
Proof.
  unfold fold_equal. destruct (term_eqb a b) eqn:Hsame; [apply term_eqb_eq in Hsame as ->; now apply says_boolean|].
  assert (Hnumbers : says match known_number a, known_number b with
                          | Some x, Some y => boolean (x =? y)%Z | _, _ => equal a b end (value_of a = value_of b)).
  { destruct (known_number a) eqn:Ha, (known_number b) eqn:Hb; try (apply says_iff; now rewrite true_equal).
    apply says_boolean. rewrite (known_number_value Ha), (known_number_value Hb), Z.eqb_eq.
    split; [now intros -> | apply of_integer_injective]. }
  destruct (known_truth a) as [x|] eqn:Ha, (known_truth b) as [y|] eqn:Hb; try exact Hnumbers.
  apply known_truth_boolean in Ha as ->, Hb as ->. apply says_boolean. rewrite eqb_true_iff. split; [now intros ->|].
  rewrite (says_boolean x (x = true)), (says_boolean y (y = true)) by reflexivity. intros Htruths.
  apply eq_true_iff_eq. now rewrite <- (is_true_truth (U := U) (x = true)), Htruths, is_true_truth.
Qed.

Lemma says_at_most a b : says (fold_at_most a b) (amount a <= amount b)%Z.
Proof.
  unfold fold_at_most. destruct (known_number a) eqn:Ha, (known_number b) eqn:Hb;
    try (apply says_iff; now rewrite at_most_amount).
  apply says_boolean. now rewrite (known_number_amount Ha), (known_number_amount Hb), Z.leb_le.
Qed.

Lemma value_of_unary o f a :
  value_of (Node o [a]) = as_sort int (of_integer int (f (amount a))) ->
  value_of (fold_unary o f a) = of_integer int (f (amount a)).
Proof.
  intros Hnode. unfold fold_unary. destruct (known_number a) eqn:Ha; [|now rewrite Hnode, (as_integer c kinds)].
  now rewrite value_of_number, (known_number_amount Ha).
Qed.

Lemma value_of_plus parts : value_of (fold_plus parts) = of_integer int (add_all (map amount parts)).
Proof.
  unfold fold_plus. set (known := add_all _). set (others := filter _ _).
  assert (Hsplit : add_all (map amount parts) = (add_all (map amount others) + known)%Z).
  { subst known others. induction parts as [|t parts IH]; [reflexivity|]. cbn [map filter].
    destruct (known_number t) eqn:Ht; cbn [map]; rewrite !add_all_cons, ?(known_number_amount Ht); lia. }
  rewrite Hsplit. destruct others as [|first rest]; [apply value_of_number|]. set (others := first :: rest).
  cbn [eval result_sort]. rewrite (as_integer c kinds), map_map, map_app, add_all_app by exact of_integers. do 2 f_equal.
  cbn [map add_all fold_right]. rewrite value_of_number, integer_of_integer. lia.
Qed.

End Fold.
