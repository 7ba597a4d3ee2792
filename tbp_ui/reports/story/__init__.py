"""Tell one story of a day. The Briefing reads and presents it, and its report takes it home."""
