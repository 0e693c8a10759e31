//! Builds the router firmware.

/// The ELF that QEMU runs.
pub fn build() -> anyhow::Result<std::path::PathBuf> {
    anyhow::bail!("there is no firmware yet")
}
