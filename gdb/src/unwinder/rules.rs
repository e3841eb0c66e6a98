//! What is known of the handlers, as a DWARF `.debug_frame` section.
//!
//! A handler's caller is [`TRAP_FRAME`], a signal frame, which has all the interrupted registers and
//! keeps their `%pc` in `%csr`. So the handler keeps its name and lines, and GDB neither takes the
//! interrupted instruction for a return address nor minds a change of stack.

use std::collections::BTreeMap;

use leonid_tools::handlers::{Handlers, Interrupted, Value};

use super::TRAP_FRAME;
use crate::frames::STACK_POINTER;

const Y: u8 = 64;
const PSR: u8 = 65;
const WIM: u8 = 66;
const PC: u8 = 68;
const NPC: u8 = 69;
const CSR: u8 = 71;

mod cfa {
    pub const UNDEFINED: u8 = 0x07;
    pub const SAME_VALUE: u8 = 0x08;
    pub const REGISTER: u8 = 0x09;
    pub const DEF_CFA: u8 = 0x0c;
    pub const EXPRESSION: u8 = 0x10;
    pub const VAL_EXPRESSION: u8 = 0x16;
    pub const ADVANCE_LOC: u8 = 0x40;
}

mod op {
    pub const DEREF: u8 = 0x06;
    pub const CONST4U: u8 = 0x0c;
    pub const AND: u8 = 0x1a;
    pub const MINUS: u8 = 0x1c;
    pub const MOD: u8 = 0x1d;
    pub const MUL: u8 = 0x1e;
    pub const PLUS: u8 = 0x22;
    pub const SHR: u8 = 0x25;
    pub const LIT0: u8 = 0x30;
    pub const BREGX: u8 = 0x92;
}

pub fn debug_frame(handlers: &Handlers, windows: u8) -> Vec<u8> {
    // GDB looks a caller up by the byte before its return address, which no instruction starts at.
    let in_call = handlers.in_call.iter().map(|(call, it)| (call.wrapping_add(7), it));
    let before = handlers.before.iter().map(|(&pc, it)| (pc, it));
    let rows: BTreeMap<u32, _> = before.chain(in_call).collect();
    let rows: Vec<_> = rows.into_iter().collect();

    let mut section = Vec::new();
    // Each frame's address differs from its neighbours', or GDB takes the stack to be corrupt.
    let handler = common_entry(&mut section, "", 8);
    for run in rows.chunk_by(|(one, _), (next, _)| next - one <= 4) {
        let (start, mut program) = (run[0].0, Vec::new());
        let (mut at, mut latest, mut columns) = (start, None, Vec::new());
        for &(address, row) in run {
            program.push(cfa::ADVANCE_LOC | (address - std::mem::replace(&mut at, address)) as u8);
            if latest.replace(row) != Some(row) {
                let earlier = std::mem::replace(&mut columns, rules(row.as_ref(), windows));
                program.extend(columns.iter().filter(|it| !earlier.contains(it)).flatten());
            }
        }
        frame_entry(&mut section, handler, start, (at | 3) - start + 1, &program);
    }
    let signal = common_entry(&mut section, "S", 4);
    let same = (1..32).chain([NPC]).flat_map(|column| [cfa::SAME_VALUE, column]);
    let program: Vec<_> = same.chain([cfa::REGISTER, PC, CSR, cfa::UNDEFINED, CSR]).collect();
    frame_entry(&mut section, signal, TRAP_FRAME - 4, 8, &program);
    section
}

/// Gives its offset.
fn common_entry(section: &mut Vec<u8>, augmentation: &str, above_stack: u8) -> u32 {
    const VERSION: u8 = 1;
    let offset = section.len() as u32;
    let start = [0, 1, 1, PC, cfa::DEF_CFA, STACK_POINTER, above_stack];
    entry(section, [&[0xff; 4][..], &[VERSION], augmentation.as_bytes(), &start].concat());
    offset
}

fn frame_entry(section: &mut Vec<u8>, common: u32, start: u32, length: u32, program: &[u8]) {
    entry(
        section,
        [[common, start, length].map(u32::to_be_bytes).as_flattened(), program].concat(),
    );
}

fn entry(section: &mut Vec<u8>, mut body: Vec<u8>) {
    body.resize(body.len().next_multiple_of(4), 0);
    section.extend((body.len() as u32).to_be_bytes());
    section.extend(body);
}

/// An instruction for each register. With no `%pc`, the backtrace ends in the handler.
fn rules(interrupted: Option<&Interrupted>, windows: u8) -> Vec<Vec<u8>> {
    let Some(it) = interrupted else { return vec![rule(PC, None)] };
    let area = save_area(it, windows);
    let saved = |word: u8| {
        block(cfa::EXPRESSION, 16 + word, [area.clone(), add(4 * u32::from(word))].concat())
    };
    let others = [
        block(cfa::VAL_EXPRESSION, PC, constant(TRAP_FRAME)),
        rule(CSR, Some(it.pc)),
        rule(NPC, it.npc),
        rule(PSR, None),
        rule(Y, None),
    ];
    let registers = (1..16).map(|number| rule(number, it.registers[usize::from(number)]));
    registers.chain((0..16).map(saved)).chain(others).collect()
}

/// Once a handler has put `%fp` back, the window is elsewhere if it has yet to be loaded.
fn save_area(interrupted: &Interrupted, windows: u8) -> Vec<u8> {
    let (shown, stored) = (expression(interrupted.save_area), expression(interrupted.stored_at));
    if shown == stored {
        return shown;
    }
    let window = [
        vec![op::BREGX, PSR, 0, op::LIT0 + 31, op::AND],
        add(interrupted.windows.into()),
        constant(windows.into()),
        vec![op::MOD],
    ];
    let is_stored =
        [vec![op::BREGX, WIM, 0], window.concat(), vec![op::SHR, op::LIT0 + 1, op::AND]];
    [is_stored.concat(), stored, shown.clone(), vec![op::MINUS, op::MUL], shown, vec![op::PLUS]]
        .concat()
}

/// A register or a word of memory is named as such, so that GDB can write it.
fn rule(column: u8, value: Option<Value>) -> Vec<u8> {
    let Some(value) = value else { return vec![cfa::UNDEFINED, column] };
    match value.address() {
        Some(address) => block(cfa::EXPRESSION, column, expression(address)),
        None if value.loads().is_empty() && value.offset() == 0 => {
            vec![cfa::REGISTER, column, value.register()]
        }
        None => block(cfa::VAL_EXPRESSION, column, expression(value)),
    }
}

fn block(kind: u8, column: u8, expression: Vec<u8>) -> Vec<u8> {
    // Two bytes of LEB128 hold every length that there is.
    let length = [expression.len() as u8 | 0x80, (expression.len() >> 7) as u8];
    [&[kind, column][..], &length, &expression].concat()
}

fn expression(value: Value) -> Vec<u8> {
    let loads = value.loads().iter().flat_map(|&offset| add(offset).into_iter().chain([op::DEREF]));
    [op::BREGX, value.register(), 0].into_iter().chain(loads).chain(add(value.offset())).collect()
}

fn constant(value: u32) -> Vec<u8> {
    [op::CONST4U].into_iter().chain(value.to_be_bytes()).collect()
}

fn add(amount: u32) -> Vec<u8> {
    if amount == 0 { Vec::new() } else { [constant(amount), vec![op::PLUS]].concat() }
}
