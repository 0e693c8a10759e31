//! Networks of nodes: provisioned, emulated natively and under QEMU, checked and updated.

mod chip;
mod commands;
mod commissioning;
mod data;
mod dead_nodes;
mod emulation;
mod field;
mod images;
mod qemu;
mod routing;
mod small_chip;
mod support;
mod updates;
mod wiring;
