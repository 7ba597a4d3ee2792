"""Compares many replays: redraws, what-ifs, studies, staffing and many days."""
