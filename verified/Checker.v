(** The checker, and the theorem that it is right. *)

From Coq Require Import NArith.
From Rankcert Require Import Sorts Premise Definitions System Facts FiniteSets Invariants Liveness Deadlock.
From Rankcert Require Import Interpret Expand Derivation Refutation Traces Runs.

(** Where there is a number, it is the position of the first item that is wrong. *)
Inductive flaw :=
| InSignature
| InTerm (position : nat)
| InStatement
| InDefinitions
| InFact (position : nat)
| InInvariant (position : nat)
| InFiniteSets
| InAbbreviation (position : nat)
| InArgument (position : nat)
| Unproved (property : nat)
| WrongPremises
| InFirstStep
| InFairTrace (property : nat)
| InSymbolicRun (position : nat)
| InNoDeadlock
| InEvidence (premise : nat).

Inductive verdict := Accepted | NoEvidence | Rejected (why : flaw).

Fixpoint first_failure {A} (test : A -> bool) (position : nat) (l : list A) : option nat :=
  match l with [] => None | x :: rest => if test x then first_failure test (S position) rest else Some position end.

Lemma no_failure {A} (test : A -> bool) l :
  forall position, first_failure test position l = None -> forallb test l = true.
Proof.
  induction l as [|x l IH]; intros position; cbn; [reflexivity|]. destruct (test x); [apply IH | discriminate].
Qed.

Fixpoint position_of_none {A} (l : list (option A)) : nat :=
  match l with Some _ :: rest => S (position_of_none rest) | _ => 0 end.

Local Notation "'require' test 'else' why ; rest" := (if test then rest else Rejected why)
  (at level 200, right associativity, only parsing).

Local Notation "'require_all' test 'of' items 'else' why ; rest" :=
  (match first_failure test 0 items with Some position => Rejected (why position) | None => rest end)
  (at level 200, right associativity, only parsing).

Section Checker.
(** Any function will do. A good one makes the checker fast. *)
Variable hash : term -> N.
Variable c : certificate.

(** Each implication with its refutation, and then anything that is left over. *)
Fixpoint side_by_side (ps : list implication) (refutations : list (list step)) :
  list (option (implication * list step)) :=
  match ps, refutations with
  | [], [] => []
  | p :: ps, steps :: refutations => Some (p, steps) :: side_by_side ps refutations
  | _, _ => [None]
  end.

Definition is_refuted (pair : option (implication * list step)) : bool :=
  match pair with Some (p, steps) => refutes hash c p steps | None => false end.

Definition shows_fair_trace (entry : nat * option fair_trace) : bool :=
  match nth_error (properties (claim c)) (fst entry), snd entry with
  | Some p, Some t => fair_trace_ok c (trace_sizes t) p t
  | Some _, None => true
  | None, _ => false
  end.

Definition shows_no_deadlock (proof : no_deadlock) : bool :=
  match against_deadlock c (all_knowledge c) (successors proof) with
  | Some required =>
      pairwise implication_eqb required (deadlock_premises proof) &&
      forallb is_refuted (side_by_side (deadlock_premises proof) (deadlock_evidence proof))
  | None => false
  end.

Definition shows_run (run : symbolic_run) : bool :=
  match run_premise c run with Some p => refutes hash c p (run_evidence run) | None => false end.

Definition if_present {A} (test : A -> bool) (part : option A) : bool :=
  match part with Some x => test x | None => true end.

