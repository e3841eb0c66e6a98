//! Campaigns of radiation upsets: many runs of one program, each with other bits flipped.
//!
//! ```
//! use std::ops::ControlFlow::Continue;
//!
//! use leonid_emu::{Options, loader::Image};
//! use leonid_tools::guess;
//! use leonid_tools::upset::{Campaign, Outcome, Plan};
//!
//! let images = [Image::read("../emu/examples/guests/greeter.srec")?];
//! let mut guest = guess::boot(&images, Options::default())?;
//! let mut plan = Plan::default();
//! plan.until = vec!["Who is there?".into()];
//! let campaign = Campaign::prepare(&mut guest, &images, &plan, |_| Continue(()))?;
//!
//! let mut masked = 0;
//! campaign.run(0..50, 2, |records| {
//!     masked += records.iter().filter(|it| it.outcome == Outcome::Masked).count();
//!     Continue(())
//! })?;
//! assert!((1..50).contains(&masked));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Record`] depends only on the guest, the [`Plan`] and the run's number. Checkpoints, early
//! ends, threads and shards change how soon it comes, and never what it says. To keep that so,
//! every decision is taken at a cycle that was asked for, and none at the cycle where a pause fell.

mod campaign;
mod clean;
mod course;
mod dice;
mod error;
mod judge;
mod linked;
mod moments;
mod output;
mod plan;
mod record;
mod report;
mod results;
mod targets;
mod trial;

pub use campaign::{Campaign, Replay};
pub use error::CampaignError;
pub use plan::{Plan, Target};
pub use record::{FORMAT, Flip, Identity, Outcome, Record};
pub use report::Report;
pub use results::{ResultsError, Resumption, Shard, find_run};
