//! The constants of the `separator` format, which the encoder shares.

/// Zeros at the start of a number.
pub const MAX_ZEROS: u32 = 24;
/// Ports in an exit list.
pub const MAX_LISTED_EXITS: u32 = 8;
/// Order of the code for a level's count of portals.
pub const COUNT_ORDER: u32 = 1;
/// Order of the code for the width of a port.
pub const PORT_BITS_ORDER: u32 = 2;
/// The width of a branch is written as what it falls short of this.
pub const USUAL_BRANCH_BITS: u32 = 1;

/// How the portals of one level are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// Width of the first portal's position. 0 if the cut is one node.
    pub position_bits: u32,
    /// Width of the first portal's distance.
    pub distance_bits: u32,
    /// 0 if every exit is 0 and left out; else one more than the order of their code.
    pub exit_code: u32,
    /// 0 if the cut is a set, whose positions are indexes. Else the cut is a walk, whose
    /// positions are distances along it, and this is the unit of a gap.
    pub stride: u32,
    /// Order of the code for gaps in position.
    pub gap_order: u32,
    /// Order of the code for changes in distance.
    pub change_order: u32,
}

impl Layout {
    /// What the first level's layout is written as a change from.
    pub const START: Self = Self {
        position_bits: 3,
        distance_bits: 3,
        exit_code: 0,
        stride: 0,
        gap_order: 0,
        change_order: 0,
    };
}
