//! One of the two slots of a node's record region.
//!
//! ```text
//! 0            64         96
//! | key block  | mark     | record …
//! ```
//!
//! The key block is `"HLKY"`, the key and a CRC-32, and then perhaps the floor: a generation, a
//! record's CRC, and a CRC-32 of those. The mark is written last: while all of it is still erased,
//! the record behind it does not count.

use super::{CRC_BYTES, Key, Revision, without_crc};

/// Everything in a slot is read and written in multiples of this many bytes.
pub const UNIT: usize = 32;
/// Where the mark is, which is also the size of the key block.
pub const MARK_OFFSET: usize = 2 * UNIT;
/// The mark of a slot whose record counts.
pub const MARK: [u8; UNIT] = [0; UNIT];
/// Where the record starts.
pub const RECORD_OFFSET: usize = MARK_OFFSET + UNIT;
/// What erased flash holds.
pub const ERASED: u8 = 0xFF;

const KEY_MAGIC: &[u8; 4] = b"HLKY";
const KEY_END: usize = KEY_MAGIC.len() + Key::BYTES;
const FLOOR_OFFSET: usize = KEY_END + CRC_BYTES;
const FLOOR_BYTES: usize = 8;

/// The key block that holds `key`.
pub fn key_block(key: &Key) -> [u8; MARK_OFFSET] {
    let mut block = [ERASED; MARK_OFFSET];
    block[..KEY_MAGIC.len()].copy_from_slice(KEY_MAGIC);
    block[KEY_MAGIC.len()..KEY_END].copy_from_slice(&key.0);
    let crc = super::crc(&block[..KEY_END]);
    block[KEY_END..][..CRC_BYTES].copy_from_slice(&crc.to_le_bytes());
    block
}

/// The key in the key block that `slot` starts with, if there is one.
pub fn read_key(slot: &[u8]) -> Option<Key> {
    key_bytes(slot)?.try_into().ok().map(Key)
}

pub(crate) fn key_bytes(slot: &[u8]) -> Option<&[u8]> {
    without_crc(slot.get(..KEY_END + CRC_BYTES)?)?.strip_prefix(KEY_MAGIC)
}

/// The key block that holds `key`, and makes a node refuse every other update up to the generation
/// of `floor`.
pub fn key_block_with_floor(key: &Key, floor: Revision) -> [u8; MARK_OFFSET] {
    let mut block = key_block(key);
    let words = [floor.generation, floor.checksum].map(u32::to_le_bytes);
    let (fields, crc) = block[FLOOR_OFFSET..].split_at_mut(FLOOR_BYTES);
    fields.copy_from_slice(words.as_flattened());
    crc[..CRC_BYTES].copy_from_slice(&super::crc(fields).to_le_bytes());
    block
}

/// The floor in the key block that `slot` starts with, if there is one.
pub fn read_floor(slot: &[u8]) -> Option<Revision> {
    let fields = without_crc(slot.get(FLOOR_OFFSET..FLOOR_OFFSET + FLOOR_BYTES + CRC_BYTES)?)?;
    let generation = u32::from_le_bytes(*fields.first_chunk()?);
    Some(Revision { generation, checksum: u32::from_le_bytes(*fields.last_chunk()?) })
}
