//! Times an entrant as a whole process.

use std::cell::OnceCell;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::OnceLock;
use std::time::{Duration, Instant};
use std::{env, thread};

use esojit::{Error, Interrupt, RunOptions};
use tempfile::TempDir;
use wait_timeout::ChildExt;

use super::entrant::{Entrant, Kind, Printed, Sample};
use crate::cli::failure::{Failure, Status, printable};
use crate::cli::flags::{ENGINES, Meaning, name_of};
use crate::cli::load::{Origin, Text};
use crate::cli::platform;

/// How often a wait looks whether Ctrl-C was pressed.
const MOMENT: Duration = Duration::from_millis(50);
/// How much of a failed command's stderr is shown.
const SHOWN_BYTES: u64 = 400;

/// Starts processes on one program.
pub struct Launcher<'a> {
    /// The file that holds just the program, if there is one.
    path: Option<&'a Path>,
    text: &'a Text,
    input: &'a [u8],
    options: &'a RunOptions,
    meaning: &'a Meaning,
    /// Holds the input, and a program without a `path`, as files. It is made for the first process.
    folder: OnceCell<TempDir>,
}

impl<'a> Launcher<'a> {
    pub fn new(
        origin: Origin<'a>,
        text: &'a Text,
        input: &'a [u8],
        options: &'a RunOptions,
        meaning: &'a Meaning,
    ) -> Self {
        let path = if let (Origin::File(path), None) = (origin, &text.input) { Some(path) } else { None };
        Self { path, text, input, options, meaning, folder: OnceCell::new() }
    }

    /// Runs an entrant once. It gives `None` if the timeout passed.
    pub fn run(&self, entrant: &Entrant, printed: Option<&mut Printed>) -> Result<Option<Sample>, Failure> {
        let name = printable(&entrant.name);
        let cannot_run = |error: io::Error| Failure::usage(format!("cannot run `{name}`: {error}"));
        let (mut command, stderr) = self.command(entrant, printed.is_some()).map_err(cannot_run)?;
        let start = Instant::now();
        let child = platform::spawn_apart(&mut command).map_err(cannot_run)?;
        let ended = self.finish(child, start, printed).map_err(cannot_run)?;
        match ended {
            _ if self.is_interrupted() => Err(Error::Interrupted.into()),
            None => Ok(None),
            Some((Some(status), _)) if !self.is_good_end(entrant, status) => {
                Err(Failure::new(Status::RunTime, format!("`{name}` failed ({status}){}", last_words(stderr))))
            }
            Some((_, time)) => Ok(Some(Sample { seconds: time.as_secs_f64(), timings: None, seed: None })),
        }
    }

    /// Our engines stop at `--max-output` by themselves. Any other limit would have ended their first run.
    fn is_good_end(&self, entrant: &Entrant, status: ExitStatus) -> bool {
        let is_limited = matches!(entrant.kind, Kind::Ours { .. }) && self.options.max_output.is_some();
        status.success() || (is_limited && status.code() == Some(Status::Limit as i32))
    }

    /// The command, and the file that takes its stderr.
    fn command(&self, entrant: &Entrant, keep_output: bool) -> io::Result<(Command, File)> {
        let folder = self.folder()?;
        let file = self.file(folder);
        let words = match &entrant.kind {
            Kind::Ours { engine, optimise } => self.our_words(name_of(*engine, ENGINES), *optimise, file)?,
            Kind::Other(words) => words.iter().map(|word| with_file(word, file.as_os_str())).collect(),
        };
        let stderr = tempfile::tempfile_in(folder)?;
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(File::open(folder.path().join("input"))?).stderr(stderr.try_clone()?);
        command.stdout(if keep_output || self.options.max_output.is_some() { Stdio::piped() } else { Stdio::null() });
        Ok((command, stderr))
    }

