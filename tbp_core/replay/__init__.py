"""The rolling horizon: what is known when, the loop and the score."""
