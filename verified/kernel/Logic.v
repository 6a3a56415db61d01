(** The connectives of docs/format.md, and substitution. *)

From Rankcert Require Export Terms.

Definition neg (t : term) : term :=
  match t with
  | Node Not [inner] => if sort_of inner =? 0 then inner else Node Not [t]
  | _ => Node Not [t]
  end.

Definition junction (o : op) (parts : list term) : term :=
  match parts with [only] => only | _ => Node o parts end.

Notation all_of := (junction And).
Notation any_of := (junction Or).

Definition equal (a b : term) : term := Node Equal [a; b].

Definition at_most_term (a b : term) : term := Node AtMost [a; b].

(** The two sides of a ≤ b or of a < b, and whether it is the latter. *)
Definition comparison (t : term) : option (term * term * bool) :=
  match t with
  | Node AtMost [low; high] => Some (low, high, false)
  | Node Not [Node AtMost [high; low]] => Some (low, high, true)
  | _ => None
  end.

(** A node in which two negations cancel. *)
Definition make (o : op) (args : list term) : term :=
  match o, args with Not, [t] => neg t | _, _ => Node o args end.

(** An open term becomes a term once it is known under how many quantified variables it lies. So a
    formula can be built without choosing fresh variables, and without shifting any. *)
Definition open : Type := nat -> term.

Definition constant (t : term) : open := fun _ => t.

Definition param (x : nat * sort) : term := Node (Param (fst x) (snd x)) [].

Definition zero_term (s : sort) : term := Node (Value s 0) [].

(** The argument for a variable. The checks leave only the first case; the others are such that
    substitution keeps the value of any term at all. *)
Definition pick (args : list open) (i : nat) (s : sort) : open := fun level =>
  match nth_error args i with
  | Some arg => let t := arg level in if sort_of t =? s then t else zero_term s
  | None => zero_term s
  end.

Section Substitute.
Variables (for_param for_loose : nat -> sort -> open) (level : nat).
Fixpoint substitute (inner : nat) (t : term) : term :=
  let 'Node o args := t in
  match o with
  | Param i s => for_param i s (inner + level)
  | Bound i s => if i <? inner then Node o [] else for_loose (i - inner) s (inner + level)
  | _ => make o (map (substitute (length (binders o) + inner)) args)
  end.
End Substitute.

(** A term of the certificate at some arguments for its scope. *)
Definition read_at (t : term) (args : list open) : open :=
  fun level => substitute (pick args) (pick []) level 0 t.

(** A formula with an empty scope. *)
Definition sentence (t : term) : term := read_at t [] 0.

(** The body of a closed universal or sum, at some arguments for its variables. *)
Definition applied (inside : term) (args : list open) : open :=
  fun level => substitute (fun i s => constant (param (i, s))) (pick (rev args)) level 0 inside.

Definition instantiate (inside : term) (args : list term) : term := applied inside (map constant args) 0.

Section Meanings.
Context {U : Type} {D : Domain U} (v : view U) (params : nat -> value U).
Implicit Types (xs bound : list (value U)).

Definition true_under bound (t : term) : Prop := is_true (eval v params bound t).

Lemma true_Not bound t : true_under bound (Node Not [t]) <-> ~ true_under bound t.
Proof. unfold true_under. cbn [eval result_sort]. now rewrite is_true_as_sort, is_true_truth. Qed.

Lemma true_And bound ts : true_under bound (Node And ts) <-> Forall (true_under bound) ts.
Proof. unfold true_under. cbn [eval result_sort]. now rewrite is_true_as_sort, is_true_truth, Forall_map. Qed.

Lemma true_Or bound ts : true_under bound (Node Or ts) <-> Exists (true_under bound) ts.
Proof. unfold true_under. cbn [eval result_sort]. now rewrite is_true_as_sort, is_true_truth, Exists_map. Qed.

Lemma true_equal bound a b : true_under bound (equal a b) <-> eval v params bound a = eval v params bound b.
Proof. unfold true_under. cbn [equal eval result_sort]. now rewrite is_true_as_sort, is_true_truth. Qed.

Lemma true_at_most bound a b :
  true_under bound (at_most_term a b) <-> (integer (eval v params bound a) <= integer (eval v params bound b))%Z.
