MEMORY
{
  VECTORS (r) : ORIGIN = 0x08000000, LENGTH = 32K
  /* The record region, sectors 2 and 3, lies between these two. */
  FLASH (rx)  : ORIGIN = 0x08010000, LENGTH = 960K
  /* The stack lies below everything else, so that an overflow faults and overwrites nothing. */
  STACK (rw)  : ORIGIN = 0x20000000, LENGTH = 6K
  RAM (rw)    : ORIGIN = 0x20001800, LENGTH = 122K
}

ENTRY(reset_handler)

SECTIONS
{
  .vectors : { LONG(ORIGIN(STACK) + LENGTH(STACK)) KEEP(*(.vectors)) } > VECTORS
  .text : { *(.text .text.* .rodata .rodata.*) } > FLASH
  .ARM.exidx : { *(.ARM.exidx .ARM.exidx.*) } > FLASH
  .data : { data_start = .; *(.data .data.*) data_end = .; } > RAM AT > FLASH
  .bss (NOLOAD) : { bss_start = .; *(.bss .bss.* COMMON) bss_end = .; } > RAM AT > RAM
  data_in_flash = LOADADDR(.data);

  /* For the host's tools only. It takes no flash. */
  .hoplabel 0 (INFO) : { KEEP(*(.hoplabel)) }
}
