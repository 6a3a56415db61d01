(** What a statement means.

    This file needs no other, and is all that one must read to know what [Checker.check_sound] says.
    It has definitions only. The last ones are [is_theorem], and the three things that a certificate
    may show beside a theorem. *)

From Coq Require Import List BinInt ClassicalEpsilon.
Import ListNotations.

(** * Terms *)

(** Sort 0 is [bool], and the declared sorts count from 1. Symbols count from 0. *)
Notation sort := nat (only parsing).
Notation symbol := nat (only parsing).

(** An immutable symbol is [Rigid]. A mutable one is read before a step or after it. *)
Inductive tense := Rigid | Now | Next.

Inductive op :=
| Bound (index : nat) (s : sort)  (* Index 0 is the last variable of the nearest [ForAll] or [Total]. *)
| Param (index : nat) (s : sort)  (* A parameter of a transition, a property or the like. *)
| Value (s : sort) (index : nat)  (* A value of an enum. *)
| Apply (when : tense) (f : symbol) (s : sort)
| Not
| And
| Or
| Equal
| Ite (s : sort)
| ForAll (variables : list sort)
| Number (s : sort) (z : Z)
| Plus (s : sort)
| Times (s : sort) (factor : Z)
| Quotient (s : sort) (divisor : Z)
| AtMost
| Total (s : sort) (variables : list sort).  (* The sum at all values of the variables. *)

Inductive term := Node (o : op) (args : list term).

Definition result_sort (o : op) : sort :=
  match o with
  | Bound _ s | Param _ s | Value s _ | Apply _ _ s | Ite s => s
  | Number s _ | Plus s | Times s _ | Quotient s _ | Total s _ => s
  | Not | And | Or | Equal | ForAll _ | AtMost => 0
  end.

(** * Statements *)

Inductive kind := Any | Finite | Enum (size : nat) | Integers.

Record declaration := { arguments : list sort; result : sort; mutable : bool }.

Record transition := { parameters : list sort; modifies : list symbol; body : term }.

