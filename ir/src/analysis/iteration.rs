//! Follows one iteration of a loop symbolically, through whatever ifs and uneven moves it uses.

use super::block::Block;
use super::polynomial::Polynomial;
use crate::{Inst, Layout, Offset, Op, Operand, Operator, Term};

/// Bytes keep the numbers of iterations small, and margins make every word near the pointer safe to use.
pub(crate) const LAYOUT: Layout = Layout::Tape { size: None };
/// How far from the loop's condition an iteration may stray. The margins allow that much for any loop.
const FARTHEST: Offset = 64;
const LONGEST_BODY: usize = 64;
const MAX_STEPS: usize = 2 * LONGEST_BODY;

/// A loop that is short enough to follow.
#[derive(Clone, Copy)]
pub(crate) struct ShortLoop<'a> {
    pub(crate) condition: Offset,
    pub(crate) body: &'a [Inst],
    /// The index in the unit of the body's first instruction.
    first: usize,
}

impl<'a> ShortLoop<'a> {
    pub(crate) fn at(insts: &'a [Inst], start: usize, layout: Layout) -> Option<Self> {
        let Op::Loop { at, end } = insts[start].op else { return None };
        let body = &insts[start + 1..end as usize];
        (layout == LAYOUT && body.len() <= LONGEST_BODY).then_some(Self { condition: at, body, first: start + 1 })
    }

    /// Whether iterations can differ from one another.
    pub(crate) fn has_tests(&self) -> bool {
        self.body.iter().any(|inst| match inst.op {
            Op::Set { term, .. } | Op::Add { term, .. } => matches!(term, Term::Capped(_, 1) | Term::When(..)),
            op => matches!(op, Op::If { .. } | Op::Loop { .. } | Op::Scan { .. }),
        })
    }

    /// `block` followed by an iteration, if that only computes and ends where it began.
    /// `is_non_zero` decides each test of a value that is not constant, or gives up.
    pub(crate) fn follow(
        &self,
        mut block: Block,
        mut is_non_zero: impl FnMut(Polynomial) -> Option<bool>,
    ) -> Option<Block> {
        let (mut index, mut moved) = (0, 0i32);
        for _ in 0..MAX_STEPS {
            let Some(inst) = self.body.get(index) else { return (moved == 0).then_some(block) };
            let mut op = inst.op.renamed(|at| at + moved);
            if op.reads(LAYOUT).into_iter().chain(op.writes(LAYOUT)).any(|at| (at - self.condition).abs() > FARTHEST) {
                return None;
            }
            let mut holds = |at| {
                let value = block.value(at);
                value.as_constant().map(|constant| constant != 0).or_else(|| is_non_zero(value))
            };
            match &mut op {
                Op::Move(by) => {
                    moved = moved.checked_add(*by).filter(|moved| moved.unsigned_abs() <= FARTHEST as u32)?
                }
                Op::Loop { at, end } | Op::If { at, end } if !holds(*at)? => index = *end as usize - self.first,
                Op::End { at, start } if holds(*at)? => index = *start as usize - self.first,
                Op::Scan { at, stride } if holds(*at)? => {
                    moved += *stride;
                    continue;
                }
                Op::Loop { .. } | Op::If { .. } | Op::End { .. } | Op::EndIf | Op::Scan { .. } | Op::Guard(_) => {}
                Op::Set { factor, term, .. } | Op::Add { factor, term, .. } => {
                    (*factor, *term) = match *term {
                        Term::Capped(flag, 1) => (*factor * i32::from(holds(flag)?), Term::One),
                        Term::When(flag, word) => (*factor * i32::from(holds(flag)?), Term::Cell(word)),
                        _ => (*factor, *term),
                    };
                    block.apply(op)?;
                }
                _ => return None,
            }
            index += 1;
        }
        None
    }

    /// A word that no iteration which can be followed uses, for a shortcut to borrow.
    pub(crate) fn spare_word(&self) -> Offset {
        self.condition + FARTHEST + 1
    }
}

/// A block in which these words start as zero.
pub(crate) fn with_zeros(words: &[Offset]) -> Option<Block> {
    let mut block = Block::new(LAYOUT);
    words.iter().try_for_each(|&at| block.set(at, Polynomial::default()))?;
    Some(block)
}

/// Gives a word back the value that `Keep` took from it.
pub(crate) fn restore(at: Offset) -> [Op; 2] {
    [Op::set(at, 0), add_register(at)]
}

pub(crate) fn add_register(at: Offset) -> Op {
    Op::Apply { at, operator: Operator::Add, operand: Operand::Register }
}
