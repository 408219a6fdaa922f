//! `-Z`: the switches for debugging the compiler. They may change or go in any release.

use crate::backend::listing::Stage;
use crate::opt::Pass;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Switch {
    Skip(Pass),
    Ir(Stage),
    TimePasses,
    Verify,
    RegionCost(usize),
    WarmUp(u16),
}

#[derive(clap::Args)]
pub struct Unstable {
    /// Unstable, for debugging alphac: skip=PASS, verify, region-cost=N, warm-up=N, and for build
    /// ir=plain|each|PASS and time-passes
    #[arg(short = 'Z', value_name = "SWITCH", value_parser = parse_switch, hide_short_help = true)]
    switches: Vec<Switch>,
}

fn parse_switch(text: &str) -> Result<Switch, String> {
    let pass = |name| {
        let names = Vec::from_iter(Pass::ALL.iter().map(|pass| pass.name()));
        Pass::from_name(name).ok_or_else(|| format!("the passes are {}", names.join(", ")))
    };
    Ok(match text.split_once('=').unwrap_or((text, "")) {
        ("skip", name) => Switch::Skip(
            Some(pass(name)?)
                .filter(|pass| pass.is_optional())
                .ok_or("that pass cannot be left out")?,
        ),
        ("ir", "plain") => Switch::Ir(Stage::Plain),
        ("ir", "each") => Switch::Ir(Stage::Each),
        ("ir", name) => Switch::Ir(Stage::After(pass(name)?)),
        ("time-passes", "") => Switch::TimePasses,
        ("verify", "") => Switch::Verify,
        ("region-cost", cost) => Switch::RegionCost(cost.parse().map_err(|_| "expected a number")?),
        ("warm-up", times) => Switch::WarmUp(times.parse().map_err(|_| "expected a number")?),
        _ => {
            return Err(
                "expected skip=PASS, verify, region-cost=N, warm-up=N, ir=plain, ir=each, ir=PASS or time-passes"
                    .into(),
            );
        }
    })
}

impl Unstable {
    pub fn apply_to(&self, program: &mut crate::Program) {
        let budgets = &mut program.budgets;
        for switch in &self.switches {
            match *switch {
                Switch::Skip(pass) => budgets.skipped = budgets.skipped.with(pass),
                Switch::Verify => budgets.verify = true,
                Switch::RegionCost(cost) => budgets.region_cost = cost,
                Switch::WarmUp(times) => budgets.warm_up = times.into(),
                Switch::Ir(_) | Switch::TimePasses => {}
            }
        }
    }

    pub fn stage(&self) -> Option<Stage> {
        self.switches
            .iter()
            .rev()
            .find_map(|switch| if let Switch::Ir(stage) = switch { Some(*stage) } else { None })
    }

    pub fn times_passes(&self) -> bool {
        self.switches.contains(&Switch::TimePasses)
    }
}
