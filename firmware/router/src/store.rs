//! The two slots in flash, and the record that counts.

use embedded_storage::nor_flash::ReadNorFlash;
use hoplabel_decoder::{Error, Label, Route};

use crate::Board;
use crate::port::{self, Port};
#[cfg(feature = "repair")]
use crate::wire::Bypass;
use crate::wire::{
    Abilities, Contents, Fault, Frame, Held, Identity, Record, TableId, as_u32, as_usize, slot,
};

/// One of the two slots.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Slot {
    First,
    Second,
}

/// What forwarding needs of a record, so that it need not read it for each frame.
#[derive(Clone, Copy)]
#[repr(C)] // A Cortex-M0 reaches only the first 32 bytes of a struct in one instruction.
pub(crate) struct Summary {
    pub(crate) slot: Slot,
    pub(crate) held: Held,
    pub(crate) hop_limit: u32,
    pub(crate) max_payload: usize,
    label_bytes: usize,
    record_bytes: usize,
    #[cfg(feature = "repair")]
    annex_bytes: usize,
}

#[repr(C)]
pub(crate) struct Store<B: Board> {
    /// Why there is no usable record. `summary` then means nothing. They are apart so that a record
    /// is summed up in place: moves of a `Result` took a twentieth of a small router's flash.
    fault: Option<Fault>,
    /// Whether the spare record stands in for the one in use, for the time of one packet.
    #[cfg(feature = "wiring")]
    pub(crate) is_on_spare: bool,
    summary: Summary,
    /// The longest frame that all of the links take.
    pub(crate) frame_bytes: usize,
    /// The other slot's record, during and after a live update.
    #[cfg(feature = "update")]
    pub(crate) spare: Option<Summary>,
    /// The record that was last read, unless the flash is mapped.
    copy: B::Buffer,
    pub(crate) flash: B::Flash,
}

impl<B: Board> Store<B> {
    /// A store that has not read its flash yet.
    pub(crate) fn new(flash: B::Flash, copy: B::Buffer) -> Self {
        let identity = Identity { table: TableId([0; 4]), node: 0 };
        Self {
            fault: Some(Fault::Blank),
            #[cfg(feature = "wiring")]
            is_on_spare: false,
            summary: Summary {
                slot: Slot::First,
                held: Held { identity, generation: 0, checksum: 0 },
                hop_limit: 0,
                max_payload: 0,
                label_bytes: 0,
                record_bytes: 0,
                #[cfg(feature = "repair")]
                annex_bytes: 0,
            },
            frame_bytes: 0,
            #[cfg(feature = "update")]
            spare: None,
            copy,
            flash,
        }
    }

    /// The record in use, or why there is none.
    pub(crate) fn summary(&self) -> Result<&Summary, Fault> {
        self.fault.map_or(Ok(&self.summary), Err)
    }

    /// The longest record.
    pub(crate) fn record_room(&self) -> usize {
        let in_slot = self.start(Slot::Second).saturating_sub(slot::RECORD_OFFSET);
        let in_buffer = B::mapped(&self.flash).map_or(self.copy.capacity(), |_| usize::MAX);
        in_buffer.min(in_slot).min(B::RECORD_BYTES) / slot::UNIT * slot::UNIT
    }

    pub(crate) fn abilities(&self, ports: usize) -> Abilities {
        let abilities =
            Abilities::new(as_u32(ports), as_u32(self.frame_bytes), as_u32(self.record_room()));
        #[cfg(feature = "repair")]
        if !self.annex().is_empty() {
            return Abilities {
                features: abilities.features | Abilities::HOLDS_ANNEX,
                ..abilities
            };
        }
        abilities
    }

