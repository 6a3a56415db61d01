(** The formulas of Bin, Pos, Pw, Lex and Lin, and the rank that each describes. *)

From Rankcert Require Import Ranks Open Sorts Order.

(** [formula m t lows highs] is C or R for transition [t], at these copies of the enclosing tuples. *)
Record formulas := {
  formula : mode -> nat -> list open -> list open -> open;
  support_formula : list open -> open
}.

Section Constructors.
Variables (c : certificate) (property_sorts : list sort).

Definition property_params : list open := params_from 0 property_sorts.
Notation h := property_params.

Definition before (t : term) (highs : list open) : open := read_at t (h ++ highs).
Definition after (t : term) (lows : list open) : open := read_at (prime t) (h ++ lows).

Definition bin (e : term) : formulas := {|
  formula m _ lows highs :=
    if m then implies_ (after e lows) (before e highs) else and_ [before e highs; not_ (after e lows)];
  support_formula := before e
|}.

Definition pos (es : list term) (order : term) : formulas := {|
  formula m _ lows highs :=
    let low := map (fun e => after e lows) es in
    let high := map (fun e => before e highs) es in
    let falls := less order h low high in
    and_ [fixed c property_sorts (map sort_of es) order h; if m then or_ [falls; equal_tuples low high] else falls];
  support_formula _ := and_ []
|}.

Definition some_support (parts : list formulas) (highs : list open) : open :=
  or_ (map (fun part => support_formula part highs) parts).

Definition pw (parts : list formulas) : formulas := {|
  formula m t lows highs :=
    let all m := map (fun part => formula part m t lows highs) parts in
    if m then and_ (all Conserved) else and_ [and_ (all Conserved); or_ (all Reduced)];
  support_formula := some_support parts
|}.

