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

let escaped (is_plain : char -> bool) (text : string) : string =
  let shown c = if is_plain c then String.make 1 c else Printf.sprintf "\\x%02X" (Char.code c) in
  String.concat "" (List.map shown (List.of_seq (String.to_seq text)))

let is_printable (c : char) : bool = ' ' <= c && c <= '~'

(* A file's name is one word of printable ASCII, so it can pass neither for another line nor for another column. *)
let print_line (word : string) (path : string) (detail : string) : unit =
  let name = escaped (fun c -> is_printable c && c <> ' ' && c <> '\\') path in
  try print_endline (Printf.sprintf "%-9s %s  %s" word name (escaped is_printable detail)) with Sys_error _ -> ()

let report (path : string) ((outcome, detail) : outcome * string) : int =
  let code, word = List.assoc outcome outcomes in
  print_line word path detail;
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

(* What is under a folder, by the rules of rankcert check. *)
type entry =
  | Certificate of string
  | Unreadable of string * string
  | Skipped of string * string
  | Macos_metadata

let is_folder (path : string) : bool = Sys.file_exists path && Sys.is_directory path

(* A name that is only an extension has none. *)
let is_certificate (name : string) : bool = String.lowercase_ascii (Filename.extension name) = ".cert"

let cannot_read (path : string) (error : Unix.error) : entry list =
  [ Unreadable (path, "cannot read it: " ^ Unix.error_message error) ]

let names_in (folder : string) : string list =
  let handle = Unix.opendir folder in
  let rec rest names =
    match Unix.readdir handle with
    | "." | ".." -> rest names
    | name -> rest (name :: names)
    | exception End_of_file -> List.sort compare names
  in
  Fun.protect ~finally:(fun () -> Unix.closedir handle) (fun () -> rest [])

(* Links to folders are not followed. Opening a pipe would wait for ever. *)
let rec certificates_in (folder : string) : entry list =
  match names_in folder with
  | names -> List.concat_map (entries_at folder) names
  | exception Unix.Unix_error (error, _, _) -> cannot_read folder error

and entries_at (folder : string) (name : string) : entry list =
  let path = Filename.concat folder name in
  try
    if (Unix.lstat path).st_kind = S_DIR then certificates_in path
    else if is_certificate name then
      if String.starts_with ~prefix:"._" name then [ Macos_metadata ]
      else if not (Sys.file_exists path) then [ Unreadable (path, "it is a link to nothing") ]
      else if (Unix.stat path).st_kind <> S_REG then [ Unreadable (path, "it is not a regular file") ]
      else [ Certificate path ]
    else if is_folder path then [ Skipped (path, "it is a link to a folder, which is not followed") ]
    else if not (Sys.file_exists path) then [ Skipped (path, "it is a link to nothing") ]
    else []
  with Unix.Unix_error (error, _, _) -> cannot_read path error

let check_folder (seconds : int) (folder : string) : int list =
  let found = certificates_in folder in
  let check : entry -> int option = function
    | Certificate path -> Some (in_own_process seconds path)
    | Unreadable (path, why) -> Some (report path (Error, why))
    | Skipped (path, why) -> print_line "skipped" path why; None
    | Macos_metadata -> None
  in
  let codes = List.filter_map check found in
  let metadata = List.length (List.filter (( = ) Macos_metadata) found) in
  if metadata > 0 then
    prerr_endline (Printf.sprintf "note: skipped %d metadata file%s of macOS" metadata (if metadata = 1 then "" else "s"));
  if codes = [] then [ report folder (Error, "there is no certificate (*.cert) in this folder") ] else codes

let check_all (seconds : int) (path : string) : int list =
  if is_folder path then check_folder seconds path else [ in_own_process seconds path ]

let refuse (why : string) : 'a =
  prerr_endline ("error: " ^ escaped is_printable why ^ "\n\n" ^ usage);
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
