(** The rule for a symbolic run. If its premise is valid, it has a first step, and with a loop it is a fair trace. *)

From Coq Require Import ZArith.
From Rankcert Require Import Finite Lasso Ultimately Open Sorts Premise Confine System Laws Frame Arithmetic Fold Unfold.

(** The premise is about any one turn of the loop, which is [Param] 0. *)
Inductive turn := First | This | Following.

(** A state, in a turn. *)
Notation moment := (nat * turn)%type (only parsing).

Section Runs.
Variables (c : certificate) (run : symbolic_run) (int : sort).
Notation st := (claim c).
Notation sizes := (run_sizes run).
Notation count := (length (run_states run)).
Notation for_all := (for_all c int sizes).

Definition turn_term (t : turn) : term :=
  match t with First => number int 0 | This => param (0, int) | Following => Node (Plus int) [param (0, int); number int 1] end.

Definition turn_entry (t : turn) : entry := (int, constant (turn_term t)).

Definition start : moment := (0, First).

Definition value_for (state : nat) (f : symbol) : term := nth f (nth state (run_states run) []) (boolean false).

Definition application (ends : moment * moment) (when : tense) (f : symbol) (args : list entry) : open :=
  let m := match when with Rigid => start | Now => fst ends | Next => snd ends end in
  as_element c int sizes (result (declared c f)) (value_for (fst m) f)
    (turn_entry (snd m) :: map (fun e => (written_in int (fst e), snd e)) args).

Definition is_formula (t : term) : bool := well_sorted c t && (sort_of t =? 0).

Definition in_step_of (ends : moment * moment) (args : list entry) (t : term) : open := fun level =>
  if is_formula t then unfold c int sizes (application ends) args [] t level else boolean false.

Definition back : nat := match run_loop run with Some l => loop_start l | None => 0 end.

(** The stem is passed only once. *)
Definition turn_of (p : nat) : turn := if p <? back then First else This.

Definition step_from (p : nat) : moment * moment :=
  ((p, turn_of p), if S p <? count then (S p, turn_of p) else (back, Following)).

Definition recurs_in (steps : list (moment * moment)) (args : list entry) (ss : list sort) (t : term) : term :=
  for_all ss (fun own level => fold_junction false (fun ends => in_step_of ends (args ++ own) t level) steps) 0.

Definition arguments_at (t : turn) (ss : list sort) (values : list term) : list entry :=
  map (fun x => (fst x, shared (as_element c int sizes (fst x) (snd x) [turn_entry t]) 0)) (combine ss values).

Definition value_ok (args : list sort) (s : sort) (t : term) : bool :=
  let scope := int :: map (written_in int) args in
  sorts_ok c scope && admits scope Rigid t && symbols_below 0 t && (sort_of t =? written_in int s).

Definition size_ok (k : kind) (n : nat) : bool :=
  match k with Any => true | Finite => 0 <? n | Enum values => n =? values | Integers => n =? 0 end.

Definition shape_ok : bool :=
  pairwise size_ok (sorts st) sizes &&
  forallb (pairwise (fun f => value_ok (arguments (declared c f)) (result (declared c f))) (seq 0 (claimable c)))
    (run_states run).

(** The relation lies within the order of ℕ, and a natural one is all of it. *)
Definition order_goal (assumed : symbol * foundedness) : term :=
  let s := ordered_sort st (fst assumed) in
  let relation := Node (Apply Rigid (fst assumed) 0) [param (0, s); param (1, s)] in
  if is_formula relation && (0 <? s) then
    for_all [s; s] (fun own level =>
      let x := variable int own 0 s level in
      let is_not_less := fold_at_most int (variable int own 1 s level) x in
      fold_ite 0 (in_step_of (start, start) own relation level) (fun is_below =>
        if is_below then fold_ite 0 is_not_less (fun holds => if holds then boolean false else fold_at_most int (number int 0) x)
        else if snd assumed then boolean true else is_not_less)) 0
  else boolean false.

Definition set_goal (s : set) : term :=
  if forallb (fun x => 0 <? size c sizes x) (set_tuple s) then boolean true
  else recurs_in [(start, start)] [] (set_sorts s) (neg (member s)).

Definition legal_goal (m : moment) : term := in_step_of (m, m) [] (all_of (axioms st ++ map snd (derived st))) 0.

Definition move_goals (p : nat) (move : nat * list term) : list term :=
  match nth_error (transitions st) (fst move) with
  | Some t =>
      let step := all_of (read_at (body t) (params_from 0 (parameters t)) 0 :: frames c (frame_of c t)) in
      if pairwise (value_ok []) (parameters t) (snd move) then
        [legal_goal (snd (step_from p)); in_step_of (step_from p) (arguments_at This (parameters t) (snd move)) step 0]
      else [boolean false]
  | None => [boolean false]
  end.

