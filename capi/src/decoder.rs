//! The decoder for C. The doc comments here become those of `include/hoplabel.h`.
//!
//! No function allocates, keeps state or panics, so each may be called from an interrupt.

use core::ffi::c_char;

use hoplabel_decoder::{Address, Error, Label, Route};

/// How a call ended. Every error is negative, and later releases may add more.
#[repr(i32)]
#[derive(Clone, Copy, Debug)]
pub enum HoplabelStatus {
    /// The answer has been written.
    Ok = 0,
    /// The label or the address is cut off.
    Truncated = -1,
    /// The label is blank, or of a format version that this library does not read.
    UnknownVersion = -2,
    /// The label's scheme is not built into this library.
    UnsupportedScheme = -3,
    /// The address is of another network, or of another encoding of this one.
    OtherNetwork = -4,
    /// The label or the address is damaged.
    Malformed = -5,
    /// A pointer is null.
    NullPointer = -6,
}

/// What to do with a packet.
#[repr(u8)]
#[derive(Clone, Copy, Debug)]
pub enum HoplabelHop {
    /// The packet is for this node.
    Here = 0,
    /// Send it on the route's port.
    Port = 1,
    /// The destination is in another component of the network.
    Unreachable = 2,
}

/// The answer to a query.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct HoplabelRoute {
    /// The length of a shortest path for `HOPLABEL_HOP_PORT`, and 0 otherwise.
    pub distance: u32,
    /// The port that starts it for `HOPLABEL_HOP_PORT`, and 0 otherwise.
    pub port: u16,
    /// What to do.
    pub hop: HoplabelHop,
}

/// Finds the distance and the next port from this node's label to an address.
///
/// Both may be followed by padding and need no alignment. `route` is written only on success.
///
/// # Safety
///
/// Each pointer is null, or valid for its length or type.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_route(
    label: *const u8,
    label_length: usize,
    address: *const u8,
    address_length: usize,
    route: *mut HoplabelRoute,
) -> HoplabelStatus {
    // SAFETY: the caller vouches for both pointers.
    let (label, address) = unsafe { (bytes(label, label_length), bytes(address, address_length)) };
    let (Some(label), Some(address), false) = (label, address, route.is_null()) else {
        return HoplabelStatus::NullPointer;
    };
    let (hop, port, distance) =
        match Label::new(label).and_then(|me| me.route(Address::new(address))) {
            Ok(Route::Here) => (HoplabelHop::Here, 0, 0),
            Ok(Route::Via { port, distance }) => (HoplabelHop::Port, port, distance),
            Ok(Route::Unreachable) => (HoplabelHop::Unreachable, 0, 0),
            Err(error) => return error.into(),
        };
    // SAFETY: it is not null, so the caller vouches for it.
    unsafe { route.write(HoplabelRoute { distance, port, hop }) };
    HoplabelStatus::Ok
}

/// Finds a node's own address. It points into the label, and is written only on success.
///
/// # Safety
///
/// Each pointer is null, or valid for its length or type.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_address(
    label: *const u8,
    label_length: usize,
    address: *mut *const u8,
    address_length: *mut usize,
) -> HoplabelStatus {
    // SAFETY: the caller vouches for the pointer.
    let label = unsafe { bytes(label, label_length) };
    let (Some(label), false) = (label, address.is_null() || address_length.is_null()) else {
        return HoplabelStatus::NullPointer;
    };
    let found = match Label::new(label) {
        Ok(label) => label.address().as_bytes(),
        Err(error) => return error.into(),
    };
    // SAFETY: neither is null, so the caller vouches for them.
    unsafe {
        address.write(found.as_ptr());
        address_length.write(found.len());
    }
    HoplabelStatus::Ok
}

/// A `HoplabelStatus` in words, as a string that is never null and never freed.
#[unsafe(no_mangle)]
pub extern "C" fn hoplabel_status_text(status: i32) -> *const c_char {
    // C may pass any number, which must not become a Rust enum.
    let texts = [
        (HoplabelStatus::Ok, c"ok"),
        (HoplabelStatus::Truncated, c"cut off"),
        (HoplabelStatus::UnknownVersion, c"blank or unknown version"),
        (HoplabelStatus::UnsupportedScheme, c"scheme not built in"),
        (HoplabelStatus::OtherNetwork, c"address of another network"),
        (HoplabelStatus::Malformed, c"damaged"),
        (HoplabelStatus::NullPointer, c"null pointer"),
    ];
    let known = texts.into_iter().find(|&(known, _)| known as i32 == status);
    known.map_or(c"unknown status", |(_, text)| text).as_ptr()
}

/// # Safety
///
/// `start` is null, or `length` bytes from it can be read for `'a`.
unsafe fn bytes<'a>(start: *const u8, length: usize) -> Option<&'a [u8]> {
    // SAFETY: it is not null, so the caller vouches for it.
    (!start.is_null()).then(|| unsafe { core::slice::from_raw_parts(start, length) })
}

impl From<Error> for HoplabelStatus {
    fn from(error: Error) -> Self {
        match error {
            Error::Truncated => Self::Truncated,
            Error::UnknownVersion => Self::UnknownVersion,
            Error::UnsupportedScheme => Self::UnsupportedScheme,
            Error::OtherNetwork => Self::OtherNetwork,
            _ => Self::Malformed,
        }
    }
}
