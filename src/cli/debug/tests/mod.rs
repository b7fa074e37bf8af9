//! The screens, as keys leave them. `ESOJIT_BLESS=1` rewrites the files that they are compared with.

mod picture;

use std::path::Path;
use std::{env, fs};

use clap::Parser;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::screen::{Screen, draw};
use super::text::Look;
use super::{Debug, Mode};

const TAPE: &str = "rowlang -e 'S8 [ B P S9 R ] eight times nine\nP . S33 # then a letter\n. , .'";
const GRID: &str = "ringcode -e 'DR... DR_ DR. DRC_ DL.....\n\u{E000}\u{E044}\u{E001}\u{E055}\u{E061} DR^ DRC^'";
const LATTICE: &str = "idtm --seed 7 -e 'DR: DR.. DR^ DR.. DR. DR^ DR.. DR:\nDR[ DR: DR.. DR[[ DR: DR]'";
const RING: &str = "ringy -e \"_'#>+<,-:#q\"";
const LONG_RING: &str = "ringy -e \"_'H.>>>>>>>>>>>>>>>>>>>>>>\n<<<<<<<<<<<<<<<<<<<<<<'i.x\"";
const LATIN: &str = "linguarcana --seed 7 -e 'Mense Martio\nQuo fata ferunt.\nHic est.\nSupertempore Maio.\n\n\
    Mense Maio\nThe rest is prose.\nVerba volant, scripta manent.\nNon ducor, duco.\nIncedo I miliario.\nIncedo V legionibus.'";

#[derive(Parser)]
struct Line {
    #[command(flatten)]
    args: Debug,
}

/// The screen after `keys`. The arguments start with the language.
fn screen(arguments: &str, size: (usize, usize), keys: &str) -> Screen {
    let Line { args } = Line::parse_from(shlex::split(&format!("debug --lang {arguments}")).unwrap());
    let loaded = args.source.origin().load(&args.meaning).unwrap();
    let mut debugger = args.debugger(&loaded.program, loaded.input).unwrap();
    debugger.resize(size);
    for key in keys.chars() {
        debugger.press(match key {
            '←' => KeyCode::Left.into(),
            '→' => KeyCode::Right.into(),
            '↑' => KeyCode::Up.into(),
            '↓' => KeyCode::Down.into(),
            '\t' => KeyCode::Tab.into(),
            '\n' => KeyCode::Enter.into(),
            '\x1b' => KeyCode::Esc.into(),
            '\x04' => KeyEvent::new(KeyCode::Char('d'), KeyModifiers::CONTROL),
            _ => KeyCode::Char(key).into(),
        });
        for _ in 0..4 {
            if debugger.mode == Mode::Running {
                debugger.work();
            }
        }
    }
    draw(&debugger)
}

/// Under a row with marks is one that spells them: next, changed, stop, landing, altered, and `^` for the cursor.
fn spelt(screen: &Screen) -> String {
    const LETTERS: [(Look, char); 5] =
        [(Look::NEXT, 'N'), (Look::CHANGED, 'C'), (Look::STOP, 'S'), (Look::LANDING, 'L'), (Look::ALTERED, 'A')];
    let mut text = String::new();
    for (y, row) in screen.rows.iter().enumerate() {
        let letter = |look: Look| LETTERS.iter().find(|&&(mark, _)| look.has(mark)).map_or(' ', |it| it.1);
        let mut marks: Vec<char> =
            row.spans().flat_map(|(text, look)| text.chars().map(move |_| letter(look))).collect();
        if let Some((x, _)) = screen.cursor.filter(|&(x, row)| row == y && marks.get(x) != Some(&'N')) {
            marks.resize(marks.len().max(x + 1), ' ');
            marks[x] = '^';
        }
        let (row, marks) = (row.spans().map(|span| span.0).collect::<String>(), String::from_iter(marks));
        text += &format!("|{}\n", row.trim_end());
        if !marks.trim().is_empty() {
            text += &format!(" {}\n", marks.trim_end());
        }
    }
    text
}

#[track_caller]
fn assert_file_holds(path: &str, found: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if env::var_os("ESOJIT_BLESS").is_some() {
        fs::write(&path, found).unwrap();
    }
    assert!(fs::read_to_string(&path).is_ok_and(|held| held == found), "{} is not:\n{found}", path.display());
}

#[test]
fn each_screen_is_as_recorded() {
    let controls = "brainfuck -e '\x1b[2J]\u{202E}+++++[>+++++<-]>++.[-]-.++++++++.'";
    for (name, arguments, size, keys) in [
        ("tape", TAPE, (80, 24), "cbs→ "),
        ("input", TAPE, (80, 24), "cchi"),
        ("grid", GRID, (80, 24), "sssssss\t←↓w"),
        ("lattice", LATTICE, (80, 24), "ssssssss"),
        ("ring", RING, (80, 24), "sssssss"),
        ("long-ring", LONG_RING, (80, 24), "c"),
        ("months", LATIN, (80, 24), "sssss"),
        ("narrow", LATIN, (40, 16), "c"),
        ("controls", controls, (80, 24), "c"),
        ("warning", "rowlang -e 'S65. Beautiful'", (80, 24), ""),
        ("help", TAPE, (80, 24), "?"),
    ] {
        assert_file_holds(&format!("src/cli/debug/tests/screens/{name}.txt"), &spelt(&screen(arguments, size, keys)));
    }
}

#[test]
fn six_steps_and_two_back_show_what_four_steps_do() {
    let reading = "ringcode -e 'DR^ DRC^ DR_ DR^ DRC^ DR^ DRC^'";
    for arguments in [TAPE, GRID, LATTICE, RING, LONG_RING, LATIN] {
        assert_eq!(screen(arguments, (80, 24), "ssssssbb"), screen(arguments, (80, 24), "ssss"), "{arguments}");
    }
    assert_eq!(screen(reading, (80, 24), "sa\nsssb\nss\x04bb"), screen(reading, (80, 24), "sa\nsssb\n"));
}

#[test]
fn every_size_is_filled_and_never_passed() {
    for arguments in [TAPE, GRID, LATTICE, LONG_RING, LATIN, "brainfuck -e ''", "linguarcana -e 'Mense Maio'"] {
        for size in [(0, 0), (1, 1), (39, 50), (40, 16), (41, 17), (80, 24), (300, 90)] {
            let screen = screen(arguments, size, "sss↓↓→ ↑←\t↑↑←←w↓→\t↑↑↓nobrc");
            assert_eq!(screen.rows.len(), size.1, "{arguments}");
            assert!(screen.rows.iter().all(|row| row.width() <= size.0), "{arguments} at {size:?}");
        }
    }
}

#[test]
fn any_key_interrupts_and_escape_cancels_a_read() {
    let shown = |keys| spelt(&screen("brainfuck -e '+[]' ", (80, 24), keys));
    assert!(shown("c").contains("Running.") && shown("cq").contains("Interrupted."));
    assert!(spelt(&screen(TAPE, (80, 24), "cchi\x1bs")).contains("|input>\n"));
}

#[test]
fn the_output_scrolls_back() {
    let shown = |keys| spelt(&screen("rowlang -e 'S65 P S10 P S30 [B R2 . S P . P]'", (80, 24), keys));
    assert!(!shown("c").contains("|A↵") && shown("c").contains("|^↵"));
    assert!(shown(&format!("c\t\t{}", "↑".repeat(40))).contains("|A↵"));
}
