# Running scenarios, here or on the user's future plan, with a progress bar.

# A list with each scenario's tally.
run_scenarios <- function(plan, effect, seeds, nsim, threads) {
  scenarios <- lapply(seq_along(seeds), function(i) list(effect = effect[i, ], seed = seeds[[i]]))
  report <- progress_bar("Simulating trials", nsim * length(scenarios))
  if (length(scenarios) > 1L && has_future_plan()) {
    run_on_workers(scenarios, plan, nsim, threads, report)
  } else {
    lapply(scenarios, run_scenario, plan, nsim, threads, report)
  }
}

run_scenario <- function(scenario, plan, nsim, threads, report = identity) {
  run <- from_rust(rust_start_run(plan, scenario$effect, scenario$seed))$run
  done <- 0
  while (done < nsim) {
    tally <- from_rust(rust_advance_run(run, nsim, threads))
    report(tally$done - done)
    done <- tally$done
    allow_interrupt()
  }
  tally
}

# Whoever has set a plan has loaded the package.
has_future_plan <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

run_on_workers <- function(scenarios, plan, nsim, threads, report) {
  # A few batches a worker balance the load, and let the bar move, at little cost.
  batch_count <- min(length(scenarios), 4 * future::nbrOfWorkers())
  batches <- split(scenarios, ceiling(seq_along(scenarios) * batch_count / length(scenarios)))
  futures <- list()
  collected <- list()
  # After an interrupt or an error, this file tells the workers that can see it to give up.
  # Unlike future::cancel(), it works with any version of future, and needs no signal.
  stop_file <- tempfile("cumau-stop-")
  on.exit(if (length(collected) < length(batches)) file.create(stop_file))
  collect_next <- function() {
    i <- length(collected) + 1L
    collected[[i]] <<- future::value(futures[[i]])
    report(nsim * length(batches[[i]]))
  }
  for (batch in batches) {
    futures[[length(futures) + 1L]] <- future::future(
      quote(do.call(run, arguments)),
      substitute = FALSE,
      globals = list(run = run_batch, arguments = list(batch, plan, nsim, threads, stop_file)),
      packages = "cumau"
    )
    while (
      length(collected) < length(futures) &&
        future::resolved(futures[[length(collected) + 1L]], timeout = 0.01)
    ) {
      collect_next()
    }
  }
  while (length(collected) < length(futures)) {
    collect_next()
  }
  unlist(collected, recursive = FALSE)
}

# A worker's share. It is NULL if the caller has stopped waiting for it.
run_batch <- function(scenarios, plan, nsim, threads, stop_file) {
  callCC(function(give_up) {
    check <- function(trials) if (file.exists(stop_file)) give_up(NULL)
    lapply(scenarios, run_scenario, plan, nsim, threads, check)
  })
}
