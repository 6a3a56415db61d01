//! Whether `always`, `eventually` and `until` are operators or names.
//!
//! A model is first read with all three as names, so one that can be read that way always is. If that
//! fails, it is read again with those that it does not declare as operators.

use super::lexer::{Kind, Token};

const WORDS: [&str; 3] = ["always", "eventually", "until"];
#[rustfmt::skip]
const DECLARING: &[&str] = &[
    "relation", "constant", "function", "mutable", "immutable", "definition", "transition", "defined", "witness",
    "ghost", "forall", "exists", "let", "[",
];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Words {
    operators: [bool; 3],
    /// Whether it has been seen to be declared; and where it could be an operator.
    declared: [bool; 3],
    usable: [bool; 3],
}

impl Words {
    pub(super) fn scan(&mut self, tokens: &[Token]) {
        let mut is_in_list = false;
        for triple in tokens.windows(3) {
            let before = triple[0].text;
            let word = triple[1];
            let after = triple[2].text;
            is_in_list =
                matches!(before, "mutable" | "immutable") || is_in_list && !super::is_declaration(before);
            if let (Some(index), Kind::Name) = (WORDS.iter().position(|known| *known == word.text), word.kind)
            {
                let is_operand = matches!(after, ":" | "," | "." | ")" | "}" | "'" | ":=");
                self.declared[index] |=
                    DECLARING.contains(&before) || is_operand || is_in_list && before == ",";
            }
        }
    }

    /// Whether the word is an operator. It stands where one could.
    pub(super) fn is_operator(&mut self, word: &str) -> bool {
        let index = WORDS.iter().position(|known| *known == word);
        index.is_some_and(|index| {
            self.usable[index] = true;
            self.operators[index]
        })
    }

    /// How to read the model next, after a reading has failed; `None` if that would be no different.
    pub fn next(self) -> Option<Words> {
        let operators = self.declared.map(|declared| !declared);
        let differs =
            (0..WORDS.len()).any(|index| self.usable[index] && operators[index] != self.operators[index]);
        differs.then_some(Words { operators, ..self })
    }
}
