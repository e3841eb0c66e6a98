//! The values of QEMU's flags: `first,key=value,switch,noswitch`.

use anyhow::{Context, bail};

/// Each key is taken out as it is read, so that the rest can be refused.
pub struct List(Vec<(String, String)>);

impl List {
    /// A first item with no `=` is the value of `first_key`. Two commas stand for one in a value.
    pub fn parse(text: &str, first_key: &str) -> Self {
        // No argument of a process can hold a zero byte.
        let text = text.replace(",,", "\0");
        let items = text.split(',').enumerate().filter(|(_, item)| !item.is_empty());
        let pair = |(index, item): (usize, &str)| {
            let (key, value) = match (item.split_once('='), item.strip_prefix("no")) {
                (Some(pair), _) => pair,
                _ if index == 0 => (first_key, item),
                (None, Some(key)) => (key, "off"),
                (None, None) => (item, "on"),
            };
            (key.to_owned(), value.replace('\0', ","))
        };
        Self(items.map(pair).collect())
    }

    /// The last value of a key.
    pub fn take(&mut self, key: &str) -> Option<String> {
        self.0.extract_if(.., |item| item.0 == key).last().map(|(_, value)| value)
    }

    pub fn require(&mut self, key: &str) -> anyhow::Result<String> {
        self.take(key).with_context(|| format!("`{key}=` is missing"))
    }

    pub fn switch(&mut self, key: &str) -> anyhow::Result<Option<bool>> {
        match self.take(key).as_deref() {
            None => Ok(None),
            Some("on" | "yes" | "true" | "y") => Ok(Some(true)),
            Some("off" | "no" | "false" | "n") => Ok(Some(false)),
            Some(other) => bail!("`{key}` is `on` or `off`, not `{other}`"),
        }
    }

    /// Takes a key that may have only these values.
    pub fn allow(&mut self, key: &str, values: &[&str]) -> anyhow::Result<()> {
        match self.take(key).filter(|value| !values.contains(&value.as_str())) {
            Some(value) => bail!("`{value}` is not supported, only `{}`", values[0]),
            None => Ok(()),
        }
    }

    /// Takes keys whose values change nothing here.
    pub fn ignore(&mut self, keys: &[&str]) {
        self.0.retain(|(key, _)| !keys.contains(&key.as_str()));
    }

    pub fn refuse_rest(self) -> anyhow::Result<()> {
        match self.0.first() {
            Some((key, _)) => bail!("`{key}` is not supported"),
            None => Ok(()),
        }
    }
}
