(** Ranks that aggregate a part over all tuples, of which there may be infinitely many. *)

From Coq Require Import Classical ClassicalEpsilon.
From Rankcert Require Import Lists Meaning Finite Ultimately Ranks.

Section Families.
Context {A : Type} (Y : list A -> Prop) (part : rank A).
Hypothesis part_is_rank : is_rank part.
Implicit Types (i j : nat) (low high y z : list A) (thread : nat -> list A) (less : order A).

Definition supported i high y : Prop := Y y /\ support part i (high ++ y).

(** * DomPerm, and so DomPw *)

Definition permutation (forth back : list A -> list A) : Prop :=
  forall y, Y y -> Y (forth y) /\ Y (back y) /\ back (forth y) = y /\ forth (back y) = y.

(** Tuple [y] after the step is compared with [forth y] before it. *)
Definition paired (m : mode) i low high (forth : list A -> list A) : Prop :=
  (forall y, Y y -> keeps part i (low ++ y) (high ++ forth y)) /\
  (m = Reduced -> exists y, Y y /\ falls part i (low ++ y) (high ++ forth y)).

Definition permuted : rank A := {|
  compares m i low high :=
    finite (supported i high) /\ exists forth back, permutation forth back /\ paired m i low high forth;
  support i high := exists y, supported i high y
|}.

Section Following.
Variables (thread : nat -> list A) (start : nat) (forth back : nat -> list A -> list A).
Hypothesis permutes : forall i, start <= i -> permutation (forth i) (back i).
Hypothesis pairs : forall i, start <= i -> paired Conserved i (thread (S i)) (thread i) (forth i).

(** Where the tuple that was [y] at the start is at time [i]. *)
Fixpoint follow y i : list A :=
  match i with 0 => y | S j => if j <? start then y else back j (follow y j) end.

Lemma follow_start y : follow y start = y.
Proof. destruct start as [|j] eqn:Hstart; [reflexivity|]. cbn [follow]. destruct (Nat.ltb_spec j start); auto; lia. Qed.

Lemma follow_next y i : start <= i -> follow y (S i) = back i (follow y i).
Proof. intros Hi. cbn [follow]. destruct (Nat.ltb_spec i start); auto; lia. Qed.

Lemma follow_settles y : Y y ->
  ultimately (fun i => ~ falls part i (thread (S i) ++ follow y (S i)) (thread i ++ follow y i)).
Proof.
  intros Hy. apply (settles part part_is_rank (fun i => thread i ++ follow y i)). exists start.
  assert (Hwithin : forall i, start <= i -> Y (follow y i)).
  { apply from_then_on; [now rewrite follow_start|]. intros i Hi Hbefore. rewrite follow_next by exact Hi.
    now apply permutes. }
  intros i Hi. unfold along. rewrite follow_next by exact Hi.
  destruct (permutes i Hi _ (Hwithin i Hi)) as (_ & Hback & _ & Hinverse).
  rewrite <- Hinverse at 2. now apply pairs.
Qed.

Lemma support_is_followed : forall i, start <= i ->
  forall z, supported i (thread i) z -> exists y, supported start (thread start) y /\ follow y i = z.
Proof.
  apply (from_then_on (fun i => forall z, _ -> exists y, _)); [eauto using follow_start|].
  intros i Hi IH z [Hz Hsupport]. destruct (permutes i Hi z Hz) as (Hforth & _ & Hinverse & _).
  destruct (IH (forth i z)) as (y & Hy & Hfollow).
  - split; [exact Hforth|]. eapply (keeps_supported part part_is_rank); [now apply pairs | exact Hsupport].
  - exists y. now rewrite follow_next, Hfollow.
Qed.

(** Finitely many tuples start in the support. Each falls finitely often, and no other ever does. *)
Lemma followed_settle : finite (supported start (thread start)) ->
  ultimately (fun i => ~ paired Reduced i (thread (S i)) (thread i) (forth i)).
