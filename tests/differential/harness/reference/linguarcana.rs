//! Linguarcana. It reads valid sources, and makes no attempt to tell a partial command from prose.

use super::{End, Machine, Memory, Place, Value, World};

const LETTERS: &str = "abcdefghiklmnopqrstuxyzABCDEFGHIKLMNOPQRSTVXYZ";
const MONTHS: [&str; 10] = [
    "martio",
    "aprile aprili",
    "maio",
    "iunio",
    "quintile quintili",
    "sextile sextili",
    "septembre septembri",
    "octobre octobri",
    "nouembre nouembri",
    "decembre decembri",
];

/// A numeral's value, or `None` for `illo numero`.
type Number = Option<i64>;

#[derive(Clone, Copy)]
pub enum Action {
    Move { sign: i64, by: Number },
    Add(Number),
    Subtract(Number),
    Multiply(Number),
    Divide(Number),
    Store(i64),
    Print,
    Remember,
    ToLetter,
    ToNumber,
    Draw,
    PassOn,
    Call(usize),
    Stop,
}

/// A month's commands, or `None` if it has no section.
type Section = Option<Vec<(Action, Place)>>;

pub(super) fn parse(text: &[(char, Place)]) -> Option<[Section; 10]> {
    let mut sections: [Section; 10] = Default::default();
    let mut current = None;
    for line in text.split(|next| next.0 == '\n') {
        let Some(&(_, place)) = line.iter().find(|next| !next.0.is_whitespace()) else { continue };
        let line = line.iter().map(|next| next.0).collect::<String>().to_lowercase().replace(',', " ");
        let line: String = line.chars().filter_map(plain).collect();
        let words: Vec<&str> = line.trim_end().trim_end_matches(['.', '!']).split_whitespace().collect();
        if let ["mense", name] = words[..] {
            current = Some(sections[month(name)?].insert(Vec::new()));
        } else if let Some(section) = &mut current {
            section.extend(command(&words)?.map(|action| (action, place)));
        }
    }
    let is_missing = |action| matches!(action, Action::Call(month) if sections[month].is_none());
    let calls_missing_month = sections.iter().flatten().flatten().any(|command| is_missing(command.0));
    (!calls_missing_month).then_some(sections)
}

/// A lower-case letter in the one form that this file spells it in: without its length, `u` for `v`, `i` for `j`.
fn plain(letter: char) -> Option<char> {
    let forms = ["aāă", "eēĕ", "iīĭj", "oōŏ", "uūŭv"].into_iter().find(|forms| forms.contains(letter));
    forms.map_or(Some(letter), |forms| forms.chars().next()).filter(|mark| !"\u{304}\u{306}".contains(*mark))
}

/// `Some(None)` for prose, and `None` for a source error.
fn command(words: &[&str]) -> Option<Option<Action>> {
    Some(Some(match words {
        ["incedo", rest @ .., "miliario" | "miliariis"] => Action::Move { sign: 1, by: number(rest)? },
        ["retrocedo", rest @ .., "miliario" | "miliariis"] => Action::Move { sign: -1, by: number(rest)? },
        ["incedo", rest @ .., "legione" | "legionibus"] => Action::Add(number(rest)?),
        ["retrocedo", rest @ .., "legione" | "legionibus"] => Action::Subtract(number(rest)?),
        ["entia", "non", "sunt", "multiplicanda", "praeter", rest @ ..] => Action::Multiply(number(rest)?),
        ["gallia", "est", "omnis", "diuisa", "in", "partes", rest @ ..] => Action::Divide(number(rest)?),
        ["nulla", "rem", "natam"] => Action::Store(0),
        ["carthago", "delenda", "est"] => Action::Store(255),
        ["ipse", "dixit"] => Action::Print,
        ["hic", "est"] => Action::Remember,
        ["uerba", "uolant", "scripta", "manent"] => Action::ToLetter,
        ["acta", "non", "uerba"] | ["non", "loqui", "sed", "facere"] => Action::ToNumber,
        ["quo", "fata", "ferunt"] => Action::Draw,
        ["non", "ducor", "duco"] => Action::PassOn,
        ["supertempore", name] => Action::Call(month(name)?),
        ["memento", "mori"] => Action::Stop,
        ["incedo" | "retrocedo" | "supertempore" | "mense", ..] => return None,
        _ => return Some(None),
    }))
}

