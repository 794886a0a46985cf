//! Checks a proof file: a tree of cases, each of which is closed by weights, a count, orders or a clause proof.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::case::Statement;
use super::cnf::Cnf;
use super::lrat::Lrat;
use super::orders::some_order_fits;
use super::proof_file::{Header, Lines, ProofLine, VERSION};
use super::{Evidence, weights};
use crate::error::Result;
use crate::{Error, Instance, MAX_SLOTS, Name, Objective, Options, Violation};
use std::io::Read;

const MAX_DEPTH: usize = 100_000;

/// The bound that a proof file has shown, and how many steps of each kind the proof took.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Proved {
    /// No allocation costs less than this. By default the cost is the makespan.
    pub bound: u64,
    /// The number of cases that are closed by a certificate, or by trying each order of a few demands.
    pub certificates: u64,
    /// How many of the cases in `certificates` are closed by trying each order.
    pub order_trials: u64,
    /// The cases that a clause proof closes.
    pub clause_proofs: u64,
    /// The number of lines in all clause proofs together.
    pub clause_steps: u64,
}

/// One clause proof of a proof file, for an outside checker.
#[non_exhaustive]
pub struct ClauseProof {
    /// The formula, made from the instance.
    pub cnf: Cnf,
    /// The steps, as LRAT text.
    pub lrat: String,
}

/// Checks a proof file against the instance alone, for at most [`CHECK_TIME_LIMIT`](crate::CHECK_TIME_LIMIT).
/// A proof that does not hold is an [`Error::Proof`], and one that reaches a limit an [`Error::Undecided`].
pub fn check_proof(instance: &Instance, file: impl Read) -> Result<Proved> {
    check(instance, file, None, &Allowance::default()).map(|(proved, _)| proved)
}

/// Like [`check_proof`], within the time limit of `options` and until its interrupt.
pub fn check_proof_within(instance: &Instance, file: impl Read, options: &Options) -> Result<Proved> {
    check(instance, file, None, &Allowance::new(options)).map(|(proved, _)| proved)
}

/// Checks a proof file, and takes out its clause proof number `index`, counted from 0, if it has that many.
pub fn extract_clause_proof(instance: &Instance, file: impl Read, index: u64) -> Result<(Proved, Option<ClauseProof>)> {
    check(instance, file, Some(index), &Allowance::default())
}

fn check(
    instance: &Instance,
    file: impl Read,
    wanted: Option<u64>,
    allowance: &Allowance,
) -> Result<(Proved, Option<ClauseProof>)> {
    let lines = Lines::new(file)?;
    let mut walk = CaseWalk { lines, allowance, proved: Proved::default(), wanted, extracted: None };
    let checked = match walk.lines.next_json::<Header>(allowance) {
        Ok(header) if header.proof > VERSION => return Err(Error::newer_version(header.proof, VERSION)),
        Ok(header) => walk.run(instance, &header),
        Err(fault) => Err(fault),
    };
    let line = walk.lines.number;
    match checked {
        Ok(()) => Ok((walk.proved, walk.extracted)),
        Err(Unconfirmed::Wrong(violation)) => Err(Error::Proof { line, cause: violation.to_string() }),
        Err(Unconfirmed::Undecided(cause)) => Err(Error::Undecided { line, cause, claimed: walk.proved.bound }),
    }
}

/// Goes through the tree of cases, depth first.
struct CaseWalk<'a> {
    lines: Lines<'a>,

    allowance: &'a Allowance,
    proved: Proved,
    /// The number of the clause proof to take out.
    wanted: Option<u64>,
    extracted: Option<ClauseProof>,
}

