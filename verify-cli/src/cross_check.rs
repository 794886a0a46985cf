//! `rsap` against the ILP: load bound ≤ `rsap` = ILP ≤ LFF.

use crate::exit::Exit;
use crate::methods::{Formulation, Method, ilp, rejected_by_checker};
use crate::text::optional;
use anyhow::Result;
use serde::{Deserialize, Serialize};
use solver_core::{Instance, Objective, Options, Outcome, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Agreement {
    Agree,
    Disagree,
    Undecided,
}

impl Agreement {
    pub fn name(self) -> &'static str {
        match self {
            Self::Agree => "agree",
            Self::Disagree => "disagree",
            Self::Undecided => "undecided",
        }
    }

    pub fn exit(self) -> Exit {
        match self {
            Self::Agree => Exit::Done,
            Self::Disagree => Exit::Wrong,
            Self::Undecided => Exit::Undecided,
        }
    }
}

/// What one method found. Its allocation has passed the checker.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(into = "StoredBounds")]
pub struct Bounds {
    pub status: Status,
    pub lower_bound: u64,
    pub makespan: Option<u64>,
    /// Of its allocation, under the instance's objective.
    pub cost: Option<u64>,
    pub seconds: f64,
    /// Whether the bound is above what the load of the links alone shows.
    pub beyond_load: bool,
}

#[derive(Serialize)]
struct StoredBounds {
    status: Status,
    lower_bound: u64,
    makespan: Option<u64>,
    /// Only where it is not the makespan.
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<u64>,
    seconds: f64,
}

impl From<Bounds> for StoredBounds {
    fn from(Bounds { status, lower_bound, makespan, cost, seconds, .. }: Bounds) -> Self {
        Self { status, lower_bound, makespan, cost: cost.filter(|_| cost != makespan), seconds }
    }
}

impl Bounds {
    /// Of a run without a capacity.
    pub fn of(outcome: &Outcome) -> Self {
        let &Outcome { status, lower_bound, makespan, cost, seconds, .. } = outcome;
        Self { status, lower_bound, makespan, cost, seconds, beyond_load: !outcome.certificate.counts_load_only() }
    }

    pub fn optimum(self) -> Option<u64> {
        self.cost.filter(|&cost| cost == self.lower_bound)
    }

    /// Whether it has the optimum, or the proof that there is no allocation.
    pub fn is_decided(self) -> bool {
        self.optimum().is_some() || self.status == Status::Infeasible
    }

    /// The higher bound and the better allocation.
    pub fn tighter(self, other: Self) -> Self {
        let better = if other.cost.unwrap_or(u64::MAX) < self.cost.unwrap_or(u64::MAX) { other } else { self };
        let status = if other.lower_bound > self.lower_bound { other.status } else { self.status };
        Self { lower_bound: self.lower_bound.max(other.lower_bound), status, ..better }
    }
}

impl std::fmt::Display for Bounds {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.optimum() {
            Some(optimum) => write!(f, "{optimum}"),
            None if self.status == Status::Infeasible => f.write_str("infeasible"),
            None => write!(f, "{}..{}", self.lower_bound, optional(self.cost)),
        }
    }
}

#[derive(Debug, Serialize)]
pub struct CrossCheck {
    pub verdict: Agreement,
    pub load_bound: u64,
    pub lff: Option<u64>,
    pub rsap: Option<Bounds>,
    pub ilp: Option<Bounds>,
    pub reason: Option<String>,
    /// Whether the load bound is a bound on the cost.
    #[serde(skip)]
    is_height: bool,
}

impl CrossCheck {
    /// Each method sees the instance alone.
    pub fn run(instance: &Instance, formulation: Formulation, options: &Options) -> Self {
        let [lff, rsap, ilp] = [Method::LFF, Method::RSAP, Method::Ilp(formulation)]
            .map(|method| method.solve(instance, options).map(|outcome| Bounds::of(&outcome)));
        ilp::wait_until_idle(options);
        Self::judge(instance, lff, rsap, ilp)
    }

