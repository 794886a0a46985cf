//! The ordering model: `s_d` is the start of demand `d`, and `b_i_j` is 1 when `i` lies below `j`.

use crate::colouring;
use crate::frame::{Frame, Reader};
use crate::program::{HEIGHT, Program, Relation, Sum};
use crate::routes::{Flow, FlowPlan, route_cliques};
use crate::ways::{Kind, choice_of};
use solver_core::Choice;
use std::collections::BTreeMap;

pub(crate) fn nonzeros(frame: &Frame) -> u128 {
    let sure: u128 = frame.cliques.iter().map(|clique| 5 * (clique.len() as u128).pow(2)).sum();
    let on_link = |(users, ranges): (u128, &Vec<_>)| 4 * users * (users + 1 + 2 * ranges.len() as u128);
    sure + frame.possible_users().into_iter().zip(&frame.occupied).map(on_link).sum::<u128>()
}

/// The columns of one way of one demand.
struct Taking {
    /// `r_d_k` is 1 when it takes way `k`. `None` if it always does.
    switch: Option<usize>,
    flow: Option<Flow>,
}

/// For each demand that may use a link, the sum that is 1 if it does.
type Users = BTreeMap<usize, Sum>;

struct Builder<'a> {
    frame: &'a Frame<'a>,
    program: Program,
    starts: Vec<usize>,
    takings: Vec<Vec<Taking>>,
    /// The binaries of the pairs that conflict whatever they choose.
    below: BTreeMap<(usize, usize), usize>,
}

pub(crate) fn program<'a>(frame: &'a Frame) -> (Program, Reader<'a>) {
    let mut program = frame.new_program();
    let count = frame.widths.len();
    let start = |d: usize| {
        let range = frame.instance.demands()[d].start.map_or(0..=frame.horizon - frame.widths[d], |pin| pin..=pin);
        program.integer(format!("s_{d}"), range, frame.warm.starts[d])
    };
    let starts = (0..count).map(start).collect();
    let takings = (0..count).map(|d| takings(frame, d, &mut program)).collect();
    let mut builder = Builder { frame, program, starts, takings, below: BTreeMap::new() };
    builder.add_tops_and_costs();
    builder.add_windows();
    builder.order_sure_pairs();
    builder.add_clique_rows();
    let users = builder.add_load_rows();
    builder.order_possible_pairs(&users);
    builder.avoid_occupied_slots(&users);

    let Builder { mut program, starts, takings, .. } = builder;
    colouring::add_rows(frame, &mut program, |d, k| Vec::from_iter(takings[d][k].switch));
    let read = move |values: &[f64]| {
        let read_demand = |d: usize| {
            let is_taken = |taking: &Taking| taking.switch.is_none_or(|column| values[column] > 0.5);
            let k = takings[d].iter().position(is_taken).unwrap_or(0);
            let path = takings[d][k].flow.as_ref().map(|flow| flow.path(frame.instance, values));
            let choice = choice_of(&frame.instance.demands()[d], k, &frame.ways[d][k], path);
            (values[starts[d]].round() as u64, choice)
        };
        (0..count).map(read_demand).collect()
    };
    (program, Box::new(read))
}

fn takings(frame: &Frame, d: usize, program: &mut Program) -> Vec<Taking> {
    let ways = &frame.ways[d];
    let initial = frame.warm.choices.get(d);
    // Unless the instance is basic, it may be that no link leaves a free demand's source. Its flow then needs a switch to
    // have a row at all.
    let has_switches = ways.len() > 1 || (!frame.instance.is_basic() && frame.instance.ends(d).is_some());
    let mut takings = Vec::new();
    for (k, way) in ways.iter().enumerate() {
        let switch = has_switches.then(|| program.binary(format!("r_{d}_{k}"), initial == Some(&Choice::Route(k))));
        let mut flow = None;
        if let Kind::Path { ends, mode } = way.kind {
            let name = if ways.len() > 1 { format!("{d}_{k}") } else { d.to_string() };
            flow = Some(Flow::new(program, frame.instance, FlowPlan { name, ends, mode, switch, initial }, |_| true));
        }
        takings.push(Taking { switch, flow });
    }
    if has_switches {
        let terms = takings.iter().filter_map(|taking| taking.switch).map(|column| (column, 1));
        program.row(format!("route_{d}"), terms, Relation::Equal, 1);
    }
    takings
}

