//! Finds each demand's nodes in the network, and the routes that files give it.

use super::balance::UsableRoute;
use super::given_route::GivenRoute;
use super::ids::Ids;
use super::node_finder::NodeFinder;
use super::options::RouteOptions;
use super::today::{TAKEN_AS_LIVE, Today};
use super::topology::{Network, NodeKey};
use super::traffic::{Candidates, Live, Matrix, Request, Size, Traffic};
use crate::notes::{Notes, Stake, name_them, quoted, some_of};
use crate::read::readings::by_network::labels_above;
use solver_check::internal::{Result, setting};
use solver_check::{Error, Message, message};
use std::collections::{HashMap, HashSet, VecDeque};

/// A demand on its way to a route.
pub(crate) struct Job<'a> {
    pub request: &'a Request,
    pub id: String,
    pub ends: [usize; 2],
    pub given: &'a [(GivenRoute, Option<Size>)],
    /// Whether those lead from its target to its source.
    pub given_backwards: bool,
    /// Where a file of candidates states them, if they come from one.
    pub given_at: Option<&'a str>,
    pub dropped_hops: Vec<String>,
    /// Whether no path passes its loose hops, so that they are all dropped.
    pub has_dropped_route: bool,
    /// The given routes that it cannot take.
    pub unusable_routes: usize,
    /// Shortest first. Empty if no path joins the ends.
    pub candidates: Vec<UsableRoute>,
    /// Where it is, if it is live, and which of the candidates it takes there.
    pub today: Option<&'a Today>,
    pub route_today: usize,
    /// Whether its row names the route of today from its target to its source.
    pub today_backwards: bool,
    /// What a file says that it is worth.
    pub value: Option<u64>,
}

impl<'a> Job<'a> {
    fn new(
        request: &'a Request,
        id: String,
        find: &dyn Fn(&str) -> std::result::Result<usize, Message>,
    ) -> Result<Self> {
        let dropped_hops = Vec::new();
        let candidates = Vec::new();
        let mut job = Self {
            request,
            id,
            ends: [0; 2],
            given: &request.routes,
            given_backwards: false,
            given_at: None,
            has_dropped_route: false,
            unusable_routes: 0,
            dropped_hops,
            candidates,
            today: request.today.as_ref(),
            route_today: 0,
            today_backwards: false,
            value: request.value,
        };
        for end in 0..2 {
            job.ends[end] = find(&request.ends[end]).map_err(|cause| job.error(cause))?;
        }
        let sizes =
            request.routes.iter().filter_map(|route| route.1).chain([request.size]).chain(request.rate.map(Size::Gbps));
        match sizes
            .filter_map(|size| if let Size::Gbps(rate) = size { Some(rate) } else { None })
            .find(|rate| !(rate.is_finite() && *rate >= 0.0))
        {
            Some(rate) => Err(job.error(format!("its size is {rate}, but sizes are 0 or more"))),
            None if job.ends[0] == job.ends[1] && !job.is_empty() => {
                Err(job.error("it starts and ends at the same node"))
            }
            None => Ok(job),
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.request.size, Size::Slots(0) | Size::Gbps(0.0))
    }

    pub fn label(&self) -> String {
        let place = self.request.place.as_ref().map_or(String::new(), |place| format!(", {place}"));
        format!("{:?} ({:?} to {:?}{place})", self.id, self.request.ends[0], self.request.ends[1])
    }

    pub fn error(&self, cause: impl Into<Message>) -> Error {
        match &self.request.today {
            Some(today) => today.error(cause),
            None => Error::in_route(self.label(), cause),
        }
    }
}

/// The files' ids, and `d0`, `d1`, … by position where they give none.
fn ids<'a>(requests: impl Iterator<Item = &'a Request> + Clone) -> impl Iterator<Item = String> {
    let given: HashSet<&String> = requests.clone().filter_map(|request| request.id.as_ref()).collect();
    requests.enumerate().map(move |(index, request)| {
        request.id.clone().unwrap_or_else(|| {
            let mut id = format!("d{index}");
            while given.contains(&id) {
                id.push('\'');
            }
            id
        })
    })
}

