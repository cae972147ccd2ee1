//! Sharing numbered blocks of work among threads, a short while at a time.
//!
//! Returning to R often lets R see interrupts and draw progress. The threads live for one call
//! only: a lasting pool would hang in a child that `parallel::mclapply()` forked.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

const TIME_SLICE: Duration = Duration::from_millis(100);
const MAX_THREADS: u64 = 256;

/// Runs `work` on the first blocks of `items`, and returns their results in order.
/// It always does one block, and starts no more once the time slice is over.
pub fn first_blocks<T: Send>(
    items: Range<u64>,
    block_size: u64,
    threads: u64,
    work: impl Fn(Range<u64>) -> T + Sync,
) -> Vec<T> {
    let deadline = Instant::now() + TIME_SLICE;
    let next = AtomicU64::new(items.start);
    let take_blocks = || {
        let mut done = Vec::new();
        while done.is_empty() || Instant::now() < deadline {
            let start = next.fetch_add(block_size, Ordering::Relaxed);
            if start >= items.end {
                break;
            }
            done.push((start, work(start..items.end.min(start + block_size))));
        }
        done
    };
    let blocks = (items.end.saturating_sub(items.start) + block_size - 1) / block_size;
    let mut done = thread::scope(|scope| {
        // If the system has no thread to spare, the others do its share.
        let helpers: Vec<_> = (1..threads.min(blocks).min(MAX_THREADS))
            .filter_map(|_| thread::Builder::new().spawn_scoped(scope, take_blocks).ok())
            .collect();
        let mut done = take_blocks();
        for helper in helpers {
            done.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        done
    });
    done.sort_unstable_by_key(|&(start, _)| start);
    done.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slices_cover_every_item_once_and_in_order() {
        for threads in [1, 2, 7] {
            let mut seen: Vec<u64> = Vec::new();
            while seen.len() < 1000 {
                let slow_block = |block: Range<u64>| {
                    thread::sleep(TIME_SLICE / 20);
                    block
                };
                seen.extend(
                    first_blocks(seen.len() as u64..1000, 16, threads, slow_block)
                        .into_iter()
                        .flatten(),
                );
            }
            assert!(seen.into_iter().eq(0..1000));
        }
    }
}
