//! Times and memory. Times are only ever reported as multiples of one breadth-first search.

use std::time::{Duration, Instant};

use hoplabel::Network;
use hoplabel_tests::oracle::Oracle;
use nix::sys::resource::{UsageWho, getrusage};
use nix::time::ClockId;

/// Short work is repeated for about this long, and the median is taken.
const REPEAT_FOR: Duration = Duration::from_millis(400);

/// The seconds that some work took.
#[derive(Clone, Copy, Debug)]
pub struct Time {
    pub wall: f64,
    /// Summed over this process's threads.
    pub cpu: f64,
}

/// Runs `work` once.
pub fn once<T>(work: impl FnOnce() -> T) -> (T, Time) {
    let cpu = || Duration::from(ClockId::CLOCK_PROCESS_CPUTIME_ID.now().expect("the clock exists"));
    let (wall_start, cpu_start) = (Instant::now(), cpu());
    let result = work();
    (
        result,
        Time { wall: wall_start.elapsed().as_secs_f64(), cpu: (cpu() - cpu_start).as_secs_f64() },
    )
}

/// The last result of `work` and its median time. `input` is not timed.
pub fn median<I, T>(mut input: impl FnMut() -> I, mut work: impl FnMut(I) -> T) -> (T, Time) {
    let (start, mut times) = (Instant::now(), Vec::new());
    loop {
        let input = input();
        let (result, time) = once(|| std::hint::black_box(work(input)));
        times.push(time);
        if start.elapsed() > REPEAT_FOR {
            times.sort_by(|a, b| a.wall.total_cmp(&b.wall));
            return (result, times[(times.len() - 1) / 2]);
        }
    }
}

/// The seconds of one breadth-first search, from sources all over the network.
pub fn search_seconds(network: &Network) -> f64 {
    let (oracle, mut rng) = (Oracle::new(network), fastrand::Rng::with_seed(1));
    let (mut hops, mut queue) = (Vec::new(), Vec::new());
    let source = || rng.usize(..network.node_count());
    median(source, |source| oracle.breadth_first(source, &mut hops, &mut queue)).1.wall
}

/// The most memory that this process, or any child that has ended, ever held.
pub fn peak_megabytes(who: UsageWho) -> f64 {
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    getrusage(who).expect("the call is valid").max_rss() as f64 * unit / 1e6
}
