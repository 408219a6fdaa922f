//! One program's verdict, for people and as JSON.

use crate::cli::format::json_line;
use crate::compare::{Aspect, Difference, Party, Run, Termination, Verdict};
use crate::lang::Language;
use alphac_runtime::Escaped;
use serde_json::json;
use std::fmt;

pub struct Comparison {
    /// The runs with the user's own flags.
    pub runs: Vec<Run>,
    pub verdict: Verdict,
    pub note: Option<Note>,
    pub is_recorded: bool,
}

/// What a verdict leaves unsaid.
#[derive(Clone, Copy)]
pub enum Note {
    StateNotCompared,
    /// The verdict is that of the runs that show the state.
    OnlyWithState,
    CompatAgrees(Party),
    CompatChanges,
    /// The program stopped after the right output, and no status was given.
    NoStatus,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Note::StateNotCompared => f.write_str(
                "the state was not compared: a run with --show-state ran out of time or memory",
            ),
            Note::OnlyWithState => f.write_str("this was seen in the runs with --show-state"),
            Note::CompatAgrees(party) => {
                write!(f, "help: with --compat, the output is that of `{}`", party.name())
            }
            Note::NoStatus => f.write_str("help: if it should stop so, say that in a .status file"),
            Note::CompatChanges => f.write_str("help: --compat changes this program's output"),
        }
    }
}

pub struct Report {
    pub path: String,
    pub case: Option<String>,
    pub language: Option<Language>,
    pub comparison: Comparison,
}

impl Report {
    fn verdict_name(&self) -> &'static str {
        match self.comparison.verdict {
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
        let difference = match &self.comparison.verdict {
            Verdict::Differ(Difference { aspect, sides, offset, .. }) => json!({
                "kind": aspect_name(*aspect),
                "engines": sides.each_ref().map(|(party, _)| party.name()),
                "offset": offset,
            }),
            _ => json!(null),
        };
        json_line(&json!({
            "path": self.path,
            "language": self.language.map(Language::name),
            "verdict": self.verdict_name(),
            "runs": self.comparison.runs.iter().map(run).collect::<Vec<_>>(),
            "difference": difference,
            "note": Some(self.notes().join("\n")).filter(|notes| !notes.is_empty()),
            "case": self.case,
        }))
    }

    /// The lines that follow the verdict and any difference.
    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let outsider = self.comparison.runs.iter().find(|run| run.party == Party::Against);
        if let Some(run) = outsider.filter(|run| run.termination != Termination::Exited(0)) {
            notes.push(match run.termination {
                Termination::Exited(status) => format!("against ended with status {status}"),
                other => format!("against ended: {other}"),
            });
            notes.extend(run.last_remarks().into_iter().flatten().map(|line| format!("| {line}")));
        }
        notes.extend(self.comparison.note.map(|note| note.to_string()));
        notes.extend(self.comparison.is_recorded.then(|| "recorded".into()));
        notes
    }

    pub fn text(&self) -> String {
        let mut text = format!("{:<9} {}", self.verdict_name(), Escaped(&self.path));
        if let Some(case) = &self.case {
            text += &format!(" [{}]", Escaped(case));
        }
        for run in &self.comparison.runs {
            text += &format!("  {} {:.3} s", run.party.name(), run.duration.as_secs_f64());
            if !matches!(run.termination, Termination::Exited(_)) {
                text += &format!(" ({})", run.termination);
            }
        }
        text += "\n";
        if let Verdict::Differ(difference) = &self.comparison.verdict {
            text += &format!("  the {} differs", aspect_name(difference.aspect));
            if let (Some(offset), Some(line)) = (difference.offset, difference.line) {
                text += &format!(" at byte {offset}, line {line}");
            }
            text += "\n";
            for (party, seen) in &difference.sides {
                text += &format!("  {:>8}: {}\n", party.name(), Escaped(seen));
            }
        }
        for note in self.notes() {
            text += &format!("  {}\n", Escaped(&note));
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
