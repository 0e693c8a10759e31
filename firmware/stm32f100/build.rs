//! Hands the linker its scripts, and the RAM that this build may use.

fn main() {
    let has = |feature: &str| std::env::var_os(format!("CARGO_FEATURE_{feature}")).is_some();
    let (ram, stack) = if has("WIRING") { (8192, 3000) } else { (8192, 3000) };
    println!("cargo::rerun-if-changed=memory.x");
    println!("cargo::rustc-link-search={}", env!("CARGO_MANIFEST_DIR"));
    println!("cargo::rustc-link-arg=--defsym=_ram_bytes={ram}");
    println!("cargo::rustc-link-arg=--defsym=_stack_bytes={stack}");
    println!("cargo::rustc-link-arg=--nmagic");
    println!("cargo::rustc-link-arg=-Tlink.x");
    if has("RTT") || has("SEMIHOSTING") {
        println!("cargo::rustc-link-arg=-Tdefmt.x");
    }
}
