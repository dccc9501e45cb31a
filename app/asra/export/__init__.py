"""A scheme for the execution module (CSV, A1, hostapd, ubus) and for people (the pages)."""
