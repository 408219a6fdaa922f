//! `-Z`: the switches for debugging the compiler. They may change or go in any release.

use super::report::Complaint;
use crate::backend::listing::Stage;
use crate::opt::Pass;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Switch {
    Skip(Pass),
    Ir(Stage),
    TimePasses,
    Verify,
    Panic,
    RegionCost(usize),
    WarmUp(u16),
    HeadStart(u64),
}

#[derive(clap::Args)]
pub struct Unstable {
    /// Unstable, for debugging alphac: skip=PASS, verify, panic, region-cost=N, warm-up=N,
    /// head-start=N,
    /// and for build ir=plain|each|PASS and time-passes
    #[arg(short = 'Z', value_name = "SWITCH", value_parser = parse_switch, hide_short_help = true)]
    switches: Vec<(Switch, String)>,
}

fn parse_pass(name: &str) -> Result<Pass, String> {
    Pass::from_name(name).ok_or_else(|| {
        let names: Vec<_> = Pass::ALL.iter().map(|pass| pass.name()).collect();
        format!("the passes are {}", names.join(", "))
    })
}

/// The switch, and its `text` for passing on.
fn parse_switch(text: &str) -> Result<(Switch, String), String> {
    let switch = match text.split_once('=').unwrap_or((text, "")) {
        ("skip", name) => match parse_pass(name)? {
            pass if pass.is_optional() => Switch::Skip(pass),
            _ => return Err("that pass cannot be left out".into()),
        },
        ("ir", "plain") => Switch::Ir(Stage::Plain),
        ("ir", "each") => Switch::Ir(Stage::Each),
        ("ir", name) => Switch::Ir(Stage::After(parse_pass(name)?)),
        ("time-passes", "") => Switch::TimePasses,
        ("verify", "") => Switch::Verify,
        ("panic", "") => Switch::Panic,
        ("region-cost", cost) => Switch::RegionCost(cost.parse().map_err(|_| "expected a number")?),
        ("warm-up", times) => {
            Switch::WarmUp(times.parse().map_err(|_| "expected a number up to 65535")?)
        }
        // The second is its name in earlier releases.
        ("head-start" | "turn", steps) => {
            Switch::HeadStart(steps.parse().map_err(|_| "expected a number")?)
        }
        _ => return Err("there is no such switch; --help lists them".into()),
    };
    Ok((switch, text.into()))
}

impl Unstable {
    pub fn apply_to(&self, program: &mut crate::Program) {
        let budgets = &mut program.budgets;
        for &(switch, _) in &self.switches {
            match switch {
                Switch::Skip(pass) => budgets.skipped = budgets.skipped.with(pass),
                Switch::Verify => budgets.verify = true,
                Switch::Panic => budgets.panics = true,
                Switch::RegionCost(cost) => budgets.region_cost = cost,
                Switch::WarmUp(times) => budgets.warm_up = times.into(),
                Switch::HeadStart(steps) => budgets.head_start = Some(steps),
                Switch::Ir(_) | Switch::TimePasses => {}
            }
        }
    }

    /// The flags that give another alphac the same switches.
    pub fn flags(&self) -> Vec<String> {
        self.switches.iter().map(|(_, text)| format!("-Z{text}")).collect()
    }

    pub fn stage(&self) -> Option<Stage> {
        self.switches.iter().rev().find_map(|&(switch, _)| match switch {
            Switch::Ir(stage) => Some(stage),
            _ => None,
        })
    }

    pub fn times_passes(&self) -> bool {
        self.switches.iter().any(|&(switch, _)| switch == Switch::TimePasses)
    }

    /// Refuses the switches that only `build` has.
    pub fn refuse_listings(&self) -> Result<(), Complaint> {
        if self.stage().is_some() || self.times_passes() {
            return Err(Complaint::refusal("-Z ir and -Z time-passes go with `alphac build`"));
        }
        Ok(())
    }
}
