//! The two slots in flash, and the copy in RAM of the record that counts.

use embedded_storage::nor_flash::ReadNorFlash;
use hoplabel_decoder::{Error, Hop, Label};

use crate::Board;
use crate::port::{self, Port};
use crate::wire::{Abilities, Fault, Frame, Held, Record, slot};

/// One of the two slots.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Slot {
    First,
    Second,
}

/// What forwarding needs of a record, so that it need not read it for each frame.
#[derive(Clone, Copy)]
pub(crate) struct Summary {
    pub(crate) held: Held,
    pub(crate) hop_limit: u32,
    pub(crate) max_payload: usize,
    pub(crate) slot: Slot,
    label_bytes: usize,
    record_bytes: usize,
}

pub(crate) struct Store<B: Board> {
    pub(crate) flash: B::Flash,
    pub(crate) abilities: Abilities,
    /// The record in use, or why there is none.
    pub(crate) summary: Result<Summary, Fault>,
    /// The other slot's record, during and after a live update.
    #[cfg(feature = "update")]
    pub(crate) spare: Option<Summary>,
    /// Whether that stands in for the record in use, for the time of one packet.
    #[cfg(feature = "wiring")]
    pub(crate) is_on_spare: bool,
    bytes: B::Buffer,
}

impl<B: Board> Store<B> {
    /// A store that has not read its flash yet.
    pub(crate) fn new(flash: B::Flash, bytes: B::Buffer, ports: usize, frame_bytes: usize) -> Self {
        let in_slot = (flash.capacity() / 2).saturating_sub(slot::RECORD_OFFSET);
        let in_buffer = if B::mapped(&flash).is_some() { usize::MAX } else { bytes.capacity() };
        let record_bytes = in_buffer.min(in_slot).min(B::RECORD_BYTES) / slot::UNIT * slot::UNIT;
        let abilities = Abilities::new(ports as u32, frame_bytes as u32, record_bytes as u32);
        Self {
            flash,
            abilities,
            summary: Err(Fault::Blank),
            #[cfg(feature = "update")]
            spare: None,
            #[cfg(feature = "wiring")]
            is_on_spare: false,
            bytes,
        }
    }

