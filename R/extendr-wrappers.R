# Generated from src/rust by tools/generate.sh: do not edit by hand.

#' @useDynLib cumau, .registration = TRUE
NULL

rust_closed <- function(trial) .Call(wrap__rust_closed, trial)
rust_crossing <- function(request) .Call(wrap__rust_crossing, request)
rust_floors <- function(plan) .Call(wrap__rust_floors, plan)
rust_outlook <- function(request) .Call(wrap__rust_outlook, request)
rust_expect <- function(truth, effect, path) .Call(wrap__rust_expect, truth, effect, path)
rust_start_search <- function(request) .Call(wrap__rust_start_search, request)
rust_advance_search <- function(run, threads) .Call(wrap__rust_advance_search, run, threads)
rust_start_run <- function(plan, effect, seed) .Call(wrap__rust_start_run, plan, effect, seed)
rust_advance_run <- function(run, nsim, threads) .Call(wrap__rust_advance_run, run, nsim, threads)
rust_run_errors <- function(run, trials) .Call(wrap__rust_run_errors, run, trials)
rust_run_patients <- function(run, trial) .Call(wrap__rust_run_patients, run, trial)
rust_theorem <- function(task, rows, done, threads) .Call(wrap__rust_theorem, task, rows, done, threads)
rust_decide <- function(look) .Call(wrap__rust_decide, look)
rust_rule_scale <- function(look) .Call(wrap__rust_rule_scale, look)
rust_laws <- function(trial) .Call(wrap__rust_laws, trial)
rust_solve <- function(laws, task) .Call(wrap__rust_solve, laws, task)
