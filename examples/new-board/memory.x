MEMORY
{
  FLASH : ORIGIN = 0x08000000, LENGTH = 512K
  STACK : ORIGIN = 0x20000000, LENGTH = 16K
  RAM   : ORIGIN = 0x20004000, LENGTH = 112K - 4
}

/* The record region is sectors 2 and 3, and the code starts behind them. */
_stext = ORIGIN(FLASH) + 64K;

INCLUDE layout.x
