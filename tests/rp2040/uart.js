// Gives one of rp2040js's UARTs what it lacks: pins, a FIFO for sending, and error flags.

import { Transmitter, receiver } from './serial.js';

const FIFO_BYTES = 32;
const FUNCTION_UART = 2;
const [DATA_FRAMING_ERROR, DATA_OVERRUN] = [1 << 8, 1 << 11];
const [FLAG_TX_FULL, FLAG_TX_EMPTY] = [1 << 5, 1 << 7];
const FLAGS_REGISTER = 0x18;
const TX_INTERRUPT = 1 << 5;

export function isUartPin(pin) {
  return pin.functionSelect === FUNCTION_UART;
}

/** Has `uart` send through `drive`, and gives the function that takes its input's levels. */
export function connectUart(mcu, uart, drive) {
  const baud = () => uart.baudRate;
  const transmitter = new Transmitter(mcu.clock, baud, drive);
  const { queue } = transmitter;

  uart.checkInterrupts = () => {
    mcu.setInterrupt(uart.irq, (uart.interruptStatus & uart.interruptMask) !== 0);
  };
  // As on the chip, the interrupt comes when the FIFO drains to half, and not while it is empty.
  transmitter.onRoom = () => {
    if (queue.length === FIFO_BYTES / 2) uart.interruptStatus |= TX_INTERRUPT;
    uart.checkInterrupts();
  };
  uart.onByte = (byte) => {
    if (queue.length < FIFO_BYTES) transmitter.send(byte);
    if (queue.length > FIFO_BYTES / 2) uart.interruptStatus &= ~TX_INTERRUPT;
    uart.checkInterrupts();
  };
  const read = uart.readUint32.bind(uart);
  uart.readUint32 = (offset) => {
    if (offset !== FLAGS_REGISTER || queue.length === 0) return read(offset);
    return (read(offset) & ~FLAG_TX_EMPTY) | (queue.length === FIFO_BYTES ? FLAG_TX_FULL : 0);
  };

  let overrun = 0;
  const take = receiver(mcu.clock, baud, (byte, hasStopBit) => {
    if (uart.rxFIFO.full) {
      overrun = DATA_OVERRUN;
    } else {
      uart.feedByte(byte | overrun | (hasStopBit ? 0 : DATA_FRAMING_ERROR));
      overrun = 0;
    }
  });
  return (level) => uart.enabled && take(level);
}
