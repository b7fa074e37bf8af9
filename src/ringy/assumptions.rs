//! What compiled code takes for granted about the ring when it is entered.

use super::policy::WordSet;
use super::ring::Cells;

/// A search that finds no `label` between the cells `after` and `target`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClearPath {
    pub after: usize,
    pub target: usize,
    pub label: i64,
    /// The words on the path that the code checks for itself.
    pub guarded: WordSet,
}

impl ClearPath {
    fn holds(&self, cells: &mut Cells, words: &[usize]) -> bool {
        let length = cells.passed(self.after, self.target);
        let (mut from, mut searched) = (self.after, 0);
        loop {
            from = cells.search(from, self.label);
            let passed = cells.passed(self.after, from);
            if passed >= length || passed < searched {
                return true;
            }
            if words.iter().position(|&cell| cell == from).is_none_or(|word| self.guarded >> word & 1 == 0) {
                return false;
            }
            searched = passed + 1;
        }
    }
}

/// Facts about cells that the region reads before it could have written them.
#[derive(Debug, Default)]
pub(super) struct Assumptions {
    /// Cells, with the values that they must hold.
    pub values: Vec<(usize, i64)>,
    pub paths: Vec<ClearPath>,
}

impl Assumptions {
    pub fn len(&self) -> usize {
        self.values.len() + self.paths.len()
    }

    /// Drops repeats, which arise where an instruction runs with several values of MP.
    pub fn deduplicate(&mut self) {
        self.values.sort_unstable();
        self.values.dedup();
        self.paths.sort_unstable();
        self.paths.dedup();
    }

    pub fn hold(&self, cells: &mut Cells, words: &[usize]) -> bool {
        self.values.iter().all(|&(cell, value)| cells.value(cell) == value)
            && self.paths.iter().all(|path| path.holds(cells, words))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ringy::tests::load;

    #[test]
    fn only_guarded_words_may_hold_the_label() {
        let holds = |text, guarded| {
            ClearPath { after: 4, target: 2, label: 'L' as i64, guarded }.holds(&mut load(text).cells(), &[0, 5])
        };
        assert!(holds("..L:L.", 0b00));
        assert!(!holds("L.L:L.", 0b10));
        assert!(holds("L.L:L.", 0b01));
        assert!(!holds("L.L:LL", 0b10));
        assert!(!holds(".LL:LL", 0b11));
        assert!(holds("L..:.L", 0b11), "the search may come round to the same word");
    }
}
