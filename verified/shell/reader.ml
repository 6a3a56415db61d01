(* The encodings of numbers, lists and texts. Each value has exactly one. *)

exception Malformed of string

let require (holds : bool) (why : string) : unit = if not holds then raise (Malformed why)

(* The bytes of the body, and how many have been read. *)
type t = { bytes : string; mutable at : int }

let take (r : t) (count : int) : string =
  require (count <= String.length r.bytes - r.at) "the body ends too soon";
  r.at <- r.at + count;
  String.sub r.bytes (r.at - count) count

let byte (r : t) : int = Char.code (take r 1).[0]

(* A length of more than 32 bits cannot fit in a file either. *)
let number (r : t) : int =
  let at_least least n = require (n >= least) "a number is longer than it need be"; n in
  match byte r with
  | 251 -> at_least 251 (String.get_uint16_le (take r 2) 0)
  | 252 -> at_least 0x10000 (Int32.to_int (String.get_int32_le (take r 4) 0) land 0xFFFFFFFF)
  | n -> require (n < 251) "a number is too large"; n

(* Of 64 bits: whether it is negative, and how far it is from 0 or from -1. That has 63 bits, to be read without a sign. *)
let signed (r : t) : bool * int =
  let code =
    if r.at < String.length r.bytes && r.bytes.[r.at] = '\253' then begin
      let code = String.get_int64_le (take r 9) 1 in
      require (Int64.shift_right_logical code 32 <> 0L) "a number is longer than it need be";
      code
    end
    else Int64.of_int (number r)
  in
  (Int64.logand code 1L = 1L, Int64.to_int (Int64.shift_right_logical code 1))

let flag (r : t) : bool =
  let n = byte r in
  require (n < 2) "a flag is neither 0 nor 1";
  n = 1

let option (item : t -> 'a) (r : t) : 'a option = if flag r then Some (item r) else None

let list (item : t -> 'a) (r : t) : 'a list =
  let rec more count items = if count = 0 then List.rev items else more (count - 1) (item r :: items) in
  more (number r) []

let pair (first : t -> 'a) (second : t -> 'b) (r : t) : 'a * 'b =
  let x = first r in
  (x, second r)

let map (item : t -> 'a) (r : t) : (int * 'a) list =
  let entries = list (pair number item) r in
  let after last (key, _) = require (key > last) "the keys of a map do not increase"; key in
  ignore (List.fold_left after (-1) entries);
  entries

let is_utf_8 (text : string) : bool =
  let within low high i = i < String.length text && low <= text.[i] && text.[i] <= high in
  let rec from i =
    let continues low high more = within low high (i + 1) && rest (i + 2) more in
    i = String.length text
    ||
    match text.[i] with
    | '\x00' .. '\x7F' -> from (i + 1)
    | '\xC2' .. '\xDF' -> continues '\x80' '\xBF' 0
    | '\xE0' -> continues '\xA0' '\xBF' 1
    | '\xED' -> continues '\x80' '\x9F' 1
    | '\xE1' .. '\xEF' -> continues '\x80' '\xBF' 1
    | '\xF0' -> continues '\x90' '\xBF' 2
    | '\xF1' .. '\xF3' -> continues '\x80' '\xBF' 2
    | '\xF4' -> continues '\x80' '\x8F' 2
    | _ -> false
  and rest i more = if more = 0 then from i else within '\x80' '\xBF' i && rest (i + 1) (more - 1) in
  from 0

let text (r : t) : string =
  let found = take r (number r) in
  require (is_utf_8 found) "a text is not UTF-8";
  found

(* What [item] reads, and the bytes that it takes. *)
let with_bytes (item : t -> 'a) (r : t) : 'a * string =
  let start = r.at in
  let found = item r in
  (found, String.sub r.bytes start (r.at - start))
