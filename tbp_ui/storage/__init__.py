"""These modules read, write and migrate all that is kept in the user's folder."""
