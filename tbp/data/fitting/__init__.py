"""Learn how far off arrival estimates are (the paper's section 4)."""
