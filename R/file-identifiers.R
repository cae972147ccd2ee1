# The columns that tell one patient from another.

# Names without case or punctuation, to recognise a column by any of its usual spellings.
bare_names <- function(data) {
  name_key(gsub("[^A-Za-z0-9]", "", names(data), useBytes = TRUE))
}

# The usual names of a patient's identifier, the surest first, as `bare_names()` writes them.
identifier_names <- c(
  "^uniquesubj(ect)?id(entifier)?$|^usubjid$",
  paste0(
    "^(study|trial|unique)?(subj|subject|pat|patient|patienten|pt|participant|person|record)",
    "(id|identifier|no|nr|num|number|nummer|code)$"
  ),
  "^(subj|subject|patient|participant|pid|sid|subid|mrn|id(patient|subject|participant))$",
  "^(rand|randomi[sz]ation|screening|enrol+ment|case)(id|no|nr|num|number)$",
  "^id(no|nr|num|number)?$"
)

# In CDISC these name the study, and in many a spreadsheet the patient.
study_names <- "^(study|trial)(id|no|nr|num|number)$"

# The position of the column that tells patients apart, or `NULL`.
identifier_position <- function(data) {
  # A column called "patient" may be a flag.
  is_usable <- vapply(data, function(x) is.atomic(x) && length(dim(x)) < 2L && !is.logical(x), NA)
  keys <- replace(bare_names(data), !is_usable, "")
  has_many <- function(position) {
    length(unique(data[[position]])) > max(10, length(data[[position]]) / 20)
  }
  positions <- c(
    unlist(lapply(identifier_names, grep, keys)),
    Filter(has_many, grep(study_names, keys))
  )
  if (length(positions) > 0L) positions[[1L]]
}

# Patients may be numbered afresh in each of these.
numbering_names <- "^(site|centre|center|clinic|hospital|study|trial)(id|no|nr|num|number)?$"
