//! What a program can ask of a router without changing it.
//!
//! Names and addresses are copied out, because an update replaces the record that holds them.

use core::ffi::c_char;

use hoplabel_router::{Address, Cause, Router};

use super::HoplabelRouter;
use super::board::CBoard;
use super::pointer::{self, Out};
use super::result::{HoplabelResult, attempt};

/// What a node has done since it started. Every count wraps.
#[repr(C)]
pub struct HoplabelCounters {
    /// Packets that started here: the program's, the host's, and built-in replies.
    pub sent: u32,
    /// Packets that arrived on one port and were queued on one.
    pub forwarded: u32,
    /// Packets that reached their destination here.
    pub delivered: u32,
}

/// The frames that a node has dropped for one reason.
#[repr(C)]
pub struct HoplabelDrops {
    /// The reason as `hoplabel counters` names it, such as "queue_full". It is never freed.
    pub reason: *const c_char,
    /// How many. It wraps.
    pub count: u32,
}

/// Finds the length of a shortest path to an address, with every cable up.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_distance(
    router: *const HoplabelRouter,
    address: *const u8,
    address_length: usize,
    distance: *mut u32,
) -> HoplabelResult {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        answer(router, distance, |router| {
            let address = Address::new(pointer::slice(address, address_length)?);
            router.distance(address)?.ok_or(HoplabelResult::Unreachable)
        })
    }
}

/// Copies this node's name, in UTF-8 and with a zero at its end. Without a usable record, the
/// result is one of the `HOPLABEL_RESULT_RECORD_` errors, and says why.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_name(
    router: *const HoplabelRouter,
    name: *mut c_char,
    capacity: usize,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for the pointers, and the buffer is only written.
        let (HoplabelRouter(router), buffer) =
            unsafe { (pointer::shared(router)?, pointer::buffer(name.cast(), capacity)?) };
        let name = router.name()?.as_bytes();
        *buffer.get_mut(name.len()).ok_or(HoplabelResult::BufferTooSmall)? = 0;
        copy(name, buffer).map(drop)
    })
}

/// Copies this node's address. A buffer of `frame_bytes / 3` holds any.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_address(
    router: *const HoplabelRouter,
    address: *mut u8,
    capacity: usize,
    address_length: *mut usize,
) -> HoplabelResult {
    // SAFETY: the caller vouches for the pointers, and the buffer is only written.
    unsafe {
        answer(router, address_length, |router| {
            let buffer = pointer::buffer(address, capacity)?;
            copy(router.address().ok_or(HoplabelResult::NoRecord)?.as_bytes(), buffer)
        })
    }
}

/// Copies the address of the node that `hoplabel provision --peer` gave this role, or gives
/// `HOPLABEL_RESULT_NOTHING`.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_peer(
    router: *const HoplabelRouter,
    role: *const c_char,
    address: *mut u8,
    capacity: usize,
    address_length: *mut usize,
) -> HoplabelResult {
    // SAFETY: the caller vouches for the pointers, and the buffer is only written.
    unsafe {
        answer(router, address_length, |router| {
            let (role, buffer) = (pointer::text(role)?, pointer::buffer(address, capacity)?);
            let peer = role.and_then(|role| router.peer(role)).ok_or(HoplabelResult::Nothing)?;
            copy(peer.as_bytes(), buffer)
        })
    }
}

/// Finds the generation of the record in use, which rises with each update.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_generation(
    router: *const HoplabelRouter,
    generation: *mut u32,
) -> HoplabelResult {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        answer(router, generation, |router| router.generation().ok_or(HoplabelResult::NoRecord))
    }
}

/// Finds the longest payload that reaches every node, on a detour too. It is 0 without a record.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_max_payload(
    router: *const HoplabelRouter,
    bytes: *mut usize,
) -> HoplabelResult {
    // SAFETY: the caller vouches for the pointers.
    unsafe { answer(router, bytes, |router| Ok(router.max_payload())) }
}

/// Copies the counts of packets.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_counters(
    router: *const HoplabelRouter,
    counters: *mut HoplabelCounters,
) -> HoplabelResult {
    let read = |router: &Router<CBoard>| {
        let all = router.counters();
        Ok(HoplabelCounters { sent: all.sent, forwarded: all.forwarded, delivered: all.delivered })
    };
    // SAFETY: the caller vouches for the pointers.
    unsafe { answer(router, counters, read) }
}

/// Copies the count of one drop reason. Count `index` up from 0, until the result is
/// `HOPLABEL_RESULT_NOTHING`. Later releases add reasons only at the end.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_drops(
    router: *const HoplabelRouter,
    index: usize,
    drops: *mut HoplabelDrops,
) -> HoplabelResult {
    let read = |router: &Router<CBoard>| {
        let (&cause, name) =
            Cause::ALL.get(index).zip(REASONS.get(index)).ok_or(HoplabelResult::Nothing)?;
        Ok(HoplabelDrops { reason: name.as_ptr().cast(), count: router.counters().dropped(cause) })
    };
    // SAFETY: the caller vouches for the pointers.
    unsafe { answer(router, drops, read) }
}

/// The names of [`Cause::ALL`], padded with zeros.
static REASONS: [[u8; 20]; Cause::ALL.len()] = {
    let (mut reasons, mut index) = ([[0; _]; _], 0);
    while index < reasons.len() {
        let name = Cause::ALL[index].name().as_bytes();
        let (text, zeros) = reasons[index].split_at_mut(name.len());
        assert!(!zeros.is_empty());
        text.copy_from_slice(name);
        index += 1;
    }
    reasons
};

/// Writes what `question` gives to `out`.
///
/// # Safety
///
/// As for [`pointer::shared`] and [`Out::new`].
unsafe fn answer<T>(
    router: *const HoplabelRouter,
    out: *mut T,
    question: impl FnOnce(&Router<CBoard>) -> Result<T, HoplabelResult>,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for both pointers.
        let (HoplabelRouter(router), out) = unsafe { (pointer::shared(router)?, Out::new(out)?) };
        out.set(question(router)?)
    })
}

/// Copies `bytes` to the start of `buffer`, and gives their length.
fn copy(bytes: &[u8], buffer: &mut [u8]) -> Result<usize, HoplabelResult> {
    buffer.get_mut(..bytes.len()).ok_or(HoplabelResult::BufferTooSmall)?.copy_from_slice(bytes);
    Ok(bytes.len())
}
