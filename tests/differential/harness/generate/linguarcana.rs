//! Linguarcana programs.

use super::dice::Dice;

const MONTHS: [&str; 10] =
    ["Martio", "Aprile", "Maio", "Iunio", "Quintili", "Sextile", "Septembre", "Octobri", "Novembre", "Decembre"];
const TO_LETTER: &str = "Verba volant, scripta manent";

/// What a program may do. Most leave out whatever would soon end them.
#[derive(Clone, Copy)]
struct Liberties {
    letters: bool,
    errors: bool,
    recursion: bool,
}

pub fn source(dice: &mut Dice) -> String {
    let liberties = Liberties { letters: dice.one_in(2), errors: dice.one_in(4), recursion: dice.one_in(10) };
    let mut months: Vec<&str> = MONTHS.to_vec();
    for _ in 0..dice.below(10) {
        months.remove(dice.below(months.len()));
    }
    // Calls go one way through the calendar, so that only those meant to recurse do.
    if dice.one_in(4) {
        months.reverse();
    }
    let mut sections = Vec::new();
    for (index, month) in months.iter().enumerate() {
        let callees = if liberties.recursion && dice.one_in(3) { &months[..] } else { &months[index + 1..] };
        let mut lines = dice.many(0..=12, |dice| line(dice, callees, liberties));
        if dice.one_in(30) {
            // A month too long to inline, or to compile in one piece.
            lines.push(vec![arithmetic(dice, false) + "\nIncedo I miliario"; dice.pick(&[40, 400, 3100])].join("\n"));
        }
        sections.insert(dice.below(index + 1), format!("Mense {month}\n{}\n", lines.join("\n")));
    }
    sections.concat()
}

fn line(dice: &mut Dice, callees: &[&str], Liberties { letters, errors, .. }: Liberties) -> String {
    match dice.below(20) {
        0..=2 => format!("{} {}", dice.pick(&["Incedo", "Retrocedo"]), counted(dice, ["miliario", "miliariis"])),
        3..=5 if !callees.is_empty() => {
            let callee = if dice.one_in(2) { dice.pick(callees) } else { callees[0] };
            vec![format!("Supertempore {callee}"); dice.pick(&[1, 1, 2, 3, 7])].join("\n")
        }
        6 => "Ipse dixit".into(),
        7 | 8 => "Hic est".into(),
        9 => dice.pick(&["Nulla rem natam", "Carthago delenda est", "Quo fata ferunt", "Non ducor, duco"]).into(),
        10 if letters => {
            let meanwhile = [
                "Ipse dixit",
                "Non ducor, duco\nIncedo I miliario",
                "Incedo LXIV miliariis",
                "Hic est\nNon loqui sed facere\nHic est\nVerba volant, scripta manent",
            ];
            format!("{TO_LETTER}\n{}\nActa, non verba", dice.pick(&meanwhile))
        }
        11 if letters && errors => dice.pick(&[TO_LETTER, TO_LETTER, "Acta, non verba"]).into(),
        13 => dice.pick(&["Hīc est", "NVLLA REM NATAM", "Ince\u{304}dō V legiōnibus", "“Ipse dixit”"]).into(),
        12 if dice.one_in(8) => dice.pick(&["Memento mori", "Nox venit", "Commentarius Ipse dixit", ""]).into(),
        _ => arithmetic(dice, errors),
    }
}

fn arithmetic(dice: &mut Dice, errors: bool) -> String {
    match dice.below(6) {
        0..=2 => format!("Incedo {}", counted(dice, ["legione", "legionibus"])),
        3 => format!("  retrocedo cum {}.", counted(dice, ["legione", "legionibus"])),
        4 => format!("Entia non sunt multiplicanda praeter {}", number(dice)),
        _ => {
            let divisor = if errors { number(dice) } else { numeral(dice.range(1..=9)) };
            format!("Gallia est omnis divisa in partes {divisor}")
        }
    }
}

fn counted(dice: &mut Dice, [singular, plural]: [&str; 2]) -> String {
    let number = number(dice);
    format!("{number} {}", if number == "I" { singular } else { plural })
}

fn number(dice: &mut Dice) -> String {
    match dice.below(8) {
        0..=3 => numeral(dice.range(1..=9)),
        4 | 5 => "illo numero".into(),
        6 => numeral(dice.pick(&[0, 45, 46, 63, 64, 65, 128, 254, 255, 256, 510, 4999])),
        _ => numeral(dice.range(0..=4999)),
    }
}

fn numeral(number: i32) -> String {
    let mut numeral = "M".repeat(number as usize / 1000);
    for (worth, [one, five, ten]) in [(100, ["C", "D", "M"]), (10, ["X", "L", "C"]), (1, ["I", "V", "X"])] {
        numeral += &match (number / worth % 10) as usize {
            4 => [one, five].concat(),
            9 => [one, ten].concat(),
            digit => five.repeat(digit / 5) + &one.repeat(digit % 5),
        };
    }
    if numeral.is_empty() { "N".into() } else { numeral }
}