Definition path_goals : list term :=
  map order_goal (founded st) ++ map set_goal (initially_finite st) ++
  legal_goal start :: in_step_of (start, start) [] (all_of (inits st)) 0 :: each (run_moves run) move_goals.

Definition occasion_formula (p : property) : term :=
  match whenever p with
  | Some (Node And [x; y; _] as t) =>
      if term_eqb x (all_of (inits st)) && term_eqb (eventually p) (any_of []) then Node And [x; y] else t
  | Some t => t
  | None => all_of (inits st)
  end.

Definition in_loop : list (moment * moment) := map step_from (seq back (count - back)).

Definition until_goals (f : symbol) (u : until) : list term :=
  let ss := until_parameters u in
  let law := equation Now f {| arguments := ss; result := 0; mutable := true |}
    (fun xs => or_ [read_at (finally u) xs; and_ [read_at (meanwhile u) xs; node_ (Apply Next f 0) xs]]) 0 in
  let own := params_from 0 ss in
  map (fun p => in_step_of (step_from p) [] law 0) (seq 0 count) ++
  [recurs_in in_loop [] ss (implies_ (node_ (Apply Now f 0) own) (read_at (finally u) own) 0)].

Definition loop_goals (l : fair_loop) : list term :=
  match nth_error (properties st) (loop_property l) with
  | Some p =>
      let args := arguments_at First (quantified p) (loop_params l) in
      if pairwise (value_ok []) (quantified p) (loop_params l) && (back <? count) && (loop_trigger l <? count) then
        in_step_of (step_from (loop_trigger l)) args (occasion_formula p) 0 ::
        map (fun a => recurs_in in_loop args (fair_parameters a) (recurrent a)) (assumed p) ++
        each (temporal st) (fun n => until_goals (length (symbols st) + n))
      else [boolean false]
  | None => [boolean false]
  end.

Definition goals : list term := path_goals ++ match run_loop run with Some l => loop_goals l | None => [] end.

Definition premise_for : option implication :=
  let steps := length (run_moves run) in
  provided (shape_ok && (0 <? steps) && (count =? if run_loop run then steps else S steps))
    (at_most_term (number int 0) (turn_term This) |- fold_junction true (fun t => t) goals).

(** * The structure *)

Let domain := sized_domain c sizes.
Local Existing Instance domain.
Notation written := (written int).
Notation value_at := (value_at c int sizes).

Definition turn_number (k : nat) (t : turn) : nat := match t with First => 0 | This => k | Following => S k end.

Definition turn_value (k : nat) : element := of_integer int (Z.of_nat k).

Definition state_in (p k : nat) : state Empty_set := fun f xs =>
  if decide (tuple (arguments (declared c f)) xs)
  then value_at (result (declared c f)) (value_for p f) (turn_value k :: map written xs) else zero 0.

Definition mutable_in (p k : nat) : state Empty_set :=
  fun f => if mutable (declared c f) then state_in p k f else fun _ => zero 0.

Definition seen (k : nat) (ends : moment * moment) : view Empty_set :=
  let state_at m := mutable_in (fst m) (turn_number k (snd m)) in
  between (state_in 0 0) (state_at (fst ends)) (state_at (snd ends)).

Notation place := (place count back).

Fixpoint turn_at (time : nat) : nat :=
  match time with 0 => 0 | S time => if S (place time) <? count then turn_at time else S (turn_at time) end.

Definition unrolled : Meaning.run Empty_set := {| immutable := state_in 0 0; states i := mutable_in (place i) (turn_at i) |}.

Lemma stem_is_first i : place i < back -> turn_at i = 0.
Proof.
  induction i as [|i IH]; [reflexivity|]. cbn [Lasso.place turn_at]. unfold next_place. case (_ <? _); intros; [apply IH|]; lia.
Qed.

Lemma own_turn i : turn_number (turn_at i) (turn_of (place i)) = turn_at i.
Proof. unfold turn_of. destruct (Nat.ltb_spec (place i) back); [symmetry; now apply stem_is_first | reflexivity]. Qed.

Lemma unrolled_step i : in_step unrolled i = seen (turn_at i) (step_from (place i)).
Proof.
  unfold in_step, step_from, seen. cbn [unrolled states Lasso.place turn_at]. unfold next_place.
  case (_ <? _); cbn [fst snd]; now rewrite ?own_turn.
Qed.

Lemma unrolled_state i : in_state unrolled (S i) = seen (turn_at i) (snd (step_from (place i)), snd (step_from (place i))).
Proof.
  unfold in_state, step_from, seen. cbn [unrolled states Lasso.place turn_at]. unfold next_place.
  case (_ <? _); cbn [fst snd]; now rewrite ?own_turn.
Qed.

