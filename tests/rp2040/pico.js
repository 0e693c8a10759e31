// One Raspberry Pi Pico, with a pair of wires at each of its links.

import { GPIOPinState, RP2040 } from 'rp2040js';

import { clockPio } from './pio.js';
import { boot } from './rom.js';
import { connectUart, isUartPin } from './uart.js';
import { Wire } from './wire.js';

/** The TX pins that the manual gives. RX is the next one. */
const TX_PINS = { host: 0, 0: 4, 1: 8, 2: 12, 3: 16, 4: 20 };
const UART_TX_PINS = [0, 4];
const LED_PIN = 25;
const [WATCHDOG, WATCHDOG_TIMER] = [0x40058, 1];
const [RESETS, ALL_IN_RESET] = [0x4000_c000, 0x1ff_ffff];

export class Pico {
  /** For each link, the wires `out` and `in`. */
  links = {};
  #mcu;
  #stalledUntil = 0;
  #hasWatchdogFired = false;

  constructor(flash) {
    this.flash = flash;
    for (const link in TX_PINS) this.links[link] = { out: new Wire(), in: new Wire() };
  }

  /** Whether the LED is lit, and the pins that are pulled up. */
  get pins() {
    const { gpio } = this.#mcu;
    const pulledUp = gpio.filter((pin) => pin.pullupEnabled && !pin.pulldownEnabled);
    return {
      isLit: gpio[LED_PIN].value === GPIOPinState.High,
      pulledUp: pulledUp.map((pin) => pin.index),
    };
  }

  /** Resets the chip. Only the watchdog's scratch registers outlast that here. */
  start(nanos, { byWatchdog, scratch = [] }) {
    const mcu = (this.#mcu = new RP2040());
    mcu.clock.tick(nanos);
    mcu.logger = { debug() {}, info() {}, warn: complain, error: complain };
    const watchdog = mcu.peripherals[WATCHDOG];
    watchdog.reason = byWatchdog ? WATCHDOG_TIMER : 0;
    watchdog.scratchData.set(scratch);
    watchdog.onWatchdogTrigger = () => {
      // rp2040js would fire it again and again, without time passing.
      watchdog.alarm.enable = false;
      this.#hasWatchdogFired = true;
    };
    mcu.writeUint32(RESETS, ALL_IN_RESET);
    [this.#stalledUntil, this.#hasWatchdogFired] = [0, false];
    mcu.pio.forEach((pio) => clockPio(mcu, pio));
    for (const [link, pin] of Object.entries(TX_PINS)) this.#connect(this.links[link], pin);
    boot(mcu, this.flash, (nanos) => this.stall(nanos));
  }

  /** Holds the core, while the rest of the chip runs on. */
  stall(nanos) {
    this.#stalledUntil = this.#mcu.clock.nanos + nanos;
  }

  runUntil(nanos) {
    const mcu = this.#mcu;
    const { core, clock } = mcu;
    while (clock.nanos < nanos) {
      if (clock.nanos < this.#stalledUntil) {
        clock.tick(Math.min(nanos, this.#stalledUntil) - clock.nanos);
      } else if (!core.waiting) {
        clock.tick((core.executeInstruction() * 1e9) / mcu.clkSys);
      } else if (core.interruptsUpdated && core.checkForInterrupts()) {
        core.waiting = false;
      } else {
        clock.tick(Math.min(nanos - clock.nanos, clock.nanosToNextAlarm || 1));
      }
    }
    if (this.#hasWatchdogFired) {
      this.start(nanos, { byWatchdog: true, scratch: mcu.peripherals[WATCHDOG].scratchData });
    }
  }

  #connect(link, txPin) {
    const mcu = this.#mcu;
    const [tx, rx] = [mcu.gpio[txPin], mcu.gpio[txPin + 1]];
    // The far end's pull-up holds the wire high until this one drives it.
    tx.addListener((state) => link.out.drive(mcu.clock.nanos, state !== GPIOPinState.Low));
    const drive = (nanos, level) => isUartPin(tx) && link.out.drive(nanos, level);
    const uart = mcu.uart[UART_TX_PINS.indexOf(txPin)];
    const toUart = uart && connectUart(mcu, uart, drive);
    rx.setInputValue(true);
    link.in.listen(mcu.clock, (level) => (isUartPin(rx) ? toUart(level) : rx.setInputValue(level)));
  }
}

function complain(part, message) {
  if (!message.startsWith('Unimplemented') && !message.includes('clkDivRestart')) {
    throw new Error(`${part}: ${message}`);
  }
}
