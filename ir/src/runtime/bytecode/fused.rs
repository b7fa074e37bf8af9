//! The commonest operations, and superinstructions made of any two or three of them in a row.
//!
//! A superinstruction reads the records of its parts. Those stay in place with handlers of their
//! own, as targets for jumps and for machine code's exits.

use std::hint::black_box;

use super::record::{Handler, Mode, Pause, Record, burn, go, load, pause, store};
use super::scan::{NEAR_STEPS, far_scan};
use crate::Machine;

/// `[a] = factor`
pub(super) const SET: u8 = 0;
/// `[a] += factor`
pub(super) const ADD: u8 = 1;
/// `[a] = factor * [b]`
pub(super) const SET_CELL: u8 = 2;
/// `[a] += factor * [b]`
pub(super) const ADD_CELL: u8 = 3;
/// Moves by `a`.
pub(super) const MOVE: u8 = 4;
/// Passes if `a..=b` is in bounds.
pub(super) const GUARD: u8 = 5;
/// Jumps by `b` if `[a]` is zero.
pub(super) const SKIP: u8 = 6;
/// Jumps by `b` unless `[a]` is zero, and then burns `c`.
pub(super) const REPEAT: u8 = 7;
/// `[a] += factor * min([b], c)`
pub(super) const ADD_CAPPED: u8 = 8;
/// Moves by `b` until `[a]` is zero. `c` scores how far it tends to go.
pub(super) const SCAN: u8 = 9;
/// Any other record.
pub(super) const UNFUSED: u8 = 10;

/// The most parts of a superinstruction.
pub(super) const MAX_PARTS: usize = 3;

unsafe extern "C" fn run<M: Mode, const A: u8, const B: u8, const C: u8>(
    mut record: *mut Record,
    mut pointer: *mut u8,
    fuel: i32,
    machine: &mut Machine<'_, '_>,
) -> Pause {
    macro_rules! part {
        ($opcode:expr) => {
            if $opcode != UNFUSED {
                let (Record { factor, a, b, c, .. }, frame) = (&mut *record, &machine.registers.frame);
                let at = |offset: &i32| M::address(pointer, *offset, frame);
                match $opcode {
                    SET => store::<M>(at(a), *factor),
                    ADD => store::<M>(at(a), load::<M>(at(a)).wrapping_add(*factor)),
                    SET_CELL => store::<M>(at(a), load::<M>(at(b)).wrapping_mul(*factor)),
                    ADD_CELL => {
                        store::<M>(at(a), load::<M>(at(a)).wrapping_add(load::<M>(at(b)).wrapping_mul(*factor)))
                    }
                    ADD_CAPPED => {
                        let capped = load::<M>(at(b)).min(*c as u64);
                        store::<M>(at(a), load::<M>(at(a)).wrapping_add(capped.wrapping_mul(*factor)))
                    }
                    MOVE => pointer = pointer.wrapping_offset(*a as isize),
                    GUARD if (at(a) as isize) < frame.low || at(b) as isize > frame.high => {
                        return pause::<M>(record, pointer, fuel, machine);
                    }
                    SKIP if load::<M>(at(a)) == 0 => {
                        // Keeps this a branch: as a select, the next dispatch would wait for the load.
                        black_box(());
                        return go::<M>(record.byte_offset(*b as isize), pointer, fuel, machine);
                    }
                    REPEAT if load::<M>(at(a)) != 0 => return burn::<M>(record, pointer, fuel, machine),
                    SCAN => 'scan: {
                        for _ in 0..NEAR_STEPS {
                            if load::<M>(pointer.wrapping_offset(*a as isize)) == 0 {
                                *c = c.wrapping_sub(1);
                                break 'scan;
                            }
                            pointer = pointer.wrapping_offset(*b as isize);
                        }
                        return far_scan::<M>(record, pointer, fuel, machine);
                    }
                    _ => {}
                }
                record = record.add(1);
            }
        };
    }
    // SAFETY: this is a `Handler`, and `handler` gave it to a record that its parts follow.
    unsafe {
        part!(A);
        part!(B);
        part!(C);
        go::<M>(record, pointer, fuel, machine)
    }
}

/// Evaluates `$body` with `$name` a constant that equals `$opcode`, if that is listed.
macro_rules! specialise {
    ($opcode:expr, [$($listed:ident)*], |$name:ident| $body:expr) => {
        match $opcode {
            $($listed => {
                const $name: u8 = $listed;
                $body
            })*
            _ => None,
        }
    };
    ($opcode:expr, any, |$name:ident| $body:expr) => {
        specialise!($opcode, [SET ADD SET_CELL ADD_CELL MOVE GUARD SKIP REPEAT ADD_CAPPED SCAN UNFUSED], |$name| $body)
    };
}

/// The handler for a record and the next.
pub(super) fn pair<M: Mode>([first, second, _]: [u8; MAX_PARTS]) -> Option<Handler> {
    specialise!(first, [SET ADD SET_CELL ADD_CELL MOVE GUARD SKIP REPEAT ADD_CAPPED SCAN], |A| {
        specialise!(second, any, |B| Some(run::<M, A, B, UNFUSED> as Handler))
    })
}

/// The handler for a record and, if they are likely ones, the next two. Each mode that uses this
/// takes the compiler some seconds.
pub(super) fn triple<M: Mode>(opcodes @ [first, second, third]: [u8; MAX_PARTS]) -> Option<Handler> {
    let triple = specialise!(first, [SET ADD SET_CELL ADD_CELL MOVE GUARD SKIP], |A| {
        specialise!(second, [SET ADD SET_CELL ADD_CELL MOVE GUARD SKIP], |B| {
            specialise!(third, any, |C| Some(run::<M, A, B, C> as Handler))
        })
    });
    triple.or_else(|| pair::<M>(opcodes))
}
