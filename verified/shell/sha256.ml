(* SHA-256, as in FIPS 180-4. Words are the low 32 bits of an [int]. *)

let word (n : int) : int = n land 0xFFFFFFFF

let primes : int array =
  let is_prime n = List.for_all (fun d -> n mod (d + 2) <> 0) (List.init (n - 2) Fun.id) in
  Array.of_list (List.filter is_prime (List.init 310 (fun n -> n + 2)))

(* The constants are the first 32 bits of the fractions of roots of primes. *)
let fractions (root : float -> float) (count : int) : int array =
  Array.init count (fun i -> word (int_of_float (ldexp (root (float_of_int primes.(i))) 32)))

let initial : int array = fractions sqrt 8
let rounds : int array = fractions Float.cbrt 64
let rotate (x : int) (by : int) : int = word ((x lsr by) lor (x lsl (32 - by)))

let compress (state : int array) (text : string) (start : int) : unit =
  let w = Array.make 64 0 in
  for t = 0 to 63 do
    w.(t) <-
      (if t < 16 then word (Int32.to_int (String.get_int32_be text (start + (4 * t))))
       else
         let x = w.(t - 15) and y = w.(t - 2) in
         let s0 = rotate x 7 lxor rotate x 18 lxor (x lsr 3) in
         let s1 = rotate y 17 lxor rotate y 19 lxor (y lsr 10) in
         word (w.(t - 16) + s0 + w.(t - 7) + s1))
  done;
  let rec round t a b c d e f g h =
    if t = 64 then List.iteri (fun i x -> state.(i) <- word (state.(i) + x)) [ a; b; c; d; e; f; g; h ]
    else
      let choice = (e land f) lxor (lnot e land g) and majority = (a land b) lxor (a land c) lxor (b land c) in
      let t1 = h + (rotate e 6 lxor rotate e 11 lxor rotate e 25) + choice + rounds.(t) + w.(t) in
      let t2 = (rotate a 2 lxor rotate a 13 lxor rotate a 22) + majority in
      round (t + 1) (word (t1 + t2)) a b c (word (d + t1)) e f g
  in
  round 0 state.(0) state.(1) state.(2) state.(3) state.(4) state.(5) state.(6) state.(7)

(* The 32 bytes of the hash. *)
let digest (message : string) : string =
  let length = String.length message and padded = Buffer.create 128 in
  Buffer.add_string padded message;
  Buffer.add_char padded '\x80';
  Buffer.add_string padded (String.make ((55 - length) land 63) '\x00');
  Buffer.add_int64_be padded (Int64.of_int (8 * length));
  let text = Buffer.contents padded and state = Array.copy initial and hash = Buffer.create 32 in
  for block = 0 to (String.length text / 64) - 1 do
    compress state text (64 * block)
  done;
  Array.iter (fun x -> Buffer.add_int32_be hash (Int32.of_int x)) state;
  Buffer.contents hash
