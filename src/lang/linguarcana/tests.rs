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
    let text = "Incedo;?; mense\u{A0}MARTIO ! ;Incedo, cum C. Caesare,  iii LEGIONIBUS.;Haec est Gallia;Hoc est;\
                Ipse venit;Caesar venit cum X legionibus;# ?;Commentārium: Mense Maio;Commentarium ?;?!";
    assert_eq!((printed(source(text)), source(text).diagnostics()), ("3".into(), String::new()));
}

#[test]
fn latin_runs_as_it_is_printed() {
    let spellings = [
        "Mēnse Mārtiō;Incēdō V legiōnibus;Supertempŏre Iūniō;Mementō morī;Mēnse Iūniō;Ĭpse dīxit",
        "Me\u{304}nse Martio\u{304};Incedo\u{304} V legio\u{304}nibus;?;Memento mori\u{304}\u{306};?",
        "MENSE MARTIO;INCEDO V LEGIONIBVS;SVPERTEMPORE IVNIO;MEMENTŌ MORĪ;Mense Junio;?",
        "Mense Majo;Incedo V legionibus;uerba uolant scripta manent;NON LOQVI SED FACERE;Hīc est;Nūlla rem nātam;\
         Incedo illō NVMERO legionibus;Mense QVINTILĪ;?",
    ];
    for text in spellings {
        assert_eq!((printed(source(text)), source(text).diagnostics()), ("5".into(), String::new()), "{text}");
    }
}

/// Takes out the `|` that marks where a diagnostic must point, and gives its place as the second line's.
fn marked(line: &str) -> (Trial, String) {
    let column = 1 + line.chars().position(|it| it == '|').unwrap();
    (march(&line.replace('|', "")), format!("2:{column}: "))
}

#[test]
fn a_partial_command_is_an_error_at_the_wrong_word() {
    let partial = [
        ("Incedo II |legionibsu", "did you mean `legionibus`?"),
        ("Incēdō II |lēgiōnĭbsŭ", "did you mean `legionibus`?"),
        ("Incedo |XXXX miliariis", "did you mean `XL`?"),
        ("Incedo |14 miliariis", "did you mean `XIV`?"),
        ("Incedo |U miliariis", "not a standard Roman numeral"),
        ("Incedo |MMMMM miliariis", "too large"),
        ("Incedo ilo |numero miliariis", "did you mean `illo numero`?"),
        ("  |Retrocedo", "the unit is missing"),
        ("|Retrocedo XI", "the unit is missing"),
        ("|Retrocedo legione", "the number is missing"),
        ("Retrocedo I legione |hodie", "`hodie` follows"),
        ("Retrocedo I legione. |Ipse dixit.", "`Ipse` follows"),
        ("|Quo fata", "did you mean `Quo fata ferunt`?"),
        ("|Entia non sunt multiplicanda praeter", "the number is missing"),
        ("Gallia est omnis divisa in partes |trēs", "did you mean `III`?"),
        ("Mense |Iunnio", "did you mean `Iunio`?"),
        ("Mense Maio |pluit", "`pluit` follows"),
        ("|Supertempore", "the month is missing"),
        ("Supertempore |Octobre", "no line says `Mense Octobre`"),
    ];
    for (line, advice) in partial {
        let (trial, place) = marked(line);
        assert_says(trial.errors(), &[&place, advice]);
    }
    assert_says(source("Mense Marzio;?").errors(), &["1:7: ", "`Martio`"]);
}

#[test]
fn a_doubtful_command_is_a_warning() {
    let doubtful = [
        ("Incedo II |legione", "`legionibus`"),
        ("Incedo I |miliariis", "`miliario`"),
        ("Incedo |X V legionibus", "only `V`"),
        ("Incedo |V\u{304} legionibus", "does not multiply"),
        ("Incedo V |legionibus. Incedo II miliariis", "one command"),
        ("Gallia est omnis divisa in partes |II. Entia non sunt multiplicanda praeter V", "only `V`"),
        ("Gallia est omnis divisa in partes |N", "divides by zero"),
        ("|Mense Martio", "replaces the one for Martio on line 1"),
    ];
    for (line, advice) in doubtful {
        let (trial, place) = marked(line);
        assert!(trial.parsed().code.is_some());
        assert_says(trial.diagnostics(), &[&place, advice]);
    }
    assert_says(source("De nihilo;?").diagnostics(), &["1:1: there is no section"]);
}

#[test]
fn prose_that_is_nearly_a_command_does_nothing_and_says_so() {
    let nearly = [
        ("Tum |Mense Maio venit", "only on a line of its own"),
        ("Ipse |dixti", "`dixit`"),
        ("|Meménto móri", "`Memento`"),
        ("|Incede V legionibus", "`Incedo`"),
        ("|Supertempre Martio", "`Supertempore`"),
        ("Gallia est omnis divisa in |partis II", "`partes`"),
        ("Ipse dixit |# print", "`# print` follows"),
        ("Ipse dixit|:", "`:` follows"),
        ("Hic est. |Ipse dixit.", "`Ipse dixit.` follows"),
        ("|“Ipse dixit”", "`“` stands before"),
        ("|\"Incedo V legionibus\" inquit", "`\"` stands before"),
        ("|«Mense Maio»", "`«` stands before"),
        ("|3. Ipse dixit", "`3.` stands before"),
        ("|IPSE·DIXIT", "between the words"),
        ("Gallia est |divisa in partes III", "`omnis` missing"),
        ("Entia non sunt multiplicanda |illo numero", "`praeter` missing"),
        ("|delenda est", "`Carthago` missing"),
        ("|Ipse", "`dixit` missing"),
        ("|V legionibus", "`Incedo` or `Retrocedo` missing"),
        ("|Maio", "`Mense` or `Supertempore` missing"),
    ];
    for (line, advice) in nearly {
        let (trial, place) = marked(line);
        assert_eq!(trial.program().ops(), march("").program().ops(), "{line}");
        assert_says(trial.diagnostics(), &[&place, advice, "`Commentarium`"]);
    }
}

#[test]
fn undecodable_bytes_matter_only_in_commands() {
    let after_heading = |line: &[u8]| Trial::new(Language::Linguarcana, [b"Mense Maio\n", line].concat());
    for prose in [b"Pr\xE6tor venit".as_slice(), b"Haec est \xD0\xE8\xEC"] {
        assert_eq!(after_heading(prose).diagnostics(), "");
    }
    let commands =
        [(b"Ipse\xA0dixit".as_slice(), "2:5: "), (b"Incedo V l\xE9gionibus", "2:11: "), (b"Mense\xA0Iunio", "2:6: ")];
    for (command, place) in commands {
        assert_says(after_heading(command).errors(), &[place, "UTF-8"]);
    }
}
