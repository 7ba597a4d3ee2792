"""Many replays at once: what-ifs and studies, saved run by run."""
