//! Receiving a new record through the network.
//!
//! The new record goes into the slot that is not in use, is read back and checked, and counts only
//! once its mark is written. The slot in use is never touched, so a power cut at any byte leaves
//! the old record or the new one. No update command has any effect before its signature has been
//! checked.

use embedded_storage::nor_flash::NorFlash;

use super::Router;
use crate::Board;
use crate::store::Slot;
use crate::wire::{self, Fault, Key, Order, Refusal, Step, slot};

/// A record on its way into the spare slot.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
    generation: u32,
    checksum: u32,
    slot: Slot,
    length: usize,
    /// Once this reaches the length, the record has been checked too.
    written: usize,
}

impl<B: Board> Router<B> {
    pub(super) fn update(&mut self, order: &[u8], signature: &[u8; 16]) -> Result<(), Refusal> {
        let outcome = self.obey(order, signature);
        if let Err(Refusal::Flash | Refusal::Unusable(_)) = outcome {
            self.transfer = None;
        }
        #[cfg(feature = "defmt")]
        if let Err(refusal) = outcome {
            defmt::warn!("update refused: {}", refusal);
        }
        outcome
    }

    fn obey(&mut self, order: &[u8], signature: &[u8; 16]) -> Result<(), Refusal> {
        let (key, key_slot) = self.store.key().ok_or(Refusal::NoKey)?;
        let current = self.store.summary.ok();
        let holds = current.map(|summary| summary.held.identity);
        if !key.signed(self.serial, holds, order, signature) {
            return Err(Refusal::Signature);
        }
        let order: Order<'_> = wire::parse(order).ok_or(Refusal::Sequence)?;
        if current.is_some_and(|summary| order.generation <= summary.held.generation) {
            return Err(Refusal::Stale);
        }
        let under_way = self.transfer.filter(|transfer| {
            (transfer.generation, transfer.checksum) == (order.generation, order.checksum)
        });
        match (order.step, under_way) {
            (Step::Begin { .. }, Some(_)) => Ok(()),
            (Step::Begin { length }, None) => {
                // A blank node keeps the slot with its key, so that no power cut can lose that.
                let slot = current.map_or(key_slot, |summary| summary.slot).other();
                let Order { generation, checksum, .. } = order;
                let length = length as usize;
                self.begin(Transfer { generation, checksum, slot, length, written: 0 }, &key)
            }
            (Step::Part { offset, bytes }, Some(transfer)) => {
                self.append(transfer, offset as usize, bytes)
            }
            (Step::Switch, Some(transfer)) if transfer.written >= transfer.length => {
                self.switch(transfer)
            }
            _ => Err(Refusal::Sequence),
        }
    }

    fn begin(&mut self, transfer: Transfer, key: &Key) -> Result<(), Refusal> {
        if !(1..=self.store.abilities.record_bytes as usize).contains(&transfer.length) {
            return Err(Refusal::Unusable(Fault::TooLarge));
        }
        let start = self.store.start(transfer.slot);
        let end = start + self.store.start(Slot::Second);
        self.store.flash.erase(start as u32, end as u32).map_err(|_| Refusal::Flash)?;
        self.write(transfer.slot, 0, &slot::key_block(key))?;
        self.transfer = Some(transfer);
        Ok(())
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
        self.write(transfer.slot, slot::RECORD_OFFSET + transfer.written, fresh)?;
        transfer.written = end;
        if transfer.written >= transfer.length {
            self.check(&transfer)?;
        }
        self.transfer = Some(transfer);
        Ok(())
    }

    /// Reads the new record as a start would. That takes the one record buffer for a moment.
    fn check(&mut self, transfer: &Transfer) -> Result<(), Refusal> {
        let ports = self.outlets.ports.as_mut();
        let staged = self.store.read_record(transfer.slot, ports);
        self.store.load(ports);
        let held = staged.map_err(Refusal::Unusable)?.held;
        if (held.generation, held.checksum) != (transfer.generation, transfer.checksum) {
            return Err(Refusal::Unusable(Fault::Damaged));
        }
        Ok(())
    }

    fn switch(&mut self, transfer: Transfer) -> Result<(), Refusal> {
        // A write that fails may still have left a mark; what counts is what a start would find.
        let _ = self.write(transfer.slot, slot::MARK_OFFSET, &slot::MARK);
        self.transfer = None;
        self.load();
        // Until the neighbours have heard of the change, they send this node no packets.
        self.watch_ports(self.now_ms.unwrap_or_default());
        match self.store.summary {
            Ok(summary) if summary.slot == transfer.slot => Ok(()),
            _ => Err(Refusal::Flash),
        }
    }

    fn write(&mut self, slot: Slot, offset: usize, bytes: &[u8]) -> Result<(), Refusal> {
        let offset = self.store.start(slot) + offset;
        self.store.flash.write(offset as u32, bytes).map_err(|_| Refusal::Flash)
    }
}
