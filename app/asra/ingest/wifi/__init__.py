"""DAWN and usteer dumps, and hostapd logs."""
