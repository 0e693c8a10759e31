//! Decimal numbers as people write them, kept exact.

use std::cmp::Ordering;

use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result, quoted};
use crate::options::DecimalMark;
use crate::remedy::{Remedy, Setting};
use crate::text::trim;

/// `digits × 10^exponent`, with no zero at the end of `digits`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Decimal {
    digits: u64,
    exponent: i16,
    /// Digits that did not fit were cut off.
    cut: bool,
    /// The mark of a number like `1,234`, read as a decimal mark, though it may group thousands.
    doubtful: Option<DecimalMark>,
}

impl Decimal {
    pub(crate) fn is_zero(self) -> bool {
        self.digits == 0
    }

    /// The decimal places that it needs, or the most that a scale can have.
    pub(crate) fn places(self) -> i8 {
        self.exponent.min(0).unsigned_abs().try_into().unwrap_or(i8::MAX)
    }

    /// `self × 10^places`, rounded half up, and whether that is exact. `None` past `u64`.
    pub(crate) fn scaled(self, places: i8) -> Option<(u64, bool)> {
        let shift = i64::from(self.exponent) + i64::from(places);
        let power = u32::try_from(shift.unsigned_abs()).ok().and_then(|n| 10u128.checked_pow(n));
        let digits = u128::from(self.digits);
        let (value, exact) = match power {
            _ if self.is_zero() => (0, true),
            _ if shift >= 0 => (digits.checked_mul(power?)?, !self.cut),
            Some(power) => ((digits + power / 2) / power, false),
            None => (0, false),
        };
        Some((value.try_into().ok()?, exact))
    }

    /// `self × digits × 10^exponent`. Digits that do not fit are cut off.
    pub(crate) fn times(self, digits: u64, exponent: i16) -> Self {
        let product = (u128::from(self.digits) * u128::from(digits)).to_string();
        let exponent = i64::from(self.exponent) + i64::from(exponent);
        // Past the range of an exponent, a cost is refused or rounded up whatever its unit.
        from_digits(product.bytes(), exponent)
            .map_or(self, |product| Self { cut: product.cut || self.cut, ..product })
    }

    /// A key that sorts by value: the order of magnitude, then the digits from the left.
    fn key(self) -> Option<(i32, u128, bool)> {
        let log = self.digits.checked_ilog10()?;
        let aligned = u128::from(self.digits) * 10u128.pow(u64::MAX.ilog10() - log);
        Some((log.cast_signed() + i32::from(self.exponent), aligned, self.cut))
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Decimal {}

impl std::fmt::Display for Decimal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let size = usize::from(self.exponent.unsigned_abs());
        match self.exponent {
            0..=20 => write!(f, "{}{}", self.digits, "0".repeat(size)),
            -30..0 => {
                let digits = format!("{:01$}", self.digits, size + 1);
                let (whole, fraction) = digits.split_at(digits.len() - size);
                write!(f, "{whole}.{fraction}")
            }
            _ => write!(f, "{}e{}", self.digits, self.exponent),
        }
    }
}

/// Why a text is not a number of zero or more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BadNumber {
    #[error("is not a number")]
    Malformed,
    #[error("is negative")]
    Negative,
}

pub(crate) fn is_number(text: &str) -> bool {
    parse(text) != Err(BadNumber::Malformed)
}

/// The value of `text` if it is a whole number, such as `7` or `7.0`.
pub(crate) fn whole_number(text: &str) -> Option<u64> {
    let (number, _) = parse(text).ok()?;
    number.scaled(0).filter(|&(_, exact)| exact && number.doubtful.is_none()).map(|x| x.0)
}

/// The number, and the decimal mark that its spelling proves the file to use.
fn parse(text: &str) -> Result<(Decimal, Option<DecimalMark>), BadNumber> {
    let plain: String;
    let mut text = trim(text);
    if !text.is_ascii() {
        // Full-width digits, no-break spaces, and a word processor's minus and apostrophe.
        plain = text.nfkc().collect::<String>().replace('\u{2212}', "-").replace('\u{2019}', "'");
        text = &plain;
    }
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let parsed = parse_unsigned(unsigned).ok_or(BadNumber::Malformed)?;
    if text.starts_with('-') && !parsed.0.is_zero() { Err(BadNumber::Negative) } else { Ok(parsed) }
}

fn parse_unsigned(text: &str) -> Option<(Decimal, Option<DecimalMark>)> {
    let (body, exponent) = match text.split_once(['e', 'E']) {
        Some((body, exponent)) => (body, Some(exponent.parse::<i16>().ok()?)),
        None => (text, None),
    };
    let mark_at = |at: usize| match body.as_bytes()[at] {
        b'.' => DecimalMark::Point,
        _ => DecimalMark::Comma,
    };
    let (whole, fraction, mark) = match body.rfind(['.', ',']) {
        None => (body, "", None),
        // A mark that stands twice groups thousands.
        Some(at) if body[..at].contains(&body[at..=at]) => (body, "", Some(mark_at(at).other())),
        Some(at) => (&body[..at], &body[at + 1..], Some(mark_at(at))),
    };
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let leads = |part: &str| (1..=3).contains(&part.len()) && !part.starts_with('0');
    if let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) {
        let mut groups = whole.split(separator);
        let grouped = matches!(separator, '.' | ',' | ' ' | '\'')
            && groups.next().is_some_and(leads)
            && groups.all(|group| group.len() == 3 && is_digits(group));
        grouped.then_some(())?;
    }
    (is_digits(fraction) && whole.len() + fraction.len() > 0).then_some(())?;

    let digits = whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit);
    let mut number = from_digits(digits, i64::from(exponent.unwrap_or(0)) - fraction.len() as i64)?;
    if exponent.is_none() && fraction.len() == 3 && leads(whole) {
        number.doubtful = mark;
        return Some((number, None));
    }
    Some((number, mark))
}

