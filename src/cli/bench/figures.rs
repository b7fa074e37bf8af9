//! The timings of one program, and their statistics.

use std::time::Duration;

use esojit::Timings;

use super::entrant::Sample;

/// Every entrant's timings on one program.
pub struct Table {
    pub file: String,
    pub whole_processes: bool,
    pub rows: Vec<Row>,
}

impl Table {
    /// The seed, if the program used it.
    pub fn seed(&self) -> Option<u64> {
        self.rows.iter().find_map(|row| row.rehearsal.as_ref()?.seed)
    }

    /// The lowest median, if any entrant ended in time.
    pub fn fastest(&self) -> Option<f64> {
        self.rows.iter().filter_map(Row::median).reduce(f64::min)
    }

    pub fn slowest(&self) -> Option<f64> {
        self.rows.iter().filter_map(Row::median).reduce(f64::max)
    }
}

/// One entrant's timings.
pub struct Row {
    pub name: String,
    /// The first run, which is not counted.
    pub rehearsal: Option<Sample>,
    pub samples: Vec<Sample>,
    pub timed_out: bool,
    /// How long a run was given.
    pub limit: Option<Duration>,
}

impl Row {
    pub fn new(name: &str, rehearsal: Option<Sample>, limit: Option<Duration>) -> Self {
        Self { name: name.to_owned(), timed_out: rehearsal.is_none(), rehearsal, samples: Vec::new(), limit }
    }

    pub fn seconds(&self) -> Vec<f64> {
        self.samples.iter().map(|sample| sample.seconds).collect()
    }

    /// An entrant that timed out has none: its runs that did end are only the lucky ones.
    pub fn median(&self) -> Option<f64> {
        median(self.seconds()).filter(|_| !self.timed_out)
    }

    pub fn deviation(&self) -> Option<f64> {
        deviation(&self.seconds()).filter(|_| !self.timed_out)
    }

    /// The median time in esojit's optimiser and in Cranelift, while the program waited.
    pub fn compile(&self) -> Option<f64> {
        self.phase(|timings| timings.optimise + timings.compile)
    }

    pub fn background(&self) -> Option<f64> {
        self.phase(|timings| timings.background)
    }

    pub fn run(&self) -> Option<f64> {
        self.phase(|timings| timings.run)
    }

    /// A whole process does not show its phases, so then they are those of the rehearsal.
    fn phase(&self, time: fn(Timings) -> Duration) -> Option<f64> {
        let of = |sample: &Sample| Some(time(sample.timings?).as_secs_f64());
        let timed = median(self.samples.iter().filter_map(of).collect());
        timed.or_else(|| of(self.rehearsal.as_ref()?)).filter(|_| !self.timed_out)
    }
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let last = values.len().checked_sub(1)?;
    Some(values[last / 2].midpoint(values[last.div_ceil(2)]))
}

/// The standard deviation of a sample, which takes two values.
fn deviation(values: &[f64]) -> Option<f64> {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (values.len() > 1).then(|| (squares / (count - 1.0)).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_is_the_middle() {
        assert_eq!(median(vec![]), None);
        assert_eq!(median(vec![9.0, 1.0, 2.0]), Some(2.0));
        assert_eq!(median(vec![9.0, 1.0, 2.0, 4.0]), Some(3.0));
    }

    #[test]
    fn one_run_has_no_spread() {
        assert_eq!(deviation(&[5.0]), None);
        assert_eq!(deviation(&[1.0, 3.0, 5.0]), Some(2.0));
    }
}
