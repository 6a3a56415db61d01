(** [is_theorem] is not true of everything, nor of nothing. *)

From Coq Require Import NArith.
From Rankcert Require Import Open Sorts Facts Evaluate Checker.

Definition lit (when : tense) : term := Node (Apply when 0 0) [].

(** A lamp is off at first. It may be switched, or left as it is. *)
Definition lamp (safe : list term) (live : list property) : statement := {|
  sorts := [];
  symbols := [{| arguments := []; result := 0; mutable := true |}];
  axioms := [];
  derived := [];
  inits := [neg (lit Now)];
  transitions := [{| parameters := []; modifies := [0]; body := equal (lit Next) (neg (lit Now)) |};
                  {| parameters := []; modifies := []; body := all_of [] |}];
  safety := safe;
  always := [];
  properties := live;
  founded := [];
  initially_finite := [];
  temporal := []
|}.

Definition lamp_run (is_on : nat -> bool) : run Empty_set :=
  {| immutable _ _ := of_bool false; states i _ _ := of_bool (is_on i) |}.

Section Lamp.
Let domain := finite_domain [].
Local Existing Instance domain.

Lemma lamp_path safe live is_on n : is_on 0 = false -> path (lamp safe live) (lamp_run is_on) n.
Proof.
  intros Hoff. split; try (now constructor).
  - now intros [].
  - apply all_satisfied. unfold in_state. cbn [lamp_run states]. now rewrite Hoff.
  - intros i _. unfold in_step. cbn [lamp_run states immutable].
    destruct (bool_dec (is_on (S i)) (is_on i)) as [->|Hswitched]; eexists _, []; (split; [|split; [|split]]).
    + right. now left.
    + constructor.
    + now apply satisfies_spec.
    + reflexivity.
    + now left.
    + constructor.
    + apply satisfies_spec. now destruct (is_on i), (is_on (S i)).
    + intros f [Hf Hnot]. cbn in *. lia.
Qed.

Theorem the_lamp_is_not_always_off : ~ is_theorem (lamp [neg (lit Now)] []).
Proof.
  intros Hclaimed. destruct (Hclaimed _ domain (lamp_run (Nat.eqb 1))) as [Hsafe _ _].
  now pose proof (Hsafe 1 (lamp_path _ _ _ _ eq_refl)) as Hoff%Forall_inv%satisfies_spec.
Qed.

(** "It is switched again and again, so it ends up on and off at once." *)
Theorem fairness_does_not_prove_everything :
  let switched := {| fair_parameters := []; recurrent := neg (equal (lit Next) (lit Now)) |} in
  let impossible := all_of [lit Now; neg (lit Now)] in
  ~ is_theorem (lamp [] [{| quantified := []; assumed := [switched]; whenever := None; eventually := impossible |}]).
Proof.
  intros switched impossible Hclaimed. destruct (Hclaimed _ domain (lamp_run Nat.odd)) as [_ _ Hlive].
  apply Forall_inv in Hlive; [|split; [intros n; now apply lamp_path | now intros []]].
  destruct (Hlive []) with (i := 0) as (j & _ & Hboth%satisfies_spec).
  - constructor.
  - repeat constructor. intros xs _ i. exists i. split; [reflexivity|]. apply satisfies_spec.
    unfold in_step. cbn [lamp_run states]. rewrite Nat.odd_succ, <- Nat.negb_odd. now destruct (Nat.odd i).
  - now apply all_satisfied.
  - unfold in_step in Hboth. cbn [lamp_run states] in Hboth. now destruct (Nat.odd j).
Qed.
End Lamp.

(** "A one-to-one function from a sort to itself is onto." *)
Definition no_vacancy (k : kind) : statement := {|
  sorts := [k];
  symbols := [{| arguments := [1]; result := 1; mutable := false |}];
  axioms := [];
  derived := [];
  inits := [];
  transitions := [{| parameters := []; modifies := []; body := all_of [] |}];
  safety := [onto_if_one_to_one [] 1 (Node (Apply Rigid 0 1) [param (0, 1)]) 0];
  always := [];
  properties := [];
  founded := [];
  initially_finite := [];
  temporal := []
|}.

