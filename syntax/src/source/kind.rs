//! What an error or a note is about.

/// Code goes by this, and never by the words of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DiagnosticKind {
    // Errors in files and their grammar.
    /// The model's own file cannot be read.
    UnreadableFile,
    /// An `include` line cannot be followed.
    FailedInclude,
    /// A character that starts no word or sign.
    UnexpectedCharacter,
    /// A word or sign that the grammar does not allow at its place.
    UnexpectedToken,
    /// A block of statements where a transition must have a formula.
    MisplacedStatements,
    /// Something is not closed, or a block lacks a line or has lines that exclude each other.
    Malformed,
    /// Operators that need parentheses.
    UnclearGrouping,
    /// A file has both `old` and `new`.
    MixedDialects,
    /// The model is over a limit on size, nesting or work.
    TooLarge,

    // Errors in names.
    /// A sort, or a name in a term, that is not declared.
    UnknownName,
    /// A line refers to a transition, fairness assumption or property that is not declared.
    UnknownReference,
    /// A name or a line that may stand only once.
    Duplicate,
    /// A name could mean a variable as well as something declared.
    AmbiguousName,
    /// A sort or symbol of the proof is used before it has its meaning.
    UsedTooEarly,
    /// A variable or a name may not be used at its place.
    OutOfScope,
    /// A definition, a ghost or a proof depends on itself.
    Circular,

    // Errors in sorts.
    /// A variable must be written with its sort.
    MissingSort,
    /// Nothing tells the sort of a variable or a numeral.
    UninferredSort,
    /// A product of two unknowns, or a division by one or by a number that is not positive.
    NotLinear,
    /// A term has another sort than its place needs.
    SortMismatch,
    /// Too many or too few arguments, parameters or names.
    WrongCount,
    /// A sort or a relation cannot have the structure that is declared for it.
    InvalidStructure,
    /// A comparison or a numeral in a sort that has none.
    MissingStructure,

    // Errors in states and steps.
    /// A term speaks of a state that its place does not have.
    WrongState,
    /// A temporal operator outside a property or a proof.
    MisplacedTemporal,
    /// A transition assigns or modifies what it may not.
    NotAssignable,
    /// A transition speaks of the next value of a symbol that it does not modify.
    UndeclaredChange,
    /// The next state of a step cannot be eliminated exactly.
    InexactEnabled,

    // Errors in proofs.
    /// A sort or a set must be evidently finite.
    NotFinite,
    /// An order must be evidently well-founded.
    NotWellFounded,
    /// A line of a proof does not have the form that its rule needs.
    InvalidProof,
    /// The kernel refuses a term that no text can make. The front end is at fault.
    InvalidTerm,

    // Notes.
    /// A block that is read past.
    UncheckedBlock,
    /// A transition modifies a symbol, and says nothing of its next value.
    UnconstrainedChange,
    /// A `fair` line has a capital, and so asks for all its values at once.
    QuantifiedFairness,
    /// A variable of the statement has the name of something in the proof.
    CapitalOfProof,
    /// `invariant` lines are not in the theorem.
    UnclaimedInvariants,
    /// `theorem` lines are the claims.
    ClaimedTheorems,
    /// Statements in a `.pyv` file, which an older mypyvy read otherwise.
    SequentialStatements,
    /// A prime in a proof that mypyvy reads otherwise.
    IgnoredPrimeInProof,

    // Notes that are refusals.
    /// A prime in the statement that mypyvy reads otherwise.
    IgnoredPrime,
    /// An `old` outside the statement would decide how the statement is read.
    BorrowedDialect,
    /// A `trace` block has an error.
    UnreadableTrace,

    /// The message of a [`super::Slip`].
    Slip,
}

impl DiagnosticKind {
    /// Whether such a note keeps the model from being proved: the text would be taken for something else.
    pub fn is_refusal(self) -> bool {
        use DiagnosticKind::{BorrowedDialect, IgnoredPrime, UnreadableTrace};
        matches!(self, IgnoredPrime | BorrowedDialect | UnreadableTrace)
    }
}
