//! The kit that comes inside the binary: the RTOS's sources, its libraries for C, and the templates.

use std::collections::BTreeMap;
use std::io::Read;

/// `cargo xtask images kit` writes it. Its paths are those of the repository.
const ARCHIVE: &[u8] = include_bytes!("../../../images/built/kit.tar");

/// Files by their paths.
pub type Files = BTreeMap<String, Vec<u8>>;

/// For each pair, the kit's files whose paths begin with the first, with the second in its place.
/// A later file replaces an earlier one.
pub fn unpack(places: &[(&str, &str)]) -> anyhow::Result<Files> {
    let mut files = Files::new();
    for (from, to) in places {
        for entry in tar::Archive::new(ARCHIVE).entries()? {
            let mut entry = entry?;
            let path = entry.path()?.to_string_lossy().into_owned();
            if let Some(rest) = path.strip_prefix(from) {
                let mut bytes = Vec::new();
                entry.read_to_end(&mut bytes)?;
                files.insert(format!("{to}{rest}"), bytes);
            }
        }
    }
    Ok(files)
}