fn month(name: &str) -> Option<usize> {
    MONTHS.iter().position(|forms| forms.split(' ').any(|form| form == name))
}

fn number(words: &[&str]) -> Option<Number> {
    match words {
        [.., "illo", "numero"] => Some(None),
        [.., "n"] => Some(Some(0)),
        [.., numeral] => {
            let worth = |digit| Some([1, 5, 10, 50, 100, 500, 1000]["iuxlcdm".find(digit)?]);
            let digits: Vec<i64> = numeral.chars().map(worth).collect::<Option<_>>()?;
            let subtracted: i64 = digits.windows(2).filter(|pair| pair[0] < pair[1]).map(|pair| pair[0]).sum();
            Some(Some(digits.iter().sum::<i64>() - 2 * subtracted))
        }
        [] => None,
    }
}

#[derive(Clone, PartialEq)]
pub struct Calendar {
    /// The running months, each with the index of its next command. The last one is innermost.
    running: Vec<(usize, usize)>,
    months_begun: usize,
    pointer: usize,
    cells: [Value; 64],
    remembered: Value,
}

impl Default for Calendar {
    fn default() -> Self {
        Self { running: Vec::new(), months_begun: 0, pointer: 0, cells: [Value::ZERO; 64], remembered: Value::ZERO }
    }
}

impl Calendar {
    /// What an action leaves in the current cell, or `None` for a run-time error.
    fn compute(&self, action: Action, world: &mut World) -> Option<Value> {
        let cell = self.cells[self.pointer];
        Some(Value::Int(match action {
            Action::Add(number) => (cell.int()? + self.read(number)?) % 255,
            Action::Subtract(number) => (cell.int()? - self.read(number)?).abs(),
            Action::Multiply(number) => cell.int()? * self.read(number)? % 255,
            Action::Divide(number) => cell.int()?.checked_div(self.read(number)?)?,
            Action::Store(number) => number,
            Action::Draw => 1 + world.draw(255) as i64,
            Action::ToNumber => LETTERS.find(|letter| Value::from(letter) == cell)? as i64,
            Action::ToLetter => return LETTERS.chars().nth(cell.int()? as usize % 46).map(Value::from),
            _ => return Some(cell),
        }))
    }

    fn read(&self, number: Number) -> Option<i64> {
        number.or(self.remembered.int())
    }
}

impl Machine for Calendar {
    type Program = [Section];

    fn step(&mut self, sections: &[Section], world: &mut World) -> Result<(), End> {
        let Some((month, next)) = self.running.pop() else {
            self.running.push((self.months_begun, 0));
            self.months_begun += 1;
            return Ok(());
        };
        let section = sections.get(month).ok_or(End::Done)?;
        let Some(&(action, place)) = section.as_ref().and_then(|commands| commands.get(next)) else { return Ok(()) };
        self.running.push((month, next + 1));
        let (cell, error) = (self.cells[self.pointer], End::Error(place));
        match action {
            Action::Move { sign, by } => {
                self.pointer = (self.pointer as i64 + sign * self.read(by).ok_or(error)?).rem_euclid(64) as usize;
            }
            Action::Print => {
                world.print(cell).ok_or(error)?;
                world.output.push(b'\n');
            }
            Action::Remember => self.remembered = cell,
            Action::PassOn => (self.cells[self.pointer], self.cells[(self.pointer + 1) % 64]) = (Value::ZERO, cell),
            Action::Call(month) => self.running.push((month, 0)),
            Action::Stop => return Err(End::Done),
            _ => self.cells[self.pointer] = self.compute(action, world).ok_or(error)?,
        }
        Ok(())
    }

    fn memory(&self) -> Memory {
        Memory::of_row(self.pointer, self.cells).with_aside(Some(self.remembered))
    }
}
