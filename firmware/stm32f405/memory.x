MEMORY
{
  FLASH : ORIGIN = 0x08000000, LENGTH = 1024K
  /* The stack lies below everything else, so that an overflow faults and overwrites nothing. */
  STACK : ORIGIN = 0x20000000, LENGTH = 6K
  RAM   : ORIGIN = 0x20001800, LENGTH = 122K - 4
}

/* A word that outlasts a reset: see src/reset.rs. It is in no section, not even .uninit, because
   QEMU clears those at each reset. */
_reset_note = ORIGIN(RAM) + LENGTH(RAM);

_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_stack_end = ORIGIN(STACK);

/* The code starts behind the record region, which is sectors 2 and 3: see src/flash.rs. */
_stext = ORIGIN(FLASH) + 64K;

SECTIONS
{
  /* For the host's tools only. It takes no flash. */
  .hoplabel 0 (INFO) : { KEEP(*(.hoplabel)) }
}