Proof. unfold true_under. cbn [at_most_term eval result_sort]. now rewrite is_true_as_sort, is_true_truth. Qed.

Lemma true_comparison bound t low high is_strict :
  comparison t = Some (low, high, is_strict) -> true_under bound t ->
  (integer (eval v params bound low) + Z.b2z is_strict <= integer (eval v params bound high))%Z.
Proof.
  destruct t as [[] args]; try discriminate.
  - destruct args as [|[[] [|a [|b []]]] []]; try discriminate. intros [= <- <- <-].
    rewrite true_Not, (true_at_most bound a b). cbn [Z.b2z]. lia.
  - destruct args as [|a [|b []]]; try discriminate. intros [= <- <- <-] Hholds%true_at_most. cbn [Z.b2z]. lia.
Qed.

Lemma true_ForAll bound ss t :
  true_under bound (Node (ForAll ss) [t]) <-> forall xs, tuple ss xs -> true_under (rev xs ++ bound) t.
Proof. unfold true_under. cbn [eval result_sort]. now rewrite is_true_as_sort, is_true_truth. Qed.

Lemma true_Apply bound when f args :
  true_under bound (Node (Apply when f 0) args) <-> is_true (v when f (map (eval v params bound) args)).
Proof. apply is_true_as_sort. Qed.

Lemma eval_Ite bound s test a b :
  eval v params bound (Node (Ite s) [test; a; b]) =
  as_sort s (eval v params bound (if decide (true_under bound test) then a else b)).
Proof. unfold true_under. cbn. now destruct (decide _). Qed.

Lemma formulas_equal bound a b :
  sort_of a = 0 -> sort_of b = 0 -> (true_under bound a <-> true_under bound b) ->
  eval v params bound a = eval v params bound b.
Proof. intros Ha Hb. apply booleans_equal; [rewrite <- Ha | rewrite <- Hb]; apply eval_of_sort. Qed.

Lemma eval_neg bound t : eval v params bound (neg t) = eval v params bound (Node Not [t]).
Proof.
  destruct t as [[] [|inner []]]; try reflexivity. cbn [neg].
  destruct (Nat.eqb_spec (sort_of inner) 0) as [Hbool|]; [|reflexivity].
  apply formulas_equal; auto. rewrite !true_Not. tauto.
Qed.

Lemma true_neg bound t : true_under bound (neg t) <-> ~ true_under bound t.
Proof. rewrite <- true_Not. unfold true_under. now rewrite eval_neg. Qed.

Lemma true_all_of bound ts : true_under bound (all_of ts) <-> Forall (true_under bound) ts.
Proof. destruct ts as [|t []]; try apply true_And. rewrite Forall_cons_iff. intuition. Qed.

Lemma true_any_of bound ts : true_under bound (any_of ts) <-> Exists (true_under bound) ts.
Proof. destruct ts as [|t []]; try apply true_Or. rewrite Exists_cons, Exists_nil. tauto. Qed.

Lemma eval_make bound o args : eval v params bound (make o args) = eval v params bound (Node o args).
Proof. destruct o, args as [|t []]; try reflexivity. apply eval_neg. Qed.

(** Here and under any further quantifiers, the open term has this value. *)
Definition denotes bound (o : open) (x : value U) : Prop :=
  forall inner, eval v params (inner ++ bound) (o (length inner + length bound)) = x.

Definition denote bound : list open -> list (value U) -> Prop := Forall2 (denotes bound).

Lemma denotes_here {bound o x} : denotes bound o x -> eval v params bound (o (length bound)) = x.
Proof. intros Hx. exact (Hx []). Qed.

Lemma denotes_closed bound t : closed t = true -> denotes bound (constant t) (eval v params [] t).
Proof. intros Hclosed inner. now apply eval_closed. Qed.

Lemma denote_closed bound ts :
  forallb closed ts = true -> denote bound (map constant ts) (map (eval v params []) ts).
Proof. intros Hclosed. apply related_map. intros t Hin. apply denotes_closed, (forallb_In Hclosed Hin). Qed.

Lemma denotes_pick bound args xs i s :
  denote bound args xs -> denotes bound (pick args i s) (as_sort s (item xs i)).
