//! The constants of the `product` format, which the encoder shares.

/// Width of the kind, at the start of the local part.
pub const KIND_BITS: u32 = 3;
/// The kind of a whole product of paths and rings.
pub const AXES: u8 = 0;
/// The kind of a network in which each link crosses one edge of one tree.
pub const TREES: u8 = 1;
/// The kind of a network in which each link crosses an edge in two of three trees.
pub const TRIANGLES: u8 = 2;

/// Widths of an axis's fields: its coordinate's bits, whether it is a ring, and two ports. No
/// node of a product within the limit on nodes has more than 30 links.
pub const AXIS: [u32; 4] = [5, 1, 5, 5];

/// Width of the number of trees.
pub const TREE_COUNT_BITS: u32 = 8;
/// Width of a link's direction in a tree.
pub const DIRECTION_BITS: u32 = 2;
/// No direction: the end of a tree's links.
pub const END: u32 = 0;
/// Toward the root.
pub const UP: u32 = 1;
/// Down the heavy path.
pub const ONWARD: u32 = 2;
/// Down a light edge, whose codeword follows.
pub const ASIDE: u32 = 3;
