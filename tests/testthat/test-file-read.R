skip_without_readers()

plain_lines <- c("group,arm,score", "s\u00e9v\u00e8re,Drug,1.5", "mild,Placebo,-2")
plain_cells <- list(group = c("s\u00e9v\u00e8re", "mild"), arm = c("Drug", "Placebo"))

test_that("text is read alike however it was saved", {
  with_mark <- replace(plain_lines, 1L, paste0("\ufeff", plain_lines[[1L]]))
  files <- list(
    local_bytes(with_mark, ending = "\r\n"),
    local_bytes(with_mark, "UTF-16LE"),
    local_bytes(with_mark, "UTF-16BE"),
    local_bytes(gsub(",", "\t", plain_lines), "UTF-16LE"),
    local_bytes(plain_lines, "CP1252", "\r"),
    local_bytes(c("sep=;", chartr(",.", ";,", plain_lines), ";;")),
    local_bytes(c("A trial, exported", "", append(plain_lines, c("", "  "), 2L))),
    local_bytes(paste0("\"", gsub(",", "\", \"", plain_lines), "\",")),
    local_bytes(gsub("\u00e9", "e\u0301", plain_lines))
  )
  for (file in files) {
    table <- read_quietly(file, encoding = "CP1252")
    expect_identical(lapply(table, identity), c(plain_cells, list(score = c(1.5, -2))))
  }
})

test_that("a code page is asked about, with the spellings", {
  file <- local_bytes(c("a;b", "\u043b\u0435\u0433\u043a\u0430\u044f;1"), "CP1251")
  expect_refusal(read_trial_data(file), "Give `encoding`")
  expect_refusal(read_trial_data(file), "\"CP1251\" for \u043b\u0435\u0433")
  answered <- expect_silent(read_trial_data(file, encoding = "windows-1251"))
  expect_identical(answered$a, "\u043b\u0435\u0433\u043a\u0430\u044f")
  expect_refusal(read_trial_data(file, encoding = "UTF-8"), "not in the `encoding`")
})

test_that("quotes and line breaks in a cell lose no row", {
  lines <- c("id,note,x", "1,5'10\",7", "2,\"a, \"\"b\"\"\nc\",8", "3,\"open,9", "4,6' 1\" tall,10")
  table <- read_lines(lines)
  expect_identical(table$x, c(7, 8, 9, 10))
  expect_identical(table$note[1:2], c("5'10\"", "a, \"b\"\nc"))
})

test_that("units, totals and notes are left out with a warning, and patients never", {
  body <- c("P1,Drug,70", "P2,Placebo,80", "P3,Drug,75")
  table <- read_lines(c("id,arm,weight", ",,kg", body, "Total,,225", "* as weighed"))
  expect_identical(table$weight, c(70, 80, 75))
  expect_identical(substr(attr(table, "cautions"), 1L, 5L), c("Row 2", "Row 6", "Row 7"))
  expect_identical(nrow(read_lines(c("id,arm,weight", "P0,Drug,ND", body, "P4,,"))), 5L)
})

test_that("a file's cautions stay with the estimates, and clean files have none", {
  patients <- make_patients()
  estimate <- function(data) stage_estimates(score ~ arm, data, "group", control = "placebo")
  clean <- expect_silent(read_trial_data(local_csv(patients)))
  expect_equal(columns_of(clean), patients)
  expect_identical(attr(estimate(clean), "cautions"), character())
  noted <- read_lines(c(readLines(local_csv(patients)), "* not yet checked"))
  expect_match(cautions_of(estimate(noted[noted$age > 50, ])), "not yet checked")
})

test_that("arguments are checked", {
  file <- local_bytes(plain_lines)
  expect_refusal(read_trial_data(dirname(file)), "`file` must be")
  expect_refusal(read_trial_data(file, "Data"), "must be named")
  expect_refusal(read_trial_data(file, encoding = "Klingon"), "`encoding` must be")
  expect_refusal(read_trial_data(file, date_order = "dym"), "`date_order` must be")
  expect_refusal(read_trial_data(file, missing = sum), "`missing` must be")
  expect_refusal(read_trial_data(file, missing = list(scor = 1)), "scor")
})

