//! UF2, the format of bootloaders that show up as a USB drive.

use std::collections::BTreeMap;
use std::ops::Range;

use hoplabel_router::wire::slot;

use super::{PAGE_BYTES, Run};

pub(super) const RP2040_FAMILY: u32 = 0xE48B_FF56;
const RP2040_FLASH: Range<u32> = 0x1000_0000..0x1100_0000;
const RP2040_SECTOR_BYTES: u32 = 4096;

/// A file with one block for each page of the runs.
pub(super) fn file(runs: &[Run], family: u32) -> Vec<u8> {
    const START: [u32; 2] = [0x0A32_4655, 0x9E5D_5157];
    const END: u32 = 0x0AB1_6F30;
    const HAS_FAMILY: u32 = 0x2000;
    const BLOCK_BYTES: usize = 512;

    let pages = || runs.iter().flat_map(|run| run.pieces(PAGE_BYTES));
    let flags = if family == 0 { 0 } else { HAS_FAMILY };
    let count = pages().count() as u32;
    let mut file = Vec::new();
    for (number, (address, page)) in (0..).zip(pages()) {
        let fields = [flags, address, page.len() as u32, number, count, family];
        file.extend(START.iter().chain(&fields).flat_map(|word| word.to_le_bytes()));
        file.extend(page);
        file.resize(file.len().next_multiple_of(BLOCK_BYTES) - size_of_val(&END), 0);
        file.extend(END.to_le_bytes());
    }
    file
}

/// The whole sectors of an RP2040's flash that the runs touch, in order. `None` if a run is not in
/// that flash.
///
/// The boot ROM decides when to erase by a block's number, not its address (erratum RP2040-E14).
/// One sector with fewer than 16 blocks would make it skip or repeat the erases of later ones.
pub(super) fn rp2040_sectors<'a>(runs: impl IntoIterator<Item = &'a Run>) -> Option<Vec<Run>> {
    let mut sectors = BTreeMap::new();
    for run in runs {
        let end = run.address.checked_add(run.bytes.len().try_into().ok()?)?;
        if run.address < RP2040_FLASH.start || end > RP2040_FLASH.end {
            return None;
        }
        for (address, &byte) in (run.address..end).zip(&run.bytes) {
            let offset = address % RP2040_SECTOR_BYTES;
            let erased = || vec![slot::ERASED; RP2040_SECTOR_BYTES as usize];
            sectors.entry(address - offset).or_insert_with(erased)[offset as usize] = byte;
        }
    }
    Some(sectors.into_iter().map(|(address, bytes)| Run { address, bytes }).collect())
}
