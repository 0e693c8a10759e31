/* A UART as one of the router's links. */

#ifndef UART_H
#define UART_H

#include "chip.h"
#include "hoplabel_router.h"

/* A power of two. It is eleven milliseconds of input: how long the main loop may stay away. */
#define UART_RING_BYTES 128u

typedef struct {
    Usart *registers;
    unsigned irq;
    /* Only the interrupt moves `head`, and only the main loop `tail`. */
    volatile uint32_t head, tail;
    volatile uint8_t ring[UART_RING_BYTES];
    /* The interrupt counts these up, and `reported` follows them. */
    volatile HoplabelLinkErrors seen;
    HoplabelLinkErrors reported;
} Uart;

/* Turns the UART on, at 115,200 baud, 8N1. Its clock and its pins must be set up already. */
HoplabelLink uart_open(Uart *uart, Usart *registers, unsigned irq);

/* For the interrupt handler. It does nothing to a UART that is not open. */
void uart_service(Uart *uart);

#endif
