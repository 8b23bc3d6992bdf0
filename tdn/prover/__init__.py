"""The fewest faults that flip an observable and no check: an upper bound, and its proof."""