Proof.
  intros Hfinite. destruct (ultimately_all _ _ Hfinite (fun y Hy => follow_settles y (proj1 Hy))) as [later Hquiet].
  exists (start + later). intros i Hi [_ (z & Hz & Hfalls)]; [reflexivity|].
  destruct (permutes i ltac:(lia) z Hz) as (Hforth & _ & Hinverse & _).
  destruct (support_is_followed i ltac:(lia) (forth i z)) as (y & Hy & Hfollow).
  - split; [exact Hforth | exact (falls_supported part part_is_rank _ _ _ Hfalls)].
  - apply (Hquiet i ltac:(lia) y Hy). now rewrite follow_next, Hfollow, Hinverse by lia.
Qed.
End Following.

Lemma permuted_is_rank : is_rank permuted.
Proof.
  split.
  - intros i low high (Hfinite & forth & back & Hpermutes & Hkeeps & _). split; [exact Hfinite|].
    now exists forth, back.
  - intros i low high (_ & forth & back & Hpermutes & _ & (y & Hy & Hfalls)); [reflexivity|].
    exists (forth y). split; [now apply Hpermutes | exact (falls_supported part part_is_rank _ _ _ Hfalls)].
  - intros i low high (_ & forth & back & Hpermutes & Hkeeps & _) (y & Hy & Hsupport).
    exists (forth y). split; [now apply Hpermutes | eauto using (keeps_supported part part_is_rank)].
  - intros thread [start Hkeeps].
    (* At each step take a permutation that shows the fall, if there is one. *)
    destruct (choice (fun i maps => start <= i -> permutation (fst maps) (snd maps) /\
      forall m, along (compares permuted m) thread i -> paired m i (thread (S i)) (thread i) (fst maps)))
      as [maps Hmaps].
    { intros i. destruct (classic (along (falls permuted) thread i)) as [(_ & forth & back & ? & [])|Hnot].
      - exists (forth, back). split; [assumption | split; auto].
      - destruct (le_lt_dec start i) as [(_ & forth & back & ? & ?)%Hkeeps|]; [|exists (id, id); lia].
        exists (forth, back). split; [assumption | now intros []]. }
    destruct (followed_settle thread start (fun i => fst (maps i)) (fun i => snd (maps i))) as [later Hquiet].
    + apply Hmaps.
    + intros i Hi. apply Hmaps; auto.
    + now apply Hkeeps.
    + exists (start + later). intros i Hi Hfalls. apply (Hquiet i); [lia|]. apply Hmaps; [lia | exact Hfalls].
Qed.

(** * DomLex *)

(** No tuple grows unless a smaller one falls. *)
Definition outweighed less i low high : Prop :=
  forall y, Y y ->
    keeps part i (low ++ y) (high ++ y) \/ exists z, Y z /\ less i z y /\ falls part i (low ++ z) (high ++ z).

Definition dominated less : rank A := {|
  compares m i low high :=
    steady (fun i y z => less i z y) i /\ finite (supported i high) /\ outweighed less i low high /\
    (m = Reduced -> exists y, Y y /\ falls part i (low ++ y) (high ++ y));
  support i high := exists y, supported i high y
|}.

(** The tuples in the support form a forest over time. A tuple's parent is itself, if it did not grow,
    or else the smaller tuple that fell. *)
Section Forest.
Variables (thread : nat -> list A) (start : nat) (larger : list A -> list A -> Prop).
Let does m i y := compares part m i (thread (S i) ++ y) (thread i ++ y).
Let node i := supported i (thread i).
Let child i y z := node (S i) z /\ (z = y /\ does Conserved i y \/ larger z y /\ does Reduced i y).
Hypothesis larger_founded : well_founded larger.
Hypothesis levels_finite : forall i, start <= i -> finite (node i).
Hypothesis parents : forall i z, start <= i -> node (S i) z -> exists y, node i y /\ child i y z.

