# The one way into this layer: `check_object()` calls it for an object of an older format.
migrate <- function(x, class) {
  from_format_1(x, class)
}
