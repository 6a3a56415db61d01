//! Search's options: its heuristics, the caps that cut it short, and its other numbers. As in CaDiCaL, each is a named
//! row of one table, which is in `table`. Code reads them with `tuning()`, outside its hot loops.
//!
//! `prove --tune NAME=VALUE` sets one, `prove --log` names each cap that was reached, and `cargo bench -- ablation`
//! switches off one heuristic at a time. No option can make a wrong certificate: all that search finds is checked.

use super::cap::Cap;

/// A row of the table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    pub name: &'static str,
    /// `on` or `off` for a heuristic, and otherwise a number.
    pub value: String,
    pub is_heuristic: bool,
    pub description: &'static str,
}

/// Why an option cannot be set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TuningError {
    UnknownName,
    NotOnOrOff,
    /// A number must be from 1 to this, which is a thousand times its default.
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

numbers!(u32, u64, usize);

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
mod table;

pub use table::Tuning;