Definition check : verdict :=
  require signature_ok c else InSignature;
  require_all node_ok c of nodes c else InTerm;
  require statement_ok c else InStatement;
  require definitions_ok c else InDefinitions;
  require sets_ok c else InFiniteSets;
  require_all fact_ok c of facts c else InFact;
  require_all admits_formula [] Now of invariants c else InInvariant;
  require_all (fun '(scope, t) => sorts_ok c scope && admits scope Next t) of abbreviations c else InAbbreviation;
  require_all is_argued c of properties (claim c) else Unproved;
  let derived := liveness_premises c (all_knowledge c) in
  match all_some derived with
  | None => Rejected (InArgument (position_of_none derived))
  | Some by_argument =>
      require pairwise premise_eqb (required_premises c by_argument) (premises c) else WrongPremises;
      require if_present (fun s => first_step_ok c (first_sizes s) s) (shown_first_step c) else InFirstStep;
      require_all shows_fair_trace of numbered 0 (shown_fair_traces c) else InFairTrace;
      require_all shows_run of shown_runs c else InSymbolicRun;
      require if_present shows_no_deadlock (shown_no_deadlock c) else InNoDeadlock;
      match evidence c with
      | None => NoEvidence
      | Some refutations =>
          require_all is_refuted of side_by_side (map snd (premises c)) refutations else InEvidence;
          Accepted
      end
  end.

Lemma refuted_are_valid ps : forall refutations,
  forallb is_refuted (side_by_side ps refutations) = true -> Forall (logically_valid c) ps.
Proof.
  induction ps as [|p ps IH]; intros [|steps refutations]; try discriminate; [constructor|].
  intros [Hrefuted Hrest%IH]%andb_prop. constructor; [|exact Hrest]. intros U D r Hkinds Horders.
  exact (refutes_sound hash c Hkinds r _ _ Horders Hrefuted).
Qed.

Lemma same_implications ps : forall qs, pairwise premise_eqb ps qs = true -> map snd ps = map snd qs.
Proof.
  induction ps as [|p ps IH]; intros [|q qs]; try discriminate; [reflexivity|].
  intros [[_ Hp%implication_eqb_eq]%andb_prop Hrest%IH]%andb_prop. cbn. congruence.
Qed.

(** All that an accepted certificate establishes. *)
Record established : Prop := {
  is_true_everywhere : is_theorem (claim c);
  first_step_exists : shown_first_step c <> None -> has_first_step (claim c);
  fair_traces_exist : forall n t, nth_error (shown_fair_traces c) n = Some (Some t) ->
    exists p, nth_error (properties (claim c)) n = Some p /\ has_fair_trace (claim c) p;
  runs_exist : forall run, In run (shown_runs c) ->
    has_first_step (claim c) /\
    forall l, run_loop run = Some l ->
      exists p, nth_error (properties (claim c)) (loop_property l) = Some p /\ has_fair_trace (claim c) p;
  never_stops : shown_no_deadlock c <> None -> deadlock_free (claim c)
}.

(** Passes the next test of [check], and names the fact that it held. *)
Local Ltac pass name :=
  match goal with
  | |- (if ?test then _ else _) = Accepted -> _ => destruct test eqn:name; [|discriminate]
  | |- match first_failure ?test 0 ?items with _ => _ end = Accepted -> _ =>
      destruct (first_failure test 0 items) eqn:name; [discriminate | apply no_failure in name]
  end.

Theorem check_sound : check = Accepted -> established.
Proof.
  unfold check. pass Hsignature. pass Hterms. pass Hstated. pass Hdefined. pass Hsets. pass Hfacts.
  pass Hinvariants. pass Habbreviations. pass Hargued. apply statement_ok_spec in Hstated.
  cbv zeta. destruct (all_some _) as [by_argument|] eqn:Harguments; [|discriminate].
  pass Hpremises. pass Hfirst. pass Htraces. pass Hruns. pass Hdeadlock.
  destruct (evidence c) as [refutations|]; [|discriminate].
  pass Hvalid. intros _. apply refuted_are_valid in Hvalid. rewrite <- (same_implications _ _ Hpremises) in Hvalid.
  split.
  - now apply (statement_is_theorem c by_argument).
  - destruct (shown_first_step c); [eauto using first_step_sound | contradiction].
  - intros n t Ht.
    assert (Hin : In (n, Some t) (numbered 0 (shown_fair_traces c))) by (apply in_numbered; now exists n).
    apply (forallb_In Htraces) in Hin. unfold shows_fair_trace in Hin. cbn [fst snd] in Hin.
    destruct (nth_error (properties _) n); [eauto using fair_trace_sound | discriminate].
  - intros run Hrun%(forallb_In Hruns). unfold shows_run in Hrun.
    destruct (run_premise c run) as [p|] eqn:Hp; [|discriminate]. apply (run_sound c run p Hsignature Hstated Hp).
    intros U D r Hkinds Horders. exact (refutes_sound hash c Hkinds r _ _ Horders Hrun).
  - destruct (shown_no_deadlock c) as [proof|]; [intros _ | contradiction].
    unfold if_present, shows_no_deadlock in Hdeadlock.
    destruct (against_deadlock _ _ _) as [required|] eqn:Hrequired; [|discriminate].
    apply andb_prop in Hdeadlock as [Hsame Hrefuted%refuted_are_valid].
    apply pairwise_eq in Hsame as ->; [|auto using implication_eqb_eq].
    eapply statement_is_deadlock_free; eassumption.
Qed.

(** A [trace] must give the temporal relations their meanings. That rules out no behaviour of the system. *)
Theorem temporal_relations_exclude_nothing : check = Accepted ->
  forall U (D : Domain U) (r : run U), (forall n, path (claim c) r n) ->
    exists r', agree_below (length (symbols (claim c))) r r' /\ trace (claim c) r'.
Proof.
  unfold check. pass Hsignature. pass Hterms. pass Hstated. pass Hdefined. intros _ U D r.
  apply label_trace; auto using statement_ok_spec.
Qed.

End Checker.
