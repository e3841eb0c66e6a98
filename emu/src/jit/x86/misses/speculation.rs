//! The routine for a speculative fetch that does not go as its trace expects, or that may decide the
//! victim of the next fill.

use std::mem::offset_of;

use super::{LINE, Routine};
use crate::cpu::Cpu;
use crate::jit::layout::Layout;
use crate::jit::notes::{FetchNote, FetchTraits};
use crate::jit::x86::assembler::{Assembler, Forward, When};
use crate::jit::x86::caches::{LESS_HIT_BITS, TICK};
use crate::jit::x86::state::*;

/// The routine takes a `FetchNote` of the home RAM where `serve` does, and answers as `serve` does.
pub(in crate::jit::x86) fn emit_speculate(
    asm: &mut Assembler,
    layout: &Layout,
    serve: usize,
) -> Option<usize> {
    Routine::emit(asm, layout, layout.config.icache?, serve, |routine| {
        routine.begin_speculation(serve);
        let misses = routine.hit_speculatively();
        let is_settled = routine.asm.jump(None);
        routine.asm.land(misses);
        routine.miss_speculatively();
        routine.asm.land(is_settled);
        routine.settle_speculation();
    })
}

const ABSENT: i32 = FetchTraits::ABSENT.bits() as i32;

/// The fetch has its cycle in `r8`, and the entry that it uses in `r10`. `r9d` gets what a note must
/// say for the trace to be left.
impl Routine<'_> {
    fn begin_speculation(&mut self, serve: usize) {
        emit!(self.asm; cmp BYTE [BYTE r15 + MISSES_ARE_KNOWN], 0);
        self.asm.jump_to(Some(When::EQUAL), serve);
        self.begin_fetch(serve);
        let (home, shift) = (self.layout.home, self.cache.line_size.ilog2() as i8);
        emit!(self.asm
            ; mov r11d, [r15 + of_note!(physical)]
            ; lea eax, [r11 + (home.offset as u32).wrapping_sub(home.base) as i32]; shr eax, shift
            ; mov rdx, [BYTE r15 + INSTRUCTION_LINES]; lea r10, [rdx + rax * 4]
        );
    }

    /// Gives the jump that is taken if the word is not there.
    fn hit_speculatively(&mut self) -> Forward {
        let words = self.words();
        emit!(self.asm
            ; rorx ecx, r11d, 2; and ecx, words - 1
            ; movzx eax, BYTE [r10]; shrx eax, eax, ecx; test al, 1
        );
        let misses = self.asm.jump(Some(When::EQUAL));
        emit!(self.asm; inc eax; shlx eax, eax, ecx; cmp eax, 1 << words);
        self.refuse(When::BELOW);
        emit!(self.asm; dec DWORD [r15 + of_misses!(surprises_to_skip)]);
        self.refuse(When::NEGATIVE);
        emit!(self.asm; mov r9d, ABSENT);
        misses
    }

    /// As that case of `MemorySystem::fetch`.
    fn miss_speculatively(&mut self) {
        self.find_set();
        emit!(self.asm
            ; mov [r15 + of_model!(reordered.0)], r8; mov [r15 + of_model!(reordered.1)], eax
            ; imul esi, eax, 4 * LINE; add rsi, [r15 + INSTRUCTION_SETS]
            ; inc r8
        );
        self.choose_victim(0);
        emit!(self.asm; mov [r15 + of_model!(reordered.2)], dil);
        self.point_to_entry(0, 0);
        emit!(self.asm; cmp BYTE [r10], 0; cmove r10, rax; xor r9d, r9d);
    }

    /// Notes the use, and leaves the flags at "equal" if the fetch has not gone as planned.
    fn settle_speculation(&mut self) {
        emit!(self.asm
            ; movzx eax, BYTE [r10]; add ebx, TICK; lea eax, [rax + rbx + LESS_HIT_BITS]; mov [r10], eax
            ; movzx eax, BYTE [r15 + of_note!(traits)]; and eax, ABSENT; cmp eax, r9d
        );
    }
}
