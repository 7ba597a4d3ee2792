"""Look at the timetable over a period: connecting times, retiming, and an airline's report."""
