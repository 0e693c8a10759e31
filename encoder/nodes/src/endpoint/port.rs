//! The host's line, at its pace, and silent while the attached node erases flash.

use std::time::Duration;

use hoplabel_encoder::Table;
use hoplabel_router::wire::{Frame, Kind, Notice};

use crate::Error;
use crate::host::{Host, Line, framed, wire_time};
use crate::record::table_id;

/// The share of the line that is used. The rest is for hello messages and clocks that differ.
const LOAD: f64 = 0.94;
/// How far ahead of the line the host may be, so that it can sleep between reads.
const LEAD_BYTES: usize = 128;
/// A pause ends by itself after this long, in case the word to resume is lost.
const LONGEST_PAUSE: Duration = Duration::from_secs(3);

pub(super) struct Port<'a, L> {
    pub host: Host<L>,
    pub table: &'a Table,
    free_at: Duration,
    paused_until: Duration,
}

impl<'a, L: Line> Port<'a, L> {
    pub fn new(host: Host<L>, table: &'a Table) -> Self {
        Self { host, table, free_at: Duration::ZERO, paused_until: Duration::ZERO }
    }

    pub fn has_room(&self) -> bool {
        let now = self.host.now();
        now >= self.paused_until && self.free_at <= now + wire_time(LEAD_BYTES, self.host.baud())
    }

    /// Takes in a notification from the attached node.
    pub fn note(&mut self, notice: &[u8]) {
        match postcard::from_bytes(notice) {
            Ok(Notice::Pause(_)) => self.paused_until = self.host.now() + LONGEST_PAUSE,
            Ok(Notice::Resume | Notice::Started) => self.paused_until = Duration::ZERO,
            _ => {}
        }
    }

    pub fn send(&mut self, frame: &Frame<'_>) -> Result<(), Error> {
        let bytes = framed(&Frame { hop_limit: u32::MAX, ..*frame });
        // The node adds its address.
        let time = wire_time(bytes.len() + self.table.max_address_bytes(), self.host.baud());
        self.free_at = self.free_at.max(self.host.now()) + time.div_f64(LOAD);
        self.host.send(&bytes)
    }

    pub fn send_to(&mut self, kind: Kind, destination: &[u8], payload: &[u8]) -> Result<(), Error> {
        self.send(&Frame {
            table: table_id(self.table),
            destination,
            ..Frame::local(kind, payload)
        })
    }
}
