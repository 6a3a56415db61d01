(** The formulas of DomPw, DomPerm, DomLex and DomLin, and the rank that each describes. *)

From Rankcert Require Import Finite Ranks Families Open Sorts Order Confine Hints Swaps Constructors.

Section Aggregates.
Variables (c : certificate) (property_sorts scope ss : list sort) (hints : list hint) (part : formulas).
Notation h := (property_params property_sorts).

(** An existential of this constructor. [grew] is the tuple that an [Outweighs] hint may use. *)
Definition at_site (s : site) (t : nat) (lows highs grew : list open) : list sort -> (list open -> open) -> open :=
  some c property_sorts hints s t (h ++ highs ++ lows ++ grew).

Definition support_somewhere (highs : list open) : open := exists_ ss (fun y => support_formula part (highs ++ y)).

Definition support_is_finite : bool :=
  let highs := params_from (length property_sorts) scope ++ params_from (length (property_sorts ++ scope)) ss in
  evidently_finite c (proved_sets c) (support_formula part highs 0) (length (property_sorts ++ scope)) ss.

(** DomPw is the case of no swaps. *)
Definition dom_perm (most : nat) : formulas := {|
  formula m t lows highs :=
    at_site Swaps t lows highs [] (pair_sorts ss most) (fun swaps =>
      let compare m y := formula part m t (lows ++ y) (highs ++ permute ss most swaps y) in
      let conserved := forall_ ss (compare Conserved) in
      if m then conserved else and_ [conserved; at_site Shrinks t lows highs [] ss (compare Reduced)]);
  support_formula := support_somewhere
|}.

Definition dom_lex (order : term) : formulas := {|
  formula m t lows highs :=
    let compare m y := formula part m t (lows ++ y) (highs ++ y) in
    let outweighed y := at_site Outweighs t lows highs y ss (fun z => and_ [less order h z y; compare Reduced z]) in
    let conserved :=
      and_ [fixed c property_sorts ss order h; forall_ ss (fun y => or_ [compare Conserved y; outweighed y])] in
    if m then conserved else and_ [conserved; at_site Shrinks t lows highs [] ss (compare Reduced)];
  support_formula := support_somewhere
|}.

Definition least (order guard : term) (outer y : list open) : open :=
  let guarded z := read_at guard (h ++ outer ++ z) in
  and_ [guarded y; forall_ ss (fun z => or_ [less order h y z; equal_tuples y z; not_ (guarded z)])].

Definition dom_lin (order guard : term) : formulas := {|
  formula m t lows highs :=
    let both a b also := and_ [least (prime order) (prime guard) lows a; least order guard highs b; also] in
    let stays := at_site Stays t lows highs [] ss (fun y => both y y (formula part m t (lows ++ y) (highs ++ y))) in
    let moves := at_site Moves t lows highs [] (ss ++ ss) (halves ss (fun b a => both a b (less order h a b))) in
    and_ [fixed c property_sorts ss order h; or_ [stays; moves]];
  support_formula _ := and_ []
|}.

Context {U : Type} {D : Domain U} (r : run U) (hs : list (value U)) (k : rank (value U)).
Variables (most : nat) (sites : list site).
Hypothesis kinds : have_kinds (all_sorts c).
Hypothesis orders : are_founded (claim c) (immutable r).
Hypothesis sets_finite : forall i, Forall (is_finite (in_step r i)) (proved_sets c).
Hypothesis hs_sorts : tuple property_sorts hs.
Hypothesis hints_ok : forallb (hint_ok c property_sorts scope ss most sites) hints = true.
Hypothesis part_described : describes property_sorts r hs (scope ++ ss) part k.
Notation describes := (describes property_sorts r hs scope).

Lemma finitely_supported i high :
  support_is_finite = true -> tuple scope high -> finite (supported (tuple ss) k i high).
Proof.
  unfold support_is_finite. intros Hfinite Hhigh.
  rewrite <- (tuple_length (tuple_app _ _ _ _ hs_sorts Hhigh)) in Hfinite at 2.
  apply (evidently_finite_sound c _ (in_step r i) kinds orders (sets_finite i)) in Hfinite.
  apply (finite_subset _ _ Hfinite). intros y [Hy Hsupport]. split; [exact Hy|]. rewrite <- app_assoc.
  apply (support_covered _ _ _ _ _ _ part_described i _ []) with (high := high ++ y);
    [now apply denote_first | | exact Hsupport].
  apply denote_app; [now apply denote_second | now apply denote_third].
