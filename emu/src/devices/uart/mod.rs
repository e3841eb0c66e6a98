//! GRLIB's APBUART, and LEON2's UART, which is the same with no FIFOs: the registers.
//!
//! A *paced* UART sends at the rate of its scaler, to the cycle. Otherwise a byte leaves as soon
//! as the transmitter is on. Either way the host gets a byte as soon as it is bound for the wire,
//! so that a guest that ends at once loses nothing.

mod baud;
mod receiver;
mod saved;
mod table;
mod transmitter;

use std::collections::VecDeque;

use super::register::Field;
use super::{
    Chip, Device, DeviceContext, GAISLER, Register, Signals, Steady, Wiring, bit_if, low_bits,
};
use crate::saved::{RestoreError, SavedState};
use baud::Baud;
use receiver::Receiver;
pub(crate) use table::UartSpec;
use transmitter::Transmitter;

const DATA: u32 = 0x00;
const STATUS: u32 = 0x04;
const CONTROL: u32 = 0x08;
const SCALER: u32 = 0x0c;
const FIFO_DEBUG: u32 = 0x10;

const OVERRUN: u32 = 1 << 4;
/// Break, overrun, parity and framing.
const ERRORS: u32 = 0x78;
/// The rate that a boot loader sets, and at which the host types into a UART that is not paced.
const DEFAULT_BAUD: u64 = 115_200;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default)]
    struct Control: u32 {
        const RECEIVE = 1 << 0;
        const TRANSMIT = 1 << 1;
        const RECEIVE_IRQ = 1 << 2;
        const TRANSMIT_IRQ = 1 << 3;
        const PARITY = 1 << 5;
        const FLOW_CONTROL = 1 << 6;
        const LOOPBACK = 1 << 7;
        const EXTERNAL_CLOCK = 1 << 8;
        const TRANSMIT_FIFO_IRQ = 1 << 9;
        const RECEIVE_FIFO_IRQ = 1 << 10;
        const DEBUG = 1 << 11;
        const DELAYED_IRQ = 1 << 13;
        const SHIFTER_EMPTY_IRQ = 1 << 14;
        const TWO_STOP_BITS = 1 << 15;
    }
}

const STATUS_FIELDS: &[Field] = &[
    ("data_ready", 0, 1),
    ("shifter_empty", 1, 1),
    ("tx_empty", 2, 1),
    ("break", 3, 1),
    ("overrun", 4, 1),
    ("parity_error", 5, 1),
    ("framing_error", 6, 1),
    ("tx_full", 9, 1),
    ("rx_full", 10, 1),
    ("tx_count", 20, 6),
    ("rx_count", 26, 6),
];
const CONTROL_FIELDS: &[Field] = &[
    ("rx_enable", 0, 1),
    ("tx_enable", 1, 1),
    ("rx_irq", 2, 1),
    ("tx_irq", 3, 1),
    ("odd_parity", 4, 1),
    ("parity", 5, 1),
    ("flow_control", 6, 1),
    ("loopback", 7, 1),
    ("tx_fifo_irq", 9, 1),
    ("rx_fifo_irq", 10, 1),
    ("debug", 11, 1),
];

/// How a UART is built.
#[derive(Clone, Copy, Debug)]
struct Shape {
    fifo_size: usize,
    control_mask: u32,
    scaler_mask: u32,
    paced: bool,
    /// The cycles of a bit at [`DEFAULT_BAUD`].
    default_bit_cycles: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Uart {
    shape: Shape,
    /// The cycle for which the fields below hold.
    cycle: u64,
    control: Control,
    errors: u32,
    baud: Baud,
    transmitter: Transmitter,
    receiver: Receiver,
    /// Whether a FIFO's level keeps the interrupt high.
    holds_interrupt: bool,
    /// From the host, and not yet received.
    input: VecDeque<u8>,
    /// For the host.
    output: Vec<u8>,
    /// How often the guest has looked for input and found none.
    input_polls: u64,
    /// The status has been read with nothing to wait for, and nothing has been sent since.
    has_seen_quiet: bool,
}

impl Uart {
    fn new(spec: &UartSpec, chip: &Chip) -> Self {
        let (fifo_size, control_mask) = match spec.fifo {
            _ if chip.is_leon2() => (1, 0x01ff),
            1 => (1, 0xf9ff),
            size => (size.into(), 0xffff),
        };
        let absent = if chip.spec.old_devices { Control::TWO_STOP_BITS.bits() } else { 0 };
        Self::with_shape(Shape {
            fifo_size,
            control_mask: control_mask & !absent,
            scaler_mask: low_bits(spec.scaler_bits),
            paced: spec.paced,
            default_bit_cycles: (chip.spec.frequency_hz / DEFAULT_BAUD).max(8),
        })
    }