impl CaseWalk<'_> {
    fn run(&mut self, instance: &Instance, header: &Header) -> Checked<()> {
        let refuted = header.refuted(instance)?;
        self.proved.bound = refuted + 1;
        let mut case = header.root(instance, self.allowance)?;
        // A part closes a case if it does not fit this many slots.
        let capacity = match instance.objective() {
            Objective::Makespan => refuted,
            _ => instance.conditions().band.unwrap_or(MAX_SLOTS),
        };
        // Each line that is no step of a clause proof may go through the whole instance, and hash each of its names.
        let instance_bytes = serde_json::to_vec(instance).map_or(usize::MAX, |file| file.len());
        loop {
            self.allowance.spend(instance_bytes)?;
            if case.depth() > MAX_DEPTH {
                return Err(Unconfirmed::beyond_limit("the cases nest too deep"));
            }
            match self.lines.next_json(self.allowance)? {
                ProofLine::Split { demand, link, uses } => {
                    let link =
                        instance.links().iter().position(|name| *name == link).ok_or(Violation::UnknownLink(link))?;
                    let statement = if uses { Statement::Uses(link) } else { Statement::Avoids(link) };
                    case.split(index_of(instance, &demand)?, statement);
                    continue;
                }
                ProofLine::Block { demand, blocked } => {
                    case.split(
                        index_of(instance, &demand)?,
                        if blocked { Statement::Blocked } else { Statement::Served },
                    );
                    continue;
                }
                ProofLine::Width { demand, slots, at_least } => {
                    let statement = if at_least { Statement::AtLeast(slots) } else { Statement::Under(slots) };
                    case.split(index_of(instance, &demand)?, statement);
                    continue;
                }
                ProofLine::Window { .. } if !header.is_of_version_3() => {
                    return Err(Unconfirmed::false_step("a proof of this version has no line \"window\""));
                }
                ProofLine::Window { demand, span, inside } => {
                    let statement = if inside { Statement::Inside(span) } else { Statement::Outside(span) };
                    case.split(index_of(instance, &demand)?, statement);
                    continue;
                }
                ProofLine::Weights(weights) => {
                    let supported = weights::bound(&case, &weights, self.allowance)?;
                    if !supported.refutes(refuted) {
                        let supported = supported.to_number(instance);
                        return Err(Violation::WeakCertificate { supported, claimed: refuted + 1 }.into());
                    }
                    self.proved.certificates += 1;
                }
                ProofLine::Count { demands, certificate } => {
                    let part = case.sure_part(&demands, self.allowance)?;
                    let Evidence::Bound(_) = certificate.confirm(&part, capacity + 1, self.allowance)? else {
                        return Err(Unconfirmed::false_step("this kind of certificate proves nothing by itself"));
                    };
                    self.proved.certificates += 1;
                }
                ProofLine::Orders(_) if !header.is_of_version_3() => {
                    return Err(Unconfirmed::false_step("a proof of this version has no line \"orders\""));
                }
                ProofLine::Orders(demands) => {
                    if some_order_fits(&case.sure_part(&demands, self.allowance)?, capacity, self.allowance)? {
                        return Err(Unconfirmed::false_step(format!(
                            "in some order these demands fit {capacity} slots"
                        )));
                    }
                    self.proved.certificates += 1;
                    self.proved.order_trials += 1;
                }
                ProofLine::Clauses(None) => self.follow_clauses(Cnf::of_cost(instance, refuted, self.allowance)?)?,
                ProofLine::Clauses(Some(demands)) => {
                    let part = case.sure_part(&demands, self.allowance)?;
                    self.follow_clauses(Cnf::build(&part, capacity, None, self.allowance)?)?;
                }
            }
            if !case.close() {
                break;
            }
        }
        if self.lines.advance(self.allowance)? {
            return Err(Unconfirmed::false_step("the proof has ended before this line"));
        }
        Ok(())
    }

    fn follow_clauses(&mut self, cnf: Cnf) -> Checked<()> {
        let mut lrat = Lrat::new(cnf.formula(), self.allowance)?;
        let is_wanted = self.wanted == Some(self.proved.clause_proofs);
        let mut text = String::new();
        let mut refuted = false;
        while !refuted {
            let line = self.lines.next_line(self.allowance)?;
            refuted = lrat.step(line, self.allowance)?;
            if is_wanted {
                text.push_str(line);
            }
            self.proved.clause_steps += 1;
        }
        if is_wanted {
            self.extracted = Some(ClauseProof { cnf, lrat: text });
        }
        self.proved.clause_proofs += 1;
        Ok(())
    }
}

