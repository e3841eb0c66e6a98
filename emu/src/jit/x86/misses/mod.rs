//! Routines for the most frequent misses: those of the home RAM while its time does not vary.
//!
//! They are `timing::alone` and `clock::misses` for one layout, in a quarter of the instructions. The
//! session opens them once it has served such a miss itself, and they call it for anything unusual.

use std::mem::offset_of;

use super::assembler::{Assembler, Forward, When};
use super::caches::TICK;
use super::state::*;
use crate::bus::PAGE;
use crate::config::{CacheConfig, Replacement};
use crate::cpu::Cpu;
use crate::jit::layout::Layout;
use crate::jit::notes::FetchNote;
use crate::timing::{HIT_BITS, Line, Residents};

macro_rules! of_model {
    ($($field:tt)+) => { offset_of!(Cpu, memory_system.$($field)+) as i32 };
}
macro_rules! of_misses {
    ($($field:tt)+) => { offset_of!(Cpu, host_extras.misses.$($field)+) as i32 };
}
macro_rules! of_line {
    ($field:ident) => {
        offset_of!(Line, $field) as i32
    };
}
macro_rules! of_note {
    ($($field:tt)+) => { FETCH_NOTE + offset_of!(FetchNote, $($field)+) as i32 };
}

mod fill;
mod load;
mod speculation;

pub(super) use fill::emit_fill;
pub(super) use load::emit_load;
pub(super) use speculation::emit_speculate;

const LINE: i32 = size_of::<Line>() as i32;

/// Emits the routine for one cache.
struct Routine<'a> {
    asm: &'a mut Assembler,
    layout: &'a Layout,
    cache: CacheConfig,
    /// The ways to the session once the registers have been saved.
    refusals: Vec<Forward>,
}

/// These parts use `rax`, `rcx` and `rdx` freely, and keep the others unless they say otherwise.
impl<'a> Routine<'a> {
    /// Gives the routine's address, unless only the session can choose this cache's victims. What
    /// `body` refuses goes to `serve`. Otherwise the routine returns with the flags that `body` leaves.
    fn emit(
        asm: &'a mut Assembler,
        layout: &'a Layout,
        cache: CacheConfig,
        serve: usize,
        body: impl FnOnce(&mut Self),
    ) -> Option<usize> {
        let has_victim = cache.ways == 1
            || matches!(cache.replacement, Replacement::Lru | Replacement::Lrr)
            || (cache.replacement == Replacement::Random && cache.ways.is_power_of_two());
        asm.align(16);
        let start = has_victim.then_some(asm.here())?;
        let mut routine = Self { asm, layout, cache, refusals: Vec::new() };
        body(&mut routine);
        routine.finish(serve);
        Some(start)
    }

    fn refuse(&mut self, when: When) {
        self.refusals.push(self.asm.jump(Some(when)));
    }

    fn save_registers(&mut self) {
        emit!(self.asm; push rsi; push rdi; push r8; push r9; push r10; push r11; push rax; push rdx; push rcx);
    }

    /// Goes to `serve` unless the memory system is quiet. Else it saves the registers, and puts the
    /// fetch's budget in `rsi` and its cycle in `r8`.
    fn begin_fetch(&mut self, serve: usize) {
        emit!(self.asm; movzx eax, BYTE [r15 + of_note!(uncharged)]; mov rdx, r14; sub rdx, rax);
        self.asm.jump_to(Some(When::NEGATIVE), serve);
        emit!(self.asm; cmp rdx, [r15 + FILL_BUDGET]);
        self.asm.jump_to(Some(When::GREATER), serve);
        self.save_registers();
        emit!(self.asm; mov rsi, rdx; mov r8, [r15 + DEADLINE]; sub r8, rdx);
    }

    fn finish(mut self, serve: usize) {
        let restore = |asm: &mut Assembler| emit!(asm; pop rcx; pop rdx; pop rax; pop r11; pop r10; pop r9; pop r8; pop rdi; pop rsi);
        restore(self.asm);
        emit!(self.asm; ret);
        self.refusals.drain(..).for_each(|jump| self.asm.land(jump));
        restore(self.asm);
        self.asm.jump_to(None, serve);
    }

    fn words(&self) -> i32 {
        self.cache.line_size as i32 / 4
    }

    /// As `Clock::catch_up_with_stores`. Puts the end of the latest write in `rdx`.
    fn find_end_of_write(&mut self) {
        emit!(self.asm
            ; mov rax, [BYTE r15 + WRITE_BUDGET]; mov rdx, [r15 + DEADLINE]; sub rdx, rax
            ; cmp rax, i32::MIN; cmovl rdx, [r15 + of_model!(ahb.write_done)]
            ; mov [r15 + of_model!(ahb.write_done)], rdx
        );
    }

    /// As `MasterPort::read`. Turns the request in `r9` into the grant, given the end of the latest
    /// write in `rdx`, and puts the cycle of the first word in `r10`.
    fn time_read(&mut self) {
        emit!(self.asm
            ; mov rax, [r15 + of_model!(ahb.read_done)]; cmp r9, rax; cmovb r9, rax
            ; cmp r9, rdx; cmovb r9, rdx
            ; mov r10, [r15 + of_misses!(read)]
            ; xor eax, eax; cmp rdx, [r15 + of_model!(ahb.device_write_done)]; sete al
            ; xor rdx, r9; or rdx, rax
            ; cmovz r10, [r15 + of_misses!(read_after_write)]
            ; add r10, r9
        );
    }

