//! Copies small routines into their callers. This pass alone works on a whole program.
//!
//! Calls multiply: ten routines that each call the next seven times make 40 million. Inlining from
//! the leaves up, to a fixed size, removes nearly all of those for a bounded amount of code.

use rustc_hash::FxHashMap;

use crate::limits::{INLINING_BUDGET, MAX_INLINED_OPS, MAX_INLINING_DEPTH, MAX_OPS_FOR_INLINING};
use crate::{Op, Pc, Place, Plan, Program};

pub(super) const NAME: &str = "inline";

type Body = Vec<(Op, Place)>;

/// The program with calls inlined, if there are any to inline.
pub fn inline(program: &Program, plan: &Plan) -> Option<Program> {
    plan.allows(NAME).then(|| program.inlined()).flatten()
}

impl Program {
    fn inlined(&self) -> Option<Self> {
        let follows_call = |&pc: &Pc| pc > 0 && matches!(self.ops[pc as usize - 1], Op::Call { .. });
        if self.ops.len() > MAX_OPS_FOR_INLINING || !self.targets.iter().any(follows_call) {
            return None;
        }
        let mut bodies = FxHashMap::default();
        let mut out: Body = Vec::new();
        let mut new_pcs = Vec::with_capacity(self.ops.len() + 1);
        for (pc, (&op, &place)) in self.ops.iter().zip(&self.places).enumerate() {
            new_pcs.push(out.len() as Pc);
            let is_affordable = out.len() < pc + INLINING_BUDGET;
            match op {
                Op::Call { target } if is_affordable && let Some(body) = self.body(target, 0, &mut bodies) => {
                    out.extend(body)
                }
                _ => out.push((op, place)),
            }
        }
        new_pcs.push(out.len() as Pc);
        let mut jumps = Vec::new();
        for (index, (op, _)) in (0..).zip(&mut out) {
            if let Op::Loop { end: pc, .. } | Op::End { start: pc, .. } = op {
                *pc = new_pcs[*pc as usize];
            } else if let Some(pc) = op.target_mut() {
                jumps.push(index);
                *pc = new_pcs[*pc as usize];
            }
        }
        let (ops, places) = out.into_iter().unzip();
        let mut program = Self { ops, places, targets: Vec::new(), mutations: self.mutations.clone(), ..*self };
        program.settle_control_flow(&jumps);
        Some(program)
    }

    /// The routine at `start` as straight-line code without its `Return`, if it can be made so.
    fn body<'a>(&self, start: Pc, depth: usize, bodies: &'a mut FxHashMap<Pc, Option<Body>>) -> Option<&'a Body> {
        if !bodies.contains_key(&start) {
            let body = self.flatten(start, depth, bodies);
            bodies.insert(start, body);
        }
        bodies[&start].as_ref()
    }

    fn flatten(&self, start: Pc, depth: usize, bodies: &mut FxHashMap<Pc, Option<Body>>) -> Option<Body> {
        let mut body = Body::new();
        for (&op, &place) in self.ops.iter().zip(&self.places).skip(start as usize) {
            match op {
                _ if body.len() > MAX_INLINED_OPS => break,
                Op::Return => return Some(body),
                Op::Call { target } if depth < MAX_INLINING_DEPTH => {
                    body.extend(self.body(target, depth + 1, bodies)?)
                }
                Op::Loop { .. } | Op::End { .. } => break,
                _ if op.is_unstructured() => break,
                _ => body.push((op, place)),
            }
        }
        None
    }
}
