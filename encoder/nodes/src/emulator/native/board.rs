//! A board made of memory.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::convert::Infallible;
use std::rc::Rc;

use embedded_storage::nor_flash::{self, NorFlash, NorFlashErrorKind, ReadNorFlash};
use heapless::VecView;
use hoplabel_router::wire::{Abilities, Serial, slot};
use hoplabel_router::{Board, NoPin, Parts, Port, Router};

const FRAME_BYTES: usize = 2048;
const QUEUE_BYTES: usize = 4096;
const RECORD_BYTES: usize = 96 * 1024;
const SLOT_BYTES: usize = slot::RECORD_OFFSET + RECORD_BYTES;
/// What a link takes in one turn. As on a real one, traffic from several others can be too much.
const TURN_BYTES: usize = 128;

pub(super) const ABILITIES: Abilities =
    Abilities::new(u32::MAX, FRAME_BYTES as u32, RECORD_BYTES as u32);

pub(in crate::emulator) struct NativeBoard;

impl Board for NativeBoard {
    type Link = Wire;
    type Pin = NoPin;
    type Flash = Flash;
    type Buffer = Box<VecView<u8>>;
    type Ports = Vec<Port<Self>>;
}

pub(super) fn router(
    serial: Serial,
    ports: &[(u16, Wire)],
    host: &Wire,
    flash: &Flash,
) -> Router<NativeBoard> {
    let port = |number, wire: &Wire| {
        Port::new(number, wire.clone(), buffer::<FRAME_BYTES>(), buffer::<QUEUE_BYTES>())
    };
    Router::new(Parts::<NativeBoard> {
        ports: ports.iter().map(|(number, wire)| port(*number, wire)).collect(),
        host: Some(port(0, host)),
        light: None,
        flash: flash.clone(),
        serial,
        record: buffer::<RECORD_BYTES>(),
        inbox: buffer::<QUEUE_BYTES>(),
    })
}

fn buffer<const BYTES: usize>() -> Box<VecView<u8>> {
    Box::<heapless::Vec<u8, BYTES>>::default()
}

/// One port's bytes, shared between its router and the emulator.
#[derive(Clone, Default)]
pub(in crate::emulator) struct Wire(Rc<RefCell<Bytes>>);

#[derive(Default)]
struct Bytes {
    arrived: VecDeque<u8>,
    written: Vec<u8>,
}

impl Wire {
    pub(super) fn arrive(&self, bytes: &[u8]) {
        self.0.borrow_mut().arrived.extend(bytes);
    }

    pub(super) fn take_written(&self) -> Option<Vec<u8>> {
        let written = &mut self.0.borrow_mut().written;
        (!written.is_empty()).then(|| std::mem::take(written))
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
        Ok(self.0.borrow().written.len() < TURN_BYTES)
    }
}

impl embedded_io::Write for Wire {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        let written = &mut self.0.borrow_mut().written;
        let taken = bytes.len().min(TURN_BYTES - written.len());
        written.extend(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

/// A record region, which outlasts its router.
#[derive(Clone)]
pub(in crate::emulator) struct Flash(pub Rc<RefCell<Cells>>);

#[derive(Clone, Debug, PartialEq)]
pub(in crate::emulator) struct Cells {
    /// The start of each slot. The rest is erased.
    pub slots: [Vec<u8>; 2],
    /// How many more bytes can be erased or written before the power fails.
    pub power: usize,
}

impl Flash {
    pub(super) fn new(first_slot: Vec<u8>) -> Self {
        Self(Rc::new(RefCell::new(Cells { slots: [first_slot, Vec::new()], power: usize::MAX })))
    }
}

impl Cells {
    fn set(
        &mut self,
        address: usize,
        change: impl FnOnce(u8) -> u8,
    ) -> Result<(), NorFlashErrorKind> {
        self.power = self.power.checked_sub(1).ok_or(NorFlashErrorKind::Other)?;
        let (slot, offset) = (&mut self.slots[address / SLOT_BYTES], address % SLOT_BYTES);
        slot.resize(slot.len().max(offset + 1), slot::ERASED);
        slot[offset] = change(slot[offset]);
        Ok(())
    }
}

impl nor_flash::ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = slot::UNIT;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        nor_flash::check_read(self, offset, bytes.len())?;
        let slots = &self.0.borrow().slots;
        for (address, byte) in (offset as usize..).zip(bytes) {
            *byte = *slots[address / SLOT_BYTES].get(address % SLOT_BYTES).unwrap_or(&slot::ERASED);
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        2 * SLOT_BYTES
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = slot::UNIT;
    const ERASE_SIZE: usize = SLOT_BYTES;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        nor_flash::check_erase(self, from, to)?;
        let mut cells = self.0.borrow_mut();
        for start in (from as usize..to as usize).step_by(SLOT_BYTES) {
            let used = cells.slots[start / SLOT_BYTES].len();
            (start..start + used).try_for_each(|address| cells.set(address, |_| slot::ERASED))?;
        }
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, offset, bytes.len())?;
        let mut cells = self.0.borrow_mut();
        (offset as usize..)
            .zip(bytes)
            .try_for_each(|(address, byte)| cells.set(address, |old| old & byte))
    }
}
