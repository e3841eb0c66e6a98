//! The little of Tcl's syntax that plain scripts use: semicolons, comments and double quotes.

use anyhow::{bail, ensure};

/// A comment is a statement that starts with `#`, and takes the rest of the line.
pub fn statements(line: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let parts = line.split(|letter| {
        is_quoted ^= letter == '"';
        letter == ';' && !is_quoted
    });
    parts.map(str::trim).take_while(|part| !part.starts_with('#')).collect()
}

pub fn split(statement: &str) -> anyhow::Result<Vec<&str>> {
    if let Some(sign) = statement.chars().find(|&it| "$[{\\".contains(it)) {
        bail!("`{sign}` in `{statement}`: Tcl is not supported, only the commands in `help`");
    }
    let parts: Vec<_> = statement.split('"').collect();
    ensure!(parts.len() % 2 == 1, "a quote is not closed in `{statement}`");
    let pairs = parts.chunks(2);
    Ok(pairs.flat_map(|pair| pair[0].split_whitespace().chain(pair.get(1).copied())).collect())
}
