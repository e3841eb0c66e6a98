//! One connection: gdbstub's state machine, and a new one whenever a bad packet breaks it.

use std::convert::Infallible;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use gdbstub::common::Tid;
use gdbstub::conn::Connection;
use gdbstub::stub::state_machine::GdbStubStateMachine;
use gdbstub::stub::{DisconnectReason, GdbStub};

use crate::debugger::Debugger;
use crate::link::Writer;
use crate::motion::Report;
use crate::packets::{self, MAX_PACKET};
use crate::resume_packets::{self, thread_named};

/// GDB gives a command up after two seconds of silence.
const LONGEST_SILENCE: Duration = Duration::from_millis(250);

type Stub<'a> = GdbStubStateMachine<'a, Debugger<'a>, Replies>;

/// Holds what gdbstub writes, so that it goes out whole or not at all.
#[derive(Default)]
struct Replies(Vec<u8>);

impl Connection for Replies {
    type Error = Infallible;

    fn write(&mut self, byte: u8) -> Result<(), Infallible> {
        self.0.push(byte);
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

pub struct Client<'a> {
    writer: Writer,
    /// `None` before the first packet, and after one that gdbstub refused.
    stub: Option<Stub<'a>>,
    last_reply: Vec<u8>,
    /// The packets that bring a new stub to where the old one was.
    features: Vec<u8>,
    thread_choice: Vec<u8>,
    /// The thread that `Hc` has chosen for `s` and `c`.
    thread_to_move: Option<Tid>,
    /// When GDB last heard from us, if it waits for the end of a `monitor goto`.
    waits_since: Option<Instant>,
}

impl<'a> Client<'a> {
    pub fn new(writer: Writer) -> Self {
        let (last_reply, features, thread_choice) = Default::default();
        Self {
            writer,
            stub: None,
            last_reply,
            features,
            thread_choice,
            thread_to_move: None,
            waits_since: None,
        }
    }

    /// Answers a packet, and says whether GDB has let go of the guest.
    pub fn answer(
        &mut self,
        body: Vec<u8>,
        debugger: &mut Debugger<'a>,
    ) -> io::Result<Option<DisconnectReason>> {
        if self.waits_since.take().is_some() {
            // After Ctrl-C, GDB goes on to its next command.
            debugger.halt();
            debugger.focus = debugger.threads().busiest();
        }
        let body = packets::normalise(body, debugger.ending.is_some());
        let stub = self.stub.take().or_else(|| self.new_stub(debugger));
        let stub = stub.and_then(|stub| feed(stub, &self.prepare_move(&body, debugger)?, debugger));
        let Some(stub) = stub else {
            debugger.halt();
            self.send(&[b"+", &packets::frame(b"E16")[..]].concat())?;
            return Ok(None);
        };
        if body.starts_with(b"qSupported") {
            self.features = body;
        } else if body.starts_with(b"Hg") {
            self.thread_choice = body;
        } else if body.starts_with(b"Hc") {
            self.thread_to_move = thread_chosen_by(&body);
        }
        if debugger.is_travelling() {
            let mut stub = stub;
            take_replies(&mut stub);
            (self.stub, self.waits_since) = (Some(stub), Some(Instant::now()));
            return self.write(b"+").map(|()| None);
        }
        self.go_on_with(stub)
    }

    /// Passes the debugger's notes on, and ends a `monitor goto` that has arrived.
    pub fn keep_informed(&mut self, notes: &[String], is_travelling: bool) -> io::Result<()> {
        notes.iter().try_for_each(|note| self.send(&packets::console_line(note)))?;
        match self.waits_since {
            Some(_) if !is_travelling => {
                self.waits_since = None;
                self.send(&packets::frame(b"OK"))
            }
            Some(since) if since.elapsed() > LONGEST_SILENCE => {
                self.waits_since = Some(Instant::now());
                self.send(&packets::frame(b"O"))
            }
            _ => Ok(()),
        }
    }

