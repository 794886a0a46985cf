//! The modes of the transceivers in GNPy's equipment file, as the rows of a slot table.

use super::tree::Element;
use crate::network::slots::{Capacity, SlotRule, slots_for_ghz};
use crate::notes::Notes;
use solver_check::internal::Result;

pub(super) fn recognises(root: &Element) -> bool {
    root.get("Transceiver").is_some()
}

pub(super) fn read(root: &Element, notes: &mut Notes) -> Result<Vec<SlotRule>> {
    let mut rules = Vec::new();
    for transceiver in root.all("Transceiver") {
        let others = transceiver.all("other_name").map(|name| name.text.as_str());
        for kind in others.chain([transceiver.need_text("type_variety")?]) {
            for mode in transceiver.all("mode") {
                let [gbps, ghz] = [billions(mode, "bit_rate")?, billions(mode, "min_spacing")?];
                let rule = SlotRule::new(Capacity::Carriers { gbps, slots: slots_for_ghz(ghz) }, None);
                let others = mode.all("other_name").map(|name| name.text.as_str());
                let named =
                    |name: &str| SlotRule { name: Some(name.into()), transceiver: Some(kind.into()), ..rule.clone() };
                rules.extend(others.chain([mode.need_text("format")?]).map(named));
            }
        }
    }
    notes.push(
        "read as GNPy's equipment: only the bit rates and spacings of the modes are used, and no mode has a reach",
    );
    Ok(rules)
}

fn billions(mode: &Element, key: &str) -> Result<f64> {
    match mode.need(key)?.number()? / 1e9 {
        amount if amount >= 1.0 => Ok(amount),
        _ => Err(mode.error(format!("{key} must be in bit/s or Hz, and at least 1e9"))),
    }
}
