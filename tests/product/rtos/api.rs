//! The kernel as an application's author meets it.

use std::fs;

use leonid_testkit::sparc_rust::SparcCargo;
use leonid_testkit::workspace_dir;

#[test]
fn mistakes_in_the_table_fail_to_compile_with_the_cure() {
    let mut command = SparcCargo::find().command("build");
    let output = command.args(["--keep-going", "--features", "rejected"]);
    let mut expected = Vec::new();
    for entry in fs::read_dir(workspace_dir().join("images/programs/examples/rejected")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        output.args(["--example", &name]);
        let source = fs::read_to_string(&path).unwrap();
        expected.push((
            name,
            source.lines().next().unwrap().strip_prefix("//! error: ").unwrap().to_owned(),
        ));
    }
    let messages = String::from_utf8(output.output().unwrap().stderr).unwrap();
    assert!(expected.len() >= 9);
    for (name, message) in expected {
        assert!(
            messages.contains(&format!("(example \"{name}\") due to 1 previous error")),
            "{name}:\n{messages}"
        );
        assert!(messages.contains(&message), "{name} lacks `{message}`:\n{messages}");
    }
}
