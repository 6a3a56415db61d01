(** What an argument may assume to hold of infinitely many steps: its property's fairness, the goals
    of earlier properties that it uses, and that temporal symbols are fulfilled. *)

From Rankcert Require Import Open Behaviour Invariants Phases.

Definition fairness_eqb (a a' : fairness) : bool :=
  same_numbers (fair_parameters a) (fair_parameters a') && term_eqb (recurrent a) (recurrent a').

Lemma fairness_eqb_eq a a' : fairness_eqb a a' = true -> a = a'.
Proof. destruct a, a'. intros [Hsorts%same_numbers_eq Hterm%term_eqb_eq]%andb_prop. cbn in *. congruence. Qed.

Definition trigger (c : certificate) (p : property) (args : list open) : open :=
  match whenever p with Some t => read_at t args | None => read_at (initial_condition c) [] end.

Section Assumptions.
Variables (c : certificate) (property_sorts : list sort).

Definition assumption_at (args : list open) (a : fairness) : fairness := {|
  fair_parameters := fair_parameters a;
  recurrent := read_at (recurrent a) (args ++ params_from (length property_sorts) (fair_parameters a)) 0
|}.

(** The fairness of [used] is assumed, at these first arguments and any values of the [others]. Those
    are variables beyond the scope of the assumption that they are compared with. *)
Definition covers (assumptions : list fairness) (used : property) (args : list open) (others : list sort) : bool :=
  forallb (fun a =>
    let arbitrary := params_from (length (property_sorts ++ fair_parameters a)) others in
    existsb (fairness_eqb (assumption_at (args ++ arbitrary) a)) assumptions) (assumed used).

Definition recurrence (used : property) : fairness :=
  assumption_at [] {| fair_parameters := quantified used; recurrent := eventually used |}.

Fixpoint add_uses (earlier : list argument) (assumptions : list fairness) (used : list nat) : option (list fairness) :=
  match used with
  | [] => Some assumptions
  | n :: rest =>
      let? p := proved_property earlier n in
      let? t := whenever p in
      if term_eqb t (all_of []) && covers assumptions p [] (quantified p)
      then add_uses earlier (assumptions ++ [recurrence p]) rest else None
  end.

Definition assumptions_of (earlier : list argument) (a : argument) : option (list fairness) :=
  let? found := add_uses earlier (map (assumption_at (params_from 0 property_sorts)) (assumed (proves a))) (uses a) in
  Some (if is_empty found then [{| fair_parameters := []; recurrent := all_of [] |}] else found).

(** That a temporal symbol, at rigid arguments, fails or has its goal met. *)
Definition fulfilled (owed : term) : option term :=
  match owed with
  | Node (Apply Now f 0) args =>
      match lookup f (meanings c) with
      | Some (Until _ finally) =>
          provided (same_numbers (map sort_of args) (arguments (declared c f)) && forallb closed args &&
            forallb rigid args)
            (any_of [neg owed; read_at finally (map constant args) 0])
      | _ => None
      end
  | _ => None
  end.

(** The assumption that a further helpful formula adds, and its ψ. *)
Definition awaiting (written : term) : option (fairness * term) :=
  let (ss, helps) :=
    match written with
    | Node (ForAll ss) [inside] => (ss, instantiate inside (param_terms (length property_sorts) ss))
    | _ => ([], written)
    end in
  let? formula := fulfilled match helps with Node And (first :: _) => first | _ => helps end in
  Some ({| fair_parameters := ss; recurrent := formula |}, helps).

Context {U : Type} {D : Domain U} (b : behaviour c) (hs : list (value U)).
Hypothesis hs_sorts : tuple property_sorts hs.

Lemma sat_trigger v params bound p args xs :
  denote v params bound args xs -> sat v params bound (trigger c p args) <-> triggered (claim c) v p xs.
Proof.
  intros Hargs. unfold trigger, triggered. destruct (whenever p); [now read xs|].
  read (@nil (value U)). apply holds_initial_condition.
Qed.

(** Like [recurs], whatever values any further variables have. *)
Definition is_assumable (a : fairness) : Prop :=
  forall xs rest, tuple (fair_parameters a) xs ->
    forall i, exists j, i <= j /\ holds (in_step b j) (hs ++ xs ++ rest) (recurrent a).

Lemma holds_assumption_at v args ys a xs rest :
  tuple (fair_parameters a) xs -> denote v (item (hs ++ xs ++ rest)) [] args ys ->
  holds v (hs ++ xs ++ rest) (recurrent (assumption_at args a)) <-> holds v (ys ++ xs) (recurrent a).
Proof. intros Hxs Hargs. apply true_read_at, denote_app; [exact Hargs | now apply denote_second]. Qed.

(** The open terms have these values at all times. *)
Definition always_denote (args : list open) (ys : list (value U)) : Prop :=
  forall i rest, denote (in_step b i) (item (hs ++ rest)) [] args ys.

Lemma assumption_at_sound args ys a : always_denote args ys -> recurs b ys a -> is_assumable (assumption_at args a).
Proof.
  intros Hargs Hrecurs xs rest Hxs i. destruct (Hrecurs xs Hxs i) as (j & Hj & Hholds). exists j.
  now rewrite (holds_assumption_at _ _ _ a _ _ Hxs (Hargs j _)).
Qed.

Lemma covers_sound assumptions used args ys others zs :
  Forall is_assumable assumptions -> covers assumptions used args others = true ->
  always_denote args ys -> tuple others zs -> fair b used (ys ++ zs).
Proof.
  intros Hassumed Hcovers Hargs Hzs. apply Forall_forall. intros a Hin xs Hxs i.
  apply (forallb_In Hcovers), existsb_exists in Hin as (? & Hin & <-%fairness_eqb_eq).
  destruct (Forall_In Hassumed Hin xs zs Hxs i) as (j & Hj & Hholds). exists j. split; [exact Hj|].
  revert Hholds. apply holds_assumption_at; [exact Hxs|]. apply denote_app; [apply Hargs | now apply denote_third].
Qed.

(** □(true → ◇r) says that r holds infinitely often. *)
Lemma add_uses_sound earlier used : Forall (is_established b) earlier ->
  forall assumptions found, Forall is_assumable assumptions -> add_uses earlier assumptions used = Some found ->
  Forall is_assumable found.
Proof.
  intros Hearlier.
  induction used as [|n rest IH]; intros assumptions found Hassumed; cbn [add_uses]; [now intros [= <-]|].
  destruct (proved_property earlier n) as [p|] eqn:Hp; [|discriminate].
  destruct (whenever p) as [t|] eqn:Ht; [|discriminate]. destruct (_ && _) eqn:Htests; [|discriminate].
  apply andb_prop in Htests as [->%term_eqb_eq Hcovers]. apply IH, Forall_app. repeat constructor; [exact Hassumed|].
  apply (assumption_at_sound [] []); [constructor|]. intros xs Hxs i.
  apply (proved_property_responds b Hearlier Hp xs Hxs).
  - apply (covers_sound _ _ _ [] _ _ Hassumed Hcovers); [constructor | exact Hxs].
  - unfold triggered. rewrite Ht. now apply true_all_of.
Qed.

Lemma assumptions_of_sound earlier a found :
  Forall (is_established b) earlier -> fair b (proves a) hs ->
  assumptions_of earlier a = Some found -> Forall is_assumable found.
Proof.
  intros Hearlier Hfair. unfold assumptions_of. destruct (add_uses _ _ _) as [all|] eqn:Hall; intros [= <-].
  destruct (is_empty all).
  - repeat constructor. intros xs rest _ i. exists i. split; [reflexivity | now apply true_And].
  - revert Hall. apply (add_uses_sound _ _ Hearlier), Forall_map. revert Hfair. apply Forall_impl.
    intros fairness. apply assumption_at_sound. intros i rest. now apply denote_first.
Qed.

(** Where the symbol holds, its goal holds then or later, and rigid arguments are the same by then. *)
Lemma fulfilled_recurs owed formula params i :
  fulfilled owed = Some formula -> exists j, i <= j /\ true_in (in_step b j) params formula.
Proof.
  destruct owed as [[| | |[] f [|]| | | | | | | | | | | |] args]; try discriminate. cbn [fulfilled].
  destruct (lookup f (meanings c)) as [[meanwhile finally|]|] eqn:Hmeaning; try discriminate.
  intros [[[Hsorts%same_numbers_eq Hclosed]%andb_prop Hrigid]%andb_prop <-]%provided_inv.
  apply lookup_In, meaning_is_definition, (symbols_obey b) in Hmeaning.
  destruct (classic (true_in (in_step b i) params (Node (Apply Now f 0) args))) as [Howed%true_Apply|Hfree].
  - apply Hmeaning in Howed as (j & Hj & Hfinally & _); [|cbn; rewrite <- Hsorts; apply eval_tuple].
    exists j. split; [exact Hj|]. apply true_any_of. right. left.
    apply (true_read_at _ _ _ _ _ (denote_closed _ _ [] _ Hclosed)).
    rewrite (map_ext_in _ (eval (in_step b i) params [])); [exact Hfinally|]. intros e Hin.
    apply eval_rigid, (forallb_In Hrigid Hin).
  - exists i. split; [reflexivity|]. apply true_any_of. left. now apply true_neg.
Qed.

Lemma awaiting_sound written helper : awaiting written = Some helper -> is_assumable (fst helper).
Proof.
  unfold awaiting. destruct (match written with Node (ForAll _) [_] => _ | _ => _ end) as [ss helps].
  destruct (fulfilled _) eqn:Hfulfilled; intros [= <-]. intros xs rest _ i. exact (fulfilled_recurs _ _ _ i Hfulfilled).
Qed.

End Assumptions.
