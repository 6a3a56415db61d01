---- MODULE directory ----
\* The twin of directory.live.
EXTENDS Naturals
CONSTANT Size
VARIABLES cache, request, listed, recall, serving
vars == <<cache, request, listed, recall, serving>>
Node == 1..Size

Init == /\ cache = [n \in Node |-> "invalid"] /\ request = [n \in Node |-> "none"]
        /\ listed = {} /\ recall = {} /\ serving = [n \in Node |-> "none"]
Ask(n, m) == /\ request[n] = "none" /\ cache[n] # "modified" /\ request' = [request EXCEPT ![n] = m]
             /\ UNCHANGED <<cache, listed, recall, serving>>
Pick(n) == /\ request[n] # "none" /\ \A other \in Node: serving[other] = "none"
           /\ serving' = [serving EXCEPT ![n] = request[n]]
           /\ recall' = {other \in listed \ {n}: request[n] = "write" \/ cache[other] = "modified"}
           /\ UNCHANGED <<cache, request, listed>>
Drop(n) == /\ n \in recall /\ recall' = recall \ {n} /\ listed' = listed \ {n}
           /\ cache' = [cache EXCEPT ![n] = "invalid"] /\ UNCHANGED <<request, serving>>
Grant(n) == /\ serving[n] # "none" /\ recall = {}
            /\ cache' = [cache EXCEPT ![n] = IF serving[n] = "write" THEN "modified" ELSE "shared"]
            /\ listed' = listed \cup {n} /\ request' = [request EXCEPT ![n] = "none"]
            /\ serving' = [serving EXCEPT ![n] = "none"] /\ UNCHANGED recall
Next == \E n \in Node: Ask(n, "read") \/ Ask(n, "write") \/ Pick(n) \/ Drop(n) \/ Grant(n)
Spec == Init /\ [][Next]_vars /\ \A n \in Node: WF_vars(Drop(n)) /\ WF_vars(Grant(n))

Safe == \A a, b \in Node: cache[a] = "modified" /\ cache[b] # "invalid" => a = b
Live == \A h \in Node: serving[h] # "none" ~> serving[h] = "none"
====
