(* The statement hash, from the bytes of the statement and of its terms. *)

(* The encoding of a part of the statement, with its terms taken out and its binders' names left out. *)
type piece = Bytes of string | Term of int

(* [head] is the encoding of the operator, and [count] that of the number of arguments. *)
type node = { op : Checker.op; head : string; count : string; args : int list }

(* Only for a certificate whose meanings were checked, since those could otherwise be circular. *)
let statement_hash (nodes : node array) (untils : (int, int * int) Hashtbl.t) (pieces : piece list) : string =
  let known = Array.make (Array.length nodes) "" in
  let rec of_term id =
    if known.(id) = "" then begin
      let { op; head; count; args } = nodes.(id) in
      let head =
        match op with
        | Apply (tense, symbol, _) when Hashtbl.mem untils symbol ->
            let left, right = Hashtbl.find untils symbol in
            (if tense = Next then "\011\001" else "\011\000") ^ of_term left ^ of_term right
        | _ -> head
      in
      known.(id) <- Sha256.digest (String.concat "" (head :: count :: List.map of_term args))
    end;
    known.(id)
  in
  let encoded = List.map (function Bytes bytes -> bytes | Term id -> of_term id) pieces in
  let digest = Sha256.digest (String.concat "" ("\020rankcert statement 1" :: encoded)) in
  String.concat "" (List.init 32 (fun i -> Printf.sprintf "%02x" (Char.code digest.[i])))
