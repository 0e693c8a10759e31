//! From the bytes of a file to text whose lines all end in `\n`.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::error::{Error, Result, quoted};
use crate::remedy::Setting;
use crate::warnings::Warnings;

/// Decodes by the byte order mark, else by `label`, else as UTF-8, else as the file declares, and
/// else by a guess that a warning reports.
pub(crate) fn decode(
    mut bytes: Vec<u8>,
    label: Option<&str>,
    warnings: &mut Warnings,
) -> Result<String> {
    refuse_known_binary(&bytes)?;
    let text = if let Some(text) = utf32(&bytes) {
        text
    } else if let Some((encoding, mark)) = Encoding::for_bom(&bytes) {
        bytes.drain(..mark);
        decode_as(encoding, bytes)?
    } else if let Some(label) = label {
        let unknown = || Error::new(format!("the encoding {} is not known", quoted(label)));
        decode_as(encoding_named(label).ok_or_else(unknown)?, bytes)?
    } else if let Some(encoding) = unmarked_utf16(&bytes) {
        decode_as(encoding, bytes)?
    } else {
        String::from_utf8(bytes).or_else(|error| legacy(error.into_bytes(), warnings))?
    };
    let text = without_wrapping(unix_line_ends(text));
    match memchr::memchr(0, text.as_bytes()) {
        Some(at) => Err(Error::at(Lines::new(&text).at(at), NOT_TEXT)),
        None => Ok(text),
    }
}

/// Whether `name` can be given as [`Options::encoding`](crate::Options::encoding).
pub fn is_encoding(name: &str) -> bool {
    encoding_named(name).is_some()
}

const NOT_TEXT: &str = "this is not a text file: it holds a NUL byte";

fn refuse_known_binary(bytes: &[u8]) -> Result<()> {
    let cause = match bytes {
        [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            "the file is compressed; unpack it first, or pipe it in and name the file -"
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "this is an old or password-protected Office file; save it as .xlsx or CSV"
        }
        _ => return Ok(()),
    };
    Err(Error::new(cause))
}

/// Takes the labels of the Encoding Standard, and the `cp` numbers that it lacks.
fn encoding_named(label: &str) -> Option<&'static Encoding> {
    let label = label.to_ascii_lowercase();
    let label = match label.as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        other => other,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let ([mark, units @ ..], []) = bytes.as_chunks::<4>() else { return None };
    let unit = match mark {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect()
}

/// Separators and line ends are ASCII, so UTF-16 has zeros, nearly all in one half of its units.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let zeros = |half: usize| units.iter().filter(|unit| unit[half] == 0).count();
    let dominates = |half: usize| zeros(half) > (units.len() / 16).max(4 * zeros(1 - half)).max(1);
    [UTF_16BE, UTF_16LE].into_iter().enumerate().find(|&(half, _)| dominates(half)).map(|x| x.1)
}

fn legacy(bytes: Vec<u8>, warnings: &mut Warnings) -> Result<String> {
    /// The detector is slow, and this much settles its guess.
    const SAMPLE_BYTES: usize = 1 << 16;

    if bytes.contains(&0) {
        return Err(Error::new(NOT_TEXT));
    }
    if let Some(encoding) = declared_in_xml(&bytes).filter(|&encoding| encoding != UTF_8) {
        return decode_as(encoding, bytes);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(SAMPLE_BYTES).collect();
    detector.feed(&sample, sample.len() < SAMPLE_BYTES);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    if is_damaged_utf8(&bytes, encoding) {
        return decode_as(UTF_8, bytes);
    }

    let text = decode_as(encoding, bytes)?;
    let mut words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric());
    warnings
        .push(format!(
            "the file is not UTF-8 and was read as {}, which gives {}",
            encoding.name(),
            quoted(words.find(|word| !word.is_ascii()).unwrap_or_default()),
        ))
        .or_set("if that is wrong", [Setting::Encoding]);
    Ok(text)
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    Some(encoding_named(rest.split(['"', '\'']).nth(1)?)?.output_encoding())
}

