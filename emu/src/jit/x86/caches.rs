//! The inline part of exact timing: hits in both caches, and the write buffer.

use std::mem::offset_of;

use super::assembler::{Assembler, Forward, RCX, When};
use super::lower::Lowering;
use super::slow_ways::Detour;
use super::state::*;
use crate::config::CacheConfig;
use crate::devices::l2_cache::lines as l2;
use crate::jit::layout::Layout;
use crate::jit::notes::{FetchNote, FetchTraits};
use crate::jit::profile::SiteCounts;
use crate::jit::trace::{FetchCheck, SiteId};
use crate::observe::{Recording, Stall};
use crate::timing::{HIT_BITS, Line, Location, UseClock};

const SET_SIZE: usize = size_of::<[Line; 4]>();
pub(super) const TICK: i32 = UseClock::TICK as i32;
/// Added to the clock with a line's hit bits, gives the line's new entry.
pub(super) const LESS_HIT_BITS: i32 = -(HIT_BITS as i32);

/// The ways from a store to the session, which then only times it. The offset is in `eax`.
pub(super) struct StoreWays {
    jumps: Vec<Forward>,
    /// The jump of a store that finds the write buffer busy, and where it goes on after its wait.
    wait: Option<(Forward, usize)>,
    store: usize,
}

