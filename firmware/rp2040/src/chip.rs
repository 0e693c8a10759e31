//! The chip's clocks and pins.

use hoplabel_cortex_m::clock;
use rp2040_hal::gpio::bank0::Gpio25;
use rp2040_hal::gpio::{FunctionSioOutput, Pin, Pins, PullDown, PullUp};
use rp2040_hal::{Clock, Sio, Watchdog, pac};

use crate::{pio, uart, watchdog};

const CRYSTAL_HZ: u32 = 12_000_000;

/// The status LED.
pub type Led = Pin<Gpio25, FunctionSioOutput, PullDown>;

/// Starts the clocks and the watchdog, and gives each link its pins and its speed.
pub(crate) fn set_up() -> Led {
    let (Some(core), Some(mut chip)) = (cortex_m::Peripherals::take(), pac::Peripherals::take())
    else {
        panic!("the peripherals are taken");
    };
    watchdog::find_reset_cause(&chip.WATCHDOG, &chip.RESETS);
    let (mut dog, resets) = (Watchdog::new(chip.WATCHDOG), &mut chip.RESETS);
    let (crystal, plls) = (chip.XOSC, (chip.PLL_SYS, chip.PLL_USB));
    let clocks = rp2040_hal::clocks::init_clocks_and_plls(
        CRYSTAL_HZ,
        crystal,
        chip.CLOCKS,
        plls.0,
        plls.1,
        resets,
        &mut dog,
    );
    let Ok(clocks) = clocks else { panic!("the clocks do not start") };
    let core_hz = clocks.system_clock.freq().raw();
    watchdog::start(&mut dog);
    clock::start(core.SYST, core_hz, watchdog::feed);
    // It keeps the time while the flash is busy.
    rp2040_hal::Timer::new(chip.TIMER, resets, &clocks);

    let pins = Pins::new(chip.IO_BANK0, chip.PADS_BANK0, Sio::new(chip.SIO).gpio_bank0, resets);
    // The pull-up keeps a port without a cable from hearing noise.
    macro_rules! pair {
        ($tx:ident, $rx:ident) => {
            (pins.$tx, pins.$rx.into_pull_type::<PullUp>())
        };
    }
    let ((tx0, rx0), (tx1, rx1)) = (pair!(gpio0, gpio1), pair!(gpio4, gpio5));
    let bus = clocks.peripheral_clock.freq();
    uart::start(chip.UART0, (tx0.into_function(), rx0.into_function()), resets, bus);
    uart::start(chip.UART1, (tx1.into_function(), rx1.into_function()), resets, bus);

    pio::start(chip.PIO0, pair!(gpio8, gpio9), pair!(gpio12, gpio13), resets, core_hz);
    pio::start(chip.PIO1, pair!(gpio16, gpio17), pair!(gpio20, gpio21), resets, core_hz);
    pins.gpio25.into_push_pull_output()
}
