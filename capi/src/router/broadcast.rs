//! Packets for every node.

use super::packets::HoplabelPacket;
use super::result::{HoplabelResult, attempt};
use super::{HoplabelRouter, pointer};

/// Sends a payload to every node, this one included. Delivery is not acknowledged. It needs the
/// feature `broadcast`.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_broadcast(
    router: *mut HoplabelRouter,
    payload: *const u8,
    payload_length: usize,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for the pointers.
        let (HoplabelRouter(router), payload) =
            unsafe { (pointer::exclusive(router)?, pointer::slice(payload, payload_length)?) };
        Ok(router.broadcast(payload)?)
    })
}

/// Whether a packet was sent to every node. It needs the feature `broadcast`.
///
/// # Safety
///
/// `packet` is null, or `hoplabel_router_receive` wrote it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_packet_is_broadcast(packet: *const HoplabelPacket) -> bool {
    // SAFETY: the caller vouches for the packet.
    let packet = unsafe { pointer::shared(packet).and_then(|packet| packet.original()) };
    packet.is_ok_and(|packet| packet.is_broadcast())
}
