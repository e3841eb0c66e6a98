//! A device that is written in Python, as the bus sees it.

use std::ptr::NonNull;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use leonid_emu::{AttachError, Device, DeviceContext, Machine, RestoreError, SavedState, Wiring};
use pyo3::prelude::*;
use pyo3::sync::MutexExt;

use crate::errors::{bus_error, error};

/// What went wrong in a machine's devices. The bus takes no error from a device, so it waits here.
#[derive(Clone, Default)]
pub struct Faults {
    exception: Arc<Mutex<Exception>>,
    was_peeked: Arc<AtomicBool>,
}

#[derive(Default)]
enum Exception {
    #[default]
    None,
    New(PyErr),
    /// The caller has had it. It is kept as text, since its traceback would keep the machine alive.
    Told(String),
}

impl Faults {
    fn exception(&self) -> MutexGuard<'_, Exception> {
        self.exception.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn any(&self) -> bool {
        !matches!(*self.exception(), Exception::None)
    }

    pub fn clear(&self) {
        let _dropped_without_the_lock = std::mem::take(&mut *self.exception());
    }

    /// Gives a device's exception, once.
    pub fn take_new(&self) -> PyResult<()> {
        let exception = std::mem::take(&mut *self.exception());
        let (kept, result) = match exception {
            Exception::New(raised) => (Exception::Told(raised.to_string()), Err(raised)),
            other => (other, Ok(())),
        };
        *self.exception() = kept;
        result
    }

    /// Fails from a device's exception on, since the guest has then got an answer that was made up.
    pub fn check(&self) -> PyResult<()> {
        self.take_new()?;
        match &*self.exception() {
            Exception::Told(what) => Err(error(format!(
                "the machine cannot go on, since a device has raised an exception ({what}); restore a checkpoint"
            ))),
            _ => Ok(()),
        }
    }

    /// Whether a debugger's read has come to a device since the last call.
    pub fn take_peek(&self) -> bool {
        self.was_peeked.swap(false, Relaxed)
    }
}

/// A device, and where it is to go.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Placement {
    name: String,
    /// A `_Socket` of `_device.py`.
    socket: Py<PyAny>,
    first: u32,
    last: u32,
    irq: Option<u8>,
    plug_and_play: Option<(u8, u16, u8)>,
}

impl Placement {
    pub fn attach(&self, machine: &mut Machine, faults: &Faults) -> Result<(), AttachError> {
        let mut wiring = Wiring::default().bus_master();
        if let Some((vendor, device, version)) = self.plug_and_play {
            wiring = wiring.listed_as(vendor, device, version);
        }
        let socket = Arc::new(Python::attach(|py| self.socket.clone_ref(py)));
        let device = PythonDevice { socket, wiring, next_event: None, faults: faults.clone() };
        machine.attach(self.first..=self.last, self.irq, device)
    }

    pub fn refusal(&self, cause: AttachError) -> PyErr {
        error(format!("cannot attach {}: {cause}", self.name))
    }
}

/// A clone shares the Python object, whose state the Python side copies for a checkpoint.
#[derive(Clone)]
pub struct PythonDevice {
    socket: Arc<Py<PyAny>>,
    wiring: Wiring,
    next_event: Option<u64>,
    faults: Faults,
}

impl PythonDevice {
    /// Gives Python the context for the time of `action`.
    pub fn lend<'py, T>(
        &mut self,
        py: Python<'py>,
        context: &mut DeviceContext<'_>,
        action: impl FnOnce(&Bound<'py, Context>) -> PyResult<T>,
    ) -> PyResult<T> {
        let loan = Loan { context: NonNull::from(context).cast(), next_event: self.next_event };
        let lent = Bound::new(py, Context(Mutex::new(Some(loan))))?;
        let _recall = Recall { lent: &lent, next_event: &mut self.next_event };
        action(&lent)
    }

    /// After an exception, no device is called again and each register reads as 0.
    fn call(
        &mut self,
        context: &mut DeviceContext<'_>,
        what: &str,
        offset: u32,
        value: u32,
    ) -> u32 {
        if self.faults.any() {
            return 0;
        }
        let socket = Arc::clone(&self.socket);
        let result = Python::attach(|py| {
            self.lend(py, context, |lent| {
                socket.bind(py).call_method1("serve", (lent, what, offset, value))?.extract()
            })
        });
        result.unwrap_or_else(|raised| {
            self.keep(raised);
            0
        })
    }

