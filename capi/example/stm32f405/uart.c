#include "uart.h"

#define BAUD 115200u
#define LISTENING (CR1_UE | CR1_TE | CR1_RE | CR1_RXNEIE)

void uart_service(Uart *uart) {
    Usart *registers = uart->registers;
    if (!registers) {
        return;
    }
    /* Room to send only has to wake the main loop, which writes the next byte itself. */
    if (registers->sr & SR_TXE) {
        registers->cr1 = LISTENING;
    }
    while (uart->head - uart->tail < UART_RING_BYTES) {
        uint32_t status = registers->sr;
        if (!(status & (SR_RXNE | SR_ORE))) {
            return;
        }
        uint8_t byte = (uint8_t)registers->dr;
        uart->seen.errors += (status & (SR_PE | SR_FE | SR_NF)) != 0;
        uart->seen.overruns += (status & SR_ORE) != 0;
        if (status & SR_RXNE) {
            uart->ring[uart->head % UART_RING_BYTES] = byte;
            uart->head++;
        }
    }
    /* With no room, the next byte stays in the UART, which flags an overrun if that loses any. */
    NVIC_DISABLE(uart->irq);
}

static size_t uart_read(void *context, uint8_t *bytes, size_t capacity) {
    Uart *uart = context;
    size_t count = 0;
    while (count < capacity && uart->tail != uart->head) {
        bytes[count++] = uart->ring[uart->tail % UART_RING_BYTES];
        uart->tail++;
    }
    NVIC_ENABLE(uart->irq);
    return count;
}

static size_t uart_write(void *context, const uint8_t *bytes, size_t length) {
    Usart *registers = ((Uart *)context)->registers;
    size_t count = 0;
    while (count < length && registers->sr & SR_TXE) {
        registers->dr = bytes[count++];
    }
    if (count < length) {
        registers->cr1 = LISTENING | CR1_TXEIE;
    }
    return count;
}

static void uart_take_errors(void *context, HoplabelLinkErrors *errors) {
    Uart *uart = context;
    HoplabelLinkErrors seen = uart->seen;
    errors->errors = seen.errors - uart->reported.errors;
    errors->overruns = seen.overruns - uart->reported.overruns;
    uart->reported = seen;
}

HoplabelLink uart_open(Uart *uart, Usart *registers, unsigned irq) {
    registers->brr = (BUS_HZ + BAUD / 2) / BAUD;
    registers->cr1 = LISTENING;
    uart->irq = irq;
    /* The interrupt of another UART may come at any time, and takes this one for open from here. */
    __asm__ volatile("" ::: "memory");
    uart->registers = registers;
    NVIC_ENABLE(irq);
    return (HoplabelLink){
        .context = uart, .read = uart_read, .write = uart_write, .take_errors = uart_take_errors};
}
