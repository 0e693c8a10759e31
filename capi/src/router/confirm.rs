//! Messages whose arrival is confirmed.

use core::ffi::c_void;

use hoplabel_router::Address;
use hoplabel_router::confirm::{MessageId, Outcome};

use super::HoplabelRouter;
use super::memory::Arena;
use super::pointer::{self, Out};
use super::result::{HoplabelResult, attempt};

/// What became of a confirmed message.
#[repr(u8)]
#[derive(Clone, Copy, Debug)]
pub enum HoplabelOutcome {
    /// It is in the receiver's inbox, or has been taken from there.
    Arrived = 0,
    /// It was given up after it had left: the receiver restarted, or fell silent. It may have arrived.
    Unknown = 1,
    /// It was given up before it left, so it has not arrived.
    NotSent = 2,
}

/// Mixes in a number that differs at each start, such as a random one or a count of starts. Call it
/// right after `hoplabel_router_init`. It needs the feature `confirm`, as the next three do.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_stir(
    router: *mut HoplabelRouter,
    entropy: u32,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for the pointer.
        let HoplabelRouter(router) = unsafe { pointer::exclusive(router) }?;
        router.stir(entropy);
        Ok(())
    })
}

/// Gives the router memory for confirmed messages to one node at a time. A fifth outbox gives
/// `HOPLABEL_RESULT_BAD_CONFIG`. Receiving needs none.
///
/// It holds a `size_t`, the address, and each message with 14 bytes more until its outcome is taken.
///
/// # Safety
///
/// `memory` is aligned like a `uint64_t`, and nothing else touches it while the router is in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_add_outbox(
    router: *mut HoplabelRouter,
    memory: *mut c_void,
    memory_bytes: usize,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for the pointer, and gives the memory up.
        let (HoplabelRouter(router), arena) =
            unsafe { (pointer::exclusive(router)?, Arena::new(memory, memory_bytes)?) };
        router.add_outbox(arena.into_buffer()?).map_err(|_| HoplabelResult::BadConfig)
    })
}

/// Sends a message until it has arrived or is given up, and gives the `id` that its outcome will have.
/// The messages to one node reach its application once each, and in order.
///
/// It gives `HOPLABEL_RESULT_QUEUE_FULL` until earlier outcomes have been taken, and
/// `HOPLABEL_RESULT_OVERSIZED` if no outbox could hold the message.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_send_confirmed(
    router: *mut HoplabelRouter,
    address: *const u8,
    address_length: usize,
    message: *const u8,
    message_length: usize,
    id: *mut u32,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for the pointers.
        let (HoplabelRouter(router), address, message, id) = unsafe {
            (
                pointer::exclusive(router)?,
                pointer::slice(address, address_length)?,
                pointer::slice(message, message_length)?,
                Out::new(id)?,
            )
        };
        id.set(router.send_confirmed(Address::new(address), message)?.0)
    })
}

/// Takes what became of one confirmed message, or gives `HOPLABEL_RESULT_NOTHING`.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_outcome(
    router: *mut HoplabelRouter,
    id: *mut u32,
    outcome: *mut HoplabelOutcome,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for the pointers.
        let (HoplabelRouter(router), id, outcome) =
            unsafe { (pointer::exclusive(router)?, Out::new(id)?, Out::new(outcome)?) };
        let (MessageId(number), fate) = router.outcome().ok_or(HoplabelResult::Nothing)?;
        id.set(number)?;
        outcome.set(match fate {
            Outcome::Arrived => HoplabelOutcome::Arrived,
            Outcome::Unknown => HoplabelOutcome::Unknown,
            Outcome::NotSent => HoplabelOutcome::NotSent,
        })
    })
}
