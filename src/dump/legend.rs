//! Explains the notation that a listing has used, as far as it does not explain itself. `docs/ir.md` has it all.

use std::collections::BTreeSet;

use esojit_ir::Layout;

/// A sample of notation, and its meaning.
pub(super) type Entry = (&'static str, &'static str);

/// Each entry, after the word that calls for it.
type Glossary = [(&'static str, Entry)];

const IR: &Glossary = &[
    ("kind", ("[0].kind", "whether the cell is an int or a char")),
    ("t", ("t0", "a temporary")),
    ("register", ("register", "the value kept aside: illo numero")),
    ("array", ("array[a]", "a cell of the ring, by its index")),
    ("coerce", ("coerce", "gives the cell that kind; a value of the other becomes 0")),
    ("require", ("require", "ends the run with an error unless that holds")),
    ("keep", ("or keep", "at the end of input the cell is unchanged")),
    ("draw", ("draw", "a random number")),
    ("decay", ("decay", "runs the instruction in each slot, and draws its replacement")),
    ("step", ("step", "moves the pointer, but not through a wall")),
    ("turn", ("turn", "changes the current dimension")),
    ("travel", ("travel", "moves the pointer to a cell that is bound")),
    ("scan", ("scan", "moves in strides until the cell is 0")),
    ("seek", ("seek", "moves in strides until the cell has that value")),
    ("rewind", ("mark, rewind", "remembers the pointer, and goes back near there")),
    ("guard", ("guard", "checks the memory's bounds once for the code after it")),
    ("bind", ("bind", "looks cells up in the hash table once for the code after it")),
    ("expect", ("expect int", "leaves for the stepper if the cell is a char")),
    ("jump", ("@12", "a label: the index of an operation before optimisation")),
];

const MACHINE_CODE: &Glossary = &[
    ("write_byte", ("write_byte", "a call that writes one byte of output")),
    ("run_slowly", ("run_slowly", "a call that has the runtime do one operation of the IR")),
];

#[derive(Default)]
pub(super) struct Legend {
    layout: Option<Layout>,
    /// Indices into [`IR`] and [`MACHINE_CODE`].
    ir: BTreeSet<usize>,
    machine_code: BTreeSet<usize>,
}

impl Legend {
    pub(super) fn note_ir(&mut self, layout: Layout, line: &str) {
        self.layout = Some(layout);
        self.ir.extend(used(IR, line));
    }

    pub(super) fn note_machine_code(&mut self, line: &str) {
        self.machine_code.extend(used(MACHINE_CODE, line));
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> {
        let ir = self.ir.iter().map(|&index| IR[index].1);
        let machine_code = self.machine_code.iter().map(|&index| MACHINE_CODE[index].1);
        self.layout.into_iter().flat_map(cells).copied().chain(ir).chain(machine_code)
    }
}

fn used(glossary: &'static Glossary, line: &str) -> impl Iterator<Item = usize> {
    let before_any_text = line.split('"').next().unwrap_or_default();
    let words = before_any_text.split(|character: char| !character.is_ascii_alphabetic() && character != '_');
    words.filter(|word| !word.is_empty()).filter_map(|word| glossary.iter().position(|entry| entry.0 == word))
}

fn cells(layout: Layout) -> &'static [Entry] {
    match layout {
        Layout::Tape { .. } => &[("[3]", "the cell 3 to the right of the pointer")],
        Layout::Grid { .. } => &[("[3, 1]", "the cell 3 to the right of the pointer and 1 up; [3] is [3, 0]")],
        Layout::Lattice { .. } => &[
            ("[3]", "the cell 3 ahead of the pointer in the current dimension, d"),
            ("[d: 3, d+1: 1]", "that, and 1 ahead in the next dimension"),
        ],
        Layout::Ring => &[("[3]", "the cell 3 ahead of the pointer; [63] is the one behind it")],
        Layout::Fixed { .. } => &[
            ("[3]", "a variable: a cell of the ring that is used as data, or a count"),
            ("stop", "hands the next instruction to the interpreter"),
        ],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_words_of_the_notation_are_explained() {
        let mut legend = Legend::default();
        for line in ["guard low end", "t1 = [2].kind", "t0 = t1", r#"write "scan""#, "return"] {
            legend.note_ir(Layout::Grid { kinds: true }, line);
        }
        legend.note_machine_code("jump block2");
        assert_eq!(legend.entries().map(|entry| entry.0).collect::<Vec<_>>(), ["[3, 1]", "[0].kind", "t0", "guard"]);
    }
}