Section Hotel.
Program Definition all_numbers : Domain Empty_set := {| contains s e := s = 0 -> e = inl 0 \/ e = inl 1 |}.
Next Obligation. tauto. Qed.
Local Existing Instance all_numbers.

(** It is false if the sort may be infinite: each guest moves on by one room. *)
Theorem infinite_structures_count : ~ is_theorem (no_vacancy Any).
Proof.
  set (move_on (f : symbol) (xs : list number) := element 1 (S (position (item xs 0)))).
  intros Hclaimed. destruct (Hclaimed _ all_numbers {| immutable := move_on; states _ := move_on |}) as [Hsafe _ _].
  assert (Hroom : forall n, of_sort 1 (element 1 n)) by easy.
  assert (Hrooms : forall xs, tuple [1] xs -> exists n, xs = [element 1 n]).
  { inversion 1 as [|? [s [n|[]]] ? ? [Hs _] Hnil]. inversion Hnil. cbn in Hs. subst. now exists n. }
  assert (Hcast : forall n, as_sort 1 (element 1 n) = element 1 n) by auto using as_sort_id.
  unshelve epose proof (Forall_inv (Hsafe 0 _)) as Hclaim.
  { split; try (now constructor); [now intros [|[]] k [= <-] | lia]. }
  set (v := in_state _ 0) in Hclaim. set (x := Node (Bound 1 1) []). set (y := Node (Bound 0 1) []).
  set (g t := Node (Apply Rigid 0 1) [t]).
  change (true_in v (item [])
    (Node Or [Node Not [Node (ForAll [1; 1]) [Node Or [Node Not [equal (g x) (g y)]; equal x y]]];
              Node (ForAll [1]) [Node Not [Node (ForAll [1]) [Node Not [equal (g y) x]]]]])) in Hclaim.
  rewrite true_Or, !Exists_cons, Exists_nil, true_Not, !true_ForAll in Hclaim.
  destruct Hclaim as [Hcollides|[Honto|[]]].
  - apply Hcollides. intros xs (? & ? & [m ->]%Hrooms & [n ->]%Hrooms & ->)%(tuple_split [1] [1]).
    rewrite true_Or, !Exists_cons, true_Not, !true_equal. cbn. unfold move_on. rewrite !Hcast. cbn.
    destruct (Nat.eq_dec m n) as [->|]; [auto | left; now intros [=]].
  - specialize (Honto [element 1 0] (Forall2_cons _ _ (Hroom 0) (Forall2_nil _))).
    rewrite true_Not, true_ForAll in Honto.
    apply Honto. intros xs [n ->]%Hrooms. rewrite true_Not, true_equal. cbn. unfold move_on. now rewrite !Hcast.
Qed.
End Hotel.

(** It is true of a finite sort, by a certificate with one fact. *)
Theorem finite_sorts_are_finite : is_theorem (no_vacancy Finite).
Proof.
  set (image := Node (Apply Rigid 0 1) [param (0, 1)]). set (onto := onto_if_one_to_one [] 1 image 0).
  set (c := {| format_number := 3; nodes := []; claim := no_vacancy Finite; proof_sorts := []; proof_symbols := [];
               facts := [Pigeonhole [] 1 image]; invariants := []; arguments_of := []; meanings := [];
               finite_sets := []; abbreviations := [];
               premises := [(Initiation 0, {| given := all_of [onto; all_of []]; goal := onto |})];
               evidence := Some [[DefineCase 0%N 0; Resolve [] [2%N]]];
               shown_first_step := None; shown_fair_traces := []; shown_no_deadlock := None; shown_runs := [] |}).
  now apply (check_sound (fun _ => 0%N) c).
Qed.
