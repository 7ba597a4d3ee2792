"""The tour tells a day's story in seven steps, to people who never heard of an infeed area."""
