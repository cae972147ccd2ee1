//! Sweeps random hard cases, and compares the fast path with the fallback on each.
//!
//! Usage: `sweep [cases] [file]`. The slowest cases are written to `file`, as CSV, for the
//! benchmark to time from R. The exit status is 1 if any case fails.

#[path = "../tests/hard_cases/mod.rs"]
mod hard_cases;

use cumau_core::{Alternative, Method, Path};
use hard_cases::{Case, QUANTITIES};
use std::process::ExitCode;
use std::time::{Duration, Instant};

const SLOWEST_KEPT: usize = 50;

#[derive(Default)]
struct Findings {
    /// The largest disagreement in each quantity, as a share of its tolerance.
    worst: [f64; QUANTITIES.len()],
    failures: u64,
    times: Vec<(Duration, u64)>,
}

fn sweep(seeds: impl Iterator<Item = u64>) -> Findings {
    let mut findings = Findings::default();
    for seed in seeds {
        let case = Case::random(seed);
        match case.disagreement() {
            Ok(shares) if shares.iter().all(|&share| share <= 1.0) => {
                findings.worst = std::array::from_fn(|i| findings.worst[i].max(shares[i]));
            }
            outcome => {
                findings.failures += 1;
                println!("case {seed} failed: {outcome:?} for {case:?}");
            }
        }
        findings.times.push((time_interval(&case).min(time_interval(&case)), seed));
    }
    findings
}

fn time_interval(case: &Case) -> Duration {
    let start = Instant::now();
    let interval = |observation: cumau_core::Observation| {
        observation.interval(Method::Cumau, Alternative::TwoSided, case.level()?)
    };
    let _ = std::hint::black_box(case.observation(Path::Fast).and_then(interval));
    start.elapsed()
}

fn as_csv(times: &[(Duration, u64)]) -> String {
    let mut text = String::from("case,estimate,se1,se2,level,lower,upper\n");
    for &(_, seed) in times {
        let Case { estimate, se1, se2, alpha, bounds, .. } = Case::random(seed);
        for (lower, upper) in bounds {
            text += &format!(
                "{seed},{estimate:e},{se1:e},{se2:e},{:e},{lower:e},{upper:e}\n",
                1.0 - alpha
            );
        }
    }
    text
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let cases: u64 = arguments.next().map_or(Ok(1_000_000), |text| text.parse())?;
    let odd = std::thread::spawn(move || sweep((1..cases).step_by(2)));
    let even = sweep((0..cases).step_by(2));
    let odd = odd.join().map_err(|_| "the sweep panicked")?;

    let failures = even.failures + odd.failures;
    println!(
        "{cases} cases, {failures} failed. Largest disagreement, as a share of the tolerance:"
    );
    for (i, name) in QUANTITIES.iter().enumerate() {
        println!("  {name:<18}{:.3}", even.worst[i].max(odd.worst[i]));
    }
    let mut times = [even.times, odd.times].concat();
    times.sort_unstable_by(|a, b| b.cmp(a));
    if let (Some(slowest), Some(median)) = (times.first(), times.get(times.len() / 2)) {
        println!(
            "C-UMAU interval: median {:?}, slowest {:?} (case {})",
            median.0, slowest.0, slowest.1
        );
    }
    if let Some(file) = arguments.next() {
        std::fs::write(file, as_csv(&times[..SLOWEST_KEPT.min(times.len())]))?;
    }
    Ok(if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
