// Bytes to levels and back, 8N1, for the host and the hardware UARTs.

/** A queue of bytes that leave at the line's pace. */
export class Transmitter {
  queue = [];
  /** Called whenever a byte has left the queue. */
  onRoom = () => {};
  #isBusy = false;

  constructor(clock, baud, drive) {
    Object.assign(this, { clock, baud, drive });
  }

  send(byte) {
    this.queue.push(byte);
    if (!this.#isBusy) this.#next();
  }

  #next() {
    this.#isBusy = this.queue.length > 0;
    if (!this.#isBusy) return;
    const bits = (1 << 9) | (this.queue.shift() << 1);
    const bitNanos = 1e9 / this.baud();
    for (let bit = 0; bit < 10; bit++) {
      this.drive(this.clock.nanos + bit * bitNanos, ((bits >> bit) & 1) === 1);
    }
    this.clock.createAlarm(() => this.#next()).schedule(10 * bitNanos);
    this.onRoom();
  }
}

/** Gives a function that takes levels, and calls `onByte(byte, hasStopBit)` for what they spell. */
export function receiver(clock, baud, onByte) {
  let level = true;
  let samples = null;
  const alarm = clock.createAlarm(() => {
    samples.push(level);
    if (samples[0]) {
      samples = null;
    } else if (samples.length < 10) {
      alarm.schedule(1e9 / baud());
    } else {
      const byte = samples.slice(1, 9).reduce((byte, bit, place) => byte | (bit << place), 0);
      samples = null;
      onByte(byte, level);
    }
  });
  return (newLevel) => {
    if (level && !newLevel && !samples) {
      samples = [];
      alarm.schedule(0.5e9 / baud());
    }
    level = newLevel;
  };
}
