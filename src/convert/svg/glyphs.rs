//! The strokes of the letters and the marks, as SVG path data.
//!
//! The baseline is at y = 0 and the top of a bow at y = -20. A letter starts at x = 0, and a mark is
//! centred on it.

use crate::lang::tengwar::{Letter, Tehta};

#[derive(Clone)]
pub(super) struct Glyph {
    pub(super) path: String,
    pub(super) width: i32,
    /// Where a mark above goes, and how far it is raised to clear the letter.
    pub(super) above: (i32, i32),
    /// Where a mark below goes, and how far it is lowered.
    pub(super) below: (i32, i32),
}

const BOW: i32 = 17;

/// How far a stem reaches above the bows and below the baseline.
const ASCENT: i32 = 22;
const DESCENT: i32 = 22;

pub(super) fn letter(letter: Letter) -> Option<Glyph> {
    let (above, below, bows) = match letter.index() / 4 {
        0 => (0, DESCENT, 1),
        1 => (0, DESCENT, 2),
        2 => (ASCENT, 0, 1),
        3 => (ASCENT, 0, 2),
        4 => (0, 0, 2),
        5 => (0, 0, 1),
        6 => (ASCENT, DESCENT, 1),
        7 => (ASCENT, DESCENT, 2),
        _ => return additional(letter.to_char()),
    };
    Some(stem_and_bows(letter, above, below, bows))
}

/// A letter with its bows on the left is one with its bows on the right, turned upside down.
fn stem_and_bows(letter: Letter, above: i32, below: i32, bows: i32) -> Glyph {
    let width = bows * BOW + 2;
    let point =
        |x: i32, y: i32| if letter.is_left() { format!("{} {}", width - x, -20 - y) } else { format!("{x} {y}") };
    let stem = if letter.is_left() { width } else { 0 };
    let mut path = format!("M{} {}q3 0 3 4V{below}", stem - 3, -21 - above);
    for x in (0..bows).map(|bow| bow * BOW) {
        let curve = [(4, -22), (17, -24), (17, -12), (17, -6), (14, -2), (10, 0)].map(|(dx, y)| point(x + dx, y));
        path += &format!("M{}C{}", point(x, -13), curve.join(" "));
    }
    if letter.is_closed() {
        path += &format!("M{}L{}", point(0, 0), point(width + 1, 0));
    }
    // A mark keeps clear of a stem that passes it.
    let beside = |reach: i32| (width / 2 + if letter.is_left() { -1 } else { 1 } * (1 + reach / 5), 0);
    Glyph { path, width, above: beside(above), below: beside(below) }
}

/// The letters that are not made of a stem and bows.
fn additional(letter: char) -> Option<Glyph> {
    let (path, width, above, below) = match letter {
        // romen, arda
        '\u{E020}' => ("M0-18q4-5 6 2l4 13M16-20c9 3 0 12-7 19c-9 9-9 20 1 20q6 0 10-4", 21, (10, 0), (10, 20)),
        '\u{E021}' => {
            ("M0-18q4-5 6 2l3 12l6-16l4 16M25-20c9 3 0 12-7 19c-9 9-9 20 1 20q6 0 10-4", 30, (15, 0), (18, 20))
        }
        // lambe, alda
        '\u{E022}' => ("M0-19q3-2 8-1h16M11-20C-3-10-2 12 13 12q7 0 11-6", 24, (12, 0), (12, 13)),
        '\u{E023}' => ("M0-19q3-2 8-1h18M8-20q-6 5-5 11h19M13-9C1-2 2 15 16 15q7 0 11-6", 27, (13, 0), (14, 16)),
        // silme, silme nuquerna
        '\u{E024}' => ("M22-40C8-36 0-22 0-11C0 4 18 3 18-10C18-20 7-21 4-14", 20, (8, -16), (9, 0)),
        '\u{E025}' => ("M-2 20C12 16 20 2 20-9C20-24 2-23 2-10C2 0 13 1 16-6", 21, (11, 0), (12, 17)),
        // esse, esse nuquerna
        '\u{E026}' => ("M22-42C4-38-1-24 10-22C-4-19-3 0 10 0C21 0 22-15 11-13", 21, (8, -17), (10, 0)),
        '\u{E027}' => ("M-1 22C17 18 22 4 11 2C25-1 24-20 11-20C0-20-1-5 10-7", 22, (11, 0), (12, 18)),
        // hyarmen, hwesta sindarinwa, yanta, ure
        '\u{E028}' => ("M0-40c9 0 12 34 21 40M11-20L0 0", 22, (18, 0), (11, 0)),
        '\u{E029}' => ("M29-39q-11-7-11 8V0M18-7C14 2 1 4 1-8q0-9 8-12", 24, (7, 0), (9, 0)),
        '\u{E02A}' => ("M0 0Q7-8 10-20Q13-6 21 0", 21, (10, 0), (10, 0)),
        '\u{E02B}' => ("M10-20a10 10 0 0 0 0 20a10 10 0 0 0 0-20", 20, (10, 0), (10, 0)),
        // the long carrier, halla, the short carrier
        '\u{E02C}' => ("M3-21q3 0 3 4V14q0 6-4 8", 12, (6, 0), (6, 22)),
        '\u{E02D}' => ("M3-43q3 0 3 4V0", 12, (6, -20), (6, 0)),
        '\u{E02E}' => ("M3-21q3 0 3 4V-3q0 4 4 2", 12, (6, 0), (6, 0)),
        _ => return None,
    };
    Some(Glyph { path: path.into(), width, above, below })
}

