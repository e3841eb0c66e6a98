//! Reports show source files by their paths from the working folder.

use std::path::PathBuf;

use leonid_tools::Guest;
use leonid_tools::crash::Reporter;

/// `None` for the root, under which every file lies.
pub struct WorkingFolder(Option<PathBuf>);

impl WorkingFolder {
    pub fn find() -> Self {
        Self(std::env::current_dir().ok().filter(|here| here.parent().is_some()))
    }

    pub fn reporter<'a>(&'a self, guest: &'a Guest) -> Reporter<'a> {
        let reporter = Reporter::new(guest);
        self.0.as_deref().map_or(reporter, |here| reporter.relative_to(here))
    }
}
