"""The steps that the methods are composed from."""
