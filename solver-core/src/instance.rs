use crate::error::Result;
use crate::format::Meta;
use crate::{Error, Name};
use std::collections::HashMap;

/// The most demands in an instance.
pub const MAX_DEMANDS: usize = 2_000_000;
/// The largest sum of all widths and guards. Any JSON reader holds such numbers exactly.
pub const MAX_SLOTS: u64 = 1_000_000_000_000_000;

/// A demand: a width, and the links on which it needs the same adjacent slots.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Demand {
    /// Unique within an instance.
    pub id: Name,
    /// The width.
    pub slots: u64,
    /// The route. It need not be a path.
    pub links: Vec<Name>,
    /// Where it starts. No solver reads this or the fields below.
    pub source: Option<Name>,
    /// Where it ends.
    pub target: Option<Name>,
    /// The bit rate that gave the width.
    pub gbps: Option<f64>,
    /// The route's length.
    pub km: Option<f64>,
    /// The user's own data.
    pub meta: Option<Meta>,
}

impl Demand {
    /// A demand of `slots` adjacent slots on each of `links`.
    pub fn new<L: Into<Name>>(id: impl Into<Name>, slots: u64, links: impl IntoIterator<Item = L>) -> Self {
        let links = links.into_iter().map(Into::into).collect();
        Self { id: id.into(), slots, links, source: None, target: None, gbps: None, km: None, meta: None }
    }
}

/// A spectrum assignment problem. One that exists is valid.
#[derive(Clone, Debug)]
pub struct Instance {
    name: Option<String>,
    meta: Option<Meta>,
    guard_slots: u64,
    demands: Vec<Demand>,
    links: Vec<Name>,
    routes: Vec<Vec<usize>>,
    users: Vec<Vec<usize>>,
}

impl Instance {
    /// Validates `demands`. Neighbours on a link keep `guard_slots` free slots between them.
    pub fn new(mut demands: Vec<Demand>, guard_slots: u64) -> Result<Self> {
        validate_demands(&demands, guard_slots)?;
        let mut index_of_link = HashMap::new();
        let (mut links, mut users) = (Vec::new(), Vec::<Vec<usize>>::new());
        let mut routes = Vec::with_capacity(demands.len());
        for (index, demand) in demands.iter().enumerate() {
            let mut route = Vec::with_capacity(demand.links.len());
            for name in &demand.links {
                let link = *index_of_link.entry(name).or_insert_with(|| {
                    links.push(name.clone());
                    users.push(Vec::new());
                    links.len() - 1
                });
                if users[link].last() == Some(&index) {
                    return Err(fault(index, demand, format!("link \"{name}\" is in the route twice")));
                }
                users[link].push(index);
                route.push(link);
            }
            routes.push(route);
        }
        // Another solver must not take `7` and `"7"` for two links in a file that we write.
        for (demand, route) in demands.iter_mut().zip(&routes) {
            demand.links.iter_mut().zip(route).for_each(|(name, &link)| name.spell_like(&links[link]));
        }
        Ok(Self { name: None, meta: None, guard_slots, demands, links, routes, users })
    }

    /// The same instance under a name.
    #[must_use]
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// The same instance with free-form data attached.
    #[must_use]
    pub fn with_meta(mut self, meta: Meta) -> Self {
        self.meta = Some(meta);
        self
    }

    /// The same demands with another guard band.
    pub fn with_guard_slots(mut self, guard_slots: u64) -> Result<Self> {
        validate_demands(&self.demands, guard_slots)?;
        self.guard_slots = guard_slots;
        Ok(self)
    }

    /// The name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The free-form data, if any.
    pub fn meta(&self) -> Option<&Meta> {
        self.meta.as_ref()
    }

    /// Free slots between neighbours on a link. The band's edges need none.
    pub fn guard_slots(&self) -> u64 {
        self.guard_slots
    }

    /// The demands, in input order.
    pub fn demands(&self) -> &[Demand] {
        &self.demands
    }

    /// The links, in order of first use.
    pub fn links(&self) -> &[Name] {
        &self.links
    }

    /// For each demand, its links as indices into [`links`](Self::links).
    pub fn routes(&self) -> &[Vec<usize>] {
        &self.routes
    }

    /// For each link, its demands as ascending indices into [`demands`](Self::demands).
    pub fn users(&self) -> &[Vec<usize>] {
        &self.users
    }

    /// The largest sum of widths on one link, with the guards between them.
    pub fn load_bound(&self) -> u64 {
        self.users.iter().map(|users| self.stack_height(users)).max().unwrap_or(0)
    }

    pub(crate) fn busiest_link(&self) -> Option<usize> {
        (0..self.links.len()).rev().max_by_key(|&link| self.stack_height(&self.users[link]))
    }

    /// The slots that these demands fill when no two may overlap.
    pub(crate) fn stack_height(&self, demands: &[usize]) -> u64 {
        let padded: u64 = demands.iter().map(|&d| self.demands[d].slots + self.guard_slots).sum();
        padded.saturating_sub(self.guard_slots)
    }

    pub(crate) fn index_by_id(&self) -> HashMap<&Name, usize> {
        self.demands.iter().enumerate().map(|(index, demand)| (&demand.id, index)).collect()
    }
}

fn fault(index: usize, demand: &Demand, cause: impl ToString) -> Error {
    Error::input(format!("demands[{index}] (id \"{}\")", demand.id), cause)
}

fn validate_demands(demands: &[Demand], guard_slots: u64) -> Result<()> {
    if demands.len() > MAX_DEMANDS {
        return Err(Error::input("demands", format!("{} demands exceed the limit of {MAX_DEMANDS}", demands.len())));
    }
    if guard_slots > MAX_SLOTS {
        return Err(Error::input("guard_slots", format!("{guard_slots} exceeds the limit of {MAX_SLOTS}")));
    }
    let mut index_of_id = HashMap::with_capacity(demands.len());
    let mut total = 0_u64;
    for (index, demand) in demands.iter().enumerate() {
        total = total.saturating_add(demand.slots).saturating_add(guard_slots);
        let cause = if demand.slots == 0 {
            "slots is 0, but a width is at least 1".to_owned()
        } else if demand.links.is_empty() {
            "links is empty, but a route has at least one link".to_owned()
        } else if total > MAX_SLOTS {
            format!("the sum of slots and guards overflows the limit of {MAX_SLOTS}")
        } else if let Some(first) = index_of_id.insert(&demand.id, index) {
            format!("the id is repeated: demands[{first}] has it too")
        } else {
            continue;
        };
        return Err(fault(index, demand, cause));
    }
    Ok(())
}
