"""What an unattended PC needs: a word with systemd, logs, health, backups, and gas shut after a crash."""
