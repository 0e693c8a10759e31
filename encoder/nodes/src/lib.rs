//! Putting labels on nodes, and managing the running network.
//!
//! - A [`Provisioning`] makes each node's record. [`provision`] writes those as flash images, and
//!   [`flash`] puts one on a chip.
//! - A [`Host`] talks to a running network through one node, to [ping](Host::ping),
//!   [trace](Host::trace), [`check`] the wiring or [`update`] the records.
//! - [`discover`] has a network describe itself, so that blank boards can be loaded without a cable list.
//! - An [`Endpoint`] sends and receives an application's data through a host.
//! - An [`Emulator`] runs a network, under QEMU or in this process.
//!
//! ```
//! use hoplabel_nodes::{Emulator, EmulatorOptions, Provisioning};
//! use hoplabel_encoder::{EncodeOptions, Silent, encode, generate};
//!
//! let table = encode(generate::network("ring", "5", 0)?, &EncodeOptions::default(), &Silent)?.table;
//! let mut emulator = Emulator::native(&Provisioning::new(&table), EmulatorOptions::default())?;
//! let (from, to) = (emulator.find("0")?, emulator.find("1")?);
//! emulator.cut(from, to)?;
//! emulator.settle()?;
//! let journeys = emulator.trace(&[(from, to)])?;
//! assert!(journeys[0].delivered);
//! assert_eq!(journeys[0].path.len(), 5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bypass;
mod check;
mod counters;
mod discover;
mod emulator;
mod endpoint;
mod error;
mod firmware;
mod health;
mod host;
mod image;
mod key;
mod manifest;
mod placement;
mod probe;
mod provision;
mod record;
mod repair;
mod survey;
mod update;

pub use check::{Checked, Difference, DifferenceKind, check};
pub use counters::{LinkCounters, read_counters, read_link_counters};
pub use discover::{CommissionOptions, Discovery, IDENTIFY_TIME, discover};
#[cfg(unix)]
pub use emulator::Terminal;
pub use emulator::{Emulator, EmulatorOptions, HostPort, Spread};
pub use endpoint::{Endpoint, Received};
pub use error::{Doubt, Error, Lack, ModelError, Remedy, UpdateOption};
pub use firmware::Firmware;
pub use hoplabel_router::confirm::{MessageId, Outcome};
pub use hoplabel_router::wire::{Key, LinkErrors, PortHealth, Serial};
pub use hoplabel_router::{Cause, Counters};
pub use host::{Host, Journey, Line, SerialLine};
pub use image::Format;
pub use key::{create_key, read_key};
pub use probe::{ProbeOptions, flash, flash_blank};
pub use provision::{provision, provision_blank};
pub use record::Provisioning;
pub use update::{UpdateOptions, UpdatePlan, Updated, update};
