//! RinGy programs whose hot loops walk over arrays, insert cells and tamper with themselves.
//!
//! The ring starts with data cells, which run once as harmless code. A loop is
//! `counter :>L<> body counter -:L`, whose last jump searches round the ring, through the data.
//! An array is inserted to the left of the data, with zeros at both ends to stop a walk.

use super::dice::Dice;

/// The first cells are the counters of the open loops.
const COUNTERS: i32 = 2;
const DATA_CELLS: i32 = 8;
/// The end of the ring, which lies just left of the data: some spare cells, never run.
const TAIL: &str = "q++++";
/// Code further on is not tampered with, since the walk there is itself code.
const FURTHEST_TARGET: usize = 240;
/// The zeros at each end of an array, and so the longest stride.
const SENTINELS: i32 = 3;

pub fn source(dice: &mut Dice, is_long: bool) -> String {
    match dice.below(8) {
        5 if !is_long => scramble(dice),
        6 => circles(dice, is_long),
        _ => loops(dice, is_long),
    }
}

/// A counted loop whose pointer goes round the whole ring, over the code, to the one zero beside the counter.
fn circles(dice: &mut Dice, is_long: bool) -> String {
    let trips = dice.character(if is_long { "ߐྠ" } else { "\u{3}\u{1e}dĀ" });
    let (opening, step, back) = dice.pick(&[("__>", '>', '<'), ("__", '<', '>')]);
    let (there, home) = (">".repeat(opening.len() + 10), "<".repeat(opening.len() + 10));
    // The cell that the first jump skips is data among the code. From the counter it lies at a fixed distance.
    let detour = match dice.pick(&["", "++", "'G,", "+,-"]) {
        "" => String::new(),
        action if step == '>' => format!("{there}{action}{home}"),
        action => format!(">{there}{action}{home}<"),
    };
    let visit = dice.pick(&["", "", "+-", "<>", if is_long { "" } else { "," }, if is_long { "" } else { "." }]);
    let turn = match dice.below(6) {
        3 if step == '>' => "_+>".to_owned(),
        4 => format!("{back}+-{step}"),
        5 => format!("{back}{back},{step}{step}"),
        _ => String::new(),
    };
    let tail = "+".repeat(dice.pick(&[0, 1, 5, 70]));
    format!("{opening}'{trips}:<一><:七\u{2}七{detour}:<丁><{visit}{step}:丁{turn}{step}-:一,q{tail}")
}

/// A small ring of instructions in no order, where every cell is both code and data.
fn scramble(dice: &mut Dice) -> String {
    let instructions = dice.pick(&["<>+-,:", "<>+-,:'.", "<<>>+-,::'_", "<>:'", "<>+-_':.,q"]);
    dice.many(1..=24, |dice| dice.character(instructions)).into_iter().collect()
}

