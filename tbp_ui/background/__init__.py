"""Work that goes on in threads, so that no page waits for it."""
