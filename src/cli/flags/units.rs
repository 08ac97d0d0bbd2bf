//! Times and sizes as people write them: `5m`, `2G`.

use std::time::Duration;

/// A positive number, times the factor of the unit that follows it. Case does not matter.
fn quantity(text: &str, units: &[(&[&str], f64)]) -> Option<f64> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].to_lowercase();
    let factor = units.iter().find(|(names, _)| names.contains(&&*unit))?.1;
    number.trim_end().parse().ok().filter(|&number: &f64| number > 0.0).map(|number| number * factor)
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let units: [(&[_], _); 4] = [(&["ms"], 1e-3), (&["", "s", "sec"], 1.0), (&["m", "min"], 60.0), (&["h"], 3600.0)];
    let time = quantity(text, &units).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("expected a positive number of seconds, or a time such as 500ms, 5m or 1h")
}

pub fn megabytes(text: &str) -> Result<u32, &'static str> {
    let units: [(&[_], _); 4] = [
        (&["k", "kb", "kib"], 1.0 / 1024.0),
        (&["", "m", "mb", "mib"], 1.0),
        (&["g", "gb", "gib"], 1024.0),
        (&["t", "tb", "tib"], 1024.0 * 1024.0),
    ];
    let size = quantity(text, &units).filter(|size| (1.0..=u32::MAX.into()).contains(size));
    size.map(|size| size as u32).ok_or("expected a number of megabytes from 1 up, or a size such as 500M or 2G")
}

#[test]
fn units() {
    for (text, time) in [("0.5", 0.5), ("250ms", 0.25), ("3s", 3.0), ("5m", 300.0), ("1.5H", 5400.0), ("1e2", 100.0)] {
        assert_eq!(seconds(text), Ok(Duration::from_secs_f64(time)));
    }
    for (text, size) in [("64", 64), ("2G", 2048), ("1.5 GiB", 1536), ("500mb", 500), ("4096k", 4)] {
        assert_eq!(megabytes(text), Ok(size));
    }
    for text in ["", "0", "-1", "m", "inf", "NaN", "5 parsecs", "1e99"] {
        assert!(seconds(text).is_err() && megabytes(text).is_err(), "{text}");
    }
}
