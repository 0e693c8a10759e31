//! Builds the decoder's static library for C.

use std::path::PathBuf;

use anyhow::Result;

use crate::cross::{self, target_dir};
use crate::{cargo, run};

/// The path of `libhoplabel_c.a` for `target`, or for the host.
pub fn build(target: Option<&str>) -> Result<PathBuf> {
    let mut command = match target {
        Some(target) => cross::cargo("build", "capi", target)?,
        None => {
            let mut command = cargo();
            command
                .args(["build", "--package", "hoplabel-c"])
                .env("CARGO_TARGET_DIR", target_dir());
            command
        }
    };
    run(command.args(["--quiet", "--locked", "--profile", "c-library"]))?;
    Ok(target_dir().join(target.unwrap_or("")).join("c-library/libhoplabel_c.a"))
}
