//! The command lines of other simulators. Their flags have one dash and long names, which `clap`
//! cannot parse.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;

use anyhow::{Context, anyhow};

/// The words that follow a flag.
pub struct Words(VecDeque<OsString>);

impl Words {
    /// Gives each flag to `set`, which takes its values. Returns the other words.
    pub fn read(
        words: Vec<OsString>,
        mut set: impl FnMut(&str, &mut Self) -> anyhow::Result<()>,
    ) -> anyhow::Result<Vec<PathBuf>> {
        let (mut rest, mut others) = (Self(words.into()), Vec::new());
        while let Some(word) = rest.0.pop_front() {
            if !word.as_encoded_bytes().starts_with(b"-") {
                others.push(word.into());
                continue;
            }
            let word = word.to_string_lossy();
            // Leonid's own flags may be joined to their values, as everywhere else.
            let joined = word.split_once('=').filter(|_| word.starts_with("--"));
            let flag = joined.map_or(&*word, |(flag, value)| {
                rest.0.push_front(value.into());
                flag
            });
            set(flag, &mut rest).with_context(|| flag.to_owned())?;
        }
        Ok(others)
    }

    pub fn value(&mut self) -> anyhow::Result<OsString> {
        self.0.pop_front().context("its value is missing")
    }

    pub fn text(&mut self) -> anyhow::Result<String> {
        self.value()?.into_string().map_err(|word| anyhow!("`{}` is not UTF-8", word.display()))
    }

    /// Takes the next word only if it is a number.
    pub fn optional_number<T: FromStr>(&mut self) -> Option<T> {
        let number = self.0.front()?.to_str()?.parse().ok()?;
        self.0.pop_front();
        Some(number)
    }
}
