//! Where a run is and what it is doing, in one word that a profiler's thread reads.

use std::cmp::Reverse;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use crate::{Op, Pc, Place, Program, Unit};

/// A place needs 27 bits at most.
const ACTIVITY_BITS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Stepper,
    Bytecode,
    MachineCode,
    /// Optimising or compiling, while the program waits.
    Compiling,
    /// In a read, a write or a pause.
    Waiting,
}

impl Activity {
    pub const ALL: [Self; 5] = [Self::Stepper, Self::Bytecode, Self::MachineCode, Self::Compiling, Self::Waiting];

    fn at(self, place: Place) -> u32 {
        place << ACTIVITY_BITS | self as u32
    }
}

/// Until it is switched on, no tier writes to it, and machine code has no instruction for it.
#[derive(Debug, Default)]
pub struct Probe {
    is_on: AtomicBool,
    word: AtomicU32,
}

impl Probe {
    pub fn switch_on(&self) {
        self.is_on.store(true, Relaxed);
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.is_on.load(Relaxed)
    }

    #[inline]
    pub fn note(&self, activity: Activity, place: impl FnOnce() -> Place) {
        if self.is_on() {
            self.word.store(activity.at(place()), Relaxed);
        }
    }

    /// Notes an activity for as long as `work` takes.
    pub fn during<T>(&self, activity: Activity, work: impl FnOnce() -> T) -> T {
        let before = self.word.load(Relaxed);
        self.note(activity, || before >> ACTIVITY_BITS);
        let outcome = work();
        self.word.store(before, Relaxed);
        outcome
    }

    pub fn read(&self) -> (Activity, Place) {
        let word = self.word.load(Relaxed);
        (Activity::ALL[word as usize % (1 << ACTIVITY_BITS)], word >> ACTIVITY_BITS)
    }

    pub(crate) fn address(&self) -> *mut u32 {
        self.word.as_ptr()
    }

    /// If it is on: for each instruction of `unit`, the word that machine code stores here.
    /// That names the innermost loop, be it a `Loop`, a scan or a jump back.
    pub fn words_for(&self, program: &Program, unit: &Unit) -> Option<Vec<u32>> {
        let insts = self.is_on().then(|| unit.insts())?;
        let label = |pc: Pc| Some(unit.labels()[unit.label_number(pc)?].1);
        let mut loops: Vec<_> = (insts.iter().enumerate())
            .filter_map(|(index, inst)| match inst.op {
                Op::Loop { .. } => Some(unit.region(index)),
                Op::Scan { .. } | Op::Seek { .. } => Some(index..index + 1),
                Op::Branch { target, .. } | Op::Jump { target } => {
                    Some(label(target).filter(|&head| head < index)?..index + 1)
                }
                _ => None,
            })
            .collect();
        loops.sort_by_key(|range| Reverse(range.len()));
        // Code in no loop goes by the label before it.
        let segments = unit.labels().iter().map(|&(_, index)| index..insts.len());
        let mut words = vec![0; insts.len()];
        for range in segments.chain(loops) {
            let word = Activity::MachineCode.at(program.place(insts[range.start].origin));
            words[range].fill(word);
        }
        Some(words)
    }
}