/// Whether runs of letters are sound UTF-8 more often than they are by chance in the `guess`.
/// Reading such a file in a code page would garble them.
fn is_damaged_utf8(bytes: &[u8], guess: &'static Encoding) -> bool {
    let runs = bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    let sound = runs.clone().filter(|run| str::from_utf8(run).is_ok()).count();
    sound * if guess.is_single_byte() { 50 } else { 2 } >= runs.count()
}

fn decode_as(encoding: &'static Encoding, mut bytes: Vec<u8>) -> Result<String> {
    if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => return Ok(text),
            Err(error) => bytes = error.into_bytes(),
        }
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut rest) = (String::new(), &bytes[..]);
    loop {
        text.reserve(rest.len() + 16);
        let (result, read) = decoder.decode_to_string_without_replacement(rest, &mut text, true);
        rest = &rest[read..];
        match result {
            DecoderResult::InputEmpty => return Ok(text),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => {
                let sound = unix_line_ends(text);
                let cause =
                    format!("the text is not valid {} here; mend the line", encoding.name());
                let error = Error::at(Lines::new(&sound).at(sound.len()), cause);
                return Err(error.or_set("if the file has another encoding", [Setting::Encoding]));
            }
        }
    }
}

fn unix_line_ends(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    let mut unix = String::with_capacity(text.len());
    let mut start = 0;
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        unix.push_str(&text[start..at]);
        start = at + 1;
        // A Windows program that translates line ends twice writes `\r\r\n`.
        let rest = &text[start..];
        if !rest.starts_with('\n') && !rest.starts_with("\r\n") {
            unix.push('\n');
        }
    }
    unix + &text[start..]
}

/// Removes a DOS end-of-file mark and a Markdown code fence. Line numbers stay as they are.
fn without_wrapping(mut text: String) -> String {
    const FENCE: &str = "```";
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.starts_with(FENCE)
        && let Some(body) = text.trim_end().strip_suffix(FENCE)
        && let Some(first_line) = body.find('\n')
    {
        text.truncate(body.len());
        text.drain(..first_line);
    }
    text
}

/// `text` without the spaces and invisible marks that pasting leaves around it.
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        _ => text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')),
    }
}

/// Turns offsets into line numbers, in time proportional to the step from the last offset.
#[derive(Debug, Clone)]
pub(crate) struct Lines<'a> {
    text: &'a str,
    offset: usize,
    line: u32,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1 }
    }

    pub(crate) fn at(&mut self, offset: usize) -> u32 {
        let offset = offset.min(self.text.len());
        let between = &self.text.as_bytes()[offset.min(self.offset)..offset.max(self.offset)];
        let breaks = memchr::memchr_iter(b'\n', between).count() as u32;
        self.line = if offset < self.offset { self.line - breaks } else { self.line + breaks };
        self.offset = offset;
        self.line
    }

    /// The line on which `part`, a slice of the text, starts.
    pub(crate) fn of(&mut self, part: &str) -> u32 {
        self.at(part.as_ptr().addr() - self.text.as_ptr().addr())
    }
}

/// No heading is this long.
const LONGEST_HEADING: usize = 128;

/// The letters and digits of `text`, in lower case and without accents.
pub(crate) fn squash(text: &str) -> String {
    if text.is_ascii() {
        let letters = text.chars().take(LONGEST_HEADING).filter(char::is_ascii_alphanumeric);
        return letters.map(|c| c.to_ascii_lowercase()).collect();
    }
    let letters = text.chars().take(LONGEST_HEADING).nfkd().filter(|&c| !is_combining_mark(c));
    letters.filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The words of a heading, each [squashed](squash). `rackName_A2` has four.
pub(crate) fn words(text: &str) -> impl Iterator<Item = String> {
    let mut last = ' ';
    let mut spaced = String::new();
    for c in text.chars().take(LONGEST_HEADING) {
        let is_new =
            (last.is_lowercase() && c.is_uppercase()) || last.is_numeric() != c.is_numeric();
        spaced.extend(is_new.then_some(' '));
        spaced.push(c);
        last = c;
    }
    let pieces = spaced.split(|c: char| !c.is_alphanumeric() && !is_combining_mark(c));
    pieces.map(squash).filter(|word| !word.is_empty()).collect::<Vec<_>>().into_iter()
}
