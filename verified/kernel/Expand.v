(** Gives a path or a trace of the statement the proof's sorts and symbols, and so makes it a behaviour. *)

From Rankcert Require Import Behaviour Interpret System Transfer.

Section Expand.
Context {U : Type} (D : Domain U) (c : certificate).
Notation st := (claim c).
Notation own_symbols := (length (symbols (claim c))).

(** The proof's enums have their values, and its integers are all there. *)
Definition expanded_sort (s : sort) : nat + U -> Prop :=
  if s <=? length (sorts st) then contains s
  else if is_integer c s then fun e => exists i, e = inl i
  else fun e => exists i, i < Nat.max 1 (enum_size c s) /\ e = inl i.

Lemma expanded_zero s : expanded_sort s (inl 0).
Proof.
  unfold expanded_sort. destruct (s <=? _); [apply contains_zero|].
  destruct (is_integer c s); exists 0; [reflexivity | split; [lia | reflexivity]].
Qed.

Definition expanded : Domain U := {| contains := expanded_sort; contains_zero := expanded_zero; booleans := booleans |}.

Lemma expanded_same : same_sorts c D expanded.
Proof. intros s Hs%Nat.leb_le. cbn. unfold expanded_sort. now rewrite Hs. Qed.

Lemma expanded_kinds :
  signature_ok c = true -> have_kinds (D := D) (sorts st) -> have_kinds (D := expanded) (all_sorts c).
Proof.
  intros [[Hinhabited Henums]%andb_prop _]%andb_prop Hkinds n k Hk. unfold has_kind.
  destruct (le_lt_dec (S n) (length (sorts st))) as [Hown|Hnew].
  - rewrite <- (expanded_same _ Hown). apply Hkinds. now rewrite <- (nth_error_app1 _ (proof_sorts c)).
  - assert (Henum : In k (proof_sorts c))
      by (unfold all_sorts in Hk; rewrite nth_error_app2 in Hk by lia; eauto using nth_error_In).
    apply (forallb_In Henums) in Henum. pose proof (forallb_In Hinhabited (nth_error_In _ _ Hk)).
    destruct k as [| |[|size]|]; try discriminate; cbn [contains expanded];
      unfold expanded_sort, is_integer, enum_size, kind_of; now rewrite Hk, (proj2 (Nat.leb_gt _ _) Hnew).
Qed.

Lemma steps_alike {count} {r r' : run U} :
  agree_below count r r' -> forall i, alike count Next (in_step r i) (in_step r' i).
Proof. intros Hagree i when f _ Hf. symmetry. now apply (agree_in_step _ _ _ Hagree). Qed.

Lemma state_alike {count} {r r' : run U} i next : agree_below count r r' -> own_symbols <= count ->
  alike own_symbols Now (in_state r i) (between (immutable r') (states r' i) next).
Proof. intros Hagree Hcount [] f Hwhen Hf; cbn in *; try lia; symmetry; apply Hagree; lia. Qed.

Hypothesis signature : signature_ok c = true.
Hypothesis stated_well : well_stated c.
Hypothesis well_defined : definitions_ok c = true.

(** The first [labelled] temporal symbols have their meanings on [r] already, and are kept. *)
Theorem expand (r : run U) (within : nat -> Prop) (labelled : nat) :
  within 0 -> (forall i, within (S i) -> within i) -> (forall i, within i -> path (D := D) st r i) ->
  (forall n, n < labelled ->
    exists u, nth_error (temporal st) n = Some u /\ means_until (D := D) r (own_symbols + n) u) ->
  exists b : behaviour (D := expanded) c, agree_below (own_symbols + labelled) r b /\ forall i, within i -> reached b i.
Proof.
  intros Hstart Hbefore Hpath Hlabelled. pose proof expanded_same as Hsame.
  destruct (choice (fun i move => within (S i) ->
    exists t, nth_error (transitions st) (fst move) = Some t /\ takes (D := D) st t (snd move) (in_step r i)))
      as [moves Hmoves].
  { intros i. destruct (classic (within (S i))) as [Hi|]; [|now exists (0, [])].
    destruct (path_steps _ _ _ (Hpath _ Hi) i (le_n _)) as (t & xs & [n Hn]%In_nth_error & Htakes). exists (n, xs).
    eauto. }
  destruct (interpret (D := expanded) c moves (own_symbols + labelled) r well_defined) as (r' & Hagree & Hobeys).
  pose proof (fun i => state_alike i (states r' (S i)) Hagree (Nat.le_add_r _ _)) as Hstates.
  destruct (Hpath 0 Hstart) as [Hkinds Hfounded Hfinite Hinitial _ _].
  unshelve eexists {| the_run := r'; reached := within; Behaviour.moves := moves |}; [..|now split].
  - exact Hbefore.
  - now apply expanded_kinds.
  - exact (founded_same stated_well Hsame (Hstates 0) Hfounded).
  - exact (initially_finite_same stated_well Hsame (Hstates 0) Hfinite).
  - exact (initial_same stated_well Hsame (Hstates 0) Hinitial).
  - intros i Hi. apply (legal_same stated_well Hsame (Hstates i)), (Hpath i Hi), le_n.
  - intros i (t & Ht & Htakes)%Hmoves. exists t. split; [exact Ht|]. revert Htakes.
    apply (takes_same stated_well Hsame);
      [apply (alike_weaken _ _ (steps_alike Hagree i)); lia | exact (nth_error_In _ _ Ht)].
  - intros f def Hin. destruct (le_lt_dec (own_symbols + labelled) f); [now apply Hobeys|].
    destruct (each_definition_ok c f def well_defined Hin) as [Hnew _].
    assert (exists n, f = own_symbols + n) as [n ->] by (exists (f - own_symbols); lia).
    destruct (Hlabelled n ltac:(lia)) as (u & Hu & Hmeans).
    destruct (temporal_meaning c n u stated_well Hu) as (_ & _ & Hmeaning%meaning_is_definition & Hsorts).
    apply (In_lookup _ _ _ (defined_once c well_defined)) in Hin, Hmeaning.
    replace def with (Meant (Until (meanwhile u) (finally u))) by congruence. cbn [obeys]. rewrite Hsorts.
    now apply (means_until_same stated_well Hsame (steps_alike Hagree) n u).
Qed.

Corollary expand_path r n : path (D := D) st r n ->
  exists b : behaviour (D := expanded) c, agree_below own_symbols r b /\ reached b n.
Proof.
  intros Hpath. destruct (expand r (fun i => i <= n) 0) as (b & Hagree & Hreached); try lia.
  - intros i Hi. destruct Hpath as [? ? ? ? Hlegal Hsteps]. split; auto; intros; [apply Hlegal | apply Hsteps]; lia.
  - exists b. rewrite Nat.add_0_r in Hagree. auto.
Qed.

Corollary expand_trace r : trace (D := D) st r ->
  exists b : behaviour (D := expanded) c, agree_below (claimable c) r b /\ forall i, reached b i.
Proof.
  intros [Hpaths Hlabelled].
  destruct (expand r (fun _ => True) (length (temporal st))) as (b & Hagree & Hreached); eauto.
  intros n Hn%nth_error_Some. destruct (nth_error _ n) eqn:Hu; [eauto | contradiction].
Qed.

(** Any run whose steps are all the system's becomes a trace, once the temporal relations are added. *)
Corollary label_trace r :
  (forall n, path (D := D) st r n) -> exists r', agree_below own_symbols r r' /\ trace (D := D) st r'.
Proof.
  intros Hpaths. destruct (expand r (fun _ => True) 0) as (b & Hagree & _); auto; [lia|]. rewrite Nat.add_0_r in Hagree.
  exists b. split; [exact Hagree|]. split.
  - assert (Hsame : same_sorts c D D) by easy.
    pose proof (fun i => state_alike i (states b i) Hagree (le_n _)) as Hstates.
    intros n. destruct (Hpaths n) as [Hkinds Hfounded Hfinite Hinitial Hlegal Hsteps]. split.
    + exact Hkinds.
    + exact (founded_same stated_well Hsame (Hstates 0) Hfounded).
    + exact (initially_finite_same stated_well Hsame (Hstates 0) Hfinite).
    + exact (initial_same stated_well Hsame (Hstates 0) Hinitial).
    + intros i Hi. exact (legal_same stated_well Hsame (Hstates i) (Hlegal i Hi)).
    + intros i Hi. exact (is_step_same stated_well Hsame (steps_alike Hagree i) (Hsteps i Hi)).
  - intros n u Hu.
    destruct (temporal_meaning c n u stated_well Hu) as (_ & _ & Hmeaning%meaning_is_definition & Hsorts).
    apply (symbols_obey b) in Hmeaning. cbn [obeys] in Hmeaning. rewrite Hsorts in Hmeaning. revert Hmeaning.
    refine (means_until_same stated_well (same_sorts_sym expanded_same) _ n u Hu (le_n _)). easy.
Qed.

End Expand.
