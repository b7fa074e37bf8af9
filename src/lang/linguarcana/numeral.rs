//! Roman numerals.

pub(super) const MAX: u16 = 4999;

const PARTS: [(&str, u16); 13] = [
    ("M", 1000),
    ("CM", 900),
    ("D", 500),
    ("CD", 400),
    ("C", 100),
    ("XC", 90),
    ("L", 50),
    ("XL", 40),
    ("X", 10),
    ("IX", 9),
    ("V", 5),
    ("IV", 4),
    ("I", 1),
];

/// The value of a numeral in its standard form, in any letter case. `N` is zero.
pub(super) fn parse(word: &str) -> Option<u16> {
    if word.eq_ignore_ascii_case("N") {
        return Some(0);
    }
    let mut rest = word.as_bytes();
    let mut take = |letter: u8| {
        let found = rest.first().is_some_and(|first| first.to_ascii_uppercase() == letter);
        rest = &rest[usize::from(found)..];
        found
    };
    let mut value = (0..MAX / 1000).take_while(|_| take(b'M')).count() as u16;
    for [one, five, ten] in [*b"CDM", *b"XLC", *b"IVX"] {
        let has_five = take(five);
        let digit = match (0..3).take_while(|_| take(one)).count() as u16 {
            ones if has_five => 5 + ones,
            1 if take(five) => 4,
            1 if take(ten) => 9,
            ones => ones,
        };
        value = 10 * value + digit;
    }
    (rest.is_empty() && value > 0).then_some(value)
}

pub(super) fn spell(mut value: u16) -> String {
    let mut numeral = String::from(if value == 0 { "N" } else { "" });
    for (part, worth) in PARTS {
        numeral += &part.repeat((value / worth).into());
        value %= worth;
    }
    numeral
}

/// The number that a word which is no standard numeral seems to stand for.
pub(super) fn guess(word: &str) -> Option<u64> {
    const WORDS: [&str; 11] =
        ["nulla", "unus", "duo", "tres", "quattuor", "quinque", "sex", "septem", "octo", "novem", "decem"];
    let as_word = || WORDS.iter().position(|number| number.eq_ignore_ascii_case(word)).map(|value| value as u64);
    word.parse().ok().or_else(as_word).or_else(|| loose_value(word))
}

/// Each letter is added, or taken off if a greater one follows it anywhere.
fn loose_value(word: &str) -> Option<u64> {
    let (mut total, mut greatest) = (0i64, 0);
    for letter in word.as_bytes().rchunks(1) {
        let &(_, worth) = PARTS.iter().find(|(part, _)| part.as_bytes().eq_ignore_ascii_case(letter))?;
        greatest = greatest.max(worth);
        total += i64::from(worth) * if worth < greatest { -1 } else { 1 };
    }
    total.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_number_has_its_standard_numeral() {
        assert_eq!([0, 1994, MAX].map(spell), ["N", "MCMXCIV", "MMMMCMXCIX"]);
        for value in 0..=MAX {
            assert_eq!(parse(&spell(value).to_lowercase()), Some(value));
        }
    }

    #[test]
    fn other_spellings_are_refused_and_guessed() {
        let meant =
            [("IIII", 4), ("IIX", 8), ("IC", 99), ("VV", 10), ("VIV", 9), ("MMMMM", 5000), ("12", 12), ("tres", 3)];
        for (word, value) in meant {
            assert_eq!((parse(word), guess(word)), (None, Some(value)), "{word}");
        }
        assert_eq!((parse("NN"), guess("legio")), (None, None));
    }
}
