/* The vector table, and what runs before main. */

#include <string.h>

#include "board.h"
#include "chip.h"

extern char data_start[], data_end[], data_in_flash[], bss_start[], bss_end[];

int main(void);

static void restart(void) {
    SCB_AIRCR = 0x05FA0004;
    for (;;) {
    }
}

void reset_handler(void) {
    /* A hard-float build may use the floating-point unit anywhere. */
    SCB_CPACR |= 0xFu << 20;
    __asm__ volatile("dsb; isb" ::: "memory");
    memcpy(data_start, data_in_flash, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
    main();
    restart();
}

/* The linker script puts entry 0, the stack pointer, in front. */
#define EXCEPTION(number) ((number) - 1)
#define INTERRUPT(irq) EXCEPTION(16 + (irq))

__attribute__((section(".vectors"), used))
static void (*const vectors[INTERRUPT(IRQ_COUNT)])(void) = {
    [EXCEPTION(1)] = reset_handler,
    [EXCEPTION(2)] = restart, /* NMI */
    [EXCEPTION(3)] = restart, /* any fault */
    [EXCEPTION(15)] = board_on_tick,
    [INTERRUPT(IRQ_USART1)] = board_on_uart,
    [INTERRUPT(IRQ_USART2)] = board_on_uart,
    [INTERRUPT(IRQ_USART3)] = board_on_uart,
    [INTERRUPT(IRQ_UART4)] = board_on_uart,
    [INTERRUPT(IRQ_UART5)] = board_on_uart,
    [INTERRUPT(IRQ_USART6)] = board_on_uart,
};
