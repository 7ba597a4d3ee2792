"""Run studies of days, policies and settings, and keep each in a folder."""
