//! Seeded instances of the kinds that trip solvers. The draws here must never change.

use super::adversarial_terms::Terms;
use crate::random::Random;
use solver_check::{Conditions, Demand, Error, Instance, Mode, Name, Objective, Occupied, Route, Topology};

const PALETTES: [&[u64]; 4] = [&[1, 2, 3], &[1, 1, 2, 8, 20], &[2, 3, 4, 5, 6, 7], &[2, 3, 5, 7, 9, 12]];

/// A small dense instance of at most `max_demands` (and at least 1), of the kinds that trip solvers:
/// odd rings, stars, lines and arbitrary link sets, with level loads, twins and guard slots.
pub fn adversarial_instance(max_demands: usize, max_guard_slots: u64, seed: u64) -> Instance {
    let mut random = Random::new(seed);
    let max_demands = max_demands.clamp(1, 10_000) as u64;
    let count = random.between(max_demands.div_ceil(2), max_demands);
    let shape = random.below(8);
    let links = if shape < 4 { [3, 5, 5, 7][shape as usize] } else { random.between(4, 6) };
    let palette = PALETTES[random.index(PALETTES.len())];
    let draw_route = |random: &mut Random| -> Vec<u64> {
        let first = random.below(links);
        match shape {
            0..4 => (first..first + random.between(2, (links / 2).max(2))).map(|link| link % links).collect(),
            4 | 5 => vec![first, (first + 1 + random.below(links - 1)) % links],
            6 => (first..(first + random.between(1, 3)).min(links)).collect(),
            _ => (0..links).filter(|&link| link == first || random.below(3) == 0).collect(),
        }
    };
    let mut loads = vec![0; links as usize];
    let mut demands = Vec::new();
    for index in 0..count {
        // The least loaded of three routes makes many links tight at once.
        let routes = [(); 3].map(|()| draw_route(&mut random));
        let route = routes
            .iter()
            .min_by_key(|route| route.iter().map(|&link| loads[link as usize]).sum::<u64>() / route.len() as u64)
            .unwrap_or(&routes[0]);
        let slots = palette[random.index(palette.len())];
        for &link in route.iter() {
            loads[link as usize] += slots;
        }
        demands.push(Demand::new(format!("d{index}"), slots, route.iter().map(|link| format!("L{link}"))));
    }
    let mut conditions = Conditions::default();
    conditions.guard_slots = guard_slots(max_guard_slots, &mut random);
    Instance::under(demands, conditions).expect("drawn demands are valid").with_name(format!("adversarial-{seed}"))
}

/// Like [`adversarial_instance`], but on a ring with a few chords, where demands are fixed, listed or free. At least
/// one demand has a choice of routes. If `free` is false, no demand is free.
pub fn adversarial_choices(max_demands: usize, max_guard_slots: u64, free: bool, seed: u64) -> Instance {
    let mut random = Random::new(seed);
    let max_demands = max_demands.clamp(1, 10_000) as u64;
    let count = random.between(max_demands.div_ceil(2), max_demands);
    let nodes = random.between(3, 6 + count / 12);
    let directed = random.below(5) == 0;
    let mut links: Vec<[u64; 2]> = (0..nodes).map(|node| [node, (node + 1) % nodes]).collect();
    let other_node = |node: u64, random: &mut Random| (node + random.between(1, nodes - 1)) % nodes;
    for _ in 0..random.below(nodes / 2 + 2) {
        let from = random.below(nodes);
        links.push([from, other_node(from, &mut random)]);
    }
    let walk = |source: u64, target: u64, random: &mut Random| {
        // The ring always leads on, so a walk that is stuck goes round it instead.
        let mut path = Vec::new();
        let mut seen = vec![source];
        while let Some(&at) = seen.last().filter(|&&at| at != target) {
            let ways = links
                .iter()
                .zip(0..)
                .flat_map(|(&[a, b], link)| [(a, b, link), (b, a, link)].into_iter().take(2 - usize::from(directed)));
            let open: Vec<_> = ways.filter(|way| way.0 == at && !seen.contains(&way.1)).collect();
            let Some(&(_, next, link)) = open.get(random.index(open.len())) else {
                return (0..(target + nodes - source) % nodes).map(|step| (source + step) % nodes).collect();
            };
            path.push(link);
            seen.push(next);
        }
        path
    };
    let palette = PALETTES[random.index(PALETTES.len())];
    let name = |link: u64| format!("L{link}");
    let mut demands = Vec::new();
    // Some instances have one kind of demand only, and the others mix them.
    let only = [None, None, Some(1), Some(3)][random.index(4)];
    for index in 0..count {
        let id = format!("d{index}");
        let slots = palette[random.index(palette.len())];
        let source = random.below(nodes);
        let target = other_node(source, &mut random);
        demands.push(match only.unwrap_or_else(|| random.between(u64::from(index == 0), 3)) {
            0 => Demand::new(id, slots, walk(source, target, &mut random).into_iter().map(name)),
            3 if free => Demand::free(id, slots, format!("n{source}"), format!("n{target}")),
            _ => {
                let mut routes = Vec::new();
                for _ in 0..random.between(2, 3) {
                    let path: Vec<u64> = walk(source, target, &mut random);
                    routes.push(Route::new(slots + random.below(path.len() as u64) / 2, path.into_iter().map(name)));
                }
                Demand::listed(id, routes)
            }
        });
    }
    let listed =
        links.iter().zip(0..).map(|(&[a, b], link)| [name(link), format!("n{a}"), format!("n{b}")].map(Name::from));
    let mut conditions = Conditions::default();
    conditions.guard_slots = guard_slots(max_guard_slots, &mut random);
    conditions.topology = Some(Topology::new(directed, listed));
    Instance::under(demands, conditions)
        .expect("drawn demands are valid")
        .with_name(format!("adversarial-choices-{seed}"))
}

