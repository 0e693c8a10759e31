//! Receiving a new record through the network.
//!
//! The new record goes into the slot that is not in use, is read back and checked, and counts only
//! once its mark is written. The slot in use is never touched, so a power cut at any byte leaves
//! the old record or the new one. No update command has any effect before its signature has been
//! checked.
//!
//! Each erase leaves the update's generation in the slot, as a floor. So no update erases twice,
//! however often it is replayed and the node restarted.

use embedded_storage::nor_flash::NorFlash;

use super::Router;
use super::transfer::{Erase, Transfer};
use super::wiring::plan_ports;
use crate::Board;
use crate::store::Slot;
use crate::wire::{self, Fault, Order, Refusal, Revision, Step, as_u32, as_usize, slot};

impl<B: Board> Router<B> {
    /// Carries out an update command, which is live if it has `erase_in_ms`. Gives `None` if the
    /// command has to wait for the erase: the host will repeat it.
    pub(super) fn update(
        &mut self,
        order: &[u8],
        signature: &[u8; 16],
        erase_in_ms: Option<u32>,
    ) -> Option<Result<(), Refusal>> {
        let outcome = match self.authenticate(order, signature) {
            Ok(order) => self.obey(order, erase_in_ms)?,
            Err(refusal) => Err(refusal),
        };
        if let Err(Refusal::Flash | Refusal::Unusable(_)) = outcome {
            self.transfer = None;
        }
        #[cfg(feature = "defmt")]
        if let Err(refusal) = outcome {
            defmt::warn!("update refused: {}", refusal);
        }
        Some(outcome)
    }

