//! The Python dictionary that networkx writes after a link: `{'weight': 2, 'tags': ['a', 'b']}`.

/// Each key with its value. Text that is no dictionary has none.
pub(super) fn entries(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = text.strip_prefix('{').and_then(|text| text.strip_suffix('}')).unwrap_or("");
    std::iter::from_fn(move || {
        let (key, after) = split_outside_brackets(rest, ':')?;
        let value;
        (value, rest) = split_outside_brackets(after, ',').unwrap_or((after, ""));
        Some((unwrapped(key), unwrapped(value)))
    })
}

fn split_outside_brackets(text: &str, separator: char) -> Option<(&str, &str)> {
    let (mut depth, mut quote, mut escaped) = (0, None, false);
    for (at, c) in text.char_indices() {
        match quote {
            Some(_) if escaped => escaped = false,
            Some(_) if c == '\\' => escaped = true,
            Some(open) => quote = quote.filter(|_| c != open),
            None if c == separator && depth == 0 => return Some((&text[..at], &text[at + 1..])),
            None if "'\"".contains(c) => quote = Some(c),
            None => depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c)),
        }
    }
    None
}

/// Takes off quotes, and the type around `np.float64(2.5)`.
fn unwrapped(text: &str) -> &str {
    let text = text.trim();
    let is_typed = text.starts_with("np.") || text.starts_with("Decimal(");
    let call = text.strip_suffix(')').and_then(|text| text.split_once('('));
    call.filter(|_| is_typed).map_or(text, |call| call.1).trim_matches(['\'', '"'])
}