impl Lowering<'_> {
    pub fn lower_fetch(
        &mut self,
        note: FetchNote,
        at: Location,
        exit: Option<SiteId>,
        check: FetchCheck,
    ) {
        self.flags_are_live = false;
        let cache = self.layout.config.icache.filter(|_| check != FetchCheck::BySession);
        if cache.is_some()
            && check == FetchCheck::ByCall
            && self.may_fill_itself(&note)
            && !self.plan.is_loop()
        {
            self.prepare_to_leave();
            return self.call_for_fetch(note, self.runtime.check_fetch);
        }
        self.prepare_slow_way();
        match cache {
            None => self.go_slow_from(None),
            Some(cache) if note.traits.contains(FetchTraits::ABSENT) => {
                self.check_absent(at, cache)
            }
            Some(cache) => self.check_fetch(at, cache),
        }
        self.slow.detour = Some(Detour::Fetch { note, exit });
    }

    /// For a fetch whose check has failed.
    pub fn routine_for(&self, note: &FetchNote) -> usize {
        let is_at_home = self.layout.location_at_home(note.physical).is_some();
        if self.may_fill_itself(note) {
            self.runtime.fill
        } else if is_at_home && note.traits.contains(FetchTraits::SPECULATIVE) {
            self.runtime.speculate
        } else {
            self.runtime.serve_fetch
        }
    }

    /// Whether the routine for fills can take this fetch.
    fn may_fill_itself(&self, note: &FetchNote) -> bool {
        note.fill.steps > 0
            && self.layout.location_at_home(note.physical).is_some()
            && !(self.layout.takes_trips() && (note.fill.loads_first || note.fill.stores_first))
    }

    fn check_fetch(&mut self, at: Location, cache: CacheConfig) {
        let entry = (at.offset / cache.line_size * 4) as i32;
        // The bits of the rest of the line are the highest, so one comparison tests them all.
        let rest_of_line = (1 << (cache.line_size / 4)) - (1 << (at.offset % cache.line_size / 4));
        emit!(self.asm; mov rdx, [BYTE r15 + INSTRUCTION_LINES]);
        if rest_of_line == HIT_BITS as i32 {
            emit!(self.asm; cmp BYTE [rdx + entry], rest_of_line as i8);
            self.go_slow(When::BELOW);
            return emit!(self.asm; add ebx, TICK; mov [rdx + entry], ebx);
        }
        emit!(self.asm; movzx eax, BYTE [rdx + entry]; cmp al, rest_of_line as i8);
        self.go_slow(When::BELOW);
        emit!(self.asm; add ebx, TICK; lea eax, [rax + rbx + LESS_HIT_BITS]; mov [rdx + entry], eax);
    }

    /// A speculative miss counts as a use: of the line if a part of it is there, else of way 0.
    fn check_absent(&mut self, at: Location, cache: CacheConfig) {
        let entry = (at.offset / cache.line_size * 4) as i32;
        let first_way = (at.physical % cache.way_size / cache.line_size) as i32 * SET_SIZE as i32;
        let word = 1_u8 << (at.offset % cache.line_size / 4);
        emit!(self.asm; cmp BYTE [BYTE r15 + MISSES_ARE_KNOWN], 0);
        self.go_slow(When::EQUAL);
        emit!(self.asm; mov rdx, [BYTE r15 + INSTRUCTION_LINES]; test BYTE [rdx + entry], word as i8);
        self.go_slow(When::NOT_EQUAL);
        emit!(self.asm
            ; mov rcx, [r15 + INSTRUCTION_SETS]
            ; mov eax, [rcx + first_way + offset_of!(Line, number) as i32]
            ; add rcx, first_way + offset_of!(Line, entry) as i32
            ; cmp eax, Line::EMPTY as i32
            ; lea rax, [rdx + rax * 4]
            ; cmovne rcx, rax
            ; add rdx, entry
            ; cmp BYTE [rdx], 0
            ; cmovne rcx, rdx
            ; movzx eax, BYTE [rcx]
            ; add ebx, TICK
            ; lea eax, [rax + rbx + LESS_HIT_BITS]
            ; mov [rcx], eax
        );
    }

    /// Puts in `ecx` the number of the line at the offset in `eax`.
    fn find_data_line(&mut self) {
        let line_size = self.layout.config.dcache.map_or(1, |cache| cache.line_size);
        emit!(self.asm; mov ecx, eax; shr ecx, line_size.ilog2() as i8);
    }

    /// Notes a use of the line whose number is in `ecx`.
    fn stamp_data_line(&mut self) {
        emit!(self.asm
            ; mov rdx, [BYTE r15 + DATA_LINES]
            ; lea rdx, [rdx + rcx * 4]
            ; movzx ecx, BYTE [rdx]
            ; add ebx, TICK
            ; lea ecx, [rcx + rbx + LESS_HIT_BITS]
            ; mov [rdx], ecx
        );
    }

    pub fn time_load(&mut self, size: u32) {
        self.find_data_line();
        emit!(self.asm; mov rdx, [BYTE r15 + DATA_LINES]);
        if self.layout.config.load_miss_fills_line {
            emit!(self.asm; cmp BYTE [rdx + rcx * 4], 0);
            let jump = self.asm.jump(Some(When::EQUAL));
            emit!(self.asm; add ebx, TICK; mov [rdx + rcx * 4], ebx);
            self.slow.detour = Some(Detour::LoadMiss { jump, load: self.asm.here() });
            return;
        }
        emit!(self.asm; movzx edx, BYTE [rdx + rcx * 4]);
        self.test_for_missing_words(size);
        let jump = self.asm.jump(Some(When::NOT_EQUAL));
        self.find_data_line();
        self.stamp_data_line();
        self.slow.detour = Some(Detour::LoadMiss { jump, load: self.asm.here() });
    }

    /// Tests the hit bits in `edx` for the access at the offset in `eax`.
    fn test_for_missing_words(&mut self, size: u32) {
        let last_word = self.layout.config.dcache.map_or(0, |cache| cache.line_size as i32 / 4 - 1);
        let words = if size == 8 { 0b11 } else { 0b1 };
        emit!(self.asm
            ; rorx ecx, eax, 2; and ecx, last_word
            ; shrx edx, edx, ecx; not edx; test dl, words
        );
    }

    /// `MemorySystem::store` in terms of the budget, which counts down.
    pub fn time_store(&mut self, size: u32, site: SiteId) {
        for other in 0..self.layout.snoopers as i32 {
            if other == 0 {
                self.find_data_line();
            }
            emit!(self.asm; mov rdx, [r15 + SNOOPING_LINES + 8 * other]; cmp BYTE [rdx + rcx * 4], 0);
            self.go_slow(When::NOT_EQUAL);
        }
        let mut ways = StoreWays { jumps: Vec::new(), wait: None, store: 0 };
        if self.layout.home_timing_varies {
            ways.jumps.push(self.asm.jump(None));
        } else {
            self.check_store_is_usual(size, &mut ways);
            self.enter_write_buffer(site, &mut ways);
            emit!(self.asm; sub rdx, [r15 + WRITE_CYCLES + 8 * size.ilog2() as i32]; mov [BYTE r15 + WRITE_BUDGET], rdx);
            self.find_data_line();
            self.stamp_data_line();
        }
        self.slow.detour = Some(Detour::Store(StoreWays { store: self.asm.here(), ..ways }));
    }

    fn check_store_is_usual(&mut self, size: u32, ways: &mut StoreWays) {
        if !self.layout.config.load_miss_fills_line && size >= 4 {
            // The store may make words valid, unless the cache has none of the line.
            self.find_data_line();
            emit!(self.asm
                ; mov rdx, [BYTE r15 + DATA_LINES]; movzx edx, BYTE [rdx + rcx * 4]
                ; cmp edx, 1; sbb ecx, ecx; or edx, ecx
            );
            self.test_for_missing_words(size);
            ways.jumps.push(self.asm.jump(Some(When::NOT_EQUAL)));
        }
        if self.layout.checks_second_level {
            const _: () = assert!(2 * size_of::<l2::Set>() == l2::LINE_SIZE as usize);
            emit!(self.asm
                ; mov ecx, eax; and ecx, (l2::BELOW_TAG & !(l2::LINE_SIZE - 1)) as i32; shr ecx, 1
                ; add rcx, [r15 + SECOND_LEVEL_SETS]
                ; mov edx, eax; or edx, l2::BELOW_TAG as i32
                ; cmp edx, [rcx]
            );
            ways.jumps.push(self.asm.jump(Some(When::NOT_EQUAL)));
        }
    }

    /// Waits until the write buffer is free, and puts the budget of that cycle in `rdx`.
    fn enter_write_buffer(&mut self, site: SiteId, ways: &mut StoreWays) {
        let step = self.plan.site(site).step;
        let uncharged = i32::from(step - self.charged);
        let is_recorded = self.layout.recording.contains(Recording::COSTS);
        let previous = self.latest_store.replace(step);
        let is_likely_to_wait = previous.is_some_and(|it| step - it < self.plan.write_cycles);
        if self.layout.translates || !(is_likely_to_wait || is_recorded) {
            emit!(self.asm; lea rdx, [r14 - uncharged]; cmp [BYTE r15 + WRITE_BUDGET], rdx);
            let is_busy = self.asm.jump(Some(When::LESS));
            match is_recorded {
                true => ways.jumps.push(is_busy),
                false => ways.wait = Some((is_busy, self.asm.here())),
            }
            return;
        }
        emit!(self.asm
            ; lea rcx, [r14 - uncharged]
            ; mov rdx, [BYTE r15 + WRITE_BUDGET]
            ; cmp rcx, rdx
            ; cmovl rdx, rcx
            ; cmp rdx, i32::from(self.plan.site(site).remaining)
        );
        ways.jumps.push(self.asm.jump(Some(When::LESS)));
        emit!(self.asm; sub rcx, rdx; sub r14, rcx; add [r15 + stall_total(Stall::WriteBuffer)], rcx);
        if is_recorded {
            let counts = self.tables.counts + site as usize * size_of::<SiteCounts>();
            let stalls = counts + offset_of!(SiteCounts, write_buffer_stalls);
            emit!(self.asm; push rdx; mov rdx, QWORD stalls as i64; add [rdx], rcx; pop rdx);
        }
    }

    /// Gives the jump that is taken if the session has made the store too.
    pub fn time_store_slowly(&mut self, mut ways: StoreWays, site: SiteId) -> Forward {
        if let Some((is_busy, resume)) = ways.wait {
            self.asm.land(is_busy);
            if self.layout.translates {
                self.address_to(RCX);
                emit!(self.asm; and ecx, [r15 + LATEST_SPAN]; cmp ecx, [r15 + LATEST_SPAN + 4]);
                ways.jumps.push(self.asm.jump(Some(When::NOT_EQUAL)));
            }
            emit!(self.asm; mov ecx, i32::from(self.plan.site(site).remaining));
            self.asm.call(self.runtime.wait_for_buffer);
            self.asm.jump_to(Some(When::LESS.unless(true)), resume);
        }
        ways.jumps.into_iter().for_each(|jump| self.asm.land(jump));
        self.call_for_access(site, self.runtime.serve_store, ways.store)
    }
}

