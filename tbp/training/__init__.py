"""A person as the policy: exercises, attempts, help and the debrief."""
