//! What first flashing writes into a node's record region, in the formats that flashing tools read.

mod elf;

use std::ops::Range;

use hoplabel_router::wire::{Descriptor, Revision, slot};

use self::elf::Run;
use crate::firmware::{DEFAULT_BOARD, STM32F4_UF2_FAMILY};
use crate::{Error, Firmware, Provisioning};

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
    /// UF2 of the record region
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

/// The first slot, and enough of the second to void what an update may have left there.
pub(crate) struct Image {
    runs: [Run; 2],
    uf2_family: u32,
}

/// The start of a slot that holds the network's key and this record. The rest of it stays erased.
pub(crate) fn slot_bytes(provisioning: &Provisioning<'_>, record: Option<&[u8]>) -> Vec<u8> {
    let Provisioning { key, generation, .. } = provisioning;
    let key_block = match key {
        // A blank node has no record whose generation would keep old updates out.
        Some(key) if record.is_none() && *generation > 1 => {
            slot::key_block_with_floor(key, Revision { generation: *generation, checksum: 0 })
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
        let slot_size = board.region_bytes / 2;
        let mut first = slot_bytes(provisioning, record);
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
            (Format::Uf2, _) => Ok(self.uf2()),
            (Format::Elf, Some(firmware)) => elf::with_runs(&firmware.elf, &self.runs)
                .ok_or_else(|| Error::file(&firmware.path, "its headers are damaged")),
            (Format::Elf, None) => Err(Error::Request("an ELF image needs a firmware".into())),
        }
    }

    /// Each run in pieces of at most `size` bytes, with their addresses.
    fn pieces(&self, size: usize) -> impl Iterator<Item = (u32, &[u8])> {
        self.runs.iter().flat_map(move |run| {
            let addressed = move |(index, piece)| (run.address + (index * size) as u32, piece);
            run.bytes.chunks(size).enumerate().map(addressed)
        })
    }

    fn hex(&self) -> Vec<u8> {
        let (mut records, mut upper) = (Vec::new(), None);
        for (address, piece) in self.pieces(16) {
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

    fn uf2(&self) -> Vec<u8> {
        const START: [u32; 2] = [0x0A32_4655, 0x9E5D_5157];
        const END: u32 = 0x0AB1_6F30;
        const HAS_FAMILY: u32 = 0x2000;
        const BLOCK_BYTES: usize = 512;

        let flags = if self.uf2_family == 0 { 0 } else { HAS_FAMILY };
        let count = self.pieces(PAGE_BYTES).count() as u32;
        let mut file = Vec::new();
        for (number, (address, piece)) in (0..).zip(self.pieces(PAGE_BYTES)) {
            let fields = [flags, address, piece.len() as u32, number, count, self.uf2_family];
            file.extend(START.iter().chain(&fields).flat_map(|word| word.to_le_bytes()));
            file.extend(piece);
            file.resize(file.len().next_multiple_of(BLOCK_BYTES) - size_of_val(&END), 0);
            file.extend(END.to_le_bytes());
        }
        file
    }
}
