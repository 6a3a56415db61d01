(* Names are identifiers, and distinct within their group. No meaning depends on one. *)

type group = (string, unit) Hashtbl.t

let group () : group = Hashtbl.create 16

let is_name (text : string) : bool =
  let is_letter = function 'A' .. 'Z' | 'a' .. 'z' | '_' -> true | _ -> false in
  text <> "" && String.length text <= 200 && is_letter text.[0]
  && String.for_all (fun c -> is_letter c || ('0' <= c && c <= '9')) text

let declare (names : group) (r : Reader.t) : unit =
  let name = Reader.text r in
  Reader.require (is_name name) "a name is not an identifier";
  Reader.require (not (Hashtbl.mem names name)) ("the name " ^ name ^ " is declared twice");
  Hashtbl.add names name ()
