//! Counts the instructions that the router takes to forward frames, under QEMU with `-icount`.
//!
//! It is the board's router with memory in place of the UARTs. The host loads a record into the
//! record region, and a script at [`SCRIPT_ADDRESS`]: for each frame a port, a length, and the
//! bytes; a length of 0 ends it. For each frame this prints the instructions from its last byte
//! in to the first byte out, all those until the router is idle again, and how many frames have been
//! forwarded so far.

#![no_std]
#![no_main]

use core::cell::Cell;
use core::convert::Infallible;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Relaxed;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use heapless::VecView;
use hoplabel_cortex_m::{Memory, MemoryCell};
use hoplabel_router::wire::Serial;
use hoplabel_router::{Board, NoPin, Parts, Port, Router};
use hoplabel_stm32f405::{FRAME_BYTES, FlashSlots, PORTS};

const SCRIPT_ADDRESS: usize = 0x0808_0000;
const SCRIPT_BYTES: usize = 256 * 1024;
const CALIBRATION_NOPS: u32 = 1000;

/// SysTick's count at the latest write. A link takes a frame in one.
static WRITTEN_AT: AtomicU32 = AtomicU32::new(0);

struct InMemory<'a>(core::marker::PhantomData<&'a ()>);

impl<'a> Board for InMemory<'a> {
    type Link = Link<'a>;
    type Pin = NoPin;
    type Flash = FlashSlots;
    type Buffer = &'a mut VecView<u8>;
    type Ports = [Port<Self>; PORTS];

    fn mapped(flash: &FlashSlots) -> Option<&[u8]> {
        Some(flash.region())
    }
}

/// Reads the bytes that wait in its cell, and takes whatever is written.
struct Link<'a>(&'a Cell<&'static [u8]>);

impl embedded_io::ErrorType for Link<'_> {
    type Error = Infallible;
}

impl embedded_io::ReadReady for Link<'_> {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(!self.0.get().is_empty())
    }
}

impl embedded_io::Read for Link<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        // A byte at a time, as from a UART's ring.
        let mut length = 0;
        while let (Some(place), [byte, rest @ ..]) = (buffer.get_mut(length), self.0.get()) {
            *place = *core::hint::black_box(byte);
            self.0.set(rest);
            length += 1;
        }
        Ok(length)
    }
}

impl embedded_io::WriteReady for Link<'_> {
    fn write_ready(&mut self) -> Result<bool, Infallible> {
        Ok(true)
    }
}

impl embedded_io::Write for Link<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        WRITTEN_AT.store(SYST::get_current(), Relaxed);
        Ok(core::hint::black_box(bytes).len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut systick = defmt::unwrap!(cortex_m::Peripherals::take()).SYST;
    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(0x00FF_FFFF);
    systick.clear_current();
    systick.enable_counter();
    while SYST::get_current() == 0 {}

    static MEMORY: MemoryCell<{ PORTS + 1 }, FRAME_BYTES, 1024, 1024> = Memory::cell();
    let Memory { links, inbox, record } = MEMORY.take();
    let waiting = [const { Cell::new([].as_slice()) }; PORTS + 1];
    let mut ports = (0..).zip(&waiting).zip(links).map(|((number, waiting), (frame, queue))| {
        Port::<InMemory<'_>>::new(number, Link(waiting), frame, queue)
    });
    let mut router = Router::new(Parts::<InMemory<'_>> {
        ports: core::array::from_fn(|_| defmt::unwrap!(ports.next())),
        host: ports.next(),
        light: None,
        flash: FlashSlots::new(defmt::unwrap!(stm32f4xx_hal::pac::Peripherals::take()).FLASH),
        serial: Serial([0; 12]),
        record,
        inbox,
    });

    let overhead = ticks(|| ()).0;
    // SAFETY: it does nothing.
    let nops =
        ticks(|| unsafe { core::arch::asm!(".rept {}", "nop", ".endr", const CALIBRATION_NOPS) }).0;
    let instructions = |ticks: u32| {
        (u64::from(ticks) * u64::from(CALIBRATION_NOPS)).div_ceil((nops - overhead).into())
    };
    // SAFETY: this is flash, which is always mapped and which nothing here writes.
    let mut script =
        unsafe { core::slice::from_raw_parts(SCRIPT_ADDRESS as *const u8, SCRIPT_BYTES) };
    while let &[port, length @ 1..=u8::MAX, ref rest @ ..] = script {
        let frame;
        (frame, script) = rest.split_at(length.into());
        let mut feed = |bytes| {
            waiting[usize::from(port)].set(bytes);
            ticks(|| while router.poll(0) {})
        };
        let (most, last) = frame.split_at(frame.len() - 1);
        let ((before, _), (after, until_written)) = (feed(most), feed(last));
        let (delay, total) =
            (instructions(until_written), instructions(before + after - 2 * overhead));
        semihosting::println!("\ncost {delay} {total} {}", router.counters().forwarded);
    }
    semihosting::process::exit(0)
}

/// The SysTick steps that `work` takes: in all, and until it last wrote to a link.
#[inline(never)]
fn ticks(work: impl FnOnce()) -> (u32, u32) {
    let before = SYST::get_current();
    work();
    let until = |then: u32| before.wrapping_sub(then) & 0x00FF_FFFF;
    (until(SYST::get_current()), until(WRITTEN_AT.load(Relaxed)))
}