    fn with_shape(shape: Shape) -> Self {
        Self {
            shape,
            cycle: 0,
            control: Control::empty(),
            errors: 0,
            baud: Baud::default(),
            transmitter: Transmitter::default(),
            receiver: Receiver::new(shape.fifo_size),
            holds_interrupt: false,
            input: VecDeque::new(),
            output: Vec::new(),
            input_polls: 0,
            has_seen_quiet: false,
        }
    }

    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }

    pub fn push_input(&mut self, context: &mut DeviceContext, bytes: &[u8]) {
        self.advance(context.now(), context);
        self.input.extend(bytes);
        self.schedule_input();
    }

    /// The bytes from the host that the guest has not read.
    pub fn unread_input(&self) -> usize {
        self.input.len() + self.receiver.fifo.len()
    }

    /// Whether a byte from the host can raise the interrupt.
    pub fn interrupts_on_input(&self) -> bool {
        self.listens_to_host()
            && self.control.intersects(Control::RECEIVE_IRQ | Control::RECEIVE_FIFO_IRQ)
    }

    pub fn input_polls(&self) -> u64 {
        self.input_polls
    }

    pub fn count_input_polls(&mut self, polls: u64) {
        self.input_polls += polls;
    }

    /// The status, once it has been read in `now`. A further read would only count as a poll.
    pub fn steady_after_read(&self, now: u64, offset: u32) -> Option<Steady> {
        let end = self.next_action().map_or(u64::MAX, |cycle| cycle.saturating_add(1));
        let polls_input = self.awaits_input() && self.is_idle();
        let status = Steady { polls_input, ..Steady::constant(now, self.status()) };
        (offset == STATUS).then(|| status.ending_by(end))
    }

    fn awaits_input(&self) -> bool {
        self.listens_to_host() && self.receiver.fifo.is_empty()
    }

    fn is_idle(&self) -> bool {
        self.transmitter.fifo.is_empty() && !self.transmitter.is_shifting()
    }

    /// Sending reads the status too, but not twice with the transmitter already idle.
    fn notice_poll(&mut self, offset: u32) {
        if !self.awaits_input() {
            return;
        }
        let is_idle = self.is_idle();
        let is_repeated = offset == STATUS && std::mem::replace(&mut self.has_seen_quiet, is_idle);
        self.input_polls += u64::from(offset == DATA || is_repeated && is_idle);
    }

    /// The next cycle in which the transmitter or the receiver does something.
    fn next_action(&self) -> Option<u64> {
        self.next_frame_boundary().into_iter().chain(self.receiver.next_action()).min()
    }

    /// Does what happens in the cycles before `to`.
    fn advance(&mut self, to: u64, context: &mut DeviceContext) {
        while let Some(cycle) = self.next_action().filter(|&cycle| cycle < to) {
            self.run_cycle(cycle, context);
            self.update_held_interrupt(context);
        }
        self.count_bits(to);
    }

    /// Does what happens in one cycle, before which nothing is left to do.
    fn run_cycle(&mut self, cycle: u64, context: &mut DeviceContext) {
        let ends_frame = self.next_frame_boundary() == Some(cycle);
        self.count_bits(cycle.saturating_add(1));
        if ends_frame {
            self.start_next_frame(context);
        }
        self.receive(context);
    }

    fn count_bits(&mut self, to: u64) {
        self.cycle = self.cycle.max(to);
        self.transmitter.count_bits(self.baud.take_ticks(to));
    }

    /// Raises the interrupt for something that the last cycle did, if `enable` is set.
    fn interrupt_if(&self, enable: Control, context: &mut DeviceContext) {
        if self.control.contains(enable) {
            context.pulse(self.cycle, 1);
        }
    }

    fn update_held_interrupt(&mut self, context: &mut DeviceContext) {
        let wants_data = self.control.contains(Control::TRANSMIT | Control::TRANSMIT_FIFO_IRQ)
            && !self.is_half_full(&self.transmitter.fifo);
        let has_data = self.control.contains(Control::RECEIVE | Control::RECEIVE_FIFO_IRQ)
            && self.is_half_full(&self.receiver.fifo);
        if has_data {
            self.receiver.delayed_interrupt = None;
        }
        if self.holds_interrupt != (wants_data || has_data) {
            self.holds_interrupt = !self.holds_interrupt;
            context.hold(self.cycle.saturating_add(1), self.holds_interrupt.into());
        }
    }

    fn is_half_full(&self, fifo: &VecDeque<u8>) -> bool {
        fifo.len() >= self.shape.fifo_size / 2
    }

    fn is_full(&self, fifo: &VecDeque<u8>) -> bool {
        fifo.len() >= self.shape.fifo_size
    }

    fn status(&self) -> u32 {
        let (tx, rx) = (&self.transmitter.fifo, &self.receiver.fifo);
        let basic = bit_if(!rx.is_empty(), 0)
            | bit_if(!self.transmitter.is_shifting(), 1)
            | bit_if(tx.is_empty(), 2)
            | self.errors;
        if self.shape.fifo_size == 1 {
            return basic;
        }
        basic
            | bit_if(!self.is_half_full(tx), 7)
            | bit_if(self.is_half_full(rx), 8)
            | bit_if(self.is_full(tx), 9)
            | bit_if(self.is_full(rx), 10)
            | (tx.len() as u32) << 20
            | (rx.len() as u32) << 26
    }

