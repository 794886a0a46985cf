//! What `slotproof` does, as a library: reading files, solving with proofs, auditing, testing other
//! solvers, datasets, comparisons and pictures.
//!
//! Only [`cli`] parses flags or prints. The rest tells an [`Observer`] how it is getting on, and its
//! errors are messages for the user that name the file, the place and the cause: show them with `{:#}`.
//!
//! ```
//! use solver_core::{Conditions, Demand, Instance, Options};
//! use verify_cli::{Audit, Auditing, Finding, Solving};
//!
//! let instance = Instance::under(vec![Demand::new("a", 2, ["x", "y"]), Demand::new("b", 3, ["y"])], Conditions::default())?;
//! let solved = Solving::default().run(&instance, &Options::default(), &())?;
//! let audit = Audit::run(&instance, &solved.claim(&instance)?, None, &Auditing::default())?;
//! assert_eq!((audit.verdict, audit.makespan), (Finding::Optimal, Some(5)));
//! # Ok::<(), anyhow::Error>(())
//! ```

mod audit;
mod blocking;
pub mod cli;
mod compare;
mod cross_check;
mod dataset;
mod draw;
mod exit;
mod explain;
mod export;
mod files;
mod gap;
mod hunt;
mod input;

mod lightpaths;
mod merging;
mod methods;
mod minizinc;
mod moves;
mod observer;
mod outside;
mod pool;
mod shard;
mod solving;
mod text;
mod verify;

pub use audit::{Audit, Auditing, Backing, Finding};
pub use compare::{Comparing, Contender, Report};
pub use dataset::{Filter, Labelling, Records, Writing};
pub use draw::{Drawing, Picture, View};
pub use gap::Distance;
pub use hunt::{Catch, Hunted, Hunting};
pub use input::{
    Case, Corpus, Generating, Generator, Input, Mapped, Mix, Reading, Routes, Submitted, Traffic, TrafficChoices,
    instance_text, read_claim,
};
pub use lightpaths::LightpathTable;
pub use merging::Merging;
pub use methods::{Formulation, Method, rejected_by_checker};
pub use observer::Observer;
pub use outside::{Command, Reply, Solver};
pub use shard::Shard;
#[allow(deprecated, reason = "released programs call it")]
pub use solving::start_from;
pub use solving::{Solved, Solving};
pub use verify::{Sent, Verification, Verifying};

/// The most threads that a run may ask for.
pub const MAX_THREADS: u16 = 1024;

/// The program and its release, as files name it.
const PROGRAM: &str = concat!("slotproof ", env!("CARGO_PKG_VERSION"));
