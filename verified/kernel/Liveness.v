(** Checks the arguments in turn. Each sees only those before it, so none is circular. *)

From Rankcert Require Import Open Behaviour Premise Knowledge Ranking Assumptions Ranked Chain.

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
      if is_format_2 c && admits_formula scope Now written
      then let? helper := awaiting c scope written in option_map (cons helper) (pair_up scope [] rest) else None
  end.

Definition argument_premises (earlier : list argument) (a : argument) : option (list premise) :=
  let p := proves a in
  if scopes_ok p then
    let? assumptions := assumptions_of (quantified p) earlier a in
    match by_method a with
    | Ranked pending helpful tree =>
        let? helpers := pair_up (quantified p) assumptions helpful in
        let? rank := ranking c (quantified p) tree in
        if forallb (admits_formula (quantified p) Now) pending
        then Some (ranked_premises c k (length earlier) p pending rank helpers) else None
    | Chain links =>
        if negb (is_empty links) && one_state (eventually p)
        then chain_premises c k earlier p assumptions 0 (trigger c p (params_from 0 (quantified p)) 0) links else None
    end
  else None.

(** For each argument, its premises, if it is well formed. *)
Definition liveness_premises : list (option (list premise)) :=
  in_turn [] (arguments_of c) (fun earlier a => [argument_premises earlier a]).

Definition is_argued (p : property) : bool := existsb (fun a => property_eqb p (proves a)) (arguments_of c).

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

Lemma argument_sound earlier a found :
  Forall (fun a => responds (claim c) b (proves a)) earlier -> argument_premises earlier a = Some found ->
    all_valid found ->
  responds (claim c) b (proves a).
Proof.
  intros Hearlier Hfound Hvalid hs Hhs Hfair i Htriggered. unfold argument_premises in Hfound.
  destruct (scopes_ok _); [|discriminate].
  destruct (assumptions_of _ _ _) as [assumptions|] eqn:Hassumed; [|discriminate].
  apply (assumptions_of_sound c _ b hs Hhs _ _ _ Hearlier Hfair) in Hassumed.
  destruct (by_method a) as [pending helpful tree|links].
  - destruct (pair_up _ _ _) as [helpers|] eqn:Hhelpers; [|discriminate].
    apply (pair_up_sound hs _ _ _ _ Hassumed) in Hhelpers.
    destruct (ranking _ _ tree) as [rank|] eqn:Hrank; [|discriminate].
    apply (ranking_sound c _ b hs (sorts_have_kinds b) (orders_are_founded b) sets_finite Hhs) in Hrank
      as [meant Hmeant].
    destruct (forallb _ pending); [injection Hfound as <- | discriminate]. eapply ranked_sound; eassumption.
  - destruct (_ && _); [|discriminate]. eapply chain_sound; try eassumption.
    now apply (sat_trigger c _ _ [] _ _ hs); [apply denote_only|].
Qed.

Theorem liveness_sound found p :
  all_some liveness_premises = Some found -> all_valid (concat found) -> is_argued p = true -> responds (claim c) b p.
Proof.
  intros Hfound%all_some_inv Hvalid%Forall_concat (a & Hin & ->%property_eqb_eq)%existsb_exists.
  revert a Hin. apply Forall_forall.
  apply (in_turn_ind (fun o => exists ps, o = Some ps /\ all_valid ps) _
           (fun earlier a => [argument_premises earlier a])) with (earlier := []); [|constructor|].
  - intros earlier a _ Hearlier (ps & Hps & Hall)%Forall_inv. eauto using argument_sound.
  - fold liveness_premises. rewrite Hfound. apply Forall_map. revert Hvalid. apply Forall_impl. eauto.
Qed.

End Liveness.
