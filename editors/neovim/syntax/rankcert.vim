if exists("b:current_syntax")
  finish
endif
let b:current_syntax = "rankcert"

syntax keyword rankcertDeclaration axiom connected constant defined definition derived enum finite function ghost immutable
syntax keyword rankcertDeclaration include init invariant least lemma liveness mutable natural onestate ordered pigeonhole
syntax keyword rankcertDeclaration proof quorums relation ring safety sat sort theorem trace transition tree twostate unsat
syntax keyword rankcertDeclaration wellfounded witness zerostate
syntax keyword rankcertLine any assert assume await by chain choose claim else fair fix helpful hints if in let
syntax keyword rankcertLine modifies moves of outweighs pending rank require shrinks stays strong swaps then use weak
syntax keyword rankcertLine when whenever where with within
" Models often name a sort or a symbol `phase`, so it is a keyword only where it starts a line and is not assigned.
syntax match rankcertLine /\v^\s*<phase>\ze\s+[^ :=]/
syntax keyword rankcertQuantifier always distinct enabled eventually exists forall new until
syntax keyword rankcertBoolean true false
syntax keyword rankcertSort bool int
syntax match rankcertConstructor /\v<(bin|domlex|domlin|domperm|dompw|lex|lin|pos|pw)\ze\s*[([]/
syntax match rankcertQuantifier /\v<(count|sum)\ze\s*\[/
syntax match rankcertQuantifier /[∀∃□◇]/
syntax match rankcertOperator /[-!~&|=<>+*\/%?'∧∨¬→↔≠≤≥]\|:=/
syntax match rankcertCapital /\<\u[A-Z0-9_]*\>/
syntax match rankcertNumber /\<\d\+\>/
syntax match rankcertName /`\w\+`/
syntax match rankcertAnnotation /@[A-Za-z0-9_-]\+/
syntax match rankcertPath /"[^"]*"/
syntax match rankcertComment /#.*/ contains=@Spell

highlight default link rankcertDeclaration Structure
highlight default link rankcertLine Statement
highlight default link rankcertQuantifier Keyword
highlight default link rankcertBoolean Boolean
highlight default link rankcertSort Type
highlight default link rankcertConstructor Function
highlight default link rankcertOperator Operator
highlight default link rankcertCapital Identifier
highlight default link rankcertNumber Number
highlight default link rankcertAnnotation PreProc
highlight default link rankcertPath String
highlight default link rankcertComment Comment
