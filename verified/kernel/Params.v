(** Consecutive free variables, and valuations that give them values. *)

From Rankcert Require Export Logic.

Definition param_terms (first : nat) (ss : list sort) : list term := map param (numbered first ss).

Definition params_from (first : nat) (ss : list sort) : list open := map constant (param_terms first ss).

Lemma param_terms_closed first ss : forallb closed (param_terms first ss) = true.
Proof. revert first. induction ss as [|s ss IH]; intros first; [reflexivity | apply IH]. Qed.

Section Valuations.
Context {U : Type} {D : Domain U}.
Implicit Types (v : view U) (xs ys zs bound : list (value U)) (params : nat -> value U).

(** The variables from [first] on have the values [xs]. *)
Definition gives params (first : nat) xs : Prop := forall k, k < length xs -> params (first + k) = item xs k.

Definition rebind params (first : nat) xs : nat -> value U :=
  fun i => if i <? first then params i else item xs (i - first).

Lemma rebind_below params first xs i : i < first -> rebind params first xs i = params i.
Proof. unfold rebind. now intros ->%Nat.ltb_lt. Qed.

Lemma rebind_gives params first xs : gives (rebind params first xs) first xs.
Proof. intros k _. unfold rebind. destruct (Nat.ltb_spec (first + k) first); [lia | f_equal; lia]. Qed.

Lemma item_app xs ys : item (xs ++ ys) = rebind (item xs) (length xs) ys.
Proof.
  extensionality i. unfold rebind, item.
  destruct (Nat.ltb_spec i (length xs)); [apply app_nth1 | apply app_nth2]; assumption.
Qed.

Lemma eval_param_terms v params ss xs : tuple ss xs ->
  forall first, gives params first xs -> map (eval v params []) (param_terms first ss) = xs.
Proof.
  induction 1 as [|s x ss xs Hx _ IH]; intros first Hgives; [reflexivity|]. cbn. f_equal.
  - rewrite <- (Nat.add_0_r first), Hgives by (cbn; lia). now apply as_sort_id.
  - apply IH. intros k Hk. rewrite Nat.add_succ_comm. apply (Hgives (S k)). cbn. lia.
Qed.

Lemma denote_params v params bound first ss :
  denote v params bound (params_from first ss) (map (eval v params []) (param_terms first ss)).
Proof. apply denote_closed, param_terms_closed. Qed.

Lemma denote_given v params bound first ss xs :
  tuple ss xs -> gives params first xs -> denote v params bound (params_from first ss) xs.
Proof. intros Hxs Hgives. rewrite <- (eval_param_terms v params ss xs Hxs first Hgives). apply denote_params. Qed.

(** The parameters of a premise are a few tuples, one after another. *)
Lemma denote_first v bound ss xs rest : tuple ss xs -> denote v (item (xs ++ rest)) bound (params_from 0 ss) xs.
Proof. intros Hxs. apply denote_given; [exact Hxs|]. intros k Hk. now apply app_nth1. Qed.

Lemma denote_only v bound ss xs : tuple ss xs -> denote v (item xs) bound (params_from 0 ss) xs.
Proof. intros Hxs. now apply denote_given. Qed.

Lemma denote_second v bound ss ss' xs ys rest : tuple ss xs -> tuple ss' ys ->
  denote v (item (xs ++ ys ++ rest)) bound (params_from (length ss) ss') ys.
Proof.
  intros Hxs Hys. apply denote_given; [exact Hys|]. intros k Hk. unfold item.
  rewrite <- (tuple_length Hxs), app_nth2_plus. now apply app_nth1.
Qed.

Lemma denote_last v bound ss ss' xs ys : tuple ss xs -> tuple ss' ys ->
  denote v (item (xs ++ ys)) bound (params_from (length ss) ss') ys.
Proof. intros Hxs Hys. rewrite <- (app_nil_r ys) at 1. now apply denote_second. Qed.

Lemma denote_third v bound ss ss' ss'' xs ys zs : tuple ss xs -> tuple ss' ys -> tuple ss'' zs ->
  denote v (item (xs ++ ys ++ zs)) bound (params_from (length (ss ++ ss')) ss'') zs.
Proof. intros Hxs Hys Hzs. rewrite app_assoc. apply denote_last; auto using tuple_app. Qed.

(** Fresh variables can be made a counterexample to a universal formula, if it has one. *)
Lemma skolemise v params ss inside first :
  params_below (Node (ForAll ss) [inside]) <= first ->
  exists xs, tuple ss xs /\
    forall params', (forall i, i < first + length ss -> params' i = rebind params first xs i) ->
      true_in v params' (instantiate inside (param_terms first ss)) ->
      true_in v params (Node (ForAll ss) [inside]).
Proof.
  intros Hfresh.
  destruct (classic (exists xs, tuple ss xs /\ ~ true_under v params (rev xs) inside))
    as [(xs & Hxs & Hfails)|Hnone].
  - exists xs. split; [exact Hxs|]. intros params' Hagree Hinstance. destruct Hfails.
    rewrite true_instantiate, (eval_param_terms v params' ss xs Hxs) in Hinstance.
    + unfold true_under. rewrite (eval_params_below v params params'); [exact Hinstance|].
      unfold params_below in *. cbn [params_of flat_map app] in Hfresh. rewrite app_nil_r in Hfresh.
      intros i Hi. now rewrite Hagree, rebind_below by lia.
    + intros k Hk. rewrite (tuple_length Hxs) in *. rewrite Hagree by lia.
      apply rebind_gives. now rewrite (tuple_length Hxs).
    + apply param_terms_closed.
  - exists (map zero ss). split; [apply zero_tuple|].
    intros _ _ _. apply true_ForAll. intros xs Hxs. rewrite app_nil_r. apply NNPP. eauto.
Qed.

End Valuations.
