---- MODULE semaphore ----
\* The twin of semaphore.live.
EXTENDS Naturals
CONSTANT Size
VARIABLES pc, held
vars == <<pc, held>>
Node == 1..Size
Go(n, from, to) == pc[n] = from /\ pc' = [pc EXCEPT ![n] = to]

Init == pc = [n \in Node |-> "resting"] /\ held = FALSE
Wake(n) == Go(n, "resting", "thinking") /\ UNCHANGED held
Ask(n) == Go(n, "thinking", "asking") /\ UNCHANGED held
Take(n) == ~held /\ Go(n, "asking", "inside") /\ held' = TRUE
Finish(n) == Go(n, "inside", "leaving") /\ UNCHANGED held
Give(n) == Go(n, "leaving", "resting") /\ held' = FALSE
Next == \E n \in Node: Wake(n) \/ Ask(n) \/ Take(n) \/ Finish(n) \/ Give(n)
Spec == Init /\ [][Next]_vars /\ \A n \in Node: SF_vars(Take(n)) /\ WF_vars(Finish(n)) /\ WF_vars(Give(n))

Safe == \A a, b \in Node: pc[a] = "inside" /\ pc[b] = "inside" => a = b
Live == \A h \in Node: pc[h] = "asking" ~> pc[h] = "inside"
====
