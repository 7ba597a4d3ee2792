"""One file a policy. Each turns what is known now into an area for every open trip."""
