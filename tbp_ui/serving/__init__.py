"""What the server does around the pages, however it was started."""
