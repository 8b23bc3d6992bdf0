"""The steps that the methods are lists of. `batch.Stage` is their one signature."""
