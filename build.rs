//! Makes the command start sooner on Linux.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is = |key, value| env::var(key).is_ok_and(|found| found == value);
    let is_static = env::var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|features| features.contains("crt-static"));
    if is("CARGO_CFG_TARGET_OS", "linux") && is("CARGO_CFG_TARGET_ENV", "gnu") && !is_static {
        // At a fixed address the loader has no tables to relocate, which is a sixth of a short run's time.
        // The heap, the stack, the libraries and all generated code are still placed at random.
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
