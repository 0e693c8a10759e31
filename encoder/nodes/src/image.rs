//! What first flashing writes into a node's record region, in the formats that flashing tools read.

mod elf;
mod uf2;

use std::ops::Range;

use hoplabel_router::wire::{Descriptor, Revision, slot};

use crate::firmware::{DEFAULT_BOARD, STM32F4_UF2_FAMILY};
use crate::{Error, Firmware, Key, Provisioning};

/// The payload of a UF2 block, to which both runs of an image are padded.
const PAGE_BYTES: usize = 256;

/// The flash that the TinyUF2 bootloader keeps for itself on an STM32F4.
const TINYUF2_ADDRESSES: Range<u32> = 0x0800_0000..0x0801_0000;

/// The form of an image file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// Intel HEX of the record region
    Hex,
    /// Raw bytes, for the start of the record region
    Bin,
    /// UF2 of the record region; for an RP2040, of the firmware too
    Uf2,
    /// The firmware, with the record embedded
    Elf,
}

impl Format {
    /// The address of images in this format, if they are UF2 and it lies inside the TinyUF2
    /// bootloader, which therefore cannot flash them.
    pub fn address_inside_tinyuf2(self, firmware: Option<&Firmware>) -> Option<u32> {
        let board = firmware.map_or(DEFAULT_BOARD, Firmware::board);
        let is_for_tinyuf2 = self == Self::Uf2 && board.uf2_family == STM32F4_UF2_FAMILY;
        (is_for_tinyuf2 && TINYUF2_ADDRESSES.contains(&board.region_address))
            .then_some(board.region_address)
    }

    pub(crate) const fn extension(self) -> &'static str {
        match self {
            Self::Hex => "hex",
            Self::Bin => "bin",
            Self::Uf2 => "uf2",
            Self::Elf => "elf",
        }
    }
}

/// Bytes for consecutive addresses.
struct Run {
    address: u32,
    bytes: Vec<u8>,
}

impl Run {
    /// The run in pieces of at most `size` bytes, with their addresses.
    fn pieces(&self, size: usize) -> impl Iterator<Item = (u32, &[u8])> {
        let addressed = move |(index, piece)| (self.address + (index * size) as u32, piece);
        self.bytes.chunks(size).enumerate().map(addressed)
    }
}

/// The first slot, and enough of the second to void what an update may have left there.
pub(crate) struct Image {
    runs: [Run; 2],
    uf2_family: u32,
}

/// The start of a slot that holds the network's key and this record. The rest of it stays erased.
pub(crate) fn slot_bytes(key: Option<&Key>, generation: u32, record: Option<&[u8]>) -> Vec<u8> {
    let key_block = match key {
        // A blank node has no record whose generation would keep old updates out.
        Some(key) if record.is_none() && generation > 1 => {
            slot::key_block_with_floor(key, Revision { generation, checksum: 0 })
        }
        Some(key) => slot::key_block(key),
        None => [slot::ERASED; slot::MARK_OFFSET],
    };
    let mut bytes = key_block.to_vec();
    match record {
        Some(record) => bytes.extend(slot::MARK.iter().chain(record)),
        None => bytes.resize(slot::RECORD_OFFSET, slot::ERASED),
    }
    bytes
}

impl Image {
    /// The record must fit the board.
    pub fn new(
        board: &Descriptor<'_>,
        provisioning: &Provisioning<'_>,
        record: Option<&[u8]>,
    ) -> Self {
        Self::of_slot(board, slot_bytes(provisioning.key.as_ref(), provisioning.generation, record))
    }

    /// The key alone. The node refuses updates up to `generation`.
    pub fn blank(board: &Descriptor<'_>, key: &Key, generation: u32) -> Self {
        Self::of_slot(board, slot_bytes(Some(key), generation, None))
    }

    fn of_slot(board: &Descriptor<'_>, mut first: Vec<u8>) -> Self {
        let slot_size = board.region_bytes / 2;
        first
            .resize(first.len().next_multiple_of(PAGE_BYTES).min(slot_size as usize), slot::ERASED);
        // Zeros, since a tool may skip a run of erased bytes without erasing what is there.
        let second = vec![0; PAGE_BYTES.min(slot_size as usize)];
        let runs = [
            Run { address: board.region_address, bytes: first },
            Run { address: board.region_address + slot_size, bytes: second },
        ];
        Self { runs, uf2_family: board.uf2_family }
    }

    pub fn render(&self, format: Format, firmware: Option<&Firmware>) -> Result<Vec<u8>, Error> {
        match (format, firmware) {
            (Format::Hex, _) => Ok(self.hex()),
            (Format::Bin, _) => Ok(self.bin()),
            (Format::Uf2, Some(firmware)) if self.uf2_family == uf2::RP2040_FAMILY => {
                self.rp2040_uf2(firmware)
            }
            (Format::Uf2, _) => Ok(uf2::file(&self.runs, self.uf2_family)),
            (Format::Elf, Some(firmware)) => {
                elf::with_runs(&firmware.elf, &self.runs).ok_or_else(|| damaged(firmware))
            }
            (Format::Elf, None) => Err(Error::Request("an ELF image needs a firmware".into())),
        }
    }

    fn hex(&self) -> Vec<u8> {
        let (mut records, mut upper) = (Vec::new(), None);
        for (address, piece) in self.runs.iter().flat_map(|run| run.pieces(16)) {
            let [offset, segment] = [address as u16, (address >> 16) as u16];
            if upper.replace(segment) != Some(segment) {
                records.push(ihex::Record::ExtendedLinearAddress(segment));
            }
            records.push(ihex::Record::Data { offset, value: piece.to_vec() });
        }
        records.push(ihex::Record::EndOfFile);
        let text = ihex::create_object_file_representation(&records);
        text.expect("the records are short, and end as they must").into_bytes()
    }

    fn bin(&self) -> Vec<u8> {
        let [first, second] = &self.runs;
        let mut bytes = first.bytes.clone();
        bytes.resize((second.address - first.address) as usize, slot::ERASED);
        bytes.extend(&second.bytes);
        bytes
    }

    /// The firmware and the record in one file, because the boot ROM restarts the chip after each.
    fn rp2040_uf2(&self, firmware: &Firmware) -> Result<Vec<u8>, Error> {
        let program = elf::runs(&firmware.elf).ok_or_else(|| damaged(firmware))?;
        let sectors = uf2::rp2040_sectors(program.iter().chain(&self.runs)).ok_or_else(|| {
            Error::file(&firmware.path, "it is for an RP2040, but not all of it is in the flash")
        })?;
        Ok(uf2::file(&sectors, self.uf2_family))
    }
}

fn damaged(firmware: &Firmware) -> Error {
    Error::file(&firmware.path, "its headers are damaged")
}
