//! UARTs in PIO. Each block makes two, each of two state machines and one interrupt line.

mod programs;

use core::cell::Cell;

use critical_section::Mutex;
use hoplabel_cortex_m::BAUD;
use hoplabel_cortex_m::uart::{Errors, Registers};
use rp2040_hal::gpio::{Function, Pin, PinId, PullType, ValidFunction};
use rp2040_hal::pac::{RESETS, pio0};
use rp2040_hal::pio::{
    Buffers, InstalledProgram, PIOBuilder, PIOExt, PinDir, PinState, ShiftDirection,
    StateMachineIndex, UninitStateMachine,
};

use self::programs::*;

/// A pin that a block of PIO can take over.
pub(crate) trait PioPin<P> {
    fn number(&self) -> u8;
    fn hand_over(self);
}

impl<P: PIOExt, I: PinId + ValidFunction<P::PinFunction>, F: Function, U: PullType> PioPin<P>
    for Pin<I, F, U>
{
    fn number(&self) -> u8 {
        self.id().num
    }

    fn hand_over(self) {
        self.into_function::<P::PinFunction>();
    }
}

/// Starts both UARTs of a block, each on its pins for TX and RX.
pub(crate) fn start<P: PIOExt>(
    block: P,
    first: (impl PioPin<P>, impl PioPin<P>),
    second: (impl PioPin<P>, impl PioPin<P>),
    resets: &mut RESETS,
    core_hz: u32,
) {
    let (mut pio, zero, one, two, three) = block.split(resets);
    let [Ok(transmitter), Ok(receiver)] =
        [transmitter(), receiver()].map(|program| pio.install(&program))
    else {
        panic!("the programs fit in an empty block");
    };
    start_transmitter(&transmitter, zero, first.0, core_hz);
    start_receiver(&receiver, one, first.1, core_hz);
    start_transmitter(&transmitter, two, second.0, core_hz);
    start_receiver(&receiver, three, second.1, core_hz);
}

fn start_transmitter<P: PIOExt>(
    program: &InstalledProgram<P>,
    machine: UninitStateMachine<(P, impl StateMachineIndex)>,
    pin: impl PioPin<P>,
    core_hz: u32,
) {
    let (mut machine, ..) = builder(program, core_hz, TRANSMITTER_TICKS_PER_BIT)
        .out_pins(pin.number(), 1)
        .out_shift_direction(ShiftDirection::Right)
        .autopull(true)
        .pull_threshold(CHARACTER_BITS)
        .buffers(Buffers::OnlyTx)
        .build(machine);
    // High before the pin is connected, so that the far end sees no start bit.
    machine.set_pins([(pin.number(), PinState::High)]);
    machine.set_pindirs([(pin.number(), PinDir::Output)]);
    pin.hand_over();
    machine.start();
}

fn start_receiver<P: PIOExt>(
    program: &InstalledProgram<P>,
    machine: UninitStateMachine<(P, impl StateMachineIndex)>,
    pin: impl PioPin<P>,
    core_hz: u32,
) {
    let (machine, ..) = builder(program, core_hz, RECEIVER_TICKS_PER_BIT)
        .in_pin_base(pin.number())
        .jmp_pin(pin.number())
        .in_shift_direction(ShiftDirection::Right)
        .autopush(true)
        .push_threshold(CHARACTERS_PER_WORD * CHARACTER_BITS)
        .buffers(Buffers::OnlyRx)
        .build(machine);
    pin.hand_over();
    machine.start();
}

fn builder<P: PIOExt>(
    program: &InstalledProgram<P>,
    core_hz: u32,
    ticks_per_bit: u32,
) -> PIOBuilder<P> {
    let tick_hz = BAUD * ticks_per_bit;
    let (whole, fraction) = (core_hz / tick_hz, core_hz % tick_hz * 256 / tick_hz);
    // SAFETY: the program is never uninstalled.
    PIOBuilder::from_installed_program(unsafe { program.share() })
        .clock_divisor_fixed_point(whole as u16, fraction as u8)
}

pub(crate) struct PioUart {
    block: *const pio0::RegisterBlock,
    /// Which of the block's two it is, and so its interrupt line.
    index: usize,
    unread: Mutex<Cell<Characters>>,
}

// SAFETY: its registers are the same from everywhere, and are used only with interrupts off.
unsafe impl Sync for PioUart {}

impl PioUart {
    /// # Safety
    ///
    /// These are the registers of a block, and nothing else uses its UART at `index`.
    pub(crate) const unsafe fn new(block: *const pio0::RegisterBlock, index: usize) -> Self {
        Self { block, index, unread: Mutex::new(Cell::new(Characters::new(0))) }
    }

    fn pio(&self) -> &pio0::RegisterBlock {
        // SAFETY: the caller of `new` vouches for it.
        unsafe { &*self.block }
    }

    fn transmitter(&self) -> usize {
        2 * self.index
    }

    fn receiver(&self) -> usize {
        2 * self.index + 1
    }

    fn next_word(&self, errors: &Cell<Errors>) -> Option<u32> {
        let (pio, bit) = (self.pio(), 1 << self.receiver());
        if pio.fstat().read().rxempty().bits() & bit == 0 {
            return Some(pio.rxf(self.receiver()).read().bits());
        }
        // Asked only of an empty FIFO, so that one stall counts once.
        if pio.fdebug().read().rxstall().bits() & bit != 0 {
            // SAFETY: a one clears the flag of that state machine alone.
            pio.fdebug().write(|flags| unsafe { flags.rxstall().bits(bit) });
            errors.set(errors.get().and(false, true));
        }
        None
    }
}

impl Registers for PioUart {
    fn receive(&self, errors: &Cell<Errors>) -> Option<u8> {
        critical_section::with(|token| {
            let mut unread = self.unread.borrow(token).take();
            let byte = loop {
                match unread.next() {
                    Some(Some(byte)) => break byte,
                    Some(None) => errors.set(errors.get().and(true, false)),
                    None => unread = Characters::new(self.next_word(errors)?),
                }
            };
            self.unread.borrow(token).set(unread);
            Some(byte)
        })
    }

    fn send(&self, byte: u8) -> bool {
        let has_room = self.pio().fstat().read().txfull().bits() & 1 << self.transmitter() == 0;
        if has_room {
            // SAFETY: every word is a valid value.
            self.pio().txf(self.transmitter()).write(|fifo| unsafe { fifo.bits(word_for(byte)) });
        }
        has_room
    }

    fn listen(&self, for_bytes: bool, for_room: bool) {
        const FIRST_ROOM_BIT: usize = 4;
        let sources = u32::from(for_bytes) << self.receiver()
            | u32::from(for_room) << (FIRST_ROOM_BIT + self.transmitter());
        // SAFETY: these are sources of this UART's own line.
        self.pio().sm_irq(self.index).irq_inte().write(|on| unsafe { on.bits(sources) });
    }
}
