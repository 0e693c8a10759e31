// Runs a network of Picos, and a host's serial port at one of them.
//
// Each line of standard input is a command in JSON, as `[name, ...arguments]`, and gets one line of
// JSON in answer. Time passes only during `run`, so the speed of this machine changes nothing.

import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

import { Simulator } from 'rp2040js';

import { Flash } from './flash.js';
import { Pico } from './pico.js';
import { Transmitter, receiver } from './serial.js';
import { DELAY_NANOS } from './wire.js';

const BAUD = 115_200;

const picos = new Map();
const { clock } = new Simulator();
const received = [];
let host;

/** A serial port that sends into a link. */
function transmitterTo(name, link, baud) {
  const wire = picos.get(name).links[link].in;
  return new Transmitter(clock, () => baud, (nanos, level) => wire.drive(nanos, level));
}

const commands = {
  add(name) {
    picos.set(name, new Pico(new Flash([1, 2, 3, 4, 5, 6, 7, picos.size])));
  },

  cable(name, port, otherName, otherPort) {
    const [near, far] = [picos.get(name).links[port], picos.get(otherName).links[otherPort]];
    [near.in, far.in] = [far.out, near.out];
  },

  attach(name) {
    host = transmitterTo(name, 'host', BAUD);
    picos.get(name).links.host.out.listen(clock, receiver(clock, () => BAUD, (byte) => received.push(byte)));
  },

  /** Drags a file onto each Pico. The boot ROM then restarts it by way of the watchdog. */
  flash(folder) {
    picos.forEach((pico, name) => {
      pico.flash.drop(readFileSync(`${folder}/${name}.uf2`));
      pico.start(clock.nanos, { byWatchdog: true });
    });
  },

  cutPower() {
    picos.forEach((pico) => pico.start(clock.nanos, { byWatchdog: false }));
  },

  send(bytes) {
    bytes.forEach((byte) => host.send(byte));
  },

  /** Lets that much time pass, and gives what the host has received. */
  run(micros) {
    const end = clock.nanos + 1000 * micros;
    while (clock.nanos < end) {
      const next = clock.nanos + DELAY_NANOS;
      picos.forEach((pico) => pico.runUntil(next));
      clock.tick(DELAY_NANOS);
    }
    return received.splice(0);
  },

  /** Sends bytes into a port that has no cable. */
  feed(name, port, bytes, baud) {
    const transmitter = transmitterTo(name, port, baud);
    bytes.forEach((byte) => transmitter.send(byte));
  },

  /** Stops a core for that long. */
  stall(name, micros) {
    picos.get(name).stall(1000 * micros);
  },

  /** Holds the wire into a port low for that long. */
  short(name, port, micros) {
    const wire = picos.get(name).links[port].in;
    wire.drive(clock.nanos, false);
    wire.drive(clock.nanos + 1000 * micros, true);
  },

  pins(name) {
    return picos.get(name).pins;
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const [name, ...parameters] = JSON.parse(line);
  console.log(JSON.stringify(commands[name](...parameters) ?? null));
}
