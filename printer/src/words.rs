//! The words that the language treats specially.

/// mypyvy's keywords, which can be names only in backquotes. All other keywords are contextual.
#[rustfmt::skip]
pub fn is_reserved(word: &str) -> bool {
    matches!(
        word,
        "any" | "assert" | "axiom" | "bool" | "by" | "constant" | "definition" | "derived" | "distinct"
            | "else" | "exists" | "false" | "fbii" | "forall" | "function" | "if" | "immutable" | "in"
            | "init" | "int" | "invariant" | "let" | "modifies" | "mutable" | "new" | "onestate"
            | "prophecy" | "relation" | "safety" | "sat" | "sort" | "then" | "theorem" | "trace"
            | "transition" | "true" | "twostate" | "unsat" | "zerostate"
    )
}

/// Whether a free name like this is implicitly quantified.
pub fn is_capital(name: &str) -> bool {
    name.bytes().any(|byte| byte.is_ascii_uppercase()) && !name.bytes().any(|byte| byte.is_ascii_lowercase())
}
