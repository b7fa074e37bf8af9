//! Runs chosen passes on a listing, for the file tests.

use super::{Context, Pipeline, constants, inline, pass_names, passes, selects};
use crate::unit::link;
use crate::{Inst, Listing, Op, Plan, Unit};

impl Listing {
    /// The code after each of `steps` in turn. A step is one of [`pass_names`], or:
    ///
    /// - `guards`, which chooses the addressing and places the guards;
    /// - `verify`, which holds the code from there on to the rules for guarded code;
    /// - `all`, the whole pipeline.
    ///
    /// With `is_fresh`, all memory is zero at the start. The error says which rule the code breaks.
    pub fn after(&self, steps: &[&str], plan: &Plan, is_fresh: bool) -> Result<Self, String> {
        if let [inline::NAME, rest @ ..] = steps {
            let program = self.to_program()?;
            let inlined = Self::of_program(inline(&program, plan).as_ref().unwrap_or(&program));
            return if rest.is_empty() { Ok(inlined) } else { inlined.after(rest, plan, is_fresh) };
        }
        let mut plan = plan.clone();
        if !steps.contains(&"all") {
            plan.disabled = pass_names().filter(|name| !steps.contains(name)).map(String::from).collect();
        }
        let mut pipeline = self.pipeline(&plan, is_fresh)?;
        for &step in steps {
            match step {
                "all" => pipeline.run_passes(),
                "guards" => {
                    if self.addressing.is_none() {
                        pipeline.choose_addressing();
                    }
                    pipeline.place_guards();
                }
                "verify" => {
                    pipeline.is_guarded = true;
                    pipeline.complaint(self)?;
                }
                // It is a part of `constants`.
                selects::NAME => {
                    pipeline.accept(selects::NAME, constants::run(&pipeline.insts, &pipeline.context));
                }
                _ => {
                    let pass = passes().find(|pass| pass.0 == step).ok_or(format!("`{step}` cannot run here"))?;
                    pipeline.run_each(&[pass]);
                }
            }
        }
        let Pipeline { mut insts, addressing, is_guarded, .. } = pipeline;
        insts.truncate(insts.len() - usize::from(!self.ends_with_jump()));
        insts.drain(..usize::from(!self.starts_with_label()));
        link(&mut insts);
        let addressing = (is_guarded || self.addressing.is_some()).then_some(addressing);
        Ok(Self { addressing, insts, lines: Vec::new(), ..self.clone() })
    }

    /// The code as a unit, if its guards cover it.
    pub fn to_unit(&self) -> Result<Unit, String> {
        let plan = Plan::default();
        let pipeline = Pipeline { is_guarded: true, ..self.pipeline(&plan, false)? };
        pipeline.complaint(self)?;
        Ok(pipeline.finish())
    }

    fn starts_with_label(&self) -> bool {
        self.insts.first().is_some_and(|inst| inst.op == Op::Label)
    }

    fn ends_with_jump(&self) -> bool {
        self.insts.last().is_some_and(|inst| matches!(inst.op, Op::Jump { .. }))
    }

    /// Text may leave out a unit's first label and its last jump.
    fn pipeline<'a>(&self, plan: &'a Plan, is_fresh: bool) -> Result<Pipeline<'a, 'static>, String> {
        let end = self.insts.iter().map(|inst| inst.origin + 1).max().unwrap_or(1);
        let label = (!self.starts_with_label()).then_some(Inst::new(Op::Label, 0));
        let jump = (!self.ends_with_jump()).then_some(Inst::new(Op::Jump { target: end }, end - 1));
        let mut insts: Vec<Inst> = label.into_iter().chain(self.insts.iter().copied()).chain(jump).collect();
        link(&mut insts);
        let (layout, addressing) = (self.layout, self.addressing().clone());
        let context = Context { layout, width: layout.width(), is_fresh, is_hashed: addressing.is_hashed(), plan };
        let range = insts[0].origin..end;
        let pipeline = Pipeline { insts, range, addressing, is_guarded: false, context, observe: None };
        pipeline.complaint(self).map(|()| pipeline)
    }
}

impl Pipeline<'_, '_> {
    /// The verdict, with the instruction that it is about. `source` supplies the layout and the mutations.
    fn complaint(&self, source: &Listing) -> Result<(), String> {
        self.verdict().map_err(|(index, rule)| {
            let (insts, addressing) = (self.insts[..=index].to_vec(), Some(self.addressing.clone()));
            let text = Listing { insts, addressing, ..source.clone() }.to_string();
            format!("`{}` breaks the rule that {rule}", text.lines().last().unwrap_or_default().trim())
        })
    }
}
