//! The loop that shares one thread between GDB's requests and the guest.

use std::io;
use std::net::{SocketAddr, TcpListener, ToSocketAddrs};
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use gdbstub::stub::DisconnectReason;
use leonid_emu::Machine;
use leonid_emu::debuginfo::DebugInfo;
use leonid_emu::observe::Recording;

use crate::client::Client;
use crate::debugger::Debugger;
use crate::link::{self, Event};
use crate::packets::Message;
use crate::{Ending, Host};

/// The longest wait without a look at [`Host::wants_to_end`].
const PATIENCE: Duration = Duration::from_millis(20);
/// How long GDB has to hang up after the guest's end, so that it never writes to a closed pipe.
const FAREWELL: Duration = Duration::from_secs(1);

/// A place for GDB to attach to.
pub struct Server {
    events: Receiver<Event>,
    address: Option<SocketAddr>,
    waits: bool,
}

impl Server {
    /// Listens on a TCP port, for one debugger after another. Whoever can reach the port controls
    /// the guest and can write snapshots.
    pub fn listen(address: impl ToSocketAddrs) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        Ok(Self {
            address: Some(listener.local_addr()?),
            events: link::over_tcp(listener),
            waits: true,
        })
    }

    /// Takes standard input and output, for `target remote | COMMAND`.
    pub fn on_standard_streams() -> Self {
        Self { events: link::over_standard_streams(), address: None, waits: true }
    }

    /// Lets the guest start at once. It stops when GDB attaches.
    #[must_use]
    pub fn without_waiting(self) -> Self {
        Self { waits: false, ..self }
    }

    /// The address that it listens on, if it is on TCP.
    pub fn address(&self) -> Option<SocketAddr> {
        self.address
    }

    /// Holds the guest until GDB attaches, and serves it until the run ends.
    ///
    /// It turns the machine's recording off, since a replay would be recorded twice.
    pub fn serve(self, machine: &mut Machine, symbols: &DebugInfo, host: &mut dyn Host) -> Ending {
        machine.record(Recording::empty());
        let mut debugger = Debugger::new(machine, symbols, host);
        if !self.waits {
            debugger.detach();
        }
        let mut service =
            Service { server: self, debugger, client: None, unread: None, ended_at: None };
        let ending = service.run();
        service.debugger.forget_client();
        ending
    }
}

struct Service<'a> {
    server: Server,
    debugger: Debugger<'a>,
    client: Option<Client<'a>>,
    /// An event that came during a search backwards.
    unread: Option<Event>,
    ended_at: Option<Instant>,
}

impl Service<'_> {
    fn run(&mut self) -> Ending {
        loop {
            if let Some(ending) = self.final_ending() {
                return ending;
            }
            let event = self.unread.take().or_else(|| match self.debugger.is_moving() {
                true => self.server.events.try_recv().ok(),
                false => self.server.events.recv_timeout(PATIENCE).ok(),
            });
            let served =
                event.map_or(Ok(()), |event| self.handle(event)).and_then(|()| self.proceed());
            if let Err(error) = served {
                log::info!("the connection to GDB is lost: {error}");
                self.lose_client();
            }
        }
    }

    fn final_ending(&mut self) -> Option<Ending> {
        if self.debugger.timeline.host.wants_to_end() {
            return Some(self.debugger.ending.take().unwrap_or(Ending::Interrupted));
        }
        self.debugger.ending.as_ref()?;
        // `target extended-remote` may run the guest again.
        let is_awaited = self.client.is_some()
            && (self.debugger.is_extended
                || self.ended_at.get_or_insert_with(Instant::now).elapsed() < FAREWELL);
        self.debugger.ending.take_if(|_| !is_awaited)
    }

    fn handle(&mut self, event: Event) -> io::Result<()> {
        match (event, &mut self.client) {
            (Event::Connected(writer), _) => self.client = Some(Client::new(writer)),
            (Event::Closed, _) => self.lose_client(),
            (Event::Received(_), None) => {}
            (Event::Received(Message::Garbled), Some(client)) => client.ask_again()?,
            (Event::Received(Message::Resend), Some(client)) => client.resend()?,
            (Event::Received(Message::Interrupt), _) => self.debugger.request_interrupt(),
            (Event::Received(Message::Packet(body)), Some(client)) => {
                self.debugger.attach();
                match client.answer(body, &mut self.debugger)? {
                    Some(DisconnectReason::Disconnect) => self.debugger.detach(),
                    Some(DisconnectReason::Kill) => self.debugger.kill(),
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn proceed(&mut self) -> io::Result<()> {
        let (events, unread) = (&self.server.events, &mut self.unread);
        let mut is_interrupted = || match events.try_recv() {
            Ok(Event::Received(Message::Interrupt)) => true,
            Ok(event) => unread.replace(event).is_none(),
            Err(_) => false,
        };
        let report = self.debugger.proceed(&mut is_interrupted);
        let notes = std::mem::take(&mut self.debugger.notes);
        let Some(client) = &mut self.client else { return Ok(()) };
        client.keep_informed(&notes, self.debugger.is_travelling())?;
        report.map_or(Ok(()), |report| client.report(&report, &mut self.debugger))
    }

    /// A guest that ran goes on, and one that was stopped waits for the next debugger.
    fn lose_client(&mut self) {
        self.client = None;
        self.debugger.forget_client();
        if self.server.address.is_none() {
            self.debugger.kill();
        }
    }
}
