//! Converts between the whole numbers in labels and the units of the user's file.

use std::fmt;

/// The power of ten by which a file's costs were multiplied to make them whole numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CostScale {
    exponent: i8,
}

impl CostScale {
    /// Costs were whole numbers already.
    pub const ONE: Self = Self { exponent: 0 };

    /// A scale of 10^`exponent`. It is negative where costs were rounded to tens or more.
    pub const fn power_of_ten(exponent: i8) -> Self {
        Self { exponent }
    }

    /// The power of ten.
    pub const fn exponent(self) -> i8 {
        self.exponent
    }

    /// `scaled` in the file's own units, as an exact decimal number.
    pub fn unscale(self, scaled: u128) -> String {
        decimal(scaled, -i32::from(self.exponent))
    }
}

/// The factor, as an exact decimal number.
impl fmt::Display for CostScale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&decimal(1, self.exponent.into()))
    }
}

/// `digits` × 10^`exponent`, without an exponent or needless zeros.
fn decimal(digits: u128, exponent: i32) -> String {
    let places = exponent.unsigned_abs() as usize;
    if digits == 0 {
        "0".to_owned()
    } else if exponent >= 0 {
        format!("{digits}{}", "0".repeat(places))
    } else {
        let mut text = format!("{digits:0width$}", width = places + 1);
        text.insert(text.len() - places, '.');
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_come_back_in_the_files_units() {
        let cases =
            [(2, 150, "1.5"), (2, 5, "0.05"), (2, 1000, "10"), (-2, 7, "700"), (-1, 0, "0")];
        for (exponent, scaled, text) in cases {
            assert_eq!(CostScale::power_of_ten(exponent).unscale(scaled), text);
        }
        assert_eq!(CostScale::power_of_ten(3).to_string(), "1000");
        assert_eq!(CostScale::power_of_ten(-2).to_string(), "0.01");
    }
}
