//! One router on a board of mocks, driven through its links and pins.

mod bench;
mod board;
mod health;
mod packets;
mod ports;
mod records;
mod updates;
