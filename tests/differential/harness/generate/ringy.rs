//! RinGy programs whose hot loops tamper with themselves.
//!
//! The ring starts with data cells, which run once as harmless code. A loop is
//! `counter :>L<> body counter -:L`, whose last jump searches round the ring, through the data.

use super::dice::Dice;

/// The first cells are the counters of the open loops.
const COUNTERS: i32 = 2;
const DATA_CELLS: i32 = 8;
/// The end of the ring, which lies just left of the data: some spare cells, never run.
const TAIL: &str = "q++++";
/// Code further on is not tampered with, since the walk there is itself code.
const FURTHEST_TARGET: usize = 160;

pub fn source(dice: &mut Dice) -> String {
    if dice.one_in(6) { scramble(dice) } else { loops(dice) }
}

/// A small ring of instructions in no order, where every cell is both code and data.
fn scramble(dice: &mut Dice) -> String {
    let instructions = dice.pick(&["<>+-,:", "<>+-,:'.", "<<>>+-,::'_", "<>:'", "<>+-_':.,q"]);
    dice.many(1..=24, |dice| dice.character(instructions)).into_iter().collect()
}

fn loops(dice: &mut Dice) -> String {
    let (tampers, reckless) = (!dice.one_in(4), dice.one_in(3));
    let code = "<>".repeat(DATA_CELLS as usize / 2).chars().collect();
    let mut writer = Writer { dice, code, mp: 0, labels: Vec::new(), open: 0, sockets: Vec::new(), tampers, reckless };
    for cell in COUNTERS..DATA_CELLS {
        writer.go(cell);
        writer.store();
    }
    for _ in 0..writer.dice.range(1..=2) {
        writer.counted_loop();
    }
    writer.go(COUNTERS);
    writer.put(",>,>,");
    writer.put(TAIL);
    writer.code.into_iter().collect()
}

struct Writer<'dice, 'bytes> {
    dice: &'dice mut Dice<'bytes>,
    code: Vec<char>,
    /// Where MP is, if nothing has gone astray.
    mp: i32,
    labels: Vec<char>,
    open: i32,
    /// Instructions and operands that any of `+-,` can replace without derailing the program.
    sockets: Vec<i32>,
    tampers: bool,
    /// Whether to do what probably ends in an error.
    reckless: bool,
}

impl Writer<'_, '_> {
    fn put(&mut self, text: &str) {
        self.code.extend(text.chars());
    }

    fn put_socket(&mut self, content: char) {
        self.sockets.extend((self.code.len() < FURTHEST_TARGET).then_some(self.code.len() as i32));
        self.code.push(content);
    }

    fn go(&mut self, cell: i32) {
        self.put(&if cell < self.mp { "<" } else { ">" }.repeat(cell.abs_diff(self.mp) as usize));
        self.mp = cell;
    }

    fn go_to_data(&mut self) {
        let cell = self.dice.range(COUNTERS..=DATA_CELLS - 1);
        self.go(cell);
    }

    /// A new label. Data may count its way to one that is a letter.
    fn label(&mut self) -> char {
        let first = if self.reckless && self.dice.one_in(2) { 'H' } else { '\u{4e00}' };
        let label = char::from_u32(first as u32 + 1 + self.labels.len() as u32).expect("labels are few");
        self.labels.push(label);
        label
    }

    fn store(&mut self) {
        let value = self.dice.character("\u{1}\u{2}\u{5}\u{14}!0AGZéж\u{4df0}\u{d7f0}");
        self.put("'");
        self.put_socket(value);
    }

    fn counted_loop(&mut self) {
        let (counter, label) = (self.open, self.label());
        let laps = self.dice.character(if counter == 0 { "\u{3}\u{9}\u{1e}(dĀߐ" } else { "\u{1}\u{2}\u{7}\u{1e}" });
        self.go(counter);
        self.put(&format!("'{laps}:>{label}<>"));
        self.open += 1;
        for _ in 0..self.dice.range(1..=6) {
            self.statement();
        }
        self.open -= 1;
        self.go(counter);
        self.put(&format!("-:{label}"));
    }

    fn statement(&mut self) {
        match self.dice.below(12) {
            6 if self.open < COUNTERS => self.counted_loop(),
            7 => self.if_zero(Self::arithmetic),
            8 if self.tampers => self.tamper(),
            9 | 10 if self.tampers => self.if_zero(Self::tamper),
            5 if self.tampers && self.dice.one_in(3) => self.plant_label(),
            11 if self.reckless => {
                let noise = self.dice.many(1..=3, |dice| dice.character("<>+-_':.,qI"));
                self.code.extend(noise);
            }
            _ => self.arithmetic(),
        }
    }

    fn arithmetic(&mut self) {
        self.go_to_data();
        if self.dice.one_in(6) {
            return self.store();
        }
        for _ in 0..self.dice.range(1..=3) {
            let instruction = self.dice.character(if self.reckless { "+-+-,." } else { "+-+-+-," });
            self.put_socket(instruction);
        }
    }

    /// Code that runs in few laps: when a counter has a certain value, or a data cell is 0.
    fn if_zero(&mut self, body: fn(&mut Self)) {
        let (cell, offset) = match self.dice.one_in(3) {
            true => (self.dice.range(COUNTERS..=DATA_CELLS - 1), 0),
            false => (self.dice.range(0..=self.open - 1), self.dice.pick(&[1, 2, 5, 20])),
        };
        let label = self.label();
        self.go(cell);
        self.put(&format!("{}:{label}", "-".repeat(offset)));
        body(self);
        self.go(cell);
        // The first jump lands on this one's operand. If that was not taken, neither is this.
        self.put(&format!(":{label}{}", "+".repeat(offset)));
    }

    fn tamper(&mut self) {
        let target = self.target();
        self.go(target);
        let harmless = ["'+", "'-", "',", "+-", ",", ":>.<>"];
        let action = match self.dice.below(8) {
            // An insertion shifts later targets by one, so that they hit whatever is there.
            5 => self.dice.pick(&["_'+", "_',", "_'-"]),
            6 | 7 if self.reckless => self.dice.pick(&["+", "-", "_", "'q", "'<", "'>", "':", "''", "'_", "'I", "'丁"]),
            _ => self.dice.pick(&harmless),
        };
        self.put(action);
        if self.dice.one_in(4) {
            // A new cell between the tail and the data, which every loop searches past.
            self.go(0);
            let insertion = self.dice.pick(&["_>", "_+>", "__>>", "_'A>"]);
            self.put(insertion);
        }
    }

    /// Puts a label where searches pass. A wide char is printed first, which sends compiled code
    /// back to the interpreter, so that the write may happen behind its back.
    fn plant_label(&mut self) {
        let (label, cell) = (self.dice.pick(&self.labels), self.dice.pick(&[-1, -2, -5, DATA_CELLS - 1]));
        self.go(cell);
        let detour = self.dice.pick(&["", "'é.", "'é.<>"]);
        self.put(&format!("{detour}'{label}"));
    }

    fn target(&mut self) -> i32 {
        let written = self.code.len().min(FURTHEST_TARGET) as i32;
        let labels: Vec<i32> = (1..written).filter(|&at| self.code[at as usize - 1] == ':').collect();
        match self.dice.below(8) {
            4 => -self.dice.range(1..=TAIL.len() as i32 - 1),
            // An operand of a jump, or the label just after it.
            5 if self.reckless && !labels.is_empty() => self.dice.pick(&labels) + self.dice.range(0..=1),
            6 if self.reckless => self.dice.range(-30..=written + 40),
            _ => self.dice.pick(&self.sockets),
        }
    }
}
