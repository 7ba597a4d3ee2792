"""All that is kept in the user's folder, and its migrations."""
