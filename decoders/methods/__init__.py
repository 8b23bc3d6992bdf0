"""Each method as a list of stages, and the table that names them."""
