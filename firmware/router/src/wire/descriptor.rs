//! What a firmware says about itself, in its ELF file and to a host.

use hoplabel_decoder::Scheme;
use serde::{Deserialize, Serialize};

use super::{Frame, as_usize};

/// A firmware's capabilities: its sizes, schemes and features.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Abilities {
    /// The number of its ports.
    pub ports: u32,
    /// Its longest frame, counted between the zeros.
    pub frame_bytes: u32,
    /// Its longest record.
    pub record_bytes: u32,
    /// Bit `n` is set if it reads the scheme whose number is `n`.
    pub schemes: u32,
    /// The optional parts of the router that it has: [`WIRING`](Self::WIRING) and the like.
    pub features: u32,
}

impl Abilities {
    /// It exchanges hello messages with its neighbours.
    pub const WIRING: u32 = 1;
    /// It routes around dead links.
    pub const REPAIR: u32 = 2;
    /// It takes updates.
    pub const UPDATE: u32 = 4;
    /// It responds to [`Question::Health`](super::Question::Health) and to the requests from
    /// [`Question::LaterCounters`](super::Question::LaterCounters) on, and tests cables.
    pub const HEALTH: u32 = 8;
    /// It takes [`Question::LiveUpdate`](super::Question::LiveUpdate).
    pub const LIVE_UPDATE: u32 = 16;
    /// It fits its messages into frames that are too short for the longest.
    pub const SHORT_FRAMES: u32 = 32;
    /// Its board has no host port. Only a [`Descriptor`] says so.
    pub const NO_HOST: u32 = 64;
    /// It routes around dead nodes, if its record has an annex.
    pub const BYPASS: u32 = 128;
    /// The record in use has one. Only a [`Status`](super::Status) says so.
    pub const HOLDS_ANNEX: u32 = 256;
    /// It takes broadcasts, and passes them on.
    pub const BROADCAST: u32 = 512;
    /// It takes confirmed messages. Every firmware with [`SHORT_FRAMES`](Self::SHORT_FRAMES) passes
    /// them on.
    pub const CONFIRM: u32 = 1024;
    /// It takes [`Question::Listen`](super::Question::Listen), and hands its host the receipts for
    /// the host's confirmed messages.
    pub const LISTEN: u32 = 2048;

    /// The capabilities of a board of these sizes, with the schemes and features of this build.
    #[expect(clippy::as_conversions, reason = "they all widen")]
    pub const fn new(ports: u32, frame_bytes: u32, record_bytes: u32) -> Self {
        let features = (cfg!(feature = "wiring") as u32 * (Self::WIRING | Self::HEALTH))
            | (cfg!(feature = "repair") as u32 * (Self::REPAIR | Self::BYPASS))
            | (cfg!(feature = "update") as u32 * (Self::UPDATE | Self::LIVE_UPDATE))
            | (cfg!(feature = "broadcast") as u32 * Self::BROADCAST)
            | (cfg!(feature = "confirm") as u32 * Self::CONFIRM)
            | (cfg!(feature = "listen") as u32 * Self::LISTEN)
            | Self::SHORT_FRAMES;
        let (mut schemes, mut left) = (0, Scheme::ALL);
        while let [scheme, rest @ ..] = left {
            schemes |= (scheme.is_built_in() as u32) << *scheme as u32;
            left = rest;
        }
        Self { ports, frame_bytes, record_bytes, schemes, features }
    }

    /// Whether it has that feature.
    pub const fn has(&self, feature: u32) -> bool {
        self.features & feature == feature
    }

    /// The longest address that it routes.
    pub fn address_room(&self) -> usize {
        let frame_bytes = as_usize(self.frame_bytes);
        let fits = |&bytes: &usize| Frame::max_payload(frame_bytes, bytes).is_some();
        let short =
            (0..=Frame::SHORT_ADDRESS_BYTES).rfind(fits).filter(|_| self.has(Self::SHORT_FRAMES));
        Frame::address_room(frame_bytes).max(short.unwrap_or(0))
    }

    /// Whether it reads labels of that scheme.
    #[expect(clippy::as_conversions, reason = "a scheme is a small number")]
    pub const fn reads(&self, scheme: Scheme) -> bool {
        self.schemes >> scheme as u32 & 1 == 1
    }
}

/// What the host's tools need to know of a firmware. A board puts [its bytes](Self::encode) in the
/// ELF section `.hoplabel`, which takes no flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Descriptor<'a> {
    /// Its capabilities. Its ports are numbered from 0.
    pub abilities: Abilities,
    /// Where the record region starts.
    pub region_address: u32,
    /// The size of the region, which is two slots.
    pub region_bytes: u32,
    /// The chip's family in UF2 files, or 0.
    pub uf2_family: u32,
    /// Where an emulator is to put the board's serial number.
    pub serial_address: u32,
    /// The chip's name for `probe-rs`.
    pub chip: &'a str,
    /// The QEMU machine that this build is for. Empty in a build for real chips.
    pub qemu_machine: &'a str,
}

const MAGIC: u32 = u32::from_le_bytes(*b"HLB1");
const WORDS: usize = 10;
const TEXT_BYTES: usize = 32;

impl<'a> Descriptor<'a> {
    /// The name of the section.
    pub const SECTION: &'static str = ".hoplabel";
    /// The size of the section.
    pub const BYTES: usize = 4 * WORDS + 2 * TEXT_BYTES;

    /// The bytes of the section.
    ///
    /// # Panics
    ///
    /// If a name is longer than 32 bytes. In a `static`, that fails the build.
    pub const fn encode(&self) -> [u8; Descriptor::BYTES] {
        let Abilities { ports, frame_bytes, record_bytes, schemes, features } = self.abilities;
        let words: [u32; WORDS] = [
            MAGIC,
            ports,
            frame_bytes,
            record_bytes,
            schemes,
            features,
            self.region_address,
            self.region_bytes,
            self.uf2_family,
            self.serial_address,
        ];
        let mut bytes = [0; Descriptor::BYTES];
        let (numbers, texts) = bytes.split_at_mut(4 * WORDS);
        let mut index = 0;
        while index < numbers.len() {
            numbers[index] = words[index / 4].to_le_bytes()[index % 4];
            index += 1;
        }
        let (chip, machine) = texts.split_at_mut(TEXT_BYTES);
        chip.split_at_mut(self.chip.len()).0.copy_from_slice(self.chip.as_bytes());
        machine
            .split_at_mut(self.qemu_machine.len())
            .0
            .copy_from_slice(self.qemu_machine.as_bytes());
        bytes
    }

    /// Reads the bytes of the section.
    pub fn decode(bytes: &'a [u8]) -> Option<Self> {
        let (numbers, texts) = bytes.get(..Self::BYTES)?.split_at(4 * WORDS);
        let mut words = numbers.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word));
        let mut texts = texts.chunks(TEXT_BYTES).map(core::str::from_utf8);
        let mut text = || Some(texts.next()?.ok()?.trim_end_matches('\0'));
        words.next().filter(|&magic| magic == MAGIC)?;
        Some(Self {
            abilities: Abilities {
                ports: words.next()?,
                frame_bytes: words.next()?,
                record_bytes: words.next()?,
                schemes: words.next()?,
                features: words.next()?,
            },
            region_address: words.next()?,
            region_bytes: words.next()?,
            uf2_family: words.next()?,
            serial_address: words.next()?,
            chip: text()?,
            qemu_machine: text()?,
        })
    }
}
