//! The code that all traces share: the ways in and out, and the longer inline operations.

use super::assembler::{Assembler, When};
use super::float::MIRRORED_DOUBLES;
use super::state::*;
use crate::cpu::{Cpu, Psr, Tlb, TlbEntry};
use crate::isa::Icc;
use crate::jit::layout::Layout;
use crate::jit::session::Session;
use crate::jit::trace::SiteId;
use crate::observe::Stall;
use crate::timing::LOOK_UP;

/// What translated code does after a call to the session.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::jit) enum Next {
    Resume,
    /// Resume at the site's other way: a speculative fetch has gone the other way, or a load or store is still to be made.
    Otherwise,
    Jump(usize),
    /// Leave such that the call can return later.
    Park,
    Leave,
}

/// Addresses.
#[derive(Clone, Debug, Default)]
pub(super) struct Runtime {
    enter: usize,
    leave: usize,
    /// Jump to it with the place to go on at in `rdx`. The first takes a site in `eax`.
    pub pause: usize,
    pub park: usize,
    /// Call it with a site in `eax`. It keeps the copies of guest registers.
    pub serve: usize,
    /// The same for a fetch, a load and a store. They return with the flags at "equal" for
    /// `Next::Otherwise`. The first takes its note in `rax`, `rcx` and `rdx`. The others take theirs in
    /// `rax` and the address in `edx`, and keep `ecx`.
    pub serve_fetch: usize,
    pub serve_load: usize,
    pub serve_store: usize,
    /// As `serve_fetch` and `serve_load`, but they serve the usual misses themselves.
    pub fill: usize,
    pub speculate: usize,
    pub load: usize,
    /// As `fill`, but it first looks whether the fetch hits.
    pub check_fetch: usize,
    /// The jumps over the loading of the floating-point registers, while no trace uses them.
    pub float_skips: Vec<usize>,
    /// The same as `serve` for an exit that leaves a foreseen fill.
    pub leave_fill: usize,
    /// Call it with a store's budget in `rdx`, and the steps that may follow in `ecx`. It returns
    /// with the flags at "less" if they do not fit, and else with the budget after the wait in `rdx`.
    pub wait_for_buffer: usize,
    /// The same for an instruction that takes the trap in `edx`. It does not return.
    pub serve_trap: usize,
    /// See `traps`.
    pub enter_trap: usize,
    /// Call it with a trace's `Head` in `edx`. It returns if the trace may start.
    pub review_budget: usize,
    /// Jump to it to take the exit that was last considered.
    pub exit: usize,
    /// Call it with a window in `ecx`. It keeps `eax`.
    pub switch_window: usize,
    /// Adds an entry to the log of events, which must have room.
    pub log: usize,
    /// Gives the PSR in `eax`.
    pub read_psr: usize,
    /// Takes in `eax` a valid PSR that changes neither `S` nor `EF`.
    pub write_psr: usize,
}

impl Session<'_, '_> {
    /// Gives the site if translated code has paused. Only a processor that is parked may resume.
    #[inline(always)]
    pub(in crate::jit) fn enter(&mut self, next: Next) -> Option<SiteId> {
        let answer = self.translator.store.backend.runtime.answer(next);
        let enter =
            std::ptr::with_exposed_provenance::<u8>(self.translator.store.backend.runtime.enter);
        let cpu = std::ptr::from_mut::<Cpu>(self.core.cpu).expose_provenance();
        self.core.cpu.host_extras.session = std::ptr::from_mut(self).expose_provenance();
        // SAFETY: `enter` is the code that `emit_entry` made, which has this signature.
        let enter = unsafe {
            std::mem::transmute::<*const u8, unsafe extern "sysv64" fn(usize, usize) -> u32>(enter)
        };
        // SAFETY: it goes to a trace made for this layout. Traces touch only the `Cpu` and the
        // tables that have been published, none of which moves until the processor has left. They check each guest
        // address against the home RAM's size, or take its offset from the TLB, which holds only
        // pages of the board's memory; indices into the other tables are masked to their sizes.
        let site = unsafe { enter(cpu, answer) };
        (site != Runtime::NO_PAUSE).then_some(site)
    }
}

