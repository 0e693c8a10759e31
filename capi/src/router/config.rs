//! What a C program says about its board.

use core::ffi::c_void;

use hoplabel_router::wire::slot;

use super::result::HoplabelResult;

/// The least `frame_bytes`, which holds the router's own messages.
pub const HOPLABEL_MIN_FRAME_BYTES: usize = 128;
/// The most `frame_bytes`.
pub const HOPLABEL_MAX_FRAME_BYTES: usize = 65535;
/// The least by which `queue_bytes` exceeds `frame_bytes`.
pub const HOPLABEL_QUEUE_SPARE_BYTES: usize = 128;

/// What has gone wrong on a link, below the frames.
#[repr(C)]
#[derive(Default)]
pub struct HoplabelLinkErrors {
    /// Framing, parity and noise errors, and breaks.
    pub errors: u32,
    /// The times that bytes were lost because they were not read in time.
    pub overruns: u32,
}

/// An output pin, or none if `set` is null.
#[repr(C)]
pub struct HoplabelPin {
    /// Passed to `set`.
    pub context: *mut c_void,
    /// Turns what the pin drives on or off.
    pub set: Option<unsafe extern "C" fn(context: *mut c_void, on: bool)>,
}

/// A full-duplex byte stream that buffers its input between two polls. No function may wait.
#[repr(C)]
pub struct HoplabelLink {
    /// Passed to each function.
    pub context: *mut c_void,
    /// Copies up to `capacity` bytes that have arrived, and returns how many, which may be 0.
    pub read: Option<
        unsafe extern "C" fn(context: *mut c_void, bytes: *mut u8, capacity: usize) -> usize,
    >,
    /// Takes up to `length` bytes to send, and returns how many, which may be 0.
    pub write: Option<
        unsafe extern "C" fn(context: *mut c_void, bytes: *const u8, length: usize) -> usize,
    >,
    /// Optional. Fills in the errors since its last call; both counts are 0 beforehand. It is called
    /// whenever the clock has moved.
    pub take_errors:
        Option<unsafe extern "C" fn(context: *mut c_void, errors: *mut HoplabelLinkErrors)>,
    /// Optional. A transceiver's enable pin, which is turned on before the link is written.
    pub transceiver: HoplabelPin,
    /// How long that pin stays on after the last write: the time that the link needs to send all it
    /// can hold, plus one step of the clock.
    pub linger_ms: u32,
}

/// The record region: two slots of equal size, each a whole number of erase units.
///
/// Offsets count from the region's start, and each function returns whether it succeeded.
#[repr(C)]
pub struct HoplabelFlash {
    /// Passed to each function.
    pub context: *mut c_void,
    /// The size of the region, a multiple of 64.
    pub region_bytes: u32,
    /// The region's address if it is memory-mapped, and else null. The record is then read in place.
    pub mapped: *const u8,
    /// Needed unless the region is mapped. Offsets and lengths are multiples of 32.
    pub read: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            offset: u32,
            bytes: *mut u8,
            length: usize,
        ) -> bool,
    >,
    /// Needed with the feature `update`. Offsets and lengths are multiples of 32, and `bytes` may
    /// have any alignment.
    pub write: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            offset: u32,
            bytes: *const u8,
            length: usize,
        ) -> bool,
    >,
    /// Needed with the feature `update`. Sets at least `length` bytes to 0xFF. `offset` is the start
    /// of a slot, and the rest of that slot may be erased too.
    pub erase: Option<unsafe extern "C" fn(context: *mut c_void, offset: u32, length: u32) -> bool>,
}

/// Why the chip last started, which `hoplabel check` reports.
#[repr(u8)]
#[derive(Clone, Copy)]
pub enum HoplabelResetCause {
    /// It was powered up or reset on purpose, or the program cannot tell.
    Normal = 0,
    /// The program hung, and the watchdog ran out.
    Watchdog = 1,
    /// The program gave up, as on a failed assertion.
    Panic = 2,
    /// The processor faulted.
    Fault = 3,
    /// The stack overflowed.
    StackOverflow = 4,
}

/// Everything that a router is made of. Zero leaves an optional field out.
#[repr(C)]
pub struct HoplabelConfig {
    /// The links to other nodes. A port's number is its index.
    pub ports: *const HoplabelLink,
    /// How many those are.
    pub port_count: u16,
    /// Optional. The link to a host.
    pub host: *const HoplabelLink,
    /// Optional. The status LED.
    pub light: HoplabelPin,
    /// The record region.
    pub flash: HoplabelFlash,
    /// The longest frame.
    pub frame_bytes: usize,
    /// For each link, room for frames that wait to be sent.
    pub queue_bytes: usize,
    /// Room for packets that wait for the program. Each takes 8 bytes, its source and its payload.
    pub inbox_bytes: usize,
    /// Room for a copy of the record. Leave it 0 if the region is mapped.
    pub record_bytes: usize,
    /// A number that is unique to the board, such as the chip's unique id.
    pub serial: [u8; 12],
    /// A `HoplabelResetCause`. All routers of one program report the one that was given last.
    pub reset_cause: u8,
}

impl HoplabelConfig {
    /// Checks the numbers. Pointers are checked where they are followed.
    pub(super) fn check(&self) -> Result<(), HoplabelResult> {
        const UNIT: u32 = slot::UNIT as u32;
        let region_bytes = self.flash.region_bytes;
        let is_sound = (HOPLABEL_MIN_FRAME_BYTES..=HOPLABEL_MAX_FRAME_BYTES)
            .contains(&self.frame_bytes)
            && self.queue_bytes.saturating_sub(self.frame_bytes) >= HOPLABEL_QUEUE_SPARE_BYTES
            && region_bytes.is_multiple_of(2 * UNIT)
            && region_bytes / 2 > slot::RECORD_OFFSET as u32
            && (self.record_bytes >= slot::UNIT || !self.flash.mapped.is_null())
            && self.reset_cause <= HoplabelResetCause::StackOverflow as u8;
        if is_sound { Ok(()) } else { Err(HoplabelResult::BadConfig) }
    }
}
