(** Checks the arguments in turn. Each sees only those before it, so none is circular. *)

From Rankcert Require Import Ultimately Open Behaviour Premise Knowledge Ranking Phases Assumptions Ranked Chain.

Definition property_eqb (p q : property) : bool :=
  same_numbers (quantified p) (quantified q) && pairwise fairness_eqb (assumed p) (assumed q) &&
  term_eqb (eventually p) (eventually q) &&
  match whenever p, whenever q with Some a, Some b => term_eqb a b | None, None => true | _, _ => false end.

Lemma property_eqb_eq p q : property_eqb p q = true -> p = q.
Proof.
  destruct p as [? ? first ?], q as [? ? second ?]. unfold property_eqb. cbn.
  intros [[[->%same_numbers_eq Hfair]%andb_prop ->%term_eqb_eq]%andb_prop Hwhenever]%andb_prop.
  apply pairwise_eq in Hfair as ->; [|auto using fairness_eqb_eq].
  destruct first, second; try easy. now apply term_eqb_eq in Hwhenever as ->.
Qed.

Section Liveness.
Variables (c : certificate) (k : knowledge).

Definition scopes_ok (p : property) : bool :=
  let scope := quantified p in
  sorts_ok c scope && admits_formula scope Next (eventually p) &&
  match whenever p with Some t => admits_formula scope Now t | None => true end &&
  forallb (fun a => sorts_ok c (fair_parameters a) && admits_formula (scope ++ fair_parameters a) Next (recurrent a))
    (assumed p).

(** One helpful formula for each assumption. In format 2, further ones await temporal symbols. *)
Fixpoint pair_up (scope : list sort) (assumptions : list fairness) (helpful : list term) :
  option (list (fairness * term)) :=
  match helpful, assumptions with
  | [], _ => provided (is_empty assumptions) []
  | helps :: rest, a :: others =>
      if admits_formula (scope ++ fair_parameters a) Now helps
      then option_map (cons (a, helps)) (pair_up scope others rest) else None
  | written :: rest, [] =>
      if from_format_2 c && admits_formula scope Now written
      then let? helper := awaiting c scope written in option_map (cons helper) (pair_up scope [] rest) else None
  end.

(** The lemmas of these earlier phases of the same property. *)
Fixpoint lemmas_of (earlier : list argument) (p : property) (phases : list nat) : option (list term) :=
  match phases with
  | [] => Some []
  | n :: rest =>
      let? a := nth_error earlier n in
      let? lemma := phase_lemma (its_phase a) in
      if property_eqb (proves a) p then option_map (cons lemma) (lemmas_of earlier p rest) else None
  end.

Definition is_plain (a : argument) : bool :=
  negb (is_phase a) && is_empty (phase_after (its_phase a)) && is_empty (phase_uniform (its_phase a)).

(** The numbers rise, from [least] on, and stay below [limit]. *)
Fixpoint rise (least limit : nat) (numbers : list nat) : bool :=
  match numbers with [] => true | n :: rest => (least <=? n) && (n <? limit) && rise (S n) limit rest end.

Definition hints_of (top : constructor) : list hint :=
  match top with DomPw _ hints | DomPerm _ _ hints | DomLex _ _ hints | DomLin _ _ _ hints => hints | _ => [] end.

Definition phase_ok (a : argument) (assumptions : nat) (tree : list constructor) : bool :=
  let uniform := phase_uniform (its_phase a) in
  (from_format_3 c || is_plain a) && rise 0 assumptions uniform &&
  (is_empty uniform || forallb (fun h => if hint_transition h then false else true) (flat_map hints_of tree)) &&
  match phase_lemma (its_phase a) with Some t => admits_formula (quantified (proves a)) Next t | None => true end.

Definition argument_premises (earlier : list argument) (a : argument) : option (list premise) :=
  let p := proves a in
  if scopes_ok p then
    let? assumptions := assumptions_of (quantified p) earlier a in
    match by_method a with
    | Ranked pending helpful tree =>
        let? helpers := pair_up (quantified p) assumptions helpful in
        let? rank := ranking c (quantified p) tree in
        let? settled := lemmas_of earlier p (phase_after (its_phase a)) in
        if forallb (admits_formula (quantified p) Now) pending && phase_ok a (length helpers) tree
        then Some (ranked_premises c k (length earlier) p pending rank helpers
                     settled (phase_lemma (its_phase a)) (phase_uniform (its_phase a)) (is_empty tree))
        else None
    | Chain links =>
        if is_plain a && negb (is_empty links) && one_state (eventually p)
        then chain_premises c k earlier p assumptions 0 (trigger c p (params_from 0 (quantified p)) 0) links else None
    end
  else None.

(** For each argument, its premises, if it is well formed. *)
Definition liveness_premises : list (option (list premise)) :=
  in_turn [] (arguments_of c) (fun earlier a => [argument_premises earlier a]).

Definition is_argued (p : property) : bool :=
  existsb (fun a => negb (is_phase a) && property_eqb p (proves a)) (arguments_of c).

Context {U : Type} {D : Domain U} (b : behaviour c).
Hypothesis well_defined : definitions_ok c = true.
Hypothesis endless : forall i, reached b i.
Hypothesis known : knows b k.
Hypothesis sets_finite : forall i, Forall (is_finite (in_step b i)) (proved_sets c).

Lemma pair_up_sound hs scope helpful : forall assumptions helpers,
  Forall (is_assumable c b hs) assumptions -> pair_up scope assumptions helpful = Some helpers ->
  Forall (fun helper => is_assumable c b hs (fst helper)) helpers.
