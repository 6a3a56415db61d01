//! A limit that cuts a search short, and says so in the log.

use super::log;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cap {
    pub name: &'static str,
    pub limit: usize,
}

impl Cap {
    /// Whether there is room for one more than so many.
    pub fn has_room(self, count: usize) -> bool {
        self.admits(count.saturating_add(1))
    }

    /// Whether so many are within the limit.
    pub fn admits(self, count: usize) -> bool {
        if count > self.limit {
            log::reached(self.name);
        }
        count <= self.limit
    }

    pub fn truncate<T>(self, list: &mut Vec<T>) {
        if !self.admits(list.len()) {
            list.truncate(self.limit);
        }
    }
}

pub(crate) trait AtMost: Iterator + Sized {
    /// As `take`. The cap is reached when one more is asked for: to look whether there is one might change the search.
    fn at_most(self, cap: Cap) -> impl Iterator<Item = Self::Item> {
        let mut items = self;
        let mut count = 0;
        std::iter::from_fn(move || {
            if !cap.has_room(count) {
                return None;
            }
            count += 1;
            items.next()
        })
    }
}

impl<I: Iterator> AtMost for I {}
