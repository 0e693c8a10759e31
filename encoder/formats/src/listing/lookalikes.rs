//! Names that differ only in case or spacing, which is probably a typing error.

use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;

use crate::error::quoted_list;
use crate::warnings::Warnings;

/// Warns once if any of the `count` names, each of a `kind` of thing, look alike.
pub(super) fn warn<'a>(
    kind: &str,
    count: usize,
    name: impl Fn(usize) -> &'a str,
    warnings: &mut Warnings,
) {
    const SHOWN_SETS: usize = 5;

    if (0..count).map(&name).all(is_folded) {
        return;
    }
    let mut folded = String::new();
    let mut hashes: Vec<_> =
        (0..count).map(|at| (xxh3_64(fold(name(at), &mut folded)), at)).collect();
    hashes.sort_unstable();
    let sets = hashes.chunk_by(|a, b| a.0 == b.0).filter(|set| set.len() > 1);
    let mut sets: Vec<Vec<_>> =
        sets.map(|set| set.iter().map(|&(_, at)| name(at)).collect()).collect();
    if sets.is_empty() {
        return;
    }
    sets.iter_mut().for_each(|set| set.sort_unstable());
    sets.sort_unstable();
    let mut shown: Vec<_> = sets.iter().take(SHOWN_SETS).map(quoted_list).collect();
    if sets.len() > SHOWN_SETS {
        shown.push(format!("and {} more sets", sets.len() - SHOWN_SETS));
    }
    warnings.push(format!(
        "these names differ only in case or spacing, or by a final . or .0, and are read as different {kind}s: {}",
        shown.join("; ")
    ));
}

fn is_folded(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_uppercase())
        && !name.ends_with(".0")
        && !name.ends_with('.')
}

/// `name` in lower case and without what cannot be seen. pandas writes the node `7` as `7.0` in a
/// column with gaps, so that goes too, as does a full stop.
fn fold<'b>(name: &str, buffer: &'b mut String) -> &'b [u8] {
    let is_number = |whole: &&str| whole.bytes().all(|byte| byte.is_ascii_digit());
    let name = name.strip_suffix(".0").filter(is_number).unwrap_or(name);
    let name = name.strip_suffix('.').unwrap_or(name);
    let is_seen = |c: &char| {
        !c.is_whitespace()
            && !c.is_control()
            && !matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{feff}')
    };
    buffer.clear();
    if name.is_ascii() {
        buffer.extend(name.chars().filter(char::is_ascii_graphic).map(|c| c.to_ascii_lowercase()));
    } else {
        // By way of capitals, so that `ß` meets `SS`.
        buffer.extend(
            name.nfkc().filter(is_seen).flat_map(char::to_uppercase).flat_map(char::to_lowercase),
        );
    }
    buffer.as_bytes()
}
