(** The proof's symbols. Each uses only earlier ones, so on any run they can be given their meanings
    one after another. *)

From Rankcert Require Import Sorts.

Inductive definition := Meant (m : meaning) | Witnessed (such_that : term) | Defined (value : term).

Definition by_facts (c : certificate) : list (symbol * definition) :=
  flat_map (fun fact => match fact with
                        | Witness f such_that => [(f, Witnessed such_that)]
                        | Define f value => [(f, Defined value)]
                        | _ => []
                        end) (facts c).

Definition definitions (c : certificate) : list (symbol * definition) :=
  map (fun '(f, m) => (f, Meant m)) (meanings c) ++ by_facts c.

Definition current (d : declaration) : tense := if mutable d then Now else Rigid.

Definition earlier_or_own (f : symbol) (when : tense) (g : symbol) : bool :=
  (g <? f) || (g =? f) && match when with Now => true | _ => false end.

Definition definition_ok (c : certificate) (f : symbol) (def : definition) : bool :=
  let d := declared c f in
  let term_ok scope most s t := admits scope most t && symbols_below f t && (sort_of t =? s) in
  match def with
  | Meant (Until meanwhile finally) =>
      mutable d && (result d =? 0) && term_ok (arguments d) Next 0 meanwhile && term_ok (arguments d) Next 0 finally
  | Meant (Ghost start updates) =>
      mutable d && term_ok (arguments d) Now (result d) start &&
      pairwise (fun update t => every_symbol (earlier_or_own f) update && (sort_of update =? result d) &&
                                admits (parameters t ++ arguments d) Next update) updates (transitions (claim c))
  | Witnessed such_that => term_ok (arguments d ++ [result d]) (current d) 0 such_that
  | Defined value => term_ok (arguments d) (current d) (result d) value
  end.

Definition definitions_ok (c : certificate) : bool :=
  forallb (fun '(f, def) => (length (symbols (claim c)) <=? f) && is_symbol c f && definition_ok c f def) (definitions c) &&
  increasing (map fst (meanings c)) && increasing (map fst (by_facts c)) &&
  forallb (fun f => negb (mem f (map fst (meanings c)))) (map fst (by_facts c)).

Lemma defined_once c : definitions_ok c = true -> NoDup (map fst (definitions c)).
Proof.
  intros [[[_ Hmeant%increasing_NoDup]%andb_prop Hfacts%increasing_NoDup]%andb_prop Hapart]%andb_prop.
  unfold definitions. rewrite map_app, map_map, (map_ext _ fst) by now intros [].
  assert (Hdisjoint : forall f, In f (map fst (by_facts c)) -> ~ In f (map fst (meanings c))).
  { intros f Hin%(forallb_In Hapart)%negb_true_iff Hboth%mem_In. congruence. }
  clear Hapart. induction Hmeant as [|f fs Hnew _ IH]; [exact Hfacts|]. constructor.
  - intros [|Hin%Hdisjoint]%in_app_or; auto using in_eq.
  - apply IH. intros g Hin%Hdisjoint. auto using in_cons.
Qed.

Lemma each_definition_ok c f def :
  definitions_ok c = true -> In (f, def) (definitions c) -> length (symbols (claim c)) <= f /\ definition_ok c f def = true.
Proof.
  intros [[[Hall _]%andb_prop _]%andb_prop _]%andb_prop Hin.
  apply (forallb_In Hall), andb_prop in Hin as [[Hnew%Nat.leb_le _]%andb_prop Hok]. auto.
Qed.

Lemma meaning_is_definition c f m : In (f, m) (meanings c) -> In (f, Meant m) (definitions c).
Proof. intros Hin. apply in_or_app. left. exact (in_map (fun '(f, m) => (f, Meant m)) _ _ Hin). Qed.

Section Expansion.
Context {U : Type} {D : Domain U} (c : certificate).

(** For each step, the transition that it is taken to be, and the arguments. *)
Variable moves : nat -> nat * list (value U).

Definition obeys (r : run U) (f : symbol) (def : definition) : Prop :=
  let d := declared c f in
  let applied when i xs := as_sort (result d) (in_step r i when f xs) in
  let value_of i xs t := eval (in_step r i) (item xs) [] t in
  match def with
  | Meant (Until meanwhile finally) =>
      means_until r f {| until_parameters := arguments d; meanwhile := meanwhile; finally := finally |}
  | Meant (Ghost start updates) =>
      (forall xs, applied Now 0 xs = value_of 0 xs start) /\
      forall i xs update, nth_error updates (fst (moves i)) = Some update ->
        applied Next i xs = value_of i (snd (moves i) ++ xs) update
  | Witnessed such_that =>
      forall i xs y, of_sort (result d) y -> holds (in_step r i) (xs ++ [y]) such_that ->
        holds (in_step r i) (xs ++ [applied (current d) i xs]) such_that
  | Defined value => forall i xs, applied (current d) i xs = value_of i xs value
  end.

Definition agree_below (count : nat) (r r' : run U) : Prop :=
  forall f, f < count -> immutable r' f = immutable r f /\ forall i, states r' i f = states r i f.

Lemma agree_in_step {count r r'} i when f : agree_below count r r' -> f < count -> in_step r' i when f = in_step r i when f.
Proof. intros Hagree [Hfixed Hstates]%Hagree. destruct when; cbn; auto. Qed.

Lemma eval_below {count r r' t} : agree_below count r r' -> symbols_below count t = true ->
  forall i params, eval (in_step r' i) params [] t = eval (in_step r i) params [] t.
Proof. intros Hagree Ht i params. apply (eval_symbols _ _ _ _ _ Ht). intros when f Hf%Nat.ltb_lt. eauto using agree_in_step. Qed.

Notation history := (nat -> list (value U) -> value U).

(** Any run that has the earlier symbols of [r], and this history for [f], obeys the definition. *)
Definition realises (r : run U) (f : symbol) (def : definition) (values : history) : Prop :=
  forall r', agree_below f r r' -> immutable r' f = values 0 -> (forall i, states r' i f = values i) -> obeys r' f def.

Lemma until_realised r f a b :
  symbols_below f a = true -> symbols_below f b = true -> exists values, realises r f (Meant (Until a b)) values.
Proof.
  intros Ha Hb.
  exists (fun i xs => truth (exists j, i <= j /\ holds (in_step r j) xs b /\ forall k, i <= k < j -> holds (in_step r k) xs a)).
  intros r' Hagree _ Hstates i xs _. rewrite Hstates, is_true_truth. unfold holds. cbn [meanwhile finally].
  setoid_rewrite (eval_below Hagree Ha). now setoid_rewrite (eval_below Hagree Hb).
Qed.

Fixpoint ghost_values (r : run U) (f : symbol) (start : term) (updates : list term) (i : nat) (xs : list (value U)) : value U :=
  match i with
  | 0 => eval (in_step r 0) (item xs) [] start
  | S i =>
      let now g := if g =? f then ghost_values r f start updates i else states r i g in
      eval (between (immutable r) now (states r (S i))) (item (snd (moves i) ++ xs)) [] (nth (fst (moves i)) updates start)
  end.

Lemma ghost_realised r f start updates :
  definition_ok c f (Meant (Ghost start updates)) = true ->
  realises r f (Meant (Ghost start updates)) (ghost_values r f start updates).
Proof.
  intros [[_ [[_ Hstart]%andb_prop Hsort%Nat.eqb_eq]%andb_prop]%andb_prop Hupdates]%andb_prop r' Hagree _ Hstates. split.
  - intros xs. cbn [in_step between]. rewrite Hstates, (eval_below Hagree Hstart), <- Hsort. apply as_sort_id, eval_of_sort.
  - intros i xs update Hupdate. cbn [in_step between]. rewrite Hstates. cbn [ghost_values].
    rewrite (nth_error_nth _ _ _ Hupdate).
    destruct (pairwise_nth _ _ _ _ _ Hupdates Hupdate) as (t & _ & [[Hsymbols <-%Nat.eqb_eq]%andb_prop _]%andb_prop).
    rewrite as_sort_id by apply eval_of_sort. apply (eval_symbols _ _ _ _ _ Hsymbols).
    intros when g [Hg%Nat.ltb_lt|[->%Nat.eqb_eq Hnow]%andb_prop]%orb_prop.
    + rewrite (agree_in_step _ _ _ Hagree Hg). destruct when; cbn; auto. destruct (Nat.eqb_spec g f); auto; lia.
    + destruct when; try discriminate. cbn. now rewrite Nat.eqb_refl.
Qed.

(** The symbol can be any function of what a term of its own tense says in the same state. *)
Lemma computed_from r f t (compute : (list (value U) -> value U) -> list (value U) -> value U) :
  at_most (current (declared c f)) t = true -> symbols_below f t = true ->
  exists values : history, forall r', agree_below f r r' -> immutable r' f = values 0 -> (forall i, states r' i f = values i) ->
    forall i, in_step r' i (current (declared c f)) f = compute (fun xs => eval (in_step r' i) (item xs) [] t).
Proof.
  intros Htense Hsymbols. exists (fun i => compute (fun xs => eval (in_step r i) (item xs) [] t)).
  intros r' Hagree Hfixed Hstates i. unfold current in *.
  destruct (mutable _); cbn [in_step between]; rewrite ?Hstates, ?Hfixed; f_equal; extensionality xs;
    rewrite (eval_below Hagree Hsymbols); auto using eval_rigid.
Qed.

Lemma definition_realised r f def : definition_ok c f def = true -> exists values, realises r f def values.
Proof.
  destruct def as [[a b|start updates]|such_that|value]; [| eauto using ghost_realised | |]; cbn [definition_ok].
  - intros. split_tests. now apply until_realised.
  - intros [[Htense%admits_tense Hsymbols]%andb_prop _]%andb_prop.
    set (fits (says : list (value U) -> value U) xs y := of_sort (result (declared c f)) y /\ is_true (says (xs ++ [y]))).
    destruct (computed_from r f _ (fun says xs => epsilon (inhabits (zero 0)) (fits says xs)) Htense Hsymbols) as [values Hvalues].
    exists values. intros r' Hagree Hfixed Hstates i xs y Hy Hholds. rewrite (Hvalues r') by assumption.
    set (says xs := eval _ (item xs) [] such_that).
    destruct (epsilon_spec (inhabits (zero 0)) (fits says xs)) as [Hsort Hchosen]; [now exists y | now rewrite as_sort_id].
  - intros [[Htense%admits_tense Hsymbols]%andb_prop Hsort%Nat.eqb_eq]%andb_prop.
    destruct (computed_from r f _ (fun says => says) Htense Hsymbols) as [values Hvalues].
    exists values. intros r' Hagree Hfixed Hstates i xs. rewrite (Hvalues r'), <- Hsort by assumption.
    apply as_sort_id, eval_of_sort.
Qed.

Definition with_history (r : run U) (f : symbol) (values : history) : run U := {|
  immutable g := if g =? f then values 0 else immutable r g;
  states i g := if g =? f then values i else states r i g
|}.

Lemma agree_with_history r f values : agree_below f r (with_history r f values).
Proof. intros g Hg. cbn. destruct (Nat.eqb_spec g f); [lia | auto]. Qed.

Lemma agree_trans m n r r' r'' : agree_below m r r' -> agree_below n r' r'' -> forall k, k <= m -> k <= n -> agree_below k r r''.
Proof.
  intros Hfirst Hsecond k ? ? f ?. destruct (Hfirst f ltac:(lia)), (Hsecond f ltac:(lia)). split; intros; congruence.
Qed.

(** The symbols from [kept] on can be given their meanings, without changing those before. *)
Theorem expansion kept r : definitions_ok c = true ->
  exists r', agree_below kept r r' /\ forall f def, In (f, def) (definitions c) -> kept <= f -> obeys r' f def.
Proof.
  intros Hok. enough (Hupto : forall count, exists r', agree_below kept r r' /\ forall r'', agree_below count r' r'' ->
                        forall f def, In (f, def) (definitions c) -> kept <= f < count -> obeys r'' f def).
  { destruct (Hupto (S (list_max (map fst (definitions c))))) as (r' & Hagree & Hobeys). exists r'. split; [exact Hagree|].
    intros f def Hin Hf. apply Hobeys; [easy | exact Hin|].
    pose proof (Forall_In (proj1 (list_max_le _ _) (le_n _)) (in_map fst _ _ Hin)). cbn in *. lia. }
  induction count as [|count (r' & Hagree & Hobeys)]; [exists r; split; [easy | lia]|].
  destruct (le_lt_dec kept count) as [Hnew|]; [|exists r; split; [easy | lia]].
  assert (exists values, forall def, In (count, def) (definitions c) -> realises r' count def values) as [values Hrealises].
  { destruct (lookup count (definitions c)) as [def|] eqn:Hdef.
    - destruct (definition_realised r' count def) as [values Hvalues]; [now apply each_definition_ok, lookup_In|].
      exists values. intros def' Hin%(In_lookup _ _ _ (defined_once c Hok)).
      now replace def' with def by congruence.
    - exists (fun _ _ => zero 0). intros def Hin%(In_lookup _ _ _ (defined_once c Hok)). congruence. }
  pose proof (agree_with_history r' count values) as Hsame.
  exists (with_history r' count values). split; [now apply (agree_trans _ _ _ _ _ Hagree Hsame)|].
  intros r'' Hlater f def Hin Hf. assert (Hbelow : agree_below count r' r'') by (apply (agree_trans _ _ _ _ _ Hsame Hlater); auto).
  destruct (Nat.eq_dec f count) as [->|]; [|apply Hobeys; auto; lia].
  destruct (Hlater count (le_n _)) as [Hfixed Hstates]. cbn in Hfixed, Hstates. rewrite Nat.eqb_refl in Hfixed, Hstates.
  now apply Hrealises.
Qed.

End Expansion.