/// Returns the same demands on the same routes, with widths and a guard of up to `max_slots`. The widths roughly keep
/// their proportions but lose any common factor, because such numbers trip floating-point solvers.
pub fn widened(instance: &Instance, max_slots: u64, seed: u64) -> Result<Instance, Error> {
    let mut random = Random::new(seed);
    let widths = instance
        .demands()
        .iter()
        .flat_map(|demand| demand.routes.iter().map(|route| route.slots).chain([demand.slots]));
    let factor = (max_slots / widths.fold(instance.guard_slots().max(1), u64::max)).max(1);
    let mut widen = |slots: u64| slots * factor - random.below(factor / 4);
    let mut demands = instance.demands().to_vec();
    for demand in &mut demands {
        demand.slots = widen(demand.slots);
        for route in &mut demand.routes {
            route.slots = widen(route.slots);
        }
    }
    let mut conditions = Conditions::default();
    conditions.guard_slots = instance.guard_slots() * factor;
    conditions.topology = instance.topology().cloned();
    let widened = Instance::under(demands, conditions)?;
    Ok(widened.with_name(format!("{}-wide", instance.name().unwrap_or("instance"))))
}

/// The same demands in a band that is about too small, with some of each: occupied slots, pins, values, required
/// demands and modes. The objective is drawn unless it is given. Only if `cost` or `moves` is given are there
/// windows, prices and live demands. The instance may be infeasible.
pub fn adversarial_band(instance: &Instance, objective: Option<Objective>, seed: u64) -> Result<Instance, Error> {
    in_a_band(instance, objective, matches!(objective, Some(Objective::Cost | Objective::Moves)), seed)
}

/// Like [`adversarial_band`], mostly with windows. An objective that is drawn may be `cost` or `moves` too.
pub fn adversarial_windows(instance: &Instance, objective: Option<Objective>, seed: u64) -> Result<Instance, Error> {
    let drawn = [Objective::Cost, Objective::Moves, Objective::Moves].get(Random::new(!seed).index(6));
    in_a_band(instance, objective.or(drawn.copied()), true, seed)
}

fn in_a_band(instance: &Instance, objective: Option<Objective>, has_terms: bool, seed: u64) -> Result<Instance, Error> {
    let mut random = Random::new(seed);
    let drawn = [Objective::Blocked, Objective::Makespan].iter().chain(Objective::ALL).nth(random.index(7));
    let objective = objective.or(drawn.copied()).unwrap_or_default();
    let links = instance.links().to_vec();
    let guard = instance.guard_slots();
    let widest = instance.demands().iter().map(|demand| demand.slots).max().unwrap_or(1);
    let all: u64 = instance.demands().iter().map(|demand| demand.slots + guard).sum();
    let roomy = instance.load_bound().max(all / 2).max(widest);
    let (least, most) = if objective == Objective::Blocked { (roomy / 2, roomy + 1) } else { (roomy, 2 * roomy) };
    let band = random.between(least.max(1), most);
    let name = format!("{}-band", instance.name().unwrap_or("instance"));
    let changed = instance.clone().changed(|demands, conditions| {
        conditions.objective = objective;
        conditions.band = (objective == Objective::Blocked || random.below(4) > 0).then_some(band);
        // Each second instance has ranges that end at even slots, so that a common factor can survive them.
        let grain = random.between(1, 2).min(band);
        for _ in 0..if links.is_empty() { 0 } else { random.below(3) * random.below(4) } {
            let end = grain * random.between(1, band / grain);
            let slots = random.between(1, end.min(1 + band / 4));
            conditions.occupied.push(Occupied::new(links[random.index(links.len())].clone(), end - slots, slots));
        }
        measure(demands, conditions, &mut random);
        let has_pins = random.below(3) == 0;
        let has_values = random.below(2) == 0;
        for demand in demands.iter_mut() {
            if has_pins && !demand.links.is_empty() && random.below(3) == 0 {
                demand.start = Some(grain * random.below(band.saturating_sub(demand.slots) / grain + 1));
            }
            if objective == Objective::Blocked {
                demand.required = random.below(8) == 0;
                demand.value = if has_values { [2, 4, 6, 10, 25][random.index(5)] } else { 1 };
            }
        }
        if has_terms {
            Terms { conditions, band, grain, has_values, random: &mut random }.add_to(demands);
        }
    })?;
    Ok(changed.with_name(name))
}

/// Gives each link and each route a length, and some free demands modes.
fn measure(demands: &mut [Demand], conditions: &mut Conditions, random: &mut Random) {
    let km = |random: &mut Random| 50.0 * random.between(1, 8) as f64;
    if let Some(topology) = conditions.topology.take() {
        let lengths: Vec<_> = topology.links.iter().map(|_| Some(km(random))).collect();
        conditions.topology = Some(topology.with_km(lengths));
    }
    for demand in demands {
        if !demand.links.is_empty() {
            demand.km = Some(km(random));
        }
        for route in &mut demand.routes {
            route.km = Some(km(random));
        }
        if demand.is_free() && random.below(2) == 0 {
            let reach = km(random) + km(random);
            let longer = (random.below(2) == 0).then(|| reach + 2.0 * km(random));
            demand.modes =
                vec![Mode::new(demand.slots, Some(reach)), Mode::new(demand.slots + random.between(1, 2), longer)];
        }
    }
}

fn guard_slots(most: u64, random: &mut Random) -> u64 {
    if random.below(4) == 0 { random.between(0, most.min(1_000_000)) } else { 0 }
}
