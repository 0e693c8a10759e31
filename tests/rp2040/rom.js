// A stand-in for the boot ROM, which rp2040js does not come with. Each of its functions is a
// breakpoint, and is carried out here.

import assert from 'node:assert/strict';

import { FLASH_ADDRESS } from './flash.js';

const RAM_ADDRESS = 0x2000_0000;
const [STAGE_TWO_ADDRESS, STAGE_TWO_BYTES] = [0x2004_1f00, 256];
const [LOOKUP_POINTER, FIRST_FUNCTION] = [0x18, 0x100];
const [BKPT, BX_LR] = [0xbe00, 0x4770];
const [SSI, SSI_DATA, READ_UNIQUE_ID] = [0x18000, 0x60, 0x4b];

/** The typical times of the Pico's W25Q16JV. */
const [ERASE_NANOS, PROGRAM_NANOS] = [45e6, 0.4e6];

/** Installs the stand-in, and starts the program in `flash`. `stall` holds the core for a time. */
export function boot(mcu, flash, stall) {
  const { core } = mcu;
  const ram = (address, length) => mcu.sram.subarray(address - RAM_ADDRESS).subarray(0, length);
  const withoutXip = (job) => (...registers) => {
    assert(core.PM && core.LR >= RAM_ADDRESS, 'code could run from the flash while it is busy');
    job(...registers);
  };
  const functions = Object.entries({
    lookup(_table, code) {
      const name = String.fromCharCode(code & 0xff, code >> 8);
      const index = functions.findIndex(([each]) => each === name);
      assert(index >= 0, `the stand-in for the boot ROM has no function ${name}`);
      core.registers[0] = FIRST_FUNCTION + 4 * index + 1;
    },
    C4(to, from, length) {
      for (let at = 0; at < length; at++) mcu.writeUint8(to + at, mcu.readUint8(from + at));
    },
    IF: withoutXip(() => {}),
    EX: withoutXip(() => {}),
    RE: withoutXip((offset, length) => {
      flash.erase(offset, length);
      stall((length / 4096) * ERASE_NANOS);
    }),
    RP: withoutXip((offset, data, length) => {
      assert(data >= RAM_ADDRESS, 'the bytes to write are not in RAM');
      flash.program(offset, ram(data, length));
      stall((length / 256) * PROGRAM_NANOS);
    }),
    // The core sees no change until the cache is flushed.
    FC: withoutXip(() => mcu.flash.set(flash.bytes)),
  });
  mcu.bootrom[LOOKUP_POINTER / 4] = FIRST_FUNCTION + 1;
  functions.forEach((_, index) => {
    mcu.bootrom[FIRST_FUNCTION / 4 + index] = (BX_LR << 16) | BKPT | index;
  });
  mcu.onBreak = (index) => {
    assert(core.PC < FLASH_ADDRESS, `the core faults at ${core.PC.toString(16)}`);
    functions[index][1](...core.registers);
  };
  answerUniqueId(mcu.peripherals[SSI], flash.uniqueId);

  mcu.flash.set(flash.bytes);
  const stageTwo = Buffer.from(flash.bytes.subarray(0, STAGE_TWO_BYTES));
  const checksum = stageTwo.readUInt32LE(STAGE_TWO_BYTES - 4);
  assert.equal(crc(stageTwo.subarray(0, -4)), checksum, 'the flash has no second-stage loader');
  ram(STAGE_TWO_ADDRESS, STAGE_TWO_BYTES).set(stageTwo);
  [core.PC, core.SP, core.LR] = [STAGE_TWO_ADDRESS, STAGE_TWO_ADDRESS, 0];
}

function answerUniqueId(ssi, uniqueId) {
  const [read, write] = [ssi.readUint32.bind(ssi), ssi.writeUint32.bind(ssi)];
  let answer = [];
  ssi.writeUint32 = (offset, value) => {
    const isAsked = offset === SSI_DATA && (value & 0xff) === READ_UNIQUE_ID;
    if (isAsked) answer = [0, 0, 0, 0, ...uniqueId];
    write(offset, value);
  };
  ssi.readUint32 = (offset) => (offset === SSI_DATA ? answer.shift() : undefined) ?? read(offset);
}

/** CRC-32/MPEG-2. */
function crc(bytes) {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c1_1db7 : 0);
  }
  return crc >>> 0;
}
