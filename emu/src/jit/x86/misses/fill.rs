//! The routine for a line fill of the instruction cache.

use std::mem::offset_of;

use super::Routine;
use crate::cpu::Cpu;
use crate::jit::clock::NO_STORES;
use crate::jit::layout::Layout;
use crate::jit::notes::FetchNote;
use crate::jit::x86::assembler::{Assembler, When};
use crate::jit::x86::state::*;
use crate::observe::Stall;
use crate::timing::{LOOK_UP, RECOVERY};

/// The routine takes a `FetchNote` where `serve` does. Its fill must be foreseen, and of the home RAM.
pub(in crate::jit::x86) fn emit_fill(
    asm: &mut Assembler,
    layout: &Layout,
    serve: usize,
) -> Option<usize> {
    Routine::emit(asm, layout, layout.config.icache?, serve, |routine| {
        routine.begin_fill(serve);
        routine.fill_instructions();
        routine.pay_for_fill();
    })
}

/// A fill has its cycle in `r8`, its grant in `r9` and its first word in `r10`.
impl Routine<'_> {
    fn begin_fill(&mut self, serve: usize) {
        emit!(self.asm
            ; mov eax, [r15 + of_note!(address)]
            ; and eax, [r15 + of_misses!(fetch_span)]; cmp eax, [r15 + of_misses!(fetch_span) + 4]
        );
        self.asm.jump_to(Some(When::NOT_EQUAL), serve);
        emit!(self.asm; movzx eax, WORD [r15 + of_note!(fill.interval)]; cmp rax, [r15 + of_misses!(next_read)]);
        self.asm.jump_to(Some(When::NOT_EQUAL), serve);
        self.begin_fetch(serve);
        emit!(self.asm; lea rax, [r8 - 1]; cmp rax, [r15 + of_model!(reordered.0)]);
        self.refuse(When::EQUAL);
        emit!(self.asm; lea r9, [r8 + 1 + if self.layout.translates { LOOK_UP as i32 } else { 0 }]);
        self.find_end_of_write();
        self.time_read();
        emit!(self.asm
            ; movzx eax, WORD [r15 + of_note!(fill.end)]; add rax, r10; sub rax, r8
            ; movzx ecx, BYTE [r15 + of_note!(fill.steps)]; sub rax, rcx
            ; mov [r15 + of_misses!(fill.stalls)], eax
            ; sub rsi, rax; movzx ecx, BYTE [r15 + of_note!(remaining)]; cmp rsi, rcx
        );
        self.refuse(When::LESS);
    }

    fn fill_instructions(&mut self) {
        let (words, line_size) = (self.words(), self.cache.line_size as i32);
        emit!(self.asm; mov r11d, [r15 + of_note!(physical)]);
        let rest = |asm: &mut Assembler| emit!(asm; mov eax, (1 << words) - 1; shrx eax, eax, ecx; shlx eax, eax, ecx);
        self.fill_line(INSTRUCTION_SETS, INSTRUCTION_LINES, 0, rest);
        self.find_set();
        emit!(self.asm
            ; mov [r15 + of_model!(filling.set)], eax
            ; mov [r15 + of_model!(filling.way)], dil; mov [r15 + of_model!(filling.fresh)], cl
        );
        if self.layout.translates {
            emit!(self.asm; mov eax, [r15 + of_note!(address)]);
            self.set_view(of_misses!(fetch_context), of_model!(icache.residents));
        }
        let home = self.layout.home;
        let first = if self.layout.paged { home.offset as u32 } else { 0 };
        emit!(self.asm
            ; imul edi, edi, self.cache.way_size as i32; add rdi, [r15 + of_misses!(instruction_words)]
            ; mov eax, r11d; and eax, self.cache.way_size as i32 - 1; add rdi, rax
            ; lea esi, [r11 + first.wrapping_sub(home.base) as i32]
            ; mov eax, [r13 + rsi]; mov [rdi], eax
            ; not r11d; and r11d, line_size - 4
        );
        let is_last = self.asm.jump(Some(When::EQUAL));
        emit!(self.asm; lea rdi, [rdi + r11 + 4 - line_size]; and esi, -line_size);
        for part in (0..line_size).step_by(16) {
            emit!(self.asm; vmovdqu xmm13, [r13 + rsi + part]; vmovdqu [rdi + part], xmm13);
        }
        self.asm.land(is_last);
    }

    /// As `Clock::skip_fill`. `r11` has four times the words after the missed one.
    fn pay_for_fill(&mut self) {
        emit!(self.asm
            ; shr r11d, 2; mov rcx, [r15 + of_misses!(next_read)]
            ; mov rax, rcx; imul rax, r11; add rax, r10
            ; mov [r15 + of_model!(ahb.read_done)], rax
            ; mov [r15 + of_misses!(fill.first_word)], r10; mov [r15 + of_misses!(fill.last_word)], rax
            ; mov [r15 + of_misses!(fill.interval)], cx; mov [r15 + of_misses!(fill_cycle)], r8
            ; mov rdx, rax; sub rdx, rcx; cmp r11d, 1; cmovb rdx, r9
        );
        if self.layout.takes_trips() {
            emit!(self.asm; mov ecx, 0; cmove rdx, rcx);
        }
        emit!(self.asm
            ; mov [r15 + of_model!(ahb.last_address)], rdx
            ; add rax, RECOVERY as i32; mov [r15 + of_model!(fetch_hold)], rax
            ; mov rdx, [r15 + DEADLINE]; mov rcx, rdx; sub rcx, rax; mov [r15 + FILL_BUDGET], rcx
            ; movzx eax, BYTE [r15 + of_note!(step)]; mov [r15 + of_misses!(fill_step)], al
            ; mov eax, [r15 + of_misses!(fill.stalls)]; sub r14, rax; add [r15 + stall_total(Stall::InstructionCache)], rax
            ; mov BYTE [BYTE r15 + MISSES_ARE_KNOWN], 1
            ; sub rdx, [r15 + of_model!(ahb.write_done)]
            ; mov rax, QWORD NO_STORES; cmp BYTE [r15 + of_note!(fill.has_store)], 0; cmovne rdx, rax
            ; mov [BYTE r15 + WRITE_BUDGET], rdx
        );
    }
}
