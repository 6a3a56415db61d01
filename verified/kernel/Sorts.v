(** The sorting rules and scopes. Every term has a value, so no proof rests on most of these checks.
    They refuse what is not a certificate. *)

From Rankcert Require Export Terms Certificate.
From Rankcert Require Import Finite.

Definition most_variables : nat := 256.

(** Each loose variable that a quantifier over [reversed] would bind has the sort that it declares. *)
Fixpoint binds (reversed : list sort) (inner : nat) (t : term) : bool :=
  let 'Node o args := t in
  match o with Bound i s => (i <? inner) || (nth (i - inner) reversed s =? s) | _ => true end &&
  forallb (binds reversed (length (binders o) + inner)) args.

Definition in_scope (scope : list sort) (t : term) : bool :=
  forallb (fun '(i, s) => match nth_error scope i with Some s' => s =? s' | None => false end) (params_of t).

Definition admits (scope : list sort) (most : tense) (t : term) : bool :=
  at_most most t && closed t && in_scope scope t.

Definition admits_formula (scope : list sort) (most : tense) (t : term) : bool :=
  admits scope most t && (sort_of t =? 0).

Lemma admits_tense {scope most t} : admits scope most t = true -> at_most most t = true.
Proof. unfold admits. intros. now split_tests. Qed.

Lemma admits_formula_tense {scope most t} : admits_formula scope most t = true -> at_most most t = true.
Proof. now intros [Hadmits%admits_tense _]%andb_prop. Qed.

Section Signature.
Variable c : certificate.

Definition kind_of (s : sort) : option kind := match s with 0 => Some Finite | S n => nth_error (all_sorts c) n end.

Definition is_sort (s : sort) : bool := if kind_of s then true else false.

Definition sorts_ok (ss : list sort) : bool := (length ss <=? most_variables) && forallb is_sort ss.

(** It is 0 for a sort that is no enum. *)
Definition enum_size (s : sort) : nat := match kind_of s with Some (Enum size) => size | _ => 0 end.

Definition is_bounded (s : sort) : bool := match kind_of s with Some (Finite | Enum _) => true | _ => false end.

Definition is_integer (s : sort) : bool := match kind_of s with Some Integers => true | _ => false end.

Definition integer_sorts : list sort := filter is_integer (seq 1 (length (all_sorts c))).

Definition declaration_of (f : symbol) : option declaration :=
  match nth_error (symbols (claim c)) f with
  | Some d => Some d
  | None => nth_error (proof_symbols c) (f - length (symbols (claim c)))
  end.

Definition is_symbol (f : symbol) : bool := if declaration_of f then true else false.

Definition declared (f : symbol) : declaration :=
  match declaration_of f with Some d => d | None => {| arguments := []; result := 0; mutable := false |} end.

(** The node is well sorted, if its arguments are. *)
Definition node_ok (t : term) : bool :=
  let 'Node o args := t in
  let takes := same_numbers (map sort_of args) in
  match o with
  | Bound i s => (i <? most_variables) && is_sort s && takes []
  | Param _ s => is_sort s && takes []
  | Value s i => (i <? enum_size s) && takes []
  | Apply when f s =>
      match declaration_of f with
      | Some d => takes (arguments d) && (s =? result d) && Bool.eqb (mutable d) (0 <? tense_number when)
      | None => false
      end
  | Not => takes [0]
  | And | Or => forallb (fun a => sort_of a =? 0) args
  | Equal => match args with [a; b] => sort_of a =? sort_of b | _ => false end
  | Ite s => takes [0; s; s]
  | ForAll ss => negb (is_empty ss) && sorts_ok ss && takes [0] && forallb (binds (rev ss) 0) args
  | Number s _ => is_integer s && takes []
  | Plus s => is_integer s && forallb (fun a => sort_of a =? s) args
  | Times s _ => is_integer s && takes [s]
  | Quotient s divisor => is_integer s && takes [s] && (0 <? divisor)%Z
  | AtMost => match args with [a; b] => is_integer (sort_of a) && is_integer (sort_of b) | _ => false end
  | Total s ss => is_integer s && negb (is_empty ss) && sorts_ok ss && takes [s] && forallb (binds (rev ss) 0) args
  end.

Definition signature_ok : bool :=
  forallb (fun k => match k with Enum 0 => false | _ => true end) (all_sorts c) &&
  forallb (fun k => match k with Enum _ | Integers => true | _ => false end) (proof_sorts c) &&
  (forallb (fun d => sorts_ok (arguments d) && is_sort (result d)) (all_symbols c) &&
   (length integer_sorts <=? if from_format_3 c then 1 else 0)).

Context {U : Type} {D : Domain U}.
Hypothesis kinds : have_kinds (all_sorts c).

Lemma enum_elements s x :
  0 < enum_size s -> of_sort s x <-> exists i, i < enum_size s /\ x = (s, inl i).
Proof.
  unfold enum_size. destruct s as [|n]; [cbn; lia|]. cbn [kind_of].
  destruct (nth_error _ n) as [[| |size|]|] eqn:Hkind; try lia. intros _. apply kinds in Hkind.
  destruct x as [s e]. unfold of_sort. cbn in *. rewrite Hkind. split.
  - intros (-> & i & Hi & ->). eauto.
  - intros (i & Hi & [= -> ->]). eauto.
Qed.

Lemma integer_elements s x : is_integer s = true -> of_sort s x <-> exists z, x = of_integer s z.
Proof.
  unfold is_integer. destruct s as [|n]; [discriminate|]. cbn [kind_of].
  destruct (nth_error _ n) as [[]|] eqn:Hkind; try discriminate. intros _. apply kinds in Hkind.
  destruct x as [s e]. unfold of_sort. cbn [fst snd has_kind] in *. rewrite Hkind. split.
  - intros (-> & i & ->). exists (integer (U := U) (S n, inl i)). symmetry. apply of_integer_integer.
  - intros (z & [= -> ->]). eauto.
Qed.

Lemma as_integer s z : is_integer s = true -> as_sort s (of_integer s z) = of_integer s z.
Proof. intros Hs. apply as_sort_id, integer_elements; eauto. Qed.

Lemma is_its_integer s x : is_integer s = true -> of_sort s x -> x = of_integer s (integer x).
Proof. intros Hs [z ->]%(integer_elements _ _ Hs). now rewrite integer_of_integer. Qed.

Lemma bounded_finite s : is_bounded s = true -> finite (of_sort s).
Proof.
  intros Hbounded. assert (Helements : finite (contains s)).
  { destruct s as [|n]; [exists [inl 0; inl 1]; intros e [-> | ->]%booleans; cbn; auto|].
    unfold is_bounded, kind_of in Hbounded.
    destruct (nth_error _ n) as [[| |size|]|] eqn:Hkind; try discriminate; apply kinds in Hkind; [exact Hkind|].
    exists (map inl (seq 0 size)). intros e (i & Hi & ->)%Hkind. apply in_map, in_seq. lia. }
  destruct Helements as [l Hl]. exists (map (pair s) l). intros [s' e] [Hs He]. cbn in Hs. subst s'. auto using in_map.
Qed.

Lemma bounded_tuples ss : forallb is_bounded ss = true -> finite (tuple ss).
Proof. intros Hall. apply finite_tuples. intros s Hin. apply bounded_finite, (forallb_In Hall Hin). Qed.

End Signature.
