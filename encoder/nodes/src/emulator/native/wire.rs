//! A UART made of memory.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::convert::Infallible;
use std::ops::Range;
use std::rc::Rc;
use std::time::Duration;

/// What a link takes ahead of the line, as the STM32F405's transmit ring does.
const RING_BYTES: usize = 64;
/// What a link without a speed takes in one turn. As on a real one, traffic from several others
/// can be too much.
const TURN_BYTES: usize = 128;

/// One port's bytes, shared between its router and the emulator.
#[derive(Clone)]
pub(super) struct Wire(Rc<RefCell<Uart>>);

#[derive(Default)]
struct Uart {
    /// Zero on a link without a speed.
    byte_time: Duration,
    arrived: VecDeque<u8>,
    written: VecDeque<u8>,
    /// When the run that is on the line began and will end. Its bytes are the first of `written`.
    run: Option<Range<Duration>>,
    /// The last byte to leave was not a zero, so the next zero closes a frame.
    is_mid_frame: bool,
    overruns: u32,
    /// The start of the last deafness that cost bytes, each of which counts as one overrun.
    overrun_at: Option<Duration>,
}

/// Bytes that followed each other on a line without a gap.
pub(super) struct Run {
    pub bytes: Vec<u8>,
    pub begun: Duration,
}

impl Wire {
    pub fn new(byte_time: Duration) -> Self {
        Self(Rc::new(RefCell::new(Uart { byte_time, ..Uart::default() })))
    }

    /// Adds bytes to send, however many are waiting.
    pub fn queue(&self, bytes: &[u8]) {
        self.0.borrow_mut().written.extend(bytes);
    }

    /// All that is waiting, for a link on which it takes no time.
    pub fn take_written(&self, now: Duration) -> Option<Run> {
        let mut uart = self.0.borrow_mut();
        let length = uart.written.len();
        (length > 0).then(|| uart.take(length, now))
    }

    /// If the line is idle and bytes are waiting, starts a run and says when it ends. A run ends
    /// with its frame at the latest, so no receiver gets a frame late.
    pub fn begin_run(&self, now: Duration) -> Option<Duration> {
        let mut uart = self.0.borrow_mut();
        if uart.run.is_some() || uart.written.is_empty() {
            return None;
        }
        let (mut length, mut is_mid_frame) = (0, uart.is_mid_frame);
        for &byte in uart.written.iter().take(RING_BYTES) {
            length += 1;
            if byte == 0 && is_mid_frame {
                break;
            }
            is_mid_frame = byte != 0;
        }
        let end = now + uart.byte_time * length;
        uart.run = Some(now..end);
        Some(end)
    }

    pub fn run_ends_at(&self, time: Duration) -> bool {
        self.0.borrow().run.as_ref().is_some_and(|run| run.end == time)
    }

    /// Ends the run, early if need be, and gives the bytes that have left by now.
    pub fn end_run(&self, now: Duration) -> Option<Run> {
        let mut uart = self.0.borrow_mut();
        let begun = uart.run.take()?.start;
        let length = (now - begun).as_nanos() / uart.byte_time.as_nanos();
        Some(uart.take(length as usize, begun))
    }

    /// Takes in a run, apart from the bytes that came while the node was `deaf`.
    pub fn arrive(&self, run: &Run, deaf: &Range<Duration>) {
        let uart = &mut *self.0.borrow_mut();
        if deaf.end <= run.begun {
            return uart.arrived.extend(&run.bytes);
        }
        for (count, &byte) in (1..).zip(&run.bytes) {
            if !deaf.contains(&(run.begun + uart.byte_time * count)) {
                uart.arrived.push_back(byte);
            } else if uart.overrun_at.replace(deaf.start) != Some(deaf.start) {
                uart.overruns += 1;
            }
        }
    }

    pub fn take_overruns(&self) -> u32 {
        std::mem::take(&mut self.0.borrow_mut().overruns)
    }
}

impl Uart {
    fn room(&self) -> usize {
        let capacity = if self.byte_time.is_zero() { TURN_BYTES } else { RING_BYTES };
        capacity.saturating_sub(self.written.len())
    }

    fn take(&mut self, length: usize, begun: Duration) -> Run {
        let bytes: Vec<_> = self.written.drain(..length).collect();
        self.is_mid_frame = bytes.last().map_or(self.is_mid_frame, |&byte| byte != 0);
        Run { bytes, begun }
    }
}

impl embedded_io::ErrorType for Wire {
    type Error = Infallible;
}

impl embedded_io::ReadReady for Wire {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(!self.0.borrow().arrived.is_empty())
    }
}

impl embedded_io::Read for Wire {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        Ok(std::io::Read::read(&mut self.0.borrow_mut().arrived, buffer).unwrap_or(0))
    }
}

impl embedded_io::WriteReady for Wire {
    fn write_ready(&mut self) -> Result<bool, Infallible> {
        Ok(self.0.borrow().room() > 0)
    }
}

impl embedded_io::Write for Wire {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        let taken = bytes.len().min(self.0.borrow().room());
        self.queue(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