fn loops(dice: &mut Dice, is_long: bool) -> String {
    let (tampers, reckless, has_array) = (!dice.one_in(3), !is_long && dice.one_in(3), dice.one_in(2));
    let (code, labels, sockets) = Default::default();
    let mut writer = Writer { dice, code, mp: 0, labels, open: 0, sockets, tampers, reckless, has_array, is_long };
    // Data that is inserted takes its place in `code` too, until the end.
    let inserted = if writer.dice.one_in(2) { DATA_CELLS as usize } else { 0 };
    writer.put(&"<>".repeat(DATA_CELLS as usize / 2));
    writer.put(&"_".repeat(inserted));
    if has_array {
        writer.array();
    }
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
    writer.code[inserted..].iter().collect()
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
    has_array: bool,
    is_long: bool,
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
        let (counter, mut label) = (self.open, self.label());
        let trips = self.dice.character(match counter {
            0 if self.is_long => "ߐྠ",
            0 => "\u{3}\u{9}\u{1e}(dĀߐ",
            _ => "\u{1}\u{2}\u{7}\u{1e}",
        });
        self.go(counter);
        // The count may be its own label, if no other cell is likely to catch the jump.
        if counter == 0 && trips > 'd' && !self.code.contains(&trips) && self.dice.one_in(2) {
            label = trips;
            self.put(&format!("'{trips}"));
        } else {
            self.put(&format!("'{trips}:>{label}<>"));
        }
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
            1 | 2 if self.has_array => self.round_trip(),
            3 if self.has_array && !self.is_long && self.dice.one_in(3) => self.append(),
            3 if self.has_array => self.if_zero(Self::append),
            4 if !self.has_array && self.dice.one_in(2) => self.grow(),
            4 if self.dice.one_in(4) => self.if_zero(Self::grow),
            6 if self.open < COUNTERS => self.counted_loop(),
            7 => self.if_zero(Self::arithmetic),
            8 if self.tampers => self.tamper(),
            9 | 10 if self.tampers => self.if_zero(Self::tamper),
            5 if self.tampers && !self.is_long && self.dice.one_in(3) => self.plant_label(),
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

    fn array(&mut self) {
        let sentinels = "_".repeat(SENTINELS as usize);
        let elements = self.dice.many(SENTINELS..=20, |dice| format!("_'{}", dice.character("\u{14}AGéж"))).concat();
        self.put(&format!("{sentinels}{elements}{sentinels}"));
        // Only the first zero on the way back has a known place.
        self.mp = -SENTINELS;
        self.put(&">".repeat(SENTINELS as usize - 1));
        self.walk(">", "");
    }

    /// Steps onto the array, and on to the first zero.
    fn walk(&mut self, step: &str, body: &str) {
        let label = self.label();
        self.put(&format!("{step}:>{label}<>{body}{step}:{label}"));
    }

    /// Walks to the far end of the array and back, with something to do on each leg and at the turn.
    fn round_trip(&mut self) {
        let stride = self.dice.pick(&[1, 1, 2, SENTINELS as usize]);
        self.go(-SENTINELS);
        let (out, back) = (self.visit(stride), self.visit(stride));
        self.walk(&"<".repeat(stride), &out);
        if stride == 1 && !self.is_long && self.dice.one_in(4) {
            self.put(">_'G<");
        }
        self.walk(&">".repeat(stride), &back);
    }

    /// What a walk does at each element.
    fn visit(&mut self, stride: usize) -> String {
        let (known, new) = (self.dice.pick(&[&self.labels[..], &['J']].concat()), self.label());
        match self.dice.below(12) {
            3 => format!("'{known}+"),
            4 => format!("'{known}-<>+'A"),
            // An element that has counted up to a certain value starts again, and gets a neighbour.
            5 if stride == 1 => format!("{}:{new}'\u{2}_'é>-:{new}{}", "-".repeat(22), "+".repeat(22)),
            6 if self.reckless => self.dice.pick(&["-", "<+>", ">-<", "_", "_+", "_+>", "<<<<,>>>>"]).to_owned(),
            7 if !self.is_long => self.dice.pick(&[",", "."]).to_owned(),
            _ => self.dice.pick(&["", "+", "++-", "'G", "<+->", "+>+-<+"]).to_owned(),
        }
    }

    fn append(&mut self) {
        self.go(-SENTINELS);
        let element = self.dice.character("\u{14}Aж");
        self.put(&format!("_'{element}>"));
    }

    /// Inserts a cell that every loop searches past: before the data, among the tail, or in the array.
    fn grow(&mut self) {
        if self.has_array {
            return self.append();
        }
        let (cell, insertion) = self.dice.pick(&[(0, "_>"), (0, "_+>"), (0, "__>>"), (0, "_'A><,>"), (-2, "_>")]);
        self.go(cell);
        self.put(insertion);
    }

    /// Code that runs in few iterations: when a counter has a certain value, or a data cell is 0.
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
            self.grow();
        }
    }

    /// Puts a label where searches pass. A wide char is printed first, which at first sends
    /// compiled code back to the interpreter, so that the write may happen behind its back.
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
            4 if !self.has_array => -self.dice.range(1..=TAIL.len() as i32 - 1),
            // An operand of a jump, or the label just after it.
            5 if self.reckless && !labels.is_empty() => self.dice.pick(&labels) + self.dice.range(0..=1),
            6 if self.reckless => self.dice.range(-30..=written + 40),
            _ => self.dice.pick(&self.sockets),
        }
    }
}
