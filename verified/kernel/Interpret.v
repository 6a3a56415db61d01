(** Each of the proof's symbols uses only earlier ones, so on any run they can be given their meanings
    one after another. *)

From Rankcert Require Import Sorts Definitions.

Section Interpret.
Context {U : Type} {D : Domain U} (c : certificate) (moves : nat -> nat * list (value U)).
Notation obeys := (obeys c moves).

Definition agree_below (count : nat) (r r' : run U) : Prop :=
  forall f, f < count -> immutable r' f = immutable r f /\ forall i, states r' i f = states r i f.

Lemma agree_in_step {count r r'} i when f :
  agree_below count r r' -> f < count -> in_step r' i when f = in_step r i when f.
Proof. intros Hagree [Hfixed Hstates]%Hagree. destruct when; cbn; auto. Qed.

Lemma eval_below {count r r' t} : agree_below count r r' -> symbols_below count t = true ->
  forall i params, eval (in_step r' i) params [] t = eval (in_step r i) params [] t.
Proof.
  intros Hagree Ht i params. apply (eval_symbols _ _ _ _ _ Ht). intros when f Hf%Nat.ltb_lt. eauto using agree_in_step.
Qed.

Notation history := (nat -> list (value U) -> value U).

(** Any run that has the earlier symbols of [r], and this history for [f], obeys the definition. *)
Definition realises (r : run U) (f : symbol) (def : definition) (values : history) : Prop :=
  forall r', agree_below f r r' -> immutable r' f = values 0 -> (forall i, states r' i f = values i) -> obeys r' f def.

Lemma until_realised r f a b :
  symbols_below f a = true -> symbols_below f b = true -> exists values, realises r f (Meant (Until a b)) values.
Proof.
  intros Ha Hb.
  exists (fun i xs =>
    truth (exists j, i <= j /\ holds (in_step r j) xs b /\ forall k, i <= k < j -> holds (in_step r k) xs a)).
  intros r' Hagree _ Hstates i xs _. rewrite Hstates, is_true_truth. unfold holds. cbn [meanwhile finally].
  setoid_rewrite (eval_below Hagree Ha). now setoid_rewrite (eval_below Hagree Hb).
Qed.

Fixpoint ghost_values (r : run U) (f : symbol) (start : term) (updates : list term) (i : nat) (xs : list (value U)) :
  value U :=
  match i with
  | 0 => eval (in_step r 0) (item xs) [] start
  | S i =>
      let now g := if g =? f then ghost_values r f start updates i else states r i g in
      eval (between (immutable r) now (states r (S i))) (item (snd (moves i) ++ xs)) []
        (nth (fst (moves i)) updates start)
  end.

Lemma ghost_realised r f start updates :
  definition_ok c f (Meant (Ghost start updates)) = true ->
  realises r f (Meant (Ghost start updates)) (ghost_values r f start updates).
Proof.
  intros [[_ [[_ Hstart]%andb_prop Hsort%Nat.eqb_eq]%andb_prop]%andb_prop Hupdates]%andb_prop r' Hagree _ Hstates.
  split.
  - intros xs. cbn [in_step between]. rewrite Hstates, (eval_below Hagree Hstart), <- Hsort.
    apply as_sort_id, eval_of_sort.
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
  exists values : history, forall r', agree_below f r r' -> immutable r' f = values 0 ->
    (forall i, states r' i f = values i) ->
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
    set (fits (says : list (value U) -> value U) xs y := of_sort (result (declared c f)) y /\
      is_true (says (xs ++ [y]))).
    destruct (computed_from r f _ (fun says xs => epsilon (inhabits (zero 0)) (fits says xs)) Htense Hsymbols)
      as [values Hvalues].
    exists values. intros r' Hagree Hfixed Hstates i xs y Hy Hholds. rewrite (Hvalues r') by assumption.
    set (says xs := eval _ (item xs) [] such_that).
    destruct (epsilon_spec (inhabits (zero 0)) (fits says xs)) as [Hsort Hchosen];
      [now exists y | now rewrite as_sort_id].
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

Lemma agree_trans m n r r' r'' :
  agree_below m r r' -> agree_below n r' r'' -> forall k, k <= m -> k <= n -> agree_below k r r''.
Proof.
  intros Hfirst Hsecond k ? ? f ?. destruct (Hfirst f ltac:(lia)), (Hsecond f ltac:(lia)). split; intros; congruence.
Qed.

(** The symbols from [kept] on can be given their meanings, without changing those before. *)
Theorem interpret kept r : definitions_ok c = true ->
  exists r', agree_below kept r r' /\ forall f def, In (f, def) (definitions c) -> kept <= f -> obeys r' f def.
Proof.
  intros Hok. enough (Hupto : forall count, exists r', agree_below kept r r' /\ forall r'', agree_below count r' r'' ->
                        forall f def, In (f, def) (definitions c) -> kept <= f < count -> obeys r'' f def).
  { destruct (Hupto (S (list_max (map fst (definitions c))))) as (r' & Hagree & Hobeys). exists r'.
    split; [exact Hagree|].
    intros f def Hin Hf. apply Hobeys; [easy | exact Hin|].
    pose proof (Forall_In (proj1 (list_max_le _ _) (le_n _)) (in_map fst _ _ Hin)). cbn in *. lia. }
  induction count as [|count (r' & Hagree & Hobeys)]; [exists r; split; [easy | lia]|].
  destruct (le_lt_dec kept count) as [Hnew|]; [|exists r; split; [easy | lia]].
  assert (exists values, forall def, In (count, def) (definitions c) -> realises r' count def values)
    as [values Hrealises].
  { destruct (lookup count (definitions c)) as [def|] eqn:Hdef.
    - destruct (definition_realised r' count def) as [values Hvalues]; [now apply each_definition_ok, lookup_In|].
      exists values. intros def' Hin%(In_lookup _ _ _ (defined_once c Hok)).
      now replace def' with def by congruence.
    - exists (fun _ _ => zero 0). intros def Hin%(In_lookup _ _ _ (defined_once c Hok)). congruence. }
  pose proof (agree_with_history r' count values) as Hsame.
  exists (with_history r' count values). split; [now apply (agree_trans _ _ _ _ _ Hagree Hsame)|].
  intros r'' Hlater f def Hin Hf.
  assert (Hbelow : agree_below count r' r'') by (apply (agree_trans _ _ _ _ _ Hsame Hlater); auto).
  destruct (Nat.eq_dec f count) as [->|]; [|apply Hobeys; auto; lia].
  destruct (Hlater count (le_n _)) as [Hfixed Hstates]. cbn in Hfixed, Hstates. rewrite Nat.eqb_refl in Hfixed, Hstates.
  now apply Hrealises.
Qed.

End Interpret.
