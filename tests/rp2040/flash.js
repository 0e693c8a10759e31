// The Pico's flash chip, and how the boot ROM copies a UF2 file into it.

import assert from 'node:assert/strict';

export const FLASH_ADDRESS = 0x1000_0000;
const [FLASH_BYTES, SECTOR_BYTES, PAGE_BYTES] = [2 << 20, 4096, 256];
const [BLOCK_BYTES, FAMILY, HAS_FAMILY] = [512, 0xe48b_ff56, 0x2000];

export class Flash {
  /** It starts with another program's bytes, so that a missing erase shows. */
  bytes = new Uint8Array(FLASH_BYTES).fill(0x5a);

  constructor(uniqueId) {
    this.uniqueId = uniqueId;
  }

  erase(offset, length) {
    assert(offset % SECTOR_BYTES === 0 && length % SECTOR_BYTES === 0, 'not whole sectors');
    assert(offset >= 0 && offset + length <= FLASH_BYTES, 'outside the flash');
    this.bytes.fill(0xff, offset, offset + length);
  }

  /** Like all NOR flash, it can only clear bits. */
  program(offset, data) {
    assert(offset % PAGE_BYTES === 0 && data.length % PAGE_BYTES === 0, 'not whole pages');
    assert(offset >= 0 && offset + data.length <= FLASH_BYTES, 'outside the flash');
    data.forEach((byte, index) => (this.bytes[offset + index] &= byte));
  }

  /** Takes a file as if it were dragged onto the drive. */
  drop(uf2) {
    const count = uf2.length / BLOCK_BYTES;
    for (let number = 0; number < count; number++) {
      const block = uf2.subarray(number * BLOCK_BYTES, (number + 1) * BLOCK_BYTES);
      const word = (index) => block.readUInt32LE(4 * index);
      assert.deepEqual(
        [0, 1, 2, 4, 5, 6, 7, 127].map(word),
        [0x0a32_4655, 0x9e5d_5157, HAS_FAMILY, PAGE_BYTES, number, count, FAMILY, 0x0ab1_6f30],
      );
      const offset = word(3) - FLASH_ADDRESS;
      // Erratum RP2040-E14: the block's number decides whether its sector needs erasing.
      if (number % (SECTOR_BYTES / PAGE_BYTES) === 0) {
        this.erase(offset - (offset % SECTOR_BYTES), SECTOR_BYTES);
      }
      this.program(offset, block.subarray(32, 32 + PAGE_BYTES));
    }
  }
}
