//! Compiles regions for the host, and owns the memory that they run from.

use std::mem::ManuallyDrop;
use std::sync::Arc;

use cranelift_codegen::Context;
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use esojit_ir::native::Entry;
use esojit_ir::{Assumptions, Feedback, Unit};

use crate::lower::{Request, lower};
use crate::{Error, Target};

/// Keeps Cranelift's buffers from one region to the next.
pub struct Compiler {
    target: Target,
    context: Context,
    builder_context: FunctionBuilderContext,
}

impl Compiler {
    pub fn new() -> Result<Self, Error> {
        Ok(Self { target: Target::host()?, context: Context::new(), builder_context: FunctionBuilderContext::new() })
    }

    /// Compiles [`Unit::region`] of `start`.
    pub fn compile(
        &mut self,
        unit: Arc<Unit>,
        start: usize,
        feedback: &Feedback,
        probe_words: Option<&[u32]>,
    ) -> Result<MachineCode, Error> {
        self.context.clear();
        let request = Request { unit: &unit, start, feedback, probe_words, target: &self.target, is_listing: false };
        lower(&request, &mut self.context.func, &mut self.builder_context);

        // A module for each function: its pages are written once, then made executable and never
        // writable again, so code that is running on another thread is not disturbed.
        let builder = JITBuilder::with_isa(self.target.0.clone(), default_libcall_names());
        let mut pages = Pages(ManuallyDrop::new(JITModule::new(builder)));
        let id = pages.0.declare_anonymous_function(&self.context.func.signature).map_err(Error::from_display)?;
        pages.0.define_function(id, &mut self.context).map_err(Error::from_display)?;
        pages.0.finalize_definitions().map_err(Error::from_display)?;
        // SAFETY: `lower` gave the function `Entry`'s signature, in the host's C calling convention.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(pages.0.get_finalized_function(id)) };
        let bytes = self.context.compiled_code().map_or(0, |code| code.code_buffer().len());
        Ok(MachineCode { unit, start, entry, bytes, assumed: feedback.assumed, _pages: pages })
    }
}

/// The machine code of one region. Dropping it frees the code.
pub struct MachineCode {
    unit: Arc<Unit>,
    start: usize,
    entry: Entry,
    bytes: usize,
    assumed: Assumptions,
    _pages: Pages,
}

impl MachineCode {
    pub fn unit(&self) -> &Arc<Unit> {
        &self.unit
    }

    /// The start of its region.
    pub fn start(&self) -> usize {
        self.start
    }

    /// Valid for as long as this lives.
    pub fn entry(&self) -> Entry {
        self.entry
    }

    pub fn assumed(&self) -> Assumptions {
        self.assumed
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}

/// A `JITModule` that frees its memory, which one left to itself never does.
struct Pages(ManuallyDrop<JITModule>);

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: the module is not used again, and whoever calls an entry must keep its `MachineCode` alive.
        unsafe { ManuallyDrop::take(&mut self.0).free_memory() }
    }
}
