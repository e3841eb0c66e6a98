//! Python as the far end of a port.

use std::collections::VecDeque;

use leonid_emu::text::GuestTime;
use leonid_emu::{Machine, PortError};
use pyo3::prelude::*;

use crate::errors::{bad_value, error};
use crate::media::{Burst, Medium, Message};

#[derive(Clone)]
pub struct Link {
    pub port: String,
    pub medium: Medium,
    /// It waits for the link to run, for the packet before it, or for room in the guest.
    unsent: VecDeque<Burst>,
    /// By the cycle of arrival, which may lie ahead.
    received: VecDeque<(u64, Message)>,
}

pub fn port_error(machine: &Machine, cause: PortError) -> PyErr {
    let ports: Vec<_> = machine.ports().collect();
    match cause {
        PortError::NoSuchPort(_) if !ports.is_empty() => {
            error(format!("{cause}; board {} has {}", machine.board().name(), ports.join(", ")))
        }
        _ => error(cause),
    }
}

impl Link {
    pub fn open(machine: &mut Machine, port: &str) -> PyResult<Self> {
        let medium = Medium::of_port(port).ok_or_else(|| PortError::NoSuchPort(port.into()));
        let opened = medium.and_then(|medium| {
            machine.connect_to_host(port)?;
            medium.greeting().map(|packet| machine.send_packet(port, packet)).transpose()?;
            Ok(medium)
        });
        let medium = opened.map_err(|cause| port_error(machine, cause))?;
        Ok(Self { port: port.into(), medium, unsent: VecDeque::new(), received: VecDeque::new() })
    }

    pub fn send(&mut self, machine: &mut Machine, message: Message) -> PyResult<()> {
        let refusal = |cause| bad_value(format!("cannot send this on {}: {cause}", self.port));
        let burst = self.medium.encode(message).map_err(refusal)?;
        self.unsent.push_back(burst);
        self.hand_over(machine);
        Ok(())
    }

    /// Starts the next packet if the guest can take it, and says whether it did.
    pub fn hand_over(&mut self, machine: &mut Machine) -> bool {
        let burst = self.unsent.pop_front_if(|_| machine.is_ready_for_packets(&self.port));
        let Some(burst) = burst else { return false };
        let (now, hz) = (machine.cycle(), machine.board().frequency_hz());
        for (time, mut packet) in burst {
            packet.cycle = now + GuestTime::from(time).cycles(hz);
            machine.send_packet(&self.port, packet).expect("the port is open");
        }
        true
    }

    pub fn unsent(&self) -> usize {
        self.unsent.len()
    }

    pub fn collect(&mut self, machine: &mut Machine) {
        for packet in machine.take_packets(&self.port).expect("the port is open") {
            let cycle = packet.cycle;
            if let Some(message) = self.medium.decode(packet) {
                let place = self.received.partition_point(|(other, _)| *other <= cycle);
                self.received.insert(place, (cycle, message));
            }
        }
    }

    pub fn next_arrival(&self) -> Option<u64> {
        self.received.front().map(|(cycle, _)| *cycle)
    }

    /// The next packet that arrives by `cycle`.
    pub fn take(&mut self, cycle: u64) -> Option<(u64, Message)> {
        self.received.pop_front_if(|(arrival, _)| *arrival <= cycle)
    }
}
