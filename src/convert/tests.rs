use esojit_ir::Eof;
use proptest::prelude::*;

use super::*;
use crate::lang::testing::{Trial, places_and_messages};
use Language::{Brainfuck, Idtm, RingCode, RowLang};

type Converter = fn(&Source, Language, &Settings, &mut dyn Write) -> Outcome;

fn convert_with(settings: &Settings, converter: Converter, from: Language, text: &str) -> (String, String) {
    let mut out = Vec::new();
    let diagnostics = converter(&Source::decode("test", text).unwrap(), from, settings, &mut out).unwrap();
    (String::from_utf8(out).unwrap(), places_and_messages(&diagnostics))
}

fn convert(converter: Converter, from: Language, text: &str) -> (String, String) {
    convert_with(&Settings::default(), converter, from, text)
}

#[test]
fn runs_become_counts_and_counts_runs() {
    assert_eq!(convert(to_rowlang, Brainfuck, "+++[>>-<<-]\n..").0, "S3[P2BR2B]\n.2");
    assert_eq!(convert(to_brainfuck, RowLang, "S3[P2BR2B]\n.2P0S258").0, "+++[>>-<<-]\n..++");
}

#[test]
fn comments_never_become_commands() {
    assert_eq!(convert(to_rowlang, Brainfuck, "Save 2^8+9 BPR").0, "saVe 2'8S 9 bpr");
    assert_eq!(convert(to_brainfuck, RowLang, "a+b-c <d> S").0, "a&b~c (d) +");
    assert_eq!(convert(to_brainfuck, RowLang, "#S0! S").0, "# ! +");
    assert_eq!(convert(to_brainfuck, RowLang, "#!/usr/bin/env esojit\n#!S").0, "# !+");
}

#[test]
fn a_lost_delay_is_a_warning_where_it_first_counts() {
    assert!(convert(to_brainfuck, RowLang, "v^Sv2PB").1.starts_with("1:7: Brainfuck has no stroke rate"));
    let no_delay = Settings { delay: false, ..Settings::default() };
    assert_eq!(convert_with(&no_delay, to_brainfuck, RowLang, "v2B"), ("-".into(), String::new()));
}

#[test]
fn another_end_of_input_is_a_warning_with_the_flag() {
    assert!(convert(to_brainfuck, RowLang, "S,").1.ends_with("`--eof minus-one`"));
    assert!(convert(to_rowlang, Brainfuck, "+,").1.ends_with("`--eof unchanged`"));
    let with = |eof| convert_with(&Settings { eof: Some(eof), ..Settings::default() }, to_rowlang, Brainfuck, ",").1;
    assert!(with(Eof::Store(0)).ends_with("`--eof zero`"));
    assert_eq!(with(Eof::Store(-1)), "");
}

#[test]
fn counts_too_large_to_spell_out_are_refused() {
    let (text, said) = convert(to_brainfuck, RowLang, "S P2000000000");
    assert!(text.is_empty() && said.starts_with("1:3:") && said.contains("64 MiB"), "{said}");
}

#[test]
fn notations_keep_layout_and_comments() {
    let (names, unicode) =
        ("DR. slc..... # DR.\n\tAL2[", "\u{E000}\u{E044} \u{E017}\u{E040}\u{E043} # DR.\n\t\u{E00E}\u{E04C}");
    assert_eq!(convert(to_tengwar, RingCode, names).0, unicode);
    assert_eq!(convert(to_names, RingCode, unicode), (names.to_uppercase(), String::new()));
}

#[test]
fn a_doubled_sign_is_written_as_the_single_one_twice() {
    let unicode = "\u{E000}\u{E046}\u{E046} \u{E000}\u{E04C}\u{E04C} \u{E000}\u{E04A}\u{E04A}";
    assert_eq!(convert(to_tengwar, Idtm, "DR// DR[[ \u{E000}\u{E04E}").0, unicode);
}

#[test]
fn a_transcribers_stops_and_joiners_never_become_instructions() {
    let transcribed = "\u{E000}\u{E042}:\u{E00A}\u{200D}\u{E000}\u{E04C}\u{E04C}⸱ ჻⁘⁝⸬⸭·";
    assert_eq!(convert(to_tengwar, Idtm, transcribed).0, transcribed);
    assert_eq!(convert(to_names, Idtm, transcribed).0, "DR: \u{E061} AL DR[[ ⸱ ჻ ⁘ ⁝ ⸬ ⸭ ·");
    assert_eq!(convert(to_svg, Idtm, transcribed).1, "");
}

#[test]
fn a_letter_without_a_name_stays_as_it_is() {
    let (text, said) = convert(to_names, Idtm, "\u{E000}\u{E04C}\u{E04C}\u{E022}\u{E042}\u{E061}");
    assert_eq!(text, "DR[[ \u{E022}: \u{E061}");
    assert!(said.starts_with("1:4:"), "{said}");
}

#[test]
fn a_picture_has_a_shape_for_each_tengwa_and_no_markup_from_the_source() {
    let (picture, said) = convert(to_svg, Idtm, "DR: DR: \u{E022}[[ # </text><script>&\u{1}\n\u{E03F}");
    assert_eq!((picture.matches("<use ").count(), picture.matches("<g id=").count()), (4, 3));
    assert!(picture.contains(r"># &lt;/text&gt;&lt;script&gt;&amp;\u{1}</text>"), "{picture}");
    assert_eq!(said, "2:1: U+E03F has no drawing, and is shown as a box");
}

#[test]
fn a_long_line_wraps() {
    let (picture, _) = convert(to_svg, RingCode, &"DR2. ".repeat(1000));
    let number = |name: &str| picture.split(name).nth(1).unwrap().split('"').next().unwrap().parse::<u32>().unwrap();
    assert!(number(" width=\"") < 1600 && number(" height=\"") > 2000);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn tape_programs_keep_their_output(text in "([PRSB.^v<>+#!a \n-][0-9]{0,3}|\\[B?-?\\]){0,30}") {
        // Each loop counts its cell down in both languages, so that the program ends.
        let text = text.replace("[]", "").replace("[B]", "[B-]").replace("[-]", "[B-]");
        for (from, to, converter) in [(RowLang, Brainfuck, to_brainfuck as Converter), (Brainfuck, RowLang, to_rowlang)] {
            let converted = Trial::new(to, convert(converter, from, &text).0);
            prop_assert_eq!(converted.diagnostics(), "");
            prop_assert_eq!(converted.bytes(), Trial::new(from, text.as_str()).with(|it| it.delay = false).bytes());
        }
    }

    #[test]
    fn tengwar_programs_keep_their_output(text in r"(([SAD][LR]2?C?|[\u{E000}-\u{E03F}])(|\.|\.\.|_|\^|…|/|//|:|\[\[|з) ?){0,40}") {
        let expected = Trial::new(Idtm, text.as_str()).output();
        let unicode = convert(to_tengwar, Idtm, &text).0;
        prop_assert_eq!(&Trial::new(Idtm, convert(to_names, Idtm, &unicode).0).output(), &expected);
        prop_assert_eq!(Trial::new(Idtm, unicode).output(), expected);
    }
}
