//! Consistent overhead byte stuffing, in place: each run of other bytes gets its length, plus one,
//! in front of it, and loses the zero behind it.
//!
//! The `cobs` crate copies every byte, which took 40% of the time to forward a frame. Here a byte
//! moves only if a run is full. The tests hold this against that crate.

use crate::bytes::move_to_front;

/// A run of this many bytes has no zero behind it.
const FULL_RUN: usize = 254;

/// The most that stuffing adds to `length` bytes.
pub(super) const fn overhead(length: usize) -> usize {
    if cfg!(feature = "compact") {
        // A Cortex-M0 cannot divide, and the routine for that takes 400 bytes.
        let (mut runs, mut rest) = (1, length);
        while rest > FULL_RUN {
            (runs, rest) = (runs + 1, core::hint::black_box(rest - FULL_RUN));
        }
        return runs;
    }
    1 + length.saturating_sub(1) / FULL_RUN
}

/// Stuffs `buffer[1..end]`, and gives where the result ends, or `None` if that is past the buffer.
pub(super) fn stuff(buffer: &mut [u8], mut end: usize) -> Option<usize> {
    if !cfg!(feature = "compact") && end <= FULL_RUN {
        return stuff_short(buffer.get_mut(..end)?).map(|()| end);
    }
    let mut code_at = 0;
    loop {
        let (code, rest) = buffer.get_mut(code_at..end)?.split_first_mut()?;
        let rest = rest.get(..FULL_RUN).unwrap_or(rest);
        let run = rest.iter().position(|&byte| byte == 0).unwrap_or(rest.len());
        *code = u8::try_from(run + 1).ok()?;
        code_at += run + 1;
        if code_at == end {
            return Some(end);
        }
        if run == FULL_RUN {
            // There is no zero for the next length to take the place of.
            end += 1;
            let mut carried = 0;
            buffer
                .get_mut(code_at..end)?
                .iter_mut()
                .for_each(|byte| core::mem::swap(byte, &mut carried));
        }
    }
}

/// The same where no run can be full, so that each zero just becomes the distance to the next.
fn stuff_short(bytes: &mut [u8]) -> Option<()> {
    let mut next_zero = bytes.len();
    *bytes.first_mut()? = 0;
    let mut replace = |at: usize, byte: &mut u8| {
        if *byte == 0 {
            [*byte, ..] = (next_zero - at).to_le_bytes();
            next_zero = at;
        }
    };
    // Four at a time, since the loop costs more than the test.
    let (first, mut rest) = bytes.as_rchunks_mut::<4>();
    while let [earlier @ .., [a, b, c, d]] = rest {
        let at = first.len() + 4 * earlier.len();
        replace(at + 3, d);
        replace(at + 2, c);
        replace(at + 1, b);
        replace(at, a);
        rest = earlier;
    }
    first.iter_mut().enumerate().rev().for_each(|(at, byte)| replace(at, byte));
    Some(())
}

/// The bytes that were stuffed, or `None` if a run goes past the end.
pub(super) fn unstuff(bytes: &mut [u8]) -> Option<&[u8]> {
    let (mut code_at, mut end, mut was_full) = (0, bytes.len(), false);
    // Where no run can be full, there is less to look out for.
    while !cfg!(feature = "compact")
        && end <= FULL_RUN
        && let Some(code @ 1..) = bytes.get_mut(code_at)
    {
        code_at += usize::from(core::mem::take(code));
    }
    while code_at < end {
        let run = usize::from(core::mem::take(bytes.get_mut(code_at)?)).checked_sub(1)?;
        if was_full {
            move_to_front(bytes.get_mut(code_at..)?, 1..end - code_at);
            (code_at, end) = (code_at - 1, end - 1);
        }
        (code_at, was_full) = (code_at + run + 1, run == FULL_RUN);
    }
    bytes.get(1..end).filter(|_| code_at == end)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_agree_with_the_cobs_crate() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (length, rarity) in (1..1100).flat_map(|length| [2, 200, 99_999].map(|r| (length, r))) {
            let plain: Vec<u8> = (0..length).map(|_| rng.u32(..rarity).min(255) as u8).collect();
            let mut buffer = [&[7], &plain[..], &vec![7; overhead(length) - 1]].concat();
            let end = stuff(&mut buffer, 1 + length).unwrap();
            assert_eq!(buffer[..end], ::cobs::encode_vec(&plain));
            assert_eq!(unstuff(&mut buffer[..end]), Some(&plain[..]));

            let mut noise: Vec<u8> = plain.iter().map(|&byte| byte.max(1)).collect();
            assert_eq!(::cobs::decode_vec(&noise).ok().as_deref(), unstuff(&mut noise));
        }
    }
}
