//! Hands the linker its scripts, and the RAM that this build may use.

/// The example's own variables, in bytes of stack.
const HEARTBEAT_BYTES: u32 = 64;
/// The router has a place for a host's link, beside three ports too.
const UNUSED_HOST_BYTES: u32 = 48;

fn main() {
    let has = |feature: &str| std::env::var_os(format!("CARGO_FEATURE_{feature}")).is_some();
    let (ram, stack) = match (has("LEAST_RAM"), has("WIRING")) {
        (true, false) if has("NO_HOST") => (2048 + UNUSED_HOST_BYTES, 664),
        (true, false) => (2048, 664),
        (true, true) => (6144, 2688),
        // QEMU cannot write the flash, so the chip's last 2 KB of RAM stand in for it.
        (false, _) if has("QEMU") && has("UPDATE") => (6144, 2944),
        (false, _) => (8192, 4096),
    };
    let for_example = if ram < 6144 { HEARTBEAT_BYTES } else { 0 };
    println!("cargo::rustc-link-arg=--defsym=_ram_bytes={ram}");
    println!("cargo::rustc-link-arg=--defsym=_stack_bytes={stack}");
    // Of two definitions, the linker takes the later.
    println!("cargo::rustc-link-arg-bin=heartbeat=--defsym=_ram_bytes={}", ram + for_example);
    println!("cargo::rustc-link-arg-bin=heartbeat=--defsym=_stack_bytes={}", stack + for_example);
    println!("cargo::rerun-if-changed=memory.x");
    println!("cargo::rustc-link-search={}", env!("CARGO_MANIFEST_DIR"));
    println!("cargo::rustc-link-arg=--nmagic");
    println!("cargo::rustc-link-arg=-Tlink.x");
    if has("RTT") || has("SEMIHOSTING") {
        println!("cargo::rustc-link-arg=-Tdefmt.x");
    }
}
