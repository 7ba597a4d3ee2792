"""Draw figures, one kind a file. They take plain results and know nothing of the page."""
