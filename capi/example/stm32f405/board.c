#include "board.h"

#include <string.h>

#include "hoplabel_descriptor.h"
#include "uart.h"

#define PORTS 5
#define LINKS (PORTS + 1)
#define QUEUE_BYTES 1024
#define INBOX_BYTES 1024
#define REGION_ADDRESS 0x08008000
#define REGION_BYTES 0x8000
#define TICK_MS 64
#define LIGHT_PIN 1 /* of GPIO C */

#if FOR_QEMU
/* QEMU runs the core at this rate whatever the program asks for, and has no unique id. */
#define CORE_HZ 168000000u
#define SERIAL_ADDRESS 0x080FFFF0
#define QEMU_MACHINE "netduinoplus2"
#else
#define CORE_HZ BUS_HZ
#define SERIAL_ADDRESS 0x1FFF7A10
#define QEMU_MACHINE ""
#endif

HOPLABEL_DESCRIPTOR(.ports = PORTS,
                    .frame_bytes = BOARD_FRAME_BYTES,
                    .record_bytes = HOPLABEL_RECORD_ROOM(REGION_BYTES),
                    .region_address = REGION_ADDRESS,
                    .region_bytes = REGION_BYTES,
                    .uf2_family = 0x57755A57,
                    .serial_address = SERIAL_ADDRESS,
                    .chip = "STM32F405RGTx",
                    .qemu_machine = QEMU_MACHINE);

typedef struct {
    char gpio;
    uint8_t number;
} Pin;

/* The ports in order, and then the host. */
static const struct {
    Usart *registers;
    uint8_t irq, alternate_function;
    Pin tx, rx;
} wiring[LINKS] = {
    {(Usart *)0x40011000, IRQ_USART1, 7, {'A', 9}, {'A', 10}},
    {(Usart *)0x40004400, IRQ_USART2, 7, {'A', 2}, {'A', 3}},
    {(Usart *)0x40004800, IRQ_USART3, 7, {'B', 10}, {'B', 11}},
    {(Usart *)0x40004C00, IRQ_UART4, 8, {'A', 0}, {'A', 1}},
    {(Usart *)0x40005000, IRQ_UART5, 8, {'C', 12}, {'D', 2}},
    {(Usart *)0x40011400, IRQ_USART6, 8, {'C', 6}, {'C', 7}},
};

/* The record is read in place, and needs none of this. */
static uint64_t
    memory[HOPLABEL_MEMORY_BYTES(LINKS, BOARD_FRAME_BYTES, QUEUE_BYTES, INBOX_BYTES, 0) / 8];
static Uart uarts[LINKS];
static volatile uint32_t now_ms;
static volatile bool is_woken;

/* The pull-up keeps a port without a cable from hearing noise. */
static void connect(Pin pin, uint32_t alternate_function) {
    Gpio *gpio = GPIO(pin.gpio);
    gpio->afr[pin.number / 8] |= alternate_function << pin.number % 8 * 4;
    gpio->pupdr |= 1u << pin.number * 2;
    gpio->moder |= 2u << pin.number * 2;
}

static void set_light(void *context, bool on) {
    (void)context;
    GPIO('C')->bsrr = (on ? 1u : 1u << 16) << LIGHT_PIN;
}

HoplabelResult board_start(HoplabelRouter **router) {
    RCC_AHB1ENR |= 0xF;        /* GPIO A to D */
    RCC_APB1ENR |= 0xFu << 17; /* USART2 to UART5 */
    RCC_APB2ENR |= 3u << 4;    /* USART1 and USART6 */
    SYSTICK_RELOAD = CORE_HZ / 1000 * TICK_MS - 1;
    SYSTICK_CURRENT = 0;
    SYSTICK_CONTROL = 7; /* on, with its interrupt, from the core's clock */
    GPIO('C')->moder |= 1u << LIGHT_PIN * 2;

    HoplabelLink links[LINKS];
    for (size_t i = 0; i < LINKS; i++) {
        connect(wiring[i].tx, wiring[i].alternate_function);
        connect(wiring[i].rx, wiring[i].alternate_function);
        links[i] = uart_open(&uarts[i], wiring[i].registers, wiring[i].irq);
    }
    HoplabelConfig config = {
        .ports = links,
        .port_count = PORTS,
        .host = &links[PORTS],
        .light = {.set = set_light},
        .flash = {.mapped = (const uint8_t *)REGION_ADDRESS, .region_bytes = REGION_BYTES},
        .frame_bytes = BOARD_FRAME_BYTES,
        .queue_bytes = QUEUE_BYTES,
        .inbox_bytes = INBOX_BYTES,
    };
    memcpy(config.serial, (const void *)SERIAL_ADDRESS, sizeof config.serial);
    return hoplabel_router_init(&config, memory, sizeof memory, router);
}

uint32_t board_now_ms(void) {
    return now_ms;
}

void board_sleep(void) {
    /* With interrupts held back, none can slip in between the test and the sleep. One that is
     * pending still ends the sleep. */
    __asm__ volatile("cpsid i" ::: "memory");
    if (!is_woken) {
        __asm__ volatile("wfi");
    }
    is_woken = false;
    __asm__ volatile("cpsie i" ::: "memory");
}

void board_on_tick(void) {
    now_ms += TICK_MS;
    is_woken = true;
}

void board_on_uart(void) {
    for (size_t i = 0; i < LINKS; i++) {
        uart_service(&uarts[i]);
    }
    is_woken = true;
}
