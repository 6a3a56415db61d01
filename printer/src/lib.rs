//! Prints a statement in the input language.
