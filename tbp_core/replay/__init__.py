"""The rolling horizon: what is known when, the policies, the loop and the score."""
