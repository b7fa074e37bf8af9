//! The operations that are never fused. Each function that takes a record first is a `Handler`.

use super::record::{Handler, Hashed, Mode, Pause, Record, go, load, pause, store};
use crate::runtime::word::Word;
use crate::{Kind, Machine, Op, Operator, Test};

/// The flags that say that `a`, `b` or `c` is an offset into the machine's registers, and not a cell.
pub(super) const LOCAL: [u32; 3] = [1, 2, 4];
/// `c` is a constant.
pub(super) const CONSTANT: u32 = 8;
/// The result is added to `a`.
pub(super) const ADDS: u32 = 16;

/// A record's three variables.
struct Vars<'a, 'run, 'io> {
    record: &'a Record,
    pointer: *mut u8,
    machine: &'a mut Machine<'run, 'io>,
}

/// # Safety
/// For each method, the record's field must name a variable, or for `right` a constant.
impl Vars<'_, '_, '_> {
    #[inline(always)]
    unsafe fn address<M: Mode>(&mut self, field: usize) -> *mut u8 {
        let offset = [self.record.a, self.record.b, self.record.c][field];
        if self.record.flags & LOCAL[field] != 0 {
            (&raw mut self.machine.registers).cast::<u8>().wrapping_offset(offset as isize)
        } else {
            // SAFETY: it is a guarded cell.
            unsafe { M::address(self.pointer, offset, &self.machine.registers.frame) }
        }
    }

    #[inline(always)]
    unsafe fn read<M: Mode>(&mut self, field: usize) -> u64 {
        // SAFETY: it is a variable.
        unsafe { load::<M>(self.address::<M>(field)) }
    }

    #[inline(always)]
    unsafe fn right<M: Mode>(&mut self) -> u64 {
        if self.record.flags & CONSTANT != 0 {
            return M::Word::truncate(self.record.c as u64).into();
        }
        // SAFETY: it is a variable.
        unsafe { self.read::<M>(2) }
    }
}

/// Defines a handler. Its body gives the next record, or `None` to leave this one to the slow path.
macro_rules! handler {
    (|$vars:ident, $onward:ident| $body:expr) => {{
        unsafe extern "C" fn run<M: Mode>(
            record: *mut Record,
            pointer: *mut u8,
            fuel: i32,
            machine: &mut Machine<'_, '_>,
        ) -> Pause {
            // SAFETY: this is a `Handler`, for a record that was encoded to suit it.
            unsafe {
                let (mut $vars, $onward) = (Vars { record: &*record, pointer, machine }, Some(record.add(1)));
                let (next, pointer): (Option<*mut Record>, _) = ($body, { &mut $vars }.pointer);
                match next {
                    Some(next) => go::<M>(next, pointer, fuel, machine),
                    None => pause::<M>(record, pointer, fuel, machine),
                }
            }
        }
        run::<M> as Handler
    }};
}

/// `a = factor * operator(b, c)`, or with no operator `factor * c`.
pub(super) fn compute<M: Mode>(operator: Option<Operator>) -> Handler {
    macro_rules! with {
        (|$vars:ident| $term:expr) => {
            handler!(|$vars, onward| {
                let (amount, to) = ($term.wrapping_mul($vars.record.factor), $vars.address::<M>(0));
                store::<M>(
                    to,
                    if $vars.record.flags & ADDS != 0 { load::<M>(to).wrapping_add(amount) } else { amount },
                );
                onward
            })
        };
        ($operator:expr) => {
            with!(|vars| $operator.apply(vars.read::<M>(1), vars.right::<M>()))
        };
    }
    match operator {
        None => with!(|vars| vars.right::<M>()),
        Some(Operator::Multiply) => with!(Operator::Multiply),
        Some(Operator::Divide) => with!(Operator::Divide),
        Some(Operator::Remainder) => with!(Operator::Remainder),
        Some(Operator::Minimum) => with!(Operator::Minimum),
        Some(Operator::Distance) => with!(Operator::Distance),
        Some(Operator::When) => with!(Operator::When),
        Some(Operator::Compare(Test::Equal)) => with!(Operator::Compare(Test::Equal)),
        Some(Operator::Compare(Test::NotEqual)) => with!(Operator::Compare(Test::NotEqual)),
        Some(Operator::Compare(Test::Below)) => with!(Operator::Compare(Test::Below)),
        Some(Operator::Compare(Test::NotBelow)) => with!(Operator::Compare(Test::NotBelow)),
    }
}

/// Jumps by `a` if `b` and `c` pass the test. With a jump of 0, that is for the slow path.
pub(super) fn branch<M: Mode>(test: Test) -> Handler {
    macro_rules! with {
        ($test:expr) => {
            handler!(|vars, onward| if $test.holds(vars.read::<M>(1), vars.right::<M>()) {
                std::hint::black_box(());
                onward.filter(|_| vars.record.a != 0).map(|next| next.sub(1).byte_offset(vars.record.a as isize))
            } else {
                onward
            })
        };
    }
    match test {
        Test::Equal => with!(Test::Equal),
        Test::NotEqual => with!(Test::NotEqual),
        Test::Below => with!(Test::Below),
        Test::NotBelow => with!(Test::NotBelow),
    }
}

