//! The paths of source files, which are those of the machine that built the image.

/// With `/` between its parts, and without the parts `.` and `folder/..`.
pub fn normalise(path: &str) -> String {
    let mut parts: Vec<&str> = Vec::new();
    for part in path.split(['/', '\\']) {
        match (part, parts.last()) {
            ("" | ".", _) => {}
            ("..", Some(&last)) if last != ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    let root = if path.starts_with(['/', '\\']) { "/" } else { "" };
    format!("{root}{}", parts.join("/"))
}

/// What follows `folder` in a path that is or lies in it. Both are normalised.
pub fn below<'a>(path: &'a str, folder: &str) -> Option<&'a str> {
    let rest = path.strip_prefix(folder)?;
    match folder {
        "" => (!rest.starts_with('/')).then_some(rest),
        "/" => Some(rest),
        _ => rest.strip_prefix('/').or(rest.is_empty().then_some(rest)),
    }
}

/// Whether a pattern names a file or a folder above it. `*` stands for any text, and a relative
/// pattern may begin at any part of the path. Both are normalised.
pub fn matches(path: &str, pattern: &str) -> bool {
    let start = if pattern.starts_with('/') { "" } else { "*/" };
    let pattern = format!("{start}{}/", pattern.trim_end_matches('/'));
    let path = format!("{}{path}/", if start.is_empty() { "" } else { "/" });
    let mut pieces = pattern.split('*');
    let rest = pieces.next().and_then(|first| path.strip_prefix(first));
    rest.and_then(|rest| pieces.try_fold(rest, |rest, it| Some(rest.split_once(it)?.1))).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_compared_by_whole_parts() {
        assert_eq!(normalise(r"C:\work\build\..\.\src\\a.c"), "C:/work/src/a.c");
        assert_eq!(normalise("../../a/"), "../../a");
        assert_eq!(below("/work/src/a.c", "/work"), Some("src/a.c"));
        assert_eq!([below("/workshop/a.c", "/work"), below("/a.c", "")], [None, None]);
        for pattern in ["/", "/work", "src", "src/a.c", "*.c", "/work/*/a.*", "*/src/*"] {
            assert!(matches("/work/src/a.c", pattern), "{pattern}");
        }
        for pattern in ["/src", "/wor", "rc", "*.h", "a"] {
            assert!(!matches("/work/src/a.c", pattern), "{pattern}");
        }
    }
}
