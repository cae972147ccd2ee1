//! Sweeps random hard problems, and compares the fast path with the fallback on each.
//!
//! Usage: `sweep theorem|looks|cumulative|sequential|closed count [file]`. Theorem 1's slowest rows
//! are written to `file`, as CSV, for the benchmark to time from R.
//! The exit status is 1 if any problem fails.

#[path = "../tests/hard/mod.rs"]
mod hard;

use hard::closed::ClosedTrial;
use hard::theorem::Row;
use hard::trials::{HardTrial, Ordered};
use hard::Problem;
use std::process::ExitCode;
use std::time::{Duration, Instant};

const SLOWEST_KEPT: usize = 50;

struct Findings {
    /// The largest disagreement in each quantity, as a share of its tolerance.
    worst: Vec<f64>,
    failures: u64,
    /// With their seeds.
    times: Vec<(Duration, u64)>,
}

fn check<P: Problem>(seeds: impl Iterator<Item = u64>) -> Findings {
    let mut findings =
        Findings { worst: vec![0.0; P::QUANTITIES.len()], failures: 0, times: Vec::new() };
    for seed in seeds {
        let problem = P::random(seed);
        match problem.disagreement() {
            Ok(shares) if shares.iter().all(|&share| share <= 1.0) => {
                findings
                    .worst
                    .iter_mut()
                    .zip(shares)
                    .for_each(|(worst, new)| *worst = worst.max(new));
            }
            outcome => {
                findings.failures += 1;
                println!("seed {seed} failed: {outcome:.2?}");
            }
        }
        let time = || {
            let start = Instant::now();
            let _ = std::hint::black_box(problem.interval());
            start.elapsed()
        };
        findings.times.push((time().min(time()), seed));
    }
    findings
}

/// Prints what two threads find. The times come back slowest first.
fn sweep<P: Problem + 'static>(count: u64) -> Result<Findings, &'static str> {
    let odd = std::thread::spawn(move || check::<P>((1..count).step_by(2)));
    let mut all = check::<P>((0..count).step_by(2));
    let odd = odd.join().map_err(|_| "the sweep panicked")?;
    all.failures += odd.failures;
    all.times.extend(odd.times);
    all.times.sort_unstable_by(|a, b| b.cmp(a));

    println!(
        "{} of {count} failed. Largest disagreement, as a share of the tolerance:",
        all.failures
    );
    for (i, name) in P::QUANTITIES.iter().enumerate() {
        println!("  {name:<18}{:.3}", all.worst[i].max(odd.worst[i]));
    }
    if let (Some(slowest), Some(median)) = (all.times.first(), all.times.get(all.times.len() / 2)) {
        println!(
            "One interval: median {:?}, slowest {:?} (seed {})",
            median.0, slowest.0, slowest.1
        );
    }
    Ok(all)
}

fn as_csv(times: &[(Duration, u64)]) -> String {
    let mut text = String::from("seed,estimate,se1,se2,level,lower,upper\n");
    for &(_, seed) in times.iter().take(SLOWEST_KEPT) {
        let Row { estimate, se1, se2, alpha, bounds, .. } = Row::random(seed);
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
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let count = arguments.get(1).ok_or("name the kind of problem, and how many")?.parse()?;
    let findings = match arguments[0].as_str() {
        "theorem" => sweep::<Row>(count)?,
        "looks" => sweep::<HardTrial<false>>(count)?,
        "cumulative" => sweep::<HardTrial<true>>(count)?,
        "sequential" => sweep::<Ordered>(count)?,
        "closed" => sweep::<ClosedTrial>(count)?,
        _ => return Err("the kinds are theorem, looks, cumulative, sequential and closed".into()),
    };
    if let Some(file) = arguments.get(2) {
        std::fs::write(file, as_csv(&findings.times))?;
    }
    Ok(if findings.failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
