//! The sizes past which input is refused at once.

/// Nodes in a network.
pub const MAX_NODES: usize = 1 << 24;

/// Cables in a network.
pub const MAX_CABLES: usize = 1 << 26;

/// Cable ends at one node: a port is a `u16`.
pub const MAX_PORTS: usize = 1 << 16;

/// Bytes in a node's name, display label or port name.
pub const MAX_NAME_BYTES: usize = 4096;

/// Bytes in all names of one kind together.
pub const MAX_TEXT_BYTES: usize = 1 << 31;

/// Bytes in all labels of a network together.
pub const MAX_LABEL_BYTES: u64 = 1 << 32;

/// Bytes in one address: the most that a label's header can state.
pub const MAX_ADDRESS_BYTES: usize = (1 << 20) - 1;

/// Cortex-M4 instructions in the worst query of labels that count as
/// [constant-time](crate::Table::is_constant_time).
pub const CONSTANT_TIME_INSTRUCTIONS: u32 = 2000;
