//! Code that stands alone, as text gives it. Nothing about it is trusted.

use crate::{Addressing, Builder, Inst, Layout, Mutation, Numbers, Op, Pc, Program};

/// A program, a unit, or any stage between. It displays as its text.
#[derive(Clone, Debug)]
pub struct Listing {
    pub(crate) layout: Layout,
    /// On a grid or a lattice, there is none until the optimiser has chosen.
    pub(crate) addressing: Option<Addressing>,
    /// Origins count up from each label. No moves are owed.
    pub(crate) insts: Vec<Inst>,
    pub(crate) mutations: Vec<Mutation>,
    /// The line that each instruction was read from, if they were read.
    pub(crate) lines: Vec<usize>,
}

impl Listing {
    pub fn insts(&self) -> &[Inst] {
        &self.insts
    }

    pub fn addressing(&self) -> &Addressing {
        self.addressing.as_ref().unwrap_or(&Addressing::Direct { axis: 0 })
    }

    /// The origin of the instruction on a line of the text, counted from 1.
    pub fn origin_on_line(&self, line: usize) -> Option<Pc> {
        self.lines.binary_search(&line).ok().map(|index| self.insts[index].origin)
    }

    pub(crate) fn of_program(program: &Program) -> Self {
        let (layout, mutations) = (program.layout, program.mutations.clone());
        let mut insts: Vec<Inst> = program.with_labels().collect();
        crate::unit::link(&mut insts);
        Self { layout, addressing: None, insts, mutations, lines: Vec::new() }
    }

    /// The program that a front end would build of these operations.
    pub fn to_program(&self) -> Result<Program, String> {
        let mut builder = Builder::new(self.layout, &Numbers, false);
        let (mut labels, mut jumps, mut open) = (Vec::new(), Vec::new(), Vec::new());
        for &Inst { op, origin, .. } in &self.insts {
            jumps.extend(op.target().map(|target| (builder.here(), target)));
            match op {
                Op::Label => labels.push((origin, builder.here())),
                Op::Loop { at: 0, .. } => open.push(builder.open_loop(origin)),
                Op::End { .. } => builder.close_loop(open.pop().unwrap_or(0), origin),
                Op::Decay { first, count: 1 } => builder.push_decaying(self.mutations[first as usize], origin),
                Op::Loop { .. } | Op::Decay { .. } | Op::If { .. } | Op::Scan { .. } | Op::Seek { .. } => {
                    return Err(format!("no front end makes {op:?}"));
                }
                Op::Mark | Op::Rewind(_) | Op::Guard(_) | Op::Bind(_) | Op::Travel { .. } | Op::ExpectInt { .. } => {
                    return Err(format!("no front end makes {op:?}"));
                }
                _ => builder.push(op, origin),
            }
        }
        for (pc, target) in jumps {
            let label = labels.binary_search_by_key(&target, |label| label.0);
            builder.retarget(pc, labels[label.map_err(|_| format!("there is no label @{target}"))?].1);
        }
        builder.finish().map_err(|_| "the program is too large".into())
    }
}
