(* From the bytes of a file to a certificate and the hash of its statement. *)

open Checker
open Reader

let most_bytes : int = 64 lsl 20

(* A certificate has many line feeds, so it is no accident if a carriage return stands before each. *)
let damage (file : string) : string =
  let lines = List.tl (List.rev (String.split_on_char '\n' file)) in
  let pairs = List.length (List.filter (String.ends_with ~suffix:"\r") lines) in
  if pairs = 0 then "; if it was copied as text, its line endings may have been converted"
  else if pairs = List.length lines then "; its line endings were converted to CRLF, as if it were text"
  else ""

(* The version and the body. *)
let unwrap (file : string) : int * string =
  let length = String.length file - 32 in
  require
    (not (String.starts_with ~prefix:"version https://git-lfs.github.com/spec/" file))
    "it is a Git LFS pointer, not the file itself; `git lfs pull` fetches that";
  require (String.starts_with ~prefix:"RANKCERT" file) "it is not a rankcert certificate";
  require (String.length file <= most_bytes) "it is over the limit on the size of a certificate";
  require (length >= 12) "it is cut short";
  let version = Int32.to_int (String.get_int32_le file 8) in
  require (1 <= version && version <= 3) "its format is not from 1 to 3";
  if Sha256.digest (String.sub file 0 length) <> String.sub file length 32 then
    raise (Malformed ("the checksum does not match" ^ damage file));
  (version, String.sub file 12 (length - 12))

(* The statement without what the theory adds to it, and the bytes of each property. *)
let statement (table : Table.t) (sort_names : Names.group) (names : Names.group) (r : t) : statement * string list =
  let formulas = list (Parts.formula table (Names.declare names)) in
  let sort r =
    let name = text { r with at = r.at } and kind = Parts.sort_declaration sort_names names r in
    require (kind <> Integers || name = "int") "the integers have another name than int";
    kind
  in
  let sorts = list sort r in
  let symbols, axioms = pair (list (Parts.symbol_declaration names)) formulas r in
  let derived, inits = pair (list (pair number (Table.term table))) formulas r in
  let transitions = list (Parts.transition table names) r in
  let safety, always = pair formulas formulas r in
  let properties, encoded = List.split (list (with_bytes (Parts.property table (Names.group ()))) r) in
  ( { sorts; symbols; axioms; derived; inits; transitions; safety; always; properties;
      founded = []; initially_finite = []; temporal = [] },
    encoded )

(* The body as far as the last declaration. *)
let opening (signature : Table.signature) (r : t) =
  let sort_names = Names.group () and names = Names.group () in
  Hashtbl.add sort_names "bool" ();
  let table = Table.read signature r in
  let stated = Table.hashing table (statement table sort_names names) r in
  let added = pair (list (Parts.sort_declaration sort_names names)) (list (Parts.symbol_declaration names)) r in
  (table, stated, added)

(* Terms come before the sorts and symbols that they use, so the opening is read once for those alone. Without a sort of
   integers, their operators get the sort 0, which the checker refuses. *)
let signature (body : string) : Table.signature =
  let any _ = { arguments = []; result = 0; mutable0 = false } in
  let _, ((claim, _), _), (proof_sorts, proof_symbols) = opening { declared = any; integers = 0 } { bytes = body; at = 0 } in
  let all = Array.of_list (claim.symbols @ proof_symbols) in
  let numbered = List.mapi (fun n kind -> (kind, n + 1)) (claim.sorts @ proof_sorts) in
  { declared = (fun f -> if f < Array.length all then all.(f) else Table.unknown "symbol");
    integers = Option.value (List.assoc_opt Integers numbered) ~default:0 }

