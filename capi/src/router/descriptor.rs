//! What this build can do, for the macro in `include/hoplabel_descriptor.h`.
//!
//! C cannot initialise a static from another's value, but it can from a symbol's address. So these
//! are absolute symbols, and a descriptor always matches the library that it was linked with.

use hoplabel_router::wire::Abilities;

const BUILT: Abilities = Abilities::new(0, 0, 0);

core::arch::global_asm!(
    ".globl hoplabel_built_schemes, hoplabel_built_features",
    ".set hoplabel_built_schemes, {schemes}",
    ".set hoplabel_built_features, {features}",
    schemes = const BUILT.schemes,
    features = const BUILT.features,
);