Proof.
  intros Hargs inner. unfold pick, item. generalize (related_nth Hargs i (zero 0)).
  assert (Hzero : eval v params (inner ++ bound) (zero_term s) = zero s) by apply (as_sort_zero s s).
  destruct (nth_error args i) as [arg|]; [|intros ->; now rewrite as_sort_zero].
  intros Harg. rewrite <- (Harg inner). cbn zeta. set (t := arg _).
  destruct (Nat.eqb_spec (sort_of t) s) as [<-|Hother].
  - symmetry. apply as_sort_id, eval_of_sort.
  - rewrite as_sort_other; [exact Hzero|]. now destruct (eval_of_sort v params (inner ++ bound) t) as [-> _].
Qed.

Lemma eval_substitute for_param for_loose bound params' loose t :
  (forall i s, denotes bound (for_param i s) (as_sort s (params' i))) ->
  (forall i s, denotes bound (for_loose i s) (as_sort s (item loose i))) ->
  forall inner,
    eval v params (inner ++ bound) (substitute for_param for_loose (length bound) (length inner) t) =
    eval v params' (inner ++ loose) t.
Proof.
  intros Hparam Hloose. induction t as [o args IH] using term_induction. intros inner.
  destruct o as [i s|i s| | | | | | | | | | | | | |]; cbn [substitute];
    try (rewrite eval_make; apply eval_node; [auto|]; intros xs <-; rewrite map_map, <- app_length, !app_assoc;
         apply map_ext_in; auto).
  - destruct (Nat.ltb_spec i (length inner)).
    + cbn. unfold item. now rewrite !app_nth1.
    + rewrite Hloose. cbn. unfold item. now rewrite app_nth2.
  - apply Hparam.
Qed.

Lemma denote_inside bound inner args xs : denote bound args xs -> denote (inner ++ bound) args xs.
Proof.
  induction 1 as [|arg x ? ? Hx]; constructor; auto.
  intros more. rewrite app_assoc, app_length, Nat.add_assoc, <- app_length. apply Hx.
Qed.

Lemma denotes_read_at bound t args xs :
  denote bound args xs -> denotes bound (read_at t args) (eval v (item xs) [] t).
Proof.
  intros Hargs inner. unfold read_at. rewrite <- app_length.
  apply (eval_substitute _ _ (inner ++ bound) (item xs) [] t) with (inner := []);
    intros i s; apply denotes_pick; [now apply denote_inside | constructor].
Qed.

Lemma true_read_at t args xs : denote [] args xs -> true_under [] (read_at t args 0) <-> holds v xs t.
Proof. intros Hargs. unfold true_under, holds. now rewrite <- (denotes_here (denotes_read_at [] t _ _ Hargs)). Qed.

Lemma true_sentence t : true_under [] (sentence t) <-> holds v [] t.
Proof. apply true_read_at. constructor. Qed.

Lemma true_sentences ts : Forall (true_under []) (map sentence ts) <-> Forall (holds v []) ts.
Proof. rewrite Forall_map. split; apply Forall_impl; apply true_sentence. Qed.

Lemma denotes_applied bound inside args xs :
  denote bound args xs -> denotes bound (applied inside args) (eval v params (rev xs) inside).
Proof.
  intros Hargs inner. unfold applied. rewrite <- app_length.
  apply (eval_substitute _ _ (inner ++ bound) params (rev xs) inside) with (inner := []); intros i s.
  - now intros more.
  - now apply denotes_pick, related_rev, denote_inside.
Qed.

Lemma eval_instantiate inside args : forallb closed args = true ->
  eval v params [] (instantiate inside args) = eval v params (rev (map (eval v params []) args)) inside.
Proof. intros Hclosed. exact (denotes_here (denotes_applied [] _ _ _ (denote_closed [] _ Hclosed))). Qed.

Lemma true_instantiate inside args :
  forallb closed args = true ->
  true_under [] (instantiate inside args) <-> true_under (rev (map (eval v params []) args)) inside.
Proof. intros Hclosed. unfold true_under. now rewrite eval_instantiate. Qed.

End Meanings.

Notation true_in v params := (true_under v params []).
