"""The `tdn-decode` command."""
