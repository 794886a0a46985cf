//! How far a lightpath table is from the optimum. A table states no bound, so we solve its instance for one.

use super::{Audit, Auditing, Finding};
use crate::gap::{Distance, Gap};
use crate::{Observer, Solving};
use anyhow::Result;
use solver_core::{CHECK_TIME_LIMIT, Options};

use solver_core::{Claim, Instance};
use std::io::Read;

impl Audit {
    /// Like [`run`](Self::run). If `claim` is a valid lightpath table, this also solves the instance, and checks the
    /// evidence for our own bound. The solve gets the time limit of `auditing` if the caller has changed it, and
    /// otherwise the usual time limit of a solve.
    pub fn with_distance(
        instance: &Instance,
        claim: &Claim,
        auditing: &Auditing,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let alone = Self::run(instance, claim, None, auditing)?;
        let cost = alone.cost.or(alone.makespan).filter(|_| claim.is_table());
        let Some(cost) = cost else { return Ok(alone) };
        let mut best_cost = cost;
        let mut audit = alone;
        if audit.verdict != Finding::Optimal && !auditing.no_ilp {
            let mut options = auditing.options.clone();
            if options.time_limit == CHECK_TIME_LIMIT {
                options.time_limit = Options::default().time_limit;
            }
            options.start = Some(claim.start_for(instance).into());
            let solved = Solving { proof: true, ..Solving::default() }.run(instance, &options, observer)?;
            best_cost = cost.min(solved.outcome.cost.unwrap_or(cost));
            let mut backed = claim.clone();
            backed.lower_bound = Some(solved.outcome.lower_bound);
            backed.certificate = Some(solved.outcome.certificate);
            let mut proof = solved.proof.as_ref().map(|proof| proof.as_bytes());
            audit = Self::run(instance, &backed, proof.as_mut().map(|bytes| bytes as &mut dyn Read), auditing)?;
        }
        let gap = Gap::new(instance, cost, audit.proved_bound);
        if let (Finding::Valid, Some(amount)) = (audit.verdict, &mut audit.amount) {
            let bound = audit.proved_bound;
            let over = audit.optimum_over;
            // A share of what may be served would read as a share of the optimum here.
            let gap = if gap == Gap::out_of(gap.absolute, bound) { gap.to_string() } else { gap.absolute.to_string() };
            *amount += &if best_cost == bound {
                format!(", which is {gap} above the optimum of {bound} over {over}")
            } else {
                format!(
                    ", which is at most {gap} above the optimum over {over}; that optimum is between {bound} and {best_cost}"
                )
            };
        }
        audit.distance = Some(Distance { best_cost, absolute_gap: gap.absolute, gap: gap.relative });
        Ok(audit)
    }
}
