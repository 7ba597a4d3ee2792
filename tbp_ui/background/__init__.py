"""This package does the pages' slow work in tasks, which visitors share."""
