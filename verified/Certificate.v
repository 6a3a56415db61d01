(** The data of a certificate, as in docs/format.md, without names. The theorem holds for all of it,
    so only the [claim] has to be decoded faithfully. *)

From Coq Require Import List BinInt NArith PeanoNat.
From Rankcert Require Import Meaning.

(** * The proof *)

Inductive fact :=
| Lemma_ (formula : term)
| Least (params tuple : list sort) (order member : term)
| Pigeonhole (params : list sort) (element : sort) (image : term)
| Witness (f : symbol) (such_that : term)
| Define (f : symbol) (value : term).

Inductive site := Shrinks | Swaps | Outweighs | Stays | Moves.

Record hint := { hint_site : site; hint_transition : option nat; hint_terms : list term }.

Inductive constructor :=
| Bin (formula : term)
| Pos (terms : list term) (order : term)
| Pw (parts : nat)
| Lex (parts : nat)
| Lin (guards : list term)
| DomPw (tuple : list sort) (hints : list hint)
| DomPerm (tuple : list sort) (swaps : nat) (hints : list hint)
| DomLex (tuple : list sort) (order : term) (hints : list hint)
| DomLin (tuple : list sort) (order guard : term) (hints : list hint).

Record link := { link_argument : nat; link_args : list term }.

Inductive method :=
| Ranked (pending helpful : list term) (ranking : list constructor)
| Chain (links : list link).

Record phase := { phase_lemma : option term; phase_after : list nat; phase_uniform : list nat }.

Record argument := { proves : property; uses : list nat; by_method : method; its_phase : phase }.

Inductive meaning :=
| Until (meanwhile finally : term)
| Ghost (start : term) (updates : list term).

Record finite_set := { the_set : set; first_bound : term; step_bounds : list term }.

(** * Premises and their evidence *)

Inductive label :=
| OfLemma (fact : nat)
| Initiation (invariant : nat)
| Consecution (invariant transition : nat)
| Always (claim transition : nat)
| Trigger (argument pending : nat)
| StaysPending (argument pending transition : nat)
| IsConserved (argument transition : nat)
| SomeHelpful (argument : nat)
| StaysHelpful (argument assumption transition : nat)
| IsReduced (argument assumption transition : nat)
| Link (argument link : nat)
| Settles (argument transition : nat)
| Helps (argument assumption : nat).

Record implication := { given : term; goal : term }.

Notation premise := (label * implication)%type (only parsing).

Inductive step :=
| Build (o : op) (args : list N)
| DefineCase (t : N) (case : nat)
| Instance (universal : N) (args : list N)
| Skolem (universal : N) (first : nat)
| EqualityChain (path : list N)
| Congruence (left right : N)
| Exhaust (t : N)
| Distinct (left right : N)
| Resolve (clause reasons : list N)
| Linear (atoms : list (N * Z))
| Sums (sums : list (N * Z)) (points : list (list N))
| Interval (low high : N)
| Injection (from to relation : N).

(** * Beside the theorem *)

(** For each symbol, its values at all arguments. *)
Notation tables := (list (list nat)) (only parsing).

(** A transition, and its arguments. *)
Notation move := (nat * list nat)%type (only parsing).

Record first_step := { first_sizes : list nat; first_now : tables; first_next : tables; first_move : move }.

Record fair_trace := {
  trace_sizes : list nat;
  trace_params : list nat;
  trace_states : list tables;
  trace_moves : list move;
  loops_to : nat;
  triggered_at : nat
}.

Record fair_loop := { loop_property : nat; loop_params : list term; loop_start : nat; loop_trigger : nat }.

Record symbolic_run := {
  run_sizes : list nat;
  run_states : list (list term);
  run_moves : list (nat * list term);
  run_loop : option fair_loop;
  run_evidence : list step
}.

Record successor := {
  successor_transition : nat;
  choices : list sort;
  successor_guard : term;
  successor_updates : list (symbol * term)
}.

Record no_deadlock := {
  successors : list successor;
  deadlock_premises : list implication;
  deadlock_evidence : list (list step)
}.

(** * The whole *)

Record certificate := {
  format_number : nat;
  nodes : list term;
  claim : statement;
  proof_sorts : list kind;
  proof_symbols : list declaration;
  facts : list fact;
  invariants : list term;
  arguments_of : list argument;
  meanings : list (symbol * meaning);
  finite_sets : list finite_set;
  abbreviations : list (list sort * term);
  premises : list premise;
  evidence : option (list (list step));
  shown_first_step : option first_step;
  shown_fair_traces : list (option fair_trace);
  shown_no_deadlock : option no_deadlock;
  shown_runs : list symbolic_run
}.

Definition from_format_2 (c : certificate) : bool := 2 <=? format_number c.

Definition from_format_3 (c : certificate) : bool := 3 <=? format_number c.

Definition all_sorts (c : certificate) : list kind := sorts (claim c) ++ proof_sorts c.

Definition all_symbols (c : certificate) : list declaration := symbols (claim c) ++ proof_symbols c.

Definition proved_sets (c : certificate) : list set := map the_set (finite_sets c).