/// `nodes` finds nodes as the user's options say. Some traffic has a way of its own.
pub(super) fn jobs<'a>(
    traffic: &'a Traffic,
    live: Option<&'a Live>,
    candidates: Option<&'a Candidates>,
    network: &Network,
    nodes: &NodeFinder,
    options: &RouteOptions,
    notes: &mut Notes,
) -> Result<Vec<Job<'a>>> {
    let own = traffic.node_key.map(|key| NodeFinder::new(network, key));
    let rows = match &traffic.matrix {
        Some(Matrix::Bare { order, words }) => {
            Some(matrix_rows(*order, words, network, nodes, options.node_key, notes)?)
        }
        _ => None,
    };
    let find = |name: &str| match &rows {
        Some(rows) => Ok(rows[name.parse::<usize>().expect("a bare matrix names its rows by position")]),
        None => own.as_ref().unwrap_or(nodes).find(name),
    };
    let live_requests = live.map_or(&[][..], |live| &live.0.requests);
    let live_nodes = live.and_then(|live| live.0.node_key).map(|key| NodeFinder::new(network, key));
    let find_live = |name: &str| live_nodes.as_ref().unwrap_or(nodes).find(name);
    let mut ids = ids(live_requests.iter().chain(&traffic.requests));
    let live_jobs = live_requests
        .iter()
        .zip(&mut ids)
        .map(|(request, id)| Job::new(request, id, &find_live))
        .collect::<Result<_>>()?;
    let mut jobs: Vec<Job> =
        traffic.requests.iter().zip(ids).map(|(request, id)| Job::new(request, id, &find)).collect::<Result<_>>()?;
    if options.symmetric {
        jobs = one_for_each_pair(jobs, notes)?;
    } else if traffic.matrix.is_some() && !options.directed && is_symmetric(&jobs) {
        notes.warn(message!("the matrix is symmetric, and each pair counts twice, once for each cell; if it states one demand twice, give {}", setting("symmetric").on()));
    }
    let mut jobs = with_live(live_jobs, jobs, options.directed, notes)?;
    let mut given = HashMap::new();
    for pair in candidates.iter().flat_map(|candidates| &candidates.0) {
        let fault = |cause| Error::in_candidates(pair.place.clone().unwrap_or_default(), cause);
        let ends = [nodes.find(&pair.ends[0]).map_err(fault)?, nodes.find(&pair.ends[1]).map_err(fault)?];
        if ends[0] == ends[1] {
            return Err(fault("the route starts and ends at the same node".into()));
        } else if given.insert(ends, pair).is_some() {
            return Err(fault(format!("the pair {:?} and {:?} is listed twice", pair.ends[0], pair.ends[1]).into()));
        }
    }
    for job in jobs.iter_mut().filter(|job| job.given.is_empty() && !given.is_empty()) {
        let backwards = given.get(&[job.ends[1], job.ends[0]]).filter(|_| !options.directed);
        if let Some(pair) = given.get(&job.ends).or(backwards) {
            job.given = &pair.routes;
            job.given_backwards = !given.contains_key(&job.ends);
            job.given_at = pair.place.as_deref();
        }
    }
    Ok(jobs)
}

/// The live jobs, and then the others. A live one that has the id of another says where that one is today.
fn with_live<'a>(
    live: Vec<Job<'a>>,
    mut others: Vec<Job<'a>>,
    directed: bool,
    notes: &mut Notes,
) -> Result<Vec<Job<'a>>> {
    if live.is_empty() {
        return Ok(others);
    }
    let ids = Ids::new(others.iter().map(|job| job.id.as_str()));
    let mut jobs = Vec::new();
    let mut twice = Vec::new();
    for job in live {
        let Some(other) = ids.position(&job.id).map(|index| &mut others[index]) else {
            jobs.push(job);
            continue;
        };
        other.today_backwards = !directed && other.ends == [job.ends[1], job.ends[0]];
        if other.ends != job.ends && !other.today_backwards {
            return Err(job.error(format!("it has the id of demand {}, but other ends: rename one", other.label())));
        } else if let Some((own, stated)) = job.value.zip(other.value).filter(|(own, stated)| own != stated) {
            return Err(job.error(format!("its value is {own}, but that of demand {} is {stated}", other.label())));
        }
        other.today = job.today;
        other.value = other.value.or(job.value);
        twice.push(quoted(&job.id));
    }
    name_them(notes, Stake::MayMatter, TAKEN_AS_LIVE, twice);
    jobs.extend(others);
    Ok(jobs)
}

/// The node of each row of a matrix without labels. The `words` above it are its labels if they name nodes.
fn matrix_rows(
    order: usize,
    words: &[String],
    network: &Network,
    nodes: &NodeFinder,
    key: NodeKey,
    notes: &mut Notes,
) -> Result<Vec<usize>> {
    if let Some(rows) = labels_above(words, order, &|name| nodes.find(name))? {
        notes.push("the line above the matrix is taken as its labels");
        return Ok(rows);
    }
    if order != network.node_count() {
        let nodes = network.node_count();
        return Err(Error::Options(format!(
            "the matrix has {order} rows and no labels, but the network has {nodes} nodes"
        )));
    }
    let rows = network.matrix_order(key)?;
    let names: Vec<String> = rows.iter().map(|&node| format!("{:?}", network.name(node))).collect();
    let line = format!("the matrix has no labels, so its rows are taken as the nodes {}", some_of(&names));
    if network.reordered {
        notes.warn(format!("{line}, though the network lists them in another order"));
    } else {
        notes.push(line);
    }
    Ok(rows)
}

fn is_symmetric(jobs: &[Job]) -> bool {
    let sizes: HashMap<[usize; 2], Size> = jobs.iter().map(|job| (job.ends, job.request.size)).collect();
    !jobs.is_empty() && sizes.iter().all(|(&[source, target], size)| sizes.get(&[target, source]) == Some(size))
}

/// Drops each demand that is the way back of an earlier one.
fn one_for_each_pair<'a>(jobs: Vec<Job<'a>>, notes: &mut Notes) -> Result<Vec<Job<'a>>> {
    let mut kept = Vec::<Job>::new();
    let mut unmatched = HashMap::<[usize; 2], VecDeque<usize>>::new();
    let all = jobs.len();
    for job in jobs {
        match unmatched.get_mut(&[job.ends[1], job.ends[0]]).and_then(VecDeque::pop_front).map(|at| &kept[at]) {
            Some(first) if first.request.size == job.request.size => {}
            Some(first) => {
                return Err(job.error(message!(
                    "{} is given, but its size differs from that of {}",
                    setting("symmetric").on(),
                    first.label()
                )));
            }
            None => {
                unmatched.entry(job.ends).or_default().push_back(kept.len());
                kept.push(job);
            }
        }
    }
    notes.push(format!("symmetric: {} pairs are stated both ways, and count once", all - kept.len()));
    Ok(kept)
}
