//! An allocation as a table for the terminal.

use solver_core::Instance;

const MAX_LINKS: usize = 40;
const MAX_LINE: u64 = 160;

/// The paper's table, with a demand's id in each slot that it uses. `None` if it is too large.
pub fn slot_table(instance: &Instance, starts: &[u64], makespan: u64) -> Option<Vec<String>> {
    let ids: Vec<String> = instance.demands().iter().map(|demand| demand.id.to_string()).collect();
    let cell = ids.iter().map(|id| id.chars().count()).fold(makespan.saturating_sub(1).to_string().len(), usize::max);
    let margin = instance.links().iter().map(|link| link.to_string().chars().count()).fold("link".len(), usize::max);
    if instance.links().len() > MAX_LINKS || makespan.saturating_mul(cell as u64 + 1) > MAX_LINE {
        return None;
    }
    if ids.is_empty() {
        return Some(Vec::new());
    }
    let line = |label: &str, cells: Vec<String>| {
        cells.iter().fold(format!("{label:<margin$} |"), |line, text| format!("{line} {text:>cell$}"))
    };
    let header = line("link", (0..makespan).map(|slot| slot.to_string()).collect());
    let mut lines = vec![String::new(), header.clone(), "-".repeat(header.chars().count())];
    for link in super::frame::links_by_name(instance) {
        let mut cells = vec![".".to_owned(); makespan as usize];
        for &d in &instance.users()[link] {
            cells[starts[d] as usize..][..instance.demands()[d].slots as usize].fill(ids[d].clone());
        }
        lines.push(line(&instance.links()[link].to_string(), cells));
    }
    Some(lines)
}
