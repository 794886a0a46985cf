//! Routes as files state them.

/// A route that the user supplies.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum GivenRoute {
    Nodes(Vec<String>),
    Links(Vec<String>),
    /// There is one node more than links, and the two must agree.
    Both {
        nodes: Vec<String>,
        links: Vec<String>,
    },
    /// The shortest path that repeats no node and passes these in order.
    Via(Vec<Hop>),
}

impl GivenRoute {
    /// All its nodes, if it names them.
    pub fn nodes(&self) -> Option<&[String]> {
        if let Self::Nodes(nodes) | Self::Both { nodes, .. } = self { Some(nodes) } else { None }
    }
}

/// A node or a part of a link.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hop {
    pub name: String,
    pub kind: HopKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HopKind {
    Strict,
    /// A wish, which is dropped if the network has no such thing.
    Loose,
    /// An element of the network as GNPy has designed it, which has more elements than its file.
    Designed,
}
