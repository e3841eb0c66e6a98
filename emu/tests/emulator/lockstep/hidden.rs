//! The state that a guest sees only later, or only in its cycles: the caches' order of use, the TLBs,
//! the bus. Snapshots have it, so they are compared.

use leonid_emu::Machine;
use miniz_oxide::inflate::decompress_to_vec;
use serde_json::Value;

/// All that a snapshot has but memory, without what the engines may have differently.
pub fn hidden_state(machine: &Machine) -> Option<Value> {
    let file = machine.to_snapshot().ok()?;
    let length = u32::from_be_bytes(file[32..36].try_into().unwrap()) as usize;
    let json = decompress_to_vec(&file[36..][..length]).unwrap();
    let mut state: Value = serde_json::from_slice(&json).unwrap();
    let board: toml::Table = state["board"]["source"].as_str().unwrap().parse().unwrap();
    for cpu in state["cpus"].as_array_mut().unwrap() {
        let caches = &mut cpu["memory_system"];
        for name in ["icache", "dcache"] {
            let ways = board["cpu"].get(name).map_or(1, |it| it["ways"].as_integer().unwrap());
            caches[name].as_array_mut().unwrap().chunks_mut(ways as usize).for_each(rank_uses);
        }
        // Translated code notes these only where the next step needs them.
        for name in ["uses", "previous_step", "reordered"] {
            caches[name].take();
        }
    }
    // A device catches up only when it is asked, and translated code spares it most polls.
    for device in state["bus"]["devices"].as_array_mut().unwrap() {
        device["state"].take();
    }
    Some(state)
}

fn rank_uses(set: &mut [Value]) {
    let uses: Vec<u64> = set.iter().map(|line| line["last_use"].as_u64().unwrap()).collect();
    for (line, own) in set.iter_mut().zip(&uses) {
        line["last_use"] = uses.iter().filter(|other| *other < own).count().into();
    }
}

/// The path of the first value that differs, and the two values.
pub fn first_difference(interpreted: &Value, translated: &Value) -> Option<String> {
    let within = |name: &dyn std::fmt::Display, one, other| {
        Some(format!(".{name}{}", first_difference(one, other)?))
    };
    let inner = match interpreted {
        _ if interpreted == translated => return None,
        Value::Object(fields) => {
            fields.iter().find_map(|(name, it)| within(name, it, &translated[name]))
        }
        Value::Array(items) => {
            items.iter().enumerate().find_map(|(index, it)| within(&index, it, &translated[index]))
        }
        _ => None,
    };
    inner.or_else(|| Some(format!(":\ninterpreter {interpreted}\n translator {translated}")))
}
