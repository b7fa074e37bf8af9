//! What the engine decides for programs that once met a cliff, as `--log-jit` tells it.

use std::time::Duration;

use esojit::{Engine, Log, RunOptions};

use crate::harness::case::{Case, CellBits, Language};
use crate::harness::check::assert_agreement;
use crate::harness::engines;

struct Logged {
    output: Vec<u8>,
    decisions: String,
}

fn finish(case: &Case, engine: Engine) -> Logged {
    let program = engines::parse(case.source.as_bytes(), case.language, case.flags).unwrap();
    let mut options = RunOptions::default();
    (options.engine, options.seed, options.timeout) = (engine, Some(1), Some(Duration::from_secs(120)));
    let (mut output, mut decisions) = (Vec::new(), Vec::new());
    let mut log = Log::new(&mut decisions);
    log.decisions = true;
    program.run_logged(&options, &case.input[..], &mut output, log).result.unwrap();
    Logged { output, decisions: String::from_utf8(decisions).unwrap() }
}

/// A sketch has `> < ^ v + - i o [ ]` for the instructions, and IDTM's does not decay.
fn sketched(language: Language, sketch: &str, input: &str) -> Case {
    let words = match language {
        Language::RingCode => ["DR_ ", "DL_ ", "DRC_ ", "DLC_ ", "DR. ", "DR/ ", "DR^ ", "DRC^ ", "DR[ ", "DR] "],
        _ => ["DR.. ", "DR_ ", "DR^ ", "DR... ", "DR: ", "DR// ", "DR]] ", "DR[[ ", "DR[ ", "DR] "],
    };
    let source = sketch.chars().map(|command| words["><^v+-io[]".find(command).unwrap()]).collect();
    let mut case = Case { source, input: input.into(), ..Case::new(language) };
    case.flags.no_entropy = language == Language::Idtm;
    case
}

#[test]
fn a_wide_loop_that_is_never_entered_costs_the_loop_round_it_nothing() {
    let [right, left, up, down] = [(">", 300), ("<", 300), ("^", 55), ("v", 55)].map(|(way, far)| way.repeat(far));
    let sketch = format!("i[>[{right}{up}+{down}{left}-]<[->+<]>-]o");
    for language in [Language::RingCode, Language::Idtm] {
        let Logged { output, decisions } = finish(&sketched(language, &sketch, "20000\n"), Engine::Jit);
        assert_eq!(output, b"0");
        assert!(decisions.contains("compiled") && !decisions.contains("keeps leaving"), "{decisions}");
    }
}

#[test]
fn cold_code_that_decays_is_not_compiled() {
    let case = Case { source: "DR: DR[ DR// DR.. DR: DR_ DR]\n".repeat(400), ..Case::new(Language::Idtm) };
    let Logged { output, decisions } = finish(&case, Engine::Jit);
    assert!(decisions.contains("mostly decay") && !decisions.contains("compiled"), "{decisions}");
    assert_eq!(output, finish(&case, Engine::Interp).output);
}

#[test]
fn the_log_says_why_machine_code_keeps_calling_out() {
    let case = sketched(Language::RingCode, "i[[->^+<v]+>^-]o", "200000\n");
    let decisions = finish(&case, Engine::Jit).decisions;
    assert!(decisions.contains("keeps calling out") && decisions.contains("add new ones"), "{decisions}");
}

#[test]
fn a_block_stays_dense_as_it_grows_and_a_diagonal_does_not() {
    // A counter travels, and leaves a trail; or else a column of 300 at each step. A scan then follows it home.
    let column = format!("^{}[[-^+v]+^-]v[v]", "+".repeat(300));
    for (on, back, more, is_dense) in [(">", "<", &*column, true), ("<", ">", &column, true), (">^", "v<", "", false)] {
        let sketch = format!("v+^{on}i[[-{on}+{back}]{more}+{on}-]{back}[{back}]{on}^[^]vo");
        let case = sketched(Language::RingCode, &sketch, if is_dense { "700\n" } else { "50000\n" });
        let Logged { output, decisions } = finish(&case, Engine::Jit);
        assert_eq!(!decisions.contains("too far apart"), is_dense, "{decisions}");
        assert_eq!(output, b"1");
        assert_agreement(&case);
    }
}

