//! The two PIO programs that make a UART, 8N1, and the words that they take and give.

use pio::{
    Assembler, InSource, JmpCondition, OutDestination, Program, RP2040_MAX_PROGRAM_SIZE,
    SetDestination, WaitSource,
};

/// The bits of a character, in the words of both programs.
pub const CHARACTER_BITS: u8 = 10;
/// The receiver packs this many characters into a word. Its FIFO of eight words then lasts 2 ms,
/// which is longer than the core is usually away to write a page of flash.
pub const CHARACTERS_PER_WORD: u8 = 3;
pub const TRANSMITTER_TICKS_PER_BIT: u32 = 1;
pub const RECEIVER_TICKS_PER_BIT: u32 = 32;

/// Shifts out whatever it is given. With nothing to send, the pin stays at the last stop bit.
pub fn transmitter() -> Program<RP2040_MAX_PROGRAM_SIZE> {
    let mut program = Assembler::new();
    program.out(OutDestination::PINS, 1);
    program.assemble_program()
}

/// The word that has the transmitter send a start bit, `byte` and a stop bit.
pub fn word_for(byte: u8) -> u32 {
    1 << 9 | u32::from(byte) << 1
}

/// Samples the middle of each bit. It pushes a word when that is full, or when the line pauses.
pub fn receiver() -> Program<RP2040_MAX_PROGRAM_SIZE> {
    let mut program = Assembler::new();
    let [mut linger, mut pause, mut watch, mut sample, mut end] = [(); 5].map(|()| program.label());

    program.bind(&mut linger);
    program.jmp(JmpCondition::YDecNonZero, &mut watch);

    program.bind(&mut pause);
    program.push(false, false);
    // Waiting for a high level first makes a break one error, however long it lasts.
    program.wait(1, WaitSource::PIN, 0, false);
    program.wait(0, WaitSource::PIN, 0, false);

    program.bind(&mut watch);
    program.jmp(JmpCondition::PinHigh, &mut linger);
    program.set_with_delay(SetDestination::X, 8, 13);
    // A start bit that is over by its middle was a glitch.
    program.jmp(JmpCondition::PinHigh, &mut pause);

    // Eight data bits and the stop bit, at 32 ticks a round.
    program.bind(&mut sample);
    program.nop_with_delay(29);
    program.r#in(InSource::PINS, 1);
    program.jmp(JmpCondition::XDecNonZero, &mut sample);
    // X has run out to all ones, and gives the bit that marks a character.
    program.r#in(InSource::X, 1);

    // After a good stop bit, linger for two bit times. After a bad one, wrap to the pause.
    program.set(SetDestination::Y, 31);
    program.jmp(JmpCondition::PinHigh, &mut watch);
    program.bind(&mut end);
    program.assemble_with_wrap(end, pause)
}

/// What is left of a word from the receiver.
///
/// ```text
/// 31       22 21       12 11        2
/// |  newest  |          |  oldest   |    each is 1, the stop bit, the byte; or all zeros
/// ```
#[derive(Default)]
pub struct Characters(u32);

impl Characters {
    pub const fn new(word: u32) -> Self {
        Self(word >> (32 - CHARACTERS_PER_WORD * CHARACTER_BITS))
    }
}

impl Iterator for Characters {
    /// A byte, or `None` for a character without a stop bit.
    type Item = Option<u8>;

    fn next(&mut self) -> Option<Option<u8>> {
        const STOP_BIT: u32 = 1 << 8;
        const MARK: u32 = 1 << 9;
        while self.0 != 0 {
            let character = self.0;
            self.0 >>= CHARACTER_BITS;
            if character & MARK != 0 {
                return Some((character & STOP_BIT != 0).then_some(character as u8));
            }
        }
        None
    }
}
