(* The table of terms, and positions in it. *)

open Checker
open Reader

type t = {
  nodes : Digests.node array;
  terms : term array;
  (* While a part of the statement is read: its pieces so far, latest first, and where they end. *)
  mutable hashed : (Digests.piece list * int) option;
}

let unknown (what : string) : 'a = raise (Malformed ("there is no such " ^ what))

(* What an operator leaves out: the declarations of the symbols, and the sort of the integers. *)
type signature = { declared : int -> declaration; integers : int }

let binary (n : int) : n =
  let rec positive n =
    if n = 1 then XH else if n land 1 = 1 then XI (positive (n lsr 1)) else XO (positive (n lsr 1))
  in
  if n = 0 then N0 else Npos (positive n)

let integer (r : Reader.t) : z =
  let is_negative, distance = signed r in
  match (is_negative, binary distance) with
  | false, N0 -> Z0
  | false, Npos p -> Zpos p
  | true, N0 -> Zneg XH
  | true, Npos p -> Z.sub (Zneg XH) (Zpos p)

(* The checker confirms each sort and tense that is added here. [Ite] gets its sort from its arguments. *)
let op ({ declared; integers } : signature) (r : Reader.t) : op =
  match number r with
  | 0 -> let index, sort = pair number number r in Bound (index, sort)
  | 1 ->
      let index, sort = pair number number r in
      require (index < 0xFFFFFFFF) "a parameter's number is too large";
      Param (index, sort)
  | 2 -> let sort, index = pair number number r in Value (sort, index)
  | 3 -> let f = number r in Apply ((if (declared f).mutable0 then Now else Rigid), f, (declared f).result)
  | 4 -> let f = number r in Apply (Next, f, (declared f).result)
  | 5 -> Not
  | 6 -> And
  | 7 -> Or
  | 8 -> Equal
  | 9 -> Ite 0
  | 10 -> ForAll (list number r)
  | 11 -> Number (integers, integer r)
  | 12 -> Plus integers
  | 13 -> Times (integers, integer r)
  | 14 -> Quotient (integers, integer r)
  | 15 -> AtMost
  | 16 -> Total (integers, list number r)
  | _ -> unknown "operator"

let read (signature : signature) (r : Reader.t) : t =
  let seen = Hashtbl.create 1024 in
  let node r =
    let op, head = with_bytes (op signature) r in
    let _, count = with_bytes number { r with at = r.at } in
    let args, rest = with_bytes (list number) r in
    require (List.for_all (fun arg -> arg < Hashtbl.length seen) args) "a term points at a later one";
    require (not (Hashtbl.mem seen (head ^ rest))) "a term is in the table twice";
    Hashtbl.add seen (head ^ rest) ();
    { Digests.op; head; count; args }
  in
  let nodes = Array.of_list (list node r) in
  let terms = Array.make (Array.length nodes) (Node (And, [])) and depths = Array.make (Array.length nodes) 0 in
  let build id { Digests.op; args; _ } =
    depths.(id) <- 1 + List.fold_left (fun deepest arg -> max deepest depths.(arg)) 0 args;
    require (depths.(id) <= 500) "a term is nested too deeply";
    terms.(id) <-
      (match (op, List.map (Array.get terms) args) with
      | Not, [ Node (Not, _) ] -> raise (Malformed "a term has two negations in a row")
      | Ite _, ([ _; _; last ] as args) -> Node (Ite (sort_of last), args)
      | _, args -> Node (op, args))
  in
  Array.iteri build nodes;
  { nodes; terms; hashed = None }

(* Reads something whose bytes the hash replaces by these pieces. *)
let replaced (table : t) (item : Reader.t -> 'a) (pieces : 'a -> Digests.piece list) (r : Reader.t) : 'a =
  let start = r.at in
  let found = item r in
  let note (earlier, last) =
    (pieces found @ (Digests.Bytes (String.sub r.bytes last (start - last)) :: earlier), r.at)
  in
  table.hashed <- Option.map note table.hashed;
  found

(* What [item] reads, and its pieces for the hash. *)
let hashing (table : t) (item : Reader.t -> 'a) (r : Reader.t) : 'a * Digests.piece list =
  table.hashed <- Some ([], r.at);
  let found = item r in
  replaced table ignore (fun () -> []) r;
  let pieces, _ = Option.get table.hashed in
  table.hashed <- None;
  (found, List.rev pieces)

let id (table : t) (r : Reader.t) : int =
  let id = replaced table number (fun id -> [ Term id ]) r in
  if id < Array.length table.terms then id else unknown "term"

let term (table : t) (r : Reader.t) : term = table.terms.(id table r)

let binder (table : t) (r : Reader.t) : int =
  ignore (replaced table text (fun _ -> []) r);
  number r
