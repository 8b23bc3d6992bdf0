"""Find the likeliest logical classes of a shot: beliefs, a solve, and a walk over its loops."""
