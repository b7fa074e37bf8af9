//! The plain interpreter: one operation at a time, each access checked, no preparation.
//!
//! It defines what the IR means. It runs cold code and traces, and takes over wherever a guard
//! fails, which is how walls, the ends of a tape and limits are met at exactly the right command.

mod fast_path;

use crate::{Cell, Effect, Failure, Fault, Heat, Host, Machine, Memory, Mutation, Next, Offset, Op, Operand, Pc};
use crate::{Place, Program};

/// Where one operation sends control.
enum Flow {
    Onward,
    /// Into the loop that ends here.
    Enter(Pc),
    /// Past the loop that ends here.
    Skip(Pc),
    /// Round the loop that starts here.
    Repeat(Pc),
    /// Out of the loop that starts here.
    Leave(Pc),
    Jump(Pc),
    Stop(u32),
}

impl Machine<'_, '_> {
    /// Steps from `first` until a jump, a hot loop or `end`. It takes at least one step.
    /// If it may `optimise`, it runs the iterations of the simplest loops all at once.
    pub fn step(&mut self, first: Pc, end: Pc, heat: &mut Heat, optimise: bool) -> Result<Next, Failure> {
        let ops = &self.program.ops()[..end as usize];
        let (mut pc, began) = (first, heat.clock);
        while let Some(op) = ops.get(pc as usize) {
            let is_first = heat.clock == began;
            heat.clock = heat.clock.wrapping_add(1);
            pc = match self.execute(op, pc).map_err(|fault| self.failure(fault, pc))? {
                Flow::Onward => pc + 1,
                Flow::Enter(end) if heat.is_hot(pc, end) && !is_first => return Ok(Next::HotLoop(pc)),
                Flow::Enter(end) => {
                    heat.enter(pc, end);
                    pc + 1
                }
                Flow::Skip(end) => end + 1,
                Flow::Repeat(start) => {
                    heat.end_iteration(start, pc);
                    if heat.is_hot(start, pc) && !is_first {
                        return Ok(Next::HotLoop(start));
                    }
                    start + 1
                }
                Flow::Leave(start) => {
                    heat.end_iteration(start, pc);
                    pc + 1
                }
                Flow::Jump(target) => return Ok(Next::Arrive(target)),
                Flow::Stop(code) => return Ok(Next::Stop(code)),
            };
            if let Some((zone, index)) = self.memory.tape_zone() {
                let (next, moved_to) = fast_path::run(ops, pc, zone, index, heat, optimise);
                self.memory.advance_on_tape(moved_to.wrapping_sub(index) as isize);
                pc = next;
            }
        }
        Ok(Next::Arrive(pc))
    }

    /// Runs the one operation at `pc`, and gives the next, or `None` after a `Stop`.
    pub fn step_one(&mut self, pc: Pc) -> Result<Option<Pc>, Fault> {
        Ok(match self.execute(&self.program.ops()[pc as usize], pc)? {
            Flow::Onward | Flow::Enter(_) | Flow::Leave(_) => Some(pc + 1),
            Flow::Skip(mark) | Flow::Repeat(mark) => Some(mark + 1),
            Flow::Jump(target) => Some(target),
            Flow::Stop(_) => None,
        })
    }

    #[inline(always)]
    fn execute(&mut self, op: &Op, pc: Pc) -> Result<Flow, Fault> {
        match *op {
            Op::Move(by) => self.memory.advance(by),
            Op::Set { at, factor, term } => {
                let value = term.evaluate(|at| self.memory.load(at))?;
                self.memory.store(at, value.wrapping_mul(factor.into()))?;
            }
            Op::Add { at, factor, term } => {
                let value = term.evaluate(|at| self.memory.load(at))?;
                self.memory.update(at, |old| old.wrapping_add(value.wrapping_mul(factor.into())))?;
            }
            Op::Loop { at, end } => {
                return Ok(if self.memory.load(at)? == 0 { Flow::Skip(end) } else { Flow::Enter(end) });
            }
            Op::End { at, start } if self.memory.load(at)? == 0 => return Ok(Flow::Leave(start)),
            Op::End { start, .. } => return self.host.poll().map(|()| Flow::Repeat(start)),
            _ => return self.execute_rarer(op, pc),
        }
        Ok(Flow::Onward)
    }

    fn execute_rarer(&mut self, op: &Op, pc: Pc) -> Result<Flow, Fault> {
        match *op {
            Op::Apply { at, operator, operand } => {
                let operand = self.operand(operand)?;
                self.memory.update(at, |old| operator.apply(old, operand))?;
            }
            Op::Keep { at } => self.registers.register = self.memory.load(at)?,
            Op::MoveByRegister { backwards } => self.memory.advance(self.register_move(backwards)),
            Op::Require { operand, min, max, complaint } => {
                let value = self.operand(operand)?;
                self.require(value, min, max, complaint)?;
            }
            Op::Effect { at, effect } => self.effect_at(at, effect)?,
            Op::Turn { backwards } => self.memory.turn(backwards)?,
            Op::Decay { slot } => self.decay(slot)?,
            Op::Branch { at, test, .. } if !test.passes(self.memory.load(at)?) => {}
            Op::Branch { target, .. } | Op::Jump { target } => return self.jump(target),
            Op::Call { target } => {
                self.returns.push(pc + 1);
                return self.jump(target);
            }
            Op::Return => return Ok(self.returns.pop().map_or(Flow::Stop(0), Flow::Jump)),
            Op::Stop(code) => return Ok(Flow::Stop(code)),
            _ => unreachable!("a program holds no {op:?}"),
        }
        Ok(Flow::Onward)
    }