    fn our_words(&self, engine: &str, optimise: bool, file: PathBuf) -> io::Result<Vec<OsString>> {
        let flags = [
            format!("--engine={engine}"),
            format!("-O{}", u8::from(optimise)),
            format!("--lang={}", self.text.language.name()),
            format!("--max-memory={}", self.options.max_memory),
        ];
        let flags = (flags.into_iter().chain(self.meaning.flags()))
            .chain(self.options.seed.map(|seed| format!("--seed={seed}")))
            .chain(self.options.max_output.map(|bytes| format!("--max-output={bytes}")))
            .chain(self.options.disabled_passes.iter().map(|pass| format!("--disable-pass={pass}")));
        let mut words = vec![env::current_exe()?.into(), "run".into()];
        words.extend(flags.map(OsString::from).chain(["--".into(), file.into()]));
        Ok(words)
    }

    fn folder(&self) -> io::Result<&TempDir> {
        if let Some(folder) = self.folder.get() {
            return Ok(folder);
        }
        let folder = TempDir::with_prefix("esojit-")?;
        fs::write(folder.path().join("input"), self.input)?;
        if self.path.is_none() {
            fs::write(self.file(&folder), &self.text.source)?;
        }
        Ok(self.folder.get_or_init(|| folder))
    }

    fn file(&self, folder: &TempDir) -> PathBuf {
        let copy = || folder.path().join("code").with_extension(self.text.language.extensions()[0]);
        self.path.map_or_else(copy, Path::to_owned)
    }

    /// Waits for the child and for its output. Nothing that it started is left running.
    /// There is no status if the child wrote more than `--max-output`, which counts as its end.
    fn finish(
        &self,
        mut child: Child,
        start: Instant,
        printed: Option<&mut Printed>,
    ) -> io::Result<Option<(Option<ExitStatus>, Duration)>> {
        let (limit, cut_off) = (self.options.max_output.unwrap_or(u64::MAX), &OnceLock::new());
        let ended = thread::scope(|scope| {
            let reader = child.stdout.take().map(|mut stdout| {
                scope.spawn(move || {
                    let kept: &mut dyn Write = if let Some(printed) = printed { printed } else { &mut io::sink() };
                    io::copy(&mut (&mut stdout).take(limit), kept)?;
                    if stdout.read_exact(&mut [0]).is_ok() {
                        cut_off.get_or_init(|| start.elapsed());
                    }
                    io::Result::Ok(())
                })
            });
            let ended = self.wait(&mut child, start, cut_off);
            platform::kill_with_descendants(&mut child);
            child.wait()?;
            reader.and_then(|reader| reader.join().ok()).transpose()?;
            ended
        })?;
        Ok(cut_off.get().map(|&time| (None, time)).or(ended.map(|(status, time)| (Some(status), time))))
    }

    fn wait(
        &self,
        child: &mut Child,
        start: Instant,
        cut_off: &OnceLock<Duration>,
    ) -> io::Result<Option<(ExitStatus, Duration)>> {
        let timeout = self.options.timeout.unwrap_or(Duration::MAX);
        let goes_on = || !self.is_interrupted() && cut_off.get().is_none();
        while let Some(left) = timeout.checked_sub(start.elapsed()).filter(|_| goes_on()) {
            if let Some(status) = child.wait_timeout(left.min(MOMENT))? {
                return Ok(Some((status, start.elapsed())));
            }
        }
        Ok(None)
    }

    fn is_interrupted(&self) -> bool {
        self.options.interrupt.as_ref().is_some_and(Interrupt::is_raised)
    }
}

/// The word with the file in place of each `{}`. It stays one word, whatever the file's name.
fn with_file(word: &str, file: &OsStr) -> OsString {
    word.split("{}").map(OsStr::new).collect::<Vec<_>>().join(file)
}

fn last_words(mut stderr: File) -> String {
    let mut said = Vec::new();
    let _ = stderr.rewind().and_then(|()| stderr.take(SHOWN_BYTES).read_to_end(&mut said));
    String::from_utf8_lossy(&said).lines().map(|line| format!("\n  {}", printable(line))).collect()
}
