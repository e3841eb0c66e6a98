//! The code behind a trace: the ways from its actions to the session and back, and its side exits.

use super::assembler::{Forward, Host, RDX, When};
use super::caches::StoreWays;
use super::control::Astray;
use super::float::ZeroCheck;
use super::lower::Lowering;
use super::registers::{self, Unsaved, Value};
use super::subnormals::OperandCheck;
use super::system::WindowEdge;
use crate::jit::notes::{AccessNote, FetchNote};
use crate::jit::trace::SiteId;

/// The way from an action to the session and back.
#[derive(Default)]
pub(super) struct SlowWay {
    jumps: Vec<Forward>,
    /// The results that the interpreter has left in memory, and where the trace expects them.
    pub results: [Option<(u8, Host)>; 2],
    pub detour: Option<Detour>,
    pub unsaved: Unsaved,
    /// The two parts of a load's or store's address: a guest register, and its copy if there is one.
    pub address: Option<[(u8, Option<Value>); 2]>,
    pub operand_checks: Vec<OperandCheck>,
}

impl SlowWay {
    pub fn is_exit(&self) -> bool {
        matches!(self.detour, Some(Detour::Exit { .. }))
    }

    pub fn exists(&self) -> bool {
        !self.jumps.is_empty() || self.detour.is_some() || !self.operand_checks.is_empty()
    }
}

/// What a slow way does other than have the session execute an instruction.
pub(super) enum Detour {
    WindowEdge(WindowEdge),
    Zero(ZeroCheck),
    /// With the offset in `eax`, and where the load itself begins.
    LoadMiss {
        jump: Forward,
        load: usize,
    },
    Store(StoreWays),
    Fetch {
        note: FetchNote,
        exit: Option<SiteId>,
    },
    Pause,
    /// An exit in the middle of the trace.
    Exit {
        charged: u8,
        /// The jump whose target is still to be worked out.
        jump: Option<Astray>,
    },
}

impl Lowering<'_> {
    pub fn go_slow(&mut self, when: When) {
        self.go_slow_from(Some(when));
    }

    pub fn go_slow_from(&mut self, when: Option<When>) {
        let jump = self.asm.jump(when);
        self.slow.jumps.push(jump);
    }

    fn land_slow_jumps(&mut self) {
        for jump in self.slow.jumps.drain(..) {
            self.asm.land(jump);
        }
        self.slow.unsaved.write_back(&mut self.asm);
    }

    /// Works out the address of the slow way's load or store again.
    pub fn address_to(&mut self, host: Host) {
        let mut parts = self.slow.address.unwrap_or_default();
        parts.sort_by_key(|(_, copy)| copy.is_some());
        match parts {
            [(_, Some(base)), (_, Some(offset))] => self.add(host, base, offset, 0),
            [(first, _), (second, copy)] => {
                registers::load(&mut self.asm, host, first);
                match copy {
                    Some(copy) => self.add(host, Value::In(host), copy, 0),
                    None => registers::add_from_memory(&mut self.asm, host, second),
                }
            }
        }
    }

    /// Has the session time an access, which goes on at `access` unless the session has made it too.
    pub fn call_for_access(&mut self, site: SiteId, service: usize, access: usize) -> Forward {
        self.address_to(RDX);
        self.slow.unsaved.write_back(&mut self.asm);
        let note = AccessNote::of(site, self.plan.site(site));
        emit!(self.asm; mov ecx, eax; mov rax, QWORD note.0 as i64);
        self.asm.call(service);
        emit!(self.asm; mov eax, ecx);
        self.asm.jump_to(Some(When::EQUAL), access);
        self.asm.jump(None)
    }

    pub fn call_for_fetch(&mut self, note: FetchNote, service: usize) {
        let [first, second, third] = note.to_words().map(|word| word as i64);
        emit!(self.asm; mov rax, QWORD first; mov rcx, QWORD second; mov rdx, QWORD third);
        self.asm.call(service);
    }

    pub fn emit_slow_way(&mut self, slow: SlowWay, site: SiteId, resume: usize) {
        self.slow = slow;
        self.accept_zero_operands();
        let mut interpreted = None;
        match self.slow.detour.take() {
            Some(Detour::WindowEdge(edge)) => self.cross_window_edge(edge, site),
            Some(Detour::LoadMiss { jump, load }) => {
                self.asm.land(jump);
                let is_whole =
                    self.layout.config.load_miss_fills_line || self.plan.site(site).size <= 4;
                let routine = if is_whole { self.runtime.load } else { self.runtime.serve_load };
                interpreted = Some(self.call_for_access(site, routine, load));
            }
            Some(Detour::Store(ways)) => interpreted = Some(self.time_store_slowly(ways, site)),
            Some(Detour::Exit { charged, jump }) => {
                self.land_slow_jumps();
                jump.into_iter().for_each(|jump| self.go_astray(jump));
                self.charged = charged;
                return self.exit(site);
            }
            Some(Detour::Pause) => {
                self.land_slow_jumps();
                return self.pause(site, resume);
            }
            Some(Detour::Zero(check)) => {
                self.accept_exact_zero(check);
                self.go_slow_from(None);
            }
            Some(Detour::Fetch { note, exit }) => {
                self.land_slow_jumps();
                self.call_for_fetch(note, self.routine_for(&note));
                self.asm.jump_to(exit.map(|_| When::NOT_EQUAL), resume);
                if let Some(exit) = exit {
                    self.charged = note.charged();
                    self.exit(exit);
                }
                return;
            }
            None => {}
        }
        let results = self.slow.results;
        if !self.slow.jumps.is_empty() {
            self.land_slow_jumps();
            emit!(self.asm; mov eax, site as i32);
            self.asm.call(self.runtime.serve);
        }
        interpreted.into_iter().for_each(|jump| self.asm.land(jump));
        for (guest, host) in results.into_iter().flatten() {
            registers::load(&mut self.asm, host, guest);
        }
        self.asm.jump_to(None, resume);
    }
}
