//! The debugger's commands. Each is done in short turns, so that a key can interrupt it.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::Place;
use super::listing::Listing;
use super::machine::{Content, Machine, Moment, Obstacle, Point};
use super::streams::Input;
use super::timeline::Timeline;
use crate::{Error, Language, Program, RunOptions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Step,
    Back,
    /// A step, or from a loop's mark the rest of the loop, or a whole call.
    Over,
    /// To the end of the innermost loop, or of the month.
    Out,
    Continue,
    Reverse,
}

/// Why a command came to its end.
#[derive(Debug)]
pub enum Stop {
    /// It did what was asked, or the program ended.
    Done,
    Breakpoint,
    /// The last step changed a watched cell.
    Changed,
    /// The next step changes a watched cell.
    WillChange,
    /// There is no going further back.
    Start,
    NoLoop,
    /// The next step reads. Add to the input, and go on working.
    NoInput,
    /// The next step fails.
    Error(Error),
}

/// What a step did to a cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub point: Point,
    pub old: Content,
    pub new: Content,
}

/// Where a run forwards stops, besides breakpoints and watches.
enum Goal {
    Leave(RangeInclusive<Place>),
    Depth(usize),
    Reach(Option<Place>),
    FallThrough,
    End,
}

enum Task {
    Finish(Stop),
    Step,
    Run(Goal),
    /// Replays from one snapshot to the next, latest first, and looks for the last stop in `from..before`.
    Search {
        from: u64,
        before: u64,
        found: Option<(u64, Stop)>,
    },
}

/// A program under the debugger.
pub struct Session<'a> {
    listing: Listing<'a>,
    timeline: Timeline<'a>,
    breakpoints: BTreeSet<Place>,
    watched: Vec<Point>,
    task: Option<Task>,
    changes: Vec<Change>,
}

impl<'a> Session<'a> {
    /// Of the options, only the seed and the memory limit count.
    pub fn new(program: &'a Program, options: &RunOptions, input: Input) -> Result<Self, Error> {
        let start = Machine::new(program, options)?;
        let listing = Listing::new(program, start.commands());
        let (breakpoints, timeline) = (listing.written_breakpoints().collect(), Timeline::new(start, input));
        Ok(Self { listing, timeline, breakpoints, watched: Vec::new(), task: None, changes: Vec::new() })
    }

