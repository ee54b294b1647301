"""`faircut serve`: collect the windows, divide, and send out the result."""
