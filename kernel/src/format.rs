//! The versions of the certificate format. Evidence refers to derived premises, so a version fixes
//! the derivation as well as the bytes.

/// The number of the newest format.
pub const FORMAT_VERSION: u32 = Format::NEWEST as u32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Format {
    /// A premise about a step lists all that is known, and a frame for each unchanged symbol.
    One = 1,
    /// Premises share what is known, and read an unchanged symbol in the current state.
    Two = 2,
    /// An argument may be a phase, and rest on phases. There may be integers, and symbolic runs.
    #[default]
    Three = 3,
}

impl Format {
    pub const NEWEST: Format = Format::Three;

    pub fn numbered(version: u32) -> Option<Format> {
        [Format::One, Format::Two, Format::Three].into_iter().find(|&format| format as u32 == version)
    }
}
