//! The machine that timings were taken on.

use std::env::consts::{ARCH, OS};
use std::num::NonZero;
use std::{fmt, fs, thread};

pub struct Machine {
    /// The processor's name, where the system tells it.
    pub cpu: Option<String>,
    pub cores: usize,
}

impl Machine {
    pub fn this() -> Self {
        let cpu = fs::read_to_string("/proc/cpuinfo").ok().and_then(|about| {
            let (_, name) = about.lines().find(|line| line.starts_with("model name"))?.split_once(':')?;
            Some(name.trim().to_owned())
        });
        Self { cpu, cores: thread::available_parallelism().map_or(1, NonZero::get) }
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::json!({ "os": OS, "arch": ARCH, "cpu": self.cpu, "cores": self.cores })
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (version, cores) = (env!("CARGO_PKG_VERSION"), self.cores);
        let cpu = self.cpu.as_ref().map(|cpu| format!("{cpu}, ")).unwrap_or_default();
        write!(formatter, "esojit {version} on {cpu}{cores} core{}, {ARCH} {OS}.", if cores == 1 { "" } else { "s" })
    }
}
