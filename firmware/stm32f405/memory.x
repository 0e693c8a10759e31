MEMORY
{
  FLASH : ORIGIN = 0x08000000, LENGTH = 1024K
  STACK : ORIGIN = 0x20000000, LENGTH = 8K
  RAM   : ORIGIN = 0x20002000, LENGTH = 120K - 4
}

/* The code starts behind the record region, which is sectors 2 and 3: see src/flash.rs. */
_stext = ORIGIN(FLASH) + 64K;

INCLUDE layout.x
