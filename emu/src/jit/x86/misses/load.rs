//! The routine for a load that misses the data cache.

use std::mem::offset_of;

use super::Routine;
use crate::cpu::{Access, Cpu, PAGE_SIZE, Tlb, TlbEntry};
use crate::jit::clock::NO_FILL;
use crate::jit::layout::Layout;
use crate::jit::notes::AccessNote;
use crate::jit::x86::assembler::{Assembler, When};
use crate::jit::x86::state::*;
use crate::observe::Stall;
use crate::timing::LOOK_UP;

/// The routine is called and answers as `serve` does, for a load of one word at most unless lines are filled whole.
pub(in crate::jit::x86) fn emit_load(
    asm: &mut Assembler,
    layout: &Layout,
    serve: usize,
) -> Option<usize> {
    Routine::emit(asm, layout, layout.config.dcache?, serve, |routine| {
        routine.begin_load(serve);
        routine.fill_data();
        routine.pay_for_load();
        emit!(routine.asm; cmp eax, eax);
    })
}

/// A load has its cycle in `r8`, its grant in `r9` and the end of its read in `r10`. Its note and its
/// virtual address are on the stack.
impl Routine<'_> {
    const ADDRESS: i32 = 8;
    const NOTE: i32 = 16;

    fn begin_load(&mut self, serve: usize) {
        emit!(self.asm; cmp BYTE [r15 + of_misses!(loads_are_usual)], 0);
        self.asm.jump_to(Some(When::EQUAL), serve);
        self.save_registers();
        self.find_physical_address();
        emit!(self.asm; movzx eax, BYTE [rsp + Self::NOTE + AccessNote::UNCHARGED]; mov rdx, r14; sub rdx, rax);
        self.refuse(When::NEGATIVE);
        emit!(self.asm; mov r8, [r15 + DEADLINE]; sub r8, rdx; mov rsi, r8; cmp rdx, [r15 + FILL_BUDGET]);
        let is_quiet = self.asm.jump(Some(When::LESS_OR_EQUAL));
        emit!(self.asm; movzx eax, BYTE [rsp + Self::NOTE + AccessNote::STEP]; cmp al, [r15 + of_misses!(fill_step)]);
        self.refuse(When::EQUAL);
        emit!(self.asm; mov eax, [rsp + Self::NOTE]; shr eax, AccessNote::PREPAID_SHIFT as i8; sub r8, rax);
        self.asm.land(is_quiet);
        emit!(self.asm; sub rsi, r8; mov [r15 + of_misses!(prepaid)], rsi);
        self.find_end_of_write();
        // As `request_after_translation`.
        if self.layout.translates {
            emit!(self.asm; lea rax, [r8 + LOOK_UP as i32 + 1]; cmp rax, rdx; cmovb rax, rdx; lea r9, [r8 + LOOK_UP as i32]; cmp rdx, r8; cmova r9, rax);
        } else {
            emit!(self.asm; mov r9, r8; cmp r9, rdx; cmovb r9, rdx);
        }
        emit!(self.asm; inc r9);
        self.time_read();
        if self.layout.config.load_miss_fills_line {
            let words = self.words();
            emit!(self.asm; imul r9, [r15 + of_misses!(next_read)], words - 2; add r9, r10; mov r10, r9; add r10, [r15 + of_misses!(next_read)]);
        }
        emit!(self.asm; movzx eax, BYTE [rsp + Self::NOTE + AccessNote::REMAINING]; lea rax, [rax + r10 + 2]; cmp rax, [r15 + DEADLINE]);
        self.refuse(When::BELOW_OR_EQUAL.unless(true));
    }

    /// Into `r11d`, from the address in `edx`, if it is in the home RAM and may be cached.
    fn find_physical_address(&mut self) {
        const ENTRY: usize = size_of::<TlbEntry>();
        emit!(self.asm; mov r11d, edx);
        if self.layout.translates {
            emit!(self.asm; mov eax, edx; and eax, [r15 + LATEST_SPAN]; cmp eax, [r15 + LATEST_SPAN + 4]);
            self.refuse(When::NOT_EQUAL);
        }
        if self.layout.paged {
            let (table, home) = (tlb_entry(0, Access::Read), self.layout.home);
            emit!(self.asm
                ; rorx edx, edx, (PAGE_SIZE.ilog2() - ENTRY.ilog2()) as i8
                ; and edx, ((Tlb::TABLE_SIZE - 1) * ENTRY) as i32
                ; add r11d, [r12 + rdx + table + offset_of!(TlbEntry, to_physical) as i32]
                ; cmp BYTE [r12 + rdx + table + offset_of!(TlbEntry, cacheable) as i32], 0
            );
            self.refuse(When::EQUAL);
            emit!(self.asm; lea eax, [r11 + (home.base as i32).wrapping_neg()]; cmp eax, home.size as i32);
            self.refuse(When::NOT_BELOW);
        }
    }

    fn fill_data(&mut self) {
        let (whole, is_whole) = ((1 << self.words()) - 1, self.layout.config.load_miss_fills_line);
        let valid = |asm: &mut Assembler| match is_whole {
            true => emit!(asm; mov eax, whole),
            false => emit!(asm; mov eax, 1; shlx eax, eax, ecx),
        };
        // Without the TLB, translated code has the table from the home RAM on.
        let first = if self.layout.paged { 0 } else { self.layout.home.offset as u32 };
        self.fill_line(
            of_misses!(data_sets),
            DATA_LINES,
            -((first / self.cache.line_size * 4) as i32),
            valid,
        );
        if self.layout.translates {
            emit!(self.asm; mov eax, [rsp + Self::ADDRESS]);
            self.set_view(of_misses!(data_context), of_model!(dcache.residents));
        }
    }

    /// As the end of `load_alone`, and `Clock::resume_after_load`. `r9` has the last address by now.
    fn pay_for_load(&mut self) {
        emit!(self.asm
            ; mov [r15 + of_model!(ahb.read_done)], r10; mov [r15 + of_model!(ahb.last_address)], r9
            ; mov [r15 + of_model!(previous_step)], r8
            ; movzx eax, BYTE [rsp + Self::NOTE + AccessNote::SIZE]; shr eax, AccessNote::FOLLOWS_SHIFT as i8
            ; add rax, r10; sub rax, r8; add [r15 + stall_total(Stall::DataCache)], rax
            ; mov rcx, [r15 + of_misses!(prepaid)]; sub [r15 + stall_total(Stall::InstructionCache)], rcx
            ; sub r14, rax; add r14, rcx
            ; mov rax, QWORD NO_FILL; mov [r15 + FILL_BUDGET], rax
            ; mov rax, [r15 + DEADLINE]; sub rax, [r15 + of_model!(ahb.write_done)]; mov [BYTE r15 + WRITE_BUDGET], rax
        );
    }
}
