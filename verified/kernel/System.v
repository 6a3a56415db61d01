(** Checks a statement. Its formulas stay within its own vocabulary, so what it says does not depend
    on the proof's sorts and symbols. *)

From Rankcert Require Import Sorts Confine.

Section System.
Variable c : certificate.
Notation st := (claim c).

Definition own_sorts (ss : list sort) : bool := forallb (fun s => s <=? length (sorts st)) ss.

(** A formula of the statement that may use so many of the first symbols. *)
Definition stated (count : nat) (scope : list sort) (most : tense) (t : term) : bool :=
  sorts_ok c scope && admits_formula scope most t &&
  own_sorts scope && every (fun o => own_sorts (result_sort o :: binders o)) t && symbols_below count t.

Definition founded_ok (f : symbol) : bool :=
  match nth_error (symbols st) f with
  | Some {| arguments := [s; s']; result := 0; mutable := false |} => (s =? s') && own_sorts [s]
  | _ => false
  end.

(** It is the meaning that the certificate gives its symbol. *)
Definition until_ok (f : symbol) (u : until) : bool :=
  stated f (until_parameters u) Next (meanwhile u) && stated f (until_parameters u) Next (finally u) &&
  match lookup f (meanings c) with
  | Some (Until a b) =>
      same_numbers (arguments (declared c f)) (until_parameters u) && term_eqb a (meanwhile u) && term_eqb b (finally u)
  | _ => false
  end.

Definition claimable : nat := length (symbols st) + length (temporal st).

Definition property_ok (p : property) : bool :=
  stated claimable (quantified p) Now (eventually p) &&
  match whenever p with Some t => stated claimable (quantified p) Now t | None => true end &&
  forallb (fun a => stated claimable (quantified p ++ fair_parameters a) Next (recurrent a)) (assumed p).

Definition statement_ok : bool :=
  let count := length (symbols st) in
  negb (is_empty (safety st) && is_empty (always st) && is_empty (properties st)) &&
  negb (is_empty (transitions st)) &&
  forallb (fun d => own_sorts (result d :: arguments d)) (symbols st) &&
  forallb (fun f => f <? count) (map fst (derived st) ++ flat_map modifies (transitions st)) &&
  forallb (stated count [] Rigid) (axioms st) &&
  forallb (stated count [] Now) (map snd (derived st)) &&
  forallb (stated count [] Now) (inits st) &&
  forallb (stated count [] Now) (safety st) &&
  forallb (stated count [] Next) (always st) &&
  forallb (fun t => stated count (parameters t) Next (body t)) (transitions st) &&
  forallb founded_ok (map fst (founded st)) &&
  forallb (fun s => stated count (set_sorts s) Now (member s)) (initially_finite st) &&
  forallb (fun x => until_ok (fst x) (snd x)) (numbered count (temporal st)) &&
  forallb property_ok (properties st).

(** What the proofs use of [statement_ok]. *)
Record well_stated : Prop := {
  axioms_stated : forallb (stated (length (symbols st)) [] Rigid) (axioms st) = true;
  derived_stated : forallb (stated (length (symbols st)) [] Now) (map snd (derived st)) = true;
  inits_stated : forallb (stated (length (symbols st)) [] Now) (inits st) = true;
  safety_stated : forallb (stated (length (symbols st)) [] Now) (safety st) = true;
  always_stated : forallb (stated (length (symbols st)) [] Next) (always st) = true;
  transitions_stated :
    forallb (fun t => stated (length (symbols st)) (parameters t) Next (body t)) (transitions st) = true;
  founded_stated : forallb founded_ok (map fst (founded st)) = true;
  sets_stated :
    forallb (fun s => stated (length (symbols st)) (set_sorts s) Now (member s)) (initially_finite st) = true;
  temporal_stated : forallb (fun x => until_ok (fst x) (snd x)) (numbered (length (symbols st)) (temporal st)) = true;
  properties_stated : forallb property_ok (properties st) = true
}.

Lemma statement_ok_spec : statement_ok = true -> well_stated.
Proof. unfold statement_ok. intros. split_tests. now split. Qed.

Lemma stated_scope {count scope most t} : stated count scope most t = true -> own_sorts scope = true.
Proof. unfold stated. intros. now split_tests. Qed.

Lemma own_sorts_app {ss ss'} : own_sorts (ss ++ ss') = true -> own_sorts ss = true /\ own_sorts ss' = true.
Proof. unfold own_sorts. rewrite forallb_app. apply andb_prop. Qed.

Lemma temporal_meaning n u : well_stated -> nth_error (temporal st) n = Some u ->
  let f := length (symbols st) + n in
  stated f (until_parameters u) Next (meanwhile u) = true /\ stated f (until_parameters u) Next (finally u) = true /\
  In (f, Until (meanwhile u) (finally u)) (meanings c) /\ arguments (declared c f) = until_parameters u.
Proof.
  intros Hstated Hu f.
  assert (Hin : In (f, u) (numbered (length (symbols st)) (temporal st))) by (apply in_numbered; now exists n).
  apply (forallb_In (temporal_stated Hstated)), andb_prop in Hin as [[? ?]%andb_prop Hmeaning]. cbn [fst snd] in *.
  destruct (lookup f _) as [[a b|]|] eqn:Hlookup; try discriminate. apply lookup_In in Hlookup.
  apply andb_prop in Hmeaning as [[?%same_numbers_eq ->%term_eqb_eq]%andb_prop ->%term_eqb_eq]. auto.
Qed.

End System.
