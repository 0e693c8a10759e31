/* The ELF section .hoplabel, which tells `hoplabel provision`, `flash` and `emulate` about a board.
 * It needs GCC or Clang, a 32-bit little-endian chip, and this line in the linker script, with
 * which it takes no flash:
 *
 *     .hoplabel 0 (INFO) : { KEEP(*(.hoplabel)) }
 */

#ifndef HOPLABEL_DESCRIPTOR_H
#define HOPLABEL_DESCRIPTOR_H

#include <stdint.h>

/** The section's contents. `HOPLABEL_DESCRIPTOR` fills in `magic`, `schemes` and `features`. */
typedef struct HoplabelDescriptor {
    uint32_t magic;
    /** The configuration's `port_count`. */
    uint32_t ports;
    /** The configuration's `frame_bytes`. */
    uint32_t frame_bytes;
    /** The longest record: see `HOPLABEL_RECORD_ROOM`. */
    uint32_t record_bytes;
    const char *schemes;
    const char *features;
    /** Where the record region starts. The program must have nothing there. */
    uint32_t region_address;
    /** The size of the region. */
    uint32_t region_bytes;
    /** The chip's family in UF2 files, or 0. */
    uint32_t uf2_family;
    /** Where an emulator is to put the board's serial number. */
    uint32_t serial_address;
    /** The chip's name for probe-rs. */
    char chip[32];
    /** The QEMU machine that this build is for. Empty in a build for real chips. */
    char qemu_machine[32];
} HoplabelDescriptor;

/**
 * The longest record in a mapped region of this size. If the region is not mapped, the longest is
 * the configuration's `record_bytes` rounded down to 32, and at most this.
 */
#define HOPLABEL_RECORD_ROOM(region_bytes) ((region_bytes) / 2 - 96)

/* Their addresses are the bit sets of the schemes and features that the library was built with. */
extern const char hoplabel_built_schemes[], hoplabel_built_features[];

/** Defines the section from designated initialisers. Use it once, at the top level of a C file. */
#define HOPLABEL_DESCRIPTOR(...)                                                                  \
    __attribute__((section(".hoplabel"), used)) const HoplabelDescriptor hoplabel_descriptor = { \
        .magic = 0x31424C48, /* "HLB1" */                                                         \
        .schemes = hoplabel_built_schemes,                                                        \
        .features = hoplabel_built_features,                                                      \
        __VA_ARGS__}

#endif /* HOPLABEL_DESCRIPTOR_H */
