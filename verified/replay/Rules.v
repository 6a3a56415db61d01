(** The rules that give a clause from closed terms alone. Each clause is true in every structure. *)

From Rankcert Require Import Params Sorts.

(** Formulas with their signs. *)
Definition clause : Type := list (term * bool).

Definition define_junction (t : term) (is_and : bool) (args : list term) (case : nat) : option clause :=
  match nth_error args case with
  | Some a => Some [(t, negb is_and); (a, is_and)]
  | None => provided (case =? length args) ((t, is_and) :: map (fun a => (a, negb is_and)) args)
  end.

Definition define (t : term) (case : nat) : option clause :=
  match t with
  | Node And args => define_junction t true args case
  | Node Or args => define_junction t false args case
  | Node Equal [a; b] =>
      if (sort_of a =? 0) && (sort_of b =? 0) then
        nth_error [[(t, true); (a, true); (b, true)]; [(t, false); (a, true); (b, false)];
                   [(t, false); (a, false); (b, true)]; [(t, true); (a, false); (b, false)]] case
      else None
  | Node (Ite s) [test; a; b] =>
      if (sort_of a =? s) && (sort_of b =? s) then
        nth_error [[(test, false); (equal t a, true)]; [(test, true); (equal t b, true)]] case
      else None
  | _ => None
  end.

Definition instance (universal : term) (args : list term) : option clause :=
  match universal with
  | Node (ForAll ss) [inside] =>
      provided (same_numbers (map sort_of args) ss && forallb closed args)
        [(universal, false); (instantiate inside args, true)]
  | _ => None
  end.

Fixpoint chain_from (first current : term) (rest : list term) : clause :=
  match rest with
  | [] => [(equal first current, true)]
  | next :: rest => (equal current next, false) :: chain_from first next rest
  end.

Definition chain (path : list term) : option clause :=
  match path with
  | [] => None
  | first :: rest => provided (forallb (fun t => sort_of t =? sort_of first) rest) (chain_from first first rest)
  end.

Fixpoint differences (xs ys : list term) : clause :=
  match xs, ys with
  | x :: xs, y :: ys => if term_eqb x y then differences xs ys else (equal x y, false) :: differences xs ys
  | _, _ => []
  end.

