//! Times and sizes as people write and read them.

use std::time::Duration;

pub fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("expected a number of seconds above 0, such as 10 or 0.5"),
    }
}

pub fn parse_size(text: &str) -> Result<usize, &'static str> {
    let bytes = parse_size_or_zero(text).ok().filter(|&bytes| bytes > 0);
    bytes.map(|bytes| bytes.try_into().unwrap_or(usize::MAX)).ok_or("expected a size above 0, such as 64M or 2G")
}

/// Reads `4096`, `64M`, `1.5g` or `2GiB`. Every unit is a power of 1024.
pub fn parse_size_or_zero(text: &str) -> Result<u64, &'static str> {
    let text = text.to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(1),
        "M" | "MB" | "MIB" => Some(2),
        "G" | "GB" | "GIB" => Some(3),
        "T" | "TB" | "TIB" => Some(4),
        _ => None,
    };
    let bytes = number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * 1024_f64.powi(power));
    bytes.filter(|&bytes| bytes >= 0.0).map(|bytes| bytes as u64).ok_or("expected a size, such as 4096 or 64M")
}

/// A unit of time. Figures that are read together share one.
#[derive(Clone, Copy)]
pub struct TimeUnit {
    name: &'static str,
    per_second: f64,
    decimals: usize,
}

impl TimeUnit {
    pub fn fitting(seconds: f64) -> Self {
        match seconds {
            ..0.001 => Self { name: "µs", per_second: 1e6, decimals: 1 },
            ..0.01 => Self { name: "ms", per_second: 1e3, decimals: 2 },
            ..1.0 => Self { name: "ms", per_second: 1e3, decimals: 1 },
            _ => Self { name: "s", per_second: 1.0, decimals: 3 },
        }
    }

    pub fn show(self, seconds: f64) -> String {
        format!("{:.*} {}", self.decimals, seconds * self.per_second, self.name)
    }
}

pub fn show_seconds(seconds: f64) -> String {
    TimeUnit::fitting(seconds).show(seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_powers_of_1024() {
        for (text, bytes) in [("4096", 4096), ("1k", 1024), ("64M", 64 << 20), ("1.5 GiB", 3 << 29), ("2gb", 2 << 30)] {
            assert_eq!(parse_size(text), Ok(bytes), "{text}");
        }
        assert_eq!(parse_size("99999999999999T"), Ok(usize::MAX));
        for text in ["", "0", "-1M", "M", "1Q", "inf", "nan", "1e3", "1é"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn seconds_are_positive_and_may_be_fractions() {
        assert_eq!(parse_seconds(".25"), Ok(Duration::from_millis(250)));
        assert_eq!(parse_seconds("1e99"), Ok(Duration::MAX));
        for text in ["", "0", "-1", "nan", "soon"] {
            assert!(parse_seconds(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_time_is_shown_in_a_unit_that_fits() {
        assert_eq!(
            [0.000_012_3, 0.001_234, 0.5, 12.0].map(show_seconds),
            ["12.3 µs", "1.23 ms", "500.0 ms", "12.000 s"]
        );
    }
}
