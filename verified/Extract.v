(** Extracts the checker to OCaml, and prints the axioms that its theorems rest on. The directives
    here are trusted, as docs/trust.md says. *)

From Coq Require Import Arith Extraction ExtrOcamlBasic.

(** Nothing is imported from these, so each axiom is printed with the name of its file. *)
From Rankcert Require Terms Checker Examples.

(** Numbers are machine integers of 63 bits. Those in a file are below 2³². The checker adds a few of
    them, and multiplies one only by a number that is at most one more than the length of a table. *)
Extract Inductive nat => "int" ["0" "Stdlib.succ"] "(fun zero succ n -> if n = 0 then zero () else succ (n - 1))".
Extract Inlined Constant Nat.add => "(+)".
Extract Inlined Constant Init.Nat.add => "(+)".
Extract Inlined Constant Init.Nat.mul => "( * )".
Extract Inlined Constant Init.Nat.sub => "(fun m n -> Int.max 0 (m - n))".
Extract Inlined Constant Nat.max => "Int.max".
Extract Inlined Constant Init.Nat.max => "Int.max".
Extract Inlined Constant Nat.min => "Int.min".
Extract Inlined Constant Nat.eqb => "Int.equal".
Extract Inlined Constant Nat.leb => "((<=) : int -> int -> bool)".
Extract Inlined Constant Nat.ltb => "((<) : int -> int -> bool)".

(** It changes no result, by [term_eqb_refl]. *)
Extract Constant Terms.unless_identical => "(fun a b compare -> a == b || compare ())".

Extraction Blacklist List Int.
Extraction "checker.ml" Checker.check.

Definition everything :=
  (Checker.check_sound, Checker.temporal_relations_exclude_nothing, Terms.term_eqb_refl,
   Examples.the_lamp_is_not_always_off, Examples.fairness_does_not_prove_everything,
   Examples.infinite_structures_count, Examples.finite_sorts_are_finite).

Redirect "assumptions" Print Assumptions everything.