    pub(crate) fn record(&self) -> Option<Record<'_>> {
        let summary = self.summary.as_ref().ok()?;
        Record::reread(self.bytes_of(summary.slot, summary.record_bytes))
    }

    pub(crate) fn name(&self) -> Result<&str, Fault> {
        self.summary?;
        self.record().map(|record| record.name).ok_or(Fault::Damaged)
    }

    pub(crate) fn label(&self) -> Option<Label<'_>> {
        let summary = self.summary.as_ref().ok()?;
        let bytes = self.bytes_of(summary.slot, summary.record_bytes);
        Label::new(Record::reread_label(bytes, summary.label_bytes)?).ok()
    }

    /// A slot's record where the flash is mapped, and otherwise the one that was last copied.
    fn bytes_of(&self, slot: Slot, length: usize) -> &[u8] {
        let Some(region) = B::mapped(&self.flash) else { return &self.bytes };
        let start = self.start(slot) + slot::RECORD_OFFSET;
        region.get(start..start + length).unwrap_or_default()
    }

    /// Where a slot starts in the region.
    pub(crate) fn start(&self, slot: Slot) -> usize {
        slot as usize * (self.flash.capacity() / 2)
    }

    pub(crate) fn read(&mut self, slot: Slot, offset: usize, into: &mut [u8]) -> Result<(), Fault> {
        self.flash.read((self.start(slot) + offset) as u32, into).map_err(|_| Fault::Damaged)
    }

    /// Takes the usable, marked record of the highest generation.
    pub(crate) fn load(&mut self, ports: &mut [Port<B>]) {
        let [first, second] = [Slot::First, Slot::Second].map(|slot| self.read_marked(slot, ports));
        self.summary = match (first, second) {
            (Ok(first), Ok(second)) if second.held.generation > first.held.generation => Ok(second),
            // Reading the second slot has overwritten the copy of the first.
            (Ok(_), _) => self.read_record(Slot::First, ports),
            (Err(_), Ok(_)) | (Err(Fault::Blank), _) => second,
            (Err(_), Err(_)) => first,
        };
    }

    fn read_marked(&mut self, slot: Slot, ports: &mut [Port<B>]) -> Result<Summary, Fault> {
        let mut mark = [0; slot::UNIT];
        self.read(slot, slot::MARK_OFFSET, &mut mark)?;
        // A half-written mark counts too: the record was whole before the mark was begun.
        if mark.iter().all(|&byte| byte == slot::ERASED) {
            return Err(Fault::Blank);
        }
        self.read_record(slot, ports)
    }

    /// Copies a slot's record over the one in RAM, and checks that this board can route by it.
    pub(crate) fn read_record(
        &mut self,
        slot: Slot,
        ports: &mut [Port<B>],
    ) -> Result<Summary, Fault> {
        let mut header = [0; slot::UNIT];
        self.read(slot, slot::RECORD_OFFSET, &mut header)?;
        let length = Record::length(&header)?;
        if length > self.abilities.record_bytes as usize {
            return Err(Fault::TooLarge);
        }
        self.copy_record(slot, length)?;

        let bytes = self.bytes_of(slot, length);
        let mut record = Record::decode(bytes)?;
        check_label(record.label)?;
        if record.cables.any(|cable| port::find(ports, cable.port).is_none()) {
            return Err(Fault::Port);
        }
        let frame_bytes = self.abilities.frame_bytes as usize;
        let longest_address = record.longest_address as usize;
        if longest_address > Frame::address_room(frame_bytes) {
            return Err(Fault::TooLarge);
        }
        let checksum = Record::checksum(bytes);
        Ok(Summary {
            held: Held { identity: record.identity, generation: record.generation, checksum },
            hop_limit: record.hop_limit,
            max_payload: Frame::payload_room(frame_bytes, 3 * longest_address),
            slot,
            label_bytes: record.label.len(),
            record_bytes: length,
        })
    }

    fn copy_record(&mut self, slot: Slot, length: usize) -> Result<(), Fault> {
        if B::mapped(&self.flash).is_some() {
            return Ok(());
        }
        self.bytes.resize(length.next_multiple_of(slot::UNIT), 0).map_err(|_| Fault::TooLarge)?;
        let start = self.start(slot) + slot::RECORD_OFFSET;
        self.flash.read(start as u32, &mut self.bytes).map_err(|_| Fault::Damaged)?;
        self.bytes.truncate(length);
        Ok(())
    }

    /// Runs `job` with the spare record in place of the one in use. There is one buffer, so that
    /// costs two copies from flash.
    #[cfg(feature = "update")]
    pub(crate) fn on_spare<T>(&mut self, job: impl FnOnce(&Self) -> T) -> T {
        let current = self.summary;
        self.bring_back(self.spare.ok_or(Fault::Blank));
        self.is_on_spare = true;
        let result = job(self);
        self.is_on_spare = false;
        self.bring_back(current);
        result
    }

    #[cfg(feature = "update")]
    fn bring_back(&mut self, checked: Result<Summary, Fault>) {
        self.summary = checked.and_then(|summary| {
            self.copy_record(summary.slot, summary.record_bytes).map(|()| summary)
        });
    }

    /// The update that last erased this slot.
    #[cfg(feature = "update")]
    pub(crate) fn floor(&mut self, slot: Slot) -> Option<crate::wire::Revision> {
        let mut block = [0; slot::MARK_OFFSET];
        self.read(slot, 0, &mut block).ok()?;
        slot::read_floor(&block)
    }

    /// The highest generation that this node has begun to take.
    #[cfg(feature = "update")]
    pub(crate) fn generation_floor(&mut self) -> u32 {
        let [first, second] = [Slot::First, Slot::Second]
            .map(|slot| self.floor(slot).map_or(0, |floor| floor.generation));
        first.max(second)
    }

    /// The key, and a slot that holds it: that of the record in use if it does.
    pub(crate) fn key(&mut self) -> Option<(crate::wire::Key, Slot)> {
        let preferred = self.summary.map_or(Slot::First, |summary| summary.slot);
        [preferred, preferred.other()].into_iter().find_map(|slot| {
            let mut block = [0; slot::MARK_OFFSET];
            self.read(slot, 0, &mut block).ok()?;
            Some((slot::read_key(&block)?, slot))
        })
    }
}

impl Slot {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::First => Self::Second,
            Self::Second => Self::First,
        }
    }
}

/// A label that this firmware can read knows its own address.
fn check_label(label: &[u8]) -> Result<(), Fault> {
    match Label::new(label).and_then(|label| label.next_port(label.address())) {
        Ok(Hop::Here) => Ok(()),
        Err(Error::UnknownVersion) => Err(Fault::Version),
        Err(Error::UnsupportedScheme) => Err(Fault::Scheme),
        _ => Err(Fault::Damaged),
    }
}
