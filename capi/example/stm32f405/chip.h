/* The few registers of the STM32F405 that this program uses. */

#ifndef CHIP_H
#define CHIP_H

#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))

#define SYSTICK_CONTROL REGISTER(0xE000E010)
#define SYSTICK_RELOAD REGISTER(0xE000E014)
#define SYSTICK_CURRENT REGISTER(0xE000E018)
#define NVIC_ENABLE(irq) (REGISTER(0xE000E100 + (irq) / 32 * 4) = 1u << (irq) % 32)
#define NVIC_DISABLE(irq) (REGISTER(0xE000E180 + (irq) / 32 * 4) = 1u << (irq) % 32)
#define SCB_AIRCR REGISTER(0xE000ED0C)
#define SCB_CPACR REGISTER(0xE000ED88)

#define RCC_AHB1ENR REGISTER(0x40023830)
#define RCC_APB1ENR REGISTER(0x40023840)
#define RCC_APB2ENR REGISTER(0x40023844)

typedef volatile struct {
    uint32_t moder, otyper, ospeedr, pupdr, idr, odr, bsrr, lckr, afr[2];
} Gpio;

#define GPIO(letter) ((Gpio *)(0x40020000 + 0x400 * ((letter) - 'A')))

typedef volatile struct {
    uint32_t sr, dr, brr, cr1;
} Usart;

enum { SR_PE = 1, SR_FE = 2, SR_NF = 4, SR_ORE = 8, SR_RXNE = 0x20, SR_TXE = 0x80 };
enum { CR1_RE = 4, CR1_TE = 8, CR1_RXNEIE = 0x20, CR1_TXEIE = 0x80, CR1_UE = 0x2000 };

enum {
    IRQ_USART1 = 37,
    IRQ_USART2 = 38,
    IRQ_USART3 = 39,
    IRQ_UART4 = 52,
    IRQ_UART5 = 53,
    IRQ_USART6 = 71,
    IRQ_COUNT = 82
};

/* The internal oscillator, which is exact enough only near room temperature. */
#define BUS_HZ 16000000u

#endif
