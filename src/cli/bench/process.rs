//! Times an entrant as a whole process.

use std::cell::OnceCell;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use esojit::{Error, Interrupt, Language, Program, RunOptions};
use tempfile::TempDir;
use wait_timeout::ChildExt;

use super::entrant::{Entrant, Kind, Printed, Sample};
use crate::cli::args::{ENGINES, Meaning, name_of};
use crate::cli::failure::{Failure, Status, printable};
use crate::cli::load::Origin;

/// How often a wait looks whether Ctrl-C was pressed.
const MOMENT: Duration = Duration::from_millis(50);
/// How much of a failed command's stderr is shown.
const SHOWN_BYTES: u64 = 400;

/// Starts processes on one program.
pub struct Launcher<'a> {
    origin: Origin<'a>,
    language: Language,
    input: &'a [u8],
    options: &'a RunOptions,
    meaning: &'a Meaning,
    /// Holds the input, and the code of `-e`, as files. It is made for the first process.
    folder: OnceCell<TempDir>,
}

impl<'a> Launcher<'a> {
    pub fn new(
        origin: Origin<'a>,
        program: &Program,
        input: &'a [u8],
        options: &'a RunOptions,
        meaning: &'a Meaning,
    ) -> Self {
        Self { origin, language: program.language(), input, options, meaning, folder: OnceCell::new() }
    }

    /// Runs an entrant once. It gives `None` if the timeout passed.
    pub fn run(&self, entrant: &Entrant, printed: Option<&mut Printed>) -> Result<Option<Sample>, Failure> {
        let name = printable(&entrant.name);
        let cannot_run = |error: io::Error| Failure::usage(format!("cannot run `{name}`: {error}"));
        let (mut command, stderr) = self.command(entrant, printed.is_some()).map_err(cannot_run)?;
        let start = Instant::now();
        let child = command.spawn().map_err(cannot_run)?;
        let ended = self.finish(child, start, printed).map_err(cannot_run)?;
        match ended {
            _ if self.is_interrupted() => Err(Error::Interrupted.into()),
            None => Ok(None),
            Some((status, time)) if status.success() => {
                Ok(Some(Sample { seconds: time.as_secs_f64(), timings: None, seed: None }))
            }
            Some((status, _)) => {
                Err(Failure::new(Status::RunTime, format!("`{name}` failed ({status}){}", last_words(stderr))))
            }
        }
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
        command.stdout(if keep_output { Stdio::piped() } else { Stdio::null() });
        // A group of its own, so that what a script starts can be ended with it.
        command.process_group(0);
        Ok((command, stderr))
    }

    fn our_words(&self, engine: &str, optimise: bool, file: PathBuf) -> io::Result<Vec<OsString>> {
        let flags = [
            format!("--engine={engine}"),
            format!("-O{}", u8::from(optimise)),
            format!("--lang={}", self.language.name()),
            format!("--max-memory={}", self.options.max_memory),
        ];
        let flags =
            flags.into_iter().chain(self.options.seed.map(|seed| format!("--seed={seed}"))).chain(self.meaning.flags());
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
        if let Origin::Code(code) = self.origin {
            fs::write(self.file(&folder), code.as_encoded_bytes())?;
        }
        Ok(self.folder.get_or_init(|| folder))
    }

    fn file(&self, folder: &TempDir) -> PathBuf {
        match self.origin {
            Origin::File(path) => path.to_owned(),
            Origin::Code(_) => folder.path().join("code").with_extension(self.language.extensions()[0]),
        }
    }

    /// Waits for the child and for its output. Nothing that it started is left running.
    fn finish(
        &self,
        mut child: Child,
        start: Instant,
        printed: Option<&mut Printed>,
    ) -> io::Result<Option<(ExitStatus, Duration)>> {
        thread::scope(|scope| {
            let reader = child
                .stdout
                .take()
                .zip(printed)
                .map(|(mut stdout, printed)| scope.spawn(move || io::copy(&mut stdout, printed)));
            let ended = self.wait(&mut child, start);
            // SAFETY: `killpg` touches no memory. The group is the child's, and its id is not reused while it has a member.
            unsafe { libc::killpg(child.id() as libc::pid_t, libc::SIGKILL) };
            child.wait()?;
            reader.and_then(|reader| reader.join().ok()).transpose()?;
            ended
        })
    }

    fn wait(&self, child: &mut Child, start: Instant) -> io::Result<Option<(ExitStatus, Duration)>> {
        let timeout = self.options.timeout.unwrap_or(Duration::MAX);
        while let Some(left) = timeout.checked_sub(start.elapsed()).filter(|_| !self.is_interrupted()) {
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
