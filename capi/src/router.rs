//! The router for C. The doc comments here become those of `include/hoplabel_router.h`.

mod board;
#[cfg(feature = "broadcast")]
mod broadcast;
mod config;
#[cfg(feature = "confirm")]
mod confirm;
#[cfg(all(target_os = "none", target_pointer_width = "32"))]
mod descriptor;
mod memory;
mod packets;
mod pointer;
mod queries;
mod result;

use core::ffi::c_void;

use hoplabel_router::wire::Serial;
use hoplabel_router::{Parts, Port, Router};

use self::board::{CBoard, Flash, Link, Pin};
use self::config::{HoplabelConfig, HoplabelLink};
use self::memory::Arena;
use self::pointer::Out;
use self::result::{HoplabelResult, attempt};

/// One node of a network. It lives in the memory that was given to `hoplabel_router_init`.
pub struct HoplabelRouter(Router<CBoard>);

/// Finds exactly how much memory `hoplabel_router_init` needs for this configuration.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_memory_bytes(
    config: *const HoplabelConfig,
    bytes: *mut usize,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for both pointers.
        let (config, bytes) = unsafe { (pointer::shared(config)?, Out::new(bytes)?) };
        config.check()?;
        bytes.set(memory::needed(config).ok_or(HoplabelResult::BadConfig)?)
    })
}

/// Reads the record and starts a router in `memory`. The links must be listening already.
///
/// A node without a usable record starts too, and `hoplabel_router_name` says what is wrong. The
/// configuration and its links are copied. There is nothing to free: stop calling the router, and
/// the memory is yours again.
///
/// # Safety
///
/// `memory` is aligned like a `uint64_t`. While the router is in use, nothing else touches the
/// memory, and the functions, contexts and mapped flash of the configuration stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_init(
    config: *const HoplabelConfig,
    memory: *mut c_void,
    memory_bytes: usize,
    router: *mut *mut HoplabelRouter,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for both pointers.
        let (config, router) = unsafe { (pointer::shared(config)?, Out::new(router)?) };
        config.check()?;
        // SAFETY: the caller gives the memory up for as long as the router is in use.
        let mut arena = unsafe { Arena::new(memory, memory_bytes) }?;
        let place = arena.value()?;
        // SAFETY: the caller vouches for all that the configuration points to.
        let parts = unsafe { parts(config, &mut arena) }?;
        board::set_reset_cause(config.reset_cause);
        router.set(place.write(HoplabelRouter(Router::new(parts))))
    })
}

/// Does what there is to do without waiting. Gives `HOPLABEL_RESULT_OK` if any bytes moved, and
/// else `HOPLABEL_RESULT_NOTHING`: then sleep until a link is ready or the clock has moved.
///
/// `now_ms` may start anywhere and wrap, and should move in steps of at most 100 ms.
///
/// # Safety
///
/// The rules at the top of the header hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hoplabel_router_poll(
    router: *mut HoplabelRouter,
    now_ms: u32,
) -> HoplabelResult {
    attempt(|| {
        // SAFETY: the caller vouches for the pointer.
        let HoplabelRouter(router) = unsafe { pointer::exclusive(router) }?;
        if router.poll(now_ms) { Ok(()) } else { Err(HoplabelResult::Nothing) }
    })
}

/// # Safety
///
/// All that `config` points to is as its docs say, for as long as the parts are in use.
unsafe fn parts(
    config: &HoplabelConfig,
    arena: &mut Arena,
) -> Result<Parts<CBoard>, HoplabelResult> {
    let port = |number: u16, link: &HoplabelLink, arena: &mut Arena| {
        // SAFETY: the caller vouches for the functions and their contexts.
        let (stream, enable) = unsafe { (Link::new(link)?, Pin::new(&link.transceiver)) };
        let (frame, queue) = (arena.buffer(config.frame_bytes)?, arena.buffer(config.queue_bytes)?);
        let port = Port::new(number, stream, frame, queue);
        Ok(match enable {
            Some(enable) => port.with_transceiver(enable, link.linger_ms),
            None => port,
        })
    };
    // SAFETY: the caller vouches for the pointers, the functions and their contexts.
    let (links, host, light, flash) = unsafe {
        (
            pointer::slice(config.ports, config.port_count.into())?,
            (!config.host.is_null()).then(|| pointer::shared(config.host)).transpose()?,
            Pin::new(&config.light),
            Flash::new(&config.flash)?,
        )
    };
    Ok(Parts {
        ports: arena.array(config.port_count, |number, arena| {
            port(number, &links[usize::from(number)], arena)
        })?,
        host: host.map(|link| port(config.port_count, link, arena)).transpose()?,
        light,
        flash,
        serial: Serial(config.serial),
        record: arena.buffer(config.record_bytes)?,
        inbox: arena.buffer(config.inbox_bytes)?,
    })
}