impl Runtime {
    pub const NO_PAUSE: SiteId = SiteId::MAX;

    #[inline(always)]
    pub(super) fn answer(&self, next: Next) -> usize {
        match next {
            Next::Resume => 0,
            Next::Otherwise => 1,
            Next::Jump(address) => address,
            Next::Park => self.park,
            Next::Leave => self.leave,
        }
    }

    pub fn emit(asm: &mut Assembler, layout: &Layout) -> Self {
        let mut runtime = Self::default();
        runtime.emit_entry(asm, layout);
        runtime.emit_switch_window(asm, layout);
        runtime.emit_services(asm, layout);
        runtime.emit_read_psr(asm, layout);
        runtime.emit_write_psr(asm);
        runtime.emit_wait_for_buffer(asm, layout);
        runtime
    }

    fn emit_entry(&mut self, asm: &mut Assembler, layout: &Layout) {
        self.enter = asm.here();
        emit!(asm; push rbx; push rbp; push r12; push r13; push r14; push r15; push rax; mov r15, rdi; mov r13, [r15 + MEMORY]);
        self.reload(asm, layout);
        emit!(asm; cmp rsi, 1);
        let is_parked = asm.jump(Some(When::BELOW_OR_EQUAL));
        emit!(asm; jmp rsi);
        asm.land(is_parked);
        Self::emit_unpark(asm, layout);
        self.emit_pause(asm, layout);
        let out = asm.here();
        emit!(asm; pop rcx; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx; ret);
        self.leave = asm.here();
        emit!(asm; mov eax, Self::NO_PAUSE as i32);
        asm.jump_to(None, out);
    }

    /// Loads the registers that follow from the processor's state. It keeps `rax`.
    pub(super) fn reload(&mut self, asm: &mut Assembler, layout: &Layout) {
        emit!(asm; mov r14, [r15 + BUDGET]; mov ecx, [BYTE r15 + CWP]; shl ecx, 6; lea rbp, [BYTE r15 + rcx + REGISTERS]);
        choose_tlb(asm, layout);
        if layout.exact {
            emit!(asm; vmovdqu xmm15, [r15 + TALLIES]; mov ebx, [r15 + USE_CLOCK]);
        }
        if layout.config.fpu.is_some() {
            let skip = asm.jump(None);
            self.float_skips.push(asm.here() - 4);
            for double in 0..MIRRORED_DOUBLES {
                emit!(asm; vmovsd Rx(double), [r15 + FLOAT_REGISTERS + 8 * i32::from(double)]);
            }
            asm.land(skip);
        }
    }

    fn emit_wait_for_buffer(&mut self, asm: &mut Assembler, layout: &Layout) {
        // Behind the MMU, a store that waits is looked up again.
        let least_wait = if layout.translates { LOOK_UP as i32 + 1 } else { 0 };
        asm.align(16);
        self.wait_for_buffer = asm.here();
        emit!(asm; add ecx, least_wait; cmp [BYTE r15 + WRITE_BUDGET], rcx);
        let is_late = asm.jump(Some(When::LESS));
        emit!(asm
            ; mov rcx, rdx; sub rdx, least_wait
            ; cmp rdx, [BYTE r15 + WRITE_BUDGET]; cmovg rdx, [BYTE r15 + WRITE_BUDGET]
            ; sub rcx, rdx; sub r14, rcx; add [r15 + stall_total(Stall::WriteBuffer)], rcx
            ; cmp ecx, ecx
        );
        asm.land(is_late);
        emit!(asm; ret);
    }

