//! Whether the files of a model are still as they were read.

use std::path::{Path, PathBuf};

use super::{Analysis, Unsaved, identity};
use crate::live::parse::layout::Line;
use crate::source;

impl Analysis {
    /// Whether reading it again would give the same. It looks at the disk, and trusts no time stamp.
    pub fn is_current(&self, unsaved: &Unsaved) -> bool {
        // An `include` that failed may succeed by now.
        if self.is_in_a_file && (self.lacks_a_file || !self.finds_the_same_files()) {
            return false;
        }
        self.sources.files().all(|file| self.has_the_same_text(file, unsaved))
    }

    fn has_the_same_text(&self, file: u32, unsaved: &Unsaved) -> bool {
        let path = self.sources.path(file);
        match unsaved.get(path) {
            Some(text) => self.sources.has_text(file, text),
            // A pipe in the file's place would block the reading.
            None => path.is_file() && source::read(path).is_ok_and(|text| self.sources.has_text(file, &text)),
        }
    }

    /// A link on the way to a file may lead elsewhere by now.
    fn finds_the_same_files(&self) -> bool {
        if identity(&self.path) != self.sources.path(0) {
            return false;
        }
        let mut pending = vec![(0, self.path.clone())];
        while let Some((file, path)) = pending.pop() {
            for line in self.layout.lines.iter().filter(|line| is_include(line, file)) {
                let target = included_path(&path, line);
                let Some(found) = self.file(&identity(&target)) else {
                    return false;
                };
                match self.file_read_at(line) {
                    Some(read) if read != found => return false,
                    Some(read) => pending.push((read, target)),
                    // The line names a file that an earlier one has included.
                    None => {}
                }
            }
        }
        true
    }

    fn file_read_at(&self, line: &Line) -> Option<u32> {
        let is_read_here =
            |file: &u32| self.sources.included_at(*file).is_some_and(|at| line.span.contains(at));
        self.sources.files().find(is_read_here)
    }
}

fn is_include(line: &Line, file: u32) -> bool {
    line.span.file == file && line.depth == 0 && line.keyword == "include"
}

fn included_path(includer: &Path, line: &Line) -> PathBuf {
    includer.parent().unwrap_or(includer).join(&line.name)
}
