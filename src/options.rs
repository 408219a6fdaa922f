//! What a user can choose about a run.

use alphac_runtime::{Settings, Size};

/// How a program is run. These are the command line's flags of the same names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Behave like the best-known existing interpreter of AlphaBeta or alphaCode, where that
    /// differs.
    pub compat: bool,
    /// Give AlphaBeta its twelve optional instructions.
    pub extras: bool,
    /// Let alphaCode's `fappend` append to files in the current folder.
    pub allow_write: bool,
    /// Deliver each write at once.
    pub unbuffered: bool,
    /// Stop after this many taken jumps.
    pub fuel: Option<u64>,
    /// Describe the machine when the program ends.
    pub show_state: bool,
    /// The seed of the random numbers. Without one, the system supplies it.
    pub seed: Option<u64>,
    /// Read Alphaton's delay, but never pause.
    pub no_delay: bool,
    /// The most bytes that the program's data may take. The default is 1 GiB.
    pub max_memory: u64,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            compat: false,
            extras: false,
            allow_write: false,
            unbuffered: false,
            fuel: None,
            show_state: false,
            seed: None,
            no_delay: false,
            max_memory: 1 << 30,
        }
    }
}

impl Options {
    pub(crate) fn settings(&self) -> Settings {
        Settings {
            fuel: self.fuel,
            seed: self.seed,
            max_memory: Size(self.max_memory),
            keep_text: self.show_state,
            is_unbuffered: self.unbuffered,
            tells_ending: false,
            handles_signals: true,
        }
    }
}

/// digits [ "K" | "M" | "G" | "T" ], in any letter case and in powers of `base`
fn parse_scaled(text: &str, base: u64) -> Option<u64> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[digits.len()..];
    let power =
        ["", "K", "M", "G", "T"].iter().position(|known| known.eq_ignore_ascii_case(unit))?;
    digits.parse::<u64>().ok()?.checked_mul(base.pow(power as u32))
}

/// A count such as `5k`, as `--fuel` takes it.
pub fn parse_count(text: &str) -> Result<u64, &'static str> {
    parse_scaled(text, 1000)
        .ok_or("expected a whole number below 2^64, with k, M, G or T for powers of 1000")
}

/// A size may end in "B", or after a letter in "iB".
pub(crate) fn parse_size(text: &str) -> Result<u64, &'static str> {
    let text = text.to_ascii_uppercase();
    let scaled = match text.strip_suffix("IB") {
        Some(scaled) if scaled.ends_with(char::is_alphabetic) => scaled,
        _ => text.strip_suffix('B').unwrap_or(&text),
    };
    parse_scaled(scaled, 1024)
        .ok_or("expected a whole number of bytes below 2^64, with K, M, G or T for powers of 1024")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_take_decimal_units() {
        assert_eq!(
            ["7", "5k", "1M", "2g"].map(parse_count),
            [7, 5000, 1_000_000, 2_000_000_000].map(Ok)
        );
        assert!(["k", "1.5M", "1MB", "99999999999G"].map(parse_count).iter().all(Result::is_err));
    }

    #[test]
    fn sizes_take_binary_units() {
        assert_eq!(
            ["100", "64M", "2g", "1KiB", "3kb"].map(parse_size),
            [100, 64 << 20, 2 << 30, 1024, 3072].map(Ok)
        );
        assert!(
            ["", "M", "1.5G", "-1", "1iB", "99999999999T"]
                .map(parse_size)
                .iter()
                .all(Result::is_err)
        );
    }
}
