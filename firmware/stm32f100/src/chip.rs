//! The chip's clocks and pins.

use core::convert::Infallible;

use embedded_hal::digital::{ErrorType, OutputPin};
use stm32f1::stm32f100::{GPIOC, Peripherals};

/// The core and both buses.
pub(crate) const CLOCK_HZ: u32 = 24_000_000;

pub(crate) fn set_up(chip: &Peripherals) {
    // Half of the internal 8 MHz, times six. The chip switches over once the PLL has locked.
    chip.RCC.cfgr().write(|cfgr| cfgr.pllmul().mul6());
    chip.RCC.cr().modify(|_, cr| cr.pllon().set_bit());
    chip.RCC.cfgr().modify(|_, cfgr| cfgr.sw().pll());
    chip.RCC.apb1enr().write(|on| on.usart2en().set_bit().usart3en().set_bit());
    chip.RCC.apb2enr().write(|on| {
        on.usart1en().set_bit().iopaen().set_bit().iopben().set_bit().iopcen().set_bit()
    });
    // The pull-ups keep a port without a cable from hearing noise.
    chip.GPIOA.odr().write(|up| up.odr3().set_bit().odr10().set_bit());
    chip.GPIOB.odr().write(|up| up.odr11().set_bit());
    // For an input, the setting that is called `alt_push_pull` means pulled.
    chip.GPIOA.crl().write(|w| w.mode2().output2().cnf2().alt_push_pull().cnf3().alt_push_pull());
    chip.GPIOA.crh().write(|w| w.mode9().output2().cnf9().alt_push_pull().cnf10().alt_push_pull());
    chip.GPIOB
        .crh()
        .write(|w| w.mode10().output2().cnf10().alt_push_pull().cnf11().alt_push_pull());
    chip.GPIOC.crh().write(|w| w.mode9().output2().cnf9().push_pull());
}

/// The status LED on PC9.
pub struct Led(pub(crate) GPIOC);

impl ErrorType for Led {
    type Error = Infallible;
}

impl OutputPin for Led {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.bsrr().write(|bsrr| bsrr.br9().set_bit());
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.bsrr().write(|bsrr| bsrr.bs9().set_bit());
        Ok(())
    }
}
