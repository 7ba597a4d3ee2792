"""These scripts rebuild what the project stores: samples, docs and pictures."""
