//! One program's verdict, for people and as JSON.

use crate::compare::{Aspect, Difference, Run, Termination, Verdict};
use crate::lang::Language;
use alphac_runtime::Escaped;
use serde_json::json;

pub struct Report<'a> {
    pub path: String,
    pub language: Option<Language>,
    pub runs: &'a [Run],
    pub verdict: &'a Verdict,
}

impl Report<'_> {
    fn verdict_name(&self) -> &'static str {
        match self.verdict {
            Verdict::Agree => "agree",
            Verdict::Differ(_) => "differ",
            Verdict::Undecided => "undecided",
            Verdict::Error => "error",
        }
    }

    pub fn json(&self) -> String {
        let run = |run: &Run| {
            json!({
                "engine": run.party.name(),
                "status": run.termination.status(),
                "seconds": run.duration.as_secs_f64(),
                "output_bytes": run.output.length(),
            })
        };
        let difference = match self.verdict {
            Verdict::Differ(Difference { aspect, sides, offset, .. }) => {
                json!({ "kind": aspect_name(*aspect), "engines": sides.each_ref().map(|(party, _)| party.name()), "offset": offset })
            }
            _ => json!(null),
        };
        let report = json!({
            "path": self.path,
            "language": self.language.map(Language::name),
            "verdict": self.verdict_name(),
            "runs": self.runs.iter().map(run).collect::<Vec<_>>(),
            "difference": difference,
        });
        // Such characters can only be inside strings, where JSON itself asks for just the first 32
        // to be escaped.
        let escape = |character: char| match Escaped::hides(character) {
            true => character
                .encode_utf16(&mut [0; 2])
                .iter()
                .map(|unit| format!("\\u{unit:04x}"))
                .collect(),
            false => character.to_string(),
        };
        report.to_string().chars().map(escape).chain(["\n".into()]).collect()
    }

    pub fn text(&self) -> String {
        let time = |run: &Run| {
            let note = match run.termination {
                Termination::Exited(_) => String::new(),
                Termination::OutOfMemory => " (memory limit)".into(),
                Termination::TimedOut => " (timed out)".into(),
                Termination::Signalled(signal) => format!(" (signal {signal})"),
            };
            format!("  {} {:.3} s{note}", run.party.name(), run.duration.as_secs_f64())
        };
        let mut text = format!(
            "{:<9} {}{}\n",
            self.verdict_name(),
            Escaped(&self.path),
            self.runs.iter().map(time).collect::<String>()
        );
        if let Verdict::Differ(Difference { aspect, sides, offset, line }) = self.verdict {
            let place =
                offset.zip(*line).map(|(offset, line)| format!(" at byte {offset}, line {line}"));
            text +=
                &format!("  the {} differs{}\n", aspect_name(*aspect), place.unwrap_or_default());
            text.extend(
                sides
                    .iter()
                    .map(|(party, seen)| format!("  {:>8}: {}\n", party.name(), Escaped(seen))),
            );
        }
        text
    }
}

fn aspect_name(aspect: Aspect) -> &'static str {
    match aspect {
        Aspect::Output => "output",
        Aspect::Status => "status",
        Aspect::Fault => "fault",
        Aspect::State => "state",
    }
}
