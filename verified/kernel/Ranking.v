(** Reads a constructor tree in prefix order, and checks each constructor's conditions. *)

From Rankcert Require Import Ranks Open Sorts Order Hints Constructors Aggregates.

Definition most_levels : nat := 64.
Definition most_swaps : nat := 32.

Definition arity (top : constructor) : nat :=
  match top with
  | Bin _ | Pos _ _ => 0
  | Pw parts | Lex parts => parts
  | Lin guards => length guards
  | DomPw _ _ | DomPerm _ _ _ | DomLex _ _ _ | DomLin _ _ _ _ => 1
  end.

Definition aggregated (top : constructor) : list sort :=
  match top with DomPw ss _ | DomPerm ss _ _ | DomLex ss _ _ | DomLin ss _ _ _ => ss | _ => [] end.

Fixpoint repeatedly {A B} (read : B -> option (A * B)) (times : nat) (input : B) : option (list A * B) :=
  match times with
  | 0 => Some ([], input)
  | S times =>
      let? (x, rest) := read input in let? (xs, rest) := repeatedly read times rest in Some (x :: xs, rest)
  end.

Section Ranking.
Variables (c : certificate) (property_sorts : list sort).

Definition construct (scope : list sort) (top : constructor) (parts : list formulas) : option formulas :=
  let formula_ok own := admits_formula (property_sorts ++ scope ++ own) Now in
  let ordered ss order towards := order_ok c property_sorts ss order && can_end c property_sorts ss order towards in
  let hints_ok ss swaps sites := forallb (hint_ok c property_sorts scope ss swaps sites) in
  let finitely ss part := tuple_ok c ss && support_is_finite c property_sorts scope ss part in
  match top, parts with
  | Bin e, _ => provided (formula_ok [] e) (bin property_sorts e)
  | Pos es order, _ =>
      provided (forallb (admits (property_sorts ++ scope) Now) es && ordered (map sort_of es) order Down)
        (pos c property_sorts es order)
  | Pw _, _ :: _ => Some (pw parts)
  | Lex _, _ :: _ => Some (lex parts)
  | Lin guards, _ :: _ => provided (forallb (formula_ok []) guards) (lin property_sorts guards parts)
  | DomPw ss hints, [part] =>
      provided (hints_ok ss 0 [Shrinks] hints && finitely ss part) (dom_perm c property_sorts ss hints part 0)
  | DomPerm ss swaps hints, [part] =>
      provided ((swaps <=? most_swaps) && hints_ok ss swaps [Shrinks; Swaps] hints && finitely ss part)
        (dom_perm c property_sorts ss hints part swaps)
  | DomLex ss order hints, [part] =>
      provided (hints_ok ss 0 [Shrinks; Outweighs] hints && finitely ss part && ordered ss order Up)
        (dom_lex c property_sorts ss hints part order)
  | DomLin ss order guard hints, [part] =>
      provided (hints_ok ss 0 [Stays; Moves] hints && formula_ok ss guard && ordered ss order Down)
        (dom_lin c property_sorts ss hints part order guard)
  | _, _ => None
  end.

(** The formulas of the first tree in the list, and the rest of the list. *)
Fixpoint parse (levels : nat) (scope : list sort) (tree : list constructor) : option (formulas * list constructor) :=
  match levels, tree with
  | S levels, top :: rest =>
      let? (parts, rest) := repeatedly (parse levels (scope ++ aggregated top)) (arity top) rest in
      let? whole := construct scope top parts in Some (whole, rest)
  | _, _ => None
  end.

(** The formulas of the empty ranking. *)
Definition constant_rank : formulas := {|
  formula m _ _ _ := if m then and_ [] else or_ [];
  support_formula _ := or_ []
|}.

Definition ranking (tree : list constructor) : option formulas :=
  if is_empty tree then provided (from_format_3 c) constant_rank
  else let? (whole, rest) := parse most_levels [] tree in provided (is_empty rest) whole.

Context {U : Type} {D : Domain U} (r : run U) (hs : list (value U)).
Hypothesis kinds : have_kinds (all_sorts c).
Hypothesis orders : are_founded (claim c) (immutable r).
Hypothesis sets_finite : forall i, Forall (is_finite (in_step r i)) (proved_sets c).
Hypothesis hs_sorts : tuple property_sorts hs.
Notation describes := (describes property_sorts r hs).

Lemma construct_sound scope top parts ks whole :
  Forall2 (describes (scope ++ aggregated top)) parts ks -> construct scope top parts = Some whole ->
  exists k, describes scope whole k.
Proof.
  assert (Hstate : forall test es, (forall e, test e = true -> one_state e = true) ->
                   forallb test es = true -> forallb one_state es = true).
  { intros test es Htest. rewrite !forallb_forall. auto. }
  intros Hparts. destruct top; cbn [construct aggregated] in *; rewrite ?app_nil_r in Hparts.
  - intros [He%admits_formula_tense <-]%provided_inv. eauto using bin_describes.
  - intros [[Hes%(Hstate _ _ (fun _ => admits_tense)) ?]%andb_prop <-]%provided_inv. split_tests.
    now apply pos_describes.
  - destruct parts; intros [= <-]. eauto using pw_describes.
  - destruct parts; intros [= <-]. eauto using lex_describes.
  - destruct parts; [discriminate|]. intros [Hguards%(Hstate _ _ (fun _ => admits_formula_tense)) <-]%provided_inv.
    eauto using lin_describes.
  - destruct Hparts as [|part k ? ? Hpart []]; try discriminate. intros [? <-]%provided_inv. split_tests.
    eexists. eapply dom_perm_describes; eassumption.
  - destruct Hparts as [|part k ? ? Hpart []]; try discriminate. intros [? <-]%provided_inv. split_tests.
    eexists. eapply dom_perm_describes; eassumption.
  - destruct Hparts as [|part k ? ? Hpart []]; try discriminate. intros [? <-]%provided_inv. split_tests.
    eexists. eapply dom_lex_describes; eassumption.
  - destruct Hparts as [|part k ? ? Hpart []]; try discriminate.
    intros [[[? Hguard%admits_formula_tense]%andb_prop ?]%andb_prop <-]%provided_inv. split_tests.
    eexists. eapply dom_lin_describes; eassumption.
Qed.

Lemma parse_sound levels : forall scope tree whole rest,
  parse levels scope tree = Some (whole, rest) -> exists k, describes scope whole k.
Proof.
  induction levels as [|levels IH]; intros scope [|top tree] whole rest; try discriminate. cbn [parse].
  destruct (repeatedly _ _ tree) as [[parts left]|] eqn:Hparts; [|discriminate].
  destruct (construct scope top parts) eqn:Hwhole; intros [= -> _].
  enough (exists ks, Forall2 (describes (scope ++ aggregated top)) parts ks) as [ks Hks] by eauto using construct_sound.
  clear Hwhole. revert tree parts Hparts.
  induction (arity top) as [|times IHtimes]; intros tree parts; cbn [repeatedly].
  - intros [= <- _]. now exists [].
  - destruct (parse _ _ tree) as [[part later]|] eqn:Hpart; [|discriminate].
    destruct (repeatedly _ _ later) as [[others ?]|] eqn:Hothers; intros [= <- ->].
    apply IH in Hpart as [k Hk]. apply IHtimes in Hothers as [ks Hks]. eauto.
Qed.

Lemma constant_rank_describes : describes [] constant_rank flat.
Proof.
  split; [apply flat_is_rank | | easy]. intros i params bound lows highs low high _ _ _ _ [] t; [reflexivity|].
  cbn [formula constant_rank]. now rewrite sat_or, Exists_nil.
Qed.

Theorem ranking_sound tree whole : ranking tree = Some whole -> exists k, describes [] whole k.
Proof.
  unfold ranking. destruct (is_empty tree); [intros [_ <-]%provided_inv; eauto using constant_rank_describes|].
  destruct (parse _ _ _) as [[? rest]|] eqn:Hparsed; [|discriminate].
  intros [_ <-]%provided_inv. eauto using parse_sound.
Qed.

Lemma empty_ranking_conserved tree whole : ranking tree = Some whole -> is_empty tree = true ->
  forall v params t, true_in v params (formula whole Conserved t [] [] 0).
Proof.
  unfold ranking. intros Hwhole Hempty v params t. rewrite Hempty in Hwhole. apply provided_inv in Hwhole as [_ <-].
  apply (sat_and _ _ []). constructor.
Qed.

End Ranking.
