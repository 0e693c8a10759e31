/* For a board's memory.x to include. That puts a region STACK at the bottom of the chip's RAM, so
   that an overflow faults and overwrites nothing, and leaves one word free above the region RAM. */

_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_stack_end = ORIGIN(STACK);

/* A word that outlasts a reset: see src/reset.rs. It is in no section, not even .uninit, because
   QEMU clears those at each reset. */
_reset_note = ORIGIN(RAM) + LENGTH(RAM);

SECTIONS
{
  /* For the host's tools only. It takes no flash. */
  .hoplabel 0 (INFO) : { KEEP(*(.hoplabel)) }
}
