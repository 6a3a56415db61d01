(** Formulas with quantifiers, built from open terms, and the rules for reasoning about them.

    A quantifier takes its body as a function of its variables. A proof that enters it gets a longer
    list of bound values, under which all open terms from outside still denote what they did. *)

From Rankcert Require Export Params.

Definition at_level (level : nat) (os : list open) : list term := map (fun o => o level) os.

Definition not_ (a : open) : open := fun level => neg (a level).
Definition and_ (parts : list open) : open := fun level => all_of (at_level level parts).
Definition or_ (parts : list open) : open := fun level => any_of (at_level level parts).
Definition implies_ (a b : open) : open := or_ [not_ a; b].
Definition node_ (o : op) (args : list open) : open := fun level => Node o (at_level level args).
Definition equal_ (a b : open) : open := node_ Equal [a; b].
Definition at_most_ (a b : open) : open := node_ AtMost [a; b].
Definition number_ (s : sort) (z : Z) : open := constant (Node (Number s z) []).
Definition equal_tuples (xs ys : list open) : open := and_ (map (fun '(x, y) => equal_ x y) (combine xs ys)).

(** The variables of a quantifier that itself lies under [outer] variables. *)
Fixpoint variables (outer : nat) (ss : list sort) : list open :=
  match ss with
  | [] => []
  | s :: rest => (fun level => Node (Bound (level - S outer) s) []) :: variables (S outer) rest
  end.

Definition forall_ (ss : list sort) (inside : list open -> open) : open := fun level =>
  let formula := inside (variables level ss) (length ss + level) in
  if is_empty ss then formula else Node (ForAll ss) [formula].

Definition exists_ (ss : list sort) (inside : list open -> open) : open :=
  not_ (forall_ ss (fun xs => not_ (inside xs))).

(** A function of two tuples, as one of both together. *)
Definition halves (ss : list sort) (inside : list open -> list open -> open) (both : list open) : open :=
  inside (firstn (length ss) both) (skipn (length ss) both).

(** That a symbol has this value at all arguments. *)
Definition equation (when : tense) (f : symbol) (d : declaration) (value : list open -> open) : open :=
  forall_ (arguments d) (fun xs => equal_ (node_ (Apply when f (result d)) xs) (value xs)).

Section Rules.
Context {U : Type} {D : Domain U} (v : view U) (params : nat -> value U).
Implicit Types (xs ys bound : list (value U)) (P Q R : Prop).
Notation denote := (denote v params).
Notation denotes := (denotes v params).

Definition sat bound (o : open) : Prop := true_under v params bound (o (length bound)).

Definition extends bound bound' : Prop := forall os xs, denote bound os xs -> denote bound' os xs.

Lemma extends_refl bound : extends bound bound.
Proof. now intros os xs. Qed.

Lemma denote_app bound os os' xs ys :
  denote bound os xs -> denote bound os' ys -> denote bound (os ++ os') (xs ++ ys).
Proof. apply Forall2_app. Qed.

Lemma denote_one bound o x : denotes bound o x -> denote bound [o] [x].
Proof. now repeat constructor. Qed.

Lemma denote_at_level bound os xs inner : denote bound os xs ->
  map (eval v params (inner ++ bound)) (at_level (length inner + length bound) os) = xs.
Proof. induction 1 as [|o x ? ? Hx]; cbn; f_equal; auto. Qed.

Lemma denotes_Apply bound when f s os xs :
  denote bound os xs -> denotes bound (node_ (Apply when f s) os) (as_sort s (v when f xs)).
Proof. intros Hxs inner. cbn. now rewrite (denote_at_level _ _ _ _ Hxs). Qed.

Lemma denote_variables ss xs : tuple ss xs ->
  forall bound, denote (rev xs ++ bound) (variables (length bound) ss) xs.
Proof.
  induction 1 as [|s x ss xs Hx _ IH]; intros bound; [constructor|]. cbn [rev variables].
  replace ((rev xs ++ [x]) ++ bound) with (rev xs ++ x :: bound) by now rewrite <- app_assoc.
  constructor; [|exact (IH (x :: bound))].
  intros inner. cbn [eval result_sort]. unfold item. rewrite app_assoc.
  replace (_ - _) with (length (inner ++ rev xs)) by (rewrite !app_length; cbn; lia).
  rewrite nth_middle. now apply as_sort_id.
Qed.

(** * Connectives *)

Lemma sat_not bound a : sat bound (not_ a) <-> ~ sat bound a.
Proof. apply true_neg. Qed.

Lemma sat_and bound parts : sat bound (and_ parts) <-> Forall (sat bound) parts.
Proof. unfold sat, and_, at_level. now rewrite true_all_of, Forall_map. Qed.

Lemma sat_or bound parts : sat bound (or_ parts) <-> Exists (sat bound) parts.
Proof. unfold sat, or_, at_level. now rewrite true_any_of, Exists_map. Qed.

Lemma sat_and2 bound a b : sat bound (and_ [a; b]) <-> sat bound a /\ sat bound b.
Proof. rewrite sat_and, !Forall_cons_iff. intuition. Qed.

Lemma sat_and3 bound a b c : sat bound (and_ [a; b; c]) <-> sat bound a /\ sat bound b /\ sat bound c.
Proof. rewrite sat_and, !Forall_cons_iff. intuition. Qed.

Lemma sat_or2 bound a b : sat bound (or_ [a; b]) <-> sat bound a \/ sat bound b.
Proof. rewrite sat_or, !Exists_cons, Exists_nil. tauto. Qed.

Lemma sat_or3 bound a b c : sat bound (or_ [a; b; c]) <-> sat bound a \/ sat bound b \/ sat bound c.
Proof. rewrite sat_or, !Exists_cons, Exists_nil. tauto. Qed.

Lemma sat_implies bound a b : sat bound (implies_ a b) <-> (sat bound a -> sat bound b).
Proof. unfold implies_. rewrite sat_or2, sat_not. tauto. Qed.

Lemma sat_read_at {bound t os xs} : denote bound os xs -> sat bound (read_at t os) <-> holds v xs t.
Proof.
  intros Hxs. unfold sat, true_under. now rewrite (denotes_here v params (denotes_read_at v params _ t _ _ Hxs)).
Qed.

Lemma sat_equal {bound a b x y} : denotes bound a x -> denotes bound b y -> sat bound (equal_ a b) <-> x = y.
Proof. intros <-%denotes_here <-%denotes_here. apply true_equal. Qed.

Lemma sat_at_most {bound a b x y} :
  denotes bound a x -> denotes bound b y -> sat bound (at_most_ a b) <-> (integer x <= integer y)%Z.
Proof. intros <-%denotes_here <-%denotes_here. apply true_at_most. Qed.

Lemma sat_applied {bound inside os xs} :
  denote bound os xs -> sat bound (applied inside os) <-> true_under v params (rev xs) inside.
Proof. intros Hxs. unfold sat, true_under. now rewrite (denotes_here v params (denotes_applied v params _ _ _ _ Hxs)). Qed.

Lemma denotes_zero bound s : denotes bound (number_ s 0) (zero s).
Proof. intros inner. apply (as_sort_zero s s). Qed.

Lemma sat_equal_tuples {bound os os' xs ys} :
  denote bound os xs -> denote bound os' ys -> length xs = length ys ->
  sat bound (equal_tuples os os') <-> xs = ys.
Proof.
  unfold equal_tuples. rewrite sat_and. intros Hxs. revert os' ys.
  induction Hxs as [|o x os xs Hx _ IH]; destruct 1 as [|o' y os' ys Hy Hys]; try discriminate; cbn.
  - intuition.
  - intros [= Hlength]. rewrite Forall_cons_iff, (sat_equal Hx Hy), (IH _ _ Hys Hlength). intuition congruence.
Qed.

Lemma denotes_formula bound o P :
  (forall level, sort_of (o level) = 0) -> (forall inner, sat (inner ++ bound) o <-> P) -> denotes bound o (truth P).
Proof.
  intros Hsort Hsat inner. rewrite <- app_length. apply booleans_equal; [|apply truth_of_sort|].
  - rewrite <- (Hsort (length (inner ++ bound))). apply eval_of_sort.
  - rewrite is_true_truth. apply Hsat.
Qed.

(** * Quantifiers *)

(** [o] holds of any open terms that denote [xs], here or under further quantifiers. *)
Definition sat_always bound xs (o : list open -> open) : Prop :=
  forall bound' os, extends bound bound' -> denote bound' os xs -> sat bound' (o os).

(** It holds of some such terms. *)
Definition sat_somewhere bound xs (o : list open -> open) : Prop :=
  exists bound' os, extends bound bound' /\ denote bound' os xs /\ sat bound' (o os).

Lemma sat_forall bound ss inside :
  sat bound (forall_ ss inside) <->
  forall xs, tuple ss xs -> sat (rev xs ++ bound) (inside (variables (length bound) ss)).
Proof.
  unfold sat, forall_. destruct ss as [|s ss]; cbn [is_empty].
  - split; [now inversion 2 | intros Hall; exact (Hall [] (Forall2_nil _))].
  - rewrite true_ForAll.
    split; intros Hall xs Hxs; specialize (Hall xs Hxs); now rewrite app_length, rev_length, (tuple_length Hxs) in *.
Qed.

Lemma forall_intro bound ss inside :
  (forall xs, tuple ss xs -> sat_always bound xs inside) -> sat bound (forall_ ss inside).
Proof.
  intros Hall. apply sat_forall. intros xs Hxs.
  apply (Hall xs Hxs); [intros os ys; apply denote_inside | now apply denote_variables].
Qed.

Lemma forall_elim {bound ss inside xs} : sat bound (forall_ ss inside) -> tuple ss xs -> sat_somewhere bound xs inside.
Proof.
  rewrite sat_forall. intros Hall Hxs. exists (rev xs ++ bound), (variables (length bound) ss).
  split; [intros os ys; apply denote_inside | auto using denote_variables].
Qed.

Lemma exists_intro bound ss inside xs : tuple ss xs -> sat_always bound xs inside -> sat bound (exists_ ss inside).
Proof.
  intros Hxs Hinside. apply sat_not. intros Hnone.
  destruct (forall_elim Hnone Hxs) as (bound' & os & Hout & Hos & Hfails%sat_not). auto.
Qed.

Lemma exists_elim {bound ss inside} :
  sat bound (exists_ ss inside) -> exists xs, tuple ss xs /\ sat_somewhere bound xs inside.
Proof.
  intros Hsome%sat_not. apply NNPP. intros Hnone. apply Hsome, forall_intro.
  intros xs Hxs bound' os Hout Hos. apply sat_not. intros Hinside. apply Hnone.
  exists xs. split; [exact Hxs | now exists bound', os].
Qed.

Lemma denote_halves {bound os ss xs ys} : tuple ss xs -> denote bound os (xs ++ ys) ->
  denote bound (firstn (length ss) os) xs /\ denote bound (skipn (length ss) os) ys.
Proof.
  intros Hxs Hos. pose proof (eq_sym (tuple_length Hxs)) as Hlength. split.
  - rewrite <- (firstn_exact xs ys _ Hlength). now apply related_firstn.
  - rewrite <- (skipn_exact xs ys _ Hlength). now apply related_skipn.
Qed.

Lemma halves_elim {bound ss xs ys inside} :
  sat_somewhere bound (xs ++ ys) (halves ss inside) -> tuple ss xs ->
  exists bound' os os',
    extends bound bound' /\ denote bound' os xs /\ denote bound' os' ys /\ sat bound' (inside os os').
Proof.
  intros (bound' & os & Hout & Hos & Hinside) Hxs. destruct (denote_halves Hxs Hos).
  now exists bound', (firstn (length ss) os), (skipn (length ss) os).
Qed.

Lemma forall2_elim {bound ss ss' xs ys inside} :
  sat bound (forall_ (ss ++ ss') (halves ss inside)) -> tuple ss xs -> tuple ss' ys ->
  exists bound' os os',
    extends bound bound' /\ denote bound' os xs /\ denote bound' os' ys /\ sat bound' (inside os os').
Proof. intros Hall Hxs Hys. exact (halves_elim (forall_elim Hall (tuple_app _ _ _ _ Hxs Hys)) Hxs). Qed.

Lemma sat_exists_read_at bound ss t before xs : denote bound before xs ->
  sat bound (exists_ ss (fun own => read_at t (before ++ own))) <-> exists ys, tuple ss ys /\ holds v (xs ++ ys) t.
Proof.
  intros Hxs. split.
  - intros (ys & Hys & bound' & os & Hout & Hos & Ht)%exists_elim. exists ys.
    rewrite (sat_read_at (denote_app _ _ _ _ _ (Hout _ _ Hxs) Hos)) in Ht. auto.
  - intros (ys & Hys & Ht). apply (exists_intro _ _ _ ys Hys). intros bound' os Hout Hos.
    now apply (sat_read_at (denote_app _ _ _ _ _ (Hout _ _ Hxs) Hos)).
Qed.

(** [value] denotes [g xs] wherever its arguments denote [xs]. *)
Lemma sat_equation bound when f d value (g : list (Meaning.value U) -> Meaning.value U) :
  (forall bound' os xs, extends bound bound' -> denote bound' os xs -> denotes bound' (value os) (g xs)) ->
  sat bound (equation when f d value) <->
  forall xs, tuple (arguments d) xs -> as_sort (result d) (v when f xs) = g xs.
Proof.
  intros Hvalue. split.
  - intros Hall xs Hxs. destruct (forall_elim Hall Hxs) as (bound' & os & Hout & Hos & Hsame).
    now apply (sat_equal (denotes_Apply _ _ _ _ _ _ Hos) (Hvalue _ _ _ Hout Hos)).
  - intros Hall. apply forall_intro. intros xs Hxs bound' os Hout Hos.
    apply (sat_equal (denotes_Apply _ _ _ _ _ _ Hos) (Hvalue _ _ _ Hout Hos)). auto.
Qed.

End Rules.

Arguments forall_elim {U D v params bound ss inside xs}.
Arguments forall2_elim {U D v params bound ss ss' xs ys inside}.
Arguments halves_elim {U D v params bound ss xs ys inside}.
Arguments denote_halves {U D v params bound os ss xs ys}.
Arguments sat_equal {U D v params bound a b x y}.
Arguments sat_at_most {U D v params bound a b x y}.
Arguments sat_applied {U D v params bound inside os xs}.
Arguments sat_equal_tuples {U D v params bound os os' xs ys}.

(** Proves that some open terms denote some values, from such hypotheses about their parts. *)
Ltac solve_denote :=
  lazymatch goal with
  | |- denote _ _ _ (_ ++ _) (_ ++ _) => first [assumption | apply denote_app; solve_denote]
  | |- denote _ _ _ [] _ => constructor
  | |- denote _ _ ?inner _ _ =>
      first [ eassumption
            | match goal with H : extends _ _ _ inner |- _ => apply H; solve_denote end
            | solve [auto] ]
  | |- denotes _ _ _ (read_at _ _) _ => apply denotes_read_at; solve_denote
  end.

(** Replaces "the term, read at some open terms, is satisfied" by "it holds of these values". *)
Tactic Notation "read" constr(values) := rewrite (sat_read_at _ _ (xs := values)) by solve_denote.
Tactic Notation "read" constr(values) "in" hyp(H) := rewrite (sat_read_at _ _ (xs := values)) in H by solve_denote.