(** Any relation could be this one: each element has finitely many with lower numbers. *)
Definition code (x : element) : nat := match snd x with inl n => n | inr _ => 0 end.

Definition by_numbers : state Empty_set := fun _ xs => truth (code (item xs 0) < code (item xs 1)).

Lemma by_numbers_founded : are_founded st by_numbers.
Proof.
  intros f how _. unfold is_founded, by_numbers. cbn [item nth]. split.
  - intros [x Hchain]. assert (Hfar : forall n, code (x n) + n <= code (x 0)).
    { induction n; [|destruct (Hchain n) as [_ Hless]; rewrite is_true_truth in Hless]; lia. }
    specialize (Hfar (S (code (x 0)))). lia.
  - intros _ y _. exists (map (fun n => (ordered_sort st f, inl n)) (seq 0 (S (code y)))).
    intros x [(n & -> & _)%sized_elements Hnot]. rewrite is_true_truth in Hnot.
    apply (in_map (fun n => (ordered_sort st f, inl n))), in_seq. cbn in Hnot. lia.
Qed.

Hypothesis signature : signature_ok c = true.
Hypothesis one_sort : integer_sorts c = [int].
Hypothesis sizes_ok : pairwise size_ok (sorts st) sizes = true.

Lemma only_integers s : is_integer c s = true <-> s = int.
Proof.
  transitivity (In s (integer_sorts c)); [|rewrite one_sort; cbn; intuition auto].
  unfold integer_sorts. rewrite filter_In, in_seq. split; [|tauto]. intros Hs. split; [|exact Hs].
  destruct s as [|n]; [discriminate|]. unfold is_integer, kind_of in Hs.
  assert (n < length (all_sorts c)) by (apply nth_error_Some; now destruct (nth_error _ n)). lia.
Qed.

Lemma sizes_fit n k : nth_error (all_sorts c) n = Some k -> size_ok k (size c sizes (S n)) = true.
Proof.
  intros Hk. cbn [size]. unfold all_sorts in Hk. destruct (lt_dec n (length (sorts st))).
  - rewrite nth_error_app1 in Hk by assumption. destruct (pairwise_nth _ _ _ _ _ sizes_ok Hk) as (found & Hfound & Hfits).
    now rewrite (nth_error_nth _ _ _ Hfound).
  - rewrite nth_overflow by (rewrite <- (pairwise_length _ _ _ sizes_ok); lia). unfold enum_size, kind_of, all_sorts.
    rewrite Hk. rewrite nth_error_app2 in Hk by lia. apply andb_prop in signature as [[_ Hadded]%andb_prop _].
    apply nth_error_In, (forallb_In Hadded) in Hk. destruct k; try discriminate; apply Nat.eqb_refl.
Qed.

Lemma finite_size s : 0 < size c sizes s -> finite (of_sort s).
Proof.
  intros Hsize. exists (map (fun n => (s, inl n)) (seq 0 (size c sizes s))). intros x (n & -> & ?)%sized_elements.
  apply (in_map (fun n => (s, inl n))), in_seq. lia.
Qed.

Lemma kinds : have_kinds (all_sorts c).
Proof.
  intros n k Hk. pose proof (sizes_fit n k Hk) as Hfits. apply andb_prop in signature as [[Hinhabited _]%andb_prop _].
  apply nth_error_In, (forallb_In Hinhabited) in Hk. destruct k as [| |values|]; cbn [has_kind size_ok] in *; [exact I | | |].
  - apply Nat.ltb_lt, finite_size in Hfits as [l Hl]. exists (map snd l). intros e He.
    now apply (in_map snd _ (S n, e)), Hl.
  - apply Nat.eqb_eq in Hfits. cbn [contains domain sized_domain]. rewrite Hfits. destruct values; [discriminate|].
    split; intros (i & ? & ?); exists i; intuition auto; lia.
  - apply Nat.eqb_eq in Hfits. cbn [contains domain sized_domain]. split; [intros (i & ? & _) | intros [i ?]]; eauto.
Qed.

Lemma endless_integers : size c sizes int = 0.
Proof.
  pose proof (proj2 (only_integers int) eq_refl) as Hint. unfold is_integer in Hint. pose proof sizes_fit as Hfit.
  destruct int as [|n]; [discriminate|]. cbn [kind_of] in Hint.
  destruct (nth_error _ n) as [[]|] eqn:Hk; try discriminate. now apply Hfit, Nat.eqb_eq in Hk.
Qed.

Let of_integers : is_integer c int = true := proj2 (only_integers int) eq_refl.
Local Hint Resolve kinds only_integers endless_integers of_integers : core.

(** * What the goals say in one turn *)

Section OneTurn.
Variables (w : view Empty_set) (k : nat).
Notation free := (fun _ : nat => turn_value k).
Notation says := (says w free).
Notation stand_for := (stand_for c int sizes w free).
Notation is_met := (true_in w free).

