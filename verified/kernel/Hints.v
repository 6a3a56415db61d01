(** The existentials of the constructors, and the hints that may stand for them. *)

From Rankcert Require Import Open Sorts.

Definition site_number (s : site) : nat :=
  match s with Shrinks => 0 | Swaps => 1 | Outweighs => 2 | Stays => 3 | Moves => 4 end.

Definition is_site (s s' : site) : bool := site_number s =? site_number s'.

Fixpoint pair_sorts (ss : list sort) (pairs : nat) : list sort :=
  match pairs with 0 => [] | S pairs => ss ++ ss ++ pair_sorts ss pairs end.

(** The sorts that the terms of a hint may have. *)
Definition shapes (ss : list sort) (swaps : nat) (s : site) : list (list sort) :=
  match s with
  | Swaps => map (pair_sorts ss) (seq 0 (S swaps))
  | Moves => [ss ++ ss]
  | Shrinks | Outweighs | Stays => [ss]
  end.

Section Hints.
Variables (c : certificate) (property_sorts : list sort).

Definition transition_sorts (h : hint) : option (list sort) :=
  match hint_transition h with
  | Some t => option_map parameters (nth_error (transitions (claim c)) t)
  | None => Some []
  end.

Definition hint_ok (scope ss : list sort) (swaps : nat) (sites : list site) (h : hint) : bool :=
  existsb (same_numbers (map sort_of (hint_terms h))) (shapes ss swaps (hint_site h)) &&
  existsb (is_site (hint_site h)) sites &&
  match transition_sorts h with
  | Some own =>
      let grew := if is_site (hint_site h) Outweighs then ss else [] in
      forallb (admits (property_sorts ++ scope ++ scope ++ grew ++ own) Next) (hint_terms h)
  | None => false
  end.

Definition applies (s : site) (t : nat) (h : hint) : bool :=
  is_site (hint_site h) s && match hint_transition h with Some t' => t' =? t | None => true end.

Definition hint_scope (outer : list open) (h : hint) : list open :=
  outer ++ params_from (length property_sorts) match transition_sorts h with Some own => own | None => [] end.

(** The existential, or its body at each hint for this site and transition. *)
Definition some (hints : list hint) (s : site) (t : nat) (outer : list open) (ss : list sort)
    (inside : list open -> open) : open :=
  match filter (applies s t) hints with
  | [] => exists_ ss inside
  | chosen => or_ (map (fun h => inside (map (fun e => read_at e (hint_scope outer h)) (hint_terms h))) chosen)
  end.

Context {U : Type} {D : Domain U}.

(** Each disjunct implies the existential. *)
Lemma some_elim {v params bound scope ss swaps sites hints s t outer xs wanted inside} :
  forallb (hint_ok scope ss swaps sites) hints = true ->
  sat v params bound (some hints s t outer wanted inside) -> denote v params bound outer xs ->
  In wanted (shapes ss swaps s) ->
  exists shape ys, In shape (shapes ss swaps s) /\ tuple shape ys /\ sat_somewhere v params bound ys inside.
Proof.
  intros Hok Hsome Houter Hwanted. unfold some in Hsome.
  destruct (filter _ hints) eqn:Hchosen; [apply exists_elim in Hsome as (ys & ? & ?); eauto|].
  rewrite <- Hchosen, sat_or, Exists_map, Exists_exists in Hsome.
  destruct Hsome as (chosen & [Hin [Hsite _]%andb_prop]%filter_In & Hinside).
  assert (hint_site chosen = s) as <- by now destruct (hint_site chosen), s.
  apply (forallb_In Hok) in Hin as [[(shape & Hshape & <-%same_numbers_eq)%existsb_exists _]%andb_prop _]%andb_prop.
  eassert (Hscope : denote v params bound (hint_scope outer chosen) _) by (apply denote_app; eauto using denote_params).
  eexists _, _. split; [exact Hshape|]. split; [apply eval_tuple|].
  eexists bound, _. split; [apply extends_refl|]. split; [|exact Hinside].
  apply related_map. intros e _. exact (denotes_read_at _ _ _ _ _ _ Hscope).
Qed.

Lemma some_exactly {v params bound scope ss swaps sites hints s t outer xs wanted inside} :
  forallb (hint_ok scope ss swaps sites) hints = true ->
  sat v params bound (some hints s t outer wanted inside) -> denote v params bound outer xs ->
  shapes ss swaps s = [wanted] ->
  exists ys, tuple wanted ys /\ sat_somewhere v params bound ys inside.
Proof.
  intros Hok Hsome Houter Hshapes. pose proof (some_elim Hok Hsome Houter) as Helim. rewrite Hshapes in Helim.
  destruct Helim as (? & ys & [<-|[]] & ?); eauto using in_eq.
Qed.

End Hints.