(** [compare m part] is the part's C or R. *)
Fixpoint lex_cases (compare : mode -> formulas -> open) (earlier : list open) (parts : list formulas) : list open :=
  match parts with
  | [] => []
  | part :: rest =>
    and_ (earlier ++ [compare Reduced part]) :: lex_cases compare (earlier ++ [compare Conserved part]) rest
  end.

Definition lex (parts : list formulas) : formulas := {|
  formula m t lows highs :=
    let compare m part := formula part m t lows highs in
    let reduced := or_ (lex_cases compare [] parts) in
    if m then or_ [reduced; and_ (map (compare Conserved) parts)] else reduced;
  support_formula := some_support parts
|}.

(** [not_low] and [not_high] say that the guards so far fail. [lower] has the L of each arm so far. *)
Fixpoint arms (compare : formulas -> open) (lows highs not_low not_high lower : list open)
    (guards : list term) (parts : list formulas) : list open :=
  match guards, parts with
  | guard :: guards, part :: parts =>
      let low := and_ (not_low ++ [after guard lows]) in
      let high := and_ (not_high ++ [before guard highs]) in
      and_ [low; high; compare part] :: (if is_empty lower then [] else [and_ [or_ lower; high]]) ++
      arms compare lows highs (not_low ++ [not_ (after guard lows)]) (not_high ++ [not_ (before guard highs)])
        (lower ++ [low]) guards parts
  | _, _ => []
  end.

Definition lin (guards : list term) (parts : list formulas) : formulas := {|
  formula m t lows highs := or_ (arms (fun part => formula part m t lows highs) lows highs [] [] [] guards parts);
  support_formula highs :=
    match guards, parts with
    | guard :: _, part :: _ => implies_ (before guard highs) (support_formula part highs)
    | _, _ => and_ []
    end
|}.

Context {U : Type} {D : Domain U} (r : run U) (hs : list (value U)).
Notation rank := (rank (value U)).

(** On this run, at these values of the property's parameters, the formulas imply the rank's comparisons. *)
Record describes (scope : list sort) (f : formulas) (k : rank) : Prop := {
  described_rank : is_rank k;
  formula_compares : forall i params bound lows highs low high,
    denote (in_step r i) params bound h hs ->
    denote (in_step r i) params bound lows low -> denote (in_step r i) params bound highs high -> tuple scope high ->
    forall m t, sat (in_step r i) params bound (formula f m t lows highs) -> compares k m i low high;
  support_covered : forall i params bound highs high,
    denote (in_step r i) params bound h hs -> denote (in_step r i) params bound highs high ->
    support k i high -> sat (in_step r i) params bound (support_formula f highs)
}.

Definition holds_at (e : term) (i : nat) (xs : list (value U)) : Prop := holds (in_step r i) (hs ++ xs) e.

Lemma sat_before {i params bound highs high} e :
  denote (in_step r i) params bound h hs -> denote (in_step r i) params bound highs high ->
  sat (in_step r i) params bound (before e highs) <-> holds_at e i high.
Proof. intros. unfold before. now read (hs ++ high). Qed.

Lemma sat_after {i params bound lows low e} :
  denote (in_step r i) params bound h hs -> denote (in_step r i) params bound lows low -> one_state e = true ->
  sat (in_step r i) params bound (after e lows) <-> holds_at e (S i) low.
Proof. intros. unfold after. read (hs ++ low). now apply holds_prime. Qed.

Lemma bin_describes scope e : one_state e = true -> describes scope (bin e) (binary (holds_at e)).
Proof.
  intros He. split; [apply binary_is_rank| |].
  - intros i params bound lows highs low high Hh Hlow Hhigh _ [] t; cbn [formula bin];
      now rewrite ?sat_implies, ?sat_and2, ?sat_not, (sat_before e Hh Hhigh), (sat_after Hh Hlow He).
  - intros i params bound highs high Hh Hhigh. apply (sat_before e Hh Hhigh).
Qed.

Lemma pos_describes scope es order :
  have_kinds (all_sorts c) -> are_founded (claim c) (immutable r) -> tuple property_sorts hs ->
  forallb one_state es = true -> order_ok c property_sorts (map sort_of es) order = true ->
  can_end c property_sorts (map sort_of es) order Down = true ->
  exists k, describes scope (pos es order) k.
Proof.
  intros Hkinds Horders Hhs Hes Horder Hends. set (place i xs := map (eval (in_step r i) (item (hs ++ xs)) []) es).
  exists (position (fun i => precedes (map sort_of es) order hs (in_step r i)) place).
  split; [apply position_is_rank | | intros; now apply sat_and].
  intros i params bound lows highs low high Hh Hlow Hhigh _ m t [Hfixed Hmoves]%sat_and2.
  split; [now apply (fixed_steady c _ _ _ hs Hhs r i params bound h Down)|].
  assert (Hbefore : denote (in_step r i) params bound (map (fun e => before e highs) es) (place i high)).
  { apply related_map. intros e _. unfold before. solve_denote. }
  assert (Hafter : denote (in_step r i) params bound (map (fun e => after e lows) es) (place (S i) low)).
  { apply related_map. intros e Hin. rewrite <- eval_prime by exact (forallb_In Hes Hin). unfold after. solve_denote. }
  assert (Hsorts : forall j xs, tuple (map sort_of es) (place j xs)) by (intros; apply eval_tuple).
  unfold precedes, less in *. destruct m; [apply sat_or2 in Hmoves as [Hmoves|Hsame]|].
  - read (hs ++ place (S i) low ++ place i high) in Hmoves. auto.
  - apply (sat_equal_tuples Hafter Hbefore) in Hsame; [auto | unfold place; now rewrite !map_length].
  - read (hs ++ place (S i) low ++ place i high) in Hmoves. auto.
Qed.

(** * Pw and Lex *)

Definition product : list rank -> rank := fold_right lexicographic flat.

Lemma product_is_rank scope parts ks : Forall2 (describes scope) parts ks -> is_rank (product ks).
Proof. induction 1 as [|? ? ? ? []]; [apply flat_is_rank | now apply lexicographic_is_rank]. Qed.

Lemma product_support scope parts ks : Forall2 (describes scope) parts ks -> forall i params bound highs high,
  denote (in_step r i) params bound h hs -> denote (in_step r i) params bound highs high ->
  support (product ks) i high -> sat (in_step r i) params bound (some_support parts highs).
Proof.
  intros Hparts i params bound highs high Hh Hhigh. unfold some_support. rewrite sat_or.
  induction Hparts as [|part k ? ? [_ _ Hcovered]]; [intros [] | intros [|]; cbn [map]; eauto].
Qed.

Section AtOnePlace.
Variables (scope : list sort) (i t : nat) (params : nat -> value U).
Variables (bound low high : list (value U)) (lows highs : list open).
Hypothesis Hh : denote (in_step r i) params bound h hs.
Hypothesis Hlow : denote (in_step r i) params bound lows low.
Hypothesis Hhigh : denote (in_step r i) params bound highs high.
Hypothesis Hscope : tuple scope high.
Notation sat := (sat (in_step r i) params bound).
Let compare m part := formula part m t lows highs.

Lemma part_compares {part k} : describes scope part k -> forall m, sat (compare m part) -> compares k m i low high.
Proof. intros [_ Hcompares _] m. now apply Hcompares. Qed.

Lemma none_grows parts ks : Forall2 (describes scope) parts ks -> Forall sat (map (compare Conserved) parts) ->
  keeps (product ks) i low high /\ (Exists sat (map (compare Reduced) parts) -> falls (product ks) i low high).
Proof.
  induction 1 as [|part k parts ks Hpart _ IH]; cbn; [now rewrite Exists_nil|].
  rewrite Forall_cons_iff, Exists_cons.
  pose proof (part_compares Hpart Conserved). pose proof (part_compares Hpart Reduced). tauto.
Qed.

Lemma lex_cases_fall parts ks : Forall2 (describes scope) parts ks -> forall earlier,
  Exists sat (lex_cases compare earlier parts) -> Forall sat earlier /\ falls (product ks) i low high.
Proof.
  induction 1 as [|part k parts ks Hpart _ IH]; intros earlier; cbn; [now rewrite Exists_nil|].
  specialize (IH (earlier ++ [compare Conserved part])).
  rewrite Exists_cons, sat_and, !Forall_app, !Forall_cons_iff in *.
  pose proof (part_compares Hpart Conserved). pose proof (part_compares Hpart Reduced). tauto.
Qed.

(** * Lin *)

Fixpoint sum (guards : list term) (ks : list rank) : rank :=
  match guards, ks with guard :: guards, k :: ks => linear (holds_at guard) k (sum guards ks) | _, _ => flat end.

Lemma arms_compare m parts ks : Forall2 (describes scope) parts ks ->
  forall guards not_low not_high lower, forallb one_state guards = true ->
  Exists sat (arms (compare m) lows highs not_low not_high lower guards parts) ->
  Forall sat not_high /\ (Exists sat lower \/ Forall sat not_low /\ compares (sum guards ks) m i low high).
Proof.
  induction 1 as [|part k parts ks Hpart _ IH]; intros [|guard guards] not_low not_high lower;
    cbn [arms]; try now rewrite Exists_nil.
  intros [Hguard Hguards]%andb_prop. pose proof (part_compares Hpart m) as Hcompares.
  pose proof (sat_before guard Hh Hhigh) as Hbefore. pose proof (sat_after Hh Hlow Hguard) as Hafter.
  cbn [sum linear compares]. intros [Hsame|[Hlower|Hlater%(IH _ _ _ _ Hguards)]%Exists_app]%Exists_cons; clear IH.
  - rewrite sat_and3, !sat_and, !Forall_app, !Forall_cons_iff in Hsame. tauto.
  - destruct (is_empty lower); [inversion Hlower|].
    rewrite Exists_cons, Exists_nil, sat_and2, sat_or, sat_and, Forall_app in Hlower. tauto.
  - rewrite Exists_app, Exists_cons, Exists_nil, sat_and, !Forall_app, !Forall_cons_iff, !sat_not in Hlater. tauto.
Qed.
End AtOnePlace.

Lemma pw_describes scope parts ks : Forall2 (describes scope) parts ks -> describes scope (pw parts) (product ks).
Proof.
  intros Hparts. split; [exact (product_is_rank _ _ _ Hparts) | | exact (product_support _ _ _ Hparts)].
  intros i params bound lows highs low high Hh Hlow Hhigh Hscope m t.
  pose proof (none_grows scope i t params bound low high lows highs Hh Hlow Hhigh Hscope _ _ Hparts) as Hall.
  destruct m; cbn [formula pw]; rewrite ?sat_and2, sat_and, ?sat_or; tauto.
Qed.

Lemma lex_describes scope parts ks : Forall2 (describes scope) parts ks -> describes scope (lex parts) (product ks).
Proof.
  intros Hparts. pose proof (product_is_rank _ _ _ Hparts) as Hrank.
  split; [exact Hrank | | exact (product_support _ _ _ Hparts)].
  intros i params bound lows highs low high Hh Hlow Hhigh Hscope m t.
  pose proof (none_grows scope i t params bound low high lows highs Hh Hlow Hhigh Hscope _ _ Hparts) as Hall.
  pose proof (lex_cases_fall scope i t params bound low high lows highs Hh Hlow Hhigh Hscope _ _ Hparts []) as Hcases.
  pose proof (falls_keeps _ Hrank i low high). destruct m; cbn [formula lex]; rewrite ?sat_or2, sat_or, ?sat_and; tauto.
Qed.

Lemma lin_describes scope guards parts ks :
  forallb one_state guards = true -> Forall2 (describes scope) parts ks ->
    describes scope (lin guards parts) (sum guards ks).
Proof.
  intros Hguards Hparts. split.
  - clear Hguards. revert guards.
    induction Hparts as [|? ? ? ? []]; intros []; cbn [sum]; auto using flat_is_rank, linear_is_rank.
  - intros i params bound lows highs low high Hh Hlow Hhigh Hscope m t Harms%sat_or.
    apply (arms_compare scope i t params bound low high lows highs Hh Hlow Hhigh Hscope m _ _ Hparts) in Harms; auto.
    rewrite Exists_nil in Harms. tauto.
  - intros i params bound highs high Hh Hhigh.
    destruct guards as [|guard guards], Hparts as [|part k ? ? [_ _ Hcovered]]; try contradiction.
    cbn. rewrite sat_implies, (sat_before guard Hh Hhigh). eauto.
Qed.

End Constructors.
