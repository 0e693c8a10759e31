//! Links `probe` for the emulated boards. `bare` is never run, so it needs no memory map.

fn main() {
    println!("cargo::rustc-link-search={}", env!("CARGO_MANIFEST_DIR"));
    println!("cargo::rustc-link-arg-bin=probe=-Tlink.x");
    println!("cargo::rustc-link-arg-bin=probe=-Tdefmt.x");
    println!("cargo::rustc-env=DEFMT_LOG=info");
    println!("cargo::rerun-if-changed=memory.x");
}