Proof.
  induction helpful as [|helps rest IH]; intros assumptions helpers Hassumed; cbn [pair_up];
    [now intros [_ <-]%provided_inv|].
  destruct Hassumed as [|a others Ha Hothers].
  - destruct (_ && _); [|discriminate]. destruct (awaiting c scope helps) eqn:Hawaited; [|discriminate].
    destruct (pair_up _ _ rest) eqn:Hrest; intros [= <-]. eauto using awaiting_sound.
  - destruct (admits_formula _ _ _); [|discriminate]. destruct (pair_up _ _ rest) eqn:Hrest; intros [= <-]. eauto.
Qed.

(** Finitely many lemmas that each hold from some time on all hold from the last of those times. *)
Lemma lemmas_of_sound earlier p hs start :
  Forall (is_established b) earlier -> tuple (quantified p) hs -> fair b p hs ->
  triggered (claim c) (in_step b start) p hs -> (forall i, start <= i -> ~ holds (in_step b i) hs (eventually p)) ->
  forall phases settled, lemmas_of earlier p phases = Some settled ->
  ultimately (fun i => Forall (holds (in_step b i) hs) settled).
Proof.
  intros Hearlier Hhs Hfair Htriggered Hstarves. induction phases as [|n rest IH]; intros settled; cbn [lemmas_of].
  { intros [= <-]. now apply ultimately_always. }
  destruct (nth_error earlier n) as [a|] eqn:Ha; [|discriminate].
  apply nth_error_In, (Forall_In Hearlier) in Ha. unfold is_established in Ha.
  destruct (phase_lemma _) as [lemma|]; [|discriminate].
  destruct (property_eqb _ p) eqn:Halike; [|discriminate]. apply property_eqb_eq in Halike. rewrite Halike in Ha.
  destruct (lemmas_of earlier p rest) as [others|]; intros [= <-].
  apply (ultimately_mono (ultimately_both (Ha hs Hhs Hfair start Htriggered Hstarves) (IH _ eq_refl))).
  intros i []. now constructor.
Qed.

(** Responding is stabilizing to [false]. *)
Lemma established_by_cases a :
  (forall hs start, tuple (quantified (proves a)) hs -> fair b (proves a) hs ->
     triggered (claim c) (in_step b start) (proves a) hs ->
     (forall i, start <= i -> ~ holds (in_step b i) hs (eventually (proves a))) ->
     ultimately (lemma_holds c (phase_lemma (its_phase a)) b hs)) ->
  is_established b a.
Proof.
  unfold is_established, lemma_holds. destruct (phase_lemma _); intros Hlemma hs Hhs Hfair start Htriggered; [eauto|].
  apply NNPP. intros Hnever. destruct (Hlemma hs start Hhs Hfair Htriggered) as [late Hfalse]; eauto.
Qed.

Lemma argument_sound earlier a found :
  Forall (is_established b) earlier -> argument_premises earlier a = Some found -> all_valid b found ->
  is_established b a.
Proof.
  intros Hearlier Hfound Hvalid. apply established_by_cases. intros hs start Hhs Hfair Htriggered Hstarves.
  unfold argument_premises in Hfound. destruct (scopes_ok _); [|discriminate].
  destruct (assumptions_of _ _ _) as [assumptions|] eqn:Hassumed; [|discriminate].
  apply (assumptions_of_sound c _ b hs Hhs _ _ _ Hearlier Hfair) in Hassumed.
  destruct (by_method a) as [pending helpful tree|links].
  - destruct (pair_up _ _ _) as [helpers|] eqn:Hhelpers; [|discriminate].
    apply (pair_up_sound hs _ _ _ _ Hassumed) in Hhelpers.
    destruct (ranking _ _ tree) as [rank|] eqn:Hrank; [|discriminate].
    pose proof (empty_ranking_conserved c _ _ _ Hrank) as Hconstant.
    apply (ranking_sound c _ b hs (sorts_have_kinds b) (orders_are_founded b) sets_finite Hhs) in Hrank
      as [meant Hmeant].
    destruct (lemmas_of _ _ _) as [settled|] eqn:Hsettled; [|discriminate].
    apply (lemmas_of_sound _ _ hs start Hearlier Hhs Hfair Htriggered Hstarves) in Hsettled.
    destruct (_ && _); [injection Hfound as <- | discriminate]. eapply ranked_sound; eassumption.
  - destruct (_ && _); [|discriminate].
    assert (exists j, start <= j /\ holds (in_step b j) hs (eventually (proves a))) as (j & Hj & Hgoal).
    { eapply chain_sound; try eassumption. now apply (sat_trigger c _ _ [] _ _ hs); [apply denote_only|]. }
    destruct (Hstarves j Hj Hgoal).
Qed.

Theorem liveness_sound found p :
  all_some liveness_premises = Some found -> all_valid b (concat found) -> is_argued p = true -> responds (claim c) b p.
Proof.
  intros Hfound%all_some_inv Hvalid%Forall_concat (a & Hin & [Hwhole ->%property_eqb_eq]%andb_prop)%existsb_exists.
  apply whole_responds; [clear Hwhole | exact Hwhole]. revert a Hin. apply Forall_forall.
  apply (in_turn_ind (fun o => exists ps, o = Some ps /\ all_valid b ps) _
           (fun earlier a => [argument_premises earlier a])) with (earlier := []); [|constructor|].
  - intros earlier a _ Hearlier (ps & Hps & Hall)%Forall_inv. eauto using argument_sound.
  - fold liveness_premises. rewrite Hfound. apply Forall_map. revert Hvalid. apply Forall_impl. eauto.
Qed.

End Liveness.
