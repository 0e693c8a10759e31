//! Sending and receiving.

use core::ffi::c_char;
use core::mem::MaybeUninit;

use hoplabel_router::{Address, Packet};

use super::HoplabelRouter;
use super::pointer::{self, Out};
use super::result::{HoplabelResult, attempt};

/// A packet that has arrived. It points into the buffer that `hoplabel_router_receive` was given.
#[repr(C)]
pub struct HoplabelPacket {
    /// The sender's address.
    pub source: *const u8,
    /// Its length.
    pub source_length: usize,
    /// What it sent, at any alignment.
    pub payload: *const u8,
    /// Its length.
    pub payload_length: usize,
    /// What a reply needs. Leave it as it is.
    pub reserved: [MaybeUninit<usize>; 6],
}

/// `reserved` holds a [`Packet`], since only the router can make one.
const _: () = {
    assert!(size_of::<Packet<'_>>() <= size_of::<[usize; 6]>());
    assert!(align_of::<Packet<'_>>() <= align_of::<usize>());
};

impl HoplabelPacket {
    fn new(packet: Packet<'_>) -> Self {
        let (source, payload) = (packet.source().as_bytes(), packet.payload());
        let mut reserved = [MaybeUninit::uninit(); _];
        let (source, source_length) = (source.as_ptr(), source.len());
        // SAFETY: its size and alignment are asserted above.
        unsafe { (&raw mut reserved).cast::<Packet<'_>>().write(packet) };
        Self {
            source,
            source_length,
            payload: payload.as_ptr(),
            payload_length: payload.len(),
            reserved,
        }
    }

    /// # Safety
    ///
    /// This is all zeros, or came from [`new`](Self::new) with a buffer that is still as it was.
    pub(super) unsafe fn original(&self) -> Result<&Packet<'_>, HoplabelResult> {
        pointer::check(self.source)?;
        // SAFETY: it is not all zeros, so `new` has written a packet there.
        Ok(unsafe { &*self.reserved.as_ptr().cast() })
    }
}

/// Sends a payload to the node with that address. Delivery is not acknowledged.
///
/// An error says why the packet was dropped before it left this node. An address belongs to one
/// label set, so discard saved addresses when the generation changes.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_send(
    router: *mut HoplabelRouter,
    address: *const u8,
    address_length: usize,
    payload: *const u8,
    payload_length: usize,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for the pointers.
        let (HoplabelRouter(router), address, payload) = unsafe {
            (
                pointer::exclusive(router)?,
                pointer::slice(address, address_length)?,
                pointer::slice(payload, payload_length)?,
            )
        };
        Ok(router.send(Address::new(address), payload)?)
    })
}

/// Like `hoplabel_router_send`, to the node that `hoplabel provision --peer` gave this role.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_send_to_peer(
    router: *mut HoplabelRouter,
    role: *const c_char,
    payload: *const u8,
    payload_length: usize,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for the pointers.
        let (HoplabelRouter(router), role, payload) = unsafe {
            (
                pointer::exclusive(router)?,
                pointer::text(role)?,
                pointer::slice(payload, payload_length)?,
            )
        };
        Ok(router.send_to_peer(role.ok_or(HoplabelResult::BadAddress)?, payload)?)
    })
}

/// Like `hoplabel_router_send`, to the node that `packet` came from, during an update too.
///
/// # Safety
///
/// `hoplabel_router_receive` wrote `packet`, and the buffer that it points into is unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_reply(
    router: *mut HoplabelRouter,
    packet: *const HoplabelPacket,
    payload: *const u8,
    payload_length: usize,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for the pointers and the packet.
        let (HoplabelRouter(router), packet, payload) = unsafe {
            (
                pointer::exclusive(router)?,
                pointer::shared(packet)?.original()?,
                pointer::slice(payload, payload_length)?,
            )
        };
        Ok(router.reply(packet, payload)?)
    })
}

/// Takes the oldest packet that has arrived for this node, or gives `HOPLABEL_RESULT_NOTHING`.
///
/// A buffer of `frame_bytes` holds any packet. One that does not fit is discarded, with
/// `HOPLABEL_RESULT_BUFFER_TOO_SMALL`.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_receive(
    router: *mut HoplabelRouter,
    buffer: *mut u8,
    capacity: usize,
    packet: *mut HoplabelPacket,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for the pointers, and the router only writes to the buffer.
        let (HoplabelRouter(router), buffer, packet) = unsafe {
            (pointer::exclusive(router)?, pointer::buffer(buffer, capacity)?, Out::new(packet)?)
        };
        let received = router.receive(buffer).map_err(|_| HoplabelResult::BufferTooSmall)?;
        packet.set(HoplabelPacket::new(received.ok_or(HoplabelResult::Nothing)?))
    })
}