    fn write_control(&mut self, context: &mut DeviceContext, value: u32) {
        let before = self.control;
        self.control = Control::from_bits_retain(value & self.shape.control_mask);
        context.report_bits(value & Control::EXTERNAL_CLOCK.bits(), "an external baud clock");
        self.baud.configure(self.cycle, self.scaler_runs(), None);
        if !before.contains(Control::RECEIVE_IRQ) {
            self.announce_waiting_input(context);
        }
    }

    fn scaler_runs(&self) -> bool {
        self.control.intersects(Control::RECEIVE | Control::TRANSMIT)
    }

    /// Follows up an access that may have changed a FIFO or the control register.
    fn settle(&mut self, context: &mut DeviceContext) {
        self.release_bytes(context);
        self.refill_receiver(context);
        self.schedule_input();
        self.update_held_interrupt(context);
    }
}

impl Device for Uart {
    fn peek(&self, now: u64, offset: u32) -> u32 {
        self.clone().read(&mut DeviceContext::new(now, &mut Signals::default()), offset)
    }

    fn read(&mut self, context: &mut DeviceContext, offset: u32) -> u32 {
        self.advance(context.now(), context);
        self.notice_poll(offset);
        self.notice_flush(offset);
        let byte = match offset {
            DATA => {
                let byte = self.receiver.pop();
                self.run_cycle(context.now(), context);
                byte
            }
            FIFO_DEBUG if self.control.contains(Control::DEBUG) => {
                self.run_cycle(context.now(), context);
                self.pop_transmitter(context)
            }
            STATUS => return self.status(),
            CONTROL => return self.control.bits() | bit_if(self.shape.fifo_size > 1, 31),
            SCALER => return self.baud.reload,
            _ => return 0,
        };
        self.settle(context);
        byte.into()
    }

    fn write(&mut self, context: &mut DeviceContext, offset: u32, value: u32) {
        self.advance(context.now(), context);
        // An error in the cycle of the write outlasts it.
        if offset == STATUS {
            self.errors = value & ERRORS;
        }
        if offset == DATA {
            self.has_seen_quiet = false;
            self.run_cycle_with_write(value as u8, context);
        } else {
            self.run_cycle(context.now(), context);
        }
        match offset {
            CONTROL => self.write_control(context, value),
            SCALER => {
                let reload = value & self.shape.scaler_mask;
                self.baud.configure(self.cycle, self.scaler_runs(), Some(reload));
            }
            FIFO_DEBUG => self.push_for_debug(value as u8, context),
            _ => {}
        }
        self.settle(context);
    }

    fn reset(&mut self, context: &mut DeviceContext) {
        let old = std::mem::replace(self, Self::with_shape(self.shape));
        (self.cycle, self.input, self.output) = (context.now(), old.input, old.output);
        self.input_polls = old.input_polls;
        if !old.control.intersects(Control::LOOPBACK | Control::DEBUG) {
            for byte in old.receiver.fifo.into_iter().rev() {
                self.input.push_front(byte);
            }
        }
    }

    /// Only what ends in an interrupt needs an event. The rest is worked out at the next access.
    fn next_event(&self) -> Option<u64> {
        let receiving = Control::RECEIVE_IRQ | Control::RECEIVE_FIFO_IRQ;
        let sending =
            Control::TRANSMIT_IRQ | Control::TRANSMIT_FIFO_IRQ | Control::SHIFTER_EMPTY_IRQ;
        if !self.control.intersects(receiving | sending) {
            return None;
        }
        // The interrupt is high in the cycle after the action, and pending in the one after that.
        self.next_action()?.checked_add(2)
    }

    fn on_event(&mut self, context: &mut DeviceContext) {
        self.advance(context.now().saturating_sub(1), context);
    }

    fn registers(&self) -> Vec<Register> {
        vec![
            Register::new("data", DATA, &[]),
            Register::new("status", STATUS, STATUS_FIELDS),
            Register::new("control", CONTROL, CONTROL_FIELDS),
            Register::new("scaler", SCALER, &[]),
        ]
    }

    fn wiring(&self) -> Wiring {
        Wiring::default().listed_as(GAISLER, 0x00c, 1)
    }

    fn save_state(&self) -> Option<SavedState> {
        SavedState::of(&self.save())
    }

    fn restore_state(&mut self, state: &SavedState) -> Result<(), RestoreError> {
        self.restore(state.read()?)
    }

    fn start_as_after_boot_loader(&mut self) {
        self.control = Control::RECEIVE | Control::TRANSMIT;
        let reload = (self.shape.default_bit_cycles.saturating_add(4) / 8).saturating_sub(1) as u32;
        self.baud.configure(self.cycle, true, Some(reload.min(self.shape.scaler_mask)));
        self.schedule_input();
    }
}
