"""`asra steer`: the loop's "read" and "move" for OpenWrt and hostapd. See docs/steering.md."""
