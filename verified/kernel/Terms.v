(** Tests on terms, and what the value of a term depends on. *)

From Coq Require Export ClassicalEpsilon FunctionalExtensionality.
From Coq Require Import PropExtensionality.
From Rankcert Require Export Lists Meaning Sums.

Lemma term_induction (P : term -> Prop) :
  (forall o args, (forall a, In a args -> P a) -> P (Node o args)) -> forall t, P t.
Proof.
  intros Hnode. fix recur 1. intros [o args]. apply Hnode.
  induction args as [|first rest IH]; [intros a []|].
  intros a [<-|Hin]; [apply recur | exact (IH a Hin)].
Qed.

Definition sort_of (t : term) : sort := let 'Node o _ := t in result_sort o.

Definition binders (o : op) : list sort := match o with ForAll variables | Total _ variables => variables | _ => [] end.

Fixpoint depth (t : term) : nat := let 'Node _ args := t in S (list_max (map depth args)).

(** * Equality *)

Definition tense_number (when : tense) : nat := match when with Rigid => 0 | Now => 1 | Next => 2 end.

Definition op_eqb (a b : op) : bool :=
  match a, b with
  | Bound i s, Bound j s' | Param i s, Param j s' | Value s i, Value s' j => (i =? j) && (s =? s')
  | Apply when f s, Apply when' g s' => (f =? g) && (tense_number when =? tense_number when') && (s =? s')
  | Not, Not | And, And | Or, Or | Equal, Equal | AtMost, AtMost => true
  | Ite s, Ite s' | Plus s, Plus s' => s =? s'
  | Number s z, Number s' z' | Times s z, Times s' z' | Quotient s z, Quotient s' z' => (z =? z')%Z && (s =? s')
  | Total s xs, Total s' ys => same_numbers xs ys && (s =? s')
  | ForAll xs, ForAll ys => same_numbers xs ys
  | _, _ => false
  end.

Lemma op_eqb_eq a b : op_eqb a b = true -> a = b.
Proof.
  destruct a as [| | |[]| | | | | | | | | | | |], b as [| | |[]| | | | | | | | | | | |]; cbn; try discriminate;
    rewrite ?andb_true_iff, ?Nat.eqb_eq, ?Z.eqb_eq; try (intuition congruence).
  - now intros ->%same_numbers_eq.
  - now intros [->%same_numbers_eq ->].
Qed.

(** Extraction skips the comparison if both terms are one object in memory. *)
Definition unless_identical (a b : term) (compare : unit -> bool) : bool := compare tt.

Fixpoint term_eqb (a b : term) {struct a} : bool :=
  unless_identical a b (fun _ =>
    let '(Node o args, Node o' args') := (a, b) in op_eqb o o' && pairwise term_eqb args args').

Lemma term_eqb_eq a : forall b, term_eqb a b = true -> a = b.
Proof.
  induction a as [o args IH] using term_induction. intros [o' args'] [->%op_eqb_eq Hargs]%andb_prop.
  f_equal. apply (pairwise_eq term_eqb); auto.
Qed.

(** Why extraction may do so. *)
Lemma term_eqb_refl t : term_eqb t t = true.
Proof.
  assert (Hlist : forall A (eqb : A -> A -> bool) l,
    (forall x, In x l -> eqb x x = true) -> pairwise eqb l l = true).
  { induction l; cbn; auto 7 using andb_true_intro. }
  induction t as [o args IH] using term_induction. apply andb_true_intro. split; [|now apply Hlist].
  destruct o; cbn; rewrite ?Nat.eqb_refl, ?Z.eqb_refl, ?andb_true_r; auto; apply Hlist; auto using Nat.eqb_refl.
Qed.

(** * What a term mentions *)

Section Every.
Variable test : op -> bool.
Fixpoint every (t : term) : bool := let 'Node o args := t in test o && forallb every args.
End Every.

Definition every_symbol (test : tense -> symbol -> bool) : term -> bool :=
  every (fun o => match o with Apply when f _ => test when f | _ => true end).

Definition at_most (most : tense) : term -> bool :=
  every_symbol (fun when _ => tense_number when <=? tense_number most).

Notation rigid := (at_most Rigid).
Notation one_state := (at_most Now).

Definition symbols_below (count : nat) : term -> bool := every_symbol (fun _ f => f <? count).

Fixpoint closed_under (binding : nat) (t : term) : bool :=
  let 'Node o args := t in
  match o with Bound i _ => i <? binding | _ => true end &&
  forallb (closed_under (length (binders o) + binding)) args.

Notation closed := (closed_under 0).

Fixpoint params_of (t : term) : list (nat * sort) :=
  let 'Node o args := t in
  match o with Param i s => [(i, s)] | _ => [] end ++ flat_map params_of args.

(** One more than the largest of the numbers. *)
Definition above (variables : list (nat * sort)) : nat :=
  fold_right (fun x => Nat.max (S (fst x))) 0 variables.

Lemma above_spec i s variables : In (i, s) variables -> i < above variables.
Proof.
  induction variables as [|x rest IH]; [contradiction|].
  change (above (x :: rest)) with (Nat.max (S (fst x)) (above rest)). intros [->|Hin%IH]; cbn [fst]; lia.
Qed.

Definition params_below (t : term) : nat := above (params_of t).

(** * Moving symbols between states *)

Section Retense.
Variable moved : tense -> symbol -> tense.
Fixpoint retense (t : term) : term :=
  let 'Node o args := t in
  Node match o with Apply when f s => Apply (moved when f) f s | _ => o end (map retense args).
End Retense.

Definition prime : term -> term := retense (fun when _ => match when with Rigid => Rigid | _ => Next end).

Section Values.
Context {U : Type} {D : Domain U}.
Implicit Types (v : view U) (x : value U) (xs bound : list (value U)) (params : nat -> value U).

(** * Values *)

Lemma zero_of_sort s : of_sort s (zero s).
Proof. split; [reflexivity | apply contains_zero]. Qed.

Lemma as_sort_of_sort s x : of_sort s (as_sort s x).
Proof. unfold as_sort. destruct (decide _); auto using zero_of_sort. Qed.

Lemma as_sort_id s x : of_sort s x -> as_sort s x = x.
Proof. unfold as_sort. now destruct (decide _). Qed.

Lemma as_sort_other s x : fst x <> s -> as_sort s x = zero s.
Proof. unfold as_sort. now destruct (decide _) as [[]|]. Qed.

Lemma as_sort_zero s s' : as_sort s (zero s') = zero s.
Proof. unfold as_sort. now destruct (decide _) as [[<- _]|]. Qed.

