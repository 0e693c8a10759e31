/* The router on an STM32F405, with the pins and the record region of firmware/stm32f405. */

#ifndef BOARD_H
#define BOARD_H

#include "hoplabel_router.h"

#define BOARD_FRAME_BYTES 768

/* Sets up the chip and starts the router. */
HoplabelResult board_start(HoplabelRouter **router);

/* Milliseconds since the start, in steps of 64. */
uint32_t board_now_ms(void);

/* Sleeps until a UART or the clock has moved, unless one has since the last call. */
void board_sleep(void);

/* Interrupt handlers. */
void board_on_tick(void);
void board_on_uart(void);

#endif
