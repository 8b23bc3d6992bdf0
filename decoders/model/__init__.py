"""The one error model that every decoder sees, and the ways to build it."""