/// The handler of an operation that has one to itself. Its variables are in `a` and `b`, in the
/// order in which it names them, and what else it needs is as each arm reads it.
pub(super) fn simple<M: Mode>(op: Op) -> Handler {
    match op {
        Op::Jump { .. } => handler!(|vars, onward| onward.map(|next| next.sub(1).byte_offset(vars.record.a as isize))),
        Op::Effect { effect: crate::Effect::WriteByte { times: 1 }, .. } => handler!(|vars, onward| {
            let byte = vars.read::<M>(0) as u8;
            onward.filter(|_| write_byte(vars.machine, byte))
        }),
        Op::Effect { effect: crate::Effect::WriteText { .. }, .. } => {
            handler!(|vars, onward| onward.filter(|_| write_text(vars.machine, vars.record.c)))
        }
        Op::Coerce { .. } => handler!(|vars, onward| {
            let (value, kind) = (vars.address::<M>(0), vars.address::<M>(1));
            store::<M>(value, if load::<M>(kind) == vars.record.factor { load::<M>(value) } else { 0 });
            store::<M>(kind, vars.record.factor);
            onward
        }),
        Op::ExpectInt { .. } => handler!(|vars, onward| onward.filter(|_| vars.read::<M>(0) == Kind::Int as u64)),
        Op::Require { .. } => handler!(|vars, onward| onward
            .filter(|_| (vars.record.a as u64..=vars.record.b as u64).contains(&vars.right::<M>()))),
        Op::Load { .. } => handler!(|vars, onward| {
            let (to, index) = (vars.address::<M>(0), vars.read::<M>(1));
            vars.machine.array.get(index as usize).and_then(|&value| onward.inspect(|_| store::<M>(to, value as u64)))
        }),
        Op::Store { .. } => handler!(|vars, onward| {
            let (index, value) = (vars.read::<M>(0), vars.read::<M>(1));
            vars.machine.array.get_mut(index as usize).and_then(|element| onward.inspect(|_| *element = value as i64))
        }),
        Op::MoveByRegister { .. } => handler!(|vars, onward| {
            vars.pointer =
                vars.pointer.wrapping_add(vars.machine.registers.register.wrapping_mul(vars.record.factor) as usize);
            onward
        }),
        Op::Mark => handler!(|vars, onward| onward.inspect(|_| vars.machine.registers.frame.mark = vars.pointer)),
        Op::Rewind(_) => handler!(|vars, onward| {
            vars.pointer = std::mem::replace(&mut vars.machine.registers.frame.mark, vars.pointer)
                .wrapping_offset(vars.record.a as isize);
            onward
        }),
        Op::Bind(_) => handler!(|vars, onward| onward.filter(|_| bind(vars.machine, vars.record.a))),
        Op::Travel { .. } => handler!(|vars, onward| {
            *Hashed::slot(vars.pointer, 0) = *Hashed::slot(vars.pointer, vars.record.b as i16);
            onward.inspect(|_| travel(vars.machine, vars.record.a))
        }),
        _ => pause::<M>,
    }
}

// These are not inlined, since a local whose address is taken would stop a handler's call being a jump.

#[inline(never)]
fn write_byte(machine: &mut Machine<'_, '_>, byte: u8) -> bool {
    machine.host.try_write(&[byte], 1)
}

/// # Safety
/// For this and those below, the machine must be running a unit on a current frame.
#[inline(never)]
unsafe fn write_text(machine: &mut Machine<'_, '_>, index: i32) -> bool {
    // SAFETY: it is.
    let op = &unsafe { &*machine.registers.unit }.insts()[index as usize].op;
    matches!(op, Op::Effect { effect: crate::Effect::WriteText { bytes, len }, .. } if machine.host.try_write(bytes, (*len).into()))
}

#[inline(never)]
unsafe fn bind(machine: &mut Machine<'_, '_>, number: i32) -> bool {
    // SAFETY: it is, and cells are sought only once the way is clear.
    unsafe {
        let (binding, frame) =
            (&(*machine.registers.unit).addressing().bindings()[number as usize], &mut machine.registers.frame);
        frame.hashed.is_clear(binding) && frame.bind_from(binding.keeps_first.into(), binding).is_some()
    }
}

#[inline(never)]
unsafe fn travel(machine: &mut Machine<'_, '_>, number: i32) {
    // SAFETY: it is, and the binding in force found the way clear.
    unsafe {
        machine.registers.frame.hashed.travel(&(*machine.registers.unit).addressing().displacements()[number as usize])
    }
}
