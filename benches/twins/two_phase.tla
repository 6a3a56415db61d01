---- MODULE two_phase ----
\* The twin of two_phase.live.
EXTENDS Naturals
CONSTANT Size
VARIABLES stage, said, heard, commit, abort
vars == <<stage, said, heard, commit, abort>>
Node == 1..Size
Open == ~commit /\ ~abort

Init == stage = [n \in Node |-> "working"] /\ said = {} /\ heard = {} /\ commit = FALSE /\ abort = FALSE
Prepare(n) == /\ stage[n] = "working" /\ stage' = [stage EXCEPT ![n] = "prepared"] /\ said' = said \cup {n}
              /\ UNCHANGED <<heard, commit, abort>>
GiveUp(n) == stage[n] = "working" /\ stage' = [stage EXCEPT ![n] = "aborted"] /\ UNCHANGED <<said, heard, commit, abort>>
Hear(n) == Open /\ n \in said /\ heard' = heard \cup {n} /\ UNCHANGED <<stage, said, commit, abort>>
DecideCommit == Open /\ heard = Node /\ commit' = TRUE /\ UNCHANGED <<stage, said, heard, abort>>
DecideAbort == Open /\ abort' = TRUE /\ UNCHANGED <<stage, said, heard, commit>>
Learn(n) == /\ ~Open /\ stage' = [stage EXCEPT ![n] = IF commit THEN "committed" ELSE "aborted"]
            /\ UNCHANGED <<said, heard, commit, abort>>
Next == DecideCommit \/ DecideAbort \/ \E n \in Node: Prepare(n) \/ GiveUp(n) \/ Hear(n) \/ Learn(n)
Spec == Init /\ [][Next]_vars /\ WF_vars(DecideAbort) /\ \A n \in Node: WF_vars(Learn(n))

Safe == \A a, b \in Node: ~(stage[a] = "committed" /\ stage[b] = "aborted")
Live == <>(\A n \in Node: stage[n] \in {"committed", "aborted"})
====
