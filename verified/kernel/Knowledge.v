(** The lists S and T of docs/format.md: what is known of every state, and of every step. *)

From Rankcert Require Import Open Behaviour.

Record knowledge := { of_states : list term; of_steps : list term }.

Definition know (k : knowledge) (t : term) : knowledge :=
  if one_state t
  then {| of_states := of_states k ++ [t]; of_steps := if rigid t then of_steps k else of_steps k ++ [prime t] |}
  else {| of_states := of_states k; of_steps := of_steps k ++ [t] |}.

Definition state_given (k : knowledge) (more : list term) : term := all_of (of_states k ++ more).

Section Soundness.
Context {U : Type} {D : Domain U} {c : certificate} (b : behaviour c).

Definition true_of_states (ts : list term) : Prop :=
  forall i params, reached b i -> Forall (true_in (in_step b i) params) ts.

Definition true_of_steps (ts : list term) : Prop :=
  forall i params, reached b (S i) -> Forall (true_in (in_step b i) params) ts.

Definition knows (k : knowledge) : Prop := true_of_states (of_states k) /\ true_of_steps (of_steps k).

(** It holds of every state, or of every step if it reads two. *)
Definition is_known (t : term) : Prop :=
  forall i params, reached b (if one_state t then i else S i) -> true_in (in_step b i) params t.

Lemma known_of_states ts : true_of_states ts -> Forall is_known ts.
Proof.
  intros Hts. apply Forall_forall. intros t Hin i params Hi. refine (Forall_In (Hts i params _) Hin).
  destruct (one_state t); auto using reached_before.
Qed.

Lemma know_sound k t : knows k -> is_known t -> knows (know k t).
Proof.
  intros [Hstates Hsteps]. unfold know, is_known.
  destruct (one_state t) eqn:Hstate; intros Ht; split; cbn [of_states of_steps]; try destruct (rigid t); try assumption;
    intros i params Hi; apply Forall_app; split; auto.
  repeat constructor. unfold true_under. rewrite eval_prime by exact Hstate. now apply Ht.
Qed.

Lemma know_all ts k : Forall is_known ts -> knows k -> knows (fold_left know ts k).
Proof. intros Hts. apply fold_left_keeps. intros k' t Hin Hk. exact (know_sound k' t Hk (Forall_In Hts Hin)). Qed.

Lemma state_given_true k more i params :
  knows k -> reached b i -> Forall (true_in (in_step b i) params) more ->
    true_in (in_step b i) params (state_given k more).
Proof. intros [Hstates _] Hi Hmore. apply true_all_of, Forall_app. auto. Qed.

End Soundness.
