"""Each policy has a file, and turns what is known now into an area for every open trip."""