fn from_digits(digits: impl Iterator<Item = u8>, mut exponent: i64) -> Option<Decimal> {
    let (mut value, mut full, mut cut) = (0u64, false, false);
    for digit in digits.map(|byte| u64::from(byte - b'0')) {
        match value.checked_mul(10).and_then(|tens| tens.checked_add(digit)) {
            Some(longer) if !full => value = longer,
            _ => (full, cut, exponent) = (true, cut || digit != 0, exponent + 1),
        }
    }
    while value != 0 && value % 10 == 0 {
        (value, exponent) = (value / 10, exponent + 1);
    }
    let exponent = if value == 0 { 0 } else { exponent.try_into().ok()? };
    Some(Decimal { digits: value, exponent, cut, doubtful: None })
}

/// The numbers of one file. Whether `1,234` is above a thousand is settled by the others.
#[derive(Debug, Default)]
pub(crate) struct Numbers {
    values: Vec<Decimal>,
    /// For the point and the comma: whether a number proves it to be the decimal mark.
    proved: [bool; 2],
    /// For the point and the comma: the first number in which its meaning is open, and the line.
    doubts: [Option<(String, u32)>; 2],
    semicolons: bool,
}

impl Numbers {
    /// Notes that semicolons separate the cells, as they do where the comma is the decimal mark.
    pub(crate) fn expect_decimal_commas(&mut self) {
        self.semicolons = true;
    }

    pub(crate) fn push(&mut self, text: &str, line: u32) -> Result<Decimal, BadNumber> {
        let (number, proved) = parse(text)?;
        if let Some(mark) = proved {
            self.proved[mark as usize] = true;
        }
        if let Some(mark) = number.doubtful {
            self.doubts[mark as usize].get_or_insert_with(|| (text.to_owned(), line));
        }
        self.values.push(number);
        Ok(number)
    }

    /// The numbers in the order in which they were pushed.
    pub(crate) fn finish(mut self, given: Option<DecimalMark>) -> Result<Vec<Decimal>> {
        let mark = match (given, self.proved, &self.doubts) {
            (Some(mark), ..) => mark,
            (_, [true, false], _) | (_, _, [None, None]) => DecimalMark::Point,
            (_, [false, true], _) => DecimalMark::Comma,
            (_, [false, false], [_, None]) if !self.semicolons => DecimalMark::Point,
            (_, [false, false], [None, _]) if self.semicolons => DecimalMark::Comma,
            (_, _, [_, Some((text, line))] | [Some((text, line)), _]) => {
                let cause = format!("{} may have decimals or thousands", quoted(text));
                let marks = [DecimalMark::Point, DecimalMark::Comma].map(Setting::DecimalMark);
                return Err(Error::at(*line, cause).with_remedies(Remedy::either(marks)));
            }
        };
        for number in &mut self.values {
            if number.doubtful.take() == Some(mark.other()) {
                number.exponent += 3;
            }
        }
        Ok(self.values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(texts: &[&str]) -> Option<Vec<String>> {
        let mut numbers = Numbers::default();
        for text in texts {
            numbers.push(text, 1).ok()?;
        }
        Some(numbers.finish(None).ok()?.iter().map(Decimal::to_string).collect())
    }

    #[test]
    fn spellings_of_one_value() {
        let spellings =
            ["1234.5", "1234,50", "+1,234.5", "1.234,5", "1\u{a0}234,5", "1'234.5", "1.2345E+03"];
        for text in spellings.into_iter().chain(["１２３４.５", " 01234.5 ", "12345e-1"]) {
            assert_eq!(read(&[text]).unwrap(), ["1234.5"], "{text}");
        }
    }

    #[test]
    fn what_is_no_number() {
        for text in ["", ".", "e3", "1e", "NaN", "inf", "1.2.3", "12 m", "0x10", "1 2", "--1", "1-"]
        {
            assert_eq!(parse(text), Err(BadNumber::Malformed), "{text}");
        }
        assert_eq!(parse("\u{2212}2"), Err(BadNumber::Negative));
    }

    #[test]
    fn other_numbers_settle_a_doubtful_mark() {
        assert_eq!(read(&["1,234", "2.5"]).unwrap(), ["1234", "2.5"]);
        assert_eq!(read(&["1,234", "2,5"]).unwrap(), ["1.234", "2.5"]);
        assert_eq!(read(&["1.200", "0,125"]).unwrap(), ["1200", "0.125"]);
        assert_eq!(read(&["1.234", "7"]).unwrap(), ["1.234", "7"]);
        assert_eq!(read(&["1,234", "7"]), None);
    }

    #[test]
    fn scaling_and_order_agree_with_integers() {
        let mut rng = fastrand::Rng::with_seed(1);
        let decimal = |n: u64| parse(&format!("{}.{:06}", n / 1_000_000, n % 1_000_000)).unwrap().0;
        for _ in 0..10_000 {
            let [a, b] = [(); 2].map(|()| rng.u64(..1 << 30) >> rng.u32(..30) << rng.u32(..8));
            assert_eq!(decimal(a).cmp(&decimal(b)), a.cmp(&b));
            assert_eq!(decimal(a).scaled(6), Some((a, true)));
            assert_eq!(decimal(a).scaled(4), Some(((a + 50) / 100, a % 100 == 0)));
        }
    }

    #[test]
    fn digits_that_do_not_fit_are_never_exact() {
        assert_eq!(whole_number("18446744073709551615"), Some(u64::MAX));
        assert_eq!(whole_number("18446744073709551616"), None);
        assert_eq!(whole_number("1.000000000000000000000000000000"), Some(1));
        assert_eq!(whole_number("1.000000000000000000000000000001"), None);
    }
}
