(** Evidently finite formulas: "left(a, O)" of docs/format.md is [confine]. *)

From Rankcert Require Import Finite Params Sorts.

Notation variable := (nat * sort)%type (only parsing).

Definition set_sorts (s : set) : list sort := set_parameters s ++ set_tuple s.

Definition is_among (vars : list variable) (x : variable) : bool :=
  existsb (fun y => (fst x =? fst y) && (snd x =? snd y)) vars.

Lemma is_among_In vars x : is_among vars x = true <-> In x vars.
Proof.
  unfold is_among. rewrite existsb_exists. split.
  - intros ([i s] & Hin & [Hi%Nat.eqb_eq Hs%Nat.eqb_eq]%andb_prop). destruct x. cbn in *. now subst.
  - intros Hin. exists x. now rewrite !Nat.eqb_refl.
Qed.

(** If the [known] terms have no open variable, those of [confined] that are variables are closed. *)
Definition close (vars : list variable) (known confined : list term) : list variable :=
  if existsb (is_among vars) (flat_map params_of known) then vars
  else filter (fun x => negb (existsb (term_eqb (param x)) confined)) vars.

(** What the parameters of the pattern would have to be. It is only a guess, which [instance] tests. *)
Fixpoint walk (pattern t : term) {struct pattern} : option (list (nat * term)) :=
  match pattern, t with
  | Node (Param i _) _, _ => Some [(i, t)]
  | Node o patterns, Node o' ts =>
      let fix both patterns ts {struct patterns} :=
        match patterns, ts with
        | pattern :: patterns, t :: ts =>
            let? first := walk pattern t in let? rest := both patterns ts in Some (first ++ rest)
        | _, _ => Some []
        end in
      if op_eqb o o' then both patterns ts else None
  end.

Definition instance (s : set) (a : term) : option (list term * list term) :=
  let? guesses := walk (member s) a in
  let guess '(i, sort) := match lookup i guesses with Some t => t | None => zero_term sort end in
  let ps := map guess (numbered 0 (set_parameters s)) in
  let xs := map guess (numbered (length (set_parameters s)) (set_tuple s)) in
  provided (same_numbers (map sort_of ps) (set_parameters s) && same_numbers (map sort_of xs) (set_tuple s) &&
            forallb closed (ps ++ xs) && term_eqb (read_at (member s) (map constant (ps ++ xs)) 0) a)
    (ps, xs).

Definition by_set (a : term) (vars : list variable) (s : set) : list variable :=
  match instance s a with Some (ps, xs) => close vars ps xs | None => vars end.

Definition signed (positive : bool) (t : term) : term := if positive then t else neg t.

Section Confine.
Variables (c : certificate) (sets : list set).

Definition unbounded (first : nat) (ss : list sort) : list variable :=
  filter (fun x => negb (is_bounded c (snd x))) (numbered first ss).

Definition is_natural (f : symbol) (x y : term) : bool :=
  match lookup f (founded (claim c)) with
  | Some Natural => (sort_of x =? ordered_sort (claim c) f) && (sort_of y =? ordered_sort (claim c) f)
  | _ => false
  end.

