// One direction of a cable, as the levels that it carries.

/** How long a level takes along a wire. Each chip can run this far ahead without the others. */
export const DELAY_NANOS = 50_000;

export class Wire {
  #clock;
  #onLevel = () => {};
  #level = true;

  /** Makes `onLevel` the far end, in place of any other. It is called on the time of `clock`. */
  listen(clock, onLevel) {
    this.#clock = clock;
    this.#onLevel = onLevel;
  }

  /** Sets the near end's level, at that time. */
  drive(nanos, level) {
    if (level === this.#level) return;
    this.#level = level;
    const [clock, onLevel] = [this.#clock, this.#onLevel];
    clock?.createAlarm(() => onLevel(level)).schedule(Math.max(0, nanos + DELAY_NANOS - clock.nanos));
  }
}
