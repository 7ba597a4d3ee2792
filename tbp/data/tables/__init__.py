"""Turns grids of text into a day's typed tables, and checks them."""
