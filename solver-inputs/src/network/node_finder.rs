//! Finds the node that a demand file means by a name.

use super::topology::{Network, NodeKey, folded, whole_id};
use crate::notes::{some_of, warning};
use solver_check::internal::setting;
use solver_check::{Message, message};
use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

/// Finds nodes by the names that demands give them.
pub(crate) struct NodeFinder<'a> {
    network: &'a Network,
    meanings: HashMap<String, Vec<usize>>,
    /// The names that were taken for others, each with that other.
    near_misses: RefCell<BTreeSet<(String, String)>>,
    /// For each folded name, the names that have it. It is filled at the first miss.
    folds: std::cell::OnceCell<HashMap<String, Vec<String>>>,
}

impl<'a> NodeFinder<'a> {
    pub fn new(network: &'a Network, key: NodeKey) -> Self {
        let mut meanings: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, node) in network.nodes.iter().enumerate() {
            let names = match key {
                NodeKey::Auto => node.aliases.iter().chain([&node.id]).cloned().collect(),
                NodeKey::Id => vec![node.id.clone()],
                NodeKey::Label => node.aliases.clone(),
                NodeKey::Position => vec![index.to_string()],
            };
            for name in names {
                let nodes = meanings.entry(name).or_default();
                if nodes.last() != Some(&index) {
                    nodes.push(index);
                }
            }
        }
        Self { network, meanings, near_misses: RefCell::default(), folds: Default::default() }
    }

    /// The one known name that differs from `name` only in case, spacing or the way a number is written.
    fn near_miss(&self, name: &str) -> Option<&Vec<usize>> {
        let folds = self.folds.get_or_init(|| {
            let mut folds = HashMap::<String, Vec<String>>::new();
            for known in self.meanings.keys() {
                folds.entry(folded(known)).or_default().push(known.clone());
            }
            folds
        });
        let [known] = &folds.get(&folded(name))?[..] else { return None };
        if whole_id(name).is_none() {
            self.near_misses.borrow_mut().insert((name.into(), known.clone()));
        }
        self.meanings.get(known)
    }

    pub fn warning(&self) -> Option<Message> {
        let pairs: Vec<String> =
            self.near_misses.borrow().iter().map(|(name, known)| format!("{name:?} as {known:?}")).collect();
        (!pairs.is_empty()).then(|| {
            warning(format!(
                "names that differ from a node's only in case or spacing are taken as it: {}",
                some_of(&pairs)
            ))
        })
    }

    pub fn find(&self, name: &str) -> std::result::Result<usize, Message> {
        let id = |&node: &usize| format!("{:?}", self.network.nodes[node].id);
        match self.meanings.get(name).or_else(|| self.near_miss(name)).map(Vec::as_slice) {
            Some(&[node]) => Ok(node),
            Some(nodes) => {
                let ids: Vec<String> = nodes.iter().map(id).collect();
                Err(message!(
                    "{name:?} could mean the nodes with ids {}: give ids, or choose with {}",
                    some_of(&ids),
                    setting("node-key")
                ))
            }
            None => {
                let hint = if name == "0" {
                    message!("; if the demands count nodes from 0, use {}", setting("node-key").word("position"))
                } else {
                    Message::default()
                };
                Err(message!(
                    "unknown node {name:?}: the network's ids run from {} to {}{}",
                    id(&0),
                    id(&(self.network.nodes.len() - 1)),
                    hint
                ))
            }
        }
    }
}
