//! Says whether the compiler will turn the interpreter's tail calls into jumps.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(tail_calls)");
    let is_optimised = var("OPT_LEVEL").is_ok_and(|level| matches!(&*level, "2" | "3"));
    let is_known = var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| matches!(&*arch, "x86_64" | "aarch64"));
    if is_optimised && is_known {
        println!("cargo::rustc-cfg=tail_calls");
    }
}
