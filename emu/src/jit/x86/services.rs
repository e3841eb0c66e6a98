//! The calls from translated code to the session.

use super::assembler::{Assembler, When};
use super::caches::{emit_check_fetch, emit_keep_note};
use super::misses::{emit_fill, emit_load, emit_speculate};
use super::runtime::{Runtime, put_away};
use super::state::*;
use super::traps::emit_enter_trap;
use crate::cpu::Trap;
use crate::jit::layout::Layout;
use crate::jit::notes::{AccessNote, FetchNote};
use crate::jit::session::Session;
use crate::jit::store::Head;
use crate::jit::trace::SiteId;
use crate::observe::Recording;

type Service = unsafe extern "sysv64" fn(*mut Session, u64, usize) -> usize;

/// A function for translated code to call, which passes its arguments to the session.
macro_rules! service {
    (|$session:ident, $site:ident, $argument:pat_param| $body:expr) => {{
        // `Backend::new` has made sure of this feature.
        #[target_feature(enable = "bmi2")]
        extern "sysv64" fn service(session: *mut Session, $site: u64, $argument: usize) -> usize {
            // SAFETY: `enter` passed this pointer from its own exclusive borrow, and does not use
            // that borrow until translated code has returned.
            let $session = unsafe { &mut *session };
            let next = $body;
            $session.translator.store.backend.runtime.answer(next)
        }
        service as Service
    }};
}

impl Session<'_, '_> {
    #[inline(always)]
    fn fetch_note(&self) -> FetchNote {
        // SAFETY: every way to `serve_fetch` puts the words of its note there.
        unsafe { FetchNote::from_words(self.core.cpu.host_extras.fetch_note) }
    }
}

impl Runtime {
    pub(super) fn emit_services(&mut self, asm: &mut Assembler, layout: &Layout) {
        self.serve =
            self.emit_call(asm, layout, service!(|session, site, _| session.serve(site as SiteId)));
        self.serve = super::polls::emit_poll(asm, layout.exact, self.serve);
        self.log = super::events::emit_log(asm);
        if layout.exact {
            self.emit_misses(asm, layout);
        }
        self.serve_trap = self.emit_call(
            asm,
            layout,
            service!(|session, site, number| session
                .serve_trap(site as SiteId, Trap::from_number(number as u8))),
        );
        self.enter_trap = emit_enter_trap(asm, layout, self.switch_window);
        self.review_budget = asm.here();
        emit!(asm; mov eax, [BYTE r15 + EXIT]);
        self.emit_call(
            asm,
            layout,
            service!(|session, exit, head| session.review_budget(exit as SiteId, Head(head as u32))),
        );
        let take_exit = self.emit_call(
            asm,
            layout,
            service!(|session, exit, _| session.take_exit(exit as SiteId)),
        );
        self.exit = asm.here();
        emit!(asm; mov eax, [BYTE r15 + EXIT]);
        asm.call(take_exit);
        emit!(asm; ud2);
    }

    fn emit_misses(&mut self, asm: &mut Assembler, layout: &Layout) {
        macro_rules! access {
            ($stores:expr, $is_recorded:expr) => {
                service!(|session, note, at| session
                    .serve_access::<$stores, $is_recorded>(AccessNote(note), at as u32))
            };
        }
        let fetch = match layout.config.icache.map_or(32, |cache| cache.line_size) {
            16 => service!(|session, _rax, _| session.serve_fetch::<4>(&session.fetch_note())),
            _ => service!(|session, _rax, _| session.serve_fetch::<8>(&session.fetch_note())),
        };
        self.serve_fetch = asm.here();
        emit_keep_note(asm);
        let with_note = self.emit_call(asm, layout, fetch);
        let fill = emit_fill(asm, layout, with_note).unwrap_or(with_note);
        let speculate = emit_speculate(asm, layout, with_note).unwrap_or(with_note);
        [self.fill, self.speculate] = [fill, speculate].map(|routine| {
            let start = asm.here();
            emit_keep_note(asm);
            asm.jump_to(None, routine);
            start
        });
        self.check_fetch = emit_check_fetch(asm, layout, fill);
        self.leave_fill = self.emit_call(
            asm,
            layout,
            service!(|session, exit, _| session.leave_fill(exit as SiteId)),
        );
        let accesses = match layout.recording.contains(Recording::COSTS) {
            true => [access!(false, true), access!(true, true)],
            false => [access!(false, false), access!(true, false)],
        };
        [self.serve_load, self.serve_store] =
            accesses.map(|service| self.emit_call(asm, layout, service));
        self.load = emit_load(asm, layout, self.serve_load).unwrap_or(self.serve_load);
    }

    /// Emits a routine that calls a service with `rax` and `rdx`, and gives its address.
    fn emit_call(&mut self, asm: &mut Assembler, layout: &Layout, service: Service) -> usize {
        let start = asm.here();
        emit!(asm; push rsi; push rdi; push r8; push r9; push r10; push r11; push rcx);
        put_away(asm, layout);
        emit!(asm; mov rdi, [r15 + SESSION]; mov rsi, rax; mov rax, QWORD service as usize as i64; call rax);
        self.reload(asm, layout);
        emit!(asm; pop rcx; pop r11; pop r10; pop r9; pop r8; pop rdi; pop rsi; cmp rax, 1);
        let goes_elsewhere = asm.jump(Some(When::BELOW_OR_EQUAL.unless(true)));
        emit!(asm; ret);
        asm.land(goes_elsewhere);
        // A return, even to another place, keeps the host's predictions of later returns right.
        emit!(asm; pop rdx; push rax; ret);
        start
    }
}
