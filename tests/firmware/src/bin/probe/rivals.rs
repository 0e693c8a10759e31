//! The ways of routing that the benchmark sets beside the decoder.

use hoplabel_decoder::{Error, Route};

use crate::Answer;

/// A list of routes that is searched from its start, as embedded stacks keep one. A route is three
/// `u32`: destination, distance and port. The address is the destination.
#[inline(never)]
pub fn linear_table(table: &[u8], to: &[u8]) -> Answer {
    let to: &[u8; 4] = to.first_chunk().ok_or(Error::Truncated)?;
    let routes = table.as_chunks::<4>().0.as_chunks::<3>().0;
    let [_, distance, port] =
        routes.iter().find(|[node, ..]| node == to).ok_or(Error::Malformed)?;
    Ok(match u32::from_le_bytes(*distance) {
        0 => Route::Here,
        distance => Route::Via { port: u32::from_le_bytes(*port) as u16, distance },
    })
}

/// Coordinates on a full grid. A node stores x, y and its ports to the west, east, south and north,
/// all `u16`. The address is x and y.
#[inline(never)]
pub fn xy(own: &[u8], to: &[u8]) -> Answer {
    fn numbers<const N: usize>(bytes: &[u8]) -> Result<[u16; N], Error> {
        Ok(bytes.as_chunks().0.first_chunk().ok_or(Error::Truncated)?.map(u16::from_le_bytes))
    }
    let ([x, y, west, east, south, north], [to_x, to_y]) = (numbers(own)?, numbers(to)?);
    let port = match (to_x.cmp(&x), to_y.cmp(&y)) {
        (core::cmp::Ordering::Less, _) => west,
        (core::cmp::Ordering::Greater, _) => east,
        (_, core::cmp::Ordering::Less) => south,
        (_, core::cmp::Ordering::Greater) => north,
        _ => return Ok(Route::Here),
    };
    Ok(Route::Via { port, distance: u32::from(x.abs_diff(to_x)) + u32::from(y.abs_diff(to_y)) })
}