pub(super) fn punctuation(mark: char) -> Option<Glyph> {
    let (path, width) = match mark {
        '\u{E060}' | '·' | '⸱' => (dots(&[(3, -10)]), 6),
        '\u{E061}' | ':' => (dots(&[(3, -16), (3, -4)]), 6),
        '\u{E062}' | '⁝' => (dots(&[(3, -19), (3, -10), (3, -1)]), 6),
        '\u{E063}' | '⁘' => (dots(&[(10, -18), (2, -10), (18, -10), (10, -2)]), 20),
        '\u{E064}' => (dots(&[(2, -18), (18, -18), (10, -10), (2, -2), (18, -2)]), 20),
        '჻' => (dots(&[(2, -18), (2, -2), (14, -10)]), 16),
        '⸬' => (dots(&[(2, -16), (14, -16), (2, -4), (14, -4)]), 16),
        '⸭' => (dots(&[(10, -19), (1, -10), (10, -10), (19, -10), (10, -1)]), 20),
        '\u{E068}' => ("M0-8q5-7 11-2t11-2".into(), 22),
        _ => return None,
    };
    Some(Glyph { path, width, above: (0, 0), below: (0, 0) })
}

/// An empty box, for a character that has no drawing.
pub(super) fn missing() -> Glyph {
    Glyph { path: "M0 0V-20H16V0Z".into(), width: 16, above: (8, 0), below: (8, 0) }
}

/// The strokes of a tehta above its letter, and below it.
pub(super) fn tehta(tehta: Tehta) -> (String, String) {
    let each = |centres: &[i32], stroke: &str| centres.iter().map(|x| format!("M{x}-28{stroke}")).collect();
    const ACCENT: &str = "m-3 0l7-10";
    const LEFT_CURL: &str = "m-2 0c9-5 8-14 2-13q-3 1-3 4";
    const RIGHT_CURL: &str = "m-1 0c-7-7-3-14 3-13q3 1 2 5";
    let above = match tehta {
        Tehta::Bare | Tehta::DotsBelow | Tehta::Underline => String::new(),
        Tehta::Chevron => "M-7-29l7-8l7 8".into(),
        Tehta::Triangle | Tehta::TriangleAndDots => dots(&[(-5, -30), (0, -38), (5, -30)]),
        Tehta::Dot => dots(&[(0, -31)]),
        Tehta::DoubledDot => dots(&[(-4, -31), (4, -31)]),
        Tehta::Accent => each(&[0], ACCENT),
        Tehta::DoubledAccent => each(&[-4, 3], ACCENT),
        Tehta::LeftCurl => each(&[0], LEFT_CURL),
        Tehta::DoubledLeftCurl => each(&[-6, 5], LEFT_CURL),
        Tehta::RightCurl => each(&[0], RIGHT_CURL),
        Tehta::DoubledRightCurl => each(&[-5, 6], RIGHT_CURL),
    };
    let below = match tehta {
        Tehta::DotsBelow | Tehta::TriangleAndDots => dots(&[(-4, 9), (4, 9)]),
        Tehta::Underline => "M-7 8h14".into(),
        _ => String::new(),
    };
    (above, below)
}

/// A short pull of the nib leaves a diamond.
fn dots(centres: &[(i32, i32)]) -> String {
    centres.iter().map(|(x, y)| format!("M{x} {y}m-.7-.7l1.4 1.4")).collect()
}
