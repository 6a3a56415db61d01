(** Facts: lemmas, the two schemas for finite sets, and what witnesses and defined symbols satisfy. *)

From Rankcert Require Import Finite Open Behaviour Premise Order Confine Laws Knowledge.

Section Facts.
Variable c : certificate.

Definition least_element (ps ss : list sort) (order member : term) : open :=
  forall_ ps (fun p =>
    let is_member x := read_at member (p ++ x) in
    implies_ (and_ [strict c ps ss order p; exists_ ss is_member])
      (exists_ ss (fun x =>
        and_ [is_member x; forall_ ss (fun y => implies_ (less order p y x) (not_ (is_member y)))]))).

Definition onto_if_one_to_one (ps : list sort) (s : sort) (image : term) : open :=
  forall_ ps (fun p =>
    let g x := [read_at image (p ++ x)] in
    implies_ (forall_ ([s] ++ [s]) (halves [s] (fun x y => implies_ (equal_tuples (g x) (g y)) (equal_tuples x y))))
      (forall_ [s] (fun y => exists_ [s] (fun x => equal_tuples (g x) y)))).

Definition chooses (f : symbol) (such_that : term) : open :=
  let d := declared c f in
  forall_ (arguments d) (fun xs =>
    implies_ (exists_ [result d] (fun y => read_at such_that (xs ++ y)))
      (read_at such_that (xs ++ [node_ (Apply (current d) f (result d)) xs]))).

Definition fact_formula (x : fact) : term :=
  match x with
  | Lemma_ formula => sentence formula
  | Least ps ss order member => least_element ps ss order member 0
  | Pigeonhole ps s image => onto_if_one_to_one ps s image 0
  | Witness f such_that => chooses f such_that 0
  | Define f value => equation (current (declared c f)) f (declared c f) (read_at value) 0
  end.