Definition congruence (a b : term) : option clause :=
  match a, b with
  | Node (Apply _ _ s as o) xs, Node o' ys =>
      provided (op_eqb o o' && (length xs =? length ys))
        (differences xs ys ++ if s =? 0 then [(a, false); (b, true)] else [(equal a b, true)])
  | _, _ => None
  end.

Definition exhaust (c : certificate) (t : term) : option clause :=
  let s := sort_of t in
  provided (0 <? enum_size c s) (map (fun i => (equal t (Node (Value s i) []), true)) (seq 0 (enum_size c s))).

Definition distinct (c : certificate) (a b : term) : option clause :=
  match a, b with
  | Node (Value s i) _, Node (Value s' j) _ =>
      provided ((s =? s') && negb (i =? j) && (i <? enum_size c s) && (j <? enum_size c s)) [(equal a b, false)]
  | _, _ => None
  end.

Section Soundness.
Context {U : Type} {D : Domain U} (v : view U) (params : nat -> value U).
Notation value_of := (eval v params []).

Definition has_sign (l : term * bool) : Prop :=
  if snd l then true_in v params (fst l) else ~ true_in v params (fst l).

Definition satisfied : clause -> Prop := Exists has_sign.

Ltac spell_out := unfold satisfied; rewrite ?Exists_cons, ?Exists_nil; cbn [has_sign fst snd negb].

Lemma define_junction_sound t is_and args case cl :
  has_sign (t, is_and) <-> Forall (fun a => has_sign (a, is_and)) args ->
  define_junction t is_and args case = Some cl -> satisfied cl.
Proof.
  assert (Hflip : forall a, has_sign (a, negb is_and) <-> ~ has_sign (a, is_and))
    by (destruct is_and; cbn; intros; tauto).
  intros Hmeans. unfold define_junction, satisfied. destruct (nth_error args case) as [a|] eqn:Ha.
  - intros [= <-]. apply nth_error_In in Ha. rewrite !Exists_cons, Hflip, Hmeans, Forall_forall.
    apply imply_to_or. auto.
  - intros [_ <-]%provided_inv. rewrite Exists_cons, Exists_map, Hmeans, Forall_forall, Exists_exists.
    apply NNPP. intros Hneither. apply Hneither. left. intros a Hin. apply NNPP. intros Hnot%Hflip. eauto.
Qed.

Lemma define_sound t case cl : define t case = Some cl -> satisfied cl.
Proof.
  destruct t as [[] args]; try discriminate; cbn [define].
  - apply define_junction_sound, true_And.
  - apply define_junction_sound. cbn [has_sign fst snd]. now rewrite true_Or, <- Forall_Exists_neg.
  - destruct args as [|a [|b []]]; try discriminate.
    destruct (Nat.eqb_spec (sort_of a) 0) as [Ha|], (Nat.eqb_spec (sort_of b) 0) as [Hb|]; try discriminate.
    assert (Hiff : true_in v params (Node Equal [a; b]) <-> (true_in v params a <-> true_in v params b)).
    { rewrite (true_equal v params [] a b). split; [unfold true_under; now intros -> | now apply formulas_equal]. }
    intros [<-|[<-|[<-|[<-|[]]]]]%nth_error_In; spell_out; tauto.
  - destruct args as [|test [|a [|b []]]]; try discriminate.
    destruct (Nat.eqb_spec (sort_of a) s) as [Ha|], (Nat.eqb_spec (sort_of b) s) as [Hb|]; try discriminate.
    assert (Hvalue_a : as_sort s (value_of a) = value_of a) by (rewrite <- Ha; apply as_sort_id, eval_of_sort).
    assert (Hvalue_b : as_sort s (value_of b) = value_of b) by (rewrite <- Hb; apply as_sort_id, eval_of_sort).
    intros [<-|[<-|[]]]%nth_error_In; spell_out; rewrite true_equal, eval_Ite; destruct (decide _); tauto.
Qed.

Lemma instance_sound universal args cl : instance universal args = Some cl -> satisfied cl.
Proof.
  destruct universal as [[] [|inside []]]; try discriminate.
  intros [[<-%same_numbers_eq Hclosed]%andb_prop <-]%provided_inv. spell_out.
  apply imply_to_or. rewrite true_ForAll, true_instantiate by exact Hclosed. intros Hall. left.
  rewrite <- (app_nil_r (rev _)). apply Hall, eval_tuple.
Qed.

Lemma chain_sound path cl : chain path = Some cl -> satisfied cl.
Proof.
  destruct path as [|first rest]; [discriminate|]. intros [_ <-]%provided_inv.
  enough (Hfrom : forall current, value_of first = value_of current -> satisfied (chain_from first current rest))
    by auto.
  induction rest as [|next rest IH]; intros current Hsame; cbn [chain_from]; spell_out; rewrite true_equal; [auto|].
  apply imply_to_or. intros Hnext. apply IH. congruence.
Qed.

Lemma differences_sound xs : forall ys,
  length xs = length ys -> satisfied (differences xs ys) \/ map value_of xs = map value_of ys.
Proof.
  induction xs as [|x xs IH]; intros [|y ys] [=]; [now right|]. cbn [differences map].
  specialize (IH ys ltac:(assumption)). destruct (term_eqb x y) eqn:Hsame.
  - apply term_eqb_eq in Hsame as ->. intuition congruence.
  - spell_out. rewrite true_equal. destruct (classic (value_of x = value_of y)); intuition congruence.
Qed.

Lemma congruence_sound a b cl : congruence a b = Some cl -> satisfied cl.
Proof.
  destruct a as [[| | |when f s| | | | | | | | | | | |] xs], b as [o ys]; try discriminate.
  intros [[<-%op_eqb_eq Hlength%Nat.eqb_eq]%andb_prop <-]%provided_inv. apply Exists_app.
  destruct (differences_sound xs ys Hlength) as [|Hargs]; [now left | right].
  assert (Hsame : value_of (Node (Apply when f s) xs) = value_of (Node (Apply when f s) ys))
    by (cbn; now rewrite Hargs).
  destruct (s =? 0); spell_out; [unfold true_under; rewrite Hsame | rewrite true_equal]; tauto.
Qed.

Variable c : certificate.
Hypothesis kinds : have_kinds (all_sorts c).

Lemma eval_Value s i args : i < enum_size c s -> value_of (Node (Value s i) args) = (s, inl i).
Proof. intros Hi. apply (as_sort_id s), (enum_elements c kinds); [lia | eauto]. Qed.

Lemma exhaust_sound t cl : exhaust c t = Some cl -> satisfied cl.
Proof.
  intros [Henum%Nat.ltb_lt <-]%provided_inv.
  destruct (proj1 (enum_elements c kinds _ _ Henum) (eval_of_sort v params [] t)) as (i & Hi & Hvalue).
  apply Exists_map, Exists_exists. exists i. split; [apply in_seq; lia|]. apply true_equal. now rewrite eval_Value.
Qed.

Lemma distinct_sound a b cl : distinct c a b = Some cl -> satisfied cl.
Proof.
  destruct a as [[| |s i| | | | | | | | | | | | |] xs], b as [[| |s' j| | | | | | | | | | | | |] ys]; try discriminate.
  intros [Htests <-]%provided_inv.
  rewrite !andb_true_iff, negb_true_iff, Nat.eqb_eq, Nat.eqb_neq, !Nat.ltb_lt in Htests.
  destruct Htests as [[[<- Hdiffer] Hi] Hj]. spell_out. rewrite true_equal, !eval_Value by assumption. left. congruence.
Qed.

End Soundness.