(** The parameters of [recurrent] are the property's, and then these. *)
Record fairness := { fair_parameters : list sort; recurrent : term }.

(** Without a [whenever], the trigger is the initial condition. *)
Record property := {
  quantified : list sort;
  assumed : list fairness;
  whenever : option term;
  eventually : term
}.

(** For each value of [set_parameters], the values of [set_tuple] of which [member] holds. *)
Record set := { set_parameters : list sort; set_tuple : list sort; member : term }.

Inductive foundedness := Well | Natural.

(** The temporal formula "[meanwhile] until [finally]". Others are written with it: ◇a is
    "true until a", and □a is ¬◇¬a. *)
Record until := { until_parameters : list sort; meanwhile : term; finally : term }.

(** Each of [temporal] is named by a mutable relation. These are numbered after [symbols]. *)
Record statement := {
  sorts : list kind;
  symbols : list declaration;
  axioms : list term;
  derived : list (symbol * term);
  inits : list term;
  transitions : list transition;
  safety : list term;
  always : list term;
  properties : list property;
  founded : list (symbol * foundedness);
  initially_finite : list set;
  temporal : list until
}.

(** * Structures *)

(** An element is a number, or anything of an arbitrary type [U]. A value is an element with its
    sort, so sorts are disjoint. *)
Definition value (U : Type) : Type := sort * (nat + U).

(** The elements of each sort. Each has the number 0, so none is empty; [bool] has false and true,
    as 0 and 1. Every structure has this form once its elements are renamed. *)
Class Domain (U : Type) := {
  contains : sort -> nat + U -> Prop;
  contains_zero : forall s, contains s (inl 0);
  booleans : forall e, contains 0 e <-> e = inl 0 \/ e = inl 1
}.

(** A state gives each symbol a function. *)
Definition state (U : Type) : Type := symbol -> list (value U) -> value U.

(** What a term sees: the immutable symbols, and the mutable ones before and after a step. *)
Definition view (U : Type) : Type := tense -> state U.

(** Any infinite sequence of states. The immutable symbols are kept apart, so they cannot change. *)
Record run (U : Type) := { immutable : state U; states : nat -> state U }.
Arguments immutable {U}.
Arguments states {U}.

Definition finite {A : Type} (P : A -> Prop) : Prop := exists l, forall x, P x -> In x l.

Notation decide := excluded_middle_informative.

(** * Integers *)

(** In a sort of integers, the elements with the numbers 0, 1, 2, 3, 4, … are 0, -1, 1, -2, 2, …. *)
Definition of_integer {U} (s : sort) (z : Z) : value U :=
  (s, inl (Z.to_nat (if z <? 0 then - 2 * z - 1 else 2 * z)%Z)).

Definition integer {U} (x : value U) : Z :=
  match snd x with
  | inl n => let n := Z.of_nat n in (if n mod 2 =? 0 then n / 2 else - ((n + 1) / 2))%Z
  | inr _ => 0%Z
  end.

Definition add_all : list Z -> Z := fold_right Z.add 0%Z.

(** The sum of [f] over [P]. It is 0 if infinitely many of its terms are not. *)
Definition total {A} (P : A -> Prop) (f : A -> Z) : Z :=
  match decide (exists l, NoDup l /\ forall x, In x l <-> P x /\ f x <> 0%Z) with
  | left some_list => add_all (map f (proj1_sig (constructive_indefinite_description _ some_list)))
  | right _ => 0%Z
  end.

(** * The values of terms *)

Section Meaning.
Context {U : Type} {D : Domain U}.

Definition of_sort (s : sort) (x : value U) : Prop := fst x = s /\ contains s (snd x).

Definition tuple : list sort -> list (value U) -> Prop := Forall2 of_sort.

Definition zero (s : sort) : value U := (s, inl 0).

Definition truth (P : Prop) : value U := if decide P then (0, inl 1) else zero 0.

Definition is_true (x : value U) : Prop := x = (0, inl 1).

(** Every value is read as one of its term's sort. That changes nothing if terms and states are
    well sorted. It spares us saying that they are: any other state acts like one that is. *)
Definition as_sort (s : sort) (x : value U) : value U := if decide (of_sort s x) then x else zero s.

Definition item (xs : list (value U)) (i : nat) : value U := nth i xs (zero 0).

(** The value of a term. [bound] has those of the quantified variables, innermost first. *)
Fixpoint eval (v : view U) (params : nat -> value U) (bound : list (value U)) (t : term) : value U :=
  let 'Node o args := t in
  let values := map (eval v params bound) args in
  as_sort (result_sort o)
    match o with
    | Bound i _ => item bound i
    | Param i _ => params i
    | Value s i => (s, inl i)
    | Apply when f _ => v when f values
    | Not => truth (~ is_true (item values 0))
    | And => truth (Forall is_true values)
    | Or => truth (Exists is_true values)
    | Equal => truth (item values 0 = item values 1)
    | Ite _ => if decide (is_true (item values 0)) then item values 1 else item values 2
    | ForAll variables =>
        truth (forall xs, tuple variables xs ->
                 is_true (item (map (eval v params (rev xs ++ bound)) args) 0))
    | Number s z => of_integer s z
    | Plus s => of_integer s (add_all (map integer values))
    | Times s factor => of_integer s (factor * integer (item values 0))
    | Quotient s divisor => of_integer s (integer (item values 0) / divisor)  (* It rounds down. *)
    | AtMost => truth (integer (item values 0) <= integer (item values 1))%Z
    | Total s variables =>
        of_integer s (total (tuple variables) (fun xs =>
          integer (item (map (eval v params (rev xs ++ bound)) args) 0)))
    end.

(** The formula holds, with [xs] for its parameters. *)
Definition holds (v : view U) (xs : list (value U)) (t : term) : Prop :=
  is_true (eval v (item xs) [] t).

Definition between (fixed now next : state U) : view U :=
  fun when => match when with Rigid => fixed | Now => now | Next => next end.

Definition in_state (r : run U) (i : nat) : view U := between (immutable r) (states r i) (states r i).

Definition in_step (r : run U) (i : nat) : view U := between (immutable r) (states r i) (states r (S i)).

(** * What a statement assumes *)

Definition has_kind (s : sort) (k : kind) : Prop :=
  match k with
  | Any => True
  | Finite => finite (contains s)
  | Enum size => forall e, contains s e <-> exists i, i < size /\ e = inl i
  | Integers => forall e, contains s e <-> exists i, e = inl i
  end.

Definition have_kinds (kinds : list kind) : Prop :=
  forall n k, nth_error kinds n = Some k -> has_kind (S n) k.

(** The sort that a binary relation orders. *)
Definition ordered_sort (st : statement) (f : symbol) : sort :=
  match nth_error (symbols st) f with Some d => hd 0 (arguments d) | None => 0 end.

Definition is_founded (st : statement) (fixed : state U) (f : symbol) (how : foundedness) : Prop :=
  let element := of_sort (ordered_sort st f) in
  let below x y := is_true (fixed f [x; y]) in
  (~ exists x : nat -> value U, forall n, element (x n) /\ below (x (S n)) (x n)) /\
  (how = Natural -> forall y, element y -> finite (fun x => element x /\ ~ below y x)).

Definition are_founded (st : statement) (fixed : state U) : Prop :=
  forall f how, In (f, how) (founded st) -> is_founded st fixed f how.

Definition is_finite (v : view U) (s : set) : Prop :=
  forall ps, tuple (set_parameters s) ps ->
    finite (fun xs => tuple (set_tuple s) xs /\ holds v (ps ++ xs) (member s)).

(** * Paths and traces *)

Definition initial (st : statement) (v : view U) : Prop := Forall (holds v []) (inits st).

(** What every state satisfies. *)
Definition legal (st : statement) (v : view U) : Prop :=
  Forall (holds v []) (axioms st ++ map snd (derived st)).

Definition unchanged (st : statement) (t : transition) (f : symbol) : Prop :=
  f < length (symbols st) /\ ~ In f (modifies t ++ map fst (derived st)).

Definition takes (st : statement) (t : transition) (xs : list (value U)) (v : view U) : Prop :=
  tuple (parameters t) xs /\ holds v xs (body t) /\ forall f, unchanged st t f -> v Next f = v Now f.

Definition is_step (st : statement) (v : view U) : Prop :=
  exists t xs, In t (transitions st) /\ takes st t xs v.

(** The first [n] steps of the run are the system's. Nothing is said of the rest. *)
Record path (st : statement) (r : run U) (n : nat) : Prop := {
  path_sorts : have_kinds (sorts st);
  path_founded : are_founded st (immutable r);
  path_finite : Forall (is_finite (in_state r 0)) (initially_finite st);
  path_initial : initial st (in_state r 0);
  path_legal : forall i, i <= n -> legal st (in_state r i);
  path_steps : forall i, i < n -> is_step st (in_step r i)
}.

(** At each point of the run, the relation [f] has the truth value of the temporal formula. *)
Definition means_until (r : run U) (f : symbol) (u : until) : Prop :=
  forall i xs, tuple (until_parameters u) xs ->
    is_true (states r i f xs) <->
    exists j, i <= j /\ holds (in_step r j) xs (finally u) /\
              forall k, i <= k < j -> holds (in_step r k) xs (meanwhile u).

(** All steps are the system's, and the temporal relations have their meanings. The second part
    rules out no behaviour: see [Checker.temporal_relations_exclude_nothing]. *)
Definition trace (st : statement) (r : run U) : Prop :=
  (forall n, path st r n) /\
  forall n u, nth_error (temporal st) n = Some u -> means_until r (length (symbols st) + n) u.

(** * What a statement claims *)

(** For all values of its own parameters, the formula holds of infinitely many steps. *)
Definition recurs (r : run U) (hs : list (value U)) (a : fairness) : Prop :=
  forall xs, tuple (fair_parameters a) xs ->
    forall i, exists j, i <= j /\ holds (in_step r j) (hs ++ xs) (recurrent a).

Definition fair (r : run U) (p : property) (hs : list (value U)) : Prop :=
  Forall (recurs r hs) (assumed p).

Definition triggered (st : statement) (v : view U) (p : property) (hs : list (value U)) : Prop :=
  match whenever p with Some t => holds v hs t | None => initial st v end.

(** For all values of the parameters at which the run is fair: □(whenever → ◇eventually). *)
Definition responds (st : statement) (r : run U) (p : property) : Prop :=
  forall hs, tuple (quantified p) hs -> fair r p hs ->
    forall i, triggered st (in_step r i) p hs ->
      exists j, i <= j /\ holds (in_step r j) hs (eventually p).

Record claims_hold (st : statement) (r : run U) : Prop := {
  safety_holds : forall n, path st r n -> Forall (holds (in_state r n) []) (safety st);
  always_holds : forall n, path st r (S n) -> Forall (holds (in_step r n) []) (always st);
  properties_hold : trace st r -> Forall (responds st r) (properties st)
}.

(** A property's trigger; but "whenever x, y and z, eventually false" claims that z fails, and is
    not empty if x and y can hold in an initial state. *)
Definition occasion (st : statement) (v : view U) (p : property) (hs : list (value U)) : Prop :=
  triggered st v p hs \/
  exists x y z, whenever p = Some (Node And [x; y; z]) /\ eventually p = Node Or [] /\
                initial st v /\ holds v hs x /\ holds v hs y.

End Meaning.

(** The claims hold of every run, over every domain, finite or not. *)
Definition is_theorem (st : statement) : Prop :=
  forall (U : Type) (D : Domain U) (r : run U), claims_hold st r.

(** * Beside a theorem *)

Definition has_first_step (st : statement) : Prop :=
  exists (U : Type) (D : Domain U) (r : run U), path st r 1.

Definition has_fair_trace (st : statement) (p : property) : Prop :=
  exists (U : Type) (D : Domain U) (r : run U) hs i,
    trace st r /\ tuple (quantified p) hs /\ fair r p hs /\ occasion st (in_step r i) p hs.

(** Each reachable state has a step to a legal state. *)
Definition deadlock_free (st : statement) : Prop :=
  forall (U : Type) (D : Domain U) (r : run U) n, path st r n ->
    exists next, is_step st (between (immutable r) (states r n) next) /\
                 legal st (between (immutable r) next next).
