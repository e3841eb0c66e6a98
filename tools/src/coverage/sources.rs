//! Which source files a tracefile lists, and under which paths.

use std::collections::BTreeSet;

use leonid_emu::debuginfo::DebugInfo;

use crate::paths::{below, matches, normalise};

/// A choice among an image's source files. The default is all of them, as the image names them.
///
/// A pattern is a file or a folder, in which `*` stands for any text. If it is relative, it may begin
/// at any part of a path. It is tried on a file's path both before and after the mapping.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    included: Vec<String>,
    excluded: Vec<String>,
    moved: Vec<(String, String)>,
}

impl Sources {
    /// Keeps to the files that this pattern matches, or another that is included.
    pub fn include(&mut self, pattern: &str) {
        self.included.push(normalise(pattern));
    }

    /// Leaves out the files that a pattern matches, even if they are included.
    pub fn exclude(&mut self, pattern: &str) {
        self.excluded.push(normalise(pattern));
    }

    /// Lists what was built in the folder `old` as if it were in `new`. The longest `old` counts.
    pub fn map(&mut self, old: &str, new: &str) {
        self.moved.push((normalise(old), new.into()));
    }

    /// The paths under which the chosen files of an image are listed.
    pub fn files(&self, debug_info: &DebugInfo) -> BTreeSet<String> {
        let all: BTreeSet<_> = debug_info.line_rows().map(|row| &*row.location.file).collect();
        all.into_iter().filter_map(|file| self.path_of(file)).collect()
    }

    pub(super) fn path_of(&self, file: &str) -> Option<String> {
        let built = normalise(file);
        let moves = self.moved.iter().filter_map(|(old, new)| Some((below(&built, old)?, new)));
        let moved = moves.min_by_key(|(rest, _)| rest.len()).map(|(rest, new)| {
            normalise(&if new.is_empty() { rest.into() } else { format!("{new}/{rest}") })
        });
        let is_match =
            |it: &String| [&built].into_iter().chain(&moved).any(|path| matches(path, it));
        let is_kept = (self.included.is_empty() || self.included.iter().any(is_match))
            && !self.excluded.iter().any(is_match);
        is_kept.then(|| moved.unwrap_or_else(|| file.into()))
    }
}