test_that("a file that is no table is refused with its cause", {
  refusal <- function(content) conditionMessage(expect_error(read_lines(content)))
  expect_match(refusal(raw()), "empty")
  expect_match(refusal("a,b"), "no rows")
  expect_match(refusal(c("just words", "and more")), "No columns")
  expect_match(refusal(c("1,a,0.5", "1,b,0.2")), "No row names the columns")
  expect_match(refusal(c("arm,score,look", "a,1,1", "b,2,5,1", "a,3,1")), "Row 3 has 4 cells")
  expect_match(refusal(c(charToRaw("a,b\n\u00e9,1\n\u00e9,2\n"), as.raw(233L))), "line 4")
  expect_match(refusal(as.raw(c(0x50, 0x4b, 3, 4, 1:40))), "not a kind of file")
  for (compress in list(FALSE, "gzip", "bzip2", "xz")) {
    path <- withr::local_tempfile(fileext = ".csv")
    saveRDS(data.frame(a = 1, b = 2), path, compress = compress)
    expect_refusal(read_trial_data(path), "never read")
  }
})

test_that("two rows of names are joined, whichever has more, and a patient is never one", {
  body <- c("P1,Drug,1,2,Y,N", "P2,Placebo,3,4,N,N", "P3,Drug,5,6,Y,Y")
  joined <- c("id", "arm", "Score 0", "Score 12", "Well Day 1", "Well Day 2")
  headers <- list(
    c("id,arm,Score,,Well,", ",,0,12,Day 1,Day 2"),
    c("id,arm,Score,Score,Well,Well", ",,0,12,Day 1,Day 2")
  )
  for (header in headers) {
    table <- read_lines(c(header, body))
    expect_named(table, joined)
    expect_identical(table$`Score 12`, c(2, 4, 6))
  }
  table <- read_lines(c(",,Score,,Well,", "id,arm,Before,After,Before,After", body))
  expect_identical(names(table)[4:5], c("Score After", "Well Before"))
  expect_identical(nrow(read_lines(c("id,arm,x,x,well,", body, body))), 6L)
  labels <- c("Patient,Arm given,First,Last,Well?,Still well?", "{id},{arm},{a},{b},{c},{d}")
  expect_identical(read_lines(c("id,arm,a,b,c,d", labels, body))$b, c(2, 4, 6))
})

test_that("what stands only in a patient's first row counts for the others, but as no outcome", {
  patients <- cbind(record_id = 1:240, make_patients()[c("group", "arm", "age", "score")])
  later <- transform(patients, group = NA, arm = NA, age = NA, visit = "month 6")
  visits <- rbind(transform(patients, score = 0, visit = "baseline"), later)
  table <- read_quietly(local_csv(visits[order(visits$record_id), ], na = ""))
  expect_match(cautions_of(table), "\"group\", \"arm\", \"age\" stand only in the first row")
  estimate <- function(formula, data) {
    columns_of(stage_estimates(formula, data, "group", control = "placebo"))
  }
  at_end <- table[table$visit == "month 6", ]
  expect_equal(estimate(score ~ arm + age, at_end), estimate(score ~ arm + age, patients))
  expect_refusal(estimate(age ~ arm, at_end), "only in each patient's first row")
  at_start <- table[table$visit == "baseline", ]
  expect_equal(estimate(age ~ arm, at_start), estimate(age ~ arm, patients))

  # One later value shows that the blanks are missing values.
  visits$age[[300L]] <- 70
  expect_identical(sum(is.na(read_quietly(local_csv(visits))$age)), 239L)
  expect_silent(read_trial_data(local_csv(visits[1:242, ])))
})

test_that("a column's name may hold letters that the locale lacks", {
  patients <- make_patients()
  expected <- stage_estimates(score ~ arm, patients, "group", control = "placebo")
  file <- local_bytes(sub("score", "score \u00b5g", readLines(local_csv(patients))))
  withr::local_locale(c(LC_CTYPE = "C"))
  table <- read_trial_data(file)
  outcome <- suppressWarnings(as.symbol(names(table)[[7L]]))
  formula <- stats::reformulate("arm", outcome)
  expect_equal(stage_estimates(formula, table, "group", control = "placebo")$se, expected$se)
})

test_that("the quick pass for regular text agrees with the careful one", {
  withr::local_seed(3)
  pieces <- c("a", "", "1.5", "\"b\"", "\"c,d\"", "\u00e9", " e", "5'1\"", "\"f\ng\"", "h,i", "\"")
  line <- function() paste(sample(pieces, 3L, TRUE, rep(c(8, 1), c(7L, 4L))), collapse = ",")
  texts <- replicate(200L, paste0(replicate(4L, line()), "\n", collapse = ""))
  quick <- lapply(texts, regular_counts, ",")
  is_regular <- lengths(quick) > 0L
  expect_true(any(is_regular) && !all(is_regular))
  guarded <- lapply(texts[is_regular], guard_quotes, ",")
  expect_identical(guarded, lapply(texts[is_regular], charToRaw))
  expect_identical(lapply(guarded, count_cells, ","), quick[is_regular])
})
