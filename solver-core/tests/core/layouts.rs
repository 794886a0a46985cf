//! Random networks and traffic, written in each layout of a table. Each is read back as it was, or is refused with a
//! flag that then works.

use solver_core::Error;
use solver_core::network::{Document, Expected, Layout, Role, RouteOptions, Routed, route};
use std::collections::BTreeSet;

const CITIES: [&str; 8] = ["Aarau", "Bern", "Chur", "Davos", "Emmen", "Flums", "Genf", "Horw"];

struct Draws(u64);

impl Draws {
    fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % end
    }
}

/// Two nodes, and a length or a rate.
type Entry = (usize, usize, u64);

struct Table {
    nodes: Vec<String>,
    entries: Vec<Entry>,
    is_symmetric: bool,
}

impl Table {
    /// A path through all nodes, so that they are connected and are met in their order, and some more pairs.
    fn drawn(draws: &mut Draws, layout: Layout, is_symmetric: bool) -> Self {
        let count = 3 + draws.below(6);
        let naming = if layout == Layout::Matrix { 0 } else { draws.below(3) };
        let name = |node: usize| [node.to_string(), (node + 1).to_string(), CITIES[node].into()][naming].clone();
        let mut pairs: BTreeSet<(usize, usize)> = (1..count).map(|node| (node - 1, node)).collect();
        for _ in 0..draws.below(2 * count) {
            let a = draws.below(count);
            let b = draws.below(count);
            if a < b || (a > b && !is_symmetric) {
                pairs.insert((a, b));
            }
        }
        let entries = pairs.into_iter().map(|(a, b)| (a, b, 10 * (1 + draws.below(90) as u64))).collect();
        Self { nodes: (0..count).map(name).collect(), entries, is_symmetric }
    }

    fn rows(&self, layout: Layout, value: &str, none: &str) -> Vec<Vec<String>> {
        let Self { nodes, entries, is_symmetric } = self;
        let list = entries.iter().map(|&(a, b, value)| vec![nodes[a].clone(), nodes[b].clone(), value.to_string()]);
        let cell = |row: usize, column: usize| {
            let is_here = |&&(a, b, _): &&Entry| (a, b) == (row, column) || (*is_symmetric && (b, a) == (row, column));
            entries.iter().find(is_here).map_or(none.into(), |(_, _, value)| value.to_string())
        };
        let matrix = (0..nodes.len()).map(|row| Vec::from_iter((0..nodes.len()).map(|column| cell(row, column))));
        match layout {
            Layout::List => list.collect(),
            Layout::HeadedList => {
                [["source", "target", value].map(String::from).to_vec()].into_iter().chain(list).collect()
            }
            Layout::Matrix => matrix.collect(),
            Layout::TopLabelledMatrix => [nodes.clone()].into_iter().chain(matrix).collect(),
            _ => {
                let beside = matrix.zip(nodes).map(|(row, label)| [vec![label.clone()], row].concat());
                [[vec![String::new()], nodes.clone()].concat()].into_iter().chain(beside).collect()
            }
        }
    }

    fn text(&self, draws: &mut Draws, layout: Layout, value: &str) -> String {
        let mark = [",", ";", "\t", " "][draws.below(4)];
        let none = ["0", "0", "-", "nan"][draws.below(4)];
        let count = if layout == Layout::List { self.entries.len() } else { self.nodes.len() };
        let above = match draws.below(5) {
            0 => "# this file was written by a script, from the plans of last year\n".into(),
            1 => "Backbone\n".into(),
            2 if layout != Layout::HeadedList => format!("{count}\n"),
            _ => String::new(),
        };
        self.rows(layout, value, none).iter().fold(above, |text, row| text + &row.join(mark) + "\n")
    }

    fn named(&self) -> BTreeSet<(String, String, u64)> {
        self.entries.iter().map(|&(a, b, value)| (self.nodes[a].clone(), self.nodes[b].clone(), value)).collect()
    }
}

fn routed(network: (&str, Option<Layout>), traffic: (&str, Option<Layout>)) -> Result<Routed, Error> {
    let read = |(text, layout): (&str, Option<Layout>), role: Role| {
        let mut expected = Expected::new(role);
        expected.hints.layout = layout;
        Document::parse_as(text, &expected)
    };
    let network = read(network, Role::Links)?.network;
    let traffic = read(traffic, Role::Demands)?.traffic;
    route(&network.unwrap(), &traffic.unwrap(), &RouteOptions::default())
}

/// `read` gets the text and what is said of its layout. Returns whether the text needed the flag.
fn needs_flag(text: &str, layout: Layout, flag: &str, read: impl Fn(Option<Layout>) -> Result<bool, Error>) -> bool {
    assert!(read(Some(layout)).unwrap_or_else(|error| panic!("{error}\n{text}")), "{layout:?} as stated:\n{text}");
    match read(None) {
        Ok(is_same) => assert!(is_same, "{layout:?} is misread:\n{text}"),
        Err(error) => {
            assert!(error.to_string().contains(&format!("{flag} {}", layout.name())), "{error}\n{text}");
            return true;
        }
    }
    false
}

#[test]
fn a_network_reads_back_from_each_layout() {
    let mut refused = 0;
    for seed in 0..3_000 {
        let draws = &mut Draws(seed);
        let layout = Layout::ALL[seed as usize % Layout::ALL.len()];
        let table = Table::drawn(draws, layout, true);
        let text = table.text(draws, layout, "km");
        let demand = format!("source,target,slots\n{},{},1\n", table.nodes[0], table.nodes[1]);
        let read = |layout| {
            let links = routed((&text, layout), (&demand, None))?.map.unwrap().links;
            let ordered = |link: solver_core::network::MapLink| {
                let a = link.source.clone().min(link.target.clone());
                let b = link.source.max(link.target);
                (a, b, link.km.unwrap_or(0.0) as u64)
            };
            Ok(links.into_iter().map(ordered).collect::<BTreeSet<_>>() == table.named())
        };
        refused += usize::from(needs_flag(&text, layout, "--layout", read));
    }
    assert!(refused < 60, "{refused}");
}

#[test]
fn traffic_reads_back_from_each_layout() {
    let mut refused = 0;
    for seed in 0..3_000 {
        let draws = &mut Draws(seed);
        let layout = Layout::ALL[seed as usize % Layout::ALL.len()];
        let table = Table::drawn(draws, layout, false);
        let text = table.text(draws, layout, "gbps");
        let line =
            table.nodes.windows(2).fold("source,target\n".to_owned(), |text, ends| text + &ends.join(",") + "\n");
        let read = |layout| {
            let instance = routed((&line, None), (&text, layout))?.instance;
            let name = |end: &Option<solver_core::Name>| end.as_ref().unwrap().to_string();
            let demands = instance.demands().iter().map(|d| (name(&d.source), name(&d.target), d.gbps.unwrap() as u64));
            Ok(demands.collect::<BTreeSet<_>>() == table.named())
        };
        refused += usize::from(needs_flag(&text, layout, "--demands-layout", read));
    }
    assert!(refused < 60, "{refused}");
}
