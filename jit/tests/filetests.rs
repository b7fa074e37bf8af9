//! IR in, Cranelift's IR for x86-64 out. `ESOJIT_BLESS=1` records the results anew.

#[path = "../../ir/tests/filetests/runner.rs"]
mod runner;

use std::path::Path;

use esojit_ir::Assumptions;
use esojit_jit::{Notation, Target, listing};

#[test]
fn each_case_gives_its_result() {
    runner::check_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("filetests"), |case| {
        let unit = case.listing.after(&case.steps, &case.plan, case.is_fresh)?.to_unit()?;
        let (target, mut text) = (Target::named("x86_64-unknown-linux-gnu").unwrap(), String::new());
        // An empty line would end the case.
        let lines = &mut |_, line: &str| text.extend((!line.is_empty()).then(|| format!("  {line}\n")));
        let mut assumed = Assumptions::useful_to(&unit);
        assumed.is_dense &= !case.is_sparse;
        listing(&unit, assumed, &target, Notation::Clif, lines).unwrap();
        Ok(text)
    });
}