fn index_of(instance: &Instance, id: &Name) -> Checked<usize> {
    Ok(instance.indices_of([id])?[0])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{
        Draws, assert_mentions, drawn, fixed, instance, least_cost, letters, refutation, triangle, with,
    };
    use serde_json::{Value, json};
    use std::sync::Arc;
    use std::sync::atomic::{AtomicU64, Ordering};

    fn header(instance: &Instance, refuted: u64, listed: &str) -> Value {
        serde_json::to_value(Header::new(instance, refuted, serde_json::from_value(letters(listed)).unwrap())).unwrap()
    }

    /// A string is lines of LRAT.
    fn text(header: &Value, lines: &[Value]) -> String {
        let text = |line: &Value| line.as_str().map_or_else(|| format!("{line}\n"), String::from);
        [header].into_iter().chain(lines).map(text).collect()
    }

    fn proved(file: &Value, refuted: u64, lines: &[Value]) -> Result<Proved> {
        let instance = instance(file.clone());
        check_proof(&instance, text(&header(&instance, refuted, ""), lines).as_bytes())
    }

    fn on_link(link: &str) -> Value {
        json!({"weights": [{"link": link, "weight": 1}]})
    }

    /// A demand of 2 slots must join one of 3 on the link `x`, or one on `y`. So the optimum is 5.
    fn either_link() -> Value {
        let listed = json!({"routes": [{"slots": 2, "links": ["x"]}, {"slots": 2, "links": ["y"]}]});
        json!({"demands": [listed, {"slots": 3, "links": ["x"]}, {"slots": 3, "links": ["y"]}]})
    }

    fn split(link: &str, uses: bool) -> Value {
        json!({"split": {"demand": 0, "link": link, "uses": uses}})
    }

    #[test]
    fn a_split_needs_both_of_its_cases_closed_in_order() {
        let proof = |refuted, lines: &[Value]| proved(&either_link(), refuted, lines);
        let whole = proof(4, &[split("x", true), on_link("x"), on_link("y")]).unwrap();
        assert_eq!((whole.bound, whole.certificates, whole.clause_proofs), (5, 2, 0));
        assert!(proof(4, &[split("x", false), on_link("y"), on_link("x")]).is_ok());
        for (refuted, lines, cause) in [
            (
                5,
                vec![split("x", true), on_link("x"), on_link("y")],
                "line 3: the certificate supports a bound of 5, not the claimed 6",
            ),
            (4, vec![split("x", true), on_link("y"), on_link("x")], "line 3"),
            (4, vec![split("x", true), on_link("x"), on_link("x")], "line 4"),
            (4, vec![split("x", true), on_link("x")], "ends before the proof does"),
            (4, vec![split("x", true), on_link("x"), on_link("y"), on_link("y")], "has ended before this line"),
            (4, vec![split("q", true)], "no link \"q\""),
        ] {
            assert_mentions(proof(refuted, &lines).unwrap_err(), cause);
        }
    }

    #[test]
    fn a_free_demand_pays_for_the_links_that_it_must_use_and_avoids_the_others() {
        let file = json!({"network": triangle(), "demands": [
            {"slots": 2, "source": "A", "target": "C"}, {"slots": 3, "links": ["y"]}, {"slots": 3, "links": ["z"]},
        ]});
        assert_eq!(proved(&file, 4, &[split("z", true), on_link("z"), on_link("y")]).unwrap().bound, 5);
        assert_mentions(proved(&file, 4, &[split("z", true), on_link("y")]).unwrap_err(), "line 3");
        assert_mentions(proved(&file, 4, &[split("z", false), on_link("z")]).unwrap_err(), "line 3");
    }

    #[test]
    fn a_block_line_splits_on_whether_a_demand_is_served() {
        let file = with(fixed(&[(2, "x"), (3, "x")]), json!({"band": 4, "objective": "blocked"}));
        let block = |demand, blocked| json!({"block": {"demand": demand, "blocked": blocked}});
        let costs = json!({"weights": [{"cost": "blocked", "weight": 1}]});
        let lines = [block(0, true), costs.clone(), block(1, false), on_link("x"), costs.clone()];
        assert_eq!(proved(&file, 0, &lines).unwrap().bound, 1);
        assert_mentions(proved(&file, 1, &lines).unwrap_err(), "line 3");
        assert_mentions(proved(&file, 0, &[block(0, false), costs]).unwrap_err(), "line 3");
    }

    #[test]
    fn a_width_line_splits_on_the_width_of_listed_routes() {
        let listed = json!({"routes": [{"slots": 3, "links": ["x"]}, {"slots": 2, "links": ["x", "y"]}]});
        let file = json!({"demands": [listed, {"slots": 2, "links": ["x"]}, {"slots": 3, "links": ["y"]}]});
        let width = |slots, at_least| json!({"width": {"demand": 0, "slots": slots, "at_least": at_least}});
        assert!(proved(&file, 4, &[width(3, true), on_link("x"), on_link("y")]).is_ok());
        assert!(proved(&file, 4, &[width(3, false), on_link("y"), on_link("x")]).is_ok());
        assert_mentions(proved(&file, 4, &[width(2, true), on_link("x"), on_link("y")]).unwrap_err(), "line 3");
        assert_mentions(proved(&file, 4, &[width(4, false), on_link("y"), on_link("x")]).unwrap_err(), "line 3");
    }

    #[test]
    fn a_free_demand_has_widths_to_split_on_only_if_the_header_lists_it() {
        let free = json!({"source": "A", "target": "C", "modes": [{"slots": 1, "reach_km": 300}, {"slots": 2}]});
        let others = [json!({"slots": 3, "links": ["y"]}), json!({"slots": 2, "links": ["z"]})];
        let instance = instance(json!({"network": triangle(), "demands": [free, others[0], others[1]]}));
        let lines = [json!({"width": {"demand": 0, "slots": 2, "at_least": true}}), on_link("z"), on_link("y")];
        let proof = |listed| check_proof(&instance, text(&header(&instance, 3, listed), &lines).as_bytes());
        assert_eq!(proof("0").unwrap().bound, 4);
        assert_mentions(proof("").unwrap_err(), "line 3");
    }

    #[test]
    fn a_pin_stays_pinned_in_a_part() {
        let mut file = fixed(&[(2, "x"), (2, "x"), (1, "x")]);
        file["demands"][2]["start"] = 1.into();
        // The slot under the pin is of no use to a demand of 2 slots.
        let rounded =
            json!({"kind": "weights", "weights": [{"link": "x", "weight": 1, "rounding": {"step": 2, "skip": 1}}]});
        let count = [json!({"count": {"demands": [0, 1], "certificate": rounded}})];
        assert_eq!(proved(&file, 5, &count).unwrap().bound, 6);
        assert!(proved(&file, 6, &count).is_err());
    }

    #[test]
    fn a_count_line_speaks_of_the_links_that_the_case_makes_sure() {
        let count = |ids, kind| json!({"count": {"demands": letters(ids), "certificate": {"kind": kind, "demands": letters(ids)}}});
        let proof =
            |refuted, first: Value| proved(&either_link(), refuted, &[split("x", true), first, count("02", "clique")]);
        assert_eq!(proof(4, count("01", "clique")).unwrap().certificates, 2);
        assert_mentions(proof(5, count("01", "clique")).unwrap_err(), "supports a bound of 5");
        assert_mentions(proof(4, count("02", "clique")).unwrap_err(), "share no link");
        assert_mentions(proof(4, count("01", "core")).unwrap_err(), "proves nothing by itself");
        assert_mentions(proved(&either_link(), 4, &[count("01", "clique")]).unwrap_err(), "not sure to use any link");
    }

    #[test]
    fn an_orders_line_needs_version_3_and_a_part_that_does_not_fit() {
        let instance = instance(either_link());
        let proof = |version: u64, refuted, first: [u64; 2]| {
            let header = with(header(&instance, refuted, ""), json!({"proof": version}));
            let lines = [split("x", true), json!({"orders": first}), json!({"orders": [0, 2]})];
            check_proof(&instance, text(&header, &lines).as_bytes())
        };
        assert_eq!(proof(3, 4, [0, 1]).unwrap().bound, 5);
        assert_mentions(proof(3, 5, [0, 1]).unwrap_err(), "fit 5 slots");
        assert_mentions(proof(3, 4, [0, 2]).unwrap_err(), "fit 4 slots");
        assert_mentions(proof(2, 4, [0, 1]).unwrap_err(), "no line \"orders\"");
    }

    #[test]
    fn a_clauses_line_refutes_the_formula_of_a_part_or_of_the_whole() {
        let whole = instance(either_link());
        let lrat = |instance: &Instance| json!(refutation(&Cnf::new(instance, 4).unwrap()).unwrap());
        let of_the_whole = [json!({"clauses": null}), lrat(&whole)];
        assert_eq!(proved(&either_link(), 4, &of_the_whole).unwrap().clause_proofs, 1);
        assert!(proved(&either_link(), 5, &of_the_whole).is_err());

        let steps = lrat(&instance(fixed(&[(2, "x"), (3, "x")])));
        let by_parts =
            [split("x", true), json!({"clauses": [0, 1]}), steps.clone(), json!({"clauses": [0, 2]}), steps.clone()];
        assert!(proved(&either_link(), 5, &by_parts).is_err());
        let (all, second) =
            extract_clause_proof(&whole, text(&header(&whole, 4, ""), &by_parts).as_bytes(), 1).unwrap();
        assert_eq!((all.clause_proofs, all.clause_steps), (2, 2 * steps.as_str().unwrap().lines().count() as u64));
        assert_eq!(second.unwrap().lrat, steps);
    }

    #[test]
    fn the_header_names_the_instance_the_version_and_the_claim() {
        let banded = instance(with(fixed(&[(2, "x"), (3, "x")]), json!({"band": 9})));
        let check = |keys| check_proof(&banded, text(&with(header(&banded, 4, ""), keys), &[on_link("x")]).as_bytes());
        assert_eq!(check(json!({})).unwrap().bound, 5);
        for (keys, cause) in [
            (json!({"instance": header(&instance(either_link()), 4, "")["instance"]}), "another instance"),
            (json!({"proof": 99}), "upgrade"),
            (json!({"proof": 1}), "its version"),
            (json!({"proof": 0}), "its version"),
            (json!({"capacity": null, "cost": 4}), "missing"),
            (json!({"capacity": MAX_SLOTS + 1}), "out of range"),
        ] {
            assert_mentions(check(keys).unwrap_err(), cause);
        }
        let whole = text(&header(&banded, 4, ""), &[on_link("x")]);
        assert_mentions(check_proof(&banded, whole.trim_end().as_bytes()).unwrap_err(), "cut off");
    }

    #[test]
    fn nested_splits_on_a_demand_with_many_paths_are_charged_for_each_pair_of_the_two() {
        let pairs =
            (0..8).flat_map(|a| (0..a).map(move |b| json!({"id": format!("{a}{b}"), "source": a, "target": b})));
        let instance = instance(json!({"band": 9, "network": {"links": Vec::from_iter(pairs)},
"demands": [{"slots": 2, "source": 0, "target": 1}]}));
        let mut lines = vec![json!({"block": {"demand": 0, "blocked": false}}); 2_000];
        lines.extend([json!({"weights": []}), json!({"weights": []})]);
        let file = text(&header(&instance, 2, "0"), &lines);
        // The lines alone are charged for fewer than 10 looks at the clock. Going through 1,957 paths for each takes more.
        let polls = Arc::new(AtomicU64::new(0));
        let mut options = Options::default();
        options.on_poll({
            let polls = polls.clone();
            move || _ = polls.fetch_add(1, Ordering::Relaxed)
        });
        assert!(check_proof_within(&instance, file.as_bytes(), &options).is_err());
        assert!(polls.load(Ordering::Relaxed) > 30, "{polls:?}");
    }

    /// A tree of cases whose leaves are guesses, of which each was tried a few times.
    fn grow(instance: &Instance, header: &Value, lines: &mut Vec<Value>, depth: u64, draws: &mut Draws) -> bool {
        let demand = draws.below(instance.demands().len() as u64);
        for _ in 0..4 {
            let demands = Vec::from_iter((0..instance.demands().len()).filter(|_| !draws.one_in(3)));
            lines.push(if draws.one_in(3) {
                json!({"count": {"demands": demands, "certificate": {"kind": "clique", "demands": demands}}})
            } else {
                json!({"weights": draws.weights(instance)})
            });
            match check_proof(instance, text(header, lines).as_bytes()) {
                Err(Error::Proof { line, .. }) if line == lines.len() + 1 => drop(lines.pop()),
                _ => return true,
            }
        }
        let holds = draws.one_in(2);
        lines.push(match draws.below(6) {
            2 if header["proof"] == 3 => json!({"window": {"demand": demand, "span": draws.span(), "inside": holds}}),
            0 => json!({"block": {"demand": demand, "blocked": holds}}),
            1 => json!({"width": {"demand": demand, "slots": 1 + draws.below(4), "at_least": holds}}),
            _ => json!({"split": {"demand": demand, "link": draws.links()[0], "uses": holds}}),
        });
        depth > 0 && (0..2).all(|_| grow(instance, header, lines, depth - 1, draws))
    }

    #[test]
    fn no_tree_of_cases_refutes_the_optimum() {
        let mut proofs_with_splits = 0;
        for seed in 0..400 {
            let instance = drawn(seed);
            let Some(least) = least_cost(&instance).filter(|&least| least > 0) else { continue };
            let draws = &mut Draws(seed);
            let listed = draws.pick(&["", "01"]);
            let mut lines = Vec::new();
            assert!(!grow(&instance, &header(&instance, least, listed), &mut lines, 4, draws), "{seed}: {lines:?}");
            lines.clear();
            let is_proved = grow(&instance, &header(&instance, least - 1, listed), &mut lines, 4, draws);
            proofs_with_splits += u32::from(is_proved && lines.len() > 1);
        }
        assert!(proofs_with_splits > 20, "{proofs_with_splits}");
    }
}
