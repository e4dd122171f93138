"""What keeps a site in order: backups, retention and diagnosis."""
