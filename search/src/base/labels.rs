//! What a premise is about.

use kernel::Label;

/// The argument that a premise belongs to, if any.
pub fn argument_of(label: Label) -> Option<u32> {
    match label {
        Label::Lemma { .. } | Label::Initiation { .. } | Label::Consecution { .. } | Label::Always { .. } => {
            None
        }
        Label::Trigger { argument, .. }
        | Label::StaysPending { argument, .. }
        | Label::Conserved { argument, .. }
        | Label::SomeHelpful { argument }
        | Label::StaysHelpful { argument, .. }
        | Label::Reduced { argument, .. }
        | Label::Settles { argument, .. }
        | Label::Helps { argument, .. }
        | Label::Link { argument, .. } => Some(argument),
    }
}

/// The transition whose steps a premise is about, if any.
pub fn transition_of(label: Label) -> Option<u32> {
    match label {
        Label::Lemma { .. }
        | Label::Initiation { .. }
        | Label::Trigger { .. }
        | Label::SomeHelpful { .. }
        | Label::Helps { .. }
        | Label::Link { .. } => None,
        Label::Consecution { transition, .. }
        | Label::Always { transition, .. }
        | Label::StaysPending { transition, .. }
        | Label::Conserved { transition, .. }
        | Label::StaysHelpful { transition, .. }
        | Label::Settles { transition, .. }
        | Label::Reduced { transition, .. } => Some(transition),
    }
}
