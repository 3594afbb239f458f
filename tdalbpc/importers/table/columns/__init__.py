"""Stage 2: gives each column its role, by option, else by header, else by content."""
