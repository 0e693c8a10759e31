//! A progress bar on standard error, shown only on a terminal and only for long work.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that is over sooner shows no bar.
const QUIET_TIME: Duration = Duration::from_millis(400);

/// Vanishes when dropped.
pub struct Bar {
    bar: ProgressBar,
    started: Instant,
    shown: std::sync::Once,
}

impl Bar {
    pub fn new() -> Self {
        let bar = ProgressBar::hidden();
        Self { bar, started: Instant::now(), shown: std::sync::Once::new() }
    }
}

impl hoplabel::Progress for Bar {
    fn begin(&self, stage: &str, steps: u64) {
        // Without a known end, it counts.
        let template = if steps == 0 {
            "{msg} {pos} {elapsed}"
        } else {
            "{msg} {wide_bar} {percent:>3}% {elapsed}"
        };
        self.bar.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
        self.bar.set_message(stage.to_owned());
        self.bar.set_position(0);
        self.bar.set_length(steps);
        self.advance(0);
    }

    fn advance(&self, steps: u64) {
        if !self.shown.is_completed() && self.started.elapsed() > QUIET_TIME {
            self.shown.call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
        self.bar.inc(steps);
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
