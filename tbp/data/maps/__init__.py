"""An airport's map: read from OpenStreetMap or drawn, with a day's places on it."""
