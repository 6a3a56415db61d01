(** Runs the steps of one refutation. If it reaches the empty clause, the implication is valid. *)

From Coq Require Import NArith.
From Rankcert Require Import Params Sorts Premise Clauses Rules Arithmetic Listing.

(** No [Param] from [unused] on is in the premise, or is a Skolem constant. *)
Record progress := { terms_so_far : listing; clauses_so_far : clauses; unused : nat }.

Section Refutation.
Variables (hash : term -> N) (c : certificate).

Definition derive (p : progress) (cl : clause) (unused' : nat) : progress :=
  let (l, ls) := literals hash (terms_so_far p) cl in
  {| terms_so_far := l; clauses_so_far := add_clause (clauses_so_far p) ls; unused := unused' |}.

Definition build (p : progress) (o : op) (positions : list N) : option progress :=
  let? args := all_some (map (term_at (terms_so_far p)) positions) in
  let o := match o, args with Ite _, [_; _; last] => Ite (sort_of last) | _, _ => o end in
  let t := make o args in
  provided (node_ok c (Node o args))
    {| terms_so_far := fst (enlist hash (terms_so_far p) t (closed t));
       clauses_so_far := clauses_so_far p; unused := unused p |}.

Definition skolem (p : progress) (universal : term) (first : nat) : option progress :=
  match universal with
  | Node (ForAll ss) [inside] =>
      if (unused p <=? first) && (params_below universal <=? first) then
        Some (derive p [(universal, true); (instantiate inside (param_terms first ss), false)] (first + length ss))
      else None
  | _ => None
  end.

Definition signed_formula (l : listing) (code : N) : option (term * bool) :=
  let? t := closed_at l (N.div2 code) in provided (sort_of t =? 0) (t, N.even code).

Definition resolve (p : progress) (codes reasons : list N) : option progress :=
  let? cl := all_some (map (signed_formula (terms_so_far p)) codes) in
  let (l, ls) := literals hash (terms_so_far p) cl in
  provided (follows (clauses_so_far p) ls reasons)
    {| terms_so_far := l; clauses_so_far := add_clause (clauses_so_far p) ls; unused := unused p |}.

(** The clause of a step whose rule needs nothing but terms. *)
Definition by_rule (l : listing) (s : step) : option clause :=
  let named := closed_at l in
  let weighted pairs := all_some (map (fun '(position, weight) => let? t := named position in Some (t, weight)) pairs) in
  match s with
  | DefineCase t case => let? t := named t in match define t case with None => define_integer c t case | cl => cl end
  | Instance universal args =>
      let? universal := named universal in let? args := all_some (map named args) in instance universal args
  | EqualityChain path => let? path := all_some (map named path) in chain path
  | Congruence a b => let? a := named a in let? b := named b in congruence a b
  | Exhaust t => let? t := named t in exhaust c t
  | Distinct a b => let? a := named a in let? b := named b in distinct c a b
  | Linear atoms => let? atoms := weighted atoms in linear c atoms
  | Sums parts points =>
      let? parts := weighted parts in
      let? points := all_some (map (fun point => all_some (map named point)) points) in sums c parts points
  | Interval low high => let? low := named low in let? high := named high in count_interval c low high
  | Injection from to relation =>
      let? from := named from in let? to := named to in let? relation := named relation in injection c from to relation
  | Build _ _ | Skolem _ _ | Resolve _ _ => None
  end.

Definition take (p : progress) (s : step) : option progress :=
  match s with
  | Build o args => build p o args
  | Skolem universal first => let? universal := closed_at (terms_so_far p) universal in skolem p universal first
  | Resolve codes reasons => resolve p codes reasons
  | _ => let? cl := by_rule (terms_so_far p) s in Some (derive p cl (unused p))
  end.

Fixpoint reaches_empty (p : progress) (steps : list step) : bool :=
  match steps with
  | [] => ends_empty (clauses_so_far p)
  | s :: rest => match take p s with Some p' => reaches_empty p' rest | None => false end
  end.

Definition refutes (claim : implication) (steps : list step) : bool :=
  let first := Nat.max (params_below (given claim)) (params_below (goal claim)) in
  let start := {| terms_so_far := no_terms; clauses_so_far := no_clauses; unused := first |} in
  reaches_empty (derive (derive start [(given claim, true)] first) [(goal claim, false)] first) steps.

Context {U : Type} {D : Domain U}.
Hypothesis kinds : have_kinds (all_sorts c).

Section OneView.
Variable v : view U.
Hypothesis orders : are_founded (claim c) (v Rigid).

Definition true_so_far (p : progress) (params : nat -> value U) : Prop :=
  forall model, reflects v params model (terms_so_far p) -> models model (clauses_so_far p).

(** Some values for the variables in use make all clauses true, whatever the others are. *)
Definition consistent (p : progress) : Prop :=
  exists chosen, forall params, (forall i, i < unused p -> params i = chosen i) -> true_so_far p params.

Lemma derive_sound p cl unused' params :
  true_so_far p params -> satisfied v params cl -> true_so_far (derive p cl unused') params.
Proof.
  intros Hp Hcl model. unfold derive. pose proof (literals_spec hash v params model cl (terms_so_far p)) as Hspec.
  destruct (literals _ _ cl). intros [Hbefore Hsame]%Hspec. apply models_add; [auto | now apply Hsame].
Qed.

Lemma unused_derive p cl unused' : unused (derive p cl unused') = unused'.
Proof. unfold derive. now destruct (literals _ _ cl). Qed.

Lemma by_rule_sound l s cl params : by_rule l s = Some cl -> satisfied v params cl.
Proof.
  destruct s; cbn [by_rule]; repeat destruct (closed_at l _); repeat destruct (all_some _); try discriminate;
    eauto using instance_sound, chain_sound, congruence_sound, exhaust_sound, distinct_sound,
      linear_sound, sums_sound, count_interval_sound, injection_sound.
  destruct (define _ _) eqn:Hcase; [intros [= <-]|]; eauto using define_sound, define_integer_sound.
Qed.

Lemma build_sound p o args p' : consistent p -> build p o args = Some p' -> consistent p'.
Proof.
  intros [chosen Hp]. unfold build. destruct (all_some _); [|discriminate]. intros [_ <-]%provided_inv.
  exists chosen. intros params Hparams model [Hbefore _]%enlist_spec. now apply (Hp params).
Qed.

Lemma resolve_sound p codes reasons p' : consistent p -> resolve p codes reasons = Some p' -> consistent p'.
Proof.
  intros [chosen Hp]. unfold resolve. destruct (all_some _) as [cl|]; [|discriminate].
  pose proof (fun params model => literals_spec hash v params model cl (terms_so_far p)) as Hspec.
  destruct (literals _ _ cl). intros [Hfollows <-]%provided_inv.
  exists chosen. intros params Hparams model [Hbefore%(Hp params Hparams) _]%Hspec.
  apply models_add; eauto using follows_sound.
Qed.

Lemma skolem_sound p universal first p' : consistent p -> skolem p universal first = Some p' -> consistent p'.
Proof.
  intros [chosen Hp]. destruct universal as [[| | | | | | | | |ss| | | | | |] [|inside []]]; try discriminate. unfold skolem.
  destruct (Nat.leb_spec (unused p) first), (Nat.leb_spec (params_below (Node (ForAll ss) [inside])) first)
    as [Hfresh|];
    try discriminate.
  intros [= <-]. destruct (skolemise v chosen ss inside first Hfresh) as (xs & _ & Hcounterexample).
  exists (rebind chosen first xs). rewrite unused_derive. intros params Hparams. apply derive_sound.
  - apply Hp. intros i Hi. now rewrite Hparams, rebind_below by lia.
  - apply NNPP. intros Hneither. apply Hneither. left. unfold has_sign, true_under. cbn [fst snd].
    rewrite (eval_params_below v params chosen) by (intros i Hi; now rewrite Hparams, rebind_below by lia).
    apply (Hcounterexample params Hparams), NNPP. intros Hfails. apply Hneither. right. now left.
Qed.

Lemma take_sound p s p' : consistent p -> take p s = Some p' -> consistent p'.
Proof.
  intros Hp. assert (Hrule : (let? cl := by_rule (terms_so_far p) s in Some (derive p cl (unused p))) = Some p' ->
                             consistent p').
  { destruct (by_rule _ s) as [cl|] eqn:Hcl; [intros [= <-] | discriminate]. destruct Hp as [chosen Hp].
    exists chosen. rewrite unused_derive. eauto using derive_sound, by_rule_sound. }
  destruct s; try exact Hrule; cbn [take].
  - now apply build_sound.
  - destruct (closed_at _ _); [now apply skolem_sound | discriminate].
  - now apply resolve_sound.
Qed.

Lemma reaches_empty_sound steps : forall p, consistent p -> reaches_empty p steps = false.
Proof.
  induction steps as [|s rest IH]; intros p Hp; cbn [reaches_empty].
  - destruct Hp as [chosen Hp]. apply (Hp chosen) with
      (model := fun position => exists t, term_at (terms_so_far p) position = Some t /\ true_in v chosen t); [auto|].
    intros position t ->. split; [now intros (? & [= <-] & ?) | eauto].
  - destruct (take p s) as [p'|] eqn:Htake; eauto using take_sound.
Qed.
End OneView.

Theorem refutes_sound r p steps : are_founded (claim c) (immutable r) -> refutes p steps = true -> valid r p.
Proof.
  intros Horders Hrefutes now next chosen v Hgiven. apply NNPP. intros Hgoal. unfold refutes in Hrefutes.
  rewrite (reaches_empty_sound v Horders) in Hrefutes; [discriminate|].
  exists chosen. rewrite unused_derive. intros params Hparams. repeat apply derive_sound.
  - intros model _. apply models_no_clauses.
  - left. unfold has_sign, true_under. cbn [fst snd].
    now rewrite (eval_params_below v params chosen) by (intros i Hi; apply Hparams; lia).
  - left. unfold has_sign, true_under. cbn [fst snd].
    now rewrite (eval_params_below v params chosen) by (intros i Hi; apply Hparams; lia).
Qed.

End Refutation.
