"""Compare many replays: redraws, what-ifs, studies, staffing and many days, all on one runner."""
