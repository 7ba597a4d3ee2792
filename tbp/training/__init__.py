"""Put a person in the policy's place, with exercises, attempts, help, marks and a debrief."""