(* The arguments without their phases, which come later, and the bytes of each one's property. *)
let arguments (table : Table.t) (r : t) : (argument * string) list =
  let names = Names.group () and its_phase = { phase_lemma = None; phase_after = []; phase_uniform = [] } in
  let argument r =
    let (proves, encoded), uses = pair (with_bytes (Parts.property table names)) (list number) r in
    ({ proves; uses; by_method = Parts.by_method table r; its_phase }, encoded)
  in
  list argument r

let with_phases (table : Table.t) (plain : (argument * string) list) (r : t) : (argument * string) list =
  let phases = list (Parts.phase table) r in
  require (List.compare_lengths plain phases = 0) "the phases are not one for each argument";
  List.map2 (fun (argument, encoded) its_phase -> ({ argument with its_phase }, encoded)) plain phases

(* Each of the statement's properties must be, to the byte and so with all its names, that of an argument
   that is no phase. *)
let require_argued (claimed : string list) (arguments : (argument * string) list) : unit =
  let argued = Hashtbl.create 16 in
  List.iter (fun (argument, encoded) -> if not (is_phase argument) then Hashtbl.replace argued encoded ()) arguments;
  require (List.for_all (Hashtbl.mem argued) claimed) "a property has no proof"

(* A symbol's meaning, and for a temporal one the positions of its terms. *)
let meaning (table : Table.t) (r : t) : meaning * (int * int) option =
  match number r with
  | 0 ->
      let left, right = pair (Table.id table) (Table.id table) r in
      (Until (table.terms.(left), table.terms.(right)), Some (left, right))
  | 1 -> let start = Table.term table r in (Ghost (start, list (Table.term table) r), None)
  | _ -> Table.unknown "meaning"

(* The run of temporal symbols from [f] on. *)
let rec claimable (declared : int -> declaration) (meanings : (int * meaning) list) (f : int) : until list =
  match List.assoc_opt f meanings with
  | Some (Until (meanwhile, finally)) ->
      let until_parameters = (declared f).arguments in
      { until_parameters; meanwhile; finally } :: claimable declared meanings (f + 1)
  | Some (Ghost _) | None -> []

(* The hash may be computed once the checker has not rejected the certificate. *)
let certificate (file : string) : certificate * string Lazy.t =
  let version, body = unwrap file in
  let signature = signature body in
  (* Format 1 is read as if it ended with an empty annex and an empty theory. *)
  let r = { bytes = (if version = 1 then body ^ String.make 6 '\x00' else body); at = 0 } in
  let table, ((claim, claimed), pieces), (proof_sorts, proof_symbols) = opening signature r in
  let facts, invariants = pair (list (Parts.fact table)) (list (Parts.formula table text)) r in
  let plain = arguments table r in
  let abbreviations = list (fun r -> snd (pair text (pair (Parts.binders table) (Table.term table)) r)) r in
  let premises = list (pair Parts.label (Parts.implication table)) r in
  let evidence, shown_first_step = pair (option (list (list (Parts.step signature)))) (option Parts.first_step) r in
  require (version >= 2 || r.at = String.length body) "the body does not end where the file does";
  let shown_fair_traces = list (option Parts.fair_trace) r in
  let shown_no_deadlock = option (Parts.no_deadlock table signature) r in
  let (founded, initially_finite), assumed =
    Table.hashing table (pair (map Parts.foundedness) (list (Parts.set table))) r
  in
  let meant, finite_sets = pair (map (meaning table)) (list (Parts.finite_set table)) r in
  let phased = if version >= 3 then with_phases table plain r else plain in
  let shown_runs = if version >= 3 then list (Parts.symbolic_run table signature) r else [] in
  require (r.at = String.length r.bytes) "the body does not end where the file does";
  require_argued claimed phased;
  let arguments_of = List.map fst phased in
  let meanings = List.map (fun (f, (meaning, _)) -> (f, meaning)) meant and untils = Hashtbl.create 16 in
  List.iter (fun (f, (_, ids)) -> Option.iter (Hashtbl.add untils f) ids) meant;
  let temporal = claimable signature.declared meanings (List.length claim.symbols) in
  let pieces = if founded = [] && initially_finite = [] then pieces else pieces @ assumed in
  ( { format_number = version; nodes = Array.to_list table.terms;
      claim = { claim with founded; initially_finite; temporal };
      proof_sorts; proof_symbols; facts; invariants; arguments_of; meanings; finite_sets; abbreviations;
      premises; evidence; shown_first_step; shown_fair_traces; shown_no_deadlock; shown_runs },
    lazy (Digests.statement_hash table.nodes untils pieces) )