/// Emits `check_fetch` as a routine, for a note of a word in the home RAM. It goes on to `serve` unless
/// the fetch hits. Gives its address.
pub(super) fn emit_check_fetch(asm: &mut Assembler, layout: &Layout, serve: usize) -> usize {
    const _: () = assert!(offset_of!(FetchNote, physical) == 0);
    let line_size = layout.config.icache.map_or(32, |cache| cache.line_size);
    let (words, to_offset) =
        (line_size as i32 / 4, (layout.home.offset as u32).wrapping_sub(layout.home.base));
    asm.align(16);
    let start = asm.here();
    emit_keep_note(asm);
    emit!(asm
        ; add eax, to_offset as i32
        ; rorx ecx, eax, 2; and ecx, words - 1
        ; shr eax, line_size.ilog2() as i8
        ; mov rdx, [BYTE r15 + INSTRUCTION_LINES]; lea rdx, [rdx + rax * 4]
        ; movzx eax, BYTE [rdx]; shrx eax, eax, ecx; inc eax; shlx eax, eax, ecx
        ; cmp eax, 1 << words
    );
    asm.jump_to(Some(When::BELOW), serve);
    emit!(asm; movzx eax, BYTE [rdx]; add ebx, TICK; lea eax, [rax + rbx + LESS_HIT_BITS]; mov [rdx], eax; ret);
    start
}

pub(super) fn emit_keep_note(asm: &mut Assembler) {
    emit!(asm; mov [r15 + FETCH_NOTE], rax; mov [r15 + FETCH_NOTE + 8], rcx; mov [r15 + FETCH_NOTE + 16], rdx);
}
