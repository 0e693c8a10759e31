/* build.rs gives the sizes. The record region is the last 4 KB of the flash: see src/flash.rs. */
MEMORY
{
  FLASH : ORIGIN = 0x08000000, LENGTH = 124K
  STACK : ORIGIN = 0x20000000, LENGTH = _stack_bytes
  RAM   : ORIGIN = 0x20000000 + _stack_bytes, LENGTH = _ram_bytes - _stack_bytes - 4
}

INCLUDE layout.x

/* For the Cortex-M0, cortex-m-rt ends the vector table at interrupt 31. The USARTs are 37 to 39. */
SECTIONS
{
  .usart_vectors ORIGIN(FLASH) + 4 * (16 + 37) : { KEEP(*(.usart_vectors)) } > FLASH
} INSERT AFTER .vector_table;

_stext = ORIGIN(FLASH) + 4 * (16 + 40);
