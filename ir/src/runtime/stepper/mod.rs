//! The plain interpreter: one operation at a time, each access checked, no preparation.
//!
//! It defines what a front end's operations mean; the optimiser's own never reach it. It runs cold
//! code and traces, and takes over at each side exit, which is how walls, the ends of a tape and
//! limits are met at exactly the right command.

mod fast_path;

use fast_path::FastPath;

use crate::{Cell, Failure, Fault, Heat, Host, Kind, Machine, Memory, Mutation, Next, Op, Operand, Pc};
use crate::{Place, Program, Term, Var};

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

impl Flow {
    /// The operation after the one at `pc`, or else the code that the run stops with.
    fn next(self, pc: Pc) -> Result<Pc, u32> {
        match self {
            Self::Onward | Self::Enter(_) | Self::Leave(_) => Ok(pc + 1),
            Self::Skip(passed) | Self::Repeat(passed) => Ok(passed + 1),
            Self::Jump(target) => Ok(target),
            Self::Stop(code) => Err(code),
        }
    }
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
            let width = self.program.layout().width();
            self.memory.with_tape_zone(|zone, index| {
                FastPath { ops, pc: &mut pc, heat, multiplies: optimise }.run(width, zone, index)
            });
        }
        Ok(Next::Arrive(pc))
    }

    /// Runs the one operation at `pc`, and gives the next, or `None` after a `Stop`.
    pub fn step_one(&mut self, pc: Pc) -> Result<Option<Pc>, Fault> {
        Ok(self.execute(&self.program.ops()[pc as usize], pc)?.next(pc).ok())
    }

    #[inline(always)]
    fn execute(&mut self, op: &Op, pc: Pc) -> Result<Flow, Fault> {
        match *op {
            Op::Move(by) => self.memory.advance(0, by),
            Op::Step { axis, by } => self.memory.advance(axis, by),
            Op::Add { to, factor, term: Term::One } => self.write(to, |old| old.wrapping_add_signed(factor))?,
            Op::Loop { at, end } => {
                return Ok(if self.read(Var::Cell(at))? == 0 { Flow::Skip(end) } else { Flow::Enter(end) });
            }
            Op::End { at, start } if self.read(Var::Cell(at))? == 0 => return Ok(Flow::Leave(start)),
            Op::End { start, .. } => return self.host.poll().map(|()| Flow::Repeat(start)),
            _ => return self.execute_rarer(op, pc),
        }
        Ok(Flow::Onward)
    }

    fn execute_rarer(&mut self, op: &Op, pc: Pc) -> Result<Flow, Fault> {
        match *op {
            Op::Set { to, factor, term } | Op::Add { to, factor, term } => {
                let amount =
                    term.evaluate(self.program.layout().width(), |var| self.read(var))?.wrapping_mul(factor as u64);
                self.write(to, |old| if matches!(op, Op::Add { .. }) { old.wrapping_add(amount) } else { amount })?;
            }
            Op::Coerce { at, kind } => drop(self.memory.update(at, |cell| cell.coerced(kind))?),
            Op::Load { to, index } => {
                let index = self.read(index)?;
                let value = *self.element(index)?;
                self.write(to, |_| value as u64)?;
            }
            Op::Store { index, from } => {
                let (index, value) = (self.read(index)?, self.read(from)?);
                *self.element(index)? = value as i64;
            }
            Op::Require { operand, min, max, .. } if (min.into()..=max.into()).contains(&self.operand(operand)?) => {}
            Op::Require { complaint, .. } => return Err(self.complaint(complaint)),
            Op::Effect { at, effect } => self.perform_checked(at, effect)?,
            Op::Decay { first, count } => self.decay(first, count)?,
            Op::MoveByRegister { backwards } => self.memory.advance(0, self.register_move(backwards)),
            Op::Turn(by) => self.memory.turn(by)?,
            Op::Branch { left, test, right, .. } if !test.holds(self.read(left)?, self.operand(right)?) => {}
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

    /// Replaces a variable with `change` of it, and returns the old value.
    #[inline(always)]
    fn update(&mut self, var: Var, change: impl FnOnce(u64) -> u64) -> Result<u64, Fault> {
        let word = match var {
            Var::Cell(at) => {
                return Ok(
                    self.memory.update(at, |cell| Cell { value: change(cell.value as u64) as i64, ..cell })?.value
                        as u64,
                );
            }
            Var::Kind(at) => {
                return Ok(self
                    .memory
                    .update(at, |cell| Cell { kind: Kind::of_word(change(cell.kind as u64)), ..cell })?
                    .kind as u64);
            }
            Var::Temp(number) => &mut self.registers.temps[usize::from(number)],
            Var::Register => &mut self.registers.register,
        };
        Ok(std::mem::replace(word, self.program.layout().width().wrap(change(*word) as i64)))
    }

    fn read(&mut self, var: Var) -> Result<u64, Fault> {
        self.update(var, |value| value)
    }

    fn write(&mut self, var: Var, change: impl FnOnce(u64) -> u64) -> Result<(), Fault> {
        self.update(var, change).map(drop)
    }

    fn operand(&mut self, operand: Operand) -> Result<u64, Fault> {
        match operand {
            Operand::Var(var) => self.read(var),
            Operand::Const(value) => Ok(self.program.layout().width().wrap(value.into())),
        }
    }
}

/// A command of the source that has just run, and what it left.
pub struct Traced<'a> {
    pub place: Place,
    pub memory: &'a Memory,
    pub register: u64,
    /// For a command that decays: what it ran as, and what it has become.
    pub decay: Option<(Mutation, Mutation)>,
}

/// Runs a program to its end, and reports each command of its source. Returns the code of the `Stop`.
pub fn trace(
    program: &Program,
    memory: &mut Memory,
    host: &mut Host<'_>,
    report: &mut dyn FnMut(Traced<'_>),
) -> Result<u32, Failure> {
    let mut machine = Machine::new(program, memory, host, 0);
    let mut pc = 0;
    while let Some(op) = program.ops().get(pc as usize) {
        let slot = if let Op::Decay { first, .. } = *op { Some(first as usize) } else { None };
        let ran_as = slot.map(|slot| machine.slots[slot]);
        let flow = machine.host.poll().and_then(|()| machine.execute(op, pc));
        let flow = flow.map_err(|fault| machine.failure(fault, pc))?;
        let is_unfinished = pc + 1 < program.end() && program.place(pc + 1) == program.place(pc);
        if !(matches!(flow, Flow::Onward) && is_unfinished) {
            let decay = ran_as.zip(slot.map(|slot| machine.slots[slot]));
            report(Traced { place: program.place(pc), memory: machine.memory, register: machine.register(), decay });
        }
        match flow.next(pc) {
            Ok(next) => pc = next,
            Err(code) => return Ok(code),
        }
    }
    Ok(0)
}
