//! Window traps and system calls go to their handler's trace without a call to the session.

use std::mem::offset_of;

use super::assembler::{Assembler, When};
use super::lower::Lowering;
use super::runtime::choose_tlb;
use super::state::*;
use crate::cpu::{REMEMBERED, Trap, TrapRecord};
use crate::jit::layout::Layout;
use crate::jit::store::Handler;
use crate::jit::trace::{SiteId, Unknown};
use crate::observe::{Recording, Stall, Stalls};

impl Lowering<'_> {
    /// It does not come back.
    pub fn take_trap(&mut self, trap: Trap, id: SiteId) {
        let (site, layout) = (self.plan.site(id), self.layout);
        let is_plain = !trap.is_fault()
            && !layout.recording.contains(Recording::COSTS)
            && !layout.config.alternate_windows;
        if is_plain {
            let (vector, uncharged) =
                (i32::from(trap.number()) << 4, i32::from(site.step - site.charged));
            let handler = self.tables.handlers + Handler::slot(trap) * size_of::<Handler>();
            emit!(self.asm
                ; mov rdx, QWORD handler as i64
                ; mov eax, [BYTE r15 + TBR]; and eax, !0xfff
                ; lea ecx, [rax + vector]
                ; cmp BYTE [r15 + SINGLE_VECTOR], 0; cmove eax, ecx
                ; cmp eax, [rdx + offset_of!(Handler, vector) as i32]
            );
            let mut odd_cases = vec![self.asm.jump(Some(When::NOT_EQUAL))];
            emit!(self.asm; cmp BYTE [BYTE r15 + TRAPS_ENABLED], 0);
            odd_cases.push(self.asm.jump(Some(When::EQUAL)));
            emit!(self.asm; lea rax, [r14 - uncharged]; cmp rax, [rdx + offset_of!(Handler, length) as i32]);
            odd_cases.push(self.asm.jump(Some(When::LESS_OR_EQUAL)));
            emit!(self.asm; cmp rax, [r15 + FILL_BUDGET]);
            odd_cases.push(self.asm.jump(Some(When::LESS_OR_EQUAL.unless(true))));
            if !layout.recording.is_empty() {
                odd_cases.push(self.log_trap(id, trap));
            }
            let charged = std::mem::replace(&mut self.charged, site.charged);
            self.charge_until(site.step);
            self.charged = charged;
            emit!(self.asm; mov [BYTE r15 + TBR], ecx; mov esi, site.pc as i32);
            match site.unknown {
                Unknown::Npc => emit!(self.asm; mov edi, [BYTE r15 + TARGETS]),
                _ => emit!(self.asm; mov edi, site.npc as i32),
            }
            self.asm.call(self.runtime.enter_trap);
            emit!(self.asm; jmp r8);
            odd_cases.into_iter().for_each(|jump| self.asm.land(jump));
        }
        emit!(self.asm; mov eax, id as i32; mov edx, trap.number().into());
        self.asm.call(self.runtime.serve_trap);
    }
}

/// Emits `Cpu::take_trap` for a trap whose number is in `%tbr` already, with `pc` in `esi`, `npc` in
/// `edi` and the `Handler` in `rdx`. The routine gives the handler's code in `r8`.
pub(super) fn emit_enter_trap(asm: &mut Assembler, layout: &Layout, switch_window: usize) -> usize {
    const _: () = assert!(size_of::<TrapRecord>() == 32 && size_of::<Trap>() == 1);
    let field = |offset: usize| RECENT_TRAPS + offset as i32;
    asm.align(16);
    let start = asm.here();
    emit!(asm
        ; mov r8, [rdx + offset_of!(Handler, body) as i32]
        ; mov r9, [r15 + TRAP_COUNT]
        ; lea rax, [r9 + 1]; mov [r15 + TRAP_COUNT], rax
        ; mov edx, r9d; and edx, REMEMBERED as i32 - 1; shl edx, 5
        ; shr ecx, 4; mov [r15 + rdx + field(offset_of!(TrapRecord, trap))], cl
        ; mov [r15 + rdx + field(offset_of!(TrapRecord, pc))], esi
        ; mov [r15 + rdx + field(offset_of!(TrapRecord, npc))], edi
        ; mov rax, [r15 + DEADLINE]; sub rax, r14
        ; mov [r15 + rdx + field(offset_of!(TrapRecord, cycle))], rax
        ; sub rax, [r15 + UNCOUNTED]
    );
    // As in `Clock::settle_counters`, each cycle is an instruction or a stall.
    for cause in 0..size_of::<Stalls>() as i32 / 8 {
        emit!(asm; sub rax, [r15 + STALLS + 8 * cause]);
    }
    if layout.exact {
        emit!(asm
            ; vpshufd xmm13, xmm15, 0b1110; vpaddd xmm13, xmm13, xmm15; vmovq rcx, xmm13
            ; mov r10d, ecx; shr rcx, 32; add r10, rcx; sub rax, r10
            ; dec r14; inc QWORD [r15 + stall_total(Stall::Refill)]
        );
    }
    emit!(asm
        ; add rax, r9; mov [r15 + rdx + field(offset_of!(TrapRecord, progress))], rax
        ; mov BYTE [r15 + IN_HANDLER], 1
        ; mov eax, [BYTE r15 + WIM]; mov [r15 + LATEST_WIM], eax
        ; mov ecx, [BYTE r15 + CWP]; mov [r15 + LATEST_WINDOW], ecx
        ; mov BYTE [BYTE r15 + TRAPS_ENABLED], 0
        ; movzx eax, BYTE [BYTE r15 + SUPERVISOR]; mov [BYTE r15 + PREVIOUS_SUPERVISOR], al
        ; mov BYTE [BYTE r15 + SUPERVISOR], 1
        ; mov eax, i32::from(layout.config.windows) - 1; sub ecx, 1; cmovb ecx, eax
    );
    asm.call(switch_window);
    emit!(asm; mov [BYTE rbp + 4 * 17], esi; mov [BYTE rbp + 4 * 18], edi);
    choose_tlb(asm, layout);
    emit!(asm; ret);
    start
}
