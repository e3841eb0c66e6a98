//! Translated code logs its calls, returns and traps without a call to the session.

use std::mem::offset_of;

use super::assembler::{Assembler, Forward, When};
use super::lower::Lowering;
use super::state::*;
use crate::cpu::{Cpu, RegisterFile, Trap};
use crate::jit::events::Entry;
use crate::jit::trace::SiteId;
use crate::observe::Stalls;

const NEXT_ENTRY: i32 = offset_of!(Cpu, host_extras.next_entry) as i32;
const END_OF_LOG: i32 = offset_of!(Cpu, host_extras.end_of_log) as i32;

impl Lowering<'_> {
    fn compare_room_in_log(&mut self) {
        emit!(self.asm; mov rax, [r15 + NEXT_ENTRY]; cmp rax, [r15 + END_OF_LOG]);
    }

    pub fn log_transfer(&mut self, id: SiteId) {
        self.require_budget(id);
        self.compare_room_in_log();
        self.go_slow(When::NOT_BELOW);
        emit!(self.asm; mov ecx, Entry::label(id, None) as i32);
        self.asm.call(self.runtime.log);
    }

    /// For a trap that is about to be taken with the clock right. It keeps `rcx` and `rdx`, and gives
    /// the jump for a full log.
    pub fn log_trap(&mut self, id: SiteId, trap: Trap) -> Forward {
        let site = self.plan.site(id);
        self.compare_room_in_log();
        let is_full = self.asm.jump(Some(When::NOT_BELOW));
        emit!(self.asm
            ; push rcx; push rdx
            ; lea rdx, [r14 - i32::from(site.step - site.charged)]
            ; mov ecx, Entry::label(id, Some(trap)) as i32
        );
        self.asm.call(self.runtime.log);
        emit!(self.asm; pop rdx; pop rcx);
        is_full
    }
}

/// Emits a routine that fills the entry at `rax`, from the label in `ecx` and the budget in `rdx`.
pub(super) fn emit_log(asm: &mut Assembler) -> usize {
    const STACK_POINTER: i32 = 4 * RegisterFile::STACK_POINTER as i32;
    const _: () = assert!(size_of::<Stalls>().is_multiple_of(16));
    asm.align(16);
    let start = asm.here();
    emit!(asm
        ; mov [rax + offset_of!(Entry, label) as i32], ecx
        ; mov ecx, [rbp + STACK_POINTER]; mov [rax + offset_of!(Entry, stack_pointer) as i32], ecx
        ; mov [rax + offset_of!(Entry, budget) as i32], edx
        ; xor ecx, ecx; cmp rdx, [r15 + FILL_BUDGET]; setg cl
        ; mov [rax + offset_of!(Entry, is_in_fill) as i32], ecx
        ; vmovdqu [rax + offset_of!(Entry, tallies) as i32], xmm15
    );
    for part in (0..size_of::<Stalls>() as i32).step_by(16) {
        let copy = offset_of!(Entry, stalls) as i32 + part;
        emit!(asm; vmovdqu xmm13, [r15 + STALLS + part]; vmovdqu [rax + copy], xmm13);
    }
    emit!(asm; add rax, size_of::<Entry>() as i32; mov [r15 + NEXT_ENTRY], rax; ret);
    start
}