(** Closes each variable that lies between two known bounds. *)
Definition by_intervals (parts : list term) (vars : list variable) : list variable :=
  fold_left (fun vars lower => fold_left (fun vars upper =>
    match comparison lower, comparison upper with
    | Some (low, x, _), Some (x', high, _) =>
        if is_integer c (sort_of x) && term_eqb x x' then close vars [low; high] [x] else vars
    | _, _ => vars
    end) parts vars) parts vars.

Section ByForm.
Variable recur : term -> list variable -> list variable.

(** Each conjunct may use what the others have confined. *)
Fixpoint in_rounds (rounds : nat) (parts : list term) (vars : list variable) : list variable :=
  match rounds with
  | 0 => vars
  | S rounds =>
      let left := by_intervals parts (fold_left (fun vars part => recur part vars) parts vars) in
      if length left =? length vars then left else in_rounds rounds parts left
  end.

Definition in_some_case (cases : list term) (vars : list variable) : list variable :=
  filter (is_among (flat_map (fun case => recur case vars) cases)) vars.

Definition by_form (positive : bool) (atom : term) (vars : list variable) : list variable :=
  match positive, atom with
  | true, Node And parts | false, Node Or parts => in_rounds (length vars) (map (signed positive) parts) vars
  | true, Node Or parts | false, Node And parts => in_some_case (map (signed positive) parts) vars
  | _, Node (Ite 0) [test; a; b] =>
      in_some_case [Node And [test; signed positive a]; Node And [signed positive b; neg test]] vars
  | false, Node (ForAll ss) [inside] =>
      let first := Nat.max (params_below atom) (above vars) in
      filter (is_among (recur (neg (instantiate inside (param_terms first ss))) (vars ++ unbounded first ss))) vars
  | true, Node Equal [a; b] => close (close vars [a] [b]) [b] [a]
  | true, Node (Apply Rigid f 0) [x; y] | false, Node (Apply Rigid f 0) [y; x] =>
      if is_natural f x y then close vars [y] [x] else vars
  | _, _ => vars
  end.
End ByForm.

(** Those of the open variables that the formula does not confine. *)
Fixpoint confine (fuel : nat) (a : term) (vars : list variable) : list variable :=
  match fuel, vars with
  | S fuel, _ :: _ =>
      let vars := fold_left (by_set a) sets vars in
      match a with
      | Node Not [atom] => by_form (confine fuel) false atom vars
      | _ => by_form (confine fuel) true a vars
      end
  | _, _ => vars
  end.

(** In the [Param]s from [first]. The fuel is enough: a level of the formula takes at most two calls. *)
Definition evidently_finite (a : term) (first : nat) (ss : list sort) : bool :=
  is_empty (confine (2 * depth a) a (unbounded first ss)).

Context {U : Type} {D : Domain U} (v : view U).
Hypothesis kinds : have_kinds (all_sorts c).
Hypothesis orders : are_founded (claim c) (v Rigid).
Hypothesis sets_finite : Forall (is_finite v) sets.

Notation valuations := ((nat -> value U) -> Prop).
Notation values params := (map (eval v params [])).
Implicit Types X : valuations.

(** On the valuations in [X], each variable that is not open takes finitely many values. *)
Definition few_outside X (vars : list variable) : Prop :=
  forall x, ~ In x vars -> few X (fun params => eval v params [] (param x)).

Definition all_satisfy X (a : term) : Prop := forall params, X params -> true_in v params a.

Definition confines (f : term -> list variable -> list variable) : Prop :=
  forall a vars X, all_satisfy X a -> few_outside X vars -> few_outside X (f a vars).

Lemma few_outside_filter X vars keep :
  few_outside X vars -> (forall x, In x vars -> keep x = false -> few X (fun params => eval v params [] (param x))) ->
  few_outside X (filter keep vars).
Proof.
  intros Hfew Hdropped x. rewrite filter_In, <- not_false_iff_true.
  destruct (classic (In x vars)), (keep x) eqn:?; intuition (auto; discriminate).
Qed.

Lemma close_sound X vars known confined :
  few_outside X vars ->
  (forall fixed, X fixed ->
     few (fun params => X params /\ values params known = values fixed known) (fun params => values params confined)) ->
  few_outside X (close vars known confined).
Proof.
  intros Hfew Hfibres. unfold close. destruct (existsb _ _) eqn:Hopen; [exact Hfew|].
  assert (Hknown : few X (fun params => values params known)).
  { apply (few_determined _ _ (fun params => map (fun x => eval v params [] (param x)) (flat_map params_of known))).
    - apply few_map. intros x Hin. apply Hfew. intros Hvars%is_among_In.
      apply not_true_iff_false in Hopen. apply Hopen, existsb_exists. eauto.
    - intros params params' _ _ Hsame. apply map_ext_in. intros t Ht. apply eval_params. intros i s Hin.
      apply (proj1 map_ext_in_iff Hsame (i, s)), in_flat_map. eauto. }
  apply few_outside_filter; [exact Hfew|]. intros x _ (t & Hin & <-%term_eqb_eq)%negb_false_iff%existsb_exists.
  apply (few_determined _ _ _ (few_through _ _ _ Hknown Hfibres)).
  intros params params' _ _ Hsame. exact (proj1 map_ext_in_iff Hsame _ Hin).
Qed.

Lemma by_set_sound s : is_finite v s -> confines (fun a vars => by_set a vars s).
Proof.
  intros Hfinite a vars X Hall Hfew. unfold by_set. destruct (instance s a) as [[ps xs]|] eqn:Hinstance; [|exact Hfew].
  unfold instance in Hinstance. destruct (walk _ a); [|discriminate].
  apply provided_inv in Hinstance as [Htests Hargs]. injection Hargs as Hps Hxs. rewrite Hps, Hxs in Htests.
  rewrite !andb_true_iff in Htests.
  destruct Htests as [[[Hp%same_numbers_eq Hx%same_numbers_eq] Hclosed] <-%term_eqb_eq].
  apply close_sound; [exact Hfew|]. intros fixed _. eapply few_within.
  - apply (Hfinite (values fixed ps)). rewrite <- Hp. apply eval_tuple.
  - intros params [Hparams <-]. split; [rewrite <- Hx; apply eval_tuple|]. rewrite <- map_app.
    apply (true_read_at _ _ _ _ _ (denote_closed v params [] _ Hclosed)), Hall, Hparams.
Qed.

Lemma equation_sound X vars a b :
  (forall params, X params -> eval v params [] a = eval v params [] b) ->
  few_outside X vars -> few_outside X (close vars [a] [b]).
Proof.
  intros Hequal Hfew. apply close_sound; [exact Hfew|]. intros fixed _. exists [values fixed [a]].
  intros params [Hparams <-]. left. cbn. now rewrite Hequal.
Qed.

(** Finitely many are not above a bound. Those below it are among them, as there is no cycle. *)
Lemma natural_sound X vars f x y :
  (forall params, X params -> true_in v params (Node (Apply Rigid f 0) [x; y]) \/
                              ~ true_in v params (Node (Apply Rigid f 0) [y; x])) ->
  few_outside X vars -> few_outside X (if is_natural f x y then close vars [y] [x] else vars).
Proof.
  intros Hbelow Hfew. destruct (is_natural f x y) eqn:Hnatural; [|exact Hfew]. unfold is_natural in Hnatural.
  destruct (lookup f _) as [[]|] eqn:Hfounded; try discriminate.
  apply andb_prop in Hnatural as [Hx%Nat.eqb_eq Hy%Nat.eqb_eq].
  destruct (orders _ _ (lookup_In _ _ _ Hfounded)) as [Hchains Hnatural].
  assert (Hsort : forall params t, sort_of t = ordered_sort (claim c) f ->
                  of_sort (ordered_sort (claim c) f) (eval v params [] t)) by (intros ? ? <-; apply eval_of_sort).
  apply close_sound; [exact Hfew|]. intros fixed _. destruct (Hnatural eq_refl _ (Hsort fixed y Hy)) as [l Hl].
  exists (map (fun e => [e]) l). intros params [Hparams [= Hsame]]. apply (in_map (fun e => [e])), Hl.
  split; [auto|]. rewrite <- Hsame. specialize (Hbelow params Hparams). rewrite !true_Apply in Hbelow.
  destruct Hbelow as [Hxy|]; [|assumption]. intros Hyx.
  pose proof (no_chain_founded (fun a b => of_sort _ b /\ is_true (v Rigid f [a; b])) Hchains) as Hwell.
  apply (founded_asymmetric _ Hwell (eval v params [] x) (eval v params [] y)); auto.
Qed.

Lemma by_intervals_sound X parts vars : (forall params, X params -> Forall (true_in v params) parts) ->
  few_outside X vars -> few_outside X (by_intervals parts vars).
Proof.
  intros Hall. apply fold_left_keeps. intros outer lower Hlower. apply fold_left_keeps. intros inner upper Hupper Hfew.
  destruct (comparison lower) as [[[low x] strict]|] eqn:Hlow; [|exact Hfew].
  destruct (comparison upper) as [[[x' high] strict']|] eqn:Hhigh; [|exact Hfew].
  destruct (_ && _) eqn:Htests; [|exact Hfew]. apply andb_prop in Htests as [Hinteger <-%term_eqb_eq].
  apply close_sound; [exact Hfew|]. intros fixed _.
  exists (map (fun z => [of_integer (sort_of x) z])
    (interval (integer (eval v fixed [] low)) (integer (eval v fixed [] high) + 1))).
  intros params [Hparams%Hall [= <- <-]]. apply in_map_iff. exists (integer (eval v params [] x)). split.
  - cbn [map]. f_equal. symmetry. apply (is_its_integer c kinds _ _ Hinteger), eval_of_sort.
  - apply in_interval. pose proof (true_comparison _ _ _ _ _ _ _ Hlow (Forall_In Hparams Hlower)).
    pose proof (true_comparison _ _ _ _ _ _ _ Hhigh (Forall_In Hparams Hupper)).
    destruct strict, strict'; cbn [Z.b2z] in *; lia.
Qed.

(** New variables for a tuple keep the others as they were. *)
Lemma few_outside_rebind X X' vars first ss :
  (forall params', X' params' -> exists params xs, X params /\ tuple ss xs /\ params' = rebind params first xs) ->
  few_outside X vars -> few_outside X' (vars ++ unbounded first ss).
Proof.
  intros HX' Hfew [i s] Hnot. rewrite in_app_iff in Hnot. cbn [param eval fst snd result_sort].
  destruct (le_lt_dec first i) as [Hnew|Hold].
  - destruct (is_bounded c s) eqn:Hbounded.
    { apply (few_within _ _ _ (bounded_finite c kinds s Hbounded)). auto using as_sort_of_sort. }
    exists [zero s]. intros ? (params & xs & _ & Hxs & ->)%HX'. left. unfold rebind.
    destruct (Nat.ltb_spec i first); [lia|]. unfold item. generalize (related_nth Hxs (i - first) (zero 0)).
    destruct (nth_error ss (i - first)) as [s'|] eqn:Hs'; [intros [Hsort _] | intros ->; now rewrite as_sort_zero].
    rewrite as_sort_other; [reflexivity|]. rewrite Hsort. intros ->. apply Hnot. right. apply filter_In.
    cbn. rewrite Hbounded, in_numbered. split; [|reflexivity]. exists (i - first). split; [lia | exact Hs'].
  - destruct (Hfew (i, s)) as [l Hl]; [tauto|]. exists l. intros ? (params & xs & Hparams & _ & ->)%HX'.
    rewrite rebind_below by exact Hold. exact (Hl params Hparams).
Qed.

Section ByFormSound.
Variable recur : term -> list variable -> list variable.
Hypothesis recur_confines : confines recur.

Lemma in_rounds_sound X parts rounds : (forall params, X params -> Forall (true_in v params) parts) ->
  forall vars, few_outside X vars -> few_outside X (in_rounds recur rounds parts vars).
Proof.
  intros Hall. assert (Hround : forall vars, few_outside X vars ->
                                few_outside X (fold_left (fun vars part => recur part vars) parts vars)).
  { apply fold_left_keeps. intros vars part Hin. apply recur_confines. intros params Hparams.
    exact (Forall_In (Hall params Hparams) Hin). }
  induction rounds; intros vars Hfew; cbn [in_rounds]; [|destruct (_ =? _)]; auto using by_intervals_sound.
Qed.

Lemma in_some_case_sound X cases vars : (forall params, X params -> Exists (true_in v params) cases) ->
  few_outside X vars -> few_outside X (in_some_case recur cases vars).
Proof.
  intros Hsome Hfew. apply few_outside_filter; [exact Hfew|]. intros x _ Hnot%not_true_iff_false.
  apply (few_cases _ _ cases (fun case params => true_in v params case)); [intros; now apply Exists_exists, Hsome|].
  intros case Hin. apply (recur_confines case vars).
  - now intros params [].
  - intros y Hy. now apply (few_subset _ _ _ (Hfew y Hy)).
  - intros Hleft. apply Hnot, is_among_In, in_flat_map. eauto.
Qed.

Lemma projection_sound X ss inside vars first :
  params_below (Node (ForAll ss) [inside]) <= first -> above vars <= first ->
  (forall params, X params -> ~ true_in v params (Node (ForAll ss) [inside])) -> few_outside X vars ->
  few_outside X
    (filter (is_among (recur (neg (instantiate inside (param_terms first ss))) (vars ++ unbounded first ss))) vars).
Proof.
  intros Hfresh Habove Hfails Hfew. set (case := neg _). apply few_outside_filter; [exact Hfew|].
  intros [i s] Hin%above_spec Hnot%not_true_iff_false. rewrite is_among_In in Hnot.
  set (X' params' := true_in v params' case /\
                     exists params xs, X params /\ tuple ss xs /\ params' = rebind params first xs).
  assert (Hextended : few_outside X' (vars ++ unbounded first ss)).
  { apply (few_outside_rebind X); [now intros ? [] | exact Hfew]. }
  destruct (recur_confines case _ X' (fun _ Hboth => proj1 Hboth) Hextended _ Hnot) as [l Hl].
  exists l. intros params Hparams. destruct (skolemise v params ss inside first Hfresh) as (xs & Hxs & Hcounterexample).
  cbn. rewrite <- (rebind_below params first xs i) by lia. apply Hl. split; [|eauto].
  apply true_neg. intros Hinstance%Hcounterexample; [now apply (Hfails params) | reflexivity].
Qed.

Lemma true_signed params positive t :
  true_in v params (signed positive t) <-> if positive then true_in v params t else ~ true_in v params t.
Proof. destruct positive; [reflexivity | apply true_neg]. Qed.

Lemma branches_sound X positive test a b vars :
  all_satisfy X (signed positive (Node (Ite 0) [test; a; b])) -> few_outside X vars ->
  few_outside X (in_some_case recur [Node And [test; signed positive a]; Node And [signed positive b; neg test]] vars).
Proof.
  intros Hall. apply in_some_case_sound. intros params Hholds%Hall.
  rewrite !Exists_cons, !true_And, !Forall_cons_iff, true_neg, !true_signed in *.
  assert (Hbranch : true_in v params (Node (Ite 0) [test; a; b]) <->
                    true_in v params (if decide (true_in v params test) then a else b)).
  { unfold true_under at 1. now rewrite eval_Ite, is_true_as_sort. }
  pose proof (Forall_nil (true_in v params)). destruct positive, (decide _); tauto.
Qed.

Lemma by_form_sound X positive atom vars :
  all_satisfy X (signed positive atom) -> few_outside X vars -> few_outside X (by_form recur positive atom vars).
Proof.
  intros Hsigned Hfew. pose proof (fun params Hparams => proj1 (true_signed _ _ _) (Hsigned params Hparams)) as Hall.
  destruct atom as [[| | |[] f [|]| | | | |[|]|ss| | | | | |] args], positive; try exact Hfew; cbn [by_form].
  - destruct args as [|x [|y []]]; try exact Hfew. apply natural_sound; auto.
  - destruct args as [|y [|x []]]; try exact Hfew. apply natural_sound; auto.
  - apply in_rounds_sound; [|exact Hfew]. intros params Hparts%Hall%true_And. now apply Forall_map.
  - apply in_some_case_sound; [|exact Hfew]. intros params Hnot%Hall. rewrite true_And in Hnot.
    apply Exists_map. apply neg_Forall_Exists_neg in Hnot; [|intros; apply decide].
    revert Hnot. apply Exists_impl. intros part. apply true_neg.
  - apply in_some_case_sound; [|exact Hfew]. intros params Hparts%Hall%true_Or. now apply Exists_map.
  - apply in_rounds_sound; [|exact Hfew]. intros params Hnot%Hall. rewrite true_Or, <- Forall_Exists_neg in Hnot.
    apply Forall_map. revert Hnot. apply Forall_impl. intros part. apply true_neg.
  - destruct args as [|a [|b []]]; try exact Hfew.
    repeat apply equation_sound; try exact Hfew; now intros params Hsame%Hall%true_equal.
  - destruct args as [|test [|a [|b []]]]; try exact Hfew. now apply (branches_sound X true).
  - destruct args as [|test [|a [|b []]]]; try exact Hfew. now apply (branches_sound X false).
  - destruct args as [|inside []]; try exact Hfew. apply projection_sound; auto; lia.
Qed.
End ByFormSound.

Lemma confine_sound fuel : confines (confine fuel).
Proof.
  induction fuel as [|fuel IH]; intros a [|x vars] X Hall Hfew; try exact Hfew. cbn [confine].
  assert (Hsets : few_outside X (fold_left (by_set a) sets (x :: vars))).
  { apply fold_left_keeps; [|exact Hfew]. intros left s Hin. now apply (by_set_sound s (Forall_In sets_finite Hin)). }
  destruct a as [[] [|atom []]]; apply by_form_sound; auto. intros params Hnot%Hall%true_Not. now apply true_neg.
Qed.

Theorem evidently_finite_at a ss params first : evidently_finite a first ss = true ->
  finite (fun xs => tuple ss xs /\ true_in v (rebind params first xs) a).
Proof.
  unfold evidently_finite.
  set (X params' := exists xs, (tuple ss xs /\ true_in v params' a) /\ params' = rebind params first xs).
  assert (Hfew : few_outside X (confine (2 * depth a) a (unbounded first ss))).
  { apply confine_sound; [now intros ? (xs & [] & ->)|]. apply (few_outside_rebind (eq params) X []).
    - intros ? (xs & [] & ->). eauto.
    - intros x _. exists [eval v params [] (param x)]. intros ? <-. now left. }
  destruct (confine _ _ _); [intros _ | discriminate].
  destruct (few_map X (fun params x => eval v params [] (param x)) (numbered first ss)) as [l Hl]; [auto|].
  exists l. intros xs Hxs. rewrite <- (eval_param_terms v (rebind params first xs) ss xs (proj1 Hxs) first).
  - unfold param_terms. rewrite map_map. apply Hl. now exists xs.
  - apply rebind_gives.
Qed.

Corollary evidently_finite_sound a ss outer :
  evidently_finite a (length outer) ss = true -> finite (fun xs => tuple ss xs /\ holds v (outer ++ xs) a).
Proof.
  intros Hfinite%(evidently_finite_at _ _ (item outer)). apply (finite_subset _ _ Hfinite).
  intros xs. unfold holds. now rewrite item_app.
Qed.

End Confine.
