# The columns that tell one patient from another.

# Names without case or punctuation, to recognise a column by any of its usual spellings.
bare_names <- function(data) {
  tolower(gsub("[^A-Za-z0-9]", "", names(data), useBytes = TRUE))
}

# The usual names of a patient's identifier, the surest first, as `bare_names()` writes them.
identifier_names <- c(
  "^uniquesubj(ect)?id(entifier)?$|^usubjid$",
  "^(subj|subject|pat|patient|pt|participant)(id|identifier|no|nr|num|number|code)$",
  "^(subj|subject|patient|participant|pid|sid|subid|personid|recordid|randid|randno)$",
  "^id$"
)

# Patients may be numbered afresh in each of these.
numbering_names <- "^(site|centre|center|clinic|hospital|study|trial)(id|no|nr|num|number)?$"