Lemma turn_stands bound t : stands_for c int sizes w free bound (turn_entry t) (turn_value (turn_number k t)).
Proof.
  split; [now apply integer_is_element|]. intros inner. unfold turn_value. rewrite (written_integer c int sizes) by auto.
  destruct t; cbn [snd turn_entry constant turn_term number param eval result_sort fst map add_all fold_right turn_number];
    rewrite !(as_integer c kinds), ?integer_of_integer by auto; f_equal; lia.
Qed.

Lemma says_in_step bound ends args xs t : stand_for bound args xs ->
  says bound (in_step_of ends args t (length bound)) (is_formula t = true /\ holds (seen k ends) xs t).
Proof.
  intros Hxs. unfold in_step_of. destruct (is_formula t) eqn:Hformula; [|now apply says_boolean].
  apply andb_prop in Hformula as [Hsorted Hbool%Nat.eqb_eq]. unfold Fold.says.
  rewrite (value_of_unfold c int sizes) with (v := seen k ends) (ps := xs) (xs := []); auto; [| |constructor].
  - pose proof (eval_of_sort (seen k ends) (item xs) [] t) as Hsort. rewrite Hbool in Hsort.
    rewrite (written_own c int sizes 0) by auto. etransitivity; [exact (formula_is_truth c sizes _ Hsort)|].
    apply truth_iff. unfold holds. tauto.
  - intros inner when f own ys Htense Hys Hown. unfold application. set (m := match when with Rigid => _ | _ => _ end).
    rewrite value_of_element with (xs := turn_value (turn_number k (snd m)) :: map written ys); auto.
    + f_equal. replace (seen k ends when f) with (state_in (fst m) (turn_number k (snd m)) f)
        by (destruct when; cbn; unfold mutable_in; now rewrite ?Htense).
      unfold state_in. destruct (decide _); [|contradiction]. symmetry. apply as_sort_id, value_at_sort.
    + constructor; [apply turn_stands|]. clear Hys. induction Hown as [|e y ? ? [Hy Hvalue]]; constructor; auto.
      apply (written_sort c int sizes) in Hy; auto. split; [exact Hy|]. cbn [snd].
      now rewrite (written_own c int sizes _ _ (eq_sym (written_twice int _)) Hy).
Qed.

Let says_everywhere := says_for_all c int sizes kinds only_integers endless_integers w free [].

Lemma met_if_said {t P} : says [] t P -> is_met t -> P.
Proof. now intros [_ ->]%says_iff. Qed.

Lemma in_step_met {ends args xs t} : stand_for [] args xs -> is_met (in_step_of ends args t 0) -> holds (seen k ends) xs t.
Proof. intros Hxs Hmet. now apply (met_if_said (says_in_step [] ends args xs t Hxs)). Qed.

Lemma recurs_met {steps args xs ss t} : stand_for [] args xs -> is_met (recurs_in steps args ss t) ->
  forall ys, tuple ss ys -> Exists (fun ends => holds (seen k ends) (xs ++ ys) t) steps.
Proof.
  intros Hxs Hmet ys Hys. apply Exists_impl with (P :=
    fun ends => is_formula t = true /\ holds (seen k ends) (xs ++ ys) t); [tauto|].
  revert Hmet ys Hys. refine (met_if_said _). apply says_everywhere. intros inner own ys _ Hown.
  apply (says_junction _ _ _ false). intros ends _. apply says_in_step, Forall2_app; [now apply stand_inside | exact Hown].
Qed.

Lemma false_unmet : ~ is_met (boolean false).
Proof. now intros ?%true_Or%Exists_nil. Qed.

Definition argument_values (n : nat) (ss : list sort) (values : list term) : list element :=
  map (fun x => value_at (fst x) (snd x) [turn_value n]) (combine ss values).

Lemma arguments_stand t ss values : stand_for [] (arguments_at t ss values) (argument_values (turn_number k t) ss values).
Proof.
  apply related_map. intros x _. split; [apply value_at_sort|]. apply denotes_shared with (bound := []). intros inner.
  rewrite <- app_length. apply value_of_element; auto. constructor; [apply turn_stands | constructor].
Qed.

Definition height (x : element) : Z := integer (written x).

Definition as_assumed (f : symbol) (how : foundedness) (x y : element) : Prop :=
  if decide (is_true (state_in 0 0 f [x; y])) then (0 <= height x < height y)%Z else how = Natural -> (height y <= height x)%Z.

Lemma order_met f how : is_met (order_goal (f, how)) ->
  0 < ordered_sort st f /\ forall xs, tuple [ordered_sort st f; ordered_sort st f] xs -> as_assumed f how (item xs 0) (item xs 1).
