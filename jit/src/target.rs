//! The machines that code is generated for.

use std::sync::LazyLock;

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{Architecture, CallingConvention, Endianness, PointerWidth, Triple};

use crate::Error;

const SETTINGS: [(&str, &str); 6] = [
    // Our passes have done the work that matters. Cranelift's cost time, and gave no faster code.
    ("opt_level", "none"),
    ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
    // Nothing unwinds through the code.
    ("unwind_info", "false"),
    ("is_pic", "false"),
    // A frame must not step over a guard page, and a probe that is a call would need a relocation.
    ("enable_probestack", "true"),
    ("probestack_strategy", "inline"),
];

static HOST: LazyLock<Result<Target, Error>> = LazyLock::new(|| {
    cranelift_native::builder().map_err(Error::from_display).and_then(|host| Target::finish(host, &[]))
});

/// An instruction set, with its extensions and calling convention.
#[derive(Clone)]
pub struct Target(pub(crate) OwnedTargetIsa);

impl Target {
    /// This machine, if Cranelift can serve it.
    pub fn host() -> Result<Self, Error> {
        HOST.clone()
    }

    /// The baseline of a triple, or of an architecture alone.
    pub fn named(name: &str) -> Result<Self, Error> {
        let name = match name {
            "x86-64" | "x64" | "amd64" => "x86_64",
            "arm64" => "aarch64",
            _ => name,
        };
        let unknown = || Error(format!("there is no code generator for `{name}`; try x86_64, aarch64 or riscv64"));
        let triple: Triple = name.parse().map_err(|_| unknown())?;
        // Cranelift panics on a calling convention that it does not know, and on the big-endian and 32-bit aarch64.
        if triple.default_calling_convention() == Ok(CallingConvention::WasmBasicCAbi)
            || triple.endianness() != Ok(Endianness::Little)
            || triple.architecture.pointer_width() != Ok(PointerWidth::U64)
        {
            return Err(unknown());
        }
        Self::finish(isa::lookup(triple).map_err(|_| unknown())?, &[])
    }

    /// The same, making the same code, but also telling where each block starts.
    #[cfg(feature = "disassembler")]
    pub(crate) fn with_block_offsets(&self) -> Result<Self, Error> {
        Self::finish(isa::Builder::from_target_isa(&*self.0), &[("machine_code_cfg_info", "true")])
    }

    fn finish(builder: isa::Builder, extra: &[(&str, &str)]) -> Result<Self, Error> {
        if builder.triple().pointer_width() != Ok(PointerWidth::U64) {
            return Err(Error("code is generated for 64-bit machines only".into()));
        }
        let mut flags = settings::builder();
        SETTINGS
            .iter()
            .chain(extra)
            .try_for_each(|(name, value)| flags.set(name, value))
            .map_err(Error::from_display)?;
        builder.finish(settings::Flags::new(flags)).map(Self).map_err(Error::from_display)
    }

    /// Whether every processor of this kind has 16-byte vectors.
    pub(crate) fn has_vectors(&self) -> bool {
        matches!(self.0.triple().architecture, Architecture::X86_64 | Architecture::Aarch64(_))
    }
}
