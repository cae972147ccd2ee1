# Writes the files that the browser test uploads to the folder given, and `expected.json`, which has
# the limits that direct calls give for them.

library(cumau)
folder <- commandArgs(trailingOnly = TRUE)[[1L]]
set.seed(2)

# As a French spreadsheet saves it: a title, semicolons, decimal commas and a Windows code page.
subgroups <- c("s\u00e9v\u00e8re", "<script>alert(1)</script>")
measured <- data.frame(
  groupe = rep(subgroups, each = 2L, length.out = 300L),
  arm = c("Placebo", "Th\u00e9rapie"),
  look = rep(1:2, c(200L, 100L))
)
measured$score <- round(stats::rnorm(300L, 0.15 * (measured$arm != "Placebo"), 0.36), 2L)
rows <- utils::capture.output(utils::write.csv2(measured, row.names = FALSE, quote = FALSE))
rows[[1L]] <- paste(rows[[1L]], "\u00b5g")
text <- paste0(c("R\u00e9sultats", "", rows), "\r\n", collapse = "")
writeBin(iconv(text, "UTF-8", "CP1252", toRaw = TRUE)[[1L]], file.path(folder, "measured.csv"))
measured_fit <- cumau_ci(
  enrichment_design(
    stats::setNames(c(0.5, 0.5), subgroups),
    rule_futility(0.025),
    sizes = c(200, 300),
    sigma = 0.36
  ),
  looks = look_estimates(score ~ arm, measured, "groupe", "look", control = "Placebo")
)

# A workbook with real dates, behind a sheet of notes.
timed <- data.frame(
  Marker = rep(c("high", "low"), each = 2L, length.out = 400L),
  Treatment = c("Control", "Drug"),
  `Date of randomisation` = as.Date("2021-01-04") + sample(600L, 400L, replace = TRUE),
  check.names = FALSE
)
days <- ceiling(stats::rexp(400L, ifelse(timed$Treatment == "Drug", 0.6, 1) / 500))
timed$Days <- pmin(days, as.double(as.Date("2024-03-31") - timed$`Date of randomisation`))
timed$Died <- ifelse(days == timed$Days, "Yes", "No")
sheets <- list(Notes = data.frame(Note = "Simulated"), Patients = timed)
openxlsx::write.xlsx(sheets, file.path(folder, "timed.xlsx"))
timed_fit <- cumau_ci(
  enrichment_design(
    c(high = 0.5, low = 0.5),
    rule_futility(log(0.9)),
    sizes = c(120, 300),
    sigma = 1,
    benefit = "lower"
  ),
  looks = look_estimates(
    Surv(Days, Died == "Yes") ~ Treatment,
    timed,
    "Marker",
    entry = "Date of randomisation",
    cuts = c("2022-06-30", "2024-03-31"),
    control = "Control"
  )
)

plain <- transform(measured, groupe = rep(c("lobar", "basal_ganglia"), each = 2L), arm = 0:1)
utils::write.csv(plain, file.path(folder, "plain.csv"), row.names = FALSE)

# Some responses are unknown, and another column sounds more like the arm than the arm's does.
unknown <- data.frame(
  plain[c("groupe", "look")],
  group = c("Placebo", "Drug"),
  treatment_completed = stats::rbinom(300L, 1L, 0.6),
  response = replace(ifelse(plain$score > 0.1, "Yes", "No"), seq(1L, 300L, 10L), "Unknown")
)
utils::write.csv(unknown, file.path(folder, "unknown.csv"), row.names = FALSE)
known <- unknown[unknown$response != "Unknown", ]
known_fit <- cumau_ci(
  enrichment_design(c(lobar = 0.5, basal_ganglia = 0.5), rule_futility(0.025)),
  looks = look_estimates(response == "Yes" ~ group, known, "groupe", "look", control = "Placebo")
)

saveRDS(measured, file.path(folder, "disguised.csv"))

limits <- function(fit, scale) scale(as.matrix(tidy(fit)[c("conf.low", "conf.high")]))
expected <- list(
  measured = limits(measured_fit, identity),
  timed = limits(timed_fit, exp),
  known = limits(known_fit, identity)
)
jsonlite::write_json(expected, file.path(folder, "expected.json"), digits = NA)
