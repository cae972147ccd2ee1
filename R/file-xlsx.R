# What readxl does not tell of a workbook in Excel's XML format.

# Each sheet, as `new_sheet()` makes it.
xlsx_sheets <- function(path) {
  require_package("xml2", "to read workbooks")
  parts <- utils::unzip(path, list = TRUE)
  read <- function(is_wanted) read_part(path, parts[which(is_wanted)[[1L]], ])
  nodes <- function(pattern, name) {
    document <- xml2::read_xml(read(grepl(pattern, parts$Name)), options = "NONET")
    xml2::xml_find_all(document, sprintf("//*[local-name() = '%s']", name))
  }
  links <- nodes("workbook[^/]*[.]xml[.]rels$", "Relationship")
  lapply(nodes("workbook[^/]*[.]xml$", "sheet"), function(sheet) {
    link <- links[[match(xml2::xml_attr(sheet, "id"), xml2::xml_attr(links, "Id"))]]
    is_hidden <- xml2::xml_attr(sheet, "state", default = "visible") != "visible"
    if (basename(xml2::xml_attr(link, "Type")) != "worksheet") {
      return(new_sheet(is_hidden, is_grid = FALSE))
    }
    target <- sub("^[./]*", "/", xml2::xml_attr(link, "Target"))
    xlsx_grid(rawToChar(read(endsWith(paste0("/", parts$Name), target))), is_hidden)
  })
}

read_part <- function(path, part) {
  connection <- withr::local_connection(unz(path, part$Name, "rb"))
  readBin(connection, "raw", part$Length)
}

# By patterns, as a large sheet's tree would take many times its size in memory.
xlsx_grid <- function(xml, is_hidden) {
  find <- function(pattern) {
    regmatches(xml, gregexpr(pattern, xml, perl = TRUE, useBytes = TRUE))[[1L]]
  }
  tags <- function(name) find(sprintf("<(?:\\w+:)?%s(?=[\\s/>])[^>]*>", name))
  # One stray value in a far corner would make readxl fill in every cell up to it.
  filled <- find("<(?:\\w+:)?c (?=[^>]*[^/]>)[^>]*?\\br=[\"']\\K[A-Z]+[0-9]+")
  check_cell_count(max(0, row_number(filled)), max(0, column_number(filled)))

  is_out_of_sight <- function(tags) {
    tag_value(tags, "hidden") %in% c("1", "true") | as.double(tag_value(tags, "ht")) %in% 0
  }
  rows <- tags("row")
  columns <- Filter(is_out_of_sight, tags("col"))
  ranges <- grep(":", tag_value(tags("mergeCell"), "ref"), fixed = TRUE, value = TRUE)
  corners <- rbind(sub(":.*", "", ranges), sub(".*:", "", ranges))
  new_sheet(
    is_hidden,
    is_grid = TRUE,
    hidden_rows = numbered_rows(as.double(tag_value(rows, "r")))[is_out_of_sight(rows)],
    hidden_columns = unlist(Map(`:`, tag_value(columns, "min"), tag_value(columns, "max"))),
    merged = rbind(matrix(row_number(corners), 2L), matrix(column_number(corners), 2L))
  )
}

tag_value <- function(tags, name) {
  pattern <- sprintf("(?s)^.*\\s%s=[\"']([^\"']*).*$", name)
  replace(sub(pattern, "\\1", tags, perl = TRUE), !grepl(pattern, tags, perl = TRUE), NA)
}

# A row without a number follows the one before it.
numbered_rows <- function(numbers) {
  last <- cummax(seq_along(numbers) * !is.na(numbers))
  c(0, numbers)[last + 1L] + seq_along(numbers) - last
}

row_number <- function(cells) {
  as.double(gsub("[^0-9]+", "", cells, perl = TRUE))
}

column_number <- function(cells) {
  position <- function(name) sum((utf8ToInt(name) - 64) * 26^(rev(seq_len(nchar(name))) - 1))
  names <- as.vector(gsub("[^A-Z]+", "", cells, perl = TRUE))
  map_distinct(names, function(names) vapply(names, position, 0, USE.NAMES = FALSE))
}