#[test]
fn the_log_says_why_code_is_thrown_away() {
    let case = sketched(Language::Idtm, "i[-^<v>+<]>o", "5000\n");
    let Logged { output, decisions } = finish(&case, Engine::Jit);
    assert_eq!(output, b"5000");
    assert!(decisions.contains("threw away") && decisions.contains("wall"), "{decisions}");
}

/// It uses each template: sets, sums, products, a minimum, and short and long scans of each stride.
#[test]
fn baseline_code_agrees_with_the_reference_at_every_width() {
    for (stride, bits) in [1, 2, 3, 4, 5].into_iter().flat_map(|stride| {
        [CellBits::Eight, CellBits::Sixteen, CellBits::ThirtyTwo, CellBits::SixtyFour].map(|bits| (stride, bits))
    }) {
        let (on, back, count) = (">".repeat(stride), "<".repeat(stride), "+".repeat(120));
        let row = format!("+{on}").repeat(37);
        let body = format!("{on}[{on}]{on}+++[->+++>-<<]>[>+<[-]]<{back}{back}[+{back}]{on}[-{on}]{back}[{back}]");
        let source = format!(">>{on}{row}{back}[{back}]<<{count}[>++++++++[>{body}<-]<-]");
        let mut case = Case { source, ..Case::new(Language::Brainfuck) };
        case.flags.cell_bits = bits;
        assert_agreement(&case);
        let has_templates = cfg!(all(target_arch = "x86_64", unix));
        assert_eq!(finish(&case, Engine::Auto).decisions.contains("baseline code"), has_templates);
    }
}

#[test]
fn code_that_walks_without_polls_is_thrown_away_when_the_tape_grows_long() {
    // Each of 6,000 iterations walks to the end of a row whose cells are 900 apart, adds one, and comes back.
    let source = "S30[BPS200[B P1800[PSR P900]S R900[R900]R900]R]P1802.";
    let case = Case { source: source.into(), ..Case::new(Language::RowLang) };
    let Logged { output, decisions } = finish(&case, Engine::Jit);
    assert!(decisions.contains("the memory has grown large"), "{decisions}");
    assert_eq!(output, [(5999 % 256) as u8]);
}

#[test]
fn code_that_walks_without_polls_is_thrown_away_when_the_table_grows_large() {
    for (language, [on, back]) in [(Language::RingCode, [">^", "v<"]), (Language::Idtm, [">^>v", "^<v<"])] {
        // A counter travels, and leaves a trail that a scan then follows home.
        let sketch = format!("{on}i[[-{on}+{back}]+{on}-]{back}[{back}]{on}o");
        for (cells, is_large) in [("400000\n", false), ("600000\n", true)] {
            let Logged { output, decisions } = finish(&sketched(language, &sketch, cells), Engine::Jit);
            assert_eq!(decisions.contains("the memory has grown large"), is_large, "{decisions}");
            assert_eq!(output, b"1");
        }
    }
}

/// Fuel is also what makes bytecode poll, so a timeout rests on this.
#[cfg(all(target_arch = "x86_64", unix))]
#[test]
fn a_long_scan_burns_fuel_by_its_length() {
    let source = format!("PP{}R[R]R S250[PP[P]S R[R]R B]PP[P]R.", "SP".repeat(20_000));
    let Logged { output, decisions } = finish(&Case { source, ..Case::new(Language::RowLang) }, Engine::Auto);
    assert_eq!(output, [1]);
    assert!(decisions.contains("baseline code"), "{decisions}");
}