    fn jump(&mut self, target: Pc) -> Result<Flow, Fault> {
        self.host.poll().map(|()| Flow::Jump(target))
    }

    fn operand(&mut self, operand: Operand) -> Result<i64, Fault> {
        match operand {
            Operand::Constant(value) => Ok(value.into()),
            Operand::Cell(at) => self.memory.load(at),
            Operand::Register => Ok(self.registers.register),
        }
    }

    pub(crate) fn register_move(&self, backwards: bool) -> Offset {
        let distance = self.registers.register as Offset;
        if backwards { distance.wrapping_neg() } else { distance }
    }

    pub(crate) fn require(&self, value: i64, min: u16, max: u16, complaint: u8) -> Result<(), Fault> {
        if (min.into()..=max.into()).contains(&value) {
            return Ok(());
        }
        Err(Fault::Program(self.program.dialect().complaint(complaint).into()))
    }

    fn effect_at(&mut self, at: Offset, effect: Effect) -> Result<(), Fault> {
        let is_tagged = self.program.layout().is_tagged();
        let mut cell = Cell::default();
        if effect.reads_cell() || effect.writes_cell() {
            cell = Cell { value: self.memory.load(at)?, tag: if is_tagged { self.memory.load(at + 1)? } else { 0 } };
        }
        let cell = self.perform(effect, cell)?;
        if effect.writes_cell() {
            self.memory.store(at, cell.value)?;
            if is_tagged {
                self.memory.store(at + 1, cell.tag)?;
            }
        }
        Ok(())
    }

    pub(crate) fn decay(&mut self, slot: u32) -> Result<(), Fault> {
        self.mutate(self.slots[slot as usize])?;
        self.slots[slot as usize] = self.draw_mutation();
        Ok(())
    }

    pub(crate) fn draw_mutation(&mut self) -> Mutation {
        Mutation::ALL[self.host.draw(Mutation::ALL.len() as u32) as usize]
    }

    /// Runs a mutation. Afterwards the cell under the pointer is addressable.
    pub(crate) fn mutate(&mut self, mutation: Mutation) -> Result<(), Fault> {
        let cell_words = self.program.layout().cell_words();
        match mutation {
            Mutation::Forwards | Mutation::Backwards => {
                self.memory.advance(if mutation == Mutation::Forwards { cell_words } else { -cell_words });
                self.memory.load(0).map(drop)
            }
            Mutation::NextDimension => self.memory.turn(false),
            Mutation::PreviousDimension => self.memory.turn(true),
            Mutation::NextChar => self.change_as(1, |index| (index + 1) % Mutation::CHARS),
            Mutation::PreviousChar => self.change_as(1, |index| (index + Mutation::CHARS - 1) % Mutation::CHARS),
            Mutation::Increment => self.change_as(0, |value| value.wrapping_add(1)),
            Mutation::Decrement => self.change_as(0, |value| value.wrapping_sub(1)),
            Mutation::Output => self.effect_at(0, Effect::Print),
            Mutation::Input => self.effect_at(0, Effect::ReadLine),
        }
    }

    /// Changes the cell as one of kind `tag`. A value of the other kind counts as 0.
    fn change_as(&mut self, tag: i64, change: impl FnOnce(i64) -> i64) -> Result<(), Fault> {
        let same_kind = self.memory.update(1, |_| tag)? == tag;
        self.memory.update(0, |value| change(if same_kind { value } else { 0 })).map(drop)
    }
}

/// Runs a program to its end, and reports after each command of its source: the place, the memory,
/// and what the command decayed into. Returns the code of the `Stop`.
pub fn trace(
    program: &Program,
    memory: &mut Memory,
    host: &mut Host<'_>,
    report: &mut dyn FnMut(Place, &Memory, Option<Mutation>),
) -> Result<u32, Failure> {
    let mut machine = Machine::new(program, memory, host, 0);
    let mut pc = 0;
    while let Some(op) = program.ops().get(pc as usize) {
        let flow = machine.host.poll().and_then(|()| machine.execute(op, pc));
        let flow = flow.map_err(|fault| machine.failure(fault, pc))?;
        let is_unfinished = pc + 1 < program.end() && program.place(pc + 1) == program.place(pc);
        if !(matches!(flow, Flow::Onward) && is_unfinished) {
            let decayed = if let Op::Decay { slot } = *op { Some(machine.slots[slot as usize]) } else { None };
            report(program.place(pc), machine.memory, decayed);
        }
        pc = match flow {
            Flow::Onward | Flow::Enter(_) | Flow::Leave(_) => pc + 1,
            Flow::Skip(mark) | Flow::Repeat(mark) => mark + 1,
            Flow::Jump(target) => target,
            Flow::Stop(code) => return Ok(code),
        };
    }
    Ok(0)
}