(** A descendant falls so many steps later. *)
Fixpoint fires i y (steps : nat) : Prop :=
  match steps with 0 => does Reduced i y | S steps => exists z, child i y z /\ fires (S i) z steps end.

Let quiet i y := ultimately (fun steps => ~ fires i y steps).

Lemma quiet_children i y : start <= i -> (forall z, child i y z -> quiet (S i) z) -> quiet i y.
Proof.
  intros Hi Hchildren. apply ultimately_all in Hchildren as [later Hquiet].
  - exists (S later). intros [|steps] Hsteps; [lia|]. intros (z & Hchild & Hfires).
    apply (Hquiet steps) in Hchild; auto; lia.
  - apply (finite_subset _ (node (S i))); [auto | now intros z []].
Qed.

(** By induction upwards, a tuple's larger children are quiet. So if it is not, it stays its own child
    for ever. Then it stops falling, has no other children, and is quiet after all. *)
Lemma all_quiet y : forall i, start <= i -> quiet i y.
Proof.
  induction (larger_founded y) as [y _ IH]. intros first Hfirst. apply NNPP. intros Hloud.
  assert (Hstep : forall i, first <= i -> ~ quiet i y -> does Conserved i y /\ ~ quiet (S i) y).
  { intros i Hi Hnot. apply NNPP. intros Hends. apply Hnot, quiet_children; [lia|].
    intros z [_ [[-> Hkeeps]|[Hlarger _]]]; [tauto | apply IH; [exact Hlarger | lia]]. }
  assert (Hforever : forall i, first <= i -> ~ quiet i y) by (apply from_then_on; [exact Hloud | apply Hstep]).
  destruct (settles part part_is_rank (fun i => thread i ++ y)) as [later Hstill].
  { exists first. intros i Hi. apply Hstep; auto. }
  apply (Hforever (first + later)); [lia|]. apply ultimately_always. intros steps.
  assert (Hlate : later <= first + later) by lia. revert Hlate. generalize (first + later).
  induction steps as [|steps IHsteps]; intros i Hi; [exact (Hstill i Hi)|].
  intros (z & [_ [[-> _]|[_ Hfalls]]] & Hfires); [apply (IHsteps (S i)); auto | exact (Hstill i Hi Hfalls)].
Qed.

Lemma falls_have_ancestors z steps : Y z ->
  forall i, start <= i -> does Reduced (steps + i) z -> exists y, node i y /\ fires i y steps.
Proof.
  intros Hz. induction steps as [|steps IH]; intros i Hi Hfalls.
  - exists z. repeat split; [exact Hz | exact (falls_supported part part_is_rank _ _ _ Hfalls) | exact Hfalls].
  - rewrite Nat.add_succ_comm in Hfalls. destruct (IH (S i) ltac:(lia) Hfalls) as (next & Hnext & Hfires).
    destruct (parents i next Hi Hnext) as (y & Hy & Hchild). exists y. cbn. eauto.
Qed.

Lemma forest_settles : ultimately (fun i => forall z, Y z -> ~ does Reduced i z).
Proof.
  destruct (ultimately_all _ _ (levels_finite start (le_n _)) (fun y _ => all_quiet y start (le_n _)))
    as [later Hquiet].
  exists (later + start). intros i Hi z Hz Hfalls. replace i with (i - start + start) in Hfalls by lia.
  apply falls_have_ancestors in Hfalls as (y & Hy & Hfires); auto. apply (Hquiet (i - start)) in Hy; auto; lia.
Qed.
End Forest.