    /// The first exception is the cause: DMA may have led from one device into another.
    fn keep(&self, raised: PyErr) {
        if !self.faults.any() {
            *self.faults.exception() = Exception::New(raised);
        }
    }
}

impl Device for PythonDevice {
    fn peek(&self, _now: u64, _offset: u32) -> u32 {
        self.faults.was_peeked.store(true, Relaxed);
        0
    }

    fn read(&mut self, context: &mut DeviceContext<'_>, offset: u32) -> u32 {
        self.call(context, "read", offset, 0)
    }

    fn write(&mut self, context: &mut DeviceContext<'_>, offset: u32, value: u32) {
        self.call(context, "write", offset, value);
    }

    fn reset(&mut self, context: &mut DeviceContext<'_>) {
        self.next_event = None;
        self.call(context, "reset", 0, 0);
    }

    fn next_event(&self) -> Option<u64> {
        self.next_event
    }

    fn on_event(&mut self, context: &mut DeviceContext<'_>) {
        self.next_event = None;
        self.call(context, "on_event", 0, 0);
    }

    fn wiring(&self) -> Wiring {
        self.wiring.clone()
    }

    fn save_state(&self) -> Option<SavedState> {
        let state = Python::attach(|py| self.socket.bind(py).getattr("saved")?.extract::<String>());
        SavedState::of(&(self.next_event, state.ok()?))
    }

    fn restore_state(&mut self, saved: &SavedState) -> Result<(), RestoreError> {
        let (next_event, state): (Option<u64>, String) = saved.read()?;
        self.next_event = next_event;
        Python::attach(|py| self.socket.bind(py).setattr("saved", state)).map_err(RestoreError::new)
    }
}

struct Loan {
    context: NonNull<DeviceContext<'static>>,
    next_event: Option<u64>,
}

#[allow(unsafe_code)]
// SAFETY: The pointer stands for a `&mut DeviceContext`, which is `Send`, as the next line checks.
unsafe impl Send for Loan where for<'a> DeviceContext<'a>: Send {}

/// Ends a loan, also if the borrower panics.
struct Recall<'a, 'py> {
    lent: &'a Bound<'py, Context>,
    next_event: &'a mut Option<u64>,
}

impl Drop for Recall<'_, '_> {
    fn drop(&mut self) {
        let loan = self.lent.get().0.lock_py_attached(self.lent.py());
        if let Some(loan) = loan.unwrap_or_else(PoisonError::into_inner).take() {
            *self.next_event = loan.next_event;
        }
    }
}

/// A device's view of the machine. Python may keep the object, but it is empty after the call.
#[pyclass(frozen, module = "leonid._core")]
pub struct Context(Mutex<Option<Loan>>);

impl Context {
    #[allow(unsafe_code)]
    fn with<T>(
        &self,
        action: impl FnOnce(&mut DeviceContext<'_>, &mut Option<u64>) -> T,
    ) -> PyResult<T> {
        let mut loan = self.0.try_lock().map_err(|_| error("the device is busy with its DMA"))?;
        let loan = loan.as_mut().ok_or_else(|| error("the device's call has ended"))?;
        // SAFETY: `lend` holds the only reference to the context, and does not use it. It takes the
        // loan back under this lock before it returns. `action` cannot name the lifetime, so it can
        // neither keep the reference nor store anything in the context that lives too briefly.
        Ok(action(unsafe { loan.context.as_mut() }, &mut loan.next_event))
    }
}

#[pymethods]
impl Context {
    fn cycle(&self) -> PyResult<u64> {
        self.with(|context, _| context.now())
    }

    fn byte_lanes(&self) -> PyResult<u32> {
        self.with(|context, _| context.byte_lanes())
    }

    fn raise_interrupt(&self) -> PyResult<()> {
        self.with(|context, _| context.raise_interrupt())
    }

    fn hold_interrupt(&self, high: bool) -> PyResult<()> {
        self.with(|context, _| context.hold_interrupt(high))
    }

    fn schedule(&self, cycles: Option<u64>) -> PyResult<()> {
        self.with(|context, event| *event = cycles.map(|it| context.now().saturating_add(it)))
    }

    fn dma_read(&self, address: u32, size: u32) -> PyResult<Vec<u8>> {
        let mut bytes = vec![0; size as usize];
        self.with(|context, _| context.read_memory(address, &mut bytes))?.map_err(bus_error)?;
        Ok(bytes)
    }

    fn dma_write(&self, address: u32, data: &[u8]) -> PyResult<()> {
        self.with(|context, _| context.write_memory(address, data))?.map(drop).map_err(bus_error)
    }
}
