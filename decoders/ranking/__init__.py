"""Find the likeliest logical classes of a shot: BP, then OSD, then a local search."""
