"""Other servers: HTTP, endpoints and publishing."""
