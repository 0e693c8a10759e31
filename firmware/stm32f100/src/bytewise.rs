//! Copying and filling memory a byte at a time, and counting zeros a bit at a time.
//!
//! The compiler's own routines take 2.6 KB of flash to be fast on long, aligned runs, which a
//! router with frames of 128 bytes does not have. They are weak symbols, so these replace them.

// SAFETY: each keeps to the contract that the Arm run-time ABI gives its name, and to the registers
// that a call may change.
core::arch::global_asm!(
    ".pushsection .text.bytewise, \"ax\"",
    ".macro entry name",
    r".global \name",
    ".thumb_func",
    r"\name:",
    ".endm",
    // r0: to, r1: from, r2: length. Overlapping bytes are read before they are written.
    "entry __aeabi_memmove",
    "entry __aeabi_memmove4",
    "entry __aeabi_memmove8",
    "    cmp r0, r1",
    "    bhi 3f",
    "    adds r0, r2",
    "    adds r1, r2",
    "    rsbs r2, r2, #0",
    "    beq 2f",
    "1:  ldrb r3, [r1, r2]",
    "    strb r3, [r0, r2]",
    "    adds r2, #1",
    "    bne 1b",
    "2:  bx lr",
    "4:  ldrb r3, [r1, r2]",
    "    strb r3, [r0, r2]",
    "entry __aeabi_memcpy",
    "entry __aeabi_memcpy4",
    "entry __aeabi_memcpy8",
    "3:  subs r2, #1",
    "    bcs 4b",
    "    bx lr",
    // r0: to, r1: length, r2: value.
    "entry __aeabi_memclr",
    "entry __aeabi_memclr4",
    "entry __aeabi_memclr8",
    "    movs r2, #0",
    "    b 6f",
    "5:  strb r2, [r0, r1]",
    "entry __aeabi_memset",
    "entry __aeabi_memset4",
    "entry __aeabi_memset8",
    "6:  subs r1, #1",
    "    bcs 5b",
    "    bx lr",
    // r0: a word, and then the number of its leading zeros.
    "entry __clzsi2",
    "    movs r1, r0",
    "    movs r0, #32",
    "    b 8f",
    "7:  subs r0, #1",
    "    lsrs r1, #1",
    "8:  cmp r1, #0",
    "    bne 7b",
    "    bx lr",
    ".popsection",
);