    pub fn listing(&self) -> &Listing<'a> {
        &self.listing
    }

    pub fn machine(&self) -> &Machine<'a> {
        &self.timeline.now
    }

    pub fn input(&mut self) -> &mut Input {
        &mut self.timeline.input
    }

    /// What the last step did to the cells.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Each is the place of a command.
    pub fn breakpoints(&self) -> &BTreeSet<Place> {
        &self.breakpoints
    }

    pub fn set_breakpoint(&mut self, place: Place, is_set: bool) {
        _ = if is_set { self.breakpoints.insert(place) } else { self.breakpoints.remove(&place) };
    }

    pub fn is_watched(&self, point: &[i64]) -> bool {
        !self.watched.is_empty() && self.watched.contains(&self.machine().identity(point))
    }

    pub fn set_watch(&mut self, point: &[i64], is_set: bool) {
        let identity = self.machine().identity(point);
        self.watched.retain(|watched| *watched != identity);
        self.watched.extend(is_set.then_some(identity));
    }

    /// Removes every breakpoint and watch.
    pub fn clear(&mut self) {
        self.breakpoints.clear();
        self.watched.clear();
    }

    /// Call [`work`](Self::work) until it gives a stop.
    pub fn begin(&mut self, command: Command) {
        let steps = self.machine().steps();
        self.task = Some(match (command, self.machine().place()) {
            (Command::Back, _) if steps > 0 => {
                self.land(steps - 1);
                Task::Finish(Stop::Done)
            }
            (Command::Back | Command::Reverse, _) => self.search_before(steps),
            (_, None) => Task::Finish(Stop::Done),
            (Command::Step, _) => Task::Step,
            (Command::Over, Some(place)) => self.goal_over(place).map_or(Task::Step, Task::Run),
            (Command::Out, Some(place)) => self.goal_out(place).map_or(Task::Finish(Stop::NoLoop), Task::Run),
            (Command::Continue, _) => Task::Run(Goal::End),
        });
    }

    /// Works on the command for about a millisecond.
    pub fn work(&mut self) -> Option<Stop> {
        match self.task.take() {
            None => Some(Stop::Done),
            Some(Task::Finish(stop)) => Some(stop),
            Some(Task::Step) => Some(self.step().map_or_else(|it| self.meet(it, Task::Step), |()| Stop::Done)),
            Some(Task::Run(goal)) => self.run(goal),
            Some(Task::Search { from, before, found }) => self.search(from, before, found),
        }
    }

    /// Gives up the command. Going backwards, it passes nothing that it should have stopped at.
    pub fn interrupt(&mut self) {
        match self.task.take() {
            Some(Task::Search { before, .. }) => self.land(before),
            // One more step shows a change, and costs less than going back for the last.
            Some(Task::Run(_)) => _ = self.step(),
            _ => {}
        }
    }

    fn goal_over(&self, place: Place) -> Option<Goal> {
        let machine = self.machine();
        if let Some((ip, label)) = machine.ip_and_label() {
            // A jump to an earlier cell closes a loop.
            return label.filter(|&label| label < ip).map(|_| Goal::Reach(machine.cell(&[ip + 2]).place));
        }
        if self.listing.language() == Language::Linguarcana {
            return Some(Goal::Depth(machine.calls().len()));
        }
        self.leave_innermost(|marks| *marks.start() == place || *marks.end() == place)
    }

    fn goal_out(&self, place: Place) -> Option<Goal> {
        match (self.listing.language(), self.machine().calls().len()) {
            (Language::RinGy, _) => Some(Goal::FallThrough),
            (Language::Linguarcana, 0) => self.listing.month_at(place).map(|(_, section)| Goal::Leave(section)),
            (Language::Linguarcana, depth) => Some(Goal::Depth(depth - 1)),
            _ => self.leave_innermost(|marks| marks.contains(&place)),
        }
    }

    fn leave_innermost(&self, test: impl FnMut(&RangeInclusive<Place>) -> bool) -> Option<Goal> {
        self.machine().loops().filter(test).min_by_key(|marks| marks.end() - marks.start()).map(Goal::Leave)
    }

    fn step(&mut self) -> Result<(), Obstacle> {
        let machine = self.machine();
        let mut points = vec![machine.pointer()];
        if self.listing.language() == Language::Linguarcana {
            // `Non ducor, duco` writes the next cell.
            points.extend(machine.ring_len().map(|len| vec![(points[0][0] + 1) % len as i64]));
        }
        let before: Vec<Content> = points.iter().map(|point| machine.cell(point)).collect();
        self.timeline.advance(&[], |_| true)?;
        let change = |(point, old): (Point, _)| Change { new: self.timeline.now.cell(&point), point, old };
        self.changes = points.into_iter().zip(before).map(change).filter(|it| it.old != it.new).collect();
        Ok(())
    }

    /// Goes to a moment by way of the one before, to see what its step changed.
    fn land(&mut self, steps: u64) {
        self.timeline.seek(steps.saturating_sub(1));
        if steps == 0 || self.step().is_err() {
            self.changes.clear();
        }
    }

    fn meet(&mut self, obstacle: Obstacle, task: Task) -> Stop {
        match obstacle {
            Obstacle::Error(error) => Stop::Error(error),
            Obstacle::NoInput => {
                self.task = Some(task);
                Stop::NoInput
            }
        }
    }

    fn run(&mut self, goal: Goal) -> Option<Stop> {
        self.changes.clear();
        let mut stop = None;
        let outcome = self.timeline.advance(&self.watched, |moment| {
            match moment.place {
                _ if moment.has_changed_a_watched_cell => stop = Some(Stop::Changed),
                Some(place) if self.breakpoints.contains(&place) => stop = Some(Stop::Breakpoint),
                Some(place) if !goal.is_met(place, moment) => return false,
                _ => stop = Some(Stop::Done),
            }
            true
        });
        match outcome {
            Ok(true) => {}
            Ok(false) => {
                self.task = Some(Task::Run(goal));
                return None;
            }
            Err(obstacle) => stop = Some(self.meet(obstacle, Task::Run(goal))),
        }
        self.land(self.machine().steps());
        stop
    }

    fn search_before(&mut self, before: u64) -> Task {
        if before == 0 || self.breakpoints.is_empty() && self.watched.is_empty() {
            self.land(0);
            return Task::Finish(Stop::Start);
        }
        let from = self.timeline.snapshot_for(before - 1).steps();
        self.timeline.seek(from);
        self.changes.clear();
        let is_at_breakpoint = self.machine().place().is_some_and(|place| self.breakpoints.contains(&place));
        Task::Search { from, before, found: is_at_breakpoint.then_some((from, Stop::Breakpoint)) }
    }

    fn search(&mut self, from: u64, before: u64, mut found: Option<(u64, Stop)>) -> Option<Stop> {
        let outcome = self.timeline.advance(&self.watched, |moment| {
            if moment.has_changed_a_watched_cell {
                found = Some((moment.steps - 1, Stop::WillChange));
            }
            if moment.steps < before && moment.place.is_some_and(|place| self.breakpoints.contains(&place)) {
                found = Some((moment.steps, Stop::Breakpoint));
            }
            moment.steps == before
        });
        self.task = Some(match (outcome, found) {
            (Ok(false), found) => Task::Search { from, before, found },
            (Ok(true), None) => self.search_before(from),
            (Ok(true), Some((steps, stop))) => {
                self.land(steps);
                return Some(stop);
            }
            (Err(obstacle), _) => return Some(self.meet(obstacle, Task::Step)),
        });
        None
    }
}

impl Goal {
    fn is_met(&self, place: Place, moment: Moment) -> bool {
        match self {
            Self::Leave(range) => moment.depth == 0 && !range.contains(&place),
            Self::Depth(depth) => moment.depth <= *depth,
            Self::Reach(wanted) => moment.place == *wanted,
            Self::FallThrough => moment.has_fallen_through,
            Self::End => false,
        }
    }
}