    /// The same as `RegisterFile::switch_to`.
    fn emit_switch_window(&mut self, asm: &mut Assembler, layout: &Layout) {
        let windows = i32::from(layout.config.windows);
        let (first_outs, copy) =
            (i32::from(REGISTERS) + 32, i32::from(REGISTERS) + 32 + 64 * windows);
        let copy_if_equal = |asm: &mut Assembler, from: i32, to: i32| {
            let skip = asm.jump(Some(When::NOT_EQUAL));
            // Word by word, since a wider load would wait for the stores that wrote them.
            for offset in (0..32).step_by(4) {
                emit!(asm; mov edx, [r15 + from + offset]; mov [r15 + to + offset], edx);
            }
            asm.land(skip);
        };
        asm.align(16);
        self.switch_window = asm.here();
        emit!(asm; cmp DWORD [BYTE r15 + CWP], windows - 1);
        copy_if_equal(asm, copy, first_outs);
        emit!(asm; cmp ecx, windows - 1);
        copy_if_equal(asm, first_outs, copy);
        emit!(asm; mov [BYTE r15 + CWP], ecx; shl ecx, 6; lea rbp, [BYTE r15 + rcx + REGISTERS]; ret);
    }

    fn emit_read_psr(&mut self, asm: &mut Assembler, layout: &Layout) {
        asm.align(16);
        self.read_psr = asm.here();
        emit!(asm
            ; movzx ecx, WORD [BYTE r15 + FLAGS]
            ; mov eax, ecx; shr eax, 14
            ; shr ecx, 1; adc eax, eax
            ; shr ecx, 8; adc eax, eax
            ; shl eax, Psr::ICC_SHIFT as i8
            ; or eax, [BYTE r15 + CWP]
            ; or eax, Psr::identity(layout.config.family) as i32
        );
        let fields = [
            (PIL, 1 << Psr::PIL_SHIFT),
            (FPU_ENABLED, Psr::FPU_ENABLED),
            (SUPERVISOR, Psr::SUPERVISOR),
            (PREVIOUS_SUPERVISOR, Psr::PREVIOUS_SUPERVISOR),
            (TRAPS_ENABLED, Psr::TRAPS_ENABLED),
        ];
        for (field, lowest_bit) in fields {
            emit!(asm; movzx ecx, BYTE [BYTE r15 + field]; shl ecx, lowest_bit.ilog2() as i8; or eax, ecx);
        }
        emit!(asm; ret);
    }

    fn emit_write_psr(&mut self, asm: &mut Assembler) {
        let flags_of_icc = asm.here();
        asm.data((0..16).flat_map(|bits| host_flags(Icc::from_bits_retain(bits)).to_le_bytes()));
        asm.align(16);
        self.write_psr = asm.here();
        emit!(asm
            ; mov ecx, eax; shr ecx, Psr::ICC_SHIFT as i8; and ecx, 15
            ; mov rdx, QWORD flags_of_icc as i64
            ; movzx ecx, WORD [rdx + rcx * 2]; mov [BYTE r15 + FLAGS], cx
            ; mov ecx, eax; shr ecx, Psr::PIL_SHIFT as i8; and ecx, 15; mov [BYTE r15 + PIL], cl
            ; test eax, Psr::PREVIOUS_SUPERVISOR as i32; setnz [BYTE r15 + PREVIOUS_SUPERVISOR]
            ; test eax, Psr::TRAPS_ENABLED as i32; setnz [BYTE r15 + TRAPS_ENABLED]
            ; setz cl; and [r15 + IN_HANDLER], cl
            ; mov ecx, eax; and ecx, 31
            ; cmp ecx, [BYTE r15 + CWP]
        );
        asm.jump_to(Some(When::NOT_EQUAL), self.switch_window);
        emit!(asm; ret);
    }
}

/// Stores the registers that are not copies.
pub(super) fn put_away(asm: &mut Assembler, layout: &Layout) {
    emit!(asm; mov [r15 + BUDGET], r14);
    if layout.exact {
        emit!(asm; vmovdqu [r15 + TALLIES], xmm15; mov [r15 + USE_CLOCK], ebx);
    }
}

/// Points `r12` at the TLB of the present privilege.
pub(super) fn choose_tlb(asm: &mut Assembler, layout: &Layout) {
    if layout.paged {
        let table_size = Tlb::TABLE_SIZE * size_of::<TlbEntry>();
        emit!(asm; movzx ecx, BYTE [BYTE r15 + SUPERVISOR]; shl ecx, table_size.ilog2() as i8; mov r12, [r15 + TLB]; add r12, rcx);
    }
}