Lemma truth_of_sort (P : Prop) : of_sort 0 (truth P).
Proof. unfold truth. destruct (decide P); split; auto; apply booleans; auto. Qed.

Lemma is_true_truth (P : Prop) : is_true (truth P : value U) <-> P.
Proof. unfold truth. now destruct (decide P). Qed.

Lemma truth_iff (P Q : Prop) : (P <-> Q) -> truth P = (truth Q : value U).
Proof. now intros ->%propositional_extensionality. Qed.

Lemma is_true_as_sort x : is_true (as_sort 0 x) <-> is_true x.
Proof.
  unfold as_sort. destruct (decide _) as [|Hnot]; [reflexivity|]. split; [discriminate|].
  intros ->. destruct Hnot. split; [reflexivity | apply booleans; auto].
Qed.

Lemma booleans_equal x y : of_sort 0 x -> of_sort 0 y -> (is_true x <-> is_true y) -> x = y.
Proof.
  destruct x as [s e], y as [s' e']. unfold of_sort, is_true. cbn.
  intros [-> [-> | ->]%booleans] [-> [-> | ->]%booleans]; intuition congruence.
Qed.

Lemma eval_of_sort v params bound t : of_sort (sort_of t) (eval v params bound t).
Proof. destruct t. apply as_sort_of_sort. Qed.

Lemma eval_tuple v params bound ts : tuple (map sort_of ts) (map (eval v params bound) ts).
Proof. apply related_map. auto using eval_of_sort. Qed.

Lemma zero_tuple ss : tuple ss (map zero ss).
Proof. induction ss; constructor; auto using zero_of_sort. Qed.

Lemma tuple_length {ss xs} : tuple ss xs -> length xs = length ss.
Proof. intros Htuple. symmetry. exact (related_length Htuple). Qed.

Lemma tuple_app ss ss' xs xs' : tuple ss xs -> tuple ss' xs' -> tuple (ss ++ ss') (xs ++ xs').
Proof. apply Forall2_app. Qed.

