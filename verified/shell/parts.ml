(* The records and choices of docs/format.md that are more than a list. *)

open Checker
open Reader

let unknown = Table.unknown

(* * The statement *)

let sort_declaration (sorts : Names.group) (values : Names.group) (r : t) : kind =
  Names.declare sorts r;
  match number r with
  | 0 -> Any
  | 1 -> Finite
  | 2 -> Enum (List.length (list (Names.declare values) r))
  | 3 -> Integers
  | _ -> unknown "kind of sort"

let symbol_declaration (names : Names.group) (r : t) : declaration =
  Names.declare names r;
  let arguments, result = pair (list number) number r in
  { arguments; result; mutable0 = flag r }

let binders (table : Table.t) : t -> int list = list (Table.binder table)

let formula (table : Table.t) (name : t -> 'a) (r : t) : term = snd (pair (option name) (Table.term table) r)

let transition (table : Table.t) (names : Names.group) (r : t) : transition =
  Names.declare names r;
  let parameters, modifies = pair (binders table) (list number) r in
  { parameters; modifies; body = Table.term table r }

let property (table : Table.t) (names : Names.group) (r : t) : property =
  Names.declare names r;
  let own_names = Names.group () in
  let fairness r =
    Names.declare own_names r;
    let fair_parameters, recurrent = pair (binders table) (Table.term table) r in
    { fair_parameters; recurrent }
  in
  let quantified, assumed = pair (binders table) (list fairness) r in
  let whenever, eventually = pair (option (Table.term table)) (Table.term table) r in
  { quantified; assumed; whenever; eventually }

let foundedness (r : t) : foundedness = match number r with 0 -> Well | 1 -> Natural | _ -> unknown "kind of order"

let set (table : Table.t) (r : t) : set =
  let set_parameters, set_tuple = pair (binders table) (binders table) r in
  { set_parameters; set_tuple; member = Table.term table r }

(* * The proof *)

let fact (table : Table.t) (r : t) : fact =
  let term = Table.term table and binders = binders table in
  match number r with
  | 0 -> Lemma_ (formula table text r)
  | 1 ->
      let (params, tuple), (order, member) = pair (pair binders binders) (pair term term) r in
      Least (params, tuple, order, member)
  | 2 -> let params, element = pair binders (Table.binder table) r in Pigeonhole (params, element, term r)
  | 3 -> let f = number r in Witness (f, term r)
  | 4 -> let f = number r in Define (f, term r)
  | _ -> unknown "kind of fact"

let hint (table : Table.t) (r : t) : hint =
  let hint_site =
    match number r with 0 -> Shrinks | 1 -> Swaps | 2 -> Outweighs | 3 -> Stays | 4 -> Moves | _ -> unknown "site"
  in
  let hint_transition, hint_terms = pair (option number) (list (Table.term table)) r in
  { hint_site; hint_transition; hint_terms }

let constructor (table : Table.t) (r : t) : constructor =
  let term = Table.term table and binders = binders table and hints = list (hint table) in
  match number r with
  | 0 -> Bin (term r)
  | 1 -> let terms = list term r in Pos (terms, term r)
  | 2 -> Pw (number r)
  | 3 -> Lex (number r)
  | 4 -> Lin (list term r)
  | 5 -> let tuple = binders r in DomPw (tuple, hints r)
  | 6 -> let tuple, swaps = pair binders number r in DomPerm (tuple, swaps, hints r)
  | 7 -> let tuple, order = pair binders term r in DomLex (tuple, order, hints r)
  | 8 -> let tuple, (order, guard) = pair binders (pair term term) r in DomLin (tuple, order, guard, hints r)
  | _ -> unknown "constructor"

let by_method (table : Table.t) (r : t) : method0 =
  let terms = list (Table.term table) in
  let link r = let link_argument, link_args = pair number terms r in { link_argument; link_args } in
  match number r with
  | 0 -> let pending, helpful = pair terms terms r in Ranked (pending, helpful, list (constructor table) r)
  | 1 -> Chain (list link r)
  | _ -> unknown "method"

let phase (table : Table.t) (r : t) : phase =
  let phase_lemma, phase_after = pair (option (Table.term table)) (list number) r in
  { phase_lemma; phase_after; phase_uniform = list number r }

let finite_set (table : Table.t) (r : t) : finite_set =
  let the_set, first_bound = pair (set table) (Table.term table) r in
  { the_set; first_bound; step_bounds = list (Table.term table) r }

(* * Premises and their evidence *)

let label (r : t) : label =
  let variant, first = pair number number r in
  match variant with
  | 0 -> OfLemma first
  | 1 -> Initiation first
  | 2 -> Consecution (first, number r)
  | 3 -> Always (first, number r)
  | 4 -> Trigger (first, number r)
  | 5 -> let second = number r in StaysPending (first, second, number r)
  | 6 -> IsConserved (first, number r)
  | 7 -> SomeHelpful first
  | 8 -> let second = number r in StaysHelpful (first, second, number r)
  | 9 -> let second = number r in IsReduced (first, second, number r)
  | 10 -> Link (first, number r)
  | 11 -> Settles (first, number r)
  | 12 -> Helps (first, number r)
  | _ -> unknown "label"

let implication (table : Table.t) (r : t) : implication =
  let given, goal = pair (Table.term table) (Table.term table) r in
  { given; goal }

let step (signature : Table.signature) (r : t) : step =
  let position r = Table.binary (number r) in
  let weighted = list (pair position Table.integer) in
  match number r with
  | 0 -> let op = Table.op signature r in Build (op, list position r)
  | 1 -> let term = position r in DefineCase (term, number r)
  | 2 -> let universal = position r in Instance (universal, list position r)
  | 3 -> let universal = position r in Skolem (universal, number r)
  | 4 -> EqualityChain (list position r)
  | 5 -> let left = position r in Congruence (left, position r)
  | 6 -> Exhaust (position r)
  | 7 -> let left = position r in Distinct (left, position r)
  | 8 -> let clause = list position r in Resolve (clause, list position r)
  | 9 -> Linear (weighted r)
  | 10 -> let sums = weighted r in Sums (sums, list (list position) r)
  | 11 -> let low = position r in Interval (low, position r)
  | 12 -> let from, into = pair position position r in Injection (from, into, position r)
  | _ -> unknown "kind of step"

(* * Beside the theorem *)

let tables : t -> int list list = list (list number)
let move : t -> int * int list = pair number (list number)

let first_step (r : t) : first_step =
  let first_sizes, (first_now, first_next) = pair (list number) (pair tables tables) r in
  { first_sizes; first_now; first_next; first_move = move r }

let fair_trace (r : t) : fair_trace =
  let trace_sizes, trace_params = pair (list number) (list number) r in
  let trace_states, trace_moves = pair (list tables) (list move) r in
  let loops_to, triggered_at = pair number number r in
  { trace_sizes; trace_params; trace_states; trace_moves; loops_to; triggered_at }

let symbolic_run (table : Table.t) (signature : Table.signature) (r : t) : symbolic_run =
  let terms = list (Table.term table) in
  let fair_loop r =
    let (loop_property, loop_params), (loop_start, loop_trigger) = pair (pair number terms) (pair number number) r in
    { loop_property; loop_params; loop_start; loop_trigger }
  in
  let run_sizes, run_states = pair (list number) (list terms) r in
  let run_moves, run_loop = pair (list (pair number terms)) (option fair_loop) r in
  { run_sizes; run_states; run_moves; run_loop; run_evidence = list (step signature) r }

let no_deadlock (table : Table.t) (signature : Table.signature) (r : t) : no_deadlock =
  let successor r =
    let successor_transition, choices = pair number (binders table) r in
    let successor_guard, successor_updates = pair (Table.term table) (list (pair number (Table.term table))) r in
    { successor_transition; choices; successor_guard; successor_updates }
  in
  let successors, deadlock_premises = pair (list successor) (list (implication table)) r in
  { successors; deadlock_premises; deadlock_evidence = list (list (step signature)) r }
