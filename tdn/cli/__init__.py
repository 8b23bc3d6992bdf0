"""The `tdn` command."""
