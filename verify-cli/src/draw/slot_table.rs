//! An allocation as a table for the terminal.

use solver_core::Instance;

const MAX_LINKS: usize = 40;
const MAX_LINE: u64 = 160;

/// The paper's table, with a demand's id in each slot that it uses, and `#` in each that is occupied.
/// `None` if it is too large.
pub fn slot_table(instance: &Instance, starts: &[u64]) -> Option<Vec<String>> {
    let occupied = &instance.conditions().occupied;
    let tops = instance.demands().iter().zip(starts).map(|(demand, start)| start + demand.slots);
    let span = tops.chain(occupied.iter().map(|range| range.end())).max().unwrap_or(0);
    let ids: Vec<String> = instance.demands().iter().map(|demand| demand.id.to_string()).collect();
    let cell = ids.iter().map(|id| id.chars().count()).fold(span.saturating_sub(1).to_string().len(), usize::max);
    let margin = instance.links().iter().map(|link| link.to_string().chars().count()).fold("link".len(), usize::max);
    if instance.links().len() > MAX_LINKS || span.saturating_mul(cell as u64 + 1) > MAX_LINE {
        return None;
    }
    if ids.is_empty() {
        return Some(Vec::new());
    }
    let line = |label: &str, cells: Vec<String>| {
        cells.iter().fold(format!("{label:<margin$} |"), |line, text| format!("{line} {text:>cell$}"))
    };
    let header = line("link", (0..span).map(|slot| slot.to_string()).collect());
    let mut lines = vec![String::new(), header.clone(), "-".repeat(header.chars().count())];
    for link in super::frame::links_by_name(instance) {
        let mut cells = vec![".".to_owned(); span as usize];
        for range in occupied.iter().filter(|range| range.link == instance.links()[link]) {
            cells[range.start as usize..range.end() as usize].fill("#".into());
        }
        for &d in &instance.users()[link] {
            cells[starts[d] as usize..][..instance.demands()[d].slots as usize].fill(ids[d].clone());
        }
        lines.push(line(&instance.links()[link].to_string(), cells));
    }
    Some(lines)
}
