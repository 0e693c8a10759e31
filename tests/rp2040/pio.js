// Runs PIO state machines on the chip's clock. rp2040js runs them on a timer of the host instead,
// and ignores their dividers, delays and joined FIFOs.

import { FIFO } from 'rp2040js';

const [JOIN_TX, JOIN_RX] = [1 << 30, 1 << 31];

export function clockPio(mcu, pio) {
  const wakers = pio.machines.map((machine) => clockMachine(mcu, pio, machine));
  const write = pio.writeUint32.bind(pio);
  pio.run = () => {};
  pio.writeUint32 = (offset, value) => {
    write(offset, value);
    wakers.forEach((wake) => wake());
  };
}

/** Gives a function that has the machine look, at its next tick, whether it can go on. */
function clockMachine(mcu, pio, machine) {
  const { clock } = mcu;
  const checkWait = machine.checkWait.bind(machine);
  const tickNanos = () => ((machine.clockDivInt + machine.clockDivFrac / 256) * 1e9) / mcu.clkSys;
  let [isScheduled, isRunning, hasStarted] = [false, false, false];

  const alarm = clock.createAlarm(() => {
    const cyclesBefore = machine.waiting ? machine.cycles - 1 : machine.cycles;
    isRunning = true;
    if (machine.waiting) checkWait();
    else machine.step();
    isRunning = false;
    pio.checkChangedPins();
    // A stalled machine costs nothing until its pin or its FIFO changes.
    isScheduled = machine.enabled && !machine.waiting;
    if (isScheduled) alarm.schedule((machine.cycles - cyclesBefore) * tickNanos());
  });

  function wake() {
    if (isScheduled || !machine.enabled) return;
    if (!hasStarted && machine.shiftCtrl & JOIN_TX) machine.txFIFO = new FIFO(8);
    if (!hasStarted && machine.shiftCtrl & JOIN_RX) machine.rxFIFO = new FIFO(8);
    isScheduled = hasStarted = true;
    alarm.schedule(tickNanos() - (clock.nanos % tickNanos()));
  }

  machine.checkWait = () => (isRunning ? checkWait() : wake());
  return wake;
}