    /// As `Lookup::find`, `victim` and `fill`, for the physical address in `r11d` and the cycle in `r8`.
    /// It refuses a word that is valid. `valid` puts the words to be filled in `eax`, given the number
    /// of the missed one in `ecx`.
    ///
    /// It leaves the line in `rsi`, its way in `edi`, and the words that were not valid in `ecx`.
    fn fill_line(&mut self, sets: i32, table: i8, bias: i32, valid: impl Fn(&mut Assembler)) {
        let (home, shift) = (self.layout.home, self.cache.line_size.ilog2() as i8);
        let words = self.words();
        let to_offset = (home.offset as u32).wrapping_sub(home.base) as i32;
        self.find_set();
        emit!(self.asm
            ; imul esi, eax, 4 * LINE; add rsi, [r15 + sets]
            ; lea ecx, [r11 + to_offset]; shr ecx, shift
            ; mov rdx, [BYTE r15 + table]
        );
        let ways = 0..i32::from(self.cache.ways);
        let found = ways.map(|way| {
            emit!(self.asm; mov edi, way; cmp ecx, [rsi + way * LINE + of_line!(number)]);
            self.asm.jump(Some(When::EQUAL))
        });
        let found: Vec<Forward> = found.collect();
        emit!(self.asm; push rcx);
        self.choose_victim(bias);
        emit!(self.asm
            ; test edi, edi; sete [rsi + of_line!(was_filled_last)]
            ; imul eax, edi, LINE; add rsi, rax
        );
        self.point_to_entry(0, bias);
        emit!(self.asm
            ; mov DWORD [rax], 0
            ; pop rcx; mov [rsi + of_line!(number)], ecx
            ; mov BYTE [rsi + of_line!(valid_words)], 0; mov BYTE [rsi + of_line!(is_copy)], 0
            ; mov DWORD [rsi + of_line!(entry)], 0; mov DWORD [rsi + of_line!(view)], 0
            ; mov DWORD [rsi + of_line!(hidden_number)], Line::EMPTY as i32
        );
        let is_new = self.asm.jump(None);
        found.into_iter().for_each(|jump| self.asm.land(jump));
        emit!(self.asm
            ; imul eax, edi, LINE; add rsi, rax
            ; rorx eax, r11d, 2; and eax, words - 1
            ; push rcx; movzx ecx, BYTE [rsi + of_line!(valid_words)]; bt ecx, eax; pop rcx
        );
        self.refuse(When::CARRY);
        self.asm.land(is_new);
        emit!(self.asm
            ; lea rdx, [rdx + rcx * 4 + bias]
            ; mov eax, r11d; and eax, -(self.cache.line_size as i32); mov [rsi + of_line!(address)], eax
            ; rorx ecx, r11d, 2; and ecx, words - 1
        );
        valid(self.asm);
        emit!(self.asm
            ; movzx ecx, BYTE [rsi + of_line!(valid_words)]
            ; or eax, ecx; xor ecx, eax; mov [rsi + of_line!(valid_words)], al
            ; add ebx, TICK; lea eax, [rax + rbx - HIT_BITS as i32]; mov [rdx], eax
        );
    }

    /// Puts in `eax` the set of the address in `r11d`.
    fn find_set(&mut self) {
        let CacheConfig { way_size, line_size, .. } = self.cache;
        emit!(self.asm; rorx eax, r11d, line_size.ilog2() as i8; and eax, (way_size / line_size - 1) as i32);
    }

    /// As `Set::entry_mut`, into `rax`, for a line at this distance from `rsi` and the table in `rdx`.
    fn point_to_entry(&mut self, line: i32, bias: i32) {
        emit!(self.asm
            ; mov eax, [rsi + line + of_line!(number)]; cmp eax, BYTE Line::EMPTY as _
            ; lea rax, [rdx + rax * 4 + bias]; lea rcx, [rsi + line + of_line!(entry)]
            ; cmove rax, rcx
        );
    }

    /// Into `edi`. It keeps `rdx`.
    fn choose_victim(&mut self, bias: i32) {
        let ways = i32::from(self.cache.ways);
        match self.cache.replacement {
            _ if ways == 1 => emit!(self.asm; xor edi, edi),
            Replacement::Lrr => emit!(self.asm; movzx edi, BYTE [rsi + of_line!(was_filled_last)]),
            Replacement::Random => emit!(self.asm; mov edi, r8d; and edi, ways - 1),
            _ => {
                for way in 0..ways {
                    self.point_to_entry(way * LINE, bias);
                    emit!(self.asm; mov eax, [rax]; mov al, way as i8);
                    match way {
                        0 => emit!(self.asm; mov edi, eax),
                        _ => emit!(self.asm; cmp eax, edi; cmovb edi, eax),
                    }
                }
                emit!(self.asm; and edi, 3);
            }
        }
    }

    /// As `Cache::set_view`, for the line in `rsi` and the virtual address in `eax`.
    fn set_view(&mut self, context: i32, residents: i32) {
        const ROW: i32 = Residents::BITS as i32 / 8;
        emit!(self.asm
            ; xor eax, r11d; and eax, -(PAGE as i32); or eax, [r15 + context]; mov [rsi + of_line!(view)], eax
            ; rorx ecx, r11d, PAGE.ilog2() as i8; and ecx, Residents::ROWS as i32 - 1; imul ecx, ecx, ROW
        );
        self.find_set();
        emit!(self.asm
            ; mov edx, 1; shlx rdx, rdx, rax
            ; shr eax, 6; and eax, ROW / 8 - 1; lea eax, [rcx + rax * 8]
            ; or [r15 + rax + residents], rdx
        );
    }
}
