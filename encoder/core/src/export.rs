//! Labels and addresses as source code, for firmware that compiles them in.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use crate::{Network, NodeId, Table};

/// The most characters of a name in an identifier. With its prefix and a number it stays within
/// the 63 that C compilers must tell apart.
const STEM_CHARS: usize = 36;
const BYTES_PER_LINE: usize = 16;

/// A language to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// A header of `static const uint8_t` arrays: `HOPLABEL_LABEL_HALL`, `HOPLABEL_ADDRESS_HALL`.
    C,
    /// A module of `&[u8]` constants: `LABEL_HALL`, `ADDRESS_HALL`.
    Rust,
}

/// Writes every node's address, and the labels of the nodes in `labelled`.
///
/// An identifier is the node's name in capitals, with `_` for each run of other characters than
/// ASCII letters and digits. Where that is not unique, it gets `_2`, `_3` and so on, in the order of
/// the names. A comment above it gives the name, escaped.
///
/// # Examples
///
/// ```
/// # use hoplabel_encoder::{EncodeOptions, encode, generate};
/// # let network = generate::network("grid", "3x3", 0)?;
/// # let table = encode(network, &EncodeOptions::default(), &hoplabel_encoder::Silent)?.table;
/// use hoplabel_encoder::export::{Language, export};
///
/// let mut source = Vec::new();
/// export(&table, Language::Rust, &[table.network().find("1_1")?], &mut source)?;
/// let source = String::from_utf8(source)?;
/// assert!(source.contains("pub const LABEL_1_1") && source.contains("pub const ADDRESS_2_0"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn export(
    table: &Table,
    language: Language,
    labelled: &[NodeId],
    out: &mut dyn Write,
) -> io::Result<()> {
    let network = table.network();
    let mut wants_label = vec![false; network.node_count()];
    labelled.iter().for_each(|&node| wants_label[node] = true);

    let fingerprint = table.fingerprint();
    writeln!(
        out,
        "/* Written by `hoplabel export` from table {fingerprint:032x}. Do not edit. */"
    )?;
    if language == Language::C {
        writeln!(
            out,
            "\n#ifndef HOPLABEL_EXPORT_H\n#define HOPLABEL_EXPORT_H\n\n#include <stdint.h>"
        )?;
    }
    writeln!(out)?;
    write_size(out, language, "MAX_LABEL_BYTES", table.max_label_bytes())?;
    write_size(out, language, "MAX_ADDRESS_BYTES", table.max_address_bytes())?;
    for (node, identifier) in network.nodes().zip(identifiers(network)) {
        writeln!(out, "\n/* \"{}\" */", comment_text(network.name(node)))?;
        write_bytes(
            out,
            language,
            &format!("ADDRESS_{identifier}"),
            table.address(node).as_bytes(),
        )?;
        if wants_label[node] {
            write_bytes(out, language, &format!("LABEL_{identifier}"), table.label_bytes(node))?;
        }
    }
    if language == Language::C {
        writeln!(out, "\n#endif")?;
    }
    Ok(())
}

fn write_size(out: &mut dyn Write, language: Language, name: &str, size: usize) -> io::Result<()> {
    match language {
        Language::C => writeln!(out, "#define HOPLABEL_{name} {size}"),
        Language::Rust => writeln!(out, "#[allow(dead_code)]\npub const {name}: usize = {size};"),
    }
}

fn write_bytes(
    out: &mut dyn Write,
    language: Language,
    name: &str,
    bytes: &[u8],
) -> io::Result<()> {
    match language {
        Language::C => writeln!(out, "static const uint8_t HOPLABEL_{name}[{}] = {{", bytes.len())?,
        Language::Rust => writeln!(out, "#[allow(dead_code)]\npub const {name}: &[u8] = &[")?,
    }
    for line in bytes.chunks(BYTES_PER_LINE) {
        write!(out, "   ")?;
        line.iter().try_for_each(|byte| write!(out, " {byte:#04x},"))?;
        writeln!(out)?;
    }
    writeln!(out, "{}", if language == Language::C { "};" } else { "];" })
}

/// One for each node, all different. A name that is alone with its stem never gets a number.
fn identifiers(network: &Network) -> Vec<String> {
    let mut identifiers: Vec<String> = network.names.iter().map(stem).collect();
    let mut taken: HashSet<String> = identifiers.iter().cloned().collect();
    let mut last_number: HashMap<String, u32> = HashMap::new();
    for identifier in &mut identifiers {
        let number = last_number.entry(identifier.clone()).or_default();
        *number += 1;
        if *number > 1 {
            while !taken.insert(format!("{identifier}_{number}")) {
                *number += 1;
            }
            *identifier = format!("{identifier}_{number}");
        }
    }
    identifiers
}

fn stem(name: &str) -> String {
    let words: Vec<_> =
        name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let mut stem = words.join("_").to_ascii_uppercase();
    stem.truncate(STEM_CHARS);
    if stem.is_empty() { "NODE".to_owned() } else { stem.trim_end_matches('_').to_owned() }
}

/// Nothing that could end a comment or a line, start a trigraph, or turn the text's direction.
fn comment_text(name: &str) -> String {
    let escape = |c: char| match c.is_alphanumeric() || " _-.,:+()[]#@".contains(c) {
        true => c.to_string(),
        false => format!("<U+{:04X}>", u32::from(c)),
    };
    name.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::Builder;

    #[test]
    fn identifiers_are_distinct_and_plain_names_keep_theirs() {
        let mut builder = Builder::default();
        for name in ["A-b", "a b", "a_b", "a_b_2", "hall", "дом", "сад"] {
            builder.node(name).unwrap();
        }
        let expected = ["A_B", "A_B_3", "A_B_4", "A_B_2", "HALL", "NODE", "NODE_2"];
        assert_eq!(identifiers(&builder.build().unwrap()), expected);
    }
}
