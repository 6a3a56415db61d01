(** The rules for integers and sums. Each clause is true in every structure of the statement. *)

From Coq Require Import ZArith.
From Rankcert Require Import Finite Open Sorts Confine Rules.

Section Arithmetic.
Variable c : certificate.

Definition number (s : sort) (z : Z) : term := Node (Number s z) [].

Definition define_integer (t : term) (case : nat) : option clause :=
  match t with
  | Node Equal [a; b] =>
      provided (is_integer c (sort_of a) && (sort_of b =? sort_of a) && (case =? 0))
        [(t, true); (at_most_term a b, false); (at_most_term b a, false)]
  | Node (Quotient s divisor) [a] =>
      let multiple := Node (Times s divisor) [t] in
      if is_integer c s && (0 <? divisor)%Z then
        nth_error [[(at_most_term multiple a, true)];
                   [(at_most_term (Node (Plus s) [multiple; number s divisor]) a, false)]] case
      else None
  | _ => None
  end.

(** * Linear forms *)

(** A constant, and multiples of terms that are not linear. *)
Definition form : Type := Z * list (term * Z).

Fixpoint increase (t : term) (amount : Z) (multiples : list (term * Z)) : list (term * Z) :=
  match multiples with
  | [] => [(t, amount)]
  | (t', k) :: rest => if term_eqb t t' then (t', k + amount)%Z :: rest else (t', k) :: increase t amount rest
  end.

Definition shift (amount : Z) (f : form) : form := (fst f + amount, snd f)%Z.

Fixpoint include (factor : Z) (t : term) (f : form) : form :=
  let opaque _ := (fst f, increase t factor (snd f)) in
  match t with
  | Node (Number s z) _ => if is_integer c s then shift (factor * z) f else opaque tt
  | Node (Times s k) [a] => if is_integer c s then include (factor * k) a f else opaque tt
  | Node (Plus s) args => if is_integer c s then fold_right (include factor) f args else opaque tt
  | _ => opaque tt
  end.

Definition is_assumed_false (atom : term * Z) : bool :=
  match atom with (Node AtMost _, multiplier) => (multiplier <? 0)%Z | _ => false end.

(** Adds an amount that is not negative if the atom is as assumed. *)
Definition assume (atom : term * Z) (so_far : option form) : option form :=
  let? f := so_far in
  match atom with
  | (Node (AtMost | Equal) [a; b], multiplier) =>
      provided (is_integer c (sort_of a))
        (shift (if is_assumed_false atom then multiplier else 0) (include (- multiplier) a (include multiplier b f)))
  | _ => None
  end.

Definition linear (atoms : list (term * Z)) : option clause :=
  let? f := fold_right assume (Some (0%Z, [])) atoms in
  provided ((fst f <? 0)%Z && forallb (fun multiple => (snd multiple =? 0)%Z) (snd f))
    (map (fun atom => (fst atom, is_assumed_false atom)) atoms).

(** * Sums *)

Definition support (summand : term) : term :=
  match summand with Node (Ite _) [test; _; Node (Number _ Z0) _] => test | _ => all_of [] end.

(** The body of a sum of this kind, if only finitely many of its terms are not 0. *)
Definition finite_sum (s : sort) (ss : list sort) (sum : term) : option term :=
  match sum with
  | Node o [inside] =>
      let first := params_below sum in
      provided (op_eqb o (Total s ss) && is_integer c s &&
                evidently_finite c [] (support (instantiate inside (param_terms first ss))) first ss) inside
  | _ => None
  end.

Definition combination (s : sort) (parts : list (term * Z)) : term :=
  Node (Plus s) (map (fun part => Node (Times s (snd part)) [fst part]) parts).

Fixpoint coincidences (points : list (list term)) : clause :=
  match points with
  | [] => []
  | point :: rest =>
      map (fun later => (equal_tuples (map constant point) (map constant later) 0, true)) rest ++ coincidences rest
  end.

Definition sums (parts : list (term * Z)) (points : list (list term)) : option clause :=
  match parts with
  | (Node (Total s ss) _, _) :: _ =>
      let? bodies := all_some (map (fun part => let? inside := finite_sum s ss (fst part) in Some (inside, snd part)) parts) in
      let inside := combination s bodies in
      let allowed x := or_ (map (fun point => equal_tuples x (map constant point)) points ++
                            [at_most_ (number_ s 0) (applied inside x)]) in
      provided (is_integer c s && forallb (fun point => same_numbers (map sort_of point) ss && forallb closed point) points)
        (coincidences points ++
         [(forall_ ss allowed 0, false);
          (at_most_term (Node (Plus s) (map (instantiate inside) points)) (combination s parts), true)])
  | _ => None
  end.

Definition count_interval (low high : term) : option clause :=
  let s := sort_of low in
  let x := Node (Bound 0 s) [] in
  let within := Node And [at_most_term low x; Node Not [at_most_term high x]] in
  let count := Node (Total s [s]) [Node (Ite s) [within; number s 1; number s 0]] in
  provided (is_integer c s && (sort_of high =? s) && closed low && closed high)
    [(at_most_term low high, false); (equal (Node (Plus s) [low; count]) high, true)].

Definition injection (from to relation : term) : option clause :=
  match from, to, relation with
  | Node (Total s xs) _, Node (Total _ ys) _, Node (ForAll both) [related] =>
      let? source := finite_sum s xs from in
      let? target := finite_sum s ys to in
      let is_served x := or_ [at_most_ (applied source x) (number_ s 0);
        exists_ ys (fun y => and_ [applied related (x ++ y); at_most_ (applied source x) (applied target y)])] in
      let is_apart other := halves xs (fun x y =>
        implies_ (and_ [applied related (other ++ y); applied related (x ++ y)]) (equal_tuples other x)) in
      provided (same_numbers both (xs ++ ys))
        [(forall_ xs is_served 0, false); (forall_ (xs ++ xs ++ ys) (halves xs is_apart) 0, false);
         (forall_ ys (fun y => at_most_ (number_ s 0) (applied target y)) 0, false); (at_most_term from to, true)]
  | _, _, _ => None
  end.

Context {U : Type} {D : Domain U} (v : view U) (params : nat -> value U).
Hypothesis kinds : have_kinds (all_sorts c).

Definition amount (bound : list (value U)) (t : term) : Z := integer (eval v params bound t).

Section Operations.
Variables (s : sort) (bound : list (value U)).
Hypothesis of_integers : is_integer c s = true.

Ltac compute_amount := unfold amount; cbn [eval result_sort]; now rewrite (as_integer c kinds), integer_of_integer, ?map_map.

Lemma amount_Number z args : amount bound (Node (Number s z) args) = z.
Proof. compute_amount. Qed.

Lemma amount_Plus args : amount bound (Node (Plus s) args) = add_all (map (amount bound) args).
Proof. compute_amount. Qed.

Lemma amount_Times k a : amount bound (Node (Times s k) [a]) = (k * amount bound a)%Z.
Proof. compute_amount. Qed.

Lemma amount_Quotient k a : amount bound (Node (Quotient s k) [a]) = (amount bound a / k)%Z.
Proof. compute_amount. Qed.

Lemma amount_Total ss a :
  amount bound (Node (Total s ss) [a]) = total (tuple ss) (fun xs => amount (rev xs ++ bound) a).
Proof. compute_amount. Qed.

Lemma same_amount a b :
  sort_of a = s -> sort_of b = s -> amount bound a = amount bound b -> true_under v params bound (equal a b).
Proof.
  intros Ha Hb Hsame. apply true_equal.
  rewrite (is_its_integer c kinds s (eval v params bound a)), (is_its_integer c kinds s (eval v params bound b));
    [now f_equal | exact of_integers | rewrite <- Hb | exact of_integers | rewrite <- Ha]; apply eval_of_sort.
Qed.
End Operations.

Lemma at_most_amount bound a b : true_under v params bound (at_most_term a b) <-> (amount bound a <= amount bound b)%Z.
Proof. apply true_at_most. Qed.

Ltac spell_out := unfold satisfied; rewrite ?Exists_cons, ?Exists_nil; cbn [has_sign fst snd]; rewrite ?at_most_amount.

Lemma define_integer_sound t case cl : define_integer t case = Some cl -> satisfied v params cl.
Proof.
  destruct t as [[] [|a [|b []]]]; try discriminate; cbn [define_integer].
  - intros [[[Hs Hb%Nat.eqb_eq]%andb_prop _]%andb_prop <-]%provided_inv. spell_out.
    destruct (Z.eq_dec (amount [] a) (amount [] b)); [left; now apply (same_amount _ [] Hs) | right; lia].
  - destruct (_ && _) eqn:Htests; [|discriminate]. apply andb_prop in Htests as [Hs Hpositive%Z.ltb_lt].
    intros [<-|[<-|[]]]%nth_error_In; spell_out; left; rewrite ?amount_Plus by exact Hs; cbn [map add_all fold_right];
      unfold number; rewrite amount_Times, amount_Quotient, ?amount_Number by exact Hs; Z.div_mod_to_equations; lia.
Qed.

Definition weigh (multiples : list (term * Z)) : Z := add_all (map (fun it => snd it * amount [] (fst it))%Z multiples).

Definition worth (f : form) : Z := fst f + weigh (snd f).

Lemma weigh_increase t k multiples : weigh (increase t k multiples) = (weigh multiples + k * amount [] t)%Z.
Proof.
  unfold weigh. induction multiples as [|[t' k'] rest IH]; cbn [increase]; [cbn; lia|].
  destruct (term_eqb t t') eqn:Hsame; [apply term_eqb_eq in Hsame as ->|]; cbn [map fst snd]; rewrite !add_all_cons; lia.
Qed.

Lemma worth_shift k f : worth (shift k f) = (worth f + k)%Z.
Proof. unfold worth, shift. cbn [fst snd]. lia. Qed.

Lemma worth_include t : forall factor f, worth (include factor t f) = (worth f + factor * amount [] t)%Z.
Proof.
  induction t as [o args IH] using term_induction. intros factor f.
  assert (Hopaque : forall t, worth (fst f, increase t factor (snd f)) = (worth f + factor * amount [] t)%Z).
  { intros t. unfold worth. cbn [fst snd]. rewrite weigh_increase. lia. }
  destruct o as [| | | | | | | | | |s z|s|s k| | |]; try apply Hopaque; cbn [include];
    [| |destruct args as [|a []]; try apply Hopaque]; (destruct (is_integer c s) eqn:Hs; [|apply Hopaque]).
  - now rewrite worth_shift, amount_Number.
  - rewrite amount_Plus by exact Hs. clear Hopaque. induction args as [|a args IHargs]; [cbn; lia|].
    cbn [fold_right map]. rewrite add_all_cons, IH, IHargs by auto with datatypes. lia.
  - rewrite IH, amount_Times by auto with datatypes. lia.
Qed.

Lemma linear_sound atoms cl : linear atoms = Some cl -> satisfied v params cl.
Proof.
  unfold linear. destruct (fold_right _ _ _) as [f|] eqn:Hf; [|discriminate].
  intros [[Hnegative%Z.ltb_lt Hcancel]%andb_prop <-]%provided_inv.
  assert (Hworth : (worth f < 0)%Z).
  { unfold worth, weigh. induction (snd f) as [|multiple rest IH]; [cbn; lia|].
    apply andb_prop in Hcancel as [Hzero%Z.eqb_eq ?%IH]. cbn [map]. rewrite add_all_cons. lia. }
  clear Hnegative Hcancel. revert f Hf Hworth. induction atoms as [|[t m] atoms IH]; cbn [fold_right map].
  { now intros f [= <-]. }
  destruct (fold_right _ _ atoms) as [before|]; [|discriminate]. intros f Hf Hworth. apply Exists_cons.
  destruct (Z.lt_ge_cases (worth before) 0); [right; now apply (IH before) | left].
  destruct t as [[] [|a [|b []]]]; try discriminate; apply provided_inv in Hf as [_ <-];
    rewrite worth_shift, !worth_include in Hworth; cbn [has_sign fst snd is_assumed_false] in *.
  - intros Hsame%true_equal. unfold amount in Hworth. rewrite Hsame in Hworth. lia.
  - pose proof (at_most_amount [] a b) as Hmeans. destruct (Z.ltb_spec m 0); cbn [has_sign fst snd];
      [apply Hmeans | intros ?%Hmeans]; nia.
Qed.

Hypothesis orders : are_founded (claim c) (v Rigid).

Definition summand (inside : term) (xs : list (value U)) : Z := amount (rev xs) inside.

Lemma outside_support params' t : ~ true_in v params' (support t) -> integer (eval v params' [] t) = 0%Z.
Proof.
  assert (Htrue : true_in v params' (all_of [])) by now apply true_all_of.
  destruct t as [[] [|test [|a [|[[| | | | | | | | | |s' []| | | | |] args] []]]]]; try contradiction. intros Hfails.
  rewrite eval_Ite. destruct (decide _); [contradiction|]. cbn [eval result_sort].
  change (of_integer s' 0) with (zero (U := U) s'). now rewrite !as_sort_zero.
Qed.

Lemma finite_sum_spec s ss sum inside : finite_sum s ss sum = Some inside ->
  summable (tuple ss) (summand inside) /\ amount [] sum = total (tuple ss) (summand inside).
Proof.
  destruct sum as [o [|body []]]; try discriminate. unfold finite_sum. set (first := params_below _).
  intros [[[Ho%op_eqb_eq Hs]%andb_prop Hfinite]%andb_prop ->]%provided_inv. split.
  - apply (finite_subset _ _ (evidently_finite_at c [] v kinds orders (Forall_nil _) _ _ params _ Hfinite)).
    intros xs [Hxs Hnonzero]. split; [exact Hxs|]. apply NNPP. intros Hzero%outside_support. apply Hnonzero.
    rewrite eval_instantiate, (eval_param_terms _ _ _ xs Hxs) in Hzero by auto using param_terms_closed, rebind_gives.
    rewrite <- Hzero. unfold summand, amount. f_equal. apply eval_params_below. intros i Hi. symmetry. apply rebind_below.
    subst first o. unfold params_below in *. cbn [params_of flat_map app]. now rewrite app_nil_r.
  - rewrite Ho, amount_Total by exact Hs. apply total_ext; [reflexivity|]. intros xs _. now rewrite app_nil_r.
Qed.

Lemma amount_combination s bound part parts : is_integer c s = true ->
  amount bound (combination s (part :: parts)) =
  (snd part * amount bound (fst part) + amount bound (combination s parts))%Z.
Proof. intros Hs. unfold combination. rewrite !amount_Plus by exact Hs. cbn [map]. now rewrite add_all_cons, amount_Times. Qed.

Lemma combination_total s ss parts : is_integer c s = true -> forall bodies,
  all_some (map (fun part => let? inside := finite_sum s ss (fst part) in Some (inside, snd part)) parts) = Some bodies ->
  summable (tuple ss) (summand (combination s bodies)) /\
  amount [] (combination s parts) = total (tuple ss) (summand (combination s bodies)).
Proof.
  intros Hs. induction parts as [|part parts IH]; cbn [map all_some]; intros bodies.
  - intros [= <-]. assert (Hzero : forall bound, amount bound (combination s []) = 0%Z) by (intros; now apply amount_Plus).
    split; [exists []; now intros xs [_ []]; apply Hzero|]. rewrite (total_cover _ _ []); [apply Hzero|].
    split; [constructor | split; [contradiction | intros xs _ []; apply Hzero]].
  - destruct (finite_sum _ _ _) as [inside|] eqn:Hpart; [apply finite_sum_spec in Hpart as [Hfinite Hvalue] | discriminate].
    destruct (all_some _) as [rest|]; intros [= <-]. destruct (IH rest eq_refl) as [Hrest Hothers].
    replace (summand (combination s (_ :: rest)))
      with (fun xs => snd part * summand inside xs + summand (combination s rest) xs)%Z
      by (extensionality xs; unfold summand; now rewrite amount_combination).
    rewrite amount_combination, Hvalue, Hothers by exact Hs.
    now destruct (total_linear _ _ _ (snd part) Hfinite Hrest) as [? ->].
Qed.

Notation values := (map (eval v params [])).

Lemma is_point ss point bound : same_numbers (map sort_of point) ss && forallb closed point = true ->
  tuple ss (values point) /\ denote v params bound (map constant point) (values point).
Proof. intros [<-%same_numbers_eq Hclosed]%andb_prop. auto using eval_tuple, denote_closed. Qed.

Lemma coincidences_sound ss points :
  forallb (fun point => same_numbers (map sort_of point) ss && forallb closed point) points = true ->
  satisfied v params (coincidences points) \/ NoDup (map values points).
Proof.
  unfold satisfied. induction points as [|point rest IH]; [right; constructor|]. cbn [coincidences map].
  intros [[Hp Hdenotes]%(is_point _ _ []) Hrest]%andb_prop. rewrite Exists_app. destruct (IH Hrest); [tauto|].
  destruct (classic (In (values point) (map values rest))) as [(later & Hsame & Hin)%in_map_iff|]; [|right; now constructor].
  do 2 left. apply Exists_map, Exists_exists. exists later. split; [exact Hin|].
  destruct (is_point _ _ [] (forallb_In Hrest Hin)) as [_ Hlater]. apply (sat_equal_tuples Hdenotes Hlater); congruence.
Qed.

Lemma sums_sound parts points cl : sums parts points = Some cl -> satisfied v params cl.
Proof.
  unfold sums. destruct parts as [|[[[| | | | | | | | | | | | | | |s ss] args] k] others]; try discriminate.
  set (parts := _ :: others). destruct (all_some _) as [bodies|] eqn:Hbodies; [|discriminate].
  intros [[Hs Hpoints]%andb_prop <-]%provided_inv. apply (combination_total _ _ _ Hs) in Hbodies as [Hfinite Hvalue].
  apply Exists_app. destruct (coincidences_sound _ _ Hpoints) as [|Hdistinct]; [now left | right].
  spell_out. apply imply_to_or. intros Hall. left. rewrite Hvalue, amount_Plus, map_map by exact Hs.
  rewrite (map_ext_in _ (fun point => summand (combination s bodies) (values point))), <- (map_map values).
  2: { intros point [_ Hclosed]%(forallb_In Hpoints)%andb_prop. unfold amount. now rewrite eval_instantiate. }
  apply total_points; [exact Hfinite | exact Hdistinct | |].
  - intros xs (point & <- & []%(forallb_In Hpoints)%(is_point _ _ []))%in_map_iff. assumption.
  - intros xs Hxs. destruct (forall_elim (bound := []) Hall Hxs) as (inner & os & _ & Hos & Hcases).
    apply sat_or, Exists_app in Hcases as [Hsame|Hgain]; [left | right].
    + rewrite Exists_map, Exists_exists in Hsame. destruct Hsame as (point & Hin & Hsame).
      destruct (is_point _ _ inner (forallb_In Hpoints Hin)) as [Hp Hdenotes].
      apply (sat_equal_tuples Hos Hdenotes) in Hsame as ->; [now apply in_map|].
      now rewrite (tuple_length Hp), (tuple_length Hxs).
    + rewrite Exists_cons, Exists_nil, (sat_at_most (denotes_zero _ _ _ _) (denotes_applied _ _ _ _ _ _ Hos)) in Hgain.
      now destruct Hgain.
Qed.

Lemma count_interval_sound low high cl : count_interval low high = Some cl -> satisfied v params cl.
Proof.
  unfold count_interval. set (s := sort_of low). set (body := Node (Ite s) _).
  intros [[[[Hs Hhigh%Nat.eqb_eq]%andb_prop Hlow]%andb_prop Hclosed]%andb_prop <-]%provided_inv.
  spell_out. apply imply_to_or. intros Hordered. left. apply (same_amount _ [] Hs); auto.
  rewrite amount_Plus by exact Hs. cbn [map add_all fold_right]. rewrite amount_Total by exact Hs.
  set (range := interval (amount [] low) (amount [] high)).
  assert (Hbody : forall z, amount [of_integer s z] body = if decide (In z range) then 1%Z else 0%Z).
  { intros z. unfold amount at 1, body. rewrite eval_Ite.
    assert (Hx : amount [of_integer s z] (Node (Bound 0 s) []) = z).
    { unfold amount. cbn [eval result_sort item nth]. now rewrite (as_integer c kinds), integer_of_integer. }
    destruct (decide (true_under _ _ _ _)) as [Htest|Htest];
      rewrite true_And, !Forall_cons_iff, true_Not, !at_most_amount, Hx in Htest; unfold amount in Htest;
      rewrite (eval_closed _ _ _ _ Hlow), (eval_closed _ _ _ _ Hclosed) in Htest; cbn [number eval result_sort];
      rewrite !(as_integer c kinds), integer_of_integer by exact Hs;
      destruct (decide _) as [Hin|Hin]; try reflexivity; unfold range, amount in Hin; rewrite in_interval in Hin;
      [|destruct Htest; repeat split; auto]; lia. }
  rewrite (total_cover _ _ (map (fun z => [of_integer s z]) range)).
  - rewrite map_map, (map_ext_in _ (fun _ => 1%Z)).
    + assert (Hones : forall l : list Z, add_all (map (fun _ => 1%Z) l) = Z.of_nat (length l)).
      { induction l; cbn [map length]; rewrite ?add_all_cons; [reflexivity | lia]. }
      unfold range, interval. rewrite Hones, map_length, seq_length. lia.
    + intros z Hz. cbn [rev app]. rewrite Hbody. now destruct (decide _).
  - split; [|split].
    + apply distinct_images; [apply interval_distinct|]. intros z z' _ _ Hsame.
      apply (of_integer_injective (U := U) s). congruence.
    + intros xs (z & <- & _)%in_map_iff. constructor; [apply (integer_elements c kinds); eauto | constructor].
    + intros xs Hxs. inversion Hxs as [|? x ? ? Hx Hnil]; inversion Hnil; subst.
      apply (integer_elements c kinds _ _ Hs) in Hx as [z ->]. cbn [rev app]. rewrite Hbody.
      destruct (decide _); [intros _; now apply (in_map (fun z => [of_integer s z])) | contradiction].
Qed.

Lemma injection_sound from to relation cl : injection from to relation = Some cl -> satisfied v params cl.
Proof.
  unfold injection. destruct from as [[| | | | | | | | | | | | | | |s xs] from]; try discriminate.
  destruct to as [[| | | | | | | | | | | | | | |s' ys] to]; try discriminate.
  destruct relation as [[] [|related []]]; try discriminate.
  destruct (finite_sum s xs _) as [source|] eqn:Hfrom; [apply finite_sum_spec in Hfrom as [Hsource Hfrom] | discriminate].
  destruct (finite_sum s ys _) as [target|] eqn:Hto; [apply finite_sum_spec in Hto as [Htarget Hto] | discriminate].
  intros [_ <-]%provided_inv. spell_out. apply imply_to_or. intros Hserved. apply imply_to_or. intros Hapart.
  apply imply_to_or. intros Hgain. left. rewrite Hfrom, Hto. pose proof (denotes_applied v params) as Happlied.
  apply (total_injection _ _ (fun x y => true_under v params (rev (x ++ y)) related)); auto.
  - intros x Hx. destruct (forall_elim (bound := []) Hserved Hx) as (inner & ox & _ & Hox & [Hsmall|Hsome]%sat_or2).
    + left. now apply (sat_at_most (Happlied _ _ _ _ Hox) (denotes_zero _ _ _ _)) in Hsmall.
    + right. apply exists_elim in Hsome as (y & Hy & deeper & oy & Hout & Hoy & [Hrelated Hless]%sat_and2). exists y.
      rewrite (sat_applied (xs := x ++ y)) in Hrelated by solve_denote.
      now apply (sat_at_most (Happlied _ _ _ _ (Hout _ _ Hox)) (Happlied _ _ _ _ Hoy)) in Hless.
  - intros x x' y Hx Hx' Hy Hone Hother.
    destruct (forall2_elim (bound := []) Hapart Hx (tuple_app _ _ _ _ Hx' Hy)) as (inner & ox & both & _ & Hox & Hboth & Hsame).
    destruct (denote_halves Hx' Hboth) as [Hox' Hoy]. unfold halves in Hsame.
    rewrite sat_implies, sat_and2, (sat_applied (xs := x ++ y)), (sat_applied (xs := x' ++ y)),
      (sat_equal_tuples Hox Hox') in Hsame; [auto | now rewrite (tuple_length Hx), (tuple_length Hx') | solve_denote..].
  - intros y Hy. destruct (forall_elim (bound := []) Hgain Hy) as (inner & oy & _ & Hoy & Hpositive).
    now apply (sat_at_most (denotes_zero _ _ _ _) (Happlied _ _ _ _ Hoy)) in Hpositive.
Qed.

End Arithmetic.
