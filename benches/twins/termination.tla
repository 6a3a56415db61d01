---- MODULE termination ----
\* The twin of termination.live.
EXTENDS Naturals
CONSTANT Size
VARIABLES active, black, token, dirty
vars == <<active, black, token, dirty>>
Node == 0..Size - 1
Announced == token = 0 /\ ~dirty /\ 0 \notin black /\ 0 \notin active

Init == active \in SUBSET Node /\ black \in SUBSET Node /\ token \in Node /\ dirty = TRUE
Probe == /\ token = 0 /\ (dirty \/ 0 \in black)
         /\ token' = Size - 1 /\ dirty' = FALSE /\ black' = black \ {0} /\ UNCHANGED active
Pass(n) == /\ n # 0 /\ token = n /\ (n \notin active \/ n \in black \/ dirty)
           /\ token' = n - 1 /\ dirty' = (dirty \/ n \in black) /\ black' = black \ {n} /\ UNCHANGED active
Send(n, m) == m # n /\ active' = active \cup {m} /\ black' = black \cup {n} /\ UNCHANGED <<token, dirty>>
Rest(n) == active' = active \ {n} /\ UNCHANGED <<black, token, dirty>>
Next == Probe \/ Pass(token) \/ \E n \in active: Rest(n) \/ \E m \in Node: Send(n, m)
Spec == Init /\ [][Next]_vars /\ WF_vars(Probe) /\ \A n \in Node: WF_vars(Pass(n))

Safe == Announced => active = {}
Live == active = {} ~> Announced
====
