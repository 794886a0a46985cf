//! One row of a lightpath table.

use crate::network::given_route::GivenRoute;
use solver_check::Error;
use solver_check::internal::Result;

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

impl Lightpath {
    pub fn value(&self) -> Result<Option<u64>> {
        if self.value == Some(0) {
            return Err(Error::input(&self.place, "its value is 0, but values are whole numbers from 1"));
        }
        Ok(self.value)
    }
}
