"""This folder says what a choice costs: pricing, capacity, uncertainty and the window problem."""
