//! No parser panics on a damaged file, and what it does accept can be routed and solved.

use crate::support::{files_in, input, one_thread};
use solver_core::network::{
    Candidates, Document, Format, Network, Role, RouteOptions, Routing, Sizes, SlotTable, derived_seed, random_traffic,
    route,
};
use solver_core::{Claim, Method, Text, solve};

/// `MUTATION_ROUNDS` makes a longer run.
fn rounds() -> u64 {
    std::env::var("MUTATION_ROUNDS").map_or(1_500, |rounds| rounds.parse().unwrap())
}

const PIECES: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "<",
    ">",
    "\"",
    ",",
    ";",
    "\n",
    "\t",
    " ",
    "#",
    "&",
    "-",
    "0",
    "-1",
    "1e999",
    "NaN",
    "é",
    "99999999999999999999",
    "null",
    "\u{feff}",
];

pub fn mutated_bytes(bytes: &[u8], round: u64) -> Vec<u8> {
    let mut draws = (0..).map(|index| derived_seed(round, index) as usize);
    let mut below = |end: usize| draws.next().unwrap() % end;
    let mut bytes = bytes.to_vec();
    for _ in 0..=below(3) {
        let from = below(bytes.len() + 1);
        let to = bytes.len().min(from + [0, 1, 4, 40, 4_000][below(5)]);
        let new = match below(3) {
            0 => Vec::new(),
            1 => bytes[from..to].repeat(2),
            _ => PIECES[below(PIECES.len())].into(),
        };
        bytes.splice(from..to, new);
    }
    bytes
}

fn mutated(text: &str, round: u64) -> String {
    Text::decode(&mutated_bytes(text.as_bytes(), round)).map_or(String::new(), |text| text.content)
}

fn use_fully(file: Document, spare_network: &Network, round: u64) {
    let network = file.network.as_ref().unwrap_or(spare_network);
    let mut options = RouteOptions::default();
    options.directed = round.is_multiple_of(2);
    options.routing = [Routing::Shortest, Routing::Choose, Routing::Any][round as usize % 3];
    let traffic = file.traffic.or_else(|| random_traffic(network, &Sizes::uniform(), Some(4), false, round).ok());
    let routed = traffic.and_then(|traffic| route(network, &traffic, &options).ok());
    if let Some(instance) = file.instance.or(routed.map(|routed| routed.instance)) {
        assert!(solve(&instance, Method::Lff, &one_thread()).unwrap().makespan >= Some(instance.load_bound()));
    }
}

#[test]
fn network_demand_and_instance_files() {
    let spare_network = Document::parse(&input("links.csv"), Role::Network, None).unwrap().network.unwrap();
    let instance = files_in("../fixtures")
        .into_iter()
        .filter(|file| ["guard-triangle.json", "mixed-kinds.json"].contains(&&*file.0));
    for (name, text) in files_in("tests/inputs").into_iter().chain(instance) {
        let mut accepted = 0;
        for round in 0..rounds() {
            let role = if round % 2 == 0 { Role::Network } else { Role::Demands };
            let format = (round % 5 == 0).then(|| Format::ALL[round as usize / 5 % Format::ALL.len()]);
            if let Ok(file) = Document::parse_with_choices(&mutated(&text, round), role, format) {
                accepted += 1;
                use_fully(file, &spare_network, round);
            }
        }
        assert!(0 < accepted && accepted < rounds(), "{name}: {accepted} accepted");
    }
}

#[test]
fn slot_tables_and_results() {
    let table = "modulation,gbps,slots,reach_km\nQPSK,100,3,2000\n16QAM,100,2,500.5\n";
    let result = r#"{"status": "optimal", "lower_bound": 3, "certificate": {"kind": "clique", "demands": [1]}, "allocation": [{"id": 1, "start": 0}]}"#;
    let tables = (0..rounds()).filter(|&round| SlotTable::parse(&mutated(table, round)).is_ok()).count();
    let results = (0..rounds()).filter(|&round| Claim::from_json(&mutated(result, round)).is_ok()).count();
    assert!([tables, results].iter().all(|&accepted| 0 < accepted && accepted < rounds() as usize));
}

#[test]
fn modulation_tables_and_candidates() {
    let table = "name,maximum_length,spectral_efficiency,remarks\nQPSK,2000,2,old\n16QAM,500,4,new\n";
    let accepted = |text: &str, accepts: fn(&str) -> bool| {
        (1..rounds()).contains(&((0..rounds()).filter(|&round| accepts(&mutated(text, round))).count() as u64))
    };
    assert!(accepted(table, |text| SlotTable::parse(text).is_ok()));
    for routes in [
        r#"{"routes": [{"src": 0, "dst": 2, "paths": [[0, 2], [0, 1, 2]]}]}"#,
        "source,target,path\nA,C,A B C\nA,C,A C\n",
    ] {
        assert!(accepted(routes, |text| Candidates::parse(text).is_ok()), "{routes}");
    }
}

#[test]
fn workbooks_and_compressed_files() {
    for name in ["traffic.xlsx", "links.csv.gz"] {
        let bytes = std::fs::read(format!("{}/tests/packed/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        assert!(Text::decode(&bytes).unwrap().content.contains("Oslo"), "{name}");
        let refused = (0..rounds()).filter(|&round| Text::decode(&mutated_bytes(&bytes, round)).is_err()).count();
        assert!(refused > 0, "{name}");
    }
}
