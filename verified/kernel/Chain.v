(** The rule for a chain of earlier properties. *)

From Rankcert Require Import Open Behaviour Premise Knowledge Phases Assumptions.

Section Chain.
Variables (c : certificate) (k : knowledge) (earlier : list argument) (p : property) (assumptions : list fairness).
Notation h := (params_from 0 (quantified p)).

Definition given_args (l : link) : list open := map (fun e => read_at e h) (link_args l).

Definition open_sorts (l : link) (used : property) : list sort := skipn (length (link_args l)) (quantified used).

Definition link_ok (l : link) (used : property) : bool :=
  (from_format_2 c || is_empty (open_sorts l used)) && one_state (eventually used) &&
  forallb (admits (quantified p) Rigid) (link_args l) &&
  same_numbers (map sort_of (link_args l) ++ open_sorts l used) (quantified used) &&
  covers (quantified p) assumptions used (given_args l) (open_sorts l used).

(** [so_far] holds where the links before these have led. *)
Fixpoint chain_premises (position : nat) (so_far : term) (links : list link) : option (list premise) :=
  let name := Link (length earlier) position in
  let wanted := read_at (eventually p) h 0 in
  match links with
  | [] => Some [(name, state_given k [so_far] |- wanted)]
  | l :: rest =>
      let? used := proved_property earlier (link_argument l) in
      let somewhere inside := exists_ (open_sorts l used) (fun others => inside (given_args l ++ others)) 0 in
      if link_ok l used then
        option_map (cons (name, state_given k [so_far; neg wanted] |- somewhere (trigger c used)))
          (chain_premises (S position) (somewhere (read_at (eventually used))) rest)
      else None
  end.

Context {U : Type} {D : Domain U} (b : behaviour c) (hs : list (value U)).
Hypothesis endless : forall i, reached b i.
Hypothesis known : knows b k.
Hypothesis hs_sorts : tuple (quantified p) hs.
Hypothesis assumable : Forall (is_assumable c b hs) assumptions.
Hypothesis earlier_hold : Forall (is_established b) earlier.

Notation true_at i := (true_in (in_step b i) (item hs)).

(** Rigid arguments keep their values, and the open ones keep those that triggered the link. *)
Lemma link_leads l used i : link_ok l used = true -> responds (claim c) b used ->
  true_at i (exists_ (open_sorts l used) (fun others => trigger c used (given_args l ++ others)) 0) ->
  exists j, i <= j /\
    true_at j (exists_ (open_sorts l used) (fun others => read_at (eventually used) (given_args l ++ others)) 0).
Proof.
  intros [[[_ Hrigid]%andb_prop Hsorts%same_numbers_eq]%andb_prop Hcovers]%andb_prop Hresponds Htriggered.
  set (ys := map (eval (in_step b 0) (item hs) []) (link_args l)).
  assert (Hargs : always_denote c b hs (given_args l) ys).
  { intros j rest. apply related_map. intros e Hin%(forallb_In Hrigid)%admits_tense.
    rewrite (eval_rigid b 0 j) by exact Hin.
    now apply denotes_read_at, denote_first. }
  assert (Hat : forall j, denote (in_step b j) (item hs) [] (given_args l) ys)
    by (intros j; rewrite <- (app_nil_r hs); apply Hargs).
  apply (exists_elim _ _ (bound := [])) in Htriggered as (zs & Hzs & inner & others & Hout & Hothers & Htriggered).
  rewrite (sat_trigger c _ _ _ _ _ (ys ++ zs)) in Htriggered by solve_denote.
  apply Hresponds in Htriggered as (j & Hj & Hgoal).
  - exists j. split; [exact Hj|]. apply (sat_exists_read_at _ _ [] _ _ _ _ (Hat j)). eauto.
  - rewrite <- Hsorts. apply tuple_app; [apply eval_tuple | exact Hzs].
  - exact (covers_sound c _ b hs hs_sorts _ _ _ _ _ _ assumable Hcovers Hargs Hzs).
Qed.

Theorem chain_sound links : forall position so_far found,
  chain_premises position so_far links = Some found -> all_valid b found ->
  forall i, true_at i so_far -> exists j, i <= j /\ holds (in_step b j) hs (eventually p).
Proof.
  assert (Hwanted : forall i, true_at i (read_at (eventually p) h 0) <-> holds (in_step b i) hs (eventually p)).
  { intros i. now apply true_read_at, denote_only. }
  induction links as [|l rest IH]; intros position so_far found; cbn [chain_premises].
  - intros [= <-] Hvalid i Hso_far. exists i. split; [reflexivity|].
    apply Hwanted, (first_valid Hvalid), state_given_true; auto.
  - destruct (proved_property earlier _) as [used|] eqn:Hused; [|discriminate].
    destruct (link_ok l _) eqn:Hok; [|discriminate].
    destruct (chain_premises _ _ rest) as [others|] eqn:Hothers; intros [= <-].
    intros Hvalid i Hso_far. destruct (classic (holds (in_step b i) hs (eventually p))) as [|Hwaits]; [now exists i|].
    rewrite <- Hwanted, <- true_neg in Hwaits.
    destruct (link_leads l _ i Hok (proved_property_responds b earlier_hold Hused)) as (j & Hj & Hnext).
    + apply (first_valid Hvalid), state_given_true; auto.
    + destruct (IH _ _ _ Hothers (Forall_inv_tail Hvalid) j Hnext) as (last & ? & ?). exists last.
      split; [lia | assumption].
Qed.

End Chain.