(** It rests on the proof's finite sets. Known before them, it could help to prove what it assumes. *)
Definition is_late (x : fact) : bool :=
  match x with Least ps ss order _ => negb (can_end c ps ss order Down) | _ => false end.

(** [definitions_ok] checks witnesses and defined symbols. *)
Definition fact_ok (x : fact) : bool :=
  match x with
  | Lemma_ formula => admits_formula [] Next formula
  | Least ps ss order member =>
      sorts_ok c ps && order_ok c ps ss order && admits_formula (ps ++ ss) Now member &&
      (can_end c ps ss order Down || evidently_finite c (proved_sets c) member (length ps) ss)
  | Pigeonhole ps s image => sorts_ok c ps && admits (ps ++ [s]) Now image && (sort_of image =? s) && is_bounded c s
  | Witness _ _ | Define _ _ => true
  end.

Definition learn (k : knowledge) (x : fact) : knowledge := if is_late x then k else know k (fact_formula x).

Fixpoint lemma_premises (k : knowledge) (number : nat) (xs : list fact) : list premise :=
  match xs with
  | [] => []
  | x :: rest =>
      match x with
      | Lemma_ _ =>
          let formula := fact_formula x in
          [(OfLemma number, state_given k (if one_state formula then [] else of_steps k) |- formula)]
      | _ => []
      end ++ lemma_premises (learn k x) (S number) rest
  end.

Definition before_facts : knowledge :=
  let laws := map sentence (axioms (claim c) ++ map snd (derived (claim c))) ++ state_laws c ++ step_laws c in
  fold_left know laws {| of_states := []; of_steps := [] |}.

Definition fact_premises : list premise := lemma_premises before_facts 0 (facts c).

Definition after_facts : knowledge := fold_left learn (facts c) before_facts.

Definition late_formulas : list term := map fact_formula (filter is_late (facts c)).

Context {U : Type} {D : Domain U}.

Section OneView.
Variables (v : view U) (params : nat -> value U).
Hypothesis kinds : have_kinds (all_sorts c).
Hypothesis orders : are_founded (claim c) (v Rigid).

(** There is no endless chain down in a well-founded order, nor in a strict order on a finite set. *)
Lemma least_element_true ps ss order member :
  ends c ps ss order Down = true \/ is_finite v {| set_parameters := ps; set_tuple := ss; member := member |} ->
  sat v params [] (least_element ps ss order member).
Proof.
  intros Hends. apply forall_intro. intros hs Hhs bound p _ Hp. apply sat_implies.
  intros [Hstrict%(strict_acyclic c ps ss order hs Hhs _ _ _ _ orders Hp)
          (first & Hfirst)%(sat_exists_read_at _ _ _ _ _ _ _ Hp)]%sat_and2.
  set (P x := tuple ss x /\ holds v (hs ++ x) member).
  destruct (founded_minimal (precedes ss order hs v) P first) as (x & [Hx Hmember] & Hminimal); [|exact Hfirst|].
  { destruct Hends as [Hends|Hfinite].
    - apply (founded_by _ _ (fun x => x) (ends_founded c ps ss order hs Hhs v Down orders Hends)). now intros x y [].
    - apply (finite_founded _ P); [|exact (Hfinite hs Hhs) | now intros x y []].
      destruct Hstrict as (R & Hwithin & HR). exists R. split; [intros x y []; auto | exact HR]. }
  apply (exists_intro _ _ _ _ _ x Hx). intros inner ox ? ?. apply sat_and2. read (hs ++ x). split; [exact Hmember|].
  apply forall_intro. intros y Hy deeper oy ? ?. unfold less. rewrite sat_implies, sat_not.
  read (hs ++ y ++ x). read (hs ++ y). intros Hless Hy_member. now apply (Hminimal y).
Qed.

Lemma onto_if_one_to_one_true ps image :
  is_bounded c (sort_of image) = true -> sat v params [] (onto_if_one_to_one ps (sort_of image) image).
Proof.
  intros Hbounded. set (s := sort_of image) in *. apply forall_intro. intros hs _ bound p _ Hp.
  apply sat_implies. intros Hinjective. set (g x := [eval v (item (hs ++ x)) [] image]).
  assert (Hg : forall inner ox x, extends v params bound inner -> denote v params inner ox x ->
               denote v params inner [read_at image (p ++ ox)] (g x)) by (intros; apply denote_one; solve_denote).
  apply forall_intro. intros y Hy inner oy Hinner Hoy.
  destruct (pigeonhole (tuple [s]) g) with (y := y) as (x & Hx & <-); [| | |exact Hy|].
  - apply (bounded_tuples c kinds). cbn. now rewrite Hbounded.
  - intros x _. apply (eval_tuple v _ [] [image]).
  - intros x x' Hx Hx'. destruct (forall2_elim Hinjective Hx Hx') as (deeper & ox & ox' & Hout & Hox & Hox' & Hapart).
    rewrite sat_implies, (sat_equal_tuples (Hg _ _ _ Hout Hox) (Hg _ _ _ Hout Hox') eq_refl),
      (sat_equal_tuples Hox Hox') in Hapart;
      [exact Hapart | now rewrite (tuple_length Hx), (tuple_length Hx')].
  - apply (exists_intro _ _ _ _ _ x Hx). intros deeper ox Hdeeper Hox.
    apply (sat_equal_tuples (xs := g x) (ys := g x)); auto. apply Hg; [intros ? ? ?; solve_denote | exact Hox].
Qed.
End OneView.

Variable b : behaviour c.
Hypothesis well_defined : definitions_ok c = true.
Hypothesis facts_ok : forallb fact_ok (facts c) = true.

Lemma defining_fact x f def : In x (facts c) ->
  match x with Witness f e => [(f, Witnessed e)] | Define f e => [(f, Defined e)] | _ => [] end = [(f, def)] ->
  obeys c (moves b) b f def.
Proof.
  intros Hin Hdef. apply symbols_obey, in_or_app. right. apply in_flat_map. exists x. rewrite Hdef. auto using in_eq.
Qed.

Lemma schema_true x i params : In x (facts c) -> (forall formula, x <> Lemma_ formula) ->
  (is_late x = true -> Forall (is_finite (in_step b i)) (proved_sets c)) ->
    true_in (in_step b i) params (fact_formula x).
Proof.
  intros Hin Hschema Hlate. pose proof (forallb_In facts_ok Hin) as Hok. pose proof (sorts_have_kinds b) as Hkinds.
  destruct x as [formula|ps ss order member|ps s image|f such_that|f value]; [now destruct (Hschema formula)|..].
  - apply (least_element_true (in_step b i) params (orders_are_founded b)). apply andb_prop in Hok as [_ Hends].
    cbn [is_late] in Hlate. destruct (can_end c ps ss order Down) eqn:Hcan.
    + apply orb_prop in Hcan as [Hbounded|]; [right | now left]. intros hs _.
      apply (finite_subset _ _ (bounded_tuples c Hkinds ss Hbounded)). now intros x [].
    + right. intros hs Hhs.
      apply (evidently_finite_sound c (proved_sets c) (in_step b i) Hkinds (orders_are_founded b)); auto.
      now rewrite (tuple_length Hhs).
  - apply andb_prop in Hok as [[_ <-%Nat.eqb_eq]%andb_prop Hbounded]. now apply onto_if_one_to_one_true.
  - apply (forall_intro (in_step b i) params []). intros xs _ bound os _ Hos. apply sat_implies.
    intros (ys & Hys & Hholds)%(sat_exists_read_at _ _ _ _ _ _ _ Hos).
    rewrite (sat_read_at _ _ (denote_app _ _ _ _ _ _ _ Hos (denote_one _ _ _ _ _ (denotes_Apply _ _ _ _ _ _ _ _ Hos)))).
    inversion Hys as [|? y ? ? Hy Hnil]; inversion Hnil; subst.
    exact (defining_fact _ _ _ Hin eq_refl i xs y Hy Hholds).
  - apply (sat_equation _ params [] _ _ _ _ (fun xs => eval (in_step b i) (item xs) [] value)).
    + intros. solve_denote.
    + intros xs _. apply (defining_fact _ _ _ Hin eq_refl).
Qed.

Lemma before_facts_known : knows b before_facts.
Proof.
  apply know_all; [|split; constructor]. apply known_of_states. intros i params Hi. apply Forall_app.
  split; [now apply true_sentences, stays_legal | now apply until_laws_true].
Qed.

(** A lemma's premise assumes only what was known before it. *)
Theorem facts_known : all_valid b fact_premises -> knows b after_facts.
Proof.
  unfold fact_premises, after_facts. generalize (incl_refl (facts c)), before_facts_known.
  generalize (facts c) at 1 3 4 as xs. intros xs. generalize 0 as number, before_facts as k.
  induction xs as [|x xs IH]; intros number k Hfacts Hk; [auto|]. apply incl_cons_inv in Hfacts as [Hx Hfacts].
  intros [Hlemma Hrest]%Forall_app. apply (IH (S number)); [exact Hfacts | | exact Hrest].
  unfold learn. destruct (is_late x) eqn:Hlate; [exact Hk|]. apply know_sound; [exact Hk|]. intros i params Hi.
  destruct x; try (apply schema_true; [assumption | discriminate | congruence]).
  apply (first_valid Hlemma). destruct (one_state _); apply state_given_true; auto using reached_before. now apply Hk.
Qed.

Theorem late_facts_known :
  (forall i, reached b i -> Forall (is_finite (in_step b i)) (proved_sets c)) -> Forall (is_known b) late_formulas.
Proof.
  intros Hfinite. apply known_of_states. intros i params Hi. apply Forall_map, Forall_forall.
  intros x [Hin Hlate]%filter_In. apply schema_true; auto. now intros formula ->.
Qed.

End Facts.
