(** What the meanings of temporal symbols and ghosts make true, as formulas. *)

From Rankcert Require Import Open Behaviour.

Section Laws.
Variable c : certificate.

(** [later] is [Next] in the law of a step, and [Now] in that of one state. *)
Definition until_law (later : tense) (f : symbol) (meanwhile finally : term) : term :=
  equation Now f (declared c f)
    (fun xs => or_ [read_at finally xs; and_ [read_at meanwhile xs; node_ (Apply later f 0) xs]]) 0.

Definition laws_by (law : symbol -> meaning -> option term) : list term :=
  flat_map (fun '(f, m) => match law f m with Some t => [t] | None => [] end) (meanings c).

Definition state_laws : list term :=
  laws_by (fun f m =>
    match m with Until a b => provided (one_state a && one_state b) (until_law Now f a b) | _ => None end).

Definition step_laws : list term :=
  laws_by (fun f m => match m with Until a b => Some (until_law Next f a b) | _ => None end).

Definition start_laws : list term :=
  laws_by (fun f m =>
    match m with Ghost start _ => Some (equation Now f (declared c f) (read_at start) 0) | _ => None end).

Definition update_laws (t : nat) (args : list open) : list term :=
  laws_by (fun f m => match m with
                      | Ghost _ updates =>
                          let? update := nth_error updates t in
                          Some (equation Next f (declared c f) (fun xs => read_at update (args ++ xs)) 0)
                      | _ => None
                      end).

Context {U : Type} {D : Domain U} (b : behaviour c).
Hypothesis well_defined : definitions_ok c = true.

Lemma laws_by_true (P : term -> Prop) law :
  (forall f m t, definition_ok c f (Meant m) = true -> obeys c (moves b) b f (Meant m) -> law f m = Some t -> P t) ->
  Forall P (laws_by law).
Proof.
  intros Hlaw. apply Forall_flat_map, Forall_forall. intros [f m] Hin%meaning_is_definition.
  destruct (law f m) eqn:Ht; repeat constructor.
  apply (Hlaw f m); [now apply each_definition_ok | now apply symbols_obey | exact Ht].
Qed.

(** Either [finally] holds of this step, or [meanwhile] does and the wait goes on. *)
Lemma until_unfolds r f u i xs : means_until r f u -> tuple (until_parameters u) xs ->
  is_true (states r i f xs) <->
  holds (in_step r i) xs (finally u) \/ holds (in_step r i) xs (meanwhile u) /\ is_true (states r (S i) f xs).
Proof.
  intros Hmeans Hxs. rewrite !(Hmeans _ xs Hxs). split.
  - intros (j & Hj & Hfinally & Hmeanwhile). destruct (Nat.eq_dec i j) as [->|]; [now left | right].
    split; [apply Hmeanwhile; lia|]. exists j. repeat split; [lia | exact Hfinally | intros; apply Hmeanwhile; lia].
  - intros [Hnow|(Hnow & j & Hj & Hfinally & Hmeanwhile)]; [exists i; repeat split; auto; lia|].
    exists j. repeat split; [lia | exact Hfinally|]. intros k Hk. destruct (Nat.eq_dec i k) as [<-|]; auto.
    apply Hmeanwhile. lia.
Qed.

Lemma denotes_unfolding (v : view U) params bound later f meanwhile finally os xs : denote v params bound os xs ->
  denotes v params bound (or_ [read_at finally os; and_ [read_at meanwhile os; node_ (Apply later f 0) os]])
    (truth (holds v xs finally \/ holds v xs meanwhile /\ is_true (v later f xs))).
Proof.
  intros Hos. apply denotes_formula; [reflexivity|]. intros inner. apply (denote_inside _ _ _ inner) in Hos.
  rewrite sat_or2, sat_and2. do 2 read xs. unfold sat, true_under.
  now rewrite (denotes_here _ _ (denotes_Apply _ _ _ later f 0 _ _ Hos)), is_true_as_sort.
Qed.

Lemma until_law_true later f meanwhile finally i params :
  later <> Rigid -> definition_ok c f (Meant (Until meanwhile finally)) = true ->
  obeys c (moves b) b f (Meant (Until meanwhile finally)) ->
    true_in (in_step b i) params (until_law later f meanwhile finally).
Proof.
  intros Hlater [[[_ Hbool%Nat.eqb_eq]%andb_prop _]%andb_prop _]%andb_prop Hmeans. set (v := in_step b i).
  apply (sat_equation v params [] _ _ _ _
           (fun xs => truth (holds v xs finally \/ holds v xs meanwhile /\ is_true (v later f xs)))).
  - intros bound os xs _. apply denotes_unfolding.
  - intros xs Hxs. rewrite Hbool. apply booleans_equal; [apply as_sort_of_sort | apply truth_of_sort|].
    rewrite is_true_as_sort, is_true_truth. pose proof (until_unfolds _ _ _ i xs Hmeans Hxs) as Hunfolds.
    destruct later; cbn in *; tauto.
Qed.

Lemma until_laws_true i params : Forall (true_in (in_step b i) params) (state_laws ++ step_laws).
Proof.
  apply Forall_app. split; apply laws_by_true; intros f [] t Hok Hobeys; try discriminate.
  - intros [_ <-]%provided_inv. now apply until_law_true.
  - intros [= <-]. now apply until_law_true.
Qed.

Lemma start_laws_true params : Forall (true_in (in_step b 0) params) start_laws.
Proof.
  apply laws_by_true. intros f [|start updates] t _ Hobeys [= <-].
  apply (sat_equation _ params [] _ _ _ _ (fun xs => eval (in_step b 0) (item xs) [] start)).
  - intros. solve_denote.
  - intros xs _. apply Hobeys.
Qed.

Lemma update_laws_true i params args : denote (in_step b i) params [] args (snd (moves b i)) ->
  Forall (true_in (in_step b i) params) (update_laws (fst (moves b i)) args).
Proof.
  intros Hargs. apply laws_by_true. intros f [|start updates] t _ Hobeys; [discriminate|].
  destruct (nth_error updates _) as [update|] eqn:Hupdate; intros [= <-].
  apply (sat_equation _ params [] _ _ _ _ (fun xs => eval (in_step b i) (item (snd (moves b i) ++ xs)) [] update)).
  - intros. solve_denote.
  - intros xs _. now apply Hobeys.
Qed.

End Laws.
