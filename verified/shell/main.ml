(* The command line. Each file is checked in a process of its own, so a limit ends only that check. *)

open Judge

let usage : string =
  "Usage: ./run verified [--timeout SECONDS] CERT|FOLDER...\n\n\
   Checks certificates with the checker that is proved in Coq. It gives each 600 seconds by default.\n\
   The exit code is 0 if all are accepted; otherwise 1 if one is rejected, 2 if one cannot be read,\n\
   and 3 if one is undecided."

let most_heap_words : int = 1 lsl 29

(* From the worst to the best, each with its exit code. *)
let outcomes : (outcome * (int * string)) list =
  [ (Rejection, (1, "rejected")); (Error, (2, "error")); (Undecided, (3, "undecided")); (Success, (0, "accepted")) ]

(* A file's name must not pass for another line of the report. *)
let report (path : string) ((outcome, detail) : outcome * string) : int =
  let code, word = List.assoc outcome outcomes in
  let shown c = if c < ' ' || c = '\x7F' then '?' else c in
  (try print_endline (String.map shown (Printf.sprintf "%-9s %s  %s" word path detail)) with Sys_error _ -> ());
  code

(* The child's codes are offset, so that no other way for it to end is taken for a verdict. *)
let in_own_process (seconds : int) (path : string) : int =
  match Unix.fork () with
  | 0 ->
      Sys.set_signal Sys.sigalrm Signal_default;
      ignore (Unix.alarm seconds);
      ignore (Gc.create_alarm (fun () -> if (Gc.quick_stat ()).heap_words > most_heap_words then raise Out_of_memory));
      let verdict = Judge.file path in
      ignore (Unix.alarm 0);
      Unix._exit (100 + report path verdict)
  | child -> (
      match snd (Unix.waitpid [] child) with
      | WEXITED code when 100 <= code && code <= 103 -> code - 100
      | WSIGNALED signal when signal = Sys.sigalrm ->
          report path (Undecided, Printf.sprintf "it takes more than %d s; see --timeout" seconds)
      | _ -> report path (Undecided, "the check was stopped, perhaps for lack of memory"))

(* Links to folders are not followed. *)
let rec certificates_in (folder : string) : string list =
  let within name =
    let path = Filename.concat folder name in
    if (Unix.lstat path).st_kind = S_DIR then certificates_in path
    else if Filename.check_suffix (String.lowercase_ascii name) ".cert" then [ path ]
    else []
  in
  List.concat_map within (List.sort compare (Array.to_list (Sys.readdir folder)))

let check_all (seconds : int) (path : string) : int list =
  let listed path =
    if Sys.file_exists path && (Unix.stat path).st_kind = S_REG then in_own_process seconds path
    else report path (Error, "it is not a regular file")
  in
  if not (Sys.file_exists path && Sys.is_directory path) then [ in_own_process seconds path ]
  else
    match certificates_in path with
    | [] -> [ report path (Error, "there is no certificate (*.cert) in this folder") ]
    | found -> List.map listed found
    | exception (Sys_error why | Unix.Unix_error (_, _, why)) -> [ report path (Error, "cannot read " ^ why) ]

let refuse (why : string) : 'a =
  prerr_endline ("error: " ^ why ^ "\n\n" ^ usage);
  exit 2

let rec options (seconds : int) (paths : string list) : string list -> int * string list = function
  | [] -> (seconds, List.rev paths)
  | "--" :: rest -> (seconds, List.rev_append paths rest)
  | ("-h" | "--help") :: _ -> print_endline usage; exit 0
  | "--timeout" :: rest -> (
      match Option.bind (List.nth_opt rest 0) int_of_string_opt with
      | Some seconds when 0 < seconds && seconds < 1 lsl 31 -> options seconds paths (List.tl rest)
      | _ -> refuse "--timeout needs a positive whole number of seconds")
  | option :: _ when String.starts_with ~prefix:"-" option -> refuse ("there is no option " ^ option)
  | path :: rest -> options seconds (path :: paths) rest

let () =
  Sys.set_signal Sys.sigpipe Signal_ignore;
  let seconds, paths = options 600 [] (List.tl (Array.to_list Sys.argv)) in
  if paths = [] then refuse "name a certificate or a folder";
  let codes = List.concat_map (check_all seconds) paths in
  let _, (worst, _) = List.find (fun (_, (code, _)) -> List.mem code codes) outcomes in
  Unix._exit worst
