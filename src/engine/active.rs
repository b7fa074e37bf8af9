//! A unit in use: its bytecode, its machine code, and where its time goes.

use std::sync::Arc;

use esojit_ir::{Assumptions, Bytecode, Memory, Op, Plan, Threshold, Unit};
use esojit_jit::MachineCode;

use super::side_exits::SideExits;

pub(super) struct ActiveUnit {
    pub(super) bytecode: Bytecode,
    pub(super) profile: Profile,
    pub(super) side_exits: SideExits,
    pub(super) has_reported_detours: bool,
}

impl ActiveUnit {
    pub(super) fn new(unit: Unit, is_chunk: bool, plan: &Plan, memory: &Memory) -> Self {
        let side_exits = SideExits::new(&unit, plan);
        let bytecode = Bytecode::new(Arc::new(unit), memory);
        let profile = Profile::new(&bytecode, is_chunk);
        Self { bytecode, profile, side_exits, has_reported_detours: false }
    }
}

/// Where the time goes in a region: a loop, or at index 0 the whole unit.
#[derive(Clone, Copy, Default)]
struct RegionHeat {
    /// The start of the region round it.
    parent: u32,
    /// The fuel that bytecode has burnt in it.
    burnt: u32,
    is_chosen: bool,
}

pub(super) struct Profile {
    /// By the index of the instruction that starts each. Empty until the first sample.
    regions: Vec<RegionHeat>,
    /// A unit that is one loop gains nothing from being compiled whole.
    is_chunk: bool,
    has_been_due: bool,
    /// What the bytecode assumed when it was last sampled.
    assumed: Assumptions,
    /// The code that the bytecode points to.
    installed: Vec<MachineCode>,
}

impl Profile {
    fn new(bytecode: &Bytecode, is_chunk: bool) -> Self {
        Self { regions: Vec::new(), is_chunk, has_been_due: false, assumed: bytecode.assumed(), installed: Vec::new() }
    }

    /// If the bytecode has dropped its machine code since the last time, all must get hot again. Says why.
    pub(super) fn starts_again(&mut self, bytecode: &Bytecode) -> Option<&'static str> {
        if self.assumed == bytecode.assumed() {
            return None;
        }
        let old = std::mem::replace(self, Self::new(bytecode, self.is_chunk)).assumed;
        Some(if old.is_small == self.assumed.is_small {
            "the cells lie too far apart for a rectangle"
        } else {
            "the memory has grown large"
        })
    }

    /// The regions from `innermost` outwards.
    fn outwards(&self, innermost: usize) -> impl Iterator<Item = usize> {
        let parent = |&start: &usize| (start != 0).then(|| self.regions[start].parent as usize);
        std::iter::successors(Some(innermost), parent).filter(|&start| start != 0 || self.is_chunk)
    }

    pub(super) fn has_samples(&self) -> bool {
        !self.regions.is_empty()
    }

    /// Charges fuel to a region and all those round it.
    pub(super) fn charge(&mut self, unit: &Unit, innermost: usize, fuel: u32) {
        if self.regions.is_empty() {
            self.regions = nesting(unit);
        }
        let mut start = innermost;
        loop {
            let region = &mut self.regions[start];
            region.burnt = region.burnt.saturating_add(fuel);
            if start == 0 {
                break;
            }
            start = region.parent as usize;
        }
    }

    /// Whether the unit as a whole is due. It is so only once.
    pub(super) fn is_newly_due(&mut self, unit: &Unit, due: Threshold) -> bool {
        self.regions[0].burnt >= due.for_size(unit.insts().len() as u32)
            && !std::mem::replace(&mut self.has_been_due, true)
    }

    /// Whether a region round `innermost` has burnt a `share` of what would make it due.
    fn outermost_due(&self, unit: &Unit, innermost: usize, due: Threshold, share: u32) -> Option<usize> {
        let is_due = |&start: &usize| {
            let RegionHeat { burnt, is_chosen, .. } = self.regions[start];
            !is_chosen && burnt >= due.for_size(unit.region(start).len() as u32) / share
        };
        self.outwards(innermost).filter(is_due).last()
    }

    pub(super) fn has_due(&self, unit: &Unit, innermost: usize, due: Threshold) -> bool {
        self.outermost_due(unit, innermost, due, 1).is_some()
    }

    /// The region round `innermost` that is best compiled. It is never chosen again.
    pub(super) fn choose(
        &mut self,
        unit: &Unit,
        innermost: usize,
        due: Threshold,
        outer_preference: u32,
    ) -> Option<usize> {
        let start = self.outermost_due(unit, innermost, due, outer_preference)?;
        self.regions[start].is_chosen = true;
        Some(start)
    }

    /// Installs `code` in `bytecode`, which must be this profile's.
    pub(super) fn install(&mut self, bytecode: &mut Bytecode, code: MachineCode) {
        assert!(Arc::ptr_eq(code.unit(), bytecode.unit()), "code for another unit");
        self.starts_again(bytecode);
        if !code.assumed().are_among(self.assumed) {
            return;
        }
        // SAFETY: the code was compiled from this unit. It is kept here, and an active unit's bytecode
        // and profile are dropped together.
        unsafe { bytecode.install(code.start(), code.entry()) };
        self.installed.push(code);
    }
}

fn nesting(unit: &Unit) -> Vec<RegionHeat> {
    let mut regions = vec![RegionHeat::default(); unit.insts().len()];
    let mut current = 0;
    for (index, inst) in (0..).zip(unit.insts()) {
        match inst.op {
            Op::Loop { .. } => regions[index as usize].parent = std::mem::replace(&mut current, index),
            Op::End { .. } => current = regions[current as usize].parent,
            _ => {}
        }
    }
    regions
}
