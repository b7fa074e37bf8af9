//! The exact interpreter. It runs whatever compiled code leaves to it.

use esojit_ir::{Activity, Fault, Host, Place};

use super::instruction::*;
use super::ring::{Jump, Ring, State};

/// Whether the program has more to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    Running,
    Quit,
}

/// Runs one instruction. After a fault, IP is on the instruction that met it.
pub(super) fn step(ring: &mut Ring, host: &mut Host) -> Result<Progress, Fault> {
    host.poll()?;
    interpret::<true>(ring, host, u32::MAX)
}

/// Runs until IP has landed `landings` times: after a jump, or at the start of the buffer.
/// Every loop does one or the other, so landings are where to look for hot code.
pub(super) fn run(ring: &mut Ring, host: &mut Host, landings: u32) -> Result<Progress, Fault> {
    host.interrupt().probe().note(Activity::Stepper, || ring.place().unwrap_or(0));
    interpret::<false>(ring, host, landings)
}

pub(super) fn run_to_end(ring: &mut Ring, host: &mut Host) -> Result<(), Fault> {
    // A prime, so that the places which a profiler sees do not keep step with a loop.
    let landings = if host.interrupt().probe().is_on() { 1021 } else { u32::MAX };
    while run(ring, host, landings)? == Progress::Running {}
    Ok(())
}

fn interpret<const ONE_STEP: bool>(ring: &mut Ring, host: &mut Host, mut landings: u32) -> Result<Progress, Fault> {
    loop {
        match run_in_place::<ONE_STEP>(ring, host, &mut landings) {
            None if ONE_STEP => return Ok(Progress::Running),
            None => {
                host.poll()?;
                if landings == 0 {
                    return Ok(Progress::Running);
                }
                continue;
            }
            Some(QUIT) => return Ok(Progress::Quit),
            Some(INSERT) => ring.insert(host.interrupt())?,
            Some(PRINT_CHAR) => print_char(ring, host)?,
            Some(PRINT_NUMBER) => host.write(itoa::Buffer::new().format(ring.current().value).as_bytes())?,
            Some(value) => return Err(not_an_instruction(ring, value)),
        }
        ring.state.ip += 1;
        if ONE_STEP {
            ring.state.ip %= ring.len();
            return Ok(Progress::Running);
        }
    }
}

/// Runs the instructions that need nothing but the cells, and stops on any other with its value.
///
/// IP may step one past the last cell: the bounds check of the next fetch is what closes the ring.
#[inline]
fn run_in_place<const ONE_STEP: bool>(ring: &mut Ring, host: &Host, landings: &mut u32) -> Option<i64> {
    let (State { mut ip, mut mp }, mut last_jump) = (ring.state, ring.last_jump);
    let mut cells = ring.cells();
    let interrupt = host.interrupt();
    let other = loop {
        let mut landed = false;
        // These are a few direct branches, where a match on values would be a slower jump table.
        match cells.get(ip) {
            None => (landed, ip) = (true, 0),
            Some(value) if let Some(mut steps) = sign_of(value, LEFT, RIGHT) => {
                ip += 1;
                // Moves write nothing, so a run of them is safe to take at once.
                while !ONE_STEP && let Some(step) = cells.get(ip).and_then(|value| sign_of(value, LEFT, RIGHT)) {
                    (ip, steps) = (ip + 1, steps + step);
                }
                mp = cells.moved(mp, steps as isize);
            }
            Some(value) if let Some(sign) = sign_of(value, INCREMENT, DECREMENT) => {
                cells.set(mp, cells.value(mp).wrapping_sub(sign));
                ip += 1;
            }
            Some(STORE) => {
                let operand = cells.next(ip);
                cells.set(mp, cells.value(operand));
                (landed, ip) = (operand == 0, operand + 1);
            }
            Some(JUMP) => {
                let operand = cells.next(ip);
                (landed, ip) = match cells.value(mp) {
                    0 => (operand == 0, operand + 1),
                    _ => {
                        let to = cells.search(operand);
                        last_jump = Some(Jump { from: ip, to });
                        (true, to + 1)
                    }
                };
            }
            other => break other,
        }
        if ONE_STEP {
            break None;
        }
        if landed {
            *landings -= 1;
            if *landings == 0 || interrupt.is_pending() {
                break None;
            }
        }
    };
    ring.state = State { ip: if ip == ring.len() { 0 } else { ip }, mp };
    ring.last_jump = last_jump;
    other
}

/// -1 if `value` is `low`, and 1 if it is `high`, which is two more.
#[inline]
fn sign_of(value: i64, low: i64, high: i64) -> Option<i64> {
    let above = value.wrapping_sub(low);
    (above & !(high - low) == 0).then(|| above - 1)
}

fn print_char(ring: &Ring, host: &mut Host) -> Result<(), Fault> {
    let value = ring.current().value;
    match character(value) {
        Some(character) => host.write(character.encode_utf8(&mut [0; 4]).as_bytes()),
        None => Err(Fault::Program(format!(
            "the `.` in cell {} cannot print cell {}: {value} is not a Unicode scalar value",
            ring.number_of(ring.state.ip),
            ring.position(),
        ))),
    }
}

#[cold]
fn not_an_instruction(ring: &Ring, value: i64) -> Fault {
    let shown = visible(value).map(|character| format!(" (`{character}`)")).unwrap_or_default();
    Fault::Program(format!("{} holds {value}{shown}, which is not an instruction", name(ring, ring.state.ip)))
}

fn name(ring: &Ring, index: usize) -> String {
    let kind = if ring.place_of(index).is_some() { "cell" } else { "the inserted cell" };
    format!("{kind} {}", ring.number_of(index))
}

/// Gives a fault its place. A program's error also gets the last jump taken, which is nearly always
/// the cause, and that jump's place if IP has none. `locate` gives a line and a column.
pub(crate) fn explain(ring: &Ring, fault: Fault, locate: impl Fn(Place) -> (usize, usize)) -> (Fault, Option<Place>) {
    let (Fault::Program(message), Some(Jump { from, to })) = (&fault, ring.last_jump) else {
        return (fault, ring.place());
    };
    let at = |index| ring.place_of(index).map(&locate).map(|(line, column)| format!("at {line}:{column}"));
    let jump = at(from).unwrap_or_else(|| format!("in {}", name(ring, from)));
    let label = name(ring, to) + &at(to).map(|at| format!(", {at}")).unwrap_or_default();
    let message = format!("{message}; the last jump taken, {jump}, landed on {label}");
    (Fault::Program(message), ring.place().or(ring.place_of(from)))
}
