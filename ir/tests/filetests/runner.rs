//! Reads the cases in a folder of `.ir` files and compares their results. `docs/testing.md` has the format.

use std::path::{Path, PathBuf};
use std::{env, fs};

use esojit_ir::{Lesson, Listing, Plan, parse_listings};

const UNCHANGED: &str = "is unchanged";
const BECOMES: &str = "becomes:";
const REFUSED: &str = "is refused:";

pub struct Case<'a> {
    pub steps: Vec<&'a str>,
    pub listing: Listing,
    pub plan: Plan,
    pub is_fresh: bool,
    pub is_sparse: bool,
    pub shows_exits: bool,
}

/// What a case gives, or why it is refused.
type Run = fn(&Case<'_>) -> Result<String, String>;

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect();
    files.sort();
    files
}

pub fn check_folder(folder: &Path, run: Run) {
    let mut failures = Vec::new();
    for path in files(folder) {
        let text = fs::read_to_string(&path).unwrap();
        let (mut blessed, mut line) = (Vec::new(), 1);
        for paragraph in text.trim_end().split("\n\n") {
            let is_comment = paragraph.lines().all(|line| line.starts_with(';'));
            let checked = if is_comment { Ok(paragraph.to_owned()) } else { check_case(paragraph, run) };
            blessed.push(checked.unwrap_or_else(|failure| {
                failures.push(format!("{}:{line}: {failure}", path.display()));
                paragraph.to_owned()
            }));
            line += paragraph.lines().count() + 1;
        }
        if is_blessing() {
            // Other tests are reading the file, and must not find it empty.
            let draft = path.with_extension("new");
            fs::write(&draft, blessed.join("\n\n") + "\n").and_then(|()| fs::rename(&draft, &path)).unwrap();
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n\n"));
}

fn is_blessing() -> bool {
    env::var_os("ESOJIT_BLESS").is_some()
}

/// The case as it should now be written. Blessing never changes which of the three verdicts it has.
fn check_case(paragraph: &str, run: Run) -> Result<String, String> {
    let lines: Vec<&str> = paragraph.lines().collect();
    let verdict = lines.iter().position(|line| [UNCHANGED, BECOMES, REFUSED].contains(line));
    let verdict = verdict.ok_or(format!("a case needs a line `{UNCHANGED}`, `{BECOMES}` or `{REFUSED}`"))?;
    let first = lines[..verdict].iter().take_while(|line| !line.starts_with("layout")).count();
    let (preamble, code) = lines[..verdict].split_at(first);
    let outcome = read_case(preamble, code).and_then(|case| run(&case));
    let without_comments = || code.iter().map(|line| line.split("  ;").next().unwrap().trim_end());
    let (found, result) = match &outcome {
        Ok(text) if text.lines().eq(without_comments()) => (UNCHANGED, ""),
        Ok(text) => (BECOMES, text.strip_prefix(&format!("{}\n", code[0])).unwrap_or(text).trim_end()),
        Err(why) => (REFUSED, &*format!("  {why}")),
    };
    if found == lines[verdict] && (is_blessing() || result.lines().eq(lines[verdict + 1..].iter().copied())) {
        Ok(lines[..=verdict].iter().copied().chain(result.lines()).collect::<Vec<_>>().join("\n"))
    } else {
        Err(format!("{}\n--- expected\n{}\n--- found\n{found}\n{result}", lines[0], lines[verdict..].join("\n")))
    }
}

fn read_case<'a>(preamble: &[&'a str], code: &[&str]) -> Result<Case<'a>, String> {
    let listings = parse_listings(&code.join("\n")).map_err(|error| error.to_string())?;
    let [listing] = listings.try_into().expect("a case has one `layout` line");
    let mut plan = Plan { optimise: true, ..Plan::default() };
    for (number, line) in (1..).zip(code) {
        let Some((_, fact)) = line.split_once("; plan: ") else { continue };
        let origin = listing.origin_on_line(number).expect("a fact is on the line of an operation");
        match fact {
            "near a wall" => plan.lessons.insert((origin, Lesson::NearWall)),
            "on a wall" => plan.lessons.insert((origin, Lesson::OnWall)),
            "has chars" => plan.lessons.insert((origin, Lesson::HasChars)),
            "windowless" => plan.lessons.insert((origin, Lesson::Windowless)),
            "long loop" => plan.long_loops.get_or_insert_default().insert(origin),
            _ => panic!("a plan has no `{fact}`"),
        };
    }
    let mut case = Case { steps: Vec::new(), listing, plan, is_fresh: false, is_sparse: false, shows_exits: false };
    for &line in preamble.iter().filter(|line| !line.starts_with(';')) {
        match line.split_once(": ") {
            Some(("run", steps)) => case.steps.extend(steps.split(", ")),
            Some(("given", "fresh memory")) => case.is_fresh = true,
            Some(("given", "sparse memory")) => case.is_sparse = true,
            Some(("show", "exits")) => case.shows_exits = true,
            _ => panic!("`{line}` means nothing before a `layout` line"),
        }
    }
    Ok(case)
}
