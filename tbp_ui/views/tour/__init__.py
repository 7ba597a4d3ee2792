"""The tour: a day's story in seven steps, for people who have never heard of an infeed area."""
