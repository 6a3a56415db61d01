(** The permutation σ of DomPerm. *)

From Rankcert Require Import Families Open Hints.

Fixpoint choose (ss : list sort) (test : open) (xs ys : list open) : list open :=
  match ss, xs, ys with
  | s :: ss, x :: xs, y :: ys => node_ (Ite s) [test; x; y] :: choose ss test xs ys
  | _, _, _ => []
  end.

Definition exchange (ss : list sort) (a b y : list open) : list open :=
  choose ss (equal_tuples y a) b (choose ss (equal_tuples y b) a y).

(** Exchanges each of at most [most] pairs of tuples in turn. *)
Fixpoint permute (ss : list sort) (most : nat) (swaps y : list open) : list open :=
  match most with
  | 0 => y
  | S most =>
      let rest := skipn (length ss) swaps in
      if is_empty swaps then y
      else permute ss most (skipn (length ss) rest) (exchange ss (firstn (length ss) swaps) (firstn (length ss) rest) y)
  end.

Section Soundness.
Context {U : Type} {D : Domain U} (v : view U) (params : nat -> value U).
Notation denote := (denote v params).

Lemma denote_choose bound test (P : Prop) ss xs : tuple ss xs ->
  (forall inner, sat v params (inner ++ bound) test <-> P) ->
  forall ys os os', tuple ss ys -> denote bound os xs -> denote bound os' ys ->
  denote bound (choose ss test os os') (if decide P then xs else ys).
Proof.
  intros Hxs Htest. induction Hxs as [|s x ss xs Hx _ IH]; intros ys os os' Hys Hos Hos'.
  - inversion Hys. destruct (decide P); constructor.
  - inversion Hys as [|? y ? ys' Hy]; subst. inversion Hos as [|o ? ? ? Ho]; inversion Hos' as [|o' ? ? ? Ho']; subst.
    assert (Hhead : denotes v params bound (node_ (Ite s) [test; o; o']) (if decide P then x else y)).
    { intros inner. specialize (Htest inner). unfold sat in Htest. rewrite app_length in Htest.
      unfold node_, at_level. cbn [map]. rewrite eval_Ite.
      destruct (decide (true_under _ _ _ _)), (decide P); try tauto; rewrite ?Ho, ?Ho'; now apply as_sort_id. }
    specialize (IH ys'). destruct (decide P); constructor; auto; now apply IH.
Qed.

Definition transposed (a b y : list (value U)) : list (value U) :=
  if decide (y = a) then b else if decide (y = b) then a else y.

Lemma transposed_twice a b y : transposed a b (transposed a b y) = y.
Proof.
  unfold transposed at 2. repeat destruct (decide _); unfold transposed; repeat destruct (decide _); congruence.
Qed.

Lemma transposed_tuple ss a b y : tuple ss a -> tuple ss b -> tuple ss y -> tuple ss (transposed a b y).
Proof. unfold transposed. now repeat destruct (decide _). Qed.

Lemma denote_exchange bound ss a b y oa ob oy :
  tuple ss a -> tuple ss b -> tuple ss y -> denote bound oa a -> denote bound ob b -> denote bound oy y ->
  denote bound (exchange ss oa ob oy) (transposed a b y).
Proof.
  intros Ha Hb Hy Hoa Hob Hoy.
  assert (Htest : forall o x, tuple ss x -> denote bound o x ->
                  forall inner, sat v params (inner ++ bound) (equal_tuples oy o) <-> y = x).
  { intros o x Hx Ho inner. apply sat_equal_tuples; auto using denote_inside.
    now rewrite (tuple_length Hy), (tuple_length Hx). }
  apply denote_choose; auto; [now destruct (decide _) | apply denote_choose; auto].
Qed.

(** A composition of transpositions is a bijection, even if the pairs overlap. *)
Lemma permute_sound ss most : forall pairs ws, tuple (pair_sorts ss pairs) ws ->
  exists forth back, permutation (tuple ss) forth back /\
    forall bound swaps oy y, denote bound swaps ws -> denote bound oy y -> tuple ss y ->
      denote bound (permute ss most swaps oy) (forth y).
Proof.
  induction most as [|most IH]; intros pairs ws Hws; [now exists (fun y => y), (fun y => y)|].
  destruct (is_empty ws) eqn:Hempty.
  { exists (fun y => y), (fun y => y). split; [easy|]. intros bound swaps oy y Hswaps. now destruct Hswaps. }
  destruct pairs as [|pairs]; [inversion Hws; now subst|].
  apply tuple_split in Hws as (a & ? & Ha & (b & rest & Hb & Hrest & ->)%tuple_split & ->).
  destruct (IH _ _ Hrest) as (forth & back & Hpermutes & Hdenotes).
  exists (fun y => forth (transposed a b y)), (fun y => transposed a b (back y)). split.
  - intros y Hy. destruct (Hpermutes y Hy) as (_ & Hback & _ & Hinverse).
    destruct (Hpermutes _ (transposed_tuple ss a b y Ha Hb Hy)) as (Hforth & _ & -> & _).
    rewrite !transposed_twice. auto using transposed_tuple.
  - intros bound swaps oy y Hswaps Hoy Hy. cbn [permute]. replace (is_empty swaps) with false by now destruct Hswaps.
    destruct (denote_halves Ha Hswaps) as [Hoa [Hob Hothers]%(denote_halves Hb)].
    auto using denote_exchange, transposed_tuple.
Qed.

End Soundness.
