//! Follows docs/first-task.md: runs its commands and makes its edits, with no checkout in reach.

use leonid_testkit::workspace_dir;

use super::*;

/// The fenced blocks of the guide, each with the word after its fence.
fn blocks(guide: &str) -> impl Iterator<Item = (&str, &str)> {
    guide.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

fn apply(diff: &str, file: &Path) {
    let side = |other: char| {
        diff.lines()
            .filter(move |line| !line.starts_with(other))
            .map(|line| format!("{}\n", line.get(1..).unwrap_or("")))
            .collect::<String>()
    };
    let source = fs::read_to_string(file).unwrap();
    assert!(source.contains(&side('+')), "the template lacks:\n{}", side('+'));
    fs::write(file, source.replacen(&side('+'), &side('-'), 1)).unwrap();
}

/// Each `text` block must be in the last command's output.
#[test]
fn the_guide_leads_to_a_task_of_ones_own() {
    let home = TempDir::new().unwrap();
    let guide = fs::read_to_string(workspace_dir().join("docs/first-task.md")).unwrap();
    let (mut folder, mut printed, mut checked) = (home.path().to_owned(), String::new(), 0);
    for (kind, block) in blocks(&guide) {
        match kind {
            "sh" => {
                let entered = block.lines().find_map(|line| line.strip_prefix("cd "));
                let run = shell(if entered.is_some() { home.path() } else { &folder }, block);
                folder = entered.map_or(folder, |name| home.path().join(name));
                printed = run.stdout + &run.stderr;
            }
            "diff" => {
                let sources = ["src/main.rs", "src/main.c"].map(|name| folder.join(name));
                apply(block, sources.iter().find(|it| it.exists()).unwrap());
            }
            "text" => {
                assert!(printed.contains(block.trim_end()), "expected:\n{block}\nin:\n{printed}");
                checked += 1;
            }
            _ => {}
        }
    }
    assert_eq!(checked, 8);
}
