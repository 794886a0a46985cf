//! Looks back over a failed descent for a clique that had doomed it earlier.

use super::descent::Descent;
use crate::random::Random;
use crate::search::cliques::Walk;
use crate::search::knob;
use crate::search::meter::Meter;

/// A maximal clique whose members' parts above some slot do not fit there, though each link's do.
pub(super) fn missed_clique(
    descent: &Descent,
    k: &[f64; 4],
    random: &mut Random,
    meter: &mut Meter,
) -> Option<Vec<u32>> {
    let (problem, graph) = (&descent.layout.problem, &descent.layout.graph);
    let reached = (0..problem.len()).filter(|&d| descent.open_widths[d] > 0).map(|d| descent.floors[d]).min()?;
    let slot = (reached as f64 * (k[0] + (k[1] - k[0]) * random.unit())) as i64;
    let parts: Vec<i64> = (0..problem.len()).map(|d| descent.part_above(d, slot)).collect();
    let fullness = |link: &usize| problem.users[*link].iter().map(|&d| parts[d as usize]).sum::<i64>();
    let seed = (0..3).map(|_| random.index(problem.users.len())).max_by_key(fullness)?;
    let [_, found] = Walk::new(&parts, graph, &problem.users[seed], meter).run(k[2] as usize, random, meter);
    if found.iter().map(|&d| parts[d as usize]).sum::<i64>() <= descent.target - slot {
        return None;
    }
    let [grown, _] = Walk::new(&problem.widths, graph, &found, meter).run(0, random, meter);
    Some(grown).filter(|grown| !problem.users.iter().any(|known| known == grown))
}
pub(super) fn knobs() -> [f64; 4] {
    [knob("H0", 0.3), knob("H1", 1.0), knob("HM", 50.0), knob("HN", 48.0)]
}
