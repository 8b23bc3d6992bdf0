"""A web page on which a code can be touched. Python makes its tables, and the page adds bits."""
