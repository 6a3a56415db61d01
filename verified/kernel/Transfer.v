(** Whatever a checked statement says carries over between structures that agree on its vocabulary. *)

From Rankcert Require Import Finite Sorts Confine System.

(** The views agree on the first symbols, up to this tense. *)
Definition alike {U} (count : nat) (most : tense) (v v' : view U) : Prop :=
  forall when f, tense_number when <= tense_number most -> f < count -> v when f = v' when f.

Lemma alike_weaken {U count most} {v v' : view U} count' most' :
  alike count most v v' -> count' <= count -> tense_number most' <= tense_number most -> alike count' most' v v'.
Proof. intros Halike ? ? when f ? ?. apply Halike; lia. Qed.

Lemma alike_sym {U count most} {v v' : view U} : alike count most v v' -> alike count most v' v.
Proof. intros Halike when f ? ?. symmetry. auto. Qed.

Definition same_sorts {U} (c : certificate) (D D' : Domain U) : Prop :=
  forall s, s <= length (sorts (claim c)) -> @contains U D s = @contains U D' s.

Lemma same_sorts_sym {U c} {D D' : Domain U} : same_sorts c D D' -> same_sorts c D' D.
Proof. intros Hsame s Hs. symmetry. auto. Qed.

Section Transfer.
Context {U : Type} {c : certificate} {D D' : Domain U}.
Hypothesis stated_well : well_stated c.
Hypothesis same : same_sorts c D D'.
Notation st := (claim c).
Notation own_symbols := (length (symbols (claim c))).

Lemma of_sort_same s ss : own_sorts c (s :: ss) = true -> of_sort (D := D) s = of_sort (D := D') s.
Proof. intros [Hs%Nat.leb_le _]%andb_prop. unfold of_sort. now rewrite (same s Hs). Qed.

Lemma tuple_same ss : own_sorts c ss = true -> forall xs, tuple (D := D) ss xs <-> tuple (D := D') ss xs.
Proof.
  induction ss as [|s ss IH]; intros Hown xs; [split; inversion 1; constructor|].
  pose proof (of_sort_same s ss Hown) as Hs. apply andb_prop in Hown as [_ Hown].
  split; inversion 1; constructor; try (now apply IH); congruence.
Qed.

Lemma eval_same v params t : every (fun o => own_sorts c (result_sort o :: binders o)) t = true ->
  forall bound, eval (D := D) v params bound t = eval (D := D') v params bound t.
Proof.
  induction t as [o args IH] using term_induction. intros [Hown Hargs]%andb_prop bound.
  assert (Hvalues : forall inner, map (eval (D := D) v params inner) args = map (eval (D := D') v params inner) args).
  { intros inner. apply map_ext_in. intros a Hin. apply IH; [exact Hin | exact (forallb_In Hargs Hin)]. }
  assert (Hcast : as_sort (D := D) (result_sort o) = as_sort (D := D') (result_sort o)).
  { unfold as_sort. now rewrite (of_sort_same _ _ Hown). }
  cbn [eval]. rewrite Hcast, Hvalues. f_equal. destruct o; try reflexivity.
  - apply andb_prop in Hown as [_ Hown]. apply truth_iff. setoid_rewrite Hvalues. now setoid_rewrite (tuple_same _ Hown).
  - apply andb_prop in Hown as [_ Hown]. f_equal. apply total_ext; [now apply tuple_same|]. intros. now rewrite Hvalues.
Qed.

Lemma holds_same {count scope most t v v'} :
  stated c count scope most t = true -> alike count most v v' ->
  forall xs, holds (D := D) v xs t <-> holds (D := D') v' xs t.
Proof.
  intros [[[[_ Htense%admits_formula_tense]%andb_prop _]%andb_prop Hsorts]%andb_prop Hsymbols]%andb_prop Halike xs.
  unfold holds. rewrite (eval_same _ _ _ Hsorts).
  rewrite (eval_symbols _ v (fun when f => if f <? count then v when f else v' when f) _ _ Hsymbols)
    by now intros when f ->.
  rewrite (eval_symbols _ _ v' _ _ Htense); [reflexivity|]. intros when f Hwhen%Nat.leb_le.
  destruct (Nat.ltb_spec f count); auto.
Qed.

Lemma all_hold_same {count most ts v v'} : forallb (stated c count [] most) ts = true -> alike count most v v' ->
  Forall (holds (D := D) v []) ts -> Forall (holds (D := D') v' []) ts.
Proof. rewrite !Forall_forall. intros Hts Halike Hall t Hin. apply (holds_same (forallb_In Hts Hin) Halike). auto. Qed.

Lemma initial_same {v v'} : alike own_symbols Now v v' -> initial (D := D) st v -> initial (D := D') st v'.
Proof. apply all_hold_same, stated_well. Qed.

Lemma legal_same {v v'} : alike own_symbols Now v v' -> legal (D := D) st v -> legal (D := D') st v'.
Proof.
  intros Halike [Haxioms Hderived]%Forall_app. apply Forall_app. split.
  - revert Haxioms. apply (all_hold_same (axioms_stated c stated_well)), (alike_weaken _ _ Halike); cbn; auto.
  - revert Hderived. now apply (all_hold_same (derived_stated c stated_well)).
Qed.

Lemma takes_same {v v' t xs} :
  alike own_symbols Next v v' -> In t (transitions st) -> takes (D := D) st t xs v -> takes (D := D') st t xs v'.
Proof.
  intros Halike Ht%(forallb_In (transitions_stated c stated_well)) (Hxs & Hbody & Hframe). repeat split.
  - now apply (tuple_same _ (stated_scope c Ht)).
  - now apply (holds_same Ht Halike).
  - intros f Hf. rewrite <- !Halike by (cbn; auto; apply Hf). auto.
Qed.

Lemma is_step_same {v v'} : alike own_symbols Next v v' -> is_step (D := D) st v -> is_step (D := D') st v'.
Proof. intros Halike (t & xs & Ht & Htakes). exists t, xs. eauto using takes_same. Qed.

Lemma initially_finite_same {v v'} : alike own_symbols Now v v' ->
  Forall (is_finite (D := D) v) (initially_finite st) -> Forall (is_finite (D := D') v') (initially_finite st).
Proof.
  rewrite !Forall_forall. intros Halike Hall s Hin ps Hps.
  pose proof (forallb_In (sets_stated c stated_well) Hin) as Hs.
  destruct (own_sorts_app c (stated_scope c Hs)) as [Hparams Htuple].
  apply (tuple_same _ Hparams) in Hps. apply (finite_subset _ _ (Hall s Hin ps Hps)).
  intros xs. now rewrite (tuple_same _ Htuple), (holds_same Hs Halike).
Qed.

Lemma founded_same {v v'} :
  alike own_symbols Now v v' -> are_founded (D := D) st (v Rigid) -> are_founded (D := D') st (v' Rigid).
Proof.
  intros Halike Hall f how Hin. specialize (Hall f how Hin).
  apply (in_map fst), (forallb_In (founded_stated c stated_well)) in Hin.
  unfold is_founded, ordered_sort, founded_ok in *.
  cbn [fst] in Hin. destruct (nth_error (symbols st) f) as [[[|s [|s' []]] [] []]|] eqn:Hf; try discriminate.
  apply andb_prop in Hin as [_ Hown]. cbn [hd arguments] in *.
  rewrite <- (of_sort_same _ _ Hown), <- Halike; [exact Hall | cbn; auto | apply nth_error_Some; congruence].
Qed.

Section Runs.
Context {r r' : run U} {count : nat}.
Hypothesis steps_alike : forall i, alike count Next (in_step r i) (in_step r' i).

Lemma means_until_same n u : nth_error (temporal st) n = Some u -> own_symbols + n < count ->
  means_until (D := D) r (own_symbols + n) u -> means_until (D := D') r' (own_symbols + n) u.
Proof.
  intros (Hmeanwhile & Hfinally & _)%(temporal_meaning c _ _ stated_well) Hcount Hmeans i xs Hxs.
  apply (tuple_same _ (stated_scope c Hfinally)) in Hxs.
  assert (Hearlier : forall j, alike (own_symbols + n) Next (in_step r j) (in_step r' j)).
  { intros j. apply (alike_weaken _ _ (steps_alike j)); lia. }
  replace (states r' i _) with (states r i (own_symbols + n)) by (apply (steps_alike i Now); cbn; auto).
  rewrite (Hmeans i xs Hxs).
  split; intros (j & Hj & Hnow & Hbefore); exists j; repeat split;
    solve [assumption | now apply (holds_same Hfinally (Hearlier j))
          | intros k Hk; apply (holds_same Hmeanwhile (Hearlier k)); auto].
Qed.

Lemma responds_same p :
  claimable c <= count -> In p (properties st) -> responds (D := D') st r' p -> responds (D := D) st r p.
Proof.
  intros Hcount Hin Hresponds hs Hhs Hfair i Htriggered.
  apply (forallb_In (properties_stated c stated_well)), andb_prop in Hin as [[Hgoal Htrigger]%andb_prop Hfairness].
  assert (Halike : forall j most, alike (claimable c) most (in_step r j) (in_step r' j)).
  { intros j most. apply (alike_weaken _ _ (steps_alike j) Hcount). destruct most; cbn; auto. }
  destruct (Hresponds hs) with (i := i) as (j & Hj & Hholds).
  - now apply (tuple_same _ (stated_scope c Hgoal)).
  - apply Forall_forall. intros a Hin xs Hxs k. pose proof (forallb_In Hfairness Hin) as Ha.
    apply (tuple_same _ (proj2 (own_sorts_app c (stated_scope c Ha)))) in Hxs.
    destruct (Forall_In Hfair Hin xs Hxs k) as (j & Hj & Hmet). exists j. now rewrite <- (holds_same Ha (Halike j _)).
  - unfold triggered in *. destruct (whenever p); [now apply (holds_same Htrigger (Halike i _))|].
    revert Htriggered. apply initial_same, (alike_weaken _ _ (Halike i Now)); unfold claimable; lia.
  - exists j. now rewrite (holds_same Hgoal (Halike j _)).
Qed.
End Runs.

End Transfer.
