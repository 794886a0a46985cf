//! Formulas and clause proofs for outside tools.

use anyhow::{Context, Result};
use solver_core::{ClauseProof, Instance, extract_clause_proof};
use std::io::Read;

/// Checks a proof file, and takes out its clause proof number `part`, counted from 0. Also returns how many it has.
pub fn clause_proof(instance: &Instance, file: impl Read, part: u64) -> Result<(ClauseProof, u64)> {
    let (proved, found) = extract_clause_proof(instance, file, part)?;
    let count = proved.clause_proofs;
    Ok((
        found
            .with_context(|| format!("it has {count} clause proofs, so none with number {part}; they count from 0"))?,
        count,
    ))
}

/// The clauses that an LRAT proof adds, which are a DRAT proof.
pub fn drat(lrat: &str) -> String {
    let added = lrat
        .lines()
        .map(|line| line.split_ascii_whitespace().skip(1))
        .filter(|words| words.clone().next() != Some("d"));
    added.map(|words| words.take_while(|&word| word != "0").chain(["0\n"]).collect::<Vec<_>>().join(" ")).collect()
}