    /// The packet to pass on, after the jump that it may ask for. `None` if it is refused.
    fn prepare_move(&self, body: &[u8], debugger: &mut Debugger) -> Option<Vec<u8>> {
        let chosen = self.thread_to_move.or_else(|| thread_chosen_by(&self.thread_choice));
        let thread = chosen.unwrap_or(debugger.focus);
        let text = str::from_utf8(body).unwrap_or_default();
        let Some(order) = resume_packets::translate(text, thread) else { return Some(body.into()) };
        let order = order.ok()?;
        if let Some(address) = order.address {
            debugger.jump(thread, address)?;
        }
        Some(order.packet.into())
    }

    /// Tells GDB why the guest has stopped.
    pub fn report(&mut self, report: &Report, debugger: &mut Debugger<'a>) -> io::Result<()> {
        if let Some(note) = &report.note {
            self.send(&packets::console_line(note))?;
        }
        let Some(Stub::Running(stub)) = self.stub.take_if(|it| matches!(it, Stub::Running(_)))
        else {
            return Ok(());
        };
        self.thread_choice = format!("Hg{:x}", debugger.focus).into_bytes();
        self.go_on_with(stub.report_stop(debugger, report.reason).map_err(io::Error::other)?)?;
        Ok(())
    }

    pub fn ask_again(&mut self) -> io::Result<()> {
        self.write(b"-")
    }

    pub fn resend(&mut self) -> io::Result<()> {
        self.write(&self.last_reply.clone())
    }

    fn new_stub(&self, debugger: &mut Debugger<'a>) -> Option<Stub<'a>> {
        let stub =
            GdbStub::builder(Replies::default()).packet_buffer_size(MAX_PACKET).build().ok()?;
        let mut stub = stub.run_state_machine(debugger).ok()?;
        for packet in [&self.features, &self.thread_choice].into_iter().filter(|it| !it.is_empty())
        {
            stub = feed(stub, packet, debugger)?;
        }
        take_replies(&mut stub);
        Some(stub)
    }

    fn go_on_with(&mut self, mut stub: Stub<'a>) -> io::Result<Option<DisconnectReason>> {
        let replies = take_replies(&mut stub);
        let (stub, reason) = match stub {
            Stub::Disconnected(stub) => {
                let reason = stub.get_reason();
                (stub.return_to_idle(), Some(reason))
            }
            stub => (stub, None),
        };
        self.stub = Some(stub);
        // What GDB has asked for stands, even if it does not wait for the answer.
        self.send(&replies).or_else(|error| reason.map(drop).ok_or(error))?;
        Ok(reason)
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Some(start) = bytes.iter().rposition(|&byte| byte == b'$') {
            self.last_reply = bytes[start..].to_vec();
        }
        self.write(bytes)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)?;
        self.writer.flush()
    }
}

/// The one thread that an `Hg` or an `Hc` packet names, if it names one.
fn thread_chosen_by(packet: &[u8]) -> Option<Tid> {
    thread_named(str::from_utf8(packet.get(2..)?).ok()?)
}

fn feed<'a>(stub: Stub<'a>, body: &[u8], debugger: &mut Debugger<'a>) -> Option<Stub<'a>> {
    let fed = packets::frame(body).into_iter().try_fold(stub, |stub, byte| match stub {
        Stub::Idle(stub) => stub.incoming_data(debugger, byte),
        Stub::Running(stub) => stub.incoming_data(debugger, byte),
        stub => Ok(stub),
    });
    fed.inspect_err(|error| log::info!("a packet from GDB is refused: {error}")).ok()
}

fn take_replies(stub: &mut Stub) -> Vec<u8> {
    let replies = match stub {
        Stub::Idle(stub) => stub.borrow_conn(),
        Stub::Running(stub) => stub.borrow_conn(),
        Stub::CtrlCInterrupt(stub) => stub.borrow_conn(),
        Stub::Disconnected(stub) => stub.borrow_conn(),
    };
    std::mem::take(&mut replies.0)
}