Lemma tuple_split ss ss' xs :
  tuple (ss ++ ss') xs -> exists ys zs, tuple ss ys /\ tuple ss' zs /\ xs = ys ++ zs.
Proof. apply Forall2_app_inv_l. Qed.

Lemma tuple_item {ss xs n s} : tuple ss xs -> nth_error ss n = Some s -> of_sort s (item xs n).
Proof. intros Htuple Hs. generalize (related_nth Htuple n (zero 0)). now rewrite Hs. Qed.

(** * What a value depends on *)

(** The step of every induction over terms: a node's value is decided by its head and its arguments. *)
Lemma eval_node v v' params params' bound bound' o args args' :
  match o with
  | Bound i s => as_sort s (item bound i) = as_sort s (item bound' i)
  | Param i s => as_sort s (params i) = as_sort s (params' i)
  | Apply when f _ => v when f = v' when f
  | _ => True
  end ->
  (forall xs, length xs = length (binders o) ->
     map (eval v params (xs ++ bound)) args = map (eval v' params' (xs ++ bound')) args') ->
  eval v params bound (Node o args) = eval v' params' bound' (Node o args').
Proof.
  intros Hhead Hargs. destruct o; cbn [eval result_sort]; auto;
    try (specialize (Hargs [] eq_refl); cbn [app] in Hargs; now rewrite Hargs, ?Hhead).
  - f_equal. apply truth_iff.
    split; intros Hall xs Hxs; [rewrite <- Hargs | rewrite Hargs]; auto; rewrite rev_length; now apply tuple_length.
  - do 2 f_equal. apply total_ext; [reflexivity|]. intros xs Hxs. rewrite Hargs; [reflexivity|].
    rewrite rev_length. now apply tuple_length.
Qed.

Lemma eval_symbols test v v' params t :
  every_symbol test t = true -> (forall when f, test when f = true -> v when f = v' when f) ->
  forall bound, eval v params bound t = eval v' params bound t.
Proof.
  intros Htest Hagree. induction t as [o args IH] using term_induction. intros bound.
  apply andb_prop in Htest as [Hhead Hargs]. apply eval_node; [destruct o; auto|].
  intros xs _. apply map_ext_in. intros a Hin. apply IH; [exact Hin | exact (forallb_In Hargs Hin)].
Qed.

Lemma eval_params v params params' t :
  (forall i s, In (i, s) (params_of t) -> as_sort s (params i) = as_sort s (params' i)) ->
  forall bound, eval v params bound t = eval v params' bound t.
Proof.
  induction t as [o args IH] using term_induction. intros Hagree bound. cbn [params_of] in Hagree.
  apply eval_node; [destruct o; auto; apply Hagree; now left|].
  intros xs _. apply map_ext_in. intros a Hin. apply IH; [exact Hin|].
  intros i s Hparam. apply Hagree, in_or_app. right. apply in_flat_map. eauto.
Qed.

Lemma eval_params_below v params params' bound t :
  (forall i, i < params_below t -> params i = params' i) -> eval v params bound t = eval v params' bound t.
Proof. intros Hagree. apply eval_params. intros i s Hin%above_spec. now rewrite Hagree. Qed.

Lemma eval_closed v params bound t : closed t = true -> eval v params bound t = eval v params [] t.
Proof.
  enough (Hunder : forall inner, closed_under (length inner) t = true ->
                   eval v params (inner ++ bound) t = eval v params inner t) by exact (Hunder []).
  induction t as [o args IH] using term_induction. intros inner [Hhead Hargs]%andb_prop. apply eval_node.
  - destruct o; auto. apply Nat.ltb_lt in Hhead. unfold item. now rewrite app_nth1.
  - intros xs Hlength. apply map_ext_in. intros a Hin. rewrite app_assoc. apply IH; [exact Hin|].
    rewrite app_length, Hlength. exact (forallb_In Hargs Hin).
Qed.

Lemma eval_retense moved v params t : forall bound,
  eval v params bound (retense moved t) = eval (fun when f => v (moved when f) f) params bound t.
Proof.
  induction t as [o args IH] using term_induction. intros bound.
  assert (Hargs : forall inner, map (eval v params inner) (map (retense moved) args) =
                                map (eval (fun when f => v (moved when f) f) params inner) args).
  { intros inner. rewrite map_map. apply map_ext_in. auto. }
  destruct o; cbn [retense]; try (now apply eval_node). cbn. now rewrite Hargs.
Qed.

Lemma eval_one_state fixed now next next' params bound t :
  one_state t = true ->
  eval (between fixed now next) params bound t = eval (between fixed now next') params bound t.
Proof. intros Ht. apply (eval_symbols _ _ _ _ _ Ht). now intros []. Qed.

Lemma eval_rigid (r : run U) i j params bound t :
  rigid t = true -> eval (in_step r i) params bound t = eval (in_step r j) params bound t.
Proof. intros Ht. apply (eval_symbols _ _ _ _ _ Ht). now intros []. Qed.

Lemma eval_prime_between fixed now next params bound t :
  eval (between fixed now next) params bound (prime t) = eval (between fixed next next) params bound t.
Proof. unfold prime. rewrite eval_retense. f_equal. extensionality when. now destruct when. Qed.

Lemma eval_prime (r : run U) i params bound t :
  one_state t = true -> eval (in_step r i) params bound (prime t) = eval (in_step r (S i)) params bound t.
Proof. intros Ht. unfold in_step. rewrite eval_prime_between. now apply eval_one_state. Qed.

Lemma holds_prime (r : run U) i xs t :
  one_state t = true -> holds (in_step r i) xs (prime t) <-> holds (in_step r (S i)) xs t.
Proof. intros Ht. unfold holds. now rewrite eval_prime. Qed.

End Values.