    fn authenticate<'a>(
        &mut self,
        order: &'a [u8],
        signature: &[u8; 16],
    ) -> Result<Order<'a>, Refusal> {
        let (key, _) = self.store.key().ok_or(Refusal::NoKey)?;
        let held = self.store.summary().ok().map(|summary| summary.held);
        if !key.signed(self.serial, held.map(|held| held.identity), order, signature) {
            return Err(Refusal::Signature);
        }
        let order: Order<'_> = wire::parse(order).ok_or(Refusal::Sequence)?;
        if held.is_some_and(|held| order.generation <= held.generation) {
            return Err(Refusal::Stale);
        }
        Ok(order)
    }

    fn obey(&mut self, order: Order<'_>, erase_in_ms: Option<u32>) -> Option<Result<(), Refusal>> {
        let revision = Revision { generation: order.generation, checksum: order.checksum };
        let under_way = self.transfer.filter(|transfer| transfer.revision == revision);
        Some(match (order.step, under_way) {
            (_, Some(transfer)) if transfer.has_erase_failed => Err(Refusal::Flash),
            (Step::Begin { .. }, Some(_)) => Ok(()),
            (Step::Begin { length }, None) => self.begin(revision, as_usize(length), erase_in_ms),
            (_, Some(_)) if self.erase.is_pending() => {
                self.announce_erase(self.outlets.polled_at.unwrap_or_default());
                return None;
            }
            (Step::Part { offset, bytes }, Some(transfer)) => {
                self.append(transfer, as_usize(offset), bytes)
            }
            (Step::Switch, Some(transfer)) if transfer.written >= transfer.length => {
                self.switch(transfer)
            }
            _ => Err(Refusal::Sequence),
        })
    }

    fn begin(
        &mut self,
        revision: Revision,
        length: usize,
        erase_in_ms: Option<u32>,
    ) -> Result<(), Refusal> {
        if !(1..=self.store.record_room()).contains(&length) {
            return Err(Refusal::Unusable(Fault::TooLarge));
        }
        // A blank node keeps the slot with its key, so that no power cut can lose that.
        let (_, key_slot) = self.store.key().ok_or(Refusal::NoKey)?;
        let slot = self.store.summary().map_or(key_slot, |summary| summary.slot).other();
        let is_resumed = self.store.floor(slot) == Some(revision) && !self.erase.is_pending();
        let under_way = self.transfer.map_or(0, |transfer| transfer.revision.generation);
        if !is_resumed && revision.generation <= self.store.generation_floor().max(under_way) {
            return Err(Refusal::Stale);
        }
        let is_live = erase_in_ms.is_some();
        self.transfer =
            Some(Transfer { revision, slot, length, written: 0, is_live, has_erase_failed: false });
        match erase_in_ms {
            _ if is_resumed || matches!(self.erase, Erase::Announced { .. }) => {}
            Some(delay_ms) => {
                self.erase = Erase::Scheduled {
                    since: self.outlets.polled_at.unwrap_or_default(),
                    delay_ms,
                };
            }
            None => self.prepare_slot(),
        }
        match self.transfer {
            Some(transfer) if transfer.has_erase_failed => Err(Refusal::Flash),
            _ => Ok(()),
        }
    }

    /// Erases as much of the spare slot as the transfer needs, and writes its key block.
    pub(super) fn prepare_slot(&mut self) {
        self.erase = Erase::Done;
        let Some(transfer) = self.transfer else { return };
        if self.store.spare.take().is_some() {
            plan_ports(&mut self.store, self.outlets.ports.as_mut());
        }
        let start = self.store.start(transfer.slot);
        let needed = (slot::RECORD_OFFSET + transfer.length).next_multiple_of(B::Flash::ERASE_SIZE);
        let end = start + needed.min(self.store.start(Slot::Second));
        let outcome = self.store.key().ok_or(Refusal::NoKey).and_then(|(key, _)| {
            self.store.flash.erase(as_u32(start), as_u32(end)).map_err(|_| Refusal::Flash)?;
            self.write(transfer.slot, 0, &slot::key_block_with_floor(&key, transfer.revision))
        });
        self.transfer = Some(Transfer { has_erase_failed: outcome.is_err(), ..transfer });
    }

    fn append(
        &mut self,
        mut transfer: Transfer,
        offset: usize,
        bytes: &[u8],
    ) -> Result<(), Refusal> {
        let end = offset.saturating_add(bytes.len());
        if end <= transfer.written {
            return Ok(());
        }
        if offset > transfer.written
            || !end.is_multiple_of(slot::UNIT)
            || end > transfer.length.next_multiple_of(slot::UNIT)
        {
            return Err(Refusal::Sequence);
        }
        // A second run of the same update may cut its parts differently.
        let fresh = &bytes[transfer.written - offset..];
        let offsets = (slot::RECORD_OFFSET + transfer.written..).step_by(slot::UNIT);
        for (offset, unit) in offsets.zip(fresh.as_chunks().0) {
            self.write_once(transfer.slot, offset, unit)?;
        }
        transfer.written = end;
        if transfer.written >= transfer.length {
            self.check(&transfer)?;
        }
        self.transfer = Some(transfer);
        Ok(())
    }

    fn check(&mut self, transfer: &Transfer) -> Result<(), Refusal> {
        let staged = self.store.try_out(transfer.slot, self.outlets.ports.as_mut());
        let staged = staged.map_err(Refusal::Unusable)?;
        let Revision { generation, checksum } = transfer.revision;
        if (staged.held.generation, staged.held.checksum) != (generation, checksum) {
            return Err(Refusal::Unusable(Fault::Damaged));
        }
        if transfer.is_live {
            self.store.spare = Some(staged);
            plan_ports(&mut self.store, self.outlets.ports.as_mut());
            self.watch_ports(self.outlets.polled_at.unwrap_or_default());
        }
        Ok(())
    }

    fn switch(&mut self, transfer: Transfer) -> Result<(), Refusal> {
        self.store.spare = self.store.summary().ok().copied().filter(|_| transfer.is_live);
        // A write that fails may still have left a mark; what counts is what a start would find.
        let _ = self.write(transfer.slot, slot::MARK_OFFSET, &slot::MARK);
        self.transfer = None;
        super::load(&mut self.store, self.outlets.ports.as_mut());
        // Until the neighbours have heard of the change, they send this node no packets.
        self.watch_ports(self.outlets.polled_at.unwrap_or_default());
        match self.store.summary() {
            Ok(summary) if summary.slot == transfer.slot => Ok(()),
            _ => Err(Refusal::Flash),
        }
    }

    /// Writes a unit, unless it was written before a restart.
    fn write_once(
        &mut self,
        slot: Slot,
        offset: usize,
        unit: &[u8; slot::UNIT],
    ) -> Result<(), Refusal> {
        match self.store.view(slot, offset, &mut [0; slot::UNIT]) {
            Some(found) if found == unit => Ok(()),
            Some(found) if *found == [slot::ERASED; slot::UNIT] => self.write(slot, offset, unit),
            _ => Err(Refusal::Flash),
        }
    }

    fn write(&mut self, slot: Slot, offset: usize, bytes: &[u8]) -> Result<(), Refusal> {
        let offset = self.store.start(slot) + offset;
        self.store.flash.write(as_u32(offset), bytes).map_err(|_| Refusal::Flash)
    }
}