Proof.
  unfold order_goal. cbn [fst snd]. set (s := ordered_sort st f). set (relation := Node _ _).
  destruct (_ && _) eqn:Htests; [|intros []%false_unmet]. apply andb_prop in Htests as [Hformula Hs%Nat.ltb_lt].
  intros Hmet. split; [exact Hs|]. revert Hmet. refine (met_if_said _). apply says_everywhere.
  intros inner own xs Hxs Hown. set (bound := inner ++ []) in *.
  pose proof (as_sort_id _ _ (tuple_item (n := 0) Hxs eq_refl)) as Hx.
  pose proof (as_sort_id _ _ (tuple_item (n := 1) Hxs eq_refl)) as Hy.
  assert (Hat_most := says_at_most c int w free bound kinds of_integers). unfold amount in Hat_most.
  assert (Hvariable := fun i => value_of_variable c int sizes kinds only_integers endless_integers w free _ _ _ i s Hown).
  assert (Hnot_less := Hat_most (variable int own 1 s (length bound)) (variable int own 0 s (length bound))).
  assert (Hnatural := Hat_most (number int 0) (variable int own 0 s (length bound))).
  rewrite !Hvariable in Hnot_less. rewrite Hx, Hy in Hnot_less.
  rewrite Hvariable, Hx, (value_of_number c), integer_of_integer in Hnatural by auto.
  assert (Hbelow : holds (seen k (start, start)) xs relation <-> is_true (state_in 0 0 f [item xs 0; item xs 1])).
  { rewrite <- Hx, <- Hy. apply is_true_as_sort. }
  apply (value_of_ite _ _ _ _ _ _ _ _ (says_in_step _ _ _ _ relation Hown) (truth_of_sort _));
    rewrite Hbelow; intros Htest; unfold as_assumed, height; (destruct (decide _); try tauto).
  - apply (value_of_ite _ _ _ _ _ _ _ _ Hnot_less (truth_of_sort _)); intros;
      [apply says_boolean | apply (says_same _ _ _ _ Hnatural)]; lia.
  - destruct how; [now apply says_boolean | apply (says_same _ _ _ _ Hnot_less); tauto].
Qed.

Lemma order_founded f how : is_met (order_goal (f, how)) -> is_founded st (state_in 0 0) f how.
Proof.
  intros [Hs Hall]%order_met. unfold is_founded. set (s := ordered_sort st f) in *.
  assert (Hpair : forall x y, of_sort s x -> of_sort s y -> as_assumed f how x y)
    by (intros x y ? ?; apply (Hall [x; y]); now repeat (constructor; auto)).
  clear Hall. unfold as_assumed in Hpair. split.
  - intros [x Hchain]. assert (Hfalls : forall n, (0 <= height (x (S n)) < height (x n))%Z).
    { intros n. specialize (Hpair _ _ (proj1 (Hchain (S n))) (proj1 (Hchain n))).
      destruct (decide _) as [|[]]; [auto | apply Hchain]. }
    assert (Hfar : forall n, (height (x n) + Z.of_nat n <= height (x 0%nat))%Z) by (induction n; [|specialize (Hfalls n)]; lia).
    pose proof (Hfalls 0). specialize (Hfar (S (Z.to_nat (height (x 0))))). specialize (Hfalls (Z.to_nat (height (x 0)))). lia.
  - intros -> y Hy. destruct (Nat.eqb_spec s (written_in int s)) as [Hown|Hother%Nat.eqb_neq].
    + replace s with int in Hpair by now destruct s; [lia|].
      pose proof (Hpair (of_integer int (-1)) (of_integer int 0)) as Hnegative. unfold height in Hnegative.
      rewrite !(written_integer c int sizes), !integer_of_integer in Hnegative by auto.
      pose proof (integer_is_element c int sizes kinds only_integers) as Hint. specialize (Hnegative (Hint _) (Hint _)).
      destruct (decide _); [|specialize (Hnegative eq_refl)]; lia.
    + exists (map (fun n => (s, inl n)) (seq 0 (S (Z.to_nat (height y))))). intros x [Hx Hnot].
      specialize (Hpair y x Hy Hx). destruct (decide _); [contradiction|]. specialize (Hpair eq_refl).
      apply sized_elements in Hx as (i & -> & _). apply (in_map (fun n => (s, inl n))), in_seq.
      unfold height at 1 in Hpair. cbn [Unfold.written] in Hpair. rewrite Hother, integer_of_integer in Hpair. lia.
Qed.

