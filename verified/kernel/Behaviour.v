(** What the rules are proved about: a path or a trace of the system, on which the proof's sorts and
    symbols have their meanings. [Expand.v] shows that every path and trace gives one. *)

From Rankcert Require Export Sorts Definitions.

(** The states that are [reached] are all of a trace's, or the first few of a path's. A formula of
    one state is read in the step that leaves it, like any other. *)
Record behaviour {U : Type} {D : Domain U} (c : certificate) := {
  the_run :> run U;
  reached : nat -> Prop;
  moves : nat -> nat * list (value U);
  reached_before : forall i, reached (S i) -> reached i;
  sorts_have_kinds : have_kinds (all_sorts c);
  orders_are_founded : are_founded (claim c) (immutable the_run);
  starts_finite : Forall (is_finite (in_step the_run 0)) (initially_finite (claim c));
  starts_initial : initial (claim c) (in_step the_run 0);
  stays_legal : forall i, reached i -> legal (claim c) (in_step the_run i);
  moves_are_taken : forall i, reached (S i) ->
    exists t, nth_error (transitions (claim c)) (fst (moves i)) = Some t /\
              takes (claim c) t (snd (moves i)) (in_step the_run i);
  symbols_obey : forall f def, In (f, def) (definitions c) -> obeys c moves the_run f def
}.

Arguments reached {U D c}.
Arguments moves {U D c}.
Arguments reached_before {U D c}.
Arguments sorts_have_kinds {U D c}.
Arguments orders_are_founded {U D c}.
Arguments starts_finite {U D c}.
Arguments starts_initial {U D c}.
Arguments stays_legal {U D c}.
Arguments moves_are_taken {U D c}.
Arguments symbols_obey {U D c}.
