"""This folder learns an airport's times, rate and curve of missed bags from its bag logs."""