Lemma set_met s : is_met (set_goal s) -> is_finite (in_state unrolled 0) s.
Proof.
  unfold set_goal. intros Hmet ps Hps. destruct (forallb _ _) eqn:Hfinite.
  - apply (finite_subset _ (tuple (set_tuple s))); [|tauto]. apply finite_tuples. intros x Hin.
    apply finite_size, Nat.ltb_lt, (forallb_In Hfinite Hin).
  - exists []. intros xs [Hxs Hmember].
    pose proof (recurs_met (Forall2_nil _) Hmet _ (tuple_app _ _ _ _ Hps Hxs)) as [Houtside|[]%Exists_nil]%Exists_cons.
    now apply true_neg in Houtside.
Qed.

Lemma legal_met m : is_met (legal_goal m) -> legal st (seen k (m, m)).
Proof. intros Hholds%(in_step_met (Forall2_nil _)). now apply true_all_of in Hholds. Qed.

Lemma argument_tuple n ss : forall values, pairwise (value_ok []) ss values = true -> tuple ss (argument_values n ss values).
Proof.
  induction ss as [|s ss IH]; intros [|t values]; try discriminate; [constructor|].
  intros [_ Hrest%IH]%andb_prop. constructor; [apply value_at_sort | exact Hrest].
Qed.

