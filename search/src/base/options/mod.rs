//! Search's options: its heuristics, the caps that cut it short, and its other numbers. As in CaDiCaL, each is a named
//! row of one table, which is in `table`. Code reads them with `tuning()`, outside its hot loops.
//!
//! `prove --tune NAME=VALUE` sets one, `prove --log` names each cap that was reached, and `cargo bench -- ablation`
//! switches off one heuristic at a time. No option can make a wrong certificate: all that search finds is checked.
//!
//! A number goes in the table if another value would only make search faster, slower, stronger or weaker: a budget, a
//! cap, a count of tries, a share, a threshold or a cost. A schedule of plain numbers is a [`List`] there, and one of
//! structs is in `schedules`. No accepted value may cause a panic, so a row that is a shift, an index or the size of a
//! sort says how large it may be.
//!
//! These stay beside their code, as named constants:
//!
//! - facts of representation, such as the lanes of a mask, the length of an array, or a sentinel;
//! - units, such as the work that a conflict counts for, and how often a clock is read;
//! - limits on which the code's correctness depends;
//! - what only shapes a message, or only serves `simulate`, which takes no options of search.

use std::ops::Deref;
use std::time::Duration;

use super::cap::Cap;

/// A row of the table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    pub name: &'static str,
    /// `on` or `off` for a heuristic, and otherwise a number, or several with colons between them.
    pub value: String,
    pub is_heuristic: bool,
    pub description: &'static str,
}

/// Why an option cannot be set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TuningError {
    UnknownName,
    NotOnOrOff,
    /// A number, or each one of a list, must be from 1 to this.
    OutOfRange(u64),
}

/// What a row of the table can hold.
trait Kind: Sized {
    /// How the table writes its default.
    type Written;
    const IS_HEURISTIC: bool = false;

    fn new(name: &'static str, default: Self::Written) -> Self;
    /// The number on which the range of accepted values is based.
    fn magnitude(default: Self::Written) -> u64;
    fn set(&mut self, value: &str, largest: u64) -> Result<(), TuningError>;
    fn show(&self) -> String;
}

/// A heuristic.
impl Kind for bool {
    type Written = bool;
    const IS_HEURISTIC: bool = true;

    fn new(_: &'static str, default: bool) -> bool {
        default
    }

    fn magnitude(_: bool) -> u64 {
        1
    }

    fn set(&mut self, value: &str, _: u64) -> Result<(), TuningError> {
        *self = match value {
            "on" => true,
            "off" => false,
            _ => return Err(TuningError::NotOnOrOff),
        };
        Ok(())
    }

    fn show(&self) -> String {
        String::from(if *self { "on" } else { "off" })
    }
}

fn number<T: TryFrom<u64>>(value: &str, largest: u64) -> Result<T, TuningError> {
    let number = value.parse().ok().filter(|number| (1..=largest).contains(number));
    number.and_then(|number| T::try_from(number).ok()).ok_or(TuningError::OutOfRange(largest))
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Kind for $number {
            type Written = $number;

            fn new(_: &'static str, default: $number) -> $number {
                default
            }

            fn magnitude(default: $number) -> u64 {
                default as u64
            }

            fn set(&mut self, value: &str, largest: u64) -> Result<(), TuningError> {
                *self = number(value, largest)?;
                Ok(())
            }

            fn show(&self) -> String {
                self.to_string()
            }
        }
    )*};
}

numbers!(i32, u32, u64, usize);

impl Kind for Cap {
    type Written = usize;

    fn new(name: &'static str, limit: usize) -> Cap {
        Cap { name, limit }
    }

    fn magnitude(limit: usize) -> u64 {
        limit as u64
    }

    fn set(&mut self, value: &str, largest: u64) -> Result<(), TuningError> {
        self.limit.set(value, largest)
    }

    fn show(&self) -> String {
        self.limit.show()
    }
}

/// Time by the clock, in milliseconds.
impl Kind for Duration {
    type Written = u64;

    fn new(_: &'static str, milliseconds: u64) -> Duration {
        Duration::from_millis(milliseconds)
    }

    fn magnitude(milliseconds: u64) -> u64 {
        milliseconds
    }

    fn set(&mut self, value: &str, largest: u64) -> Result<(), TuningError> {
        *self = Duration::from_millis(number(value, largest)?);
        Ok(())
    }

    fn show(&self) -> String {
        self.as_millis().to_string()
    }
}

/// One number or more. It is written `1:2:3`, since a comma ends a setting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct List<T>(Vec<T>);

impl<T: Copy> List<T> {
    /// The last number also stands for all later ones.
    pub fn at(&self, index: usize) -> T {
        self.0[index.min(self.0.len() - 1)]
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Kind<Written = T> + TryFrom<u64> + Copy + 'static> Kind for List<T> {
    type Written = &'static [T];

    fn new(_: &'static str, default: &'static [T]) -> List<T> {
        List(default.to_vec())
    }

    fn magnitude(default: &'static [T]) -> u64 {
        default.iter().copied().map(T::magnitude).max().unwrap_or(1)
    }

    fn set(&mut self, value: &str, largest: u64) -> Result<(), TuningError> {
        self.0 = value.split(':').map(|part| number(part, largest)).collect::<Result<_, _>>()?;
        Ok(())
    }

    fn show(&self) -> String {
        self.iter().map(T::show).collect::<Vec<_>>().join(":")
    }
}

/// Makes [`Tuning`] from the rows of the table.
macro_rules! options {
    (@largest $kind:ty, $default:expr) => { 1000 * <$kind as Kind>::magnitude($default) };
    (@largest $kind:ty, $default:expr, $largest:expr) => { $largest };
    ($(#[doc = $doc:literal] $name:ident: $kind:ty = $default:expr $(; at_most $largest:expr)?,)*) => {
        /// A value for each option.
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct Tuning {
            $(#[doc = $doc] pub(crate) $name: $kind,)*
        }

        impl Default for Tuning {
            fn default() -> Tuning {
                Tuning { $($name: <$kind as Kind>::new(stringify!($name), $default),)* }
            }
        }

        impl Tuning {
            pub fn set(&mut self, name: &str, value: &str) -> Result<(), TuningError> {
                match name {
                    $(stringify!($name) => {
                        Kind::set(&mut self.$name, value, options!(@largest $kind, $default $(, $largest)?))
                    })*
                    _ => Err(TuningError::UnknownName),
                }
            }

            pub fn settings(&self) -> Vec<Setting> {
                vec![$(Setting {
                    name: stringify!($name),
                    value: self.$name.show(),
                    is_heuristic: <$kind as Kind>::IS_HEURISTIC,
                    description: $doc.trim(),
                },)*]
            }
        }
    };
}

// After the macro, which the table uses.
pub(crate) mod schedules;
mod table;

pub use table::Tuning;
