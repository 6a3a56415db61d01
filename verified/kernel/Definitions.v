(** The proof's symbols: what their definitions may use, and what it is for a run to obey one. *)

From Rankcert Require Import Sorts.

Inductive definition := Meant (m : meaning) | Witnessed (such_that : term) | Defined (value : term).

Definition by_facts (c : certificate) : list (symbol * definition) :=
  flat_map (fun fact => match fact with
                        | Witness f such_that => [(f, Witnessed such_that)]
                        | Define f value => [(f, Defined value)]
                        | _ => []
                        end) (facts c).

Definition definitions (c : certificate) : list (symbol * definition) :=
  map (fun '(f, m) => (f, Meant m)) (meanings c) ++ by_facts c.

Definition current (d : declaration) : tense := if mutable d then Now else Rigid.

Definition earlier_or_own (f : symbol) (when : tense) (g : symbol) : bool :=
  (g <? f) || (g =? f) && match when with Now => true | _ => false end.

Definition definition_ok (c : certificate) (f : symbol) (def : definition) : bool :=
  let d := declared c f in
  let term_ok scope most s t := admits scope most t && symbols_below f t && (sort_of t =? s) in
  match def with
  | Meant (Until meanwhile finally) =>
      mutable d && (result d =? 0) && term_ok (arguments d) Next 0 meanwhile && term_ok (arguments d) Next 0 finally
  | Meant (Ghost start updates) =>
      mutable d && term_ok (arguments d) Now (result d) start &&
      pairwise (fun update t => every_symbol (earlier_or_own f) update && (sort_of update =? result d) &&
                                admits (parameters t ++ arguments d) Next update) updates (transitions (claim c))
  | Witnessed such_that => term_ok (arguments d ++ [result d]) (current d) 0 such_that
  | Defined value => term_ok (arguments d) (current d) (result d) value
  end.

Definition definitions_ok (c : certificate) : bool :=
  forallb (fun '(f, def) => (length (symbols (claim c)) <=? f) && is_symbol c f && definition_ok c f def)
    (definitions c) &&
  increasing (map fst (meanings c)) && increasing (map fst (by_facts c)) &&
  forallb (fun f => negb (mem f (map fst (meanings c)))) (map fst (by_facts c)).

Lemma defined_once c : definitions_ok c = true -> NoDup (map fst (definitions c)).
Proof.
  intros [[[_ Hmeant%increasing_NoDup]%andb_prop Hfacts%increasing_NoDup]%andb_prop Hapart]%andb_prop.
  unfold definitions. rewrite map_app, map_map, (map_ext _ fst) by now intros [].
  assert (Hdisjoint : forall f, In f (map fst (by_facts c)) -> ~ In f (map fst (meanings c))).
  { intros f Hin%(forallb_In Hapart)%negb_true_iff Hboth%mem_In. congruence. }
  clear Hapart. induction Hmeant as [|f fs Hnew _ IH]; [exact Hfacts|]. constructor.
  - intros [|Hin%Hdisjoint]%in_app_or; auto using in_eq.
  - apply IH. intros g Hin%Hdisjoint. auto using in_cons.
Qed.

Lemma each_definition_ok c f def :
  definitions_ok c = true -> In (f, def) (definitions c) ->
    length (symbols (claim c)) <= f /\ definition_ok c f def = true.
Proof.
  intros [[[Hall _]%andb_prop _]%andb_prop _]%andb_prop Hin.
  apply (forallb_In Hall), andb_prop in Hin as [[Hnew%Nat.leb_le _]%andb_prop Hok]. auto.
Qed.

Lemma meaning_is_definition c f m : In (f, m) (meanings c) -> In (f, Meant m) (definitions c).
Proof. intros Hin. apply in_or_app. left. exact (in_map (fun '(f, m) => (f, Meant m)) _ _ Hin). Qed.

Section Obeying.
Context {U : Type} {D : Domain U} (c : certificate).

(** For each step, the transition that it is taken to be, and the arguments. *)
Variable moves : nat -> nat * list (value U).

Definition obeys (r : run U) (f : symbol) (def : definition) : Prop :=
  let d := declared c f in
  let applied when i xs := as_sort (result d) (in_step r i when f xs) in
  let value_of i xs t := eval (in_step r i) (item xs) [] t in
  match def with
  | Meant (Until meanwhile finally) =>
      means_until r f {| until_parameters := arguments d; meanwhile := meanwhile; finally := finally |}
  | Meant (Ghost start updates) =>
      (forall xs, applied Now 0 xs = value_of 0 xs start) /\
      forall i xs update, nth_error updates (fst (moves i)) = Some update ->
        applied Next i xs = value_of i (snd (moves i) ++ xs) update
  | Witnessed such_that =>
      forall i xs y, of_sort (result d) y -> holds (in_step r i) (xs ++ [y]) such_that ->
        holds (in_step r i) (xs ++ [applied (current d) i xs]) such_that
  | Defined value => forall i xs, applied (current d) i xs = value_of i xs value
  end.

End Obeying.