Lemma dominated_is_rank less : is_rank (dominated less).
Proof.
  pose proof part_is_rank as [_ fell_supported kept_supported _]. split.
  - cbn. intuition discriminate.
  - intros i low high (_ & _ & _ & (y & Hy & Hfalls)); [reflexivity|]. exists y. split; eauto.
  - intros i low high (_ & _ & Houtweighed & _) (y & Hy & Hsupport).
    destruct (Houtweighed y Hy) as [Hkeeps|(z & Hz & _ & Hfalls)]; [exists y | exists z]; split; eauto.
  - intros thread Hkeeps. destruct (steady_order (fun i y z => less i z y)) as (larger & Hfounded & Hwithin).
    { apply (ultimately_mono Hkeeps). now intros i []. }
    destruct (ultimately_both Hkeeps Hwithin) as [start Hstart].
    eapply ultimately_mono; [apply (forest_settles thread start larger Hfounded)|].
    + intros i Hi. now apply Hstart.
    + intros i y Hi Hnode. destruct (Hstart i Hi) as [(_ & _ & Houtweighed & _) Hlarger], Hnode as [Hy Hsupport].
      destruct (Houtweighed y Hy) as [Hkept|(z & Hz & Hless & Hfalls)]; [exists y | exists z]; repeat split; eauto.
    + intros i Hnone (_ & _ & _ & (y & Hy & Hfalls)); [reflexivity | exact (Hnone y Hy Hfalls)].
Qed.

(** * DomLin *)

Definition is_least less (guard : nat -> list A -> Prop) i high y : Prop :=
  Y y /\ guard i (high ++ y) /\ forall z, Y z -> guard i (high ++ z) -> less i y z \/ y = z.

Definition at_least less guard : rank A := {|
  compares m i low high :=
    steady less i /\ exists y z, is_least less guard (S i) low y /\ is_least less guard i high z /\
                                 (y = z /\ compares part m i (low ++ y) (high ++ z) \/ less i y z);
  support _ _ := True
|}.

(** A least tuple is unique, so the one after a step is the one before the next. It never grows, so it
    ends up constant, and then the part settles. *)
Lemma at_least_is_rank less guard : is_rank (at_least less guard).
Proof.
  split; [|easy..|].
  { intros i low high (Hsteady & y & z & Hy & Hz & Hcases). split; [exact Hsteady|]. exists y, z.
    intuition auto using (falls_keeps part part_is_rank). }
  intros thread Hkeeps. set (least i := epsilon (inhabits []) (is_least less guard i (thread i))).
  assert (Hunique : forall i y, steady less i -> is_least less guard i (thread i) y -> y = least i).
  { intros i y [Hfounded _] Hy. destruct (epsilon_spec (inhabits []) _ (ex_intro _ y Hy)) as (Hz & Hguard & Hbelow).
    destruct Hy as (Hy & Hguard' & Hbelow'). destruct (Hbelow y), (Hbelow' (least i)); auto.
    now destruct (founded_asymmetric _ Hfounded y (least i)). }
  assert (Hcases : ultimately (fun i => forall m, along (compares (at_least less guard) m) thread i ->
    least (S i) = least i /\ along (compares part m) (fun i => thread i ++ least i) i \/
      less i (least (S i)) (least i))).
  { apply (ultimately_mono (ultimately_next Hkeeps)). intros i [Hnext _] m (Hsteady & y & z & Hy & Hz & Hcases).
    now rewrite (Hunique _ y Hnext Hy), (Hunique _ z Hsteady Hz) in Hcases. }
  pose proof (ultimately_both Hkeeps Hcases) as Hboth.
  assert (Hstill : ultimately (fun i => least (S i) = least i /\ ~ less i (least (S i)) (least i))).
  { apply steady_descent, (ultimately_mono Hboth). intros i [Hkept Hcase]. split; [apply Hkept|].
    specialize (Hcase _ Hkept). tauto. }
  assert (Hpart : ultimately (fun i => ~ along (falls part) (fun i => thread i ++ least i) i)).
  { apply (settles part part_is_rank), (ultimately_mono (ultimately_both Hboth Hstill)).
    intros i [[Hkept Hcase] ?]. specialize (Hcase _ Hkept). tauto. }
  apply (ultimately_mono (ultimately_both Hcases (ultimately_both Hstill Hpart))).
  intros i [Hcase ?] Hfalls%Hcase. tauto.
Qed.

End Families.
