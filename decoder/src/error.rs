use core::fmt;

/// Why a label and an address gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Error {
    /// The label or the address ends before a field that the answer needs.
    Truncated,
    /// The label is blank, or of a format version that this decoder does not read.
    UnknownVersion,
    /// The label's scheme is unknown, or its Cargo feature is off.
    UnsupportedScheme,
    /// The address is of another network, or of another encoding of this one.
    OtherNetwork,
    /// The bytes hold a value that no encoder writes.
    Malformed,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Truncated => "the label or the address is cut off",
            Self::UnknownVersion => "the label is blank or of an unknown format version",
            Self::UnsupportedScheme => "the label's scheme is not built into this decoder",
            Self::OtherNetwork => "the address belongs to another network",
            Self::Malformed => "the label or the address is damaged",
        })
    }
}

impl core::error::Error for Error {}