    pub fn judge(instance: &Instance, lff: Result<Bounds>, rsap: Result<Bounds>, ilp: Result<Bounds>) -> Self {
        let load_bound = instance.load_bound();
        let is_height = instance.objective() == Objective::Makespan;
        let runs = [("LFF", &lff), ("RSAP", &rsap), ("the ILP", &ilp)];
        let errors = || runs.iter().filter_map(|run| run.1.as_ref().err());
        let found = || runs.iter().filter_map(|(name, run)| Some((*name, *run.as_ref().ok()?)));
        let contradiction = |((a, low), (b, high)): ((&str, Bounds), (&str, Bounds))| {
            // This also catches an optimum under the load bound, and one above LFF.
            let bound = low.lower_bound.max(if is_height { load_bound } else { 0 });
            let cost = high.cost.filter(|&cost| cost < bound)?;
            let proved = if low.status == Status::Infeasible { low.to_string() } else { bound.to_string() };
            Some(format!("{a} proves {proved} but {b} allocates within {cost}"))
        };
        let fault = errors().find(|error| rejected_by_checker(error)).map(|error| format!("{error:#}"));
        let fault = fault.or_else(|| found().flat_map(|a| found().map(move |b| (a, b))).find_map(contradiction));
        let open =
            found().skip(1).filter(|run| !run.1.is_decided()).map(|run| format!("{} stopped without a proof", run.0));
        let doubts: Vec<String> = errors().map(|error| format!("{error:#}")).chain(open).collect();
        let (verdict, reason) = match fault {
            Some(fault) => (Agreement::Disagree, Some(fault)),
            None if doubts.is_empty() => (Agreement::Agree, None),
            None => (Agreement::Undecided, Some(doubts.join("; "))),
        };
        Self {
            verdict,
            reason,
            load_bound,
            lff: lff.ok().and_then(|lff| lff.cost),
            rsap: rsap.ok(),
            ilp: ilp.ok(),
            is_height,
        }
    }

    pub fn sentence(&self) -> String {
        let show = |bounds: Option<Bounds>| bounds.map_or("none".into(), |bounds| bounds.to_string());
        let reason = self.reason.as_ref().map_or(String::new(), |reason| format!(": {reason}"));
        let load = if self.is_height { format!("load bound {}, ", self.load_bound) } else { String::new() };
        format!(
            "{load}RSAP {}, ILP {}, LFF {}{reason}",
            show(self.rsap),
            show(self.ilp),
            self.lff.map_or("none".into(), |cost| cost.to_string())
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use solver_core::{Answer, Conditions, Demand};

    fn found(lower_bound: u64, makespan: u64) -> Result<Bounds> {
        let status = if lower_bound == makespan { Status::Optimal } else { Status::Feasible };
        Ok(Bounds {
            status,
            lower_bound,
            makespan: Some(makespan),
            cost: Some(makespan),
            seconds: 0.0,
            beyond_load: false,
        })
    }

    fn verdict(rsap: Result<Bounds>, ilp: Result<Bounds>) -> Agreement {
        let instance = Instance::under(vec![Demand::new("a", 5, ["x"])], Conditions::default()).unwrap();
        CrossCheck::judge(&instance, found(5, 9), rsap, ilp).verdict
    }

    #[test]
    fn only_two_equal_proofs_agree() {
        assert_eq!(verdict(found(7, 7), found(7, 7)), Agreement::Agree);
        assert_eq!(verdict(found(7, 7), found(6, 7)), Agreement::Undecided);
        assert_eq!(verdict(found(5, 7), found(7, 7)), Agreement::Undecided);
        assert_eq!(verdict(found(7, 7), Err(anyhow::anyhow!("too large"))), Agreement::Undecided);
    }

    #[test]
    fn a_solver_that_is_wrong_on_purpose_disagrees() {
        assert_eq!(verdict(found(8, 8), found(7, 7)), Agreement::Disagree);
        assert_eq!(verdict(found(5, 7), found(8, 9)), Agreement::Disagree, "even without a proof on either side");
        assert_eq!(verdict(found(4, 4), found(4, 4)), Agreement::Disagree, "under the load bound");
        assert_eq!(verdict(found(10, 10), found(10, 10)), Agreement::Disagree, "above LFF");
    }

    #[test]
    fn infeasible_agrees_only_with_infeasible() {
        let none = |status| Ok(Bounds { status, makespan: None, cost: None, ..found(20, 20).unwrap() });
        let instance = Instance::under(Vec::new(), Conditions::default()).unwrap();
        let verdict = |ilp| CrossCheck::judge(&instance, none(Status::Unknown), none(Status::Infeasible), ilp).verdict;
        assert_eq!(verdict(none(Status::Infeasible)), Agreement::Agree);
        assert_eq!(verdict(none(Status::Unknown)), Agreement::Undecided);
        assert_eq!(verdict(found(5, 7)), Agreement::Disagree);
    }

    #[test]
    fn an_overlap_disagrees() {
        let instance =
            Instance::under(vec![Demand::new("a", 2, ["x"]), Demand::new("b", 3, ["x"])], Conditions::default())
                .unwrap();
        let outcome = Outcome::checked(
            &instance,
            &Options::default(),
            "rsap",
            Answer::new(&instance, vec![0, 1]),
            Default::default(),
        );
        assert_eq!(verdict(Err(outcome.unwrap_err().into()), found(5, 5)), Agreement::Disagree);
    }
}