(** Outside its arguments' sorts, a symbol is the same in all states. *)
Lemma frames_respected ends t params :
  Forall (true_in (seen k ends) params) (frames c (frame_of c t)) -> forall f, unchanged st t f ->
    seen k ends Next f = seen k ends Now f.
Proof.
  intros Hframes f Hf. destruct (nth_error (symbols st) f) as [d|] eqn:Hd; [|apply nth_error_None in Hd; destruct Hf; lia].
  assert (Hdeclared : declared c f = d) by (unfold declared, declaration_of; now rewrite Hd).
  apply (each_nth Hframes) in Hd. rewrite (proj2 (is_unchanged_spec c t f) Hf), andb_true_r in Hd.
  destruct (mutable d) eqn:Hmutable; [|cbn; unfold mutable_in; now rewrite Hdeclared, Hmutable].
  apply Forall_inv in Hd. extensionality xs.
  pose proof (proj1 (sat_equation _ params [] _ _ _ _ _ (fun _ _ _ _ => denotes_Apply _ _ _ _ _ _ _ _)) Hd xs) as Hsame.
  cbn [seen between] in *. unfold mutable_in, state_in in *. rewrite Hdeclared, Hmutable in *.
  destruct (decide _); [|reflexivity]. rewrite !as_sort_id in Hsame by apply value_at_sort. auto.
Qed.

Lemma move_met p move : Forall is_met (move_goals p move) ->
  is_step st (seen k (step_from p)) /\ legal st (seen k (snd (step_from p), snd (step_from p))).
Proof.
  unfold move_goals. destruct (nth_error _ _) as [t|] eqn:Ht; [|intros []%Forall_inv%false_unmet].
  destruct (pairwise _ _ (snd move)) eqn:Hargs; [apply (argument_tuple k) in Hargs | intros []%Forall_inv%false_unmet].
  intros [Hlegal%legal_met Hstep%Forall_inv]%Forall_cons_iff. split; [|exact Hlegal].
  apply (in_step_met (arguments_stand This _ _)), true_all_of, Forall_cons_iff in Hstep as [Hbody Hframes].
  exists t, (argument_values k (parameters t) (snd move)). split; [exact (nth_error_In _ _ Ht)|].
  split; [exact Hargs|]. split; [|exact (frames_respected _ _ _ Hframes)].
  revert Hbody. now apply true_read_at, denote_only.
Qed.
End OneTurn.

(** * The whole run *)

Variable w : view Empty_set.
Notation all_met := (fun ts => forall k, Forall (true_in w (fun _ => turn_value k)) ts).

Lemma unrolled_path n : all_met path_goals -> (forall i, i < n -> place i < length (run_moves run)) -> path st unrolled n.
Proof.
  intros Hmet Hmoves. pose proof (Hmet 0) as [Horders [Hsets [Hlegal [Hinits
    _]%Forall_cons_iff]%Forall_cons_iff]%Forall_app]%Forall_app.
  assert (Hstep : forall i, i < n -> is_step st (in_step unrolled i) /\ legal st (in_state unrolled (S i))).
  { intros i Hi%Hmoves%nth_error_Some. destruct (nth_error _ _) as [move|] eqn:Hmove; [|contradiction].
    rewrite unrolled_step, unrolled_state. apply (move_met w _ _ move).
    pose proof (Hmet (turn_at i)) as [_ [_ Hrest%Forall_inv_tail%Forall_inv_tail]%Forall_app]%Forall_app.
    exact (each_nth Hrest Hmove). }
  rewrite Forall_map in Horders, Hsets. split.
  - intros s kind Hkind. apply kinds. unfold all_sorts. rewrite nth_error_app1; [exact Hkind | apply nth_error_Some; congruence].
  - intros f how Hin. exact (order_founded _ _ _ _ (Forall_In Horders Hin)).
  - revert Hsets. apply Forall_impl, set_met.
  - now apply (in_step_met _ _ (Forall2_nil _)), true_all_of in Hinits.
  - intros [|i] Hi; [exact (legal_met _ _ _ Hlegal) | now apply Hstep].
  - now apply Hstep.
Qed.

Section Loop.
Hypothesis returns : back < count.

(** A whole turn of the loop lies after any point. *)
Lemma in_some_turn (P : view Empty_set -> Prop) :
  (forall k, Exists (fun ends => P (seen k ends)) in_loop) -> forall i, exists j, i <= j /\ P (in_step unrolled j).
Proof.
  intros Hturns i. destruct (place_recurs count back returns back ltac:(lia) i) as (first & Hfirst & Hplace).
  assert (Hwithin : forall d, back + d < count -> place (d + first) = back + d /\ turn_at (d + first) = turn_at first).
  { induction d as [|d IH]; intros Hd; [cbn; lia|]. cbn [Nat.add Lasso.place turn_at]. unfold next_place.
    destruct IH as [-> ->]; [lia|]. destruct (Nat.ltb_spec (S (back + d)) count); lia. }
  pose proof (Hturns (turn_at first)) as (p & Hp%in_seq & Hholds)%Exists_map%Exists_exists.
  exists (p - back + first). rewrite unrolled_step. destruct (Hwithin (p - back)) as [-> ->]; [lia|].
  replace (back + (p - back)) with p by lia. split; [lia | exact Hholds].
Qed.

Lemma until_met f u : all_met (until_goals f u) -> means_until unrolled f u.
Proof.
  intros Hmet i xs Hxs. set (owed i := is_true (states unrolled i f xs)).
  set (is_final i := holds (in_step unrolled i) xs (finally u)). set (waits i := holds (in_step unrolled i) xs (meanwhile u)).
  apply (until_by_law owed waits is_final); clear i; intros i.
  - pose proof (Hmet (turn_at i)) as [Hlaws _]%Forall_app. rewrite Forall_map in Hlaws.
    pose proof (Forall_In (x := place i) Hlaws) as Hlaw. rewrite in_seq in Hlaw.
    pose proof (place_within count back returns i). specialize (Hlaw ltac:(lia)).
    apply (in_step_met _ _ (Forall2_nil _)) in Hlaw. rewrite <- unrolled_step in Hlaw. set (v := in_step unrolled i) in *.
    rewrite <- (is_true_truth (U := Empty_set) (_ \/ _)). unfold owed at 1. rewrite <- is_true_as_sort.
    refine (eq_ind _ (fun x => is_true _ <-> is_true x) (iff_refl _) _ (proj1 (sat_equation v _ [] _ _ _ _
      (fun xs => truth (holds v xs (finally u) \/ holds v xs (meanwhile u) /\ is_true (v Next f xs))) _) Hlaw xs Hxs)).
    intros bound os ys _ Hos. now apply denotes_unfolding.
  - destruct (in_some_turn (fun v => is_true (v Now f xs) -> holds v xs (finally u))) with (i := i) as (j & ? & ?); [|eauto].
    intros k. pose proof (Hmet k) as [_ Hsettles%Forall_inv]%Forall_app.
    generalize (recurs_met _ _ (Forall2_nil _) Hsettles xs Hxs). apply Exists_impl. intros ends.
    pose proof (denote_only (seen k ends) [] _ _ Hxs) as Hown. intros Hholds Howed.
    apply (sat_read_at _ _ Hown), (proj1 (sat_implies _ _ [] _ _) Hholds), true_Apply.
    now rewrite <- (denote_at_level _ _ _ _ _ [] Hown) in Howed at 1.
Qed.

Hypothesis stated_well : well_stated c.

Lemma initial_at v hs : holds v hs (all_of (inits st)) -> initial st v.
Proof.
  intros Hall%true_all_of. apply Forall_forall. intros t Hin. apply (Forall_In Hall) in Hin as Hholds.
  apply (forallb_In (inits_stated c stated_well)) in Hin. unfold stated, admits_formula, admits in Hin. split_tests.
  unfold holds. rewrite (eval_params v _ (item hs)); [exact Hholds|]. intros i s Hparam.
  assert (Hscope : in_scope [] t = true) by assumption. apply (forallb_In Hscope) in Hparam. now destruct i.
Qed.

Lemma occasion_holds v p hs : holds v hs (occasion_formula p) -> occasion st v p hs.
Proof.
  unfold occasion_formula, occasion, triggered. destruct (whenever p) as [t|]; [|eauto using initial_at].
  destruct t as [[] [|x [|y [|z []]]]]; auto. destruct (_ && _) eqn:Htests; [|auto].
  apply andb_prop in Htests as [->%term_eqb_eq Hnever%term_eqb_eq]. intros [Hinit Hy%Forall_inv]%true_And%Forall_cons_iff.
  right. exists (all_of (inits st)), y, z. eauto 6 using initial_at.
Qed.

Lemma loop_met l : all_met (loop_goals l) -> (forall n, path st unrolled n) ->
  exists p, nth_error (properties st) (loop_property l) = Some p /\ has_fair_trace st p.
Proof.
  unfold loop_goals. intros Hmet Hpaths. destruct (nth_error _ _) as [p|];
    [|now pose proof (Hmet 0) as []%Forall_inv%false_unmet].
  destruct (_ && _) eqn:Htests; [|now pose proof (Hmet 0) as []%Forall_inv%false_unmet].
  apply andb_prop in Htests as [[Hargs%(argument_tuple 0) _]%andb_prop Htrigger%Nat.ltb_lt].
  exists p. split; [reflexivity|]. exists _, domain, unrolled, (argument_values 0 (quantified p) (loop_params l)),
    (loop_trigger l).
  split; [split; [exact Hpaths|]|split; [exact Hargs|split]].
  - intros n u Hu. apply until_met. intros k. pose proof (Hmet k) as [_ Hall]%Forall_inv_tail%Forall_app.
    exact (each_nth Hall Hu).
  - apply Forall_forall. intros a Hin xs Hxs. apply (in_some_turn (fun v => holds v _ (recurrent a))). intros k.
    pose proof (Hmet k) as [Hall _]%Forall_inv_tail%Forall_app. rewrite Forall_map in Hall.
    exact (recurs_met _ _ (arguments_stand _ _ First _ _) (Forall_In Hall Hin) xs Hxs).
  - apply occasion_holds. rewrite unrolled_step, (place_first _ _ returns _ Htrigger).
    exact (in_step_met _ _ (arguments_stand _ _ First _ _) (Forall_inv (Hmet _))).
Qed.

End Loop.

(** The goals have no symbol, so any state will do in which the orders are as assumed. *)
Lemma goals_met : let r := {| immutable := by_numbers; states _ := by_numbers |} in
  valid r (at_most_term (number int 0) (turn_term This) |- fold_junction true (fun t => t) goals) ->
  forall k, Forall (true_in (in_state r 0) (fun _ => turn_value k)) goals.
Proof.
  intros r Hvalid k. apply fold_conjunction, Hvalid, true_at_most.
  cbn [turn_term number param eval result_sort fst snd]. unfold turn_value.
  rewrite !(as_integer c kinds), !integer_of_integer by auto. lia.
Qed.

End Runs.

Definition run_premise (c : certificate) (run : symbolic_run) : option implication :=
  match integer_sorts c with [int] => premise_for c run int | _ => None end.

Theorem run_sound c run p : signature_ok c = true -> well_stated c -> run_premise c run = Some p ->
  (forall U (D : Domain U) r, have_kinds (all_sorts c) -> are_founded (claim c) (immutable r) -> valid r p) ->
  has_first_step (claim c) /\
  forall l, run_loop run = Some l ->
    exists p, nth_error (properties (claim c)) (loop_property l) = Some p /\ has_fair_trace (claim c) p.
Proof.
  unfold run_premise. intros Hsignature Hstated. destruct (integer_sorts c) as [|int []] eqn:Hint; try discriminate.
  intros [[[[Hsizes _]%andb_prop Hsteps%Nat.ltb_lt]%andb_prop Hcount%Nat.eqb_eq]%andb_prop <-]%provided_inv Hvalid.
  pose proof (kinds c run Hsignature Hsizes) as Hkinds.
  specialize (Hvalid _ _ {| immutable := by_numbers; states _ := by_numbers |} Hkinds (by_numbers_founded c run)).
  pose proof (fun k => proj1 (Forall_app _ _ _) (goals_met c run int Hsignature Hint Hsizes Hvalid k)) as Hmet.
  pose proof (fun n => unrolled_path c run int Hsignature Hint Hsizes _ n (fun k => proj1 (Hmet k))) as Hpath. split.
  - eexists _, _, _. apply Hpath. now intros [|i] ?; [|lia].
  - intros l Hloop. rewrite Hloop in *. assert (Hback : back run < length (run_states run)).
    { destruct (Hmet 0) as [_ Hgoals]. unfold loop_goals in Hgoals. apply Nat.ltb_lt.
      destruct (nth_error _ _), (back run <? _); rewrite ?andb_false_r in Hgoals; trivial;
        now apply Forall_inv, false_unmet in Hgoals. }
    apply (loop_met c run int Hsignature Hint Hsizes _ Hback Hstated l (fun k => proj2 (Hmet k))).
    intros n. apply Hpath. intros i _. rewrite <- Hcount. now apply place_within.
Qed.
