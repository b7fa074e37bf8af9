use super::*;
use crate::lang::Language;
use crate::lang::testing::{Trial, assert_says};

/// A source with `;` for each line break, `?` for `Ipse dixit`, and `<abc>` and `<123>` for the conversions.
fn source(lines: &str) -> Trial {
    let text = lines.replace(';', "\n").replace('?', "Ipse dixit");
    let text = text.replace("<abc>", "Verba volant, scripta manent").replace("<123>", "Non loqui sed facere");
    Trial::new(Language::Linguarcana, text)
}

/// The lines as a section, so that the first is line 2.
fn march(lines: &str) -> Trial {
    source(&format!("Mense Martio;{lines}"))
}

fn printed(trial: Trial) -> String {
    trial.output().trim_end().replace('\n', " ")
}

#[test]
fn arithmetic_follows_the_authors_interpreter() {
    assert_eq!(printed(march("Incedo CCLX legionibus;?;Retrocedo MMMM legionibus;?")), "5 3995");
    let scaled =
        "Carthago delenda est;Gallia est omnis divisa in partes II;?;Entia non sunt multiplicanda praeter IV;?";
    assert_eq!(printed(march(scaled)), "127 253");
}

#[test]
fn the_cells_form_a_ring() {
    assert_eq!(
        printed(march("Retrocedo I miliario;Incedo VI legionibus;Non ducor, duco;?;Incedo LXV miliariis;?")),
        "0 6"
    );
    assert_eq!(
        printed(march("Incedo LXVI legionibus;Hic est;Retrocedo illo numero miliariis;?;Incedo II miliariis;?")),
        "0 66"
    );
}

#[test]
fn letters_and_numbers_convert() {
    assert_eq!(printed(march("Incedo LV legionibus;<abc>;?;<123>;?")), "k 9");
}

#[test]
fn the_wrong_kind_fails_when_it_is_reached() {
    assert_says(printed(march("?;<123>")), &["0 <3:1: the cell holds a number"]);
    assert_says(printed(march("<abc>;<abc>")), &["<3:1: the cell holds a letter"]);
    assert_says(printed(march("<abc>;Hic est;Nulla rem natam;Incedo illo numero miliariis")), &["<5:1: `illo numero`"]);
    assert_says(
        printed(march("<abc>;Non ducor duco;Incedo I miliario;Incedo I legione")),
        &["<5:1: the cell holds a letter"],
    );
    assert_says(
        printed(march("Supertempore Maio;Incedo I legione;Mense Maio;<abc>")),
        &["<3:1: the cell holds a letter"],
    );
    assert_says(printed(march("Gallia est omnis divisa in partes N")), &["<2:1: division by zero>"]);
}

#[test]
fn only_what_can_fail_is_checked() {
    let checks = |lines| march(lines).program().ops().iter().filter(|op| matches!(op, Op::Require { .. })).count();
    assert_eq!(
        checks("Incedo V miliariis;Hic est;Incedo illo numero legionibus;Gallia est omnis divisa in partes V"),
        0
    );
    assert_eq!(checks("Incedo V miliariis;Incedo V legionibus;Incedo V legionibus;<abc>;<123>"), 1);
}

#[test]
fn fate_gives_one_to_255() {
    let drawn = printed(march(&"Quo fata ferunt;?;".repeat(3000)));
    let values = || drawn.split(' ').map(|value| value.parse::<u16>().unwrap());
    assert_eq!((values().min(), values().max()), (Some(1), Some(255)));
}

#[test]
fn months_run_in_calendar_order_and_when_called() {
    let year =
        "Mense Decembri;?;Mense Quintile;Incedo X legionibus;Mense Aprile;Supertempore Quintili;Supertempore Decembre";
    assert_eq!(printed(source(year)), "10 20");
    assert_eq!(
        printed(march("?;Supertempore Maio;?;Mense Aprili;?;Mense Maio;Incedo I legione;?;Memento mori;?")),
        "0 1"
    );
}

#[test]
fn recursion_is_a_jump() {
    let circle =
        || march("Supertempore Maio;Mense Maio;Incedo I legione;?;Supertempore Iunio;Mense Iunio;Supertempore Maio;?");
    assert!(!circle().program().ops().iter().any(|op| matches!(op, Op::Call { .. } | Op::Return)));
    assert_says(printed(circle()), &["1 2 3 4 5", "<endless>"]);
}

#[test]
fn spelling_is_free_and_prose_is_ignored() {
    let text = "Incedo;?; mense\u{A0}MARTIO ! ;Incedo, cum Caesare,  iii LEGIONIBUS.;Hic est Gallia;Hoc est;Ipse;Commentarium: Mense Maio;?!";
    assert_eq!((printed(source(text)), source(text).diagnostics()), ("3".into(), String::new()));
}

#[test]
fn a_partial_command_is_an_error_with_a_suggestion() {
    let partial = [
        ("Incedo II legionibsu", "did you mean `legionibus`?"),
        ("Incedo XXXX miliariis", "did you mean `XL`?"),
        ("Incedo 14 miliariis", "did you mean `XIV`?"),
        ("Incedo MMMMM miliariis", "too large"),
        ("Incedo ilo numero miliariis", "did you mean `illo numero`?"),
        ("Retrocedo", "the unit is missing"),
        ("Retrocedo XI", "the unit is missing"),
        ("Retrocedo legione", "the number is missing"),
        ("Retrocedo I legione hodie", "`hodie` follows"),
        ("Quo fata", "did you mean `Quo fata ferunt`?"),
        ("Entia non sunt multiplicanda praeter", "the number is missing"),
        ("Gallia est omnis divisa in partes tres", "did you mean `III`?"),
        ("Mense Junio", "did you mean `Iunio`?"),
        ("Mense Maio pluit", "`pluit` follows"),
        ("Supertempore", "the month is missing"),
        ("Supertempore Octobre", "no line says `Mense Octobre`"),
    ];
    for (line, advice) in partial {
        assert_says(march(&format!("  {line}")).errors(), &["2:3: ", advice]);
    }
    assert_says(source("Mense Marzio;?").errors(), &["1:1: ", "`Martio`"]);
}

#[test]
fn a_doubtful_line_is_a_warning() {
    let doubtful = [
        ("Incedo II legione", "`legionibus`"),
        ("Incedo I miliariis", "`miliario`"),
        ("Incedo X V legionibus", "only `V`"),
        ("Mense Martio", "replaces the one for Martio on line 1"),
        ("Tum Mense Maio venit", "only on a line of its own"),
        ("Ipse dixti", "`dixit`"),
        ("Incede V legionibus", "`Incedo`"),
        ("Supertempre Martio", "`Supertempore`"),
        ("Gallia est omnis divisa in partis II", "`partes`"),
    ];
    for (line, advice) in doubtful {
        assert!(march(line).parsed().code.is_some());
        assert_says(march(line).diagnostics(), &["2:1: ", advice]);
    }
    assert_says(source("De nihilo;?").diagnostics(), &["1:1: there is no section"]);
}

#[test]
fn undecodable_bytes_matter_only_in_commands() {
    let after_heading = |line: &[u8]| Trial::new(Language::Linguarcana, [b"Mense Maio\n", line].concat());
    for prose in [b"Pr\xE6tor venit".as_slice(), b"Hic est \xD0\xE8\xEC"] {
        assert_eq!(after_heading(prose).diagnostics(), "");
    }
    for command in [b"Ipse\xA0dixit".as_slice(), b"Incedo V l\xE9gionibus", b"Mense\xA0Iunio"] {
        assert_says(after_heading(command).errors(), &["2:1: ", "UTF-8"]);
    }
}
