(* The verdict on one file. *)

open Checker

type outcome = Success | Rejection | Error | Undecided

(* Only the checker's speed depends on this. It looks at the first few hundred nodes. *)
let hash (whole : term) : n =
  let left = ref 300 in
  let rec mix sum (Node (op, args)) =
    decr left;
    let own =
      match op with
      | Bound (i, _) -> 11 + (8 * i)
      | Param (i, _) -> 12 + (8 * i)
      | Value (_, i) -> 13 + (8 * i)
      | Apply (Next, f, _) -> 14 + (8 * f)
      | Apply (_, f, _) -> 15 + (8 * f)
      | Not -> 1 | And -> 2 | Or -> 3 | Equal -> 4 | Ite _ -> 5 | ForAll _ -> 6
      | Plus _ -> 7 | AtMost -> 8 | Total _ -> 9
      | Number (_, z) | Times (_, z) | Quotient (_, z) -> Hashtbl.hash_param 64 64 z
    in
    mix_all ((sum * 1_000_003) + own) args
  and mix_all sum = function arg :: rest when !left > 0 -> mix_all (mix sum arg) rest | _ -> sum * 31 in
  Table.binary (Hashtbl.hash (mix 0 whole) land 0xFFFFF)

(* Terms count from 0, as positions do, and all else from 1, as in the messages of rankcert check. *)
let reason : flaw -> string = function
  | InSignature -> "a sort or a symbol is ill formed"
  | InTerm n -> Printf.sprintf "term %d is ill sorted" n
  | InStatement -> "the statement is ill formed"
  | InDefinitions -> "the meaning of a symbol of the proof is ill formed"
  | InFact n -> Printf.sprintf "fact %d is ill formed" (n + 1)
  | InInvariant n -> Printf.sprintf "invariant %d of the proof is ill formed" (n + 1)
  | InFiniteSets -> "a finite set is ill formed, or a bound on it is not evidently finite"
  | InAbbreviation n -> Printf.sprintf "definition %d is ill formed" (n + 1)
  | InArgument n -> Printf.sprintf "argument %d does not meet the conditions of its rule" (n + 1)
  | Unproved n -> Printf.sprintf "property %d has no proof" (n + 1)
  | WrongPremises -> "the premises are not those that the proof requires"
  | InFirstStep -> "the first step is not one"
  | InFairTrace n -> Printf.sprintf "the fair trace for property %d is not one" (n + 1)
  | InSymbolicRun n -> Printf.sprintf "symbolic run %d is not one" (n + 1)
  | InNoDeadlock -> "the proof against deadlock is wrong"
  | InEvidence n -> Printf.sprintf "the evidence for premise %d is wrong or missing" (n + 1)

(* What else [Checker.established] says of an accepted certificate. *)
let beside (c : certificate) : string =
  let looping = List.filter_map (fun run -> Option.map (fun l -> l.loop_property) run.run_loop) c.shown_runs in
  let has_trace n _ = List.mem n looping || Option.is_some (Option.join (List.nth_opt c.shown_fair_traces n)) in
  let has_step = Option.is_some c.shown_first_step || c.shown_runs <> [] in
  let is_inhabited = has_step && List.for_all Fun.id (List.mapi has_trace c.claim.properties) in
  (if is_inhabited then "non-vacuous" else "non-vacuity not shown")
  ^ if Option.is_some c.shown_no_deadlock then ", free of deadlock" else ""

(* It stops soon after the limit, so a device that never ends is refused too. *)
let contents (path : string) : string =
  let channel = Unix.in_channel_of_descr (Unix.openfile path [ O_RDONLY ] 0) and all = Buffer.create 65536 in
  (try while Buffer.length all <= Decode.most_bytes do Buffer.add_channel all channel 65536 done
   with End_of_file -> ());
  Buffer.contents all

let file (path : string) : outcome * string =
  try
    let c, statement_hash = Decode.certificate (contents path) in
    match check hash c with
    | Accepted -> (Success, Lazy.force statement_hash ^ "  " ^ beside c)
    | NoEvidence -> (Undecided, Lazy.force statement_hash ^ "  it carries no evidence")
    | Rejected flaw -> (Rejection, reason flaw)
  with
  | Reader.Malformed why -> (Rejection, why)
  (* Neither message has the file's name, which only the report may print. *)
  | Unix.Unix_error (error, _, _) -> (Error, "cannot read it: " ^ Unix.error_message error)
  | Sys_error why -> (Error, "cannot read it: " ^ why)
  | Stack_overflow -> (Undecided, "it needs a larger stack; raise ulimit -s")
  | Out_of_memory -> (Undecided, "it needs more memory")
