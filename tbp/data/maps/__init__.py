"""Read an airport's map from OpenStreetMap or draw one, and put a day's places on it."""
