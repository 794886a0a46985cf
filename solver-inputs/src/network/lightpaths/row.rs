//! One row of a lightpath table.

use crate::network::given_route::GivenRoute;

#[derive(Clone, Debug)]
pub(crate) struct Lightpath {
    pub id: Option<String>,
    pub ends: [Option<String>; 2],
    pub route: Option<GivenRoute>,
    /// `None` if it is blocked.
    pub start: Option<u64>,
    pub slots: Option<u64>,
    pub gbps: Option<f64>,
    pub value: Option<u64>,
    pub place: String,
}