    #[cfg_attr(feature = "compact", inline(never))]
    pub(crate) fn record(&self) -> Option<Contents<'_>> {
        Contents::read(self.bytes())
    }

    pub(crate) fn name(&self) -> Result<&str, Fault> {
        self.summary()?;
        let name = self.record().and_then(|record| core::str::from_utf8(record.name).ok());
        name.ok_or(Fault::Damaged)
    }

    #[cfg_attr(feature = "compact", inline(never))]
    #[cfg_attr(not(feature = "compact"), inline(always))]
    pub(crate) fn label(&self) -> Result<Label<'_>, Error> {
        Label::new(Contents::read_label(self.bytes(), self.summary.label_bytes).unwrap_or_default())
    }

    /// The record in use, or no bytes.
    fn bytes(&self) -> &[u8] {
        self.stored().and_then(|stored| stored.get(..self.summary.record_bytes)).unwrap_or_default()
    }

    /// Its annex, or no bytes.
    #[cfg(feature = "repair")]
    pub(crate) fn annex(&self) -> &[u8] {
        let start = self.summary.record_bytes.next_multiple_of(slot::UNIT);
        self.stored()
            .and_then(|it| it.get(start..)?.get(..self.summary.annex_bytes))
            .unwrap_or_default()
    }

    /// The bytes from the start of that record on.
    #[inline(always)]
    fn stored(&self) -> Option<&[u8]> {
        let start = self.start(self.summary.slot) + slot::RECORD_OFFSET;
        let stored =
            B::mapped(&self.flash).map_or(Some(&self.copy[..]), |region| region.get(start..));
        stored.filter(|_| self.fault.is_none())
    }

    /// Where a slot starts in the region.
    pub(crate) fn start(&self, slot: Slot) -> usize {
        usize::from(slot == Slot::Second) * (self.flash.capacity() / 2)
    }

    /// Some bytes of a slot: where they are if the flash is mapped, and otherwise in `buffer`.
    pub(crate) fn view<'a, const N: usize>(
        &'a mut self,
        slot: Slot,
        offset: usize,
        buffer: &'a mut [u8; N],
    ) -> Option<&'a [u8; N]> {
        let start = self.start(slot) + offset;
        if B::mapped(&self.flash).is_none() {
            return self.flash.read(as_u32(start), buffer).ok().and(Some(buffer));
        }
        B::mapped(&self.flash)?.get(start..)?.first_chunk()
    }

    /// Takes the usable, marked record of the highest generation.
    pub(crate) fn load(&mut self, ports: &mut [Port<B>]) {
        let first = self.take_marked(Slot::First, ports);
        let is_second_better = match (first, self.take_marked(Slot::Second, ports)) {
            (Ok(first), Ok(second)) => second > first,
            (Ok(_), Err(_)) => false,
            (Err(fault), second) => second.is_ok() || fault == Fault::Blank,
        };
        if !is_second_better {
            _ = self.take_marked(Slot::First, ports);
        }
    }

    /// Takes a slot's record into use if it is marked, and gives its generation.
    #[inline(never)]
    fn take_marked(&mut self, slot: Slot, ports: &mut [Port<B>]) -> Result<u32, Fault> {
        self.fault = match self.view(slot, slot::MARK_OFFSET, &mut [0; slot::UNIT]) {
            None => Some(Fault::Damaged),
            // A half-written mark counts too: the record was whole before the mark was begun.
            Some(mark) if mark.iter().all(|&byte| byte == slot::ERASED) => Some(Fault::Blank),
            Some(_) => self.take(slot, ports).err(),
        };
        self.summary().map(|summary| summary.held.generation)
    }

    /// Reads a slot's record as a start would, and then goes back to the record that counts.
    #[cfg(feature = "update")]
    pub(crate) fn try_out(&mut self, slot: Slot, ports: &mut [Port<B>]) -> Result<Summary, Fault> {
        let outcome = self.take(slot, ports).map(|()| self.summary);
        self.load(ports);
        outcome
    }

    /// Takes a slot's record into use, and checks that this board can route by it.
    fn take(&mut self, slot: Slot, ports: &mut [Port<B>]) -> Result<(), Fault> {
        let header = &mut [0; slot::UNIT];
        let length =
            Record::length(self.view(slot, slot::RECORD_OFFSET, header).ok_or(Fault::Damaged)?)?;
        if length > self.record_room() {
            return Err(Fault::TooLarge);
        }
        (self.fault, self.summary.slot, self.summary.record_bytes) = (None, slot, length);
        #[cfg(feature = "repair")]
        {
            self.summary.annex_bytes = self.annex_length().unwrap_or(0);
        }
        self.copy_record()?;
        Record::check(self.bytes())?;
        self.summary.held.checksum = Record::checksum(self.bytes());
        #[cfg(feature = "repair")]
        if !Bypass::is_annex_of(self.annex(), self.summary.held.checksum) {
            self.summary.annex_bytes = 0;
        }

        let record = self.record().ok_or(Fault::Damaged)?;
        let has_ports = record.cables().try_for_each(|cable| {
            port::find(ports, cable.ok_or(Fault::Damaged)?.port).map(drop).ok_or(Fault::Port)
        });
        let Contents { generation, identity, hop_limit, longest_address, label, .. } = record;
        self.summary.label_bytes = label.len();
        (self.summary.held.identity, self.summary.held.generation) = (identity, generation);
        self.summary.hop_limit = hop_limit;
        self.check_label()?;
        has_ports?;
        let max_payload = Frame::max_payload(self.frame_bytes, as_usize(longest_address));
        self.summary.max_payload = max_payload.ok_or(Fault::TooLarge)?;
        Ok(())
    }

    #[cfg(feature = "repair")]
    fn annex_length(&mut self) -> Option<usize> {
        let start = self.summary.record_bytes.next_multiple_of(slot::UNIT);
        let room = self.record_room().checked_sub(start).filter(|&room| room > 0)?;
        let header = &mut [0; slot::UNIT];
        let header = self.view(self.summary.slot, slot::RECORD_OFFSET + start, header)?;
        Bypass::annex_length(header).filter(|&length| length <= room)
    }

    /// A label that this firmware can read knows its own address.
    fn check_label(&self) -> Result<(), Fault> {
        let outcome = match &self.label() {
            Ok(label) => label.route(label.address()),
            &Err(error) => Err(error),
        };
        match outcome {
            Ok(Route::Here) => Ok(()),
            Err(Error::UnknownVersion) => Err(Fault::Version),
            Err(Error::UnsupportedScheme) => Err(Fault::Scheme),
            _ => Err(Fault::Damaged),
        }
    }

    fn copy_record(&mut self) -> Result<(), Fault> {
        if B::mapped(&self.flash).is_some() {
            return Ok(());
        }
        let length = self.summary.record_bytes.next_multiple_of(slot::UNIT);
        #[cfg(feature = "repair")]
        let length = length + self.summary.annex_bytes.next_multiple_of(slot::UNIT);
        self.copy.resize(length, 0).map_err(|_| Fault::TooLarge)?;
        let start = self.start(self.summary.slot) + slot::RECORD_OFFSET;
        self.flash.read(as_u32(start), &mut self.copy).map_err(|_| Fault::Damaged)
    }

    /// Whether only the spare record is of that label set.
    #[cfg(feature = "update")]
    pub(crate) fn is_of_spare(&self, table: TableId) -> bool {
        let is_of = |summary: &Summary| summary.held.identity.table == table;
        self.spare.as_ref().is_some_and(is_of) && !self.summary().is_ok_and(is_of)
    }

    /// Runs `job` with the spare record in place of the one in use. Unless the flash is mapped,
    /// that costs two copies from it.
    #[cfg(feature = "update")]
    pub(crate) fn on_spare<T>(&mut self, job: impl FnOnce(&Self) -> T) -> T {
        let current = self.summary().copied();
        self.bring_back(self.spare.ok_or(Fault::Blank));
        self.is_on_spare = true;
        let result = job(self);
        self.is_on_spare = false;
        self.bring_back(current);
        result
    }

    #[cfg(feature = "update")]
    fn bring_back(&mut self, checked: Result<Summary, Fault>) {
        let outcome = checked.map(|summary| self.summary = summary);
        self.fault = outcome.and_then(|()| self.copy_record()).err();
    }

    /// The update that last erased this slot.
    #[cfg(feature = "update")]
    pub(crate) fn floor(&mut self, slot: Slot) -> Option<crate::wire::Revision> {
        slot::read_floor(self.view(slot, 0, &mut [0; slot::MARK_OFFSET])?)
    }

    /// The highest generation that this node has begun to take.
    #[cfg(feature = "update")]
    pub(crate) fn generation_floor(&mut self) -> u32 {
        let [first, second] = [Slot::First, Slot::Second]
            .map(|slot| self.floor(slot).map_or(0, |floor| floor.generation));
        first.max(second)
    }

    pub(crate) fn has_key(&mut self) -> bool {
        [Slot::First, Slot::Second].iter().any(|&slot| {
            self.view(slot, 0, &mut [0; slot::MARK_OFFSET])
                .and_then(|it| slot::key_bytes(it))
                .is_some()
        })
    }

    /// The key, and a slot that holds it: that of the record in use if it does.
    #[cfg(feature = "update")]
    pub(crate) fn key(&mut self) -> Option<(crate::wire::Key, Slot)> {
        let preferred = self.summary().map_or(Slot::First, |summary| summary.slot);
        [preferred, preferred.other()].into_iter().find_map(|slot| {
            Some((slot::read_key(self.view(slot, 0, &mut [0; slot::MARK_OFFSET])?)?, slot))
        })
    }
}

#[cfg(feature = "update")]
impl Slot {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::First => Self::Second,
            Self::Second => Self::First,
        }
    }
}