Qed.

Lemma support_somewhere_covers i params bound highs high :
  denote (in_step r i) params bound h hs -> denote (in_step r i) params bound highs high ->
  (exists y, supported (tuple ss) k i high y) -> sat (in_step r i) params bound (support_somewhere highs).
Proof.
  intros Hh Hhigh (y & Hy & Hsupport). apply (exists_intro _ _ _ _ _ y Hy). intros inner os Hout Hos.
  apply (support_covered _ _ _ _ _ _ part_described) with (high := high ++ y); [solve_denote.. | exact Hsupport].
Qed.

(** From a formula of the part at two longer tuples, concludes that its rank compares them. *)
Ltac by_part H := refine (formula_compares _ _ _ _ _ _ part_described _ _ _ _ _ _ _ _ _ _ _ _ _ H);
  [solve_denote.. | apply tuple_app; assumption].

Lemma site_elim {v params bound s t lows highs grew wanted inside} low high y :
  sat v params bound (at_site s t lows highs grew wanted inside) -> shapes ss most s = [wanted] ->
  denote v params bound h hs -> denote v params bound lows low -> denote v params bound highs high ->
  denote v params bound grew y -> exists z, tuple wanted z /\ sat_somewhere v params bound z inside.
Proof.
  intros Hsome Hshape ? ? ? ?.
  apply (some_exactly _ _ (xs := hs ++ high ++ low ++ y) hints_ok Hsome); [solve_denote | exact Hshape].
Qed.

Lemma dom_perm_describes : support_is_finite = true -> describes (dom_perm most) (permuted (tuple ss) k).
Proof.
  intros Hfinite. split; [apply permuted_is_rank, part_described | | exact support_somewhere_covers].
  intros i params bound lows highs low high Hh Hlow Hhigh Hscope m t Hsome. split; [now apply finitely_supported|].
  destruct (some_elim _ _ (xs := hs ++ high ++ low ++ []) hints_ok Hsome)
    as (? & ws & (pairs & <- & _)%in_map_iff & Hws & inner & swaps & Hout & Hswaps & Hinside);
    [solve_denote | apply in_map, in_seq; lia|].
  destruct (permute_sound (in_step r i) params ss most pairs ws Hws) as (forth & back & Hpermutes & Hdenotes).
  exists forth, back. split; [exact Hpermutes|].
  assert (Hcompares : forall m y, tuple ss y ->
    sat_somewhere (in_step r i) params inner y
      (fun y => formula part m t (lows ++ y) (highs ++ permute ss most swaps y)) ->
    compares k m i (low ++ y) (high ++ forth y)).
  { intros m' y Hy (deeper & os & Hdeeper & Hos & Hpart). destruct (Hpermutes y Hy) as [Hforth _].
    pose proof (Hdenotes deeper swaps os y ltac:(solve_denote) Hos Hy). by_part Hpart. }
  destruct m; [|apply sat_and2 in Hinside as [Hinside Hshrinks]];
    (split; [intros y Hy; exact (Hcompares _ y Hy (forall_elim Hinside Hy))|]); [discriminate | intros _].
  destruct (site_elim low high [] Hshrinks eq_refl) as (y & Hy & Hfalls); [solve_denote.. | eauto].
Qed.

Lemma dom_lex_describes order :
  support_is_finite = true -> order_ok c property_sorts ss order = true ->
    can_end c property_sorts ss order Up = true ->
  describes (dom_lex order) (dominated (tuple ss) k (fun i => precedes ss order hs (in_step r i))).
Proof.
  intros Hfinite Horder Hends. split; [apply dominated_is_rank, part_described | | exact support_somewhere_covers].
  intros i params bound lows highs low high Hh Hlow Hhigh Hscope m t Hformula.
  assert (Hconserved : sat (in_step r i) params bound (formula (dom_lex order) Conserved t lows highs)).
  { destruct m; [exact Hformula | now apply sat_and2 in Hformula]. }
  apply sat_and2 in Hconserved as [Hfixed Hall].
  split; [now apply (fixed_steady c _ _ _ hs hs_sorts r i params bound h Up)|]. split; [now apply finitely_supported|].
  split.
  - intros y Hy.
    destruct (forall_elim Hall Hy) as (inner & oy & ? & ? & [Hkeeps|Houtweighed]%sat_or2);
      [left; by_part Hkeeps | right].
    destruct (site_elim low high y Houtweighed eq_refl) as (z & Hz & deeper & oz & ? & ? & [Hless Hfalls]%sat_and2);
      [solve_denote..|].
    unfold less in Hless. read (hs ++ z ++ y) in Hless. exists z. repeat split; try assumption. by_part Hfalls.
  - intros ->. apply sat_and2 in Hformula as [_ Hshrinks].
    destruct (site_elim low high [] Hshrinks eq_refl) as (y & Hy & inner & oy & ? & ? & Hfalls); [solve_denote..|].
    exists y. split; [exact Hy | by_part Hfalls].
