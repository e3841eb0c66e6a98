//! The host's ends of the UARTs, pins, interrupt lines and ports, and a user's own devices.

use std::ops::RangeInclusive;

use super::{Input, Machine};
use crate::bus::{AttachError, Captured, PortError};
use crate::cpu::{Activity, Cpu};
use crate::devices::{Device, DeviceContext, DeviceRegisters, Packet};

impl Machine {
    /// Takes what a UART has sent since the last call. UART 0 is the console.
    pub fn take_output(&mut self, uart: usize) -> Vec<u8> {
        self.state.system.bus.take_output(uart)
    }

    /// Queues bytes for a UART to receive, from the present cycle on. None is ever lost.
    pub fn send_input(&mut self, uart: usize, bytes: &[u8]) {
        self.give_input(Input::Uart(uart, bytes.into()));
    }

    /// How many bytes sent to a UART the guest has not yet read.
    pub fn unread_input(&self, uart: usize) -> usize {
        self.state.system.bus.unread_input(uart)
    }

    /// How often the guest has looked for input at a UART and found none. Waiting to send does not
    /// count.
    pub fn input_polls(&self, uart: usize) -> u64 {
        self.state.system.bus.input_polls(uart)
    }

    /// Whether the guest has asked a UART for an interrupt when input comes.
    pub fn interrupts_on_input(&self, uart: usize) -> bool {
        self.state.system.bus.interrupts_on_input(uart)
    }

    /// Whether input to a UART would wake a sleeping processor.
    pub fn wakes_on_input(&self, uart: usize) -> bool {
        let wakes = |cpu: &Cpu| {
            cpu.activity == Activity::Sleeping
                && cpu.psr.traps_enabled
                && self.state.system.bus.input_can_interrupt(uart, cpu.index.into(), cpu.psr.pil)
        };
        self.state.cpus.iter().any(wakes)
    }

    /// Pulses an interrupt line, and says whether the board has it.
    pub fn raise_interrupt(&mut self, line: u8) -> bool {
        self.give_input(Input::Interrupt(line))
    }

    /// The levels of a GPIO port's pins and which of them the guest drives, if the board has the port.
    pub fn gpio(&self, port: usize) -> Option<(u32, u32)> {
        self.state.system.bus.gpio(port)
    }

    /// Drives the input pins of a GPIO port, and says whether the board has it.
    pub fn set_gpio_input(&mut self, port: usize, pins: u32) -> bool {
        self.give_input(Input::Gpio(port, pins))
    }

    /// Every device's registers, read with no side effect.
    pub fn device_registers(&self) -> Vec<DeviceRegisters> {
        self.state.system.bus.describe_registers(self.cycle())
    }

    /// Adds a device at free addresses, on an interrupt line or on none.
    pub fn attach(
        &mut self,
        addresses: RangeInclusive<u32>,
        interrupt: Option<u8>,
        device: impl Device + 'static,
    ) -> Result<(), AttachError> {
        self.state.system.bus.attach(addresses, interrupt.unwrap_or(0), Box::new(device))
    }

    /// The device that answers at an address, if it is one of yours with this type.
    pub fn device<T: Device + 'static>(&self, address: u32) -> Option<&T> {
        self.state.system.bus.device_at(address)
    }

    /// Lets such a device act in the present cycle, as for something that happens outside the board.
    /// This is not [recorded](Self::record_input) as input.
    pub fn call_device<T: Device + 'static, R>(
        &mut self,
        address: u32,
        action: impl FnOnce(&mut T, &mut DeviceContext<'_>) -> R,
    ) -> Option<R> {
        let now = self.cycle();
        let result = self.state.system.bus.call_at(address, now, action);
        self.follow_up_transfers();
        result
    }

    /// The names of the devices' [ports](crate::Wiring::port).
    pub fn ports(&self) -> impl Iterator<Item = &str> {
        self.state.system.bus.port_names()
    }

    /// Lays a cable between two ports of the same kind, or from a port back to itself. Ports for a
    /// bus, such as CAN, come to share one with all that either was joined to.
    pub fn connect(&mut self, one: &str, other: &str) -> Result<(), PortError> {
        let now = self.cycle();
        self.state.system.bus.connect(now, one, other)
    }

    /// Makes a script the far end of a port, or a member of its bus. The port may also be `gpio0`.
    /// Messages call the script `name`, and its times count from power-on.
    pub fn connect_script(&mut self, port: &str, name: &str, text: &str) -> Result<(), PortError> {
        let now = self.cycle();
        self.state.system.bus.connect_script(now, port, name, text)
    }

    /// Makes the host the far end of a port, or a member of its bus.
    pub fn connect_to_host(&mut self, port: &str) -> Result<(), PortError> {
        let now = self.cycle();
        self.state.system.bus.connect_to_host(now, port)
    }

    /// Sends a packet to a port whose far end is the host. It arrives in its own cycle, or in the
    /// present one if that is later.
    pub fn send_packet(&mut self, port: &str, packet: Packet) -> Result<(), PortError> {
        self.state.system.bus.check_open(port)?;
        self.give_input(Input::Packet(port.into(), packet));
        Ok(())
    }

    /// Whether a port's link runs, all that was sent to it has arrived, and its device has room for
    /// more. A host that sends only then loses nothing, and piles nothing up.
    pub fn is_ready_for_packets(&self, port: &str) -> bool {
        self.state.system.bus.is_ready_for_packets(port)
    }

    /// From now on, keeps a copy of each packet on any link for [`take_captured`](Self::take_captured).
    pub fn capture_packets(&mut self) {
        self.state.system.bus.capture_packets();
    }

    /// Takes the copies that have been made since the last call.
    pub fn take_captured(&mut self) -> Vec<Captured> {
        self.state.system.bus.take_captured()
    }

    /// Takes what a port has sent to the host since the last call. A packet is there as soon as its
    /// device has started to send it, so its cycle may lie ahead.
    pub fn take_packets(&mut self, port: &str) -> Result<Vec<Packet>, PortError> {
        self.state.system.bus.take_packets(port)
    }
}
