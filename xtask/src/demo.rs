//! Encodes an example, and routes across it under QEMU.

pub fn run() -> anyhow::Result<()> {
    anyhow::bail!("there is no demo yet")
}
