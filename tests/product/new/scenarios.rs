//! The scenarios that define the dispatcher's behaviour, each turned into a program in C.

use leonid_testkit::workspace_dir;
use toml::{Table, Value};

use super::*;

fn statement(task: &str, step: &str) -> String {
    let call = match step.split(' ').collect::<Vec<_>>()[..] {
        ["say", ..] => return format!("leonid_printf(\"{task} {}\\n\");", &step[4..]),
        ["receive", mailbox] => {
            return format!(
                "must(leonid_receive(&o_{mailbox}, &word, LEONID_FOREVER));
                leonid_printf(\"{task} got %u\\n\", word);"
            );
        }
        [verb @ ("start" | "suspend" | "resume"), other] => format!("{verb}_task(T_{other})"),
        [verb @ ("lock" | "unlock"), semaphore] => format!("{verb}(&o_{semaphore})"),
        [verb @ ("set" | "clear"), mask] => format!("{verb}_flags({mask})"),
        ["delay", ticks] => format!("delay({ticks})"),
        ["wait", kind, mask] => format!("wait_{kind}({mask}, LEONID_FOREVER, NULL)"),
        ["send", mailbox, word] => format!("send(&o_{mailbox}, {word}, LEONID_FOREVER)"),
        ["priority", other, value] => format!("set_priority(T_{other}, {value})"),
        ["table-priority", other, value] => format!("set_table_priority(T_{other}, {value})"),
        _ => panic!("no C for `{step}`"),
    };
    format!("must(leonid_{call});")
}

const COMMON: &str = "#include <leonid.h>
    uint32_t word;
    void must(leonid_status status) { if (status != LEONID_OK) leonid_exit(2); }
    static void end_if_quiet(void)
    {
        bool is_stuck = false;
        for (leonid_task_id task = 0; task < leonid_running(); task++) {
            if (leonid_awaits_tick(task)) { leonid_power_down(); return; }
            is_stuck |= leonid_state(task) != LEONID_STATE_DORMANT;
        }
        leonid_exit(is_stuck);
    }
";

fn in_c(scenario: &Table) -> String {
    let all = |key: &str| scenario.get(key).and_then(Value::as_array).into_iter().flatten();
    let name = |row: &Value| row["name"].as_str().unwrap().to_owned();
    let steps = |task: &Value| task["steps"].clone().try_into::<Vec<String>>().unwrap();
    let numbers =
        |tasks: Vec<&Value>| tasks.iter().map(|it| format!("T_{},", name(it))).collect::<String>();

    let mut source = format!("{COMMON}enum {{ {} }};\n", numbers(all("task").collect()));
    for semaphore in all("semaphore").map(name) {
        let users = all("task").filter(|task| steps(task).contains(&format!("lock {semaphore}")));
        source += &format!("LEONID_SEMAPHORE(o_{semaphore}, {});\n", numbers(users.collect()));
    }
    for mailbox in all("mailbox") {
        source += &format!("LEONID_MAILBOX(o_{}, {});\n", name(mailbox), mailbox["capacity"]);
    }
    let mut rows = String::new();
    for task in all("task") {
        let (name, autostart) = (name(task), task.get("autostart") == Some(&true.into()));
        let body: String = steps(task).iter().map(|step| statement(&name, step)).collect();
        source += &format!("static void t_{name}(void) {{ {body} }}\n");
        rows += &format!(
            "LEONID_TASK(t_{name}, .priority = {}, .autostart = {autostart}),",
            task["priority"]
        );
    }
    format!(
        "{source}static const struct leonid_task tasks[] = {{ {rows} }};
        LEONID_SYSTEM(tasks, .tick_us = {}, .background = end_if_quiet);",
        scenario["tick_us"]
    )
}

#[test]
fn each_scenario_of_the_dispatcher_prints_the_same_from_c() {
    let folder = workspace_dir().join("tests/product/sched/scenarios");
    let app = App::in_c("--board gr712rc", "");
    for case in [
        "holder-keeps-its-place",
        "interrupted-before-new",
        "mail-and-delays",
        "new-by-number",
        "no-clinch",
        "priority-changes",
    ] {
        let read =
            |extension| fs::read_to_string(folder.join(case).with_extension(extension)).unwrap();
        app.write("src/main.c", &in_c(&read("toml").parse().unwrap()));
        for variables in ["ERRATA=", "OPTIONS=yes"] {
            assert_eq!(app.run_c(variables, "").expect(0), read("out"), "{case} {variables}");
        }
    }
}
