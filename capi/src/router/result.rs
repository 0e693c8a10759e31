//! How a call to the router ends.

use core::ffi::c_char;

use hoplabel_router::{Cause, Fault};

/// How a call to the router ended. Every error is negative, and later releases may add more.
#[repr(i32)]
#[derive(Clone, Copy, Debug)]
pub enum HoplabelResult {
    /// It is done, and any answer has been written.
    Ok = 0,
    /// No bytes moved, no packet waits, or there is no such peer or counter.
    Nothing = 1,

    /// A pointer or a function that is needed is null.
    NullPointer = -1,
    /// A pointer is not aligned for its type.
    Misaligned = -2,
    /// A number in the configuration is out of range.
    BadConfig = -3,
    /// The memory is too small for the configuration.
    TooLittleMemory = -4,
    /// The answer does not fit in the buffer.
    BufferTooSmall = -5,

    /// This node has no usable record. `hoplabel_router_name` says why.
    NoRecord = -16,
    /// The packet is too long for a frame.
    Oversized = -17,
    /// The address is of another network, or of another label set of this one.
    OtherTable = -18,
    /// The address cannot be read, or the record has no peer with that role.
    BadAddress = -19,
    /// The destination is in another component.
    Unreachable = -20,
    /// The port is down, and there is no way around.
    LinkDown = -21,
    /// The port's queue is full. Poll, and try again.
    QueueFull = -22,
    /// The packet is for this node, whose inbox is full.
    InboxFull = -23,
    /// The packet is too long for the next node's frames.
    TooLargeForNext = -24,
    /// The packet was dropped for another reason, which the counters show.
    Dropped = -31,

    /// No record was ever written.
    RecordBlank = -32,
    /// The record's CRC is wrong, or it cannot be read.
    RecordDamaged = -33,
    /// The record is of a version that this library does not read.
    RecordVersion = -34,
    /// The record's scheme is not built into this library.
    RecordScheme = -35,
    /// The record, or the network's addresses, are too long for the configuration.
    RecordTooLarge = -36,
    /// The record has a cable on a port that the configuration lacks.
    RecordPort = -37,
}

/// A `HoplabelResult` in words, as a string that is never null and never freed.
#[unsafe(no_mangle)]
pub extern "C" fn hoplabel_result_text(result: i32) -> *const c_char {
    // C may pass any number, which must not become a Rust enum.
    let texts = &[
        (HoplabelResult::Ok, c"ok"),
        (HoplabelResult::Nothing, c"nothing"),
        (HoplabelResult::NullPointer, c"null pointer"),
        (HoplabelResult::Misaligned, c"misaligned pointer"),
        (HoplabelResult::BadConfig, c"configuration out of range"),
        (HoplabelResult::TooLittleMemory, c"too little memory"),
        (HoplabelResult::BufferTooSmall, c"buffer too small"),
        (HoplabelResult::NoRecord, c"no usable record"),
        (HoplabelResult::Oversized, c"packet too long"),
        (HoplabelResult::OtherTable, c"address of another label set"),
        (HoplabelResult::BadAddress, c"bad address"),
        (HoplabelResult::Unreachable, c"unreachable"),
        (HoplabelResult::LinkDown, c"link down"),
        (HoplabelResult::QueueFull, c"queue full"),
        (HoplabelResult::InboxFull, c"inbox full"),
        (HoplabelResult::TooLargeForNext, c"packet too long for the next node"),
        (HoplabelResult::Dropped, c"dropped"),
        (HoplabelResult::RecordBlank, c"record blank"),
        (HoplabelResult::RecordDamaged, c"record damaged"),
        (HoplabelResult::RecordVersion, c"record of an unknown version"),
        (HoplabelResult::RecordScheme, c"record's scheme not built in"),
        (HoplabelResult::RecordTooLarge, c"record too large"),
        (HoplabelResult::RecordPort, c"record needs a missing port"),
    ];
    let known = texts.iter().find(|&&(known, _)| known as i32 == result);
    known.map_or(c"unknown result", |(_, text)| text).as_ptr()
}

/// Lets the body of a C function use `?`.
pub(super) fn attempt(body: impl FnOnce() -> Result<(), HoplabelResult>) -> HoplabelResult {
    body().err().unwrap_or(HoplabelResult::Ok)
}

impl From<Cause> for HoplabelResult {
    fn from(cause: Cause) -> Self {
        match cause {
            Cause::NoRecord => Self::NoRecord,
            Cause::Oversized => Self::Oversized,
            Cause::OtherTable => Self::OtherTable,
            Cause::BadAddress => Self::BadAddress,
            Cause::Unreachable => Self::Unreachable,
            Cause::LinkDown => Self::LinkDown,
            Cause::QueueFull => Self::QueueFull,
            Cause::InboxFull => Self::InboxFull,
            _ => Self::Dropped,
        }
    }
}

impl From<Fault> for HoplabelResult {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Blank => Self::RecordBlank,
            Fault::Damaged => Self::RecordDamaged,
            Fault::Version => Self::RecordVersion,
            Fault::Scheme => Self::RecordScheme,
            Fault::TooLarge => Self::RecordTooLarge,
            Fault::Port => Self::RecordPort,
            _ => Self::NoRecord,
        }
    }
}
