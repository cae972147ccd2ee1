library(testthat)
library(cumau)

test_check("cumau")