impl Builder<'_> {
    /// The start of `d`, and what its way adds to its least width.
    fn raised(&self, d: usize) -> Vec<(usize, i64)> {
        let mut terms = vec![(self.starts[d], 1)];
        for (way, taking) in self.frame.ways[d].iter().zip(&self.takings[d]) {
            let extra = (way.width - self.frame.widths[d]) as i64;
            terms.extend(taking.switch.filter(|_| extra > 0).map(|column| (column, extra)));
        }
        terms
    }

    fn add_tops_and_costs(&mut self) {
        let frame = self.frame;
        let mut costs = Sum::default();
        for d in 0..self.starts.len() {
            let terms = self.raised(d).into_iter().map(|(column, factor)| (column, -factor));
            let terms = [(HEIGHT, 1)].into_iter().chain(terms);
            self.program.row(format!("top_{d}"), terms, Relation::AtLeast, frame.widths[d] as i64);
            for (way, taking) in frame.ways[d].iter().zip(&self.takings[d]) {
                costs.add(taking.switch, way.cost);
                if let Some(flow) = &taking.flow {
                    flow.add_costs(frame.instance, &mut costs);
                }
            }
        }
        frame.minimise_costs(&mut self.program, costs);
    }

    /// A demand starts no lower than the window of the way that it takes, and ends no higher.
    fn add_windows(&mut self) {
        let frame = self.frame;
        for (d, ways) in frame.ways.iter().enumerate().filter(|(_, ways)| ways.iter().any(|way| way.window.is_some())) {
            let mut lowest = Sum::default();
            let mut highest = Sum::default();
            for (way, taking) in ways.iter().zip(&self.takings[d]) {
                lowest.add(taking.switch, way.window.map_or(0, |window| window.start).min(frame.horizon + 1));
                highest.add(
                    taking.switch,
                    way.window.map_or(u64::MAX, |window| window.end() + frame.guard).min(frame.horizon),
                );
            }
            let negated = |sum: Sum| sum.terms.into_iter().map(|(column, factor)| (column, -factor));
            let constant = lowest.constant;
            self.program.row(
                format!("from_{d}"),
                negated(lowest).chain([(self.starts[d], 1)]),
                Relation::AtLeast,
                constant,
            );
            let constant = highest.constant - frame.widths[d] as i64;
            // A column stands in a row only once.
            let mut terms = BTreeMap::new();
            for (column, factor) in negated(highest).chain(self.raised(d)) {
                *terms.entry(column).or_default() += factor;
            }
            self.program.row(format!("to_{d}"), terms, Relation::AtMost, constant);
        }
    }

    /// `lower` ends under `upper` when `binary` is `when`.
    fn keep_apart(&mut self, name: String, [lower, upper]: [usize; 2], binary: usize, when: bool) {
        let horizon = self.frame.horizon as i64;
        let mut terms = self.raised(lower);
        terms.extend([(self.starts[upper], -1), (binary, if when { horizon } else { -horizon })]);
        self.program.row(name, terms, Relation::AtMost, i64::from(when) * horizon - self.frame.widths[lower] as i64);
    }

    fn order_sure_pairs(&mut self) {
        let frame = self.frame;
        let warm = &self.frame.warm;
        for clique in &frame.cliques {
            for (position, &i) in clique.iter().enumerate() {
                for &j in &clique[position + 1..] {
                    let binary = || self.program.binary(format!("b_{i}_{j}"), warm.starts[i] < warm.starts[j]);
                    self.below.entry((i, j)).or_insert_with(binary);
                }
            }
        }
        for ((i, j), binary) in self.below.clone() {
            self.keep_apart(format!("under_{i}_{j}"), [i, j], binary, true);
            self.keep_apart(format!("over_{i}_{j}"), [j, i], binary, false);
        }
        for pair in &frame.twins {
            self.program.columns[self.below[pair]].lower = 1;
        }
    }

    /// The members of a clique that lie below `d` fit under its start, and the others above its top.
    fn add_clique_rows(&mut self) {
        let frame = self.frame;
        let below = &self.below;
        let width = |d: usize| frame.widths[d] as i64;
        for (index, clique) in frame.cliques.iter().enumerate().filter(|(_, clique)| clique.len() > 2) {
            for &d in clique {
                let minus_width_below = |&other: &usize| {
                    if other < d { (below[&(other, d)], -width(other)) } else { (below[&(d, other)], width(other)) }
                };
                let others = clique.iter().filter(|&&other| other != d);
                let terms: Vec<_> = others.map(minus_width_below).chain([(self.starts[d], 1)]).collect();
                let later: i64 = clique.iter().filter(|&&other| other > d).map(|&other| width(other)).sum();
                self.program.row(format!("head_{index}_{d}"), terms.clone(), Relation::AtLeast, later);
                let terms = terms.into_iter().chain([(HEIGHT, -1)]);
                let all = frame.weight(clique) as i64;
                self.program.row(format!("tail_{index}_{d}"), terms, Relation::AtMost, later - all);
            }
        }
    }

    /// Keeps the load of each link and each clique of routes within the height. Returns the users of each link.
    /// Fixed routes in an empty band need none of that.
    fn add_load_rows(&mut self) -> Vec<Users> {
        let frame = self.frame;
        if frame.instance.is_basic_and_fixed() {
            return Vec::new();
        }
        let mut users = vec![Users::new(); frame.instance.links().len()];
        let mut loads = vec![Sum::default(); users.len()];
        for (d, takings) in self.takings.iter().enumerate() {
            for (way, taking) in frame.ways[d].iter().zip(takings) {
                let on_route = way.links().iter().map(|&link| (link, taking.switch));
                let on_path = taking.flow.iter().flat_map(|flow| &flow.arcs).map(|arc| (arc.link, Some(arc.column)));
                for (link, column) in on_route.chain(on_path) {
                    users[link].entry(d).or_default().add(column, 1);
                    loads[link].add(column, way.width);
                }
            }
        }
        for clique in route_cliques(frame.instance) {
            let mut load = Sum::default();
            for (d, k) in clique {
                load.add(self.takings[d][k].switch, frame.ways[d][k].width);
            }
            loads.push(load);
        }
        for (index, Sum { terms, constant }) in loads.into_iter().enumerate() {
            let terms = terms.into_iter().chain([(HEIGHT, -1)]);
            self.program.row(format!("load_{index}"), terms, Relation::AtMost, -constant);
        }
        users
    }

    /// Two demands that may or may not meet have a binary for each order, and need one of them if they do.
    fn order_possible_pairs(&mut self, users: &[Users]) {
        let mut orders = BTreeMap::new();
        for (link, users) in users.iter().enumerate() {
            for (&i, first) in users {
                for (&j, second) in users.range(i + 1..) {
                    if self.below.contains_key(&(i, j)) {
                        continue;
                    }
                    let binaries = *orders.entry((i, j)).or_insert_with(|| self.either_order(i, j));
                    let terms = first.terms.iter().chain(&second.terms).copied().chain(binaries);
                    let constant = 1 - first.constant - second.constant;
                    self.program.row(format!("meet_{i}_{j}_{link}"), terms, Relation::AtMost, constant);
                }
            }
        }
    }

    /// A binary for each order of two demands, each with the factor -1.
    fn either_order(&mut self, i: usize, j: usize) -> [(usize, i64); 2] {
        let warm = &self.frame.warm;
        let binaries = [[i, j], [j, i]].map(|[lower, upper]| {
            let binary = self.program.binary(format!("b_{lower}_{upper}"), warm.tops[lower] <= warm.starts[upper]);
            self.keep_apart(format!("under_{lower}_{upper}"), [lower, upper], binary, true);
            (binary, -1)
        });
        self.program.row(format!("either_{i}_{j}"), binaries, Relation::AtLeast, -1);
        binaries
    }

    /// A demand that uses a link lies under or over each of its occupied ranges.
    fn avoid_occupied_slots(&mut self, users: &[Users]) {
        let frame = self.frame;
        let horizon = self.frame.horizon as i64;
        for (link, (users, ranges)) in users.iter().zip(&frame.occupied).enumerate() {
            for (&d, uses) in users {
                for (index, range) in ranges.iter().enumerate().filter(|(_, range)| range.start < frame.horizon) {
                    let name = format!("{d}_{link}_{index}");
                    let [under, over] = ["u", "o"].map(|side| self.program.binary(format!("{side}_{name}"), false));
                    let mut terms = self.raised(d);
                    terms.push((under, horizon));
                    let room = (range.start + frame.guard) as i64 - frame.widths[d] as i64;
                    self.program.row(format!("ends_{name}"), terms, Relation::AtMost, horizon + room);
                    let terms = [(self.starts[d], 1), (over, -(range.end.min(frame.horizon + 1) as i64))];
                    self.program.row(format!("begins_{name}"), terms, Relation::AtLeast, 0);
                    let terms = uses.terms.iter().copied().chain([(under, -1), (over, -1)]);
                    self.program.row(format!("avoid_{name}"), terms, Relation::AtMost, -uses.constant);
                }
            }
        }
    }
}
