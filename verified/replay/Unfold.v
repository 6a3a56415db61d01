(** What a term comes to in a symbolic run: a term about truth values and integers alone. *)

From Coq Require Import ZArith.
From Rankcert Require Import Finite Open Sorts Arithmetic Fold.

Notation element := (value Empty_set).

(** A variable's sort, and its value as it is written. *)
Notation entry := (nat * open)%type (only parsing).

Section Unfold.
Variables (c : certificate) (int : sort) (sizes : list nat).

(** It is 0 for an infinite sort. *)
Definition size (s : sort) : nat := match s with 0 => 2 | S n => nth n sizes (enum_size c s) end.

Definition written_in (s : sort) : sort := match s with 0 => 0 | _ => int end.

(** The element with this number, of a sort other than the integers. *)
Definition literal (s : sort) (n : nat) : term := match s with 0 => boolean (n =? 1) | _ => number int (Z.of_nat n) end.

Fixpoint well_sorted (t : term) : bool := node_ok c t && let 'Node _ args := t in forallb well_sorted args.

Definition is_element (s : sort) (t : term) : term :=
  if s =? written_in s then boolean true
  else fold_junction true (fun pair => fold_at_most int (fst pair) (snd pair))
         ((number int 0, t) :: if size s =? 0 then [] else [(t, number int (Z.of_nat (size s) - 1))]).

Definition instances (ss : list sort) : list (list (sort * nat)) :=
  product (map (fun s => map (pair s) (seq 0 (size s))) ss).

Definition as_entries : list (sort * nat) -> list entry := map (fun x => (fst x, constant (literal (fst x) (snd x)))).

(** The body at the variables of a quantifier over integers, if they are elements. *)
Definition guarded (s : sort) (ss : list sort) (inside : list entry -> open) (otherwise : term) : open := fun level =>
  let own := combine ss (variables level (map written_in ss)) in
  let inner := length ss + level in
  fold_ite s (fold_junction true (fun x => is_element (fst x) (snd x inner)) own)
    (fun holds => if holds then inside own inner else otherwise).

Definition for_all (ss : list sort) (inside : list entry -> open) : open := fun level =>
  if forallb (fun s => 0 <? size s) ss then fold_junction true (fun xs => inside (as_entries xs) level) (instances ss)
  else Node (ForAll (map written_in ss)) [guarded 0 ss inside (boolean true) level].

Definition sum_over (ss : list sort) (inside : list entry -> open) : open := fun level =>
  if forallb (fun s => 0 <? size s) ss then fold_plus int (map (fun xs => inside (as_entries xs) level) (instances ss))
  else Node (Total int (map written_in ss)) [guarded int ss inside (number int 0) level].

Definition variable (entries : list entry) (i : nat) (s : sort) : open :=
  match nth_error entries i with Some (s', o) => if s' =? s then o else constant (literal s 0) | None =>
    constant (literal s 0) end.

(** It is worked out once, unless it has a quantified variable. *)
Definition shared (o : open) (level : nat) : open := let t := o level in if closed t then constant t else o.

Section Term.
Variables (application : tense -> symbol -> list entry -> open) (params : list entry).

Fixpoint unfold (bound : list entry) (t : term) (level : nat) {struct t} : term :=
  let arg a := unfold bound a level in
  match t with
  | Node (Bound i s) _ => variable bound i s level
  | Node (Param i s) _ => variable params i s level
  | Node (Value s i) _ => literal s i
  | Node (Apply when f _) args => application when f (map (fun a => (sort_of a, shared (unfold bound a) level)) args) level
  | Node Not [a] => fold_not (arg a)
  | Node And args => fold_junction true arg args
  | Node Or args => fold_junction false arg args
  | Node Equal [a; b] => fold_equal int (arg a) (arg b)
  | Node (Ite s) [test; a; b] => fold_ite (written_in s) (arg test) (fun holds => if holds then arg a else arg b)
  | Node (ForAll ss) [a] => for_all ss (fun own => unfold (rev own ++ bound) a) level
  | Node (Number _ z) _ => number int z
  | Node (Plus _) args => fold_plus int (map arg args)
  | Node (Times _ k) [a] => fold_unary int (Times int k) (Z.mul k) (arg a)
  | Node (Quotient _ k) [a] => fold_unary int (Quotient int k) (fun z => z / k)%Z (arg a)
  | Node AtMost [a; b] => fold_at_most int (arg a) (arg b)
  | Node (Total _ ss) [a] => sum_over ss (fun own => unfold (rev own ++ bound) a) level
  | _ => boolean false
  end.
End Term.

Definition fits (s : sort) (t : term) : bool := well_sorted t && (sort_of t =? written_in s).

(** A value of the run, as an element of a sort. *)
Definition as_element (s : sort) (t : term) (args : list entry) : open := fun level =>
  if fits s t then
    let found := unfold (fun _ f _ => constant (literal (result (declared c f)) 0)) args [] t level in
    fold_ite (written_in s) (is_element s found) (fun holds => if holds then found else literal s 0)
  else literal s 0.

(** * The structure *)

Program Definition sized_domain : Domain Empty_set :=
  {| contains s e := exists n, e = inl n /\ (size s = 0 \/ n < size s) |}.
Next Obligation. exists 0. split; [reflexivity | lia]. Qed.
Next Obligation. split; [intros ([|[|]] & -> & ?); auto; lia | intros [-> | ->]; eexists; auto]. Qed.

Local Existing Instance sized_domain.

Definition written (x : element) : element :=
  match x with (s, inl n) => if s =? written_in s then x else of_integer int (Z.of_nat n) | _ => x end.

Definition read_as (s : sort) (y : element) : element :=
  match decide (exists x, of_sort s x /\ written x = y) with
  | left some => proj1_sig (constructive_indefinite_description _ some)
  | right _ => zero s
  end.

Definition value_at (s : sort) (t : term) (args : list element) : element :=
  if fits s t then read_as s (eval (fun _ _ _ => zero 0) (item args) [] t) else zero s.

Lemma value_at_sort s t args : of_sort s (value_at s t args).
Proof.
  unfold value_at, read_as. destruct (fits s t); [destruct (decide _)|]; try apply zero_of_sort.
  now destruct (constructive_indefinite_description _ _) as [x []].
Qed.

Hypothesis kinds : have_kinds (all_sorts c).
Hypothesis only_integers : forall s, is_integer c s = true <-> s = int.
Hypothesis endless_integers : size int = 0.

Let of_integers : is_integer c int = true := proj2 (only_integers int) eq_refl.

Lemma int_written : written_in int = int.
Proof. unfold written_in. now case int. Qed.

Lemma written_twice s : written_in (written_in s) = written_in s.
Proof. destruct s; [reflexivity | apply int_written]. Qed.

Lemma sized_elements s x : of_sort s x <-> exists n, x = (s, inl n) /\ (size s = 0 \/ n < size s).
Proof.
  destruct x as [s' e]. unfold of_sort. cbn [fst snd contains sized_domain].
  split; [intros (-> & n & -> & ?) | intros (n & [= -> ->] & ?)]; eauto.
Qed.

Lemma integer_is_element z : of_sort int (of_integer int z).
Proof. apply (integer_elements c kinds); eauto. Qed.

Lemma written_own s x : s = written_in s -> of_sort s x -> written x = x.
Proof. intros Hown (n & -> & _)%sized_elements. cbn. now rewrite <- Hown, Nat.eqb_refl. Qed.

Lemma written_truth P : written (truth P) = truth P.
Proof. apply (written_own 0); auto using truth_of_sort. Qed.

Lemma written_integer z : written (of_integer int z) = of_integer int z.
Proof. apply (written_own int); auto using int_written, integer_is_element. Qed.

Lemma written_sort s x : of_sort s x -> of_sort (written_in s) (written x).
Proof.
  intros Hx. pose proof Hx as (n & -> & _)%sized_elements. cbn. destruct (Nat.eqb_spec s (written_in s)) as [<-|]; [exact Hx|].
  destruct s; [contradiction | apply integer_is_element].
Qed.

Lemma written_injective s x y : of_sort s x -> of_sort s y -> written x = written y -> x = y.
Proof.
  intros (m & -> & _)%sized_elements (n & -> & _)%sized_elements. cbn. destruct (s =? _); [auto|].
  now intros ->%of_integer_injective%Nat2Z.inj.
Qed.

Lemma formula_is_truth x : of_sort 0 x -> x = truth (is_true x).
Proof. intros Hx. apply booleans_equal; [exact Hx | apply truth_of_sort | now rewrite is_true_truth]. Qed.

Variables (w : view Empty_set) (free : nat -> element).
Notation value_of := (eval w free).
Notation says := (says w free).

Lemma value_of_literal bound s n : n = 0 \/ n < size s -> value_of bound (literal s n) = written (s, inl n).
Proof.
  intros Hn. destruct s as [|s]; cbn [literal written written_in].
  - rewrite (says_boolean w free bound _ (n = 1)) by apply Nat.eqb_eq. unfold truth, zero. cbn in Hn.
    destruct (decide _); cbn; do 2 f_equal; lia.
  - rewrite (value_of_number c) by assumption. destruct (Nat.eqb_spec (S s) int) as [Hint|]; [|reflexivity].
    rewrite Hint in *. now replace n with 0 by lia.
Qed.

Lemma says_element bound s t : of_sort (written_in s) (value_of bound t) ->
  says bound (is_element s t) (exists x, of_sort s x /\ written x = value_of bound t).
Proof.
  intros Ht. unfold is_element. destruct (Nat.eqb_spec s (written_in s)) as [Hown|Hother].
  { apply says_boolean. rewrite <- Hown in Ht. split; eauto using written_own. }
  assert (Hint : written_in s = int) by now destruct s. rewrite Hint in Ht.
  apply (integer_elements c kinds _ _ of_integers) in Ht as [z Hz].
  eapply says_same; [apply says_junction; intros; now apply (says_at_most c)|]. cbv beta iota.
  transitivity (0 <= z /\ (size s = 0%nat \/ z < Z.of_nat (size s)))%Z.
  - destruct (Nat.eqb_spec (size s) 0); rewrite !Forall_cons_iff, Forall_nil_iff; unfold amount; cbn [fst snd];
      rewrite Hz, !(value_of_number c), !integer_of_integer by assumption; lia.
  - rewrite Hz. apply Nat.eqb_neq in Hother. split.
    + intros ?. exists (s, inl (Z.to_nat z)). cbn [written]. rewrite Hother, Z2Nat.id by lia.
      split; [apply sized_elements; eexists; split; [reflexivity | lia] | reflexivity].
    + intros (x & (n & -> & ?)%sized_elements & Hsame). cbn [written] in Hsame. rewrite Hother in Hsame.
      apply of_integer_injective in Hsame. lia.
Qed.

Definition stands_for (bound : list element) (e : entry) (x : element) : Prop :=
  of_sort (fst e) x /\ denotes w free bound (snd e) (written x).

Definition stand_for (bound : list element) : list entry -> list element -> Prop := Forall2 (stands_for bound).

Lemma stand_inside inner bound entries xs : stand_for bound entries xs -> stand_for (inner ++ bound) entries xs.
Proof.
  induction 1 as [|e x ? ? [Hsort Hx]]; constructor; auto. split; [exact Hsort|].
  intros more. rewrite app_assoc, app_length, Nat.add_assoc, <- app_length. apply Hx.
Qed.

Lemma value_of_variable bound entries xs i s :
  stand_for bound entries xs -> value_of bound (variable entries i s (length bound)) = written (as_sort s (item xs i)).
Proof.
  intros Hxs. unfold variable, item. generalize (related_nth Hxs i (zero 0)).
  destruct (nth_error entries i) as [[s' o]|]; [intros [Hsort Hvalue] | intros ->; rewrite as_sort_zero;
    apply value_of_literal; auto].
  destruct (Nat.eqb_spec s' s) as [<-|].
  - rewrite as_sort_id by exact Hsort. exact (denotes_here _ _ Hvalue).
  - rewrite as_sort_other by now destruct Hsort as [-> _]. apply value_of_literal. auto.
Qed.

Lemma denotes_shared bound o x : denotes w free bound o x -> denotes w free bound (shared o (length bound)) x.
Proof.
  intros Hx. unfold shared. destruct (closed _) eqn:Hclosed; [|exact Hx].
  rewrite <- (denotes_here _ _ Hx), eval_closed by exact Hclosed. now apply denotes_closed.
Qed.

(** * Quantifiers *)

Section Quantifiers.
Variables (bound : list element) (ss : list sort) (inside : list entry -> open) (meant : list element -> element).
Hypothesis inside_means : forall inner own xs, tuple ss xs -> stand_for (inner ++ bound) own xs ->
  value_of (inner ++ bound) (inside own (length (inner ++ bound))) = meant xs.

Definition as_elements : list (sort * nat) -> list element := map (fun x => (fst x, inl (snd x))).

Lemma instances_stand numbers : In numbers (instances ss) ->
  tuple ss (as_elements numbers) /\ value_of bound (inside (as_entries numbers) (length bound)) = meant (as_elements numbers).
Proof.
  intros Hin%in_product.
  enough (tuple ss (as_elements numbers) /\ stand_for bound (as_entries numbers) (as_elements numbers)) as [Hxs Hstand]
    by (split; [exact Hxs | exact (inside_means [] _ _ Hxs Hstand)]).
  clear inside_means. induction Hin as [|s x ? ? (n & <- & Hn%in_seq)%in_map_iff _ []]; [split; constructor|].
  assert (Hx : of_sort s (s, inl n)) by (apply sized_elements; exists n; split; [reflexivity | lia]).
  split; constructor; auto. split; [exact Hx|]. intros inner. apply value_of_literal. cbn. lia.
Qed.

Lemma instances_complete xs : forallb (fun s => 0 <? size s) ss = true -> tuple ss xs -> In xs (map as_elements (instances ss)).
Proof.
  intros Hfinite Hxs. apply in_map_iff. setoid_rewrite in_product. clear inside_means.
  induction Hxs as [|s x ? ? (n & -> & Hn)%sized_elements _ IH]; [now exists []|].
  apply andb_prop in Hfinite as [?%Nat.ltb_lt Hrest]. destruct (IH Hrest) as (numbers & <- & ?). exists ((s, n) :: numbers).
  split; [reflexivity|]. constructor; [apply in_map, in_seq; lia | assumption].
Qed.

Lemma own_variables inner os ys : tuple (map written_in ss) ys -> denote w free inner os ys ->
  says inner (fold_junction true (fun x => is_element (fst x) (snd x (length inner))) (combine ss os))
    (exists xs, tuple ss xs /\ map written xs = ys) /\
  forall xs, tuple ss xs -> map written xs = ys -> stand_for inner (combine ss os) xs.
Proof.
  clear inside_means. intros Hys Hos.
  set (P (e : entry) := exists x, of_sort (fst e) x /\ written x = value_of inner (snd e (length inner))).
  enough ((forall e, In e (combine ss os) -> of_sort (written_in (fst e)) (value_of inner (snd e (length inner)))) /\
          (Forall P (combine ss os) <-> exists xs, tuple ss xs /\ map written xs = ys) /\
          forall xs, tuple ss xs -> map written xs = ys -> stand_for inner (combine ss os) xs) as (Hsorts & Hsame & ?).
  { split; [|assumption]. eapply says_same; [apply (says_junction _ _ _ true _ P) | exact Hsame].
    intros e He. now apply says_element, Hsorts. }
  revert os ys Hys Hos. induction ss as [|s rest IH]; intros os ys Hys Hos; inversion Hys as [|? y ? ys' Hy Hrest]; subst.
  - split; [contradiction|]. split; [split; [exists []|]; repeat constructor | inversion 1; constructor].
  - inversion Hos as [|o ? os' ? Ho Hos']; subst. destruct (IH _ _ Hrest Hos') as (Hsorts & Hsame & Hstand).
    pose proof (denotes_here _ _ Ho) as Hvalue. cbn [combine]. split; [|split].
    + intros e [<-|]; [cbn [fst snd]; now rewrite Hvalue | auto].
    + rewrite Forall_cons_iff, Hsame. unfold P. cbn [fst snd]. rewrite Hvalue. split.
      * intros [(x & ? & <-) (xs & ? & <-)]. exists (x :: xs). split; [now constructor | reflexivity].
      * intros (xs & Hxs & Hwritten). inversion Hxs; subst. injection Hwritten. split; eauto.
    + intros [|x xs] Hxs Hwritten; inversion Hxs. injection Hwritten as Hhead Htail.
      constructor; [split; [assumption | now rewrite Hhead] | now apply Hstand].
Qed.

Lemma value_of_guarded s otherwise ys y : tuple (map written_in ss) ys -> of_sort s y ->
  (forall xs, tuple ss xs -> map written xs = ys -> meant xs = y) ->
  (~ (exists xs, tuple ss xs /\ map written xs = ys) -> value_of (rev ys ++ bound) otherwise = y) ->
  value_of (rev ys ++ bound) (guarded s ss inside otherwise (length bound)) = y.
Proof.
  intros Hys Hy Hwithin Houtside. unfold guarded.
  replace (length ss + length bound) with (length (rev ys ++ bound))
    by now rewrite app_length, rev_length, (tuple_length Hys), map_length.
  destruct (own_variables _ _ _ Hys (denote_variables w free _ _ Hys bound)) as [Htest Hstand].
  apply (value_of_ite _ _ _ _ _ _ _ _ Htest Hy); [|exact Houtside]. intros (xs & Hxs & Hsame).
  rewrite (inside_means _ _ xs); auto.
Qed.

Lemma written_tuple xs : tuple ss xs -> tuple (map written_in ss) (map written xs).
Proof. clear inside_means. induction 1; constructor; auto using written_sort. Qed.

Lemma written_tuples xs : tuple ss xs -> forall xs', tuple ss xs' -> map written xs = map written xs' -> xs = xs'.
Proof.
  clear inside_means. induction 1; inversion 1; subst; [reflexivity|]. intros [= ? ?]. f_equal; eauto using written_injective.
Qed.
End Quantifiers.

Lemma says_for_all bound ss inside (P : list element -> Prop) :
  (forall inner own xs, tuple ss xs -> stand_for (inner ++ bound) own xs ->
     says (inner ++ bound) (inside own (length (inner ++ bound))) (P xs)) ->
  says bound (for_all ss inside (length bound)) (forall xs, tuple ss xs -> P xs).
Proof.
  intros Hinside. unfold for_all. destruct (forallb _ ss) eqn:Hfinite.
  - eapply says_same; [apply (says_junction _ _ _ true _ (fun numbers => P (as_elements numbers)))|].
    + intros numbers Hin. apply (instances_stand _ _ _ _ Hinside _ Hin).
    + cbv beta iota. rewrite Forall_forall. split.
      * intros Hall xs (numbers & <- & ?)%(instances_complete _ _ Hfinite)%in_map_iff. auto.
      * intros Hall numbers Hin. apply Hall, (instances_stand _ _ _ _ Hinside _ Hin).
  - apply says_iff. split; [reflexivity|]. rewrite true_ForAll.
    assert (Hbody : forall ys, tuple (map written_in ss) ys ->
              true_under w free (rev ys ++ bound) (guarded 0 ss inside (boolean true) (length bound)) <->
              forall xs, tuple ss xs -> map written xs = ys -> P xs).
    { intros ys Hys. apply says_iff, (value_of_guarded _ _ _ _ Hinside); auto using truth_of_sort.
      - intros xs Hxs <-. apply truth_iff. split; [|auto]. now intros ? xs' Hxs' ->%(written_tuples _ _ Hxs' _ Hxs).
      - intros Hnone. apply says_boolean. split; [|reflexivity]. intros _ xs ? ?. destruct Hnone. eauto. }
    split; [intros Hall xs Hxs; apply (Hbody (map written xs)) | intros Hall ys Hys; apply Hbody]; auto using written_tuple.
Qed.

Lemma value_of_sum bound ss inside (f : list element -> Z) :
  (forall inner own xs, tuple ss xs -> stand_for (inner ++ bound) own xs ->
     value_of (inner ++ bound) (inside own (length (inner ++ bound))) = of_integer int (f xs)) ->
  value_of bound (sum_over ss inside (length bound)) = of_integer int (total (tuple ss) f).
Proof.
  intros Hinside. unfold sum_over. destruct (forallb _ ss) eqn:Hfinite.
  - rewrite (value_of_plus c), (total_cover _ _ (map as_elements (instances ss))), !map_map; try assumption.
    + do 2 f_equal. apply map_ext_in. intros numbers [_ Hvalue]%(instances_stand _ _ _ _ Hinside).
      unfold amount. now rewrite Hvalue, integer_of_integer.
    + split; [apply distinct_images|split; [|auto using instances_complete]].
      * apply product_distinct, Forall_map, Forall_forall. intros s _. apply distinct_images; [apply seq_NoDup | congruence].
      * intros one other _ _. revert other.
        induction one as [|[] one IH]; intros [|[] other] [=]; subst; f_equal; auto.
      * now intros xs (numbers & <- & []%(instances_stand _ _ _ _ Hinside))%in_map_iff.
  - cbn [eval result_sort map item nth]. rewrite (as_integer c kinds) by assumption. f_equal.
    apply (total_image _ _ (map written)); [| intros; eapply written_tuples; eassumption|].
    + intros xs Hxs. split; [now apply written_tuple|].
      rewrite (value_of_guarded _ _ _ _ Hinside _ _ _ (of_integer int (f xs)));
        auto using integer_of_integer, written_tuple, integer_is_element.
      * now intros xs' Hxs' ->%(written_tuples _ _ Hxs' _ Hxs).
      * intros []. eauto.
    + intros ys Hys Hnonzero. apply NNPP. intros Hnone. apply Hnonzero.
      rewrite (value_of_guarded _ _ _ _ Hinside _ _ _ (of_integer int 0)); auto using integer_is_element.
      * intros xs ? ?. destruct Hnone. eauto.
      * intros _. now apply (value_of_number c).
Qed.

(** * Terms *)

Section TermSound.
Variables (application : tense -> symbol -> list entry -> open) (v : view Empty_set).
Hypothesis application_means : forall bound when f args xs,
  mutable (declared c f) = (0 <? tense_number when) -> tuple (arguments (declared c f)) xs -> stand_for bound args xs ->
  value_of bound (application when f args (length bound)) = written (as_sort (result (declared c f)) (v when f xs)).

Theorem value_of_unfold params ps t : well_sorted t = true -> forall bound own xs,
  stand_for bound params ps -> stand_for bound own xs ->
  value_of bound (unfold application params own t (length bound)) = written (eval v (item ps) xs t).
Proof.
  induction t as [o args IH] using term_induction. intros [Hnode Hargs]%andb_prop.
  assert (Harg := fun a Hin => IH a Hin (forallb_In Hargs Hin)). clear IH Hargs.
  assert (Hformula : forall a, In a args -> sort_of a = 0 -> forall bound own xs, stand_for bound params ps ->
    stand_for bound own xs -> says bound (unfold application params own a (length bound)) (true_under v (item ps) xs a)).
  { intros a Hin Hsort bound own xs ? ?. unfold Fold.says. rewrite (Harg a Hin _ _ xs) by assumption.
    pose proof (eval_of_sort v (item ps) xs a) as Ha. rewrite Hsort in Ha. rewrite (written_own 0) by auto.
    now apply formula_is_truth. }
  assert (Hinteger : forall a, In a args -> sort_of a = int -> forall bound own xs, stand_for bound params ps ->
    stand_for bound own xs -> value_of bound (unfold application params own a (length bound)) = eval v (item ps) xs a).
  { intros a Hin Hsort bound own xs ? ?. rewrite (Harg a Hin _ _ xs) by assumption.
    apply (written_own int); [now rewrite int_written | rewrite <- Hsort; apply eval_of_sort]. }
  assert (Hunder : forall inner bound own xs new ys, stand_for bound own xs -> stand_for (inner ++ bound) new ys ->
    stand_for (inner ++ bound) (rev new ++ own) (rev ys ++ xs)) by (intros; apply Forall2_app;
      [now apply related_rev | now apply stand_inside]).
  assert (Htruth : forall P, written (as_sort 0 (truth P)) = truth P) by (intros;
    now rewrite as_sort_id, written_truth by apply truth_of_sort).
  assert (Hnumber : forall z, written (as_sort int (of_integer int z)) = of_integer int z)
    by (intros; now rewrite (as_integer c kinds), written_integer).
  intros bound own xs Hps Hxs. cbn [node_ok] in Hnode.
  destruct o as [i s|i s|s i|when f s| | | | |s|ss|s z|s|s k|s k| |s ss]; split_tests;
    repeat match goal with
    | H : is_integer c ?s = true |- _ => is_var s; apply only_integers in H; subst s
    | H : same_numbers _ _ = true |- _ => apply same_numbers_eq in H
    | H : map sort_of ?l = _ :: _ |- _ => destruct l; [discriminate | injection H; clear H; intros]
    | H : map sort_of ?l = [] |- _ => apply map_eq_nil in H; subst l
    end.
  - now apply value_of_variable.
  - now apply value_of_variable.
  - assert (Hi : of_sort s (s, inl i)) by (apply Nat.ltb_lt in H; apply (enum_elements c kinds); [lia | eauto]).
    cbn [unfold eval result_sort]. rewrite as_sort_id by exact Hi. apply value_of_literal.
    destruct (bounded_finite c kinds s) as [l Hl]; [unfold is_bounded, enum_size in *; now destruct (kind_of c s) as [[]|]|].
    apply sized_elements in Hi as (? & [= <-] & [Hendless|]); [|auto]. apply Nat.ltb_lt in H.
    destruct (proj1 (enum_elements c kinds s (s, inl (enum_size c s)) ltac:(lia))) as (j & ? & [= ?]); [|lia].
    apply sized_elements. eauto.
  - pose proof (application_means bound when f) as Hmeans. unfold declared in Hmeans.
    destruct (declaration_of c f) as [d|]; [|discriminate].
    apply andb_prop in Hnode as [[Hsorts%same_numbers_eq ->%Nat.eqb_eq]%andb_prop Htense%eqb_prop].
    apply Hmeans; [exact Htense | rewrite <- Hsorts; apply eval_tuple|]. apply related_map. intros a Hin.
    split; [apply eval_of_sort|]. apply denotes_shared. intros inner. rewrite <- app_length.
    apply Harg; auto using stand_inside.
  - cbn [unfold eval result_sort]. rewrite Htruth. apply says_not, Hformula; auto with datatypes.
  - cbn [unfold eval result_sort]. rewrite Htruth. eapply says_same; [apply says_junction | symmetry; apply Forall_map].
    intros a Hin. apply Hformula; auto. apply Nat.eqb_eq, (forallb_In Hnode Hin).
  - cbn [unfold eval result_sort]. rewrite Htruth. eapply says_same; [apply says_junction | symmetry; apply Exists_map].
    intros a Hin. apply Hformula; auto. apply Nat.eqb_eq, (forallb_In Hnode Hin).
  - destruct args as [|a [|b []]]; try discriminate. cbn [unfold eval result_sort map item nth]. rewrite Htruth.
    eapply says_same; [now apply (says_equal c)|]. rewrite !(Harg _ (in_eq _ _) _ _ xs), (Harg b ltac:(cbn;
      auto) _ _ xs) by assumption.
    split; [|now intros ->]. apply Nat.eqb_eq in Hnode.
    apply (written_injective (sort_of a)); [|rewrite Hnode]; apply eval_of_sort.
  - cbn [unfold]. eapply value_of_ite; [apply Hformula;
      eauto with datatypes | apply written_sort, (eval_of_sort _ _ _ (Node (Ite s) _)) | |];
      intros Htest; rewrite eval_Ite; (destruct (decide _); try contradiction); rewrite as_sort_id;
      solve [apply Harg; cbn; auto | match goal with H : sort_of ?a = s |- of_sort s (eval _ _ _ ?a) => rewrite <- H;
        apply eval_of_sort end].
  - cbn [unfold eval result_sort map item nth]. rewrite Htruth. apply says_for_all. intros inner new ys _ Hys.
    apply Hformula; auto using stand_inside with datatypes.
  - cbn [unfold eval result_sort]. rewrite Hnumber. now apply (value_of_number c).
  - cbn [unfold eval result_sort]. rewrite Hnumber, (value_of_plus c), !map_map by assumption. do 2 f_equal.
    apply map_ext_in. intros a Hin. unfold amount. f_equal. apply Hinteger; auto. apply Nat.eqb_eq, (forallb_In H0 Hin).
  - cbn [unfold eval result_sort map item nth]. rewrite Hnumber, (value_of_unary c) by easy. unfold amount.
    now rewrite (Hinteger _ (in_eq _ _)) with (xs := xs).
  - cbn [unfold eval result_sort map item nth]. rewrite Hnumber, (value_of_unary c) by easy. unfold amount.
    now rewrite (Hinteger _ (in_eq _ _)) with (xs := xs).
  - destruct args as [|a [|b []]]; try discriminate. apply andb_prop in Hnode as [Ha%only_integers Hb%only_integers].
    cbn [unfold eval result_sort map item nth]. rewrite Htruth. eapply says_same; [now apply (says_at_most c)|].
    unfold amount. now rewrite (Hinteger a (in_eq _ _) Ha _ _ xs), (Hinteger b ltac:(cbn; auto) Hb _ _ xs).
  - cbn [unfold eval result_sort map item nth]. rewrite Hnumber. apply value_of_sum. intros inner new ys _ Hys.
    rewrite (Hinteger _ (in_eq _ _)) with (xs := rev ys ++ xs); auto using stand_inside.
    apply (is_its_integer c kinds _ _ of_integers). match goal with H : sort_of _ = int |- _ => rewrite <- H end.
    apply eval_of_sort.
Qed.
End TermSound.

Lemma value_of_element bound s t args xs :
  stand_for bound args xs -> value_of bound (as_element s t args (length bound)) = written (value_at s t xs).
Proof.
  intros Hxs. pose proof (value_at_sort s t xs) as Hsort. unfold as_element, value_at in *.
  destruct (fits s t) eqn:Hfits; [|apply value_of_literal; auto]. apply andb_prop in Hfits as [Hsorted Hwritten%Nat.eqb_eq].
  set (y := eval _ (item xs) [] t) in *. set (found := unfold _ _ _ _ _).
  assert (Hy : of_sort (written_in s) y) by (rewrite <- Hwritten; apply eval_of_sort).
  assert (Hfound : value_of bound found = y).
  { rewrite <- (written_own _ y (eq_sym (written_twice s)) Hy). apply value_of_unfold; auto; [|constructor].
    intros. rewrite as_sort_zero. apply value_of_literal. auto. }
  eapply value_of_ite; [apply says_element; now rewrite Hfound | now apply written_sort | |];
    rewrite Hfound; intros Htest; unfold read_as; (destruct (decide _); try contradiction).
  - now destruct (constructive_indefinite_description _ _) as [x []].
  - apply value_of_literal. auto.
Qed.

End Unfold.