Qed.

Lemma sat_least {v params bound order guard outer oy} xs y :
  sat v params bound (least order guard outer oy) -> tuple ss y ->
  denote v params bound h hs -> denote v params bound outer xs -> denote v params bound oy y ->
  holds v (hs ++ xs ++ y) guard /\
  forall z, tuple ss z -> holds v (hs ++ xs ++ z) guard -> holds v (hs ++ y ++ z) order \/ y = z.
Proof.
  intros [Hguard Hall]%sat_and2 Hy Hh Houter Hoy. read (hs ++ xs ++ y) in Hguard. split; [exact Hguard|].
  intros z Hz Hrival.
  destruct (forall_elim Hall Hz) as (inner & oz & Hout & Hoz & [Hless|[Hsame|Hnot%sat_not]]%sat_or3).
  - unfold less in Hless. read (hs ++ y ++ z) in Hless. auto.
  - apply (sat_equal_tuples (Hout _ _ Hoy) Hoz) in Hsame; [auto | now rewrite (tuple_length Hy), (tuple_length Hz)].
  - now read (hs ++ xs ++ z) in Hnot.
Qed.

Lemma dom_lin_describes order guard :
  order_ok c property_sorts ss order = true -> can_end c property_sorts ss order Down = true ->
    one_state guard = true ->
  describes (dom_lin order guard)
    (at_least (tuple ss) k (fun i => precedes ss order hs (in_step r i)) (holds_at r hs guard)).
Proof.
  intros Horder Hends Hguard. split; [apply at_least_is_rank, part_described | | intros; now apply sat_and].
  intros i params bound lows highs low high Hh Hlow Hhigh Hscope m t [Hfixed Hcases%sat_or2]%sat_and2.
  split; [now apply (fixed_steady c _ _ _ hs hs_sorts r i params bound h Down)|]. apply order_one_state in Horder.
  set (is_least := is_least _ _ _).
  assert (Hboth : forall inner oy oz y z also,
    sat (in_step r i) params inner
      (and_ [least (prime order) (prime guard) lows oy; least order guard highs oz; also]) ->
    tuple ss y -> tuple ss z -> extends (in_step r i) params bound inner ->
    denote (in_step r i) params inner oy y -> denote (in_step r i) params inner oz z ->
    is_least (S i) low y /\ is_least i high z /\ sat (in_step r i) params inner also).
  { intros inner oy oz y z also (Hafter & Hbefore & Halso)%sat_and3 Hy Hz ? ? ?.
    destruct (sat_least low y Hafter Hy) as [Hy_guard Hy_below]; [solve_denote..|].
    destruct (sat_least high z Hbefore Hz) as [Hz_guard Hz_below]; [solve_denote..|].
    unfold is_least, Families.is_least, precedes, holds_at. rewrite holds_prime in Hy_guard by exact Hguard.
    repeat split; try assumption; intros other Hother; [specialize (Hy_below other) | specialize (Hz_below other)].
    - rewrite !holds_prime in Hy_below by assumption. tauto.
    - tauto. }
  destruct Hcases as [Hstays|Hmoves].
  - destruct (site_elim low high [] Hstays eq_refl) as (y & Hy & inner & oy & Hout & Hoy & Hinside); [solve_denote..|].
    destruct (Hboth _ _ _ y y _ Hinside) as (? & ? & Hpart); auto. exists y, y. do 2 (split; [assumption|]).
    left. split; [reflexivity | by_part Hpart].
  - destruct (site_elim low high [] Hmoves eq_refl) as (? & (z & y & Hz & Hy & ->)%tuple_split & Hinside);
      [solve_denote..|].
    destruct (halves_elim Hinside Hz) as (inner & oz & oy & ? & ? & ? & Hpair).
    destruct (Hboth _ _ _ y z _ Hpair) as (? & ? & Hless); auto. exists y, z. do 2 (split; [assumption|]).
    unfold less in Hless. read (hs ++ y ++ z) in Hless. now right.
Qed.

End Aggregates.
